//! The second half of a declaration: the name, and the stars, brackets and parameter lists around it.

use std::rc::Rc;

use enigma_core::limits::NESTING;

use super::lexer::{is_decoration, is_word};
use super::{Parsed, Parser, Qualified, too_complex};
use crate::types::{Array, Pointer, Signature, Type};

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
enum Derivation {
    Pointer { is_const: bool },
    Array { length: Option<usize> },
    Function { parameters: Vec<Type>, is_variadic: bool },
}

impl<'a> Parser<'a> {
    pub(super) fn declarator(&mut self, base: &Qualified, naming: Naming) -> Parsed<(Option<&'a str>, Qualified)> {
        let (name, derivations) = self.nested(|parser| parser.derivations(naming))?;
        let mut declared = base.clone();
        for derivation in derivations {
            let Qualified { kind, is_const } = declared;
            declared = match derivation {
                Derivation::Pointer { is_const: own } => {
                    Qualified { kind: Type::pointer(kind, is_const), is_const: own }
                }
                Derivation::Array { length } => {
                    Qualified { kind: Type::Array(Rc::new(Array { item: kind, length })), is_const }
                }
                Derivation::Function { .. } if matches!(kind, Type::Array(_) | Type::Function(_)) => {
                    return Err(format!("a function cannot return `{kind}`"));
                }
                Derivation::Function { parameters, is_variadic } => {
                    let signature = Signature { result: kind, parameters, is_variadic };
                    Qualified { kind: Type::Function(Rc::new(signature)), is_const: false }
                }
            };
        }
        if naming == Naming::Optional {
            declared.kind = decayed(&declared);
        }
        // Everything that walks a type relies on this bound.
        measure(&declared.kind, 0, &mut 0)?;
        if let Type::Pointer(pointer) = &declared.kind
            && pointer.takes_objects()
        {
            pointer.target.layout()?;
        }
        Ok((name, declared))
    }

    /// The name, and the steps that lead from the base type to its type.
    fn derivations(&mut self, naming: Naming) -> Parsed<(Option<&'a str>, Vec<Derivation>)> {
        let mut derivations = Vec::new();
        self.skip_decorations();
        while self.eat("*") {
            derivations.push(Derivation::Pointer { is_const: self.eat("const") });
            self.skip_decorations();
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

    fn skip_decorations(&mut self) {
        while is_decoration(self.peek(0)) && (is_word(self.peek(1)) || self.peek(1) == "*") {
            self.advance();
        }
    }

    /// Whether the `(` that comes next encloses a declarator. If not, it opens a list of parameters.
    fn opens_declarator(&self, naming: Naming) -> bool {
        match (self.peek(1), self.peek(2)) {
            ("*" | "(", _) => true,
            (word, _) if !is_word(word) || self.starts_type(word) => false,
            (_, after) => naming == Naming::Required || after == ")",
        }
    }

    fn array_length(&mut self, naming: Naming) -> Parsed<Option<usize>> {
        let opening = self.position;
        self.advance();
        if self.eat("]") {
            return Ok(None);
        }
        match self.constant().and_then(|length| self.expect("]").map(|()| length)) {
            Ok(length) => usize::try_from(length).map(Some).map_err(|_| format!("an array cannot have {length} items")),
            // The length of a parameter may depend on the others, as in `char buffer[.size]`.
            Err(_) if naming == Naming::Optional => {
                self.position = opening;
                self.group().map(|_| None)
            }
            Err(error) => Err(error),
        }
    }

    fn parameters(&mut self) -> Parsed<Derivation> {
        self.expect("(")?;
        let (mut parameters, mut is_variadic) = (Vec::new(), false);
        while self.peek(0) != ")" {
            if self.eat("...") {
                is_variadic = true;
                break;
            }
            let base = self.nested(Self::specifiers)?.base;
            parameters.push(self.declarator(&base, Naming::Optional)?.1.kind);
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
        Type::Array(array) => {
            let pointer = Pointer { target: array.item.clone(), is_const: parameter.is_const, length: array.length };
            Type::Pointer(Rc::new(pointer))
        }
        Type::Function(_) => Type::pointer(parameter.kind.clone(), false),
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
