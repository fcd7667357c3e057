//! The first half of a declaration: its base type, and the words and attributes around that.

use super::attributes::Attribute;
use super::declarator::Naming;
use super::lexer::{is_decoration, is_word};
use super::record::check_harmless;
use super::{Parsed, Parser, Qualified, standard};
use crate::types::{Integer, RecordKind, Type};

pub struct Specifiers<'a> {
    pub base: Qualified,
    pub is_typedef: bool,
    pub tagging: Tagging,
    /// They hold for each thing that is declared, not for the base.
    pub attributes: Vec<Attribute<'a>>,
}

/// Whether the base is written with `struct`, `union` or `enum`, and so may stand with no declarator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tagging {
    None,
    Tagged,
    Anonymous,
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn specifiers(&mut self) -> Parsed<Specifiers<'a>> {
        let (mut keywords, mut named, mut macros) = (Vec::new(), None::<Qualified>, Vec::new());
        let (mut is_const, mut is_typedef, mut tagging) = (false, false, Tagging::None);
        let (mut attributes, mut has_body) = (self.attributes()?, false);
        loop {
            attributes.extend(self.gnu_attributes()?);
            let (word, has_base) = (self.peek(0), named.is_some() || !keywords.is_empty());
            match word {
                _ if !is_word(word) => break,
                "const" => is_const = true,
                "typedef" => is_typedef = true,
                // Older headers define `bool` for themselves.
                "bool" if has_base => break,
                _ if named.is_none() && standard::is_keyword(word) && !self.typedefs.contains_key(word) => {
                    // They may define `__int64` too.
                    if is_typedef && has_base && word.starts_with("__") && self.peek(1) == ";" {
                        break;
                    }
                    keywords.push(word);
                }
                _ if has_base && is_decoration(word) && (is_word(self.peek(1)) || self.peek(1) == "*") => {
                    macros.push(word);
                }
                _ if has_base => break,
                "struct" | "union" | "enum" => {
                    tagging = if is_word(self.peek(1)) { Tagging::Tagged } else { Tagging::Anonymous };
                    named = Some(self.nested(|parser| parser.tagged(is_typedef))?.into());
                    has_body = self.previous() == "}";
                    continue;
                }
                "typeof" | "_Atomic" => {
                    attributes.extend((self.advance() == "_Atomic").then_some(Attribute::Atomic));
                    named = Some(self.bracketed_type()?);
                    continue;
                }
                _ => match self.type_named(word) {
                    None if is_decoration(word) && self.precedes_type() => macros.push(word),
                    known => named = known.or(Some(Type::Undeclared(word.into()).into())),
                },
            }
            self.advance();
        }
        if is_typedef || self.records_open > 0 || has_body {
            macros.into_iter().try_for_each(check_harmless)?;
        }
        let mut base = match named {
            Some(named) => named,
            None if keywords.is_empty() => return Err(self.unexpected("a type")),
            None => standard::spelt(&keywords)?.into(),
        };
        base.is_const |= is_const;
        if attributes.contains(&Attribute::Atomic) {
            base = self.atomic(base);
        }
        Ok(Specifiers { base, is_typedef, tagging, attributes })
    }

    /// The operand of a cast, `sizeof` or `typeof`.
    pub(super) fn bracketed_type(&mut self) -> Parsed<Qualified> {
        self.expect("(")?;
        let named = self.type_name()?;
        self.expect(")")?;
        Ok(named)
    }

    pub(super) fn type_name(&mut self) -> Parsed<Qualified> {
        let specifiers = self.nested(Self::specifiers)?;
        self.defined_type(&specifiers, Naming::Absent).map(|(_, named)| named)
    }

    pub(super) fn starts_type(&self, word: &str) -> bool {
        matches!(word, "const" | "struct" | "union" | "enum" | "typeof" | "_Atomic")
            || standard::is_keyword(word)
            || self.type_named(word).is_some()
    }

    /// Whether a type comes after the next word, which so cannot be one itself.
    fn precedes_type(&self) -> bool {
        let ahead = if self.peek(1) == "const" { 2 } else { 1 };
        let (next, further) = (self.peek(ahead), self.peek(ahead + 1));
        self.starts_type(next) || (is_word(next) && (is_word(further) || further == "*"))
    }

    fn type_named(&self, name: &str) -> Option<Qualified> {
        match self.typedefs.get(name) {
            Some(known) => Some(Qualified { kind: self.completed(&known.kind), ..*known }),
            None => standard::named(name, self.platform).map(Qualified::from),
        }
    }

    /// A `typedef` may name a struct, a pointer to one or an enum before that is defined.
    pub(super) fn completed(&self, kind: &Type) -> Type {
        match kind {
            Type::Undeclared(name) => self.tag_named(name),
            Type::Pointer(pointer) if matches!(pointer.target, Type::Undeclared(_)) => {
                Type::pointer(self.completed(&pointer.target), pointer.is_const)
            }
            _ => kind.clone(),
        }
    }

    /// An enum that is never defined is taken for an `int`, which carries the constants of any that ISO C allows.
    fn tag_named(&self, tag: &str) -> Type {
        match self.tags.get(tag) {
            Some(defined) => defined.clone(),
            None if tag.starts_with("enum ") => Type::Integer(Integer::INT),
            None => Type::Undeclared(tag.into()),
        }
    }

    fn tagged(&mut self, is_typedef: bool) -> Parsed<Type> {
        let keyword = self.advance();
        let attributes = self.attributes()?;
        if is_word(self.peek(1)) && self.peek(2) == "{" {
            check_harmless(self.peek(0))?;
        }
        let tag = is_word(self.peek(0)).then(|| format!("{keyword} {}", self.advance()));
        let kind = match (keyword, self.peek(0), &tag) {
            ("enum", "{", _) => self.enumeration(attributes)?,
            // Otherwise the colon is that of a bit-field with no name.
            ("enum", ":", _) if self.starts_type(self.peek(1)) => self.enumeration(attributes)?,
            (_, "{", _) => {
                let kind = if keyword == "union" { RecordKind::Union } else { RecordKind::Struct };
                let name = tag.clone().unwrap_or_else(|| format!("{keyword} {{...}}"));
                self.record(kind, name, is_typedef, attributes)?
            }
            (_, _, None) => return Err(self.unexpected("a name or `{`")),
            ("enum", _, Some(tag)) if is_typedef && self.peek(1) == ";" && !self.tags.contains_key(tag) => {
                return Ok(Type::Undeclared(tag.as_str().into()));
            }
            (_, _, Some(tag)) => return Ok(self.tag_named(tag)),
        };
        self.tags.extend(tag.map(|tag| (tag, kind.clone())));
        Ok(kind)
    }
}
