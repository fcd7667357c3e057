//! From text to tree: `elements` gathers the lines, `sections` and `statements` give them their structure, and `formula`
//! cuts each value into tokens.

mod elements;
mod formula;
mod sections;
mod statements;
pub mod tree;

pub use elements::trimmed_lines;
use enigma_core::cursor::is_blank;
use enigma_core::diagnostic::{Diagnostic, Span};
pub use sections::parse;

fn trim(text: &str) -> &str {
    text.trim_matches(is_blank)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_blank).filter(|word| !word.is_empty())
}

/// The first word of a trimmed text, and the rest.
fn first_word(text: &str) -> (&str, &str) {
    text.split_once(is_blank).map_or((text, ""), |(word, rest)| (word, trim(rest)))
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && !word.contains(|character| is_blank(character) || matches!(character, '"' | '(' | ')' | ':' | '='))
}

/// A name that may also hold colons, as a key can if it is escaped.
fn key_name(word: &str, span: Span) -> Result<String, Diagnostic> {
    if is_name(&word.replace(':', "-")) { Ok(word.into()) } else { name(word, span) }
}

fn name(word: &str, span: Span) -> Result<String, Diagnostic> {
    if is_name(word) {
        return Ok(word.into());
    }
    let message = if word.is_empty() { "a name is missing".into() } else { format!("`{word}` is not a name") };
    Err(Diagnostic::error(span, message)
        .with_hint("a name starts with a letter or `_`, and has no blank and none of `\" ( ) : =`"))
}
