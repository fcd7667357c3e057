//! The zigzag rail fence, as a permutation. It needs no memory for the rails, however many there are.

#[derive(Clone, Copy)]
pub enum Direction {
    Encode,
    Decode,
}

pub fn rearrange<T: Copy>(items: &mut Vec<T>, rails: usize, direction: Direction) {
    if rails < 2 || rails >= items.len() {
        return;
    }
    let mut moved = items.clone();
    match direction {
        Direction::Encode => each_position(items.len(), rails, |plain, fenced| moved[fenced] = items[plain]),
        Direction::Decode => each_position(items.len(), rails, |plain, fenced| moved[plain] = items[fenced]),
    }
    *items = moved;
}

/// Gives `visit` each position in the plain text with its position in the fenced one.
///
/// A period is one trip down the rails and up again. A few periods are done for all rails before the next few, so that
/// both texts are walked in runs that stay in the cache, whatever their length.
fn each_position(length: usize, rails: usize, mut visit: impl FnMut(usize, usize)) {
    let period = 2 * (rails - 1);
    let (whole_periods, remainder) = (length / period, length % period);
    let periods_at_once = ((16 << 10) / period).max(32);
    for first in (0..=whole_periods).step_by(periods_at_once) {
        let end = length.min((first + periods_at_once).saturating_mul(period));
        let mut rail_start = 0;
        for rail in 0..rails {
            let offsets: &[usize] = if rail == 0 || rail == rails - 1 { &[rail] } else { &[rail, period - rail] };
            for (turn, offset) in offsets.iter().enumerate() {
                let (mut plain, mut fenced) = (first * period + offset, rail_start + first * offsets.len() + turn);
                while plain < end {
                    visit(plain, fenced);
                    plain += period;
                    fenced += offsets.len();
                }
            }
            rail_start += offsets.iter().map(|&offset| whole_periods + usize::from(offset < remainder)).sum::<usize>();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encoding_sorts_by_rail_and_decoding_undoes_it() {
        for length in (0..40).chain([16_384, 40_001]) {
            for rails in (2..14).chain([300, 20_000, 1 << 40]) {
                let plain: Vec<usize> = (0..length).collect();
                let period = 2 * (rails - 1);
                let mut expected = plain.clone();
                expected.sort_by_key(|position| (position % period).min(period - position % period));
                let mut items = plain.clone();
                rearrange(&mut items, rails, Direction::Encode);
                assert_eq!(items, expected, "{length} items on {rails} rails");
                rearrange(&mut items, rails, Direction::Decode);
                assert_eq!(items, plain, "{length} items on {rails} rails");
            }
        }
    }
}
