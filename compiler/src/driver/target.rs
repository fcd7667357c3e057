//! The machine that an executable is for, and the names by which `--target` knows it.

use super::Toolchain;
use super::toolchain::command;
use crate::failure::{Cannot, Failure};
use crate::spelling;

/// The short names, and the triples that they stand for.
pub const PLATFORMS: [(&str, &str); 7] = [
    ("linux-x64", "x86_64-unknown-linux-gnu"),
    ("linux-arm64", "aarch64-unknown-linux-gnu"),
    ("linux-x64-musl", "x86_64-unknown-linux-musl"),
    ("linux-arm64-musl", "aarch64-unknown-linux-musl"),
    ("windows-x64", "x86_64-pc-windows-gnu"),
    ("macos-x64", "x86_64-apple-darwin"),
    ("macos-arm64", "aarch64-apple-darwin"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Linking {
    /// With the C library inside, on the systems that allow it.
    Static,
    Dynamic,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Target {
    pub(super) triple: String,
    pub linking: Linking,
}

impl Target {
    /// The machine that `toolchain` runs on.
    pub fn host(toolchain: &Toolchain, linking: Linking) -> Self {
        Self { triple: toolchain.host().into(), linking }
    }

    /// The target that has this short name or triple.
    pub fn named(name: &str, toolchain: &Toolchain, linking: Linking) -> Result<Self, Failure> {
        let triple = match PLATFORMS.iter().find(|(short, triple)| [*short, *triple].contains(&name)) {
            Some(_) if name == "windows-x64" && toolchain.host() == "x86_64-pc-windows-msvc" => toolchain.host(),
            Some((_, triple)) => triple,
            None if name == toolchain.host() => name,
            None => {
                let list =
                    command(&toolchain.rustc).arg("--print=target-list").output().cannot("run", &toolchain.rustc)?;
                let list = String::from_utf8_lossy(&list.stdout);
                list.lines().any(|known| known == name).then_some(name).ok_or_else(|| unknown(name, &list))?
            }
        };
        Ok(Self { triple: triple.into(), linking })
    }

    /// What the name of an executable ends in.
    pub fn suffix(&self) -> &'static str {
        if self.is_windows() { ".exe" } else { "" }
    }

    pub fn is_host(&self, toolchain: &Toolchain) -> bool {
        self.triple == toolchain.host()
    }

    /// Whether this target has a choice between static and dynamic linking.
    pub fn is_linux(&self) -> bool {
        self.triple.contains("-linux-") && !self.triple.contains("android")
    }

    pub(super) fn is_windows(&self) -> bool {
        self.triple.contains("-windows")
    }

    pub(super) fn is_macos(&self) -> bool {
        self.triple.ends_with("-apple-darwin")
    }

    pub(super) fn is_musl(&self) -> bool {
        self.environment().starts_with("musl")
    }

    pub(super) fn architecture(&self) -> &str {
        self.triple.split('-').next().unwrap_or_default()
    }

    /// The C library and calling convention, such as `gnueabihf`.
    pub(super) fn environment(&self) -> &str {
        self.triple.rsplit('-').next().unwrap_or_default()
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
        (self.architecture() == "x86_64").then_some(flag)
    }

    /// Where `toolchain` keeps the standard library for this target.
    pub(super) fn libraries(&self, toolchain: &Toolchain) -> std::path::PathBuf {
        toolchain.sysroot.join("lib/rustlib").join(&self.triple).join("lib")
    }
}

fn unknown(name: &str, triples: &str) -> Failure {
    let failure = Failure::rejected(format!("`{name}` is not a target that Rust knows"));
    let short_names = PLATFORMS.map(|(short, _)| short);
    let meant = spelling::closest(name, triples.lines().chain(short_names));
    let meant = platform_in_other_words(name).or(meant);
    let list = format!("the targets are {}, and those of `rustc --print target-list`", short_names.join(", "));
    meant.map(spelling::did_you_mean).into_iter().chain([list]).fold(failure, Failure::with_help)
}

/// The platform that other tools would call `name`, as in `darwin/arm64`, `linux-amd64` or `win64`.
fn platform_in_other_words(name: &str) -> Option<&'static str> {
    let name = name.to_ascii_lowercase().replace("x86_64", "x64").replace("x86-64", "x64");
    let word = |word| match word {
        "amd64" | "x64" | "intel" => Some("x64"),
        "aarch64" | "arm64" | "arm" => Some("arm64"),
        "darwin" | "osx" | "mac" | "macos" | "apple" => Some("macos"),
        "win" | "win32" | "win64" | "windows" => Some("windows"),
        "alpine" | "musl" => Some("musl"),
        "linux" | "gnu" => Some("linux"),
        _ => None,
    };
    let words: Vec<_> = name.split(['-', '_', '/', ' ']).map(word).collect::<Option<_>>()?;
    PLATFORMS.map(|(short, _)| short).into_iter().find(|short| words.iter().all(|word| short.contains(word)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn other_tools_names_are_understood() {
        let names =
            ["darwin/arm64", "linux-amd64", "Win64", "x86_64-linux", "linux-musl-aarch64", "windows-arm64", "sparc"];
        let meant = ["macos-arm64", "linux-x64", "windows-x64", "linux-x64", "linux-arm64-musl", "", ""];
        assert_eq!(names.map(|name| super::platform_in_other_words(name).unwrap_or_default()), meant);
    }
}
