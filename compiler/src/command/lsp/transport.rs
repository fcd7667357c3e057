//! JSON-RPC messages, each after a header with its length. One that is malformed is refused, and the next is read.

use std::io::{BufRead, Read};

use enigma_core::limits::SOURCE_BYTES;
use serde_json::{Value, json};

use crate::command::console;
use crate::failure::Failure;

/// The largest source fits, even if JSON escapes each of its bytes.
const MESSAGE_BYTES: u64 = 8 * SOURCE_BYTES as u64;
const HEADER_LINE_BYTES: u64 = 4096;

/// The error that a request is answered with.
pub struct Refusal {
    code: i32,
    message: String,
}

impl Refusal {
    fn unparsable(cause: impl std::fmt::Display) -> Self {
        Self { code: -32700, message: format!("the message cannot be read: {cause}") }
    }

    pub fn invalid_request(cause: &str) -> Self {
        Self { code: -32600, message: format!("the request is refused: {cause}") }
    }

    pub fn unknown_method(method: &str) -> Self {
        Self { code: -32601, message: format!("there is no method `{method}`") }
    }

    pub fn lacking(parameter: &str) -> Self {
        Self { code: -32602, message: format!("the request has no valid `{parameter}`") }
    }

    pub fn not_initialized() -> Self {
        Self { code: -32002, message: "the first request must be `initialize`".into() }
    }

    pub fn failed(message: String) -> Self {
        Self { code: -32803, message }
    }
}

/// The next message, or nothing at the end of the input.
pub fn receive(input: &mut impl BufRead) -> Option<Result<Value, Refusal>> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        input.take(HEADER_LINE_BYTES).read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a body of unknown length, the next header does not start its line.
        match (line.rsplit_once("content-length:"), length) {
            (Some((_, digits)), _) => length = digits.trim().parse::<u64>().ok(),
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    if length > MESSAGE_BYTES {
        return Some(Err(Refusal::unparsable(format!("it is longer than {} MiB", MESSAGE_BYTES >> 20))));
    }
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(serde_json::from_slice(&body).map_err(Refusal::unparsable))
}

pub fn respond(id: &Value, answer: Result<Value, Refusal>) -> Result<(), Failure> {
    send(match answer {
        Ok(result) => json!({ "id": id, "result": result }),
        Err(Refusal { code, message }) => json!({ "id": id, "error": { "code": code, "message": message } }),
    })
}

pub fn send(mut message: Value) -> Result<(), Failure> {
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    console::print(format!("Content-Length: {}\r\n\r\n{body}", body.len()))
}
