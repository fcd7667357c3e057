//! A position in source text, for lexers.
