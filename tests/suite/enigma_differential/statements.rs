//! Statements that define, change, link and show variables.

use super::generator::{Generator, Kind};

impl Generator {
    pub fn statement(&mut self) -> String {
        self.cost += self.passes;
        let (kind, may_nest) = (self.any_kind(), self.depth < 3);
        match self.rng.u32(..if self.is_plain { 21 } else { 30 }) {
            0..=3 => self.definition(kind),
            4..=9 => self.arithmetic(),
            10..=12 => self.collection(),
            13..=15 if may_nest => self.branch(),
            16 | 17 if may_nest => self.repetition(),
            18 => self.call(None).map_or_else(|| self.arithmetic(), |call| call + ";"),
            19 if self.passes <= 40 => {
                format!("stdout {} \" \" {} \"\\n\" ! write;", self.read(kind), self.any_object())
            }
            20 | 21 if may_nest => self.feature(),
            22..=24 => self.link(kind),
            25 => self.change_of_type(),
            26 | 27 if may_nest => self.attempt(),
            28 if may_nest => self.function_definition(),
            29 if may_nest => self.escaping_closure(),
            _ => self.arithmetic(),
        }
    }

    /// Whether this creates the variable or stores in it may depend on the moment.
    pub fn definition(&mut self, kind: Kind) -> String {
        let (value, name) = (self.expression(kind), self.pool_name(kind));
        self.declare(&name, kind);
        format!("{value} = {name};")
    }

    pub fn arithmetic(&mut self) -> String {
        let kind = self.pick(&[Kind::Whole, Kind::Whole, Kind::Real]);
        let (target, other, divisor) = (self.target(kind), self.read(kind), self.divisor());
        let sum = self.pick(&["add", "add", "subtract"]);
        match self.rng.u32(..12) {
            0..=2 => format!("{target} {other} ! {sum};"),
            3..=5 => format!("{} | {target} temp ! {sum};", self.expression(kind)),
            6 => format!("{target} {} ! multiply;", self.pick(&[2, 3, -1, -7, 1000])),
            7 => format!("{target} {other} ! multiply; {target} 1000003 ! mod = {target};"),
            8 => format!("{target} {other} {} ! {sum};", self.read(kind)),
            9 if kind == Kind::Real || self.one_in(8) => format!("{target} {divisor} ! divide;"),
            9 => format!("{target} {divisor} ! divide ! floor;"),
            10 => format!("{} | temp {sum} {target} {other} ! act;", self.truth()),
            _ => format!("{target} ! {};", self.pick(&["abs", "floor", "round"])),
        }
    }

    fn collection(&mut self) -> String {
        let (list, text, item) = (self.target(Kind::List), self.target(Kind::Text), self.read(Kind::Whole));
        let (index, sum) = (self.index(), self.target(Kind::Whole));
        match self.rng.u32(..10) {
            0 | 1 => format!("{index} {list} temp {item} ! set;"),
            2 => format!("{} | {list} {} temp ! set;", self.expression(Kind::Whole), self.pick(&[0, 1, 2, -1])),
            3 => format!("{list} {item} ! append; {list} ! len | temp 9 ! greater | temp pop {list} ! act;"),
            4 => format!("{list} {item} ! append; {list} ! pop | {sum} temp ! add;"),
            5 => {
                let more = self.read(Kind::Text);
                format!("{text} {more} ! add; {text} ! len | temp 30 ! greater | temp {{\"\" = {text};}} ! if;")
            }
            6 | 7 => self.with_variable(Kind::Grid, |generator, grid| {
                let row = generator.pick(&[0, 1, -1]);
                match generator.rng.u32(..3) {
                    0 => format!("{index} {grid} {row} temp {item} ! set;"),
                    1 => format!("{index} {grid} {row} temp ! get | {sum} temp ! add;"),
                    _ => format!("{grid} {row} ! get = {list}; {list} 0 {item} ! set;"),
                }
            }),
            _ => self.with_variable(Kind::Table, |generator, table| {
                let key = format!("{item} 4 ! mod {}|", generator.pick(&["", "! str "]));
                match generator.rng.u32(..4) {
                    0 | 1 => format!("{key} {table} temp {sum} ! set;"),
                    2 => format!("{key} {table} temp ! get | temp add {sum} temp ! act;"),
                    _ => format!("{key} {table} temp ! remove;"),
                }
            }),
        }
    }

    fn with_variable(&mut self, kind: Kind, write: impl FnOnce(&mut Self, &str) -> String) -> String {
        let definition = self.variable(|it| it.kind == kind).is_none().then(|| self.definition(kind) + " ");
        let variable = self.target(kind);
        definition.unwrap_or_default() + &write(self, &variable)
    }

    fn link(&mut self, kind: Kind) -> String {
        let (source, name) = (self.target(kind), self.pool_name(kind));
        let ([a, b], list) = ([(); 2].map(|()| self.target(Kind::Whole)), self.target(Kind::List));
        let pair = self.unique_name("pair");
        let linked = match self.rng.u32(..11) {
            9 => return format!("{a} {b} ! abs ! {};", self.pick(&["add", "{/x,y/ x 1 ! add; y x ! subtract;}"])),
            10 => {
                return format!(
                    "{a} {b} ! {} = {pair}; {a} 1 ! add; {pair} 1 ! get = {b};",
                    self.pick(&["abs", "num"])
                );
            }
            0 => return format!("{a} {b} = {pair}; {pair} ! {};", self.pick(&["add", "subtract", "abs"])),
            1 => return format!("{a} {b} = {pair}; {pair} ! {{/x,y/ x 1 ! add; y x ! subtract;}};"),
            2 => return format!("{list} ! {{/x,y/ y 1 ! add; y = x;}};"),
            3 => return format!("{a} {b} ! {{args 0 5 ! set; args 1 ! get = return;}} | {list} 0 temp ! set;"),
            4 => format!("true {{{source} = return;}} ! act = {name};"),
            5 => format!("{source} ! {{args = return;}} = {name};"),
            6 => format!("{source} = temp; temp = {name};"),
            _ => format!("{source} = {name};"),
        };
        self.declare(&name, kind);
        linked
    }

    /// A number is something else for a while, on some passes.
    fn change_of_type(&mut self) -> String {
        let (target, truth) = (self.target(Kind::Whole), self.truth());
        let (change, back) = self.pick(&[("str", "num"), ("list", "num"), ("float", "floor"), ("bool", "num")]);
        let usage = self.pick(&["! type", "! not", "1 ! equal"]);
        let shown = self.target(Kind::Text);
        format!(
            "{truth} | temp {{{target} ! {change} = {target};}} ! act; {target} {usage} ! str = {shown}; \
             {target} ! {back} = {target};"
        )
    }

    /// What goes wrong on some passes.
    pub fn mishap(&mut self) -> String {
        let (whole, list, real) = (self.target(Kind::Whole), self.target(Kind::List), self.target(Kind::Real));
        let mishap = match self.rng.u32(..8) {
            0 => format!("\"stop at \" {whole} ! fail;"),
            1 => format!("{whole} 0 ! {};", self.pick(&["divide", "mod"])),
            2 => format!("{list} 40 {};", self.pick(&["! get", "1 ! set"])),
            3 => format!("{whole} 1 {} ! add;", self.read(Kind::Text)),
            4 => format!("{real} ! float | temp 1000 ! add | temp 400 ! pow = {real};"),
            5 => format!("1 ! {whole};"),
            6 => format!("{whole} ! {};", self.pick(&["mod", "len", "pop", "keys"])),
            _ => {
                let name = self.pool_name(Kind::Whole);
                format!("{whole} {name} ! add; 0 = {name};")
            }
        };
        format!("{} | temp {{{mishap}}} ! act;", self.truth())
    }

    /// One of the things that only some files do.
    fn feature(&mut self) -> String {
        let (value, sum) = (self.argument(Kind::Whole), self.target(Kind::Whole));
        match self.rng.u32(..3) {
            _ if self.features.makes_code && !self.one_in(3) => self.made_code(),
            0 | 1 if self.features.has_globals => {
                let name = if self.rng.bool() { self.pool_name(Kind::Whole) } else { self.unique_name("global") };
                self.declare(&name, Kind::Whole);
                match self.rng.u32(..3) {
                    0 => format!("{value} * {name};"),
                    1 => format!("! {{* {value} = {name};}};"),
                    _ => format!("{{{sum} {name} ! add;}} ! try; ! {{{value} * {name};}};"),
                }
            }
            _ if self.features.redefines => self.redefinition(),
            _ if self.one_in(3) => self.mishap(),
            _ => self.branch(),
        }
    }

    pub fn redefinition(&mut self) -> String {
        let hidden = self.pick(&["abs", "len", "floor", "sqrt"]);
        match self.rng.u32(..4) {
            0 => format!("{} ! float = {};", self.read(Kind::Whole), self.pick(&["@pi", "@e"])),
            1 => format!("false = true; {} 1 ! bool = true;", self.branch()),
            2 => {
                format!("subtract ! {{/add/ {}}};", self.inside(1, |it| format!("{} 1 ! add;", it.target(Kind::Whole))))
            }
            _ => format!("{{/x/ x ! bool ! num = return;}} = {hidden};"),
        }
    }
}
