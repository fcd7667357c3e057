//! Reads numbers from text as the C library does, a byte at a time and with no way back.

use std::ffi::{CString, c_char};

use enigma_core::Outcome;

/// Bytes that can be looked at before they are taken.
pub trait Source {
    fn peek(&mut self) -> Outcome<Option<u8>>;

    /// Takes the byte that [`Self::peek`] just gave.
    fn skip(&mut self);
}

impl Source for &[u8] {
    fn peek(&mut self) -> Outcome<Option<u8>> {
        Ok(self.first().copied())
    }

    fn skip(&mut self) {
        self.split_off_first();
    }
}

/// A source that ends after `room` more bytes.
pub struct Field<'a> {
    pub source: &'a mut dyn Source,
    pub room: usize,
}

impl Source for Field<'_> {
    fn peek(&mut self) -> Outcome<Option<u8>> {
        if self.room == 0 { Ok(None) } else { self.source.peek() }
    }

    fn skip(&mut self) {
        self.room -= 1;
        self.source.skip();
    }
}

pub fn take_if(source: &mut dyn Source, test: impl Fn(u8) -> bool) -> Outcome<Option<u8>> {
    Ok(source.peek()?.filter(|byte| test(*byte)).inspect(|_| source.skip()))
}

pub fn take_one_of(source: &mut dyn Source, bytes: &[u8]) -> Outcome<Option<u8>> {
    take_if(source, |byte| bytes.contains(&byte))
}

pub fn take_while(source: &mut dyn Source, test: impl Fn(u8) -> bool) -> Outcome<Vec<u8>> {
    std::iter::from_fn(|| take_if(source, &test).transpose()).collect()
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub fn skip_spaces(source: &mut dyn Source) -> Outcome {
    take_while(source, is_space).map(drop)
}

/// Reads a whole number, of which only the low 64 bits are kept, and says whether there were more. With no `base`, a prefix picks one.
pub fn read_whole(source: &mut dyn Source, base: Option<u32>) -> Outcome<Option<Whole>> {
    let is_negative = take_one_of(source, b"+-")? == Some(b'-');
    let has_zero = take_one_of(source, b"0")?.is_some();
    let is_hexadecimal = has_zero && matches!(base, None | Some(16)) && take_one_of(source, b"xX")?.is_some();
    let base = if is_hexadecimal { 16 } else { base.unwrap_or(if has_zero { 8 } else { 10 }) };
    let digits = take_while(source, |byte| char::from(byte).is_digit(base))?;
    let mut whole = Whole { is_negative, magnitude: 0, has_overflowed: false };
    for digit in digits.iter().filter_map(|&byte| char::from(byte).to_digit(base)) {
        let next = u128::from(whole.magnitude) * u128::from(base) + u128::from(digit);
        (whole.magnitude, whole.has_overflowed) = (next as u64, whole.has_overflowed || next >> 64 != 0);
    }
    Ok((has_zero || !digits.is_empty()).then_some(whole))
}

#[derive(Clone, Copy)]
pub struct Whole {
    is_negative: bool,
    magnitude: u64,
    has_overflowed: bool,
}

impl Whole {
    pub fn wrapped(self) -> i32 {
        (if self.is_negative { self.magnitude.wrapping_neg() } else { self.magnitude }) as i32
    }

    /// The low bits of what `strtol` or `strtoul` gives, which stop at the ends of a `long`.
    pub fn saturated(self, is_signed: bool) -> i32 {
        match self.has_overflowed || (is_signed && self.magnitude > i64::MAX as u64) {
            true if is_signed && self.is_negative => 0,
            true => -1,
            false => self.wrapped(),
        }
    }
}

/// Takes as much of `word` as is there, in either case, and says whether that is all.
fn take_word(source: &mut dyn Source, word: &[u8]) -> Outcome<bool> {
    for letter in word {
        if take_if(source, |byte| byte.eq_ignore_ascii_case(letter))?.is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Reads a float. Only `scanf` takes one that is hexadecimal.
pub fn read_float(source: &mut dyn Source, may_be_hexadecimal: bool) -> Outcome<Option<f64>> {
    let sign = if take_one_of(source, b"+-")? == Some(b'-') { -1.0 } else { 1.0 };
    let magnitude = match source.peek()?.map(|byte| byte.to_ascii_lowercase()) {
        Some(b'n') => take_word(source, b"nan")?.then_some(f64::NAN),
        Some(b'i') => {
            let is_whole = take_word(source, b"inf")? && (!take_word(source, b"i")? || take_word(source, b"nity")?);
            is_whole.then_some(f64::INFINITY)
        }
        _ => read_digits(source, may_be_hexadecimal)?,
    };
    Ok(magnitude.map(|magnitude| magnitude.copysign(sign)))
}

#[allow(unsafe_code)]
fn read_digits(source: &mut dyn Source, may_be_hexadecimal: bool) -> Outcome<Option<f64>> {
    unsafe extern "C" {
        /// The oldest C library of Windows reads no hexadecimal.
        #[cfg_attr(all(windows, target_env = "gnu"), link_name = "__mingw_strtod")]
        fn strtod(text: *const c_char, end: *mut *mut c_char) -> f64;
    }
    let mut digits = Vec::from_iter(take_one_of(source, b"0")?);
    let is_hexadecimal = may_be_hexadecimal && !digits.is_empty() && take_one_of(source, b"xX")?.is_some();
    let (prefix, base, exponent): (&[u8], _, &[u8]) =
        if is_hexadecimal { (b"0x", 16, b"pP") } else { (b"", 10, b"eE") };
    digits.retain(|_| !is_hexadecimal);
    digits.extend(take_while(source, |byte| char::from(byte).is_digit(base))?);
    digits.extend(take_one_of(source, b".")?);
    digits.extend(take_while(source, |byte| char::from(byte).is_digit(base))?);
    if matches!(digits[..], [] | [b'.']) {
        return Ok(None);
    }
    if let Some(letter) = take_one_of(source, exponent)? {
        digits.push(letter);
        digits.extend(take_one_of(source, b"+-")?);
        digits.extend(take_while(source, |byte| byte.is_ascii_digit())?);
    }
    // SAFETY: the text ends in a zero, and the end is not asked for.
    Ok(CString::new([prefix, &digits].concat()).ok().map(|text| unsafe { strtod(text.as_ptr(), std::ptr::null_mut()) }))
}
