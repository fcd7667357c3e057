//! Enigma's errors and warnings.

/// Compares what [`shown`] gives with the snapshot of the calling test.
macro_rules! assert_shows {
    ($kind:expr, $programs:expr) => {
        let shown = super::shown($kind, $programs);
        insta::assert_snapshot!(shown);
    };
}

mod cures;
mod mistakes;
mod names;
mod syntax;
mod warnings;

use crate::stages;

fn check(source: &str) -> String {
    stages::check("test.enigma", source)
}

/// What is shown for each of `programs`, for one snapshot. Each must give at least one diagnostic that starts with `kind`,
/// and no error or warning of another kind.
#[track_caller]
fn shown(kind: &str, programs: &[&str]) -> String {
    let show = |program: &&str| {
        let shown = check(program);
        let mut titles = shown.lines().filter(|line| ["error", "warning"].iter().any(|title| line.starts_with(title)));
        let has_its_kind = shown.lines().any(|line| line.starts_with(kind));
        assert!(has_its_kind && titles.all(|title| title.starts_with(kind)), "{program}\nshowed:\n{shown}");
        shown
    };
    programs.iter().map(show).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_quiet(programs: &[&str]) {
    // Few of these small programs use all their results.
    let shown = |program: &&str| check(&format!("{program}\n# allow-file(unused-variable)"));
    assert_eq!(programs.iter().map(shown).collect::<String>(), "");
}
