//! The shape of the tree. The wording of each error has a snapshot in the test suite of the command.

use enigma_core::limits::NESTING;

use crate::tree::{Body, Ending, Object, Reach, Step};
use crate::{is_unfinished, parse, parse_entry, parse_within};

fn show(body: &Body) -> String {
    let object = |object: &Object| match object {
        Object::Number(digits, _) => format!("#{digits}"),
        Object::String(text, _) => format!("{text:?}"),
        Object::Bytes(bytes, _) => format!("\"{}\"", bytes.escape_ascii()),
        Object::Name(name) => name.text.to_string(),
        Object::Block(block) => format!("{{{}}}", show(block)),
    };
    let mut words: Vec<_> = body.parameters.iter().map(|name| format!("<{}>", name.text)).collect();
    for command in &body.commands {
        words.extend(command.objects.iter().map(object));
        words.extend(command.steps.iter().map(|step| match step {
            Step::Call(function) => format!("!{}", object(function)),
            Step::Assign(name, Reach::Local) => format!("={}", name.text),
            Step::Assign(name, Reach::Global) => format!("*{}", name.text),
        }));
        words.push(if command.ending == Ending::Pipe { "|" } else { ";" }.into());
    }
    words.join(" ")
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(show(&parse(text).unwrap()), expected);
}

#[test]
fn words_are_numbers_or_names() {
    check("1 -2.50 .5 -.5 1. 1e5 - 2mul +1 ٣ a/b,c;", "#1 #-2.50 #.5 #-.5 1. 1e5 - 2mul +1 ٣ a/b,c ;");
    check("a\u{a0}b\u{2003}c!f=x*y|!{};;;# “end", "a b c !f =x *y | !{} ;");
}

#[test]
fn strings_resolve_escapes_and_line_endings() {
    check("\"\\\"\\\\\\n\\t\\r # “\" \"a\\\nb\\\r\nc\r\nd\re\";", r#""\"\\\n\t\r # “" "abc\nd\ne" ;"#);
}

#[test]
fn a_header_stands_only_at_the_start_of_a_body() {
    check("#!/bin/enigma\n/ a , b /a /c/;{//}{/x/x;};", "<a> <b> a /c/ ; {} {<x> x ;} ;");
}

#[test]
fn a_star_reaches_into_nested_blocks() {
    check("{*/a/ {1=b;}=c;} {/a/* 1=b;} {1=b;} = d;", "{<a> {#1 *b ;} *c ;} {<a> #1 *b ;} {#1 =b ;} =d ;");
    assert_eq!(show(&parse_within("1=b;", Reach::Global).unwrap()), "#1 *b ;");
}

#[test]
fn nesting_is_limited() {
    let nested = |depth: usize| format!("{}{}", "{".repeat(depth), "};".repeat(depth));
    assert!(parse(&nested(NESTING)).is_ok());
    assert_eq!(parse(&nested(NESTING + 1)).unwrap_err().len(), 1);
    assert_eq!(parse(&nested(1_000_000)).unwrap_err().len(), 1);
}

#[test]
fn an_entry_may_lack_its_last_semicolon_and_may_be_unfinished() {
    assert_eq!(show(&parse_entry("1 2 ! add").unwrap()), "#1 #2 !add ;");
    assert!(parse_entry("{1 2 ! add}").is_err());
    assert_eq!(["{ {};", "\"a\\\"", "1 | # more"].map(is_unfinished), [true; 3]);
    assert_eq!(["", "{}", "\"{\" # {", "} {", "1 ="].map(is_unfinished), [false; 5]);
}

#[test]
fn every_short_text_parses_or_has_errors_inside_it() {
    let pieces = ["é", "1 ", "\"", "\\", "!", "=", "*", "|", ";", "{", "}", "/", ",", "“", "\n"];
    for number in 0..pieces.len().pow(5) {
        let text: String = (0..5).map(|place| pieces[number / pieces.len().pow(place) % pieces.len()]).collect();
        for error in parse(&text).err().unwrap_or_default() {
            assert!(text.get(error.span.range()).is_some(), "{text:?}");
        }
    }
}
