//! System V message queues. As in C, a failure is a result, and `error_no` gives its cause.
#![allow(unsafe_code)]

use std::ffi::c_long;
use std::io;

use enigma_core::{Outcome, stream};

use super::descriptors::{checked, restarting};
use crate::library::Arguments;
use crate::model::Model;
use crate::value::Value;

/// The longest text that Linux takes by default.
const TEXT_BYTES: usize = 8192;

#[repr(C)]
struct Message {
    kind: c_long,
    text: [u8; TEXT_BYTES],
}

fn result_of(result: io::Result<i32>, model: &mut Model) -> Outcome<Value> {
    Ok(Value::int(model.library.system.note(result).unwrap_or(-1)))
}

pub fn get_msgq(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    // SAFETY: `msgget` takes only numbers.
    result_of(checked(unsafe { libc::msgget(arguments.int(0)?, arguments.int(1)?) }), model)
}

pub fn remove_msgq(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    // SAFETY: `IPC_RMID` does not use the pointer.
    result_of(checked(unsafe { libc::msgctl(arguments.int(0)?, libc::IPC_RMID, std::ptr::null_mut()) }), model)
}

pub fn send_msg(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (queue, flags) = (arguments.int(0)?, arguments.int(2)?);
    let parts = if let [kind, text] = arguments.list(1)? { kind.as_int().zip(text.as_text()) } else { None };
    let Some((kind, text)) = parts.filter(|(_, text)| text.len() < TEXT_BYTES) else {
        return Err(arguments.wrong(1, &format!("[type, text], with fewer than {TEXT_BYTES} bytes of text")));
    };
    let mut message = Message { kind: kind.into(), text: [0; TEXT_BYTES] };
    message.text[..text.len()].copy_from_slice(text);
    stream::send_all();
    // SAFETY: `message` holds the text and the NUL after it.
    let send = || checked(unsafe { libc::msgsnd(queue, (&raw const message).cast(), text.len() + 1, flags) });
    result_of(restarting(send)?, model)
}

/// Gives `[type, text]`, or `@`.
pub fn receive_msg(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (queue, kind, flags) = (arguments.int(0)?, arguments.int(1)?, arguments.int(2)?);
    let mut message = Message { kind: 0, text: [0; TEXT_BYTES] };
    stream::send_all();
    // SAFETY: `message` has room for as much text as is asked for.
    let receive = || checked(unsafe { libc::msgrcv(queue, (&raw mut message).cast(), TEXT_BYTES, kind.into(), flags) });
    let length = model.library.system.note(restarting(receive)?);
    Ok(length
        .map_or(Value::UNDEFINED, |_| Value::list([Value::int(message.kind as i32), Value::string(&message.text)])))
}
