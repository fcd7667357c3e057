//! What C leaves to the processor and the system.
//!
//! A running program only ever asks about [`Platform::HOST`]. The compiler does not know where its Rust will be built,
//! so it reads C text once for each of [`Platform::KNOWN`].

use std::ffi::c_char;

use crate::types::Layout;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Platform {
    pub processor: Processor,
    pub system: System,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Processor {
    X64,
    Arm64,
    X86,
    Arm,
    /// Only the host can be this, so Rust's own types stand for C's.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// Linux with the GNU C library.
    Gnu,
    Musl,
    Apple,
    MinGw,
    Msvc,
    Other,
}

impl Platform {
    pub const HOST: Self = Self::new(
        match size_of::<usize>() {
            8 if cfg!(target_arch = "x86_64") => Processor::X64,
            8 if cfg!(all(target_arch = "aarch64", target_endian = "little")) => Processor::Arm64,
            4 if cfg!(target_arch = "x86") => Processor::X86,
            4 if cfg!(all(target_arch = "arm", target_endian = "little")) => Processor::Arm,
            _ => Processor::Other,
        },
        match () {
            () if cfg!(all(target_os = "linux", target_env = "gnu")) => System::Gnu,
            () if cfg!(all(target_os = "linux", target_env = "musl")) => System::Musl,
            () if cfg!(target_vendor = "apple") => System::Apple,
            () if cfg!(all(windows, target_env = "gnu")) => System::MinGw,
            () if cfg!(windows) => System::Msvc,
            () => System::Other,
        },
    );

    pub const KNOWN: [Self; 9] = [
        Self::new(Processor::X64, System::Gnu),
        Self::new(Processor::Arm64, System::Gnu),
        Self::new(Processor::X64, System::Musl),
        Self::new(Processor::Arm64, System::Musl),
        Self::new(Processor::X64, System::MinGw),
        Self::new(Processor::X64, System::Apple),
        Self::new(Processor::Arm64, System::Apple),
        Self::new(Processor::X86, System::Gnu),
        Self::new(Processor::Arm, System::Gnu),
    ];

    pub const fn new(processor: Processor, system: System) -> Self {
        Self { processor, system }
    }

    #[inline]
    pub const fn is_windows(self) -> bool {
        matches!(self.system, System::MinGw | System::Msvc)
    }

    #[inline]
    pub const fn is_linux(self) -> bool {
        matches!(self.system, System::Gnu | System::Musl)
    }

    pub const fn is_intel(self) -> bool {
        matches!(self.processor, Processor::X64 | Processor::X86)
    }

    /// Whether Arm's own standard for calls holds in full. Apple and Microsoft depart from it.
    #[inline]
    pub const fn is_standard_arm(self) -> bool {
        matches!(self.processor, Processor::Arm64 | Processor::Arm)
            && !(self.is_windows() || matches!(self.system, System::Apple))
    }

    #[inline]
    pub const fn is_char_signed(self) -> bool {
        match self.processor {
            Processor::Other => c_char::MIN != 0,
            _ => !self.is_standard_arm(),
        }
    }

    #[inline]
    pub const fn pointer(self) -> Layout {
        match self.processor {
            Processor::X64 | Processor::Arm64 => Layout::natural(8),
            Processor::X86 | Processor::Arm => Layout::natural(4),
            Processor::Other => Layout::natural(size_of::<usize>()),
        }
    }

    #[inline]
    pub const fn long(self) -> Layout {
        if self.is_windows() { Layout::natural(4) } else { self.pointer() }
    }

    /// That of `long long` and `double`.
    #[inline]
    pub const fn eight_bytes(self) -> Layout {
        match self.processor {
            Processor::X86 if !self.is_windows() => Layout { size: 8, align: 4 },
            Processor::Other => Layout { size: 8, align: align_of::<u64>() },
            _ => Layout::natural(8),
        }
    }

    pub const fn long_double(self) -> Layout {
        match (self.processor, self.system) {
            (Processor::Arm, _) | (_, System::Msvc) | (Processor::Arm64, System::Apple | System::MinGw) => {
                Layout::natural(8)
            }
            (Processor::X86, _) => Layout { size: 12, align: 4 },
            _ => Layout::natural(16),
        }
    }

    /// What the attribute `aligned` means with no number.
    pub const fn largest_alignment(self) -> usize {
        if matches!(self.processor, Processor::Arm) { 8 } else { 16 }
    }
}
