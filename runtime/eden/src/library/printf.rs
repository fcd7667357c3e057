//! C's formatted output. The format is checked against the arguments here, and the C library sees only single
//! conversions of numbers that were put together here.

use std::ffi::{CString, c_int};
use std::io;

use enigma_core::process::describe;
use enigma_core::{Outcome, fail};

use super::Arguments;
use crate::model::Model;
use crate::value::{Value, View, c_format, snprintf};

/// The largest width or precision.
const WIDEST: usize = 1 << 24;

/// One `%...` of a format.
#[derive(Default)]
struct Conversion {
    /// The argument that `%2$` names, counted from 0.
    position: Option<usize>,
    flags: String,
    width: usize,
    precision: Option<usize>,
    /// How many `h` it has.
    halvings: usize,
    letter: u8,
}

struct Formatter<'a> {
    format: &'a [u8],
    arguments: Arguments<'a>,
    /// The index of the next argument.
    next: usize,
    /// The argument that each `%n` points through, with its count.
    counts: Vec<(usize, usize)>,
    /// What `%m` describes.
    error_number: i32,
}

/// The index of the first argument after the format.
const FIRST: usize = 2;

/// Takes `2$` or its like, and gives the position from 0.
pub fn take_position(format: &mut &[u8]) -> Option<usize> {
    let (digits, rest) = format.split_at(format.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let rest = rest.strip_prefix(b"$")?;
    let position = str::from_utf8(digits).ok()?.parse::<u32>().ok()?.checked_sub(1)?;
    *format = rest;
    Some(position as usize)
}

impl Formatter<'_> {
    fn take_while(&mut self, bytes: &[u8]) -> String {
        let (taken, rest) = self.format.split_at(self.format.iter().take_while(|byte| bytes.contains(byte)).count());
        self.format = rest;
        String::from_utf8_lossy(taken).into()
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.format.strip_prefix(&[byte]).map(|rest| self.format = rest).is_some()
    }

    /// The index of the argument at `position`, or else of the next.
    fn argument(&mut self, position: Option<usize>) -> Outcome<usize> {
        let index = position.map_or(self.next, |position| position.saturating_add(FIRST));
        if index >= self.arguments.len() {
            fail!("the format has more conversions than there are arguments");
        }
        self.next += usize::from(position.is_none());
        Ok(index)
    }

    /// A width or a precision. Only one that `*` takes from the arguments can be negative.
    fn size(&mut self) -> Outcome<isize> {
        let size = match self.eat(b'*') {
            true => {
                let position = take_position(&mut self.format);
                self.arguments.int(self.argument(position)?)? as isize
            }
            false => format!("0{}", self.take_while(b"0123456789")).parse().unwrap_or(isize::MAX),
        };
        if size.unsigned_abs() > WIDEST {
            fail!("a width or precision can be at most {WIDEST}");
        }
        Ok(size)
    }

    fn conversion(&mut self) -> Outcome<Conversion> {
        let position = take_position(&mut self.format);
        // Programs run in the C locale, which has no groups of digits and no digits of its own.
        let flags = self.take_while(b"-+ #0'I").replace(['\'', 'I'], "");
        let mut conversion = Conversion { position, flags, ..Conversion::default() };
        let width = self.size()?;
        conversion.flags.extend((width < 0).then_some('-'));
        conversion.width = width.unsigned_abs();
        if self.eat(b'.') {
            conversion.precision = self.size()?.try_into().ok();
        }
        conversion.halvings = self.take_while(b"hlLqjzt").matches('h').count();
        let Some(&letter) = self.format.split_off_first() else { fail!("the format ends inside a conversion") };
        Ok(Conversion { letter, ..conversion })
    }

    #[allow(unsafe_code)]
    fn convert(&mut self, conversion: &Conversion, output: &mut Vec<u8>) -> Outcome {
        let letter = conversion.letter;
        if letter == b'%' {
            output.push(letter);
            return Ok(());
        } else if letter == b'm' {
            conversion.write_text(describe(&io::Error::from_raw_os_error(self.error_number)).as_bytes(), output);
            return Ok(());
        } else if !b"diouxXeEfFgGaAcsn".contains(&letter) {
            fail!("`%{}` is not a conversion", letter.escape_ascii());
        }
        let index = self.argument(conversion.position)?;
        let mismatch = |wanted: &str| self.arguments.wrong(index, &format!("{wanted} for `%{}`", char::from(letter)));
        let value = &self.arguments[index];
        match letter {
            b'n' => self.counts.push((self.arguments.pointer(index).map(|_| index)?, output.len())),
            b's' => conversion.write_text(value.as_string().ok_or_else(|| mismatch("a string"))?, output),
            b'c' => conversion.pad(&[value.as_code().ok_or_else(|| mismatch("a char"))? as u8], output),
            b'd' | b'i' | b'o' | b'u' | b'x' | b'X' => {
                let number: c_int = value.as_code().ok_or_else(|| mismatch("an int"))?;
                let format = conversion.in_c(&"hh"[..conversion.halvings.min(2)]);
                // SAFETY: the format takes one int, and `c_format` gives a buffer of the size it says.
                c_format(output, |buffer, size| unsafe { snprintf(buffer, size, format.as_ptr(), number) });
            }
            _ => {
                let (number, format) = (value.as_float().ok_or_else(|| mismatch("a float"))?, conversion.in_c(""));
                // SAFETY: the format takes one double, and `c_format` gives a buffer of the size it says.
                c_format(output, |buffer, size| unsafe { snprintf(buffer, size, format.as_ptr(), number) });
            }
        }
        Ok(())
    }
}

impl Conversion {
    fn in_c(&self, length: &str) -> CString {
        let width = if self.width > 0 { self.width.to_string() } else { String::new() };
        let precision = self.precision.map_or(String::new(), |digits| format!(".{digits}"));
        CString::new(format!("%{}{width}{precision}{length}{}", self.flags, char::from(self.letter)))
            .unwrap_or_default()
    }

    fn write_text(&self, text: &[u8], output: &mut Vec<u8>) {
        self.pad(&text[..self.precision.map_or(text.len(), |most| most.min(text.len()))], output);
    }

    fn pad(&self, text: &[u8], output: &mut Vec<u8>) {
        let spaces = vec![b' '; self.width.saturating_sub(text.len())];
        output.extend(if self.flags.contains('-') { [text, &spaces] } else { [&spaces, text] }.concat());
    }
}

/// The second argument as a format for those after it.
fn formatted(arguments: Arguments, model: &mut Model) -> Outcome<Vec<u8>> {
    let is_unfit = |index: &usize| matches!(arguments[*index].view(), View::Undefined | View::List(_));
    if let Some(index) = (FIRST..arguments.len()).find(is_unfit) {
        return Err(arguments.wrong(index, "a number, a char or a string"));
    }
    let (format, error_number, mut output) = (arguments.string(1)?, model.library.system.error_number, Vec::new());
    let mut formatter = Formatter { format, arguments, next: FIRST, counts: Vec::new(), error_number };
    while let Some(&byte) = formatter.format.split_off_first() {
        if byte != b'%' {
            output.push(byte);
        } else {
            let conversion = formatter.conversion()?;
            formatter.convert(&conversion, &mut output)?;
        }
    }
    for (pointer, count) in formatter.counts {
        model.store(&arguments[pointer], Value::int(count as i32))?;
    }
    Ok(output)
}

pub fn fprintf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let text = formatted(arguments, model)?;
    let has_succeeded = model.library.system.with_file(arguments.int(0)?, |file| file.write(&text))?;
    Ok(super::files::result(has_succeeded, text.len() as i32))
}

pub fn sprintf(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let text = formatted(arguments, model)?;
    // A string that is no variable's is written to and thrown away, as in C.
    if arguments[0].as_string().is_none() {
        arguments.pointer(0)?;
        model.store(&arguments[0], Value::string(&text))?;
    }
    Ok(Value::int(text.len() as i32))
}
