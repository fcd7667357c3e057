//! `json` and `from-json`.

pub mod reading;
pub mod writing;

/// How deeply the lists and tables of JSON text may nest.
const LIMIT_DEPTH: usize = 10_000;

fn too_deep() -> String {
    format!("lists and tables are nested deeper than the limit of {LIMIT_DEPTH}")
}
