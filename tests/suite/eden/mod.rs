//! EDEN: what a case under `tests/cases/eden/` cannot show.

#[cfg(target_env = "gnu")]
mod c_library;
mod diagnostics;
mod differential;
mod generated;
mod includes;
mod notations;
mod prompt;
mod schedules;
#[cfg(target_os = "linux")]
mod system;

use crate::sandbox::{Run, Sandbox};

/// The ways to run a program.
const MODES: [&[&str]; 2] = [&["run"], &["run", "--interpret"]];

fn run_both_ways(sandbox: &Sandbox, name: &str) -> [Run; 2] {
    MODES.map(|mode| sandbox.enigma(&[mode, &[name]].concat()))
}

#[test]
fn the_reference_page_names_every_predefined_name() {
    let page = std::fs::read_to_string(crate::sandbox::repository().join("docs/eden.md")).unwrap();
    let functions = enigma_eden::library::builtins::ALL.iter().map(|builtin| builtin.name());
    let is_absent = |name: &&str| !page.contains(&format!("`{name}(")) && !page.contains(&format!("`{name}`"));
    assert_eq!(functions.chain(enigma_eden::PREDEFINED_VARIABLES).filter(is_absent).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_samples_on_the_reference_page_print_what_it_shows() {
    let page = std::fs::read_to_string(crate::sandbox::repository().join("docs/eden.md")).unwrap();
    let fences = |opening| page.split(opening).skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let run = |sample| Sandbox::with("sample.e", sample).enigma(&["run", "--interpret", "sample.e"]).success();
    assert_eq!(fences("```eden\n").map(run).collect::<Vec<_>>(), fences("```output\n").collect::<Vec<_>>());
}
