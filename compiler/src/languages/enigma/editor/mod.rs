//! Answers an editor's questions from the semantic model, also for text with syntax errors.

mod completion;
mod hover;
mod outline;
mod renaming;
mod types;

use std::collections::{BTreeMap, HashMap};

use enigma_core::diagnostic::Span;
use enigma_syntax::tree::{Body, Command, Name, Object, Reach, Step};

pub use self::completion::{Completion, Signature};
pub use self::outline::Symbol;
use super::load::Modules;
use super::model::{Model, Semantics, Source, VariableId};
use super::reference;
use crate::source::{FileId, Sources};

/// What a name, or the path of an import, stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning<'a> {
    Variable(FileId, VariableId),
    Global(&'a str),
    /// A function or value that has an entry in the reference.
    Builtin(&'a str),
    File(FileId),
    /// Nothing in this program. A file that imports it may have such a global.
    Unknown(&'a str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Function,
    Variable,
    Test,
}

pub struct Analysis<'a> {
    pub sources: &'a Sources,
    semantics: Semantics<'a>,
    /// In the order of the text.
    mentions: BTreeMap<FileId, Vec<(Span, Meaning<'a>)>>,
    /// Where `*` assigns each name.
    globals: HashMap<&'a str, Vec<Definition<'a>>>,
}

/// A place where a name gets its value, with the block that it gets there, if any.
#[derive(Clone, Copy)]
struct Definition<'a> {
    file: FileId,
    span: Span,
    block: Option<&'a Body>,
}

/// Loads the program, and gives what `ask` finds in it.
pub fn analyse<T>(sources: &mut Sources, ask: impl FnOnce(&Analysis) -> T) -> T {
    let modules = Modules::load_leniently(sources);
    ask(&Analysis::of(&modules, sources))
}

impl<'a> Analysis<'a> {
    fn of(modules: &'a Modules, sources: &'a Sources) -> Self {
        let (semantics, mut globals) = (Semantics::of(modules, sources), HashMap::<_, Vec<_>>::new());
        let mut mentions = BTreeMap::new();
        for (file, model) in &semantics.files {
            let temps = model.variable_ids().filter(|&id| model[id].name == "temp");
            let temps: HashMap<Span, VariableId> =
                temps.flat_map(|id| model[id].uses.iter().map(move |mention| (mention.span, id))).collect();
            let mut own: Vec<_> = modules.imports_of(*file).map(|(span, found)| (span, Meaning::File(found))).collect();
            for (id, block) in model.blocks() {
                let meaning = |name: &'a Name| match temps.get(&name.span).copied().or_else(|| model.meaning(name, id))
                {
                    Some(variable) => Meaning::Variable(*file, variable),
                    None if semantics.survey.globals.contains(&*name.text) => Meaning::Global(&name.text),
                    None if reference::names().any(|known| known == &*name.text) => Meaning::Builtin(&name.text),
                    None => Meaning::Unknown(&name.text),
                };
                own.extend(block.body.names().map(|name| (name.span, meaning(name))));
                for command in &block.body.commands {
                    let published = command.assignments().filter(|(_, reach)| *reach == Reach::Global);
                    for (name, _) in published.filter(|(name, _)| matches!(meaning(name), Meaning::Global(_))) {
                        let block = named_block(command).map(|(block, _)| block);
                        globals.entry(&*name.text).or_default().push(Definition {
                            file: *file,
                            span: name.span,
                            block,
                        });
                    }
                }
            }
            own.sort_by_key(|(span, _)| *span);
            mentions.insert(*file, own);
        }
        Self { sources, semantics, mentions, globals }
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.mentions.keys().copied()
    }

    pub fn mentions(&self, file: FileId) -> &[(Span, Meaning<'a>)] {
        &self.mentions[&file]
    }

    /// The mention that `offset` is in, or at the end of.
    pub fn at(&self, file: FileId, offset: u32) -> Option<(Span, Meaning<'a>)> {
        let mentions = self.mentions(file);
        let before = mentions.partition_point(|(span, _)| span.start <= offset);
        mentions[..before].last().copied().filter(|(span, _)| offset <= span.end)
    }

    /// Where a variable is created, or the start of a file.
    pub fn definitions(&self, meaning: Meaning) -> Vec<(FileId, Span)> {
        self.defined(meaning).into_iter().map(|definition| (definition.file, definition.span)).collect()
    }

    pub fn references(&self, meaning: Meaning) -> Vec<(FileId, Span)> {
        let all = self.files().flat_map(|file| self.mentions(file).iter().map(move |mention| (file, mention)));
        all.filter(|(_, (_, own))| *own == meaning).map(|(file, (span, _))| (file, *span)).collect()
    }

    /// What to call the function that `offset` is in, and where that starts.
    pub fn function_at(&self, file: FileId, offset: u32) -> (String, u32) {
        let model = self.model(file);
        let function = &model[model.function_around(model.block_at(offset))];
        let Some(parent) = function.parent else { return ("(top level)".into(), 0) };
        let mut named = model[parent].body.commands.iter().filter_map(named_block);
        let name = named.find(|(block, _)| block.span == function.body.span).map_or("(block)", |(_, name)| &name.text);
        (name.into(), function.body.span.start)
    }

    fn model(&self, file: FileId) -> &Model<'a> {
        &self.semantics.files.iter().find(|(own, _)| *own == file).expect("each file has a model").1
    }

    fn defined(&self, meaning: Meaning) -> Vec<Definition<'a>> {
        match meaning {
            Meaning::Variable(file, id) => {
                let (model, variable) = (self.model(file), &self.model(file)[id]);
                // A name that is linked to a function stands for that.
                let block = model[variable.first_name].values.first().and_then(|value| match value.source {
                    Source::Block(block) => Some(model[block].body),
                    _ => None,
                });
                vec![Definition { file, span: variable.declared, block }]
            }
            Meaning::Global(name) => self.globals.get(name).cloned().unwrap_or_default(),
            Meaning::File(file) => vec![Definition { file, span: Span::default(), block: None }],
            Meaning::Builtin(_) | Meaning::Unknown(_) => Vec::new(),
        }
    }

    fn text(&self, file: FileId) -> &'a str {
        &self.sources.file(file).text
    }
}

/// The block and the name of `{...} = name`.
fn named_block(command: &Command) -> Option<(&Body, &Name)> {
    match (&*command.objects, command.steps.first()?) {
        ([Object::Block(block)], Step::Assign(name, _)) => Some((block, name)),
        _ => None,
    }
}

/// A function as the reference would show it: `area(width, height)`.
fn heading(name: &str, block: &Body) -> String {
    format!("{name}({})", block.parameters.iter().map(|name| &*name.text).collect::<Vec<_>>().join(", "))
}
