//! logo.eno: `syntax` makes a tree, `scopes` finds its variables, `infer` works out what each name holds and so how each
//! expression is built, giving the `ir`, and `emit` turns that into Rust.

mod emit;
mod infer;
mod ir;
mod scopes;
mod syntax;

use enigma_core::diagnostic::{Diagnostic, Severity, Span};
use enigma_core::embedded::CrateSource;

use crate::language::{Language, Options, Program};
use crate::source::{FileId, Sources};

/// The names of the warnings.
const MALFORMED_VALUE: &str = "malformed-value";
const CONSTANT_CONDITION: &str = "constant-condition";

pub struct LogoEno;

impl Language for LogoEno {
    fn name(&self) -> &'static str {
        "logo-eno"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["eno"]
    }

    fn runtime_crates(&self) -> Vec<&'static CrateSource> {
        vec![&enigma_logo_eno::SOURCE]
    }

    fn check(&self, sources: &mut Sources) {
        lower(sources, &Options::default());
    }

    fn compile(&self, sources: &mut Sources, options: &Options) -> Option<Program> {
        let program = lower(sources, options)?;
        Some(Program {
            rust: crate::emit::main_file(sources, &emit::program(&program)),
            dependencies: vec![(&enigma_logo_eno::SOURCE).into()],
            ..Program::default()
        })
    }
}

fn lower(sources: &mut Sources, options: &Options) -> Option<ir::Program> {
    let (tree, mut errors) = syntax::parse(&sources.main().text);
    let scopes = scopes::Scopes::new(&tree, &mut errors);
    sources.report(FileId::MAIN, errors);
    if sources.has_errors() {
        return None;
    }
    let (program, remarks) = infer::lower(&tree, &scopes, options);
    let lines: Vec<_> = syntax::trimmed_lines(&sources.main().text).collect();
    let allowed = lines
        .iter()
        .filter_map(|line| line.text.strip_prefix('>')?.trim().strip_prefix("allow-file(")?.strip_suffix(')'));
    let allowed: Vec<&str> = allowed.collect();
    let diagnostic = |(line, remark)| {
        let span = lines[line as usize - 1].span;
        match remark {
            infer::Remark::Constant(text) => {
                (!allowed.contains(&CONSTANT_CONDITION)).then(|| constant_condition(&text, span))
            }
            infer::Remark::Fails(message) => (!allowed.contains(&MALFORMED_VALUE)).then(|| {
                Diagnostic::new(Severity::Warning(MALFORMED_VALUE), span, message)
                    .with_hint("this is an error when it is reached")
            }),
            infer::Remark::Read(reason) => options.explain.then(|| {
                Diagnostic::new(Severity::Note(None), span, "this expression is read at run time").with_hint(reason)
            }),
        }
    };
    let diagnostics: Vec<_> = remarks.into_iter().filter_map(diagnostic).collect();
    sources.report(FileId::MAIN, diagnostics);
    Some(program)
}

/// A plain truth, as in `# while yes`, is likely meant, and gets only a note.
fn constant_condition(text: &str, span: Span) -> Diagnostic {
    let text = text.trim();
    let is_false = ["", "no", "false"].iter().any(|word| text.eq_ignore_ascii_case(word)) || text.parse() == Ok(0.0);
    let message = format!("this condition is the literal `{text}`, so it is always {}", !is_false);
    let (severity, hint) = match text.split_whitespace().count() {
        _ if is_false || text == "1" || ["yes", "true"].iter().any(|word| text.eq_ignore_ascii_case(word)) => {
            (Severity::Note(Some(CONSTANT_CONDITION)), "a name or a test would let it change")
        }
        1 => (
            Severity::Warning(CONSTANT_CONDITION),
            "a word is text unless a variable of that name exists here; set one first",
        ),
        _ => (
            Severity::Warning(CONSTANT_CONDITION),
            "it must start with a name that exists here, or with its operator: `< n 3`",
        ),
    };
    Diagnostic::new(severity, span, message).with_hint(hint)
}
