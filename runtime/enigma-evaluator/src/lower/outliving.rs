//! Finds the variables whose values need not outlive their call.
//!
//! A closure holds the whole scope that it was written in, but can only see a variable by its name. `add` can join any
//! other block to it, so what counts is the names that all the blocks of the program look for outside themselves:
//!
//! ```text
//! {/path/ path "r" ! open = file; file ! read-line = title; {title = return;} = return;} = titled;
//! ```
//!
//! Some block reads `title` before it has bound that name, and none does so with `file`, which closes as the call ends.

use std::collections::BTreeSet;
use std::rc::Rc;

use enigma_syntax::tree::{Body, Object, Step};

use super::shape::Shape;
use crate::step::Lifetime;
use crate::survey::Survey;

/// What the closures of a program may do to the variables around them.
#[derive(Default)]
pub struct OuterUses {
    read: BTreeSet<Rc<str>>,
    assigned: BTreeSet<Rc<str>>,
}

impl OuterUses {
    pub fn of_files<'a>(files: impl Iterator<Item = &'a Body>, survey: &Survey) -> Self {
        let mut uses = Self::default();
        for file in files {
            // A file is no value, so only its closures count.
            Search { survey, closures: &mut uses, own: Self::default(), bound: BTreeSet::new() }.body(file);
        }
        uses
    }

    pub fn lifetime(&self, name: &str) -> Lifetime {
        match (self.read.contains(name), self.assigned.contains(name)) {
            (true, _) => Lifetime::Scope,
            (false, true) => Lifetime::CallUnlessLinked,
            (false, false) => Lifetime::Call,
        }
    }
}

/// Goes through one body, with the blocks that run in place there, in the order that they run.
struct Search<'a> {
    survey: &'a Survey,
    closures: &'a mut OuterUses,
    own: OuterUses,
    /// The parameters in sight, and the names that are sure to have been assigned.
    bound: BTreeSet<Rc<str>>,
}

impl Search<'_> {
    fn body(&mut self, body: &Body) {
        let mut bound_here: Vec<_> =
            body.parameters.iter().filter(|name| self.bound.insert(name.text.clone())).collect();
        for command in &body.commands {
            if !matches!(command.steps.first(), Some(Step::Call(_))) {
                self.objects(&command.objects);
            }
            for (index, step) in command.steps.iter().enumerate() {
                match step {
                    Step::Call(function) => {
                        self.call(&Shape::of(function, if index == 0 { &command.objects } else { &[] }, self.survey));
                    }
                    Step::Assign(name, _) if self.bound.insert(name.text.clone()) => {
                        self.own.assigned.insert(name.text.clone());
                        bound_here.push(name);
                    }
                    Step::Assign(..) => {}
                }
            }
        }
        bound_here.into_iter().for_each(|name| _ = self.bound.remove(&name.text));
    }

    fn call(&mut self, shape: &Shape) {
        match *shape {
            Shape::Call(function, sent) => self.objects(sent.iter().chain([function])),
            Shape::Builtin(_, sent) => self.objects(sent),
            Shape::When(condition, ref shape) => {
                self.objects([condition]);
                self.call(shape);
            }
            Shape::Run(body, sent) => {
                self.objects(sent);
                self.body(body);
            }
            Shape::If(condition, yes, no) => {
                self.objects([condition]);
                [yes].into_iter().chain(no).for_each(|body| self.body(body));
            }
            Shape::Loop(body) => self.body(body),
            Shape::While(test, body) => [test, body].into_iter().for_each(|body| self.body(body)),
            Shape::Each(walked, body) => {
                self.objects([walked]);
                self.body(body);
            }
        }
    }

    fn objects<'a>(&mut self, objects: impl IntoIterator<Item = &'a Object>) {
        for object in objects {
            match object {
                Object::Name(name) if !self.bound.contains(&name.text) => _ = self.own.read.insert(name.text.clone()),
                Object::Block(body) => self.closure(body),
                _ => {}
            }
        }
    }

    fn closure(&mut self, body: &Body) {
        let mut search =
            Search { survey: self.survey, closures: self.closures, own: OuterUses::default(), bound: BTreeSet::new() };
        search.body(body);
        let OuterUses { read, assigned } = search.own;
        self.closures.read.extend(read);
        self.closures.assigned.extend(assigned);
    }
}
