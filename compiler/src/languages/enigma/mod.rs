//! Enigma, by Niels Serup.

mod check;
pub mod editor;
mod emit;
mod flow;
pub mod foreign;
pub mod format;
mod interpreter;
mod ir;
mod linking;
pub mod load;
mod lower;
mod model;
mod optimize;
pub mod profile;
pub mod reference;
pub mod testing;
mod typed;

use enigma_core::embedded::CrateSource;
use quote::quote;

use self::ir::Mode;
use self::linking::Linking;
use self::load::Modules;
use self::model::{Facts, Semantics};
use self::optimize::{Observer, Optimized};
use crate::language::{Interpreter, Language, Options, Program};
use crate::source::Sources;

pub struct Enigma;

/// Parses and checks the program, and gives it with what `learn` finds in its model, unless there was an error.
fn accept<T>(sources: &mut Sources, learn: impl FnOnce(&Semantics) -> T) -> Option<(Modules, T)> {
    let modules = Modules::load(sources)?;
    let semantics = Semantics::of(&modules, sources);
    let (diagnostics, learnt) = (check::check(&semantics, sources), learn(&semantics));
    drop(semantics);
    diagnostics.into_iter().for_each(|(file, diagnostics)| sources.report(file, diagnostics));
    (!sources.has_errors()).then_some((modules, learnt))
}

/// Lowers and optimises the program. One that turns out to make code, or to be past a budget, is lowered again to suit.
fn optimized(modules: &Modules, sources: &Sources, facts: &Facts, mut mode: Mode, observe: Observer) -> Optimized {
    let mut obstacles: Vec<optimize::Obstacle> = Vec::new();
    loop {
        let mut program = lower::lower(modules, sources, facts, mode);
        obstacles.iter().for_each(|obstacle| obstacle.note_in(&mut program));
        match optimize::optimize(program, observe) {
            Ok(optimized) => return optimized,
            Err(obstacle) => {
                mode = obstacle.remedy(mode);
                obstacles.push(obstacle);
            }
        }
    }
}

impl Language for Enigma {
    fn name(&self) -> &'static str {
        "enigma"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["enigma"]
    }

    fn runtime_crates(&self) -> Vec<&'static CrateSource> {
        vec![
            &enigma_runtime::SOURCE,
            &enigma_syntax::SOURCE,
            &enigma_evaluator::SOURCE,
            &enigma_foreign::SOURCE,
            &enigma_library::SOURCE,
        ]
    }

    fn check(&self, sources: &mut Sources) {
        accept(sources, |_| ());
    }

    fn completed(&self, text: String) -> String {
        if enigma_syntax::parse_entry(&text).is_ok() { text + "\n;" } else { text }
    }

    fn interpreter(&self) -> Option<&dyn Interpreter> {
        Some(&interpreter::Evaluator)
    }

    fn compile(&self, sources: &mut Sources, options: &Options) -> Option<Program> {
        let (modules, facts) = accept(sources, Facts::of)?;
        let mode = Mode { is_plain: !options.optimize, ..Mode::default() };
        let mut optimized = optimized(&modules, sources, &facts, mode, &mut |pass, program| {
            if options.audit
                && let Err(fault) = ir::verify(program)
            {
                panic!("the pass `{pass}` has left a malformed program: {fault}");
            }
        });
        let unit = typed::build(&mut optimized, sources, options.profile);
        if options.explain {
            optimize::explain::notes(&optimized).into_iter().for_each(|(file, note)| sources.report(file, [note]));
        }
        let Linking { dependencies, prologue, calls_c } = linking::of(&optimized.program, &modules);
        let prologue = if options.profile { quote!(enigma_core::sampler::start(); #prologue) } else { prologue };
        let epilogue = if options.audit { quote!(Count::report()?;) } else { quote!() };
        let rust =
            crate::emit::main_file(sources, &emit::items(&unit, &optimized.program, sources, &prologue, &epilogue));
        let assets =
            optimized.program.embedded.iter().flat_map(|embedded| embedded.contents()).map(<[u8]>::to_vec).collect();
        Some(Program {
            rust,
            dependencies,
            needs_dynamic_linking: calls_c.then_some("it calls C"),
            is_in_parts: true,
            assets,
        })
    }
}

/// The intermediate form of a program as text, after each pass in turn. It gives nothing for a program with errors.
pub fn passes(sources: &mut Sources) -> Vec<(&'static str, String)> {
    let mut printed = Vec::new();
    if let Some((modules, facts)) = accept(sources, Facts::of) {
        optimized(&modules, sources, &facts, Mode::default(), &mut |pass, program| {
            assert_eq!(ir::verify(program), Ok(()), "after `{pass}`");
            printed.push((pass, program.to_string()));
        });
    }
    printed
}
