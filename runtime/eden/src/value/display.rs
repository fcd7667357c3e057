//! Values as text: for output, for `str`, and for error messages.

use std::ffi::{CStr, c_char, c_int};

use enigma_core::digits::with_digits;

use enigma_core::stack;

use super::{Value, View};
use crate::model::Model;

/// How floats are shown.
#[derive(Clone, Copy)]
pub enum Floats {
    /// As `write` does.
    Shortest,
    /// As `str` does.
    SixDecimals,
}

#[allow(unsafe_code)]
#[cfg_attr(target_env = "msvc", link(name = "legacy_stdio_definitions"))]
unsafe extern "C" {
    /// The oldest C library of Windows has three digits in every exponent. MinGW brings one that follows the standard.
    #[cfg_attr(all(windows, target_env = "gnu"), link_name = "__mingw_snprintf")]
    pub fn snprintf(buffer: *mut c_char, size: usize, format: *const c_char, ...) -> c_int;
}

/// Appends what `print` writes, given a buffer and its size as `snprintf` is.
pub fn c_format(output: &mut Vec<u8>, print: impl Fn(*mut c_char, usize) -> c_int) {
    let (start, mut room) = (output.len(), 32);
    loop {
        output.resize(start + room, 0);
        let length = usize::try_from(print(output[start..].as_mut_ptr().cast(), room)).unwrap_or(0);
        if length < room {
            return output.truncate(start + length);
        }
        room = length + 1;
    }
}

impl Floats {
    #[allow(unsafe_code)]
    fn show(self, number: f64, output: &mut Vec<u8>) {
        let format: &CStr = match self {
            Self::Shortest => c"%.15g",
            Self::SixDecimals => c"%f",
        };
        // SAFETY: both formats take one double, and `c_format` gives a buffer of the size it says.
        c_format(output, |buffer, size| unsafe { snprintf(buffer, size, format.as_ptr(), number) });
    }
}

impl Value {
    /// Appends this value, with no quotes around a string or char.
    pub fn show(&self, floats: Floats, model: &Model, output: &mut Vec<u8>) {
        match self.view() {
            View::Char(byte) => output.push(byte),
            View::String(bytes) => output.extend_from_slice(bytes),
            _ => self.show_quoted(floats, model, output),
        }
    }

    /// This value as a query, the prompt and `debug` show it.
    pub fn quoted(&self, model: &Model) -> Vec<u8> {
        let mut text = Vec::new();
        self.show_quoted(Floats::Shortest, model, &mut text);
        text
    }

    /// Appends this value as it appears inside a list.
    pub fn show_quoted(&self, floats: Floats, model: &Model, output: &mut Vec<u8>) {
        match self.view() {
            View::Undefined => output.push(b'@'),
            View::Int(number) => with_digits(number.into(), |digits| output.extend_from_slice(digits)),
            View::Float(number) => floats.show(number, output),
            View::Char(byte) => output.extend([b'\'', byte, b'\'']),
            View::String(bytes) => output.extend([b"\"", bytes, b"\""].into_iter().flatten()),
            View::List(items) => stack::with_room(|| {
                output.push(b'[');
                for (index, item) in items.iter().enumerate() {
                    output.extend((index > 0).then_some(b','));
                    item.show_quoted(floats, model, output);
                }
                output.push(b']');
            }),
            View::Pointer(pointer) => output.extend([b"&", model.name_of(pointer)].concat()),
            View::Function(name) => {
                let kind = model.function_kind(name).description().as_bytes();
                output.extend([b"(", model.name(name), b" is ", kind, b")"].concat());
            }
        }
    }

    /// A few words on this value, for an error message.
    #[cold]
    pub fn description(&self) -> String {
        const SHOWN_BYTES: usize = 40;
        match self.view() {
            View::Undefined => "`@`".into(),
            View::Int(number) => format!("the int {number}"),
            View::Char(byte) => format!("the char '{}'", byte.escape_ascii()),
            View::Float(number) => {
                let mut digits = Vec::new();
                Floats::Shortest.show(number, &mut digits);
                format!("the float {}", digits.escape_ascii())
            }
            View::String(bytes) => {
                let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN_BYTES)]).replace('\n', "\\n");
                format!("the string \"{shown}{}\"", if bytes.len() > SHOWN_BYTES { "..." } else { "" })
            }
            View::List(items) => format!("a list of length {}", items.len()),
            View::Pointer(_) => "a pointer".into(),
            View::Function(_) => "a function".into(),
        }
    }

    /// What `type` gives.
    pub fn type_name(&self, model: &Model) -> &'static str {
        match self.view() {
            View::Undefined => "@",
            View::Int(_) => "int",
            View::Char(_) => "char",
            View::Float(_) => "float",
            View::String(_) => "string",
            View::List(_) => "list",
            View::Pointer(_) => "pointer",
            View::Function(name) => model.function_kind(name).name(),
        }
    }
}
