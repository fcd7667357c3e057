//! The parser of the Enigma language. The compiler uses it, and so does a program that makes code while it runs.

pub mod exits;
pub mod lexer;
mod mistakes;
mod parser;
mod string;
pub mod tree;

use std::rc::Rc;

use enigma_core::diagnostic::{Diagnostic, Span};

pub use crate::lexer::is_name_character;
use crate::lexer::{Kind, Lexed};
pub use crate::mistakes::infix_function;
use crate::parser::LastSemicolon;
use crate::tree::{Body, Reach};

/// Parses a file. The errors are in the order of the text, and there is at least one.
pub fn parse(text: &str) -> Result<Rc<Body>, Vec<Diagnostic>> {
    strictly(parse_leniently(text))
}

/// Parses a file that may have errors. The tree holds each command as far as it makes sense.
pub fn parse_leniently(text: &str) -> (Rc<Body>, Vec<Diagnostic>) {
    parser::parse(text, Reach::Local, LastSemicolon::Required)
}

fn strictly((body, errors): (Rc<Body>, Vec<Diagnostic>)) -> Result<Rc<Body>, Vec<Diagnostic>> {
    if errors.is_empty() { Ok(body) } else { Err(errors) }
}

/// Parses the text of `code`, which acts like a block written in a body where `=` has this reach.
pub fn parse_within(text: &str, reach: Reach) -> Result<Rc<Body>, Vec<Diagnostic>> {
    strictly(parser::parse(text, reach, LastSemicolon::Required))
}

/// Parses what was typed at the prompt, where the last `;` may be left out.
pub fn parse_entry(text: &str) -> Result<Rc<Body>, Vec<Diagnostic>> {
    strictly(parser::parse(text, Reach::Local, LastSemicolon::Optional))
}

/// Whether an entry at the prompt leaves a string or block open, or ends in `|`, so that another line should follow.
pub fn is_unfinished(text: &str) -> bool {
    let Lexed { tokens, unclosed_string, .. } = lexer::lex(text);
    let open_blocks = tokens.iter().try_fold(0usize, |depth, token| match token.kind {
        Kind::Open => Some(depth + 1),
        Kind::Close => depth.checked_sub(1),
        _ => Some(depth),
    });
    let ends_in_pipe = tokens.iter().rev().nth(1).is_some_and(|token| token.kind == Kind::Pipe);
    open_blocks.is_some_and(|count| count > 0 || unclosed_string.is_some() || ends_in_pipe)
}

/// The comments of `text`, each from its `#` to the end of its line.
pub fn comments(text: &str) -> Vec<Span> {
    lexer::lex(text).comments
}

/// The files that `import` tries for `path`, in order. The one with the extension comes first, because building
/// `shapes.enigma` leaves an executable named `shapes` beside it.
pub fn import_candidates(path: &str) -> impl Iterator<Item = String> {
    let extended = (!path.ends_with(".enigma")).then(|| format!("{path}.enigma"));
    extended.into_iter().chain([path.to_owned()])
}

#[cfg(feature = "source")]
enigma_core::embed_source!();

#[cfg(test)]
mod tests;
