//! What must hold of the compiler for any input at all. The fuzz targets and the test suite both call these.

use enigma::language::{Language, Options};
use enigma::languages::enigma::foreign::Declaration;
use enigma::languages::enigma::{editor, format as formatter};
use enigma::report::{self, Colors};
use enigma::source::{FileId, Sources};
use enigma::{emit, languages};
use enigma_core::{encoding, stack};
use enigma_foreign::platform::Platform;
use enigma_foreign::syntax::parse_type;
use enigma_foreign::types::Type;
use enigma_syntax::tree::{Body, Command, Object, Step};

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
            let program =
                language.compile(sources, &Options { optimize, explain: optimize, audit: true, profile: false });
            assert_eq!(program.is_none(), sources.has_errors());
            if let Some(program) = program {
                let text = emit::print(program.rust).expect("the tokens parse as Rust");
                syn::parse_file(&text).expect("the printed text parses as Rust");
            }
        });
    }
}

/// Enigma text is refused by the formatter only for a syntax error. It keeps its tree and comments, and is then left alone.
pub fn format(bytes: &[u8]) {
    with_sources("enigma", bytes, |_, sources| {
        let text = &sources.main().text;
        let Ok(formatted) = formatter::format(text) else { return assert!(enigma_syntax::parse(text).is_err()) };
        assert_eq!(content(&formatted), content(text), "it became:\n{formatted}");
        assert_eq!(formatter::format(&formatted).unwrap(), formatted);
    });
}

/// The comments, and the tree without its spans.
fn content(text: &str) -> (Vec<&str>, String) {
    fn without_spans(body: &Body) -> String {
        let object = |object: &Object| match object {
            Object::Block(block) => without_spans(block),
            Object::Name(name) => format!("Name({:?})", name.text),
            Object::Number(digits, _) => format!("Number({digits})"),
            Object::String(text, _) => format!("{text:?}"),
            Object::Bytes(bytes, _) => format!("{bytes:?}"),
        };
        let step = |step: &Step| match step {
            Step::Call(function) => format!("! {}", object(function)),
            Step::Assign(name, reach) => format!("{reach:?} {}", name.text),
        };
        let command = |command: &Command| {
            let parts: Vec<_> = command.objects.iter().map(object).chain(command.steps.iter().map(step)).collect();
            format!("{} {:?}\n", parts.join(" "), command.ending)
        };
        let parameters: Vec<_> = body.parameters.iter().map(|name| &name.text).collect();
        format!("{{{} {parameters:?}\n{}}}", body.is_global, body.commands.iter().map(command).collect::<String>())
    }
    let comments = enigma_syntax::comments(text).into_iter().map(|comment| text[comment.range()].trim_end());
    (comments.collect(), without_spans(&enigma_syntax::parse(text).expect("the text parses")))
}

/// Whatever Enigma text an editor holds, each question has an answer at about `places` places in it.
pub fn edit(bytes: &[u8], places: usize) {
    with_sources("enigma", bytes, |_, sources| {
        let text = sources.main().text.clone();
        editor::analyse(sources, |analysis| {
            analysis.outline(FileId::MAIN);
            let offsets = text.char_indices().map(|(offset, _)| offset).step_by(1 + text.len() / places);
            for offset in offsets.chain([text.len()]).map(|offset| offset as u32) {
                let (typed, _) = analysis.completions(FileId::MAIN, offset);
                assert!(text.get(typed.range()).is_some());
                analysis.signature(FileId::MAIN, offset);
                if let Some((span, meaning)) = analysis.at(FileId::MAIN, offset) {
                    assert!(analysis.references(meaning).contains(&(FileId::MAIN, span)));
                    analysis.describe(meaning);
                    let _ = analysis.check_renaming(meaning, "other");
                }
            }
        });
    });
}

/// C text is refused with a reason, or else gives a type whose parts lie within it, or a declaration that becomes Rust.
pub fn c_declarations(bytes: &[u8]) {
    fn check_parts(kind: &Type, platform: Platform) -> usize {
        let layout = kind.layout_on(platform).expect("a type that was read has a layout");
        assert!(layout.align.is_power_of_two());
        if let Type::Record(record) = kind {
            for field in &record.fields {
                let size = field.bits.map_or_else(|| check_parts(&field.kind, platform), |bits| bits.bytes());
                assert!(field.offset + size <= layout.size, "a field lies outside `{kind}`");
            }
        }
        layout.size
    }
    let text = String::from_utf8_lossy(bytes);
    stack::run(|| {
        for platform in Platform::KNOWN {
            match parse_type(&text, platform) {
                Ok(kind) => _ = check_parts(&kind, platform),
                Err(reason) => assert!(!reason.is_empty()),
            }
        }
        match Declaration::parse("c", &text) {
            Ok(declaration) => {
                declaration.needs_libffi();
                emit::print(declaration.emit(&syn::parse_quote!(declared))).expect("the tokens parse as Rust");
            }
            Err(reason) => assert!(!reason.is_empty()),
        }
    });
}

fn with_sources(language: &str, bytes: &[u8], test: impl FnOnce(&dyn Language, &mut Sources)) {
    let language = languages::named(language).expect("the language exists");
    if let Ok(text) = encoding::decode(bytes) {
        stack::run(|| test(language, &mut Sources::single("input", &text)));
    }
}
