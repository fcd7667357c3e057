//! Nests the elements into sections and contexts, and checks that each section stands where it may.

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_core::limits::NESTING;

use super::elements::{Element, Kind, TextLine, Written, elements};
use super::formula::{Lexer, parameters};
use super::statements::Within;
use super::tree::{Action, Section, SectionId, Site, Statement, Test, Title, Tree};
use super::{first_word, key_name, name};
use crate::spelling::suggestion;

const TITLES: [&str; 10] =
    ["when", "unless", "else", "then", "while", "switch", "case", "default", "procedure", "main"];

type Parsed<T> = Result<T, Diagnostic>;

/// The tree, less what has errors.
pub fn parse(text: &str) -> (Tree, Vec<Diagnostic>) {
    let (title, statements, children) = (Title::Then, Vec::new(), Vec::new());
    let program = Section { line: 0, span: Span::default(), title, parent: None, statements, children };
    let mut errors = Vec::new();
    let elements = elements(text, &mut errors);
    let tree = Tree { sections: vec![program], functions: Vec::new() };
    let mut parser = Parser { tree, open: vec![SectionId::PROGRAM], contexts: Vec::new(), errors };
    for element in elements {
        if parser.open.len().max(parser.contexts.len()) > NESTING + 1 {
            let message = format!("sections or contexts are nested more than {NESTING} deep");
            parser.errors.push(Diagnostic::error(element.line.span, message));
            return (parser.tree, parser.errors);
        }
        let result = parser.element(element);
        parser.errors.extend(result.err());
    }
    parser.refuse_open_contexts();
    (parser.tree, parser.errors)
}

struct Parser<'a> {
    tree: Tree,
    /// The sections around the current line, by level.
    open: Vec<SectionId>,
    /// The lone name and the statements so far of each open context.
    contexts: Vec<(TextLine<'a>, Vec<Statement>)>,
    errors: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn element(&mut self, Element { line, kind }: Element<'a>) -> Parsed<()> {
        match kind {
            Kind::Section { level, title } => self.section(line, level, title),
            Kind::Field(field) => {
                let within = if self.contexts.is_empty() { Within::Section } else { Within::Context };
                let action = self.lexer(line).field(field, line.span, within)?;
                self.add(line, action)
            }
            Kind::LoneName(key) => {
                key_name(key, line.span).map_err(|_| {
                    Diagnostic::error(line.span, "this line is not a field, an entry, an item or a lone name")
                        .with_hint("a field is `key: value`, and a comment starts with `>`")
                })?;
                self.contexts.push((TextLine { text: key, ..line }, Vec::new()));
                Ok(())
            }
            Kind::End => {
                let (opening, body) = self.contexts.pop().ok_or_else(|| {
                    Diagnostic::error(line.span, "this `end` closes no context")
                        .with_hint("a section needs none: it ends at the next one of its level")
                })?;
                self.add(opening, Action::Context { name: opening.text.into(), body })
            }
        }
    }

    fn current(&self) -> SectionId {
        self.open[self.open.len() - 1]
    }

    fn lexer(&mut self, line: TextLine) -> Lexer<'_> {
        Lexer { site: Site { section: self.current(), line: line.number }, functions: &mut self.tree.functions }
    }

    fn add(&mut self, line: TextLine, action: Action) -> Parsed<()> {
        let current = self.current();
        let section = &mut self.tree.sections[current.0];
        let statements = match self.contexts.last_mut() {
            Some((_, body)) => body,
            None if matches!(section.title, Title::Switch(_)) => return Err(misplaced_in_switch(line.span)),
            None => &mut section.statements,
        };
        statements.push(Statement { line: line.number, action });
        Ok(())
    }

    fn refuse_open_contexts(&mut self) {
        self.errors.extend(self.contexts.drain(..).map(|(line, _)| {
            Diagnostic::error(line.span, format!("the context `{}` is never closed", line.text))
                .with_hint("add a line `end` before the next section")
        }));
    }

    /// A section with an error is opened all the same, so that what it holds adds no errors.
    fn section(&mut self, line: TextLine, level: usize, title: &str) -> Parsed<()> {
        self.refuse_open_contexts();
        let deepest = self.open.len();
        self.open.truncate(level);
        let (title, result) = match self.title(line, title) {
            Ok(title) if level > deepest => {
                let error = Diagnostic::error(line.span, format!("a section of level {level} cannot stand here"));
                (title, Err(error.with_hint(format!("write at most `{}`", "#".repeat(deepest)))))
            }
            Ok(title) => {
                let result = self.check_place(&title, line.span);
                (title, result)
            }
            Err(error) => (Title::Then, Err(error)),
        };
        let (id, parent) = (SectionId(self.tree.sections.len()), self.current());
        let (statements, children) = (Vec::new(), Vec::new());
        let section = Section { line: line.number, span: line.span, title, parent: Some(parent), statements, children };
        self.tree.sections.push(section);
        self.tree.sections[parent.0].children.push(id);
        self.open.push(id);
        result
    }

    fn title(&mut self, line: TextLine, title: &str) -> Parsed<Title> {
        let error = |message: String| Diagnostic::error(line.span, message);
        let (mut keyword, mut rest) = first_word(title);
        let is_chained = keyword == "else" && matches!(first_word(rest).0, "when" | "unless");
        if is_chained {
            (keyword, rest) = first_word(rest);
        }
        let mut formula = || match rest {
            "" => Err(error(format!("`{keyword}` needs a value after it"))),
            _ => Ok(self.lexer(line).formula(&Written::new(rest, line.number))),
        };
        Ok(match keyword {
            "when" | "unless" => {
                let test = Test { is_negated: keyword == "unless", condition: formula()? };
                if is_chained { Title::Else(Some(test)) } else { Title::If(test) }
            }
            "while" => Title::While(formula()?),
            "switch" => Title::Switch(formula()?),
            "case" => Title::Case(formula()?),
            "procedure" => {
                let (word, rest) = first_word(rest);
                Title::Procedure { name: name(word, line.span)?, parameters: parameters(rest).map_err(error)? }
            }
            "else" | "then" | "default" | "main" if !rest.is_empty() => {
                return Err(error(format!("`{rest}` cannot follow `{keyword}`")));
            }
            "else" => Title::Else(None),
            "then" => Title::Then,
            "default" => Title::Default,
            "main" => Title::Main,
            _ => {
                let hint = suggestion(keyword, TITLES)
                    .unwrap_or_else(|| format!("a comment starts with `>`; the titles are {}", TITLES.join(", ")));
                return Err(error(format!("`{keyword}` is not a kind of section")).with_hint(hint));
            }
        })
    }

    fn check_place(&self, title: &Title, span: Span) -> Parsed<()> {
        let parent = &self.tree[self.current()];
        let mut siblings = parent.children.iter().rev().map(|&sibling| &self.tree[sibling]);
        let error = |message: &str| Err(Diagnostic::error(span, message));
        match (title, matches!(parent.title, Title::Switch(_))) {
            (Title::Case(_), true) => Ok(()),
            (Title::Case(_) | Title::Default, false) => error("`case` and `default` belong directly inside a `switch`"),
            (Title::Main, false) if parent.parent.is_some() => error("`main` belongs at level one"),
            (Title::Default, true) | (Title::Main, false) => {
                let kind = std::mem::discriminant(title);
                siblings.find(|sibling| std::mem::discriminant(&sibling.title) == kind).map_or(Ok(()), |first| {
                    Err(Diagnostic::error(span, "this section may occur only once")
                        .with_related(first.span, "the first"))
                })
            }
            (_, true) => Err(misplaced_in_switch(span)),
            (Title::Else(_), _) => match siblings.next().map(|sibling| &sibling.title) {
                Some(Title::If(_) | Title::Else(Some(_))) => Ok(()),
                _ => error("`else` must directly follow a `when` or `unless` of the same level"),
            },
            _ => Ok(()),
        }
    }
}

fn misplaced_in_switch(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a `switch` holds only `case` and `default` sections")
}
