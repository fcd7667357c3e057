//! What the runtimes of all languages share. Nothing here knows about any one language.
#![allow(unexpected_cfgs, reason = "generated projects take this crate without the workspace's lints")]

pub mod allocator;
pub mod buffer;
pub mod child;
pub mod cursor;
pub mod cycles;
pub mod diagnostic;
pub mod digits;
#[cfg(feature = "source")]
pub mod embedded;
pub mod encoding;
pub mod excerpt;
pub mod fault;
pub mod interrupt;
pub mod limits;
pub mod location;
pub mod memory;
mod no_backtrace;
pub mod process;
pub mod replace;
pub mod sampler;
pub mod signal;
mod snippet;
pub mod stack;
pub mod stream;
pub mod utf8;

pub use fault::{Fault, Outcome, Traced};

#[cfg(feature = "source")]
embed_source!();
