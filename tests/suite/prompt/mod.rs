//! The interactive prompt.
#![cfg(unix)]

use crate::sandbox::Sandbox;
use crate::terminal::Terminal;

const PROMPT: &str = "enigma> ";
const MORE: &str = "......> ";
const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

fn start(sandbox: &Sandbox) -> Terminal {
    let mut terminal = Terminal::start(sandbox, &[]);
    terminal.wait_for(PROMPT);
    terminal
}

#[test]
fn results_are_shown_and_variables_survive_errors() {
    let sandbox = Sandbox::new();
    let mut terminal = start(&sandbox);
    assert_eq!(terminal.enter("\"a\" 1 = pair;", PROMPT), ["(\"a\" 1)"]);
    assert!(terminal.enter("pair 2 ! append; pair 9 ! get", PROMPT)[0].starts_with("error: "));
    assert_eq!(terminal.enter("x = 5;", PROMPT)[0], "error: this assignment is the wrong way round");
    assert_eq!(terminal.enter("stdout \"no newline\" ! write; pair", PROMPT), ["no newline", "(\"a\" 1 2)"]);
    terminal.press(CTRL_D);
    assert_eq!(terminal.exit_status(), Some(0));
}

#[test]
fn a_block_spans_lines_and_ctrl_c_drops_one() {
    let sandbox = Sandbox::new();
    let mut terminal = start(&sandbox);
    terminal.enter("{/n/", MORE);
    terminal.enter("2 n ! multiply = return;", MORE);
    terminal.enter("} = double;", PROMPT);
    terminal.enter("{ \"never finished", MORE);
    terminal.press(CTRL_C);
    terminal.wait_for(PROMPT);
    assert_eq!(terminal.enter("21 ! double", PROMPT), ["42"]);
}

#[test]
fn lines_are_edited_completed_and_remembered_between_runs() {
    let sandbox = Sandbox::new();
    let mut terminal = start(&sandbox);
    assert_eq!(terminal.enter(&format!("1 = größe{}0", LEFT.repeat(8)), PROMPT), ["10"]);
    assert_eq!(terminal.enter("grö\t 3 !multi\t", PROMPT), ["30"]);
    assert_eq!(terminal.enter(UP, PROMPT), ["90"]);
    terminal.press("7 ! exit\r");
    assert_eq!(terminal.exit_status(), Some(7));
    assert_eq!(start(&sandbox).enter(&UP.repeat(3), PROMPT), ["10"]);
}

#[test]
fn ctrl_c_stops_an_entry_and_keeps_the_variables() {
    let sandbox = Sandbox::new();
    let mut terminal = start(&sandbox);
    for (count, endless) in [("1", "{true = return;} ! loop;"), ("2", "stdin ! readline;")] {
        terminal.press(&format!("{count} = kept; \"running\" ! upper | stdout temp \"\\n\" ! write; {endless}\r"));
        terminal.wait_for("RUNNING");
        terminal.press(CTRL_C);
        assert!(terminal.wait_for(PROMPT).contains("interrupted"));
        assert_eq!(terminal.enter("kept", PROMPT), [count]);
    }
}

#[test]
fn lines_that_arrive_together_are_all_run() {
    let sandbox = Sandbox::new();
    let mut terminal = start(&sandbox);
    terminal.press("40 = n;\rn 2 ! add;\rn ! exit;\r");
    assert_eq!(terminal.exit_status(), Some(42));
}

#[test]
fn piped_entries_show_only_results_and_errors() {
    let sandbox = Sandbox::with("half.enigma", "{/n/ 0.5 n ! multiply = return;} = return;");
    let entries = "\"half\" ! import = half; 5 ! half\nstdin ! readline\nsome data\n1 |\ntemp 0 ! divide\n\"é\"\n{ 1";
    let run = sandbox.enigma_with_input(&["repl"], entries);
    assert_eq!((run.status, &*run.stdout), (0, "2.5\n\"some data\\n\"\n\"é\"\n"));
    insta::assert_snapshot!(run.stderr);
}

#[test]
fn a_language_with_no_evaluator_has_no_prompt() {
    assert!(Sandbox::new().enigma(&["repl", "--lang", "sigma"]).failure(2).contains("no interpreter"));
}
