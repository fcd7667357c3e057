//! Garbage is freed by what it holds: under a cap on memory or descriptors, loops that keep nothing run to their end.

use crate::sandbox::Sandbox;

/// Each job is a loop whose passes leave a megabyte or so, or an open file, to a cycle.
const ENIGMA_JOBS: &str = include_str!("garbage.enigma");

/// Runs each of `jobs` with the commands in `ways`, under `ulimit` with `limit`, and expects `done` from each.
#[track_caller]
fn finish(sandbox: &Sandbox, ways: &[&str], limit: &str, jobs: &[&str]) {
    for way in ways {
        for job in jobs {
            let run = sandbox.shell(&format!("ulimit {limit}; ulimit -t 30; exec {way} {job}"));
            assert_eq!((run.status, &*run.stdout), (0, "done\n"), "{way} {job}: {}", run.stderr);
        }
    }
}

#[test]
fn enigma_frees_the_memory_and_files_that_cycles_hold() {
    let sandbox = Sandbox::with("jobs.enigma", ENIGMA_JOBS);
    sandbox.write("tree/a/b/c/d/leaf", "text");
    sandbox.enigma(&["build", "jobs.enigma", "-o", "optimised"]).success();
    sandbox.enigma(&["build", "jobs.enigma", "-o", "plain", "--no-optimize"]).success();
    let ways = ["./optimised", "./plain", "$ENIGMA run --interpret jobs.enigma"];
    let loads = ["string", "list", "records", "table", "number", "changed", "beside-live", "kept-closures"];
    finish(&sandbox, &ways, "-v 200000", &loads);
    let files = ["open", "own-scope", "kept-with-files", "read-file", "write-file", "walk", "capture", "execute"];
    finish(&sandbox, &ways, "-n 32", &files);
}

/// Code made at run time may name any variable, so a closure keeps the whole scope of its call.
#[test]
fn scopes_that_made_code_could_reach_are_freed() {
    let program = r#"
        args 0 ! get = job;
        {/load/ 300 {/i/ ! load = held; "held = return;" ! code = peek; ! peek;} ! each;} = lose;
        {! list = all; {{! table = ring; "/dev/null" "r" ! open = file; ring 0 {ring file = return;} ! set;
            all ring ! append; 1 = return;} ! loop;} ! try;} = use-up-descriptors;
        job "memory" ! equal | temp {{"" 1000000 ! format = return;} ! lose;} ! if;
        job "open" ! equal | temp {{"/dev/null" "w" ! open = return;} ! lose;} ! if;
        job "import" ! equal | temp {! use-up-descriptors; "oth" "er" ! add ! import;} ! if;
        stdout "done\n" ! write;
    "#;
    let sandbox = Sandbox::with("made.enigma", program);
    sandbox.write("other.enigma", "1 = return;");
    sandbox.enigma(&["build", "made.enigma"]).success();
    let ways = ["./made", "$ENIGMA run --interpret made.enigma"];
    finish(&sandbox, &ways, "-v 200000", &["memory"]);
    finish(&sandbox, &ways, "-n 32", &["open", "import"]);
}

/// `add` lets a block see the variables of a finished call that it was not written in.
#[test]
fn the_evaluator_keeps_the_variables_that_a_joined_block_can_see() {
    let output = |program: &str| Sandbox::with("join.enigma", program).enigma(&["run", "--interpret", "join.enigma"]);
    let program = r#"
        {/linked,hiding/ "read" = in-branch; "maybe " = unsure; linked = alias; {} = return;} = finished;
        {/block/ "outer" = linked; linked 0 ! finished = joined; joined block ! add; ! joined; linked = return;} = join;
        {1 {stdout in-branch " " ! write;} ! if;} ! join;
        {0 {"" = unsure;} ! if; stdout unsure ! write;} ! join;
        {"assigned " = alias;} ! join | stdout temp ! write;
        "hidden" = hiding; {"shown" = hiding;} ! join; stdout hiding ! write;
    "#;
    assert_eq!(output(program).success(), "read maybe assigned hidden");
    let header = r#"0 = /n/; ! {5 = n; {1;} = return;} = joined; joined {/n/ ; stdout n ! write;} ! add; ! joined;"#;
    assert_eq!(output(header).success(), "5");
}

#[test]
fn sigma_frees_the_memory_that_cycles_hold() {
    let program = r#"
        func in_scope <- »
            var held <- "x" * 4000000‼️ var again‼️
            func step <- » length {held} + length {(again)}‼️ «‼️
            again <- step‼️
            again {}‼️
        «‼️
        loop {100} » in_scope {}‼️ «
        loop {100} » var ring <- (0) * 200000‼️ add {ring ring}‼️ «
        log {"done"}‼️"#;
    let sandbox = Sandbox::with("rings.sigma", program);
    sandbox.enigma(&["build", "rings.sigma"]).success();
    finish(&sandbox, &["./rings"], "-v 100000", &[""]);
}

#[test]
fn logo_eno_frees_the_memory_that_cycles_hold() {
    let program = "page: x
i: 0
# while < i 21
    page: & page page
    i: + i 1
# while < i 121
    lone:
    load = & page i
    me = lone
    i: + i 1
# then
    say: done
";
    let sandbox = Sandbox::with("rings.eno", program);
    sandbox.enigma(&["build", "rings.eno"]).success();
    finish(&sandbox, &["./rings"], "-v 100000", &[""]);
}
