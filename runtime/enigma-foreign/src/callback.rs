//! Enigma functions as C function pointers.
//!
//! A C function pointer carries no data, so each Enigma function needs an entry point of its own. Nothing tells when C
//! is done with one: `qsort` forgets it at once, and `signal` keeps it. So each function pointer in a declaration has a
//! pool of entry points, and a function keeps its own until all the others have been given out.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use enigma_core::{Fault, Outcome};
use enigma_runtime::value::{Repr, Value};

use crate::convert::{Address, Block, Keeping, Storer, fetch_parameter};
use crate::dynamic;
use crate::platform::Platform;
use crate::types::{Signature, Type};

/// How many entry points a pool has.
pub const SLOTS: usize = 256;

thread_local! {
    /// By the address of the signature. Pools are never dropped, since C may call them at any time.
    static POOLS: ManuallyDrop<RefCell<BTreeMap<*const Signature, &'static Pool>>> =
        const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
}

pub struct Pool {
    pub signature: Rc<Signature>,
    /// The compiler's entry points. With none, libffi makes each when it is first needed.
    compiled: Cell<Option<&'static [Address; SLOTS]>>,
    slots: RefCell<Vec<Slot>>,
    /// Counts the loans, to tell which slot has waited longest.
    clock: Cell<u64>,
}

struct Slot {
    entry: Address,
    tenant: Tenant,
}

#[derive(Default)]
struct Tenant {
    function: Value,
    last_lent: u64,
    /// How many C calls that were sent it have yet to return.
    leases: usize,
}

/// Marks a slot as in use by a call that is under way.
pub struct Lease {
    pool: &'static Pool,
    slot: usize,
    /// In a recursion through C that is deeper than the pool, the tenant of an outer call, who gets the slot back.
    displaced: Option<Tenant>,
}

impl Pool {
    pub fn of(signature: &Rc<Signature>) -> &'static Self {
        let new = || {
            let (compiled, slots, clock) = Default::default();
            &*Box::leak(Box::new(Self { signature: signature.clone(), compiled, slots, clock }))
        };
        POOLS.with(|pools| *pools.borrow_mut().entry(Rc::as_ptr(signature)).or_insert_with(new))
    }

    /// Each of `entries` must have this pool's signature, and call [`Self::enter`] with its own index.
    pub fn use_entries(&self, entries: &'static [Address; SLOTS]) {
        self.compiled.set(Some(entries));
    }

    /// An entry point that calls `function`.
    pub fn lend(&'static self, function: &Value) -> Outcome<(Address, Lease)> {
        let mut slots = self.slots.borrow_mut();
        let own = slots.iter().position(|slot| is_same(&slot.tenant.function, function));
        let index = match own {
            Some(index) => index,
            None if slots.len() < SLOTS => {
                self.signature.check(Platform::HOST).map_err(Fault::new)?;
                let index = slots.len();
                let entry = self.compiled.get().map_or_else(|| dynamic::entry(self, index), |all| Ok(all[index]))?;
                slots.push(Slot { entry, tenant: Tenant::default() });
                index
            }
            None => {
                let claim = |&index: &usize| (slots[index].tenant.leases > 0, slots[index].tenant.last_lent);
                (0..SLOTS).min_by_key(claim).unwrap_or_default()
            }
        };
        let Slot { entry, tenant } = &mut slots[index];
        let newcomer = || Tenant { function: function.clone(), ..Tenant::default() };
        let displaced = own.is_none().then(|| std::mem::replace(tenant, newcomer())).filter(|old| old.leases > 0);
        self.clock.set(self.clock.get() + 1);
        tenant.last_lent = self.clock.get();
        tenant.leases += 1;
        Ok((*entry, Lease { pool: self, slot: index, displaced }))
    }

    /// Runs the function in `slot` for C. After a fault the result is left as it was.
    ///
    /// # Safety
    /// `places` must hold the arguments that the signature lists, and `result` have room for its result. It may be called
    /// only inside [`crate::boundary::call_back`].
    pub unsafe fn enter(&self, slot: usize, places: &[Address], result: Address) -> Outcome {
        let function = self.slots.borrow()[slot].tenant.function.clone();
        let mut arguments = Vec::with_capacity(places.len());
        for (kind, place) in self.signature.parameters.iter().zip(places) {
            // SAFETY: the caller says that the place holds this parameter.
            let argument = unsafe { fetch_parameter(kind, place.cast()) };
            arguments.push(argument.map_err(|fault| fault.about("an argument of the callback"))?);
        }
        let yielded = function.call(&mut arguments, None)?;
        let kind = &self.signature.result;
        if !matches!(kind, Type::Void) {
            let size = kind.size();
            let mut block = Block::new(size);
            let stored = Storer::new(Keeping::UntilFreed).store(kind, &yielded.peek(), block.bytes());
            stored.map_err(|fault| fault.about("the result of the callback"))?;
            // SAFETY: both have room for the result.
            unsafe { block.start().copy_to_nonoverlapping(result.cast(), size) };
        }
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let tenant = &mut self.pool.slots.borrow_mut()[self.slot].tenant;
        tenant.leases = tenant.leases.saturating_sub(1);
        if let Some(displaced) = self.displaced.take() {
            *tenant = displaced;
        }
    }
}

fn is_same(left: &Value, right: &Value) -> bool {
    match (left.repr(), right.repr()) {
        (Repr::Code(left), Repr::Code(right)) => Rc::ptr_eq(left, right),
        (Repr::Builtin(left), Repr::Builtin(right)) => left == right,
        _ => false,
    }
}
