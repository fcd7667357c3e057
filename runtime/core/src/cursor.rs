//! A position in source text, for lexers.

use crate::diagnostic::Span;

/// Copy a cursor to look ahead, and assign the copy back to commit.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// How many bytes lie behind the cursor.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The text ahead of the cursor.
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// The character after the one that [`Self::peek`] gives.
    pub fn peek_second(&self) -> Option<char> {
        self.rest().chars().nth(1)
    }

    /// Moves past the next character, and gives it.
    pub fn advance(&mut self) -> Option<char> {
        self.peek().inspect(|character| self.offset += character.len_utf8())
    }

    /// Moves past `expected`, if it comes next.
    pub fn eat(&mut self, expected: &str) -> bool {
        let is_next = self.rest().starts_with(expected);
        if is_next {
            self.offset += expected.len();
        }
        is_next
    }

    /// Moves past all the characters that are `wanted`, and gives them.
    pub fn eat_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    /// Moves past the next `closer`, and gives what came before it. With none left, it moves to the end.
    pub fn eat_through(&mut self, closer: &str) -> Option<&'a str> {
        let found = self.rest().split_once(closer).map(|(inside, _)| inside);
        self.offset = found.map_or(self.text.len(), |inside| self.offset + inside.len() + closer.len());
        found
    }

    /// From an earlier [`Self::offset`] to the cursor.
    pub fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.offset)
    }

    /// The text of [`Self::span_from`].
    pub fn text_from(&self, start: usize) -> &'a str {
        &self.text[start..self.offset]
    }
}

/// Whether `character` separates tokens. No-break and zero-width spaces do, since text pasted from a web page has them.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cursor_moves_by_whole_characters() {
        let mut cursor = Cursor::new("é\u{a0} «a*/b");
        assert_eq!((cursor.peek_second(), cursor.advance()), (Some('\u{a0}'), Some('é')));
        assert_eq!(cursor.eat_while(is_blank), "\u{a0} ");
        assert!(!cursor.eat("a") && cursor.eat("«"));
        assert_eq!(cursor.eat_through("*/"), Some("a"));
        assert_eq!((cursor.text_from(5), cursor.span_from(5)), ("«a*/", Span::new(5, 10)));
        assert_eq!((cursor.eat_through("*/"), cursor.peek()), (None, None));
    }
}
