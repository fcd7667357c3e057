//! The ways to run a program: from text, traced, profiled, with symbols, and with no toolchain.

use crate::sandbox::{Sandbox, assert_has};
use crate::terminal::Terminal;

const HOT: &str = r#"/rounds/
{/n/
    0 = total;
    n {/i/
        i ! str ! reverse ! num | total temp ! add;
    } ! each;
    total = return;
} = mirror-sum;
{/n/ n 2 ! lesser | temp {n = return;} {n 1 ! minus ! depth = return;} ! if = return;} = depth;
rounds ! num ! mirror-sum | stdout temp "\n" ! write;
9 ! depth ! exit;
"#;

#[test]
fn a_program_can_come_from_standard_input_or_the_command_line() {
    let sandbox = Sandbox::with("part.enigma", "7 = return;");
    assert_eq!(sandbox.enigma_with_input(&["run", "--interpret", "-", "a"], "stdout args ! write;").success(), "a");
    assert_eq!(sandbox.enigma_with_input(&["--lang", "cipherlang", "-"], "write \"b\" to _stdout").success(), "b\n");
    assert_has(&sandbox.enigma_with_input(&["check", "-"], "\n! nothing;").failure(2), &["<stdin>:2:3"]);
    assert_has(&sandbox.enigma(&["build", "-"]).failure(2), &["`-o`"]);

    let line = "\"part\" ! import = n; stdin ! readall | stdout n temp args ! write # no end";
    assert_eq!(sandbox.enigma_with_input(&["eval", line, "--flag"], "in").success(), "7in--flag");
    assert_eq!(sandbox.enigma(&["eval", "-3 ! abs ! exit"]).status, 3);
    assert_has(&sandbox.enigma(&["eval", "1 0 ! over"]).failure(1), &["<eval>:1:7"]);
    assert_eq!(sandbox.enigma(&["eval", "--lang", "eden", "writeln(1 + 1);"]).success(), "2\n");
}

#[test]
fn a_trace_shows_each_step_in_order_with_the_output() {
    let program = "{/n/ n 2 ! divide ! floor = return;} = half;\n7 = x;\nx ! half | stdout temp \"\\n\" ! write;\n\
                   2 {/i/ i | temp break ! act;} ! each;\n\"1 = y;\" ! code = made; ! made;\nx 0 ! over;\n";
    let sandbox = Sandbox::with("t.enigma", program);
    insta::assert_snapshot!(sandbox.shell("$ENIGMA run --trace t.enigma 2>&1").stdout);
    assert_has(&sandbox.enigma(&["run", "--trace", "t.sigma"]).failure(2), &["`--trace` is for Enigma"]);
}

#[test]
fn a_profile_names_the_hot_function_and_line_and_keeps_the_status() {
    let run = Sandbox::with("hot.enigma", HOT).enigma(&["run", "--profile", "hot.enigma", "3000000"]);
    assert_eq!(run.stdout.lines().count(), 1);
    let report = run.failure(1);
    let first_row = |table| report.lines().skip_while(|line| *line != table).nth(1).expect(&report);
    assert_has(first_row("By function:"), &["hot.enigma:2", "mirror-sum"]);
    assert_has(first_row("By line:"), &["hot.enigma:5", "i ! str ! reverse"]);
}

#[test]
fn a_debug_build_has_the_names_of_functions_and_serves_the_next_run() {
    let sandbox = Sandbox::with("hot.enigma", HOT);
    sandbox.enigma(&["build", "--debug", "hot.enigma"]).success();
    sandbox.shell("grep -q mirror_sum_ hot").success();
    let ran = sandbox.shell("PATH=/nowhere $ENIGMA run --no-optimize hot.enigma 12");
    assert_has(&ran.failure(1), &["was not found"]);
    // The process is the very executable that was built.
    sandbox.write("self.enigma", "\"cmp /proc/$PPID/exe self && echo same\" ! system;");
    assert_eq!(sandbox.shell("$ENIGMA build self.enigma && $ENIGMA run self.enigma").success(), "same\n");
}

#[test]
fn with_no_toolchain_the_evaluator_runs_and_says_so_on_a_terminal() {
    let sandbox = Sandbox::with("a.enigma", "stdout \"evaluated\" ! write;");
    sandbox.write("a.e", "write(\"too\");");
    let run = sandbox.shell("PATH=/nowhere; $ENIGMA a.enigma; ENIGMA_CACHE_DIR=a.enigma/cache $ENIGMA a.e");
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("evaluatedtoo", ""));
    let mut command = sandbox.command(crate::sandbox::ENIGMA);
    command.arg("a.enigma").env("PATH", "/nowhere");
    let shown = Terminal::of(command).wait_for("evaluated");
    assert_has(&shown, &["note: running in the evaluator", "`cargo` was not found"]);
    assert_eq!(shown.lines().count(), 1);
}

#[test]
fn each_version_of_an_edited_program_runs_as_it_is_now_written() {
    let sandbox = Sandbox::new();
    // Long enough for the top level and the recursive function to be parts of their own.
    let filler = format!("stdout args {} ! write;\n", "args ".repeat(200));
    // The shared cache must not have seen the program.
    let unique = sandbox.home().display().to_string();
    let versions = [("", 3), ("", 4), ("# moved\n\n", 4), ("", 5)];
    for (comment, factor) in versions {
        let body = format!("{{/n/\n{filler}n {{n 1 ! minus ! down;}} {{{factor} 0 ! over;}} ! if;\n}} = down;\n");
        sandbox.write("edited.enigma", format!("{comment}{body}{filler}stdout {unique:?} ! write;\n2 ! down;\n"));
        let line = 3 + comment.lines().count();
        let place = format!("is the number {factor})\n --> edited.enigma:{line}:");
        assert_has(&sandbox.enigma(&["run", "edited.enigma"]).failure(1), &[&place, &format!("enigma:{}:5", line + 4)]);
    }
    assert_has(&sandbox.enigma(&["emit", "edited.enigma"]).success(), &["mod part_1 {"]);
}
