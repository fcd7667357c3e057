//! The syntax tree. A value stays a row of tokens, because its form depends on what its names hold.

use enigma_core::diagnostic::Span;
use enigma_logo_eno::Relation;

use crate::ids::ids;

pub type Line = u32;

ids!(Tree {
    SectionId => sections: Section,
    FunctionId => functions: Function,
});

impl SectionId {
    pub const PROGRAM: Self = Self(0);
}

pub struct Tree {
    /// In the order of the text, after the program itself.
    pub sections: Vec<Section>,
    pub functions: Vec<Function>,
}

pub struct Section {
    pub line: Line,
    pub span: Span,
    pub title: Title,
    pub parent: Option<SectionId>,
    pub statements: Vec<Statement>,
    pub children: Vec<SectionId>,
}

pub enum Title {
    /// Also the program itself.
    Then,
    Main,
    /// `when` or `unless`.
    If(Test),
    Else(Option<Test>),
    While(Formula),
    Switch(Formula),
    Case(Formula),
    Default,
    Procedure {
        name: String,
        parameters: Vec<Parameter>,
    },
}

pub struct Test {
    pub is_negated: bool,
    pub condition: Formula,
}

pub struct Statement {
    pub line: Line,
    pub action: Action,
}

pub enum Action {
    Assign(String, Content),
    Say(Content),
    Ask {
        prompt: Option<Formula>,
        name: String,
    },
    Call {
        name: String,
        span: Span,
        operands: Vec<Token>,
    },
    Fieldset {
        key: String,
        entries: Vec<Entry>,
    },
    /// `isa` or `has` as a field in a context.
    Relate(Related),
    Context {
        name: String,
        body: Vec<Statement>,
    },
}

pub enum Content {
    Single(Formula),
    List(Vec<Formula>),
}

pub struct Entry {
    pub line: Line,
    pub setting: Setting,
}

pub enum Setting {
    Slot(String, Formula),
    Relate(Related),
}

pub struct Related {
    pub relation: Relation,
    pub written: String,
    pub words: Vec<String>,
}

/// A value as it is written.
pub struct Formula {
    pub line: Line,
    pub tokens: Vec<Token>,
    /// How many of the tokens are leading tags.
    pub leading_tags: usize,
    /// What follows those, in case it proves to be literal text.
    pub text: String,
}

pub struct Token {
    pub line: Line,
    pub kind: TokenKind,
}

pub enum TokenKind {
    Number(f64),
    Text(String),
    Word(String),
    /// `@word`.
    Quoted(String),
    Tag(TagChange, String),
    /// Always the last token, since the body reaches to the end of the value.
    Function(FunctionId),
    /// Holds the message.
    Malformed(String),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TagChange {
    Add,
    Remove,
}

pub struct Function {
    /// The key that it was defined under.
    pub key: Option<String>,
    pub parameters: Vec<Parameter>,
    pub body: Formula,
    pub site: Site,
    pub uses_self: bool,
}

/// The statement or title in which a value stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub section: SectionId,
    pub line: Line,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: String,
    /// From the further words of a key.
    pub second_name: Option<String>,
    pub tags: Vec<String>,
}

impl Token {
    /// The word, with or without `@`.
    pub fn word(&self) -> Option<&str> {
        if let TokenKind::Word(word) | TokenKind::Quoted(word) = &self.kind { Some(word) } else { None }
    }
}

impl Formula {
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.tokens.iter().filter_map(Token::word)
    }
}

impl Content {
    pub fn words(&self) -> impl Iterator<Item = &str> {
        let formulas = match self {
            Self::Single(formula) => std::slice::from_ref(formula),
            Self::List(items) => items,
        };
        formulas.iter().flat_map(Formula::words)
    }
}

impl Entry {
    pub fn words(&self) -> Vec<&str> {
        match &self.setting {
            Setting::Slot(_, formula) => formula.words().collect(),
            Setting::Relate(related) => related.words.iter().map(String::as_str).collect(),
        }
    }
}

impl Statement {
    /// Visits this statement and, if it is a context, all those inside.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        if let Action::Context { body, .. } = &self.action {
            body.iter().for_each(|statement| statement.walk(visit));
        }
    }
}
