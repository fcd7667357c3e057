//! Cipherlang: `lexer` and `parser` make a `tree` of each script, `dictionary` gathers the methods that it applies, and
//! `emit` turns each into a function of straight-line Rust.

pub mod dictionary;
mod emit;
mod lexer;
mod parser;
mod transforms;
mod tree;

use enigma_core::embedded::CrateSource;
pub use transforms::built_in_names;

use crate::language::{Language, Options, Program};
use crate::source::Sources;

pub struct Cipherlang;

impl Language for Cipherlang {
    fn name(&self) -> &'static str {
        "cipherlang"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["cpl"]
    }

    fn runtime_crates(&self) -> Vec<&'static CrateSource> {
        vec![&enigma_cipherlang::SOURCE]
    }

    fn check(&self, sources: &mut Sources) {
        dictionary::link(sources);
    }

    fn compile(&self, sources: &mut Sources, _: &Options) -> Option<Program> {
        let scripts = dictionary::link(sources);
        (!sources.has_errors()).then(|| Program {
            rust: crate::emit::main_file(sources, &emit::program(&scripts)),
            dependencies: vec![(&enigma_cipherlang::SOURCE).into()],
            ..Program::default()
        })
    }
}
