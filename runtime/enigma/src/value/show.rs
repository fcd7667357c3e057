//! Values as text: what `str` and `repr` give, and how error messages quote a value.

use std::io::Write;

use enigma_core::{stack, utf8};

use super::{Chars, Repr, Value};

/// How many bytes of a value an error message shows.
const EXCERPT_BYTES: usize = 200;

impl Value {
    /// Appends what `str` gives.
    pub fn write_text(&self, output: &mut Vec<u8>) {
        if let Some(text) = self.as_text() {
            return text.write_to(output);
        }
        if let Some(number) = self.number() {
            return number.write(output);
        }
        match self.finished().repr() {
            Repr::Bool(truth) => output.extend_from_slice(if *truth != 0 { b"true" } else { b"false" }),
            Repr::Builtin(builtin) => output.extend_from_slice(builtin.name.as_bytes()),
            Repr::Code(code) => output.extend_from_slice(code.text()),
            Repr::Pointer(address) => drop(write!(output, "<pointer {address:#x}>")),
            Repr::Table(table) => {
                let flat = table.iter().flat_map(|(key, value)| [key.clone(), value.clone()]);
                write_spaced(flat, output, usize::MAX, Self::write_text);
            }
            _ => match (self.as_list(), self.stream()) {
                (Some(list), _) => write_spaced(list.iter(), output, usize::MAX, Self::write_text),
                (_, Some(stream)) => output.extend_from_slice(stream.name()),
                _ => output.extend_from_slice(b"none"),
            },
        }
    }

    /// What `str` gives, as bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(32);
        self.write_text(&mut bytes);
        bytes
    }

    /// What `repr` gives, as bytes.
    pub fn to_repr(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write_repr(&mut bytes, usize::MAX);
        bytes
    }

    /// Appends what `repr` gives, but may stop once `output` is longer than `enough`.
    fn write_repr(&self, output: &mut Vec<u8>, enough: usize) {
        let write_item = |item: &Self, output: &mut Vec<u8>| item.write_repr(output, enough);
        if let Some(chars) = self.chars() {
            return write_quoted(chars.part(0..chars.len().min(enough)), output);
        }
        let (opening, closing) = match self.finished().repr() {
            Repr::Code(_) if self.is_written_code() => ("{", "}"),
            Repr::Code(_) | Repr::Builtin(_) => ("<built-in ", ">"),
            Repr::Standard(_) | Repr::File(_) => ("<file ", ">"),
            Repr::Table(table) => (if table.is_empty() { "<table" } else { "<table " }, ">"),
            _ if self.as_list().is_some() => ("(", ")"),
            _ => ("", ""),
        };
        output.extend_from_slice(opening.as_bytes());
        match (self.as_table(), self.as_list()) {
            (Some(table), _) => {
                let pairs = table.iter().map(|(key, value)| Self::list([key.clone(), value.clone()]));
                write_spaced(pairs, output, enough, write_item);
            }
            (_, Some(list)) => write_spaced(list.iter(), output, enough, write_item),
            _ => self.write_text(output),
        }
        output.extend_from_slice(closing.as_bytes());
    }

    /// The start of what `repr` gives, short enough for an error message, and with nothing in it invisible.
    pub fn excerpt(&self) -> String {
        if self.number().is_some_and(|number| number.bits() > 16 * EXCERPT_BYTES as u64) {
            return "with hundreds of digits".into();
        }
        let mut bytes = Vec::new();
        self.copy().write_repr(&mut bytes, EXCERPT_BYTES);
        if bytes.len() > EXCERPT_BYTES {
            bytes.truncate((0..=EXCERPT_BYTES).rfind(|&end| bytes[end] & 0xC0 != 0x80).unwrap_or(0));
            bytes.extend_from_slice(b"...");
        }
        with_invisibles_escaped(&bytes)
    }

    /// The type and the excerpt: `the string "5"`.
    pub fn described(&self) -> String {
        match self.type_name() {
            "none" | "table" | "file" | "pointer" => self.excerpt(),
            name => format!("the {name} {}", self.excerpt()),
        }
    }
}

fn with_invisibles_escaped(bytes: &[u8]) -> String {
    // After a letter, Rust escapes what does not print, and spares the marks that combine with it.
    let prints =
        |it: char| String::from_iter(['a', it]).escape_debug().count() == 2 && !matches!(it, '\u{fe00}'..='\u{fe0f}');
    let shown = |code: u32| match char::from_u32(code) {
        Some(it) if it.is_ascii_graphic() || it == '\n' || prints(it) => it.to_string(),
        Some(_) => format!("\\u{{{code:x}}}"),
        None => format!("\\x{:02x}", code as u8),
    };
    utf8::decode(bytes).map(shown).collect()
}

fn write_spaced(
    items: impl Iterator<Item = Value>,
    output: &mut Vec<u8>,
    enough: usize,
    write: impl Fn(&Value, &mut Vec<u8>),
) {
    stack::with_room(|| {
        for (index, item) in items.enumerate() {
            if output.len() > enough {
                break;
            }
            output.extend((index > 0).then_some(b' '));
            write(&item, output);
        }
    });
}

fn write_quoted(chars: Chars, output: &mut Vec<u8>) {
    output.push(b'"');
    for code in chars.iter() {
        match char::from_u32(code) {
            Some('"') => output.extend_from_slice(b"\\\""),
            Some('\\') => output.extend_from_slice(b"\\\\"),
            Some('\n') => output.extend_from_slice(b"\\n"),
            Some('\t') => output.extend_from_slice(b"\\t"),
            Some('\r') => output.extend_from_slice(b"\\r"),
            _ => utf8::encode(code, output),
        }
    }
    output.push(b'"');
}
