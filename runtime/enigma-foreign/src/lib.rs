//! Calls from Enigma programs into C libraries.
//!
//! [`syntax`] reads a declaration into [`types`], both at build time and while the program runs. The conversions of
//! arguments and results follow those types, in the same way for every call. Only the call itself differs: the compiler
//! writes a typed one for a literal declaration, out of the parts in [`direct`], [`variadic`] makes those that
//! take `...`, and libffi makes the rest. [`mod@format`] types the arguments of `printf` and `scanf`.

mod boundary;
mod callback;
mod convert;
pub mod direct;
#[cfg_attr(
    all(
        not(feature = "libffi"),
        target_pointer_width = "64",
        target_endian = "little",
        any(
            all(
                any(target_arch = "x86_64", target_arch = "aarch64"),
                any(target_vendor = "apple", all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))
            ),
            all(target_arch = "x86_64", windows, target_env = "gnu")
        )
    ),
    path = "without_libffi.rs"
)]
mod dynamic;
pub mod format;
mod function;
mod library;
mod memory;
pub mod platform;
pub mod syntax;
pub mod types;
pub mod variadic;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::builtins::operand;
use enigma_runtime::call::Caller;
use enigma_runtime::catalog::{Id, Provider, provide};
use function::Symbol;

thread_local! {
    /// By library and declaration, so that a `foreign` which runs again finds its callbacks' entry points again.
    static SYMBOLS: ManuallyDrop<RefCell<BTreeMap<[Vec<u8>; 2], Symbol>>> =
        const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
}

/// Makes `foreign`, `peek`, `poke`, `sizeof` and `errno` work on this thread.
pub fn install() {
    provide(Provider::Foreign, run);
}

fn run(id: Id, arguments: &mut [Value], _: Caller) -> Outcome<Value> {
    let operand = |index: usize| arguments.get(index).map_or(Value::int(0), Value::peek);
    match id {
        Id::Foreign => foreign(&operand(0), &operand(1)),
        Id::Peek => memory::peek(&operand(0), &operand(1), &operand(2)),
        Id::Poke => memory::poke(&operand(0), &operand(1), &operand(2), &operand(3)).map(|()| Value::NONE),
        Id::Sizeof => memory::size_of(&operand(0)),
        _ => Ok(Value::int(boundary::errno().into())),
    }
}

fn foreign(library: &Value, declaration: &Value) -> Outcome<Value> {
    let key = [operand::bytes(library)?, operand::bytes(declaration)?];
    if let Some(symbol) = SYMBOLS.with(|symbols| symbols.borrow().get(&key).cloned()) {
        return symbol.to_value();
    }
    let symbol = Symbol::find(&key[0], &String::from_utf8_lossy(&key[1]), None)?;
    SYMBOLS.with(|symbols| symbols.borrow_mut().entry(key).or_insert(symbol).to_value())
}

#[cfg(feature = "source")]
enigma_core::embed_source!();
