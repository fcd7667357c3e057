//! `--watch`.

use std::fs;
use std::path::Path;
use std::time::Duration;

use crate::sandbox::{Sandbox, assert_has};
use crate::terminal::Terminal;

#[test]
fn a_run_is_stopped_with_its_children_when_an_import_is_saved_by_renaming() {
    let main = r#""part" ! import | stdout temp "\n" ! write; "echo child $$ waits; exec sleep 300" ! system;"#;
    let sandbox = Sandbox::with("main.enigma", main);
    let mut terminal = Terminal::start(&sandbox, &["run", "--watch", "--interpret", "main.enigma", "--watch"]);
    terminal.wait_for("cannot import");
    sandbox.write("part.enigma", "\"first\" = return;");
    terminal.wait_for("first");
    terminal.wait_for("child ");
    let child = terminal.wait_for(" waits");

    sandbox.write("draft", "\"other\" = return;");
    fs::rename(sandbox.path("draft"), sandbox.path("part.enigma")).unwrap();
    terminal.wait_for("other");
    let sleeps = || fs::read(Path::new("/proc").join(&child).join("cmdline")).is_ok_and(|words| !words.is_empty());
    assert!((0..1000).any(|_| !sleeps() || {
        std::thread::sleep(Duration::from_millis(10));
        false
    }));
    terminal.wait_for(" waits");
    terminal.press("\x03");
}

#[test]
fn test_and_check_start_again_too() {
    let sandbox = Sandbox::with("a.enigma", "\"one\" {} ! test;");
    let mut tests = Terminal::start(&sandbox, &["test", "--watch"]);
    let mut checks = Terminal::start(&sandbox, &["check", "a.enigma", "--watch"]);
    tests.wait_for("1 passed, 0 failed");
    checks.wait_for("ended with status 0");
    sandbox.write("new/b.enigma", "\"two\" {} ! test;");
    tests.wait_for("2 passed, 0 failed");
    sandbox.write("a.enigma", "! nothing;");
    checks.wait_for("`nothing` is not defined");
    [tests, checks].iter_mut().for_each(|terminal| terminal.press("\x03"));
    assert_has(&sandbox.enigma(&["run", "--watch", "-"]).failure(2), &["cannot be watched"]);
}
