//! Makes a failing program smaller by leaving out lines, and whole blocks of lines.

use std::cmp::Reverse;
use std::ops::Range;

/// Tries the largest pieces first, and at most `attempts` of them.
pub fn shrink(source: &str, attempts: u64, mut still_fails: impl FnMut(&str) -> bool) -> String {
    let mut lines: Vec<&str> = source.split_inclusive('\n').collect();
    let mut pieces: Vec<Range<usize>> = (0..lines.len()).filter_map(|start| piece_at(&lines, start)).collect();
    pieces.sort_by_key(|piece| (Reverse(piece.len()), Reverse(piece.start)));
    let mut attempts = 0..attempts;
    for piece in pieces {
        let mut candidate = lines.clone();
        candidate[piece].fill("");
        if candidate != lines && attempts.next().is_some() && still_fails(&candidate.concat()) {
            lines = candidate;
        }
    }
    lines.concat()
}

/// The line, with the block that it opens. A line that closes a block holds what ends the loop, so it never goes alone.
fn piece_at(lines: &[&str], start: usize) -> Option<Range<usize>> {
    let mut depth = 0usize;
    for (end, line) in lines.iter().enumerate().skip(start) {
        for character in line.chars() {
            match character {
                '{' => depth += 1,
                '}' => depth = depth.checked_sub(1)?,
                _ => {}
            }
        }
        if depth == 0 {
            return Some(start..end + 1);
        }
    }
    None
}

#[test]
fn keeps_only_what_the_failure_needs() {
    let source = "a;\n{\nb;\nc;\nd;} ! loop;\n{\ne;\n} = f;\n";
    assert_eq!(shrink(source, 20, |candidate| candidate.contains('c')), "{\nc;\nd;} ! loop;\n");
}
