//! Finds the lock file from which generated projects take their pins.
#![allow(clippy::disallowed_methods, reason = "a build script reads its surroundings")]

use std::path::Path;

fn main() {
    let package = std::env::var("CARGO_MANIFEST_DIR").expect("cargo names the package's directory");
    // A package carries its own lock file, and a checkout has the workspace's.
    let lock = ["Cargo.lock", "../Cargo.lock"]
        .into_iter()
        .find(|lock| Path::new(&package).join(lock).is_file())
        .expect("cargo writes a lock file before it builds");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=ENIGMA_LOCK_FILE={lock}");
}
