//! Random programs must do the same compiled as in the evaluator.

use fastrand::Rng;

use super::run_both_ways;
use crate::sandbox::Sandbox;

const SEED: u64 = 8;
const PROCEDURES: usize = 24;

struct Generator {
    random: Rng,
    /// Formulas have no locals and make no changes.
    is_in_formula: bool,
    /// Whether this procedure may use `$` as a list.
    uses_list: bool,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    /// Fills in a pattern, in which `E` is an expression, `P` a place, `L` a list, `S` a statement and `F` a formula.
    fn expand(&mut self, pattern: &str, depth: u32) -> String {
        let mut fill = |letter| match letter {
            'E' => self.expression(depth - 1),
            'P' => self.place(),
            'L' => self.list().into(),
            'S' => self.statement(depth - 1),
            'F' => {
                self.is_in_formula = true;
                let formula = self.expression(2);
                self.is_in_formula = false;
                formula
            }
            other => other.into(),
        };
        pattern.chars().map(&mut fill).collect()
    }

    fn list(&mut self) -> &'static str {
        match self.is_in_formula {
            true => "l",
            false => self.pick(&["l", "m", "(*q)", if self.uses_list { "$" } else { "m" }]),
        }
    }

    fn place(&mut self) -> String {
        let globals = ["a", "b", "l[1]", "`\"a\"`"];
        let locals = ["x", "y", "$3", "(*p)", "m[2]", "L[1 + !x]", "m[1 + note(0)]"];
        let choices = if self.is_in_formula || self.random.bool() { &globals[..] } else { &locals };
        let pattern = self.pick(choices);
        self.expand(pattern, 1)
    }

    fn expression(&mut self, depth: u32) -> String {
        let leaves = ["P", "P", "P", "0", "1", "2", "-7", "2147483647", "'c'", "f", "L#"];
        let operations = [
            "(E + E)",
            "(E - E * E)",
            "(E / 2)",
            "(E % 3)",
            "(E < E)",
            "(E >= E)",
            "(E == E)",
            "(E != 1.0)",
            "(E && E)",
            "(E || E)",
            "(E and E)",
            "(E bitor E)",
            "(!E)",
            "(not E)",
            "(- E)",
            "(E ? E : E)",
            "note(E)",
            "[E, E][2]",
            "(@ ? 0 : E)",
            "int(E * 1.5)",
        ];
        let changes = ["(P = E)", "(P += E)", "(P -= E)", "(P++)", "(--P)"];
        let pattern = match self.random.u32(..8) {
            roll if depth == 0 || roll == 0 => self.pick(&leaves),
            1 if !self.is_in_formula => self.pick(&changes),
            _ => self.pick(&operations),
        };
        self.expand(pattern, depth.max(1))
    }

    fn statement(&mut self, depth: u32) -> String {
        let simple = [
            "P = E;",
            "P = E;",
            "P++;",
            "write(E, ' ');",
            "append L, E;",
            "insert L, 2, E;",
            "l = l // [E] // m;",
            "p = &P;",
            "g is F;",
            "touch(&a);",
        ];
        let compound = [
            "if (E) S else S",
            "{ S S }",
            "for (i = 0; i < 2 && turns++ < 9; i++) { S if (E) continue; S }",
            "do { if (E) break; S } while (turns++ < 3);",
            "switch (E) { case 0: S case 1: S break; default: S }",
        ];
        let pattern = self.pick(if depth > 1 && self.random.clone().bool() { &compound } else { &simple });
        self.expand(pattern, depth.max(2))
    }

    fn procedure(&mut self) -> String {
        self.uses_list = self.random.bool();
        let (kind, body) = (self.pick(&["proc", "procmacro"]), self.expand("S S S", 3));
        format!(
            "{kind} trial {{ para x; auto y, m, p, q, i; y = 5; m = [3, 4]; p = &b; q = &l;\n{body}\nwrite([x, y, m]); }}\nattempt();\n"
        )
    }
}

#[test]
fn random_procedures_do_the_same_compiled_and_interpreted() {
    let mut generator = Generator { random: Rng::with_seed(SEED), is_in_formula: false, uses_list: false };
    let mut program = String::from(
        "func note { write('<', $1, '>'); return $1; }\nf is a + 1;\nproc watch : f, g { write('!'); }\n\
         proc attempt { a = 1; b = 2; l = [6, 7]; turns = 0; writeln(\" -> \", execute(\"trial(0, 1, 2);\"), [a, b, l, g]); }\n",
    );
    program.extend((0..PROCEDURES).map(|_| generator.procedure()));
    let [compiled, interpreted] = run_both_ways(&Sandbox::with("random.e", &program), "random.e");
    assert_eq!(compiled, interpreted, "{program}");
    assert!(compiled.success().matches(" -> 0").count() > PROCEDURES / 2, "most procedures should reach their end");
}
