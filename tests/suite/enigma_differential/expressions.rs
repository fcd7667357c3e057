//! Objects of each kind, and commands (without their ending) that yield one.

use super::generator::{Generator, Kind};

/// Around the places where machine numbers end.
const EDGES: [&str; 9] = [
    "9223372036854775807",
    "9223372036854775790",
    "-9223372036854775808",
    "4611686018427387904",
    "3037000500",
    "9007199254740992",
    "-9007199254740993",
    "18446744073709551616",
    "1000000007",
];

impl Generator {
    fn literal(&mut self, kind: Kind) -> String {
        match kind {
            Kind::Whole if self.one_in(9) => self.pick(&EDGES).into(),
            Kind::Whole => self.rng.i32(-4..30).to_string(),
            Kind::Real => self.pick(&["0", "1", "2", "-3", "0.5", "0.1", "-2.25", "1000.001", "@pi", "@e"]).into(),
            Kind::Truth => self.pick(&["true", "false"]).into(),
            _ => self.pick(&["\"\"", "\"a\"", "\"é\"", "\"12\"", "\"abc\"", "\" x y\"", "\"größe\""]).into(),
        }
    }

    pub fn divisor(&mut self) -> String {
        if self.one_in(25) { self.read(Kind::Whole) } else { self.pick(&["2", "2", "3", "7", "10", "-4"]).into() }
    }

    /// An object that may be changed or linked. Every program starts with a list.
    pub fn target(&mut self, kind: Kind) -> String {
        self.variable(|variable| variable.kind == kind && !variable.is_counter).unwrap_or_else(|| self.literal(kind))
    }

    /// An object that must only be read.
    pub fn read(&mut self, kind: Kind) -> String {
        let kind = if kind == Kind::Real && self.one_in(4) { Kind::Whole } else { kind };
        let variable = self.variable(|variable| variable.kind == kind);
        variable.filter(|_| kind == Kind::List || !self.one_in(4)).unwrap_or_else(|| self.literal(kind))
    }

    pub fn argument(&mut self, kind: Kind) -> String {
        if kind != Kind::List && self.one_in(4) { self.literal(kind) } else { self.target(kind) }
    }

    /// A command that leaves an index in `temp`. It is seldom out of range.
    pub fn index(&mut self) -> String {
        let length = if self.one_in(25) { 7 } else { 3 };
        format!("{} {length} ! mod |", self.read(Kind::Whole))
    }

    pub fn expression(&mut self, kind: Kind) -> String {
        if self.one_in(3)
            && let Some(call) = self.call(Some(kind))
        {
            return call;
        }
        match (kind, self.rng.u32(..16)) {
            (Kind::Grid, _) => format!("{} | temp {} ! clone", self.list(), self.read(Kind::List)),
            (Kind::Table, _) => "! table".into(),
            (Kind::List, _) => self.list(),
            (_, 0) => self.literal(kind),
            (_, 1) => format!("{} ! clone", self.read(kind)),
            (_, 2) if !self.is_plain => {
                let ([yes, no], choose) = ([(); 2].map(|()| self.argument(kind)), self.pick(&["if", "either"]));
                format!("{} | temp {{{yes} = return;}} {{{no} = return;}} ! {choose}", self.truth())
            }
            (Kind::Whole, _) => self.whole(),
            (Kind::Real, _) => self.real(),
            (Kind::Truth, _) => self.truth(),
            (Kind::Text, _) => self.text(),
        }
    }

    fn whole(&mut self) -> String {
        let [a, b, c] = [(); 3].map(|()| self.read(Kind::Whole));
        let (list, text, divisor) = (self.read(Kind::List), self.read(Kind::Text), self.divisor());
        match self.rng.u32(..if self.is_plain { 13 } else { 19 }) {
            0 | 1 => format!("{a} | temp {b} ! {}", self.pick(&["add", "subtract"])),
            2 => format!("{} {a} {b} ! add", self.literal(Kind::Whole)),
            3 => format!("{a} | temp {b} ! multiply | temp {c} ! add | temp {} ! mod", self.pick(&EDGES)),
            4 => format!("{a} | temp {} ! multiply", self.literal(Kind::Whole)),
            5 => format!("{a} {divisor} ! mod"),
            6 => format!("{a} | temp {divisor} ! divide ! {}", self.pick(&["floor", "floor", "ceil", "round"])),
            7 | 8 => format!("{} {list} temp ! get", self.index()),
            9 => format!("{} ! len", if self.rng.bool() { list } else { text }),
            10 => format!("{} ! clone ! {}", self.read(Kind::Real), self.pick(&["floor", "ceil", "round"])),
            11 => format!("{a} ! clone ! abs"),
            12 => format!("{a} 50 ! mod | temp {} ! pow", self.pick(&[0, 2, 3, 12])),
            13 => format!("{list} {a} ! find"),
            14 => format!("{text} | temp \"z\" ! add | temp {} ! get ! ord", self.pick(&[0, -1])),
            15 => format!("{list} 1 2 ! slice | {} temp ! subtract", self.literal(Kind::Whole)),
            16 => format!("{list} ! clone ! add"),
            17 => format!("{} ! num", self.read(Kind::Truth)),
            _ => format!("{} {b} ! larger", self.argument(Kind::Whole)),
        }
    }

    fn real(&mut self) -> String {
        let [a, b] = [(); 2].map(|()| self.read(Kind::Real));
        match self.rng.u32(..12) {
            10 => format!("{a} {b} ! {} ! {}", self.pick(&["clone", "float"]), self.pick(&["add", "subtract"])),
            11 => format!("{a} {b} ! clone ! {} ! add", self.pick(&["abs", "sin"])),
            0 | 1 => format!("{a} | temp {b} ! {}", self.pick(&["add", "subtract"])),
            2 => format!("{a} | temp {b} ! multiply | temp 1000 ! mod"),
            3 => format!("{a} | temp {} ! divide", self.divisor()),
            4 => format!("{} | temp {} ! divide ! float", self.read(Kind::Whole), self.divisor()),
            5 | 6 => format!("{a} ! float"),
            7 => format!("{a} ! clone ! abs ! sqrt"),
            8 => format!("{a} ! clone ! {}", self.pick(&["sin", "cos", "atan", "tanh"])),
            _ => format!("{a} | temp {} ! round", self.pick(&[2, 0, -1])),
        }
    }

    pub fn truth(&mut self) -> String {
        let comparison = self.pick(&["lesser", "greater", "equal"]);
        let kind = self.pick(&[Kind::Whole, Kind::Whole, Kind::Real, Kind::Text]);
        let [a, b, c] = [(); 3].map(|()| self.read(kind));
        let [any, other] = [(); 2].map(|()| self.any_object());
        match self.rng.u32(..11) {
            10 => {
                let (text, other) = (self.read(Kind::Text), self.read(Kind::Text));
                format!("{} {text} temp {} ! slice | temp {other} ! equal", self.index(), self.pick(&[2, 3, -1]))
            }
            0..=3 => format!("{a} {b} ! {comparison}"),
            4 | 5 => format!("{} {} ! mod | temp 0 ! equal", self.read(Kind::Whole), self.divisor()),
            6 => format!("{a} {b} {c} ! {comparison} ! not"),
            7 => format!("{a} {b} ! {comparison} | temp {any} ! {}", self.pick(&["and", "or"])),
            8 => format!("{any} {other} ! equal"),
            _ => format!("{any} ! {}", self.pick(&["not", "bool"])),
        }
    }

    pub fn any_object(&mut self) -> String {
        self.variable(|_| true).unwrap_or_else(|| "none".into())
    }

    fn text(&mut self) -> String {
        let [a, b] = [(); 2].map(|()| self.read(Kind::Text));
        match self.rng.u32(..8) {
            0 => format!("{a} | temp {b} ! add | temp -20 ! slice"),
            1 => format!("{} {a} temp ! slice", self.index()),
            2 => format!("{} {a} temp 1 ! slice", self.index()),
            3 => format!("{} ! {} | temp 0 20 ! slice", self.any_object(), self.pick(&["str", "repr", "type"])),
            4 => format!("{a} ! {}", self.pick(&["upper", "lower", "trim"])),
            5 => format!("{} 26 ! mod | temp 97 ! add ! chr", self.read(Kind::Whole)),
            6 => format!("{a} ! split | temp \"-\" ! join"),
            _ => format!("{} {b} ! larger", self.argument(Kind::Text)),
        }
    }

    fn list(&mut self) -> String {
        let [a, b, c] = [(); 3].map(|()| self.read(Kind::Whole));
        match (self.variable(|variable| variable.kind == Kind::List), self.rng.u32(..8)) {
            (Some(list), 0) => format!("{list} ! {}", self.pick(&["clone", "sort"])),
            (Some(list), 1) => format!("{list} {a} ! list | temp 1 ! slice"),
            (Some(list), 2) => format!("{list} {{/item/ item 5 ! mod = return;}} ! sort"),
            (_, 3..=5) if !self.is_plain => [(); 3].map(|()| self.argument(Kind::Whole)).join(" "),
            _ => format!("{a} {b} {c} {} ! list", self.literal(Kind::Whole)),
        }
    }

    /// A call of one of the program's own functions.
    pub fn call(&mut self, result: Option<Kind>) -> Option<String> {
        let fit = self.functions.iter().filter(|it| result.is_none_or(|kind| kind == it.result));
        let fit: Vec<_> = fit.filter(|function| self.can_afford(function.cost)).cloned().collect();
        let function = self.rng.choice(fit)?;
        self.cost += self.passes * function.cost;
        let name = function.name;
        let mut sent: Vec<String> = function.parameters.iter().map(|&kind| self.argument(kind)).collect();
        if let [first, second, ..] = function.parameters[..]
            && first == second
            && self.one_in(3)
        {
            sent[1] = sent[0].clone();
        }
        let takes_wholes = sent.len() > 1 && function.parameters.iter().all(|&kind| kind == Kind::Whole);
        let objects = sent.join(" ");
        Some(match self.rng.u32(..if self.is_plain { 1 } else { 8 }) {
            1 | 2 if takes_wholes => format!("{} ! {name}", self.target(Kind::List)),
            3 => format!("true {name} {objects} ! act"),
            4 if sent.len() > 1 => format!("{objects} | temp ! {name}"),
            5 if sent.len() > 1 => format!("{objects} 99 ! {name}"),
            _ => format!("{objects} ! {name}"),
        })
    }
}
