//! How diagnostics are rendered, whatever language they come from.

use enigma::report::{self, Colors};
use enigma::source::{FileId, Sources};
use enigma_core::diagnostic::{Diagnostic, Severity, Span};

fn reported(text: &str, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Sources {
    let mut sources = Sources::single("a.x", text);
    sources.report(FileId::MAIN, diagnostics);
    sources
}

fn one_of_each_kind() -> Sources {
    let warning = Diagnostic::new(Severity::Warning("unused"), Span::new(12, 15), "never read");
    let diagnostics = [
        warning.with_hint("remove it").with_related(Span::new(0, 3), "made here"),
        Diagnostic::new(Severity::Note(None), Span::new(16, 20), "stays dynamic"),
        Diagnostic::error(Span::new(21, 21), "the file ends early").with_hint("add more"),
    ];
    reported("one\ngröße two\nlast\n", diagnostics)
}

#[test]
fn text_shows_the_place_the_line_and_the_hint() {
    insta::assert_snapshot!(report::text(&one_of_each_kind(), Colors::Plain));
}

#[test]
fn json_has_one_object_a_line_with_columns_in_characters() {
    insta::assert_snapshot!(report::json(&one_of_each_kind()));
}

#[test]
fn a_flood_of_warnings_is_cut_short_and_hides_no_error() {
    let warning = |line: usize| Diagnostic::new(Severity::Warning("w"), Span::new(2 * line, 2 * line + 1), "odd");
    let diagnostics = (0..150).map(warning).chain([Diagnostic::error(Span::new(300, 301), "wrong")]);
    let text = report::text(&reported(&"x\n".repeat(151), diagnostics), Colors::Plain);
    assert_eq!(text.matches("warning[w]: odd").count(), 100);
    assert!(text.contains("error: wrong") && text.contains("50 more are not shown"), "{text}");
}

#[test]
fn a_very_long_line_is_shown_only_around_the_mark() {
    let sources = reported(&"é".repeat(100_000), [Diagnostic::error(Span::new(100_000, 100_002), "wrong")]);
    let text = report::text(&sources, Colors::Plain);
    assert!(text.contains("a.x:1:50001") && text.len() < 1000, "{text}");
}
