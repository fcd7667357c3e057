//! Who calls what: the calls that `act`, `loop` and their kin make, and the block that each call runs.

use enigma_runtime::catalog::Id;

use super::{Builtin, Call, CallId, Model, Operand, Origin, Role, Source, VariableId};

/// The callee, arguments and role of each call that `builtin` makes when it is sent these.
pub fn calls_made(builtin: Builtin, sent: &[Operand]) -> Vec<(Operand, Vec<Operand>, Role)> {
    let item_of = |items: &Operand| vec![Operand { source: Source::Item, span: items.span }];
    let bare = |function: &Operand, role| (function.clone(), Vec::new(), role);
    match (builtin.id(), sent) {
        (Id::Act, [_, function, rest @ ..]) => vec![(function.clone(), rest.to_vec(), Role::Branch)],
        (Id::If, [_, branches @ ..]) => branches.iter().map(|branch| bare(branch, Role::Branch)).collect(),
        (Id::Loop, [function, rest @ ..]) => vec![(function.clone(), rest.to_vec(), Role::LoopBody)],
        (Id::Try, [function, rest @ ..]) => vec![(function.clone(), rest.to_vec(), Role::Tried)],
        (Id::While, [test, body]) => vec![bare(test, Role::WhileTest), bare(body, Role::WhileBody)],
        (Id::Each, [items, function]) => vec![(function.clone(), item_of(items), Role::EachBody)],
        (Id::Sort | Id::Map | Id::Filter, [items, function]) => vec![(function.clone(), item_of(items), Role::ForItem)],
        (Id::Fold, [items, start, function]) => {
            vec![(function.clone(), [item_of(start), item_of(items)].concat(), Role::ForItem)]
        }
        (Id::Update, [container, .., function]) => vec![(function.clone(), item_of(container), Role::Updater)],
        (Id::Substitute, [text, _, function @ Operand { source: Source::Block(_), .. }]) => {
            vec![(function.clone(), item_of(text), Role::ForItem)]
        }
        (Id::Cond, _) => {
            let calls = |arm: &[Operand]| match arm {
                [test @ Operand { source: Source::Block(_), .. }, branch] => {
                    vec![bare(test, Role::CondTest), bare(branch, Role::Branch)]
                }
                _ => vec![bare(&arm[arm.len() - 1], Role::Branch)],
            };
            sent.chunks(2).flat_map(calls).collect()
        }
        _ => Vec::new(),
    }
}

impl Model<'_> {
    /// Fills in each block's name and callers, and whether it is a fragment, once every body has been read.
    pub(super) fn connect_functions(&mut self) {
        for (index, variable) in self.variables.iter().enumerate() {
            if let (Origin::Assignment, [Operand { source: Source::Block(block), .. }]) =
                (variable.origin, &*variable.values)
            {
                self.blocks[block.0].name = Some(VariableId(index));
            }
        }
        let takes_text = |call: &&Call| call.builtin().is_some_and(Builtin::takes_text_of_code);
        let fragments: Vec<_> = self
            .calls()
            .filter(takes_text)
            .flat_map(|call| &call.sent)
            .filter_map(|sent| self.function(sent))
            .collect();
        fragments.into_iter().for_each(|block| self.blocks[block.0].is_fragment = true);
        for index in 0..self.blocks.len() {
            self.blocks[index].is_fragment |= self.blocks[index].parent.is_some_and(|parent| self[parent].is_fragment);
        }
        for index in 0..self.calls.len() {
            if let Some(block) = self.function(&self.calls[index].callee) {
                self.blocks[block.0].callers.push(CallId(index));
            }
        }
    }
}
