//! Defines macros and expands them.

use std::collections::{BTreeMap, BTreeSet};

use enigma_core::limits::NESTING;
use enigma_core::stack;

use super::lexer::{PARAMETERS, is_word};
use super::{Budget, Parsed, too_complex};

#[derive(Default)]
pub struct Macros<'a> {
    /// `None` for a name that `#undef` has settled.
    definitions: BTreeMap<&'a str, Option<Definition<'a>>>,
}

struct Definition<'a> {
    /// The last may be `__VA_ARGS__`.
    parameters: Option<Vec<&'a str>>,
    body: Vec<&'a str>,
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Token(&'a str),
    /// The name of a macro, met inside its own expansion. It is never expanded.
    Spent(&'a str),
    /// Where the expansion of this macro ends.
    End(&'a str),
}

struct Expansion<'m, 'a> {
    macros: &'m Macros<'a>,
    budget: &'m Budget,
    under_way: BTreeSet<&'a str>,
}

impl<'a> Macros<'a> {
    pub fn define(&mut self, name: &'a str, rest: &[&'a str]) {
        let definition = match (rest, rest.iter().position(|token| *token == ")")) {
            ([PARAMETERS, ..], Some(end)) => {
                let named = rest[1..end].iter().filter(|token| **token != ",");
                let parameters = named.map(|&name| if name == "..." { "__VA_ARGS__" } else { name }).collect();
                Definition { parameters: Some(parameters), body: rest[end + 1..].to_vec() }
            }
            _ => Definition { parameters: None, body: rest.to_vec() },
        };
        self.definitions.insert(name, Some(definition));
    }

    pub fn undefine(&mut self, name: &'a str) {
        self.definitions.insert(name, None);
    }

    /// `None` unless the text has said.
    pub fn is_defined(&self, name: &str) -> Option<bool> {
        self.definitions.get(name).map(Option::is_some)
    }

    /// The operand of `defined` is left as it is.
    pub fn expand(&self, tokens: &[&'a str], budget: &Budget) -> Parsed<Vec<&'a str>> {
        let mut expansion = Expansion { macros: self, budget, under_way: BTreeSet::new() };
        let items = expansion.scan(tokens.iter().copied().map(Item::Token).collect(), 0)?;
        Ok(items.into_iter().map(|(Item::Token(token) | Item::Spent(token) | Item::End(token))| token).collect())
    }
}

impl<'a> Expansion<'_, 'a> {
    fn scan(&mut self, mut ahead: Vec<Item<'a>>, depth: usize) -> Parsed<Vec<Item<'a>>> {
        if depth > NESTING {
            return Err(too_complex());
        }
        self.budget.spend_tokens(ahead.len())?;
        ahead.reverse();
        let mut done = Vec::new();
        while let Some(item) = self.next(&mut ahead) {
            let is_tested =
                matches!(done[..], [.., Item::Token("defined")] | [.., Item::Token("defined"), Item::Token("(")]);
            let found = match item {
                Item::Token(name) if !is_tested => self.macros.definitions.get_key_value(name),
                _ => None,
            };
            let Some((name, Some(Definition { parameters, body }))) = found else {
                done.push(item);
                continue;
            };
            let mut arguments = BTreeMap::new();
            if let Some(parameters) = parameters {
                let following = ahead.iter().rfind(|item| !matches!(item, Item::End(_)));
                // A macro that quotes or pastes is left for the parser, which passes over it or refuses it.
                self.budget.spend_tokens(body.len())?;
                if !matches!(following, Some(Item::Token("("))) || body.iter().any(|token| token.starts_with('#')) {
                    done.push(item);
                    continue;
                }
                for (parameter, argument) in parameters.iter().zip(self.arguments(name, parameters, &mut ahead)?) {
                    arguments.insert(*parameter, stack::with_room(|| self.scan(argument, depth + 1))?);
                }
            }
            self.under_way.insert(name);
            ahead.push(Item::End(name));
            for &token in body.iter().rev() {
                let own = [Item::Token(token)];
                let replacement = arguments.get(token).map_or(&own[..], Vec::as_slice);
                self.budget.spend_tokens(replacement.len().max(1))?;
                ahead.extend(replacement.iter().rev());
            }
        }
        Ok(done)
    }

    fn next(&mut self, ahead: &mut Vec<Item<'a>>) -> Option<Item<'a>> {
        loop {
            match ahead.pop()? {
                Item::End(name) => _ = self.under_way.remove(name),
                Item::Token(name) if is_word(name) && self.under_way.contains(name) => return Some(Item::Spent(name)),
                item => return Some(item),
            }
        }
    }

    /// Takes the bracketed list that comes next.
    fn arguments(&mut self, name: &str, parameters: &[&str], ahead: &mut Vec<Item<'a>>) -> Parsed<Vec<Vec<Item<'a>>>> {
        let is_variadic = parameters.last() == Some(&"__VA_ARGS__");
        let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0_usize);
        self.next(ahead);
        loop {
            let item = self.next(ahead).ok_or_else(|| format!("the `(` after `{name}` is never closed"))?;
            match item {
                Item::Token(")") if depth == 0 => break,
                Item::Token(",") if depth == 0 && !(is_variadic && arguments.len() + 1 == parameters.len()) => {
                    arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                Item::Token("(") => depth += 1,
                Item::Token(")") => depth -= 1,
                _ => {}
            }
            argument.push(item);
        }
        if !(parameters.is_empty() && arguments.is_empty() && argument.is_empty()) {
            arguments.push(argument);
        }
        if is_variadic && arguments.len() + 1 == parameters.len() {
            arguments.push(Vec::new());
        }
        if arguments.len() != parameters.len() {
            return Err(format!("the macro `{name}` is given {} arguments for {}", arguments.len(), parameters.len()));
        }
        Ok(arguments)
    }
}
