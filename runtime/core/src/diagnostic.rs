//! What a parser or checker has to say about source text. The command renders these; a running program that parses
//! text turns them into faults.

use std::ops::Range;

use crate::fault::Position;

/// A range of bytes in one source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit, because [`crate::limits::SOURCE_BYTES`] bounds every source text.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    /// The empty span at its start.
    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span at its end.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Finds the line and column of an offset.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    /// The offsets of the bytes that start no character.
    continuations: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let after_newlines = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let continuations = (0..).zip(text.bytes()).filter(|(_, byte)| byte & 0xC0 == 0x80).map(|(offset, _)| offset);
        Self { starts: std::iter::once(0).chain(after_newlines).collect(), continuations: continuations.collect() }
    }

    /// The line that holds `offset`, counted from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    pub fn position(&self, offset: u32) -> Position {
        let characters_before = |offset| offset - self.continuations.partition_point(|&other| other < offset) as u32;
        let line = self.line(offset);
        Position { line, column: characters_before(offset) - characters_before(self.starts[line as usize - 1]) + 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// Carries the name by which a comment can silence it.
    Warning(&'static str),
    /// Something untidy or doubtful, with its name, or else a remark that was asked for.
    Note(Option<&'static str>),
}

impl Severity {
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Error => None,
            Self::Warning(name) => Some(name),
            Self::Note(name) => name,
        }
    }
}

/// What is wrong, where, and what to type instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Shown beside the marks under `span`.
    pub hint: Option<String>,
    /// Other places in the same text that explain this one.
    pub related: Vec<(Span, String)>,
    /// The cure, where it is mechanical: each span is replaced by its text. No two overlap.
    pub edits: Box<[(Span, String)]>,
}

impl Diagnostic {
    pub fn new(severity: Severity, span: Span, message: impl Into<String>) -> Self {
        Self { severity, message: message.into(), span, hint: None, related: Vec::new(), edits: Box::default() }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message)
    }

    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    #[must_use]
    pub fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    #[must_use]
    pub fn with_edits<T: Into<String>>(mut self, edits: impl IntoIterator<Item = (Span, T)>) -> Self {
        self.edits = edits.into_iter().map(|(span, text)| (span, text.into())).collect();
        self
    }
}
