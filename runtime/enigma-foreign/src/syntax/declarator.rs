//! The second half of a declaration: the name, and the stars, brackets and parameter lists around it.

use std::rc::Rc;

use enigma_core::limits::NESTING;

use super::attributes::Attribute;
use super::lexer::{is_decoration, is_word};
use super::record::check_harmless;
use super::specifiers::Specifiers;
use super::{Parsed, Parser, Qualified, too_complex};
use crate::types::{Pointer, Signature, Type};

/// How many parts a type may have, written out in full. A few typedefs that repeat one another can make very many.
const MOST_PARTS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Required,
    /// In a parameter, which may have a name, and where an array is a pointer.
    Optional,
    Absent,
}

/// One step from a type to a type made of it.
enum Derivation<'a> {
    Attributes(Vec<Attribute<'a>>),
    Pointer { is_const: bool },
    Array { length: Option<usize> },
    Function { parameters: Vec<Type>, is_variadic: bool },
}

impl<'a> Parser<'_, 'a> {
    /// A declarator that names a type, with all the attributes that hold for it.
    pub(super) fn defined_type(
        &mut self,
        specifiers: &Specifiers<'a>,
        naming: Naming,
    ) -> Parsed<(Option<&'a str>, Qualified)> {
        let leading = self.gnu_attributes()?;
        let (name, declared) = self.declarator(&specifiers.base, naming)?;
        let attributes = [&self.trailing_attributes()?[..], &leading, &specifiers.attributes].concat();
        self.budget.spend_tokens(attributes.len())?;
        Ok((name, self.realigned(declared, &attributes)?))
    }

    pub(super) fn declarator(&mut self, base: &Qualified, naming: Naming) -> Parsed<(Option<&'a str>, Qualified)> {
        let (name, derivations) = self.nested(|parser| parser.derivations(naming))?;
        let mut declared = base.clone();
        for derivation in derivations {
            let Qualified { kind, is_const, align } = declared;
            declared = match derivation {
                Derivation::Attributes(attributes) => {
                    self.realigned(Qualified { kind, is_const, align }, &attributes)?
                }
                Derivation::Pointer { is_const: own } => {
                    let pointer = Pointer { target: kind, is_const, length: None, align };
                    Qualified { kind: Type::Pointer(Rc::new(pointer)), is_const: own, align: None }
                }
                Derivation::Array { length } => {
                    if let Some(align) = align
                        && kind.layout_on(self.platform)?.size % align > 0
                    {
                        return Err(format!("the items of an array of `{kind}` cannot all be aligned to {align}"));
                    }
                    Qualified { kind: Type::array(kind, length), is_const, align }
                }
                Derivation::Function { .. } if matches!(kind, Type::Array(_) | Type::Function(_)) => {
                    return Err(format!("a function cannot return `{kind}`"));
                }
                Derivation::Function { parameters, is_variadic } => {
                    Type::Function(Rc::new(Signature { result: kind, parameters, is_variadic })).into()
                }
            };
        }
        if naming == Naming::Optional {
            declared.kind = decayed(&declared);
        }
        self.measure(&declared.kind)?;
        if let Type::Pointer(pointer) = &declared.kind
            && pointer.takes_objects()
        {
            pointer.target.layout_on(self.platform)?;
        }
        Ok((name, declared))
    }

    /// Everything that walks a type relies on this bound.
    pub(super) fn measure(&self, kind: &Type) -> Parsed {
        let mut parts = 0;
        let measured = measure(kind, 0, &mut parts);
        self.budget.spend(parts).and(measured)
    }

    /// The name, and the steps that lead from the base type to its type.
    fn derivations(&mut self, naming: Naming) -> Parsed<(Option<&'a str>, Vec<Derivation<'a>>)> {
        let mut derivations = Vec::new();
        derivations.extend(self.qualifiers()?.1);
        while self.eat("*") {
            let (is_const, attributes) = self.qualifiers()?;
            derivations.push(Derivation::Pointer { is_const });
            derivations.extend(attributes);
        }
        let (name, inner) = if self.peek(0) == "(" && self.opens_declarator(naming) {
            self.advance();
            let inner = self.nested(|parser| parser.derivations(naming))?;
            self.expect(")")?;
            inner
        } else if naming != Naming::Absent && is_word(self.peek(0)) {
            (Some(self.advance()), Vec::new())
        } else if naming == Naming::Required {
            return Err(self.unexpected("a name"));
        } else {
            (None, Vec::new())
        };
        let pointers = derivations.len();
        loop {
            derivations.push(match self.peek(0) {
                "[" => Derivation::Array { length: self.array_length(naming)? },
                "(" => self.parameters()?,
                _ => break,
            });
        }
        derivations[pointers..].reverse();
        derivations.extend(inner);
        if derivations.len() > NESTING { Err(too_complex()) } else { Ok((name, derivations)) }
    }

    /// Whether `const` is among the words before the next star or name, and what the attributes there do.
    fn qualifiers(&mut self) -> Parsed<(bool, Option<Derivation<'a>>)> {
        let (mut is_const, mut attributes) = (false, Vec::new());
        loop {
            attributes.extend(self.gnu_attributes()?);
            if self.eat("const") {
                is_const = true;
            } else if is_decoration(self.peek(0)) && (is_word(self.peek(1)) || self.peek(1) == "*") {
                let word = self.advance();
                if self.records_open > 0 {
                    check_harmless(word)?;
                }
            } else {
                return Ok((is_const, (!attributes.is_empty()).then_some(Derivation::Attributes(attributes))));
            }
        }
    }

    /// Whether the `(` that comes next encloses a declarator. If not, it opens a list of parameters.
    fn opens_declarator(&self, naming: Naming) -> bool {
        match (self.peek(1), self.peek(2)) {
            ("*" | "(", _) => true,
            (word, _) if !is_word(word) || self.starts_type(word) => false,
            // As in `BOOL (WINAPI *handler)(DWORD)`. No list of parameters can be followed by another.
            (_, "*") if [3, 4].iter().any(|&ahead| (self.peek(ahead), self.peek(ahead + 1)) == (")", "(")) => true,
            (_, after) => naming == Naming::Required || after == ")",
        }
    }

    fn array_length(&mut self, naming: Naming) -> Parsed<Option<usize>> {
        let opening = self.stream.position;
        self.advance();
        if self.eat("]") {
            return Ok(None);
        }
        match self.constant().and_then(|length| self.expect("]").map(|()| length.value)) {
            Ok(length) => usize::try_from(length).map(Some).map_err(|_| format!("an array cannot have {length} items")),
            // The length of a parameter may depend on the others, as in `char buffer[.size]`.
            Err(_) if naming == Naming::Optional => {
                self.stream.position = opening;
                self.group().map(|_| None)
            }
            Err(error) => Err(error),
        }
    }

    fn parameters(&mut self) -> Parsed<Derivation<'a>> {
        self.expect("(")?;
        let (mut parameters, mut is_variadic) = (Vec::new(), false);
        while self.peek(0) != ")" {
            if self.eat("...") {
                is_variadic = true;
                break;
            }
            // Microsoft's manuals put `[in, optional]` before a parameter.
            if self.peek(0) == "[" {
                self.group()?;
            }
            let specifiers = self.nested(Self::specifiers)?;
            let (_, declared) = self.declarator(&specifiers.base, Naming::Optional)?;
            let attributes = [self.trailing_attributes()?, specifiers.attributes].concat();
            parameters.push(self.retyped(declared, &attributes)?.kind);
            // What comes before a `;` only announces parameters that the lengths of arrays will name.
            if self.eat(";") {
                parameters.clear();
            } else if !self.eat(",") {
                break;
            }
        }
        self.expect(")")?;
        if matches!(parameters[..], [Type::Void]) {
            parameters.clear();
        } else if parameters.iter().any(|parameter| matches!(parameter, Type::Void)) {
            return Err("a parameter cannot be `void`".into());
        }
        Ok(Derivation::Function { parameters, is_variadic })
    }
}

/// The type that a parameter really has.
fn decayed(parameter: &Qualified) -> Type {
    match &parameter.kind {
        Type::Array(array) if !array.is_vector => {
            let Qualified { is_const, align, .. } = *parameter;
            Type::Pointer(Rc::new(Pointer { target: array.item.clone(), is_const, length: array.length, align }))
        }
        Type::Function(_) => Type::pointer(parameter.kind.clone(), false),
        // Its size is the compiler's secret, but every platform passes one word.
        Type::Undeclared(name) if &**name == "va_list" => Type::pointer(parameter.kind.clone(), false),
        other => other.clone(),
    }
}

fn measure(kind: &Type, depth: usize, parts: &mut usize) -> Parsed {
    *parts += 1;
    if depth > NESTING || *parts > MOST_PARTS {
        return Err(too_complex());
    }
    let mut inner = |kind| measure(kind, depth + 1, parts);
    match kind {
        Type::Pointer(pointer) => inner(&pointer.target),
        Type::Array(array) => inner(&array.item),
        Type::Record(record) => record.fields.iter().try_for_each(|field| inner(&field.kind)),
        Type::Function(signature) => signature.passed().try_for_each(inner),
        _ => Ok(()),
    }
}
