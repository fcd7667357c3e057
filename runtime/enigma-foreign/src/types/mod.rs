//! C's types, with the sizes that they have on this machine.

mod integer;
mod record;

use std::fmt;
use std::rc::Rc;

pub use integer::{Integer, Sign, Width};
pub use record::{Bits, Field, Member, Packing, Record, RecordKind};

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
}

pub struct Array {
    pub item: Type,
    pub length: Option<usize>,
}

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
    const fn of<T>() -> Self {
        Self { size: size_of::<T>(), align: align_of::<T>() }
    }

    const LONG_DOUBLE: Self = match size_of::<usize>() {
        _ if cfg!(any(windows, target_arch = "arm", all(target_vendor = "apple", target_arch = "aarch64"))) => {
            Self::of::<f64>()
        }
        4 => Self { size: 12, align: 4 },
        _ => Self { size: 16, align: 16 },
    };
}

impl Type {
    pub fn pointer(target: Self, is_const: bool) -> Self {
        Self::Pointer(Rc::new(Pointer { target, is_const, length: None }))
    }

    /// The error says why the type has no size. An array of unknown length takes no room, as at the end of a struct.
    pub fn layout(&self) -> Result<Layout, String> {
        Ok(match self {
            Self::Bool => Layout::of::<bool>(),
            Self::Integer(integer) => integer.layout(),
            Self::Float => Layout::of::<f32>(),
            Self::Double => Layout::of::<f64>(),
            Self::LongDouble => Layout::LONG_DOUBLE,
            Self::Pointer(_) => Layout::of::<usize>(),
            Self::Record(record) => record.layout,
            Self::Array(array) => {
                let Layout { size, align } = array.item.layout()?;
                let size = size.checked_mul(array.length.unwrap_or(0)).filter(|&size| size <= isize::MAX as usize);
                Layout { size: size.ok_or_else(|| format!("`{self}` is too large"))?, align }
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

    /// The size, or 0 for a type that has none.
    #[inline]
    pub fn size(&self) -> usize {
        match self {
            Self::Integer(integer) => integer.layout().size,
            _ => self.layout().map_or(0, |layout| layout.size),
        }
    }

    /// Whether this is plain `char`, the type of text.
    pub fn is_char(&self) -> bool {
        matches!(self, Self::Integer(Integer { sign: Sign::OfChar, .. }))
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

    fn check_passable(&self) -> Result<(), String> {
        let refuse = |reason: &str| Err(format!("`{self}` cannot be passed by value: {reason}"));
        if self.layout()?.size > LARGEST_BY_VALUE {
            refuse("it is too large")
        } else if self.holds(&|part| matches!(part, Self::LongDouble)) {
            Err("`long double` is not supported; use the function's `double` twin".into())
        } else if self.holds(&|part| matches!(part, Self::Record(record) if record.packing == Packing::Packed)) {
            refuse("it is packed")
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
    pub fn check(&self) -> Result<(), String> {
        self.passed().try_for_each(Type::check_passable)
    }

    /// Whether a function of this type can be called as one of the type `other`.
    pub fn can_stand_for(&self, other: &Self) -> bool {
        let agree = |own: &Type, other: &Type| match (own, other) {
            (Type::Pointer(_), Type::Pointer(_)) => true,
            (Type::Integer(own), Type::Integer(other)) => own.range() == other.range(),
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
