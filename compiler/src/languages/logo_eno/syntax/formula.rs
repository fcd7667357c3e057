//! Cuts a value into tokens. This cannot fail: the value may prove to be literal text, and otherwise bad syntax is an error
//! only when it is reached.

use enigma_core::cursor::{Cursor, is_blank};
use enigma_core::limits::NESTING;
use enigma_logo_eno::number;

use super::elements::Written;
use super::tree::{Formula, Function, FunctionId, Parameter, Site, TagChange, Token, TokenKind};
use super::{is_name, trim, words};

/// Reads the values of one statement or title, and adds the functions written in them to `functions`.
pub struct Lexer<'a> {
    pub functions: &'a mut Vec<Function>,
    pub site: Site,
}

impl Lexer<'_> {
    pub fn formula(&mut self, written: &Written) -> Formula {
        self.rest(written, Cursor::new(&written.text), 0)
    }

    fn rest(&mut self, written: &Written, mut cursor: Cursor, depth: usize) -> Formula {
        cursor.eat_while(is_blank);
        let mut formula = Formula {
            line: written.line_at(cursor.offset()),
            tokens: Vec::new(),
            leading_tags: 0,
            text: String::new(),
        };
        while let Some(first) = cursor.peek() {
            let start = cursor;
            let kind = match first {
                '"' => text(&mut cursor),
                '(' => self.function(written, std::mem::replace(&mut cursor, Cursor::new("")), depth),
                _ => word(cursor.eat_while(|character| !is_blank(character))),
            };
            if formula.tokens.len() == formula.leading_tags {
                match kind {
                    TokenKind::Tag(..) => formula.leading_tags += 1,
                    _ => formula.text = trim(start.rest()).into(),
                }
            }
            formula.tokens.push(Token { line: written.line_at(start.offset()), kind });
            cursor.eat_while(is_blank);
        }
        formula
    }

    fn function(&mut self, written: &Written, mut cursor: Cursor, depth: usize) -> TokenKind {
        if depth == NESTING {
            return TokenKind::Malformed(format!("functions are nested more than {NESTING} deep"));
        }
        cursor.advance();
        match cursor.eat_through(")").ok_or_else(|| "this `(` is never closed".into()).and_then(parameters) {
            Ok(parameters) => {
                let body = self.rest(written, cursor, depth + 1);
                let uses_self = body.words().any(|word| word == "self");
                self.functions.push(Function { key: None, parameters, body, site: self.site, uses_self });
                TokenKind::Function(FunctionId(self.functions.len() - 1))
            }
            Err(message) => TokenKind::Malformed(message),
        }
    }
}

/// The parameters of a function or procedure. The error is the message.
pub fn parameters(text: &str) -> Result<Vec<Parameter>, String> {
    let mut parameters = Vec::new();
    let mut names = std::collections::HashSet::new();
    let mut tags = Vec::new();
    for written in words(text) {
        match word(written) {
            TokenKind::Tag(TagChange::Add, tag) => tags.push(tag),
            _ if !is_name(written) => return Err(format!("the parameter `{written}` is not a name")),
            _ if !names.insert(written) => return Err(format!("there are two parameters called `{written}`")),
            _ => {
                parameters.push(Parameter { name: written.into(), second_name: None, tags: std::mem::take(&mut tags) })
            }
        }
    }
    tags.last().map_or(Ok(parameters), |tag| Err(format!("no parameter follows the tag #{tag}")))
}

fn word(word: &str) -> TokenKind {
    match (number::parse(word), word.split_at_checked(1)) {
        (Some(number), _) => TokenKind::Number(number),
        (_, Some((_, "") | ("!", "="))) => TokenKind::Word(word.into()),
        (_, Some(("#", tag))) => TokenKind::Tag(TagChange::Add, tag.into()),
        (_, Some(("!", tag))) => TokenKind::Tag(TagChange::Remove, tag.into()),
        (_, Some(("@", name))) => TokenKind::Quoted(name.into()),
        _ => TokenKind::Word(word.into()),
    }
}

fn text(cursor: &mut Cursor) -> TokenKind {
    const ESCAPES: [(&str, char); 4] = [("\"", '"'), ("\\", '\\'), ("n", '\n'), ("t", '\t')];
    cursor.advance();
    let mut text = String::new();
    loop {
        text.push(match cursor.advance() {
            None => return TokenKind::Malformed("a `\"` is never closed".into()),
            Some('"') => return TokenKind::Text(text),
            Some('\\') => ESCAPES.iter().find(|(letter, _)| cursor.eat(letter)).map_or('\\', |(_, meaning)| *meaning),
            Some(character) => character,
        });
    }
}
