//! What the variables of a program that makes code would hold if that code changed none of them.

use std::collections::HashMap;

use enigma_core::diagnostic::Span;

use super::inference::{Types, infer};
use super::types::Type;
use crate::languages::enigma::ir::{Place, Program};
use crate::languages::enigma::load::Modules;
use crate::languages::enigma::lower::{Plan, lower};
use crate::source::{FileId, Sources};

/// By the place where a variable is named or made.
#[derive(Default)]
pub struct Expectations(HashMap<(FileId, Span), Type>);

impl Expectations {
    /// Optimises the program as if `code` were any other function.
    pub fn survey(modules: &Modules, sources: &Sources) -> Self {
        let lowered = lower(modules, sources, &mut Plan::pretending_closed(modules));
        let optimized = super::optimize(modules, sources, Plan::pretending_closed(modules), &mut |_, _| {});
        // The passes sharpen the types of variables, but do away with some.
        let mut expectations = Self::of(&lowered, &infer(&lowered, &Self::default()));
        expectations.0.extend(Self::of(&optimized.program, &optimized.types).0);
        expectations
    }

    fn of(program: &Program, types: &Types) -> Self {
        let mut by_place: HashMap<_, Type> = HashMap::new();
        for (place, var) in program.sightings.iter().filter(|(_, var)| types[*var] != Type::NOTHING) {
            *by_place.entry((place.file, place.span)).or_default() |= types[*var];
        }
        Self(by_place)
    }

    pub fn at(&self, place: &Place) -> Option<Type> {
        self.0.get(&(place.file, place.span)).map(|expected| expected.unsure())
    }
}
