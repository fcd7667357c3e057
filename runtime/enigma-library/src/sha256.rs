//! `sha256`.

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::expected;
use sha2::{Digest, Sha256};

pub fn hash(operands: &[&Value]) -> Outcome<Value> {
    let (operand, mut hasher) = (operands[0].unwrapped(), Sha256::new());
    match (operand.chars(), operand.stream()) {
        (Some(chars), _) => hasher.update(chars.bytes()),
        (_, Some(stream)) => {
            let mut take = |bytes: &[u8]| {
                hasher.update(bytes);
                bytes.len()
            };
            while let length @ 1.. = stream.peek(1, &mut take)? {
                stream.skip(length);
            }
        }
        _ => return Err(expected("a string or a file", operands[0])),
    }
    Ok(Value::text(&hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect::<String>()))
}
