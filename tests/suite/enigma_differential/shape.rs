//! Random nests of records, pairs, lists and tables, as rules for the topic of records.
//!
//! Each value in the nest has a number, and the whole is 0. It gets its own copy of some sections of `shapes.grammar`.

use fastrand::Rng;

use super::grammar::Grammar;

const SECTIONS: &str = include_str!("topics/shapes.grammar");

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// One with no parts, by the name of its section.
    Scalar(&'static str),
    Record,
    Pair,
    List,
    Table,
    /// A record or none.
    Nullable,
}

struct Nest<'a> {
    grammar: &'a mut Grammar,
    rng: &'a mut Rng,
    values: usize,
}

pub fn add_random_shape(grammar: &mut Grammar, rng: &mut Rng) {
    let form = rng.choice([Form::Record, Form::Record, Form::List, Form::List, Form::Table, Form::Pair]).unwrap();
    let levels = rng.u32(1..=3);
    Nest { grammar, rng, values: 0 }.add(form, levels, Some("v0$"));
}

impl Nest<'_> {
    /// `place` is the whole and the indexes that lead here, unless a none may be on the way. Gives the value's number.
    fn add(&mut self, form: Form, levels: u32, place: Option<&str>) -> String {
        let number = self.values.to_string();
        self.values += 1;
        let (section, keys) = self.layout(form);
        let (mut fills, mut part) = (Vec::new(), String::new());
        for &key in &keys {
            let (part_form, part_place) = (self.part_form(levels), place.map(|place| format!("{place} {key}")));
            part = self.add(part_form, levels - 1, part_place.as_deref());
            self.copy_section("part", &[("SELF", &number), ("PART", &part), ("KEY", key)]);
            fills.push(match form {
                Form::Pair => format!("n$ <make-{part}> = p{key}%;"),
                _ => format!("n$ <make-{part}> | new% {key} temp ! set;"),
            });
        }
        if form == Form::Nullable {
            part = self.add(Form::Record, levels, None);
        }
        let forwards = fills.join(" ");
        fills.reverse();
        let (backwards, key) = (fills.join(" "), keys.last().unwrap_or(&""));
        let words = [("SELF", &*number), ("PART", &part), ("KEY", key), ("FILL", &forwards), ("BACKWARDS", &backwards)];
        self.copy_section("any", &words);
        self.copy_section(section, &words);
        if let Some(place) = place.filter(|_| number != "0") {
            self.copy_section("place", &[("SELF", &number), ("PLACE", place)]);
        }
        number
    }

    /// The section for a form, and the keys of its parts.
    fn layout(&mut self, form: Form) -> (&'static str, Vec<&'static str>) {
        match form {
            Form::Scalar(section) => (section, Vec::new()),
            Form::Record => ("record", ["\"a\"", "\"b\"", "\"é\""][..self.rng.usize(2..=3)].into()),
            Form::Pair => ("pair", vec!["0", "1"]),
            Form::List => ("list", vec!["k$"]),
            Form::Table => ("table", vec![if self.rng.bool() { "k$" } else { "name$" }]),
            Form::Nullable => ("nullable", Vec::new()),
        }
    }

    fn part_form(&mut self, levels: u32) -> Form {
        use Form::{List, Nullable, Pair, Record, Scalar, Table};
        match levels > 1 && self.rng.u32(..4) > 0 {
            true => self.rng.choice([Record, Record, Record, Pair, List, List, Table, Nullable]).unwrap(),
            false => Scalar(self.rng.choice(["whole", "whole", "whole", "decimal", "float", "text"]).unwrap()),
        }
    }

    fn copy_section(&mut self, name: &str, words: &[(&str, &str)]) {
        let section = SECTIONS.split("\n== ").find_map(|section| section.strip_prefix(name)?.strip_prefix('\n'));
        self.grammar.read(&words.iter().fold(section.unwrap().to_owned(), |text, (word, by)| text.replace(word, by)));
    }
}
