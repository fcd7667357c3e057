//! `enigma repl`: the interactive prompt.

use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<(), Failure> {
    Err(Failure::rejected("`enigma repl` is not available yet"))
}
