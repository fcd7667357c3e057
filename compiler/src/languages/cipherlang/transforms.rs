//! The built-in transforms, and the checks on their arguments. The runtime has a function of the same name for each.

use enigma_core::diagnostic::{Diagnostic, Span};

use super::lexer::Argument;

pub struct BuiltIn {
    pub name: &'static str,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Takes no argument, and cannot fail.
    Filter,
    Case,
    /// Takes a distance.
    Shift,
    /// Takes a number of rails.
    Fence,
}

static BUILT_INS: [BuiltIn; 12] = [
    BuiltIn { name: "upper", kind: Kind::Case },
    BuiltIn { name: "lower", kind: Kind::Case },
    BuiltIn { name: "trim_special", kind: Kind::Filter },
    BuiltIn { name: "trim_numeric", kind: Kind::Filter },
    BuiltIn { name: "trim_whitespace", kind: Kind::Filter },
    BuiltIn { name: "trim_alpha", kind: Kind::Filter },
    BuiltIn { name: "prune", kind: Kind::Filter },
    BuiltIn { name: "prune_numeric", kind: Kind::Filter },
    BuiltIn { name: "prune_ascii", kind: Kind::Filter },
    BuiltIn { name: "shift", kind: Kind::Shift },
    BuiltIn { name: "rc", kind: Kind::Fence },
    BuiltIn { name: "rc_dec", kind: Kind::Fence },
];

pub fn built_in_names<'a>() -> impl Iterator<Item = &'a str> {
    BUILT_INS.iter().map(|built_in| built_in.name)
}

impl BuiltIn {
    pub fn named(name: &str) -> Option<&'static Self> {
        BUILT_INS.iter().find(|built_in| built_in.name == name)
    }

    /// The number that `arguments` give, if this transform takes one. `span` is the whole use.
    pub fn number(&self, arguments: &[Argument], span: Span) -> Result<Option<i64>, Diagnostic> {
        let name = self.name;
        let meaning = match self.kind {
            Kind::Filter | Kind::Case if arguments.is_empty() => return Ok(None),
            Kind::Filter | Kind::Case => {
                let error = Diagnostic::error(span, format!("`{name}` takes no arguments"));
                return Err(error.with_hint(format!("write `{name}<>`")));
            }
            Kind::Shift => "distance",
            Kind::Fence => "number of rails",
        };
        let [Argument { text, span }] = arguments else {
            let message = format!("`{name}` takes one argument, the {meaning}, but has {}", arguments.len());
            return Err(Diagnostic::error(span, message).with_hint(format!("as in `{name}<3>`")));
        };
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let hint = match text.parse() {
            _ if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                "write digits here; an argument is never a variable"
            }
            _ if self.kind == Kind::Fence && text.starts_with('-') => "it cannot be negative",
            Ok(number) => return Ok(Some(number)),
            Err(_) => "it must fit a signed 64-bit integer",
        };
        Err(Diagnostic::error(*span, format!("{text:?} is not a {meaning} for `{name}`")).with_hint(hint))
    }
}
