//! Perl-style regular expressions, on bytes.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

use enigma_core::{Fault, Outcome, fail};
use fancy_regex::{BytesMode, Regex, RegexBuilder};

use super::Arguments;
use crate::model::Model;
use crate::value::Value;

/// How many compiled patterns are kept.
const KEPT_PATTERNS: usize = 256;

/// How often one search may backtrack before it is given up as a fault.
const BACKTRACKS: usize = 100_000_000;

#[derive(Default)]
pub struct Patterns(HashMap<Vec<u8>, Regex>);

/// Where each group matched, the whole match first.
type Groups = Vec<Option<Range<usize>>>;

/// `pattern` as the crate takes it. Escapes that Perl reads as the character itself are spelt as codes.
fn translate(pattern: &[u8]) -> String {
    let (mut translated, mut bytes) = (String::new(), pattern.iter().copied());
    while let Some(byte) = bytes.next() {
        // Writing to a `String` cannot fail.
        let _ = match (byte, if byte == b'\\' { bytes.next() } else { None }) {
            (_, Some(escaped)) if escaped.is_ascii_alphanumeric() => write!(translated, "\\{}", char::from(escaped)),
            (_, Some(plain)) | (plain @ 0x80.., None) => write!(translated, "\\x{plain:02X}"),
            (_, None) => translated.write_char(byte.into()),
        };
    }
    translated
}

impl Patterns {
    fn compiled(&mut self, pattern: &[u8]) -> Outcome<&Regex> {
        if !self.0.contains_key(pattern) {
            let mut builder = RegexBuilder::new(&translate(pattern));
            let regex = builder.bytes_mode(BytesMode::Ascii).backtrack_limit(BACKTRACKS).build().map_err(|error| {
                Fault::new(format!("the pattern \"{}\" is not valid: {error}", String::from_utf8_lossy(pattern)))
            })?;
            if self.0.len() == KEPT_PATTERNS {
                self.0.clear();
            }
            self.0.insert(pattern.into(), regex);
        }
        Ok(&self.0[pattern])
    }
}

fn search(regex: &Regex, subject: &[u8], start: usize) -> Outcome<Option<Groups>> {
    let found = regex.captures_from_pos(subject, start).map_err(|error| Fault::new(error.to_string()))?;
    Ok(found.map(|groups| (0..groups.len()).map(|index| groups.get(index).map(|group| group.range())).collect()))
}

pub fn regmatch(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (regex, subject) = (model.library.patterns.compiled(arguments.text(0)?)?, arguments.text(1)?);
    let mut groups = search(regex, subject, 0)?.unwrap_or_default();
    while groups.pop_if(|group| group.is_none()).is_some() {}
    Ok(Value::list(groups.into_iter().map(|group| group.map_or(Value::UNDEFINED, |it| Value::string(&subject[it])))))
}

pub fn regreplace(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let regex = model.library.patterns.compiled(arguments.text(0)?)?;
    let (replacement, subject) = (arguments.text(1)?, arguments.text(2)?);
    let limit = if arguments.len() > 3 { usize::try_from(arguments.int(3)?).ok() } else { None };
    let (mut result, mut copied, mut start) = (Vec::new(), 0, 0);
    for _ in 0..limit.unwrap_or(usize::MAX) {
        let groups = if start <= subject.len() { search(regex, subject, start)? } else { None };
        let Some((whole, groups)) = groups.and_then(|groups| Some((groups[0].clone()?, groups))) else { break };
        result.extend_from_slice(subject.get(copied..whole.start).unwrap_or_default());
        expand(replacement, subject, &groups, &mut result)?;
        (copied, start) = (whole.end, whole.end + usize::from(whole.is_empty()));
    }
    result.extend_from_slice(&subject[copied..]);
    Ok(Value::string(&result))
}

/// Appends `replacement`, with each `$n` replaced by that group.
fn expand(mut replacement: &[u8], subject: &[u8], groups: &Groups, result: &mut Vec<u8>) -> Outcome {
    loop {
        let (number, rest) = match replacement {
            [] => return Ok(()),
            [b'$', tens @ b'0'..=b'9', ones @ b'0'..=b'9', rest @ ..] => (10 * (tens - b'0') + (ones - b'0'), rest),
            [b'$', ones @ b'0'..=b'9', rest @ ..] => (ones - b'0', rest),
            [b'$', ..] => fail!("`$` in the replacement needs the number of a group; \"\\\\$\" is a plain `$`"),
            [b'\\', plain @ b'$', rest @ ..] | [plain, rest @ ..] => {
                result.push(*plain);
                replacement = rest;
                continue;
            }
        };
        let Some(Some(group)) = groups.get(usize::from(number)) else {
            fail!("group {number} took no part in the match")
        };
        result.extend_from_slice(&subject[group.clone()]);
        replacement = rest;
    }
}
