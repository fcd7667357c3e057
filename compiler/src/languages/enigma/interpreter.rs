//! Offers the evaluator to `enigma run --interpret` and to the prompt.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use enigma_core::{Fault, Outcome, fault};
use enigma_evaluator::{File, Prompt};
use enigma_runtime::Value;

use crate::language::{Interpreter, Session};
use crate::source::{Embedded, FileId, SourceFile, Sources};

pub struct Evaluator;

fn file(source: &SourceFile) -> File<'_> {
    File { name: &source.name, text: &source.text }
}

/// Gives the evaluator all that the start of an executable would.
fn install(main_file: &str, embedder: impl Fn(&str, &str) -> Outcome<Value> + 'static) {
    fault::name_files(vec![&*main_file.to_owned().leak()].leak());
    enigma_foreign::install();
    enigma_library::install();
    enigma_evaluator::embed_with(Box::new(embedder));
}

impl Interpreter for Evaluator {
    fn run(&self, sources: &Sources) -> Outcome {
        let named = |(file, path, found): (FileId, &str, &Rc<Embedded>)| {
            ((sources.file(file).name.clone(), path.to_owned()), found.clone())
        };
        let embeds: HashMap<_, _> = sources.embeds().map(named).collect();
        install(&sources.main().name, move |file, path| {
            Ok(embeds.get(&(file.into(), path.into())).map_or(Value::NONE, |found| found.to_value()))
        });
        enigma_evaluator::run(file(sources.main()), sources.files().iter().skip(1).map(file))
    }

    fn session(&self) -> Box<dyn Session> {
        // The prompt has no time before the run, so it reads a path when it gets there.
        install("enigma", |_, path| {
            Ok(Embedded::read(Path::new(path))
                .map_err(|cause| Fault::new(format!("embed: cannot read {path:?}: {cause}")))?
                .to_value())
        });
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
