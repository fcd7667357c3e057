//! A value whose type is known only at run time.

use std::rc::Rc;

use crate::cycles::Node;
use crate::item::View;
use crate::{Array, Function, Item, Text};

#[derive(Default)]
pub enum Value {
    #[default]
    Nothing,
    Tf(bool),
    Num(f64),
    Str(Text),
    Arr(Array<Value>),
    Func(Function),
}

impl Clone for Value {
    /// Two tests are quicker than a jump table, and leave the rest out of line.
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Self::Num(num) => Self::Num(*num),
            Self::Arr(array) => Self::Arr(array.clone()),
            _ => self.clone_any(),
        }
    }
}

impl Value {
    #[inline(never)]
    fn clone_any(&self) -> Self {
        match self {
            Self::Nothing => Self::Nothing,
            Self::Tf(tf) => Self::Tf(*tf),
            Self::Num(num) => Self::Num(*num),
            Self::Str(text) => Self::Str(text.clone()),
            Self::Arr(array) => Self::Arr(array.clone()),
            Self::Func(function) => Self::Func(function.clone()),
        }
    }

    /// The num that the compiler has proved this to be.
    pub fn known_num(self) -> f64 {
        let Self::Num(num) = self else { unreachable!("the operator gives a num") };
        num
    }

    /// The tf that the compiler has proved this to be.
    pub fn known_tf(self) -> bool {
        let Self::Tf(tf) = self else { unreachable!("the operator gives a tf") };
        tf
    }

    /// The str that the compiler has proved this to be.
    pub fn known_str(self) -> Text {
        let Self::Str(text) = self else { unreachable!("the operator gives a str") };
        text
    }
}

impl Item for Value {
    const CAN_CYCLE: bool = true;

    #[inline(always)]
    fn view(&self) -> View<'_> {
        match self {
            Self::Nothing => View::Nothing,
            Self::Tf(tf) => View::Tf(*tf),
            Self::Num(num) => View::Num(*num),
            Self::Str(text) => View::Str(text),
            Self::Arr(array) => array.view(),
            Self::Func(function) => View::Func(function),
        }
    }

    #[inline(always)]
    fn num(&self) -> Option<f64> {
        if let Self::Num(num) = self { Some(*num) } else { None }
    }

    #[inline]
    fn node(&self) -> Option<Rc<dyn Node>> {
        match self {
            Self::Arr(array) => array.node(),
            Self::Func(function) => function.node(),
            _ => None,
        }
    }

    #[inline(always)]
    fn may_lead_on(&self) -> bool {
        match self {
            Self::Arr(array) => array.may_lead_on(),
            Self::Func(function) => function.may_lead_on(),
            _ => false,
        }
    }
}

impl From<()> for Value {
    #[inline(always)]
    fn from((): ()) -> Self {
        Self::Nothing
    }
}

macro_rules! variants_from {
    ($($variant:ident($payload:ty)),*) => {$(
        impl From<$payload> for Value {
            #[inline(always)]
            fn from(payload: $payload) -> Self {
                Self::$variant(payload)
            }
        }
    )*};
}

variants_from!(Tf(bool), Num(f64), Str(Text), Arr(Array<Value>), Func(Function));
