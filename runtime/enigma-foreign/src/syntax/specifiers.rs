//! The first half of a declaration: its base type, with any struct, union or enum that it defines on the way.

use std::rc::Rc;

use super::declarator::Naming;
use super::lexer::{PACKED, is_decoration, is_word};
use super::{Parsed, Parser, Qualified, standard};
use crate::types::{Member, Packing, Record, RecordKind, Type};

pub struct Specifiers {
    pub base: Qualified,
    pub is_typedef: bool,
    /// Whether the base is written with `struct`, `union` or `enum`, and so may stand with no declarator.
    pub has_tag: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn specifiers(&mut self) -> Parsed<Specifiers> {
        let (mut keywords, mut named) = (Vec::new(), None::<Qualified>);
        let (mut is_const, mut is_typedef, mut has_tag) = (false, false, false);
        while is_word(self.peek(0)) {
            let (word, has_base) = (self.peek(0), named.is_some() || !keywords.is_empty());
            match word {
                "const" => is_const = true,
                "typedef" => is_typedef = true,
                // Older headers define `bool` for themselves.
                "bool" if has_base => break,
                _ if named.is_none() && standard::is_keyword(word) && self.type_named(word).is_none() => {
                    keywords.push(word);
                }
                _ if has_base && is_decoration(word) && (is_word(self.peek(1)) || self.peek(1) == "*") => {}
                _ if has_base => break,
                "struct" | "union" | "enum" => {
                    has_tag = true;
                    named = Some(Qualified { kind: self.nested(|parser| parser.tagged(is_typedef))?, is_const: false });
                    continue;
                }
                "typeof" | "__typeof__" => {
                    self.advance();
                    named = Some(self.bracketed_type()?);
                    continue;
                }
                _ => match self.type_named(word) {
                    None if is_decoration(word) && self.precedes_type() => {}
                    known => named = known.or(Some(Qualified { kind: Type::Undeclared(word.into()), is_const: false })),
                },
            }
            self.advance();
        }
        let mut base = match named {
            Some(named) => named,
            None if keywords.is_empty() => return Err(self.unexpected("a type")),
            None => Qualified { kind: standard::spelt(&keywords)?, is_const: false },
        };
        base.is_const |= is_const;
        Ok(Specifiers { base, is_typedef, has_tag })
    }

    /// The operand of `sizeof` or `typeof`.
    pub(super) fn bracketed_type(&mut self) -> Parsed<Qualified> {
        self.expect("(")?;
        let base = self.nested(Self::specifiers)?.base;
        let (_, qualified) = self.declarator(&base, Naming::Absent)?;
        self.expect(")")?;
        Ok(qualified)
    }

    pub(super) fn starts_type(&self, word: &str) -> bool {
        matches!(word, "const" | "struct" | "union" | "enum")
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
            Some(Qualified { kind, is_const }) => Some(Qualified { kind: self.completed(kind), is_const: *is_const }),
            None => standard::named(name).map(|kind| Qualified { kind, is_const: false }),
        }
    }

    /// A `typedef` may name a struct, or a pointer to one, before the struct is defined.
    fn completed(&self, kind: &Type) -> Type {
        match kind {
            Type::Undeclared(name) => self.tags.get(&**name).unwrap_or(kind).clone(),
            Type::Pointer(pointer) if matches!(pointer.target, Type::Undeclared(_)) => {
                Type::pointer(self.completed(&pointer.target), pointer.is_const)
            }
            _ => kind.clone(),
        }
    }

    fn tagged(&mut self, is_typedef: bool) -> Parsed<Type> {
        let keyword = self.advance();
        let is_packed = self.eat(PACKED);
        let tag = is_word(self.peek(0)).then(|| format!("{keyword} {}", self.advance()));
        let kind = match (keyword, self.peek(0), &tag) {
            ("enum", "{" | ":", _) => self.enumeration()?,
            (_, "{", _) => {
                let members = self.members()?;
                let packing = if self.eat(PACKED) || is_packed { Packing::Packed } else { Packing::Aligned };
                let alias = (is_typedef && is_word(self.peek(0))).then(|| self.peek(0).into());
                let name = alias.or(tag.clone()).unwrap_or_else(|| format!("{keyword} {{...}}"));
                let kind = if keyword == "union" { RecordKind::Union } else { RecordKind::Struct };
                Type::Record(Rc::new(Record::new(name, kind, packing, members)?))
            }
            (_, _, None) => return Err(self.unexpected("a name or `{`")),
            (_, _, Some(tag)) => {
                return match self.tags.get(tag) {
                    Some(defined) => Ok(defined.clone()),
                    None if keyword == "enum" => standard::spelt(&["int"]),
                    None => Ok(Type::Undeclared(tag.as_str().into())),
                };
            }
        };
        if keyword == "enum" && (is_packed || self.peek(0) == PACKED) {
            return Err("a packed `enum` is not supported; write the integer type that it stands for".into());
        }
        self.tags.extend(tag.map(|tag| (tag, kind.clone())));
        Ok(kind)
    }

    fn members(&mut self) -> Parsed<Vec<Member>> {
        self.expect("{")?;
        let mut members = Vec::new();
        while !self.eat("}") {
            let Specifiers { base, has_tag, .. } = self.specifiers()?;
            loop {
                let is_nameless = self.peek(0) == ":" || (has_tag && self.peek(0) == ";");
                let naming = if is_nameless { Naming::Absent } else { Naming::Required };
                let (name, Qualified { kind, .. }) = self.declarator(&base, naming)?;
                let bits = if self.eat(":") { Some(self.bit_width(&kind, name)?) } else { None };
                if name.is_some() || bits.is_some() || matches!(kind, Type::Record(_)) {
                    members.push(Member { name: name.map(String::from), kind, bits });
                }
                if !self.eat(",") {
                    break;
                }
            }
            if self.peek(0) != "}" {
                self.expect(";")?;
            }
        }
        Ok(members)
    }

    fn bit_width(&mut self, kind: &Type, name: Option<&str>) -> Parsed<u32> {
        let most = match kind {
            Type::Bool => 1,
            Type::Integer(integer) => 8 * integer.layout().size as i128,
            _ => return Err(format!("a bit-field cannot be a `{kind}`")),
        };
        match self.constant()? {
            width if (i128::from(name.is_some())..=most).contains(&width) => Ok(width as u32),
            width => Err(format!("a bit-field of `{kind}` cannot have {width} bits")),
        }
    }

    /// Defines the constants, and gives the first of the usual integer types that holds them all.
    fn enumeration(&mut self) -> Parsed<Type> {
        let stated = if self.eat(":") { Some(self.specifiers()?.base.kind) } else { None };
        self.expect("{")?;
        let (mut next, mut least, mut most) = (0, 0, 0);
        while !self.eat("}") {
            if !is_word(self.peek(0)) {
                return Err(self.unexpected("a name"));
            }
            let name = self.advance();
            let value = if self.eat("=") { self.constant()? } else { next };
            self.constants.insert(name, value);
            (next, least, most) = (value.saturating_add(1), least.min(value), most.max(value));
            if self.peek(0) != "}" {
                self.expect(",")?;
            }
        }
        let usual = [&["int"][..], &["unsigned"], &["long", "long"], &["unsigned", "long", "long"]];
        let holds_all = |kind: &Type| matches!(kind, Type::Integer(integer) if [least, most].iter().all(|value| integer.range().contains(value)));
        let found = match stated {
            Some(stated) => Some(stated).filter(holds_all),
            None => usual.into_iter().flat_map(standard::spelt).find(holds_all),
        };
        found.ok_or_else(|| "the constants of an `enum` do not fit its type".into())
    }
}
