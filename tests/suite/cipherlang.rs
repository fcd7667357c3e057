//! Cipherlang: its generated Rust, its diagnostics, and the dictionary.

use std::fs;

use insta::assert_snapshot;

use crate::sandbox::Sandbox;
use crate::stages::{check, emit};

const SHOUT: &str = "var line\nload line from _stdin\napply upper to line\nwrite line $cat _0 to _stdout\n";

fn applying(method: &str) -> String {
    format!("var v\nload v from \"quiet\"\napply {method} to v\nwrite v to _stdout\n")
}

fn installed(sandbox: &Sandbox, name: &str, script: &str) {
    sandbox.write("script.cpl", script);
    sandbox.enigma(&["method", "install", "script.cpl", "--name", name]).success();
}

#[test]
fn a_script_becomes_straight_line_rust() {
    let script = r#"%argmax=1
const rule "-"
var line
load line from _stdin
apply prune to line
apply shift<-3> to line
load line from line $cat "é"
write _ $cat rule $repeat _0 to _stdout
"#;
    assert_snapshot!(emit("straight.cpl", script));
}

#[test]
fn malformed_lines() {
    let script = r#"var v
const open "never closed
const bad "\q"
write "\u{d800}" to v
write "a"v to v
apply shift <3> to v
apply shift<3 to v
apply wrap<a,> to v
apply wrap<a b> to v
laod v from v
load v v
%argmin=x
"#;
    assert_snapshot!(check("lines.cpl", script));
}

#[test]
fn misused_names() {
    let script = r#"var total
var total
var _own
var from
const three 3
load three from total
load _null from total
write totl to _stdout
write _stdout to total
write _32 to total
write total $concat total to total
write total $cat to total
apply upper to _stdout
"#;
    assert_snapshot!(check("names.cpl", script));
}

#[test]
fn misused_transforms() {
    let uses = ["uper", "upper<1>", "shift", "shift<v>", "rc<-1>", "rc<9223372036854775808>", "../up"];
    let script: String = uses.map(|transform| format!("apply {transform} to v\n")).concat();
    assert_snapshot!(check("transforms.cpl", &format!("var v\n{script}")));
}

#[test]
fn a_method_is_installed_listed_and_run_on_streams_or_files() {
    let sandbox = Sandbox::with("shout.cpl", SHOUT);
    assert_eq!(sandbox.enigma(&["method", "list"]).success(), "");
    sandbox.enigma(&["method", "install", "shout.cpl"]).success();
    installed(&sandbox, "a-2", "");
    fs::write(sandbox.home().join(".ciplang/methods/no method.cpl"), "").unwrap();
    assert_eq!(sandbox.enigma(&["method", "list"]).success(), "a-2\nshout\n");

    assert_eq!(sandbox.enigma_with_input(&["method", "run", "shout", "-o"], "hey\n").success(), "HEY-o\n");
    sandbox.write("in", "filed\n");
    for name in ["shout", "shout.cpl"] {
        assert_eq!(sandbox.enigma(&["method", "run", "-i", "in", "-o", "out", name, name]).success(), "");
        assert_eq!(fs::read_to_string(sandbox.path("out")).unwrap(), format!("FILED{name}\n"));
    }

    assert!(sandbox.enigma(&["method", "run", "shuot"]).failure(2).contains("did you mean `shout`?"));
    assert!(sandbox.enigma(&["method", "run", "-i", "in", "-o", "./in", "shout"]).failure(2).contains("overwrite"));
    assert!(sandbox.enigma(&["method", "run", "-i", "absent", "-o", "in", "shout"]).failure(1).contains("`absent`"));
    assert_eq!(fs::read_to_string(sandbox.path("in")).unwrap(), "filed\n");
    let invalid = sandbox.enigma_with_input(&["method", "run", "shout"], b"caf\xE9\n").failure(1);
    assert_eq!(invalid, "error: _stdin: the line is not valid UTF-8; its byte 4 is 0xE9\n --> shout.cpl:2\n");
}

#[test]
fn a_refused_method_changes_nothing() {
    let sandbox = Sandbox::with("good.cpl", SHOUT);
    for name in ["../out", "a/b", "", ".", "é", "upper"] {
        assert!(
            sandbox.enigma(&["method", "install", "good.cpl", "--name", name]).failure(2).contains("cannot install")
        );
    }
    assert_eq!(fs::read_dir(sandbox.home()).unwrap().count(), 0);

    installed(&sandbox, "inner", SHOUT);
    installed(&sandbox, "outer", &applying("inner"));
    let refusals =
        [("write", "malformed"), (&applying("outer"), "outer -> inner -> outer"), (&applying("gone"), "gone.cpl")];
    for (script, reason) in refusals {
        sandbox.write("inner.cpl", script);
        assert!(sandbox.enigma(&["method", "install", "inner.cpl"]).failure(2).contains(reason), "{reason}");
    }
    assert_eq!(fs::read_to_string(sandbox.home().join(".ciplang/methods/inner.cpl")).unwrap(), SHOUT);
}

#[cfg(unix)]
#[test]
fn installing_replaces_a_link_instead_of_following_it() {
    let sandbox = Sandbox::with("elsewhere", "precious");
    installed(&sandbox, "first", "");
    std::os::unix::fs::symlink(sandbox.path("elsewhere"), sandbox.home().join(".ciplang/methods/linked.cpl")).unwrap();
    installed(&sandbox, "linked", SHOUT);
    assert_eq!(fs::read_to_string(sandbox.path("elsewhere")).unwrap(), "precious");
}

#[test]
fn a_run_follows_the_dictionary_and_an_executable_needs_none() {
    let sandbox = Sandbox::with("main.cpl", applying("voice"));
    sandbox.write("voice.cpl", SHOUT);
    assert!(sandbox.enigma(&["run", "main.cpl"]).failure(2).contains("nor an installed method"));
    installed(&sandbox, "voice", "write \"first\" to _stdout");
    assert_eq!(sandbox.enigma(&["run", "main.cpl"]).success(), "first\n");
    installed(&sandbox, "voice", SHOUT);
    assert_eq!(sandbox.enigma(&["run", "main.cpl"]).success(), "QUIET\n");
    sandbox.enigma(&["build", "main.cpl"]).success();
    fs::remove_dir_all(sandbox.home().join(".ciplang")).unwrap();
    assert_eq!(sandbox.shell("./main").success(), "QUIET\n");
}

#[test]
fn absurd_counts_take_no_memory() {
    let script = "var v\nload v from \"fence\"\napply rc<9000000000000000000> to v\nwrite v $repeat _0 to _stdout";
    let sandbox = Sandbox::with("absurd.cpl", script);
    assert_eq!(sandbox.enigma(&["run", "absurd.cpl", "2"]).success(), "fencefence\n");
    assert_eq!(
        sandbox.shell("ulimit -v 500000; $ENIGMA run absurd.cpl 200000000").failure(1),
        "error: $repeat: 200000000 copies of a text of length 5 are too large to hold\n --> absurd.cpl:4\n"
    );
}

#[test]
fn a_long_script_with_many_names_is_split() {
    let declare = |number| format!("var v{number}\nload v{number} from _o $cat \"{}\"\n", number % 10);
    let script = (0..200).map(declare).collect::<String>()
        + "write v199 $eq \"0123456789\" $repeat 20 to _stdout\nload v0 from v3\nload v0 from v0 $cat v1\nwrite v0 to _stdout";
    assert!(emit("long.cpl", &script).contains("inline(never)"));
    assert_eq!(Sandbox::with("long.cpl", script).enigma(&["run", "long.cpl"]).success(), "012301\n");
}
