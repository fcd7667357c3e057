//! A value whose type is known only at run time.

use std::mem::ManuallyDrop;
use std::rc::Rc;

use enigma_core::buffer::Buffer;
use enigma_core::cycles::Node;

use crate::item::View;
use crate::text::{Storage, Units};
use crate::{Array, Function, Item, Text};

/// Its own `drop` is one test where the derived one would be a call.
#[derive(Default)]
pub struct Value(ManuallyDrop<Packed>);

/// Every payload is one word, and none is a float, so that Rust keeps a value in two registers. Copying one through
/// memory instead makes dynamic code five times slower. The variants that own something come last.
#[derive(Clone, Default)]
enum Packed {
    #[default]
    Nothing,
    Fals,
    True,
    Num(u64),
    Character(usize),
    Literal(&'static &'static str),
    Ascii(Buffer<u8>),
    Wide(Buffer<char>),
    Arr(Array<Value>),
    Func(Function),
}

/// A value in the form that is best to match on.
pub enum Unpacked {
    Nothing,
    Tf(bool),
    Num(f64),
    Str(Text),
    Arr(Array<Value>),
    Func(Function),
}

impl Value {
    pub const NOTHING: Self = Self::pack(Packed::Nothing);

    #[inline(always)]
    const fn pack(packed: Packed) -> Self {
        Self(ManuallyDrop::new(packed))
    }

    #[inline]
    pub(crate) fn unpack(mut self) -> Unpacked {
        match std::mem::take(&mut *self.0) {
            Packed::Nothing => Unpacked::Nothing,
            Packed::Fals => Unpacked::Tf(false),
            Packed::True => Unpacked::Tf(true),
            Packed::Num(bits) => Unpacked::Num(f64::from_bits(bits)),
            Packed::Character(code) => Unpacked::Str(Text(Storage::Character(code))),
            Packed::Literal(literal) => Unpacked::Str(Text(Storage::Literal(literal))),
            Packed::Ascii(bytes) => Unpacked::Str(Text(Storage::Ascii(bytes))),
            Packed::Wide(characters) => Unpacked::Str(Text(Storage::Wide(characters))),
            Packed::Arr(array) => Unpacked::Arr(array),
            Packed::Func(function) => Unpacked::Func(function),
        }
    }

    #[inline(always)]
    pub(crate) fn array(&self) -> Option<&Array<Self>> {
        if let Packed::Arr(array) = &*self.0 { Some(array) } else { None }
    }

    #[inline(never)]
    fn clone_any(&self) -> Self {
        Self(self.0.clone())
    }

    /// The num that the compiler has proved this to be.
    pub fn known_num(self) -> f64 {
        self.num().expect("the operator gives a num")
    }

    /// The tf that the compiler has proved this to be.
    pub fn known_tf(self) -> bool {
        matches!(*self.0, Packed::True)
    }

    /// The str that the compiler has proved this to be.
    pub fn known_str(self) -> Text {
        self.text().expect("the operator gives a str")
    }
}

impl Clone for Value {
    /// Two tests are quicker than a jump table, and leave the rest out of line.
    #[inline(always)]
    fn clone(&self) -> Self {
        match &*self.0 {
            Packed::Num(bits) => Self::pack(Packed::Num(*bits)),
            Packed::Arr(array) => array.clone().into(),
            _ => self.clone_any(),
        }
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn release(_: Packed) {}

        if matches!(*self.0, Packed::Ascii(_) | Packed::Wide(_) | Packed::Arr(_) | Packed::Func(_)) {
            release(std::mem::take(&mut *self.0));
        }
    }
}

impl Item for Value {
    const CAN_CYCLE: bool = true;

    #[inline(always)]
    fn view(&self) -> View<'_> {
        match &*self.0 {
            Packed::Nothing => View::Nothing,
            Packed::Fals => View::Tf(false),
            Packed::True => View::Tf(true),
            Packed::Num(bits) => View::Num(f64::from_bits(*bits)),
            Packed::Character(code) => View::Str(Units::of_character(*code)),
            Packed::Literal(literal) => View::Str(Units::Ascii(literal.as_bytes())),
            Packed::Ascii(bytes) => View::Str(Units::Ascii(bytes)),
            Packed::Wide(characters) => View::Str(Units::Wide(characters)),
            Packed::Arr(array) => array.view(),
            Packed::Func(function) => View::Func(function),
        }
    }

    #[inline(always)]
    fn num(&self) -> Option<f64> {
        if let Packed::Num(bits) = *self.0 { Some(f64::from_bits(bits)) } else { None }
    }

    fn text(&self) -> Option<Text> {
        if let Unpacked::Str(text) = self.clone().unpack() { Some(text) } else { None }
    }

    #[inline]
    fn node(&self) -> Option<Rc<dyn Node>> {
        match &*self.0 {
            Packed::Arr(array) => array.node(),
            Packed::Func(function) => function.node(),
            _ => None,
        }
    }

    #[inline(always)]
    fn is_reference(&self) -> bool {
        matches!(*self.0, Packed::Arr(_) | Packed::Func(_))
    }

    fn may_lead_on(&self) -> bool {
        match &*self.0 {
            Packed::Arr(array) => array.may_lead_on(),
            Packed::Func(function) => function.may_lead_on(),
            _ => false,
        }
    }
}

macro_rules! packings {
    ($($from:ty => |$payload:pat_param| $packed:expr;)*) => {$(
        impl From<$from> for Value {
            #[inline(always)]
            fn from($payload: $from) -> Self {
                Self::pack($packed)
            }
        }
    )*};
}

packings! {
    () => |()| Packed::Nothing;
    bool => |tf| if tf { Packed::True } else { Packed::Fals };
    f64 => |num| Packed::Num(num.to_bits());
    Array<Value> => |array| Packed::Arr(array);
    Function => |function| Packed::Func(function);
    Text => |text| match text.0 {
        Storage::Character(code) => Packed::Character(code),
        Storage::Literal(literal) => Packed::Literal(literal),
        Storage::Ascii(bytes) => Packed::Ascii(bytes),
        Storage::Wide(characters) => Packed::Wide(characters),
    };
}

impl From<Unpacked> for Value {
    #[inline]
    fn from(unpacked: Unpacked) -> Self {
        match unpacked {
            Unpacked::Nothing => Self::NOTHING,
            Unpacked::Tf(tf) => tf.into(),
            Unpacked::Num(num) => num.into(),
            Unpacked::Str(text) => text.into(),
            Unpacked::Arr(array) => array.into(),
            Unpacked::Func(function) => function.into(),
        }
    }
}
