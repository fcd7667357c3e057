//! Calls of variadic functions, with no libffi.
//!
//! On x86-64 and AArch64 each scalar argument takes one register, or one word of the stack. So one Rust call that fills
//! all the registers, and then words of the stack, can stand for a call with any arguments.
//!
//! | Where | An argument goes |
//! |---|---|
//! | Linux, and Apple's x86-64 | in the next free register of its class, and after those on the stack |
//! | Apple's AArch64 | the same if it is named, and else on the stack |
//! | Windows | by its position, the first four in a register of each class at once |
#![allow(unsafe_code)]

use std::mem::transmute;

use enigma_core::Outcome;
use enigma_runtime::Value;

use crate::convert::{Address, Storer};
use crate::platform::{Platform, Processor, System};
use crate::types::{Integer, Sign, Signature, Type, Width};

/// The most arguments that C promises to allow in a call.
pub const MOST_ARGUMENTS: usize = 127;

const WORD_REGISTERS: usize = if cfg!(target_arch = "x86_64") { 6 } else { 8 };

const APPLE_ARM: Platform = Platform::new(Processor::Arm64, System::Apple);

/// The arguments for `...`, each in a word.
#[derive(Default)]
pub(crate) struct Further {
    pub kinds: Vec<Type>,
    words: Vec<u64>,
}

impl Further {
    /// `kind` must be a number or a pointer.
    pub fn push(&mut self, kind: Type, value: &Value, storer: &mut Storer) -> Outcome {
        let mut word = [0; 8];
        storer.store(&kind, value, &mut word)?;
        self.kinds.push(kind);
        self.words.push(u64::from_ne_bytes(word));
        Ok(())
    }

    pub fn push_address(&mut self, address: Address) {
        let mut word = [0; 8];
        word[..size_of::<usize>()].copy_from_slice(&(address as usize).to_ne_bytes());
        self.kinds.push(Type::Integer(Integer::basic(Width::Size, Sign::Unsigned)));
        self.words.push(u64::from_ne_bytes(word));
    }

    /// They are only to be read.
    pub fn places(&self) -> impl Iterator<Item = Address> {
        self.words.iter().map(|word| std::ptr::from_ref(word) as Address)
    }
}

/// Whether a program for this platform can do without libffi. Cargo.toml and lib.rs have the same condition.
pub const fn is_supported(Platform { processor, system }: Platform) -> bool {
    matches!(
        (processor, system),
        (Processor::X64 | Processor::Arm64, System::Gnu | System::Musl | System::Apple)
            | (Processor::X64, System::MinGw)
    )
}

/// Whether a function with this signature, which has been checked, can be called from here.
pub fn serves(signature: &Signature, platform: Platform) -> bool {
    // Apple packs narrow named arguments on the stack.
    let most_named = if platform == APPLE_ARM { 8 } else { MOST_ARGUMENTS };
    is_supported(platform)
        && signature.is_variadic
        && signature.parameters.len() <= most_named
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
/// The function must have this signature, which must be served. Each place, and `result`, must be a word, and each place
/// start with a named argument. There may be at most [`MOST_ARGUMENTS`] in all.
pub(crate) unsafe fn call(
    function: Address,
    signature: &Signature,
    places: &[Address],
    further: &Further,
    result: Address,
) {
    // SAFETY: the caller says that each place is a word.
    let named = places.iter().map(|place| unsafe { place.cast::<u64>().read() });
    let arguments = signature.parameters.iter().chain(&further.kinds).zip(named.chain(further.words.iter().copied()));
    let (mut words, mut floats) = (Vec::with_capacity(16), [0.0; 8]);
    words.resize(if cfg!(windows) { 0 } else { WORD_REGISTERS }, 0);
    let (mut words_used, mut floats_used) = (0, 0);
    for (index, (kind, word)) in arguments.enumerate() {
        let word = extended(kind, word);
        let goes_by_class = !cfg!(windows) && (Platform::HOST != APPLE_ARM || index < places.len());
        if goes_by_class && is_float(kind) && floats_used < floats.len() {
            floats[floats_used] = f64::from_bits(word);
            floats_used += 1;
        } else if goes_by_class && !is_float(kind) && words_used < WORD_REGISTERS {
            words[words_used] = word;
            words_used += 1;
        } else {
            words.push(word);
        }
    }
    // SAFETY: the function finds each argument where it looks for it, and ignores the rest. Its result is in the low
    // bytes of the register that is read.
    unsafe {
        let word = if is_float(&signature.result) {
            fill::<f64>(function, &words, floats).to_bits()
        } else {
            fill(function, &words, floats)
        };
        result.cast::<u64>().write(word);
    }
}

/// `words` are the registers, and then the stack.
#[cfg(not(windows))]
unsafe fn fill<R>(function: Address, words: &[u64], floats: [f64; 8]) -> R {
    type Filled<R> =
        unsafe extern "C" fn(f64, f64, f64, f64, f64, f64, f64, f64, u64, u64, u64, u64, u64, u64, u64, u64, ...) -> R;
    let [a, b, c, d, e, f, g, h] = floats;
    let is_short = words.len() <= 16;
    let mut words = words.iter().copied();
    let mut next = || words.next().unwrap_or(0);
    let [i, j, k, l, m, n, o, p] = std::array::from_fn(|_| next());
    // SAFETY: see `call`.
    unsafe {
        let function = transmute::<Address, Filled<R>>(function);
        match is_short {
            true => call_repeating!(function [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p] [next()] + + +),
            false => call_repeating!(function [a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p] [next()] + + + + + + +),
        }
    }
}

/// A variadic call puts a float in the registers of both classes, so every word is passed as one.
#[cfg(windows)]
unsafe fn fill<R>(function: Address, words: &[u64], _: [f64; 8]) -> R {
    let is_short = words.len() <= 8;
    let mut words = words.iter().copied();
    let mut next = || f64::from_bits(words.next().unwrap_or(0));
    // SAFETY: see `call`.
    unsafe {
        let function = transmute::<Address, unsafe extern "C" fn(f64, ...) -> R>(function);
        match is_short {
            true => call_repeating!(function [] [next()] + + +),
            false => call_repeating!(function [] [next()] + + + + + + +),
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
            let spare = 64 - 8 * integer.size();
            ((word << spare) as i64 >> spare) as u64
        }
        _ => word,
    }
}
