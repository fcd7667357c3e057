//! Reads a format. It is a list of units, so that a wide one is read in the same way.

use std::fmt;

use enigma_core::{Fault, Outcome};

use super::Family;
use crate::platform::{Platform, System};
use crate::types::Width;

pub enum Piece<'f> {
    Literal(&'f [u32]),
    Directive(Directive<'f>),
}

/// `%`, and all up to its letter.
pub struct Directive<'f> {
    whole: &'f [u32],
    /// The 2 of `%2$s`.
    pub number: Option<usize>,
    /// For `scanf`, the `*` that suppresses is among them.
    pub flags: &'f [u32],
    pub width: Option<Amount>,
    pub precision: Option<Amount>,
    /// The `m` of `%ms`.
    pub allocates: bool,
    /// `L` counts as `ll`.
    pub length: Option<Width>,
    pub letter: char,
    /// What follows the `[` of a set, with its `]`.
    pub set: &'f [u32],
}

#[derive(Clone, Copy)]
pub enum Amount {
    Written(usize),
    /// `*`, with the number of its argument if it has one.
    Sent(Option<usize>),
}

pub fn pieces(mut rest: &[u32], family: Family) -> Outcome<Vec<Piece<'_>>> {
    let mut pieces = Vec::new();
    while let Some(start) = rest.iter().position(|&unit| unit == '%'.into()) {
        let mut reader = Reader { units: &rest[start..], position: 1 };
        let directive = reader.directive(family);
        let (whole, after) = reader.units.split_at(reader.position);
        pieces.push(Piece::Literal(&rest[..start]));
        pieces.push(Piece::Directive(directive.ok_or_else(|| not_understood(whole))?));
        rest = after;
    }
    pieces.push(Piece::Literal(rest));
    Ok(pieces)
}

impl Directive<'_> {
    pub fn not_understood(&self) -> Fault {
        not_understood(self.whole)
    }

    pub fn is_suppressed(&self) -> bool {
        self.flags.contains(&'*'.into())
    }

    pub fn is_wide(&self) -> bool {
        self.length == Some(Width::Long) || matches!(self.letter, 'C' | 'S')
    }

    /// Its length, as every library spells it for an integer.
    pub fn modifier(&self) -> &'static str {
        match self.length.unwrap_or(Width::Int) {
            Width::Char => "hh",
            Width::Short => "h",
            Width::Int => "",
            Width::Long => "l",
            Width::LongLong => "ll",
            Width::Size => "z",
        }
    }

    /// Whether a library would know what its length does to its letter.
    pub fn has_known_length(&self) -> bool {
        match self.letter {
            'a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G' => {
                matches!(self.length, None | Some(Width::Long | Width::LongLong))
            }
            'c' | 's' | '[' | 'p' => matches!(self.length, None | Some(Width::Long | Width::Short)),
            'C' | 'S' => self.length.is_none(),
            _ => true,
        }
    }
}

impl fmt::Display for Directive<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&shown(self.whole))
    }
}

fn shown(units: &[u32]) -> String {
    let shown =
        |&unit: &u32| u8::try_from(unit).ok().filter(|byte| (b' '..=b'~').contains(byte)).map_or('?', char::from);
    units.iter().map(shown).collect()
}

fn not_understood(units: &[u32]) -> Fault {
    Fault::new(format!("`{}` in the format is not a known conversion; a percent sign is `%%`", shown(units)))
}

struct Reader<'f> {
    units: &'f [u32],
    position: usize,
}

impl<'f> Reader<'f> {
    fn directive(&mut self, family: Family) -> Option<Directive<'f>> {
        let number = self.argument_number();
        let flags = self.eat_while(|flag| match flag {
            'I' => Platform::HOST.system == System::Gnu,
            '\'' => true,
            '*' => family == Family::Scan,
            _ => family == Family::Print && matches!(flag, '-' | '+' | ' ' | '#' | '0'),
        });
        let (width, precision, allocates) = match family {
            Family::Print => (self.amount(), self.eat(".").then(|| self.amount().unwrap_or(Amount::Written(0))), false),
            Family::Scan => (self.number().filter(|&width| width > 0).map(Amount::Written), None, self.eat("m")),
        };
        let length = self.length();
        let letter = char::from_u32(*self.units.get(self.position)?)?;
        self.position += 1;
        let start = self.position;
        if letter == '[' && family == Family::Scan {
            self.eat("^");
            self.eat("]");
            self.eat_while(|member| member != ']');
            self.eat("]").then_some(())?;
        }
        let (whole, set) = (&self.units[..self.position], &self.units[start..self.position]);
        (number != Some(0)).then_some(Directive {
            whole,
            number,
            flags,
            width,
            precision,
            allocates,
            length,
            letter,
            set,
        })
    }

    fn length(&mut self) -> Option<Width> {
        const LENGTHS: [(&str, Width); 13] = [
            ("hh", Width::Char),
            ("h", Width::Short),
            ("ll", Width::LongLong),
            ("l", Width::Long),
            ("L", Width::LongLong),
            ("q", Width::LongLong),
            ("j", Width::LongLong),
            ("z", Width::Size),
            ("Z", Width::Size),
            ("t", Width::Size),
            ("I64", Width::LongLong),
            ("I32", Width::Int),
            ("I", Width::Size),
        ];
        LENGTHS.into_iter().find(|(modifier, _)| self.eat(modifier)).map(|(_, width)| width)
    }

    fn amount(&mut self) -> Option<Amount> {
        match self.eat("*") {
            true => Some(Amount::Sent(self.argument_number().filter(|&number| number > 0))),
            false => self.number().map(Amount::Written),
        }
    }

    fn argument_number(&mut self) -> Option<usize> {
        let start = self.position;
        let number = self.number().filter(|_| self.eat("$"));
        self.position = if number.is_some() { self.position } else { start };
        number
    }

    fn number(&mut self) -> Option<usize> {
        let digits =
            self.eat_while(|digit| digit.is_ascii_digit()).iter().map(|digit| (digit - u32::from('0')) as usize);
        digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.units[self.position..].iter().copied().take(text.len()).eq(text.bytes().map(u32::from));
        self.position += if is_next { text.len() } else { 0 };
        is_next
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'f [u32] {
        let rest = &self.units[self.position..];
        let length = rest.iter().take_while(|&&unit| wanted(char::from_u32(unit).unwrap_or_default())).count();
        self.position += length;
        &rest[..length]
    }
}
