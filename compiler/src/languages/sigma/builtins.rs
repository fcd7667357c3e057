//! The built-in functions. Each is declared here once, and the checker, the inference and the emitter follow.

use enigma_sigma::Arity;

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

pub static ALL: [Builtin; 21] = [
    form("log", "log_empty_line", &[], Nothing, Acting),
    form("log", "log", &[Seen], Nothing, Acting),
    form("logl", "logl", &[Seen], Nothing, Acting),
    form("random", "random", &[Num, Num], Num, Pure),
    form("abs", "abs", &[Num], Num, Pure),
    form("floor", "floor", &[Num], Num, Pure),
    form("ceil", "ceil", &[Num], Num, Pure),
    form("round", "round", &[Num], Num, Pure),
    form("min", "min", &[Num, Num], Num, Pure),
    form("max", "max", &[Num, Num], Num, Pure),
    form("lowercase", "lowercase", &[Str], Str, Pure),
    form("uppercase", "uppercase", &[Str], Str, Pure),
    form("getChar", "get_char", &[Str, Num], Str, Checked),
    form("substring", "substring", &[Str, Num, Num], Str, Checked),
    form("length", "length", &[Seen], Num, Checked),
    form("get", "get", &[Arr, Num], Element, Checked),
    form("set", "set", &[Arr, Element, Num], Nothing, Acting),
    form("add", "push", &[Arr, Element], Nothing, Changing),
    form("add", "add", &[Arr, Element, Num], Nothing, Acting),
    form("remove", "remove", &[Arr, Num], Nothing, Acting),
    form("contains", "contains", &[Arr, Seen], Tf, Pure),
];

impl Builtin {
    pub fn can_fail(&self) -> bool {
        matches!(self.conduct, Checked | Acting)
    }

    pub fn has_effects(&self) -> bool {
        matches!(self.conduct, Changing | Acting)
    }
}

/// The form of `name` that takes so many arguments.
pub fn find(name: &str, arguments: usize) -> Option<&'static Builtin> {
    ALL.iter().find(|builtin| builtin.name == name && builtin.parameters.len() == arguments)
}

/// How many arguments `name` takes, if it is a built-in.
pub fn arity(name: &str) -> Option<Arity> {
    let counts = || ALL.iter().filter(|builtin| builtin.name == name).map(|builtin| builtin.parameters.len());
    Some(Arity { least: counts().min()?, most: counts().max()? })
}

#[cfg(test)]
mod tests {
    #[test]
    #[allow(clippy::disallowed_methods, reason = "the page lies outside the package")]
    fn the_reference_page_lists_every_builtin() {
        let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/sigma.md")).unwrap();
        for builtin in &super::ALL {
            assert!(page.contains(&format!("`{} {{", builtin.name)), "{}", builtin.name);
        }
    }
}
