//! `enigma test`.

use crate::sandbox::{Sandbox, assert_has};

const SUMS: &str = r#""lib/twice" ! import;
"doubles" {2 ! twice | temp 4 ! expect;} ! test;
"numbers" {2 ! twice | temp 5 ! expect;} ! test;
"lines" {"one\ntwo\nthree\n" "one\ntwo \nthree\n" ! expect;} ! test;
"tables" {
    "b" 2 "a" 1 ! table = expected;
    "a" 1 "b" 3 ! table | temp expected ! expect;
} ! test;
"ends the program" {stdout "open line" ! write; 0 ! exit;} ! test;
"fails in a call" {"x" ! twice;} ! test;
"the last" {true ! assert;} ! test;
"#;

fn project() -> Sandbox {
    let sandbox = Sandbox::with("sums.enigma", SUMS);
    sandbox.write("lib/twice.enigma", "{/n/ n 2 ! times = return;} * twice;\n\"own\" {} ! test;\n");
    sandbox.write("tool.enigma", "{stdout \"must not run\" ! write;} = test;\n! test;\n");
    sandbox
}

#[test]
fn every_test_runs_once_whatever_the_others_do() {
    let run = project().enigma(&["test"]);
    assert_eq!(run.status, 1);
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn a_filter_chooses_by_name_and_no_test_is_a_failure() {
    let sandbox = project();
    let chosen = sandbox.enigma(&["test", "sums.enigma", "--filter", "oub"]).success();
    assert_eq!(chosen, "ok    sums.enigma  doubles\n1 passed, 0 failed\n");
    let none = sandbox.enigma(&["test", "--filter", "absent"]);
    assert_eq!((none.status, none.stdout.as_str()), (1, "0 passed, 0 failed\n"));
    assert_has(&sandbox.enigma(&["test", "gone.enigma"]).failure(2), &["cannot read `gone.enigma`"]);
    assert_eq!(sandbox.enigma(&["run", "--interpret", "sums.enigma"]).success(), "");
}

#[test]
fn a_file_that_is_wrong_outside_its_tests_fails() {
    let sandbox = Sandbox::with("a.enigma", "\"first\" {} ! test;\n\"stop\" ! fail;\n\"second\" {} ! test;\n");
    sandbox.write("b.enigma", "\"a quote is missing {} ! test;\n");
    sandbox.write("c.enigma", "\"before\" {} ! test;\n3 ! exit;\n");
    let run = sandbox.enigma(&["test"]);
    assert_has(
        &run.stdout,
        &["FAIL  a.enigma:2  outside", "FAIL  b.enigma", "with status 3", "\n2 passed, 3 failed\n"],
    );
    assert_has(&run.failure(1), &["b.enigma:1:"]);
}

#[test]
fn a_script_named_like_a_tool_still_runs_by_its_name() {
    let sandbox = Sandbox::with("test", "stdout \"the script\" ! write;");
    assert_eq!(sandbox.shell("PATH=/nowhere $ENIGMA test").success(), "the script");
    sandbox.write("test", b"\x7fELF\0");
    assert_eq!(sandbox.enigma(&["test"]).stdout, "0 passed, 0 failed\n");
}
