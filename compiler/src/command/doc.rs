//! `enigma doc`: describes Enigma's built-ins.

use super::console;
use crate::failure::Failure;
use crate::languages::enigma::reference;
use crate::spelling;

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in function or predefined value of Enigma; without one, all are listed
    name: Option<String>,

    /// Print the whole reference, as Markdown
    #[arg(long, conflicts_with = "name")]
    markdown: bool,
}

pub fn run(Arguments { name, markdown }: Arguments) -> Result<(), Failure> {
    console::print(match name {
        Some(name) => reference::entry(&name).ok_or_else(|| unknown(&name))?,
        None if markdown => reference::page(),
        None => reference::index(),
    })
}

fn unknown(name: &str) -> Failure {
    Failure::rejected(format!("`{name}` is not a built-in")).with_help(
        match spelling::closest(name, reference::names()) {
            Some(meant) => spelling::did_you_mean(meant),
            None => "`enigma doc` lists them all".into(),
        },
    )
}
