//! Variables that are known to hold a function, and what it takes to make one a real value.

use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_runtime::Value;
use enigma_runtime::catalog::Builtin;
use enigma_syntax::tree::Body;

use super::exits::ExitId;
use super::names::ScopeId;
use super::{Context, Lowering};
use crate::languages::enigma::ir::{Closure, ClosureId, Expr, ForeignId, Kind, Op, Place, Var};
use crate::languages::enigma::model::reads;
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
        Place { file: self.file, span, is_in_code: self.code.is_some(), inlined: None, part_of: None }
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
    Exit(ExitId),
}

impl Lowering<'_> {
    /// A new object that holds `target`.
    pub(super) fn function_object(&mut self, target: Target, place: &Place) -> Var {
        if (self.mode.is_plain && matches!(target, Target::Block(_))) || self.is_open() {
            let var = self.function_value(target, place);
            self.likely.extend((!matches!(target, Target::Exit(_))).then_some((var, target)));
            return var;
        }
        let var = self.variable(place);
        self.known.insert(var, target);
        var
    }

    /// The function that `var` is sure to hold.
    pub(super) fn target(&self, var: Var) -> Option<Target> {
        self.known.get(&var).copied()
    }

    /// Whether nothing changes the variable that is declared at `span`.
    pub(super) fn is_stable(&self, home: &Home, span: Span) -> bool {
        home.code.is_none() && self.facts.stable.contains(&(home.file, span))
    }

    /// `var` as the object of the variable that is declared at `span`. Only a stable one can keep a function known.
    pub(super) fn for_variable(&mut self, var: Var, name: &Rc<str>, span: Span) -> Var {
        match self.target(var) {
            Some(target) if !self.is_stable(&self.scope().home, span) => {
                if let Target::Block(block) = target {
                    self.blocks[block.0].name.get_or_insert_with(|| name.clone());
                }
                self.function_value(target, &self.place(span))
            }
            _ => var,
        }
    }

    /// Gives `var`, and the block that it holds, this name if they have none.
    pub(super) fn note_name(&mut self, var: Var, name: &Rc<str>, place: &Place) {
        if let Some(Target::Block(block)) = self.target(var).or(self.likely.get(&var).copied())
            && self.blocks[block.0].scope == self.context.scope
        {
            let block = &mut self.blocks[block.0];
            block.name = block.name.take().or(Some(name.clone()));
            if let Some(closure) = block.closure {
                let function = self.program[closure].function;
                self.program[function].name = block.name.clone();
            }
        }
        if self.program[var].name.is_none() {
            (self.program[var].name, self.program[var].place) = (Some(name.clone()), place.clone());
        }
    }

    /// A new object with the value of `var`.
    pub(super) fn copy(&mut self, var: Var, place: &Place) -> Var {
        let Some(target) = self.target(var) else { return self.define(Expr::Var(var), place) };
        let copy = self.variable(place);
        self.known.insert(copy, target);
        copy
    }

    /// The value of `var`, for a step that only reads it.
    pub(super) fn value(&mut self, var: Var, place: &Place) -> Expr {
        Expr::Var(self.target(var).map_or(var, |target| self.function_value(target, place)))
    }

    pub(super) fn values(&mut self, vars: &[Var], place: &Place) -> Vec<Expr> {
        vars.iter().map(|&var| self.value(var, place)).collect()
    }

    /// `var` as an object that exists at run time, for a step that may change it or keep a link to it.
    ///
    /// Nothing changes a known function that has a name, so a copy of one serves as well as the object.
    pub(super) fn real_object(&mut self, var: Var, place: &Place) -> Var {
        self.note_unforeseen_use(var);
        self.target(var).map_or(var, |target| self.function_value(target, place))
    }

    /// A new object that holds `target` at run time.
    fn function_value(&mut self, target: Target, place: &Place) -> Var {
        match target {
            _ if self.abandon_region() => self.none(place),
            Target::Builtin(builtin) => self.define(Expr::Constant(Value::builtin(builtin)), place),
            Target::Exit(exit) => self.exit_value(exit, place),
            Target::Foreign(function) => self.compute(Op::LoadForeign(function), Vec::new(), place),
            Target::Block(block) => {
                let (var, surroundings) = (self.variable(place), self.is_open().then(|| self.surroundings(block)));
                let closure = self.closure(block);
                self.push(Kind::Enclose { var, closure, captured: Vec::new(), surroundings }, place);
                var
            }
        }
    }

    /// The run-time scope of the call that the block is written in.
    pub(super) fn surroundings(&self, block: BlockId) -> Var {
        self.scope_of(self.blocks[block.0].scope).at_run_time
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
            takes_args: reads(&block.body, "args"),
            environment: Vec::new(),
            escapes: false,
            text: source[block.body.span.range()].into(),
        };
        let closure_id = ClosureId(self.program.closures.len());
        self.program.closures.push(closure);
        self.blocks[id.0].closure = Some(closure_id);
        let context = Context { is_floating: true, ..self.context.clone() };
        self.within(context, |this| this.program[closure_id].function = this.instance(id, &[]));
        closure_id
    }
}
