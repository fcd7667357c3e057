//! The one declaration of each built-in function and predefined value.
//!
//! The checker, the optimiser, the evaluator, `enigma doc` and the reference page all follow it.

pub mod declarations;
mod dispatch;
mod predefined;
mod providers;

use enigma_core::Outcome;

use crate::call::Caller;
use crate::number::arithmetic::Operation;
use crate::number::rounding::Rounding;
use crate::value::Value;
pub use declarations::{ALL, Id, SECTIONS};
pub use predefined::Predefined;
pub use providers::{Provider, Supply, provide, supplied};

pub struct Builtin {
    pub id: Id,
    pub name: &'static str,
    /// What each operand must be. Under [`Arity::AtLeast`] the last one stands for all the further ones too.
    pub operands: &'static [Operand],
    pub arity: Arity,
    pub lone_list: LoneList,
    pub action: Action,
    pub yields: Yields,
    pub effect: Effect,
    /// The operands as the reference shows them.
    pub signature: &'static str,
    pub summary: &'static str,
    /// A program without its last `;`, and the `repr` of what its last command ends with.
    pub example: (&'static str, &'static str),
}

/// Where a number, string, file or function is needed, a list of one item stands for that item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Any,
    Number,
    String,
    File,
    Function,
    List,
    Table,
    /// A list or a string.
    Sequence,
    /// A list, a string or a table.
    Collection,
    /// More than one type will do, as the summary says.
    Several,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Between(usize, usize),
    AtLeast(usize),
}

impl Arity {
    #[inline(always)]
    pub fn allows(self, count: usize) -> bool {
        match self {
            Self::Between(least, most) => (least..=most).contains(&count),
            Self::AtLeast(least) => count >= least,
        }
    }
}

/// What a list counts as when it is the only thing sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoneList {
    ItsItems,
    Itself,
}

/// How a built-in works, which also says what it changes.
#[derive(Clone, Copy)]
pub enum Action {
    /// Changes nothing, and yields a new object.
    Read(fn(&[&Value]) -> Outcome<Value>),
    /// Changes nothing, and yields a new object for one operand, or a list of them for several.
    Map(fn(&Value) -> Outcome<Value>),
    /// Folds the other operands into the first, and yields that.
    Fold(Operation),
    /// Rounds the first operand, and yields it.
    Round(Rounding),
    /// Stores in each operand, and yields it or a list of them.
    StoreEach(fn(&mut Value) -> Outcome),
    /// Changes the first operand. It yields that under [`Yields::First`], and else what the function gives.
    Change(fn(&mut Value, &[&Value]) -> Outcome<Value>),
    /// Calls functions. It works on handles.
    Control(fn(&mut [Value], Caller) -> Outcome<Value>),
    /// Lives in a crate that only some programs link, and which registers it with [`provide`].
    Provided(Provider),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Changes {
    Nothing,
    First,
    Each,
    /// Whatever the functions that it calls change.
    Unknown,
}

/// The type of the result; for [`Action::Map`] and [`Action::StoreEach`], of the result for one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yields {
    None,
    Boolean,
    Whole,
    Approximate,
    Number,
    /// A string of at most one character.
    Character,
    String,
    StringOrNone,
    /// A list of strings.
    Strings,
    StringsOrNone,
    /// A list of whole numbers.
    Wholes,
    /// None, or a list whose items are strings or none.
    Match,
    /// A list of such lists.
    Matches,
    List,
    Table,
    File,
    Function,
    /// The first operand itself.
    First,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It depends on its operands alone, and touches nothing else.
    Pure,
    /// It touches files, time, chance or the process, or calls functions.
    Outside,
}

impl Builtin {
    pub fn named(name: &str) -> Option<&'static Self> {
        ALL.iter().copied().find(|builtin| builtin.name == name)
    }

    pub fn changes(&self) -> Changes {
        match self.action {
            Action::Read(_) | Action::Map(_) => Changes::Nothing,
            Action::Fold(_) | Action::Round(_) | Action::Change(_) => Changes::First,
            Action::StoreEach(_) => Changes::Each,
            Action::Control(_) | Action::Provided(_) => Changes::Unknown,
        }
    }

    /// Whether it stores a number, or what `add` gives, in its first operand.
    pub fn is_arithmetic(&self) -> bool {
        matches!(self.action, Action::Fold(_) | Action::Round(_) | Action::StoreEach(_))
    }

    /// Which of `sent` arguments is the function that it calls, if it calls just one.
    pub fn called_position(&self, sent: usize) -> Option<usize> {
        if matches!(self.id, Id::Update | Id::Substitute) {
            return sent.checked_sub(1);
        }
        let mut functions = (0..sent).filter(|&position| self.operand(position) == Operand::Function);
        functions.next().filter(|_| functions.next().is_none())
    }

    /// What the operand at `position` must be.
    pub fn operand(&self, position: usize) -> Operand {
        self.operands.get(position).or(self.operands.last()).copied().unwrap_or(Operand::Any)
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl std::fmt::Debug for Builtin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}
