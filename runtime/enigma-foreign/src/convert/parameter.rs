//! What only the arguments of a call can be: objects that are passed by address, and those that stand for `...`.

use std::rc::Rc;

use enigma_core::{Fault, Outcome, fail};
use enigma_runtime::builtins::operand::expected;
use enigma_runtime::value::{Repr, Value};

use super::{Address, Block, Storer, fetch};
use crate::platform::Platform;
use crate::types::{Integer, Layout, Pointer, Sign, Type, Width};

/// The C copy of a number or list that was given for a pointer.
pub struct Referent {
    /// It lies in memory that the [`Storer`] keeps.
    start: Address,
    item: Type,
    /// How many items there are, unless the object is a single one.
    count: Option<usize>,
    is_const: bool,
}

impl Storer {
    /// Like [`Self::store`], for an argument. That may also be passed by address.
    pub fn store_argument(&mut self, kind: &Type, value: &Value, place: &mut [u8]) -> Outcome<Option<Referent>> {
        let Type::Pointer(pointer) = kind else { return self.store(kind, value, place).map(|()| None) };
        let referent = if is_referent(pointer, value) { Some(self.referent(pointer, value)?) } else { None };
        let address = match &referent {
            Some(referent) => referent.start as usize,
            None => self.address(pointer, value)? as usize,
        };
        place[..size_of::<usize>()].copy_from_slice(&address.to_ne_bytes());
        Ok(referent)
    }

    fn referent(&mut self, pointer: &Rc<Pointer>, value: &Value) -> Outcome<Referent> {
        let item = &pointer.target;
        if !pointer.takes_objects() {
            let (kind, given) = (Type::Pointer(pointer.clone()), value.described());
            fail!("{given} cannot stand for `{kind}`, whose target has no known type; declare that, or send a pointer");
        }
        let is_blank = matches!(item, Type::Record(_)) && value.length() == Some(0);
        let items = value.as_list().filter(|_| !is_blank && is_array_of(item, value));
        let count = items.map(|list| list.len()).max(pointer.length);
        let Layout { size, align } = item.layout_on(Platform::HOST).map_err(Fault::new)?;
        let mut block = Block::aligned(size.saturating_mul(count.unwrap_or(1).max(1)), pointer.align.unwrap_or(align));
        match items {
            Some(list) => self.store_items(item, list, block.bytes())?,
            None if is_blank => {}
            None => self.store(item, value, block.bytes())?,
        }
        Ok(Referent { start: self.keep(block), item: item.clone(), count, is_const: pointer.is_const })
    }
}

impl Referent {
    /// Stores what C left in the object that `handle` stands for.
    ///
    /// # Safety
    /// The storer must still exist. C must have left each `char *` in the copy null, or pointing to a string.
    #[allow(unsafe_code)]
    pub unsafe fn deliver(&self, handle: &mut Value) -> Outcome {
        if self.is_const || !matches!(handle.repr(), Repr::Link(_) | Repr::Linked(_)) {
            return Ok(());
        }
        // A list of `char`s stays a list, where an array of them would read as a string.
        let item = match self.item {
            Type::Integer(integer) if integer.sign == Sign::OfChar => Type::Integer(Integer {
                sign: if integer.is_signed() { Sign::Signed } else { Sign::Unsigned },
                ..integer
            }),
            ref item => item.clone(),
        };
        let kind = if self.count.is_some() { Type::array(item, self.count) } else { item };
        // SAFETY: the block was made for this type, and the caller vouches for the pointers in it.
        let written = unsafe { fetch(&kind, self.start.cast()) }?;
        handle.update(|value| store_through_links(value, written));
        Ok(())
    }
}

/// The items of a list may be objects that have names of their own, and those receive their parts.
fn store_through_links(target: &mut Value, written: Value) {
    match (target.repr(), written.as_list()) {
        (Repr::Linked(_), Some(list)) if target.length() == Some(list.len()) => {
            for (index, part) in list.iter().enumerate() {
                target.update_item(index, |item| store_through_links(item, part));
            }
        }
        _ => *target = written,
    }
}

/// Whether `value` is what the pointer should point to. Otherwise it is the pointer itself, or wrong.
fn is_referent(pointer: &Pointer, value: &Value) -> bool {
    let is_number = |value: &Value| value.number().is_some() || value.as_bool().is_some();
    match &pointer.target {
        Type::Function(_) => false,
        _ if value.as_list().is_none() => is_number(value) && !(pointer.is_const && pointer.target.is_char()),
        // A list of one string or pointer stands for that, unless the target could hold it.
        target if value.length() == Some(1) => {
            let holds_it = matches!(target, Type::Pointer(_) | Type::Array(_))
                || matches!(target, Type::Record(record) if record.listed().len() == 1);
            let item = value.unwrapped();
            holds_it || is_number(&item) || item.as_list().is_some()
        }
        _ => true,
    }
}

/// Whether a list is several of `item`. It is one only if `item` is a list too, nested as deeply at its start.
fn is_array_of(item: &Type, value: &Value) -> bool {
    let Some(list) = value.as_list() else { return false };
    let first_part = match item {
        Type::Record(record) => &record.fields[0].kind,
        Type::Array(array) if !(array.item.is_char() && !list.is_empty() && list.item(0).chars().is_some()) => {
            &array.item
        }
        _ => return true,
    };
    list.is_empty() || is_array_of(first_part, &list.item(0))
}

/// The type that an argument has when it is given for `...`.
pub fn variadic_type(value: &Value) -> Outcome<Type> {
    // On Windows a `long` is narrow, but takes a whole word all the same.
    let whole = |sign| {
        Type::Integer(Integer::basic(
            if cfg!(all(windows, target_pointer_width = "64")) { Width::LongLong } else { Width::Long },
            sign,
        ))
    };
    Ok(match value.repr() {
        Repr::Int(_) | Repr::Bool(_) => whole(Sign::Signed),
        Repr::Big(big) if u64::try_from(&**big).is_ok() => whole(Sign::Unsigned),
        Repr::Big(_) => whole(Sign::Signed),
        Repr::Float(_) | Repr::Ratio(_) | Repr::Fraction(_) => Type::Double,
        _ if matches!(value.type_name(), "string" | "pointer" | "none") => {
            Type::pointer(Type::Integer(Integer::CHAR), true)
        }
        _ if value.sole_item().is_some() => return variadic_type(&value.unwrapped()),
        _ => return Err(expected("a number, a string, a pointer or none for `...`", value)),
    })
}
