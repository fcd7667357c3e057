//! `enigma completions`: the script that completes this command in a shell.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Command, console};
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that will load the script
    shell: Shell,
}

pub fn run(Arguments { shell }: Arguments) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "enigma", &mut script);
    console::print(script)
}
