//! Libraries, translators that are programs, and what `check` says of sections.

use super::{MODES, run_both_ways};
use crate::sandbox::{Run, Sandbox, assert_has};
use crate::stages::check;

/// It keeps its own table of notations, through the procedures that ttyeden calls.
const LIBRARY: &str = r#"
func round { return "the library's"; }
known = []; active = 0; saved = [];
proc newNotation { append known, $; }
func notationSwitch { for (active = known#; active > 0; active--) if (known[active][1] == $1) break; return active > 0; }
proc notationChar { (*known[active][3])($1); }
proc notationPushPop { if ($1 == "1") append saved, active; else { active = saved[saved#]; delete saved, saved#; } }
proc installshout { include(getenv("TKEDEN_LIB") // "/parts/" // "shout.e"); }
"#;

const SHOUT: &str = r#"
proc shout { write($1 >= 'a' ? char($1 - 32) : $1); }
proc twice { if ($1 != '\n') execute("%shout\n" // $1 // $1); }
newNotation("%shout", @, &shout); newNotation("%twice", @, &twice);
"#;

fn with_library(program: &str) -> Sandbox {
    let sandbox = Sandbox::with("main.e", program);
    sandbox.write("my lib/eden.eden", LIBRARY);
    sandbox.write("my lib/parts/shout.e", SHOUT);
    sandbox
}

#[test]
fn a_library_runs_first_and_travels_inside_the_executable() {
    let sandbox = with_library("cd(\"/\"); installshout();\n%shout\nit's\n%twice\nab\n%other\nwrite(round(1));");
    let expected = "IT'S\nAABBthe library's";
    for mode in MODES {
        let run = sandbox.enigma(&[mode, &["--eden-library", "my lib", "main.e"]].concat());
        assert_eq!((run.status, &*run.stdout, &*run.stderr), (0, expected, ""));
    }
    let shipped = "$ENIGMA build --eden-library 'my lib/' main.e && rm -r 'my lib' main.e && ./main";
    assert_eq!(sandbox.shell(shipped).success(), expected);
}

#[test]
fn the_prompt_stays_in_a_notation_until_the_next_heading() {
    let entries = "installshout()\n%shout\none (\ntwo\n%eden\n1 + 2\n%absent\n3 + 4\n";
    let run = with_library("").enigma_with_input(&["repl", "--lang", "eden", "--eden-library", "my lib"], entries);
    assert_eq!(run.stdout, "ONE (\nTWO\n3\n7\n");
    assert_has(&run.stderr, &["`%absent` is not installed"]);
}

#[test]
fn a_library_that_is_missing_or_out_of_place_is_explained() {
    let sandbox = with_library("installeddi();");
    let check = |flags: &str| sandbox.shell(&format!("$ENIGMA check {flags} main.e"));
    assert_has(&check("").stderr, &["`installeddi`", "--eden-library"]);
    assert_has(&check("--eden-library nowhere").failure(2), &["nowhere/eden.eden", "No such file"]);
    assert_has(&check("--eden-library . --lang sigma").failure(2), &["is for EDEN"]);
}

#[test]
fn a_section_is_judged_at_once_only_where_no_notation_can_be_installed() {
    assert_has(&check("a.e", "%mine\nx = 1;\n%eden\n"), &["unknown-notation", "`%mine`"]);
    assert_eq!(check("a.e", "%donald\npoint p\nline l\n%eden\nx = 1;").matches("error").count(), 1);
    assert_eq!(check("a.e", "execute(gets());\n%mine\npoint p\n%eden\nx = 1;"), "");
    assert_has(&check("a.e", "execute(gets());\n%mine\npoint p\n%eden\nx = ;"), &["error: expected a value"]);
}

#[test]
fn a_translator_may_be_slow_silent_or_wrong() {
    let program = "installIPTrans(\"%t\", \"./translate\");\n%t\nslow\nwrong\nlast\n%eden\nwrite(\"end\");";
    let sandbox = Sandbox::with("main.e", program);
    let translator = r#"while read word; do case $word in
        slow) printf 'write("one '; sleep 0.2; echo '");' ;;
        wrong) echo 'no such word' >&2 ;;
        *) echo 'write("two ");'; sleep 0.2; echo 'write("three ");' ;;
    esac; done"#;
    sandbox.write("translate", format!("#!/bin/sh\n{translator}\n"));
    sandbox.shell("chmod +x translate").success();
    let runs = run_both_ways(&sandbox, "main.e");
    runs.iter().for_each(|run| assert_has(&run.stderr, &["the translator says: no such word", "main.e:4"]));
    assert_eq!(runs.map(Run::success), ["one two three end"; 2]);
}
