//! What every representation of a value has in common, so that reading a value never needs to convert it.

use std::rc::Rc;

use enigma_core::cycles::{Mark, Node};

use crate::text::Units;
use crate::{Function, Text, number};

/// Anything that a variable or an array can hold. The default is a placeholder that no program sees.
pub trait Item: Clone + Default + 'static {
    /// Whether a value of this type can lead back to itself.
    const CAN_CYCLE: bool = false;

    fn view(&self) -> View<'_>;

    /// The num that this is, if it is one.
    #[inline(always)]
    fn num(&self) -> Option<f64> {
        None
    }

    /// The str that this is, if it is one.
    #[inline(always)]
    fn text(&self) -> Option<Text> {
        None
    }

    /// Whether this is an array or a function.
    #[inline(always)]
    fn is_reference(&self) -> bool {
        matches!(self.view(), View::Arr(_) | View::Func(_))
    }

    /// The shared object that this refers to, if a cycle can pass through it.
    #[inline(always)]
    fn node(&self) -> Option<Rc<dyn Node>> {
        None
    }

    /// False only if this surely refers to nothing that has a [`Item::node`].
    #[inline(always)]
    fn may_lead_on(&self) -> bool {
        false
    }
}

/// A borrowed value, whatever its representation.
#[derive(Clone, Copy)]
pub enum View<'a> {
    Nothing,
    Tf(bool),
    Num(f64),
    Str(Units<'a>),
    Arr(&'a dyn Elements),
    Func(&'a Function),
}

/// An array of any type of element.
pub trait Elements {
    fn length(&self) -> usize;

    /// Shows the element at `index`, which is in range.
    fn show(&self, index: usize, look: &mut dyn FnMut(View));

    /// Its address identifies the array.
    fn mark(&self) -> &Mark;
}

/// Whether a condition with this value holds.
#[inline(always)]
pub fn truthy(item: &impl Item) -> bool {
    item.view().is_truthy()
}

/// How many characters of a str an error message quotes.
const QUOTED_CHARACTERS: usize = 40;

impl View<'_> {
    #[inline(always)]
    pub fn is_truthy(self) -> bool {
        match self {
            Self::Nothing => false,
            Self::Tf(tf) => tf,
            Self::Num(num) => num != 0.0,
            Self::Str(text) => text.length() > 0,
            Self::Arr(elements) => elements.length() > 0,
            Self::Func(_) => true,
        }
    }

    /// `nothing` and functions have no size.
    #[inline(always)]
    pub fn size(self) -> Option<f64> {
        match self {
            Self::Tf(tf) => Some(f64::from(tf)),
            Self::Num(num) => Some(num),
            Self::Str(text) => Some(number::from_length(text.length())),
            Self::Arr(elements) => Some(number::from_length(elements.length())),
            Self::Nothing | Self::Func(_) => None,
        }
    }

    /// The value as an error message names it.
    #[cold]
    pub fn describe(self) -> String {
        match self {
            Self::Nothing => "nothing".into(),
            Self::Tf(true) => "the tf true".into(),
            Self::Tf(false) => "the tf fals".into(),
            Self::Num(num) => format!("the num {}", number::text(num)),
            Self::Str(text) => {
                let start: String = text.characters().take(QUOTED_CHARACTERS).collect();
                let rest = if text.length() > QUOTED_CHARACTERS { "..." } else { "" };
                format!("the str \"{}{rest}\"", start.replace('\n', "ˇ").replace('\t', "¬"))
            }
            Self::Arr(elements) => format!("an array of length {}", elements.length()),
            Self::Func(function) => format!("the function `{}`", function.name()),
        }
    }
}

impl Item for () {
    #[inline(always)]
    fn view(&self) -> View<'_> {
        View::Nothing
    }
}

impl Item for bool {
    #[inline(always)]
    fn view(&self) -> View<'_> {
        View::Tf(*self)
    }
}

impl Item for f64 {
    #[inline(always)]
    fn view(&self) -> View<'_> {
        View::Num(*self)
    }

    #[inline(always)]
    fn num(&self) -> Option<f64> {
        Some(*self)
    }
}

impl Item for Text {
    #[inline(always)]
    fn view(&self) -> View<'_> {
        View::Str(self.units())
    }

    #[inline(always)]
    fn text(&self) -> Option<Text> {
        Some(self.clone())
    }
}
