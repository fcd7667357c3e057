//! Obeys the directives. No header is read, so a condition may be *open*: it turns on a name that one could define.

use super::lexer::{Piece, is_word};
use super::macros::Macros;
use super::predefined::{self, Predefined};
use super::{Budget, Parsed, Parser};
use crate::platform::Platform;

/// Left among the tokens where `#pragma pack` changes. The alignment follows it, or `0` for no limit.
pub const PACK: &str = "#pack";

pub const UNENDED: &str = "an `#if` has no `#endif`";

/// Which of the names that neither the text nor the platform defines might be defined all the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doubted {
    /// Those that C reserves, such as `__USE_GNU`, and after an `#include` all.
    OfHeaders,
    All,
}

/// The answer that one reading of the text gives to an open condition.
pub struct Assumption<'a> {
    condition: Vec<&'a str>,
    /// The name that leaves it open.
    pub name: &'a str,
    pub holds: bool,
}

pub struct Preprocessor<'p, 'a> {
    platform: Platform,
    budget: &'p Budget,
    doubted: Doubted,
    /// A condition that is not here yet is added, as holding.
    assumptions: &'p mut Vec<Assumption<'a>>,
    /// Whether the assumptions lead to an `#error`, or leave out whole declarations with nothing in their place.
    pub is_curtailed: bool,
    macros: Macros<'a>,
    conditionals: Vec<Conditional>,
    pack: &'a str,
    pushed_packs: Vec<&'a str>,
    open_braces: usize,
    tokens: Vec<&'a str>,
}

struct Conditional {
    branch: Branch,
    /// Whether it is open, and lies between declarations.
    is_guard: bool,
    has_else: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Awaited,
    Taken,
    /// One was taken earlier, or the whole conditional is skipped.
    Past,
}

impl<'p, 'a> Preprocessor<'p, 'a> {
    pub fn new(
        platform: Platform,
        budget: &'p Budget,
        doubted: Doubted,
        assumptions: &'p mut Vec<Assumption<'a>>,
    ) -> Self {
        let (macros, conditionals, pushed_packs, tokens) = Default::default();
        let (is_curtailed, pack, open_braces) = (false, "0", 0);
        Self {
            platform,
            budget,
            doubted,
            assumptions,
            is_curtailed,
            macros,
            conditionals,
            pack,
            pushed_packs,
            open_braces,
            tokens,
        }
    }

    pub fn run(&mut self, pieces: &[Piece<'a>]) -> Parsed<Vec<&'a str>> {
        for (index, piece) in pieces.iter().enumerate() {
            match piece {
                Piece::Directive(tokens) => {
                    self.budget.spend_tokens(tokens.len() + 1)?;
                    // An include guard, or a default for a macro.
                    if let (["ifndef", name], Some(Piece::Directive(next))) = (&tokens[..], pieces.get(index + 1))
                        && next.starts_with(&["define", name])
                        && self.is_active()
                        && self.is_defined(name).is_none()
                    {
                        self.macros.undefine(name);
                    }
                    self.directive(tokens)?;
                }
                Piece::Text(tokens) if self.is_active() => {
                    for token in self.macros.expand(tokens, self.budget)? {
                        self.open_braces += usize::from(token == "{");
                        self.open_braces = self.open_braces.saturating_sub((token == "}").into());
                        self.tokens.push(token);
                    }
                }
                Piece::Text(_) => {}
            }
        }
        // A piece of a header may lack its `#endif`. That does no harm unless it hides the rest.
        if !self.is_active() {
            self.is_curtailed |= self.conditionals.iter().any(|conditional| conditional.is_guard);
            return Err(UNENDED.into());
        }
        Ok(std::mem::take(&mut self.tokens))
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.branch == Branch::Taken)
    }

    fn directive(&mut self, tokens: &[&'a str]) -> Parsed {
        match *tokens {
            [keyword @ ("if" | "ifdef" | "ifndef"), ref rest @ ..] => {
                let branch = if self.is_active() { Branch::Awaited } else { Branch::Past };
                self.branch(Conditional { branch, is_guard: false, has_else: false }, keyword, rest)?;
            }
            [keyword @ ("elif" | "elifdef" | "elifndef" | "else"), ref rest @ ..] => {
                let conditional = self.conditionals.pop().filter(|conditional| !conditional.has_else);
                self.branch(conditional.ok_or_else(|| format!("an `#{keyword}` has no `#if`"))?, keyword, rest)?;
            }
            ["endif", ..] => {
                let ended = self.conditionals.pop();
                self.is_curtailed |= ended.is_some_and(|ended| ended.is_guard && ended.branch == Branch::Awaited);
            }
            _ if !self.is_active() => {}
            ["define", name, ref rest @ ..] => self.macros.define(name, rest),
            ["undef", name, ..] => self.macros.undefine(name),
            ["error", ref words @ ..] => {
                self.is_curtailed = true;
                return Err(format!("the C text has `#error {}`", words.join(" ")));
            }
            ["pragma", "pack", ref rest @ ..] => self.pack(rest)?,
            [
                "pragma",
                name @ ("ms_struct" | "options" | "align" | "scalar_storage_order" | "redefine_extname"),
                ..,
            ]
            | ["pragma", name @ ("push_macro" | "pop_macro"), ..] => {
                return Err(format!("`#pragma {name}` is not supported"));
            }
            // Windows has headers that are nothing but the pragma.
            ["include", "<", "poppack", ..] => self.pack(&["(", "pop", ")"])?,
            ["include", "<", name, ..] if name.starts_with("pshpack") => {
                self.pack(&["(", "push", ",", &name["pshpack".len()..], ")"])?;
            }
            ["include", ..] => self.doubted = Doubted::All,
            _ => {}
        }
        Ok(())
    }

    fn branch(&mut self, mut conditional: Conditional, keyword: &str, rest: &[&'a str]) -> Parsed {
        conditional.has_else = keyword == "else";
        if conditional.branch == Branch::Awaited {
            let (holds, is_open) = match (keyword, rest) {
                ("else", _) => (true, false),
                ("if" | "elif", _) => self.condition(rest)?,
                (_, [name, ..]) if is_word(name) => {
                    let (is_defined, is_open) = self.condition(&["defined", name])?;
                    (is_defined != keyword.ends_with("ndef"), is_open)
                }
                _ => return Err(format!("expected a name after `#{keyword}`")),
            };
            conditional.is_guard |= is_open && self.open_braces == 0;
            conditional.branch = if holds { Branch::Taken } else { Branch::Awaited };
        } else {
            conditional.branch = Branch::Past;
        }
        self.conditionals.push(conditional);
        Ok(())
    }

    /// Whether it holds, and whether that is only assumed.
    fn condition(&mut self, tokens: &[&'a str]) -> Parsed<(bool, bool)> {
        let expanded = self.macros.expand(tokens, self.budget)?;
        let (mut rest, mut condition, mut open) = (&expanded[..], Vec::new(), None);
        while let [first, after @ ..] = rest {
            let (name, settled, after) = match *rest {
                ["defined", "(", name, ")", ref after @ ..] | ["defined", name, ref after @ ..] if is_word(name) => {
                    (name, self.is_defined(name).map(|is_defined| if is_defined { "1" } else { "0" }), after)
                }
                _ if !is_word(first) => (*first, Some(*first), after),
                // Only a macro can be called, so a header must define it.
                [name, "(", ..] => (name, None, after),
                // What is left of a macro counts as 0, unless it is the platform's.
                _ => match (self.macros.is_defined(first), self.is_defined(first)) {
                    (None, Some(true)) => (*first, Some(*first), after),
                    (_, is_defined) => (*first, is_defined.map(|_| "0"), after),
                },
            };
            open = open.or(settled.is_none().then_some(name));
            condition.push(settled.unwrap_or(name));
            rest = after;
        }
        match (Parser::new(self.platform, self.budget).condition(condition), open) {
            (Ok(holds), _) => Ok((holds, false)),
            (Err(error), None) => Err(format!("in an `#if`, {error}")),
            (Err(_), Some(name)) => {
                self.budget.spend_tokens(self.assumptions.len())?;
                let known = self.assumptions.iter().find(|known| known.condition == expanded).map(|known| known.holds);
                self.assumptions.extend(known.is_none().then_some(Assumption {
                    condition: expanded,
                    name,
                    holds: true,
                }));
                Ok((known.unwrap_or(true), true))
            }
        }
    }

    /// `None` if it is in doubt.
    fn is_defined(&self, name: &str) -> Option<bool> {
        let is_reserved = name.strip_prefix('_').is_some_and(|rest| !rest.starts_with(char::is_lowercase));
        let by_platform = || predefined::look_up(name, self.platform).map(|found| found != Predefined::Not);
        let by_default = (self.doubted == Doubted::OfHeaders && !is_reserved).then_some(false);
        self.macros.is_defined(name).or_else(by_platform).or(by_default)
    }

    fn pack(&mut self, tokens: &[&'a str]) -> Parsed {
        let is_alignment = |token: &str| matches!(token, "0" | "1" | "2" | "4" | "8" | "16");
        match *tokens {
            ["(", ")"] => self.pack = "0",
            ["(", "pop", ")"] => self.pack = self.pushed_packs.pop().unwrap_or(self.pack),
            ["(", "push", ")"] => self.pushed_packs.push(self.pack),
            ["(", "push", ",", most, ")"] if is_alignment(most) => {
                self.pushed_packs.push(std::mem::replace(&mut self.pack, most));
            }
            ["(", most, ")"] if is_alignment(most) => self.pack = most,
            _ => {
                let given = tokens.concat();
                return Err(format!("`#pragma pack{given}` is not supported; use `push`, `pop`, and 1, 2, 4, 8 or 16"));
            }
        }
        self.tokens.extend([PACK, self.pack]);
        Ok(())
    }
}
