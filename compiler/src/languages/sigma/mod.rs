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

use crate::language::{Dependency, Language, Options, Program};
use crate::source::{FileId, Sources};

pub struct Sigma(pub Dialect);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// That of the author's first README.
    Spaces,
    /// That of his last interpreter.
    Commas,
}

impl Dialect {
    /// Whether a hint's `phrase` starts with a jump that this dialect does not have.
    fn lacks(self, phrase: &str) -> bool {
        self == Self::Commas && matches!(phrase.split(' ').next(), Some("take" | "end" | "fall"))
    }
}

impl Language for Sigma {
    fn name(&self) -> &'static str {
        match self.0 {
            Dialect::Spaces => "sigma",
            Dialect::Commas => "sigma-commas",
        }
    }

    fn extensions(&self) -> &'static [&'static str] {
        match self.0 {
            Dialect::Spaces => &["sigma"],
            Dialect::Commas => &[],
        }
    }

    fn runtime_crates(&self) -> Vec<&'static CrateSource> {
        vec![&enigma_sigma::SOURCE]
    }

    fn check(&self, sources: &mut Sources) {
        checked(sources, self.0);
    }

    fn compile(&self, sources: &mut Sources, options: &Options) -> Option<Program> {
        let program = checked(sources, self.0)?;
        let typing = infer::infer(&program, options);
        if options.explain {
            sources.report(FileId::MAIN, typing.explain(&program));
        }
        let rust = crate::emit::main_file(sources, &emit::items(&program, &typing));
        let features = Vec::from_iter((self.0 == Dialect::Commas).then_some("commas"));
        Some(Program {
            rust,
            dependencies: vec![Dependency { source: &enigma_sigma::SOURCE, features }],
            ..Program::default()
        })
    }
}

/// Reports all that is wrong with the program, and gives it unless it is rejected.
fn checked(sources: &mut Sources, dialect: Dialect) -> Option<tree::Program> {
    let file = sources.main();
    let (program, diagnostics) = match parse::parse(&file.text, dialect) {
        Ok((statements, warnings)) => {
            let (program, diagnostics) = resolve::resolve(&statements, &file.lines, dialect);
            (Some(program), [warnings, diagnostics].concat())
        }
        Err(mut errors) if dialect == Dialect::Spaces && parse::parse(&file.text, Dialect::Commas).is_ok() => {
            errors.sort_by_key(|error| error.span.start);
            let first = errors.swap_remove(0);
            let advice = "the file reads as the author's later dialect, which `--lang sigma-commas` compiles";
            let hint = first.hint.as_ref().map_or(advice.into(), |hint| format!("{hint}; but {advice}"));
            (None, vec![first.with_hint(hint)])
        }
        Err(errors) => (None, errors),
    };
    sources.report(FileId::MAIN, diagnostics);
    program.filter(|_| !sources.has_errors())
}
