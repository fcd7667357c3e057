//! A whole text: definitions of types, and the one thing that it is about.

use super::attributes::Attribute;
use super::declarator::Naming;
use super::lexer::is_decoration;
use super::specifiers::{Specifiers, Tagging};
use super::{Declared, NOTHING_DECLARED, Parsed, Parser};
use crate::format::Formatted;
use crate::types::Type;

impl<'a> Parser<'_, 'a> {
    pub(super) fn sole_declaration(&mut self) -> Parsed<Declared> {
        let mut found: Option<Declared> = None;
        while !self.is_at_end() {
            if !self.assertion()? {
                let specifiers = self.specifiers()?;
                if specifiers.is_typedef {
                    self.typedefs(&specifiers)?;
                } else if specifiers.tagging == Tagging::None || !matches!(self.peek(0), ";" | "") {
                    let declared = self.declared(specifiers)?;
                    if let Some(Declared { name: first, .. }) = found {
                        let name = declared.name;
                        return Err(format!("both `{first}` and `{name}` are declared; give each its own `foreign`"));
                    }
                    found = Some(declared);
                }
            }
            self.end_declaration()?;
        }
        let declared = found.ok_or(NOTHING_DECLARED)?;
        if let Type::Function(signature) = &declared.kind {
            signature.check(self.platform)?;
        }
        Ok(declared)
    }

    pub(super) fn last_type(&mut self) -> Parsed<Type> {
        let mut last = None;
        while last.is_none() || !self.is_at_end() {
            if !self.assertion()? {
                let specifiers = self.specifiers()?;
                last = Some(match specifiers.is_typedef {
                    true => self.typedefs(&specifiers)?,
                    false => self.defined_type(&specifiers, Naming::Absent)?.1.kind,
                });
            }
            self.end_declaration()?;
        }
        let kind = self.completed(&last.unwrap_or(Type::Void));
        kind.layout_on(self.platform).map(|_| kind)
    }

    fn end_declaration(&mut self) -> Parsed {
        if !self.is_at_end() {
            self.expect(";")?;
        }
        while self.eat(";") {}
        Ok(())
    }

    /// Defines each name of a `typedef`, and gives the type of the last.
    fn typedefs(&mut self, specifiers: &Specifiers<'a>) -> Parsed<Type> {
        loop {
            let (name, defined) = self.defined_type(specifiers, Naming::Required)?;
            self.typedefs.insert(name.unwrap_or_default(), defined.clone());
            if !self.eat(",") {
                return Ok(defined.kind);
            }
        }
    }

    /// A function or variable, with the macros after it and any `asm` label among them.
    fn declared(&mut self, specifiers: Specifiers<'a>) -> Parsed<Declared> {
        let (name, declared) = self.declarator(&specifiers.base, Naming::Required)?;
        let name = name.unwrap_or_default();
        let (mut symbol, mut attributes) = (name.to_owned(), self.trailing_attributes()?);
        while is_decoration(self.peek(0)) || matches!(self.peek(0), "asm" | "noexcept") {
            let is_label = self.advance().trim_matches('_') == "asm";
            if self.peek(0) == "(" {
                let pieces = self.group()?.iter().filter_map(|token| token.strip_prefix('"')?.strip_suffix('"'));
                symbol = if is_label { pieces.collect() } else { symbol };
            }
            attributes.extend(self.gnu_attributes()?);
        }
        attributes.extend(specifiers.attributes);
        let kind = self.retyped(declared, &attributes)?.kind;
        let stated = attributes.iter().find_map(|attribute| match *attribute {
            Attribute::Format(family, index) => Some((family, index)),
            _ => None,
        });
        let formatted = Formatted::recognise(&symbol, &kind, stated, self.platform);
        Ok(Declared { name: name.into(), symbol, kind, formatted })
    }
}
