//! The types that need no declaration: those spelt with C's keywords, and the usual names from its headers and POSIX's.

use crate::platform::{Platform, Processor, System};
use crate::types::Sign::{Signed, Unsigned};
use crate::types::Width::{Char, Int, Long, LongLong, Short, Size};
use crate::types::{Integer, Sign, Type, Width};

type Names = &'static [(Width, Sign, &'static str)];

/// As on Linux for x86-64. The tables that follow list only what differs.
const USUAL: Names = &[
    (Char, Signed, "int8_t int_least8_t"),
    (Char, Unsigned, "uint8_t uint_least8_t u_int8_t u_char char8_t"),
    (Short, Signed, "int16_t int_least16_t"),
    (Short, Unsigned, "uint16_t uint_least16_t u_int16_t u_short char16_t in_port_t"),
    (Int, Signed, "int32_t int_least32_t wchar_t pid_t clockid_t key_t sig_atomic_t nl_item"),
    (Int, Unsigned, "uint32_t uint_least32_t u_int32_t u_int char32_t wint_t uid_t gid_t id_t"),
    (Int, Unsigned, "socklen_t useconds_t in_addr_t mode_t"),
    (Long, Signed, "time_t clock_t off_t suseconds_t blkcnt_t blksize_t"),
    (Long, Unsigned, "u_long ino_t rlim_t nfds_t pthread_t nlink_t"),
    (LongLong, Signed, "int64_t int_least64_t intmax_t off64_t"),
    (LongLong, Unsigned, "uint64_t uint_least64_t u_int64_t uintmax_t dev_t"),
    (Size, Signed, "ssize_t ptrdiff_t intptr_t"),
    (Size, Unsigned, "size_t uintptr_t"),
];

const ARM64: Names = &[(Int, Signed, "blksize_t"), (Int, Unsigned, "wchar_t nlink_t")];

const ARM: Names = &[(Int, Unsigned, "wchar_t")];

const MUSL_32: Names = &[(LongLong, Signed, "time_t off_t suseconds_t blkcnt_t"), (LongLong, Unsigned, "ino_t rlim_t")];

const APPLE: Names = &[
    (Short, Unsigned, "mode_t nlink_t"),
    (Int, Signed, "wchar_t wint_t dev_t blksize_t suseconds_t"),
    (Int, Unsigned, "clockid_t nfds_t"),
    (Long, Unsigned, "clock_t"),
];

const WINDOWS: Names = &[
    (Char, Unsigned, "BYTE UCHAR BOOLEAN"),
    (Short, Signed, "SHORT"),
    (Short, Unsigned, "wchar_t wint_t mode_t ino_t WORD USHORT ATOM"),
    (Int, Signed, "socklen_t errno_t BOOL INT LONG HRESULT NTSTATUS"),
    (Int, Unsigned, "dev_t DWORD UINT ULONG"),
    (LongLong, Signed, "time_t LONGLONG"),
    (LongLong, Unsigned, "ULONGLONG DWORD64"),
    (Size, Signed, "pid_t SSIZE_T INT_PTR LONG_PTR LPARAM LRESULT"),
    (Size, Unsigned, "pthread_t SIZE_T UINT_PTR ULONG_PTR DWORD_PTR WPARAM"),
];

/// The type that a standard header gives this name. The C library's own headers put `__` before many.
pub fn named(name: &str, platform: Platform) -> Option<Type> {
    match name.strip_prefix("__").unwrap_or(name) {
        "va_list" | "gnuc_va_list" | "builtin_va_list" => Some(Type::Undeclared("va_list".into())),
        "locale_t" => Some(Type::pointer(Type::Undeclared("locale_t".into()), false)),
        bare => integer(bare, platform)
            .map(Type::Integer)
            .or_else(|| platform.is_windows().then(|| of_windows(name, platform))?),
    }
}

pub fn wide_char(platform: Platform) -> Integer {
    integer("wchar_t", platform).unwrap_or(Integer::INT)
}

fn integer(name: &str, platform: Platform) -> Option<Integer> {
    let of_system = match platform.system {
        System::MinGw | System::Msvc => WINDOWS,
        System::Apple => APPLE,
        System::Musl if platform.pointer().size == 4 => MUSL_32,
        _ => &[],
    };
    let of_processor = match platform.processor {
        Processor::Arm64 => ARM64,
        Processor::Arm => ARM,
        _ => &[],
    };
    of_system.iter().chain(of_processor).chain(USUAL).find_map(|&(width, sign, names)| {
        names.split(' ').find(|known| *known == name).map(|name| Integer::new(name, width, sign))
    })
}

/// The rest of the everyday names in `windows.h`.
fn of_windows(name: &str, platform: Platform) -> Option<Type> {
    let to = |target: &str, is_const| named(target, platform).map(|target| Type::pointer(target, is_const));
    match name {
        "VOID" => Some(Type::Void),
        "CHAR" => Some(Type::Integer(Integer::CHAR)),
        "WCHAR" => Some(Type::Integer(wide_char(platform))),
        "FLOAT" => Some(Type::Float),
        "HANDLE" | "HMODULE" | "HINSTANCE" | "HWND" | "HKEY" | "HDC" | "HGLOBAL" | "HLOCAL" | "FARPROC" => {
            to("VOID", false)
        }
        "LPSTR" | "PSTR" => to("CHAR", false),
        "LPCSTR" | "PCSTR" => to("CHAR", true),
        "LPWSTR" | "PWSTR" => to("WCHAR", false),
        "LPCWSTR" | "PCWSTR" => to("WCHAR", true),
        "LPCVOID" => to("VOID", true),
        "LPVOID" | "LPBYTE" | "LPWORD" | "LPDWORD" | "LPLONG" | "LPBOOL" | "LPHANDLE" => to(&name[2..], false),
        "PVOID" | "PBYTE" | "PDWORD" | "PLONG" | "PULONG" | "PBOOL" | "PHANDLE" => to(&name[1..], false),
        _ => None,
    }
}

pub fn is_keyword(word: &str) -> bool {
    matches!(word, "void" | "bool" | "_Bool" | "char" | "short" | "int" | "long" | "signed" | "unsigned")
        || matches!(word, "float" | "double" | "complex" | "_Complex" | "__int128")
        || matches!(word, "__int8" | "__int16" | "__int32" | "__int64")
}

/// The type that these keywords spell, in any order.
pub fn spelt(keywords: &[&str]) -> Result<Type, String> {
    let has = |wanted: &str| keywords.iter().filter(|keyword| **keyword == wanted).count();
    let mut rest: Vec<_> = keywords.iter().copied().filter(|word| !matches!(*word, "signed" | "unsigned")).collect();
    rest.sort_unstable();
    let sign = if has("unsigned") > 0 { Unsigned } else { Signed };
    let integer = |width| Type::Integer(Integer::basic(width, sign));
    Ok(match (has("signed") + has("unsigned"), rest.join(" ").as_str()) {
        (0, "void") => Type::Void,
        (0, "bool" | "_Bool") => Type::Bool,
        (0, "float") => Type::Float,
        (0, "double") => Type::Double,
        (0, "double long") => Type::LongDouble,
        (0, "char" | "__int8") => Type::Integer(Integer::CHAR),
        (1, "char" | "__int8") => integer(Char),
        (0 | 1, "short" | "int short" | "__int16") => integer(Short),
        (0 | 1, "" | "int" | "__int32") => integer(Int),
        (0 | 1, "long" | "int long") => integer(Long),
        (0 | 1, "long long" | "int long long" | "__int64") => integer(LongLong),
        _ => return Err(format!("`{}` is not a type that can be used here", keywords.join(" "))),
    })
}
