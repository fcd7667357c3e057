//! Gives variables their slots, and finds every place that a name may mean.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use enigma_runtime::catalog::declarations::{BREAK, CONTINUE, LEAVE};
use enigma_runtime::catalog::{Builtin, Predefined};
use enigma_runtime::globals::Global;
use enigma_runtime::scope::Scope;
use enigma_syntax::exits::Standing;
use enigma_syntax::tree::{Body, Command, Name, Reach};

use super::liveness::count_mentions;
use crate::prompt;
use crate::source::Location;
use crate::step::{Creation, Destination, Further, Lifetime, Otherwise, Place, Slot, Target, Variable};
use crate::survey::Survey;

/// The names that belong to each call.
const OF_EACH_CALL: [&str; 3] = ["args", "return", "temp"];

/// The variable that carries an object from one step to the next. No program can write this name.
const PASSED_ON: &str = "!";

/// The variable that holds the exit of a body.
const EXIT: &str = "!exit";

/// The variable that holds the `break` of a command. Each has its own, since a closure may outlive its loop.
fn break_variable(command: &Command) -> Option<Rc<str>> {
    command.breaking_blocks().next().map(|_| format!("!break{}", command.span.start).into())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Has a scope of its own.
    Function,
    /// A function whose variables outlive it, as those of the prompt.
    Entry,
    InPlace,
}

/// A body that is being lowered.
pub struct Level {
    kind: Kind,
    standing: Standing,
    /// The exit that ends the body, and the `break` of the command that is being lowered.
    exit: Option<Target>,
    breaks: Option<Target>,
    variables: BTreeMap<Rc<str>, Slot>,
    pub slots: Range<usize>,
    /// How many slots it needs, with the blocks that run in place inside it.
    end: usize,
}

impl Level {
    /// The name of each slot of a function's scope. Those of blocks that run in place have none.
    pub fn slot_names(&self) -> Vec<Rc<str>> {
        let mut names = vec![Rc::from(""); self.end];
        self.variables.iter().for_each(|(name, slot)| names[slot.0 as usize] = name.clone());
        names
    }

    /// The written variables whose values can go when a call ends, even if its scope stays.
    pub fn short_lived(&self, survey: &Survey) -> Box<[(Slot, Lifetime)]> {
        let written =
            self.variables.iter().filter(|(name, _)| !name.starts_with('!') && !OF_EACH_CALL.contains(&&***name));
        let lifetimes = written.map(|(name, slot)| (*slot, survey.lifetime(name)));
        lifetimes.filter(|(_, lifetime)| *lifetime != Lifetime::Scope).collect()
    }
}

pub struct Resolver<'a> {
    survey: &'a Survey,
    /// Outermost first.
    levels: Vec<Level>,
    /// The scopes around the text, innermost first.
    surroundings: Vec<&'a Scope>,
}

impl<'a> Resolver<'a> {
    pub fn new(survey: &'a Survey, surroundings: Option<&'a Scope>) -> Self {
        let surroundings = std::iter::successors(surroundings, |scope| scope.parent.as_deref()).collect();
        Self { survey, levels: Vec::new(), surroundings }
    }

    pub fn enter(&mut self, body: &Body, kind: Kind) {
        let start = self.levels.last().filter(|_| kind == Kind::InPlace).map_or(0, |outer| outer.slots.end);
        let assigned = body.commands.iter().flat_map(|command| command.assignments()).filter(|(name, reach)| {
            kind != Kind::Entry && *reach == Reach::Local && Predefined::named(&name.text).is_none()
        });
        let is_needed =
            |name: &&str| kind == Kind::Entry || body.commands.iter().any(|command| count_mentions(command, name) > 0);
        let written = body.parameters.iter().chain(assigned.map(|(name, _)| name)).map(|name| name.text.clone());
        let implied = OF_EACH_CALL.into_iter().filter(is_needed).chain((kind != Kind::InPlace).then_some(PASSED_ON));
        let mut variables = BTreeMap::new();
        let exit = body.may_be_left().then_some(&LEAVE).or(body.may_be_continued().then_some(&CONTINUE));
        let targets = body.commands.iter().filter_map(break_variable).chain(exit.map(|_| EXIT.into()));
        for name in written.chain(implied.map(Rc::from)).chain(targets) {
            let next = Slot((start + variables.len()) as u32);
            variables.entry(name).or_insert(next);
        }
        let end = start + variables.len();
        let exit = exit.map(|builtin| Target(builtin, variables[EXIT]));
        self.levels.push(Level {
            kind,
            standing: body.standing,
            exit,
            breaks: None,
            variables,
            slots: start..end,
            end,
        });
    }

    pub fn target_of_body(&self) -> Option<Target> {
        self.levels.last()?.exit
    }

    /// Gives the target of the `break` that the loop blocks of the command name, if they do.
    pub fn begin_command(&mut self, command: &Command) -> Option<Target> {
        let target = break_variable(command).and_then(|name| self.own(&name)).map(|slot| Target(&BREAK, slot));
        self.levels.last_mut()?.breaks = target;
        target
    }

    /// Where the exit of this name is kept, if it has a target.
    pub fn exit(&self, name: &str) -> Option<Place> {
        let is_passed = |level: &Level| match name {
            "leave" => level.standing != Standing::Function,
            _ => level.standing == Standing::Inline,
        };
        let ended = self.levels.iter().rposition(|level| !is_passed(level))?;
        let (keeper, target) = match (name, self.levels[ended].standing) {
            ("leave", _) | ("continue", Standing::Loop) => (ended, self.levels[ended].exit?),
            ("break", Standing::Loop) => (ended - 1, self.levels[ended - 1].breaks?),
            _ => return None,
        };
        let hops = self.levels[keeper + 1..].iter().filter(|level| level.kind != Kind::InPlace).count() as u32;
        Some(Place { hops, slot: target.1 })
    }

    pub fn leave(&mut self) -> Level {
        let level = self.levels.pop().expect("a body was entered");
        if let Some(outer) = self.levels.last_mut().filter(|_| level.kind == Kind::InPlace) {
            outer.end = outer.end.max(level.end);
        }
        level
    }

    /// The slot of a variable of the innermost body.
    pub fn own(&self, name: &str) -> Option<Slot> {
        self.levels.last()?.variables.get(name).copied()
    }

    pub fn passed_on(&self) -> Slot {
        let slot = self.levels.iter().rev().find_map(|level| level.variables.get(PASSED_ON));
        *slot.expect("every function has the slot")
    }

    pub fn variable(&self, name: &Name, location: Location) -> Variable {
        if let Some(slot) = self.of_this_call(name) {
            return Variable::in_slot(slot, &name.text);
        }
        let mut places = self.places(&name.text).into_iter();
        let at_prompt = self.surroundings.last().is_some_and(|outermost| prompt::is_root(outermost));
        let of_prompt = at_prompt.then(|| prompt::variable(&name.text));
        let global = self.survey.may_be_global(&name.text).then(|| Global::named(&name.text));
        let otherwise = Predefined::named(&name.text)
            .map(Otherwise::Predefined)
            .or_else(|| self.exit(&name.text).map(Otherwise::Exit))
            .or_else(|| Builtin::named(&name.text).map(Otherwise::Builtin))
            .unwrap_or(Otherwise::Missing);
        let nearest = places.next();
        let globals = of_prompt.into_iter().chain(global).collect();
        let further = Further { name: name.text.clone(), location, places: places.collect(), globals, otherwise };
        Variable { nearest, further: Box::new(further) }
    }

    pub fn assignment(&self, name: &Name, reach: Reach) -> Destination {
        if let Some(slot) = self.of_this_call(name) {
            return Destination::Link(slot);
        }
        let creation = match (Predefined::named(&name.text), reach, self.own(&name.text)) {
            (Some(predefined), ..) => Creation::Overwrite(predefined),
            (None, Reach::Global, _) => Creation::Global(Global::named(&name.text)),
            (None, Reach::Local, Some(slot)) => Creation::Local(slot),
            (None, Reach::Local, None) => Creation::Global(prompt::variable(&name.text)),
        };
        Destination::Assign(self.variable(name, None), creation)
    }

    fn of_this_call(&self, name: &Name) -> Option<Slot> {
        self.own(&name.text).filter(|_| OF_EACH_CALL.contains(&&*name.text))
    }

    fn places(&self, name: &str) -> Vec<Place> {
        let (mut places, mut hops) = (Vec::new(), 0);
        for level in self.levels.iter().rev() {
            places.extend(level.variables.get(name).map(|&slot| Place { hops, slot }));
            hops += u32::from(level.kind != Kind::InPlace);
        }
        for (scope, hops) in self.surroundings.iter().zip(hops..) {
            places.extend(scope.names.position(name).map(|position| Place { hops, slot: Slot(position as u32) }));
        }
        places
    }
}

impl Variable {
    /// A variable that only this slot can hold, and that starts as none.
    pub fn in_slot(slot: Slot, name: &str) -> Self {
        let otherwise = Otherwise::NewNone(slot);
        let further = Further { name: name.into(), location: None, places: Vec::new(), globals: Vec::new(), otherwise };
        Self { nearest: Some(Place { hops: 0, slot }), further: Box::new(further) }
    }
}
