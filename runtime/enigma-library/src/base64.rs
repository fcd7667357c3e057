//! `base64` and `from-base64`.

use base64::engine::DecodePaddingMode;
use base64::engine::general_purpose::{GeneralPurpose, PAD, STANDARD};
use base64::{DecodeError, Engine, alphabet};
use enigma_core::{Outcome, fail, utf8};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::with_bytes;

pub fn encode(operands: &[&Value]) -> Outcome<Value> {
    with_bytes(operands[0], |bytes| Ok(Value::text(&STANDARD.encode(bytes))))
}

pub fn decode(operands: &[&Value]) -> Outcome<Value> {
    let engine = GeneralPurpose::new(&alphabet::STANDARD, PAD.with_decode_padding_mode(DecodePaddingMode::Indifferent));
    with_bytes(operands[0], |text| {
        // Mail and the `base64` command break it into lines.
        let symbols = || text.iter().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace());
        let index = match engine.decode(symbols().map(|(_, byte)| *byte).collect::<Vec<_>>()) {
            Ok(bytes) => return Ok(Value::decode(&bytes)),
            Err(DecodeError::InvalidByte(index, _) | DecodeError::InvalidLastSymbol { offset: index, .. }) => index,
            Err(_) => fail!("the text is cut short: Base64 comes in groups of four characters"),
        };
        let offset = symbols().nth(index).map_or(0, |(offset, _)| offset);
        let (line, column) = crate::position_after(&text[..offset]);
        let character = Value::decode(&text[offset..][..utf8::decode_first(&text[offset..]).1]);
        fail!("{} cannot stand at line {line}, column {column} of Base64", character.excerpt())
    })
}
