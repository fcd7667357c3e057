//! `match`, `matches` and the searching of `substitute`.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use enigma_core::buffer::Buffer;
use enigma_core::{Fault, Outcome};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::{bytes, with_bytes, with_text};
use enigma_runtime::value::Table;
use regex::bytes::{CaptureLocations, Captures, Regex, RegexBuilder};

/// The longest pattern, and the most that one may take once compiled.
const LIMIT_LENGTH: usize = 1 << 20;
const LIMIT_COMPILED_BYTES: usize = 64 << 20;

/// How many patterns stay compiled. Only a program that computes its patterns gets here, and then they start afresh.
const MOST_KEPT: usize = 512;

struct Pattern {
    regex: Regex,
    groups: CaptureLocations,
}

thread_local!(static COMPILED: ManuallyDrop<RefCell<Table<Pattern>>> = ManuallyDrop::default());

/// What is wrong with the syntax or the length of a pattern, if anything.
pub fn mistake(pattern: &str) -> Option<String> {
    if pattern.len() > LIMIT_LENGTH {
        return Some(format!("it is longer than the limit of {} MiB", LIMIT_LENGTH >> 20));
    }
    let (cause, span) = match regex_syntax::ParserBuilder::new().utf8(false).build().parse(pattern).err()? {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), *error.span()),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), *error.span()),
        other => return Some(other.to_string()),
    };
    let line = if pattern.contains('\n') { format!("line {}, ", span.start.line) } else { String::new() };
    Some(format!("{cause}, at {line}column {}", span.start.column))
}

/// Whether a pattern may need more of Unicode than `\w`, `\d`, `\s` and `\b` do: a property, or letter case.
pub fn may_need_unicode(pattern: &str) -> bool {
    let ignores_case = |group: &str| group.split([':', ')', '<']).next().is_some_and(|flags| flags.contains('i'));
    pattern.contains(r"\p") || pattern.contains(r"\P") || pattern.split("(?").skip(1).any(ignores_case)
}

fn compile(pattern: &[u8]) -> Result<Pattern, String> {
    let pattern = std::str::from_utf8(pattern).map_err(|_| r"it is not UTF-8; write a byte as `(?-u:\\xff)`")?;
    let built =
        (pattern.len() <= LIMIT_LENGTH).then(|| RegexBuilder::new(pattern).size_limit(LIMIT_COMPILED_BYTES).build());
    match built {
        Some(Ok(regex)) => Ok(Pattern { groups: regex.capture_locations(), regex }),
        _ => Err(mistake(pattern).unwrap_or_else(|| {
            format!("compiled, it would be larger than the limit of {} MiB", LIMIT_COMPILED_BYTES >> 20)
        })),
    }
}

/// Lends `search` the text and the compiled pattern that the operands start with.
fn with_pattern(operands: &[&Value], search: impl FnOnce(&[u8], &mut Pattern) -> Outcome<Value>) -> Outcome<Value> {
    with_bytes(operands[0], |text| {
        with_text(operands[1], |source| {
            COMPILED.with(|compiled| {
                let mut compiled = compiled.borrow_mut();
                if let Some(pattern) = compiled.get_mut(source) {
                    return search(text, pattern);
                }
                let refusal = |cause| Fault::new(format!("cannot use the pattern {}: {cause}", operands[1].excerpt()));
                let mut pattern = compile(&source.chars().bytes()).map_err(refusal)?;
                let found = search(text, &mut pattern);
                if compiled.len() == MOST_KEPT {
                    *compiled = Table::default();
                }
                compiled.insert(source, pattern);
                found
            })
        })
    })
}

/// A search of bytes also finds empty matches between the bytes of a character.
fn splits_character(text: &[u8], found: regex::bytes::Match) -> bool {
    let ends_later = |back: usize| {
        found.start().checked_sub(back).is_some_and(|start| enigma_core::utf8::decode_first(&text[start..]).1 > back)
    };
    found.is_empty() && (1..4).any(ends_later)
}

impl Pattern {
    /// Gives each match to `take`, for as long as that says to go on.
    fn search(&mut self, text: &[u8], mut take: impl FnMut(Value) -> bool) {
        let (mut start, mut last_end) = (0, None);
        while start <= text.len()
            && let Some(found) = self.regex.captures_read_at(&mut self.groups, text, start)
        {
            let counts = !(splits_character(text, found) || found.is_empty() && last_end == Some(found.end()));
            let group =
                |index| self.groups.get(index).map_or(Value::NONE, |(start, end)| Value::decode(&text[start..end]));
            if counts && !take(Value::of_items((0..self.groups.len()).map(group).collect::<Buffer<_>>())) {
                return;
            }
            (start, last_end) = (found.end() + usize::from(found.is_empty()), Some(found.end()));
        }
    }
}

pub(crate) fn first(operands: &[&Value]) -> Outcome<Value> {
    with_pattern(operands, |text, pattern| {
        let mut first = Value::NONE;
        pattern.search(text, |found| {
            first = found;
            false
        });
        Ok(first)
    })
}

pub(crate) fn all(operands: &[&Value]) -> Outcome<Value> {
    with_pattern(operands, |text, pattern| {
        let mut all = Value::list([]);
        pattern.search(text, |found| {
            all.push(found);
            true
        });
        Ok(all)
    })
}

/// The last operand is a template, or a list of what takes the place of each match.
pub(crate) fn substitute(operands: &[&Value]) -> Outcome<Value> {
    with_pattern(operands, |text, Pattern { regex, .. }| {
        let (mut replaced, mut end) = (Vec::with_capacity(text.len()), 0);
        let mut open_gap = |found: regex::bytes::Match, replaced: &mut Vec<u8>| {
            replaced.extend_from_slice(&text[std::mem::replace(&mut end, found.end())..found.start()]);
        };
        let (texts, template) =
            (operands[2].as_list(), operands[2].as_list().map_or_else(|| bytes(operands[2]), |_| Ok(Vec::new()))?);
        if template.contains(&b'$') {
            let counts = |groups: &Captures| !splits_character(text, groups.get_match());
            for groups in regex.captures_iter(text).filter(counts) {
                open_gap(groups.get_match(), &mut replaced);
                groups.expand(&template, &mut replaced);
            }
        } else {
            let mut texts = texts.into_iter().flat_map(|texts| texts.iter());
            for found in regex.find_iter(text).filter(|found| !splits_character(text, *found)) {
                open_gap(found, &mut replaced);
                replaced.extend_from_slice(&template);
                texts.next().inspect(|text| text.write_text(&mut replaced));
            }
        }
        replaced.extend_from_slice(&text[end..]);
        Ok(Value::decode(&replaced))
    })
}
