//! Finds what each name and each jump refers to.
//!
//! An unknown name, a second declaration and a wrong number of arguments are errors only when the program reaches
//! them. Each gets a warning here, and becomes an [`ExpressionKind::Raise`].

mod block;
mod expression;
mod names;
mod statement;

use enigma_core::diagnostic::{Diagnostic, LineIndex, Severity, Span};
use enigma_sigma::Arity;

use super::tree::{
    Block, Expression, ExpressionKind, Function, FunctionId, Literal, Program, ScopeId, SiteId, TargetId, VariableId,
};
use super::{Dialect, syntax};

/// Past this many, further warnings would tell the user nothing more.
const MOST_WARNINGS: usize = 100;

/// The program is of no use if any diagnostic is an error.
pub fn resolve(statements: &syntax::Block, lines: &LineIndex, dialect: Dialect) -> (Program, Vec<Diagnostic>) {
    let mut resolver = Resolver {
        lines,
        dialect,
        program: Program::default(),
        open: Vec::new(),
        context: Context { function: FunctionId::MAIN, frame: Frame(0), enclosure: None },
        frames: 1,
        sites: 0,
        loops: 0,
        calls: Vec::new(),
        diagnostics: Vec::new(),
    };
    resolver.new_function("", ScopeId::OUTERMOST, Arity { least: 0, most: 0 }, 0);
    resolver.program[FunctionId::MAIN].body = resolver.block(statements, block::Crowding::Roomy);
    resolver.check_argument_counts();
    (resolver.program, resolver.diagnostics)
}

struct Resolver<'a> {
    lines: &'a LineIndex,
    dialect: Dialect,
    program: Program,
    /// The scopes around the current statement, outermost first.
    open: Vec<names::OpenScope<'a>>,
    context: Context,
    frames: usize,
    sites: usize,
    /// How many loops lie around the current statement, in any function.
    loops: usize,
    /// Each call of a variable, with its number of arguments.
    calls: Vec<(VariableId, usize, Span)>,
    diagnostics: Vec<Diagnostic>,
}

/// One function or part. A variable that only one frame uses is a Rust local.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Frame(usize);

#[derive(Clone, Copy)]
struct Context {
    function: FunctionId,
    frame: Frame,
    enclosure: Option<Enclosure>,
}

/// What `end` and `fall` act on.
#[derive(Clone, Copy)]
enum Enclosure {
    Loop(TargetId),
    Case { target: TargetId, subject: VariableId, next: Option<usize> },
}

impl Resolver<'_> {
    fn within<T>(&mut self, context: Context, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let resolved = resolve(self);
        self.context = outer;
        resolved
    }

    fn new_frame(&mut self) -> Frame {
        self.frames += 1;
        Frame(self.frames - 1)
    }

    fn new_site(&mut self) -> SiteId {
        self.sites += 1;
        SiteId(self.sites - 1)
    }

    fn new_function(&mut self, name: &str, home: ScopeId, arity: Arity, weight: usize) -> FunctionId {
        let (name, parameters, body) = (name.into(), Vec::new(), Block::default());
        self.program.functions.push(Function { name, home, parameters, arity, body, makes_calls: false, weight });
        FunctionId(self.program.functions.len() - 1)
    }

    fn at(&self, span: Span, kind: ExpressionKind) -> Expression {
        Expression { kind, line: self.lines.line(span.start) }
    }

    fn nothing(&self, span: Span) -> Expression {
        self.at(span, ExpressionKind::Literal(Literal::Nothing))
    }

    fn warn(&mut self, warning: Diagnostic) {
        let is_repeat = self.diagnostics.last() == Some(&warning);
        if !is_repeat && self.diagnostics.len() < MOST_WARNINGS {
            self.diagnostics.push(warning);
        }
    }

    /// Warns of an error, and gives the expression that raises it after evaluating `before`.
    fn raise(&mut self, before: Vec<Expression>, warning: Diagnostic) -> Expression {
        let message = match &warning.hint {
            Some(hint) => format!("{}; {hint}", warning.message),
            None => warning.message.clone(),
        };
        let raise = self.at(warning.span, ExpressionKind::Raise(before, message));
        self.warn(warning);
        raise
    }

    /// Only now is it known which variables always hold the same function.
    fn check_argument_counts(&mut self) {
        for (variable, given, span) in std::mem::take(&mut self.calls) {
            let function = self.program[variable].fixed_function().map(|function| &self.program[function]);
            if let Some(complaint) = function.and_then(|function| function.arity.complaint(&function.name, given)) {
                let definition = self.program[variable].span;
                self.warn(warning("argument-count", span, complaint).with_related(definition, "defined here"));
            }
        }
    }
}

fn warning(name: &'static str, span: Span, message: String) -> Diagnostic {
    Diagnostic::new(Severity::Warning(name), span, message)
}
