//! Lowers the commands of a body.

use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_runtime::Value;
use enigma_syntax::tree::{Body, Command, Ending, Object, Step};

use super::exits::ExitId;
use super::functions::{Block, BlockId, Home, Target};
use super::names::ScopeId;
use super::{Lowering, Operand, Spelling};
use crate::languages::enigma::ir::{Expr, FunctionId, Kind, Linkage, Op, Place, Var};
use crate::languages::enigma::model::{only_indexes_args, reads};
use crate::source::FileId;

/// A number literal with more digits is parsed when the program runs.
const LONGEST_NUMBER: usize = 400;

/// Whether anything takes the result of a step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    Result,
    Effect,
}

impl Lowering<'_> {
    pub(super) fn main_file(&mut self) {
        self.begin_imports();
        let body = self.modules.body(FileId::MAIN).clone();
        let place = Home::file(FileId::MAIN).place(body.span);
        let arguments = self.compute(Op::ProgramArguments, Vec::new(), &place);
        // Unlike any other body's, the main file's header takes the arguments one by one even if it has one name.
        let mut inputs: Vec<Var> = (0..body.parameters.len().max(2)).map(|_| self.variable(&place)).collect();
        self.push(Kind::Spread { from: arguments, into: inputs.clone() }, &place);
        inputs.truncate(body.parameters.len());
        inputs.push(arguments);
        // Its `leave` ends the program, and so needs no target.
        self.commands(&body, None, Home::file(FileId::MAIN), &inputs, None);
        self.program[FunctionId::MAIN].body = self.context.statements.take();
    }

    /// Lowers one call of `body` in place, and gives its `return` if it set that.
    ///
    /// `inputs` are the objects for the names of the header, and then for `args` if the body reads it.
    pub(super) fn body(&mut self, body: &Rc<Body>, parent: Option<ScopeId>, home: Home, inputs: &[Var]) -> Option<Var> {
        let place = Place { inlined: self.context.inlined.clone(), ..home.place(body.span) };
        self.ended_by_exit(body, &place, |this, exit| this.commands(body, parent, home, inputs, exit))
    }

    fn commands(
        &mut self,
        body: &Rc<Body>,
        parent: Option<ScopeId>,
        home: Home,
        inputs: &[Var],
        exit: Option<ExitId>,
    ) -> Option<Var> {
        let outer = self.enter_scope(body, parent, home);
        self.begin_target(exit);
        if let Some(&arguments) = inputs.get(body.parameters.len()) {
            self.bind(&"args".into(), arguments, &self.place(body.span));
        }
        for (name, &input) in body.parameters.iter().zip(inputs) {
            self.bind(&name.text, input, &self.place(name.span));
        }
        let mut rest = &*body.commands;
        while !rest.is_empty() && !self.is_wasted() {
            let defined = self.definitions(rest);
            if defined == 0 {
                self.command(&rest[0]);
            }
            rest = &rest[defined.max(1)..];
        }
        let result = self.scope().bindings.get("return").copied();
        self.leave_scope(outer);
        result
    }

    /// The inputs of [`Self::body`], for a call that sends these objects.
    pub(super) fn inputs(&mut self, body: &Body, home: &Home, sent: &[Var], place: &Place) -> Vec<Var> {
        let names = body.parameters.len();
        let links_all = (names == 1 && sent.len() > 1) || !only_indexes_args(body, self.facts);
        // An object is made real once, so that `args` and a parameter are the same one.
        let as_input = |(index, &var): (usize, &Var)| {
            let may_change = body.parameters.get(index).is_some_and(|name| !self.is_stable(home, name.span));
            if links_all || may_change { self.real_object(var, place) } else { var }
        };
        let sent: Vec<Var> = sent.iter().enumerate().map(as_input).collect();
        let mut inputs = match *sent {
            [only] if self.target(only).is_some() => self.build(place, |builder| builder.bind_singly(names, &sent)),
            _ => self.build(place, |builder| builder.bind_header(names, &sent)),
        };
        if reads(body, "args") {
            inputs.push(self.arguments(body, &sent, place));
        }
        inputs
    }

    pub(super) fn command(&mut self, command: &Command) {
        let mut breaks = self.break_target(command);
        let mut current: Vec<Operand> = command.objects.iter().map(|object| self.object(object)).collect();
        for (index, step) in command.steps.iter().enumerate() {
            let is_passed_on = index + 1 < command.steps.len() || command.ending == Ending::Pipe;
            let demand = if is_passed_on { Demand::Result } else { Demand::Effect };
            let result = match step {
                Step::Call(function) => {
                    self.as_written(command, index, |this| this.call_step(function, &current, breaks.take(), demand))
                }
                Step::Assign(name, reach) => {
                    // A function that is returned stays known, if nothing here can reach it again.
                    let is_returned = &*name.text == "return" && !is_passed_on && !reads(&self.scope().body, "return");
                    match (is_returned, &*current) {
                        (true, [only]) => self.bind(&name.text, only.var, &self.place(name.span)),
                        _ => self.assign(name, *reach, &vars(&current)),
                    }
                    .into()
                }
            };

            current = vec![result];
        }
        if command.ending == Ending::Pipe {
            let place = self.place(command.span);
            let copy = match *vars(&current) {
                [only] => self.copy(only, &place),
                ref several => {
                    let value = self.one_value(several, &place);
                    self.define(value, &place)
                }
            };
            let copy =
                self.for_variable(copy, &"temp".into(), Span { start: command.span.end - 1, end: command.span.end });
            self.bind(&"temp".into(), copy, &place);
        }
    }

    pub(super) fn object(&mut self, object: &Object) -> Operand {
        let place = self.place(object.span());
        match object {
            Object::Number(digits, _) if digits.len() > LONGEST_NUMBER => {
                self.compute(Op::Decimal(digits.clone()), Vec::new(), &place).into()
            }
            Object::Number(digits, _) => Operand {
                var: self.define(Expr::Constant(Value::decimal(digits).unwrap_or_default()), &place),
                spelling: digits.parse().map_or(Spelling::Other, Spelling::Index),
            },
            Object::String(text, _) => Operand {
                var: self.define(Expr::Constant(Value::text(text)), &place),
                spelling: Spelling::String(text.clone()),
            },
            Object::Bytes(bytes, _) => self.define(Expr::Constant(Value::decode(bytes)), &place).into(),
            Object::Name(name) => {
                let var = self.read(name);

                Operand { var, spelling: Spelling::Name(name.text.clone()) }
            }
            Object::Block(body) => {
                let block = self.block(body, self.scope().home.clone());
                self.function_object(Target::Block(block), &place).into()
            }
        }
    }

    /// A block that is written in the current scope.
    pub(super) fn block(&mut self, body: &Rc<Body>, home: Home) -> BlockId {
        self.blocks.push(Block { body: body.clone(), scope: self.context.scope, home, name: None, closure: None });
        BlockId(self.blocks.len() - 1)
    }

    /// The object that `objects` are together: the only one, or a list of them.
    pub(super) fn one_object(&mut self, objects: &[Var], place: &Place) -> Var {
        if let &[only] = objects { only } else { self.list_of(objects, place) }
    }

    /// A copy of what [`Self::one_object`] would give.
    pub(super) fn one_value(&mut self, objects: &[Var], place: &Place) -> Expr {
        match objects {
            &[only] => self.value(only, place),
            _ => Expr::op(Op::List, self.values(objects, place), place),
        }
    }

    pub(super) fn list_of(&mut self, items: &[Var], place: &Place) -> Var {
        let items = items.iter().map(|&item| self.real_object(item, place)).collect();
        self.link(Linkage::List(items), place)
    }

    pub(super) fn link(&mut self, linkage: Linkage, place: &Place) -> Var {
        let var = self.variable(place);
        self.push(Kind::Link(var, linkage), place);
        var
    }
}

pub fn vars(operands: &[Operand]) -> Vec<Var> {
    operands.iter().map(|operand| operand.var).collect()
}
