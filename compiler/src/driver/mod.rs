//! Turns a compiled program into an executable.
//!
//! A [`Project`] is the program as a cargo project. The [`Builder`] keeps what it builds in the [`Cache`], and builds
//! what is missing in a workspace that all programs share, so that the runtime compiles once.
#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "the driver works with files and processes")]

mod builder;
mod cache;
mod files;
mod incremental;
mod key;
mod lock_file;
mod progress;
mod project;
mod runtime_crate;
mod shortcut;
mod target;
mod toolchain;
mod transcript;
mod workspace;

pub use builder::{Builder, Purpose, Symbols};
pub use cache::{Cache, Shelf};
pub use files::{copy_executable, is_same_file, rewrite, write as write_atomically};
pub use key::Key;
pub use project::Project;
pub use shortcut::Shortcut;
pub use target::{Linking, Target};
pub use toolchain::Toolchain;

/// Whether the project's own tests have asked for every check, among them that generated code draws no warning.
pub fn is_audited() -> bool {
    std::env::var_os("ENIGMA_AUDIT").is_some()
}
