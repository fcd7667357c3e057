//! Renders diagnostics and failures: as text for people, and as JSON for editors.

mod json;
mod text;

pub use json::{json, json_unreadable};
pub use text::{Colors, failure, text};

use std::ops::Range;

use enigma_core::diagnostic::Span;

/// The bytes of `text` that `span` covers, moved to whole characters within it.
pub fn covered(text: &str, span: Span) -> Range<usize> {
    let boundary = |offset: usize| (offset..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
    let start = boundary(span.start as usize);
    start..boundary(span.end as usize).max(start)
}
