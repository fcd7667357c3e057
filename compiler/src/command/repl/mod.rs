//! `enigma repl`: the interactive prompt, for any language that has an evaluator.

mod terminal;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::rc::Rc;

use enigma_core::encoding::{decode, read_source};
use enigma_core::process::{self, Invocation};
use enigma_core::{Fault, Outcome, interrupt, stream};

use self::terminal::Terminal;
use super::console;
use super::input::{LibraryFlag, language_parser};
use crate::failure::Failure;
use crate::language::{Language, Session};
use crate::source::Sources;

#[derive(clap::Args)]
pub struct Arguments {
    /// The language of the entries
    #[arg(long, value_parser = language_parser(), default_value = "enigma")]
    lang: &'static dyn Language,

    #[command(flatten)]
    library: LibraryFlag,
}

/// Completion asks the session for names while a line is being read.
type SharedSession = Rc<RefCell<Box<dyn Session>>>;

enum Input {
    Line(String),
    /// Ctrl-C, which drops the entry so far.
    Cancel,
    End,
}

pub fn run(Arguments { lang, library }: Arguments) -> Result<(), Failure> {
    let interpreter = lang.interpreter().ok_or_else(|| {
        Failure::rejected(format!("the language `{}` has no interpreter, and so no prompt", lang.name()))
    })?;
    let mut nothing = Sources::single("<library>", "");
    nothing.library = library.for_language(lang)?;
    let invocation = Invocation { arguments: Vec::new(), source: std::path::absolute("enigma").ok() };
    process::run(invocation, || {
        let session = Rc::new(RefCell::new(interpreter.session()));
        if nothing.library.is_some() {
            session.borrow_mut().evaluate(&mut nothing)?;
        }
        let terminal = io::stdin().is_terminal().then(|| Terminal::open(lang.name(), session.clone())).transpose()?;
        Prompt { session, terminal, entries: 0 }.converse()
    })
}

struct Prompt {
    session: SharedSession,
    /// Without one, entries come from a pipe or a file, and only results and errors are shown.
    terminal: Option<Terminal>,
    entries: usize,
}

impl Prompt {
    fn converse(&mut self) -> Outcome {
        let mut entry = String::new();
        loop {
            let input = match &mut self.terminal {
                Some(terminal) => terminal.read(&entry)?,
                None => read_piped()?,
            };
            match input {
                Input::Line(line) => {
                    entry.extend([&line, "\n"]);
                    if !self.session.borrow().is_unfinished(&entry) {
                        self.answer(std::mem::take(&mut entry))?;
                    }
                }
                Input::Cancel => entry.clear(),
                Input::End => return self.answer(entry),
            }
        }
    }

    /// Fails only if the result cannot be written. The entry's own faults are shown, and the session goes on.
    fn answer(&mut self, entry: String) -> Outcome {
        if entry.trim().is_empty() {
            return Ok(());
        }
        if let Some(terminal) = &mut self.terminal {
            terminal.remember(entry.trim_end());
            // The line editor has a handler of its own while it reads.
            interrupt::install();
        }
        self.entries += 1;
        let name = format!("<entry {}>", self.entries);
        let mut sources = Sources::new(Path::new(&name), entry, Box::new(read_source));
        let outcome = self.session.borrow_mut().evaluate(&mut sources);
        interrupt::take();
        let outcome = outcome.and_then(|result| stream::flush_all().map(|()| result)).map_err(Fault::into_report);
        if let Some(terminal) = &mut self.terminal {
            terminal.start_line()?;
        }
        console::show_diagnostics(&sources);
        match outcome {
            Ok(None) => {}
            Ok(Some(result)) => stream::stdout().write(&[&result[..], b"\n"].concat())?,
            Err(report) => process::report(report.raise()),
        }
        stream::flush_all()
    }
}

/// Shares the buffer of the entries themselves, so one that reads standard input gets the lines that follow it.
fn read_piped() -> Outcome<Input> {
    let line =
        stream::stdin().read_line(decode)?.map_err(|cause| Fault::new(format!("cannot read an entry: {cause}")))?;
    Ok(if line.is_empty() { Input::End } else { Input::Line(line.trim_end_matches('\n').into()) })
}
