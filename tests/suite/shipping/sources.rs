//! Enigma source files as people really have them: as scripts, from other editors, and at the limits of size.

use enigma_core::limits::{NESTING, SOURCE_BYTES};

use super::assert_has;
use crate::sandbox::Sandbox;

const HELLO: &str = "stdout \"Hello, world!\\n\" ! write;\n";

#[test]
fn a_script_with_no_extension_runs_by_its_first_line() {
    let sandbox = Sandbox::with("text", format!("#!/usr/bin/env enigma\n{HELLO}"));
    let script = "cp text test; chmod +x test; PATH=$(dirname $ENIGMA):$PATH ./test --help";
    assert_eq!(sandbox.shell(script).success(), "Hello, world!\n");
}

#[test]
fn the_evaluator_needs_no_toolchain_and_no_cache() {
    let script = "PATH=/nowhere ENIGMA_CACHE_DIR=/dev/null/none $ENIGMA run --interpret hello.enigma";
    assert_eq!(Sandbox::with("hello.enigma", HELLO).shell(script).success(), "Hello, world!\n");
}

#[test]
fn text_from_windows_or_a_web_page_is_the_same_program() {
    let plain = "# größe\nstdout \"two\nlines\" ! write;\n";
    let windows = format!("\u{feff}{}", plain.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let pasted = plain.replace(' ', "\u{a0}");
    let sandbox = Sandbox::with("a.enigma", plain);
    let rust = sandbox.enigma(&["emit", "a.enigma"]).success();
    for bytes in [windows.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), pasted.into()] {
        sandbox.write("a.enigma", bytes);
        assert_eq!(sandbox.enigma(&["emit", "a.enigma"]).success(), rust);
        assert_eq!(sandbox.enigma(&["a.enigma"]).success(), "two\nlines");
    }
}

#[test]
fn blocks_nest_to_the_limit_and_no_further() {
    let nested = |depth| format!("{}{HELLO}{}", "1 {".repeat(depth), "} ! act;".repeat(depth));
    let sandbox = Sandbox::with("deep.enigma", nested(NESTING));
    assert_eq!(sandbox.enigma(&["deep.enigma"]).success(), "Hello, world!\n");
    for depth in [NESTING + 1, 1_000_000] {
        sandbox.write("deep.enigma", nested(depth));
        let message = sandbox.shell("ulimit -v 1000000; ulimit -t 10; $ENIGMA deep.enigma").failure(2);
        assert_has(&message, &["nested more than 256 deep"]);
    }
}

#[test]
fn a_file_may_be_as_large_as_the_limit_and_no_larger() {
    let padded = |bytes: usize| format!("{HELLO}#{}", " ".repeat(bytes - HELLO.len() - 1));
    let sandbox = Sandbox::with("large.enigma", padded(SOURCE_BYTES));
    let run = || sandbox.shell("ulimit -v 1000000; ulimit -t 10; $ENIGMA run --interpret large.enigma");
    assert_eq!(run().success(), "Hello, world!\n");
    sandbox.write("large.enigma", padded(SOURCE_BYTES + 1));
    assert_has(&run().failure(2), &["limit of 16 MiB"]);
}

#[test]
fn warnings_come_from_check_build_and_the_first_run() {
    let sandbox = Sandbox::with("odd.enigma", format!("{HELLO}false {{1 0 ! divide;}} ! act;\n"));
    let warns = |arguments: &[&str]| sandbox.enigma(arguments).failure(0).contains("warning");
    assert!(warns(&["check", "odd.enigma"]) && warns(&["build", "odd.enigma"]) && warns(&["run", "odd.enigma"]));
    assert!(!warns(&["run", "odd.enigma"]));
    for subcommand in ["check", "build", "emit", "run", "run --interpret"] {
        let run = sandbox.shell(&format!("$ENIGMA {subcommand} --deny-warnings odd.enigma"));
        assert_eq!(run.stdout, "");
        assert_has(&run.failure(2), &["warning[", "`--deny-warnings`"]);
    }
}
