//! `run --interpret` and the prompt, which both hand their text to the evaluator.

use enigma_core::{Outcome, fail, interrupt};
use enigma_eden::library::builtins;
use enigma_eden::{Model, evaluator};
use enigma_eden_syntax::Section;

use super::{Eden, load};
use crate::language::{Interpreter, Session};
use crate::source::{FileId, Sources};

impl Interpreter for Eden {
    fn run(&self, sources: &Sources) -> Outcome {
        let main = sources.main();
        let mut model = Model::new([], builtins::ALL);
        model.run_to_end(|model| {
            load_library(sources, model)?;
            evaluator::run(main.name.as_str().into(), main.text.as_bytes(), model).map(drop)
        })
    }

    fn session(&self) -> Box<dyn Session> {
        Box::new(Prompt { model: Model::new([], builtins::ALL), notation: None })
    }
}

fn load_library(sources: &Sources, model: &mut Model) -> Outcome {
    sources.library.as_ref().map_or(Ok(()), |directory| model.load_library(directory))
}

struct Prompt {
    model: Model,
    /// The notation that takes the entries, from its `%` line until the next.
    notation: Option<Vec<u8>>,
}

impl Prompt {
    fn run(&mut self, entry: &mut Sources) -> Outcome<Option<Vec<u8>>> {
        let (name, typed, model) = (entry.main().name.clone(), entry.main().text.clone(), &mut self.model);
        if typed.starts_with('%') {
            let section = Section::at(typed.as_bytes(), 0, 1);
            let is_installed = !section.is_eden() && evaluator::run_section(typed.as_bytes(), 1, model)?;
            self.notation = is_installed.then(|| section.name.clone());
            if !is_installed && !section.is_eden() {
                fail!("the notation `{}` is not installed: {}", section.label(), section.advice());
            }
            return Ok(None);
        } else if let Some(notation) = &self.notation {
            return model.feed_section(notation, typed.as_bytes(), 0, true).map(|_| None);
        }
        // The last `;` may be left out. It goes on a line of its own if the entry ends in a comment.
        let errors_in = |text: &str| load::load(&mut Sources::single(&name, text)).files.swap_remove(0).errors;
        let candidates = ["", ";", "\n;"].map(|ending| format!("{}{ending}", typed.trim_end()));
        let Some(text) = candidates.iter().find(|text| errors_in(text).is_empty()) else {
            entry.report(FileId::MAIN, errors_in(&typed));
            return Ok(None);
        };
        evaluator::run(name.as_str().into(), text.as_bytes(), model).map(|value| evaluator::show(&value, model))
    }
}

impl Session for Prompt {
    fn is_unfinished(&self, entry: &str) -> bool {
        self.notation.is_none() && enigma_eden_syntax::is_unfinished(entry.as_bytes())
    }

    fn evaluate(&mut self, entry: &mut Sources) -> Outcome<Option<Vec<u8>>> {
        load_library(entry, &mut self.model)?;
        let outcome = self.run(entry).and_then(|shown| self.model.catch_up().map(|()| shown));
        if interrupt::check().is_err() {
            self.model.drop_todo();
        }
        outcome
    }

    fn is_name_character(&self, character: char) -> bool {
        character.is_ascii_alphanumeric() || character == '_'
    }

    fn names(&self) -> Vec<String> {
        self.model.globals().map(|global| String::from_utf8_lossy(self.model.name(global)).into()).collect()
    }
}
