//! The order in which a program runs: which blocks repeat, and where a variable is next read.

use enigma_core::diagnostic::Span;
use enigma_runtime::catalog::Id;
use enigma_syntax::tree::Ending;

use super::{Action, BlockId, Call, Model, Role, Use, VariableId};

/// A search looks at no more of a variable's uses than this, which keeps the time linear.
const MOST_USES: usize = 64;

/// What becomes of a variable's value after some point.
#[derive(Clone, Copy)]
pub enum Next {
    Read(Use),
    /// It is read in the next pass of a loop, perhaps by the very same step.
    ReadInNextPass(Use),
    /// The function ends, and the variable is from outside it.
    Outlives,
    /// It is replaced or ends first, as far as the search went.
    Lost,
    /// The search gave up.
    Unknown,
}

impl Next {
    pub fn read(self) -> Option<Use> {
        if let Self::Read(read) | Self::ReadInNextPass(read) = self { Some(read) } else { None }
    }
}

impl Model<'_> {
    /// The call that runs an inline block.
    pub fn inline_call(&self, block: BlockId) -> Option<&Call> {
        self[block].callers.first().filter(|_| self[block].is_inline).map(|&call| &self[call])
    }

    /// The nearest block around `block` that is not inline, which may be itself or the file.
    pub fn function_around(&self, block: BlockId) -> BlockId {
        self.outwards(block).find(|&around| !self[around].is_inline).unwrap_or(block)
    }

    pub fn is_loop(&self, block: BlockId) -> bool {
        use Role::{EachBody, ForItem, LoopBody, WhileBody, WhileTest};
        self.inline_call(block)
            .is_some_and(|call| matches!(call.role, LoopBody | WhileTest | WhileBody | EachBody | ForItem))
    }

    /// The nearest loop or function by which `block` can run several times in one life of `variable`.
    pub fn repeater(&self, block: BlockId, variable: VariableId) -> Option<BlockId> {
        let is_called_once = |block: BlockId| match *self[block].callers {
            [only] => {
                let is_plain =
                    matches!(self[only].role, Role::Step | Role::Tried) && self[only].block == self[variable].home;
                is_plain && self.knows_all_callers(&self[block])
            }
            _ => false,
        };
        let repeats =
            |&block: &BlockId| if self[block].is_inline { self.is_loop(block) } else { !is_called_once(block) };
        self.outwards(block).take_while(|&around| around != self[variable].home).find(repeats)
    }

    /// The text of all the blocks of the loop that `block` is one of.
    pub fn loop_extent(&self, block: BlockId) -> Span {
        let own = self[block].body.span;
        let siblings =
            self.inline_call(block).and_then(|call| call.controller).map_or(&[][..], |it| &self[it].controlled);
        let spans = siblings.iter().map(|&sibling| self[sibling].callee.span);
        spans.fold(own, |all, span| Span { start: all.start.min(span.start), end: all.end.max(span.end) })
    }

    /// What becomes of `variable` after `call`.
    pub fn after(&self, call: &Call, variable: VariableId) -> Next {
        self.next_read(variable, call.block, self.step_of(call).callee.span.end, |_| true)
    }

    /// What becomes of `variable` from `offset` in `block` on. `counts` says of a read, by its index among the uses, whether
    /// to heed it.
    pub fn next_read(&self, variable: VariableId, block: BlockId, offset: u32, counts: impl Fn(usize) -> bool) -> Next {
        let search = |block, range| self.first_access(variable, block, range, &counts);
        let mut from = offset;
        for around in self.outwards(block) {
            let end = if self[around].parent.is_some() { self[around].body.span.end } else { u32::MAX };
            if let Some(next) = search(around, Span { start: from, end }) {
                return next;
            }
            let exit = self.exit_after(around, from);
            if around == self[variable].home || matches!(exit, Some(Id::Exit | Id::Fail)) {
                break;
            }
            let (Some(call), false) = (self.inline_call(around), exit == Some(Id::Leave)) else {
                let is_outer = !self.is_within(self[variable].home, self.function_around(around));
                return if is_outer { Next::Outlives } else { Next::Lost };
            };
            if self.is_loop(around)
                && exit != Some(Id::Break)
                && let Some(Next::Read(read)) = search(around, self.loop_extent(around))
            {
                return Next::ReadInNextPass(read);
            }
            // The other branches of a choice do not run.
            from = if call.role == Role::CondTest { end } else { self.step_of(call).callee.span.end };
        }
        self.read_by_a_function(variable, offset).map_or(Next::Lost, Next::Read)
    }

    /// The first read in `range`, or else the assignment that `block` itself is sure to make first.
    fn first_access(
        &self,
        variable: VariableId,
        block: BlockId,
        range: Span,
        counts: &impl Fn(usize) -> bool,
    ) -> Option<Next> {
        let uses = &self[variable].uses;
        let first = uses.partition_point(|mention| mention.span.start < range.start);
        let mut replaced_until = 0;
        for (index, mention) in uses.iter().enumerate().skip(first).take_while(|(_, it)| it.span.start < range.end) {
            match mention.is_read() {
                _ if index - first == MOST_USES => return Some(Next::Unknown),
                _ if mention.span.start < replaced_until => {}
                true if counts(index) => return Some(Next::Read(*mention)),
                true => {}
                false if mention.block == block => return Some(Next::Lost),
                false => replaced_until = self[mention.block].body.span.end,
            }
        }
        None
    }

    /// The exit that `block` always ends in, if that comes after `offset`.
    fn exit_after(&self, block: BlockId, offset: u32) -> Option<Id> {
        let Some(Action::Call(last)) = self[block].actions.last() else { return None };
        let id = self[*last].builtin().filter(|_| self[*last].callee.span.end >= offset)?.id();
        matches!(id, Id::Leave | Id::Break | Id::Exit | Id::Fail).then_some(id)
    }

    /// A read in a function that stands before `offset`, and is called after it.
    fn read_by_a_function(&self, variable: VariableId, offset: u32) -> Option<Use> {
        let uses = &self[variable].uses;
        let earlier = &uses[..uses.partition_point(|mention| mention.span.start < offset).min(MOST_USES)];
        let is_called_later = |function: BlockId| {
            let last = self[function].callers.iter().take(MOST_USES).map(|&call| self[call].callee.span.start).max();
            !self.is_within(self[variable].home, function)
                && self[function].body.span.end < offset
                && last >= Some(offset)
        };
        let firsts = earlier.chunk_by(|one, next| self.function_around(one.block) == self.function_around(next.block));
        firsts.map(|group| group[0]).find(|first| first.is_read() && is_called_later(self.function_around(first.block)))
    }

    /// Whether no command that ends in `;` lies between the two.
    pub fn share_a_pipeline(&self, first: &Use, second: &Use) -> bool {
        let commands = &self[first.block].body.commands;
        let index = |mention: &Use| commands.partition_point(|command| command.span.end <= mention.span.start);
        first.block == second.block
            && commands[index(first)..index(second)].iter().all(|command| command.ending == Ending::Pipe)
    }
}
