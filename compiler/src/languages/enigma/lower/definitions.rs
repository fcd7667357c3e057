//! Lowers a row of definitions, such as `{...} = f; 0 = count; {...} = g;`, in a program that makes code.
//!
//! No code runs between them, so all their names can exist before any of their closures is made. A function can then assume
//! what it calls even where that is itself, or comes after it, however it comes to be called.

use std::collections::HashSet;

use enigma_runtime::catalog::Predefined;
use enigma_syntax::tree::{Command, Ending, Name, Object, Reach, Step};

use super::Lowering;
use super::functions::Target;
use super::names::belongs_to_each_call;
use crate::languages::enigma::ir::{Expr, Kind, Var};

type Definition<'c> = (&'c Object, &'c Name, Reach);

fn definition(command: &Command) -> Option<Definition<'_>> {
    let ([literal], [Step::Assign(name, reach)]) = (&*command.objects, &*command.steps) else { return None };
    let is_variable = !belongs_to_each_call(&name.text) && Predefined::named(&name.text).is_none();
    (is_variable && command.ending == Ending::Semicolon && !matches!(literal, Object::Name(_)))
        .then_some((literal, name, *reach))
}

impl Lowering<'_> {
    /// Lowers the definitions that `commands` start with, and says how many those are.
    pub(super) fn definitions(&mut self, commands: &[Command]) -> usize {
        if !self.is_open() || self.mode.is_plain {
            return 0;
        }
        let mut names = HashSet::new();
        let is_new = |(_, name, _): &Definition| self.bound(&name.text).is_none() && names.insert(name.text.clone());
        let row: Vec<Definition> = commands.iter().map_while(definition).take_while(is_new).collect();
        if !row.iter().any(|(literal, ..)| matches!(literal, Object::Block(_))) {
            commands[..row.len()].iter().for_each(|command| self.command(command));
            return row.len();
        }
        let declared: Vec<(Var, Option<Target>)> = row.iter().map(|&definition| self.declare(definition)).collect();
        for (&(literal, ..), (var, function)) in row.iter().zip(declared) {
            let place = self.place(literal.span());
            let value = match function {
                Some(function) => self.function_object(function, &place),
                None => self.object(literal).var,
            };
            self.push(Kind::Store(var, Expr::Var(value)), &place);
        }
        row.len()
    }

    /// Makes the variable, which holds none for now, and gives it with the function that it will hold.
    fn declare(&mut self, (literal, name, reach): Definition) -> (Var, Option<Target>) {
        let function = match literal {
            Object::Block(body) => Some(Target::Block(self.block(body, self.scope().home.clone()))),
            _ => None,
        };
        let stand_in = self.none(&self.place(literal.span()));
        self.likely.extend(function.map(|function| (stand_in, function)));
        (self.assign(name, reach, &[stand_in]), function)
    }
}
