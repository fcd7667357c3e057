//! The processes that a program starts behave as they do under a shell.

use super::errands::Errands;
use crate::sandbox::Sandbox;

#[test]
fn a_child_and_the_next_command_get_the_input_that_was_not_read() {
    for errands in Errands::both() {
        errands.sandbox.write("input", "1\n2\n3\n4\n5\n6\n");
        for feed in ["<input", "cat input |"] {
            let script = |commands| format!("all() {{ {commands}; }}; {feed} all");
            let expected = "first 1\nsystem 2\nown 3\ncapture 4\nexecute 5\n6\n";
            assert_eq!(errands.shell(&script("errand hand-on")).success(), expected, "{feed}");
            assert_eq!(errands.shell(&script("errand first-line; head -n 1")).success(), "first 1\n2\n", "{feed}");
        }
    }
}

#[test]
fn the_other_languages_leave_the_rest_of_their_input() {
    let sandbox = Sandbox::with("input", "1\n2\n");
    sandbox.write("first.cpl", "var line\nload line from _stdin\nwrite line to _stdout\n");
    sandbox.write("first.e", "writeln(gets()); system(\"cat\");\n");
    for words in ["first.cpl", "first.e", "run --interpret first.e"] {
        assert_eq!(sandbox.shell(&format!("{{ $ENIGMA {words}; cat; }} <input")).success(), "1\n2\n", "{words}");
    }
}

/// `kill 0` reaches the whole group, as a terminal does.
#[test]
fn ctrl_c_is_the_childs_to_handle() {
    for errands in Errands::both() {
        let with_child = |script| errands.shell(&format!("setsid -w env --default-signal $ERRAND system '{script}'"));
        assert_eq!(with_child("trap : INT; kill -INT 0; exit 4").success(), "status 4\n");
        let run = with_child("kill -INT 0");
        assert!(run.status != 0 && run.stdout.is_empty(), "{run:?}");
    }
}

#[test]
fn inherited_signal_settings_change_nothing() {
    let settings = "env --ignore-signal=CHLD,PIPE --block-signal=TERM";
    for errands in Errands::both() {
        let with_child = |script| errands.shell(&format!("{settings} $ERRAND system '{script}'"));
        assert_eq!(with_child("exit 3").success(), "status 3\n");
        assert_eq!(with_child("kill -TERM $$").success(), "status 143\n");
        assert_eq!(with_child("kill -PIPE $$").success(), "status 141\n");
    }
    let (sandbox, output) = super::new_program();
    assert_eq!(sandbox.shell(&format!("{settings} $ENIGMA new.cpl")).success(), output);
}
