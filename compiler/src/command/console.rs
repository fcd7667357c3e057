//! What the command itself writes: results to standard output, and everything else to standard error.

use std::io::{self, Write};

use enigma_core::process::describe;

use crate::failure::Failure;
use crate::report::{self, Colors};
use crate::source::Sources;

/// Writes a result. A reader that has stopped reading is no failure.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_ref()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {}", describe(&error))))
        }
        _ => Ok(()),
    }
}

/// Shows everything reported to `sources`.
pub fn show_diagnostics(sources: &Sources) {
    show(&report::text(sources, colors()));
}

pub fn show_failure(failure: &Failure) {
    show(&report::failure(failure, colors()));
}

/// Writes to standard error. There is nowhere to report a failure of that.
pub fn show(text: &str) {
    let _ = anstream::AutoStream::always(io::stderr()).write_all(text.as_bytes());
}

/// Follows the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.
fn colors() -> Colors {
    match anstream::AutoStream::choice(&io::stderr()) {
        anstream::ColorChoice::Never => Colors::Plain,
        _ => Colors::Ansi,
    }
}
