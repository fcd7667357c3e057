//! Fast paths, tested with no clock: an audited executable counts its slow steps, and those must not grow with the work.
//!
//! The scenarios share one program, so that rustc runs once.

use std::sync::LazyLock;

use crate::sandbox::{ENIGMA, Run, Sandbox};

const FEW_PASSES: u64 = 200;
const MANY_PASSES: u64 = 2000;

/// Enough for the first passes of a loop, in which a number may still be exact or a list shared.
const WARM_UP: u64 = 10;

#[derive(Debug, PartialEq, Eq)]
struct Counts {
    deoptimisations: u64,
    boxings: u64,
    copies: u64,
}

fn run(scenario: &str, passes: u64, flags: &[&str], is_counted: bool) -> Run {
    let sandbox = Sandbox::with("scenarios.enigma", include_str!("scenarios.enigma"));
    let mut command = sandbox.command(ENIGMA);
    command.arg("run").args(flags).args(["scenarios.enigma", scenario, &passes.to_string()]);
    command.envs(is_counted.then_some(("ENIGMA_COUNTS", "1")));
    Run::of(command, "")
}

/// A run with no counts asked for. It also leaves the executable in the cache, while the other tests wait.
static UNCOUNTED: LazyLock<Run> = LazyLock::new(|| run("overflow", FEW_PASSES, &[], false));

/// Also checks that the scenario prints what it does in the evaluator.
fn counts(scenario: &str, passes: u64) -> Counts {
    assert_eq!(UNCOUNTED.status, 0, "{}", UNCOUNTED.stderr);
    let compiled = run(scenario, passes, &[], true);
    assert_ne!(compiled.stdout, "", "`{scenario}` did not run: {}", compiled.stderr);
    assert_eq!(compiled.stdout, run(scenario, passes, &["--interpret"], false).success());
    let words: Vec<&str> = compiled.stderr.split_whitespace().collect();
    let [.., "deoptimisations", deoptimisations, "boxings", boxings, "copies", copies] = words[..] else {
        panic!("there are no counts in:\n{}", compiled.stderr)
    };
    let [deoptimisations, boxings, copies] = [deoptimisations, boxings, copies].map(|count| count.parse().unwrap());
    Counts { deoptimisations, boxings, copies }
}

#[track_caller]
fn assert_stays_fast(scenario: &str) {
    let [few, many] = [FEW_PASSES, MANY_PASSES].map(|passes| counts(scenario, passes));
    assert_eq!(few, many, "the slow steps grow with the number of passes");
    assert!(many.deoptimisations.max(many.boxings).max(many.copies) <= WARM_UP, "{many:?}");
}

#[test]
fn a_float_loop_from_exact_zeros_stays_fast() {
    assert_stays_fast("floats");
}

#[test]
fn records_in_a_list_are_updated_in_place() {
    assert_stays_fast("records");
}

#[test]
fn a_64_bit_generator_needs_no_large_numbers() {
    assert_stays_fast("generator");
}

#[test]
fn sums_of_money_need_no_fractions() {
    assert_stays_fast("money");
}

#[test]
fn prices_times_a_decimal_rate_stay_decimals() {
    assert_stays_fast("taxes");
}

#[test]
fn a_list_that_is_fetched_changed_and_stored_back_is_not_copied() {
    assert_stays_fast("groups");
}

#[test]
fn copies_are_counted_where_older_versions_are_kept() {
    let counts = counts("history", MANY_PASSES);
    assert!(counts.copies >= MANY_PASSES, "{counts:?}");
}

#[test]
fn failed_guards_and_boxings_are_counted_where_a_sum_outgrows_a_word() {
    let counts = counts("overflow", MANY_PASSES);
    assert!(counts.deoptimisations > 0 && counts.boxings > MANY_PASSES / 2, "{counts:?}");
}

#[test]
fn counts_are_shown_only_on_request() {
    assert_eq!(UNCOUNTED.status, 0, "{}", UNCOUNTED.stderr);
    assert!(!UNCOUNTED.stderr.contains("deoptimisations"), "{}", UNCOUNTED.stderr);
}
