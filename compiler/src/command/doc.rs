//! `enigma doc`: describes a built-in.

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<(), Failure> {
    Err(Failure::rejected("`enigma doc` is not available yet"))
}
