//! Texts made at run time, and the printed form of every value.

use std::rc::Rc;

use enigma_core::{stack, utf8};

use crate::number;
use crate::value::Value;

/// UTF-8, except that `ask` may bring in other bytes, which pass through unchanged.
#[derive(Clone, Default)]
pub struct Text {
    bytes: Vec<u8>,
    /// Kept up to date, so that `length` takes constant time.
    characters: usize,
}

impl Text {
    fn append(&mut self, produce: impl FnOnce(&mut Vec<u8>)) {
        let start = self.bytes.len();
        produce(&mut self.bytes);
        let added = &self.bytes[start..];
        self.characters += if added.is_ascii() { added.len() } else { utf8::decode(added).count() };
    }
}

impl Value {
    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        let mut text = Text::default();
        text.append(|own| own.extend_from_slice(bytes));
        Self::Text(Rc::new(text))
    }

    /// The bytes of a text that has no tags.
    #[inline]
    pub(crate) fn text(&self) -> Option<&[u8]> {
        match self {
            Self::Literal(text) => Some(text.as_bytes()),
            Self::Text(text) => Some(&text.bytes),
            _ => None,
        }
    }

    /// `length`.
    pub fn length(&self) -> f64 {
        (match self.untagged() {
            Self::List(list) => list.items.len(),
            Self::Text(text) => text.characters,
            Self::Literal(text) => text.chars().count(),
            other => other.printed().characters,
        }) as f64
    }

    /// `++`. A text that nothing else holds grows in place.
    #[must_use]
    pub fn glue(self, right: &Self) -> Self {
        self.extended(|bytes| right.print(bytes))
    }

    /// `&`.
    #[must_use]
    pub fn join(self, right: &Self) -> Self {
        self.extended(|bytes| {
            let seam = bytes.len();
            right.print(bytes);
            let (left, right) = bytes.split_at(seam);
            let last = utf8::decode(&left[seam.saturating_sub(4)..]).last();
            let first = (!right.is_empty()).then(|| utf8::decode_first(right).0);
            let is_solid = |code| !char::from_u32(code).is_some_and(char::is_whitespace);
            if last.is_some_and(is_solid) && first.is_some_and(is_solid) {
                bytes.insert(seam, b' ');
            }
        })
    }

    fn extended(self, produce: impl FnOnce(&mut Vec<u8>)) -> Self {
        let mut text = match self {
            Self::Text(text) => text,
            other => Rc::new(other.printed()),
        };
        Rc::make_mut(&mut text).append(produce);
        Self::Text(text)
    }

    fn printed(&self) -> Text {
        let mut text = Text { bytes: Vec::with_capacity(32), characters: 0 };
        text.append(|bytes| self.print(bytes));
        text
    }

    pub(crate) fn print(&self, output: &mut Vec<u8>) {
        match self {
            Self::Unset => {}
            Self::Number(value) => number::print(*value, output),
            Self::Literal(text) => output.extend_from_slice(text.as_bytes()),
            Self::Text(text) => output.extend_from_slice(&text.bytes),
            Self::List(list) => stack::with_room(|| {
                for item in &list.items {
                    item.print(output);
                    output.push(b' ');
                }
                output.pop();
            }),
            Self::Object(object) => output.extend_from_slice(object.name.as_bytes()),
            Self::Function(_) => output.extend_from_slice(b"<function>"),
            Self::Tagged(_) => self.untagged().print(output),
        }
    }

    /// The value as a message names it.
    pub(crate) fn description(&self) -> String {
        let printed = || String::from_utf8_lossy(&self.printed().bytes).into_owned();
        match self.untagged() {
            Self::Number(_) => format!("the number {}", printed()),
            Self::List(list) => format!("a list of length {}", list.items.len()),
            Self::Object(object) => format!("the object `{}`", object.name),
            Self::Function(_) => "a function".into(),
            _ => format!("the text {}", enigma_core::excerpt::quoted(&printed())),
        }
    }
}
