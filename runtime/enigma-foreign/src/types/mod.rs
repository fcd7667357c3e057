//! C's types, and the sizes that they have on each platform.

mod integer;
mod placement;
mod record;

use std::fmt;
use std::rc::Rc;

pub use integer::{Integer, Sign, Width};
pub use placement::{BitFields, Rules, Shape};
pub use record::{Bits, Field, Form, Member, Record, RecordKind};

use crate::platform::Platform;

/// The largest struct that may be passed by value, since it is copied to the stack.
const LARGEST_BY_VALUE: usize = 64 << 10;

#[derive(Clone)]
pub enum Type {
    Void,
    Bool,
    Integer(Integer),
    Float,
    Double,
    /// It has a size, but no value of it can be converted.
    LongDouble,
    Pointer(Rc<Pointer>),
    Array(Rc<Array>),
    Record(Rc<Record>),
    Function(Rc<Signature>),
    /// A name or tag with no definition, such as `FILE` or `struct stat`. Only a pointer to it is of use.
    Undeclared(Rc<str>),
}

pub struct Pointer {
    pub target: Type,
    /// Whether the target is `const`.
    pub is_const: bool,
    /// The 2 of a parameter declared as `int ends[2]`.
    pub length: Option<usize>,
    /// The alignment that a `typedef` gave the target.
    pub align: Option<usize>,
}

pub struct Array {
    pub item: Type,
    pub length: Option<usize>,
    /// Whether the attribute `vector_size` made it. It is then aligned to its size, and never decays to a pointer.
    pub is_vector: bool,
}

#[derive(Clone)]
pub struct Signature {
    pub result: Type,
    pub parameters: Vec<Type>,
    pub is_variadic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub size: usize,
    pub align: usize,
}

impl Layout {
    pub const fn natural(size: usize) -> Self {
        Self { size, align: size }
    }
}

impl Type {
    pub fn pointer(target: Self, is_const: bool) -> Self {
        Self::Pointer(Rc::new(Pointer { target, is_const, length: None, align: None }))
    }

    pub fn array(item: Self, length: Option<usize>) -> Self {
        Self::Array(Rc::new(Array { item, length, is_vector: false }))
    }

    /// The error says why the type has no size. An array of unknown length takes no room, as at the end of a struct.
    pub fn layout_on(&self, platform: Platform) -> Result<Layout, String> {
        Ok(match self {
            Self::Bool => Layout::natural(1),
            Self::Integer(integer) => integer.layout_on(platform),
            Self::Float => Layout::natural(4),
            Self::Double => platform.eight_bytes(),
            Self::LongDouble => platform.long_double(),
            Self::Pointer(_) => platform.pointer(),
            Self::Record(record) => record.layout,
            Self::Array(array) => {
                let Layout { size, align } = array.item.layout_on(platform)?;
                let size = size.checked_mul(array.length.unwrap_or(0)).filter(|&size| size <= isize::MAX as usize);
                let size = size.ok_or_else(|| format!("`{self}` is too large"))?;
                Layout { size, align: if array.is_vector { size } else { align } }
            }
            Self::Void => return Err("`void` has no size".into()),
            Self::Function(_) => return Err("a function has no size, but a pointer to one has".into()),
            Self::Undeclared(name) if name.contains(' ') => {
                return Err(format!("`{name}` is not defined; put its definition first"));
            }
            Self::Undeclared(name) => {
                return Err(format!("the type `{name}` is unknown; put a `typedef` for it first"));
            }
        })
    }

    /// The size on the host, or 0 for a type that has none.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        match self {
            Self::Integer(integer) => integer.size(),
            _ => self.layout_on(Platform::HOST).map_or(0, |layout| layout.size),
        }
    }

    /// Whether this is plain `char`, the type of text.
    pub fn is_char(&self) -> bool {
        matches!(self, Self::Integer(Integer { sign: Sign::OfChar, .. }))
    }

    pub fn is_wide_char(&self) -> bool {
        matches!(self, Self::Integer(Integer { name: "wchar_t", .. }))
    }

    pub fn is_byte(&self) -> bool {
        matches!(self, Self::Integer(Integer { width: Width::Char, .. }))
    }

    /// The function that this type points to, if it is a function pointer.
    pub fn callback(&self) -> Option<&Rc<Signature>> {
        match self {
            Self::Pointer(pointer) => match &pointer.target {
                Self::Function(signature) => Some(signature),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether `test` holds of this type, or of any that a value of it has inside. Pointers are not followed.
    pub fn holds(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Array(array) => array.item.holds(test),
                Self::Record(record) => record.fields.iter().any(|field| field.kind.holds(test)),
                _ => false,
            }
    }

    /// Whether values of the two types are laid out and converted alike. A pointer to an undeclared type agrees with any.
    /// Fields must have the same names, but for the `_` with which headers hide one.
    pub fn agrees_with(&self, other: &Self) -> bool {
        fn all<T>(own: &[T], other: &[T], agree: impl Fn(&T, &T) -> bool) -> bool {
            own.len() == other.len() && own.iter().zip(other).all(|(own, other)| agree(own, other))
        }
        match (self, other) {
            (Self::Undeclared(_), _) | (_, Self::Undeclared(_)) => true,
            (Self::Integer(own), Self::Integer(other)) => {
                own.width == other.width && (own.sign == other.sign || (own.name, other.name) == ("enum", "enum"))
            }
            (Self::Pointer(own), Self::Pointer(other)) => own.target.agrees_with(&other.target),
            (Self::Array(own), Self::Array(other)) => own.length == other.length && own.item.agrees_with(&other.item),
            (Self::Record(own), Self::Record(other)) => {
                (own.kind, own.layout) == (other.kind, other.layout)
                    && all(own.listed(), other.listed(), |own, other| {
                        let [name, other_name] =
                            [own, other].map(|field| field.name.as_ref().map(|name| name.trim_start_matches('_')));
                        (name, own.offset, own.bits) == (other_name, other.offset, other.bits)
                            && own.kind.agrees_with(&other.kind)
                    })
            }
            (Self::Function(own), Self::Function(other)) => {
                own.is_variadic == other.is_variadic
                    && own.result.agrees_with(&other.result)
                    && all(&own.parameters, &other.parameters, Self::agrees_with)
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }

    fn check_passable(&self, platform: Platform) -> Result<(), String> {
        let refuse = |reason: &str| Err(format!("`{self}` cannot be passed by value: {reason}"));
        if self.layout_on(platform)?.size > LARGEST_BY_VALUE {
            refuse("it is too large")
        } else if self.holds(&|part| matches!(part, Self::LongDouble)) {
            Err("`long double` is not supported; use the function's `double` twin".into())
        } else if self.holds(&|part| matches!(part, Self::Record(record) if record.form == Form::Altered)) {
            refuse("it is packed or realigned")
        } else if self.holds(&|part| matches!(part, Self::Array(array) if array.is_vector)) {
            refuse("vectors are not supported")
        } else if self.holds(&|part| matches!(part, Self::Array(array) if array.length.unwrap_or(0) == 0)) {
            refuse("it has an array of no length")
        } else {
            Ok(())
        }
    }

    /// Writes the type as C does, around `inner`, the part of a declarator that is already written.
    fn around(&self, inner: &str, is_const: bool) -> String {
        let name = match self {
            Self::Pointer(pointer) => {
                let star = if is_const { format!("*const {inner}") } else { format!("*{inner}") };
                let needs_brackets = matches!(pointer.target, Self::Array(_) | Self::Function(_));
                return pointer
                    .target
                    .around(&if needs_brackets { format!("({star})") } else { star }, pointer.is_const);
            }
            Self::Array(array) => {
                let length = array.length.map(|length| length.to_string()).unwrap_or_default();
                return array.item.around(&format!("{inner}[{length}]"), is_const);
            }
            Self::Function(signature) => {
                let parameters = signature.parameters.iter().map(Self::to_string);
                let parameters: Vec<_> = parameters.chain(signature.is_variadic.then(|| "...".into())).collect();
                let list = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
                return signature.result.around(&format!("{inner}({list})"), false);
            }
            Self::Void => "void",
            Self::Bool => "bool",
            Self::Integer(integer) => integer.name,
            Self::Float => "float",
            Self::Double => "double",
            Self::LongDouble => "long double",
            Self::Record(record) => &record.name,
            Self::Undeclared(name) => name,
        };
        let gap = if inner.is_empty() || inner.starts_with('[') { "" } else { " " };
        format!("{}{name}{gap}{inner}", if is_const { "const " } else { "" })
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.around("", false))
    }
}

impl Pointer {
    /// Whether a number or a list can be given for this pointer, which takes a target of known size.
    pub fn takes_objects(&self) -> bool {
        !matches!(self.target, Type::Void | Type::Function(_) | Type::Undeclared(_))
    }

    pub fn takes_strings(&self) -> bool {
        self.target.is_byte() || matches!(self.target, Type::Void)
    }
}

impl Signature {
    /// The types of the parameters, and that of the result unless it is `void`.
    pub fn passed(&self) -> impl Iterator<Item = &Type> {
        self.parameters.iter().chain(Some(&self.result).filter(|result| !matches!(result, Type::Void)))
    }

    /// Fails unless a function of this type can be called.
    pub fn check(&self, platform: Platform) -> Result<(), String> {
        self.passed().try_for_each(|kind| kind.check_passable(platform))
    }

    /// Whether a function of this type can be called as one of the type `other`.
    pub fn can_stand_for(&self, other: &Self) -> bool {
        let agree = |own: &Type, other: &Type| match (own, other) {
            (Type::Pointer(_), Type::Pointer(_)) => true,
            (Type::Integer(own), Type::Integer(other)) => {
                let wraps = own.sign == Sign::Wrapping || other.sign == Sign::Wrapping;
                own.size() == other.size() && (own.is_signed() == other.is_signed() || (wraps && own.size() >= 4))
            }
            (Type::Record(_), _) => false,
            _ => std::mem::discriminant(own) == std::mem::discriminant(other),
        };
        std::ptr::eq(self, other)
            || (self.is_variadic == other.is_variadic
                && self.parameters.len() == other.parameters.len()
                && self.parameters.iter().zip(&other.parameters).all(|(own, other)| agree(own, other))
                && agree(&self.result, &other.result))
    }
}
