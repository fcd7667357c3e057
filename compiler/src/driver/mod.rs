//! Turns a compiled program into an executable.
//!
//! A [`Project`] is the program as a cargo project, and a [`Recipe`] says how to build it. The [`Builder`] keeps what it builds in the
//! [`Cache`], and builds what is missing in a workspace that all programs share, so that the runtime compiles once.
#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "the driver works with files and processes")]

mod builder;
mod cache;
mod cargo;
mod checksums;
mod files;
mod incremental;
mod key;
mod libffi;
mod linker;
mod lock_file;
mod progress;
mod project;
mod recipe;
mod runtime_crate;
mod shortcut;
mod target;
mod toolchain;
mod transcript;
mod workspace;
pub mod zig;

pub use builder::{Builder, Purpose};
pub use cache::{Cache, Shelf};
pub use files::{is_same_file, save, write as write_atomically};
pub use key::Key;
pub use linker::Linker;
pub use project::Project;
pub use recipe::{Goal, Recipe, Symbols};
pub use shortcut::Shortcut;
pub use target::{Linking, PLATFORMS, Target};
pub use toolchain::Toolchain;

/// Whether the project's own tests have asked for every check, among them that generated code draws no warning.
pub fn is_audited() -> bool {
    std::env::var_os("ENIGMA_AUDIT").is_some()
}
