//! Two names for one object, used as if they were two objects.
//!
//! This follows the program in the order in which it runs, into the blocks and functions that it calls, keeping a list of
//! the links in force. A change through one name of a link makes the other *stale*, and reading a stale name is the
//! mistake.

use std::collections::{BTreeMap, HashMap, HashSet};

use enigma_core::diagnostic::{Diagnostic, Span};

use super::in_place::InPlace;
use super::{Inspection, Warning};
use crate::languages::enigma::model::{
    Action, BlockId, Call, CallId, Effect, Model, Operand, Origin, Role, Source, VariableId,
};

/// The oldest links are forgotten beyond this many.
const MOST_LINKS: usize = 64;
/// How many calls of named functions deep the walk goes.
const CALL_DEPTH: usize = 8;
/// After this many actions, calls of named functions and second passes of loops are skipped, which keeps the time linear.
const FUEL: usize = 200_000;

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let model = inspection.model;
    let mut linking = HashSet::new();
    for (id, block) in model.blocks() {
        let links = |action: &Action| matches!(action, Action::Assign { effect: Effect::Links | Effect::LinksOrStores, value, .. } if matches!(value.source, Source::Variable(_)));
        if block.actions.iter().any(links) {
            linking.extend(model.outwards(id));
        }
    }
    let (links, callers, arguments, found) = Default::default();
    let of_file = |action: &Action| match action {
        Action::Assign { effect: Effect::Links, target, .. } => Some(*target),
        _ => None,
    };
    let uncreated = model.blocks().take(1).flat_map(|(_, file)| &file.actions).filter_map(of_file).collect();
    let mut walk = Walk { inspection, model, linking, uncreated, links, callers, arguments, fuel: FUEL, found };
    for (id, _) in model.blocks().filter(|(_, block)| !block.is_inline && !block.is_fragment) {
        walk.links.clear();
        walk.block(id);
    }
    walk.found.into_values().collect()
}

#[derive(Clone, Copy)]
struct Link {
    old: VariableId,
    /// Nothing once its block has ended.
    new: Option<VariableId>,
    /// The block and the command that made the link.
    block: BlockId,
    span: Span,
    /// The name that `old` has in that command, which may be a parameter, and where it stands.
    old_name: VariableId,
    value: Span,
    new_name: VariableId,
    /// The built-in that changed `old` and so yielded it, as in `price 2 ! multiply = double`.
    in_place: Option<CallId>,
    staleness: Option<Staleness>,
}

#[derive(Clone, Copy)]
struct Staleness {
    stale: VariableId,
    change: Span,
    /// The change was to the items of a list or table. A function may well do that for its caller, under any name.
    is_to_items: bool,
}

struct Walk<'a> {
    inspection: &'a Inspection<'a>,
    model: &'a Model<'a>,
    /// The blocks that make a link, or hold one that does.
    linking: HashSet<BlockId>,
    /// The variables of the file that it has yet to create. A function that assigns such a name creates its own.
    uncreated: HashSet<VariableId>,
    links: Vec<Link>,
    /// The named functions that the walk is inside.
    callers: Vec<BlockId>,
    /// The caller's variable that each of their parameters stands for.
    arguments: HashMap<VariableId, VariableId>,
    fuel: usize,
    /// One warning for each link, by its place.
    found: BTreeMap<Span, Diagnostic>,
}

impl Link {
    fn partner(&self, variable: VariableId) -> Option<VariableId> {
        if self.new == Some(variable) { Some(self.old) } else { self.new.filter(|_| self.old == variable) }
    }
}

impl Walk<'_> {
    fn resolve(&self, variable: VariableId) -> VariableId {
        self.arguments.get(&variable).copied().unwrap_or(variable)
    }

    fn block(&mut self, block: BlockId) {
        let model = self.model;
        for action in &model[block].actions {
            self.fuel = self.fuel.saturating_sub(1);
            match action {
                Action::Call(call) => self.call(&model[*call]),
                Action::Assign { value, target, effect, span } => self.assign(value, *target, *effect, block, *span),
                Action::Relink(value) | Action::Publish(value) => self.read(value),
                Action::Mention(_) => {}
            }
        }
        self.links.retain_mut(|link| {
            if link.block != block {
                return true;
            }
            link.new = None;
            let outlasts = |staleness: Staleness| staleness.stale == link.old && !staleness.is_to_items;
            model[link.old].home != block && link.in_place.is_none() && link.staleness.is_some_and(outlasts)
        });
    }

    fn assign(&mut self, value: &Operand, target: VariableId, effect: Effect, block: BlockId, span: Span) {
        let source = self.model.variable(value);
        self.read(value);
        if effect == Effect::Links {
            self.uncreated.remove(&target);
        }
        let is_own = effect == Effect::LinksOrStores && self.uncreated.contains(&target);
        match (if is_own { Effect::Links } else { effect }, source) {
            (Effect::Links, Some(source)) => self.link(value, source, target, block, span),
            (Effect::Links | Effect::Copies, _) => {}
            (Effect::Stores | Effect::LinksOrStores, _) => {
                let (source, target) = (source.map(|source| self.resolve(source)), self.resolve(target));
                self.change(target, span, false);
                // Writing the result back says that both names are meant to have it.
                let writes_back = |link: &&mut Link| source.is_some() && link.partner(target) == source;
                self.links.iter_mut().filter(writes_back).for_each(|link| link.staleness = None);
            }
        }
    }

    fn link(&mut self, value: &Operand, old_name: VariableId, new_name: VariableId, block: BlockId, span: Span) {
        let old = self.resolve(old_name);
        let mut link = Link {
            old,
            new: Some(new_name),
            block,
            span,
            old_name,
            value: value.span,
            new_name,
            in_place: None,
            staleness: None,
        };
        if let Source::Result(call) = value.source {
            if self.model[old_name].origin == Origin::Pipe || changes_items(&self.model[call]) {
                return;
            }
            link.in_place = Some(call);
            link.staleness = Some(Staleness { stale: old, change: span, is_to_items: false });
        } else {
            let plain = self.links.iter().filter(|other| other.in_place.is_none());
            let partners: Vec<_> = plain.filter_map(|other| other.partner(old)).collect();
            self.links.extend(partners.into_iter().map(|old| Link { old, ..link }));
        }
        self.links.push(link);
        self.links.drain(..self.links.len().saturating_sub(MOST_LINKS));
    }

    fn change(&mut self, variable: VariableId, change: Span, is_to_items: bool) {
        for link in &mut self.links {
            if link.old == variable || link.new == Some(variable) {
                link.staleness = link.partner(variable).map(|stale| Staleness { stale, change, is_to_items });
            }
        }
    }

    fn call(&mut self, call: &Call) {
        let changed = call.changed();
        if call.controlled.is_empty() {
            call.sent.iter().for_each(|operand| self.read(operand));
        } else if let Some(first) = call.sent.first() {
            // The other arguments are read by the calls that it makes.
            self.read(first);
        }
        for variable in changed.iter().filter_map(|operand| self.model.variable(operand)) {
            self.change(
                self.resolve(variable),
                changed[0].span.to(call.sent[call.sent.len() - 1].span),
                changes_items(call),
            );
        }
        if let Some(function) = self.model.function(&call.callee) {
            self.enter(function, call);
        }
        self.controlled_calls(call);
    }

    fn controlled_calls(&mut self, call: &Call) {
        let model = self.model;
        let calls = || call.controlled.iter().map(|&controlled| &model[controlled]);
        match calls().next_back().map(|last| last.role) {
            None => {}
            Some(Role::Branch) => {
                let before = self.links.clone();
                let mut joined = if call.controlled.len() == 1 { before.clone() } else { Vec::new() };
                for branch in calls() {
                    self.links.clone_from(&before);
                    self.call(branch);
                    join(&mut joined, &self.links);
                }
                self.links = joined;
            }
            Some(role) => {
                calls().for_each(|pass| self.call(pass));
                if role != Role::Tried && self.fuel > 0 && self.links.iter().any(|link| link.staleness.is_some()) {
                    calls().for_each(|pass| self.call(pass));
                }
            }
        }
    }

    fn enter(&mut self, function: BlockId, call: &Call) {
        let block = &self.model[function];
        let matters = !self.links.is_empty() || self.linking.contains(&function);
        let is_affordable = self.fuel > 0 && self.callers.len() < CALL_DEPTH && !self.callers.contains(&function);
        if !(block.is_inline || matters && is_affordable) {
            return;
        }
        for (operand, parameter) in self.model.bindings(call) {
            if let Some(variable) = self.model.variable(operand) {
                self.arguments.insert(parameter, self.resolve(variable));
            }
        }
        let depth = self.callers.len();
        self.callers.extend((!block.is_inline).then_some(function));
        self.block(function);
        self.callers.truncate(depth);
        for parameter in &block.parameters {
            self.arguments.remove(parameter);
        }
    }

    fn read(&mut self, operand: &Operand) {
        match &operand.source {
            Source::List(items) => items.iter().for_each(|item| self.read(item)),
            Source::Variable(variable) => {
                let object = self.resolve(*variable);
                for link in &self.links {
                    if let Some(staleness) = link.staleness.filter(|staleness| staleness.stale == object) {
                        let warn = || warning(self.inspection, link, staleness, operand.span);
                        self.found.entry(link.span).or_insert_with(warn);
                    }
                }
            }
            _ => {}
        }
    }
}

fn changes_items(call: &Call) -> bool {
    call.builtin().is_some_and(|builtin| builtin.changes_only_items())
}

/// A name is stale after a choice if it is stale after any branch.
fn join(joined: &mut Vec<Link>, branch: &[Link]) {
    for link in branch {
        match joined.iter_mut().find(|known| known.span == link.span && known.old == link.old) {
            Some(known) => known.staleness = known.staleness.or(link.staleness),
            None => joined.push(*link),
        }
    }
}

fn warning(inspection: &Inspection, link: &Link, staleness: Staleness, read: Span) -> Diagnostic {
    let model = inspection.model;
    let (old, new, stale) = (model[link.old_name].name, model[link.new_name].name, model.text(read));
    let read_label = format!("`{stale}` is read here, and has the new value");
    let earlier = |call: &&Call| {
        if let Source::Result(earlier) = call.sent.first()?.source { Some(&model[earlier]) } else { None }
    };
    let first_step = std::iter::successors(link.in_place.map(|last| &model[last]), earlier).last();
    if let Some(step) = first_step.and_then(|first| InPlace::of(model, first)) {
        let message = format!("`{}` changes `{old}`, and `{new}` becomes a second name for it", step.builtin.0.name);
        return step
            .cured(inspection, Warning::ChangedInPlace.at(step.span(), message, ""))
            .with_related(read, read_label);
    }
    let message = format!("`{old}` and `{new}` are one object, so changing one changes both");
    Warning::LinkedNames
        .at(link.span, message, format!("this links them; for a copy write `{old} ! clone = {new};`"))
        .with_related(staleness.change, format!("this changes `{stale}` too"))
        .with_related(read, read_label)
        .with_edits([(link.value.after(), " ! clone")])
}
