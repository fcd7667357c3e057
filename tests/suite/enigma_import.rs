//! Enigma programs of several files.

use std::fs;

use crate::sandbox::{Run, Sandbox};
use crate::stages::emit;

fn library() -> Sandbox {
    let sandbox = Sandbox::with("app/main.enigma", r#""parts/share" ! import = share; args ! num ! share;"#);
    sandbox.write(
        "app/parts/share.enigma",
        "\"../total\" ! import = total;\n{/n/\n    total | temp n ! divide | stdout temp ! write;\n} = return;",
    );
    sandbox.write("app/total.enigma", "12 = return;");
    sandbox
}

#[test]
fn errors_name_the_imported_file_and_an_edit_to_it_takes_effect() {
    for flags in [&["run", "--interpret"][..], &["run"]] {
        let sandbox = library();
        let run = |argument| sandbox.enigma(&[flags, &["app/main.enigma", argument]].concat());
        assert_eq!(run("4").success(), "3");
        let error = run("0").failure(1);
        assert!(error.contains(" --> parts/share.enigma:3:") && error.contains("called at main.enigma:1:"), "{error}");
        sandbox.write("app/total.enigma", "20 = return;");
        assert_eq!(run("4").success(), "5");
    }
}

#[test]
fn an_executable_holds_its_literal_imports_and_finds_computed_ones_beside_itself() {
    let sandbox = library();
    sandbox.write("app/main.enigma", r#""parts/share" ! import; args {/name/ name ! import = f; 2 ! f;} ! each;"#);
    sandbox.enigma(&["build", "app/main.enigma", "-o", "main"]).success();
    fs::remove_dir_all(sandbox.path("app")).unwrap();
    sandbox.write("shipped/plugin.enigma", r#"{/n/ "total" ! import | stdout " " fnm n temp ! write;} = return;"#);
    fs::rename(sandbox.path("main"), sandbox.path("shipped/main")).unwrap();
    let run = |names: &[&str]| {
        let mut command = sandbox.command(sandbox.path("shipped/main"));
        command.args(names);
        Run::of(command, "")
    };
    assert_eq!(run(&["./parts/share.enigma", "plugin"]).success(), "6 plugin.enigma212");
    assert!(run(&["absent"]).failure(1).contains("import: cannot find the file \"absent\""));
}

#[test]
fn a_missing_or_malformed_literal_import_is_rejected() {
    let sandbox = library();
    sandbox.write("app/total.enigma", "\n12 = ;");
    assert!(sandbox.enigma(&["check", "app/main.enigma"]).failure(2).contains("total.enigma:2"));
    fs::remove_file(sandbox.path("app/total.enigma")).unwrap();
    for subcommand in ["check", "build"] {
        let error = sandbox.enigma(&[subcommand, "app/main.enigma"]).failure(2);
        assert!(error.contains("cannot import \"../total.enigma\"") && error.contains("share.enigma:1"), "{error}");
    }
}

#[test]
fn only_text_that_is_computed_needs_the_evaluator() {
    let needs_evaluator = |rust: &str| rust.contains("enigma_evaluator");
    assert!(!needs_evaluator(&library().enigma(&["emit", "app/main.enigma"]).success()));
    assert!(!needs_evaluator(&emit("a.enigma", r#""1 = return;" ! code = f; "! f;" ! compile = g; ! g;"#)));
    assert!(needs_evaluator(&emit("a.enigma", "args ! code = f; ! f;")));
    assert!(needs_evaluator(&emit("a.enigma", "args ! import;")));
}
