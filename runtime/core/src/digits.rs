//! The decimal text of a whole number, without the cost of `std::fmt`.

/// Lends `take` the digits of `whole`, after a `-` if it is negative.
#[inline]
pub fn with_digits<T>(whole: i64, take: impl FnOnce(&[u8]) -> T) -> T {
    let mut digits = [b'-'; 20];
    let (mut start, mut rest) = (digits.len(), whole.unsigned_abs());
    loop {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            return take(&digits[start - usize::from(whole < 0)..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::with_digits;

    #[test]
    fn agrees_with_the_library() {
        for whole in [0, 7, -1, 10, -909, i64::MAX, i64::MIN] {
            assert_eq!(with_digits(whole, <[u8]>::to_vec), whole.to_string().as_bytes());
        }
    }
}
