//! Lowers calls: in place, to a Rust function made for the purpose, or through a value.

use std::collections::HashMap;
use std::rc::Rc;

use enigma_runtime::catalog::Builtin;
use enigma_syntax::tree::Object;

use super::bodies::{Demand, vars};
use super::exits::ExitId;
use super::functions::{BlockId, Target};
use super::{Context, Lowering, Operand, Repetition, Spelling, full_budget};
use crate::languages::enigma::ir::{
    Argument, Budget, Call, Callee, Expr, Frame, Function, FunctionId, Kind, Mode, Place, Var,
};
use crate::languages::enigma::model::reads;

/// A step that calls.
#[derive(Clone)]
pub struct Site {
    pub place: Place,

    pub demand: Demand,
}

/// All that a lowered function depends on, but for the variables that did not exist yet.
#[derive(Clone, PartialEq)]
struct Key {
    /// The known functions among its inputs, by position.
    functions: Vec<(usize, Target)>,
    is_floating: bool,

    region: Option<usize>,
}

/// The functions lowered so far.
#[derive(Default)]
pub struct Instances {
    of_block: HashMap<BlockId, Vec<(Key, FunctionId)>>,
    /// For each function that may be used again, its block and its callers.
    reusable: HashMap<FunctionId, (BlockId, Vec<FunctionId>)>,
    only_caller: HashMap<FunctionId, FunctionId>,
    pub unfinished: Vec<(BlockId, FunctionId)>,
}

impl Instances {
    /// Makes `caller` stale whenever `helper`, which only it calls, would be.
    fn adopt_callees(&mut self, helper: FunctionId, caller: FunctionId) {
        self.only_caller.insert(helper, caller);
    }

    /// Stops using these functions and their callers, because a variable that they missed now exists.
    pub fn forget(&mut self, mut stale: Vec<FunctionId>) {
        while let Some(function) = stale.pop() {
            stale.extend(self.only_caller.get(&function));
            if let Some((block, callers)) = self.reusable.remove(&function) {
                self.of_block.entry(block).or_default().retain(|(_, other)| *other != function);
                stale.extend(callers);
            }
        }
    }
}

impl Lowering<'_> {
    /// `breaks` is the target that the step is, if it is one.
    pub(super) fn call_step(
        &mut self,
        function: &Object,
        sent: &[Operand],
        breaks: Option<ExitId>,
        demand: Demand,
    ) -> Operand {
        let site = &Site { place: self.place(function.span()), demand };
        let function = &self.object(function);
        if self.is_open() && !self.mode.is_plain {
            return self.caught(breaks, site, |this| this.call_assuming(function, sent, breaks, site)).into();
        }
        if breaks.is_none() {
            return self.call(function, sent, site);
        }
        let call = |this: &mut Self| this.call(function, sent, site).var;
        self.caught(breaks, site, |this| this.jumped_out_of(breaks, &site.place, call)).into()
    }

    pub(super) fn call(&mut self, function: &Operand, sent: &[Operand], site: &Site) -> Operand {
        match self.callable(function.var) {
            Some(Target::Builtin(builtin)) => self.call_builtin(builtin, sent, site),
            Some(Target::Block(block)) => {
                let sent = if self.blocks[block.0].body.parameters.len() > 1 { spread(sent) } else { sent };
                self.call_block(block, function.name(), &vars(sent), site).into()
            }
            Some(Target::Foreign(foreign)) => self.call_foreign(foreign, function, sent, site).into(),
            Some(Target::Exit(exit)) => self.call_exit(exit, function, sent, site).into(),
            None => self.call_value(function, sent, site).into(),
        }
    }

    pub(super) fn call_value(&mut self, function: &Operand, sent: &[Operand], site: &Site) -> Var {
        let value = self.value(function.var, &site.place);
        // A built-in adds no frame of its own to the call chain, but may call a function that does.
        let name = match function.name().and_then(|name| Builtin::named(&name)) {
            Some(builtin) if self.likely.contains_key(&function.var) => called_through(builtin, sent),
            _ => function.name(),
        };
        self.call_dynamic(value, name, &vars(sent), site)
    }

    pub(super) fn call_dynamic(&mut self, function: Expr, name: Option<Rc<str>>, sent: &[Var], site: &Site) -> Var {
        self.abandon_region();
        let arguments = sent.iter().map(|&var| Argument::Link(self.real_object(var, &site.place))).collect();
        let caller = self.is_open().then(|| self.scope().at_run_time);
        self.push_call(Callee::Dynamic { function, caller }, arguments, name, &site.place)
    }

    fn push_call(&mut self, callee: Callee, arguments: Vec<Argument>, name: Option<Rc<str>>, place: &Place) -> Var {
        let result = self.variable(place);
        let is_dispatched =
            matches!(callee, Callee::Dynamic { function: Expr::Var(_), .. }) && self.mode == Mode::default();
        self.push(Kind::Call(Call { callee, arguments, result: Some(result), name, is_dispatched }), place);
        result
    }

    fn call_block(&mut self, id: BlockId, name: Option<Rc<str>>, sent: &[Var], site: &Site) -> Var {
        let inputs = self.block_inputs(id, sent, &site.place);
        if self.budget < 0 {
            self.program.fall_short(Budget::Inlining, &site.place);
        }
        if !self.should_inline(id, &inputs) {
            let (function, arguments) = self.instance_for(id, &inputs, site);
            return self.push_call(Callee::Direct(function), arguments, name, &site.place);
        }
        self.inlined_blocks.insert(id);
        let is_traced = name.is_some() || self.blocks[id.0].home.code.is_some();
        let frame = is_traced.then(|| Rc::new(Frame { function: name, place: site.place.clone() }));
        let outer = std::mem::replace(&mut self.context.inlined, frame.or(site.place.inlined.clone()));
        let result = self.block_body(id, &inputs);
        self.context.inlined = outer;
        result.unwrap_or_else(|| self.none(&site.place))
    }

    fn block_inputs(&mut self, id: BlockId, sent: &[Var], place: &Place) -> Vec<Var> {
        let block = &self.blocks[id.0];
        self.inputs(&block.body.clone(), &block.home.clone(), sent, place)
    }

    /// Lowers `try`. What it runs is a function of its own, so that a fault ends that.
    pub(super) fn call_tried(&mut self, function: &Operand, sent: &[Operand], site: &Site) -> Var {
        if let Some(Target::Block(id)) = self.callable(function.var) {
            let inputs = self.block_inputs(id, &vars(sent), &site.place);
            let (function, arguments) = self.instance_for(id, &inputs, site);
            return self.push_call(Callee::Tried(function), arguments, None, &site.place);
        }
        // The call chain of a fault that is caught ends here.
        let outer = self.context.inlined.take();
        let site = Site { place: Place { inlined: None, ..site.place.clone() }, demand: Demand::Result };
        let function = Operand { var: function.var, spelling: Spelling::Other };
        let tried = self.function_of_its_own("tried", |this| {
            let result = this.call(&function, sent, &site).var;
            let result = this.real_object(result, &site.place);
            this.push(Kind::Return(Argument::Link(result)), &site.place);
        });
        self.context.inlined = outer;
        self.push_call(Callee::Tried(tried), Vec::new(), None, &site.place)
    }

    /// Runs what `lower` makes as a function whose fault is held back, and gives the variable that says whether there was one.
    pub(super) fn call_held(&mut self, place: &Place, lower: impl FnOnce(&mut Self)) -> Var {
        let function = self.function_of_its_own("held", lower);
        let has_failed = self.push_call(Callee::Held(function), Vec::new(), None, place);
        self.program[has_failed].purpose = "failed";
        has_failed
    }

    fn function_of_its_own(&mut self, name: &str, lower: impl FnOnce(&mut Self)) -> FunctionId {
        let function = FunctionId(self.program.functions.len());
        self.program.functions.push(Function { name: Some(name.into()), ..Function::default() });
        let repetition = self.context.repetition.max(Repetition::Unknown);
        self.program[function].body = self.within(Context { function, repetition, ..self.context.clone() }, lower);
        self.instances.adopt_callees(function, self.context.function);
        function
    }

    /// The function for a call of the block with these inputs, and the arguments that remain to be passed.
    fn instance_for(&mut self, id: BlockId, inputs: &[Var], site: &Site) -> (FunctionId, Vec<Argument>) {
        let mut inputs = inputs.to_vec();
        // A function that sends itself a new block each time would otherwise be lowered anew for ever.
        let runs_away = self.recursion_depth(id) > 2 || self.budget < -full_budget(self.facts);
        if runs_away && self.find_instance(id, &self.key(&inputs)).is_none() {
            inputs = inputs.iter().map(|&input| self.real_object(input, &site.place)).collect();
        }
        let function = self.instance(id, &inputs);

        (function, inputs.into_iter().filter(|&input| self.target(input).is_none()).map(Argument::Link).collect())
    }

    fn key(&self, inputs: &[Var]) -> Key {
        Key {
            functions: inputs
                .iter()
                .enumerate()
                .filter_map(|(index, &input)| Some((index, self.target(input)?)))
                .collect(),
            is_floating: self.context.is_floating,

            region: self.context.region.as_ref().map(|region| region.id),
        }
    }

    fn find_instance(&self, id: BlockId, key: &Key) -> Option<FunctionId> {
        self.instances.of_block.get(&id)?.iter().find(|(other, _)| other == key).map(|(_, function)| *function)
    }

    /// The function that runs the block with the known functions among `inputs` built in.
    pub(super) fn instance(&mut self, id: BlockId, inputs: &[Var]) -> FunctionId {
        let key = self.key(inputs);
        let function = self.find_instance(id, &key).unwrap_or_else(|| self.new_instance(id, key, inputs));
        if self.instances.unfinished.contains(&(id, function)) {
            self.note_repetition();
        }
        if let Some((_, callers)) = self.instances.reusable.get_mut(&function) {
            callers.push(self.context.function);
        }
        function
    }

    fn new_instance(&mut self, id: BlockId, key: Key, sent: &[Var]) -> FunctionId {
        let block = &self.blocks[id.0];
        let (body, place) = (block.body.clone(), block.home.place(block.body.span));
        let function = FunctionId(self.program.functions.len());
        self.program.functions.push(Function { name: block.name.clone(), ..Function::default() });
        self.instances.of_block.entry(id).or_default().push((key, function));
        self.instances.reusable.insert(function, (id, Vec::new()));
        self.instances.unfinished.push((id, function));
        let context = Context { function, inlined: None, repetition: Repetition::Unknown, ..self.context.clone() };
        self.program[function].body = self.within(context, |this| {
            let input = |index| match sent.get(index) {
                Some(&known) if this.target(known).is_some() => known,
                _ => {
                    let parameter = this.variable(&place);
                    this.program.add_parameter(parameter);
                    parameter
                }
            };
            let inputs: Vec<Var> = (0..body.parameters.len() + usize::from(reads(&body, "args"))).map(input).collect();
            let result = this.block_body(id, &inputs).unwrap_or_else(|| this.none(&place));
            let result = this.real_object(result, &place);
            this.push(Kind::Return(Argument::Link(result)), &place);
        });
        self.instances.unfinished.pop();
        function
    }
}

impl Operand {
    pub(super) fn name(&self) -> Option<Rc<str>> {
        if let Spelling::Name(name) = &self.spelling { Some(name.clone()) } else { None }
    }
}

/// The items of a list that is sent alone, if they are known.
pub fn spread(sent: &[Operand]) -> &[Operand] {
    if let [Operand { spelling: Spelling::Items(items), .. }] = sent { items } else { sent }
}

/// The name of the function that `builtin` is sure to be the one calling, if it calls any.
pub fn called_through(builtin: &Builtin, sent: &[Operand]) -> Option<Rc<str>> {
    sent[builtin.called_position(sent.len())?].name()
}
