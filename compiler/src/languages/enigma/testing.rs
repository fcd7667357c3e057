//! Runs the `test` blocks of a program in the evaluator, and describes those that fail.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use enigma_core::fault::Report;
use enigma_core::{Fault, Outcome, process};
use enigma_runtime::Value;
use enigma_runtime::builtins::debugging::{self, Tester};
use enigma_runtime::call::Caller;
use enigma_syntax::is_name_character;
use enigma_syntax::tree::{Object, Step};

use super::editor::{self, Meaning};
use super::interpreter::Evaluator;
use crate::language::Interpreter;
use crate::source::{FileId, Sources};

/// A list or table whose `repr` is longer than this is compared item by item.
const SHORT: usize = 60;

/// Past this depth, and this time, a diff settles for less detail.
const DEEPEST: usize = 20;
const DIFF_TIME: Duration = Duration::from_secs(2);

/// What happens in a run. Files are named from the main file's directory.
pub enum Event {
    Started {
        name: String,
        file: String,
    },
    Passed,
    /// The test that has started has failed, or else the program outside its tests.
    Failed {
        place: Option<(String, u32)>,
        details: String,
    },
}

/// Whether the main file names the built-in `test`, or seems to behind a syntax error.
pub fn has_tests(sources: &mut Sources) -> bool {
    let text = &sources.main().text;
    if !text.contains("test") {
        return false;
    }
    if enigma_syntax::parse(text).is_err() {
        let called = |rest: &str| rest.trim_start().split(|it| !is_name_character(it)).next() == Some("test");
        return text.split('!').skip(1).any(called);
    }
    editor::analyse(sources, |analysis| {
        analysis.mentions(FileId::MAIN).iter().any(|(_, meaning)| *meaning == Meaning::Builtin("test"))
    })
}

/// The line of `text` on which a test is given this name as a literal.
pub fn line_of(text: &str, name: &str) -> Option<u32> {
    let mut found = None;
    enigma_syntax::parse_leniently(text).0.for_each_body(&mut |body| {
        for command in body.commands.iter().filter(|it| it.steps.first().and_then(Step::called_name) == Some("test")) {
            if matches!(command.objects.first(), Some(Object::String(own, _)) if **own == *name) {
                found.get_or_insert(command.span.start);
            }
        }
    });
    found.map(|offset| 1 + text[..offset as usize].matches('\n').count() as u32)
}

/// Runs a program that `check` has accepted, with the tests whose names `is_wanted` takes.
pub fn run(sources: &Sources, is_wanted: Box<dyn Fn(&str) -> bool>, observe: fn(Event)) {
    let runner = Box::leak(Box::new(Runner { is_wanted, observe, is_in_test: false.into(), compared: None.into() }));
    debugging::test_with(runner);
    if let Err(fault) = Evaluator.run(sources) {
        observe(runner.failure(fault));
    }
}

struct Runner {
    is_wanted: Box<dyn Fn(&str) -> bool>,
    observe: fn(Event),
    is_in_test: Cell<bool>,
    /// What the last `expect` that failed got, and what it expected.
    compared: RefCell<Option<[Value; 2]>>,
}

impl Tester for Runner {
    fn test(&self, name: &Value, function: &Value, caller: Caller) -> Outcome {
        // A test inside another is a part of that.
        if self.is_in_test.get() {
            return function.call(&mut [], caller).map(drop);
        }
        let name = String::from_utf8_lossy(&name.to_bytes()).into_owned();
        if (self.is_wanted)(&name) {
            let file = caller.map(|scope| scope.names.file().to_owned()).unwrap_or_default();
            (self.observe)(Event::Started { name, file });
            self.is_in_test.set(true);
            let outcome = function.call(&mut [], caller);
            self.is_in_test.set(false);
            (self.observe)(outcome.map_or_else(|fault| self.failure(fault), |_| Event::Passed));
        }
        Ok(())
    }

    fn mismatch(&self, actual: &Value, expected: &Value) {
        self.compared.replace(Some([actual.copy(), expected.copy()]));
    }
}

impl Runner {
    fn failure(&self, fault: Fault) -> Event {
        let report: Report = fault.into_report();
        let mut details = String::from_utf8_lossy(&process::render(&report)).into_owned();
        if let Some([actual, expected]) = self.compared.take().filter(|_| report.message.starts_with(b"expect: ")) {
            let [actual, expected] = match [&actual, &expected].map(|value| value.as_text().is_some()) {
                [true, true] => [actual, expected].map(|text| text_lines(&text)),
                _ => [actual, expected].map(|value| item_lines(&value, "", 0)),
            };
            let diff = similar::TextDiff::configure().timeout(DIFF_TIME).diff_lines(&expected, &actual);
            details += &diff.unified_diff().header("expected", "actual").to_string();
        }
        Event::Failed { place: report.place.map(|place| (place.file, place.position.line)), details }
    }
}

fn repr(value: &Value) -> String {
    String::from_utf8_lossy(&value.to_repr()).into_owned()
}

/// Each line of a string as a string of its own, so that white space shows.
fn text_lines(text: &Value) -> String {
    let bytes = text.to_bytes();
    let lines = bytes.split_inclusive(|byte| *byte == b'\n').chain(bytes.is_empty().then_some(&[][..]));
    lines.map(|line| repr(&Value::decode(line)) + "\n").collect()
}

/// The `repr` of a value after `label`, with a line for each item if it is long.
fn item_lines(value: &Value, label: &str, depth: usize) -> String {
    let (whole, margin) = (repr(value), "  ".repeat(depth));
    let (opening, items): (_, String) = match (value.as_list(), value.as_table()) {
        (_, Some(table)) if depth < DEEPEST => {
            // Equal tables may differ in their order.
            let mut entries: Vec<_> = table.iter().map(|(key, item)| (repr(key) + " ", item.copy())).collect();
            entries.sort_by(|(one, _), (other, _)| one.cmp(other));
            ("<table", entries.iter().map(|(key, item)| item_lines(item, key, depth + 1)).collect())
        }
        (Some(list), _) if depth < DEEPEST && (whole.len() > SHORT || whole.contains("<table")) => {
            ("(", list.iter().map(|item| item_lines(&item, "", depth + 1)).collect())
        }
        _ => return format!("{margin}{label}{whole}\n"),
    };
    format!("{margin}{label}{opening}\n{items}{margin}{}\n", if opening == "(" { ')' } else { '>' })
}
