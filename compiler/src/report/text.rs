//! Diagnostics as people read them: the message, the place, the source line and the hint.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use enigma_core::diagnostic::{Diagnostic, Severity};

use super::covered;
use crate::failure::Failure;
use crate::source::{SourceFile, Sources};

/// Past this many of a kind, more diagnostics only push the first off the screen.
const SHOWN_OF_A_KIND: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colors {
    Plain,
    Ansi,
}

impl Colors {
    fn render(self, group: Group) -> String {
        let renderer = match self {
            Self::Plain => Renderer::plain(),
            Self::Ansi => Renderer::styled(),
        };
        renderer.render(&[group]) + "\n"
    }
}

/// Everything reported to `sources`, with a blank line between diagnostics.
pub fn text(sources: &Sources, colors: Colors) -> String {
    let (mut errors, mut others) = (0, 0);
    let mut blocks = Vec::new();
    for (file, diagnostic) in sources.diagnostics() {
        let count = if diagnostic.severity == Severity::Error { &mut errors } else { &mut others };
        *count += 1;
        if *count <= SHOWN_OF_A_KIND {
            blocks.push(block(sources.file(*file), diagnostic, colors));
        }
    }
    let hidden = sources.diagnostics().len() - blocks.len();
    if hidden > 0 {
        let title = format!("{hidden} more are not shown; `enigma check --format json` lists them all");
        blocks.push(colors.render(Group::with_title(Level::NOTE.primary_title(title))));
    }
    blocks.join("\n")
}

/// The message of `failure` and its advice, or nothing if it has no message.
pub fn failure(failure: &Failure, colors: Colors) -> String {
    let Some(message) = &failure.message else { return String::new() };
    let lines = std::iter::once((Level::ERROR, message)).chain(failure.help.iter().map(|help| (Level::HELP, help)));
    lines.map(|(level, line)| colors.render(Group::with_title(level.secondary_title(line)))).collect()
}

fn block(file: &SourceFile, diagnostic: &Diagnostic, colors: Colors) -> String {
    let title = match diagnostic.severity {
        Severity::Error => Level::ERROR.primary_title(&diagnostic.message),
        Severity::Warning(name) => Level::WARNING.primary_title(&diagnostic.message).id(name),
        Severity::Note(None) => Level::NOTE.primary_title(&diagnostic.message),
        Severity::Note(Some(name)) => Level::NOTE.primary_title(&diagnostic.message).id(name),
    };
    let primary = (AnnotationKind::Primary, covered(&file.text, diagnostic.span), diagnostic.hint.as_deref());
    let related = diagnostic.related.iter();
    let related = related.map(|(span, label)| (AnnotationKind::Context, covered(&file.text, *span), Some(&**label)));
    let marks: Vec<_> = std::iter::once(primary).chain(related).collect();

    // The renderer's time grows with the text it is given, so it gets only the lines that are marked.
    let start = marks.iter().map(|(_, range, _)| range.start).min().unwrap_or(0);
    let end = marks.iter().map(|(_, range, _)| range.end).max().unwrap_or(0);
    let lines = whole_lines(&file.text, start..end);
    let snippet =
        Snippet::source(&file.text[lines.clone()])
            .path(file.path.to_string_lossy())
            .line_start(file.lines.line(lines.start as u32) as usize)
            .annotations(marks.into_iter().map(|(kind, range, label)| {
                kind.span(range.start - lines.start..range.end - lines.start).label(label)
            }));
    colors.render(title.element(snippet))
}

/// Widens `range` to whole lines. At the very end of the text that includes the last line, so that one is shown.
fn whole_lines(text: &str, range: Range<usize>) -> Range<usize> {
    let before = &text[..range.start];
    let before = if range.start == text.len() { before.strip_suffix('\n').unwrap_or(before) } else { before };
    let start = before.rfind('\n').map_or(0, |newline| newline + 1);
    start..text[range.end..].find('\n').map_or(text.len(), |newline| range.end + newline + 1)
}
