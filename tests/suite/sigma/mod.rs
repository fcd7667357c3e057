//! Sigma: its diagnostics, the Rust that it becomes, and the costs and limits that a case cannot show.

mod random;

use enigma::language::Options;
use insta::assert_snapshot;

use crate::sandbox::{Sandbox, assert_has, repository};
use crate::stages::{check, compile, emit};

const FILE: &str = "test.sigma";

/// What `check` says of each line, taken as a program of its own.
fn check_each(programs: &str) -> String {
    programs.lines().map(|program| check(FILE, program.trim())).collect::<Vec<_>>().join("\n")
}

fn run(source: &str) -> String {
    Sandbox::with(FILE, source).enigma(&["run", FILE]).success()
}

#[test]
fn the_habits_of_other_languages_get_hints() {
    assert_snapshot!(check_each(
        r#"var x = 1‼️
        log {max {1, 2}}‼️
        log {1}!!
        log {false}‼️
        log {1};
        if {1 == 2 && 2 <= 3} » «
        if {true} » « else » «
        if {true} » « but if {fals} » «
        while {true} » «
        var i <- 0‼️ i++‼️
        // a comment
        log {“text”}‼️
        num x <- 1‼️
        var a <- [1 2]‼️"#
    ));
}

#[test]
fn syntax_errors_name_the_cause() {
    assert_snapshot!(check_each(
        r#"log {"open}‼️
        \. open
        loop {2} » log {1}‼️
        log {(1 2}‼️
        log {1} log {2}‼️
        if {true} » «‼️
        «
        log {.5}‼️ log {5.}‼️ log {1.2.3}‼️ log {5--3}‼️
        var end <- 1‼️
        var größe‼️
        func f <- [a] b » «‼️
        change {1} » nocase » « «
        foreach {var i <- 0‼️ i < 1‼️ ++i} » «
        for {var i <- 0‼️ i < 1‼️ i + 1} » «
        take {1}‼️
        loop {1} » func f <- » end {}‼️ «‼️ «
        loop {1} » var count‼️ ++count‼️ «"#
    ));
}

#[test]
fn errors_that_wait_for_run_time_get_warnings() {
    assert_snapshot!(check_each(
        "var total <- 1‼️ log {totl}‼️
        log {x}‼️ var x‼️
        log {count}‼️
        var f <- abs‼️
        var x‼️ var x‼️
        func min <- » «‼️
        func f <- a [b] » «‼️ f {}‼️
        var a <- (1)‼️ get {a {0}}‼️"
    ));
}

#[test]
fn the_later_dialect_is_pointed_to_and_has_its_own_mistakes() {
    let message = check(FILE, "func add2 <- a, b » a + b‼ «‼ log {add2 {1, 2}}‼");
    assert_has(&message, &["Sigma has no `,`", "`--lang sigma-commas`"]);
    assert!(!check(FILE, "log {1, 2‼").contains("sigma-commas"));

    let check = |source: &str| Sandbox::with(FILE, source).enigma(&["check", "--lang", "sigma-commas", FILE]).stderr;
    assert_eq!(check("log {1 - {2 - 3}, {1 - 2} - 3, 1 + 2 - 3, 1 * 2 / 3, 1 - 2 * 3, 1 - abs {2 - 3}}‼"), "");
    let mistakes = [
        ("log {1 - {2} + 3}‼", "groups-to-the-right"),
        ("log {1 - 2 * 3 - 4}‼", "`a - b - c`"),
        ("log {1 * 2 % 3}‼", "`a * {b % c}`"),
        ("log {1.str}‼", "write `str {value}`"),
        ("log {num {1, 2}}‼", "argument-count"),
        ("log {getChar {\"a\", 0}}‼", "did you mean `getchar`?"),
        ("func f <- a b » «‼", "expected `,`"),
        ("log {(1,, 2)}‼", "expected an expression"),
    ];
    for (source, phrase) in mistakes {
        assert_has(&check(source), &[phrase]);
    }
}

#[test]
fn known_types_become_plain_rust() {
    let source = std::fs::read_to_string(repository().join("examples/maze.sigma")).unwrap();
    let (rust, notes) = compile(FILE, &source, Options { explain: true, ..Options::default() });
    assert_eq!(notes, "");
    assert_snapshot!(rust);
}

const MIXED: &str = r#"func twice <- x » x + x‼️ «‼️
func half <- x » x / 2‼️ «‼️
log {(twice {1} twice {"a"})}‼️
var steps <- (twice half)‼️
for {var step of steps} »
    change {step {4}} »
        case {8} » logl {"eight "}‼️ fall {}‼️ «
        nocase » log {step}‼️ «
    «
«
"#;

#[test]
fn only_what_is_mixed_stays_dynamic() {
    let (rust, notes) = compile(FILE, MIXED, Options { explain: true, ..Options::default() });
    assert_snapshot!(format!("{notes}\n{rust}"));
}

#[test]
fn a_program_prints_the_same_without_inference() {
    let case = repository().join("tests/cases/sigma/scopes");
    let output = Sandbox::new().enigma(&["run", "--no-optimize", case.with_extension("sigma").to_str().unwrap()]);
    assert_eq!(output.success(), std::fs::read_to_string(case.with_extension("out")).unwrap());
}

#[test]
fn source_from_windows_or_a_web_page_reads_the_same() {
    let saved = format!("\u{feff}{}", MIXED.replace('\n', "\r\n").replace(" <- ", "\u{a0}<-\u{a0}"));
    let sandbox = Sandbox::with(FILE, saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(sandbox.enigma(&["emit", FILE]).success(), emit(FILE, MIXED));
}

/// Each pass makes several kilobytes of cycles, and the appends would take minutes if each one copied.
#[test]
fn garbage_is_freed_and_appending_does_not_copy() {
    let source = r#"
        func object <- »
            var self <- (0) * 200‼️
            func method <- » length {self}‼️ «‼️
            add {self method}‼️
            take {method}‼️
        «‼️
        func countdown <- n »
            var padding <- "x" * 2000‼️
            var again‼️
            func step <- k » if {k} » again {k - 1}‼️ « but » length {padding}‼️ « «‼️
            again <- step‼️
            step {n}‼️
        «‼️
        var total <- 0‼️ var text <- "é"‼️ var list <- ()‼️
        func note <- n » text <- text + n.str + " "‼️ «‼️
        var kept <- object {}‼️
        loop {300000} »
            var method <- object {}‼️
            var ring <- (0) * 200‼️
            add {ring ring}‼️
            total +<- method {} + countdown {2}‼️
            note {count % 10}‼️
            list +<- count‼️
        «
        log {(total kept {} length {text} length {list})}‼️"#;
    let script = format!("\"$ENIGMA\" build {FILE} -o test && ulimit -v 200000 && ulimit -t 30 && ./test");
    assert_eq!(Sandbox::with(FILE, source).shell(&script).success(), "(660300000 201 600001 300000)\n");
}

/// A program with every kind of body, list and ladder `length` long.
fn long_program(length: usize) -> String {
    let each = |line: fn(usize) -> String| (0..length).map(line).collect::<String>();
    format!(
        "var total <- 0‼️ {} log {{total}}‼️
        func find <- n » loop {{2}} » if {{count ? 0}} » fall {{}}‼️ « {} « «‼️ log {{(find {{70}} find {{-1}})}}‼️
        log {{get {{({}) 70}}}}‼️ log {{0{}}}‼️
        change {{70}} » {} «",
        each(|n| format!("var v{n} <- {n}‼️ total +<- v{}‼️\n", n / 2)),
        each(|n| format!("if {{n ? {n}}} » take {{n + count}}‼️ «\n")),
        each(|n| format!("(\"item\" {n}) ")),
        each(|n| format!(" + {n}")),
        each(|n| format!("case {{{n}}} » log {{{n}}}‼️ «\n")),
    )
}

#[test]
fn a_long_program_runs_as_a_short_one_would() {
    assert_eq!(run(&long_program(120)), "3540\n(71 nothing)\n(item 70)\n7140\n70\n");
}

#[test]
fn a_long_block_becomes_short_functions() {
    let rust = emit(FILE, &"log {\"line \" + 1}‼️\n".repeat(10_000));
    let longest = rust.split("\nfn ").map(|function| function.lines().count()).max();
    assert!(longest.unwrap() < 500, "{longest:?}");
}

#[test]
fn a_long_ladder_becomes_short_functions() {
    let branches: String = (1..300).map(|n| format!("butif {{n ? {n}}} » n + {n}‼️ «\n")).collect();
    let source = format!(
        "func twice <- n » if {{n ? 0}} » take {{0}}‼️ « {branches} but » \"none\"‼️ « «‼️
        log {{(twice {{0}} twice {{63}} twice {{64}} twice {{299}} twice {{300}})}}‼️"
    );
    assert_eq!(run(&source), "(0 126 128 598 none)\n");
    let longest = emit(FILE, &source).split("\nfn ").map(|function| function.lines().count()).max();
    assert!(longest.unwrap() < 500, "{longest:?}");
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth| format!("{}log {{1}}‼️{}", "if {true} » ".repeat(depth), " «".repeat(depth));
    let array = format!("{}{}", "(".repeat(250), ")".repeat(250));
    assert_eq!(run(&format!("{} log {{{array}}}‼️", nested(250))), format!("1\n{array}\n"));
    for source in [nested(20_000), "(".repeat(20_000), "not ".repeat(20_000), "1 ^ ".repeat(20_000)] {
        assert!(check(FILE, &source).contains("nested more than 256 levels deep"));
    }
}
