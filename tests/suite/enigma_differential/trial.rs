//! Trials: some variables, a loop of random steps on one topic, and then the variables shown.
//!
//! A topic is a grammar with the rules `setup`, `step`, `twist` and `shown`. Its steps keep to one type for each
//! variable, as the optimiser hopes. A twist breaks that, or fails, on some passes only.

use std::collections::HashMap;

use super::generator::{Generator, Kind};
use super::grammar::{Grammar, split_choices};
use super::shape::add_random_shape;
use crate::sandbox::repository;

const FRAME: &str = include_str!("topics/frame.grammar");
const LINKS: &str = include_str!("topics/links.grammar");
const RECORDS: &str = include_str!("topics/records.grammar");
const OTHER_TOPICS: [&str; 11] = [
    include_str!("topics/arguments.grammar"),
    include_str!("topics/buffers.grammar"),
    include_str!("topics/closures.grammar"),
    include_str!("topics/decimals.grammar"),
    include_str!("topics/dispatch.grammar"),
    include_str!("topics/exits.grammar"),
    include_str!("topics/library.grammar"),
    LINKS,
    include_str!("topics/nones.grammar"),
    include_str!("topics/ranges.grammar"),
    include_str!("topics/trees.grammar"),
];

struct Trial<'a> {
    generator: &'a mut Generator,
    grammar: Grammar,
    /// What `$` stands for.
    suffix: String,
    /// The text of the marks that are expanded only once.
    settled: HashMap<String, String>,
    definitions: String,
}

impl Generator {
    pub fn trial(&mut self) -> String {
        let mut grammar = Grammar::default();
        grammar.read(FRAME);
        if let Ok(topics) = std::env::var("TOPICS") {
            let topics: Vec<&str> = topics.split(',').collect();
            let folder = repository().join("tests/suite/enigma_differential/topics");
            grammar.read(&std::fs::read_to_string(folder.join(format!("{}.grammar", self.pick(&topics)))).unwrap());
        } else if self.features.makes_code && self.one_in(3) {
            // Where code is made, calls rest on guards, so replacing a function matters most there.
            grammar.read(LINKS);
        } else if self.one_in(3) {
            grammar.read(RECORDS);
            add_random_shape(&mut grammar, &mut self.rng);
        } else {
            grammar.read(self.pick(&OTHER_TOPICS));
        }
        let (suffix, has_main) = (self.unique_name("-"), self.one_in(3));
        let mut trial = Trial { generator: self, grammar, suffix, settled: HashMap::new(), definitions: String::new() };
        let opening = if trial.generator.features.makes_code { trial.rule("idle-code") + "\n" } else { String::new() };
        let commands = trial.rule("trial");
        let text = opening + &trial.definitions + &commands;
        indent(&match has_main {
            true => format!("{{\n{text}\n}} = main{0}; ! main{0};", trial.suffix),
            false => text,
        })
    }
}

impl Trial<'_> {
    fn rule(&mut self, name: &str) -> String {
        let template = self.generator.rng.choice(self.grammar.alternatives(name)).unwrap();
        let mut template = template.replace('$', &self.suffix);
        if template.contains('%') {
            template = template.replace('%', &self.generator.unique_name("-"));
        }
        self.expand(&template)
    }

    fn expand(&mut self, template: &str) -> String {
        let Some(at) = template.find(['[', '<']) else { return template.into() };
        let (before, inside) = (&template[..at], &template[at + 1..]);
        let (expanded, after) = if template[at..].starts_with('[') {
            let (choices, after) = split_choices(inside);
            let choice = self.generator.pick(&choices);
            (self.expand(choice), after)
        } else {
            let (name, after) = inside.split_once('>').unwrap_or_else(|| panic!("`<{inside}` is not closed"));
            (self.mark(name), after)
        };
        format!("{before}{expanded}{}", self.expand(after))
    }

    /// Grammars can use two rules that they do not define: `steps`, and `outer` for a number of the program around.
    fn mark(&mut self, name: &str) -> String {
        match name {
            "steps" => self.steps(),
            "outer" => self.generator.read(Kind::Whole),
            _ if self.settled.contains_key(name) => self.settled[name].clone(),
            _ if name.starts_with('&') => self.define(name),
            _ if name.starts_with(char::is_uppercase) => {
                let text = self.rule(name);
                self.settled.insert(name.into(), text.clone());
                text
            }
            _ => self.rule(name),
        }
    }

    /// The name is settled first, so that a function can call itself.
    fn define(&mut self, mark: &str) -> String {
        let rule = &mark[1..];
        let variable = format!("{rule}{}", self.suffix);
        self.settled.insert(mark.into(), variable.clone());
        let value = self.rule(rule);
        self.definitions += &format!("{value} = {variable};\n");
        variable
    }

    /// A plain program has one twist at most. Others have more, and statements on the variables around the trial.
    fn steps(&mut self) -> String {
        let is_plain = self.generator.is_plain;
        let mut rules = vec!["step"; self.generator.rng.usize(2..=5)];
        rules.extend(vec!["event"; self.generator.rng.usize(if is_plain { 0..=1 } else { 1..=3 })]);
        rules.extend((self.generator.features.makes_code && self.generator.one_in(3)).then_some("made-code"));
        let mut steps: Vec<String> = rules.into_iter().map(|rule| self.rule(rule)).collect();
        if !is_plain {
            let passes = self.mark("PASSES").parse().unwrap();
            steps.push(self.generator.inside(passes, Generator::statement));
        }
        self.generator.rng.shuffle(&mut steps);
        steps.join("\n")
    }
}

fn indent(text: &str) -> String {
    let mut depth = 0;
    let lines = text.lines().map(str::trim).map(|line| {
        let level = depth - usize::from(line.starts_with('}'));
        depth = depth + line.matches('{').count() - line.matches('}').count();
        format!("{}{line}", "    ".repeat(level))
    });
    lines.collect::<Vec<_>>().join("\n")
}
