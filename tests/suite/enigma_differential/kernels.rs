//! Tight loops over lists and grids of numbers, which the optimiser indexes through windows and tests in runs.
//!
//! Rows start out shared with one another, copies are taken in the middle, and floats grow until they overflow. A kernel runs
//! under `try`, and all its variables are shown afterwards, so it matters exactly where it fails.

use super::generator::Generator;

const SIDE: usize = 4;

/// The names in one kernel.
struct Kernel {
    grids: [String; 2],
    list: String,
    numbers: [String; 3],
    /// Those that exist here.
    counters: Vec<String>,
    /// What its items start as, and are multiplied by.
    literals: &'static [&'static str],
    holds_floats: bool,
}

impl Generator {
    pub fn kernel(&mut self) -> String {
        let (literals, conversion): (&[&str], _) = match self.rng.u32(..8) {
            0 | 1 => (&["0", "1", "2", "-3", "7", "3037000500"], ""),
            2 | 3 => (&["0", "1", "0.5", "-2.25", "1000.001"], " ! float"),
            4 => (&["0", "1", "2", "@pi"], ""),
            5 => (&["0", "0.5", "3", "@e"], ""),
            _ => (&["0", "0.1", "-2.5", "3", "7", "0.333333333", "9007199254740993"], ""),
        };
        let mut kernel = Kernel {
            grids: ["grid", "grid"].map(|stem| self.unique_name(stem)),
            list: self.unique_name("list"),
            numbers: ["x", "y", "z"].map(|stem| self.unique_name(stem)),
            counters: Vec::new(),
            literals,
            holds_floats: !conversion.is_empty() || literals.iter().any(|literal| literal.starts_with('@')),
        };
        let ([first, second], list) = (kernel.grids.clone(), kernel.list.clone());
        let items = [(); SIDE].map(|()| self.pick(literals)).join(" ");
        let mut text = format!("{items} ! clone{conversion} = {list};\n");
        text += &format!("! list = {first}; {SIDE} {{{first} {list} ! append;}} ! each; {first} ! clone = {second};\n");
        for number in &kernel.numbers {
            text += &format!("{}{conversion} = {number};\n", self.pick(literals));
        }
        let (body, shown) = (self.kernel_loop(&mut kernel), kernel.numbers.join(" "));
        text + &format!("{{{body}}} ! try | temp {first} {second} {list} {shown} ! repr | stdout temp \"\\n\" ! write;")
    }

    fn kernel_loop(&mut self, kernel: &mut Kernel) -> String {
        let counter = self.unique_name("i");
        kernel.counters.push(counter.clone());
        let body: String = (0..self.rng.u32(2..7)).map(|_| format!("\n    {}", self.kernel_step(kernel))).collect();
        kernel.counters.pop();
        match self.rng.bool() {
            true => format!("{SIDE} {{/{counter}/{body}}} ! each;"),
            false => {
                format!("0 = {counter}; {{{body} {counter} 1 ! add; {counter} {SIDE} ! lesser = return;}} ! loop;")
            }
        }
    }

    fn kernel_index(&mut self, kernel: &Kernel) -> String {
        match self.rng.u32(..100) {
            0 => SIDE.to_string(),
            1..=20 => self.pick(&["0", "2", "-1", "-4"]).into(),
            _ => kernel.counters[self.rng.usize(..kernel.counters.len())].clone(),
        }
    }

    /// A container and its indexes.
    fn kernel_place(&mut self, kernel: &Kernel) -> String {
        let (row, column) = (self.kernel_index(kernel), self.kernel_index(kernel));
        match self.rng.usize(..3) {
            2 => format!("{} {column}", kernel.list),
            grid => format!("{} {row} {column}", kernel.grids[grid]),
        }
    }

    fn kernel_step(&mut self, kernel: &mut Kernel) -> String {
        let [a, b] = [(); 2].map(|()| kernel.numbers[self.rng.usize(..3)].clone());
        let (place, other, index) = (self.kernel_place(kernel), self.kernel_place(kernel), self.kernel_index(kernel));
        let (grid, list, new) = (kernel.grids[self.rng.usize(..2)].clone(), kernel.list.clone(), self.unique_name("v"));
        let (sum, literal) = (self.pick(&["add", "subtract"]), self.pick(kernel.literals));
        match self.rng.u32(..26) {
            0..=2 => format!("{place} ! get | {a} temp ! {sum};"),
            3..=5 => format!("{other} ! get | temp {a} ! {sum} | {place} temp ! set;"),
            6 => format!("{a} {b} ! clone ! {sum} = {new}; {other} ! get | temp {new} ! add | {place} temp ! set;"),
            7 | 8 if kernel.holds_floats => {
                let huge = self.pick(&[30, 150, 308]);
                format!("10 {huge} ! pow ! float | {a} temp ! multiply; {}", self.kernel_use(&a, &b, &place))
            }
            7..=9 => format!("{a} {literal} ! multiply; {}", self.kernel_use(&a, &b, &place)),
            10 | 11 => format!("{place} ! get | temp {a} ! lesser | temp {{{}}} ! if;", self.kernel_step(kernel)),
            12 => format!("{index} | temp 1 ! subtract | {grid} temp {index} ! get | {a} temp ! {sum};"),
            13 | 14 => {
                let between = self.kernel_step(kernel);
                format!("{grid} {index} ! get = {new}; {between} {new} {index} ! get | {a} temp ! {sum};")
            }
            15 => {
                let walked = if self.rng.bool() { list } else { format!("{grid} {index} ! get | temp") };
                format!("{walked} {{/{new}/ {a} {new} ! {sum}; {place} {a} ! set;}} ! each;")
            }
            16 => match self.rng.u32(..4) {
                0 => format!("{} = {};", kernel.grids[0], kernel.grids[1]),
                1 => format!("{grid} {index} {list} ! set;"),
                2 => format!("{grid} {index} ! get = {list};"),
                _ => format!("{grid} 0 ! get = {new}; {new} 1 {a} ! set; {grid} {index} {new} ! set;"),
            },
            17 => format!("{} ! len | {a} temp ! {sum};", if self.rng.bool() { list } else { grid }),
            18 => {
                let read = format!("{grid} {new} 0 ! get | {a} temp ! {sum}; {grid} {new} 1 {a} ! set;");
                format!("{index} ! clone = {new}; {read} {new} 1 ! add | temp {SIDE} ! mod = {new}; {read}")
            }
            19 => format!("{index} | temp 2 ! add | {a} temp ! divide; {}", self.kernel_use(&a, &b, &place)),
            20 if !kernel.holds_floats => format!("{a} {b} ! clone ! multiply | temp 1000 ! mod = {a};"),
            _ if kernel.counters.len() < 3 => self.kernel_loop(kernel),
            _ => format!("{place} {a} ! set;"),
        }
    }

    /// A step after `number` has grown, which may hide or lose that it is no longer finite.
    fn kernel_use(&mut self, number: &str, other: &str, place: &str) -> String {
        match self.rng.u32(..9) {
            0 => format!("{other} {number} ! clone ! divide ! float | {other} temp ! add; {other} = {number};"),
            1 => format!("{other} = {number};"),
            2 => format!("{number} 1000 ! mod = {number};"),
            3 => format!("{number} {other} ! greater ! num | {other} temp ! add; {other} = {number};"),
            4 => format!("{place} {other} ! set;"),
            5 => format!("{number} ! atan;"),
            6 => format!("{number} ! clone ! {} | {other} temp ! add;", self.pick(&["round", "floor", "ceil", "abs"])),
            7 => format!(
                "{number} {other} ! equal ! num | {other} temp ! add; {number} 2 ! pow | temp 99 ! mod = {number};"
            ),
            _ => format!("{number} ! abs ! sqrt | {other} temp ! subtract;"),
        }
    }
}
