//! `enigma method`: the Cipherlang dictionary.

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<(), Failure> {
    Err(Failure::rejected("`enigma method` is not available yet"))
}
