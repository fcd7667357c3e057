//! Runs included files and executed strings, and contains the faults in them.

use std::fs;
use std::mem;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::SystemTime;

use enigma_core::process::{self, os_string};
use enigma_core::{Fault, Outcome, interrupt};

use super::Model;

/// A file that was included by a literal path, and compiled with the program.
pub struct Included {
    pub path: &'static str,
    /// The index of the source file.
    pub file: u32,
    pub run: fn(&mut Model) -> Outcome,
}

/// The text whose statements are being run, as `inpdevname` and `inpdevlineno` give it.
#[derive(Clone, Default)]
pub struct Input {
    pub name: Rc<str>,
    pub line: u32,
}

#[derive(Default)]
pub struct Texts {
    pub input: Input,
    /// Each compiled file, with what was on the disk under its path when the program started.
    included: Vec<(&'static Included, Stamp)>,
    /// How often each compiled source file has been included.
    inclusions: Vec<u32>,
}

/// Tells whether a path has come to mean another text: its full form, and the size and time of its file.
type Stamp = Option<(PathBuf, u64, Option<SystemTime>)>;

/// A program with no evaluator can neither change directory nor write a file, so it need not look.
fn stamp(path: &str) -> Stamp {
    let file = cfg!(feature = "evaluator").then(|| fs::metadata(path).ok())??;
    Some((std::path::absolute(path).ok()?, file.len(), file.modified().ok()))
}

impl Texts {
    pub fn carry(&mut self, files: &'static [Included]) {
        self.included = files.iter().map(|file| (file, stamp(file.path))).collect();
    }

    pub fn inclusions(&self, file: u32) -> u32 {
        self.inclusions.get(file as usize).copied().unwrap_or(0)
    }

    /// The compiled form of `path`, unless this run has since made that path lead to another file.
    fn compiled(&self, path: &[u8]) -> Option<&'static Included> {
        let (file, at_start) = self.included.iter().find(|(file, _)| file.path.as_bytes() == path)?;
        let now = stamp(file.path);
        (now.is_none() || now == *at_start).then_some(file)
    }
}

impl Model {
    /// Runs `work`. After a fault, it empties the queues and puts back the state that the fault skipped.
    pub(crate) fn contain<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let (was_busy, author) = (self.is_busy, self.author);
        let outcome = work(self);
        if outcome.is_err() {
            self.empty_queues();
            (self.is_busy, self.author) = (was_busy, author);
        }
        outcome
    }

    /// Runs `work` with `name` as the input, and contains its faults.
    pub(crate) fn read_from<T>(&mut self, name: Rc<str>, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let outer = mem::replace(&mut self.texts.input, Input { name, line: 1 });
        let outcome = self.contain(work);
        self.texts.input = outer;
        outcome
    }

    /// Runs the file at `path`. The outer fault says that it cannot be read, and the inner one comes from inside it.
    pub(crate) fn include(&mut self, path: &[u8]) -> Outcome<Outcome> {
        let name = String::from_utf8_lossy(path);
        if let Some(included) = self.texts.compiled(path) {
            let (counts, file) = (&mut self.texts.inclusions, included.file as usize);
            counts.resize(counts.len().max(file + 1), 0);
            counts[file] += 1;
            return Ok(self.read_from(name.into(), included.run));
        }
        enigma_core::stream::send_all();
        let text = enigma_core::encoding::read_source(os_string(path).as_ref());
        let text = text.map_err(|cause| Fault::new(format!("cannot read \"{name}\": {cause}")))?;
        Ok(self.run_text(name.into(), text.as_bytes()))
    }

    /// Runs a string that was given to the built-in `caller`.
    pub(crate) fn run_string(&mut self, caller: &str, text: &[u8]) -> Outcome {
        const SHOWN_BYTES: usize = 40;
        if self.calls.are_texts_shown {
            enigma_core::stream::stderr().write(&[caller.as_bytes(), b"(\"", text, b"\");\n"].concat())?;
        }
        let start = text.trim_ascii().split(|byte| *byte == b'\n').next().unwrap_or_default();
        let start = &start[..start.len().min(SHOWN_BYTES)];
        let ending = if start.len() < text.trim_ascii().len() { "...\")" } else { "\")" };
        let start = str::from_utf8(start).map_or_else(|_| String::from_utf8_lossy(start), Into::into);
        self.run_text([caller, "(\"", &start, ending].concat().into(), text)
    }

    #[cfg(feature = "evaluator")]
    fn run_text(&mut self, name: Rc<str>, text: &[u8]) -> Outcome {
        crate::evaluator::run(name, text, self).map(drop)
    }

    #[cfg(not(feature = "evaluator"))]
    fn run_text(&mut self, name: Rc<str>, _: &[u8]) -> Outcome {
        Err(Fault::new(format!("this program was built without the evaluator, so it cannot run {name}")))
    }
}

/// Shows the fault of a text that its caller outlives, and gives whether there was one. Ctrl-C is passed on.
pub(crate) fn survive(outcome: Outcome) -> Outcome<bool> {
    let Err(fault) = outcome else { return Ok(false) };
    interrupt::check()?;
    process::report(fault);
    Ok(true)
}
