//! Every test that is more than a program and its expected output. They share one binary, which links once.
#![allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "tests work with files and processes")]

pub mod sandbox;
pub mod stages;
#[cfg(unix)]
pub mod terminal;

mod cipherlang;
mod doc_samples;
mod eden;
mod enigma_checks;
mod enigma_counts;
mod enigma_differential;
mod enigma_errors;
mod enigma_foreign;
mod enigma_import;
#[cfg(unix)]
mod enigma_library;
mod enigma_optimizer;
mod enigma_reference;
mod enigma_runtime;
mod fuzzing;
mod logo_eno;
mod prompt;
mod reports;
#[cfg(target_os = "linux")]
mod shipping;
mod sigma;
#[cfg(target_os = "linux")]
mod tools;

/// The number in an environment variable, such as `FIRST_SEED`, by which a random test is made longer.
fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}
