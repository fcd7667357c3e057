//! Enigma's runtime: the laws of its numbers, and what a case cannot show.

mod formatting;
mod numbers;
mod sharing;
mod tables;
mod typed_lists;
mod typed_numbers;

use enigma_runtime::number::arithmetic::Operation;
use proptest::test_runner::{Config, RngSeed};

use crate::sandbox::Sandbox;

const OPERATIONS: [(&str, Operation); 5] = [
    ("add", Operation::Add),
    ("subtract", Operation::Subtract),
    ("multiply", Operation::Multiply),
    ("divide", Operation::Divide),
    ("mod", Operation::Remainder),
];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// The output of a shell script, in which `enigma` interprets a program, and again when it compiles it.
fn both_ways(sandbox: &Sandbox, script: &str) -> [Vec<u8>; 2] {
    ["--interpret", ""].map(|flag| {
        let run = sandbox.shell(&format!("enigma() {{ \"$ENIGMA\" run {flag} \"$@\"; }}\n{script}"));
        assert_eq!(run.status, 0, "run {flag}: {}", run.stderr);
        run.stdout_bytes
    })
}

/// Each pass makes a string of 4 kB that only a cycle of closures holds, which is 1 GB in all for each loop.
#[test]
fn loops_that_keep_nothing_run_in_constant_memory() {
    let program = r#"
        args 0 ! get ! num = passes;
        {"" 4000 ! format = return;} = page;
        {! page = text; {/n/ n {-1 n ! add ! down;} ! act; text ! len = return;} = down; 2 ! down = return;} = local;
        {! page = text; {text self = return;} = self; self = return;} = escaping;
        {! table = ring; ring 0 {ring = return;} ! set; ! page | ring 1 temp ! set; ring ! len = return;} = in-table;
        0 = total; {} = latest;
        passes {! local | total temp ! add;} ! each;
        passes {! escaping = latest; ! latest ! len | total temp ! add;} ! each;
        passes {! in-table | total temp ! add;} ! each;
        stdout total "\n" ! write;
    "#;
    let script = "enigma loops.enigma 1 && ulimit -v 400000 && enigma loops.enigma 250000";
    for output in both_ways(&Sandbox::with("loops.enigma", program), script) {
        assert_eq!(String::from_utf8(output).unwrap(), "4004\n1001000000\n");
    }
}

#[test]
fn bytes_that_are_not_utf8_pass_through_and_streams_stay_in_order() {
    let program = r#"
        args 0 ! get = argument;
        stdin ! read = first; stdin ! readline = line; stdin ! readall = rest;
        argument first line rest ! len | stdout temp "\n" ! write;
        stdout argument first line rest ! write;
        stderr "[error stream]" ! write;
        stdout "[output]" ! write;
        "printf '[shell]'" ! system;
        stdout "[last]" ! write;
        3 ! exit;
    "#;
    let script = r#"printf '\377a\303\251\303\nz\200' | enigma bytes.enigma "$(printf 'x\351')" 2>&1; echo " $?""#;
    for output in both_ways(&Sandbox::with("bytes.enigma", program), script) {
        assert_eq!(output, b"2 1 4 2\nx\xE9\xFFa\xC3\xA9\xC3\nz\x80[error stream][output][shell][last] 3\n");
    }
}

#[test]
fn endless_recursion_and_endless_growth_are_errors_under_a_memory_limit() {
    let sandbox = Sandbox::with("deep.enigma", "{true {! again;} ! if; {} = closure;} = again; ! again;");
    sandbox.write("wide.enigma", "\"x\" = text; {text text ! add = return;} ! loop;");
    let failure = |name| sandbox.shell(&format!("ulimit -v 400000; \"$ENIGMA\" run --interpret {name}")).failure(1);
    assert!(failure("deep.enigma").contains("nested too deeply"));
    assert!(failure("wide.enigma").contains("out of memory"));
}
