//! Whether a variable can take another name without a change in what the program does.

use enigma_core::diagnostic::Span;
use enigma_runtime::catalog::Predefined;
use enigma_syntax::lexer::{self, Kind};

use super::{Analysis, Meaning};
use crate::source::FileId;

const OF_EVERY_CALL: [&str; 3] = ["args", "return", "temp"];

impl<'a> Analysis<'a> {
    /// The present name, or why it must stay.
    pub fn renamable(&self, meaning: Meaning<'a>) -> Result<&'a str, String> {
        let name = match meaning {
            Meaning::Variable(file, id) => self.model(file)[id].name,
            Meaning::Global(name) | Meaning::Unknown(name) => name,
            Meaning::Builtin(name) => return Err(format!("`{name}` is built in")),
            Meaning::File(_) => return Err("only a variable can be renamed".into()),
        };
        if OF_EVERY_CALL.contains(&name) {
            return Err(format!("`{name}` is built in"));
        }
        if self.semantics.survey.quotes(name) {
            return Err(format!("`{name}` also stands in a string, which this program may run as code"));
        }
        match self.reach(meaning).into_iter().find(|(file, extent)| self.has_lost_mention(*file, *extent, name)) {
            Some((file, _)) => Err(format!("`{name}` stands in a syntax error in {}", self.sources.file(file).name)),
            None => Ok(name),
        }
    }

    /// Fails with the reason if `new` is no name, or would mean something else in one of the places.
    pub fn check_renaming(&self, meaning: Meaning<'a>, new: &str) -> Result<(), String> {
        let old = self.renamable(meaning)?;
        let header = format!("/{new}/");
        let tokens = lexer::lex(&header).tokens;
        if tokens.get(1).is_none_or(|token| (token.kind, token.span) != (Kind::Name, Span::new(1, 1 + new.len()))) {
            return Err(format!("`{new}` is not a name"));
        }
        let is_around = match meaning {
            Meaning::Variable(file, id) => self.model(file).names_around(self.model(file)[id].home).any(|it| it == new),
            _ => false,
        };
        let is_mentioned = |(file, extent): (FileId, Span)| self.mentions_in(file, extent, new) > 0;
        let is_everywhere =
            OF_EVERY_CALL.contains(&new) || Predefined::named(new).is_some() || self.globals.contains_key(new);
        if new != old && (is_around || is_everywhere || self.reach(meaning).into_iter().any(is_mentioned)) {
            return Err(format!("`{new}` already means something where `{old}` is in scope"));
        }
        Ok(())
    }

    /// The text in which the name is in scope.
    fn reach(&self, meaning: Meaning) -> Vec<(FileId, Span)> {
        match meaning {
            Meaning::Variable(file, id) => vec![(file, self.model(file)[self.model(file)[id].home].body.span)],
            _ => self.files().map(|file| (file, self.model(file).file().body.span)).collect(),
        }
    }

    fn mentions_in(&self, file: FileId, extent: Span, name: &str) -> usize {
        let is_it = |span: Span| extent.contains(span) && self.text(file)[span.range()] == *name;
        self.mentions(file).iter().filter(|(span, _)| is_it(*span)).count()
    }

    /// Whether the parser has skipped the name somewhere.
    fn has_lost_mention(&self, file: FileId, extent: Span, name: &str) -> bool {
        let (text, lexed) = (self.text(file), lexer::lex(self.text(file)));
        let written =
            lexed.tokens.iter().filter(|token| extent.contains(token.span) && text[token.span.range()] == *name);
        let unread = lexed.unclosed_string.map_or("", |quote| &text[quote.start as usize..]);
        written.count() > self.mentions_in(file, extent, name) || unread.contains(name)
    }
}
