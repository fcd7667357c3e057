//! `say` and `ask`.

use enigma_core::{Outcome, fail, stream};

use crate::number;
use crate::value::Value;

pub fn say(value: &Value) -> Outcome {
    stream::stdout().write_with(|output| {
        value.print(output);
        output.push(b'\n');
    })
}

/// The next line of input, as a number if it has that form.
pub fn ask() -> Outcome<Value> {
    stream::stdin().read_line(|line| {
        let Ok(line) = str::from_utf8(line).map(str::trim) else { return Ok(Value::from_bytes(line.trim_ascii())) };
        match number::parse(line) {
            Some(number) if number.is_infinite() => fail!("`ask` read a number that is too large"),
            Some(number) => Ok(Value::Number(number)),
            None => Ok(Value::from_bytes(line.as_bytes())),
        }
    })?
}
