//! The built-ins that live in crates which only some programs link. Those register them when the program starts.

use std::cell::Cell;

use enigma_core::{Outcome, fail};

use super::Id;
use super::declarations::COUNT;
use crate::call::Caller;
use crate::value::Value;

/// A crate whose built-ins work on handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provider {
    /// `code`, `compile`, `import`, and `add` when it is given code.
    Evaluator,
    Foreign,
}

/// Runs the built-in `Id` on handles, whose number is right.
type Provision = fn(Id, &mut [Value], Caller) -> Outcome<Value>;

thread_local! {
    static PROVISIONS: [Cell<Option<Provision>>; 2] = const { [const { Cell::new(None) }; 2] };
}

pub fn provide(provider: Provider, provision: Provision) {
    PROVISIONS.with(|provisions| provisions[provider as usize].set(Some(provision)));
}

impl Provider {
    pub(crate) fn run(self, id: Id, arguments: &mut [Value], caller: Caller) -> Outcome<Value> {
        match PROVISIONS.with(|provisions| provisions[self as usize].get()) {
            Some(provision) => provision(id, arguments, caller),
            None if self == Self::Foreign => {
                fail!("this executable cannot call C, since its source never names `foreign`")
            }
            None => fail!("this executable was built without the evaluator"),
        }
    }
}

type Reader = fn(&[&Value]) -> Outcome<Value>;

thread_local!(static SUPPLIES: [Cell<Option<Reader>>; COUNT] = const { [const { Cell::new(None) }; COUNT] });

/// What the library crate does for one built-in. Each is installed alone, so that an executable holds only those that it names.
pub struct Supply(pub Id, pub Reader);

impl Supply {
    pub fn install(&self) {
        SUPPLIES.with(|supplies| supplies[self.0 as usize].set(Some(self.1)));
    }
}

/// Runs what the library crate supplies for a built-in, on operands whose number is right.
pub fn supplied(id: Id, operands: &[&Value]) -> Outcome<Value> {
    match SUPPLIES.with(|supplies| supplies[id as usize].get()) {
        Some(read) => read(operands),
        None => fail!("this executable was built without it"),
    }
}
