//! Offers the evaluator to `enigma run --interpret` and to the prompt.

use enigma_core::Outcome;
use enigma_evaluator::{File, Prompt};

use crate::language::{Interpreter, Session};
use crate::source::{FileId, SourceFile, Sources};

pub struct Evaluator;

fn file(source: &SourceFile) -> File<'_> {
    File { name: &source.name, text: &source.text }
}

impl Interpreter for Evaluator {
    fn run(&self, sources: &Sources) -> Outcome {
        enigma_foreign::install();
        enigma_evaluator::run(file(sources.main()), sources.files().iter().skip(1).map(file))
    }

    fn session(&self) -> Box<dyn Session> {
        enigma_foreign::install();
        Box::new(Prompt::default())
    }
}

impl Session for Prompt {
    fn is_unfinished(&self, entry: &str) -> bool {
        enigma_syntax::is_unfinished(entry)
    }

    fn evaluate(&mut self, entry: &mut Sources) -> Outcome<Option<Vec<u8>>> {
        match enigma_syntax::parse_entry(&entry.main().text) {
            Ok(body) => {
                let result = Prompt::evaluate(self, file(entry.main()), &body)?;
                Ok((!result.is_none()).then(|| result.to_repr()))
            }
            Err(errors) => {
                entry.report(FileId::MAIN, errors);
                Ok(None)
            }
        }
    }

    fn is_name_character(&self, character: char) -> bool {
        enigma_syntax::is_name_character(character)
    }

    fn names(&self) -> Vec<String> {
        Prompt::names(self)
    }
}
