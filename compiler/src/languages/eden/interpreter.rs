//! `run --interpret` and the prompt, which both hand their text to the evaluator.

use enigma_core::{Outcome, interrupt};
use enigma_eden::library::builtins;
use enigma_eden::{Model, evaluator};

use super::{Eden, load};
use crate::language::{Interpreter, Session};
use crate::source::Sources;

impl Interpreter for Eden {
    fn run(&self, sources: &Sources) -> Outcome {
        let main = sources.main();
        let mut model = Model::new([], builtins::ALL);
        model.run_to_end(|model| evaluator::run(main.name.as_str().into(), main.text.as_bytes(), model).map(drop))
    }

    fn session(&self) -> Box<dyn Session> {
        Box::new(Prompt(Model::new([], builtins::ALL)))
    }
}

struct Prompt(Model);

impl Session for Prompt {
    fn is_unfinished(&self, entry: &str) -> bool {
        enigma_eden_syntax::is_unfinished(entry.as_bytes())
    }

    fn evaluate(&mut self, entry: &mut Sources) -> Outcome<Option<Vec<u8>>> {
        let (name, typed) = (entry.main().name.clone(), entry.main().text.clone());
        // The last `;` may be left out. It goes on a line of its own if the entry ends in a comment.
        let candidates = ["", ";", "\n;"].map(|ending| format!("{}{ending}", typed.trim_end()));
        let Some(text) = candidates.iter().find(|text| load::load(&mut Sources::single(&name, text)).is_some()) else {
            load::load(entry);
            return Ok(None);
        };
        let model = &mut self.0;
        let shown = evaluator::run(name.into(), text.as_bytes(), model).map(|value| evaluator::show(&value, model));
        let outcome = shown.and_then(|shown| model.catch_up().map(|()| shown));
        if interrupt::check().is_err() {
            model.drop_todo();
        }
        outcome
    }

    fn is_name_character(&self, character: char) -> bool {
        character.is_ascii_alphanumeric() || character == '_'
    }

    fn names(&self) -> Vec<String> {
        self.0.globals().map(|global| String::from_utf8_lossy(self.0.name(global)).into()).collect()
    }
}
