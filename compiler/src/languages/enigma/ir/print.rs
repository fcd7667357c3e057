//! The intermediate form as text, for the tests of each pass.

use std::cell::RefCell;
use std::fmt::{self, Write};

use super::{Argument, Callee, Expr, Holding, Kind, Linkage, Op, Program, Statement, Storage, Target, Var};

impl fmt::Display for Program {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        let printer = Printer { program: self, seen: RefCell::default() };
        for (index, function) in self.functions.iter().enumerate().filter(|(_, function)| !function.is_unreachable) {
            let name = function.name.as_deref().unwrap_or("");
            let parameters = list(&function.parameters, |var| printer.binding(*var));
            let captures = list(&function.captures, |var| printer.var(*var));
            writeln!(
                output,
                "fn {name}#{index}({parameters}){}{captures}",
                if captures.is_empty() { "" } else { " uses " }
            )?;
            printer.block(&function.body, 1, output)?;
        }
        Ok(())
    }
}

impl Program {
    /// The first line of a statement.
    pub fn show(&self, statement: &Statement) -> String {
        Printer { program: self, seen: RefCell::default() }.statement(&statement.kind)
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

    /// A variable where it is defined.
    fn binding(&self, var: Var) -> String {
        let mark = match self.program[var].holding {
            Holding::Owned => "",
            Holding::Borrowed => "&",
            Holding::Mutable => "&mut ",
        };
        format!("{mark}{}", self.var(var))
    }

    fn target(&self, target: Target) -> String {
        match target {
            Target::Closure(closure) => format!("closure #{}", self.program[closure].function.0),
            Target::Builtin(_) => target.builtin().map_or("", |builtin| builtin.name).into(),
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
            Op::Table(keys) => format!("Table[{}]", list(keys, |key| key.value().excerpt())),
            Op::Captured(_, position) => format!("Captured({position})"),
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
                match &statement.kind {
                    Kind::Match { arms, .. } if index < arms.len() => {
                        writeln!(output, "{indent}is {}", self.target(arms[index].0))?
                    }
                    _ if index > 0 && !inner.is_empty() => writeln!(output, "{indent}else")?,
                    _ => {}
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
            Kind::Let(target, source) => format!("let {} = {}", self.binding(*target), value(source)),
            Kind::Declare(target) => format!("let {}", var(target)),
            Kind::Define(target, source) | Kind::Store(target, source) => {
                format!("{} = {}", var(target), value(source))
            }
            Kind::Change { builtin, target, operands, result } => {
                format!("{}{}.{}({})", defining(result), var(target), builtin.name, list(operands, value))
            }
            Kind::Extract { container, path, result } => {
                format!("{}extract {}[{}]", defining(result), var(container), list(path, value))
            }
            Kind::Run(source) => value(source),
            Kind::Link(target, Linkage::Captured(_, position, from)) => {
                format!("link {} = Captured({position})({})", var(target), var(from))
            }
            Kind::Enclose { var: target, closure, captured, .. } => {
                let captured = list(captured, |argument| self.argument(argument));
                format!("let {} = {}({captured})", var(target), self.target(Target::Closure(*closure)))
            }
            Kind::Match { function, .. } => format!("match {}", var(function)),
            Kind::For { item, over, .. } => format!("for {} in {}", var(item), value(over)),
            Kind::Link(target, Linkage::Same(from)) => format!("link {} = {}", var(target), var(from)),
            Kind::Link(target, Linkage::List(items)) => format!("link {} = [{}]", var(target), list(items, var)),
            Kind::Link(target, Linkage::SoleItem(from) | Linkage::LoneResult(_, from)) => {
                format!("link {} = {} or its item", var(target), var(from))
            }
            Kind::Spread { from, into } => format!("link [{}] = {}", list(into, var), var(from)),
            Kind::If { condition, .. } => format!("if {}", value(condition)),
            Kind::Loop(..) => "loop".into(),
            Kind::Break(_) => "break".into(),
            Kind::Call(call) => {
                let callee = match &call.callee {
                    Callee::Direct(function) | Callee::Closure(function, ..) => format!("call #{}", function.0),
                    Callee::Tried(function) => format!("try #{}", function.0),
                    Callee::Held(function) => format!("hold #{}", function.0),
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
