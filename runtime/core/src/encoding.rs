//! Reads source files as people really save them, and says why when one is not text.

use std::io::Read;
use std::path::Path;

use crate::cycles::descriptors;
use crate::limits::SOURCE_BYTES;
use crate::process::describe;

/// The text of the source file at `path`, decoded by [`decode`]. The error is the cause, without the path.
pub fn read_source(path: &Path) -> Result<String, String> {
    decode(&read_bytes(path)?)
}

/// What [`read_source`] decodes.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    if path.is_dir() {
        return Err("it is a directory, not a source file".into());
    }
    read_stream(descriptors::retrying(|| std::fs::File::open(path)).map_err(|error| describe(&error))?)
}

/// Reads no more than it takes for [`decode`] to refuse a source that is too large.
pub fn read_stream(stream: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    stream.take(SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| describe(&error))?;
    Ok(bytes)
}

/// Decodes UTF-8 (with or without a byte order mark) or UTF-16 (with one), and reads CRLF and CR as LF.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() > SOURCE_BYTES {
        return Err(format!("it is larger than the limit of {} MiB for a source file", SOURCE_BYTES >> 20));
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err("it is UTF-32; save it as UTF-8".into()),
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => decode_utf8(rest)?,
    };
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

/// Encodes `text` as the source file `saved` is: with its encoding, its byte order mark and the first of its line ends.
pub fn encode_like(saved: &[u8], text: &str) -> Vec<u8> {
    let original = match saved {
        [0xFF, 0xFE, ..] => decode_utf16(saved, u16::from_le_bytes),
        [0xFE, 0xFF, ..] => decode_utf16(saved, u16::from_be_bytes),
        _ => decode_utf8(saved),
    };
    let original = original.unwrap_or_default();
    let mark = if original.starts_with('\u{feff}') { "\u{feff}" } else { "" };
    let text = format!("{mark}{}", text.replace('\n', line_end(&original)));
    match saved {
        [0xFF, 0xFE, ..] => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [0xFE, 0xFF, ..] => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into_bytes(),
    }
}

/// What the first line of `text` ends with.
pub fn line_end(text: &str) -> &'static str {
    let rest = text.find(['\r', '\n']).map_or("", |end| &text[end..]);
    ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n")
}

fn decode_utf8(bytes: &[u8]) -> Result<String, String> {
    if bytes.contains(&0) {
        return Err("it holds NUL bytes, so it is a binary file, or UTF-16 with no byte order mark; \
                    source files are UTF-8 text"
            .into());
    }
    std::str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let (before, after) = bytes.split_at(error.valid_up_to());
        let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
        format!(
            "line {line} is not valid UTF-8 (byte 0x{:02X}); it may be Latin-1 or Windows-1252, so save it as UTF-8",
            after[0]
        )
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let text: Option<String> = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect();
    text.filter(|_| odd_byte.is_empty()).ok_or_else(|| "it starts as UTF-16 but is damaged; save it as UTF-8".into())
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn editors_forms_give_the_same_text() {
        let utf16 = |unit: fn(u16) -> [u8; 2]| "\u{feff}é\r\n🌍\r".encode_utf16().flat_map(unit).collect::<Vec<_>>();
        for bytes in ["\u{feff}é\r\n🌍\r".into(), "é\n🌍\n".into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
        {
            assert_eq!(decode(&bytes).unwrap(), "é\n🌍\n");
        }
    }

    #[test]
    fn refusals_name_the_cause() {
        assert!(decode(b"a\ncaf\xE9").unwrap_err().starts_with("line 2 is not valid UTF-8 (byte 0xE9)"));
        assert!(decode(b"\x7FELF\0").unwrap_err().contains("binary"));
        assert!(decode(b"\xFF\xFEa").unwrap_err().contains("UTF-16"));
    }
}
