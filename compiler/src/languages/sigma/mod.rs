//! Sigma, by Dean Cureton: text → [`parse`] → [`syntax`] → [`resolve`] → [`tree`] → [`infer`] → [`emit`].

mod builtins;
mod emit;
mod flow;
mod infer;
mod parse;
mod resolve;
mod syntax;
mod tree;

use enigma_core::embedded::CrateSource;

use crate::language::{Language, Options, Program};
use crate::source::{FileId, Sources};

pub struct Sigma;

impl Language for Sigma {
    fn name(&self) -> &'static str {
        "sigma"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["sigma"]
    }

    fn runtime_crates(&self) -> Vec<&'static CrateSource> {
        vec![&enigma_sigma::SOURCE]
    }

    fn check(&self, sources: &mut Sources) {
        checked(sources);
    }

    fn compile(&self, sources: &mut Sources, options: &Options) -> Option<Program> {
        let program = checked(sources)?;
        let typing = infer::infer(&program, options);
        if options.explain {
            sources.report(FileId::MAIN, typing.explain(&program));
        }
        let rust = crate::emit::main_file(sources, &emit::items(&program, &typing));
        Some(Program { rust, dependencies: vec![(&enigma_sigma::SOURCE).into()], ..Program::default() })
    }
}

/// Reports all that is wrong with the program, and gives it unless it is rejected.
fn checked(sources: &mut Sources) -> Option<tree::Program> {
    let file = sources.main();
    let (program, diagnostics) = match parse::parse(&file.text) {
        Ok(statements) => {
            let (program, diagnostics) = resolve::resolve(&statements, &file.lines);
            (Some(program), diagnostics)
        }
        Err(errors) => (None, errors),
    };
    sources.report(FileId::MAIN, diagnostics);
    program.filter(|_| !sources.has_errors())
}
