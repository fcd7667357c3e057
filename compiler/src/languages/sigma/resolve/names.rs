//! Scopes, and what a name means in them.

use std::collections::HashMap;

use enigma_core::diagnostic::{Diagnostic, Span};

use super::{Frame, MOST_WARNINGS, Resolver, warning};
use crate::languages::sigma::builtins;
use crate::languages::sigma::syntax::Name;
use crate::languages::sigma::tree::{FunctionId, Scope, ScopeId, Use, Variable, VariableId};
use crate::spelling::{closest, did_you_mean};

pub const COUNT: &str = "count";

/// Names from other languages, and what Sigma has in their place.
const FOREIGN_NAMES: [(&str, &str); 14] = [
    ("false", "fals"),
    ("False", "fals"),
    ("True", "true"),
    ("null", "nothing"),
    ("nil", "nothing"),
    ("None", "nothing"),
    ("print", "log"),
    ("println", "log"),
    ("return", "take"),
    ("break", "end {}"),
    ("continue", "fall {}"),
    ("len", "length"),
    ("push", "add"),
    ("sqrt", "x ^ 0.5"),
];

pub struct OpenScope<'a> {
    id: ScopeId,
    function: FunctionId,
    /// Every name that the scope declares, also further down.
    names: HashMap<&'a str, Binding>,
    /// The index of the statement being resolved.
    pub position: usize,
}

struct Binding {
    variable: VariableId,
    is_declared: bool,
    /// A function defined in this statement or a later one cannot be called before the declaration has run.
    certain_from: usize,
    /// The first frame to use it.
    frame: Option<Frame>,
}

impl Binding {
    fn touch(&mut self, frame: Frame, variable: &mut Variable) {
        variable.is_shared |= *self.frame.get_or_insert(frame) != frame;
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn open_scope(&mut self) -> ScopeId {
        let id = ScopeId(self.program.scopes.len());
        self.program.scopes.push(Scope { outer: self.open.last().map(|scope| scope.id), variables: Vec::new() });
        self.open.push(OpenScope { id, function: self.context.function, names: HashMap::new(), position: 0 });
        id
    }

    pub(super) fn innermost(&mut self) -> &mut OpenScope<'a> {
        self.open.last_mut().expect("the outermost scope is open")
    }

    pub(super) fn scope(&mut self) -> ScopeId {
        self.innermost().id
    }

    /// A variable of the innermost scope that no name refers to.
    pub(super) fn hidden_variable(&mut self, name: &str, span: Span) -> VariableId {
        let (id, scope) = (VariableId(self.program.variables.len()), self.scope());
        self.program.variables.push(Variable { name: name.into(), span, scope, ..Variable::default() });
        self.program[scope].variables.push(id);
        id
    }

    /// Makes `name` known to the functions in the innermost scope, ahead of its declaration.
    pub(super) fn announce(&mut self, name: Name<'a>, certain_from: usize) {
        if self.innermost().names.contains_key(name.text) {
            return;
        }
        let variable = self.hidden_variable(name.text, name.span);
        let own_scopes = self.open.iter().filter(|scope| scope.function == self.context.function);
        self.program[variable].shadows = Some(own_scopes.filter(|scope| scope.names.contains_key(name.text)).count());
        self.innermost().names.insert(name.text, Binding { variable, is_declared: false, certain_from, frame: None });
    }

    /// Declares a name that the user chose. The error is the warning of a second declaration.
    pub(super) fn declare(&mut self, name: Name<'a>) -> Result<VariableId, Diagnostic> {
        self.refuse_count(name, "declared");
        self.bind(name)
    }

    pub(super) fn bind(&mut self, name: Name<'a>) -> Result<VariableId, Diagnostic> {
        self.announce(name, 0);
        let scope = self.open.last_mut().expect("the outermost scope is open");
        let binding = scope.names.get_mut(name.text).expect("it has been announced");
        let variable = &mut self.program[binding.variable];
        if std::mem::replace(&mut binding.is_declared, true) {
            let message = format!("`{}` is already declared in this scope", name.text);
            return Err(warning("declared-twice", name.span, message)
                .with_hint(format!("to change it, write `{} <- …`", name.text))
                .with_related(variable.span, "first declared here"));
        }
        binding.touch(self.context.frame, variable);
        Ok(binding.variable)
    }

    pub(super) fn refuse_count(&mut self, name: Name, verb: &str) {
        if name.text == COUNT && self.loops > 0 {
            let error = Diagnostic::error(name.span, format!("`count` cannot be {verb} inside a loop"));
            self.diagnostics.push(error.with_hint("the loop keeps it; choose another name"));
        }
    }

    /// The error is the warning of an unknown name.
    pub(super) fn look_up(&mut self, name: Name) -> Result<Use, Diagnostic> {
        for scope in self.open.iter_mut().rev() {
            let is_seen_whole = scope.function != self.context.function;
            let Some(binding) = scope.names.get_mut(name.text).filter(|binding| binding.is_declared || is_seen_whole)
            else {
                continue;
            };
            let is_early = !binding.is_declared && scope.position < binding.certain_from;
            let variable = &mut self.program[binding.variable];
            variable.is_awaited |= is_early;
            variable.is_shared |= is_seen_whole;
            binding.touch(self.context.frame, variable);
            return Ok(Use {
                variable: binding.variable,
                early_at: is_early.then(|| self.lines.line(name.span.start)),
            });
        }
        let mut unknown = warning("undefined-name", name.span, format!("`{}` is not defined", name.text));
        // Finding a hint takes a look at every name.
        if self.diagnostics.len() < MOST_WARNINGS {
            unknown.hint = self.hint_for(name.text);
        }
        Err(unknown)
    }

    fn hint_for(&self, name: &str) -> Option<String> {
        if self.open.iter().any(|scope| scope.names.contains_key(name)) {
            return Some("its declaration has not run yet".into());
        }
        if builtins::arity(name, self.dialect).is_some() {
            return Some(format!("a built-in is not a value, and can only be called: `{name} {{…}}`"));
        }
        if name == COUNT {
            return Some("only the body of a loop has a `count`".into());
        }
        let foreign = FOREIGN_NAMES.iter().find(|(foreign, _)| *foreign == name).map(|(_, own)| *own);
        let foreign = foreign.filter(|own| !self.dialect.lacks(own));
        let variables = self.open.iter().flat_map(|scope| scope.names.keys().copied());
        let known =
            variables.chain(builtins::all(self.dialect).map(|builtin| builtin.name)).chain(["true", "fals", "nothing"]);
        foreign.or_else(|| closest(name, known)).map(did_you_mean)
    }
}
