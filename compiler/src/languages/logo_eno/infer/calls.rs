//! What is known about calls: which code they reach, how soon, and with what.
//!
//! A function has an instance for each pattern of numbers and known functions among its arguments, so that one odd
//! caller neither slows the others nor hides the form of the body.

use std::collections::{BTreeMap, BTreeSet};

use super::shape::{Callable, Shape};
use crate::languages::logo_eno::ir::{FunctionId, InstanceId, Line, SectionId, Type};

/// Further patterns share the instance that serves calls through the function's value.
const MOST_INSTANCES: usize = 8;

/// Code that becomes a Rust function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unit {
    Procedure(SectionId),
    Instance(InstanceId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Direct,
    ThroughValue,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pattern {
    Number,
    Function(FunctionId),
    Other,
}

pub struct Instance {
    pub function: FunctionId,
    pub parameters: Vec<Shape>,
    pub result: Shape,
}

#[derive(Default)]
pub struct Calls {
    instances: Vec<Instance>,
    /// The instance under `None` serves calls through the value.
    by_pattern: BTreeMap<FunctionId, BTreeMap<Option<Vec<Pattern>>, InstanceId>>,
    called_without_self: BTreeSet<FunctionId>,
    earliest: BTreeMap<Unit, Line>,
    /// The units that this pass has reached, in order and as a set.
    reached: Vec<Unit>,
    is_reached: BTreeSet<Unit>,
    /// Something was learnt since this was last cleared.
    pub has_changed: bool,
}

impl Calls {
    pub fn start_pass(&mut self) {
        self.reached.clear();
        self.is_reached.clear();
    }

    pub fn reached(&self) -> &[Unit] {
        &self.reached
    }

    pub fn earliest(&self, unit: Unit) -> Line {
        self.earliest[&unit]
    }

    pub fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0]
    }

    pub fn entry(&self, function: FunctionId) -> Option<InstanceId> {
        let id = *self.by_pattern.get(&function)?.get(&None)?;
        self.is_reached.contains(&Unit::Instance(id)).then_some(id)
    }

    pub fn may_lack_self(&self, function: FunctionId) -> bool {
        self.called_without_self.contains(&function)
    }

    pub fn add_result(&mut self, id: InstanceId, shape: &Shape) {
        self.has_changed |= self.instances[id.0].result.add(shape);
    }

    pub fn reach(&mut self, unit: Unit, time: Line) {
        let earliest = self.earliest.entry(unit).or_insert(Line::MAX);
        self.has_changed |= time < *earliest;
        *earliest = time.min(*earliest);
        if self.is_reached.insert(unit) {
            self.reached.push(unit);
        }
    }

    /// Records a call, and gives the instance that it runs.
    pub fn call(&mut self, callee: Callable, route: Route, arguments: &[Shape], time: Line) -> InstanceId {
        let Callable { function, has_self } = callee;
        self.has_changed |= !has_self && self.called_without_self.insert(function);
        let pattern = |shape: &Shape| match shape.rust_type() {
            Type::Number => Pattern::Number,
            _ => shape.sole_function().map_or(Pattern::Other, Pattern::Function),
        };
        let known = self.by_pattern.entry(function).or_default();
        let mut key = (route == Route::Direct).then(|| arguments.iter().map(pattern).collect());
        if known.len() >= MOST_INSTANCES && !known.contains_key(&key) {
            key = None;
        }
        let id = *known.entry(key).or_insert_with(|| {
            let parameters = vec![Shape::default(); arguments.len()];
            self.instances.push(Instance { function, parameters, result: Shape::default() });
            InstanceId(self.instances.len() - 1)
        });
        for (parameter, argument) in self.instances[id.0].parameters.iter_mut().zip(arguments) {
            self.has_changed |= parameter.add(argument);
        }
        self.reach(Unit::Instance(id), time);
        id
    }
}
