//! Selects calls, and the making and matching of closures.

use enigma_runtime::catalog::Id;

use super::{Held, Selector, Term};
use crate::languages::enigma::ir::{self, Argument, Call, Callee, ClosureId, FunctionId, Holding, Place, Target, Var};
use crate::languages::enigma::typed::form::{Expr, Function, Item, Member, Slot, Statement};
use crate::languages::enigma::typed::representation::{EnumId, Repr};

impl Selector<'_, '_> {
    pub(super) fn call(&mut self, call: &Call, place: &Place) -> Statement {
        let (expr, slot) = match call.callee {
            Callee::Direct(function) | Callee::Closure(function, ..) | Callee::Tried(function) => {
                let outcome = self.direct_call(function, &call.arguments);
                (self.raise_from(outcome, place, call.name.as_ref()), self.result_of(function))
            }
            Callee::Held(function) => {
                (self.direct_call(function, &call.arguments).method("is_err", []), Some(Slot::Plain(Repr::Bool)))
            }
            // A function that the source does not have adds nothing to the call chain.
            Callee::Lending(function) => {
                (Expr::Raise(self.direct_call(function, &call.arguments).into(), None), self.result_of(function))
            }

            Callee::Dynamic { ref function, .. } => {
                let holder = match function.var().filter(|&var| self.slot_of(var) == Slot::Shared(Repr::Value)) {
                    Some(holder) => self.name(holder),
                    None => Expr::call("Object::new", [self.value_as(function, &Repr::Value)]),
                };
                return self.dynamic_call(holder, None, call, place);
            }
        };
        self.receive(call, expr, slot)
    }

    /// The call of what an object holds, or of a global that may hide `builtin`.
    pub(super) fn dynamic_call(&mut self, holder: Expr, builtin: Option<Id>, call: &Call, place: &Place) -> Statement {
        let caller = if let Callee::Dynamic { caller, .. } = call.callee { caller } else { None };
        let handles = Expr::Array(call.arguments.iter().map(|argument| self.handle(argument)).collect());
        let (step, slot) = match call.result.map(|result| self.program.is_shared(result)) {
            Some(true) => ("call::<Object>", Some(Slot::Shared(Repr::Value))),
            Some(false) => ("call::<Value>", Some(Slot::Plain(Repr::Value))),
            None => ("call::<()>", None),
        };
        let operands = builtin.map(|id| Expr::builtin(id).borrowed()).into_iter().chain([handles, self.scope(caller)]);
        let result = self.raise_from(holder.method(step, operands), place, call.name.as_ref());
        self.receive(call, result, slot)
    }

    fn receive(&mut self, call: &Call, expr: Expr, slot: Option<Slot>) -> Statement {
        match (call.result, slot) {
            (Some(result), Some(Slot::Plain(repr))) => self.define(result, Term::owned(expr, repr)),
            (Some(result), _) => self.introduce(result, expr),
            (None, _) => Statement::Run(expr),
        }
    }

    pub(super) fn tried(&mut self, function: FunctionId, call: &Call) -> Vec<Statement> {
        let outcome = self.direct_call(function, &call.arguments);
        let as_value = match (call.result, self.result_of(function)) {
            (Some(_), Some(Slot::Shared(_))) => "|object| object.get().to_value()",
            (Some(_), _) => "|result| result.to_value()",
            (None, _) => "|_| Value::NONE",
        };
        // Only an exit gets past it.
        let catch = |path| Expr::Raise(Expr::call(path, [outcome.method("map", [Expr::path(as_value)])]).into(), None);
        let Some(result) = call.result else { return vec![Statement::Run(catch("Value::caught"))] };
        let Repr::Struct(id, is_boxed) = self.repr_of(result) else {
            return vec![self.define(result, Term::owned(catch("Value::tried"), Repr::Value))];
        };
        let pair = self.local("tried", Slot::Other("_"), Holding::Owned);
        let field = |(position, repr)| {
            let part = Term::owned(Expr::Local(pair).field(Member::Position(position)), repr);
            (Member::Field(id, position), self.own_as(part, &self.field_repr(id, position)))
        };
        let made =
            Term::of_struct(id, is_boxed, [Repr::Bool, Repr::Value].into_iter().enumerate().map(field).collect());
        vec![Statement::Let(pair, Some(catch("Value::caught"))), self.define(result, made)]
    }

    fn direct_call(&mut self, function: FunctionId, arguments: &[Argument]) -> Expr {
        let parameters = &self.program[function].parameters;
        let input = |(&parameter, argument): (&Var, &Argument)| match argument {
            &Argument::Link(var) if self.program.is_shared(parameter) => self.object(var),
            &Argument::Link(var) => self.target(var).expr.prefixed("&mut"),
            Argument::Value(value) => {
                let is_read =
                    self.program[parameter].holding == Holding::Borrowed && self.repr_of(parameter) == Repr::Value;
                let term = match is_read {
                    true => self.lent(value),
                    false => self.term_as(value, &self.repr_of(parameter)),
                };
                self.input(parameter, term)
            }
        };
        Expr::Call(Item::Function(function), parameters.iter().zip(arguments).map(input).collect())
    }

    /// The argument that gives `parameter` a value that nothing else can reach.
    pub fn input(&mut self, parameter: Var, term: Term) -> Expr {
        let term = self.convert(term, &self.repr_of(parameter));
        match self.program[parameter].holding {
            _ if self.program.is_shared(parameter) => {
                let value = self.own(term);
                self.as_object(parameter, value).borrowed()
            }
            Holding::Owned => self.own(term),
            Holding::Borrowed => term.borrowed(),
            Holding::Mutable => Expr::call("std::convert::identity", [self.own(term)]).prefixed("&mut"),
        }
    }

    /// A `&` to an object or a scope.
    pub(super) fn object(&self, var: Var) -> Expr {
        if self.locals[self.bound[&var].0].holding == Holding::Owned {
            self.name(var).borrowed()
        } else {
            self.name(var)
        }
    }

    pub(super) fn scope(&self, scope: Option<Var>) -> Expr {
        scope.map_or(Expr::path("None"), |scope| Expr::call("Some", [self.object(scope)]))
    }

    /// A value that links to the object, if that is shared, and else stands for it.
    pub(super) fn handle(&mut self, argument: &Argument) -> Expr {
        match argument {
            &Argument::Link(var) => match self.slot_of(var) {
                Slot::Shared(_) => self.name(var).method("link", []),
                Slot::Other(_) => self.name(var).method("captured", []),
                Slot::Plain(_) | Slot::Array(_) => self.value_as(&ir::Expr::Var(var), &Repr::Value),
            },
            Argument::Value(value) => self.value_as(value, &Repr::Value),
        }
    }

    pub(super) fn variant(&self, of: EnumId, target: Target) -> usize {
        let variants = &self.context.representation.definitions.enums[of.0].variants;
        variants.iter().position(|variant| variant.target == target).unwrap_or(variants.len())
    }

    pub(super) fn enclose(
        &mut self,
        var: Var,
        closure: ClosureId,
        captured: &[Argument],
        surroundings: Option<Var>,
    ) -> Statement {
        let heap = self.context.representation.heap;
        let own = crate::languages::enigma::flow::Type {
            code: Some(heap.set_of(Target::Closure(closure))),
            ..Default::default()
        };
        let Repr::Enum(id) = self.repr(own) else {
            let captured = Expr::Array(captured.iter().map(|argument| self.handle(argument)).collect());
            let code = Expr::call(
                "Code::closure",
                [Expr::Item(Item::Block(closure)).borrowed(), captured, self.scope(surroundings)],
            );
            return self.define(var, Term::owned(code, Repr::Value));
        };
        let program = self.program;
        let held = |(&parameter, argument): (&Var, &Argument)| match argument {
            Argument::Link(var) => self.name(*var).method("clone", []),
            Argument::Value(value) => self.value_as(value, &self.repr_of(parameter)),
        };
        let environment = Expr::Tuple(program[closure].environment.iter().zip(captured).map(held).collect());
        let position = self.variant(id, Target::Closure(closure));
        let function = match self.context.representation.definitions.enums[id.0].variants[position].is_boxed {
            _ if captured.is_empty() => Expr::Item(Item::Variant(id, position)),
            true => Expr::Call(Item::Variant(id, position), vec![Expr::call("Boxed::new", [environment])]),
            false => Expr::Call(Item::Variant(id, position), vec![environment]),
        };
        self.define(var, Term::owned(function, Repr::Enum(id)))
    }

    pub(super) fn dispatch(
        &mut self,
        statement: &ir::Statement,
        function: Var,
        arms: &[(Target, Vec<ir::Statement>)],
        otherwise: &[ir::Statement],
    ) -> Vec<Statement> {
        let (value, heap) = (self.variable(function), self.context.representation.heap);
        let targets = self.program[function].held.code.map(|set| &heap.set(set).targets);
        let arms = arms.iter().filter(|(target, _)| targets.is_some_and(|targets| targets.contains(target)));
        if let Repr::Enum(of) = value.repr {
            let environment = self.local("held", Slot::Other("_"), Holding::Borrowed);
            self.environments.insert(function, environment);
            let arms = arms.map(|(target, arm)| (self.variant(of, *target), self.inner(statement, arm, &[]))).collect();
            return vec![Statement::Match {
                value: value.borrowed(),
                of,
                environment,
                arms,
                otherwise: self.inner(statement, otherwise, &[]),
            }];
        }
        let test = |target: Target| match target {
            Target::Closure(closure) => value.clone().method("is_block", [Expr::Item(Item::Block(closure)).borrowed()]),
            Target::Builtin(id) => value.clone().method("is_builtin", [Expr::builtin(id).borrowed()]),
        };
        let arms: Vec<_> = arms.map(|(target, arm)| (test(*target), self.inner(statement, arm, &[]))).collect();
        arms.into_iter()
            .rev()
            .fold(self.inner(statement, otherwise, &[]), |rest, (test, arm)| vec![Statement::If(test, arm, rest)])
    }

    /// What the closure that is being matched holds at `position`.
    pub(super) fn captured(&mut self, closure: ClosureId, position: usize, function: &ir::Expr) -> Term {
        let repr = self.repr_of(self.program[closure].environment[position]);
        match function.var().filter(|&var| matches!(self.repr_of(var), Repr::Enum(_))) {
            Some(var) => Term {
                expr: Expr::Local(self.environments[&var]).field(Member::Position(position)),
                repr,
                held: Held::Place,
            },
            None => Term::reference(self.term(function).method("captured", [Expr::whole(position)]), Repr::Value),
        }
    }

    /// The function through which unknown code calls a closure, with handles.
    pub(super) fn entry(mut self, id: ClosureId) -> Function {
        let (closure, mut body) = (&self.program[id], Vec::new());
        let code = Expr::Local(self.local("code", Slot::Other("Code"), Holding::Borrowed));
        let sent = Expr::Local(self.local("sent", Slot::Other("[Value]"), Holding::Mutable));
        let mut bind = |this: &mut Self, name, value| {
            let local = this.local(name, Slot::Other("_"), Holding::Owned);
            this.locals[local.0].is_mutable = true;
            body.push(Statement::Let(local, Some(value)));
            Expr::Local(local)
        };
        let all = closure
            .takes_args
            .then(|| bind(&mut self, "args", Expr::call("Arguments::all", [sent.clone()]).method("link", [])));
        let header = (closure.header_length > 0).then(|| {
            bind(&mut self, "header", Expr::Call(Item::WithCount("Arguments::bind", closure.header_length), vec![sent]))
        });
        let names = header
            .iter()
            .flat_map(|header| (0..closure.header_length).map(|index| Expr::Index(header.clone().into(), index)));
        let mut handles = names.chain(all).map(|handle| handle.method("take", []));
        let function = &self.program[closure.function];
        let first_held = function.parameters.len() - closure.environment.len();
        let input = |(index, &parameter): (usize, &Var)| {
            let position = [Expr::whole(index.saturating_sub(first_held))];
            match (handles.next(), self.slot_of(parameter)) {
                (Some(handle), Slot::Plain(_)) => {
                    self.input(parameter, Term::owned(handle.method("into_copy", []), Repr::Value))
                }
                (Some(handle), _) => handle.method("into_object", []).borrowed(),
                (None, Slot::Plain(_)) => {
                    self.input(parameter, Term::reference(code.clone().method("value", position), Repr::Value))
                }
                (None, Slot::Shared(_)) => code.clone().method("object", position).borrowed(),
                (None, _) => code.clone().method("scope", position).borrowed(),
            }
        };
        let outcome =
            Expr::Call(Item::Function(closure.function), function.parameters.iter().enumerate().map(input).collect());
        let result = Expr::Raise(outcome.into(), None);
        body.push(Statement::Return(match self.result_of(closure.function) {
            Some(Slot::Plain(repr)) => self.own_as(Term::owned(result, repr), &Repr::Value),
            _ => Expr::call_of(&Repr::Value, "from", [result]),
        }));
        let name = Some(format!("{}-entry", function.name.as_deref().unwrap_or("block")).into());
        Function {
            name,
            locals: self.locals,
            parameters: 2,
            result: Some(Slot::Plain(Repr::Value)),
            body,
            is_fast: false,
            is_never_inlined: false,
        }
    }
}
