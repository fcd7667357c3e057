//! The Rust that programs become, and what they link.

use std::fmt::Write;

use enigma::language::{Language, Options};
use enigma::languages::eden::Eden;
use enigma::source::Sources;
use insta::assert_snapshot;

use super::run_both_ways;
use crate::sandbox::Sandbox;
use crate::stages::emit;

#[test]
fn formulas_actions_and_functions_become_rust_functions() {
    let model = "func half { para n; auto h; h = n / 2; return h; }\nside is half(span);\n\
                 proc show : side { writeln(side); }\nfor (span = 2; span < 9; span++) ;\n";
    assert_snapshot!(format!("{model}\n{}", emit("model.e", model)));
}

#[test]
fn only_what_a_program_can_reach_is_linked() {
    let features = |program: &str| {
        let compiled = Eden.compile(&mut Sources::single("model.e", program), &Options::default());
        compiled.unwrap().dependencies[0].features.join(" ")
    };
    for plain in ["a is b; setedenclock(&b, 5);", "`name` = 1;", "x = `\"cell\" // str(i)`;", "include(\"model.e\");"] {
        assert_eq!(features(plain), "", "{plain}");
    }
    assert_eq!(features("f = regmatch;"), "regex");
    for open in ["todo(s);", "include(s);", "include(\"absent.e\");", "`name`(s);", "cd(d); include(\"model.e\");"] {
        assert_eq!(features(open), "evaluator", "{open}");
    }
}

/// Tables, split bodies and flat chains, which only long programs get.
#[test]
fn a_large_model_shares_its_code_and_still_runs() {
    let mut model = String::from("cell0 = 0; func twice { return 2 * $1; }\n");
    for index in 1..=2000 {
        let before = index - 1;
        writeln!(model, "step{index} = {index}; cell{index} is cell{before} + twice(step{index}) / 2;").unwrap();
    }
    let steps: String = (0..120).map(|index| format!("if (n == {index}) total = total + {index};\n")).collect();
    let arms: String =
        (0..40).map(|index| format!("if (i == {index}) {{ if (i == 2) continue; n = i; }} else ")).collect();
    model += &format!(
        "func long {{ auto i, n, total; total = 0; for (i = 0; i < 50; i++) {{ {arms} break; {steps} }} return total; }}\n"
    );
    let names: Vec<_> = (1..=200).map(|index| format!("step{index}")).collect();
    model += &format!("all is [{}]; writeln(all[200], \" \", {});\n", names.join(", "), names.join(" + "));
    model += "cell0 = 1; writeln(cell2000, \" \", long(), symboltext(\"cell7\"));\nstep9 = \"nine\";\n";
    assert!(emit("model.e", &model).matches("fn shape").count() < 10);

    let line = model.lines().position(|line| line.starts_with("step9 = 9")).unwrap() + 1;
    for run in run_both_ways(&Sandbox::with("model.e", model), "model.e") {
        assert_eq!(run.stdout, "200 20100\n2001001 778 cell6 + twice(step7) / 2;\n");
        assert!(run.failure(1).contains(&format!("in `cell9`, called at model.e:{line}")));
    }
}

/// A run of one shape becomes a loop, which must keep the order, the jumps and the lines of its statements.
#[test]
fn long_bodies_and_chains_become_loops_over_rows() {
    let each = |line: fn(usize) -> String| (0..400).map(line).collect::<String>();
    let program = format!(
        "func pick {{ para n;\n{} if (n < 0) return \"below\"; else return \"above\"; }}\n\
         func mix {{ para a;\n{} return a; }}\n\
         proc say {{ switch ($1) {{ {} }} }}\n\
         writeln([pick(0), pick(399), pick(400), pick(-1), mix(5)]); say(398); g7 = \"text\"; mix(5);\n",
        each(|n| format!("if (n == {n}) {{ hits = {n}; return \"n{n}\"; }} else\n")),
        each(|n| format!("a = (3 * a + {n} + (g{} == @ ? 0 : g{0})) % 1009;\n", n % 9)),
        each(|n| format!("case {n}: write({n}, \" \");{}", if n % 2 == 1 { " break;" } else { "" })),
    );
    assert_eq!(emit("long.e", &program).matches("for row in").count(), 2);
    let mixed = (0..400).fold(5, |a, n| (3 * a + n) % 1009);
    let line = program.lines().position(|line| line.contains("a + 7 +")).unwrap() + 1;
    for run in run_both_ways(&Sandbox::with("long.e", program), "long.e") {
        assert_eq!(run.stdout, format!("[\"n0\",\"n399\",\"above\",\"below\",{mixed}]\n398 399 "));
        assert!(run.failure(1).contains(&format!("--> long.e:{line}\n")));
    }
}
