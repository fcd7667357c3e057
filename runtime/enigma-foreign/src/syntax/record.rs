//! The body of a struct or union.

use std::rc::Rc;

use super::attributes::{Attribute, sole_alignment};
use super::declarator::Naming;
use super::lexer::is_word;
use super::specifiers::{Specifiers, Tagging};
use super::{Parsed, Parser, Qualified};
use crate::types::{Member, Record, RecordKind, Rules, Shape, Type};

impl<'a> Parser<'_, 'a> {
    /// `attributes` are those after the keyword. In a `typedef`, the name that follows the body replaces `name`.
    pub(super) fn record(
        &mut self,
        kind: RecordKind,
        name: String,
        is_typedef: bool,
        mut attributes: Vec<Attribute<'a>>,
    ) -> Parsed<Type> {
        self.records_open += 1;
        let members = self.members();
        self.records_open -= 1;
        let members = members?;
        attributes.extend(self.closing_attributes()?);
        let mut rules = Rules::usual(kind, self.platform);
        (rules.align, rules.most_align) = (sole_alignment(&attributes)?, self.stream.most_align());
        for attribute in attributes {
            match attribute {
                Attribute::Packed => rules.is_packed = true,
                Attribute::BitFields(bit_fields) => rules.bit_fields = bit_fields,
                Attribute::Mode(_) | Attribute::VectorSize(_) => {
                    return Err(format!("`{name}` cannot have `mode` or `vector_size`"));
                }
                _ => {}
            }
        }
        // A macro that stands alone after the body would be taken for the name of a variable.
        if !is_typedef && self.records_open == 0 && matches!(self.peek(1), ";" | "") {
            check_harmless(self.peek(0))?;
        }
        let name = if is_typedef && is_word(self.peek(0)) { self.peek(0).into() } else { name };
        Ok(Type::Record(Rc::new(Record::new(name, members, rules, self.platform)?)))
    }

    fn members(&mut self) -> Parsed<Vec<Member>> {
        self.expect("{")?;
        let mut members = Vec::new();
        while !self.eat("}") {
            if self.eat(";") || self.assertion()? {
                continue;
            }
            let specifiers = self.specifiers()?;
            if self.peek(0) == ";" {
                members.extend(self.nameless_member(specifiers)?);
                continue;
            }
            members.push(self.member(&specifiers)?);
            while self.eat(",") {
                members.push(self.member(&specifiers)?);
            }
            if self.peek(0) != "}" {
                self.expect(";")?;
            }
        }
        Ok(members)
    }

    /// With no declarator, only a record that has no tag is a member. On Windows any record is.
    fn nameless_member(&mut self, specifiers: Specifiers) -> Parsed<Option<Member>> {
        let Specifiers { base, tagging, mut attributes, .. } = specifiers;
        match (&base.kind, tagging) {
            (Type::Record(_), _) if tagging == Tagging::Anonymous || self.platform.is_windows() => {
                self.measure(&base.kind)?;
                attributes.retain(|attribute| matches!(attribute, Attribute::Alignas(_)));
                self.shaped(None, base, None, &attributes).map(Some)
            }
            (Type::Undeclared(_), Tagging::None) => Err(self.unexpected("a name")),
            _ => Ok(None),
        }
    }

    fn member(&mut self, specifiers: &Specifiers<'a>) -> Parsed<Member> {
        let leading = self.gnu_attributes()?;
        let naming = if self.peek(0) == ":" { Naming::Absent } else { Naming::Required };
        let (name, declared) = self.declarator(&specifiers.base, naming)?;
        let mut attributes = self.trailing_attributes()?;
        let width = if self.eat(":") { Some(self.constant()?.value) } else { None };
        attributes.extend(self.gnu_attributes()?.iter().chain(&leading).chain(&specifiers.attributes));
        let declared = self.retyped(declared, &attributes)?;
        let bits = width.map(|width| self.bit_width(&declared, name, width)).transpose()?;
        self.shaped(name, declared, bits, &attributes)
    }

    fn shaped(
        &self,
        name: Option<&str>,
        declared: Qualified,
        bits: Option<u32>,
        attributes: &[Attribute],
    ) -> Parsed<Member> {
        self.budget.spend_tokens(attributes.len())?;
        let asked = attributes.iter().filter_map(|attribute| match attribute {
            Attribute::Aligned(align) | Attribute::Alignas(align) => Some(*align),
            _ => None,
        });
        let (layout, is_packed) = (declared.layout_on(self.platform)?, attributes.contains(&Attribute::Packed));
        let shape = Shape { layout, bits, is_named: name.is_some(), is_packed, align: asked.max() };
        Ok(Member { name: name.map(String::from), kind: declared.kind, shape })
    }

    fn bit_width(&self, Qualified { kind, align, .. }: &Qualified, name: Option<&str>, width: i128) -> Parsed<u32> {
        let most = match kind {
            _ if align.is_some() => return Err("a bit-field of a realigned type is not supported".into()),
            Type::Bool => 1,
            Type::Integer(integer) => integer.bits_on(self.platform).into(),
            _ => return Err(format!("a bit-field cannot be a `{kind}`")),
        };
        match width {
            _ if (i128::from(name.is_some())..=most).contains(&width) => Ok(width as u32),
            _ => Err(format!("a bit-field of `{kind}` cannot have {width} bits")),
        }
    }
}

/// An unknown macro in the definition of a type is passed over, as `FAR` must be, unless its name tells of a layout.
pub fn check_harmless(word: &str) -> Parsed {
    let tells = |part: &str| {
        part.starts_with("ALIGN") || matches!(part, "PACK" | "PACKED" | "HEAD" | "HEADER" | "FIELDS" | "MEMBERS")
    };
    if super::lexer::is_decoration(word) && word.to_uppercase().split('_').any(tells) {
        return Err(format!("the macro `{word}` may change the layout; put a `#define` for it first"));
    }
    Ok(())
}
