//! What a program can reach when it runs, which decides what is linked and what is kept track of.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use enigma_core::diagnostic::Span;
use enigma_eden::library::{Builtin, Needs, builtins};
use enigma_eden_syntax::tree::{
    Binary, Expression, ExpressionKind, Function, GlobalId, Literal, Name, Place, Root, Statement,
};
use enigma_eden_syntax::walk::Node;

use super::load::Script;
use crate::source::FileId;

#[derive(Default)]
pub struct Usage {
    /// The first place at which the program can reach a built-in with each need.
    needs: Vec<(Needs, FileId, Span)>,
    /// The callees of the calls of `include` whose files were all compiled.
    settled_includes: HashSet<(FileId, Span)>,
    has_backticks: bool,
    has_queries: bool,
    /// Whether a string holds the name `forget`, or `inpdevlineno`, for the evaluator to call.
    quotes_forget: bool,
    quotes_line_number: bool,
    /// The globals that are assigned, given a formula or pointed to.
    pub variables: HashSet<GlobalId>,
    /// Every function that each name is defined as.
    pub functions: HashMap<GlobalId, Vec<Rc<Function>>>,
}

impl Usage {
    pub fn of(script: &Script) -> Self {
        let mut usage = Self::default();
        for file in &script.files {
            file.walk(&mut |node| match node {
                Node::Statement(statement) => usage.note_statement(statement),
                Node::Expression(expression) => usage.note_expression(expression, file.id, script),
            });
            let sections = file.passages.iter().filter_map(|passage| passage.section.as_ref());
            sections.for_each(|(_, text)| usage.note_text(text));
        }
        if script.library.is_some() && usage.evaluator().is_none() {
            usage.needs.push((Needs::Evaluator, FileId::MAIN, Span::default()));
        }
        usage
    }

    fn note_statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Function(function) => self.functions.entry(function.name).or_default().push(function.clone()),
            Statement::Formula(name, _) => self.note_variable(name),
            Statement::Link { source: Name::Computed(_), .. } => self.has_backticks = true,
            Statement::Query { root, .. } => {
                self.has_queries = true;
                self.has_backticks |= matches!(root, Root::Global(Name::Computed(_)));
            }
            _ => {}
        }
    }

    fn note_variable(&mut self, name: &Name) {
        match name {
            Name::Written(global) => drop(self.variables.insert(*global)),
            Name::Computed(_) => self.has_backticks = true,
        }
    }

    fn note_expression(&mut self, expression: &Expression, file: FileId, script: &Script) {
        match &expression.kind {
            ExpressionKind::Read(Root::Global(name)) => self.note_read(name, file, expression.span, script),
            ExpressionKind::Address(Place { root: Root::Global(name), .. }) => {
                self.note_read(name, file, expression.span, script);
                self.note_variable(name);
            }
            ExpressionKind::Change(Place { root: Root::Global(name), .. }, _)
            | ExpressionKind::Destination(Place { root: Root::Global(name), .. }) => self.note_variable(name),
            ExpressionKind::Call(callee, _) => {
                let is_compiled = |argument| {
                    script
                        .known_path(argument)
                        .is_some_and(|path| script.includes.get(&path).is_some_and(Result::is_ok))
                };
                if script.names.included_by(expression).is_some_and(|paths| paths.iter().all(is_compiled)) {
                    self.settled_includes.insert((file, callee.span));
                }
            }
            ExpressionKind::Literal(Literal::String(text)) => self.note_text(&String::from_utf8_lossy(text)),
            _ => {}
        }
    }

    fn note_text(&mut self, text: &str) {
        self.quotes_forget |= text.contains(builtins::forget.name());
        self.quotes_line_number |= text.contains(builtins::inpdevlineno.name());
    }

    fn note_read(&mut self, name: &Name, file: FileId, span: Span, script: &Script) {
        let reached: Vec<&Builtin> = match name {
            Name::Written(_) if self.settled_includes.contains(&(file, span)) => return,
            Name::Written(global) => script.names.builtin(*global).into_iter().collect(),
            Name::Computed(name) => builtins::ALL.iter().copied().filter(|it| can_spell(name, it.name())).collect(),
        };
        self.has_backticks |= matches!(name, Name::Computed(_));
        for builtin in reached {
            if self.place_of(builtin.needs).is_none() {
                self.needs.push((builtin.needs, file, span));
            }
        }
    }

    pub fn place_of(&self, wanted: Needs) -> Option<(FileId, Span)> {
        self.needs.iter().find(|(need, ..)| *need == wanted).map(|&(_, file, span)| (file, span))
    }

    /// The place that makes the program need the evaluator, and what about it does.
    pub fn evaluator(&self) -> Option<((FileId, Span), &'static str)> {
        let because = |need, reason| self.place_of(need).map(|place| (place, reason));
        let redirects = because(Needs::FreshFiles, "this can change which file an `include` finds");
        because(Needs::Evaluator, "this can run text that is made at run time")
            .or(because(Needs::Files, "this can include a file that is not known at build time"))
            .or(redirects.filter(|_| !self.settled_includes.is_empty()))
    }

    pub fn features(&self) -> Vec<&'static str> {
        match self.evaluator() {
            Some(_) => vec!["evaluator"],
            None => self.place_of(Needs::Regex).map(|_| "regex").into_iter().collect(),
        }
    }

    /// Whether the program can reach or define a name that its text does not hold.
    pub fn is_open(&self) -> bool {
        self.has_backticks || self.evaluator().is_some() || self.place_of(Needs::Names).is_some()
    }

    /// Whether the program can tell which names have been mentioned so far, or by whom.
    pub fn sees_mentions(&self) -> bool {
        self.has_queries || self.evaluator().is_some() || self.place_of(Needs::Names).is_some()
    }

    /// Whether a name can be forgotten, so that its later mentions count as well as its first.
    pub fn can_forget(&self, script: &Script) -> bool {
        self.quotes_forget || script.names.contains(builtins::forget.name())
    }

    /// Any text that is made at run time may install one.
    pub fn can_install_notations(&self) -> bool {
        self.evaluator().is_some()
    }

    pub fn sees_calls(&self) -> bool {
        self.evaluator().is_some() || self.place_of(Needs::Calls).is_some()
    }

    pub fn sees_lines(&self) -> bool {
        self.place_of(Needs::Lines).is_some() || self.quotes_line_number
    }

    /// Whether the program can define the hook that takes over Ctrl-C, so that its loops must look for that.
    pub fn can_catch_interrupts(&self, script: &Script) -> bool {
        script.names.contains(enigma_eden::INTERRUPT_HOOK) || self.is_open()
    }
}

/// Whether `expression` may give the string `name`, to judge by the literals that it joins.
fn can_spell(expression: &Expression, name: &str) -> bool {
    let literal = |part: &Expression| match &part.kind {
        ExpressionKind::Literal(Literal::String(text)) => String::from_utf8_lossy(text).into_owned(),
        ExpressionKind::Literal(Literal::Char(byte @ 1..)) => char::from(*byte).into(),
        _ => String::new(),
    };
    match &expression.kind {
        ExpressionKind::Literal(_) => literal(expression) == name,
        ExpressionKind::Chain(first, rest) if rest.iter().all(|operation| operation.operator == Binary::Join) => {
            name.starts_with(&literal(first))
                && rest.iter().all(|operation| name.contains(&literal(&operation.operand)))
                && rest.last().is_some_and(|last| name.ends_with(&literal(&last.operand)))
        }
        _ => true,
    }
}
