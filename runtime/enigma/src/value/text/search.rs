//! Finds one string in another, in linear time.

use super::chars::{Chars, Width};

/// A haystack shorter than this is searched without any preparation.
const SHORT_HAYSTACK: usize = 32;
/// So is wide text for a needle shorter than this, which bounds the work at each character.
const SHORT_NEEDLE: usize = 12;

impl Chars<'_> {
    /// The first index at which `needle` starts.
    #[inline]
    pub fn find(self, needle: Self) -> Option<usize> {
        match (self, needle) {
            (Self::Ascii(haystack), Self::Ascii(&[byte])) => find_byte(haystack, byte),
            _ => self.find_any(needle),
        }
    }

    fn find_any(self, needle: Self) -> Option<usize> {
        match (self, needle) {
            _ if needle.is_empty() => Some(0),
            _ if needle.len() > self.len() => None,
            (Self::Ascii(haystack), _) if haystack.len() < SHORT_HAYSTACK => try_each_start(haystack, needle),
            (Self::Ascii(haystack), Self::Ascii(needle)) => memchr::memmem::find(haystack, needle),
            (Self::Ascii(_), _) if needle.least_width() != Width::Ascii => None,
            (Self::Ascii(haystack), _) => memchr::memmem::find(haystack, &needle.bytes()),
            (Self::Narrow(haystack), _) => find_wide(haystack, needle),
            (Self::Wide(haystack), _) => find_wide(haystack, needle),
        }
    }
}

/// The start is looked at directly, since a separator is mostly near.
#[inline]
fn find_byte(haystack: &[u8], byte: u8) -> Option<usize> {
    let (near, far) = haystack.split_at(haystack.len().min(16));
    match near.iter().position(|&other| other == byte) {
        None if !far.is_empty() => Some(near.len() + memchr::memchr(byte, far)?),
        found => found,
    }
}

fn find_wide<T: Copy + Into<u32>>(haystack: &[T], needle: Chars) -> Option<usize> {
    match needle.len() < SHORT_NEEDLE || haystack.len() < SHORT_HAYSTACK {
        true => try_each_start(haystack, needle),
        false => knuth_morris_pratt(haystack, &needle.iter().collect::<Vec<_>>()),
    }
}

fn try_each_start<T: Copy + Into<u32>>(haystack: &[T], needle: Chars) -> Option<usize> {
    let first = needle.at(0);
    let is_needle = |part: &[T]| part[0].into() == first && part.iter().map(|&code| code.into()).eq(needle.iter());
    haystack.windows(needle.len()).position(is_needle)
}

fn knuth_morris_pratt<T: Copy + Into<u32>>(haystack: &[T], needle: &[u32]) -> Option<usize> {
    let advance = |borders: &[usize], mut matched: usize, code: u32| {
        while matched > 0 && needle[matched] != code {
            matched = borders[matched - 1];
        }
        matched + usize::from(needle[matched] == code)
    };
    // For each start of the needle, the length of the longest shorter start that it ends with.
    let mut borders = vec![0; needle.len()];
    for end in 1..needle.len() {
        borders[end] = advance(&borders, borders[end - 1], needle[end]);
    }
    let mut matched = 0;
    let last = haystack.iter().position(|&code| {
        matched = advance(&borders, matched, code.into());
        matched == needle.len()
    })?;
    Some(last + 1 - needle.len())
}
