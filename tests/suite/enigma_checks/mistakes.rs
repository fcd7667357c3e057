//! The mistakes of a first program, each beside correct code that resembles it. `mistakes.txt` holds them.

use super::check;

#[test]
fn each_draws_what_its_line_says_and_nothing_else() {
    let lines = include_str!("mistakes.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let fault = |line: &str| {
        let (expected, program) = line.split_once(' ').unwrap();
        let shown = check(program);
        let titles =
            shown.lines().filter_map(|line| Some(line.split_once("]: ")?.0.replace("warning[", "").replace('[', ":")));
        let mut kinds: Vec<String> = titles.collect();
        kinds.dedup();
        (if expected == "quiet" { !shown.is_empty() } else { kinds != [expected] })
            .then(|| format!("{line}\n{shown}\n"))
    };
    let faults: String = lines.filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults}");
}
