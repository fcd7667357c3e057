//! The fast twin of a recursive function that only computes. It takes and gives machine numbers, and calls itself.
//!
//! A call from outside the recursion is a step of a stretch. If a guard fails at any depth, the general function does all that
//! call's work, and never tries the twin again meanwhile.

use super::expressions::Width;
use super::scalars::{Class, Scalar};
use super::{Builder, LONGEST, Stretch, statements};
use crate::languages::enigma::ir::{self, Argument, Call, Callee, FunctionId, Holding, Kind, Var, statement_count};
use crate::languages::enigma::typed::form::{Expr, Function, Item, Statement};
use crate::languages::enigma::typed::representation::Repr;
use crate::languages::enigma::typed::select::Selector;

/// The twin of the selector's function, which will have this id.
pub fn twin(mut selector: Selector, id: FunctionId) -> Option<Function> {
    let (program, original) = (selector.program, selector.function);
    let function = &program[original];
    let (ir::Statement { kind: Kind::Return(Argument::Value(result)), .. }, body) = function.body.split_last()? else {
        return None;
    };
    let types = function.parameters.iter().map(|&parameter| program[parameter].held).chain([program.type_of(result)]);
    let gains = types.into_iter().any(|held| matches!(selector.repr(held), Repr::Number | Repr::Real));
    let only_reads = |&parameter: &Var| program[parameter].holding != Holding::Mutable && !program.is_shared(parameter);
    let computes = !body.iter().any(|statement| statement.any(|inner| !statements::may_be_in_stretch(inner)));
    (gains && computes && statement_count(body) <= LONGEST && function.parameters.iter().all(only_reads))
        .then_some(())?;
    selector.context.twins.insert(original, id);

    let built = Builder { selector: &mut selector, stretch: Stretch { is_twin: true, ..Stretch::default() } }
        .whole_function(body, result);
    let Some((body, class)) = built else {
        selector.context.twins.remove(&original);
        return None;
    };
    let name = Some(format!("{}-fast", function.name.as_deref().unwrap_or("block")).into());
    Some(Function {
        name,
        locals: selector.locals,
        parameters: function.parameters.len(),
        result: Some(class.slot()),
        body,
        is_fast: true,
        is_never_inlined: false,
    })
}

impl Builder<'_, '_, '_> {
    fn whole_function(&mut self, body: &[ir::Statement], result: &ir::Expr) -> Option<(Vec<Statement>, Class)> {
        let (program, function) = (self.selector.program, self.selector.function);
        for &parameter in &program[function].parameters {
            match self.predicted(parameter) {
                Some(class) => _ = self.bind(parameter, class, None, &mut Vec::new()),
                None => _ = self.selector.bind(parameter, program[parameter].holding),
            }
        }
        let mut fast = vec![Statement::Run(Expr::call("enigma_core::stack::check", []).method("ok", []).guarded())];
        for statement in body {
            (!self.warms_up(statement)).then_some(())?;
            self.load_changed(statement, &mut fast)?;
            self.statement(statement, &mut fast)?;
        }
        let class = self.result_class(function)?;
        let value = self.machine_value(result, class)?;
        self.check_floats(&mut fast);
        fast.push(Statement::Return(value));
        Some((fast, class))
    }

    fn result_class(&self, function: FunctionId) -> Option<Class> {
        let Argument::Value(result) = self.selector.program[function].result()? else { return None };
        let held = self.selector.type_of(result);
        Class::predicted(held, &self.selector.repr(held))
    }

    /// The expression in this class, and finite if it is a float.
    fn machine_value(&mut self, expression: &ir::Expr, class: Class) -> Option<Expr> {
        let scalar = self.scalar(expression, Width::Narrow)?;
        let (value, _, is_checked) = self.coerce(scalar, class)?;
        Some(if is_checked { value } else { super::scalars::finite(value) })
    }

    /// The call of a function that has a twin.
    pub(super) fn call(&mut self, call: &Call) -> Option<Scalar> {
        let Callee::Direct(callee) = call.callee else { return None };
        let twin = *self
            .selector
            .context
            .twins
            .get(&callee)
            .filter(|_| self.stretch.is_twin || callee != self.selector.function)?;
        let program = self.selector.program;
        let input = |(&parameter, argument): (&Var, &Argument)| match (argument, self.predicted(parameter)) {
            (Argument::Value(value), Some(class)) => self.machine_value(value, class),
            (Argument::Value(value), None) => self.read(value).map(|term| self.selector.input(parameter, term)),
            (Argument::Link(_), _) => None,
        };
        let arguments = program[callee].parameters.iter().zip(&call.arguments).map(input).collect::<Option<_>>()?;
        self.stretch.gain += super::LEAST_GAIN;
        Some(self.result_class(callee)?.scalar(Expr::Call(Item::Function(twin), arguments).guarded()))
    }
}
