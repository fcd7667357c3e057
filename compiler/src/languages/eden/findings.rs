//! Reports static errors, warns of what is sure to fail when it is reached, and explains what is linked.

use std::collections::HashSet;

use enigma_core::diagnostic::{Diagnostic, Severity, Span};
use enigma_eden::library::{Needs, builtins};
use enigma_eden::why_unavailable;
use enigma_eden_syntax::tree::{Expression, ExpressionKind, GlobalId};
use enigma_eden_syntax::walk::Node;

use super::load::Script;
use super::parse::File;
use super::usage::Usage;
use crate::source::{FileId, Sources};
use crate::spelling::closest;

/// How many undefined functions are reported. Finding the name that each was meant to be takes a search.
const MOST_UNDEFINED: usize = 20;

pub fn report(script: &Script, usage: &Usage, sources: &mut Sources) {
    let mut reported = HashSet::new();
    for file in script.files.iter().filter(|file| !file.is_in_library) {
        let mut warnings = static_errors(file, usage);
        if warnings.iter().any(|finding| finding.severity == Severity::Error) {
            return sources.report(file.id, warnings);
        }
        file.walk(&mut |node| {
            let Node::Expression(call @ Expression { kind: ExpressionKind::Call(callee, arguments), .. }) = node else {
                return;
            };
            let Some(name) = callee.as_global() else { return };
            if is_undefined(name, script, usage) && reported.len() < MOST_UNDEFINED && reported.insert(name) {
                warnings.push(undefined(name, callee.span, script, usage));
            }
            warnings.extend(too_few_arguments(name, arguments.len(), callee.span, script));
            // A program that writes files may be about to make this one.
            if script.names.included_by(call).is_some() && usage.place_of(Needs::FreshFiles).is_none() {
                warnings.extend(arguments.iter().filter_map(|argument| unreadable(argument, script)));
            }
        });
        sources.report(file.id, warnings);
    }
}

/// An error in an included file ends only that file, when it is reached.
fn static_errors(file: &File, usage: &Usage) -> Vec<Diagnostic> {
    let severity = if file.id == FileId::MAIN { Severity::Error } else { Severity::Warning("error-in-include") };
    let mut findings: Vec<_> = file.errors.iter().map(|error| Diagnostic { severity, ..error.clone() }).collect();
    // A program that was not read to its end may install anything.
    if usage.can_install_notations() || !file.errors.is_empty() {
        return findings;
    }
    let sections = file.passages.iter().filter_map(|passage| Some((&passage.section.as_ref()?.0, &passage.refusal)));
    findings.extend(sections.map(|(section, refusal)| match refusal {
        Some((error, _)) => Diagnostic { severity, ..error.clone() },
        None => {
            let message =
                format!("the notation `{}` is never installed, so its section is read as EDEN", section.label());
            Diagnostic::new(Severity::Warning("unknown-notation"), section.span, message).with_hint(section.advice())
        }
    }));
    findings
}

fn is_undefined(name: GlobalId, script: &Script, usage: &Usage) -> bool {
    let is_written =
        script.names.is_predefined(name) || usage.functions.contains_key(&name) || usage.variables.contains(&name);
    !is_written && (!usage.is_open() || why_unavailable(script.names.name(name)).is_some())
}

fn undefined(name: GlobalId, span: Span, script: &Script, usage: &Usage) -> Diagnostic {
    let name = script.names.name(name);
    let reason = why_unavailable(name).unwrap_or("is called, but is never defined");
    let warning = Diagnostic::new(Severity::Warning("undefined-function"), span, format!("`{name}` {reason}"));
    let own = usage.functions.keys().map(|function| script.names.name(*function));
    match closest(name, own.chain(builtins::ALL.iter().map(|builtin| builtin.name()))) {
        Some(meant) => warning.with_hint(crate::spelling::did_you_mean(meant)),
        None => warning.with_hint("this call will fail"),
    }
}

fn too_few_arguments(name: GlobalId, given: usize, span: Span, script: &Script) -> Option<Diagnostic> {
    let complaint = script.names.builtin(name).filter(|builtin| builtin.kind.is_fixed())?.refusal_of(given)?;
    Some(Diagnostic::new(Severity::Warning("too-few-arguments"), span, complaint).with_hint("this call will fail"))
}

fn unreadable(argument: &Expression, script: &Script) -> Option<Diagnostic> {
    let path = script.known_path(argument)?;
    let message = format!("cannot read \"{path}\" now: {}", script.includes[&path].as_ref().err()?);
    let hint = "the program will look for it when it runs, from its working directory";
    Some(Diagnostic::new(Severity::Warning("unreadable-include"), argument.span, message).with_hint(hint))
}

pub fn explain(usage: &Usage, sources: &mut Sources) {
    if let Some(((file, span), reason)) = usage.evaluator() {
        sources
            .report(file, [Diagnostic::new(Severity::Note(None), span, "the evaluator is linked").with_hint(reason)]);
    }
}
