//! What must hold of the compiler for any input at all. The fuzz targets and the test suite both call these.

use enigma::language::{Language, Options};
use enigma::report::{self, Colors};
use enigma::source::Sources;
use enigma::{emit, languages};
use enigma_core::{encoding, stack};

/// Checking ends, and what it reports lies within the text and can be shown.
pub fn parse(language: &str, bytes: &[u8]) {
    with_sources(language, bytes, |language, sources| {
        language.check(sources);
        for (file, diagnostic) in sources.diagnostics() {
            let text = &sources.file(*file).text;
            for span in diagnostic.related.iter().map(|(span, _)| span).chain([&diagnostic.span]) {
                assert!(text.get(span.range()).is_some(), "{diagnostic:?} points outside the text");
            }
        }
        assert_eq!(report::text(sources, Colors::Plain).is_empty(), sources.diagnostics().is_empty());
        assert_eq!(report::json(sources).lines().count(), sources.diagnostics().len());
    });
}

/// A program is either refused with an error, or becomes text that parses as Rust, optimised or not.
pub fn emit(language: &str, bytes: &[u8]) {
    for optimize in [true, false] {
        with_sources(language, bytes, |language, sources| {
            let program = language.compile(sources, &Options { optimize, explain: optimize, audit: true });
            assert_eq!(program.is_none(), sources.has_errors());
            if let Some(program) = program {
                let text = emit::print(program.rust).expect("the tokens parse as Rust");
                syn::parse_file(&text).expect("the printed text parses as Rust");
            }
        });
    }
}

fn with_sources(language: &str, bytes: &[u8], test: impl FnOnce(&dyn Language, &mut Sources)) {
    let language = languages::named(language).expect("the language exists");
    if let Ok(text) = encoding::decode(bytes) {
        stack::run(|| test(language, &mut Sources::single("input", &text)));
    }
}
