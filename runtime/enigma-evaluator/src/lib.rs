//! The evaluator of the Enigma language. It runs code made at run time, `enigma run --interpret` and the prompt.
//!
//! It shares values and built-ins with compiled programs, but nothing with the compiler, which is tested against it.
//! Text is parsed, lowered to steps whose names are resolved to slots, and executed.

mod embedding;
mod execute;
mod function;
mod import;
mod lower;
mod prompt;
mod source;
mod step;
mod survey;
mod text;
mod trace;

use std::rc::Rc;

use enigma_core::{Outcome, fail};
use enigma_runtime::Value;
use enigma_runtime::call::{Arguments, Caller};
use enigma_runtime::catalog::{Id, Provider, provide};
use enigma_runtime::modules::Module;

pub use crate::embedding::embed_with;
pub use crate::prompt::Prompt;
use crate::source::{Source, parse_file};
use crate::survey::Survey;
pub use crate::trace::trace;

/// Makes `code`, `compile`, `import`, and `add` on code work in this program.
pub fn install() {
    provide(Provider::Evaluator, run_builtin);
}

fn run_builtin(id: Id, arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
    match (id, &*arguments) {
        (Id::Code, [only]) => Ok(text::code(only, caller)),
        (Id::Code, several) => Ok(several.iter().map(|each| text::code(each, caller)).collect()),
        (Id::Compile, [only]) => text::compile(only, caller),
        (Id::Import, [path]) => import::import(path, caller),
        (Id::Add, parts) => Ok(text::join(parts)),
        _ => fail!("the evaluator has no such function"),
    }
}

/// A source file that has been read.
#[derive(Clone, Copy)]
pub struct File<'a> {
    /// The path from the main file's directory.
    pub name: &'a str,
    pub text: &'a str,
}

/// Runs a whole program. `imported` are the files that it imports by a literal path.
pub fn run<'a>(main: File, imported: impl IntoIterator<Item = File<'a>>) -> Outcome {
    install();
    let main = parse_file(main.name, main.text)?;
    // A malformed file fails when it is imported, which the program may be ready for.
    let imported: Vec<_> = imported.into_iter().filter_map(|file| parse_file(file.name, file.text).ok()).collect();
    let files: Vec<&(Rc<Source>, _)> = std::iter::once(&main).chain(&imported).collect();
    files.iter().for_each(|(source, _)| import::introduce(&source.file));
    let survey = Survey::of_program(&files);
    for (source, body) in &imported {
        import::preload(&source.file, lower::function(source, body, &survey, None)?);
    }
    Module::declare(&main.0.file, &[]);
    lower::function(&main.0, &main.1, &survey, None)?.run_as_main(Arguments::of_program())
}

#[cfg(feature = "source")]
enigma_core::embed_source!();
