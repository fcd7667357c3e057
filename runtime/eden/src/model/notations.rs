//! The notations that a program installs, and the feeding of their sections.
//!
//! ttyeden's library keeps a table of its own, in EDEN. Once that is loaded, sections go to its procedures.

use std::rc::Rc;

use enigma_core::Outcome;

use super::{CLOCKS, Global, Meaning, Model, survive};
use crate::value::Value;

/// The variable of the environment in which the library looks for its own directory, and its first file there.
pub const LIBRARY_VARIABLE: &str = "TKEDEN_LIB";
pub const LIBRARY_FILE: &str = "/eden.eden";

/// Takes the text of a notation's sections.
pub trait Translator {
    fn enter(&self, model: &mut Model) -> Outcome;

    fn feed(&self, byte: u8, model: &mut Model) -> Outcome;

    /// The text has ended for now.
    fn pause(&self, _model: &mut Model) -> Outcome {
        Ok(())
    }
}

#[derive(Default)]
pub struct Notations {
    installed: Vec<(Vec<u8>, Rc<dyn Translator>)>,
    has_library: bool,
    /// How many sections are being fed, one inside another.
    depth: usize,
}

/// The library's `notationChar`.
struct Library(Global);

impl Translator for Library {
    fn enter(&self, _: &mut Model) -> Outcome {
        Ok(())
    }

    fn feed(&self, byte: u8, model: &mut Model) -> Outcome {
        model.call_function(self.0, &[Value::char(byte)]).map(drop)
    }
}

impl Model {
    /// Adds or replaces a notation, and gives its index from 1.
    pub(crate) fn install_notation(&mut self, name: &[u8], translator: Rc<dyn Translator>) -> usize {
        let installed = &mut self.notations.installed;
        let index = installed.iter().position(|(known, _)| known == name).unwrap_or(installed.len());
        installed.splice(index..installed.len().min(index + 1), [(name.into(), translator)]);
        index + 1
    }

    /// Runs the library in `directory`, as `ttyeden -l` does. A fault in it is shown, and ends only its own file.
    #[allow(unsafe_code)]
    pub fn load_library(&mut self, directory: &str) -> Outcome {
        // SAFETY: a program has one thread.
        unsafe { std::env::set_var(LIBRARY_VARIABLE, directory) };
        self.notations.has_library = true;
        survive(self.include([directory, LIBRARY_FILE].concat().as_bytes())?)?;
        self.events.clocks.are_the_librarys = !self.symbol(CLOCKS).targets.is_empty();
        Ok(())
    }

    /// Feeds a section to the notation of this name, and says whether there is one. `line` is that of its heading.
    ///
    /// The prompt sends a section an entry at a time, and all but the first are `continued`.
    pub fn feed_section(&mut self, name: &[u8], body: &[u8], line: u32, is_continued: bool) -> Outcome<bool> {
        let label = String::from_utf8_lossy(name);
        let attempt = |model: &mut Self, line: u32, step: &mut dyn FnMut(&mut Self) -> Outcome| {
            model.texts.input.line = line;
            let outcome = model.contain(step);
            let file = &model.texts.input.name;
            survive(outcome.map_err(|fault| fault.at(file, line).called(&label, file, line))).map(drop)
        };
        // The library has one current notation, which a section inside another must put back.
        let stack = self.library_procedure("notationPushPop").filter(|_| self.notations.depth > 0);
        let move_stack = |model: &mut Self, by: &[u8]| match stack {
            Some(stack) => {
                attempt(model, line, &mut |model| model.call_function(stack, &[Value::string(by)]).map(drop))
            }
            None => Ok(()),
        };
        move_stack(self, b"1")?;
        self.notations.depth += 1;
        let mut feed = || {
            let own = self.notations.installed.iter().find(|(known, _)| known == name);
            let mut translator = own.map(|(_, translator)| translator.clone());
            let procedures = self.library_procedure("notationSwitch").zip(self.library_procedure("notationChar"));
            if let (None, Some((switch, feed))) = (&translator, procedures) {
                translator = Some(Rc::new(Library(feed)));
                if !is_continued {
                    attempt(self, line, &mut |model| {
                        let is_known = model.call_function(switch, &[Value::string(name)])?.as_int() != Some(0);
                        translator.take_if(|_| !is_known);
                        Ok(())
                    })?;
                }
            }
            let Some(translator) = translator else { return Ok(false) };
            if !is_continued {
                attempt(self, line, &mut |model| translator.enter(model))?;
            }
            let lines = body.split_inclusive(|&byte| byte == b'\n').zip(line + 1..);
            for (text, line) in lines.filter(|(text, _)| !text.starts_with(b"#")) {
                text.iter().try_for_each(|&byte| attempt(self, line, &mut |model| translator.feed(byte, model)))?;
            }
            attempt(self, self.texts.input.line, &mut |model| translator.pause(model)).map(|()| true)
        };
        let outcome = feed();
        self.notations.depth -= 1;
        outcome.and_then(|is_installed| move_stack(self, b"-1").map(|()| is_installed))
    }

    fn library_procedure(&self, name: &str) -> Option<Global> {
        let global = self.lookup(name.as_bytes()).filter(|_| self.notations.has_library)?;
        matches!(self.symbol(global).meaning, Meaning::Function(_)).then_some(global)
    }
}
