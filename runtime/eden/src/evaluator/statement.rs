//! Executes statements, and turns the definitions among them into code.

use std::rc::Rc;

use enigma_core::{Outcome, interrupt};
use enigma_eden_syntax::tree::{
    Formula, Function, FunctionKind, GlobalId, Loop, Name, Quotation, Root, Statement, Switch,
};

use super::arithmetic;
use super::expression::literal;
use super::frame::Frame;
use crate::library::{query, query_pointee};
use crate::model::{Code, Definition, Global, Kind, Origin, Site, splice};
use crate::value::Value;
use crate::value::operators::are_equal;

/// How a statement ended.
pub enum Flow {
    Next,
    Break,
    Continue,
    Return(Value),
}

fn globals(names: &[GlobalId]) -> Vec<Global> {
    names.iter().map(|&name| name.into()).collect()
}

impl From<FunctionKind> for Kind {
    fn from(kind: FunctionKind) -> Self {
        match kind {
            FunctionKind::Func => Self::Func,
            FunctionKind::Proc => Self::Proc,
            FunctionKind::Procmacro => Self::Procmacro,
        }
    }
}

impl Frame<'_> {
    pub fn execute(&mut self, statement: &Statement) -> Outcome<Flow> {
        let (line, outcome) = match statement {
            Statement::Expression(expression) => return self.evaluate(expression).map(|_| Flow::Next),
            Statement::Block(statements) => return self.execute_all(statements),
            Statement::If { arms, otherwise } => {
                for (condition, body) in arms {
                    if self.holds(condition)? {
                        return self.execute(body);
                    }
                }
                return otherwise.as_ref().map_or(Ok(Flow::Next), |body| self.execute(body));
            }
            Statement::Loop(repeat) => return self.repeat(repeat),
            Statement::Switch(switch) => return self.switch(switch),
            Statement::Break => return Ok(Flow::Break),
            Statement::Continue => return Ok(Flow::Continue),
            Statement::Return(None) => return Ok(Flow::Return(Value::UNDEFINED)),
            Statement::Return(Some(value)) => return self.evaluate(value).map(Flow::Return),
            Statement::Formula(name, formula) => (formula.line, self.define_formula(name, formula)),
            Statement::Function(function) => (function.line, self.define_function(function)),
            Statement::Link { source, targets, line } => {
                (*line, self.subject(source).and_then(|source| self.model.link(source, &globals(targets))))
            }
            Statement::Query { root, line } => (*line, self.query(root)),
            Statement::Settle { line } => (*line, self.model.settle_now()),
        };
        self.at(line, outcome).map(|()| Flow::Next)
    }

    fn execute_all<'s>(&mut self, statements: impl IntoIterator<Item = &'s Statement>) -> Outcome<Flow> {
        for statement in statements {
            match self.execute(statement)? {
                Flow::Next => {}
                jump => return Ok(jump),
            }
        }
        Ok(Flow::Next)
    }

    #[inline(never)]
    fn repeat(&mut self, Loop { start, test_before, body, step, test_after, line }: &Loop) -> Outcome<Flow> {
        start.as_ref().map(|start| self.evaluate(start)).transpose()?;
        while test_before.as_ref().map_or(Ok(true), |test| self.holds(test))? {
            self.at(*line, interrupt::check())?;
            match self.execute(body)? {
                Flow::Next | Flow::Continue => {}
                Flow::Break => break,
                returned @ Flow::Return(_) => return Ok(returned),
            }
            step.as_ref().map(|step| self.evaluate(step)).transpose()?;
            if !test_after.as_ref().map_or(Ok(true), |test| self.holds(test))? {
                break;
            }
        }
        Ok(Flow::Next)
    }

    #[inline(never)]
    fn switch(&mut self, Switch { subject, cases, default, sections }: &Switch) -> Outcome<Flow> {
        let subject = self.evaluate(subject)?;
        let case = cases.iter().find(|(label, _)| are_equal(&literal(label), &subject)).map(|(_, section)| *section);
        drop(subject);
        match self.execute_all(sections[case.or(*default).unwrap_or(sections.len())..].iter().flatten())? {
            Flow::Break => Ok(Flow::Next),
            flow => Ok(flow),
        }
    }

    /// The global before `is` or `~>`. Backticks are a mention by running code, and a bare name is not.
    fn subject(&mut self, name: &Name) -> Outcome<Global> {
        let global = self.global(name)?;
        if matches!(name, Name::Computed(_)) { self.model.refresh(global) } else { Ok(global) }
    }

    #[inline(never)]
    fn query(&mut self, root: &Root) -> Outcome {
        let pointer = match root {
            Root::Global(name) => return self.global(name).and_then(|global| query(global, self.model)),
            Root::Pointee(pointer) => self.evaluate(pointer)?,
            Root::Local(_) => self.root_target(root).and_then(|target| self.address(target))?,
        };
        query_pointee(&pointer, self.model)
    }

    /// Runs an `is` statement that cannot be reached again, so that its tree need not be kept.
    pub fn define_formula_once(&mut self, name: &Name, formula: &Rc<Formula>) -> Outcome {
        let Some(code) = arithmetic::code_of(&formula.expression, formula.line) else {
            return self.define_formula(name, formula);
        };
        let name = self.subject(name)?;
        let definition = self.definition(code, Kind::Formula, &formula.text, formula.line, Some(Vec::new()));
        self.model.define(name, &globals(&formula.sources), Definition { origin: None, ..definition }, 0)
    }

    #[inline(never)]
    fn define_formula(&mut self, name: &Name, formula: &Rc<Formula>) -> Outcome {
        let (name, tree, context) = (self.subject(name)?, formula.clone(), self.context.clone());
        let code = match self.evaluate_all(&formula.captures)? {
            none if none.is_empty() => {
                Code::closure(move |_, model| Frame::top_level(&context, model).evaluate(&tree.expression))
            }
            captured => {
                Code::closure(move |_, model| Frame::of_call(&captured, 0, &context, model).evaluate(&tree.expression))
            }
        };
        let definition = self.definition(code, Kind::Formula, &formula.text, formula.line, formula.pure_but_for());
        self.model.define(name, &globals(&formula.sources), definition, 0)
    }

    #[inline(never)]
    fn define_function(&mut self, function: &Rc<Function>) -> Outcome {
        let (tree, context) = (function.clone(), self.context.clone());
        let code = Code::closure(move |arguments, model| {
            interrupt::check()?;
            match Frame::of_call(arguments, tree.autos.len(), &context, model).execute_all(&tree.body)? {
                Flow::Return(value) => Ok(value),
                _ => Ok(Value::UNDEFINED),
            }
        });
        let definition =
            self.definition(code, function.kind.into(), &function.text, function.line, function.pure_but_for());
        self.model.define(function.name.into(), &globals(&function.triggers), definition, 0)
    }

    /// `text` must be part of the tree that `code` holds, since its address stands for the statement.
    fn definition(
        &self,
        code: Code,
        kind: Kind,
        text: &Quotation,
        line: u32,
        pure_but_for: Option<Vec<GlobalId>>,
    ) -> Definition {
        let frozen = self.context.frozen.borrow();
        let holes = text.holes.iter().map(|&(offset, index)| (offset, &frozen[index]));
        Definition {
            code,
            kind,
            text: splice(&text.bytes, holes, self.model).into(),
            site: Site::Text(self.context.file.clone(), line),
            origin: Some(Origin::Tree(std::ptr::from_ref(text).addr())),
            pure_but_for: pure_but_for.map(|callees| globals(&callees).into()),
        }
    }
}
