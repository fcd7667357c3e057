//! The one mapping from a user's names to Rust identifiers.
//!
//! - A name of ASCII letters and digits, with lone `_` between them, stays as it is: `row_count`.
//! - The same with `-` in place of every `_` gets `_` for each, and one more at the end: `odd-add` is `odd_add_`.
//! - Either gets `_` in front if it starts with a digit or a capital, or is reserved: `_2nd`, `_Self`, `_match`.
//! - Any other name is spelt out after `__`, with each other character as its code between two `_`: `__gr_f6__df_e`.
//!
//! So different names give different identifiers, and none can be taken for a type, a constant or a variant. Only the
//! last form holds `__`, which leaves identifiers such as `temp__3` and `frame__` to the emitters.

use proc_macro2::{Ident, Span};

/// Rust's keywords, and the names that the frame of a generated file uses.
const RESERVED: &str = "abstract as async await become box break const continue crate do drop dyn else enum extern \
    false final fn for gen if impl in let loop macro main match mod move mut override priv program pub ref return \
    self static struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// The identifier for a user's name.
pub fn identifier(name: &str) -> Ident {
    numbered_identifier(name, 0)
}

/// The identifier for one of several things that share a name: `total`, `total__1`, `total__2` and so on.
pub fn numbered_identifier(name: &str, number: usize) -> Ident {
    let mangled = match (readable(name), number) {
        (Some(readable), 0) => readable,
        (Some(readable), _) => format!("{readable}__{number}"),
        (None, 0) => spelt_out(name),
        (None, _) => format!("{}_n{number}", spelt_out(name)),
    };
    Ident::new(&mangled, Span::call_site())
}

fn readable(name: &str) -> Option<String> {
    let is_joined_by =
        |joint| name.split(joint).all(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    let words = match (is_joined_by('_'), is_joined_by('-')) {
        (true, _) => name.to_owned(),
        (_, true) => name.replace('-', "_") + "_",
        _ => return None,
    };
    let is_free =
        words.starts_with(|first: char| first.is_ascii_lowercase()) && !RESERVED.split(' ').any(|word| word == words);
    Some(if is_free { words } else { format!("_{words}") })
}

fn spelt_out(name: &str) -> String {
    let spell = |character: char| match character.is_ascii_alphanumeric() {
        true => character.to_string(),
        false => format!("_{:x}_", u32::from(character)),
    };
    format!("__{}", name.chars().map(spell).collect::<String>())
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn common_names_stay_recognisable() {
        let mangled =
            ["row_count", "odd-add", "2nd", "Self", "match", "größe"].map(|name| identifier(name).to_string());
        assert_eq!(mangled, ["row_count", "odd_add_", "_2nd", "_Self", "_match", "__gr_f6__df_e"]);
    }

    #[test]
    fn every_short_name_and_number_gives_its_own_valid_identifier() {
        let mut names = vec![String::new()];
        for start in (0..5).map(|length| (6usize.pow(length) - 1) / 5) {
            let longer = names[start..].iter().flat_map(|name| "nA1_-é".chars().map(move |end| format!("{name}{end}")));
            names.extend(longer.collect::<Vec<_>>());
        }
        let all = names.iter().flat_map(|name| [0, 1, 11].map(|number| numbered_identifier(name, number).to_string()));
        let distinct: HashSet<String> = all.collect();
        assert_eq!(distinct.len(), 3 * names.len());
        assert!(distinct.iter().all(|name| syn::parse_str::<Ident>(name).is_ok()));
    }
}
