//! Finds the variables of each section, which of them a name can mean, and the procedure that each `call` means.
//!
//! A section's own statements run straight through before its subsections do, so the text nearly always tells whether a
//! variable exists yet. It does not inside a procedure that is called early, or inside a function.

use std::collections::{HashMap, HashSet};

use enigma_core::diagnostic::Diagnostic;

use super::syntax::tree::{Action, Line, SectionId, Site, Statement, Title, Tree};
use crate::spelling::suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub usize);

pub struct Variable<'a> {
    pub name: &'a str,
    pub section: SectionId,
    /// The line after which it exists.
    pub from: Line,
    /// It is never created if an outer variable of its name turns out to exist already.
    is_conditional: bool,
}

/// An object that is made on entering a section.
pub struct Hoisted {
    pub variable: VariableId,
    /// The first fieldset with its key.
    pub line: Line,
    /// Nothing can reach the object until that fieldset starts.
    pub is_untouched: bool,
}

#[derive(Default)]
pub struct Scope<'a> {
    /// A procedure's parameters come first.
    pub variables: Vec<VariableId>,
    pub hoisted: Vec<Hoisted>,
    /// The procedure that this section is, or lies in.
    pub procedure: Option<SectionId>,
    /// For a section that runs at most once: the outermost one that it is sure to run with.
    pub once_with: Option<SectionId>,
    names: HashMap<&'a str, VariableId>,
    procedures: HashMap<&'a str, SectionId>,
    /// For a procedure: the first of its parent's own statements that can lead to it.
    first_call: Option<Line>,
}

/// The variables that a name can mean, innermost first. It means the first that exists.
pub struct Candidates {
    pub variables: Vec<VariableId>,
    /// One of them is sure to exist.
    pub is_certain: bool,
}

/// When a name is looked up.
#[derive(Clone, Copy)]
pub enum Moment {
    AtItsLine,
    /// In a function, which runs no sooner than this line outside all procedures does.
    NoSoonerThan(Line),
}

pub struct Scopes<'a> {
    tree: &'a Tree,
    pub scopes: Vec<Scope<'a>>,
    pub variables: Vec<Variable<'a>>,
    /// The procedure that the `call` on each line means.
    pub callees: HashMap<Line, SectionId>,
}

impl<'a> Scopes<'a> {
    pub fn new(tree: &'a Tree, errors: &mut Vec<Diagnostic>) -> Self {
        let scopes = tree.sections.iter().map(|_| Scope::default()).collect();
        let mut this = Self { tree, scopes, variables: Vec::new(), callees: HashMap::new() };
        let sections = || (0..tree.sections.len()).map(SectionId);
        sections().for_each(|section| this.declare_procedures(section, errors));
        sections().for_each(|section| this.resolve_calls(section, errors));
        for section in sections() {
            this.classify(section);
            this.find_first_calls(section);
            this.declare_variables(section);
        }
        this
    }

    pub fn candidates(&self, name: &str, site: Site, moment: Moment) -> Candidates {
        let mut found = Candidates { variables: Vec::new(), is_certain: false };
        let mut reached = site.line;
        for section in self.outwards(site.section) {
            let scope = &self.scopes[section.0];
            if let Some(&id) = scope.names.get(name) {
                let variable = &self.variables[id.0];
                let (has_passed, may_have_passed) = match moment {
                    _ if variable.from < reached => (true, true),
                    Moment::AtItsLine => (false, section != site.section),
                    Moment::NoSoonerThan(line) => (scope.procedure.is_none() && variable.from < line, true),
                };
                found.variables.extend(may_have_passed.then_some(id));
                found.is_certain |= has_passed;
                if has_passed && !variable.is_conditional {
                    break;
                }
            }
            reached = scope.first_call.unwrap_or(Line::MAX);
        }
        found
    }

    fn outwards(&self, section: SectionId) -> impl Iterator<Item = SectionId> + use<'a> {
        let tree = self.tree;
        std::iter::successors(Some(section), move |&section| tree[section].parent)
    }

    fn procedure(&self, name: &str, section: SectionId) -> Option<SectionId> {
        self.outwards(section).find_map(|section| self.scopes[section.0].procedures.get(name).copied())
    }

    fn declare_procedures(&mut self, section: SectionId, errors: &mut Vec<Diagnostic>) {
        let tree = self.tree;
        for &child in &tree[section].children {
            let Title::Procedure { name, .. } = &tree[child].title else { continue };
            if let Some(other) = self.procedure(name, section) {
                let error = Diagnostic::error(tree[child].span, format!("there is already a procedure `{name}` here"));
                errors.push(error.with_related(tree[other].span, "the other one"));
            }
            self.scopes[section.0].procedures.insert(name, child);
        }
    }

    fn resolve_calls(&mut self, section: SectionId, errors: &mut Vec<Diagnostic>) {
        for statement in self.statements(section) {
            let Action::Call { name, span, .. } = &statement.action else { continue };
            if let Some(callee) = self.procedure(name, section) {
                self.callees.insert(statement.line, callee);
                continue;
            }
            let callable = self.outwards(section).flat_map(|section| self.scopes[section.0].procedures.keys().copied());
            let hint = suggestion(name, callable)
                .unwrap_or_else(|| format!("define it in this section or one around it, with `# procedure {name}`"));
            errors.push(Diagnostic::error(*span, format!("there is no procedure `{name}` here")).with_hint(hint));
        }
    }

    /// A section's own statements, with those in its contexts.
    fn statements(&self, section: SectionId) -> Vec<&'a Statement> {
        let mut all = Vec::new();
        self.tree[section].statements.iter().for_each(|statement| statement.walk(&mut |inner| all.push(inner)));
        all
    }

    fn classify(&mut self, id: SectionId) {
        let section = &self.tree[id];
        let outer = section.parent.map(|parent| &self.scopes[parent.0]);
        let (procedure, once_with) = outer.map_or((None, Some(id)), |outer| (outer.procedure, outer.once_with));
        let scope = &mut self.scopes[id.0];
        (scope.procedure, scope.once_with) = match section.title {
            Title::Procedure { .. } => (Some(id), None),
            Title::While(_) => (procedure, None),
            Title::Then | Title::Main => (procedure, once_with),
            _ => (procedure, once_with.and(Some(id))),
        };
    }

    fn find_first_calls(&mut self, parent: SectionId) {
        for first in self.statements(parent) {
            let mut pending = Vec::from_iter(self.callees.get(&first.line).copied());
            while let Some(callee) = pending.pop() {
                if self.tree[callee].parent != Some(parent) || self.scopes[callee.0].first_call.is_some() {
                    continue;
                }
                self.scopes[callee.0].first_call = Some(first.line);
                let mut inside = vec![callee];
                while let Some(section) = inside.pop() {
                    pending.extend(self.statements(section).iter().filter_map(|it| self.callees.get(&it.line)));
                    inside.extend(&self.tree[section].children);
                }
            }
        }
    }

    fn declare_variables(&mut self, id: SectionId) {
        let section = &self.tree[id];
        if let Title::Procedure { parameters, .. } = &section.title {
            for parameter in parameters {
                self.add(Variable { name: &parameter.name, section: id, from: section.line, is_conditional: false });
            }
        }
        let mut touched = Touched::default();
        for statement in &section.statements {
            if let Action::Fieldset { key, .. } = &statement.action
                && let Some(variable) = self.declare(key, Site { section: id, line: section.line })
            {
                let is_untouched = !touched.has_called && !touched.words.contains(key.as_str());
                self.scopes[id.0].hoisted.push(Hoisted { variable, line: statement.line, is_untouched });
            }
            statement.walk(&mut |inner| touched.add(inner));
        }
        for statement in &section.statements {
            if let Action::Assign(name, _) | Action::Ask { name, .. } = &statement.action {
                self.declare(name, Site { section: id, line: statement.line });
            }
        }
    }

    /// Adds the variable that an assignment at `site` may create.
    fn declare(&mut self, name: &'a str, site: Site) -> Option<VariableId> {
        let visible = self.candidates(name, Site { line: site.line + 1, ..site }, Moment::AtItsLine);
        let is_conditional = !visible.variables.is_empty();
        (!visible.is_certain)
            .then(|| self.add(Variable { name, section: site.section, from: site.line, is_conditional }))
    }

    fn add(&mut self, variable: Variable<'a>) -> VariableId {
        let id = VariableId(self.variables.len());
        let scope = &mut self.scopes[variable.section.0];
        scope.names.insert(variable.name, id);
        scope.variables.push(id);
        self.variables.push(variable);
        id
    }
}

/// What the statements so far may have read or assigned.
#[derive(Default)]
struct Touched<'a> {
    words: HashSet<&'a str>,
    has_called: bool,
}

impl<'a> Touched<'a> {
    fn add(&mut self, statement: &'a Statement) {
        match &statement.action {
            Action::Assign(key, content) => self.words.extend(content.words().chain([key.as_str()])),
            Action::Say(content) => self.words.extend(content.words()),
            Action::Ask { prompt, name } => self.words.extend(prompt.iter().flat_map(|it| it.words()).chain([&**name])),
            Action::Call { .. } => self.has_called = true,
            Action::Fieldset { key, entries } => {
                self.words.extend(entries.iter().flat_map(|entry| entry.words()).chain([key.as_str()]));
            }
            Action::Relate(related) => self.words.extend(related.words.iter().map(String::as_str)),
            Action::Context { name, .. } => drop(self.words.insert(name)),
        }
    }
}
