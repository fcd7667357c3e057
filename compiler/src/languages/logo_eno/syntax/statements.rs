//! Makes a statement of a field.

use enigma_core::cursor::is_blank;
use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_logo_eno::Relation;

use super::elements::{self, Field, Written};
use super::formula::Lexer;
use super::tree::{Action, Content, Entry, Formula, Related, Setting, Token, TokenKind};
use super::{first_word, is_name, key_name, name, trim, words};

type Parsed<T> = Result<T, Diagnostic>;

/// Where a field stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Within {
    Section,
    Context,
}

impl Lexer<'_> {
    pub fn field(&mut self, field: Field, span: Span, within: Within) -> Parsed<Action> {
        let (key, second_names) = first_word(field.key);
        let key = key_name(key, span)?;
        let is_say = key.strip_prefix("say").is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
        let is_command = matches!(key.as_str(), "ask" | "call");
        let relation = relation(&key).filter(|_| within == Within::Context);
        if !second_names.is_empty() && (is_command || relation.is_some() || field.value.text.is_empty()) {
            return Err(misplaced_second_names(field.key, span));
        }
        if let Some(entry) = field.entries.first() {
            if is_say || is_command {
                return Err(Diagnostic::error(entry.line.span, format!("`{key}` takes no entries")));
            }
            let entries = field.entries.iter().map(|entry| self.entry(entry)).collect::<Parsed<_>>()?;
            return Ok(Action::Fieldset { key, entries });
        }
        if is_command && !field.items.is_empty() {
            return Err(Diagnostic::error(span, format!("`{key}` takes no items")));
        }
        if let Some(relation) = relation {
            let texts: Vec<&str> = [&field.value].into_iter().chain(&field.items).map(|it| it.text.as_str()).collect();
            return Ok(Action::Relate(related(relation, &texts.join(" "))));
        }
        let content = match key.as_str() {
            "ask" => return self.ask(field.value, span),
            "call" => return self.call(&field.value, span),
            _ if field.items.is_empty() => Content::Single(self.keyed(field.key, &field.value, span)?),
            _ => Content::List(field.items.iter().map(|item| self.formula(item)).collect()),
        };
        Ok(if is_say { Action::Say(content) } else { Action::Assign(key, content) })
    }

    fn entry(&mut self, entry: &elements::Entry) -> Parsed<Entry> {
        let key = key_name(first_word(entry.key).0, entry.line.span)?;
        let setting = match relation(&key) {
            Some(_) if key != entry.key => return Err(misplaced_second_names(entry.key, entry.line.span)),
            Some(relation) => Setting::Relate(related(relation, &entry.value.text)),
            None => Setting::Slot(key, self.keyed(entry.key, &entry.value, entry.line.span)?),
        };
        Ok(Entry { line: entry.line.number, setting })
    }

    /// A value that stands under a key. If it is a function, the key names it and maybe its parameters.
    fn keyed(&mut self, key: &str, value: &Written, span: Span) -> Parsed<Formula> {
        let formula = self.formula(value);
        let (first, rest) = first_word(key);
        let second_names = words(rest).map(|word| name(word, span)).collect::<Parsed<Vec<_>>>()?;
        let mut parameters = [].as_mut_slice();
        if let Some(Token { kind: TokenKind::Function(id), .. }) = formula.tokens.get(formula.leading_tags) {
            let function = &mut self.functions[id.0];
            function.key = Some(first.into());
            parameters = &mut function.parameters;
        }
        if !second_names.is_empty() && second_names.len() != parameters.len() {
            return Err(misplaced_second_names(key, span));
        }
        parameters.iter_mut().zip(second_names).for_each(|(parameter, name)| parameter.second_name = Some(name));
        Ok(formula)
    }

    fn ask(&mut self, mut value: Written, span: Span) -> Parsed<Action> {
        let text = trim(&value.text);
        let (prompt, name) = text.rsplit_once(is_blank).unwrap_or(("", text));
        if !is_name(name) {
            return Err(Diagnostic::error(span, "`ask` must end with the name that takes the answer")
                .with_hint("as in `ask: \"How many?\" count`"));
        }
        let name = name.into();
        value.text.truncate(prompt.len());
        Ok(Action::Ask { prompt: (!value.text.is_empty()).then(|| self.formula(&value)), name })
    }

    fn call(&mut self, value: &Written, span: Span) -> Parsed<Action> {
        let name = key_name(first_word(&value.text).0, span)?;
        Ok(Action::Call { name, span, operands: self.formula(value).tokens.split_off(1) })
    }
}

fn relation(key: &str) -> Option<Relation> {
    Relation::ALL.into_iter().find(|relation| relation.key() == key)
}

fn related(relation: Relation, text: &str) -> Related {
    Related { relation, written: trim(text).into(), words: words(text).map(String::from).collect() }
}

fn misplaced_second_names(key: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the key `{key}` is more than one word"))
        .with_hint("further words may only name the parameters of a function, one word for each")
}
