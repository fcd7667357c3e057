//! What a variable may hold.
//!
//! Whether it may be a list or code is certain, and decisions rest on that. All else is a prediction: a fast version tests
//! what it relies on, and leaves for the general one when the test fails.

use std::ops::{BitOr, BitOrAssign};

use enigma_runtime::Value;
use enigma_runtime::number::arithmetic::Operation;
use enigma_runtime::value::Repr;

/// A set of the constants below.
pub type Atoms = u16;

pub const NONE: Atoms = 1;
pub const BOOL: Atoms = 1 << 1;
/// A whole number, which is predicted to fit `i64`.
pub const INT: Atoms = 1 << 2;
/// An exact fraction, whose parts are predicted to fit `i64`.
pub const FRACTION: Atoms = 1 << 3;
pub const FLOAT: Atoms = 1 << 4;
/// A string of at most one character.
pub const CHAR: Atoms = 1 << 5;
pub const TEXT: Atoms = 1 << 6;
pub const LIST: Atoms = 1 << 7;
/// The list of the program's arguments, which often stands for its only item.
pub const ARGUMENTS: Atoms = 1 << 8;
/// A list, but only if the program was given more arguments than it seems to want, or run-time code has stored one.
pub const UNLIKELY_LIST: Atoms = 1 << 9;
pub const TABLE: Atoms = 1 << 10;
pub const CODE: Atoms = 1 << 11;
/// A file or a pointer.
pub const OTHER: Atoms = 1 << 12;
/// A literal that does not fit machine numbers, or what is made of one.
pub const LARGE: Atoms = 1 << 13;

pub const MIXED: Atoms = INT | FRACTION | FLOAT;
pub const NUMBERS: Atoms = MIXED | LARGE;
pub const STRINGS: Atoms = CHAR | TEXT;
pub const LISTS: Atoms = LIST | ARGUMENTS | UNLIKELY_LIST;

/// What it may be, what its items may be, what theirs may be, and all that lies deeper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Type([Atoms; 4]);

/// The scalars that a fast version keeps in registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Bool,
    Int,
    Float,
    /// A whole number at some times, and an approximate one at others.
    Real,
    /// The same, or an exact fraction.
    Mixed,
    Char,
}

impl Type {
    pub const NOTHING: Self = Self([0; 4]);

    pub const fn of(atoms: Atoms) -> Self {
        Self([atoms, 0, 0, 0])
    }

    pub fn anything(may_hold_code: bool) -> Self {
        Self([NONE | BOOL | NUMBERS | STRINGS | LIST | TABLE | OTHER | if may_hold_code { CODE } else { 0 }; 4])
    }

    pub fn of_constant(value: &Value) -> Self {
        Self::of(match value.repr() {
            Repr::None => NONE,
            Repr::Bool(_) => BOOL,
            Repr::Int(_) => INT,
            Repr::Float(_) => FLOAT,
            Repr::Builtin(_) => CODE,
            _ if value.as_mixed().is_some() => FRACTION,
            _ if value.number().is_some() => LARGE,
            _ => value.chars().map_or(OTHER, |chars| if chars.len() <= 1 { CHAR } else { TEXT }),
        })
    }

    pub fn atoms(self) -> Atoms {
        self.0[0]
    }

    pub fn has(self, atoms: Atoms) -> bool {
        self.atoms() & atoms != 0
    }

    /// Whether it is predicted to be one of `atoms`, and nothing else.
    pub fn is(self, atoms: Atoms) -> bool {
        self.has(atoms) && !self.has(!(atoms | UNLIKELY_LIST))
    }

    pub fn may_be_list(self) -> bool {
        self.has(LISTS)
    }

    pub fn may_hold_code(self) -> bool {
        self.0.iter().any(|atoms| atoms & CODE != 0)
    }

    /// Whether its copies are likely to share storage.
    pub fn has_storage(self) -> bool {
        self.has(TEXT | LIST | ARGUMENTS | TABLE)
    }

    /// A container of these. With no `atoms` it is only what storing such an item adds to a container's type.
    #[must_use]
    pub fn inside(self, atoms: Atoms) -> Self {
        let [own, items, theirs, deeper] = self.0;
        Self([atoms, own, items, theirs | deeper])
    }

    /// The items of a list, or the values of a table.
    #[must_use]
    pub fn items(self) -> Self {
        let [_, items, theirs, deeper] = self.0;
        if self.has(LISTS | TABLE) { Self([items, theirs, deeper, deeper]) } else { Self::NOTHING }
    }

    /// What `get` gives.
    #[must_use]
    pub fn element(self) -> Self {
        self.items() | Self::of(if self.has(STRINGS) { CHAR } else { 0 } | if self.has(TABLE) { NONE } else { 0 })
    }

    /// What was stored in the items, where this is what was stored in their container.
    #[must_use]
    pub fn stored_items(self) -> Self {
        (self | Self::of(LIST)).items()
    }

    /// Only the part of it that is one of `atoms`.
    #[must_use]
    pub fn only(self, atoms: Atoms) -> Self {
        if self.has(atoms & (LISTS | TABLE)) {
            self.items().inside(self.atoms() & atoms)
        } else {
            Self::of(self.atoms() & atoms)
        }
    }

    /// The same prediction, of a variable that could turn out to hold anything.
    #[must_use]
    pub fn unsure(self) -> Self {
        self | Self([UNLIKELY_LIST; 4])
    }

    /// The numbers among its items, at each depth where `other` has some.
    #[must_use]
    pub fn numbers_within(self, other: Self) -> Self {
        Self(std::array::from_fn(
            |depth| if depth > 0 && other.0[depth] & NUMBERS != 0 { self.0[depth] & NUMBERS } else { 0 },
        ))
    }

    /// The kinds of number in it, at any depth.
    pub fn numbers(self) -> Atoms {
        self.0.iter().fold(0, |kinds, atoms| kinds | atoms & NUMBERS)
    }

    /// The same, but with no other kinds of number than these.
    #[must_use]
    pub fn with_numbers(self, kinds: Atoms) -> Self {
        Self(self.0.map(|atoms| atoms & (kinds | !NUMBERS)))
    }

    /// The number that it stands for as an operand.
    #[must_use]
    pub fn number(self) -> Self {
        if self.has(NUMBERS) { self.only(NUMBERS) } else { self.items().only(NUMBERS) }
    }

    pub fn class(self) -> Option<Class> {
        match self.atoms() & !UNLIKELY_LIST {
            BOOL => Some(Class::Bool),
            INT => Some(Class::Int),
            FLOAT => Some(Class::Float),
            CHAR => Some(Class::Char),
            atoms if atoms == INT | FLOAT => Some(Class::Real),
            _ => self.is(MIXED).then_some(Class::Mixed),
        }
    }

    /// The result of arithmetic. `divides_evenly` predicts that a quotient of whole numbers is whole.
    #[must_use]
    pub fn arithmetic(self, operation: Operation, other: Self, divides_evenly: bool) -> Self {
        let (left, right) = (self.number().atoms(), other.number().atoms());
        // A number that is sometimes approximate is exact only at the start, so it is not predicted to meet a fraction then.
        let is_real = |atoms| atoms == INT | FLOAT;
        Self::of(match (left, right) {
            (0, _) | (_, 0) => 0,
            (FLOAT, _) | (_, FLOAT) => FLOAT,
            _ if is_real(left) || is_real(right) => INT | FLOAT,
            (INT, INT) if operation != Operation::Divide || divides_evenly => INT,
            _ => MIXED | (left | right) & LARGE,
        })
    }
}

impl BitOr for Type {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|depth| self.0[depth] | other.0[depth]))
    }
}

impl BitOrAssign for Type {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}
