//! Sigma.

use enigma_core::embedded::CrateSource;
use quote::quote;

use crate::language::{Language, Options, Program};
use crate::source::Sources;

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

    fn check(&self, _: &mut Sources) {}

    /// For now every program becomes one that does nothing, which is enough to run the driver end to end.
    fn compile(&self, sources: &mut Sources, _: &Options) -> Option<Program> {
        let rust = crate::emit::main_file(
            sources,
            &quote!(
                fn program() -> Outcome {
                    Ok(())
                }
            ),
        );
        Some(Program { rust, dependencies: vec![(&enigma_sigma::SOURCE).into()], needs_dynamic_linking: None })
    }
}
