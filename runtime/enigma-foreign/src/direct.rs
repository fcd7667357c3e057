//! What the compiler's modules for literal declarations are made of. Such a module imports all of this.
#![allow(unsafe_code)]

use std::cell::{Cell, OnceCell};
pub use std::ffi::{c_char, c_long, c_ulong};
pub use std::mem::transmute;
use std::mem::{ManuallyDrop, MaybeUninit};
use std::ptr::null_mut;
use std::thread::LocalKey;

pub use enigma_core::Outcome;
use enigma_core::{Fault, fail};
pub use enigma_runtime::Value;
use enigma_runtime::catalog::Builtin;
use enigma_runtime::catalog::declarations::{PEEK, POKE};

pub use crate::boundary::cross;
use crate::boundary::{call_back, redirected};
use crate::callback::Pool;
pub use crate::callback::SLOTS;
pub use crate::convert::{Address, Pointee, Scalar, Text, fields, text_at};
pub use crate::entries;
pub use crate::function::Typed;
use crate::function::{CFunction, Symbol};

/// The entry points for one parameter that is a function pointer, as [`entries!`] lists them.
pub type Entries = &'static [Address; SLOTS];

/// Lists the instances of `fn entry<const SLOT: usize>`, for every slot.
#[macro_export]
macro_rules! entries {
    ($entry:ident) => {
        $crate::entries!($entry, [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15])
    };
    ($entry:ident, $digits:tt) => {
        $crate::entries!($entry, $digits, $digits)
    };
    ($entry:ident, [$($row:literal)*], $columns:tt) => {
        const { &$crate::direct::flattened([$($crate::entries!($entry, $row, $columns)),*]) }
    };
    ($entry:ident, $row:literal, [$($column:literal)*]) => {
        [$($entry::<{ 16 * $row + $column }> as $crate::direct::Address),*]
    };
}

#[doc(hidden)]
pub const fn flattened(rows: [[Address; 16]; 16]) -> [Address; SLOTS] {
    // SAFETY: an array of arrays is laid out as their items are, one after another.
    unsafe { transmute(rows) }
}

/// One declaration's place in a library, once it is loaded. It lives in a thread-local.
pub struct Binding {
    address: Cell<Address>,
    loaded: ManuallyDrop<OnceCell<Loaded>>,
}

struct Loaded {
    symbol: Symbol,
    /// For each parameter.
    pools: Vec<Option<&'static Pool>>,
}

impl Binding {
    #[allow(clippy::new_without_default, reason = "it is only ever made in a constant")]
    pub const fn new() -> Self {
        Self { address: Cell::new(null_mut()), loaded: ManuallyDrop::new(OnceCell::new()) }
    }

    /// What `foreign` yields. Unless it is `typed`, calls are made as for a computed declaration.
    ///
    /// # Safety
    /// `typed`, and the entry points for the parameter at each index, must have the declaration's types.
    pub unsafe fn load(
        &self,
        library: &str,
        declaration: &str,
        typed: Option<Typed>,
        callbacks: &[(usize, Entries)],
    ) -> Outcome<Value> {
        if let Some(loaded) = self.loaded.get() {
            return loaded.symbol.to_value();
        }
        let symbol = Symbol::find(library.as_bytes(), declaration, typed).map_err(|fault| fault.about("foreign"))?;
        let mut pools = Vec::new();
        if let Symbol::Function(function) = &symbol {
            self.address.set(function.address);
            pools.extend(function.signature.parameters.iter().map(|kind| kind.callback().map(Pool::of)));
        }
        for &(index, entries) in callbacks {
            pools[index].inspect(|pool| pool.use_entries(entries));
        }
        self.loaded.get_or_init(|| Loaded { symbol, pools }).symbol.to_value()
    }

    /// Where the function is. Null until it is loaded.
    #[inline(always)]
    pub fn address(&self) -> Address {
        self.address.get()
    }

    fn function(&self) -> Option<&CFunction> {
        match &self.loaded.get()?.symbol {
            Symbol::Function(function) => Some(function),
            Symbol::Variable(_) => None,
        }
    }
}

/// Calls the function with the runtime's own conversions. The arguments are handles.
#[inline(never)]
pub fn call_generally(binding: &'static LocalKey<Binding>, arguments: &mut [Value]) -> Outcome<Value> {
    binding.with(|binding| match binding.function() {
        Some(function) => function.call_with(arguments),
        None => fail!("the C function is not loaded"),
    })
}

/// Names the function in a fault about its result.
#[cold]
#[inline(never)]
pub fn blame(binding: &'static LocalKey<Binding>, fault: Fault) -> Fault {
    binding.with(|binding| fault.about(binding.function().map_or("C", |function| &function.name)))
}

/// The body of an entry point: runs the function that was sent for `parameter` and has `slot`.
///
/// # Safety
/// `places` and `R` must be as that parameter's signature says.
pub unsafe fn enter<R>(binding: &'static LocalKey<Binding>, parameter: usize, slot: usize, places: &[Address]) -> R {
    let mut result = MaybeUninit::<R>::zeroed();
    call_back(|| match binding.with(|binding| binding.loaded.get()?.pools[parameter]) {
        // SAFETY: the caller vouches for the types.
        Some(pool) => unsafe { pool.enter(slot, places, result.as_mut_ptr().cast()) },
        None => Ok(()),
    });
    // SAFETY: zeros are a value of every C type.
    unsafe { result.assume_init() }
}

/// The place of an argument.
#[inline(always)]
pub fn place<T>(argument: &T) -> Address {
    std::ptr::from_ref(argument) as Address
}

/// The argument at `place`.
///
/// # Safety
/// There must be a `T`.
#[inline(always)]
pub unsafe fn read<T>(place: Address) -> T {
    // SAFETY: the caller says so.
    unsafe { place.cast::<T>().read() }
}

/// Puts a result at `place`.
///
/// # Safety
/// There must be room for it.
#[inline(always)]
pub unsafe fn write<T>(place: Address, result: T) {
    // SAFETY: the caller says so.
    unsafe { place.cast::<T>().write(result) }
}

/// `peek`, where the operand for the type is known to stand for `T`.
#[inline(always)]
pub fn peek<T: Scalar>(operands: &[&Value]) -> Outcome<Value> {
    let place = match operands {
        [pointer, _] => item::<T>(pointer, &Value::int(0)),
        [pointer, _, index] => item::<T>(pointer, index),
        _ => None,
    };
    match place {
        // SAFETY: that the memory holds this type is the program's promise, as in C.
        Some(place) => unsafe { place.read_unaligned() }.to_value().map_err(|fault| fault.about(PEEK.name)),
        None => with_copies(operands, |copies| call_builtin(&PEEK, copies)),
    }
}

/// `poke`, where the operand for the type is known to stand for `T`.
#[inline(always)]
pub fn poke<T: Scalar>(operands: &[&Value]) -> Outcome<Value> {
    if let [pointer, _, index, value] = operands
        && let (Some(place), Some(value)) = (item::<T>(pointer, index), T::from_value(value))
    {
        // SAFETY: that the memory has room for this type is the program's promise, as in C.
        unsafe { place.write_unaligned(value) };
        return Ok(Value::NONE);
    }
    with_copies(operands, |copies| call_builtin(&POKE, copies))
}

#[inline(always)]
fn item<T>(pointer: &Value, index: &Value) -> Option<*mut T> {
    let start = Address::from_value(pointer).filter(|start| !start.is_null())?;
    let offset =
        isize::try_from(index.as_int()?).ok().filter(|&index| index >= 0)?.checked_mul(size_of::<T>() as isize)?;
    Some(redirected((start as usize).checked_add_signed(offset)? as Address).cast())
}

#[cold]
#[inline(never)]
fn call_builtin(builtin: &Builtin, arguments: &mut [Value]) -> Outcome<Value> {
    builtin.call(arguments, None)
}

/// Lends `work` copies of the operands, so that the caller's own values can stay in registers.
#[inline(always)]
pub fn with_copies<T>(operands: &[&Value], work: impl FnOnce(&mut [Value]) -> T) -> T {
    match *operands {
        [first] => work(&mut [first.clone()]),
        [first, second] => work(&mut [first.clone(), second.clone()]),
        [first, second, third] => work(&mut [first.clone(), second.clone(), third.clone()]),
        [first, second, third, fourth] => work(&mut [first.clone(), second.clone(), third.clone(), fourth.clone()]),
        _ => work(&mut operands.iter().map(|&operand| operand.clone()).collect::<Vec<_>>()),
    }
}
