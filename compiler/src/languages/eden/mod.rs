//! EDEN, the Evaluator of DEfinitive Notations.
//!
//! `load` has `parse` read the main file and the files that it includes, `usage` finds out what the program can reach, and
//! `emit` writes the Rust. The order of evaluation is kept by the runtime, in `enigma_eden`.

mod emit;
mod findings;
mod interpreter;
mod load;
mod locals;
mod names;
mod parse;
mod usage;

use enigma_core::embedded::CrateSource;

use self::load::Script;
use self::usage::Usage;
use crate::language::{Dependency, Interpreter, Language, Options, Program};
use crate::source::Sources;

pub struct Eden;

/// Reports all errors and warnings, and gives the program unless there was an error.
fn analyse(sources: &mut Sources) -> Option<(Script, Usage)> {
    let script = load::load(sources);
    let usage = Usage::of(&script);
    findings::report(&script, &usage, sources);
    (!sources.has_errors()).then_some((script, usage))
}

impl Language for Eden {
    fn name(&self) -> &'static str {
        "eden"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["e", "eden"]
    }

    fn runtime_crates(&self) -> Vec<&'static CrateSource> {
        vec![&enigma_eden::SOURCE, &enigma_eden_syntax::SOURCE]
    }

    fn check(&self, sources: &mut Sources) {
        analyse(sources);
    }

    fn compile(&self, sources: &mut Sources, options: &Options) -> Option<Program> {
        let (script, usage) = analyse(sources)?;
        if options.explain {
            findings::explain(&usage, sources);
        }
        let rust = crate::emit::main_file(sources, &emit::items(&script, &usage, options));
        let dependencies = vec![Dependency { source: &enigma_eden::SOURCE, features: usage.features() }];
        Some(Program { rust, dependencies, ..Program::default() })
    }

    fn interpreter(&self) -> Option<&dyn Interpreter> {
        Some(self)
    }
}
