//! The eno subset: tells the kinds of line apart, and attaches items, entries and continuations to their fields.

use enigma_core::cursor::is_blank;
use enigma_core::diagnostic::{Diagnostic, Span};

use super::tree::Line;
use super::trim;

/// A line without the blanks around it.
#[derive(Clone, Copy)]
pub struct TextLine<'a> {
    pub number: Line,
    pub span: Span,
    pub text: &'a str,
}

pub fn trimmed_lines(text: &str) -> impl Iterator<Item = TextLine<'_>> {
    text.split('\n').zip(1..).scan(0, |offset, (line, number)| {
        let start = *offset + line.len() - line.trim_start_matches(is_blank).len();
        *offset += line.len() + 1;
        let text = trim(line);
        Some(TextLine { number, span: Span::new(start, start + text.len()), text })
    })
}

/// The text of a value, which may come from several lines.
pub struct Written {
    pub text: String,
    /// Where in `text` each line starts. The first starts at 0.
    starts: Vec<(usize, Line)>,
}

impl Written {
    pub fn new(text: &str, line: Line) -> Self {
        Self { text: trim(text).into(), starts: vec![(0, line)] }
    }

    pub fn line_at(&self, offset: usize) -> Line {
        self.starts[self.starts.partition_point(|&(start, _)| start <= offset) - 1].1
    }

    /// Blanks never gather at the start. Those at the end are left to the reader of the text.
    fn extend(&mut self, joint: &str, text: &str, line: Line) {
        let has_its_space = joint == " " && self.text.ends_with(joint);
        if !self.text.is_empty() && !has_its_space {
            self.text += joint;
        }
        self.starts.push((self.text.len(), line));
        self.text += trim(text);
    }
}

pub struct Element<'a> {
    pub line: TextLine<'a>,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Field(Field<'a>),
    Section { level: usize, title: &'a str },
    LoneName(&'a str),
    End,
}

pub struct Field<'a> {
    pub key: &'a str,
    pub value: Written,
    pub items: Vec<Written>,
    pub entries: Vec<Entry<'a>>,
}

pub struct Entry<'a> {
    pub line: TextLine<'a>,
    pub key: &'a str,
    pub value: Written,
}

pub fn elements<'a>(text: &'a str, errors: &mut Vec<Diagnostic>) -> Vec<Element<'a>> {
    let mut elements = Vec::new();
    let mut lines = trimmed_lines(text);
    while let Some(line) = lines.next() {
        let open = match elements.last_mut() {
            Some(Element { kind: Kind::Field(field), .. }) => Some(field),
            _ => None,
        };
        let kind = match line.text.chars().next() {
            None | Some('>') => Ok(None),
            Some('#') if line.number == 1 && line.text.starts_with("#!") => Ok(None),
            Some('#') => {
                let title = line.text.trim_start_matches('#');
                Ok(Some(Kind::Section { level: line.text.len() - title.len(), title: trim(title) }))
            }
            Some('-') if line.text.starts_with("--") => multiline(line, &mut lines).map(Some),
            Some('-') => add_item(open, line).map(|()| None),
            Some('\\' | '|') => add_continuation(open, line).map(|()| None),
            Some(_) => split_key(line).and_then(|(key, rest)| match rest.split_at_checked(1) {
                Some((":", value)) => Ok(Some(field(key, Written::new(value, line.number)))),
                Some((_, value)) => {
                    add_entry(open, Entry { line, key, value: Written::new(value, line.number) }).map(|()| None)
                }
                None => Ok(Some(if line.text == "end" { Kind::End } else { Kind::LoneName(key) })),
            }),
        };
        match kind {
            Ok(kind) => elements.extend(kind.map(|kind| Element { line, kind })),
            Err(error) => errors.push(error),
        }
    }
    elements
}

/// The key of a line, and the rest, which is empty or starts with `:` or `=`. Any number of backticks around a key escape it.
fn split_key(line: TextLine<'_>) -> Result<(&str, &str), Diagnostic> {
    let inside = line.text.trim_start_matches('`');
    let (key, rest) = match &line.text[..line.text.len() - inside.len()] {
        "" => line.text.split_at(line.text.find([':', '=']).unwrap_or(line.text.len())),
        backticks => inside.split_once(backticks).ok_or_else(|| {
            Diagnostic::error(line.span, "this escaped key is never closed")
                .with_hint(format!("end it with {backticks}"))
        })?,
    };
    match trim(rest) {
        rest if rest.is_empty() || rest.starts_with([':', '=']) => Ok((trim(key), rest)),
        _ => Err(Diagnostic::error(line.span, "only `:` or `=` may follow an escaped key")),
    }
}

fn field(key: &str, value: Written) -> Kind<'_> {
    Kind::Field(Field { key: trim(key), value, items: Vec::new(), entries: Vec::new() })
}

fn multiline<'a>(
    opening: TextLine<'a>,
    lines: &mut impl Iterator<Item = TextLine<'a>>,
) -> Result<Kind<'a>, Diagnostic> {
    let fence = |text: &'a str| {
        let key = text.trim_start_matches('-');
        (text.len() - key.len(), trim(key))
    };
    let mut value = Written::new("", opening.number);
    for line in lines {
        if fence(line.text) == fence(opening.text) {
            return Ok(field(fence(opening.text).1, value));
        }
        value.extend("\n", line.text, line.number);
    }
    Err(Diagnostic::error(opening.span, "this multiline field is never closed")
        .with_hint(format!("end it with another line `{}`", opening.text)))
}

fn add_item(open: Option<&mut Field>, line: TextLine) -> Result<(), Diagnostic> {
    let field = open.filter(|field| field.value.text.is_empty() && field.entries.is_empty()).ok_or_else(|| {
        Diagnostic::error(line.span, "this item belongs to no list")
            .with_hint("items follow a `key:` that has no value")
    })?;
    field.items.push(Written::new(&line.text[1..], line.number));
    Ok(())
}

fn add_entry<'a>(open: Option<&mut Field<'a>>, entry: Entry<'a>) -> Result<(), Diagnostic> {
    let field = open.filter(|field| field.value.text.is_empty() && field.items.is_empty()).ok_or_else(|| {
        Diagnostic::error(entry.line.span, "this entry belongs to no object")
            .with_hint(format!("to assign a variable, write `{}: {}`", entry.key, entry.value.text))
    })?;
    field.entries.push(entry);
    Ok(())
}

fn add_continuation(open: Option<&mut Field>, line: TextLine) -> Result<(), Diagnostic> {
    let Field { value, items, entries, .. } = open.ok_or_else(|| {
        Diagnostic::error(line.span, "there is nothing here to continue")
            .with_hint("a continuation follows a field, an item or an entry")
    })?;
    let last = items.last_mut().or(entries.last_mut().map(|entry| &mut entry.value)).unwrap_or(value);
    last.extend(if line.text.starts_with('|') { "" } else { " " }, &line.text[1..], line.number);
    Ok(())
}
