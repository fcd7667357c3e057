//! Finds a type for every variable, array and result.
//!
//! A function has one version for each list of argument types that it is called with, up to a bound. The whole program
//! is walked again until nothing grows. A shared variable has one type in all versions, since it has one place.

mod lattice;
mod plan;
mod walk;

use std::collections::{BTreeSet, HashMap};

use enigma_core::diagnostic::{Diagnostic, Severity};
pub use lattice::Type;
use lattice::{Class, Lattice, Shape};
pub use plan::{Plan, UnaryPlan};

use super::tree::{FunctionId, Program, SiteId, VariableId};
use crate::language::Options;

/// Real programs settle within twenty walks. One that is built to need thousands stays dynamic instead.
const MOST_ROUNDS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VersionId(usize);

impl VersionId {
    pub const MAIN: Self = Self(0);
}

pub struct Version {
    pub function: FunctionId,
    pub parameters: Vec<Type>,
    pub result: Type,
    /// The last round that reached it.
    round: usize,
}

pub struct Typing {
    lattice: Lattice,
    /// What each place starts as: [`Type::Never`], or [`Type::Any`] if nothing is to be inferred.
    start: Type,
    round: usize,
    versions: Vec<Version>,
    by_shapes: HashMap<FunctionId, HashMap<Vec<Shape>, VersionId>>,
    /// The key of a shared variable has no version.
    variables: HashMap<(Option<VersionId>, VariableId), Type>,
    arrays: HashMap<(VersionId, SiteId), Class>,
    callees: HashMap<(VersionId, SiteId), VersionId>,
    entries: HashMap<FunctionId, VersionId>,
}

pub fn infer(program: &Program, options: &Options) -> Typing {
    let mut typing = Typing::new(Type::Never);
    if !options.optimize || !(0..MOST_ROUNDS).any(|_| typing.refine(program)) {
        typing = Typing::new(Type::Any);
        while !typing.refine(program) {}
    }
    typing
}

impl Typing {
    fn new(start: Type) -> Self {
        let main = Version { function: FunctionId::MAIN, parameters: Vec::new(), result: Type::Nothing, round: 0 };
        Self {
            lattice: Lattice::default(),
            start,
            round: 0,
            versions: vec![main],
            by_shapes: HashMap::new(),
            variables: HashMap::new(),
            arrays: HashMap::new(),
            callees: HashMap::new(),
            entries: HashMap::new(),
        }
    }

    /// Walks the program once, and gives whether the types are final.
    fn refine(&mut self, program: &Program) -> bool {
        self.round += 1;
        self.lattice.has_grown = false;
        self.visit(program, VersionId::MAIN);
        let mut entered = BTreeSet::new();
        while entered.len() < self.lattice.escaped.len() {
            for function in &self.lattice.escaped - &entered {
                let entry = self.call(program, function, &vec![Type::Any; program[function].parameters.len()]);
                self.lattice.escape(self.versions[entry.0].result);
                self.entries.insert(function, entry);
                entered.insert(function);
            }
        }
        self.lattice.flatten();
        // Any type will do for a place that no value reaches, and a num is the least likely to spoil others.
        if !self.lattice.has_grown {
            self.lattice.fill_empty_classes(Type::Num);
        }
        if !self.lattice.has_grown {
            let results = self.versions.iter_mut().map(|version| &mut version.result);
            for place in self.variables.values_mut().chain(results).filter(|place| **place == Type::Never) {
                *place = self.lattice.join(*place, Type::Num);
            }
        }
        !self.lattice.has_grown
    }

    fn visit(&mut self, program: &Program, version: VersionId) {
        if std::mem::replace(&mut self.versions[version.0].round, self.round) != self.round {
            enigma_core::stack::with_room(|| walk::version(program, self, version));
        }
    }

    /// The version of `function` that takes these arguments, one for each parameter.
    fn call(&mut self, program: &Program, function: FunctionId, arguments: &[Type]) -> VersionId {
        // Short functions may have more versions, since each costs less to build.
        let most_versions = (16_000 / program[function].weight).clamp(2, 48);
        let known = self.by_shapes.entry(function).or_default();
        let mut parameters = arguments.to_vec();
        let mut shapes: Vec<Shape> = arguments.iter().map(|argument| self.lattice.shape(*argument)).collect();
        // Versions that were made for types which have since grown do not count.
        let in_use = || known.values().filter(|version| self.versions[version.0].round + 1 >= self.round).count();
        if self.start == Type::Any || (!known.contains_key(&shapes) && in_use() >= most_versions) {
            parameters.fill(Type::Any);
            shapes.fill(self.lattice.shape(Type::Any));
        }
        let version = *known.entry(shapes).or_insert_with(|| {
            self.lattice.has_grown = true;
            self.versions.push(Version { function, parameters, result: self.start, round: 0 });
            VersionId(self.versions.len() - 1)
        });
        for (parameter, argument) in self.versions[version.0].parameters.iter_mut().zip(arguments) {
            *parameter = self.lattice.join(*parameter, *argument);
        }
        self.visit(program, version);
        version
    }

    /// The versions that the program can reach, in the order of the source.
    pub fn reached(&self) -> Vec<VersionId> {
        let mut reached: Vec<_> = (0..self.versions.len()).map(VersionId).filter(|id| self.is_reached(*id)).collect();
        reached.sort_by_key(|id| self.version(*id).function);
        reached
    }

    fn is_reached(&self, version: VersionId) -> bool {
        self.version(version).round == self.round
    }

    pub fn version(&self, version: VersionId) -> &Version {
        &self.versions[version.0]
    }

    pub fn variable(&self, program: &Program, version: VersionId, variable: VariableId) -> Type {
        let inferred = self.variables.get(&key(program, version, variable)).copied();
        program[variable].fixed_function().map(Type::Func).or(inferred).unwrap_or(Type::Nothing)
    }

    /// The type of the array that `site` makes.
    pub fn array(&self, version: VersionId, site: SiteId) -> Type {
        Type::Arr(self.arrays[&(version, site)])
    }

    /// The type of what `get` gives from a value of this type.
    pub fn element(&self, array: Type) -> Type {
        if let Type::Arr(class) = array { self.lattice.element(class) } else { Type::Any }
    }

    /// The version that a call of a known function, with a fitting number of arguments, goes to.
    pub fn callee(&self, version: VersionId, site: SiteId) -> VersionId {
        self.callees[&(version, site)]
    }

    /// The version that serves calls through a [`Type::Any`], if there can be any.
    pub fn entry(&self, function: FunctionId) -> Option<VersionId> {
        self.entries.get(&function).copied()
    }

    /// A note on each variable that is left dynamic.
    pub fn explain(&self, program: &Program) -> Vec<Diagnostic> {
        let in_use = self.variables.iter().filter(|((version, _), _)| version.is_none_or(|id| self.is_reached(id)));
        let findings =
            in_use.filter(|((_, id), _)| program[*id].shadows.is_some()).filter_map(|((_, id), found)| {
                match (*found, self.element(*found)) {
                    (Type::Any, _) => Some((*id, "may hold values of several types")),
                    (Type::Arr(_), Type::Any) => Some((*id, "is an array whose elements may have several types")),
                    _ => None,
                }
            });
        let note = |(id, finding): (VariableId, &str)| {
            Diagnostic::new(Severity::Note(None), program[id].span, format!("`{}` {finding}", program[id].name))
                .with_hint("each use tests the type at run time")
        };
        findings.collect::<BTreeSet<_>>().into_iter().map(note).collect()
    }
}

fn key(program: &Program, version: VersionId, variable: VariableId) -> (Option<VersionId>, VariableId) {
    (Some(version).filter(|_| !program[variable].is_shared), variable)
}
