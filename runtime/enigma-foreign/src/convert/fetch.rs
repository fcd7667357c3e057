//! From the bytes of a C value to an Enigma value.
#![allow(unsafe_code)]

use std::ffi::CStr;

use enigma_core::{Outcome, fail};
use enigma_runtime::Value;

use super::{Address, Scalar};
use crate::function::CFunction;
use crate::types::{Array, Bits, Field, Integer, Type};

/// The value at `place`.
///
/// # Safety
/// `place` must hold a `kind`, in which each `char *` is null or points to a string. It need not be aligned.
pub unsafe fn fetch(kind: &Type, place: *const u8) -> Outcome<Value> {
    // SAFETY: each arm reads what the caller says is there, or a part of it.
    unsafe {
        match kind {
            Type::Bool => Ok(Value::bool(place.read() != 0)),
            Type::Integer(integer) => fetch_integer(*integer, place),
            Type::Float => read::<f32>(place),
            Type::Double => read::<f64>(place),
            Type::Pointer(pointer) => {
                let address = place.cast::<Address>().read_unaligned();
                match &pointer.target {
                    target if target.is_char() => Ok(text_at(address)),
                    Type::Function(signature) if !address.is_null() => Ok(CFunction::at(address, signature)),
                    _ => address.to_value(),
                }
            }
            Type::Array(array) => fetch_array(array, place),
            Type::Record(record) => record.listed().iter().map(|field| fetch_field(field, place)).collect(),
            Type::Void => Ok(Value::NONE),
            Type::LongDouble | Type::Function(_) | Type::Undeclared(_) => fail!("a `{kind}` cannot be read"),
        }
    }
}

/// Like [`fetch`], for an argument of a callback. There a `char *` that is not `const` may be a buffer yet to be filled.
///
/// # Safety
/// As for [`fetch`].
pub unsafe fn fetch_parameter(kind: &Type, place: *const u8) -> Outcome<Value> {
    // SAFETY: the caller says that `place` holds a `kind`.
    unsafe {
        match kind {
            Type::Pointer(pointer) if pointer.target.is_char() && !pointer.is_const => read::<Address>(place),
            _ => fetch(kind, place),
        }
    }
}

/// The string that starts at `address`, or none.
///
/// # Safety
/// `address` must be null, or point to bytes that end in a NUL.
#[inline]
pub unsafe fn text_at(address: Address) -> Value {
    // SAFETY: the caller vouches for the bytes.
    if address.is_null() { Value::NONE } else { Value::decode(unsafe { CStr::from_ptr(address.cast()) }.to_bytes()) }
}

#[inline(always)]
unsafe fn read<T: Scalar>(place: *const u8) -> Outcome<Value> {
    // SAFETY: the caller says that `place` holds a `T`.
    unsafe { place.cast::<T>().read_unaligned() }.to_value()
}

#[inline]
unsafe fn fetch_integer(integer: Integer, place: *const u8) -> Outcome<Value> {
    // SAFETY: each arm reads as many bytes as the integer has.
    unsafe {
        match (integer.size(), integer.is_signed()) {
            (1, true) => read::<i8>(place),
            (1, false) => read::<u8>(place),
            (2, true) => read::<i16>(place),
            (2, false) => read::<u16>(place),
            (4, true) => read::<i32>(place),
            (4, false) => read::<u32>(place),
            (_, true) => read::<i64>(place),
            (_, false) => read::<u64>(place),
        }
    }
}

unsafe fn fetch_array(array: &Array, place: *const u8) -> Outcome<Value> {
    // SAFETY: every read is of an item of the array, whose end is a NUL if its length is unknown.
    unsafe {
        match array.length {
            None if array.item.is_char() => Ok(text_at(place as Address)),
            Some(most) if array.item.is_char() => {
                let length = (0..most).find(|&index| place.add(index).read() == 0).unwrap_or(most);
                Ok(Value::decode(std::slice::from_raw_parts(place, length)))
            }
            length => {
                let size = array.item.size();
                (0..length.unwrap_or(0)).map(|index| fetch(&array.item, place.add(index * size))).collect()
            }
        }
    }
}

unsafe fn fetch_field(field: &Field, record: *const u8) -> Outcome<Value> {
    // SAFETY: the field lies within the record that the caller says is there.
    let (bits @ Bits { shift, width }, place) = unsafe {
        let place = record.add(field.offset);
        let Some(bits) = field.bits else { return fetch(&field.kind, place) };
        (bits, place)
    };
    let mut bytes = [0; 16];
    // SAFETY: as above.
    unsafe { place.copy_to_nonoverlapping(bytes.as_mut_ptr(), bits.bytes()) };
    let at_top = u128::from_le_bytes(bytes) << (128 - shift - width);
    Ok(match field.kind {
        Type::Integer(integer) if integer.is_signed() => Value::wide_int(at_top as i128 >> (128 - width)),
        Type::Integer(_) => Value::wide_int((at_top >> (128 - width)) as i128),
        _ => Value::bool(at_top >> 127 != 0),
    })
}
