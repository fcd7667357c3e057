//! `enigma eval`: runs a program that is given as text.

use std::ffi::OsString;
use std::path::Path;

use enigma_core::encoding::decode;

use super::input::{CheckFlags, sources_of, unreadable};
use super::{console, interpret, launch};
use crate::failure::Failure;
use crate::language::Options;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    flags: CheckFlags,

    /// The program, and then its arguments. In Enigma, the last `;` may be left out
    #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true)]
    #[arg(value_names = ["TEXT", "ARGS"], num_args = 1..)]
    words: Vec<OsString>,
}

pub fn run(Arguments { flags, mut words }: Arguments) -> Result<(), Failure> {
    let path = Path::new("<eval>");
    let text = decode(words.remove(0).as_encoded_bytes()).map_err(|cause| unreadable(path, &cause))?;
    let language = flags.language(path);
    let mut sources = flags.applied_to(sources_of(path, language.completed(text)))?;
    if language.interpreter().is_some() {
        return interpret::run(sources, &flags, words);
    }
    let program = language.compile(&mut sources, &Options::default());
    console::show_diagnostics(&sources);
    flags.verdict(&sources)?;
    launch::execute(program.ok_or(Failure::REPORTED)?, path, |command| {
        command.args(words);
        Ok(())
    })
}
