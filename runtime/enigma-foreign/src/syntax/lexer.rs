//! Cuts C text into tokens, and drops what a call has no use for: comments, directives, attributes and most qualifiers.

use enigma_core::cursor::{Cursor, is_blank};

/// Stands for `__attribute__((packed))`.
pub const PACKED: &str = "__packed";

/// Bounds what `#define` can make of a short text.
const MOST_TOKENS: usize = 1 << 20;

const IGNORED_WORDS: &str = "extern static inline register volatile restrict noreturn _Noreturn _Atomic _Nullable \
    _Nonnull _Null_unspecified __restrict __restrict__ __volatile__ __inline __inline__ __extension__ __cdecl";

pub fn is_word(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// Whether a word looks like one of the macros that decorate headers: `SQLITE_API`, `__THROW`.
pub fn is_decoration(token: &str) -> bool {
    is_word(token) && (token.starts_with("__") || !token.contains(char::is_lowercase))
}

pub fn tokens(text: &str) -> Result<Vec<&str>, String> {
    without_attributes(&expanded(text)?)
}

/// The tokens, with each macro that takes no arguments replaced by its definition.
fn expanded(text: &str) -> Result<Vec<&str>, String> {
    let mut macros = std::collections::BTreeMap::<&str, Vec<&str>>::new();
    let (mut cursor, mut tokens, mut made) = (Cursor::new(text), Vec::new(), 0);
    // Where in `tokens` the directive that is being read starts.
    let mut directive = None;
    loop {
        let token = next_token(&mut cursor)?;
        match (token, directive) {
            ("#", None) => directive = Some(tokens.len()),
            ("\n" | "", _) => {
                match directive.take().map(|start| tokens.split_off(start)).as_deref() {
                    Some(["define", name, body @ ..]) => drop(macros.insert(name, body.to_vec())),
                    Some(["pragma", "pack", ..]) => {
                        return Err("`#pragma pack` is not supported; use `__attribute__((packed))`".into());
                    }
                    _ => {}
                }
                if token.is_empty() {
                    return Ok(tokens);
                }
            }
            (_, Some(start)) if tokens[start..] == ["define"] => {
                tokens.push(if cursor.peek() == Some('(') { "" } else { token });
            }
            _ => {
                let replacement = macros.get(token).map_or(std::slice::from_ref(&token), Vec::as_slice);
                tokens.extend(replacement);
                made += replacement.len();
                if made > MOST_TOKENS {
                    return Err("the C text is too long".into());
                }
            }
        }
    }
}

/// A word, number, literal or mark; a newline, which ends a directive; or nothing at the end.
fn next_token<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, String> {
    loop {
        cursor.eat_while(|character| character != '\n' && is_blank(character));
        if cursor.eat("/*") {
            cursor.eat_through("*/").ok_or("a comment is never closed")?;
        } else if cursor.eat("//") {
            cursor.eat_while(|character| character != '\n');
        } else if !cursor.eat("\\\n") {
            break;
        }
    }
    let start = cursor.offset();
    let is_whole = !cursor.eat_while(|character| character.is_alphanumeric() || character == '_').is_empty()
        || ["...", "<<", ">>"].iter().any(|mark| cursor.eat(mark));
    if !is_whole && let Some(quote @ ('"' | '\'')) = cursor.advance() {
        while cursor.peek().is_some_and(|next| next != '\n') {
            match cursor.advance() {
                Some('\\') => drop(cursor.advance()),
                Some(closing) if closing == quote => break,
                _ => {}
            }
        }
    }
    Ok(cursor.text_from(start))
}

fn without_attributes<'a>(mut rest: &[&'a str]) -> Result<Vec<&'a str>, String> {
    let mut kept = Vec::new();
    while let [first, after @ ..] = rest {
        rest = match rest {
            ["__attribute__" | "__attribute" | "__declspec", "(", ..] | ["[", "[", ..] => {
                let (attribute, after) = split_group(if *first == "[" { rest } else { after })?;
                let has = |name| attribute.iter().any(|word| word.trim_matches('_') == name);
                if let Some(name) = ["aligned", "vector_size", "mode"].into_iter().find(|name| has(*name)) {
                    return Err(format!("the attribute `{name}` is not supported"));
                }
                kept.extend(has("packed").then_some(PACKED));
                after
            }
            // Older headers wrap parameter lists in such a macro, for compilers that had no prototypes.
            ["OF" | "__P", "(", "(", ..] => {
                let (group, after) = split_group(after)?;
                kept.extend(group[1..group.len() - 1].iter().filter(|word| !is_ignored(word)));
                after
            }
            ["extern", "\"C\"", after @ ..] => after,
            _ => {
                kept.extend((!is_ignored(first)).then_some(if *first == "__const" { "const" } else { first }));
                after
            }
        };
    }
    Ok(kept)
}

fn is_ignored(token: &str) -> bool {
    IGNORED_WORDS.split(' ').any(|word| word == token)
}

/// Splits `tokens`, which start with an opening bracket, after the one that closes it.
pub fn split_group<'t, 'a>(tokens: &'t [&'a str]) -> Result<(&'t [&'a str], &'t [&'a str]), String> {
    let mut depth = 0_usize;
    let closing = tokens.iter().position(|token| {
        match *token {
            "(" | "[" => depth += 1,
            ")" | "]" => depth -= 1,
            _ => {}
        }
        depth == 0
    });
    closing.map(|closing| tokens.split_at(closing + 1)).ok_or_else(|| format!("a `{}` is never closed", tokens[0]))
}
