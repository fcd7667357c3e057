//! Shortens a line that is too long, at the place that reads best.

use super::pieces::{Gap, Piece, Role, Start, break_before, skip, spread};
use super::{INDENT, WIDTH};

/// How many objects past the overflow are looked at, which is enough to see the next case of a `cond`.
const LOOKAHEAD: usize = 2;

/// Adds breaks until the line that starts at `start` fits, or no break would help.
pub fn fit(pieces: &mut [Piece], start: usize, margin: usize) {
    while let Some(overflow) = overflow(pieces, start, margin)
        && !pieces[start].is_pinned
        && shorten(pieces, start, overflow, margin)
    {}
}

/// The first piece that reaches past the width, if the line started at `start`. A comment may.
fn overflow(pieces: &[Piece], start: usize, margin: usize) -> Option<usize> {
    let mut column = margin;
    for (index, piece) in pieces.iter().enumerate().skip(start) {
        if piece.role == Role::Comment || index > start && piece.gap.breaks() {
            break;
        }
        let mut widths = piece.text.split('\n').map(|line| line.chars().count());
        column += if index > start { piece.gap.on_one_line().len() } else { 0 } + widths.next().unwrap_or(0);
        if column > WIDTH {
            return Some(index);
        }
        column = widths.next_back().unwrap_or(column);
    }
    None
}

/// Says whether it found a break to add.
fn shorten(pieces: &mut [Piece], start: usize, overflow: usize, margin: usize) -> bool {
    let seen = outside_blocks(pieces, start).take_while(|&index| index <= overflow).count();
    let near: Vec<usize> = outside_blocks(pieces, start).take(seen + LOOKAHEAD).collect();
    let starting = |kinds: &'static [Start]| {
        near[1..seen].iter().rev().copied().filter(|&index| kinds.contains(&pieces[index].start)).collect::<Vec<_>>()
    };
    let opens_in_time = |&index: &usize| first_statement(pieces, index).is_some_and(|first| first <= overflow);
    let blocks: Vec<usize> = near.iter().copied().filter(opens_in_time).collect();
    // A lone block in the last command takes the excess better than a break of the pipeline.
    let pipe = starting(&[Start::Piped]).first().copied().filter(|pipe| !matches!(&*blocks, [only] if only >= pipe));
    let helps = |&index: &usize| self::overflow(pieces, index, margin + INDENT).is_none_or(|next| next > overflow);
    let word = starting(&[Start::Object, Start::LaterCall]).into_iter().take(1).find(helps);
    let word = word.or_else(|| starting(&[Start::Value, Start::FirstCall]).into_iter().take(1).find(helps));

    if let Some(pipe) = pipe {
        pieces[pipe].gap = Gap::Line;
    } else if near[1..].iter().any(|&index| pieces[index].start == Start::Case) {
        let end = outside_blocks(pieces, start).last().unwrap_or(start) + 1;
        let first = near[1..].iter().copied().find(|&index| pieces[index].start == Start::Case).unwrap_or(end);
        break_before(pieces, first..end, Start::Case);
    } else if let Some(&last) = blocks.last() {
        let is_sibling = |&index: &usize| pieces[index].is_branch && pieces[last].is_branch;
        let siblings =
            near.iter().copied().filter(is_sibling).filter(|&index| first_statement(pieces, index).is_some());
        for block in siblings.chain([last]).collect::<Vec<_>>() {
            spread(pieces, block);
        }
    } else if let Some(word) = word {
        pieces[word].gap = Gap::Line;
    } else {
        return false;
    }
    true
}

/// The pieces of the line, without the insides of the blocks that lie within it.
fn outside_blocks<'p>(pieces: &'p [Piece], start: usize) -> impl Iterator<Item = usize> + 'p {
    std::iter::successors(Some(start), |&index| {
        let next = if is_on_one_line(pieces, index) { skip(pieces, index) } else { index + 1 };
        pieces.get(next).is_some_and(|piece| !piece.gap.breaks()).then_some(next)
    })
}

fn is_on_one_line(pieces: &[Piece], opening: usize) -> bool {
    matches!(pieces[opening].role, Role::Open { close } if !pieces[close].gap.breaks() && !pieces[close].is_pinned)
}

/// Where the first statement is, if a block that could be spread opens at `opening`.
fn first_statement(pieces: &[Piece], opening: usize) -> Option<usize> {
    let end = is_on_one_line(pieces, opening).then(|| skip(pieces, opening))?;
    (opening + 1..end).find(|&index| pieces[index].start == Start::Statement)
}
