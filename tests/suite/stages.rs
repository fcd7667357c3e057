//! The compiler's stages run in this process, with no rustc. The extension of `name` picks the language.

use std::path::Path;

use enigma::language::Options;
use enigma::report::{self, Colors};
use enigma::source::Sources;
use enigma::{emit, languages};
use enigma_core::stack;

/// What `enigma check` shows for this program.
pub fn check(name: &str, source: &str) -> String {
    let mut sources = Sources::single(name, source);
    stack::run(|| languages::of_file(Path::new(name)).check(&mut sources));
    report::text(&sources, Colors::Plain)
}

/// What `enigma emit` prints for this program, which must be accepted.
pub fn emit(name: &str, source: &str) -> String {
    compile(name, source, Options::default()).0
}

/// The generated Rust of this program, which must be accepted, and the warnings and notes that came with it.
pub fn compile(name: &str, source: &str, options: Options) -> (String, String) {
    let mut sources = Sources::single(name, source);
    let language = languages::of_file(Path::new(name));
    let rust = stack::run(|| language.compile(&mut sources, &options).map(|program| emit::print(program.rust)));
    let diagnostics = report::text(&sources, Colors::Plain);
    let rust = rust.unwrap_or_else(|| panic!("the program was rejected:\n{diagnostics}"));
    (rust.expect("the generated Rust parses"), diagnostics)
}
