//! What a run-time error shows, under `run` and from a shipped executable.

use crate::sandbox::Sandbox;

#[test]
fn the_step_is_marked_where_the_source_is_at_hand() {
    let sandbox = Sandbox::with(
        "tool/main.enigma",
        "\"parts\" ! import = half;\r\n\"é\" ! len | temp 1 ! minus ! half | stdout temp ! write;\r\n",
    );
    sandbox.write("tool/parts.enigma", "{/n/\n\tn 2 ! plus | temp n ! over ! floor = return;\n} = return;\n");
    let first = "error: over: division by zero (the dividend is the number 2)\n --> parts.enigma:2:24\n";
    let snippet = "  |\n2 |  n 2 ! plus | temp n ! over ! floor = return;\n  |                        ^^^^\n";
    let chain = "  in `half`, called at main.enigma:2:30\n";
    for flags in ["", "--interpret"] {
        let shown = sandbox.shell(&format!("$ENIGMA run {flags} tool/main.enigma")).failure(1);
        assert_eq!(shown, [first, snippet, chain].concat());
    }
    let shown =
        sandbox.shell("$ENIGMA build --dynamic tool/main.enigma -o tool/main 2>/dev/null && tool/main").failure(1);
    assert_eq!(shown, [first, chain].concat());
}

#[test]
fn what_is_invisible_in_a_value_is_escaped() {
    let sandbox = Sandbox::with("a.enigma", r#""1\u{a0}2\u{200b}\e\xff é e\u{301} 数" ! num;"#);
    let shown = sandbox.enigma(&["run", "--interpret", "a.enigma"]).failure(1);
    assert_eq!(
        shown.lines().next(),
        Some("error: num: \"1\\u{a0}2\\u{200b}\\u{1b}\\xff é e\u{301} 数\" is not a number")
    );
}
