//! The arguments of the command, and the names and encodings of source files.

use super::{assert_has, printing};
use crate::sandbox::{ENIGMA, Run, Sandbox};

const ECHO: &str = "write _argc $cat _0 $cat _1 $cat _2 to _stdout\n";

#[test]
fn version_help_and_completions() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.enigma(&["--version"]).success(), concat!("enigma ", env!("CARGO_PKG_VERSION"), "\n"));
    assert_has(&sandbox.enigma(&["--help"]).success(), &["build", "emit", "enigma <FILE>", "Examples"]);
    assert_has(&sandbox.enigma(&[]).failure(2), &["Usage"]);
    assert_has(&sandbox.enigma(&["biuld", "x"]).failure(2), &["did you mean `enigma build`?"]);
    assert_has(&sandbox.enigma(&["run", "--lang", "cobol", "x"]).failure(2), &["cobol", "cipherlang"]);
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert_has(&sandbox.enigma(&["completions", shell]).success(), &["interpret"]);
    }
    sandbox.write("script", sandbox.enigma(&["completions", "bash"]).success());
    let complete = "source ./script; COMP_WORDS=(enigma bu); COMP_CWORD=1; _enigma enigma bu enigma; echo $COMPREPLY";
    assert_eq!(sandbox.shell(&format!("bash -c '{complete}'")).success(), "build\n");
}

#[test]
fn everything_after_the_file_belongs_to_the_program() {
    let sandbox = Sandbox::with("echo.cpl", ECHO);
    assert_eq!(sandbox.enigma(&["run", "echo.cpl", "--help", "--", "-o"]).success(), "3--help---o\n");
    assert_eq!(sandbox.enigma(&["echo.cpl", "--", "--interpret", ""]).success(), "3----interpret\n");
    sandbox.write("-echo", ECHO);
    assert_eq!(sandbox.enigma(&["--lang", "cipherlang", "--", "-echo", "a", "b", "c"]).success(), "3abc\n");
}

#[test]
fn any_file_name_works() {
    let sandbox = Sandbox::new();
    for stem in ["two words", "9lives", "test", "größe 日本", "it's \"so\" \\", "$(touch made) `touch made`"] {
        let file = format!("{stem}.cpl");
        sandbox.write(&file, printing("hi"));
        sandbox.enigma(&["build", &file]).success();
        assert_eq!(Run::of(sandbox.command(sandbox.path(stem)), "").success(), "hi\n");
    }
    assert!(!sandbox.path("made").exists());

    let not_utf8 = enigma_core::process::os_string(b"caf\xE9.cpl");
    sandbox.write(&not_utf8, printing("hi"));
    let mut command = sandbox.command(ENIGMA);
    command.arg(not_utf8);
    assert_eq!(Run::of(command, "").success(), "hi\n");
}

#[test]
fn check_goes_through_every_file_and_speaks_json() {
    let sandbox = Sandbox::with("good.cpl", printing("hi"));
    sandbox.write("bad.cpl", "\nwrite nothing to _stdout\n");
    assert_eq!(sandbox.enigma(&["check", "good.cpl"]), sandbox.shell("true"));
    let text = sandbox.enigma(&["check", "missing.cpl", "bad.cpl", "good.cpl"]).failure(2);
    assert_has(&text, &["cannot read `missing.cpl`: No such file", "bad.cpl:2:7", "write nothing to _stdout"]);
    assert!(!text.contains('\x1b'));

    let run = sandbox.enigma(&["check", "--format", "json", "missing.cpl", "bad.cpl", "good.cpl"]);
    assert_eq!((run.status, &*run.stderr), (2, ""));
    let objects = run.stdout.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let places: Vec<_> = objects.map(|it| format!("{}:{}:{}", it["file"], it["line"], it["column"])).collect();
    assert_eq!(places, ["\"missing.cpl\":1:1", "\"bad.cpl\":2:7"]);
}

#[test]
fn what_is_not_source_text_is_refused_with_the_cause() {
    let sandbox = Sandbox::with("latin.enigma", b"# a\n# caf\xE9\n");
    sandbox.write("folder/file", "");
    sandbox.write("binary", b"\x7FELF\x02\x01\0\0");
    let causes = [
        ("latin.enigma", "line 2 is not valid UTF-8 (byte 0xE9); it may be Latin-1"),
        ("folder", "it is a directory"),
        ("binary", "binary file"),
        ("/dev/zero", "limit of 16 MiB"),
    ];
    for (file, cause) in causes {
        for subcommand in ["run", "build", "check", "emit"] {
            assert_has(&sandbox.enigma(&[subcommand, file]).failure(2), &[file, cause]);
        }
    }
}

#[test]
fn the_commands_own_output_meets_a_full_disk_or_a_closed_pipe() {
    let sandbox = Sandbox::with("a.cpl", printing(&"long ".repeat(50_000)));
    assert_has(&sandbox.shell("$ENIGMA emit a.cpl >/dev/full").failure(1), &["No space left"]);
    assert_eq!(sandbox.shell("($ENIGMA emit a.cpl; echo $? >&2) | true").stderr, "0\n");
}

#[test]
fn a_language_without_an_interpreter_says_so() {
    let sandbox = Sandbox::with("a.cpl", printing("hi"));
    assert_has(&sandbox.enigma(&["run", "--interpret", "a.cpl"]).failure(2), &["no interpreter"]);
}
