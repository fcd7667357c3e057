//! The prompt's side of a terminal: line editing, history and completion.

use std::io;
use std::path::PathBuf;

use enigma_core::{Fault, Outcome, stream};
use etcetera::BaseStrategy;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::{Input, SharedSession};
use crate::command::console;

const REMEMBERED_ENTRIES: usize = 1000;

pub struct Terminal {
    editor: Editor<Names, FileHistory>,
    language: &'static str,
    /// The prompt works without one, as when the home directory is read-only.
    history_file: Option<PathBuf>,
}

impl Terminal {
    pub fn open(language: &'static str, session: SharedSession) -> Outcome<Self> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(REMEMBERED_ENTRIES);
        let mut editor = config.and_then(|config| Editor::with_config(config.build())).map_err(unusable)?;
        editor.set_helper(Some(Names(session)));
        let history_file = history_file(language);
        if let Some(file) = &history_file {
            let _ = editor.load_history(file);
        }
        console::show(concat!("enigma ", env!("CARGO_PKG_VERSION"), ". Tab completes a name, and Ctrl-D leaves.\n"));
        Ok(Self { editor, language, history_file })
    }

    /// Reads the line that follows `entry`, which is empty for a first line.
    pub fn read(&mut self, entry: &str) -> Outcome<Input> {
        let label = if entry.is_empty() { self.language.into() } else { ".".repeat(self.language.len()) };
        match self.editor.readline(&format!("{label}> ")) {
            Ok(line) => Ok(Input::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Input::Cancel),
            Err(ReadlineError::Eof) => Ok(Input::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                console::show("error: the terminal sent bytes that are not UTF-8\n");
                Ok(Input::Cancel)
            }
            Err(error) => Err(unusable(error)),
        }
    }

    /// Saves at once, because the entry may end the process.
    pub fn remember(&mut self, entry: &str) {
        let _ = self.editor.add_history_entry(entry);
        if let Some(file) = &self.history_file {
            let _ = self.editor.append_history(file);
        }
    }

    /// Moves to a new line unless the cursor is at the start of one, or the next prompt would erase what an entry wrote.
    /// A full row of spaces wraps exactly when it does not start in the first column.
    pub fn start_line(&mut self) -> Outcome {
        let Some((columns, _)) = self.editor.dimensions() else { return Ok(()) };
        stream::stdout().write(format!("{:1$}\r", "", usize::from(columns)).as_bytes())?;
        stream::stdout().flush()
    }
}

fn unusable(error: ReadlineError) -> Fault {
    Fault::new(format!("cannot use the terminal: {error}"))
}

fn history_file(language: &str) -> Option<PathBuf> {
    let directories = etcetera::choose_base_strategy().ok()?;
    let directory = directories.state_dir().unwrap_or_else(|| directories.data_dir()).join("enigma");
    std::fs::create_dir_all(&directory).ok()?;
    Some(directory.join(format!("{language}-history")))
}

struct Names(SharedSession);

impl Completer for Names {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let session = self.0.borrow();
        let start = line[..cursor].trim_end_matches(|character| session.is_name_character(character)).len();
        if line[..cursor].trim().is_empty() {
            return Ok((cursor, vec!["    ".into()]));
        }
        let mut names = session.names();
        names.retain(|name| name.starts_with(&line[start..cursor]));
        names.sort();
        names.dedup();
        Ok((start, names))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}

impl rustyline::validate::Validator for Names {}

impl rustyline::Helper for Names {}
