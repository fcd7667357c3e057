//! Bad input, and input past a limit: an error that `try` catches, with the cause and the place.

use super::outcome;
use crate::sandbox::Sandbox;

#[test]
fn each_names_its_cause() {
    let sandbox = Sandbox::with("open.csv", "a,b\n1,\"x\n2,3\n");
    sandbox.write("wide.csv", b"\xFF\xFEa\0");
    sandbox.write("folder/file", "");
    let programs = r#"
        "{\"a\": 1,\n  \"é\": tru}" ! from-json
        "[1, 2" ! from-json
        "" ! from-json
        "[1,]" ! from-json
        "{} {}" ! from-json
        "[\"\xff\"]" ! from-json
        "1e999999999" ! from-json
        "[" 50000000 ! repeat ! from-json
        ! list = deep; 10000 {! list = outer; outer deep ! push; outer = deep;} ! each; deep ! json
        stdout ! json
        "\xff" ! json
        "open.csv" "r" ! open = file; file ! read-csv; file ! read-csv
        "wide.csv" "r" ! open ! read-csv
        stdin "::" ! read-csv
        "2023-02-29" "%Y-%m-%d" ! from-date
        "2024-02-03 late" "%Y-%m-%d" ! from-date
        0 "%F" "Europe/Atlantis" ! date
        10 30 ! pow | temp "%F" ! date
        "a" "b(" ! match
        "a" "(a{1000}){1000}{1000}" ! match
        "a" 2000000 ! repeat = long; match "a" long ! try | temp 1 ! get | temp -40 ! slice
        "ab!d" ! from-base64
        "a" ! from-base64
        300 ! list ! from-bytes
        "a" "xml" ! escape
        "a" 1000000000000 ! repeat
        1 2 | temp 200000000 ! repeat
        0 1000000000000 ! range
        0 5 0 ! range
        1 1000000000000 ! shift
        "missing" ! read-file
        "folder" ! read-file
        "missing/file" "a" ! write-file
        "missing" ! walk
        "open.csv" ! entries
        "missing" "other" ! rename
        "folder" ! delete
        "open.csv/below" ! make-directory
        "./missing" ! list ! execute"#;
    let shown = |program: &str| format!("{program}\n    {}\n", outcome(&sandbox, program));
    insta::assert_snapshot!(programs.trim().lines().map(str::trim).map(shown).collect::<String>());
}

#[test]
fn what_is_just_within_a_limit_works() {
    let nested = r#""[" 10000 ! repeat = start; "]" 10000 ! repeat | start temp ! concat ! from-json ! json ! len"#;
    assert_eq!(outcome(&Sandbox::new(), nested), "20000");
}

#[test]
fn no_pattern_backtracks() {
    assert_eq!(outcome(&Sandbox::new(), r#""a" 100000 ! repeat | temp "(a*)*b" ! match"#), "none");
}
