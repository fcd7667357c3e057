//! Calls of variadic functions, with no libffi.
//!
//! On x86-64 and AArch64, outside Windows and Apple's AArch64, a scalar argument goes in the next free register of its
//! class, and after those in the next word of the stack, whether it is named or not. So one Rust call that fills all the
//! registers, and then words of the stack, can stand for a call with any arguments.
#![allow(unsafe_code)]

use std::mem::transmute;

use crate::convert::Address;
use crate::types::{Signature, Type};

/// The most arguments that C promises to allow in a call.
pub const MOST_ARGUMENTS: usize = 127;

/// Other targets always link libffi. Cargo.toml and lib.rs have the same condition.
pub const IS_SUPPORTED: bool = cfg!(all(
    unix,
    target_endian = "little",
    any(target_arch = "x86_64", all(target_arch = "aarch64", not(target_vendor = "apple")))
));

const WORD_REGISTERS: usize = if cfg!(target_arch = "x86_64") { 6 } else { 8 };

/// Whether a function with this signature can be called from here, on a target that is supported.
pub fn serves(signature: &Signature) -> bool {
    signature.is_variadic
        && signature.check().is_ok()
        && !signature.passed().any(|kind| matches!(kind, Type::Record(_)))
}

/// Calls `$function` with the arguments in brackets, and then with `$next` 2^n times, for the n `+` that follow.
macro_rules! call_repeating {
    ($function:ident [$($first:expr),*] [$($next:expr),*] + $($more:tt)*) => {
        call_repeating!($function [$($first),*] [$($next,)* $($next),*] $($more)*)
    };
    ($function:ident [$($first:expr),*] [$($next:expr),*]) => {
        $function($($first,)* $($next),*)
    };
}

/// # Safety
/// The target must be supported, and the function have a signature that is served. Each place, and `result`, must be a
/// word, and each place start with its argument. There may be at most [`MOST_ARGUMENTS`].
pub(crate) unsafe fn call<'a>(
    function: Address,
    arguments: impl Iterator<Item = (&'a Type, &'a Address)>,
    result_kind: &Type,
    result: Address,
) {
    let (mut words, mut floats) = (Vec::with_capacity(16), [0.0; 8]);
    words.resize(WORD_REGISTERS, 0);
    let (mut words_used, mut floats_used) = (0, 0);
    for (kind, place) in arguments {
        // SAFETY: the caller says that the place is a word.
        let word = extended(kind, unsafe { place.cast::<u64>().read() });
        if is_float(kind) && floats_used < floats.len() {
            floats[floats_used] = f64::from_bits(word);
            floats_used += 1;
        } else if !is_float(kind) && words_used < WORD_REGISTERS {
            words[words_used] = word;
            words_used += 1;
        } else {
            words.push(word);
        }
    }
    // SAFETY: the function finds each argument where it looks for it, and ignores the rest. Its result is in the low
    // bytes of the register that is read.
    unsafe {
        let word = if is_float(result_kind) {
            fill::<f64>(function, &words, floats).to_bits()
        } else {
            fill(function, &words, floats)
        };
        result.cast::<u64>().write(word);
    }
}

/// `words` are the registers, and then the stack.
unsafe fn fill<R>(function: Address, words: &[u64], floats: [f64; 8]) -> R {
    let [a, b, c, d, e, f, g, h] = floats;
    let is_short = words.len() <= 8;
    let mut words = words.iter().copied();
    let mut next = || words.next().unwrap_or(0);
    // SAFETY: see `call`.
    unsafe {
        let function = transmute::<Address, unsafe extern "C" fn(f64, ...) -> R>(function);
        match is_short {
            true => call_repeating!(function [a, b, c, d, e, f, g, h] [next()] + + +),
            false => call_repeating!(function [a, b, c, d, e, f, g, h] [next()] + + + + + + +),
        }
    }
}

fn is_float(kind: &Type) -> bool {
    matches!(kind, Type::Float | Type::Double)
}

/// Some compilers count on the caller to widen a narrow integer.
fn extended(kind: &Type, word: u64) -> u64 {
    match kind {
        Type::Integer(integer) if integer.is_signed() => {
            let spare = 64 - 8 * integer.layout().size;
            ((word << spare) as i64 >> spare) as u64
        }
        _ => word,
    }
}
