//! A file is known by what the system says that its path means.

use super::errands::Errands;
use super::printing;
use crate::sandbox::Sandbox;

#[test]
fn a_file_is_imported_once_under_any_spelling() {
    let sandbox = Sandbox::with("app/settings.enigma", r#"stdout "once" ! write;"#);
    sandbox.write("lib/store.enigma", r#""../app/settings" ! import;"#);
    let absolute = sandbox.path("app/settings");
    let literal = format!(r#""settings" ! import; "../lib/store" ! import; "alias" ! import; {absolute:?} ! import;"#);
    sandbox.write("app/main.enigma", &literal);
    sandbox.write("app/computed.enigma", literal + r#"args ! len | "../same/settings" temp ! slice ! import;"#);
    sandbox.shell("ln -s settings.enigma app/alias.enigma; ln -s app same").success();
    let scripts = [
        "$ENIGMA app/main.enigma",
        "cd app; $ENIGMA build main.enigma && ./main",
        "$ENIGMA run --interpret same/main.enigma",
        "$ENIGMA app/computed.enigma",
        "cd lib; $ENIGMA run --interpret ../app/computed.enigma",
    ];
    for script in scripts {
        assert_eq!(sandbox.shell(script).success(), "once", "{script}");
    }
}

#[test]
fn a_linked_script_finds_what_lies_beside_either_file() {
    let script = r#"{/name/ cpd name ! path ! read-file = return;} = data;
        "real" ! import = a; "old" ! import = b; "real.txt" ! data = c; "old.txt" ! data = d; stdout a b c d ! write;"#;
    let sandbox = Sandbox::with("tool/main.enigma", script);
    sandbox.write("tool/real.enigma", "1 = return;");
    sandbox.write("bin/old.enigma", "2 = return;");
    sandbox.write("tool/real.txt", "3");
    sandbox.write("bin/old.txt", "4");
    sandbox.shell("ln -s ../tool/main.enigma bin/tool").success();
    assert_eq!(sandbox.enigma(&["bin/tool"]).success(), "1234");
    assert_eq!(sandbox.enigma(&["run", "--interpret", "bin/tool"]).success(), "1234");
}

#[test]
fn an_executable_is_written_through_links_and_to_devices() {
    let sandbox = Sandbox::with("a.cpl", printing("hi"));
    let script = "mkdir real; ln -s real/tool link; $ENIGMA build a.cpl -o link && test -L link && real/tool &&
                  $ENIGMA build a.cpl -o /dev/null && test -c /dev/null &&
                  $ENIGMA build a.cpl -o /dev/stdout | cmp - real/tool";
    assert_eq!(sandbox.shell(script).success(), "hi\n");
}

#[test]
fn write_file_keeps_links_and_special_files() {
    for errands in Errands::both() {
        let script = "echo old >a; ln -s a soft; errand replace soft; test -L soft && cat a
                      echo old >b; ln b hard; errand replace hard; cat b
                      mkfifo pipe; errand replace pipe & cat pipe; test -p pipe || echo gone
                      { echo before; errand replace /dev/stdout; echo after; } >out; cat out";
        assert_eq!(errands.shell(script).success(), "new\nnew\nnew\nbefore\nnew\nafter\n");
    }
}
