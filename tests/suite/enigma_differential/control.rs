//! Statements that hold blocks: branches, loops, functions, closures and code.

use super::generator::{Function, Generator, Kind};

impl Generator {
    pub fn branch(&mut self) -> String {
        let (truth, yes) = (self.truth(), self.block(1));
        match self.rng.u32(..8) {
            0..=2 => format!("{truth} | temp {yes} ! act;"),
            3 => format!("{truth} | temp {yes} ! if;"),
            4 => format!("{truth} | temp {yes} ! unless;"),
            5 => format!("{truth} | temp {yes} {} ! either;", self.block(1)),
            _ => format!("{truth} | temp {yes} {} ! if;", self.block(1)),
        }
    }

    pub fn repetition(&mut self) -> String {
        let passes = self.pick(if self.passes == 1 { &[1, 3, 10, 25, 70] } else { &[1, 2, 3, 5] });
        if !self.can_afford(4 * passes.max(10)) {
            return self.arithmetic();
        }
        let form = self.rng.u32(..10);
        if form >= 8 {
            return self.walk();
        }
        let i = self.unique_name("i");
        let body = self.inside(passes, |generator| {
            generator.declare_counter(&i);
            generator.statements()
        });
        let (next, more) = (format!("{i} 1 ! add;"), format!("{i} {passes} ! lesser"));
        match form {
            0 => format!("0 = {i}; {{{body}{next} {more} = return;}} ! loop;"),
            1 => format!("{passes} = {i}; {{{body}{i} 1 ! subtract = return;}} ! loop;"),
            2 => format!("0 = {i}; {more} | temp loop {{{body}{next} {more} = return;}} ! act;"),
            3 => format!("0 = {i}; {{{more} = return;}} {{{body}{next}}} ! while;"),
            4 => format!("0 {passes} {{/{i}/{body}}} ! for;"),
            5 if self.rng.bool() => format!("0 = {i}; {{{more} ! not = return;}} {{{body}{next}}} ! until;"),
            5 => format!("{{/{i}/{body}{next} {more} = return;}} 0 ! loop;"),
            _ => format!("{passes} {{/{i}/{body}}} ! each;"),
        }
    }

    fn walk(&mut self) -> String {
        let choices = [(Kind::List, Kind::Whole, 10), (Kind::List, Kind::Whole, 10), (Kind::Text, Kind::Text, 20)];
        let (kind, item_kind, passes) = self.pick(&choices);
        let (walked, item) = (self.read(kind), self.pool_name(item_kind));
        let body = self.inside(passes, |generator| {
            generator.declare(&item, item_kind);
            generator.statements()
        });
        format!("{walked} {{/{item}/{body}}} ! each;")
    }

    pub fn attempt(&mut self) -> String {
        let body = self.inside(1, |it| format!("{}{} {}", it.statements(), it.mishap(), it.arithmetic()));
        match self.passes {
            ..=40 => format!("{{{body}}} ! try | stdout temp \"\\n\" ! write;"),
            _ => format!("{{{body}}} ! try | temp 0 ! get ! num | {} temp ! add;", self.target(Kind::Whole)),
        }
    }

    /// Writes a function's text, and gives that with the cost of one call.
    fn apart(&mut self, write: impl FnOnce(&mut Self) -> String) -> (String, u64) {
        let (passes, cost) = (std::mem::replace(&mut self.passes, 2), self.cost);
        let text = self.inside(1, write);
        self.passes = passes;
        (text, (std::mem::replace(&mut self.cost, cost) - cost) / 2 + 1)
    }

    /// The header and the commands of a function.
    fn function_body(&mut self, parameters: &[Kind], result: Kind) -> String {
        let mut names: Vec<String> = Vec::new();
        for &kind in parameters {
            let name = Some(self.pool_name(kind)).filter(|name| !names.contains(name));
            let name = name.unwrap_or_else(|| self.unique_name("p"));
            self.declare(&name, kind);
            names.push(name);
        }
        let statements = self.statements();
        let result = if self.one_in(3) { self.target(result) } else { self.expression(result) };
        format!("/{}/{statements}{result} = return;", names.join(","))
    }

    pub fn function_definition(&mut self) -> String {
        let name = self.unique_name("f");
        if self.one_in(4) {
            return self.recursive_definition(name);
        }
        let parameters: Vec<Kind> = (0..self.rng.u32(..4)).map(|_| self.any_kind()).collect();
        let result = self.any_kind();
        let (body, mut cost) = self.apart(|generator| generator.function_body(&parameters, result));
        let mut text = format!("{{{body}}} = {name};");
        if !self.is_plain && self.one_in(4) {
            let (other, other_cost) = self.apart(|generator| generator.function_body(&parameters, result));
            text += &format!("\n{} | temp {{{{{other}}} = {name};}} ! act;", self.truth());
            cost = cost.max(other_cost);
        }
        self.functions.push(Function { name, parameters, result, cost });
        text
    }

    fn recursive_definition(&mut self, name: String) -> String {
        let (inner, left, carried) = (self.unique_name("f"), self.unique_name("i"), self.pool_name(Kind::Whole));
        let (levels, calls) = self.pick(&[(3, 2), (4, 2), (6, 1), (30, 1)]);
        let (body, cost) = self.apart(|generator| {
            generator.declare_counter(&left);
            generator.declare(&carried, Kind::Whole);
            let statements = generator.statements();
            let mut call = || {
                let sent = generator.argument(Kind::Whole);
                let fold = generator.pick(&["add", "subtract"]);
                format!("-1 {left} ! add | temp {sent} ! {inner} | {carried} temp ! {fold};")
            };
            let calls: Vec<String> = (0..calls).map(|_| call()).collect();
            format!("{statements}{left} 0 ! greater | temp {{{}}} ! if; {carried} = return;", calls.join(" "))
        });
        let cost = (cost + 2) * if calls == 1 { levels + 1 } else { 2 << levels };
        let entry = format!("/start/ {levels} start ! {inner} = return;");
        let entry = match self.features.makes_code && self.rng.bool() {
            true => format!("zero ! readall | temp \"{entry}\" ! add ! code = {name};"),
            false => format!("{{{entry}}} = {name};"),
        };
        self.functions.push(Function { name, parameters: vec![Kind::Whole], result: Kind::Whole, cost });
        format!("{{/{left},{carried}/{body}}} = {inner}; {entry}")
    }

    pub fn escaping_closure(&mut self) -> String {
        let (name, kept, start) = (self.unique_name("f"), self.pool_name(Kind::Whole), self.argument(Kind::Whole));
        let (body, cost) = self.apart(|generator| {
            generator.declare(&kept, Kind::Whole);
            format!("{}{kept} 1 ! add = return;", generator.statements())
        });
        if self.rng.bool() || !self.can_afford(3 * cost) {
            let text = format!("{start} ! {{/{kept}/ {{{body}}} = return;}} = {name};");
            self.functions.push(Function { name, parameters: Vec::new(), result: Kind::Whole, cost });
            return text;
        }
        self.cost += self.passes * 3 * cost;
        let sum = self.target(Kind::Whole);
        format!(
            "! list = {name}; 3 {{/{kept}/ {name} {{{body}}} ! append;}} ! each; \
             {name} {{/made/ ! made | {sum} temp ! add;}} ! each;"
        )
    }

    /// A function made from constant text, from computed text, or by joining two blocks.
    pub fn made_code(&mut self) -> String {
        let name = self.unique_name("f");
        let (body, cost) = self.apart(|generator| {
            let body = generator.function_body(&[Kind::Whole], Kind::Whole);
            if generator.one_in(4) { format!("{body} {}", generator.redefinition()) } else { body }
        });
        let one_line = body.split_whitespace().collect::<Vec<_>>().join(" ");
        let text = format!("\"{}\"", one_line.replace('\\', "\\\\").replace('"', "\\\""));
        let made = match self.rng.u32(..6) {
            0 => format!("{text} ! {}", self.pick(&["code", "compile"])),
            1 => {
                format!("{{{body}}} {{{}}} ! add", self.inside(1, |it| format!("{} 1 ! add;", it.target(Kind::Whole))))
            }
            _ => format!("zero ! readall | temp {text} ! add ! {}", self.pick(&["code", "compile"])),
        };
        let call = format!("{} ! {name};", self.argument(Kind::Whole));
        let text = format!("{made} = {name}; {}", if self.can_afford(cost) { &call } else { "" });
        self.cost += self.passes * cost;
        self.functions.push(Function { name, parameters: vec![Kind::Whole], result: Kind::Whole, cost });
        text
    }
}
