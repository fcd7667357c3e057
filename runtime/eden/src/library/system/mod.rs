//! What a program holds of the operating system: files, descriptors and child processes.

#[cfg(unix)]
pub mod descriptors;
#[cfg(target_os = "linux")]
pub mod devices;
pub mod environment;
mod file;
#[cfg(unix)]
pub mod interactive;
pub mod processes;
#[cfg(target_os = "linux")]
pub mod queues;
#[cfg(all(unix, feature = "evaluator"))]
pub mod translator;

use std::collections::BTreeMap;
use std::io;

use enigma_core::{Fault, Outcome, stream};
pub use file::File;

use crate::value::Value;

/// The ids of `stdin`, `stdout` and `stderr`. File ids start here, so none is also a descriptor.
pub const STANDARD_FILES: [i32; 3] = [1_000_000_000, 1_000_000_001, 1_000_000_002];

pub struct System {
    files: BTreeMap<i32, File>,
    /// No id is given out twice, so a closed file stays closed.
    last_id: i32,
    pub error_number: i32,
    /// The processes that `pipe` has put behind standard output, first to last.
    #[cfg(unix)]
    filters: Vec<std::process::Child>,
    #[cfg(unix)]
    raw: descriptors::Descriptors,
}

impl Default for System {
    fn default() -> Self {
        let streams = [stream::stdin(), stream::stdout(), stream::stderr()].map(File::standard);
        let mut files = BTreeMap::new();
        files.extend(STANDARD_FILES.into_iter().zip(streams));
        Self {
            files,
            last_id: STANDARD_FILES[2],
            error_number: 0,
            #[cfg(unix)]
            filters: Vec::new(),
            #[cfg(unix)]
            raw: Default::default(),
        }
    }
}

fn not_a_file(id: i32) -> Fault {
    Fault::new(match id {
        0 => "0 is not a file; it is what `fopen` gives when it fails".into(),
        _ => format!("{id} is not an open file"),
    })
}

impl System {
    /// Lets `work` use the file that has this id, and keeps the cause of any failure.
    pub fn with_file<T>(&mut self, id: i32, work: impl FnOnce(&mut File) -> Outcome<T>) -> Outcome<T> {
        let file = self.files.get_mut(&id).ok_or_else(|| not_a_file(id))?;
        let outcome = work(file);
        file.error.take().inspect(|error| self.keep(error));
        outcome
    }

    /// Makes what `write` has printed obey `setbuf(stdout, 0)`.
    pub fn after_printing(&self) -> Outcome {
        self.files.get(&STANDARD_FILES[1]).map_or(Ok(()), File::flush_if_unbuffered)
    }

    fn new_id(&mut self) -> i32 {
        self.last_id = self.last_id.wrapping_add(1);
        self.last_id
    }

    /// The id of `file`, or 0 if it could not be opened.
    pub fn add_file(&mut self, file: io::Result<File>) -> Value {
        let Some(file) = self.note(file) else { return Value::int(0) };
        let id = self.new_id();
        self.files.insert(id, file);
        Value::int(id)
    }

    /// Gives the status of the process at the other end, or else 0, or -1 if output was lost.
    pub fn close_file(&mut self, id: i32) -> Outcome<i32> {
        let closed = self.files.remove(&id).ok_or_else(|| not_a_file(id))?.close();
        Ok(self.note(closed).unwrap_or(-1))
    }

    /// Keeps the number of a failure for `error_no`.
    pub fn note<T>(&mut self, result: io::Result<T>) -> Option<T> {
        result.inspect_err(|error| self.keep(error)).ok()
    }

    /// Keeps the number of a failure for `error_no`, and raises it as "cannot `action`".
    pub fn require<T>(&mut self, result: io::Result<T>, action: &str, subject: &[u8]) -> Outcome<T> {
        result.inspect_err(|error| self.keep(error)).map_err(|error| {
            let (subject, cause) = (String::from_utf8_lossy(subject), enigma_core::process::describe(&error));
            Fault::new(format!("cannot {action} \"{subject}\": {cause}"))
        })
    }

    fn keep(&mut self, error: &io::Error) {
        let unnumbered = match error.kind() {
            io::ErrorKind::IsADirectory => libc::EISDIR,
            io::ErrorKind::NotSeekable => libc::ESPIPE,
            _ => libc::EINVAL,
        };
        self.error_number = error.raw_os_error().unwrap_or(unnumbered);
    }

    pub fn shut_down(&mut self) -> Outcome {
        stream::send_all();
        while let Some((_, file)) = self.files.pop_last() {
            if file.is_feeding_a_process() {
                let flushed = file.stream().flush();
                drop(file.close());
                flushed?;
            }
        }
        #[cfg(unix)]
        interactive::finish_filters(&mut self.filters);
        Ok(())
    }
}
