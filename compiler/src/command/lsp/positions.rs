//! Converts between offsets and the protocol's positions, whose lines and columns count from 0.

use enigma_core::diagnostic::Span;
use serde_json::{Value, json};

use crate::report::covered;

/// What a column counts.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that the client offers and we know.
    pub fn agreed(offered: &Value) -> Self {
        let known = |name: &Value| [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| name == it.name());
        offered.as_array().into_iter().flatten().find_map(known).unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn units(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

/// The positions of one text, whose lines end in LF.
pub struct Positions<'a> {
    text: &'a str,
    encoding: Encoding,
    starts: Vec<usize>,
    /// After each character that takes more bytes than units, its end and how many more all have taken so far.
    excess: Vec<(usize, usize)>,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, encoding: Encoding) -> Self {
        let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(offset, _)| offset + 1)).collect();
        let wide = text.char_indices().filter(|(_, character)| character.len_utf8() > encoding.units(*character));
        let excess = wide.scan(0, |total, (offset, character)| {
            *total += character.len_utf8() - encoding.units(character);
            Some((offset + character.len_utf8(), *total))
        });
        Self { text, encoding, starts, excess: excess.collect() }
    }

    pub fn range(&self, span: Span) -> Value {
        let range = covered(self.text, span);
        json!({ "start": self.position(range.start), "end": self.position(range.end) })
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: &Value) -> Option<u32> {
        let [line, column] = ["line", "character"].map(|field| usize::try_from(position[field].as_u64()?).ok());
        let (start, mut left) = (self.starts.get(line?).copied().unwrap_or(self.text.len()), column?);
        let passed = self.text[start..].chars().take_while(|&character| {
            character != '\n' && left.checked_sub(self.encoding.units(character)).map(|rest| left = rest).is_some()
        });
        Some((start + passed.map(char::len_utf8).sum::<usize>()) as u32)
    }

    fn position(&self, offset: usize) -> Value {
        let units_before = |offset: usize| {
            let count = self.excess.partition_point(|(end, _)| *end <= offset);
            offset - self.excess[..count].last().map_or(0, |(_, total)| *total)
        };
        let line = self.starts.partition_point(|start| *start <= offset) - 1;
        json!({ "line": line, "character": units_before(offset) - units_before(self.starts[line]) })
    }
}
