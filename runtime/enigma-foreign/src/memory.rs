//! `peek`, `poke` and `sizeof`. Each text of a type is parsed once.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use enigma_core::{Fault, Outcome, fail};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::{expected, whole, with_chars};

use crate::boundary;
use crate::convert::{Address, Block, Keeping, Scalar, Storer, fetch};
use crate::platform::Platform;
use crate::syntax::parse_type;
use crate::types::{Array, Type};

/// How many parsed types are kept. A program may compute any number of them, such as arrays of each length.
const KEPT_TYPES: usize = 64;

struct Parsed {
    text: Box<[u8]>,
    kind: Type,
}

thread_local! {
    /// Those in use drift to the front.
    static PARSED: ManuallyDrop<RefCell<Vec<Parsed>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

pub fn peek(pointer: &Value, text: &Value, index: &Value) -> Outcome<Value> {
    let kind = parsed(text)?;
    if open_array(&kind).is_some_and(|array| !array.item.is_char()) {
        fail!("`{kind}` has no length to read; put one between the brackets");
    }
    // SAFETY: that the memory holds this type is the program's promise, as in C.
    unsafe { fetch(&kind, place(pointer, &kind, index)?) }
}

pub fn poke(pointer: &Value, text: &Value, index: &Value, value: &Value) -> Outcome {
    let mut kind = parsed(text)?;
    let place = place(pointer, &kind, index)?;
    if let Some(Array { item, .. }) = open_array(&kind) {
        let terminator = usize::from(item.is_char());
        let length = value.chars().map(|chars| chars.bytes().len() + terminator).or(value.length()).unwrap_or(1);
        kind = Type::array(item.clone(), Some(length));
    }
    let size = kind.layout_on(Platform::HOST).map_err(Fault::new)?.size;
    // The memory is left alone unless all of the value fits.
    let mut block = Block::new(size);
    Storer::new(Keeping::UntilFreed).store(&kind, value, block.bytes())?;
    // SAFETY: that the memory has room for this type is the program's promise, as in C.
    unsafe { place.copy_from_nonoverlapping(block.start(), size) };
    Ok(())
}

pub fn size_of(text: &Value) -> Outcome<Value> {
    let kind = parsed(text)?;
    if open_array(&kind).is_some() {
        fail!("`{kind}` has no size; put a length between the brackets");
    }
    kind.size().to_value()
}

fn open_array(kind: &Type) -> Option<&Array> {
    match kind {
        Type::Array(array) if array.length.is_none() => Some(array),
        _ => None,
    }
}

/// Where the value with this index lies. The index of an array with no length counts its items.
fn place(pointer: &Value, kind: &Type, index: &Value) -> Outcome<*mut u8> {
    let start = Address::from_value(pointer).or_else(|| Address::from_value(&pointer.unwrapped()));
    let Some(start) = start.filter(|start| !start.is_null()) else { return Err(expected("a pointer", pointer)) };
    let stride = open_array(kind).map_or(kind, |array| &array.item).size();
    let offset = isize::try_from(whole(index)?).ok().and_then(|index| index.checked_mul(stride as isize));
    match offset.and_then(|offset| (start as usize).checked_add_signed(offset)) {
        Some(address @ 1..) => Ok(boundary::redirected(address as Address).cast()),
        _ => fail!("the index {} is beyond all memory", index.excerpt()),
    }
}

fn parsed(text: &Value) -> Outcome<Type> {
    let look_up = |text: &[u8], kept: &mut Vec<Parsed>| {
        if let Some(index) = kept.iter().position(|parsed| *parsed.text == *text) {
            kept.swap(index, index / 2);
            return Ok(kept[index / 2].kind.clone());
        }
        let kind = parse_type(&String::from_utf8_lossy(text), Platform::HOST).map_err(Fault::new)?;
        kept.truncate(KEPT_TYPES - 1);
        kept.push(Parsed { text: text.into(), kind: kind.clone() });
        Ok(kind)
    };
    with_chars(text, |chars| PARSED.with(|kept| look_up(&chars.bytes(), &mut kept.borrow_mut())))
}
