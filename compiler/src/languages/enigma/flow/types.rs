//! What a variable may hold.
//!
//! A type is a union. What it leaves out is proven impossible. Among numbers, that proves something only where it has
//! nothing but [`WHOLE`] or nothing but [`FLOAT`]; otherwise it has [`ODD`] or both, and the kinds are predictions.

use enigma_runtime::Value;
use enigma_runtime::number::Number;
use enigma_runtime::value::Repr;
use num_traits::ToPrimitive;

use super::Range;

/// A set of the constants below.
pub type Atoms = u16;

pub const NONE: Atoms = 1;
pub const BOOL: Atoms = 1 << 1;
pub const WHOLE: Atoms = 1 << 2;
/// A decimal literal, or what sums and products make of one.
pub const DECIMAL: Atoms = 1 << 3;
/// A quotient whose divisor varies.
pub const FRACTION: Atoms = 1 << 4;
pub const FLOAT: Atoms = 1 << 5;
/// Any other number, though none is predicted.
pub const ODD: Atoms = 1 << 6;
pub const TEXT: Atoms = 1 << 7;
/// A file or a pointer.
pub const OTHER: Atoms = 1 << 8;
/// A list of several numbers that is not expected: what `args ! num` gives a program that wants one argument and gets more.
pub const STRAY: Atoms = 1 << 9;
/// Whatever code that the compiler cannot see may have.
pub const UNKNOWN: Atoms = 1 << 10;
/// Not a kind of value, but a mark on a variable that the runtime must be able to link, and so holds a `Value`.
pub const BOXED: Atoms = 1 << 11;

pub const NUMBERS: Atoms = WHOLE | DECIMAL | FRACTION | FLOAT | ODD;

/// The lists, or the tables, that are made at some sites. Sites whose values can meet share one shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ShapeId(pub usize);

/// Some functions. Those that can meet share one set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SetId(pub usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Type {
    pub atoms: Atoms,
    /// Of its whole numbers, if it has [`WHOLE`].
    pub range: Range,
    pub list: Option<ShapeId>,
    pub table: Option<ShapeId>,
    pub code: Option<SetId>,
}

impl Type {
    /// The type of what is never reached.
    pub const NOTHING: Self = Self { atoms: 0, range: Range::ALL, list: None, table: None, code: None };
    pub const ANY_NUMBER: Self = Self::of(WHOLE | ODD);

    pub const fn of(atoms: Atoms) -> Self {
        Self { atoms, ..Self::NOTHING }
    }

    pub const fn whole(range: Range) -> Self {
        Self { range, ..Self::of(WHOLE) }
    }

    /// The set of a built-in is numbered as the built-in is.
    pub fn of_constant(value: &Value) -> Self {
        let exactly = |whole: i128| Self::whole(Range::between(whole, whole));
        match (value.repr(), value.number()) {
            (Repr::None, _) => Self::of(NONE),
            (Repr::Bool(_), _) => Self::of(BOOL),
            (Repr::Builtin(builtin), _) => Self { code: Some(SetId(builtin.id as usize)), ..Self::NOTHING },
            (_, Some(Number::Int(whole))) => exactly(whole.into()),
            (_, Some(Number::Big(whole))) => whole.to_i128().map_or(Self::of(WHOLE), exactly),
            (_, Some(Number::Float(_))) => Self::of(FLOAT),
            (_, Some(Number::Ratio(ratio))) if 10i64.pow(18) % ratio.denominator == 0 => Self::of(DECIMAL | ODD),
            (_, Some(_)) => Self::of(FRACTION | ODD),
            _ => Self::of(if value.as_text().is_some() { TEXT } else { OTHER }),
        }
    }

    pub fn has(self, atoms: Atoms) -> bool {
        self.atoms & atoms != 0
    }

    pub fn has_parts(self) -> bool {
        self.list.is_some() || self.table.is_some() || self.code.is_some()
    }

    pub fn is_nothing(self) -> bool {
        self.atoms == 0 && !self.has_parts()
    }

    /// Whether it is sure to be one of `atoms`.
    pub fn is(self, atoms: Atoms) -> bool {
        self.has(atoms) && self.is_within(atoms)
    }

    /// Whether it is nothing but one of `atoms`, if it is anything.
    pub fn is_within(self, atoms: Atoms) -> bool {
        !self.has(!atoms) && !self.has_parts()
    }

    /// Its range, if it is sure to be a whole number.
    pub fn as_whole(self) -> Option<Range> {
        self.is(WHOLE).then_some(self.range)
    }

    /// Whether it may be a list, other than a stray one.
    pub fn may_be_list(self) -> bool {
        self.list.is_some() || self.has(UNKNOWN)
    }

    /// Whether a copy of it may share storage with the original.
    pub fn has_storage(self) -> bool {
        self.list.is_some() || self.table.is_some() || self.has(TEXT | UNKNOWN)
    }

    /// Whether it mixes kinds of value that no one Rust type serves.
    pub fn is_mixed(self) -> bool {
        let kinds = [
            self.has(BOOL),
            self.has(NUMBERS | STRAY),
            self.has(TEXT),
            self.list.is_some(),
            self.table.is_some(),
            self.code.is_some(),
        ];
        self.has(OTHER | UNKNOWN | BOXED) || kinds.into_iter().filter(|is_held| *is_held).count() > 1
    }

    #[must_use]
    pub fn with(self, atoms: Atoms) -> Self {
        Self { atoms: self.atoms | atoms, ..self }
    }

    /// The part of it that is one of `atoms`.
    #[must_use]
    pub fn only(self, atoms: Atoms) -> Self {
        Self { range: self.range, ..Self::of(self.atoms & atoms) }
    }

    /// The type of a copy of what a variable of this type holds.
    #[must_use]
    pub fn of_content(self) -> Self {
        Self { atoms: self.atoms & !BOXED, ..self }
    }

    /// The number that it stands for as an operand.
    #[must_use]
    pub fn number(self) -> Self {
        if self.may_be_list() { Self::of(self.atoms & NUMBERS | WHOLE | ODD) } else { self.only(NUMBERS) }
    }

    /// The union with a type that has no parts.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        let range = match (self.has(WHOLE), other.has(WHOLE)) {
            (true, true) => self.range.join(other.range),
            (false, true) => other.range,
            _ => self.range,
        };
        Self { atoms: self.atoms | other.atoms, range, ..self }
    }
}
