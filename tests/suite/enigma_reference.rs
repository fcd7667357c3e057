//! `enigma doc`, and the reference page that it generates.

use std::fs;

use enigma_runtime::catalog;

use crate::sandbox::{Sandbox, repository};

#[test]
fn an_entry_shows_the_signature_what_changes_and_an_example() {
    let sandbox = Sandbox::new();
    let entries = ["add", "len", "sin", "each", "stdout", "temp"].map(|name| sandbox.enigma(&["doc", name]).success());
    insta::assert_snapshot!(entries.join("--------\n"));
}

#[test]
fn without_a_name_all_are_listed() {
    insta::assert_snapshot!(Sandbox::new().enigma(&["doc"]).success());
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    let shown = Sandbox::new().enigma(&["doc", "multipy"]).failure(2);
    assert_eq!(shown, "error: `multipy` is not a built-in\nhelp: did you mean `multiply`?\n");
}

#[test]
fn every_example_shows_its_result_at_the_prompt() {
    for builtin in catalog::ALL {
        let (program, result) = builtin.example;
        let run = Sandbox::new().enigma_with_input(&["repl"], format!("{program};\n"));
        let shown = run.stdout.strip_suffix('\n').unwrap_or("none");
        let is_quiet = run.stderr.is_empty() || builtin.name == "debug";
        assert!(shown == result && is_quiet, "the example of `{}` gives {shown}\n{}", builtin.name, run.stderr);
    }
}

#[test]
fn the_reference_page_is_current() {
    let page = fs::read_to_string(repository().join("docs/built-ins.md")).unwrap();
    let generated = Sandbox::new().enigma(&["doc", "--markdown"]).success();
    assert!(page == generated, "run `cargo run -- doc --markdown > docs/built-ins.md`");
}
