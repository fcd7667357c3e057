//! The machine that an executable is for, and how it is linked.

use super::Toolchain;
use super::toolchain::command;
use crate::failure::{Cannot, Failure};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linking {
    /// With the C library inside, on the systems that allow it.
    Static,
    Dynamic,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub(super) triple: String,
    linking: Linking,
}

impl Target {
    pub fn new(triple: &str, linking: Linking) -> Self {
        Self { triple: triple.into(), linking }
    }

    /// What the name of an executable ends in.
    pub fn suffix(&self) -> &'static str {
        if self.triple.contains("-windows") { ".exe" } else { "" }
    }

    /// Whether it is the machine that `toolchain` runs on.
    pub fn is_host(&self, toolchain: &Toolchain) -> bool {
        self.triple == toolchain.host()
    }

    /// Whether this target has a choice between static and dynamic linking.
    pub fn is_linux(&self) -> bool {
        self.triple.contains("-linux-") && !self.triple.contains("android")
    }

    /// The flag that has rustc link as chosen. Only the last crate needs it, so both kinds share the compiled runtime.
    pub(super) fn linking_flag(&self) -> Option<&'static str> {
        self.is_linux().then_some(match self.linking {
            Linking::Static => "-Ctarget-feature=+crt-static",
            Linking::Dynamic => "-Ctarget-feature=-crt-static",
        })
    }

    /// How LLVM is to lay out branches.
    ///
    /// Intel's processors from Skylake to Comet Lake decode a jump anew each time if it crosses a 32-byte line. Generated
    /// code is full of guards, so padding it is worth up to a fifth there, and costs the others next to nothing.
    ///
    /// A choice among a few dozen kinds or functions becomes a tree of comparisons, not a jump table. On an AMD EPYC that
    /// takes a third off programs that dispatch in their inner loop, and costs the others nothing.
    pub(super) fn branch_flag(&self) -> Option<&'static str> {
        let flag = "-Cllvm-args=-x86-branches-within-32B-boundaries -min-jump-table-entries=64";
        self.triple.starts_with("x86_64").then_some(flag)
    }

    /// Fails unless `toolchain` has the standard library for this target.
    pub(super) fn require(&self, toolchain: &Toolchain) -> Result<(), Failure> {
        let triple = &self.triple;
        if self.is_host(toolchain) {
            return Ok(());
        }
        let list = command(&toolchain.rustc).arg("--print=target-list").output().cannot("run", &toolchain.rustc)?;
        let list = String::from_utf8_lossy(&list.stdout);
        if !list.lines().any(|known| known == triple) {
            let help = match crate::spelling::closest(triple, list.lines()) {
                Some(known) => crate::spelling::did_you_mean(known),
                None => "`rustc --print target-list` lists the targets".into(),
            };
            return Err(Failure::rejected(format!("`{triple}` is not a target that Rust knows")).with_help(help));
        }
        if !toolchain.sysroot.join("lib/rustlib").join(triple).join("lib").is_dir() {
            return Err(Failure::new(format!("Rust's standard library for the target `{triple}` is not installed"))
                .with_help(format!("install it with `rustup target add {triple}`")));
        }
        Ok(())
    }

    /// Explains a failure of the linker, of which `details` is rustc's account.
    pub(super) fn linker_failure(&self, toolchain: &Toolchain, details: &str) -> Failure {
        let triple = &self.triple;
        let failure = Failure::new(format!("cannot link the program for `{triple}`\n{details}"));
        if !self.is_host(toolchain) {
            let variable = format!("CARGO_TARGET_{}_LINKER", triple.to_uppercase().replace(['-', '.'], "_"));
            let usual = triple.replace("-unknown-", "-");
            return failure.with_help(format!(
                "install a C compiler for that target as the linker, such as `{usual}-gcc`, and name it in {variable}"
            ));
        }
        let failure = failure.with_help("Rust links with the system's C compiler, such as gcc or clang");
        match self.linking {
            Linking::Static if self.is_linux() => failure.with_help(
                "a static executable also needs the static C library (glibc-static on Fedora); `--dynamic` does not",
            ),
            _ => failure,
        }
    }
}
