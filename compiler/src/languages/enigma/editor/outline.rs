//! The functions, variables and tests of a file, as a tree.

use enigma_core::diagnostic::Span;
use enigma_syntax::tree::{Body, Command, Object, Step};

use super::{Analysis, Sort, heading, named_block};
use crate::source::FileId;

pub struct Symbol {
    pub name: String,
    pub sort: Sort,
    pub detail: Option<String>,
    /// The command that defines it, and its name there.
    pub extent: Span,
    pub span: Span,
    pub children: Vec<Symbol>,
}

impl Analysis<'_> {
    pub fn outline(&self, file: FileId) -> Vec<Symbol> {
        self.symbols(file, self.model(file).file().body)
    }

    fn symbols(&self, file: FileId, body: &Body) -> Vec<Symbol> {
        body.commands.iter().flat_map(|command| self.symbols_of(file, command)).collect()
    }

    fn symbols_of(&self, file: FileId, command: &Command) -> Vec<Symbol> {
        let blocks = command.mentions().filter_map(|it| if let Object::Block(block) = it { Some(block) } else { None });
        let mut symbols: Vec<Symbol> = blocks.flat_map(|block| self.symbols(file, block)).collect();
        let symbol = |name: &str, sort, detail, span, children| Symbol {
            name: name.into(),
            sort,
            detail,
            extent: command.span,
            span,
            children,
        };
        if let [Object::String(name, span), _] = &*command.objects
            && command.steps.first().and_then(Step::called_name) == Some("test")
            && !name.trim().is_empty()
        {
            return vec![symbol(name, Sort::Test, None, *span, symbols)];
        }
        for (name, _) in command.assignments().filter(|(name, _)| &*name.text != "temp") {
            let Some((_, meaning)) = self.at(file, name.span.start) else { continue };
            if self.defined(meaning).first().is_none_or(|first| (first.file, first.span) != (file, name.span)) {
                continue;
            }
            symbols = match named_block(command).filter(|(_, first)| first.span == name.span) {
                Some((block, _)) => {
                    vec![symbol(&name.text, Sort::Function, Some(heading(&name.text, block)), name.span, symbols)]
                }
                None => {
                    symbols.into_iter().chain([symbol(&name.text, Sort::Variable, None, name.span, vec![])]).collect()
                }
            };
        }
        symbols
    }
}
