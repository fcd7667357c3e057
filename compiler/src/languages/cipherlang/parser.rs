//! Parses a script and resolves its names, which one pass can do because a name is declared before its uses.
//!
//! Each line gets at most one error, and the next line is read regardless.

use std::collections::HashMap;

use enigma_core::cursor::Cursor;
use enigma_core::diagnostic::{Diagnostic, Span};

use super::lexer::{self, Kind, Token};
use super::transforms::BuiltIn;
use super::tree::{
    Action, Bound, Constant, ConstantId, Operand, Operation, Script, Source, Statement, Target, Transform, VariableId,
};
use crate::spelling::suggestion;

/// Each statement's keyword, with its form.
const STATEMENTS: [(&str, &str); 5] = [
    ("var", "var NAME"),
    ("const", "const NAME \"TEXT\""),
    ("load", "load VARIABLE from SOURCE"),
    ("write", "write SOURCE to VARIABLE"),
    ("apply", "apply TRANSFORM<ARGUMENTS> to VARIABLE"),
];
const OPERATIONS: [(&str, Operation); 3] =
    [("$cat", Operation::Cat), ("$eq", Operation::Eq), ("$repeat", Operation::Repeat)];
const SPECIAL_VARIABLES: [&str; 7] = ["_", "_o", "_c", "_null", "_argc", "_stdin", "_stdout"];
const LAST_ARGUMENT: usize = 31;

/// Past this many errors the file is probably not a script at all, and the rest of it is not read.
const MOST_ERRORS: usize = 100;

type Parsed<T> = Result<T, Diagnostic>;

/// The script, less the lines that have errors.
pub fn parse(text: &str) -> (Script, Vec<Diagnostic>) {
    let mut parser = Parser::default();
    let mut errors = Vec::new();
    let mut cursor = Cursor::new(text);
    while cursor.peek().is_some() && errors.len() < MOST_ERRORS {
        parser.line += 1;
        errors.extend(lexer::tokens(&mut cursor).and_then(|tokens| parser.statement(&tokens)).err());
        cursor.eat_through("\n");
    }
    (parser.script, errors)
}

#[derive(Default)]
struct Parser<'a> {
    script: Script,
    /// What each name stands for, and where it was declared.
    names: HashMap<&'a str, (Operand, Span)>,
    line: u32,
}

impl<'a> Parser<'a> {
    fn statement(&mut self, tokens: &[Token<'a>]) -> Parsed<()> {
        let [first, rest @ ..] = tokens else { return Ok(()) };
        let action = match (first.text, rest) {
            (text, _) if text.starts_with('%') => return tokens.iter().try_for_each(|token| self.directives(token)),
            ("var", [name]) => {
                self.declare(name, Operand::Variable(VariableId(self.script.variables.len())))?;
                self.script.variables.push(name.text.into());
                return Ok(());
            }
            ("const", [name, value]) => return self.constant(name, value),
            ("load", [target, from, source @ .., last]) if from.text == "from" => {
                let target = self.target(target)?;
                Action::Store(self.source(source, last)?, target)
            }
            ("write", [source @ .., last, to, target]) if to.text == "to" => {
                Action::Store(self.source(source, last)?, self.target(target)?)
            }
            ("apply", [name, to, target]) if to.text == "to" => match (transform(name)?, self.target(target)?) {
                (transform, Target::Variable(variable)) => Action::Apply(transform, variable),
                (_, Target::Stdout) => {
                    return Err(Diagnostic::error(target.span, "a transform cannot be applied to `_stdout`")
                        .with_hint("apply it to a variable, then write that"));
                }
            },
            _ => return Err(malformed(first, rest)),
        };
        self.script.statements.push(Statement { line: self.line, action });
        Ok(())
    }

    fn directives(&mut self, token: &Token) -> Parsed<()> {
        let error = || {
            Diagnostic::error(token.span, format!("`{}` is not a directive", token.text))
                .with_hint("write `%argmin=N`, `%argmax=N` or `%argmin=N,argmax=N`")
        };
        for setting in token.text.strip_prefix('%').ok_or_else(error)?.split(',') {
            let (bound, count) = match setting.split_once('=').filter(|(_, count)| is_digits(count)) {
                Some(("argmin", count)) => (&mut self.script.least_arguments, count),
                Some(("argmax", count)) => (&mut self.script.most_arguments, count),
                _ => return Err(error()),
            };
            *bound = Some(Bound { count: count.parse().unwrap_or(u64::MAX), line: self.line });
        }
        Ok(())
    }

    /// The name is declared even if the value is wrong, so that its uses add no errors.
    fn constant(&mut self, name: &Token<'a>, value: &Token) -> Parsed<()> {
        self.declare(name, Operand::Constant(ConstantId(self.script.constants.len())))?;
        let text = if let Kind::String(text) = &value.kind { Some(text) } else { None };
        self.script.constants.push(Constant { name: name.text.into(), value: text.cloned().unwrap_or_default() });
        text.map(drop).ok_or_else(|| {
            Diagnostic::error(value.span, "the value of a constant must be a string")
                .with_hint(format!("write `\"{}\"`", value.text))
        })
    }

    fn declare(&mut self, name: &Token<'a>, meaning: Operand) -> Parsed<()> {
        if let Some(reason) = why_no_name(name) {
            return Err(Diagnostic::error(name.span, format!("`{}` cannot be a name", name.text)).with_hint(reason));
        }
        if let Some((_, first)) = self.names.get(name.text) {
            return Err(Diagnostic::error(name.span, format!("`{}` is declared twice", name.text))
                .with_related(*first, "first declared here"));
        }
        self.names.insert(name.text, (meaning, name.span));
        Ok(())
    }

    fn source(&self, before: &[Token], last: &Token) -> Parsed<Source> {
        let mut operations = Vec::new();
        for pair in before.chunks(2) {
            let (left, name) = (self.operand(&pair[0])?, pair.get(1).unwrap_or(last));
            operations.push((left, operation(name)?));
            if pair.len() == 1 {
                return Err(Diagnostic::error(name.span, format!("`{}` has no value on its right", name.text)));
            }
        }
        Ok(Source { operations, last: self.operand(last)? })
    }

    fn operand(&self, token: &Token) -> Parsed<Operand> {
        let Token { text, span, .. } = *token;
        if let Some((meaning, _)) = self.names.get(text) {
            return Ok(meaning.clone());
        }
        match &token.kind {
            Kind::String(value) => Ok(Operand::Text(value.clone())),
            _ if text.starts_with('_') => special_variable(token),
            _ if is_digits(text) => Ok(Operand::Text(text.into())),
            _ if why_no_name(token).is_some() => {
                Err(Diagnostic::error(span, format!("expected a value, found `{text}`")))
            }
            _ => {
                let known = self.names.keys().copied().chain(SPECIAL_VARIABLES);
                let otherwise = format!("declare it on an earlier line with `var {text}`");
                Err(unknown(token, "is not declared", known, &otherwise))
            }
        }
    }

    fn target(&self, token: &Token) -> Parsed<Target> {
        if token.text == "_stdout" {
            return Ok(Target::Stdout);
        }
        let error = Diagnostic::error(token.span, format!("`{}` cannot be changed", token.text));
        match self.operand(token)? {
            Operand::Variable(variable) => Ok(Target::Variable(variable)),
            Operand::Constant(_) => Err(error.with_related(self.names[token.text].1, "it is a constant")),
            _ => Err(error.with_hint("name a variable here")),
        }
    }
}

fn malformed(first: &Token, rest: &[Token]) -> Diagnostic {
    match STATEMENTS.iter().find(|(keyword, _)| *keyword == first.text) {
        Some((keyword, form)) => {
            let span = first.span.to(rest.last().unwrap_or(first).span);
            Diagnostic::error(span, format!("this `{keyword}` statement is malformed"))
                .with_hint(format!("the form is `{form}`"))
        }
        None => {
            let otherwise = "a line starts with `var`, `const`, `load`, `write` or `apply`";
            unknown(first, "is not a statement", STATEMENTS.map(|(keyword, _)| keyword), otherwise)
        }
    }
}

/// An error about `token`, which suggests the nearest of the `known` words if there is one.
fn unknown<'a>(token: &Token, problem: &str, known: impl IntoIterator<Item = &'a str>, otherwise: &str) -> Diagnostic {
    let hint = suggestion(token.text, known).unwrap_or_else(|| otherwise.into());
    Diagnostic::error(token.span, format!("`{}` {problem}", token.text)).with_hint(hint)
}

fn why_no_name(token: &Token) -> Option<&'static str> {
    let is_keyword = matches!(token.text, "to" | "from") || STATEMENTS.iter().any(|(word, _)| *word == token.text);
    match token.kind {
        Kind::String(_) | Kind::Call(..) => Some("a name cannot hold `\"`, `<` or `>`"),
        Kind::Word if token.text.starts_with(['_', '$', '%', '!']) => {
            Some("a name cannot start with `_`, `$`, `%` or `!`")
        }
        Kind::Word => is_keyword.then_some("it is a keyword"),
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn special_variable(token: &Token) -> Parsed<Operand> {
    Ok(match token.text {
        "_" => Operand::LastTransform,
        "_o" => Operand::LastOperation,
        "_c" => Operand::Text(" ".into()),
        "_null" => Operand::Text(String::new()),
        "_argc" => Operand::ArgumentCount,
        "_stdin" => Operand::Stdin,
        "_stdout" => {
            return Err(
                Diagnostic::error(token.span, "`_stdout` cannot be read").with_hint("input comes from `_stdin`")
            );
        }
        text => {
            let (digits, radix) = text.strip_prefix("_0x").map_or((&text[1..], 10), |digits| (digits, 16));
            let index = usize::from_str_radix(digits, radix).ok();
            let index = index.filter(|&index| index <= LAST_ARGUMENT && !digits.starts_with('+'));
            let otherwise = "the arguments are `_0` to `_31`, or `_0x0` to `_0x1f`";
            let near = SPECIAL_VARIABLES.into_iter().filter(|name| name.len() > 2);
            Operand::Argument(index.ok_or_else(|| unknown(token, "is not a special variable", near, otherwise))?)
        }
    })
}

fn operation(token: &Token) -> Parsed<Operation> {
    OPERATIONS.iter().find(|(name, _)| *name == token.text).map(|(_, operation)| *operation).ok_or_else(|| {
        let otherwise = "values are joined by `$cat`, `$eq` or `$repeat`, with a space on each side";
        unknown(token, "is not an operation", OPERATIONS.map(|(name, _)| name), otherwise)
    })
}

fn transform(token: &Token) -> Parsed<Transform> {
    let (name, arguments) = match &token.kind {
        Kind::Call(name, arguments) => (*name, arguments.as_slice()),
        Kind::Word | Kind::String(_) => (token.text, [].as_slice()),
    };
    Ok(match BuiltIn::named(name) {
        Some(built_in) => Transform::BuiltIn(built_in, built_in.number(arguments, token.span)?),
        None => Transform::Method {
            name: name.into(),
            span: Span { end: token.span.start + name.len() as u32, ..token.span },
            arguments: arguments.iter().map(|argument| argument.text.clone()).collect(),
        },
    })
}
