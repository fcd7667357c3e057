//! Calls and entry points for types that are not known until the program runs, made by libffi.
#![allow(unsafe_code)]

use std::ffi::c_void;

use enigma_core::{Fault, Outcome};
use libffi::low::{self, CodePtr, ffi_cif};
use libffi::middle::{self, Cif, Closure};

use crate::boundary;
use crate::callback::Pool;
use crate::convert::{Address, Block, fetch};
use crate::platform::Platform;
use crate::types::{Form, Record, Signature, Type};

/// How the arguments of one signature are passed.
pub struct Interface(Cif);

impl Interface {
    /// `further` are the types of the arguments that stand for `...`.
    pub fn new(signature: &Signature, further: &[Type]) -> Outcome<Self> {
        signature.check(Platform::HOST).map_err(Fault::new)?;
        let parameters: Vec<_> = signature.parameters.iter().chain(further).map(described).collect();
        let result = described(&signature.result);
        let interface = match signature.is_variadic {
            true => Cif::try_new_variadic(parameters, signature.parameters.len(), result),
            false => Cif::try_new(parameters, result),
        };
        interface.map(Self).map_err(|_| Fault::new("libffi cannot pass these types"))
    }

    /// # Safety
    /// The function must have this interface, `places` hold its arguments, and `result` have room for its result.
    pub unsafe fn call(&self, function: Address, places: &[Address], result: Address) {
        // libffi may overwrite the pointers that it is given.
        let mut places = places.to_vec();
        // SAFETY: the caller vouches for all of it.
        unsafe { low::call_return_into(self.0.as_raw_ptr(), CodePtr(function), places.as_mut_ptr(), result) }
    }
}

/// What an entry point knows. Other threads may read it, so it has its own copy of all that they need.
struct Destination {
    pool: &'static Pool,
    slot: usize,
    result_size: usize,
}

/// A new entry point for a slot of `pool`. It lasts for good.
pub fn entry(pool: &'static Pool, slot: usize) -> Outcome<Address> {
    let Interface(interface) = Interface::new(&pool.signature, &[])?;
    let result_size = match &pool.signature.result {
        Type::Bool | Type::Integer(_) => pool.signature.result.size().max(size_of::<low::ffi_arg>()),
        other => other.size(),
    };
    let destination = Box::leak(Box::new(Destination { pool, slot, result_size }));
    let closure = Closure::try_new(interface, arrive, destination);
    let closure = Box::leak(Box::new(closure.map_err(|_| Fault::new("libffi cannot make a callback here"))?));
    Ok(*closure.code_ptr() as Address)
}

unsafe extern "C" fn arrive(interface: &ffi_cif, result: &mut c_void, places: *const *const c_void, to: &Destination) {
    let result: Address = result;
    // SAFETY: libffi gives a place for each parameter, and room for the result, where an integer takes a whole word.
    unsafe {
        let count = interface.nargs as usize;
        let places = if count == 0 { &[] } else { std::slice::from_raw_parts(places.cast(), count) };
        // On some machines the result shares its room with the arguments, so it is written last.
        let mut own = Block::new(to.result_size);
        boundary::call_back(|| {
            to.pool.enter(to.slot, places, own.start().cast())?;
            let kind = &to.pool.signature.result;
            if matches!(kind, Type::Bool | Type::Integer(_)) && kind.size() < to.result_size {
                let value = fetch(kind, own.start())?;
                let whole = value.as_int().unwrap_or(value.is_true().into());
                own.start().cast::<low::ffi_sarg>().write(whole as low::ffi_sarg);
            }
            Ok(())
        });
        own.start().copy_to_nonoverlapping(result.cast(), to.result_size);
    }
}

/// `kind` must be one that [`Signature::check`] accepts, or a part of one.
fn described(kind: &Type) -> middle::Type {
    match kind {
        Type::Bool => middle::Type::u8(),
        Type::Integer(integer) => described_integer(integer.size(), integer.is_signed()),
        Type::Float => middle::Type::f32(),
        Type::Double => middle::Type::f64(),
        Type::Pointer(_) => middle::Type::pointer(),
        Type::Array(array) => middle::Type::structure(vec![described(&array.item); array.length.unwrap_or(0)]),
        Type::Record(record) if record.form == Form::Plain => {
            middle::Type::structure(record.fields.iter().map(|field| described(&field.kind)))
        }
        Type::Record(record) => stand_in(kind, record),
        Type::Void | Type::LongDouble | Type::Function(_) | Type::Undeclared(_) => middle::Type::void(),
    }
}

fn described_integer(size: usize, is_signed: bool) -> middle::Type {
    match (size, is_signed) {
        (1, true) => middle::Type::i8(),
        (1, false) => middle::Type::u8(),
        (2, true) => middle::Type::i16(),
        (2, false) => middle::Type::u16(),
        (4, true) => middle::Type::i32(),
        (4, false) => middle::Type::u32(),
        (_, true) => middle::Type::i64(),
        (_, false) => middle::Type::u64(),
    }
}

/// libffi knows no unions or bit-fields. This is a plain struct that is passed in the same way: each of its pieces is
/// a float if the record has only floats there.
fn stand_in(kind: &Type, record: &Record) -> middle::Type {
    let piece = record.layout.align;
    let mut has_integer = vec![false; record.layout.size / piece];
    mark_integers(kind, 0, &mut |start, size| has_integer[start / piece..(start + size).div_ceil(piece)].fill(true));
    // Only x86-64 puts floats of two sizes in one register.
    let is_mixed = piece == 8 && !cfg!(target_arch = "x86_64") && kind.holds(&|part| matches!(part, Type::Float));
    middle::Type::structure(has_integer.into_iter().map(|has_integer| match piece {
        4 if !has_integer => middle::Type::f32(),
        8 if !has_integer && !is_mixed => middle::Type::f64(),
        _ => described_integer(piece, false),
    }))
}

/// Calls `mark` with the offset and size of each part that is not a float.
fn mark_integers(kind: &Type, start: usize, mark: &mut impl FnMut(usize, usize)) {
    match kind {
        Type::Float | Type::Double => {}
        Type::Array(array) => {
            let size = array.item.size();
            (0..array.length.unwrap_or(0)).for_each(|index| mark_integers(&array.item, start + index * size, mark));
        }
        Type::Record(record) => {
            record.fillers.iter().for_each(|filler| mark(start + filler.start, filler.len()));
            record.fields.iter().for_each(|field| match field.bits {
                Some(bits) => mark(start + field.offset, bits.bytes()),
                None => mark_integers(&field.kind, start + field.offset, mark),
            });
        }
        _ => mark(start, kind.size()),
    }
}
