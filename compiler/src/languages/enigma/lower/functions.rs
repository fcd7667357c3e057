//! Variables that are known to hold a function, and what it takes to make one a real value.

use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_runtime::Value;
use enigma_runtime::catalog::{Action, Builtin, Provider};
use enigma_syntax::tree::Body;

use super::names::ScopeId;
use super::{Context, Lowering};
use crate::languages::enigma::ir::{Closure, ClosureId, Expr, ForeignId, Op, Origin, Place, Var};
use crate::source::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlockId(pub usize);

/// A block, together with the call that it is written in.
pub struct Block {
    pub body: Rc<Body>,
    pub scope: ScopeId,
    pub home: Home,
    /// The first variable that `=` or `*` made for it.
    pub name: Option<Rc<str>>,
    pub closure: Option<ClosureId>,
}

/// The text that a body's spans refer to.
#[derive(Clone)]
pub struct Home {
    pub file: FileId,
    pub code: Option<Rc<ConstantCode>>,
}

impl Home {
    pub fn file(file: FileId) -> Self {
        Self { file, code: None }
    }

    pub fn place(&self, span: Span) -> Place {
        let span = self.code.as_ref().map_or(span, |code| code.span);
        Place { file: self.file, span, is_in_code: self.code.is_some(), inlined: None }
    }
}

/// A string literal that is given to `code` or `compile`.
pub struct ConstantCode {
    pub text: Rc<str>,
    /// Where the file makes code of it.
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Block(BlockId),
    Builtin(&'static Builtin),
    Foreign(ForeignId),
}

#[derive(Clone, Copy)]
pub struct Known {
    target: Target,
    origin: Origin,
    /// Whether it can be used again, so that it matters which object it is.
    is_bound: bool,
}

impl Lowering<'_> {
    /// A new object that holds `target`.
    pub(super) fn function_object(&mut self, target: Target, origin: Origin, place: &Place) -> Var {
        let is_plain_block = self.plan.is_plain && matches!(target, Target::Block(_));
        if is_plain_block || self.is_open() || self.plan.unstable.contains(&origin) {
            let value = self.function_value(target, place);
            let var = self.define(value, place);
            self.likely.insert(var, target);
            return var;
        }
        let var = self.variable(place);
        self.known.insert(var, Known { target, origin, is_bound: false });
        var
    }

    /// The function that `var` is sure to hold.
    pub(super) fn target(&self, var: Var) -> Option<Target> {
        self.known.get(&var).map(|known| known.target)
    }

    /// Records that `var` may be used again, under `name` if it has one.
    pub(super) fn note_binding(&mut self, var: Var, name: Option<&Rc<str>>, place: &Place) {
        if let Some(known) = self.known.get_mut(&var) {
            known.is_bound = true;
        }
        if let Some(Target::Block(block)) = self.target(var).or(self.likely.get(&var).copied())
            && self.blocks[block.0].scope == self.context.scope
        {
            let block = &mut self.blocks[block.0];
            block.name = block.name.take().or(name.cloned());
            if let Some(closure) = block.closure {
                let function = self.program[closure].function;
                self.program[function].name = block.name.clone();
            }
        }
        if self.program[var].name.is_none() && name.is_some() {
            (self.program[var].name, self.program[var].place) = (name.cloned(), place.clone());
        }
    }

    /// A new object with the value of `var`.
    pub(super) fn copy(&mut self, var: Var, place: &Place) -> Var {
        let Some(&known) = self.known.get(&var) else { return self.define(Expr::Var(var), place) };
        let copy = self.variable(place);
        self.known.insert(copy, Known { is_bound: false, ..known });
        copy
    }

    /// The value of `var`, for a step that only reads it.
    pub(super) fn value(&mut self, var: Var, place: &Place) -> Expr {
        let Some(target) = self.target(var) else { return Expr::Var(var) };
        let value = self.function_value(target, place);
        Expr::Var(self.define(value, place))
    }

    pub(super) fn values(&mut self, vars: &[Var], place: &Place) -> Vec<Expr> {
        vars.iter().map(|&var| self.value(var, place)).collect()
    }

    /// `var` as an object that exists at run time, for a step that may change it or keep a link to it.
    pub(super) fn real_object(&mut self, var: Var, place: &Place) -> Var {
        let Some(&known) = self.known.get(&var) else {
            self.note_unforeseen_use(var);
            return var;
        };
        if known.is_bound && self.context.region.is_none() {
            self.must_start_again |= self.plan.unstable.insert(known.origin);
        }
        let value = self.function_value(known.target, place);
        self.define(value, place)
    }

    fn function_value(&mut self, target: Target, place: &Place) -> Expr {
        if self.abandon_region() {
            return Expr::Constant(Value::NONE);
        }
        match target {
            Target::Builtin(builtin) => Expr::Constant(Value::builtin(self.escaping(builtin))),
            Target::Foreign(function) => Expr::op(Op::LoadForeign(function), Vec::new(), place),
            Target::Block(block) => {
                let surroundings = self.is_open().then(|| self.surroundings(block));
                Expr::op(Op::Closure(self.closure(block)), surroundings.into_iter().collect(), place)
            }
        }
    }

    /// The run-time scope of the call that the block is written in.
    pub(super) fn surroundings(&self, block: BlockId) -> Expr {
        Expr::Var(self.scope_of(self.blocks[block.0].scope).at_run_time)
    }

    /// Notes that `builtin` may be called from anywhere, with anything.
    pub(super) fn escaping(&mut self, builtin: &'static Builtin) -> &'static Builtin {
        self.must_start_again |= matches!(builtin.action, Action::Provided(Provider::Evaluator)) && self.plan.open();
        builtin
    }

    pub(super) fn closure(&mut self, id: BlockId) -> ClosureId {
        let block = &self.blocks[id.0];
        if let Some(closure) = block.closure {
            return closure;
        }
        let source =
            block.home.code.as_ref().map_or(self.sources.file(block.home.file).text.as_str(), |code| &code.text);
        let closure = Closure {
            function: self.context.function,
            header_length: block.body.parameters.len(),
            text: source[block.body.span.range()].into(),
        };
        let closure_id = ClosureId(self.program.closures.len());
        self.program.closures.push(closure);
        self.blocks[id.0].closure = Some(closure_id);
        let context = Context { is_floating: true, variant: 0, ..self.context.clone() };
        self.within(context, |this| this.program[closure_id].function = this.instance(id, &[]));
        closure_id
    }
}
