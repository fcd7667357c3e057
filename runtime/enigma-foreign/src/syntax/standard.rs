//! The types that need no declaration: those spelt with C's keywords, and the usual names from its headers and POSIX's.

use crate::types::Sign::{OfChar, Signed, Unsigned};
use crate::types::Width::{Char, Int, Long, LongLong, Short, Size};
use crate::types::{Integer, Sign, Type, Width};

const IS_APPLE: bool = cfg!(target_vendor = "apple");

const NAMED: &[(Width, Sign, &str)] = &[
    (Char, Signed, "int8_t int_least8_t"),
    (Char, Unsigned, "uint8_t uint_least8_t u_int8_t u_char char8_t"),
    (Short, Signed, "int16_t int_least16_t"),
    (Short, Unsigned, "uint16_t uint_least16_t u_int16_t u_short char16_t in_port_t"),
    (Int, Signed, "int32_t int_least32_t wchar_t pid_t clockid_t key_t sig_atomic_t nl_item"),
    (Int, Unsigned, "uint32_t uint_least32_t u_int32_t u_int char32_t wint_t uid_t gid_t id_t"),
    (Int, Unsigned, "socklen_t useconds_t in_addr_t"),
    (if IS_APPLE { Short } else { Int }, Unsigned, "mode_t"),
    (Long, Signed, "time_t clock_t off_t suseconds_t blkcnt_t"),
    (Long, Unsigned, "u_long ino_t rlim_t nfds_t pthread_t"),
    (if IS_APPLE { Int } else { LongLong }, Unsigned, "dev_t"),
    (if cfg!(target_arch = "aarch64") { Int } else { Long }, Signed, "blksize_t"),
    (
        if IS_APPLE {
            Short
        } else if cfg!(target_arch = "aarch64") {
            Int
        } else {
            Long
        },
        Unsigned,
        "nlink_t",
    ),
    (LongLong, Signed, "int64_t int_least64_t intmax_t off64_t"),
    (LongLong, Unsigned, "uint64_t uint_least64_t u_int64_t uintmax_t"),
    (Size, Signed, "ssize_t ptrdiff_t intptr_t"),
    (Size, Unsigned, "size_t uintptr_t"),
];

/// The type that a standard header gives this name. The C library's own headers put `__` before many.
pub fn named(name: &str) -> Option<Type> {
    let name = name.strip_prefix("__").unwrap_or(name);
    if matches!(name, "va_list" | "locale_t") {
        return Some(Type::pointer(Type::Undeclared(name.into()), false));
    }
    NAMED.iter().find_map(|&(width, sign, names)| {
        names.split(' ').find(|known| *known == name).map(|name| Type::Integer(Integer::new(name, width, sign)))
    })
}

pub fn is_keyword(word: &str) -> bool {
    matches!(word, "void" | "bool" | "_Bool" | "char" | "short" | "int" | "long" | "signed" | "unsigned")
        || matches!(word, "float" | "double" | "complex" | "_Complex" | "__int128")
}

/// The type that these keywords spell, in any order.
pub fn spelt(keywords: &[&str]) -> Result<Type, String> {
    let mut sorted = keywords.to_vec();
    sorted.sort_unstable();
    let integer = |name, width, sign| Type::Integer(Integer::new(name, width, sign));
    Ok(match sorted.join(" ").as_str() {
        "void" => Type::Void,
        "bool" | "_Bool" => Type::Bool,
        "float" => Type::Float,
        "double" => Type::Double,
        "double long" => Type::LongDouble,
        "char" => integer("char", Char, OfChar),
        "char signed" => integer("signed char", Char, Signed),
        "char unsigned" => integer("unsigned char", Char, Unsigned),
        "short" | "int short" | "short signed" | "int short signed" => integer("short", Short, Signed),
        "short unsigned" | "int short unsigned" => integer("unsigned short", Short, Unsigned),
        "int" | "signed" | "int signed" => integer("int", Int, Signed),
        "unsigned" | "int unsigned" => integer("unsigned int", Int, Unsigned),
        "long" | "int long" | "long signed" | "int long signed" => Type::Integer(Integer::LONG),
        "long unsigned" | "int long unsigned" => Type::Integer(Integer::UNSIGNED_LONG),
        "long long" | "int long long" | "long long signed" | "int long long signed" => {
            integer("long long", LongLong, Signed)
        }
        "long long unsigned" | "int long long unsigned" => integer("unsigned long long", LongLong, Unsigned),
        _ => return Err(format!("`{}` is not a type that can be used here", keywords.join(" "))),
    })
}
