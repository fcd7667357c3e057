//! From an Enigma value to the bytes of a C value.

use std::ops::RangeInclusive;
use std::rc::Rc;

use enigma_core::{Fault, Outcome, fail};
use enigma_runtime::builtins::operand::expected;
use enigma_runtime::number::Number;
use enigma_runtime::value::{List, Repr, Value};

use super::{Address, Block, Scalar, Unit};
use crate::callback::{Lease, Pool};
use crate::function::CFunction;
use crate::platform::Platform;
use crate::types::{Bits, Field, Integer, Pointer, Record, Signature, Type};

/// How long the copy of a string lasts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeping {
    /// As long as the [`Storer`].
    DuringCall,
    /// Until the program passes it to `free`.
    UntilFreed,
}

/// Stores values, and holds what the pointers among them point to.
pub struct Storer {
    keeping: Keeping,
    /// The copies of strings, and of objects that are passed by address.
    blocks: Vec<Block>,
    leases: Vec<Lease>,
}

impl Storer {
    pub fn new(keeping: Keeping) -> Self {
        Self { keeping, blocks: Vec::new(), leases: Vec::new() }
    }

    /// The start of `block`, which then lasts as long as `self`.
    pub(super) fn keep(&mut self, mut block: Block) -> Address {
        let start = block.start();
        self.blocks.push(block);
        start.cast()
    }

    /// The size of the copy at `address`, if it is one of those that are kept here.
    pub fn room_at(&mut self, address: Address) -> Option<usize> {
        self.blocks.iter_mut().find_map(|block| (block.start() == address.cast()).then_some(block.size()))
    }

    /// Writes `value`, which is not a link, at the start of `place`, which is zeroed and large enough.
    #[inline(always)]
    pub fn store(&mut self, kind: &Type, value: &Value, place: &mut [u8]) -> Outcome {
        let size = if let Type::Integer(integer) = kind { integer.size() } else { 0 };
        match (kind, value.repr()) {
            (Type::Integer(integer), &Repr::Int(whole)) if size == 8 && (whole >= 0 || integer.is_signed()) => {
                put(place, &whole.to_ne_bytes());
            }
            (Type::Integer(integer), &Repr::Int(whole @ -0x8000_0000..=0x7FFF_FFFF))
                if size == 4 && (whole >= 0 || integer.is_signed()) =>
            {
                put(place, &(whole as i32).to_ne_bytes());
            }
            (Type::Double, Repr::Float(bits)) => put(place, &bits.to_ne_bytes()),
            _ => return self.store_any(kind, value, place),
        }
        Ok(())
    }

    fn store_any(&mut self, kind: &Type, value: &Value, place: &mut [u8]) -> Outcome {
        match kind {
            Type::Bool => place[0] = whole(kind, value, 0..=1)? as u8,
            Type::Integer(integer) => {
                let (whole, size) = (whole(kind, value, integer.accepted())?, integer.size());
                let start = if cfg!(target_endian = "big") { 16 - size } else { 0 };
                put(place, &whole.to_ne_bytes()[start..start + size]);
            }
            Type::Float => put(place, &(real(kind, value, |real| (real as f32).is_finite())? as f32).to_ne_bytes()),
            Type::Double => put(place, &real(kind, value, f64::is_finite)?.to_ne_bytes()),
            // As in a C initialiser, 0 will do for a pointer, an array or a struct.
            _ if value.as_int() == Some(0) => {}
            Type::Pointer(pointer) => put(place, &(self.address(pointer, value)? as usize).to_ne_bytes()),
            Type::Array(array) => {
                let length = array.length.unwrap_or(0);
                match (value.chars().filter(|_| array.item.is_byte()).map(|chars| chars.bytes()), value.as_list()) {
                    (Some(bytes), _) if bytes.len() <= length => put(place, checked(&array.item, &bytes)?),
                    (_, Some(list)) if list.len() <= length => self.store_items(&array.item, list, place)?,
                    (None, None) if array.item.is_byte() => return Err(unfit("a string or a list", kind, value)),
                    (None, None) => return Err(unfit("a list", kind, value)),
                    _ => fail!("{} is too long for `{kind}`", value.described()),
                }
            }
            Type::Record(record) => self.store_record(record, value, place)?,
            Type::Void | Type::LongDouble | Type::Function(_) | Type::Undeclared(_) => {
                fail!("a `{kind}` cannot be written")
            }
        }
        Ok(())
    }

    pub fn store_items(&mut self, item: &Type, list: List, place: &mut [u8]) -> Outcome {
        let size = item.size();
        list.iter().enumerate().try_for_each(|(index, value)| {
            self.store(item, &value, &mut place[index * size..]).map_err(|fault| fault.about(&format!("item {index}")))
        })
    }

    fn store_record(&mut self, record: &Record, value: &Value, place: &mut [u8]) -> Outcome {
        let (fields, name) = (record.listed(), &record.name);
        let Some(list) = value.as_list().filter(|list| list.len() == fields.len()) else {
            let plural = if fields.len() == 1 { "" } else { "s" };
            return Err(expected(&format!("a list of {} field{plural} for `{name}`", fields.len()), value));
        };
        fields.iter().zip(list.iter()).try_for_each(|(field, value)| {
            self.store_field(field, &value, &mut place[field.offset..]).map_err(|fault| match &field.name {
                Some(name) => fault.about(&format!("field `{name}`")),
                None => fault,
            })
        })
    }

    fn store_field(&mut self, field: &Field, value: &Value, place: &mut [u8]) -> Outcome {
        let Some(bits @ Bits { shift, width }) = field.bits else { return self.store(&field.kind, value, place) };
        let range =
            if let Type::Integer(integer) = field.kind { integer.range_on(Platform::HOST, width) } else { 0..=1 };
        let placed = (whole(&field.kind, value, range)? & ((1 << width) - 1)) << shift;
        place[..bits.bytes()].iter_mut().zip(placed.to_le_bytes()).for_each(|(byte, own)| *byte |= own);
        Ok(())
    }

    /// The address that a pointer, none, a string or a function stands for.
    pub(super) fn address(&mut self, pointer: &Rc<Pointer>, value: &Value) -> Outcome<Address> {
        let value = &if value.as_list().is_some() { value.unwrapped() } else { value.clone() };
        if let Some(address) = Address::from_value(value) {
            return Ok(address);
        }
        let wanted = match (&pointer.target, value.repr(), value.chars()) {
            (Type::Function(signature), Repr::Code(_) | Repr::Builtin(_), _) => return self.entry(signature, value),
            (Type::Function(_), ..) => "a function, a pointer or none",
            (target, _, Some(chars)) if pointer.takes_strings() => {
                return Ok(self.copy(checked(target, &chars.bytes())?, pointer.length.unwrap_or(0)));
            }
            (target, _, Some(chars)) if target.is_wide_char() => {
                let text =
                    String::from_utf8_lossy(checked(&Type::Integer(Integer::CHAR), &chars.bytes())?).into_owned();
                let bytes = Unit::Wide.bytes(&Unit::widened(&(text + "\0")));
                return Ok(self.copy(&bytes, pointer.length.unwrap_or(0).saturating_mul(Unit::Wide.size())));
            }
            (target, ..) if pointer.takes_strings() || target.is_wide_char() => "a string, a pointer or none",
            _ => "a pointer or none",
        };
        Err(unfit(wanted, &Type::Pointer(pointer.clone()), value))
    }

    fn entry(&mut self, signature: &Rc<Signature>, function: &Value) -> Outcome<Address> {
        if let Some(address) = CFunction::address_as(function, signature) {
            return Ok(address);
        }
        let (entry, lease) = Pool::of(signature).lend(function)?;
        self.leases.push(lease);
        Ok(entry)
    }

    #[allow(unsafe_code)]
    fn copy(&mut self, bytes: &[u8], least_size: usize) -> Address {
        if self.keeping == Keeping::DuringCall {
            let mut block = Block::new(bytes.len().max(least_size));
            put(block.bytes(), bytes);
            return self.keep(block);
        }
        // SAFETY: the new memory, which is checked, has room for the bytes and a NUL.
        unsafe {
            let start = libc::calloc(bytes.len() + 1, 1);
            if start.is_null() {
                enigma_core::process::out_of_memory();
            }
            start.cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            start
        }
    }
}

#[inline]
fn put(place: &mut [u8], bytes: &[u8]) {
    place[..bytes.len()].copy_from_slice(bytes);
}

/// As `char`s a string is text, which a NUL would cut short. As other bytes it is data.
fn checked<'a>(item: &Type, bytes: &'a [u8]) -> Outcome<&'a [u8]> {
    if item.is_char() && bytes.contains(&0) {
        fail!("the string has a NUL character inside, where C would take it to end");
    }
    Ok(bytes)
}

#[inline]
fn whole(kind: &Type, value: &Value, range: RangeInclusive<i128>) -> Outcome<i128> {
    let whole = match value.as_int() {
        Some(whole) => Some(whole.into()),
        None => with_number(kind, value, |number| match number {
            Number::Int(whole) => Some(whole.into()),
            Number::Big(whole) => whole.try_into().ok(),
            Number::Float(real) => (real.fract() == 0.0).then_some(real as i128),
            Number::Ratio(_) | Number::Fraction(_) => None,
        })?,
    };
    whole.filter(|whole| range.contains(whole)).ok_or_else(|| {
        let (given, (least, most)) = (value.unwrapped().described(), range.into_inner());
        Fault::new(format!("{given} does not fit `{kind}`, which holds whole numbers from {least} to {most}"))
    })
}

fn real(kind: &Type, value: &Value, fits: impl Fn(f64) -> bool) -> Outcome<f64> {
    match with_number(kind, value, |number| number.nearest_float())? {
        real if fits(real) => Ok(real),
        _ => fail!("{} does not fit `{kind}`", value.unwrapped().described()),
    }
}

fn with_number<T>(kind: &Type, value: &Value, convert: impl FnOnce(Number) -> T) -> Outcome<T> {
    let value = value.unwrapped();
    let number = value.number().or(value.as_bool().map(|truth| Number::Int(truth.into())));
    let wanted = if matches!(kind, Type::Bool) { "a boolean" } else { "a number" };
    number.map(convert).ok_or_else(|| unfit(wanted, kind, &value))
}

#[cold]
fn unfit(wanted: &str, kind: &Type, value: &Value) -> Fault {
    expected(&format!("{wanted} for `{kind}`"), value)
}
