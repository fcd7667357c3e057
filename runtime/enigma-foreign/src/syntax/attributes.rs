//! What the attributes that bear on a type do to it.

use std::rc::Rc;

use super::stream::{Stream, Syntax, Written};
use super::{Parsed, Parser, Qualified};
use crate::format::Family;
use crate::types::{Array, BitFields, Integer, Sign, Type, Width};

/// The largest that gcc allows.
const MOST_ALIGN: i128 = 1 << 28;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attribute<'a> {
    Packed,
    Aligned(usize),
    /// Unlike `aligned`, it holds for a member that has no declarator.
    Alignas(usize),
    Atomic,
    Mode(&'a str),
    VectorSize(usize),
    BitFields(BitFields),
    /// With the index of the parameter that is the format.
    Format(Family, usize),
}

impl<'a> Parser<'_, 'a> {
    /// Takes the attributes before the next token.
    pub(super) fn attributes(&mut self) -> Parsed<Vec<Attribute<'a>>> {
        self.attributes_where(|_| true)
    }

    /// For the places where `[[...]]` would mean something else.
    pub(super) fn gnu_attributes(&mut self) -> Parsed<Vec<Attribute<'a>>> {
        self.attributes_where(|written| written.syntax == Syntax::Gnu)
    }

    /// Those after the `}` of a definition. Keywords there belong to the declaration around it.
    pub(super) fn closing_attributes(&mut self) -> Parsed<Vec<Attribute<'a>>> {
        self.attributes_where(|written| written.syntax == Syntax::Gnu && !written.name.starts_with('_'))
    }

    /// Those after a declarator.
    pub(super) fn trailing_attributes(&mut self) -> Parsed<Vec<Attribute<'a>>> {
        if super::lexer::is_word(self.previous()) { self.attributes() } else { self.gnu_attributes() }
    }

    fn attributes_where(&mut self, wanted: impl Fn(&Written) -> bool) -> Parsed<Vec<Attribute<'a>>> {
        let taken = self.stream.take_attributes(wanted);
        taken.into_iter().filter_map(|written| self.attribute(written).transpose()).collect()
    }

    fn attribute(&mut self, Written { name, arguments, .. }: Written<'a>) -> Parsed<Option<Attribute<'a>>> {
        Ok(match (name, &arguments[..]) {
            ("packed", _) => Some(Attribute::Packed),
            ("_Atomic", _) => Some(Attribute::Atomic),
            ("ms_struct", _) => self.platform.is_intel().then_some(Attribute::BitFields(BitFields::Microsoft)),
            ("gcc_struct", _) => self.platform.is_intel().then_some(Attribute::BitFields(BitFields::SystemV)),
            ("aligned", [] | ["(", ")"]) => Some(Attribute::Aligned(self.platform.largest_alignment())),
            ("aligned", _) => self.power_of_two(name, arguments)?.map(Attribute::Aligned),
            ("_Alignas", _) => self.power_of_two(name, arguments)?.map(Attribute::Alignas),
            ("vector_size", _) => Some(Attribute::VectorSize(self.power_of_two(name, arguments)?.unwrap_or(0))),
            ("mode", ["(", mode, ")"]) => Some(Attribute::Mode(mode.trim_matches('_'))),
            ("format", ["(", family, ",", number, ..]) => {
                let index = number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                Family::named(family.trim_matches('_')).zip(index).map(|(family, at)| Attribute::Format(family, at))
            }
            ("format", _) => None,
            _ => return Err(format!("the attribute `{name}` cannot have these arguments")),
        })
    }

    /// The number in the brackets, unless it is 0, which asks for nothing.
    fn power_of_two(&mut self, name: &str, arguments: Vec<&'a str>) -> Parsed<Option<usize>> {
        let outer = std::mem::replace(&mut self.stream, Stream::bare(arguments));
        let value = if name == "_Alignas" && self.starts_type(self.peek(1)) {
            self.bracketed_type().and_then(|named| named.layout_on(self.platform)).map(|layout| layout.align as i128)
        } else {
            self.expect("(")
                .and_then(|()| self.constant())
                .and_then(|constant| self.expect(")").map(|()| constant.value))
        };
        self.stream = outer;
        match value? {
            0 => Ok(None),
            value @ 1..=MOST_ALIGN if value.count_ones() == 1 => Ok(Some(value as usize)),
            value => Err(format!("`{name}` takes a power of two up to {MOST_ALIGN}, not {value}")),
        }
    }

    /// The type of a member, parameter or variable. An alignment among the attributes is not the type's.
    pub(super) fn retyped(&self, mut declared: Qualified, attributes: &[Attribute]) -> Parsed<Qualified> {
        for attribute in attributes {
            declared.kind = match *attribute {
                Attribute::Mode(mode) => self.in_mode(&declared.kind, mode)?,
                Attribute::VectorSize(size) => self.vector(declared.kind, size)?,
                _ => continue,
            };
            declared.align = None;
        }
        Ok(declared)
    }

    /// The type that a `typedef` or a type name stands for. Here `aligned` may also lower the alignment.
    pub(super) fn realigned(&self, declared: Qualified, attributes: &[Attribute]) -> Parsed<Qualified> {
        let mut later = attributes.iter().skip_while(|attribute| !matches!(attribute, Attribute::Aligned(_)));
        if later.any(|attribute| matches!(attribute, Attribute::Mode(_) | Attribute::VectorSize(_))) {
            return Err("the attribute `aligned` must come after `mode` and `vector_size`".into());
        }
        let declared = self.retyped(declared, attributes)?;
        Ok(Qualified { align: sole_alignment(attributes)?.or(declared.align), ..declared })
    }

    /// An atomic object that the processor can move at once is aligned to its size.
    pub(super) fn atomic(&self, base: Qualified) -> Qualified {
        match base.layout_on(self.platform) {
            Ok(layout) if layout.size.is_power_of_two() && (layout.align + 1..=16).contains(&layout.size) => {
                Qualified { align: Some(layout.size.min(self.platform.largest_alignment())), ..base }
            }
            _ => base,
        }
    }

    fn in_mode(&self, kind: &Type, mode: &str) -> Parsed<Type> {
        let unsupported = || format!("the mode `{mode}` is not supported for `{kind}`");
        match (kind, mode) {
            (Type::Float | Type::Double | Type::LongDouble, "SF") => Ok(Type::Float),
            (Type::Float | Type::Double | Type::LongDouble, "DF") => Ok(Type::Double),
            (Type::Integer(integer), _) => {
                let sign = if integer.is_signed_on(self.platform) { Sign::Signed } else { Sign::Unsigned };
                Ok(Type::Integer(Integer::basic(width_of_mode(mode).ok_or_else(unsupported)?, sign)))
            }
            _ => Err(unsupported()),
        }
    }

    fn vector(&self, item: Type, size: usize) -> Parsed<Type> {
        let is_number = matches!(item, Type::Integer(_) | Type::Float | Type::Double);
        // The alignment of any other depends on the options that the library was compiled with.
        let is_settled = size <= 16 && self.platform.pointer().size == 8;
        match size / item.layout_on(self.platform)?.size.max(1) {
            length @ 1.. if is_number && is_settled => {
                // Its bytes are numbers, not text.
                let item = if item.is_char() { self.in_mode(&item, "QI")? } else { item };
                Ok(Type::Array(Rc::new(Array { item, length: Some(length), is_vector: true })))
            }
            _ => Err(format!("a vector of `{item}` with {size} bytes is not supported")),
        }
    }
}

pub fn width_of_mode(mode: &str) -> Option<Width> {
    match mode {
        "QI" | "byte" => Some(Width::Char),
        "HI" => Some(Width::Short),
        "SI" => Some(Width::Int),
        "DI" => Some(Width::LongLong),
        "word" | "pointer" => Some(Width::Size),
        _ => None,
    }
}

/// The alignment asked of a type. Compilers differ on which of several counts.
pub fn sole_alignment(attributes: &[Attribute]) -> Parsed<Option<usize>> {
    let mut asked = attributes.iter().filter_map(|attribute| match attribute {
        Attribute::Aligned(align) => Some(*align),
        _ => None,
    });
    let first = asked.next();
    match (first, asked.find(|&other| Some(other) != first)) {
        (Some(first), Some(other)) => Err(format!("a type cannot be aligned to both {first} and {other}")),
        _ => Ok(first),
    }
}
