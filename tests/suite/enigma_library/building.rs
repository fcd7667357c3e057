//! What the library adds to a build.

use std::fs;

use crate::sandbox::Sandbox;

/// Which of the library's larger crates cargo would build for the program.
fn crates_built(source: &str) -> Vec<&'static str> {
    let script =
        "$ENIGMA emit main.enigma --crate made && cd made && cargo tree --offline --edges normal --prefix none";
    let tree = Sandbox::with("main.enigma", source).shell(script).success();
    let is_built = |name: &&str| tree.lines().any(|line| line.starts_with(&format!("{name} ")));
    ["enigma-library", "jiff", "regex", "serde_json"].into_iter().filter(is_built).collect()
}

#[test]
fn a_program_builds_only_what_it_names() {
    assert_eq!(crates_built(r#"1 2 ! plus = match; stdout match ! write;"#), [""; 0]);
    assert_eq!(crates_built(r#"args "html" ! escape | stdout temp ! write;"#), ["enigma-library"]);
    assert_eq!(
        crates_built(r#"args "a+" ! match ! json | stdout temp ! write;"#),
        ["enigma-library", "regex", "serde_json"]
    );
}

#[test]
fn embedded_files_travel_in_the_executable_and_their_changes_are_noticed() {
    let sandbox = Sandbox::with("tool/main.enigma", r#""pages" ! embed | stdout temp ! write;"#);
    sandbox.write("tool/pages/a", "one");
    let run = || sandbox.enigma(&["run", "tool/main.enigma"]).success();
    assert_eq!(run(), "a one");
    sandbox.write("tool/pages/a", "two");
    assert_eq!(run(), "a two");
    sandbox.write("tool/pages/below/b", "three");
    assert_eq!(run(), "a two below/b three");

    sandbox.shell("$ENIGMA emit tool/main.enigma --crate made && grep -rq three made/src").success();
    fs::remove_dir_all(sandbox.path("tool/pages")).unwrap();
    let message = sandbox.enigma(&["run", "tool/main.enigma"]).failure(2);
    assert!(message.contains("pages") && message.contains("No such file"), "{message}");
}
