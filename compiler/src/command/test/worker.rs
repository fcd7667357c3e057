//! The process that runs the tests of one file. It tells of them on standard output, between what the program writes there.

use std::cell::Cell;
use std::path::Path;

use enigma_core::{process, stream};
use serde_json::{Value, json};

use crate::command::input::load;
use crate::command::{console, interpret, watch};
use crate::failure::Failure;
use crate::language::Language;
use crate::languages::enigma::Enigma;
use crate::languages::enigma::testing::{self, Event};

/// Stands before an event, which is the JSON in the rest of the line.
const SIGN: &[u8] = b"\0\x1eenigma test\x1e\0";

/// This returns only if the file cannot be run.
pub fn run(path: &Path, filter: String, skipped: usize) -> Result<(), Failure> {
    watch::end_with_parent();
    let mut sources = load(path)?;
    Enigma.check(&mut sources);
    let seen = Cell::new(0);
    let is_wanted = move |name: &str| name.contains(&filter) && seen.replace(seen.get() + 1) >= skipped;
    process::run(interpret::invocation(&sources, Vec::new()), || {
        testing::run(&sources, Box::new(is_wanted), send);
        Ok(())
    })
}

fn send(event: Event) {
    let event = match event {
        Event::Started { name, file } => json!({ "name": name, "file": file }),
        Event::Passed => json!({}),
        Event::Failed { place, details } => json!({ "place": place, "details": details }),
    };
    // If nobody reads, the exit status is all that is left to tell.
    let _ = stream::flush_all();
    let _ = console::print([SIGN, event.to_string().as_bytes(), b"\n"].concat());
}

/// What the program wrote in a line of a worker's output, and the event after that.
pub fn separate(line: &[u8]) -> (&[u8], Option<Event>) {
    let Some(start) = line.windows(SIGN.len()).rposition(|window| window == SIGN) else { return (line, None) };
    let Ok(event) = serde_json::from_slice::<Value>(&line[start + SIGN.len()..]) else { return (line, None) };
    let text = |value: &Value| value.as_str().map(str::to_owned);
    let place = text(&event["place"][0]).zip(event["place"][1].as_u64().map(|line| line as u32));
    let event = match (text(&event["name"]).zip(text(&event["file"])), text(&event["details"])) {
        (Some((name, file)), _) => Event::Started { name, file },
        (_, Some(details)) => Event::Failed { place, details },
        _ => Event::Passed,
    };
    (&line[..start], Some(event))
}
