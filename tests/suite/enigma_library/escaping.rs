//! Escaped text comes out of its real consumer as it went in.

use html5gum::{Token, Tokenizer};

use super::outcome;
use crate::sandbox::Sandbox;

/// Texts that mean something to some consumer, and seeded mixtures of their characters.
fn texts() -> Vec<String> {
    let chosen =
        ["", "it's \"so\"", "$HOME `id` $(id) * ~ a=b", "</p><b a='1'>&amp;", "^(a|b)+[c-d]{2}\\d.$", "é 🌍\n\t#"];
    let (characters, mut random): (Vec<char>, _) = (chosen.concat().chars().collect(), fastrand::Rng::with_seed(1));
    let mixture = |length| (0..length).map(|_| characters[random.usize(..characters.len())]).collect();
    (1..40).map(mixture).chain(chosen.map(String::from)).collect()
}

fn escaped(text: &str, kind: &str) -> String {
    outcome(&Sandbox::with("text", text), &format!(r#""text" ! read-file | temp "{kind}" ! escape"#))
}

#[test]
fn a_shell_takes_it_for_one_word() {
    for text in texts() {
        let script = format!("set -- {}; printf '%s:%s' $# \"$1\"", escaped(&text, "shell"));
        assert_eq!(Sandbox::new().shell(&script).success(), format!("1:{text}"));
    }
}

#[test]
fn an_html_parser_takes_it_for_text_and_for_an_attribute() {
    for text in texts() {
        let page = format!("<p a=\"{0}\" b='{0}'>.{0}</p>", escaped(&text, "html"));
        let tokens: Vec<_> = Tokenizer::new(&page).flatten().collect();
        let [Token::StartTag(tag), Token::String(inside), Token::EndTag(_)] = &*tokens else { panic!("{tokens:?}") };
        let attributes: Vec<&[u8]> = tag.attributes.values().map(|value| &value[..]).collect();
        assert_eq!((attributes, &inside[1..]), (vec![text.as_bytes(); 2], text.as_bytes()));
    }
}

#[test]
fn a_pattern_matches_just_that_text() {
    let search = r#""text" ! read-file = text; text "regex" ! escape | "\\A«" temp "»\\z" ! concat = pattern;
        "«" text "»" ! concat | temp pattern ! match"#;
    for text in texts() {
        assert_eq!(outcome(&Sandbox::with("text", &text), search), format!("«{text}»"));
    }
}

#[test]
fn an_address_keeps_only_what_is_unreserved() {
    assert_eq!(escaped("a-b_c.~ /?#&=+%é", "url"), "a-b_c.~%20%2F%3F%23%26%3D%2B%25%C3%A9");
}

#[test]
fn a_spreadsheet_sees_no_formula() {
    for text in ["=1+2", "+1", "-1", "@SUM(A1)", "  =1", "\t=1"] {
        assert_eq!(escaped(text, "spreadsheet"), format!("'{text}"));
    }
    assert_eq!(escaped("a=b", "spreadsheet"), "a=b");
}
