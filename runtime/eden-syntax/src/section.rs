//! Sections. A line with `%` in column 1 starts one, and may name the notation that it is written in.

use std::ops::Range;

use enigma_core::diagnostic::{Diagnostic, Span};

/// The notations that only the graphical tkeden has.
const GRAPHICAL: [&str; 5] = ["%scout", "%donald", "%donald0", "%sasami", "%lsd"];

#[derive(Clone, Debug)]
pub struct Section {
    /// The whole first line, with its `%`.
    pub name: Vec<u8>,
    pub span: Span,
    pub line: u32,
    /// The lines after that, up to the next that starts with `%`, even if EDEN would see a string or a comment there.
    pub body: Range<usize>,
}

impl Section {
    /// The section whose `%` is at `start`.
    pub fn at(text: &[u8], start: usize, line: u32) -> Self {
        let mut lines = text[start..].split_inclusive(|&byte| byte == b'\n');
        let heading = lines.next().unwrap_or_default();
        let length: usize = lines.take_while(|line| !line.starts_with(b"%")).map(<[u8]>::len).sum();
        let name = heading.strip_suffix(b"\n").unwrap_or(heading);
        let name = name.strip_suffix(b"\r").unwrap_or(name);
        let body = start + heading.len();
        Self { name: name.into(), span: Span::new(start, start + name.len()), line, body: body..body + length }
    }

    /// Such a section is EDEN whatever is installed. Translators write `%eden0`.
    pub fn is_eden(&self) -> bool {
        let word = self.name.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'%').next();
        matches!(word, Some(b"%eden" | b"%eden0"))
    }

    pub fn label(&self) -> String {
        String::from_utf8_lossy(&self.name).into()
    }

    /// Where the notation of this name may be had.
    pub fn advice(&self) -> &'static str {
        match self.label() {
            name if GRAPHICAL.contains(&&*name) => "that notation belongs to the graphical tkeden",
            name if name.ends_with(char::is_whitespace) => {
                "the space at the end of its line counts as part of the name"
            }
            _ => "`newNotation` installs one, and `--eden-library DIR` brings those of ttyeden's library",
        }
    }

    /// The one error of a section that no notation takes, given the first that it has as EDEN.
    pub fn refusal(&self, error: &Diagnostic) -> Diagnostic {
        let message =
            format!("the notation `{}` is not installed, and this is not EDEN: {}", self.label(), error.message);
        Diagnostic::error(error.span, message)
            .with_related(self.span, "the section starts here")
            .with_hint(self.advice())
    }
}
