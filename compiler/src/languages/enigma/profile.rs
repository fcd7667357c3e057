//! Leads from a line of the generated Rust back to the source, through the marks that a profiled program has.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::editor;
use crate::source::{FileId, Sources};

/// Where a statement stands in the source.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Origin {
    pub file: FileId,
    pub line: u32,
    /// The name and first line of the function that it is written in.
    pub function: (String, u32),
}

/// A statement that does nothing, and is printed on a line of its own.
pub(super) fn mark(file: FileId, offset: u32) -> TokenStream {
    let (file, offset) = (Literal::u32_unsuffixed(file.index()), Literal::u32_unsuffixed(offset));
    quote!(mark!(#file, #offset);)
}

/// The origin of each line of `rust`, which was compiled from `sources`.
pub fn origins(rust: &str, sources: &mut Sources) -> Vec<Option<Origin>> {
    editor::analyse(sources, |analysis| {
        let origin = |line: &str| {
            let (index, offset) = line.strip_prefix("mark!(")?.strip_suffix(");")?.split_once(", ")?;
            let (file, offset) =
                (analysis.files().find(|file| index.parse() == Ok(file.index()))?, offset.parse().ok()?);
            let (lines, (name, start)) = (&analysis.sources.file(file).lines, analysis.function_at(file, offset));
            Some(Origin { file, line: lines.line(offset), function: (name, lines.line(start)) })
        };
        let lines: Vec<&str> = rust.lines().map(str::trim_start).collect();
        let starts_item = |line: &str| ["pub fn ", "fn ", "static "].iter().any(|start| line.starts_with(start));
        let mut origins = Vec::new();
        for item in lines.chunk_by(|_, next| !starts_item(next)) {
            // What comes before a function's first mark belongs with that.
            let mut current = item.iter().find_map(|line| origin(line));
            for line in item {
                current = origin(line).or(current);
                origins.push(current.clone());
            }
        }
        origins
    })
}
