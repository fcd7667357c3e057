//! Enigma, by Niels Serup.

mod check;
mod emit;
pub mod foreign;
mod interpreter;
mod ir;
mod linking;
pub mod load;
mod lower;
mod optimize;
pub mod reference;

use enigma_core::embedded::CrateSource;

use self::linking::Linking;
use self::load::Modules;
use self::lower::Plan;
use crate::language::{Interpreter, Language, Options, Program};
use crate::source::Sources;

pub struct Enigma;

/// Parses and checks the program, and gives it unless there was an error.
fn accept(sources: &mut Sources) -> Option<Modules> {
    let modules = Modules::load(sources)?;
    check::check(&modules, sources);
    (!sources.has_errors()).then_some(modules)
}

impl Language for Enigma {
    fn name(&self) -> &'static str {
        "enigma"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["enigma"]
    }

    fn runtime_crates(&self) -> Vec<&'static CrateSource> {
        vec![&enigma_runtime::SOURCE, &enigma_syntax::SOURCE, &enigma_evaluator::SOURCE, &enigma_foreign::SOURCE]
    }

    fn check(&self, sources: &mut Sources) {
        accept(sources);
    }

    fn interpreter(&self) -> Option<&dyn Interpreter> {
        Some(&interpreter::Evaluator)
    }

    fn compile(&self, sources: &mut Sources, options: &Options) -> Option<Program> {
        let modules = accept(sources)?;
        let optimized = optimize::optimize(&modules, sources, Plan::new(&modules, options), &mut |_, _| {});
        if options.explain {
            optimize::explain::notes(&optimized).into_iter().for_each(|(file, note)| sources.report(file, [note]));
        }
        let Linking { dependencies, prologue, calls_c } = linking::of(&optimized.program, &modules);
        let rust = crate::emit::main_file(sources, &emit::items(&optimized, sources, &prologue));
        Some(Program { rust, dependencies, needs_dynamic_linking: calls_c.then_some("it calls C") })
    }
}

/// The intermediate form of a program as text, after each pass in turn. It gives nothing for a program with errors.
pub fn passes(sources: &mut Sources) -> Vec<(&'static str, String)> {
    let mut printed = Vec::new();
    if let Some(modules) = accept(sources) {
        let plan = Plan::new(&modules, &Options { optimize: true, explain: false });
        optimize::optimize(&modules, sources, plan, &mut |pass, program| printed.push((pass, program.to_string())));
    }
    printed
}
