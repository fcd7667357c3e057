//! How an executable is to be made: by which tools, for which machine, and with which flags.

use std::ffi::OsString;
use std::path::Path;

use toml::Table;

use super::project::profile;
use super::toolchain::cargo_home;
use super::{Key, Linker, Linking, Project, Target, Toolchain, zig};
use crate::failure::Failure;

/// Whether an executable has the names of its functions and the lines of its Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbols {
    Stripped,
    Kept,
}

/// What the code is optimised for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Speed,
    Size,
}

pub struct Recipe<'a> {
    pub toolchain: &'a Toolchain,
    pub target: Target,
    pub linker: Linker,
    pub symbols: Symbols,
    pub goal: Goal,
}

impl<'a> Recipe<'a> {
    /// For a program that is to run here.
    pub fn native(toolchain: &'a Toolchain, symbols: Symbols) -> Result<Self, Failure> {
        let target = Target::host(toolchain, Linking::Dynamic);
        Ok(Self { linker: Linker::find(&target, toolchain)?, toolchain, target, symbols, goal: Goal::Speed })
    }

    pub(super) fn key(&self) -> Key {
        Key::of((self.tools_key(), self.target.linking, self.symbols, self.goal))
    }

    /// Stands for the compiler and the linker.
    pub(super) fn tools_key(&self) -> Key {
        Key::of((&self.toolchain.description, &self.target.triple, self.linker.key(&self.target)))
    }

    /// Cargo's profile, for every crate.
    pub(super) fn profile(&self) -> Table {
        let mut profile = profile();
        if self.goal == Goal::Size {
            profile.extend(toml::toml! {
                opt-level = "z"
                lto = true
            });
        }
        profile
    }

    /// The flags for every crate that is built in `workspace`, encoded for cargo.
    pub(super) fn shared_flags(&self, workspace: &Path) -> Result<OsString, Failure> {
        // Cargo learns what a target supports from rustc's warnings, so these may not be silenced.
        let mut flags = OsString::from("--cap-lints=warn");
        if self.goal == Goal::Size {
            flags.push("\x1f--cfg=small");
            // Windows and macOS require the tables.
            if self.target.is_linux() {
                flags.push("\x1f-Cforce-unwind-tables=no");
            }
        }
        if self.target.environment() == "msvc" {
            // Else the executable needs a DLL that Windows does not come with.
            flags.push("\x1f-Ctarget-feature=+crt-static");
        }
        if matches!(self.linker, Linker::Zig(_)) && self.target.is_windows() {
            flags.extend(["\x1f-Cdlltool=".as_ref(), zig::own_path()?.as_os_str()]);
        }
        // Panic messages name source files, and must show nothing of this machine. The last prefix that fits wins.
        let hidden = [
            (cargo_home(), "crates"),
            (cargo_home().map(|home| home.join("registry").join("src")), "crates"),
            (Some(self.toolchain.sysroot.clone()), "rust"),
            (Some(workspace.into()), "."),
        ];
        for (path, name) in hidden {
            if let Some(path) = path {
                flags.extend(["\x1f--remap-path-prefix=".as_ref(), path.as_os_str(), "=".as_ref(), name.as_ref()]);
            }
        }
        Ok(flags)
    }

    /// Drops the tables for unwinding that the standard library comes with, from a small executable that has no unwinder.
    ///
    /// A linker of the user's own may not read such a script.
    pub(super) fn linker_script(&self) -> Option<&'static str> {
        let has_no_unwinder =
            self.goal == Goal::Size && self.target.is_musl() && self.target.linking == Linking::Static;
        (has_no_unwinder && !matches!(self.linker, Linker::Chosen(_)))
            .then_some("SECTIONS { /DISCARD/ : { *(.eh_frame) *(.gcc_except_table*) } } INSERT AFTER .bss;\n")
    }

    /// The flags for `main.rs` alone.
    pub(super) fn program_flags(&self, project: &Project) -> Vec<String> {
        // The first cap on lints counts.
        let mut flags =
            if super::is_audited() { vec!["--cap-lints=forbid", "-Dwarnings"] } else { vec!["--cap-lints=allow"] };
        match self.goal {
            Goal::Speed => {
                flags.extend(self.target.branch_flag().iter().chain(project.partition_flags()));
                // A record that a fault may have to free stays in memory, where reading two fields at once stalls on the last write.
                flags.push("-Cno-vectorize-slp");
            }
            // A position-independent executable lists each of its pointers.
            Goal::Size if self.target.is_linux() && self.target.linking == Linking::Static => {
                flags.push("-Crelocation-model=static");
                // glibc needs the unwinder, of which the runtime replaces one function.
                if !self.target.is_musl() {
                    flags.push("-Clink-arg=-Wl,-z,muldefs");
                }
            }
            Goal::Size => {}
        }
        if self.target.is_windows() && self.target.environment() == "gnu" && !matches!(self.linker, Linker::Zig(_)) {
            flags.push("-Clink-arg=-Wl,--no-insert-timestamp");
        }
        if self.symbols == Symbols::Kept {
            flags.extend(["-Cstrip=none", "-Cdebuginfo=limited", "-Cforce-unwind-tables"]);
        }
        flags.into_iter().map(String::from).chain(self.linker.flags(&self.target, self.toolchain)).collect()
    }
}
