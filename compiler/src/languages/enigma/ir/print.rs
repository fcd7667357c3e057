//! The intermediate form as text, for the tests of each pass.

use std::cell::RefCell;
use std::fmt::{self, Write};

use super::{Argument, Callee, Expr, Kind, Linkage, Op, Passing, Program, Statement, Storage, Var};

impl fmt::Display for Program {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        let printer = Printer { program: self, seen: RefCell::default() };
        for (index, function) in self.functions.iter().enumerate().filter(|(_, function)| !function.is_unreachable) {
            let input = |var: Var| match function.passing.get(&var) {
                Some(Passing::Borrowed) => format!("&{}", printer.var(var)),
                Some(Passing::Mutable) => format!("&mut {}", printer.var(var)),
                _ => printer.var(var),
            };
            let name = function.name.as_deref().unwrap_or("");
            writeln!(output, "fn {name}#{index}({})", list(function.inputs(), input))?;
            printer.block(&function.body, 1, output)?;
        }
        Ok(())
    }
}

fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(", ")
}

struct Printer<'a> {
    program: &'a Program,
    /// Variables without a name are numbered as they are met.
    seen: RefCell<Vec<Var>>,
}

impl Printer<'_> {
    /// A shared variable is marked with `@`.
    fn var(&self, var: Var) -> String {
        let mut seen = self.seen.borrow_mut();
        if !seen.contains(&var) {
            seen.push(var);
        }
        let name = &self.program[var].name;
        let number = seen.iter().filter(|&&other| self.program[other].name == *name).position(|&other| other == var);
        let mark = if self.program[var].storage == Storage::Object { "@" } else { "" };
        match (name, number.unwrap_or(0)) {
            (Some(name), 0) => format!("{mark}{name}"),
            (name, number) => format!("{mark}{}%{number}", name.as_deref().unwrap_or("")),
        }
    }

    fn expression(&self, expression: &Expr) -> String {
        let operation = match expression {
            Expr::Constant(value) => return value.excerpt(),
            Expr::Var(var) => return self.var(*var),
            Expr::Take(var) => return format!("take {}", self.var(*var)),
            Expr::Op(operation) => operation,
        };
        let op = match &operation.op {
            Op::Builtin(builtin) => builtin.name.into(),
            Op::Closure(closure) => format!("Closure#{}", self.program[*closure].function.0),
            other => format!("{other:?}"),
        };
        format!("{op}({})", list(&operation.operands, |operand| self.expression(operand)))
    }

    fn argument(&self, argument: &Argument) -> String {
        match argument {
            Argument::Link(var) => format!("link {}", self.var(*var)),
            Argument::Value(value) => self.expression(value),
        }
    }

    fn block(&self, block: &[Statement], depth: usize, output: &mut impl Write) -> fmt::Result {
        let indent = "  ".repeat(depth);
        for statement in block {
            writeln!(output, "{indent}{}", self.statement(&statement.kind))?;
            for (index, inner) in statement.blocks().enumerate() {
                if index == 1 && !inner.is_empty() {
                    writeln!(output, "{indent}else")?;
                }
                self.block(inner, depth + 1, output)?;
            }
        }
        Ok(())
    }

    fn statement(&self, kind: &Kind) -> String {
        let (var, value) = (|var: &Var| self.var(*var), |value: &Expr| self.expression(value));
        let defining = |result: &Option<Var>| result.map_or(String::new(), |result| format!("let {} = ", var(&result)));
        match kind {
            Kind::Let(target, source) => format!("let {} = {}", var(target), value(source)),
            Kind::Declare(target) => format!("let {}", var(target)),
            Kind::Store(target, source) => format!("{} = {}", var(target), value(source)),
            Kind::Change { builtin, target, operands, result } => {
                format!("{}{}.{}({})", defining(result), var(target), builtin.name, list(operands, value))
            }
            Kind::Run(source) => value(source),
            Kind::Link(target, Linkage::Same(from)) => format!("link {} = {}", var(target), var(from)),
            Kind::Link(target, Linkage::List(items)) => format!("link {} = [{}]", var(target), list(items, var)),
            Kind::Link(target, Linkage::SoleItem(from) | Linkage::LoneResult(_, from)) => {
                format!("link {} = {} or its item", var(target), var(from))
            }
            Kind::Spread { from, into } => format!("link [{}] = {}", list(into, var), var(from)),
            Kind::If { condition, .. } => format!("if {}", value(condition)),
            Kind::Loop(_) => "loop".into(),
            Kind::ExitUnless(condition) => format!("exit unless {}", value(condition)),
            Kind::Call(call) => {
                let callee = match &call.callee {
                    Callee::Direct { function, .. } => format!("call #{}", function.0),
                    Callee::Tried(function) => format!("try #{}", function.0),
                    Callee::Lending(function) => format!("lend to #{}", function.0),
                    Callee::Dynamic { function, .. } => format!("call dynamic {}", value(function)),
                };
                format!(
                    "{}{callee}({})",
                    defining(&call.result),
                    list(&call.arguments, |argument| self.argument(argument))
                )
            }
            Kind::Return(result) => format!("return {}", self.argument(result)),
            Kind::Release(target) => format!("release {}", var(target)),
            Kind::NewScope { scope, layout, .. } => {
                format!("let {} = scope {:?}", var(scope), self.program[*layout].names)
            }
            Kind::Publish { scope, slot, var: published, .. } => format!("{}[{slot}] = {}", var(scope), var(published)),
            Kind::Find { var: target, lookup, source: None } => format!("link {} = find {}", var(target), lookup.name),
            Kind::Find { var: target, lookup, source: Some(source) } => {
                format!("link {} = assign {} from {}", var(target), lookup.name, var(source))
            }
        }
    }
}
