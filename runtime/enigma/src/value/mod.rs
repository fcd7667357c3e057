//! The representation of values.

mod access;
mod compare;
mod draft;
pub(crate) mod linked;
mod list;
mod show;
mod table;
mod text;

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::rc::Rc;

pub use access::{Source, clamped, position};
pub use compare::order;
use draft::{Draft, Keys, ListChanges, TableChanges};
use enigma_core::buffer::Buffer;
use enigma_core::stream::Stream;
use enigma_core::{Fault, Outcome};
pub use list::List;
use num_bigint::BigInt;
use num_rational::BigRational;
pub use table::{Key, Probe, Table};
pub use text::{Chars, Short, Text};

use crate::catalog::Builtin;
use crate::code::Code;
use crate::number::Ratio;
use crate::object::Object;
use crate::scope::Scope;

/// One Enigma value. `clone` keeps the links of a list's items; [`Value::copy`] is the language's copy.
///
/// It wraps [`Repr`] so that dropping a number is one inlined comparison.
pub struct Value(ManuallyDrop<Repr>);

/// Every payload is one integer or pointer, which lets a value, and an `Outcome` of one, travel in two registers.
#[derive(Clone)]
pub enum Repr {
    None,
    /// 0 or 1.
    Bool(u64),
    Int(i64),
    /// The bits of a finite `f64`.
    Float(u64),
    /// A string that is inline, and so is copied as a number is.
    Short(Short),
    Standard(&'static Stream),
    Builtin(&'static Builtin),
    /// An address that a C function gave. Never null.
    Pointer(u64),
    /// The content of a variable that does not exist yet. Programs never see it.
    Unbound,

    /// A whole number that does not fit `Int`.
    Big(Rc<BigInt>),
    /// With its nearest float, since a decimal literal mostly meets approximate numbers.
    Ratio(Rc<(Ratio, f64)>),
    /// A fraction in lowest terms that does not fit `Ratio`.
    Fraction(Rc<BigRational>),
    /// Any other string. `Value::from` chooses between this and `Short`.
    Text(Text),
    Bools(Buffer<bool>),
    Ints(Buffer<i64>),
    Floats(Buffer<f64>),
    /// A list that holds no link at any depth.
    Items(Buffer<Value>),
    /// A list of which some items may be `Link`s. The other items hold no link. Read it by [`Value::as_list`].
    Linked(Buffer<Value>),
    /// Ends the items of a long `Linked` list, and holds the rest of them. Programs never see it.
    Backing(Rc<Value>),
    Table(Rc<Table>),
    /// A changed copy of a long list, which holds no link. [`Value::finished`] gives it, and the next two, in full.
    ListDraft(Rc<Draft<ListChanges>>),
    /// A changed copy of a large table.
    TableDraft(Rc<Draft<TableChanges>>),
    /// The list of a large table's keys.
    Keys(Rc<Draft<Keys>>),
    File(Rc<Stream>),
    Code(Rc<Code>),
    /// Stands for an object, as a list's item or as a *handle* (see [`crate::call`]). An object never holds one.
    Link(Object),
    /// A scope that a closure has captured. Programs never see it.
    Scope(Rc<Scope>),
}

/// A `&'static Value` for a whole number that fits `i64`, a boolean, or a string that is inline.
///
/// `once` serves any other constant: it gives a `Value` that shares its storage with the first one made.
#[macro_export]
macro_rules! literal {
    (once $value:expr) => {{
        thread_local!(static MADE: std::mem::ManuallyDrop<$crate::Value> = std::mem::ManuallyDrop::new($value));
        MADE.with(|made| $crate::Value::clone(made))
    }};
    (none) => {
        const { &$crate::Value::NONE }
    };
    (true) => {
        const { &$crate::Value::bool(true) }
    };
    (false) => {
        const { &$crate::Value::bool(false) }
    };
    (text $text:literal) => {
        const { &$crate::Value::short($text) }
    };
    ($whole:literal) => {
        const { &$crate::Value::int($whole) }
    };
}

impl Value {
    pub const NONE: Self = Self::new(Repr::None);
    pub const UNBOUND: Self = Self::new(Repr::Unbound);

    #[inline(always)]
    pub const fn new(repr: Repr) -> Self {
        Self(ManuallyDrop::new(repr))
    }

    #[inline(always)]
    pub const fn bool(truth: bool) -> Self {
        Self::new(Repr::Bool(truth as u64))
    }

    #[inline(always)]
    pub const fn int(whole: i64) -> Self {
        Self::new(Repr::Int(whole))
    }

    /// `number` must be finite.
    #[inline(always)]
    pub const fn float(number: f64) -> Self {
        Self::new(Repr::Float(number.to_bits()))
    }

    #[inline(always)]
    pub const fn builtin(builtin: &'static Builtin) -> Self {
        Self::new(Repr::Builtin(builtin))
    }

    #[inline(always)]
    pub fn repr(&self) -> &Repr {
        &self.0
    }

    #[inline(always)]
    pub fn repr_mut(&mut self) -> &mut Repr {
        &mut self.0
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    pub fn into_repr(self) -> Repr {
        // SAFETY: the value is never dropped, so its content is taken once.
        unsafe { ManuallyDrop::take(&mut ManuallyDrop::new(self).0) }
    }

    /// A step that the compiler knew would fail.
    #[cold]
    pub fn failure(message: &str) -> Outcome<Self> {
        Err(Fault::new(message))
    }

    /// Moves the value out, and leaves none.
    #[inline(always)]
    #[must_use]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::NONE)
    }

    /// The same data with no link at any depth. It takes constant time unless there are links to resolve.
    #[inline(always)]
    #[must_use]
    pub fn copy(&self) -> Self {
        match self.repr() {
            Repr::Link(_) | Repr::Linked(_) => self.copy_through_links(),
            _ => self.clone(),
        }
    }

    /// [`Self::copy`], of a handle that is done with.
    #[inline(always)]
    #[must_use]
    pub fn into_copy(self) -> Self {
        match self.repr() {
            Repr::Link(_) | Repr::Linked(_) => Alias::from(&self).copy_through_links(),
            _ => self,
        }
    }

    fn copy_through_links(&self) -> Self {
        match self.repr() {
            Repr::Link(object) => object.get(),
            Repr::Linked(items) => linked::copy(items, Self::copy),
            _ => self.clone(),
        }
    }

    /// Whether the value counts as true.
    #[inline(always)]
    pub fn is_true(&self) -> bool {
        match *self.repr() {
            Repr::None => false,
            Repr::Bool(truth) => truth != 0,
            Repr::Int(whole) => whole != 0,
            Repr::Items(ref items) => !items.is_empty(),
            Repr::Short(ref text) => text.is_true(),
            _ => Self::is_otherwise_true(self.into()),
        }
    }

    /// [`Self::is_true`], for code that should be small rather than fast.
    #[inline(never)]
    pub fn holds(&self) -> bool {
        self.is_true()
    }

    fn is_otherwise_true(value: Alias) -> bool {
        match value.repr() {
            Repr::Float(bits) => f64::from_bits(*bits) != 0.0,
            Repr::Link(object) => object.peek().is_true(),
            _ => value.length() != Some(0),
        }
    }

    /// The number of items, characters or keys, if the value has those.
    #[inline(always)]
    pub fn length(&self) -> Option<usize> {
        match self.repr() {
            Repr::Items(items) => Some(items.len()),
            Repr::Ints(items) => Some(items.len()),
            Repr::Text(text) => Some(text.len()),
            _ => Self::other_length(self.into()),
        }
    }

    #[inline(never)]
    fn other_length(value: Alias) -> Option<usize> {
        match value.repr() {
            Repr::Bools(items) => Some(items.len()),
            Repr::Floats(items) => Some(items.len()),
            Repr::Short(text) => Some(text.len()),
            Repr::Table(table) => Some(table.len()),
            Repr::Linked(items) => linked::parts(items).1.map_or(Some(items.len()), Self::length),
            Repr::ListDraft(draft) => Some(draft.length()),
            Repr::TableDraft(draft) => Some(draft.length()),
            Repr::Keys(draft) => Some(draft.length()),
            _ => None,
        }
    }

    /// What `type` says.
    pub fn type_name(&self) -> &'static str {
        match self.repr() {
            Repr::None | Repr::Unbound | Repr::Scope(_) | Repr::Backing(_) => "none",
            Repr::Bool(_) => "boolean",
            Repr::Int(_) | Repr::Float(_) | Repr::Big(_) | Repr::Ratio(_) | Repr::Fraction(_) => "number",
            Repr::Short(_) | Repr::Text(_) => "string",
            Repr::Bools(_) | Repr::Ints(_) | Repr::Floats(_) | Repr::Items(_) | Repr::Linked(_) => "list",
            Repr::ListDraft(_) | Repr::Keys(_) => "list",
            Repr::Table(_) | Repr::TableDraft(_) => "table",
            Repr::Standard(_) | Repr::File(_) => "file",
            Repr::Builtin(_) | Repr::Code(_) => "code",
            Repr::Pointer(_) => "pointer",
            Repr::Link(object) => object.peek().type_name(),
        }
    }

    pub fn stream(&self) -> Option<&Stream> {
        match self.repr() {
            Repr::Standard(stream) => Some(stream),
            Repr::File(stream) => Some(stream),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn owns_memory(&self) -> bool {
        use Repr::{Bool, Builtin, Float, Int, None, Pointer, Short, Standard, Unbound};
        !matches!(
            self.repr(),
            None | Bool(_) | Int(_) | Float(_) | Short(_) | Standard(_) | Builtin(_) | Pointer(_) | Unbound
        )
    }

    /// # Safety
    /// The caller must not drop both the value and the result, if they own memory.
    #[inline(always)]
    #[allow(unsafe_code)]
    unsafe fn duplicate(&self) -> ManuallyDrop<Repr> {
        // SAFETY: `self.0` is valid to read, and the caller sees to ownership.
        unsafe { std::ptr::read(&self.0) }
    }
}

/// A borrowed value that travels in registers, as an owned one does, and needs neither counting nor freeing.
pub struct Alias<'a>(ManuallyDrop<Value>, PhantomData<&'a Value>);

impl Alias<'_> {
    /// `scalar` owns no memory, or that would never be freed.
    #[inline(always)]
    pub(crate) fn of_scalar(scalar: Value) -> Self {
        Self(ManuallyDrop::new(scalar), PhantomData)
    }
}

impl<'a> From<&'a Value> for Alias<'a> {
    #[inline(always)]
    #[allow(unsafe_code)]
    fn from(value: &'a Value) -> Self {
        // SAFETY: an alias is never dropped or changed, and does not outlive the value.
        Self(ManuallyDrop::new(Value(unsafe { value.duplicate() })), PhantomData)
    }
}

impl std::ops::Deref for Alias<'_> {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        &self.0
    }
}

// The out-of-line halves take the content by value, so that a value in a local variable can stay in registers.
#[allow(unsafe_code)]
impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        #[inline(never)]
        fn share(repr: ManuallyDrop<Repr>) -> Value {
            Value::new(Repr::clone(&repr))
        }
        // SAFETY: a duplicate that owns memory is only cloned, never dropped.
        let repr = unsafe { self.duplicate() };
        if self.owns_memory() { share(repr) } else { Self(repr) }
    }
}

#[allow(unsafe_code)]
impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn release(repr: ManuallyDrop<Repr>) {
            // Lists and strings are what programs free the most of, and need no stack frame here.
            match ManuallyDrop::into_inner(repr) {
                Repr::Items(items) => drop(items),
                Repr::Ints(items) => drop(items),
                Repr::Floats(items) => drop(items),
                Repr::Text(text) => drop(text),
                other => release_other(ManuallyDrop::new(other)),
            }
        }
        #[inline(never)]
        fn release_other(repr: ManuallyDrop<Repr>) {
            drop(ManuallyDrop::into_inner(repr));
        }
        if self.owns_memory() {
            // SAFETY: `self.0` is never dropped or used again.
            release(unsafe { self.duplicate() });
        }
    }
}

impl Default for Value {
    #[inline(always)]
    fn default() -> Self {
        Self::NONE
    }
}

impl From<Repr> for Value {
    #[inline(always)]
    fn from(repr: Repr) -> Self {
        Self::new(repr)
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.excerpt())
    }
}
