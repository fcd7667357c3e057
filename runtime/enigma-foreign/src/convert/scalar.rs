//! The conversions that generated code inlines. They cover the usual values, and leave the rest to [`super::Storer`].

use std::ffi::c_void;

use enigma_core::{Fault, Outcome};
use enigma_runtime::value::{Repr, Value};

/// Any C pointer.
pub type Address = *mut c_void;

/// The Rust type of a C number or pointer.
pub trait Scalar: Copy {
    /// `None` does not mean that the value is wrong, only that it needs the general conversion.
    fn from_value(value: &Value) -> Option<Self>;

    fn to_value(self) -> Outcome<Value>;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Scalar for $integer {
            #[inline(always)]
            fn from_value(value: &Value) -> Option<Self> {
                value.as_int()?.try_into().ok()
            }

            #[inline(always)]
            fn to_value(self) -> Outcome<Value> {
                let whole = self as i128;
                Ok(i64::try_from(whole).map_or_else(|_| Value::wide_int(whole), Value::int))
            }
        }
    )*};
}

integers!(i8 u8 i16 u16 i32 u32 i64 u64 isize usize);

impl Scalar for bool {
    #[inline(always)]
    fn from_value(value: &Value) -> Option<Self> {
        value.as_bool()
    }

    #[inline(always)]
    fn to_value(self) -> Outcome<Value> {
        Ok(Value::bool(self))
    }
}

impl Scalar for f64 {
    #[inline(always)]
    fn from_value(value: &Value) -> Option<Self> {
        match value.repr() {
            Repr::Float(bits) => Some(Self::from_bits(*bits)),
            Repr::Int(whole) => Some(*whole as Self),
            Repr::Ratio(ratio) => Some(ratio.1),
            _ => None,
        }
    }

    #[inline(always)]
    fn to_value(self) -> Outcome<Value> {
        if self.is_finite() { Ok(Value::float(self)) } else { Err(not_finite(self)) }
    }
}

impl Scalar for f32 {
    #[inline(always)]
    fn from_value(value: &Value) -> Option<Self> {
        f64::from_value(value).map(|number| number as Self).filter(|number| number.is_finite())
    }

    #[inline(always)]
    fn to_value(self) -> Outcome<Value> {
        f64::from(self).to_value()
    }
}

impl Scalar for Address {
    #[inline(always)]
    fn from_value(value: &Value) -> Option<Self> {
        match *value.repr() {
            Repr::Pointer(address) => Some(address as usize as Self),
            Repr::None => Some(std::ptr::null_mut()),
            _ => None,
        }
    }

    #[inline(always)]
    fn to_value(self) -> Outcome<Value> {
        Ok(if self.is_null() { Value::NONE } else { Repr::Pointer(self as usize as u64).into() })
    }
}

#[cold]
fn not_finite(number: f64) -> Fault {
    Fault::new(format!("C gave {}, which is not an Enigma number", if number.is_nan() { "NaN" } else { "infinity" }))
}
