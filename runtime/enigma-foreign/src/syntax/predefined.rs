//! The macros that a C compiler defines for itself, by which headers tell one platform from another. With them are the
//! system headers' own names for the byte order and the size of a word, which pasted bit-fields depend on.

use super::lexer::is_among;
use crate::platform::{Platform, Processor, System};

/// Those of other compilers and languages, and of systems and processors that are none of the known ones.
const FOREIGN: &str = "__cplusplus __OBJC__ __ASSEMBLER__ __STRICT_ANSI__ _MSC_VER __BORLANDC__ __WATCOMC__ __TINYC__ \
    __INTEL_COMPILER _M_X64 _M_AMD64 _M_IX86 _M_ARM _M_ARM64 __CYGWIN__ __MSDOS__ __OS2__ __VMS __KERNEL__ \
    _KERNEL __CHECKER__";
const OTHER_SYSTEMS: &str = "__FreeBSD__ __NetBSD__ __OpenBSD__ __DragonFly__ __ANDROID__ __sun __sun__ _AIX __hpux \
    __HAIKU__ __QNX__ __EMSCRIPTEN__";
const OTHER_PROCESSORS: &str = "__riscv __powerpc__ __powerpc64__ __ppc__ __ppc64__ __s390__ __s390x__ __mips__ \
    __sparc__ __alpha__ __ia64__ __loongarch__ __wasm__";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Predefined {
    As(i128),
    Not,
}

/// `None` for a name that this file knows nothing of.
pub fn look_up(name: &str, platform: Platform) -> Option<Predefined> {
    let Platform { processor, system } = platform;
    let flag = |is_set: bool| Some(if is_set { Predefined::As(1) } else { Predefined::Not });
    let (pointer, long) = (platform.pointer().size, platform.long().size);
    let is_big_endian = processor == Processor::Other && cfg!(target_endian = "big");
    let value = match name {
        "__linux__" | "__linux" | "linux" => return flag(platform.is_linux()),
        "__unix__" | "__unix" | "unix" | "__ELF__" => return flag(!platform.is_windows() && system != System::Apple),
        "__APPLE__" | "__MACH__" | "__clang__" => return flag(system == System::Apple),
        "_WIN32" | "__WIN32__" | "WIN32" => return flag(platform.is_windows()),
        "_WIN64" | "__WIN64__" | "WIN64" => return flag(platform.is_windows() && pointer == 8),
        "__MINGW32__" => return flag(system == System::MinGw),
        "__MINGW64__" => return flag(system == System::MinGw && pointer == 8),
        "__x86_64__" | "__x86_64" | "__amd64__" | "__amd64" => return flag(processor == Processor::X64),
        "__aarch64__" => return flag(processor == Processor::Arm64),
        "__arm64__" => return flag(processor == Processor::Arm64 && system == System::Apple),
        "__i386__" | "__i386" => return flag(processor == Processor::X86),
        "__arm__" => return flag(processor == Processor::Arm),
        "__LP64__" | "_LP64" => return flag(long == 8),
        "__ILP32__" if pointer == 8 => return flag(false),
        "__CHAR_UNSIGNED__" => return flag(!platform.is_char_signed()),
        "__STDC__" | "__STDC_HOSTED__" => 1,
        "__STDC_VERSION__" => 201_710,
        "__GNUC__" => 12,
        "__GNUC_MINOR__" => 2,
        "__CHAR_BIT__" => 8,
        "__INT_MAX__" => i32::MAX as usize,
        "__SIZEOF_WCHAR_T__" => super::wide_char(platform).layout_on(platform).size,
        "__SIZEOF_SHORT__" => 2,
        "__SIZEOF_INT__" | "__SIZEOF_FLOAT__" => 4,
        "__SIZEOF_LONG__" => long,
        "__SIZEOF_LONG_LONG__" | "__SIZEOF_DOUBLE__" => 8,
        "__SIZEOF_LONG_DOUBLE__" => platform.long_double().size,
        "__SIZEOF_POINTER__" | "__SIZEOF_SIZE_T__" | "__SIZEOF_PTRDIFF_T__" => pointer,
        "__WORDSIZE" => 8 * pointer,
        "__LITTLE_ENDIAN_BITFIELD" => return flag(!is_big_endian),
        "__BIG_ENDIAN_BITFIELD" => return flag(is_big_endian),
        "__BYTE_ORDER__" | "__BYTE_ORDER" if is_big_endian => 4321,
        "__BYTE_ORDER__" | "__BYTE_ORDER" | "__ORDER_LITTLE_ENDIAN__" | "__LITTLE_ENDIAN" => 1234,
        "__ORDER_BIG_ENDIAN__" | "__BIG_ENDIAN" => 4321,
        _ if is_among(FOREIGN, name) => return flag(false),
        _ if is_among(OTHER_SYSTEMS, name) && system != System::Other => return flag(false),
        _ if is_among(OTHER_PROCESSORS, name) && processor != Processor::Other => return flag(false),
        _ => return None,
    };
    Some(Predefined::As(value as i128))
}
