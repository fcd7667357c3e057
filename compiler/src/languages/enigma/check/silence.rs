//! Drops the warnings that a comment allows. `# allow(NAME, ...)` covers its own line if it follows code, and otherwise
//! the next command with all its blocks. `# allow-file(NAME, ...)` covers the file.

use std::collections::HashMap;

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_syntax::tree::{Body, Ending};

use super::warnings::Warning;
use crate::source::SourceFile;
use crate::spelling;

pub fn apply(mut diagnostics: Vec<Diagnostic>, body: &Body, file: &SourceFile) -> Vec<Diagnostic> {
    if !file.text.contains("allow") {
        return diagnostics;
    }
    let commands = commands(body);
    let mut allowed: HashMap<&str, Vec<Span>> = HashMap::new();
    for comment in enigma_syntax::comments(&file.text) {
        let Some((directive, rest)) = file.text[comment.range()][1..].trim_start().split_once('(') else { continue };
        let covered = match directive {
            "allow" => coverage(comment, &commands, &file.text),
            "allow-file" => Span::new(0, file.text.len()),
            _ => continue,
        };
        for name in rest.split(')').next().unwrap_or_default().split(',').map(str::trim) {
            allowed.entry(name).or_default().push(covered);
            diagnostics.extend(unknown(name, comment));
        }
    }
    allowed.values_mut().for_each(merge);
    diagnostics.retain(|diagnostic| !is_allowed(diagnostic, &allowed));
    diagnostics
}

/// Leaves `spans` in order, with none overlapping.
fn merge(spans: &mut Vec<Span>) {
    spans.sort();
    spans.dedup_by(|next, kept| {
        let overlaps = next.start <= kept.end;
        if overlaps {
            kept.end = kept.end.max(next.end);
        }
        overlaps
    });
}

/// Every command, reaching to the end of those that it is piped into, in the order of the text.
fn commands(file: &Body) -> Vec<Span> {
    let mut spans = Vec::new();
    file.for_each_body(&mut |body| {
        for chain in body.commands.split_inclusive(|command| command.ending == Ending::Semicolon) {
            spans.extend(chain.iter().map(|command| command.span.to(chain[chain.len() - 1].span)));
        }
    });
    spans.sort();
    spans
}

fn coverage(comment: Span, commands: &[Span], text: &str) -> Span {
    let before = &text[..comment.start as usize];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    if before[line_start..].trim().is_empty() {
        commands.get(commands.partition_point(|command| command.start < comment.end)).copied().unwrap_or(comment)
    } else {
        Span::new(line_start, before.len())
    }
}

/// A warning about several places can be allowed at any of them.
fn is_allowed(diagnostic: &Diagnostic, allowed: &HashMap<&str, Vec<Span>>) -> bool {
    let Some(spans) = diagnostic.severity.name().and_then(|name| allowed.get(name)) else { return false };
    diagnostic.related.iter().map(|(span, _)| span).chain([&diagnostic.span]).any(|place| {
        let first_reaching_past = spans.partition_point(|span| span.end <= place.start);
        spans.get(first_reaching_past).is_some_and(|span| span.start <= place.start)
    })
}

fn unknown(name: &str, comment: Span) -> Option<Diagnostic> {
    let names = Warning::NAMES;
    (!names.contains(&name)).then(|| {
        let hint = match spelling::closest(name, names.iter().copied()) {
            Some(meant) => spelling::did_you_mean(meant),
            None => format!("the warnings are {}", names.join(", ")),
        };
        Warning::UnknownAllow.at(comment, format!("there is no warning named `{name}`"), hint)
    })
}
