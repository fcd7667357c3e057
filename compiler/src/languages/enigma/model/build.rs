//! Builds the model from the syntax tree. A body is finished before any block inside it is begun, so a block knows all
//! the variables around it, and whether it runs at once.

use enigma_core::diagnostic::Span;
use enigma_syntax::tree::{Body, Command, Ending, Name, Object, Step};

use super::builtin::predefined;
use super::control::calls_made;
use super::scope::{Lookup, Scope};
use super::survey::Survey;
use super::{
    Access, Action, Block, BlockId, Builtin, Call, CallId, Effect, Fate, Model, Operand, Origin, Role, Source, Types,
    Unresolved, Use, Variable, VariableId,
};

/// How many built-ins deep a call is followed, as in `c loop {...} ! act`.
const CONTROL_DEPTH: usize = 8;

impl<'a> Model<'a> {
    pub fn build(file: &'a Body, text: &'a str, program: &Survey) -> Self {
        let mut model =
            Self { text, blocks: Vec::new(), variables: Vec::new(), calls: Vec::new(), unresolved: Vec::new() };
        model.add_block(file, None);
        let mut next = 0;
        while next < model.blocks.len() {
            Builder { model: &mut model, program, block: BlockId(next), temp: None, args: Args::Sent }.body();
            next += 1;
        }
        model.connect_functions();
        model.variables.iter_mut().for_each(|variable| variable.uses.sort_by_key(|mention| mention.span.start));
        model
    }

    fn add_block(&mut self, body: &'a Body, parent: Option<BlockId>) -> BlockId {
        self.blocks.push(Block {
            body,
            parent,
            parameters: Vec::new(),
            actions: Vec::new(),
            callers: Vec::new(),
            is_inline: false,
            is_fragment: false,
            name: None,
            first_args_read: None,
            first_early_temp_read: None,
            first_return_assignment: None,
            reads_return: false,
            scope: Scope::default(),
        });
        BlockId(self.blocks.len() - 1)
    }
}

/// Works through one body.
struct Builder<'m, 'a> {
    model: &'m mut Model<'a>,
    program: &'m Survey<'m>,
    block: BlockId,
    temp: Option<VariableId>,
    args: Args,
}

/// What `args` means at some point of a body.
#[derive(Clone, Copy)]
enum Args {
    Sent,
    /// In a file, where it is a list of strings.
    CommandLine(VariableId),
    /// It has been assigned, or is a parameter.
    Replaced,
}

impl<'a> Builder<'_, 'a> {
    fn here(&mut self) -> &mut Block<'a> {
        &mut self.model.blocks[self.block.0]
    }

    fn body(&mut self) {
        let body = self.here().body;
        let is_file = self.here().parent.is_none();
        if is_file {
            // The names of a header are linked to the items, and so can put anything in them.
            let types = if body.parameters.is_empty() { Types::STRINGS } else { Types::LIST };
            self.args = Args::CommandLine(self.add_from_command_line("args", Span::default(), types));
        }
        for name in &body.parameters {
            let parameter = match is_file {
                // A missing one is none, which suits no built-in that a string does not.
                true => self.add_from_command_line(&name.text, name.span, Types::STRING),
                false => self.add_variable(&name.text, name.span, Origin::Parameter),
            };
            self.here().parameters.push(parameter);
            self.here().scope.declare(&name.text, parameter, name.span.start);
            match &*name.text {
                "temp" => self.temp = Some(parameter),
                "args" => self.args = Args::Replaced,
                "return" => self.here().first_return_assignment = Some(name.span),
                _ => {}
            }
        }
        body.commands.iter().for_each(|command| self.command(command));
        // `args` is the first variable of a file, and its items are the parameters.
        if is_file && self.model.variables[0].reads > 0 {
            for parameter in self.here().parameters.clone() {
                self.model.variables[parameter.0].is_exposed = true;
            }
        }
    }

    fn add_variable(&mut self, name: &'a str, declared: Span, origin: Origin) -> VariableId {
        let is_exposed = origin == Origin::Parameter || origin != Origin::Pipe && self.program.makes_code;
        let first_name = VariableId(self.model.variables.len());
        let (home, values, reads, maker) = (self.block, Vec::new(), 0, None);
        self.model.variables.push(Variable {
            name,
            home,
            origin,
            declared,
            values,
            reads,
            uses: Vec::new(),
            first_name,
            is_exposed,
            maker,
        });
        first_name
    }

    fn add_from_command_line(&mut self, name: &'a str, span: Span, types: Types) -> VariableId {
        let variable = self.add_variable(name, span, Origin::CommandLine);
        self.model.variables[variable.0].values.push(Operand { source: Source::Fresh(types), span });
        variable
    }

    fn command(&mut self, command: &'a Command) {
        let mut passed: Vec<_> = command.objects.iter().map(|object| self.object(object)).collect();
        if let ([Object::Name(name)], [Step::Assign(target, _)]) = (&*command.objects, &*command.steps)
            && let Some(unresolved) = self.model.unresolved.last_mut().filter(|last| last.name.span == name.span)
        {
            unresolved.assigned_to = Some(target);
        }
        for step in &command.steps {
            passed = vec![match step {
                Step::Call(function) => self.step(function, passed, command.span),
                Step::Assign(name, _) => self.assign(gather(passed), name, command.span),
            }];
        }
        let last = gather(passed);
        match (command.ending, command.steps.last(), &last.source) {
            (Ending::Pipe, ..) => self.pipe(last, command.span),
            (_, Some(Step::Call(_)), Source::Result(call)) => self.model.calls[call.0].fate = Fate::Dropped,
            (_, None, _) => self.here().actions.push(Action::Mention(last)),
            _ => {}
        }
    }

    fn object(&mut self, object: &'a Object) -> Operand {
        let source = match object {
            Object::Number(..) => Source::Fresh(Types::NUMBER),
            Object::String(text, _) => Source::String(text.clone()),
            Object::Bytes(..) => Source::Fresh(Types::STRING),
            Object::Block(body) => Source::Block(self.model.add_block(body, Some(self.block))),
            Object::Name(name) => self.read(name),
        };
        Operand { source, span: object.span() }
    }

    fn read(&mut self, name: &'a Name) -> Source {
        match (&*name.text, self.temp) {
            ("temp", Some(temp)) => return Source::Variable(temp),
            ("temp", None) => drop(self.here().first_early_temp_read.get_or_insert(name.span)),
            ("args", _) => match self.args {
                Args::Sent => drop(self.here().first_args_read.get_or_insert(name.span)),
                Args::CommandLine(args) => return Source::Variable(args),
                Args::Replaced => {}
            },
            ("return", _) => self.here().reads_return = true,
            _ => return self.read_ordinary(name),
        }
        Source::Unknown
    }

    fn read_ordinary(&mut self, name: &'a Name) -> Source {
        let fallback = match (predefined(&name.text), Builtin::named(&name.text)) {
            _ if self.program.globals.contains(&*name.text) => Some(Source::Unknown),
            (_, Some(_)) if self.program.quotes_as_global(&name.text) => Some(Source::Unknown),
            (Some(_), _) if self.program.assigned.contains(&*name.text) => Some(Source::Unknown),
            (Some(types), _) => Some(Source::Fresh(types)),
            (None, builtin) => builtin.map(Source::Builtin),
        };
        match (self.model.lookup(&name.text, self.block, name.span.start), fallback) {
            (Lookup::Found(variable), _) | (Lookup::Later(variable), None) => Source::Variable(variable),
            (Lookup::Later(variable), Some(_)) => {
                let operand = &Operand { source: Source::Variable(variable), span: name.span };
                self.give_away(operand);
                self.note_use(operand, Access::Passed, Fate::Yielded);
                Source::Unknown
            }
            (Lookup::Missing, Some(source)) => source,
            (Lookup::Missing, None) => {
                self.model.unresolved.push(Unresolved { name, block: self.block, assigned_to: None });
                Source::Unknown
            }
        }
    }

    /// Records what becomes of `operand`: as an access if it is a variable, and as a fate if it is a result.
    fn note_use(&mut self, operand: &Operand, access: Access, fate: Fate) {
        match &operand.source {
            Source::Variable(variable) => {
                let variable = &mut self.model.variables[variable.0];
                variable.reads += 1;
                variable.uses.push(Use { span: operand.span, block: self.block, access });
            }
            Source::Result(call) => self.model.calls[call.0].fate = fate,
            Source::List(items) => items.iter().for_each(|item| self.note_use(item, access, fate)),
            _ => {}
        }
    }

    /// Notes that `operand` gets another name, through which anything may be stored in it.
    fn give_away(&mut self, operand: &Operand) {
        if let Source::List(items) = &operand.source {
            items.iter().for_each(|item| self.give_away(item));
        } else if let Some(variable) = self.model.variable(operand) {
            self.model.variables[variable.0].is_exposed = true;
        }
    }

    fn step(&mut self, function: &'a Object, sent: Vec<Operand>, command: Span) -> Operand {
        let callee = self.object(function);
        let id = CallId(self.model.calls.len());
        sent.iter().chain([&callee]).for_each(|operand| self.note_use(operand, Access::Sent(id), Fate::Sent(id)));
        let span = command.to(callee.span);
        let call = self.call(callee, sent, Role::Step, 0);
        self.here().actions.push(Action::Call(call));
        Operand { source: Source::Result(call), span }
    }

    fn call(&mut self, callee: Operand, sent: Vec<Operand>, role: Role, depth: usize) -> CallId {
        let id = CallId(self.model.calls.len());
        let (block, controlled) = (self.block, Vec::new());
        let mut call =
            Call { block, callee, sent, role, controller: None, controlled, subject: None, fate: Fate::Yielded };
        if let Source::Block(inline) = call.callee.source {
            self.model.blocks[inline.0].is_inline = true;
        }
        let mut made = Vec::new();
        match call.builtin().filter(|_| depth < CONTROL_DEPTH) {
            Some(builtin) => {
                let first = call.sent.first().filter(|_| builtin.yields_first(call.sent.len()));
                call.subject = first.map(|first| self.model.subject(first).clone());
                made = calls_made(builtin, &call.sent);
                if builtin.links_its_arguments() {
                    call.sent.iter().for_each(|operand| self.give_away(operand));
                }
            }
            None => call.sent.iter().for_each(|operand| self.give_away(operand)),
        }
        self.model.calls.push(call);
        for (callee, sent, role) in made {
            let controlled = self.call(callee, sent, role, depth + 1);
            self.model.calls[controlled.0].controller = Some(id);
            self.model.calls[id.0].controlled.push(controlled);
        }
        id
    }

    fn assign(&mut self, value: Operand, name: &'a Name, command: Span) -> Operand {
        let reached = self.target(name);
        self.note_use(&value, Access::Passed, reached.map_or(Fate::Yielded, |(target, _)| Fate::Assigned(target)));
        let Some((target, effect)) = reached else {
            self.give_away(&value);
            let is_special = matches!(&*name.text, "args" | "return");
            self.here().actions.push(if is_special { Action::Relink(value) } else { Action::Publish(value) });
            return Operand { source: Source::Unknown, span: name.span };
        };
        match (effect, self.model.variable(&value)) {
            (Effect::Stores, _) => {}
            (Effect::Links, Some(old)) => self.model.variables[target.0].first_name = self.model[old].first_name,
            (_, old) => {
                self.give_away(&value);
                self.model.variables[target.0].is_exposed |= old.is_some();
            }
        }
        if effect == Effect::Links {
            self.model.variables[target.0].maker = self.model.maker(&value, self.block);
        }
        let variable = &mut self.model.variables[target.0];
        variable.uses.push(Use { span: name.span, block: self.block, access: Access::Assigned(variable.values.len()) });
        variable.values.push(value.clone());
        self.here().actions.push(Action::Assign { value, target, effect, span: command.to(name.span) });
        Operand { source: Source::Variable(target), span: name.span }
    }

    /// The variable that an assignment to `name` reaches, if it is one that the model follows.
    fn target(&mut self, name: &'a Name) -> Option<(VariableId, Effect)> {
        match &*name.text {
            "args" => self.args = Args::Replaced,
            "return" => drop(self.here().first_return_assignment.get_or_insert(name.span)),
            "temp" => {
                self.temp = Some(self.add_variable("temp", name.span, Origin::Assignment));
                return self.temp.map(|temp| (temp, Effect::Links));
            }
            text => {
                let (variable, effect) = match self.model.lookup(text, self.block, name.span.start) {
                    Lookup::Found(variable) => (variable, Effect::Stores),
                    _ if self.program.globals.contains(text) || predefined(text).is_some() => return None,
                    Lookup::Later(variable) => (variable, Effect::LinksOrStores),
                    Lookup::Missing => (self.add_variable(text, name.span, Origin::Assignment), Effect::Links),
                };
                self.here().scope.declare(text, variable, name.span.start);
                return Some((variable, effect));
            }
        }
        None
    }

    fn pipe(&mut self, value: Operand, command: Span) {
        let target = self.add_variable("temp", Span { start: command.end - 1, end: command.end }, Origin::Pipe);
        self.note_use(&value, Access::Passed, Fate::Piped(target));
        self.model.variables[target.0].values.push(value.clone());
        self.model.variables[target.0].maker = Some(self.block);
        self.here().actions.push(Action::Assign { value, target, effect: Effect::Copies, span: command });
        self.temp = Some(target);
    }
}

/// One object as it is, or several as a list. The parser lets no command have nothing to pass on.
fn gather(mut operands: Vec<Operand>) -> Operand {
    match operands.as_slice() {
        [first, .., last] => Operand { span: first.span.to(last.span), source: Source::List(operands.into()) },
        _ => operands.remove(0),
    }
}
