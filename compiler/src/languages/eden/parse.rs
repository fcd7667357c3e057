//! Parses one file into its statements and its sections.

use enigma_core::diagnostic::Diagnostic;
use enigma_eden_syntax::tree::Unit;
use enigma_eden_syntax::walk::{Definitions, Node};
use enigma_eden_syntax::{Reader, Section};

use super::names::NameTable;
use crate::source::{FileId, SourceFile, Sources};

/// After this many errors in one file, the rest are likely to be echoes.
const MOST_ERRORS: usize = 20;

pub struct File {
    pub id: FileId,
    /// Up to the first error outside a section.
    pub passages: Vec<Passage>,
    /// All the errors outside sections.
    pub errors: Vec<Diagnostic>,
    /// Whether only the library includes it, so that its flaws are not the user's to mend.
    pub is_in_library: bool,
}

/// A stretch of a file, read as EDEN.
#[derive(Default)]
pub struct Passage {
    /// Set if this is a section that a notation may take instead, with all the text that is then not read.
    pub section: Option<(Section, String)>,
    /// The statements before the first error.
    pub units: Vec<Unit>,
    /// That error, with its line. Running the passage raises it.
    pub refusal: Option<(Diagnostic, u32)>,
}

impl File {
    /// Visits all the code of this file.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>)) {
        for unit in self.passages.iter().flat_map(|passage| &passage.units) {
            unit.frozen.iter().for_each(|operand| operand.walk(visit));
            unit.statement.walk(Definitions::Enter, visit);
        }
    }
}

pub fn parse(id: FileId, sources: &Sources, names: &mut NameTable) -> File {
    let source = sources.file(id);
    let (mut reader, mut passages, mut errors) = (Reader::new(source.text.as_bytes()), Vec::new(), Vec::new());
    let mut plain = Passage::default();
    while errors.len() < MOST_ERRORS {
        if let Some(section) = reader.next_section() {
            if !section.is_eden() {
                let passage = parse_section(section, &mut reader, source, names);
                if errors.is_empty() {
                    passages.extend([std::mem::take(&mut plain), passage]);
                }
            }
            continue;
        }
        match reader.next_unit(names) {
            None => break,
            Some(Ok(unit)) => plain.units.extend(errors.is_empty().then_some(unit)),
            Some(Err(found)) => errors.extend(found),
        }
    }
    errors.dedup_by_key(|error| error.span);
    errors.truncate(MOST_ERRORS);
    plain.refusal = errors.first().map(|error| (error.clone(), source.line(error.span)));
    passages.push(plain);
    File { id, passages, errors, is_in_library: false }
}

/// As EDEN, a section goes on past any `%` line in a comment, a string or a statement.
fn parse_section<'a>(
    section: Section,
    reader: &mut Reader<'a>,
    source: &'a SourceFile,
    names: &mut NameTable,
) -> Passage {
    let mut passage = Passage::default();
    while !reader.is_at_section() {
        let start = reader.position();
        match reader.next_unit(names) {
            None => break,
            Some(Ok(unit)) => passage.units.push(unit),
            Some(Err(errors)) => {
                passage.refusal = Some((section.refusal(&errors[0]), source.line(errors[0].span)));
                let rest = &source.text[start..];
                let end = rest.find("\n%").map_or(source.text.len(), |newline| start + newline + 1);
                *reader = Reader::at(source.text.as_bytes(), end, source.lines.line(end as u32));
            }
        }
    }
    let text = source.text[section.span.start as usize..reader.position()].into();
    Passage { section: Some((section, text)), ..passage }
}
