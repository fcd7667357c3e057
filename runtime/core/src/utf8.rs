//! UTF-8 that loses nothing: a byte that is not part of a valid sequence is one character, and is written back as it was.
//!
//! Such a byte is held as the code point U+DC00 plus its value. That is a surrogate, which real text never contains.

pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

const STRAY_BYTES: u32 = 0xDC00;

/// How many bytes the sequence that starts with `first` should have.
#[inline]
pub fn sequence_length(first: u8) -> usize {
    match first {
        0xC2..=0xDF => 2,
        0xE0..=0xEF => 3,
        0xF0..=0xF4 => 4,
        _ => 1,
    }
}

/// The first character of `bytes`, which is not empty, and how many bytes it takes.
pub fn decode_first(bytes: &[u8]) -> (u32, usize) {
    let length = sequence_length(bytes[0]);
    let decoded = bytes.get(..length).and_then(|sequence| std::str::from_utf8(sequence).ok()?.chars().next());
    decoded.map_or((STRAY_BYTES + u32::from(bytes[0]), 1), |character| (character.into(), length))
}

/// Every character of `bytes`.
pub fn decode(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let strays = chunk.invalid().iter().map(|&byte| STRAY_BYTES + u32::from(byte));
        chunk.valid().chars().map(u32::from).chain(strays)
    })
}

/// The byte that `character` stands for, if it came from one that is not UTF-8.
#[inline]
pub fn stray_byte(character: u32) -> Option<u8> {
    (STRAY_BYTES + 0x80..=STRAY_BYTES + 0xFF).contains(&character).then_some(character as u8)
}

/// Appends the bytes of a character that [`decode`] could have given.
#[inline]
pub fn encode(character: u32, bytes: &mut Vec<u8>) {
    match char::from_u32(character) {
        Some(scalar) if !scalar.is_ascii() => bytes.extend_from_slice(scalar.encode_utf8(&mut [0; 4]).as_bytes()),
        _ => bytes.push(character as u8),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_survive_a_round_trip() {
        let bytes = b"a\xC3\xA9\xFF\xE2\x82 \xED\xB2\x80\xF0\x9F\x8C\x8D\xC3";
        let mut written = Vec::new();
        decode(bytes).for_each(|character| encode(character, &mut written));
        assert_eq!(written, bytes);
        assert_eq!(decode(bytes).count(), 11);
    }

    #[test]
    fn a_cut_sequence_gives_one_byte() {
        assert_eq!(decode_first(b"\xE2\x82"), (0xDCE2, 1));
        assert_eq!(decode_first("€!".as_bytes()), (0x20AC, 3));
    }
}
