//! The semantic model: each file as blocks of actions on resolved variables, with the calls that `act`, `loop` and their kin
//! make spelt out. The checker puts questions to it, and lowering takes its [`Facts`] from it.

mod build;
mod builtin;
mod control;
mod facts;
mod order;
mod scope;
mod stability;
mod survey;
mod types;

use std::ops::Index;
use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_syntax::tree::{Body, Name};

pub use self::builtin::Builtin;
pub use self::facts::{Facts, only_indexes_args, reads, size};
pub use self::order::Next;
use self::scope::Scope;
pub use self::survey::Survey;
pub use self::types::{Types, Typing};
use super::load::Modules;
use crate::source::{FileId, Sources};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlockId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CallId(usize);

/// The models of all the files of a program.
pub struct Semantics<'a> {
    pub survey: Survey<'a>,
    pub files: Vec<(FileId, Model<'a>)>,
}

impl<'a> Semantics<'a> {
    pub fn of(modules: &'a Modules, sources: &'a Sources) -> Self {
        let survey = Survey::of(modules);
        let model =
            |(file, body): (FileId, &'a Rc<Body>)| (file, Model::build(body, &sources.file(file).text, &survey));
        Self { files: modules.files().map(model).collect(), survey }
    }
}

pub struct Model<'a> {
    text: &'a str,
    /// The file comes first, and a block comes after the one around it.
    blocks: Vec<Block<'a>>,
    variables: Vec<Variable<'a>>,
    calls: Vec<Call>,
    /// The mentions that can mean no variable and no built-in.
    pub unresolved: Vec<Unresolved<'a>>,
}

pub struct Block<'a> {
    pub body: &'a Body,
    pub parent: Option<BlockId>,
    pub parameters: Vec<VariableId>,
    pub actions: Vec<Action>,
    /// The calls that are known to run it.
    pub callers: Vec<CallId>,
    /// It is written where it is called, and so runs during that command or never.
    pub is_inline: bool,
    /// Its text may become part of other code, where its names mean something else.
    pub is_fragment: bool,
    /// The only variable that holds it, and which holds nothing else.
    pub name: Option<VariableId>,
    pub first_args_read: Option<Span>,
    pub first_early_temp_read: Option<Span>,
    pub first_return_assignment: Option<Span>,
    pub reads_return: bool,
    scope: Scope<'a>,
}

/// Each `|` makes a `temp` of its own.
pub struct Variable<'a> {
    pub name: &'a str,
    pub home: BlockId,
    pub origin: Origin,
    pub declared: Span,
    /// Everything that is assigned to it.
    pub values: Vec<Operand>,
    pub reads: usize,
    /// Every mention of it but a parameter's in its header, in the order of the text.
    pub uses: Vec<Use>,
    /// The first name of its object: itself, unless it is created as a link to another variable.
    pub first_name: VariableId,
    /// Something other than an assignment to one of its names may store a value of any type in its object.
    pub is_exposed: bool,
    /// Its value is surely an object that was made by a call of this block.
    pub maker: Option<BlockId>,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub span: Span,
    pub block: BlockId,
    pub access: Access,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// It is assigned the one of its [`Variable::values`] with this index.
    Assigned(usize),
    /// It is an argument or the callee of this step.
    Sent(CallId),
    /// It is assigned to something else, or piped.
    Passed,
}

impl Use {
    pub fn is_read(&self) -> bool {
        !matches!(self.access, Access::Assigned(_))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Parameter,
    /// `args` of a file, or a name in its header.
    CommandLine,
    Assignment,
    Pipe,
}

pub enum Action {
    Call(CallId),
    Assign {
        value: Operand,
        target: VariableId,
        effect: Effect,
        span: Span,
    },
    /// An assignment to `return` or `args`.
    Relink(Operand),
    /// An assignment to a global or a predefined value.
    Publish(Operand),
    /// A command with no step, which ends in `;`.
    Mention(Operand),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Links,
    Stores,
    /// It depends on whether an outer variable exists by the time of the call.
    LinksOrStores,
    /// A `|`.
    Copies,
}

#[derive(Clone)]
pub struct Operand {
    pub source: Source,
    pub span: Span,
}

#[derive(Clone)]
pub enum Source {
    /// A number literal, a predefined value, or something from the command line.
    Fresh(Types),
    String(Rc<str>),
    Block(BlockId),
    Variable(VariableId),
    Builtin(Builtin),
    Result(CallId),
    List(Rc<[Operand]>),
    /// The copy of an item that `each` or its kin sends. The span is that of the container.
    Item,
    Unknown,
}

pub struct Call {
    pub block: BlockId,
    pub callee: Operand,
    pub sent: Vec<Operand>,
    pub role: Role,
    /// The call of `act`, `loop` or the like that makes this one.
    pub controller: Option<CallId>,
    /// The calls that this one makes, if it is such a built-in.
    pub controlled: Vec<CallId>,
    /// The object that the callee changes and yields, traced back through earlier steps that did the same.
    pub subject: Option<Operand>,
    pub fate: Fate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Step,
    /// Of `act`, `if` or `cond`.
    Branch,
    CondTest,
    Tried,
    LoopBody,
    WhileTest,
    WhileBody,
    EachBody,
    /// Of `sort`, `map`, `filter` or `fold`, which call it for each item and use the result.
    ForItem,
    Updater,
}

/// What the command does with the result of a step.
#[derive(Clone, Copy)]
pub enum Fate {
    /// It goes to `return` or a global, or a built-in made the call.
    Yielded,
    Sent(CallId),
    Assigned(VariableId),
    Dropped,
    Piped(VariableId),
}

pub struct Unresolved<'a> {
    pub name: &'a Name,
    pub block: BlockId,
    /// The command is `name = this`.
    pub assigned_to: Option<&'a Name>,
}

impl Call {
    pub fn builtin(&self) -> Option<Builtin> {
        match self.callee.source {
            Source::Builtin(builtin) => Some(builtin),
            _ => None,
        }
    }

    /// The arguments that the callee changes, if it is a built-in.
    pub fn changed(&self) -> &[Operand] {
        &self.sent[..self.builtin().map_or(0, |builtin| builtin.changed_count(self.sent.len()))]
    }
}

impl<'a> Model<'a> {
    pub fn file(&self) -> &Block<'a> {
        &self.blocks[0]
    }

    pub fn blocks(&self) -> impl Iterator<Item = (BlockId, &Block<'a>)> {
        self.blocks.iter().enumerate().map(|(index, block)| (BlockId(index), block))
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.calls.iter()
    }

    pub fn variables(&self) -> impl Iterator<Item = &Variable<'a>> {
        self.variables.iter()
    }

    pub fn variable_ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.variables.len()).map(VariableId)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// `block` and those around it, innermost first.
    pub fn outwards(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(Some(block), |&block| self[block].parent)
    }

    pub fn is_within(&self, block: BlockId, outer: BlockId) -> bool {
        self.outwards(block).any(|around| around == outer)
    }

    /// `operand`, or what it stands for if it is the result of a built-in that yields its first argument.
    pub fn subject<'m>(&'m self, operand: &'m Operand) -> &'m Operand {
        match operand.source {
            Source::Result(call) => self[call].subject.as_ref().unwrap_or(operand),
            _ => operand,
        }
    }

    /// The variable whose object `operand` is.
    pub fn variable(&self, operand: &Operand) -> Option<VariableId> {
        match self.subject(operand).source {
            Source::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The block whose call made the object that `operand` is, where `operand` stands in the block `here`.
    pub fn maker(&self, operand: &Operand, here: BlockId) -> Option<BlockId> {
        match &self.subject(operand).source {
            Source::Fresh(_) | Source::String(_) | Source::Block(_) | Source::Builtin(_) => Some(here),
            Source::Variable(variable) => self[*variable].maker,
            Source::Result(call) => self[*call].builtin().filter(|builtin| builtin.yields_new()).map(|_| here),
            Source::List(_) | Source::Item | Source::Unknown => None,
        }
    }

    /// The block that `callee` is known to be.
    pub fn function(&self, callee: &Operand) -> Option<BlockId> {
        let block = match callee.source {
            Source::Block(block) => block,
            Source::Variable(variable) => match self[variable].values.as_slice() {
                [Operand { source: Source::Block(block), .. }] if self[*block].name == Some(variable) => *block,
                _ => return None,
            },
            _ => return None,
        };
        (!self[block].is_fragment).then_some(block)
    }

    /// The parameter that each argument of `call` is linked to, if the function is known and takes them one by one.
    pub fn bindings<'m>(&'m self, call: &'m Call) -> impl Iterator<Item = (&'m Operand, VariableId)> {
        let parameters = self.function(&call.callee).map_or(&[][..], |function| &self[function].parameters);
        // Otherwise a list is taken apart, or the arguments are gathered into one.
        let is_singly = (parameters.len() == 1) == (call.sent.len() == 1);
        call.sent.iter().zip(parameters.iter().copied()).filter(move |_| is_singly)
    }

    /// The step that `mention` is sent to, and the calls which that makes.
    pub fn calls_at(&self, mention: &Use) -> impl Iterator<Item = &Call> {
        let step = if let Access::Sent(call) = mention.access { Some(&self[call]) } else { None };
        step.into_iter().flat_map(|step| std::iter::once(step).chain(step.controlled.iter().map(|&made| &self[made])))
    }

    /// The step in the text that makes `call`: itself, unless a built-in does.
    pub fn step_of<'m>(&'m self, call: &'m Call) -> &'m Call {
        call.controller.map_or(call, |controller| self.step_of(&self[controller]))
    }

    /// Whether [`Block::callers`] lists every call of the block, and there is one.
    pub fn knows_all_callers(&self, block: &Block) -> bool {
        let is_only_called = |name: VariableId| self[name].reads == block.callers.len();
        !block.callers.is_empty() && (block.is_inline || block.name.is_some_and(is_only_called))
    }

    /// Whether nothing looks at the result of `call`.
    pub fn is_dropped(&self, call: &Call) -> bool {
        match (call.role, call.controller, call.fate) {
            (Role::LoopBody | Role::WhileTest | Role::CondTest | Role::ForItem | Role::Updater, ..) => false,
            (Role::WhileBody | Role::EachBody, ..) => true,
            (_, Some(controller), _) => self.is_dropped(&self[controller]),
            (_, None, Fate::Yielded | Fate::Sent(_) | Fate::Assigned(_)) => false,
            (_, None, Fate::Dropped) => true,
            (_, None, Fate::Piped(temp)) => self[temp].reads == 0,
        }
    }

    /// Whether `try` makes `call`, or runs the block that it stands in. It may be there to see if it fails.
    pub fn is_tried(&self, call: &Call) -> bool {
        call.role == Role::Tried || self[call.block].callers.iter().any(|&caller| self[caller].role == Role::Tried)
    }
}

impl<'a> Index<BlockId> for Model<'a> {
    type Output = Block<'a>;

    fn index(&self, id: BlockId) -> &Block<'a> {
        &self.blocks[id.0]
    }
}

impl<'a> Index<VariableId> for Model<'a> {
    type Output = Variable<'a>;

    fn index(&self, id: VariableId) -> &Variable<'a> {
        &self.variables[id.0]
    }
}

impl Index<CallId> for Model<'_> {
    type Output = Call;

    fn index(&self, id: CallId) -> &Call {
        &self.calls[id.0]
    }
}
