//! `write-file` and `walk` among links, permissions and failures.

use super::outcome;
use crate::sandbox::Sandbox;

#[test]
fn a_write_that_fails_leaves_the_old_file_and_nothing_else() {
    let sandbox = Sandbox::with("notes/kept", "old");
    sandbox.write("fill.enigma", r#""x" 100000 ! repeat | "notes/kept" temp ! write-file;"#);
    let message = sandbox.shell("trap '' XFSZ; ulimit -f 8; $ENIGMA run --interpret fill.enigma").failure(1);
    assert!(message.contains(r#"cannot write "notes/kept": File too large"#), "{message}");
    assert_eq!(sandbox.shell("ls -A notes; cat notes/kept").success(), "kept\nold");
}

#[test]
fn a_write_follows_a_link_and_keeps_the_permissions() {
    let sandbox = Sandbox::with("real/script", "old");
    sandbox.shell("chmod 750 real/script; ln -s real/script link; ln -s real/new dangling").success();
    outcome(&sandbox, r#""link" "one" ! write-file; "dangling" "two" ! write-file"#);
    let shown = sandbox.shell("test -L link -a -L dangling && find real -perm 750 -type f && cat real/script real/new");
    assert_eq!(shown.success(), "real/script\nonetwo");
}

#[test]
fn a_walk_enters_no_link_to_a_directory() {
    let sandbox = Sandbox::with("top/a/file", "");
    sandbox.shell("ln -s .. top/a/up; ln -s a/file top/b; ln -s nowhere top/c").success();
    assert_eq!(outcome(&sandbox, r#""top" ! walk"#), "top/a/file top/b");
}
