//! Explains syntax errors. The parser says where it got stuck; this looks at the tokens around that place for what the
//! writer is likely to have meant.

use enigma_core::diagnostic::{Diagnostic, Span};

use crate::lexer::{Kind, Token};

/// The longest piece of the source, in bytes, that a hint repeats.
const QUOTABLE_BYTES: usize = 48;

/// A text and its tokens, which are addressed by index.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub text: &'a str,
    pub all: &'a [Token],
}

impl<'a> Tokens<'a> {
    /// Past the last token there is always [`Kind::End`].
    pub fn at(self, index: usize) -> Token {
        self.all[index.min(self.all.len() - 1)]
    }

    pub fn source(self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    fn word(self, index: usize) -> &'a str {
        self.source(self.at(index).span)
    }

    pub fn starts_line(self, index: usize) -> bool {
        index == 0
            || self.source(Span { start: self.at(index - 1).span.end, end: self.at(index).span.start }).contains('\n')
    }

    /// The `}` of the block that holds the token `inside`, or the end.
    pub fn block_end(self, inside: usize) -> usize {
        self.first_outside_blocks(inside, &[Kind::Close])
    }

    /// The closing `/` of the header that holds the token `inside`.
    pub fn header_end(self, inside: usize) -> Option<usize> {
        let is_within = |index: &usize| matches!(self.at(*index).kind, Kind::Name | Kind::Number | Kind::Comma);
        (inside..).find(|index| !is_within(index)).filter(|&index| self.at(index).kind == Kind::Slash)
    }

    fn first_outside_blocks(self, from: usize, wanted: &[Kind]) -> usize {
        let mut depth = 0usize;
        let found = self.all.iter().skip(from).position(|token| {
            let is_wanted = depth == 0 && wanted.contains(&token.kind);
            depth =
                (depth + usize::from(token.kind == Kind::Open)).saturating_sub(usize::from(token.kind == Kind::Close));
            is_wanted
        });
        found.map_or(self.all.len() - 1, |offset| from + offset)
    }

    fn command_end(self, inside: usize) -> usize {
        self.first_outside_blocks(inside, &[Kind::Semicolon, Kind::Pipe, Kind::Close])
    }

    /// A command starts with `=`, `*` or `|`.
    pub fn nothing_before(self, operator: usize) -> Diagnostic {
        let follows_pipe = operator > 0 && self.at(operator - 1).kind == Kind::Pipe;
        let mark = self.word(operator);
        let hint = match self.at(operator).kind {
            Kind::Pipe if follows_pipe => "there is no `||`; write `a b ! or`".into(),
            Kind::Pipe => "`|` ends a command and keeps its result in `temp`".into(),
            _ if follows_pipe => format!("`|` has ended the command; remove it, or write `temp {mark}`"),
            _ => format!("the value comes first: `5 {mark} x;`"),
        };
        Diagnostic::error(self.at(operator).span, format!("`{mark}` needs something before it")).with_hint(hint)
    }

    /// A `!`, `=` or `*` is followed by something that it cannot take.
    pub fn malformed_step(self, command_start: usize, operator: usize) -> Diagnostic {
        let (first, next) = (self.at(operator), self.at(operator + 1));
        let foreign = |hint: &str| {
            let message = format!("there is no `{}{}` operator", self.word(operator), self.word(operator + 1));
            Diagnostic::error(first.span.to(next.span), message).with_hint(hint)
        };
        let place = if next.kind.starts_object() { next.span } else { first.span };
        let no_name =
            || Diagnostic::error(place, format!("`{}` needs a variable's name after it", self.word(operator)));
        let is_reversed = self.assigns_lone_name(command_start, operator);
        match (first.kind, next.kind) {
            (Kind::Equals, Kind::Equals) => foreign("compare with `a b ! equal`"),
            (Kind::Bang, Kind::Equals) => foreign("compare with `a b ! equal ! not`"),
            (Kind::Star, Kind::Equals) => foreign("`a b ! multiply;` changes `a`"),
            (Kind::Star, Kind::Star) => foreign("raise to a power with `a b ! pow`"),
            (Kind::Bang, _) => Diagnostic::error(place, "`!` needs a function's name or a block after it")
                .with_hint("the arguments come first: `1 2 ! add`"),
            (Kind::Star, Kind::Number) => {
                no_name().with_hint("`*` assigns to a global; multiply with `a b ! multiply`")
            }
            (Kind::Equals, _) if is_reversed && (next.kind.starts_object() || next.kind == Kind::Bang) => {
                self.reversed_assignment(operator)
            }
            _ => match self.word(operator.saturating_sub(1)) {
                "+" => no_name().with_hint("there is no `+=`; `a b ! add;` changes `a`"),
                "-" => no_name().with_hint("there is no `-=`; `a b ! subtract;` changes `a`"),
                "<" => no_name().with_hint("there is no `<=`; write `a b ! greater ! not`"),
                ">" => no_name().with_hint("there is no `>=`; write `a b ! lesser ! not`"),
                _ => no_name().with_hint("the value comes first, then the name: `5 = x;`"),
            },
        }
    }

    fn assigns_lone_name(self, command_start: usize, operator: usize) -> bool {
        operator == command_start + 1
            && self.at(command_start).kind == Kind::Name
            && self.at(operator).kind == Kind::Equals
    }

    /// `name = value`, as most other languages have it.
    fn reversed_assignment(self, equals: usize) -> Diagnostic {
        let last = self.at(self.command_end(equals) - 1);
        let value = self.source(self.at(equals + 1).span.to(last.span));
        let is_quotable = value.len() <= QUOTABLE_BYTES && !value.contains('\n');
        let (value, end) = match self.at(equals + 1) {
            _ if is_quotable => (value, last),
            first => (if first.kind == Kind::Open { "{...}" } else { "..." }, first),
        };
        Diagnostic::error(self.at(equals - 1).span.to(end.span), "this assignment is the wrong way round")
            .with_hint(format!("the value comes first: `{value} = {};`", self.word(equals - 1)))
    }

    /// The command is complete, and the token `next` does not end it.
    pub fn missing_semicolon(self, command_start: usize, next: usize) -> Diagnostic {
        let missing = Diagnostic::error(self.at(next - 1).span, "missing `;`");
        if self.starts_line(next) || !self.at(next).kind.starts_object() {
            return missing
                .with_hint("end the command with `;` after this")
                .with_edits([(self.at(next - 1).span.after(), ";")]);
        }
        if let Some(function) = infix_function(self.word(next)) {
            let message = format!("there is no `{}` operator", self.word(next));
            return Diagnostic::error(self.at(next).span, message)
                .with_hint(format!("the arguments come first, and the variable last: `a b ! {function} = x;`"));
        }
        let rest = &self.all[next..self.command_end(next)];
        let has = |kind| rest.iter().any(|token| token.kind == kind);
        if self.at(next - 2).kind == Kind::Bang && !has(Kind::Bang) && !has(Kind::Equals) {
            return missing.with_hint("add `;` after this; if what follows is an argument, it goes before the `!`");
        }
        if self.at(next - 2).kind == Kind::Bang && has(Kind::Bang) && self.at(next + 1).kind == Kind::Bang {
            let message = "a step after the first takes only the result of the one before";
            let pipe = Diagnostic::error(self.at(next).span, message)
                .with_hint("to send this with that result, write `| temp` before it; or end the command with `;`");
            return pipe.with_edits([(self.at(next).span.before(), "| temp ")]);
        }
        let missing = missing.with_hint("end the command with `;` after this");
        if self.assigns_lone_name(command_start, next - 2) && !has(Kind::Equals) {
            let value = self.at(next - 1).span.to(rest[rest.len() - 1].span);
            let label = format!("to assign this, put it first: `... = {};`", self.word(command_start));
            return missing.with_related(value, label);
        }
        missing
    }

    /// The header opened at `opening` cannot go on with the token `fault`.
    pub fn malformed_header(self, opening: usize, fault: usize) -> Diagnostic {
        let (token, before) = (self.at(fault), self.at(fault - 1));
        if token.kind == Kind::Star && fault == opening + 1 {
            return Diagnostic::error(before.span.to(token.span), "there are no `/* */` comments")
                .with_hint("a comment runs from `#` to the end of the line");
        }
        if self.header_end(fault).is_none() {
            return Diagnostic::error(self.at(opening).span, "this header is never closed")
                .with_hint("end its names with a second `/`, as in `/a,b/`");
        }
        let (span, message, hint) = match token.kind {
            Kind::Name => (before.span.to(token.span), "missing `,` in a header", "separate the names: `/a,b/`"),
            Kind::Number => (token.span, "a number cannot be a parameter", "a header holds names: `/a,b/`"),
            Kind::Slash => (before.span, "a header cannot end with `,`", "remove it"),
            _ => (token.span, "this `,` follows no name", "remove it"),
        };
        Diagnostic::error(span, message).with_hint(hint)
    }

    /// One missing quote pairs every later quote with the wrong partner, so the blame moves up for as long as a string
    /// opens on the line where one from an earlier line closed. Also gives the offset at which that command starts.
    pub fn unclosed_string(self, last_quote: Span) -> (Diagnostic, u32) {
        let mut quote = last_quote;
        let line_start = |quote: Span| self.text[..quote.start as usize].rfind('\n').unwrap_or(0) as u32;
        let mut line = line_start(quote);
        for string in self.all.iter().rev().filter(|token| token.kind == Kind::String).map(|token| token.span) {
            if string.start < line && line < string.end {
                quote = Span { start: string.start, end: string.start + 1 };
                line = line_start(quote);
            }
        }
        let earlier_ending = |token: &&Token| token.kind == Kind::Semicolon && token.span.start < quote.start;
        let command_start = self.all.iter().rfind(earlier_ending).map_or(0, |token| token.span.end);
        let error =
            Diagnostic::error(quote, "this string is never closed").with_hint("it opens here; end it with `\"`");
        (error, command_start)
    }

    /// One missing `}` pairs later ones with the wrong `{`. The blame goes to the first block that was closed by a
    /// brace indented less than its own line, if there is one.
    pub fn unclosed_block(self) -> Option<Diagnostic> {
        let mut open = Vec::new();
        let mut outdented = Vec::new();
        let mut indentation = 0;
        for (index, token) in self.all.iter().enumerate() {
            let starts_line = self.starts_line(index);
            if starts_line {
                indentation =
                    self.text[..token.span.start as usize].bytes().rev().take_while(|&byte| byte != b'\n').count();
            }
            if token.kind == Kind::Open {
                open.push((token.span, indentation));
            } else if token.kind == Kind::Close
                && let Some((brace, opened_at)) = open.pop()
                && starts_line
                && indentation < opened_at
            {
                outdented.push(brace);
            }
        }
        let (innermost, _) = open.pop()?;
        let brace = outdented.into_iter().find(|brace| brace.start > innermost.start).unwrap_or(innermost);
        Some(Diagnostic::error(brace, "this block is never closed").with_hint("it opens here; end it with `}`"))
    }
}

/// The built-in function that does what this word does as an operator in other languages.
pub fn infix_function(word: &str) -> Option<&'static str> {
    Some(match word {
        "+" => "add",
        "-" => "subtract",
        "/" => "divide",
        "%" => "mod",
        "^" => "pow",
        "<" => "lesser",
        ">" => "greater",
        "&&" => "and",
        _ => return None,
    })
}
