//! Random programs must do the same with and without type inference. `FIRST_SEED` and `PROGRAMS` choose which are tried.
//!
//! Sigma cannot catch an error, so each variable has a *sort* that says what is safe to do with it. Inference knows nothing of sorts:
//! it must find out which of the mixed variables, arrays and results keep to one type.

use fastrand::Rng;

use crate::sandbox::Sandbox;
use crate::setting;

const FUNCTIONS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Num,
    Str,
    /// A num, a str or a tf.
    Scalar,
    /// An array of those, which is never empty.
    Array,
    /// A function of one scalar that gives a scalar.
    Function,
}

use Sort::{Array, Function, Num, Scalar, Str};

struct Writer {
    random: Rng,
    variables: Vec<(String, Sort)>,
    names: usize,
    loops: usize,
    depth: usize,
}

impl Writer {
    fn one_of(&mut self, choices: &str) -> String {
        self.random.choice(choices.split(' ').collect::<Vec<_>>()).unwrap().into()
    }

    fn variable(&mut self, sort: Sort) -> Option<String> {
        let fitting: Vec<_> = self.variables.iter().filter(|(_, own)| *own == sort).collect();
        self.random.choice(fitting).map(|(name, _)| name.clone())
    }

    fn declare(&mut self, sort: Sort) -> String {
        self.names += 1;
        self.variables.push((format!("v{}", self.names), sort));
        format!("v{}", self.names)
    }

    /// Each `@` and the letter after it stands for an expression of that sort, and `?` for one that is only looked at.
    fn fill(&mut self, template: &str, depth: usize) -> String {
        let mut parts = template.split('@');
        let mut text = parts.next().unwrap().to_owned();
        for part in parts {
            let sort = match part.as_bytes()[0] {
                b'n' => Num,
                b's' => Str,
                b'x' => Scalar,
                b'a' => Array,
                _ => [Num, Str, Scalar, Array][self.random.usize(..4)],
            };
            text += &format!("{{{}}}{}", self.expression(sort, depth), &part[1..]);
        }
        text
    }

    fn expression(&mut self, sort: Sort, depth: usize) -> String {
        if (depth == 0 || self.random.u8(..4) == 0)
            && self.random.u8(..5) > 0
            && let Some(name) = self.variable(sort)
        {
            return name;
        }
        if depth == 0 {
            return match sort {
                Num if self.loops > 0 && self.random.bool() => "count".into(),
                Num => self.one_of("0 1 2 3 -1 2.5 7 -0.5"),
                Str => self.one_of(r#""" "a" "ab" "é7" "true""#),
                Scalar => self.one_of(r#"true fals 1 4 "b""#),
                _ => self.one_of(r#"(1) ("c") (true) (0.5)"#),
            };
        }
        let operator = self.one_of("+ - / // %");
        let relation = self.one_of("? !? ?? ~ < > <? >? and or xor nand implies");
        let call = self.variable(Function).map_or("@x".into(), |function| format!("{function} {{@x}}"));
        let step = self.variable(Num).map_or("@n".into(), |name| format!("++{name}"));
        let templates: &[&str] = match sort {
            Num => &[&format!("@n {operator} @n"), "@n * @n", "-@n", "@?.num", "max {@n @n}", "length {@s}", &step],
            Str => &["@s + @x", "@n + @s", "@?.str", "-@s", "@s - @s", "@s * 1.5", "uppercase {@s}", "@s / 2"],
            Scalar => &["@n", "@s", &format!("@x {operator} @x"), &format!("@? {relation} @?"), "not @?", "-@x"],
            _ => {
                &["(@n @n)", "(@s)", "(@x @x)", "@a + @x", "@x + @a", "@a + @a", "-@a", "@a * @a", "@a % @n", "@x.arr"]
            }
        };
        let more: &[&str] =
            if sort == Scalar { &["get {@a 0}", "contains {@a @x}", "@x * 2", &call, &call] } else { &[] };
        let template = self.random.choice([templates, more].concat()).unwrap();
        self.fill(template, depth - 1)
    }

    /// A value that goes into a variable is cut short, or it could double on every pass.
    fn stored(&mut self, sort: Sort) -> String {
        let value = self.expression(sort, 2);
        if sort == Num { value } else { format!("short {{{value}}}") }
    }

    fn block(&mut self, ending: &str) -> String {
        let visible = self.variables.len();
        self.depth += 1;
        let statements: Vec<_> = (0..self.random.usize(1..=8 / self.depth)).map(|_| self.statement()).collect();
        let text = format!("»\n{}\n{} «", statements.join("\n"), self.fill(ending, 2));
        self.depth -= 1;
        self.variables.truncate(visible);
        text
    }

    /// It may call only the functions before it, so all calls end.
    fn function(&mut self) -> String {
        let (visible, loops) = (self.variables.len(), std::mem::take(&mut self.loops));
        let (parameter, body) = (self.declare(Scalar), self.block("short {@x}‼"));
        self.variables.truncate(visible);
        self.loops = loops;
        format!("func {} <- {parameter} {body}‼", self.declare(Function))
    }

    fn repeated(&mut self, header: &str) -> String {
        self.loops += 1;
        let ending = ["", "", "if {@?} » end {}‼ «", "if {@?} » fall {}‼ « log {count}‼"][self.random.usize(..4)];
        let text = format!("{header} {}", self.block(ending));
        self.loops -= 1;
        text
    }

    fn statement(&mut self) -> String {
        let sort = [Num, Str, Scalar, Scalar, Array, Array][self.random.usize(..6)];
        match (self.random.u8(..if self.depth < 3 { 14 } else { 8 }), self.variable(sort)) {
            (0, _) => self.fill("log {(@? @?)}‼", 2),
            (1 | 2, Some(name)) => format!("{name} <- {}‼", self.stored(sort)),
            (3, Some(name)) if sort == Array => {
                let template = ["set {NAME @x 0}‼", "set {NAME @n 0}‼", "if {length {NAME} < 5} » add {NAME @x}‼ «"];
                let template = template[self.random.usize(..3)].replace("NAME", &format!("{{{name}}}"));
                self.fill(&template, 0)
            }
            (3, Some(name)) => format!("{name} +<- {}‼", self.expression(Num, 0)),
            (4, Some(name)) => format!("log {{{name}}}‼"),
            (8, _) => format!("{} {} but {}", self.fill("if {@?}", 2), self.block(""), self.block("")),
            (9, _) => self.repeated("loop {2}"),
            (10, _) => {
                let (array, visible) = (self.expression(Array, 1), self.variables.len());
                let header = format!("for {{var {} of short {{{array}}} + ()}}", self.declare(Scalar));
                let text = self.repeated(&header);
                self.variables.truncate(visible);
                text
            }
            (11, _) => {
                let (subject, case) = (self.fill("change {@x}", 1), self.fill("case {@x}", 0));
                format!("{subject} » {case} {} nocase {} «", self.block("fall {}‼"), self.block(""))
            }
            (12, _) => self.function(),
            (13, _) => match (self.variable(Function), self.variable(Function)) {
                (Some(one), Some(other)) => {
                    let choice = self.fill("if {@?}", 1);
                    let name = self.declare(Function);
                    format!("var {name} <- {one}‼ {choice} » {name} <- {other}‼ «")
                }
                _ => self.function(),
            },
            _ => {
                let value = self.stored(sort);
                format!("var {} <- {value}‼", self.declare(sort))
            }
        }
    }
}

fn program(seed: u64) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), variables: Vec::new(), names: 0, loops: 0, depth: 0 };
    let mut text = String::from("func short <- x » if {x !?? 0 and x.num > 6} » x / {x.num / 3}‼ « but » x‼ « «‼\n");
    for _ in 0..FUNCTIONS {
        let function = writer.function();
        let (name, _) = writer.variables.pop().unwrap();
        let calls = writer.fill(&format!("log {{{name} {{@n}}}}‼ log {{{name} {{@x}}}}‼"), 0);
        text += &format!("{function}\n{calls}\n");
    }
    text
}

#[test]
fn inference_changes_no_result() {
    let first = setting("FIRST_SEED", 0);
    for seed in first..first + setting("PROGRAMS", 2) {
        let source = program(seed);
        let sandbox = Sandbox::with("random.sigma", &source);
        let [inferred, plain] = ["", "--no-optimize"].map(|flag| {
            let run = sandbox.shell(&format!("$ENIGMA build {flag} random.sigma && ulimit -t 20 && ./random"));
            assert_eq!(run.status, 0, "seed {seed} {flag}: {}\n{source}", run.stderr);
            run.stdout
        });
        assert!(plain.lines().count() >= 2 * FUNCTIONS);
        let difference = inferred.lines().zip(plain.lines()).zip(1..).find(|((one, other), _)| one != other);
        assert!(inferred == plain, "seed {seed} gives {difference:?}:\n{source}");
    }
}
