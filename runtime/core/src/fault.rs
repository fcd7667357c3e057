//! Run-time errors.
//!
//! A [`Fault`] has no size, so returning an [`Outcome`] costs almost nothing. Its message waits in a thread-local
//! [`Report`], which gathers the place and the call chain as the fault passes up through [`Traced`].

use std::cell::{Cell, RefCell};
use std::fmt::{self, Write};
use std::mem::ManuallyDrop;

/// Proof that an error was raised. [`Fault::into_report`] gives its details.
#[derive(Debug)]
pub struct Fault(());

pub type Outcome<T = ()> = Result<T, Fault>;

/// A line of a compiled source file: the line number, plus [`file`] of the file's index. The main file has index 0.
pub type Line = u64;

/// What to add to a line number of the compiled file with this index, to make a [`Line`].
pub const fn file(index: u32) -> Line {
    (index as Line) << 32
}

/// How many different calls a report lists, innermost first. The rest are counted.
const LISTED_CALLS: usize = 20;

/// Both count from 1, and the column counts characters. A column of 0 means the whole line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl From<u32> for Position {
    fn from(line: u32) -> Self {
        Self { line, column: 0 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    pub position: Position,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.position {
            Position { line, column: 0 } => write!(formatter, "{}:{line}", self.file),
            Position { line, column } => write!(formatter, "{}:{line}:{column}", self.file),
        }
    }
}

#[derive(Debug)]
struct Call {
    function: String,
    place: Place,
    times: u64,
}

/// An error's message, where it arose, and the calls that led there.
#[derive(Debug, Default)]
pub struct Report {
    /// Bytes, because a program may fail with any text it has read.
    pub message: Vec<u8>,
    /// How much of the message is the subject that [`Fault::about`] last put before it.
    subject_length: usize,
    pub place: Option<Place>,
    /// Set if this is no error but a jump, such as an early exit, to the number by which its target knows it.
    pub jump: Option<usize>,
    calls: Vec<Call>,
    unlisted_calls: u64,
}

thread_local! {
    /// Never dropped, since C may call back into the program after thread-locals are destroyed at exit.
    static PENDING: ManuallyDrop<RefCell<Report>> = ManuallyDrop::default();
    static FILES: Cell<&'static [&'static str]> = const { Cell::new(&[]) };
}

fn with_pending<T>(work: impl FnOnce(&mut Report) -> T) -> T {
    PENDING.with(|pending| work(&mut pending.borrow_mut()))
}

/// Names the compiled source files, by index.
pub fn name_files(files: &'static [&'static str]) {
    FILES.set(files);
}

/// The file name and line number that `line` stands for.
pub fn locate(line: Line) -> (&'static str, u32) {
    (FILES.get().get((line >> 32) as usize).copied().unwrap_or("?"), line as u32)
}

/// Returns early with a new [`Fault`], whose message is formatted as by `format!`.
#[macro_export]
macro_rules! fail {
    ($($message:tt)*) => { return Err($crate::Fault::new(format!($($message)*))) };
}

impl Fault {
    #[cold]
    pub fn new(message: impl Into<Vec<u8>>) -> Self {
        Report { message: message.into(), ..Report::default() }.raise()
    }

    /// A jump to `target`, which only that handles. `message` is shown if nothing does.
    pub fn jump(target: usize, message: &str) -> Self {
        Report { message: message.into(), jump: Some(target), ..Report::default() }.raise()
    }

    /// The last fault that was raised, where the [`Fault`] itself was let go of without handling it.
    pub fn again() -> Self {
        Self(())
    }

    /// Handles the fault, and gives what is known about it.
    pub fn into_report(self) -> Report {
        with_pending(std::mem::take)
    }

    /// Puts `subject: ` before the message, unless the fault already has a place and so arose in other code.
    #[cold]
    pub fn about(self, subject: &str) -> Self {
        with_pending(|report| {
            if report.place.is_none() {
                report.message = [subject.as_bytes(), b": ", &report.message].concat();
                report.subject_length = subject.len() + 2;
            }
        });
        self
    }

    /// [`Self::about`], in place of the last subject.
    #[cold]
    pub fn instead_about(self, subject: &str) -> Self {
        with_pending(|report| {
            if report.place.is_none() {
                report.message.drain(..report.subject_length);
            }
        });
        self.about(subject)
    }

    /// Gives the fault its place, unless it has one.
    #[cold]
    pub fn at(self, file: &str, position: impl Into<Position>) -> Self {
        with_pending(|report| {
            report.place.get_or_insert_with(|| Place { file: file.into(), position: position.into() });
        });
        self
    }

    /// Records that the fault came out of a call of `function`. If it has no place yet, the call itself failed.
    #[cold]
    pub fn called(self, function: &str, file: &str, position: impl Into<Position>) -> Self {
        with_pending(|report| report.add_call(function, file, position.into()));
        self
    }

    #[cold]
    #[inline(never)]
    fn at_line(self, line: Line) -> Self {
        let (file, line) = locate(line);
        self.at(file, line)
    }

    #[cold]
    #[inline(never)]
    fn called_at_line(self, function: &str, line: Line) -> Self {
        let (file, line) = locate(line);
        self.called(function, file, line)
    }
}

impl Report {
    /// Raises the error that this report describes, again.
    pub fn raise(self) -> Fault {
        with_pending(|report| *report = self);
        Fault(())
    }

    fn add_call(&mut self, function: &str, file: &str, position: Position) {
        let place = || Place { file: file.into(), position };
        let is_this =
            |call: &&mut Call| call.place.position == position && call.function == function && call.place.file == file;
        if self.place.is_none() {
            self.place = Some(place());
        } else if let Some(call) = self.calls.iter_mut().find(is_this) {
            call.times += 1;
        } else if self.calls.len() < LISTED_CALLS {
            self.calls.push(Call { function: function.into(), place: place(), times: 1 });
        } else {
            self.unlisted_calls += 1;
        }
    }

    /// The whole report as the user sees it, ending in a newline. `snippet` is what to show of the source.
    pub fn render(&self, snippet: &str) -> Vec<u8> {
        [b"error: ", self.message.as_slice(), b"\n", self.trace(snippet).as_bytes()].concat()
    }

    /// The place and the call chain, a line for each, with `snippet` between them.
    pub fn trace(&self, snippet: &str) -> String {
        let mut trace = String::new();
        // Writing to a `String` cannot fail.
        if let Some(place) = &self.place {
            let _ = write!(trace, " --> {place}\n{snippet}");
        }
        for Call { function, place, times } in &self.calls {
            let _ = write!(trace, "  in `{function}`, called at {place}");
            let _ = if *times > 1 { writeln!(trace, " ({times} times)") } else { writeln!(trace) };
        }
        if self.unlisted_calls > 0 {
            let _ = writeln!(trace, "  and {} more calls", self.unlisted_calls);
        }
        trace
    }
}

/// How generated code ties a fault to the source: `divide(a, b).at(3)?` and `area(w, h).called("area", 9)?`.
pub trait Traced {
    /// See [`Fault::at`].
    #[must_use]
    fn at(self, line: Line) -> Self;

    /// See [`Fault::called`].
    #[must_use]
    fn called(self, function: &str, line: Line) -> Self;
}

impl<T> Traced for Outcome<T> {
    #[inline(always)]
    fn at(self, line: Line) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(fault) => Err(fault.at_line(line)),
        }
    }

    #[inline(always)]
    fn called(self, function: &str, line: Line) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(fault) => Err(fault.called_at_line(function, line)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_shows_the_place_and_folds_repeated_calls() {
        name_files(&["main.x", "part.x"]);
        let raised: Outcome = Err(Fault::new("no").about("divide"));
        let outcome = raised.at(file(1) + 3).at(7).called("f", 4).called("f", 4).called("g", 9);
        assert_eq!(
            String::from_utf8(outcome.unwrap_err().about("late").into_report().render("")).unwrap(),
            "error: divide: no\n --> part.x:3\n  in `f`, called at main.x:4 (2 times)\n  in `g`, called at main.x:9\n"
        );
    }
}
