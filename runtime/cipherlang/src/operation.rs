//! `$cat`, `$eq` and `$repeat`.

use enigma_core::{Fault, Outcome, excerpt, fail, memory};

use crate::Text;

/// A text of up to this many bytes is made without asking how much memory there is.
const SMALL_TEXT: u64 = 1 << 20;

pub fn cat(left: &[u8], right: &[u8]) -> Text {
    [left, right].concat()
}

pub fn eq(left: &[u8], right: &[u8]) -> Text {
    if left == right { Text::new() } else { b"false".into() }
}

/// A result that would take more than half of the memory is refused before any of it is made.
pub fn repeat(text: &[u8], count: &[u8]) -> Outcome<Text> {
    let count: u64 = str::from_utf8(count).ok().and_then(|count| count.parse().ok()).ok_or_else(|| bad_count(count))?;
    match count.checked_mul(text.len() as u64) {
        Some(0) => Ok(Text::new()),
        Some(length) if length <= SMALL_TEXT || length <= memory::most_bytes() / 2 => Ok(text.repeat(count as usize)),
        _ => fail!("$repeat: {count} copies of a text of length {} are too large to hold", text.len()),
    }
}

#[cold]
fn bad_count(count: &[u8]) -> Fault {
    let count = excerpt::quoted(&String::from_utf8_lossy(count));
    Fault::new(format!("$repeat: the count must be a whole number from 0 to 2^64 - 1, but is {count}"))
}

#[cfg(test)]
mod tests {
    use super::repeat;

    #[test]
    fn a_count_is_digits_with_an_optional_plus() {
        assert_eq!(repeat(b"ab", b"+002").unwrap(), b"abab");
        assert_eq!(repeat(b"", b"18446744073709551615").unwrap(), b"");
        for count in ["", "+", "-0", "-1", " 1", "1\r", "1.0", "٣", "18446744073709551616"] {
            assert!(repeat(b"", count.as_bytes()).is_err(), "{count:?}");
        }
    }

    #[test]
    fn an_absurd_result_is_refused() {
        for count in ["18446744073709551615", "9223372036854775808", "1000000000000000"] {
            let report = repeat(b"ab", count.as_bytes()).unwrap_err().into_report();
            assert!(report.message.ends_with(b"too large to hold"));
        }
    }
}
