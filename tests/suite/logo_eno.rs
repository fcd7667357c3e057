//! logo.eno: its generated Rust, what inference leaves to the reader, and its messages.

use std::fs;

use enigma::language::Options;
use insta::assert_snapshot;

use crate::sandbox::{Sandbox, repository};
use crate::stages::{check, compile, emit};

fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap()
}

#[test]
fn sections_procedures_and_functions_become_their_like_in_rust() {
    let program = "total: 0
square: (n) * n n
# procedure count step
    total: + total step
# while < total 50
    ## when = % total 2 0
        call: count square 3
    ## else
        say: & odd total
        call: count 1
";
    assert_snapshot!(emit("plain.eno", program));
}

#[test]
fn programs_whose_forms_are_known_need_no_reader() {
    let cases = ["contexts", "function_values", "lists", "methods", "prototypes", "scope", "tags"];
    let cases = cases.map(|name| format!("tests/cases/logo-eno/{name}.eno"));
    for path in cases.iter().map(String::as_str).chain(["examples/lighthouse.eno", "tests/benchmarks/fib.eno"]) {
        assert!(!emit("known.eno", &read(path)).contains("reader::"), "{path}");
    }
}

#[test]
fn only_the_open_part_of_an_expression_is_read_at_run_time() {
    let program = "leaf:
size = 1
weigh: (node) ife = node nil 0 node size
say: + weigh leaf weigh nil
";
    let (rust, notes) = compile("open.eno", program, Options { explain: true, ..Options::default() });
    assert_snapshot!(notes + "\n" + &rust);
}

#[test]
fn the_reader_alone_gives_the_same_results() {
    for name in ["rulings_values", "rulings_objects", "rulings_scopes"] {
        let path = repository().join("tests/cases/logo-eno").join(name);
        let input = fs::read(path.with_extension("in")).unwrap_or_default();
        let program = path.with_extension("eno");
        let run = Sandbox::new().enigma_with_input(&["run", "--no-optimize", program.to_str().unwrap()], input);
        assert_eq!(run.stdout, fs::read_to_string(path.with_extension("out")).unwrap(), "{name}: {}", run.stderr);
    }
}

#[test]
fn malformed_lines() {
    let program = "\\ nothing before
x: 1
- stray
y = 2
two words
3rd: 1
area width: 5
ask: \"How many?\"
call:
- item
say:
a = 1
end
box
-- poem
";
    assert_snapshot!(check("lines.eno", program));
}

#[test]
fn misplaced_sections() {
    let program = "call: gret
## then
# A heading
# whlie x
# when
# then now
# else
# case 1
# switch 1
say: loose
## then
## default
## default
# main
## main
## procedure greet
# main
# procedure greet
# procedure twice x x
";
    assert_snapshot!(check("sections.eno", program));
}

#[test]
fn a_value_that_is_sure_to_fail_is_a_warning() {
    let program = "-- half
(n)
    / n
-- half
say: half 1
say: + 1 2 3
say: \"open
say: @nothing
say: (see 1) above
call: show
# procedure show x
";
    assert_snapshot!(check("values.eno", program));
    assert_eq!(check("values.eno", &format!("> allow-file(malformed-value)\n{program}")), "");
}

#[test]
fn run_time_errors_name_the_value_the_line_and_the_calls() {
    let program = "xs:
- 1
box:
size = 2
-- grow
(n)
    ife < n 0 0
        grow * n n
-- grow
ask: which
# procedure weigh #kg mass
# procedure use thing
    say: thing size
# switch which
## case 1
    say: + 1 box
## case 2
    say: xs 1.5
## case 3
    say: < 1 one
## case 4
    say: % 7 0
## case 5
    say: grow 2
## case 6
    call: weigh #g 5
## case 7
    which
    end
## case 8
    call: use box
    call: use 3
";
    let sandbox = Sandbox::with("faults.eno", program);
    let message = |which: u8| sandbox.enigma_with_input(&["run", "faults.eno"], which.to_string()).failure(1);
    assert_snapshot!((1..=8).map(message).collect::<String>());
}

#[test]
fn nesting_has_a_limit() {
    let sections: String = (1..=300).map(|level| format!("{} then\n", "#".repeat(level))).collect();
    for program in [sections, "box\n".repeat(300)] {
        assert!(check("deep.eno", &program).contains("nested more than 256 deep"));
    }
}

#[test]
fn long_and_deep_programs_build() {
    let lines = |count: usize, line: &dyn Fn(usize) -> String| (1..=count).map(line).collect::<String>();
    let program = [
        lines(100, &|n| format!("v{n}: {n}\n")),
        "xs:\n".into(),
        lines(400, &|n| format!("- {n}\n")),
        format!("say: {}v100\n", "+ 1 ".repeat(5000)),
        "# switch xs 99\n".into(),
        lines(100, &|n| format!("## case v{n}\nsay: & case {n}\n")),
        lines(200, &|level| format!("{} when v1\n", "#".repeat(level))),
        "say: deep\n".into(),
    ];
    let output = Sandbox::with("long.eno", program.concat()).enigma(&["run", "long.eno"]).success();
    assert_eq!(output, "5100\ncase 99\ndeep\n");
}

#[test]
fn a_loop_that_makes_objects_and_functions_runs_in_constant_memory() {
    let program = "i: 0
# while < i 3000000
    double: (n) * n 2
    box:
    step = 1
    next = (n) + / double n 2 self step
    i: box next i
# then
    say: i
";
    let sandbox = Sandbox::with("steady.eno", program);
    assert_eq!(sandbox.enigma(&["run", "steady.eno"]).success(), "3000000\n");
    assert_eq!(sandbox.shell("ulimit -v 100000; $ENIGMA run steady.eno").success(), "3000000\n");
}

/// Each pass leaves a cycle of every kind. Those made before the loop must outlive the collections.
#[test]
fn cycles_are_freed_and_what_is_held_survives() {
    let program = "kept:
name = survivor
count = 4
partner:
friend = kept
kept:
friend = partner
i: 0
total: 0
# while < i 400000
    even: (n) ife = n 0 1 odd - n 1
    odd: (n) ife = n 0 0 even - n 1
    lone:
    me = lone
    left:
    isa = right
    right:
    has = left
    size = 1
    owner:
    size = 2
    get = () self size
    owner:
    method = owner @get
    members:
    - #tagged club
    - kept
    club:
    roll = @members
    total: + total + even 3 + left size + owner method club roll 1 roll 1 roll 2 friend friend count
    i: + i 1
# then
    say: & total kept friend friend name
";
    let script = "\"$ENIGMA\" build cycles.eno -o test && ulimit -v 60000 && ulimit -t 30 && ./test";
    assert_eq!(Sandbox::with("cycles.eno", program).shell(script).success(), "2800000 survivor\n");
}

#[test]
fn a_condition_that_is_a_literal_never_changes() {
    let program =
        "count: 0\n# while cuont\nsay: a\n# when 3 < count\nsay: b\n# unless yes\nsay: c\n# when count\nsay: d\n";
    assert_snapshot!(check("constant.eno", program));
    assert_eq!(check("constant.eno", &format!("> allow-file(constant-condition)\n{program}")), "");
}
