//! Finds the last use of each `temp` and variable. One that outlived it would keep its list or string shared, and the
//! next append to the original would have to copy it all.

use std::collections::BTreeMap;

use enigma_syntax::tree::{Body, Command, Ending, Name, Object};

use super::names::Kind;
use super::shape::is_self_contained;
use crate::survey::Survey;

pub struct Liveness<'a> {
    /// For each command, whether a later one reads the `temp` that it leaves.
    temp_is_read_after: Vec<bool>,
    /// For each name, the last command that mentions it, in its blocks too, and how often that does.
    last_mentions: BTreeMap<&'a str, (usize, usize)>,
    commands: &'a [Command],
}

impl<'a> Liveness<'a> {
    /// Only `temp` is followed, unless the body is self-contained.
    pub fn of(body: &'a Body, kind: Kind, survey: &Survey) -> Self {
        let is_self_contained = kind == Kind::InPlace || is_self_contained(body, survey);
        // The next entry at the prompt may read the last `temp`.
        let mut temp_is_read_after = vec![kind == Kind::Entry; body.commands.len()];
        for (index, next) in body.commands.iter().enumerate().skip(1).rev() {
            let is_kept = next.ending == Ending::Semicolon && temp_is_read_after[index];
            temp_is_read_after[index - 1] = is_kept || count_mentions(next, "temp") > 0;
        }
        let mut last_mentions = BTreeMap::new();
        for (index, command) in body.commands.iter().enumerate().filter(|_| is_self_contained) {
            for_each_name(command, &mut |name| {
                let (last, count) = last_mentions.entry(name).or_insert((index, 0));
                (*last, *count) = (index, if *last == index { *count + 1 } else { 1 });
            });
        }
        Self { temp_is_read_after, last_mentions, commands: &body.commands }
    }

    pub fn temp_is_read_after(&self, command: usize) -> bool {
        self.temp_is_read_after[command]
    }

    /// Whether the command's one mention of `name` is the last use of that variable.
    pub fn is_spent(&self, name: &str, command: usize) -> bool {
        match name {
            "return" => false,
            "temp" => {
                let is_replaced = self.commands[command].ending == Ending::Pipe;
                (is_replaced || !self.temp_is_read_after[command]) && count_mentions(&self.commands[command], name) == 1
            }
            _ => self.last_mentions.get(name) == Some(&(command, 1)),
        }
    }

    /// Whether the command is the last to need `temp`, but does not use it up.
    pub fn leaves_dead_temp(&self, index: usize) -> bool {
        let command = &self.commands[index];
        let is_object = |object: &Object| matches!(object, Object::Name(name) if &*name.text == "temp");
        let is_used_up = self.is_spent("temp", index) && command.objects.iter().any(is_object);
        !self.temp_is_read_after[index] && !is_used_up && count_mentions(command, "temp") > 0
    }
}

/// The names that a command reads or assigns, outside its blocks.
fn own_names(command: &Command) -> impl Iterator<Item = &Name> {
    let read = command.mentions().filter_map(|object| if let Object::Name(name) = object { Some(name) } else { None });
    read.chain(command.assignments().map(|(name, _)| name))
}

pub fn count_mentions(command: &Command, name: &str) -> usize {
    own_names(command).filter(|own| &*own.text == name).count()
}

fn for_each_name<'a>(command: &'a Command, visit: &mut impl FnMut(&'a str)) {
    own_names(command).for_each(|name| visit(&name.text));
    for object in command.mentions() {
        if let Object::Block(block) = object {
            block.commands.iter().for_each(|command| for_each_name(command, visit));
        }
    }
}
