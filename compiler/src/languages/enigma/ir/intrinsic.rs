//! The parts of built-ins that lowering spells out around a call or a loop. [`enigma_runtime::intrinsics`] does them.

use enigma_runtime::catalog::{Id, Yields};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    IsFunction,
    RaiseAgain,
    Substitute,
    SubstituteEach,
    NameDebugged,
    Debug,
    NoteTry,
    OfferEmbedded,
}

impl Intrinsic {
    /// Its function in the runtime.
    pub fn path(self) -> &'static str {
        match self {
            Self::IsFunction => "Intrinsic::is_function",
            Self::RaiseAgain => "Intrinsic::raise_again",
            Self::Substitute => "Intrinsic::substitute",
            Self::SubstituteEach => "Intrinsic::substitute_each",
            Self::NameDebugged => "Intrinsic::name_debugged",
            Self::Debug => "Intrinsic::debug",
            Self::NoteTry => "Intrinsic::note_try",
            Self::OfferEmbedded => "Intrinsic::offer_embedded",
        }
    }

    /// One that yields nothing is there for its effect, and the others have none.
    pub fn yields(self) -> Yields {
        match self {
            Self::IsFunction => Yields::Boolean,
            Self::Substitute | Self::SubstituteEach => Yields::String,
            _ => Yields::None,
        }
    }

    /// The built-in whose code in the library crate it needs, if any.
    pub fn supplier(self) -> Option<Id> {
        matches!(self, Self::Substitute | Self::SubstituteEach).then_some(Id::Substitute)
    }
}
