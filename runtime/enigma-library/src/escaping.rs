//! `escape`.

use enigma_core::{Outcome, fail};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::{bytes, expected, with_bytes};

pub fn escape(operands: &[&Value]) -> Outcome<Value> {
    with_bytes(operands[0], |text| {
        Ok(Value::decode(&match &*bytes(operands[1])? {
            b"html" => each_byte(text, for_html),
            b"url" => each_byte(text, for_url),
            b"regex" => each_byte(text, for_pattern),
            b"shell" => for_shell(text)?,
            b"spreadsheet" => for_spreadsheet(text),
            _ => return Err(expected(r#"the kind "html", "shell", "url", "regex" or "spreadsheet""#, operands[1])),
        }))
    })
}

fn each_byte(text: &[u8], write: impl Fn(u8, &mut Vec<u8>)) -> Vec<u8> {
    let mut escaped = Vec::with_capacity(text.len() + text.len() / 4);
    text.iter().for_each(|&byte| write(byte, &mut escaped));
    escaped
}

/// Serves between tags, and in an attribute with either kind of quotes.
fn for_html(byte: u8, escaped: &mut Vec<u8>) {
    match byte {
        b'&' => escaped.extend(b"&amp;"),
        b'<' => escaped.extend(b"&lt;"),
        b'>' => escaped.extend(b"&gt;"),
        b'"' => escaped.extend(b"&quot;"),
        b'\'' => escaped.extend(b"&#x27;"),
        _ => escaped.push(byte),
    }
}

/// Keeps only what RFC 3986 calls unreserved.
fn for_url(byte: u8, escaped: &mut Vec<u8>) {
    match byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
        true => escaped.push(byte),
        false => escaped.extend(format!("%{byte:02X}").bytes()),
    }
}

/// This is not left to the `regex` crate, so that a program which only escapes HTML need not build that.
fn for_pattern(byte: u8, escaped: &mut Vec<u8>) {
    escaped.extend(br"\.+*?()|[]{}^$#&-~".contains(&byte).then_some(b'\\'));
    escaped.push(byte);
}

/// One word of a POSIX shell.
fn for_shell(text: &[u8]) -> Outcome<Vec<u8>> {
    if text.contains(&0) {
        fail!("no word of a shell can hold the byte 0");
    }
    if !text.is_empty() && text.iter().all(|byte| byte.is_ascii_alphanumeric() || b"@+:,./-_".contains(byte)) {
        return Ok(text.to_vec());
    }
    let parts: Vec<&[u8]> = text.split(|&byte| byte == b'\'').collect();
    Ok([b"'", &*parts.join(&br"'\''"[..]), b"'"].concat())
}

/// A spreadsheet takes a cell that starts in one of these ways for a formula.
fn for_spreadsheet(text: &[u8]) -> Vec<u8> {
    let is_formula = matches!(text.first(), Some(b'\t' | b'\r' | b'\n'))
        || matches!(text.trim_ascii_start().first(), Some(b'=' | b'+' | b'-' | b'@'));
    [if is_formula { &b"'"[..] } else { b"" }, text].concat()
}
