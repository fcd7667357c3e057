//! logo.eno: `syntax` makes a tree, `scopes` finds its variables, `infer` works out what each name holds and so how each
//! expression is built, giving the `ir`, and `emit` turns that into Rust.

mod emit;
mod infer;
mod ir;
mod scopes;
mod syntax;

use enigma_core::diagnostic::{Diagnostic, Severity};
use enigma_core::embedded::CrateSource;

use crate::language::{Language, Options, Program};
use crate::source::{FileId, Sources};

/// The name of the one warning.
const MALFORMED_VALUE: &str = "malformed-value";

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
    let is_allowed = |line: &syntax::TextLine| {
        line.text.strip_prefix('>').is_some_and(|comment| comment.trim() == format!("allow-file({MALFORMED_VALUE})"))
    };
    let warns = !lines.iter().any(is_allowed);
    let diagnostic = |(line, remark)| {
        let span = lines[line as usize - 1].span;
        match remark {
            infer::Remark::Fails(message) => warns.then(|| {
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
