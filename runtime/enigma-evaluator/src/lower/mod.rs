//! Turns a syntax tree into steps.

mod liveness;
mod names;
mod outliving;
mod shape;

use std::rc::Rc;

use enigma_core::Outcome;
use enigma_runtime::Value;
use enigma_runtime::builtins::debugging;
use enigma_runtime::catalog::{Builtin, Id, Predefined};
use enigma_runtime::scope::{MadeNames, Scope};
use enigma_syntax::tree::{self, Body, Command, Ending, Name, Object};

use self::liveness::Liveness;
use self::names::{Kind, Level, Resolver};
pub use self::outliving::OuterUses;
use self::shape::Shape;
use crate::function::Function;
use crate::source::{Location, Source, placed};
use crate::step::{Action, Block, Destination, InPlace, Operand, Step, Variable};
use crate::survey::Survey;
use crate::trace;

/// Lowers a file, or a text that acts like a block written in `surroundings`.
pub fn function(source: &Rc<Source>, body: &Body, survey: &Survey, surroundings: Option<&Scope>) -> Outcome<Function> {
    Lowering { source, survey, resolver: Resolver::new(survey, surroundings) }.function(body, Kind::Function)
}

/// Lowers an entry at the prompt, to a function that yields what its last command ends with.
pub fn entry(source: &Rc<Source>, body: &Body, root: &Scope) -> Outcome<Function> {
    let survey = &Survey::Open;
    Lowering { source, survey, resolver: Resolver::new(survey, Some(root)) }.function(body, Kind::Entry)
}

struct Lowering<'a> {
    source: &'a Rc<Source>,
    survey: &'a Survey,
    resolver: Resolver<'a>,
}

/// The command that is being lowered, by its index.
#[derive(Clone, Copy)]
struct Position<'a>(&'a Liveness<'a>, usize);

impl Lowering<'_> {
    fn function(&mut self, body: &Body, kind: Kind) -> Outcome<Function> {
        let (block, level) = self.body(body, kind)?;
        let names =
            MadeNames { file: self.source.file.clone(), is_global: body.is_global, variables: level.slot_names() };
        Ok(Function::new(block, names, level.short_lived(self.survey), self.source.clone(), body.span))
    }

    fn in_place(&mut self, body: &Body) -> Outcome<Block> {
        Ok(self.body(body, Kind::InPlace)?.0)
    }

    fn body(&mut self, body: &Body, kind: Kind) -> Outcome<(Block, Level)> {
        self.resolver.enter(body, kind);
        let liveness = Liveness::of(body, kind, self.survey);
        let [args, result, temp] = ["args", "return", "temp"].map(|name| self.resolver.own(name));
        let mut steps = Vec::new();
        for (index, command) in body.commands.iter().enumerate() {
            let ending = match (temp, result) {
                (Some(temp), _) if command.ending == Ending::Pipe && liveness.temp_is_read_after(index) => {
                    Destination::Copy(temp)
                }
                (_, Some(result)) if kind == Kind::Entry && index + 1 == body.commands.len() => {
                    Destination::Link(result)
                }
                _ => Destination::Nowhere,
            };
            self.command(command, Position(&liveness, index), ending, &mut steps)?;
            if let Some(temp) = temp.filter(|_| liveness.leaves_dead_temp(index)) {
                let action = Action::Pass(Operand::Constant(Value::NONE));
                steps.push(Step { action, destination: Destination::Link(temp), location: None });
            }
        }
        let parameters = body.parameters.iter().filter_map(|name| self.resolver.own(&name.text)).collect();
        let exit = self.resolver.target_of_body();
        let level = self.resolver.leave();
        Ok((Block { steps: steps.into(), parameters, args, result, exit, slots: level.slots.clone() }, level))
    }

    /// Each call becomes a step, and what follows it is that step's destination.
    fn command(&mut self, command: &Command, at: Position, ending: Destination, steps: &mut Vec<Step>) -> Outcome {
        let mut rest = command.steps.iter().enumerate().peekable();
        let mut location = self.source.location(command.span);
        steps.extend(self.preface(command, 0));
        let mut action = match (rest.next_if(|(_, step)| matches!(step, tree::Step::Call(_))), &command.objects[..]) {
            (Some((_, tree::Step::Call(function))), sent) => {
                location = self.source.location(function.span());
                let target = self.resolver.begin_command(command);
                let action = self.call(Shape::of(function, sent, self.survey), at)?;
                match target {
                    Some(target) => Action::Breakable(target, action.into()),
                    None => self.before_step(action, rest.peek().map(|(_, next)| *next)),
                }
            }
            (_, [only]) => Action::Pass(self.operand(only, at)?),
            (_, several) => Action::Gather(self.operands(several, at)?),
        };
        if !matches!(command.steps.first(), Some(tree::Step::Assign(..))) {
            action = self.traced(action, command, 0, location, steps);
        }
        let mut assigned: Option<&Name> = None;
        let mut postscript = self.postscript(command);
        for (index, step) in rest {
            match step {
                tree::Step::Assign(name, reach) => {
                    steps.push(Step { action, destination: self.resolver.assignment(name, *reach), location });
                    steps.extend(postscript.take());
                    steps.extend(self.trace(self.name(name), command, index, self.source.location(name.span)));
                    (action, assigned) = (Action::Pass(self.name(name)), Some(name));
                }
                tree::Step::Call(function) => {
                    let sent = assigned.take().map(|name| self.name(name)).unwrap_or_else(|| {
                        let slot = self.resolver.passed_on();
                        steps.push(Step { action, destination: Destination::Link(slot), location });
                        Operand::Spent(Variable::in_slot(slot, ""))
                    });
                    steps.extend(postscript.take().into_iter().chain(self.preface(command, index)));
                    (action, location) = (self.later_call(function, sent)?, self.source.location(function.span()));
                    action = self.traced(action, command, index, location, steps);
                }
            }
        }
        if assigned.is_none() || !matches!(ending, Destination::Nowhere) {
            steps.push(Step { action, destination: ending, location });
        }
        steps.extend(postscript);
        Ok(())
    }

    /// Under `--trace`, adds steps that do `action` and show its result, and gives the action that passes that on.
    fn traced(
        &self,
        action: Action,
        command: &Command,
        index: usize,
        location: Location,
        steps: &mut Vec<Step>,
    ) -> Action {
        let slot = self.resolver.passed_on();
        let Some(shown) = self.trace(Operand::Variable(Variable::in_slot(slot, "")), command, index, location) else {
            return action;
        };
        steps.extend([Step { action, destination: Destination::Link(slot), location }, shown]);
        Action::Pass(Operand::Spent(Variable::in_slot(slot, "")))
    }

    fn trace(&self, result: Operand, command: &Command, index: usize, location: Location) -> Option<Step> {
        let action =
            trace::is_on().then(|| Action::Trace((trace::text_of(command, index, self.source), result).into()))?;
        Some(Step { action, destination: Destination::Nowhere, location })
    }

    /// What `debug` or `embed` must be told before the step of the command at `index`.
    fn preface(&self, command: &Command, index: usize) -> Option<Step> {
        let location = self.source.location(command.span);
        let action = match (command.embedded_path(), command.debugged(index)) {
            (Some((path, _)), _) if index == 0 && location.is_some() => Action::OfferEmbedded(path.clone()),
            (_, Some((name, sent))) => {
                let place =
                    debugging::place(&self.source.file, self.source.location(name).map(|position| position.line));
                let texts = sent.into_iter().map(|span| Value::text(&self.source.text[span.range()]));
                Action::NameDebugged([place].into_iter().chain(texts).collect())
            }
            _ => return None,
        };
        Some(Step { action, destination: Destination::Nowhere, location })
    }

    /// What `backtrace` must be told after the first step of the command.
    fn postscript(&self, command: &Command) -> Option<Step> {
        let (span, function) = command.tried()?;
        let function = function.filter(|name| Builtin::named(name).is_none()).map(Rc::from);
        Some(Step {
            action: Action::NoteTry(function),
            destination: Destination::Nowhere,
            location: self.source.location(span),
        })
    }

    fn before_step(&self, action: Action, next: Option<&tree::Step>) -> Action {
        let is_floor = |function| self.survey.builtin(function).is_some_and(|builtin| builtin.id == Id::Floor);
        match (action, next) {
            (Action::Builtin(builtin @ Builtin { id: Id::Divide, .. }, operands), Some(tree::Step::Call(function)))
                if is_floor(function) && !trace::is_on() =>
            {
                operands.try_into().map_or_else(|others| Action::Builtin(builtin, others), Action::DivideBeforeFloor)
            }
            (action, _) => action,
        }
    }

    fn call(&mut self, shape: Shape, at: Position) -> Outcome<Action> {
        let in_place = match shape {
            Shape::Call(function, sent) => return Ok(Action::Call(self.object(function)?, self.operands(sent, at)?)),
            Shape::Builtin(builtin, sent) => return Ok(Action::Builtin(builtin, self.operands(sent, at)?)),
            Shape::When(condition, shape) => {
                return Ok(Action::When(self.operand(condition, at)?, Box::new(self.call(*shape, at)?)));
            }
            Shape::Run(body, sent) => InPlace::Run(self.in_place(body)?, self.operands(sent, at)?),
            Shape::If(condition, yes, no) => {
                let no = no.map(|no| self.in_place(no)).transpose()?;
                InPlace::If(self.operand(condition, at)?, self.in_place(yes)?, no)
            }
            Shape::Loop(body) => InPlace::Loop(self.in_place(body)?),
            Shape::While(test, body) => InPlace::While(self.in_place(test)?, self.in_place(body)?),
            Shape::Each(walked, body) => InPlace::Each(self.operand(walked, at)?, self.in_place(body)?),
        };
        Ok(Action::InPlace(Box::new(in_place)))
    }

    /// A call that is sent what the step before it yields.
    fn later_call(&mut self, function: &Object, sent: Operand) -> Outcome<Action> {
        let sent = Box::new([sent]);
        Ok(match Shape::of(function, &[], self.survey) {
            Shape::Builtin(builtin, _) => Action::Builtin(builtin, sent),
            Shape::Run(body, _) => Action::InPlace(Box::new(InPlace::Run(self.in_place(body)?, sent))),
            _ => Action::Call(self.object(function)?, sent),
        })
    }

    fn operands(&mut self, objects: &[Object], at: Position) -> Outcome<Box<[Operand]>> {
        objects.iter().map(|object| self.operand(object, at)).collect()
    }

    fn operand(&mut self, object: &Object, Position(liveness, command): Position) -> Outcome<Operand> {
        Ok(match self.object(object)? {
            Operand::Variable(variable)
                if self.resolver.own(&variable.further.name).is_some()
                    && liveness.is_spent(&variable.further.name, command) =>
            {
                Operand::Spent(variable)
            }
            operand => operand,
        })
    }

    fn object(&mut self, object: &Object) -> Outcome<Operand> {
        Ok(match object {
            Object::Number(digits, span) => Operand::Constant(
                Value::decimal(digits)
                    .map_err(|fault| placed(fault, &self.source.file, self.source.location(*span)))?,
            ),
            Object::String(text, _) => Operand::Constant(Value::text(text)),
            Object::Bytes(bytes, _) => Operand::Constant(Value::decode(bytes)),
            Object::Name(name) => self.name(name),
            Object::Block(body) => Operand::Closure(Rc::new(self.function(body, Kind::Function)?)),
        })
    }

    fn name(&self, name: &Name) -> Operand {
        let original = || match Predefined::named(&name.text) {
            // C can change the working directory.
            Some(Predefined::Cwd) => None,
            Some(predefined) => Some(predefined.original(&self.source.file)),
            None if self.resolver.exit(&name.text).is_some() => None,
            None => Builtin::named(&name.text).map(Value::builtin),
        };
        match (!self.survey.may_bind(&name.text)).then(original).flatten() {
            Some(value) => Operand::Constant(value),
            None => Operand::Variable(self.resolver.variable(name, self.source.location(name.span))),
        }
    }
}
