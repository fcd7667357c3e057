//! The built-in functions. Each is declared here once, and the checker, the inference and the emitter follow.

use enigma_sigma::Arity;

use super::Dialect;
use super::syntax::Unary;

/// One form of a built-in. One with an optional argument has two.
#[derive(Debug)]
pub struct Builtin {
    pub name: &'static str,
    /// The function of the runtime.
    pub function: &'static str,
    pub parameters: &'static [Role],
    pub result: Role,
    pub conduct: Conduct,
}

/// What a built-in needs as an argument, or gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Nothing,
    Tf,
    Num,
    Str,
    Arr,
    /// An element of the array that is the first argument.
    Element,
    /// Any value, which is only looked at.
    Seen,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conduct {
    Pure,
    /// It may fail, and does nothing else.
    Checked,
    /// It changes an array, and cannot fail.
    Changing,
    /// It writes or changes something, and may fail.
    Acting,
}

use Conduct::{Acting, Changing, Checked, Pure};
use Role::{Arr, Element, Nothing, Num, Seen, Str, Tf};

const fn form(
    name: &'static str,
    function: &'static str,
    parameters: &'static [Role],
    result: Role,
    conduct: Conduct,
) -> Builtin {
    Builtin { name, function, parameters, result, conduct }
}

static COMMON: [Builtin; 19] = [
    form("log", "log_empty_line", &[], Nothing, Acting),
    form("log", "log", &[Seen], Nothing, Acting),
    form("random", "random", &[Num, Num], Num, Pure),
    form("abs", "abs", &[Num], Num, Pure),
    form("floor", "floor", &[Num], Num, Pure),
    form("ceil", "ceil", &[Num], Num, Pure),
    form("round", "round", &[Num], Num, Pure),
    form("min", "min", &[Num, Num], Num, Pure),
    form("max", "max", &[Num, Num], Num, Pure),
    form("lowercase", "lowercase", &[Str], Str, Pure),
    form("uppercase", "uppercase", &[Str], Str, Pure),
    form("substring", "substring", &[Str, Num, Num], Str, Checked),
    form("length", "length", &[Seen], Num, Checked),
    form("get", "get", &[Arr, Num], Element, Checked),
    form("set", "set", &[Arr, Element, Num], Nothing, Acting),
    form("add", "push", &[Arr, Element], Nothing, Changing),
    form("add", "add", &[Arr, Element, Num], Nothing, Acting),
    form("remove", "remove", &[Arr, Num], Nothing, Acting),
    form("contains", "contains", &[Arr, Seen], Tf, Pure),
];

static WITH_SPACES: [Builtin; 2] =
    [form("logl", "logl", &[Seen], Nothing, Acting), form("getChar", "get_char", &[Str, Num], Str, Checked)];

static WITH_COMMAS: [Builtin; 2] =
    [form("sqrt", "sqrt", &[Num], Num, Checked), form("getchar", "get_char", &[Str, Num], Str, Checked)];

/// Evaluates both its arguments. A `log` of several is made of these.
pub static IN_TURN: Builtin = form("log", "in_turn", &[Seen, Seen], Nothing, Pure);

/// They follow a `.` in the first dialect, and are called in the later.
const CASTS: [(&str, Unary); 4] =
    [("num", Unary::ToNum), ("str", Unary::ToStr), ("tf", Unary::ToTf), ("arr", Unary::ToArr)];

pub fn all(dialect: Dialect) -> impl Iterator<Item = &'static Builtin> {
    COMMON.iter().chain(if dialect == Dialect::Spaces { &WITH_SPACES } else { &WITH_COMMAS })
}

pub fn cast(name: &str) -> Option<Unary> {
    CASTS.into_iter().find(|(word, _)| *word == name).map(|(_, cast)| cast)
}

impl Builtin {
    pub fn can_fail(&self) -> bool {
        matches!(self.conduct, Checked | Acting)
    }

    pub fn has_effects(&self) -> bool {
        matches!(self.conduct, Changing | Acting)
    }
}

/// The form of `name` that takes so many arguments.
pub fn find(name: &str, arguments: usize, dialect: Dialect) -> Option<&'static Builtin> {
    all(dialect).find(|builtin| builtin.name == name && builtin.parameters.len() == arguments)
}

/// How many arguments `name` takes, if it is a built-in.
pub fn arity(name: &str, dialect: Dialect) -> Option<Arity> {
    if cast(name).is_some() {
        return Some(Arity { least: 1, most: 1 });
    }
    let counts = || all(dialect).filter(|builtin| builtin.name == name).map(|builtin| builtin.parameters.len());
    Some(Arity { least: counts().min()?, most: counts().max()? })
}

#[cfg(test)]
mod tests {
    #[test]
    #[allow(clippy::disallowed_methods, reason = "the page lies outside the package")]
    fn the_reference_page_lists_every_builtin() {
        let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/sigma.md")).unwrap();
        for builtin in [super::Dialect::Spaces, super::Dialect::Commas].into_iter().flat_map(super::all) {
            assert!(page.contains(&format!("`{} {{", builtin.name)), "{}", builtin.name);
        }
    }
}
