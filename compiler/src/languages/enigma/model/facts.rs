//! What lowering must know of the whole program before it starts.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_runtime::catalog::Predefined;
use enigma_syntax::tree::{Body, Command, Object, Reach, Step};

use super::{Action, Effect, Model, Operand, Semantics, Source, stability};
use crate::source::FileId;

/// Where a name is first assigned, or stands in a header. That of a `temp` is its `|`.
pub type Declaration = (FileId, Span);

#[derive(Default)]
pub struct Facts {
    /// The variables whose object nothing ever changes, so that a function in one stays known.
    pub stable: HashSet<Declaration>,
    /// The variables that are created from an object that has no other name.
    pub fresh: HashSet<Declaration>,
    /// The parsed form of each literal that is given to `code` or `compile`, by whether it stands in a body marked `*`.
    pub texts: HashMap<(Rc<str>, bool), Rc<Body>>,
    /// The names that some `*` assigns.
    pub starred: HashSet<Rc<str>>,
    pub overwritten: HashSet<Predefined>,
    /// Some file is imported at a moment that only the run decides.
    pub imports_late: bool,
    /// Some variable is named `get` or `len`.
    pub may_hide_indexing: bool,
    /// Some variable is named `embed`.
    pub may_hide_embed: bool,
    pub names_try: bool,
    pub names_backtrace: bool,
    /// How many steps the program has.
    pub size: usize,
}

impl Facts {
    pub fn of(semantics: &Semantics) -> Self {
        let mut facts = Self::default();
        for (file, model) in &semantics.files {
            facts.survey(model.file().body, true);
            // What such a file defines may or may not exist afterwards.
            facts.imports_late |= *file != FileId::MAIN && model.file().body.may_be_left();
            facts.fresh.extend(fresh_variables(model).map(|span| (*file, span)));
        }
        facts.stable = stability::stable_variables(semantics, &facts);
        facts
    }

    fn survey(&mut self, outermost: &Body, is_file: bool) {
        self.size += size(outermost);
        outermost.for_each_body(&mut |body| {
            let assigned = body.commands.iter().flat_map(Command::assignments).map(|(name, _)| name);
            for name in assigned.chain(&body.parameters) {
                self.may_hide_indexing |= matches!(&*name.text, "get" | "len");
                self.may_hide_embed |= &*name.text == "embed";
            }
            self.names_try |= reads(body, "try");
            self.names_backtrace |= reads(body, "backtrace");
            for command in &body.commands {
                for (name, reach) in command.assignments() {
                    self.overwritten.extend(Predefined::named(&name.text));
                    self.starred.extend((reach == Reach::Global).then(|| name.text.clone()));
                }
                let mentions = |name| command.mentions().any(|object| is_named(object, name));
                let is_in_order = is_file
                    && std::ptr::eq(body, outermost)
                    && !command.objects.iter().any(|object| is_named(object, "import"));
                self.imports_late |= mentions("import") && !is_in_order;
                if let Some(Object::String(text, _)) =
                    command.objects.last().filter(|_| mentions("code") || mentions("compile"))
                {
                    self.add_text(text, body.is_global);
                }
            }
        });
    }

    fn add_text(&mut self, text: &Rc<str>, is_global: bool) {
        let reach = if is_global { Reach::Global } else { Reach::Local };
        if let Ok(body) = enigma_syntax::parse_within(text, reach)
            && self.texts.insert((text.clone(), is_global), body.clone()).is_none()
        {
            self.survey(&body, false);
        }
    }
}

fn fresh_variables(model: &Model) -> impl Iterator<Item = Span> {
    fn is_fresh(model: &Model, value: &Operand) -> bool {
        match &model.subject(value).source {
            Source::Fresh(_) | Source::String(_) | Source::Block(_) | Source::Builtin(_) => true,
            Source::Result(call) => model[*call].builtin().is_some_and(|builtin| builtin.yields_new()),
            Source::List(items) => items.iter().all(|item| is_fresh(model, item)),
            Source::Variable(_) | Source::Item | Source::Unknown => false,
        }
    }
    model.blocks().flat_map(|(_, block)| &block.actions).filter_map(|action| match action {
        Action::Assign { value, target, effect: Effect::Links, .. } if is_fresh(model, value) => {
            Some(model[*target].declared)
        }
        _ => None,
    })
}

fn is_named(object: &Object, wanted: &str) -> bool {
    object.name() == Some(wanted)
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
    body.commands.iter().flat_map(Command::mentions).any(|object| is_named(object, wanted))
}

/// Whether the body does nothing with `args` but send it to `len`, or to `get` with a literal index.
pub fn only_indexes_args(body: &Body, facts: &Facts) -> bool {
    body.commands.iter().all(|command| {
        let indexes = match (&*command.objects, command.steps.first()) {
            _ if facts.may_hide_indexing => false,
            ([list], Some(Step::Call(function))) => is_named(list, "args") && is_named(function, "len"),
            ([list, Object::Number(..)], Some(Step::Call(function))) => {
                is_named(list, "args") && is_named(function, "get")
            }
            _ => false,
        };
        command.mentions().filter(|object| is_named(object, "args")).count() == usize::from(indexes)
            && command.assignments().all(|(name, _)| &*name.text != "args")
    })
}
