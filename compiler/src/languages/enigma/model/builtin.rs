//! What the checks need to know about a built-in, worked out from its declaration.

use enigma_runtime::catalog::{self, Action, Changes, Effect, Id, LoneList, Operand, Predefined, Yields};

use super::Types;

const TWINS: [(&str, &str); 4] = [("add", "plus"), ("subtract", "minus"), ("multiply", "times"), ("divide", "over")];

#[derive(Clone, Copy)]
pub struct Builtin(pub &'static catalog::Builtin);

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        catalog::Builtin::named(name).map(Self)
    }

    /// The names of the functions and of the predefined values.
    pub fn all_names<'a>() -> impl Iterator<Item = &'a str> {
        catalog::ALL.iter().map(|builtin| builtin.name).chain(Predefined::ALL.map(|(_, name, _)| name))
    }

    pub fn id(self) -> Id {
        self.0.id
    }

    pub fn spreads(self) -> bool {
        self.0.lone_list == LoneList::ItsItems
    }

    /// How many of `sent` arguments it changes, from the first on.
    pub fn changed_count(self, sent: usize) -> usize {
        match self.0.changes() {
            Changes::Unknown if self.id() == Id::Update => sent.min(1),
            Changes::Nothing | Changes::Unknown => 0,
            Changes::First => sent.min(1),
            Changes::Each => sent,
        }
    }

    /// Whether it adds, removes or replaces items of a list or table, as opposed to doing arithmetic.
    pub fn changes_only_items(self) -> bool {
        matches!(self.0.action, Action::Change(_)) || self.id() == Id::Update
    }

    /// The function that works out the same number, and changes no operand.
    pub fn twin(self) -> Option<&'static str> {
        TWINS.iter().find(|(changing, _)| *changing == self.0.name).map(|(_, plain)| *plain)
    }

    /// The function that works out the same number, and stores it in its first operand.
    pub fn changing_twin(self) -> Option<&'static str> {
        TWINS.iter().find(|(_, plain)| *plain == self.0.name).map(|(changing, _)| *changing)
    }

    /// Whether its arguments get other names, through what it or its function yields.
    pub fn links_its_arguments(self) -> bool {
        matches!(self.id(), Id::Leave | Id::Debug)
    }

    /// Whether it does anything but yield a result and change its arguments. `sort` does so only through its function.
    pub fn has_effects(self, sent: usize) -> bool {
        self.0.effect == Effect::Outside && (self.id(), sent) != (Id::Sort, 1)
    }

    pub fn yields_first(self, sent: usize) -> bool {
        self.0.yields == Yields::First || self.0.changes() == Changes::Each && sent == 1
    }

    /// Whether its result is an object that nothing else names.
    pub fn yields_new(self) -> bool {
        self.0.changes() == Changes::Nothing
            || matches!(self.id(), Id::Map | Id::Filter | Id::Fold | Id::Substitute | Id::Embed)
    }

    /// Whether its result has the type of its first argument.
    pub fn keeps_type(self) -> bool {
        matches!(self.id(), Id::Add | Id::Clone | Id::Slice | Id::Reverse | Id::Repeat)
    }

    pub fn takes_text_of_code(self) -> bool {
        matches!(self.id(), Id::Add | Id::Code | Id::Compile | Id::Str | Id::Repr)
    }

    /// The types that it is meant for at `position`.
    pub fn wants(self, position: usize) -> Types {
        match (self.0.operand(position), self.id(), position) {
            (Operand::Number, ..) => Types::NUMBER,
            (Operand::String, ..) => Types::STRING,
            (Operand::File, ..) => Types::FILE,
            (Operand::Function, ..) => Types::CODE,
            (Operand::List, ..) => Types::LIST,
            (Operand::Table, ..) => Types::TABLE,
            (Operand::Sequence, ..) => Types::LIST | Types::STRING,
            (Operand::Collection, ..) => Types::LIST | Types::STRING | Types::TABLE,
            (Operand::Several, Id::Num, _) => Types::NUMBER | Types::STRING | Types::BOOLEAN,
            (Operand::Several, Id::Add, _) => Types::NUMBER | Types::STRING | Types::LIST | Types::CODE,
            (Operand::Several, Id::Each | Id::Map | Id::Filter | Id::Fold, _) => {
                Types::NUMBER | Types::STRING | Types::LIST | Types::TABLE
            }
            (Operand::Several, Id::Set | Id::Remove | Id::Push | Id::Update, 0) => Types::LIST | Types::TABLE,
            (
                Operand::Several,
                Id::Greater | Id::Lesser | Id::AtLeast | Id::AtMost | Id::Get | Id::Set | Id::Remove,
                _,
            ) => Types::NUMBER | Types::STRING,
            (Operand::Several | Operand::Any, ..) => Types::ANY,
        }
    }

    /// Whether all its arguments must have one type.
    pub fn wants_one_type(self) -> bool {
        matches!(self.id(), Id::Add | Id::Greater | Id::Lesser | Id::AtLeast | Id::AtMost)
    }

    /// The types of its result for this many arguments, if the number is known.
    pub fn result(self, sent: Option<usize>) -> Types {
        let one = match self.0.yields {
            Yields::None => Types::NONE,
            Yields::Boolean => Types::BOOLEAN,
            Yields::Whole | Yields::Approximate | Yields::Number => Types::NUMBER,
            Yields::Character | Yields::String => Types::STRING,
            Yields::StringOrNone => Types::STRING | Types::NONE,
            Yields::Strings => Types::STRINGS,
            Yields::StringsOrNone => Types::STRINGS | Types::NONE,
            Yields::Match => Types::LIST | Types::NONE,
            Yields::List | Yields::Wholes | Yields::Matches => Types::LIST,
            Yields::Table => Types::TABLE,
            Yields::File => Types::FILE,
            Yields::Function => Types::CODE,
            Yields::First => self.wants(0),
            Yields::Any => Types::ANY,
        };
        let is_one_for_each = matches!(self.0.action, Action::Map(_) | Action::StoreEach(_)) || self.id() == Id::Code;
        match sent {
            Some(2..) if is_one_for_each => Types::LIST,
            None if is_one_for_each => one | Types::LIST,
            _ => one,
        }
    }
}

/// The type of the predefined value of this name, if there is one.
pub fn predefined(name: &str) -> Option<Types> {
    Some(match Predefined::named(name)? {
        Predefined::Stdin | Predefined::Stdout | Predefined::Stderr | Predefined::Zero => Types::FILE,
        Predefined::True | Predefined::False => Types::BOOLEAN,
        Predefined::None => Types::NONE,
        Predefined::Pi | Predefined::E => Types::NUMBER,
        Predefined::Cwd | Predefined::Cpd | Predefined::Fnm => Types::STRING,
    })
}
