//! From JSON text to values, with no tree between.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use enigma_core::{Outcome, fail, stack, utf8};
use enigma_runtime::builtins::operand::with_bytes;
use enigma_runtime::value::{Repr, Table, Text};
use enigma_runtime::{Value, number};
use serde_core::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::{LIMIT_DEPTH, too_deep};

/// serde_json passes a number that is no machine integer as a map from this key to its digits.
const NUMBER_KEY: &str = "$serde_json::private::Number";

/// The most entries that a table is given room for before they are read.
const MOST_RESERVED: usize = 32;

pub fn read(operands: &[&Value]) -> Outcome<Value> {
    with_bytes(operands[0], |bytes| {
        crate::refuse_utf16(bytes, "the text")?;
        let bytes = bytes.strip_prefix(utf8::BYTE_ORDER_MARK).unwrap_or(bytes);
        let (cause, offset) = match std::str::from_utf8(bytes).map(parse) {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(error)) => explain(&error, bytes),
            Err(error) => ("a byte is not UTF-8".into(), error.valid_up_to()),
        };
        let (line, column) = crate::position_after(&bytes[..offset]);
        fail!("{cause} at line {line}, column {column} of the JSON text")
    })
}

fn parse(text: &str) -> serde_json::Result<Value> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    let document = &Document { text, keys: [const { Cell::new(Text::NONE) }; _], sizes: Default::default() };
    let value = Reader { document, depth: 0 }.deserialize(&mut parser)?;
    parser.end().map(|()| value)
}

/// The cause, and its offset. The error's own column counts bytes.
fn explain(error: &serde_json::Error, text: &[u8]) -> (String, usize) {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let cause = match cause.strip_prefix("EOF while parsing ") {
        Some("a value") => return ("a value is missing or cut short".into(), text.len()),
        Some(part) => return (format!("{part} is cut short"), text.len()),
        None if cause == "expected ident" => "expected `true`, `false` or `null`",
        None => cause,
    };
    let earlier_lines = text.split_inclusive(|&byte| byte == b'\n').take(error.line().saturating_sub(1));
    (cause.into(), (earlier_lines.map(<[u8]>::len).sum::<usize>() + error.column()).saturating_sub(1).min(text.len()))
}

/// The text, and what its objects have been like so far. Most are like the one before.
struct Document<'a> {
    text: &'a str,
    /// Recent keys, by a cheap hash, so that equal ones share their storage.
    keys: [Cell<Text>; 64],
    /// For the first depths, how many entries the last object had.
    sizes: [Cell<u8>; 8],
}

impl Document<'_> {
    fn key(&self, key: &str) -> Text {
        let bytes = key.as_bytes();
        // A shorter key is one word, with no storage.
        let (8.., &[first, .., last]) = (bytes.len(), bytes) else { return Text::new(key) };
        let slot = &self.keys[(bytes.len() + 5 * usize::from(first) + 11 * usize::from(last)) % self.keys.len()];
        let known = Some(slot.replace(Text::NONE)).filter(|known| !known.is_none() && *known.chars().bytes() == *bytes);
        let key = known.unwrap_or_else(|| Text::new(key));
        slot.set(key.clone());
        key
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    document: &'a Document<'a>,
    depth: usize,
}

impl Reader<'_> {
    fn inner<E: Error>(self) -> Result<Self, E> {
        if self.depth == LIMIT_DEPTH { Err(E::custom(too_deep())) } else { Ok(Self { depth: self.depth + 1, ..self }) }
    }
}

impl<'de> DeserializeSeed<'de> for Reader<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Reader<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::NONE)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(Value::bool(truth))
    }

    fn visit_i64<E>(self, whole: i64) -> Result<Value, E> {
        Ok(Value::int(whole))
    }

    fn visit_u64<E>(self, whole: u64) -> Result<Value, E> {
        Ok(Value::wide_int(whole.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::text(text))
    }

    /// Only the digits of a number come as an owned string.
    fn visit_string<E: Error>(self, digits: String) -> Result<Value, E> {
        let number = number::parse_short(digits.as_bytes()).map_or_else(|| Value::decimal(&digits), Ok);
        number.map_err(|fault| E::custom(String::from_utf8_lossy(&fault.into_report().message)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let (inner, mut list) = (self.inner()?, Value::list([]));
        stack::with_room(|| {
            while let Some(item) = items.next_element_seed(inner)? {
                list.push(item);
            }
            Ok(list)
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let mut key = match entries.next_key_seed(KeyReader(self.document))? {
            Some(None) => return entries.next_value_seed(self),
            first => first.flatten(),
        };
        let size = self.document.sizes.get(self.depth);
        let mut table = Table::with_capacity(size.map_or(0, Cell::get).into());
        stack::with_room(|| {
            while let Some(name) = &key {
                table.insert(name, entries.next_value_seed(self.inner()?)?);
                key = entries.next_key_seed(KeyReader(self.document))?.flatten();
            }
            size.inspect(|size| size.set(table.len().min(MOST_RESERVED) as u8));
            Ok(Repr::Table(Rc::new(table)).into())
        })
    }
}

/// Gives a key of this text, or nothing for the parser's own [`NUMBER_KEY`].
struct KeyReader<'a>(&'a Document<'a>);

impl<'de> DeserializeSeed<'de> for KeyReader<'_> {
    type Value = Option<Text>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Option<Text>, D::Error> {
        parser.deserialize_str(self)
    }
}

impl<'de> Visitor<'de> for KeyReader<'_> {
    type Value = Option<Text>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a key")
    }

    fn visit_borrowed_str<E>(self, key: &'de str) -> Result<Option<Text>, E> {
        let is_own = key != NUMBER_KEY || self.0.text.as_bytes().as_ptr_range().contains(&key.as_ptr());
        Ok(is_own.then(|| self.0.key(key)))
    }

    fn visit_str<E>(self, key: &str) -> Result<Option<Text>, E> {
        Ok(Some(Text::new(key)))
    }
}
