//! Reads a line of any length straight into a value.

use std::io::{self, BufRead, Read};

use crate::Text;

/// A line that is longer than this is likely to be much longer.
const LONG_BYTES: usize = 1 << 20;

/// The next line, with its line feed if it has one.
pub fn read(input: &mut impl BufRead) -> io::Result<Text> {
    let mut line = Text::new();
    let mut room = LONG_BYTES;
    while input.by_ref().take(room as u64).read_until(b'\n', &mut line)? == room && line.last() != Some(&b'\n') {
        line.reserve(room);
        prefer_large_pages(&line);
        room = line.capacity() - line.len();
    }
    Ok(line)
}

/// Bringing in a long line's memory page by page would take longer than any transform of it.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn prefer_large_pages(line: &Text) {
    // SAFETY: `sysconf` has no preconditions, and this advice changes the contents of no memory. It may be refused.
    unsafe {
        let start = line.as_ptr().cast_mut();
        let lead = start.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(start.wrapping_sub(lead).cast(), lead + line.capacity(), libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_large_pages(_: &Text) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_end_where_they_do_whatever_their_length() {
        let lines = [0, LONG_BYTES - 1, LONG_BYTES, 2 * LONG_BYTES - 1, 3 * LONG_BYTES].map(|n| "x".repeat(n) + "\n");
        let whole = lines.concat() + "last";
        let mut input = whole.as_bytes();
        for line in lines.iter().map(String::as_str).chain(["last", ""]) {
            assert!(read(&mut input).unwrap() == line.as_bytes(), "a line of {}", line.len());
        }
    }
}
