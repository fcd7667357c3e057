//! `regmatch` and `regreplace`.

use enigma_core::{Fault, Outcome, fail};
use foldhash::HashMap;

use super::Arguments;
use super::pcre::{Groups, Pattern};
use crate::model::Model;
use crate::value::Value;

/// How many compiled patterns are kept.
const KEPT_PATTERNS: usize = 256;

#[derive(Default)]
pub struct Patterns(HashMap<Vec<u8>, Pattern>);

impl Patterns {
    fn search(&mut self, source: &[u8], subject: &[u8], start: usize) -> Outcome<Groups> {
        let refusal =
            |what, cause| Fault::new(format!("the pattern \"{}\" {what}: {cause}", String::from_utf8_lossy(source)));
        let pattern = match self.0.get_mut(source) {
            Some(pattern) => pattern,
            None => {
                let pattern = Pattern::new(source).map_err(|cause| refusal("is not valid", cause))?;
                if self.0.len() == KEPT_PATTERNS {
                    self.0.clear();
                }
                self.0.entry(source.into()).or_insert(pattern)
            }
        };
        pattern.search(subject, start).map_err(|cause| refusal("was given up", cause))
    }
}

pub fn regmatch(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (pattern, subject) = (arguments.text(0)?, arguments.text(1)?);
    let groups = model.library.patterns.search(pattern, subject, 0)?;
    Ok(Value::list(groups.into_iter().map(|group| group.map_or(Value::UNDEFINED, |it| Value::string(&subject[it])))))
}

pub fn regreplace(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (pattern, replacement, subject) = (arguments.text(0)?, arguments.text(1)?, arguments.text(2)?);
    let limit = if arguments.len() > 3 { usize::try_from(arguments.int(3)?).ok() } else { None };
    let (mut result, mut copied, mut start) = (Vec::new(), 0, 0);
    for _ in 0..limit.unwrap_or(usize::MAX) {
        let groups =
            if start <= subject.len() { model.library.patterns.search(pattern, subject, start)? } else { Vec::new() };
        let Some(Some(whole)) = groups.first().cloned() else { break };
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
