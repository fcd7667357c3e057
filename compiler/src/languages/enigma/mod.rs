//! Enigma, by Niels Serup.

mod check;
pub mod foreign;
mod interpreter;
pub mod load;
pub mod reference;

use enigma_core::embedded::CrateSource;
use quote::quote;

use self::load::Modules;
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

    /// For now every program becomes one that does nothing, which is enough to run the driver end to end.
    fn compile(&self, sources: &mut Sources, _: &Options) -> Option<Program> {
        accept(sources)?;
        let rust = crate::emit::main_file(
            sources,
            &quote!(
                fn program() -> Outcome {
                    Ok(())
                }
            ),
        );
        Some(Program { rust, dependencies: vec![(&enigma_runtime::SOURCE).into()], needs_dynamic_linking: None })
    }
}
