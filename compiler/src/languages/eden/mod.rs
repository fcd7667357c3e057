//! EDEN.

use enigma_core::embedded::CrateSource;
use quote::quote;

use crate::language::{Language, Options, Program};
use crate::source::Sources;

pub struct Eden;

impl Language for Eden {
    fn name(&self) -> &'static str {
        "eden"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["e", "eden"]
    }

    fn runtime_crates(&self) -> Vec<&'static CrateSource> {
        vec![&enigma_eden::SOURCE]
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
        Some(Program { rust, dependencies: vec![(&enigma_eden::SOURCE).into()], needs_dynamic_linking: None })
    }
}
