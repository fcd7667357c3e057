//! From installing the command to running what it built, on machines as they really are. `docs/shipping.md` has the
//! promises that these tests keep.
//!
//! Tests of the driver use Cipherlang, whose runtime is the quickest to compile into an empty cache.

mod cache;
mod children;
mod command_line;
mod errands;
mod executable;
mod garbage;
mod installing;
mod links;
mod running;
mod signals;
mod sources;
mod toolchain;

use crate::sandbox::{Sandbox, assert_has};

/// A Cipherlang program that prints one line.
fn printing(line: &str) -> String {
    format!("write \"{line}\" to _stdout\n")
}

/// A sandbox with `new.cpl`, which no cache can hold yet, and what that prints.
fn new_program() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    let line = sandbox.home().to_str().unwrap().replace('/', " ");
    sandbox.write("new.cpl", printing(&line));
    (sandbox, line + "\n")
}
