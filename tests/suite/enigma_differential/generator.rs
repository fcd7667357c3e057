//! Writes random programs that end soon and stay small.
//!
//! A variable's name fixes its kind, so most steps succeed, and names come from a small pool, so they often meet.
//! Nothing but its own loop changes a counter, and whatever could grow is cut back on the same line.

use fastrand::Rng;

pub const PROGRAMS_PER_FILE: u64 = 5;

/// About how many statements a program may run.
const BUDGET: u64 = 4000;

/// Functions written in Enigma that take blocks, and one that is used with every type.
const LIBRARY: [(&str, &str); 5] = [
    (
        "either",
        "{/holds,yes,no/ no ! not | temp holds ! or | temp {! yes = return;} {! no = return;} ! if = return;} = either;",
    ),
    ("unless", "{/holds,body/ holds ! not | temp body ! act;} = unless;"),
    ("for", "{/at,end,body/ {at ! clone ! body; at 1 ! add; at end ! lesser = return;} ! loop;} = for;"),
    ("until", "{/done,body/ {! body; ! done ! not = return;} ! loop;} = until;"),
    ("larger", "{/a,b/ a = return; b a ! greater | temp {b = a;} ! act;} = larger;"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Whole,
    /// Any number: often a float, or an exact one that turns into a float.
    Real,
    Truth,
    Text,
    /// At least three whole numbers.
    List,
    /// Two lists.
    Grid,
    Table,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub kind: Kind,
    pub is_counter: bool,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Kind>,
    pub result: Kind,
    pub cost: u64,
}

/// What changes how a whole file is compiled, and so is left out of most files.
#[derive(Clone, Copy)]
pub struct Features {
    pub makes_code: bool,
    pub has_globals: bool,
    pub redefines: bool,
}

pub struct Generator {
    pub rng: Rng,
    pub features: Features,
    /// Ends every name, which keeps the programs of a file apart.
    suffix: char,
    names_made: u32,
    /// The variables and functions that are sure to exist here.
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub depth: usize,
    /// How often the statement being written may run, and how many have run before it.
    pub passes: u64,
    pub cost: u64,
    /// Whether the program keeps to the statements that the optimiser should make fast.
    pub is_plain: bool,
}

/// The last program of the file stands at its top level. The others are functions, which run under `try`.
pub fn source_file(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let [makes_code, has_globals, redefines] = [4, 4, 6].map(|one_in| rng.u32(..one_in) == 0);
    let mut text = String::new();
    for (number, suffix) in (1..=PROGRAMS_PER_FILE).zip('a'..) {
        let program = Generator::new(rng.fork(), Features { makes_code, has_globals, redefines }, suffix);
        text += &match number {
            PROGRAMS_PER_FILE => program.program(true),
            _ => format!("{{\n{}}} ! try ! repr | stdout temp \"\\n\" ! write;\n", program.program(false)),
        };
    }
    let used = LIBRARY.iter().filter(|(name, _)| text.contains(&format!("! {name}")));
    used.map(|(_, definition)| format!("{definition}\n")).chain([text.clone()]).collect()
}

impl Generator {
    fn new(mut rng: Rng, features: Features, suffix: char) -> Self {
        let (is_plain, variables, functions) = (rng.bool(), Vec::new(), Vec::new());
        Self { rng, features, suffix, names_made: 0, variables, functions, depth: 0, passes: 1, cost: 0, is_plain }
    }

    /// A plain program with a trial holds nothing else, so that all its types stay clean.
    fn program(mut self, is_last: bool) -> String {
        let has_trial = self.rng.u32(..5) < 3;
        if has_trial && self.is_plain {
            return format!("{}\nstdout \"finished\\n\" ! write;\n", self.trial());
        }
        let kinds = [Kind::List, Kind::Whole, Kind::Whole, Kind::Real, Kind::Truth, Kind::Text];
        let mut lines: Vec<String> = kinds.into_iter().map(|kind| self.definition(kind)).collect();
        lines.extend(if has_trial { vec![self.trial()] } else { self.functions_and_loops() });
        let names: Vec<&str> = self.variables.iter().map(|variable| &*variable.name).collect();
        lines.push(format!("{} ! repr | stdout \"finished \" temp \"\\n\" ! write;\n", names.join(" ")));
        // Only an error that ends the run shows its line.
        if is_last {
            let body = self.inside(5, |it| format!("{}{}\n", it.statements(), it.mishap()));
            lines.push(format!("5 {{{body}}} ! each;\n"));
        }
        lines.join("\n")
    }

    fn functions_and_loops(&mut self) -> Vec<String> {
        let mut lines: Vec<String> = (0..self.rng.u32(..3)).map(|_| self.function_definition()).collect();
        lines.extend(
            (0..self.rng.u32(2..5)).map(|_| if self.rng.bool() { self.repetition() } else { self.statement() }),
        );
        lines.extend((0..self.rng.u32(..2)).map(|_| self.kernel()));
        lines
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    pub fn can_afford(&self, cost: u64) -> bool {
        self.cost + self.passes * cost <= BUDGET
    }

    pub fn unique_name(&mut self, stem: &str) -> String {
        self.names_made += 1;
        format!("{stem}{}{}", self.names_made, self.suffix)
    }

    pub fn pool_name(&mut self, kind: Kind) -> String {
        let (stem, count) = match kind {
            Kind::Whole => ("w", 6),
            Kind::Real => ("r", 3),
            Kind::Truth => ("b", 2),
            Kind::Text => ("s", 3),
            Kind::List => ("l", 3),
            Kind::Grid => ("m", 1),
            Kind::Table => ("t", 2),
        };
        format!("{stem}{}{}", self.rng.u32(..count), self.suffix)
    }

    pub fn any_kind(&mut self) -> Kind {
        use Kind::{List, Real, Text, Truth, Whole};
        self.pick(&[Whole, Whole, Whole, Whole, Real, Real, Truth, Text, List])
    }

    pub fn declare(&mut self, name: &str, kind: Kind) {
        if self.variables.iter().all(|variable| variable.name != name) {
            self.variables.push(Variable { name: name.into(), kind, is_counter: false });
        }
    }

    pub fn declare_counter(&mut self, name: &str) {
        self.variables.push(Variable { name: name.into(), kind: Kind::Whole, is_counter: true });
    }

    /// The newer a variable, the likelier it is chosen.
    pub fn variable(&mut self, is_fit: impl Fn(&Variable) -> bool) -> Option<String> {
        let fit: Vec<&Variable> = self.variables.iter().filter(|variable| is_fit(variable)).collect();
        let last = fit.len().checked_sub(1)?;
        Some(fit[self.rng.usize(..=last).max(self.rng.usize(..=last))].name.clone())
    }

    /// Writes the inside of a block that runs `passes` times, and then forgets its names.
    pub fn inside<T>(&mut self, passes: u64, write: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, functions, outer_passes) = (self.variables.len(), self.functions.len(), self.passes);
        (self.depth, self.passes) = (self.depth + 1, self.passes * passes);
        let written = write(self);
        (self.depth, self.passes) = (self.depth - 1, outer_passes);
        self.variables.truncate(variables);
        self.functions.truncate(functions);
        written
    }

    /// A few statements, each on lines of its own.
    pub fn statements(&mut self) -> String {
        let count = self.rng.usize(1..=if self.depth < 2 { 4 } else { 2 });
        let lines: String = (0..count).map(|_| format!("{}\n", self.statement())).collect();
        format!("\n{}", lines.lines().map(|line| format!("    {line}\n")).collect::<String>())
    }

    pub fn block(&mut self, passes: u64) -> String {
        format!("{{{}}}", self.inside(passes, Self::statements))
    }
}
