//! What is known about the whole program, and what earlier starts of the lowering have learnt.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use enigma_runtime::catalog::Predefined;
use enigma_syntax::tree::{Body, Object, Reach};

use crate::language::Options;
use crate::languages::enigma::ir::Origin;
use crate::languages::enigma::load::Modules;

#[derive(Default)]
pub struct Plan {
    /// Every block is a closure, and every call of one is dynamic.
    pub is_plain: bool,
    /// The program can make code at run time, which may name any variable in sight and create any global.
    pub is_open: bool,
    /// The lowering is only a survey of types, and overlooks that the program can make code.
    pub pretends_closed: bool,
    /// The call sites that get a copy of their function to themselves.
    pub variants: HashMap<Origin, u32>,
    /// The steps that may be sent a list among several operands, and so cannot be lowered one operand at a time.
    pub kept_whole: HashSet<Origin>,
    /// Some file is imported at a moment that only the run decides.
    pub(super) imports_late: bool,
    /// The blocks and names of built-ins whose object may change, so that what it holds is not known.
    pub(super) unstable: HashSet<Origin>,
    /// The parsed text of each constant `code`, if it parses.
    pub(super) texts: HashMap<Origin, Option<Rc<Body>>>,
    /// The names that some `*` assigns.
    pub(super) starred: HashSet<Rc<str>>,
    pub(super) overwritten: HashSet<Predefined>,
    /// Some variable is named `get` or `len`.
    pub(super) may_hide_indexing: bool,
    steps: usize,
}

impl Plan {
    pub fn new(modules: &Modules, options: &Options) -> Self {
        let mut plan = Self { is_plain: !options.optimize, ..Self::default() };
        modules.files().for_each(|(_, body)| plan.survey(body));
        plan
    }

    pub fn pretending_closed(modules: &Modules) -> Self {
        Self { pretends_closed: true, ..Self::new(modules, &Options { optimize: true, explain: false }) }
    }

    /// Notes that the program can make code at run time, and says whether it must be lowered again for that.
    pub fn open(&mut self) -> bool {
        !self.pretends_closed && !std::mem::replace(&mut self.is_open, true)
    }

    pub(super) fn survey(&mut self, file: &Body) {
        self.steps += size(file);
        file.for_each_body(&mut |body| {
            let assigned = body.commands.iter().flat_map(|command| command.assignments()).map(|(name, _)| name);
            self.may_hide_indexing |= assigned.chain(&body.parameters).any(|name| matches!(&*name.text, "get" | "len"));
            for (name, reach) in body.commands.iter().flat_map(|command| command.assignments()) {
                self.overwritten.extend(Predefined::named(&name.text));
                self.starred.extend((reach == Reach::Global).then(|| name.text.clone()));
            }
        });
    }

    /// How many statements the program may grow to before inlining and specialising stop.
    pub(super) fn budget(&self) -> isize {
        (10_000 + 8 * self.steps) as isize
    }
}

/// The number of steps in a body and the blocks inside it.
pub fn size(body: &Body) -> usize {
    let mut steps = 0;
    body.for_each_body(&mut |body| {
        steps += body.commands.iter().map(|command| command.steps.len().max(1)).sum::<usize>()
    });
    steps
}

/// Whether the body itself, and not just a block inside it, reads this name.
pub fn reads(body: &Body, wanted: &str) -> bool {
    let mut objects = body.commands.iter().flat_map(|command| command.mentions());
    objects.any(|object| matches!(object, Object::Name(name) if &*name.text == wanted))
}
