//! Undefined names and missing files.

use insta::assert_snapshot;

use super::assert_quiet;
use crate::sandbox::Sandbox;

#[test]
fn undefined_names_are_errors() {
    assert_shows!(
        "error",
        &[
            "3 = price; 2 = count;\nprice cuont ! multipy = total;\nstdout Total cuont ! write;",
            "1 = count;\ntotal = count;",
            "mystery ! print;\n1 + 2 ! str = a;\n'hi' 1e5 [1] f(x) 1,2 = b; // note\n;",
        ]
    );
}

#[test]
fn with_import_or_code_they_are_warnings_at_most() {
    assert_shows!(
        "warning[undefined-name]",
        &["\"test\" ! import;\nstdout total ! write;", "stdin ! readline ! code = f;\n1 2 ! multipy;"]
    );
    assert_quiet(&[
        "stdin ! readline ! code = f; ! f; stdout made ! write;",
        "stdin ! readline ! import; stdout shared ! write;",
        "\"1 * splits;\" ! code = f; ! f; stdout splits ! write;",
    ]);
}

#[test]
fn a_literal_import_must_exist_and_parse() {
    let sandbox = Sandbox::with("main.enigma", "\"lib/part\" ! import;\n\"absent\" ! import;\n\"lib\" ! import;\n");
    sandbox.write("lib/part.enigma", "\"broken.enigma\" ! import;\n");
    sandbox.write("lib/broken.enigma", "x = 5;\n");
    assert_snapshot!(sandbox.enigma(&["check", "main.enigma"]).failure(2));
}

#[test]
fn an_import_that_may_not_be_meant_to_succeed_is_accepted() {
    let sandbox =
        Sandbox::with("main.enigma", "args import \"absent\" ! act; import \"broken\" ! try; import \"part\" ! try;");
    sandbox.write("broken.enigma", "x = 5;");
    sandbox.write("part.enigma", "\"absent\" ! import;");
    sandbox.write("own.enigma", "{stdout args ! write;} = import; \"absent\" ! import;");
    let run = sandbox.enigma(&["check", "main.enigma", "own.enigma"]);
    assert_eq!((run.status, &*run.stderr), (0, ""));
}

#[test]
fn only_globals_cross_between_files() {
    let sandbox = Sandbox::with("main.enigma", "\"part\" ! import;\nstdout shared private ! write;\n");
    sandbox.write("part.enigma", "1 * shared; 2 = private;");
    sandbox.write("part", b"\x7fELF\0, as `enigma build part.enigma` leaves it");
    assert_snapshot!(sandbox.enigma(&["check", "main.enigma"]).failure(0));
}
