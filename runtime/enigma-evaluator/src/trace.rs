//! `enigma run --trace`: each step is followed by one that shows it with its result.

use std::cell::Cell;

use enigma_core::diagnostic::Span;
use enigma_core::{Fault, Outcome, stream};
use enigma_syntax::tree::{Command, Object, Step};

use crate::source::{Location, Source};

/// The most characters that are shown of one object as it is written.
const LONGEST: usize = 40;

thread_local!(static IS_ON: Cell<bool> = const { Cell::new(false) });

/// Has all code that is lowered from now on show its steps on standard error.
pub fn trace() {
    IS_ON.set(true);
}

pub fn is_on() -> bool {
    IS_ON.get()
}

/// The command up to and with the step at `index`, or all of it if it has no step, with its blocks left out.
pub fn text_of(command: &Command, index: usize, source: &Source) -> String {
    let written = |span: Span| {
        let text = &source.text[span.range()];
        let shown: String = text.chars().take_while(|it| !it.is_control()).take(LONGEST).collect();
        if shown.len() < text.len() { shown + "..." } else { shown }
    };
    let object = |object: &Object| if let Object::Block(_) = object { "{...}".into() } else { written(object.span()) };
    let step = command.steps.get(index).map(|step| match step {
        Step::Call(function) => format!("! {}", object(function)),
        Step::Assign(name, _) => format!("= {}", name.text),
    });
    let before = if index == 0 { command.objects.iter().map(object).collect() } else { vec!["...".into()] };
    before.into_iter().chain(step).collect::<Vec<String>>().join(" ")
}

#[cold]
pub fn show(text: &str, result: &str, file: &str, location: Location) -> Outcome {
    let place = location.map_or_else(|| format!("code in {file}"), |position| format!("{file}:{}", position.line));
    // The program's own output then stands in its place among the steps.
    stream::send_all();
    stream::stderr().write(format!("[{place}] {text} → {result}\n").as_bytes())
}

/// Shows a step that has ended in `fault`, and raises that again.
pub fn show_fault(text: &str, fault: Fault, file: &str, location: Location) -> Fault {
    let report = fault.into_report();
    let message = String::from_utf8_lossy(&report.message);
    let error = format!("error: {}", message.lines().next().unwrap_or_default());
    // The program's own fault matters more than one of the trace.
    let _ = show(text, if report.jump.is_some() { "an early exit" } else { &error }, file, location);
    report.raise()
}
