//! Takes the place of the module `dynamic` in a program whose declarations were all compiled.
#![allow(unsafe_code)]

use enigma_core::{Fault, Outcome};

use crate::callback::Pool;
use crate::convert::Address;
use crate::types::{Signature, Type};

pub enum Interface {}

impl Interface {
    pub fn new(_: &Signature, _: &[Type]) -> Outcome<Self> {
        Err(absent())
    }

    pub unsafe fn call(&self, _: Address, _: &[Address], _: Address) {
        match *self {}
    }
}

pub fn entry(_: &'static Pool, _: usize) -> Outcome<Address> {
    Err(absent())
}

fn absent() -> Fault {
    Fault::new("this executable was built without libffi, since its source shows no such function type")
}
