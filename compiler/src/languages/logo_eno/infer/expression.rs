//! Finds the form of an expression from the shapes of its names, where those leave only one.
//!
//! Expressions have no effects, and every error ends the program. So one that is sure to be malformed becomes just its
//! error, without the work that would have come before it.

use enigma_logo_eno::{BuiltIn, reader};

use super::calls::Route;
use super::heap::Presence;
use super::shape::{Callable, Kind, Shape};
use super::{Inference, Remark};
use crate::languages::logo_eno::ir::{Expression, Line, Place, Reading, TagChange};
use crate::languages::logo_eno::syntax::tree::{Formula, Token, TokenKind};

/// An expression that is deeper or longer than these is left to the reader, which spares rustc.
const DEEPEST: usize = 100;
const LONGEST: usize = 1000;

pub const NUMBER_TOO_LARGE: &str = "a number has too many digits";

pub struct Typed {
    pub expression: Expression,
    pub shape: Shape,
}

impl Typed {
    fn new(expression: Expression, shape: impl Into<Shape>) -> Self {
        Self { expression, shape: shape.into() }
    }

    fn text(text: &str) -> Self {
        match text {
            "yes" | "no" => Self::new(Expression::Truth(text == "yes"), Kind::Truth),
            _ => Self::new(Expression::Text(text.into()), Kind::Text),
        }
    }

    fn tagged(self, change: TagChange, tag: &str) -> Self {
        let shape = if change == TagChange::Add { self.shape.tagged() } else { self.shape };
        Self::new(Expression::Tag(change, tag.into(), self.expression.into()), shape)
    }

    pub fn unzip(all: impl IntoIterator<Item = Self>) -> (Vec<Expression>, Vec<Shape>) {
        all.into_iter().map(|typed| (typed.expression, typed.shape)).unzip()
    }
}

pub enum Operands {
    Known(Vec<Typed>),
    Read(Reading, Vec<Shape>),
    Fail(Expression),
}

/// Why an expression has no form.
enum Obstacle {
    Malformed(String, Line),
    /// Holds the reason.
    Unknown(String),
    /// A name in it never gets a value, so it is never reached.
    Unreached,
}

type Formed<T = Typed> = Result<T, Obstacle>;

/// What a value takes from the tokens after it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Nothing,
    Index,
    Slot,
    Arguments(usize),
}

/// Where an operand stands.
#[derive(Clone, Copy)]
struct Position<'a> {
    taker: &'a str,
    line: Line,
    depth: usize,
    /// It is the very last operand of the value.
    is_last: bool,
}

impl<'a> Position<'a> {
    fn operand(self, taker: &'a str, index: usize, count: usize) -> Self {
        Self { taker, depth: self.depth + 1, is_last: self.is_last && index + 1 == count, ..self }
    }
}

impl<'a> Inference<'a> {
    /// A whole value: literal text, or one expression.
    pub(super) fn formula(&mut self, formula: &'a Formula) -> Typed {
        let (tags, tokens) = formula.tokens.split_at(formula.leading_tags);
        let line = formula.line;
        let mut value = match tokens.first().map(|token| &token.kind) {
            None => Typed::text(""),
            Some(TokenKind::Number(_)) if tokens.len() > 1 => Typed::text(&formula.text),
            Some(TokenKind::Word(word)) if BuiltIn::named(word).is_none() => {
                let found = self.find(word);
                match found.presence {
                    Presence::Never => Typed::text(&formula.text),
                    Presence::Always => self.whole(tokens, line, 0),
                    Presence::Maybe => {
                        let is_visible = Typed::new(Expression::IsVisible(found.binding), Kind::Truth);
                        let operands = vec![is_visible, self.whole(tokens, line, 0), Typed::text(&formula.text)];
                        built_in(BuiltIn::IfElse, operands, line)
                    }
                }
            }
            Some(_) => self.whole(tokens, line, 0),
        };
        // Of several changes to one tag, the outermost decides.
        let mut seen = std::collections::HashSet::new();
        let changes = tags.iter().filter_map(|token| match &token.kind {
            TokenKind::Tag(change, tag) => seen.insert(tag).then_some((*change, tag)),
            _ => None,
        });
        let changes: Vec<_> = changes.collect();
        if changes.len() > DEEPEST {
            return self.failure(format!("a value cannot start with more than {DEEPEST} tags"), line);
        }
        for (change, tag) in changes.into_iter().rev() {
            value = value.tagged(change, tag);
        }
        value
    }

    /// The one expression that all of `tokens` must make.
    fn whole(&mut self, tokens: &'a [Token], line: Line, depth: usize) -> Typed {
        match self.exactly(tokens, 1, Position { taker: "", line, depth, is_last: true }) {
            Operands::Known(mut operands) => operands.swap_remove(0),
            Operands::Read(reading, mut shapes) => Typed::new(Expression::Read(reading), shapes.swap_remove(0)),
            Operands::Fail(failure) => Typed::new(failure, Shape::default()),
        }
    }

    /// The operands of a `call`.
    pub(super) fn read_operands(&mut self, taker: &str, tokens: &'a [Token], count: usize, line: Line) -> Operands {
        self.exactly(tokens, count, Position { taker, line, depth: 0, is_last: true })
    }

    fn exactly(&mut self, all: &'a [Token], count: usize, at: Position) -> Operands {
        let mut tokens = all;
        let formed = match self.finds_forms {
            _ if all.len() > LONGEST => Err(Obstacle::Unknown("it is very long".into())),
            false if !all.is_empty() => Err(Obstacle::Unknown("optimisation is off".into())),
            _ => self.operands(&mut tokens, at.taker, count, at),
        };
        match (formed, tokens.first()) {
            (Ok(operands), None) => Operands::Known(operands),
            (Ok(_), Some(Token { kind: TokenKind::Malformed(message), line })) => {
                Operands::Fail(self.failure(message.clone(), *line).expression)
            }
            // A slot word after something that is no object deserves no warning where a test may guard it.
            (Ok(_), Some(next)) if at.depth > 0 && next.word().is_some() => {
                Operands::Fail(Expression::Fail(reader::left_over(next.word()), next.line))
            }
            (Ok(_), Some(next)) => Operands::Fail(self.failure(reader::left_over(next.word()), next.line).expression),
            (Err(Obstacle::Malformed(message, line)), _) => Operands::Fail(self.failure(message, line).expression),
            (Err(Obstacle::Unreached), _) => Operands::Fail(Expression::Fail("a name has no value".into(), at.line)),
            (Err(Obstacle::Unknown(reason)), _) => {
                let line = all.first().map_or(at.line, |first| first.line);
                self.remarks.insert((line, Remark::Read(reason)));
                let (reading, shapes) = self.estimate(all, count, line);
                Operands::Read(reading, shapes)
            }
        }
    }

    fn failure(&mut self, message: String, line: Line) -> Typed {
        self.remarks.insert((line, Remark::Fails(message.clone())));
        Typed::new(Expression::Fail(message, line), Shape::default())
    }

    fn operands(&mut self, tokens: &mut &'a [Token], taker: &str, count: usize, at: Position) -> Formed<Vec<Typed>> {
        (0..count).map(|index| self.operand(tokens, at.operand(taker, index, count))).collect()
    }

    fn operand(&mut self, tokens: &mut &'a [Token], at: Position) -> Formed {
        let token =
            tokens.split_off_first().ok_or_else(|| Obstacle::Malformed(reader::missing_operand(at.taker), at.line))?;
        let at = Position { line: token.line, ..at };
        let malformed = |message: &str| Err(Obstacle::Malformed(message.into(), at.line));
        match &token.kind {
            _ if at.depth > DEEPEST => Err(Obstacle::Unknown("it is very deep".into())),
            TokenKind::Number(number) if number.is_infinite() => malformed(NUMBER_TOO_LARGE),
            TokenKind::Number(number) => Ok(Typed::new(Expression::Number(*number), Kind::Number)),
            TokenKind::Text(text) => Ok(Typed::text(text)),
            TokenKind::Tag(change, tag) => Ok(self.operand(tokens, at.operand(at.taker, 0, 1))?.tagged(*change, tag)),
            &TokenKind::Function(function) => {
                Ok(Typed::new(Expression::Function(function), Kind::Function(Callable { function, has_self: false })))
            }
            TokenKind::Malformed(message) => malformed(message),
            TokenKind::Quoted(word) => self.name(word)?.map_or_else(|| malformed(&reader::unknown_name(word)), Ok),
            TokenKind::Word(word) => match (self.name(word)?, BuiltIn::named(word)) {
                (Some(held), _) => self.follow(tokens, word, held, at),
                (None, Some(built_in)) => self.built_in(tokens, built_in, at),
                (None, None) => Ok(Typed::text(word)),
            },
        }
    }

    fn name(&mut self, word: &str) -> Formed<Option<Typed>> {
        let found = self.find(word);
        let expression = match (found.presence, self.frame.replaced) {
            (Presence::Never, _) => return Ok(None),
            (Presence::Maybe, _) => return Err(Obstacle::Unknown(format!("`{word}` may or may not be a name here"))),
            // A function that is called on the way could read a variable that holds a function.
            (_, Some((name, id)))
                if name == word
                    && found.binding.places == [Place::Variable(id)]
                    && found.shape.functions().count() == 0 =>
            {
                Expression::Take(id)
            }
            _ => Expression::Name(found.binding),
        };
        Ok(Some(Typed::new(expression, found.shape)))
    }

    /// Lets what `name` holds take its indices, slot words and arguments.
    fn follow(&mut self, tokens: &mut &'a [Token], name: &'a str, held: Typed, at: Position) -> Formed {
        let next = tokens.first();
        let word = next.and_then(Token::word);
        let (slot, presence) = self.heap.look_up(&held.shape, word, self.frame.clock);
        let mut choices = held.shape.kinds().map(|kind| match kind {
            Kind::List(_) if next.is_some() => Takes::Index,
            Kind::Object(_) if presence != Presence::Never => Takes::Slot,
            Kind::Function(callable) => match self.tree[callable.function].parameters.len() {
                1.. if next.is_none() => Takes::Nothing,
                count => Takes::Arguments(count),
            },
            _ => Takes::Nothing,
        });
        let takes = choices.next().ok_or(Obstacle::Unreached)?;
        if choices.any(|other| other != takes) {
            return Err(Obstacle::Unknown(format!("what `{name}` takes depends on the kind of value that it holds")));
        }
        drop(choices);
        let deeper = Position { depth: at.depth + 1, ..at };
        match (takes, word) {
            _ if at.depth > DEEPEST => Err(Obstacle::Unknown("it is very deep".into())),
            (Takes::Index, _) => {
                let index = self.operand(tokens, Position { taker: name, is_last: false, ..deeper })?.expression.into();
                let shape = self.heap.items(&held.shape);
                let item = Expression::Item { list: held.expression.into(), index, line: at.line };
                self.follow(tokens, name, Typed::new(item, shape), deeper)
            }
            (Takes::Slot, Some(word)) if presence == Presence::Maybe => {
                Err(Obstacle::Unknown(format!("`{name}` may or may not have the slot `{word}`")))
            }
            (Takes::Slot, Some(word)) => {
                let slot = Typed::new(Expression::Slot(held.expression.into(), word.into()), slot);
                match tokens.split_off_first().map(|token| &token.kind) {
                    Some(TokenKind::Quoted(_)) => Ok(slot),
                    _ => self.follow(tokens, word, slot, deeper),
                }
            }
            (Takes::Arguments(count), _) => {
                let arguments = self.operands(tokens, name, count, at)?;
                Ok(self.call(name, held, arguments, at.line))
            }
            _ => Ok(held),
        }
    }

    fn call(&mut self, name: &str, callee: Typed, mut arguments: Vec<Typed>, line: Line) -> Typed {
        if let Some(index) = arguments.iter().position(|argument| argument.shape.is_empty()) {
            return arguments.swap_remove(index);
        }
        self.frame.makes_calls = true;
        let (arguments, shapes) = Typed::unzip(arguments);
        let route = if callee.shape.sole_function().is_some() { Route::Direct } else { Route::ThroughValue };
        let (mut instance, mut shape) = (None, Shape::default());
        for callable in callee.shape.functions() {
            let id = self.calls.call(callable, route, &shapes, self.frame.clock.earliest);
            shape.add(&self.calls.instance(id).result);
            instance = (route == Route::Direct).then_some(id);
        }
        Typed::new(
            Expression::Call { name: name.into(), callee: callee.expression.into(), instance, arguments, line },
            shape,
        )
    }

    fn built_in(&mut self, tokens: &mut &'a [Token], kind: BuiltIn, at: Position) -> Formed {
        let (name, count) = (kind.spelling(), kind.arity());
        let mut operands = Vec::new();
        for index in 0..count {
            let at = at.operand(name, index, count);
            // Passing over the very last operand drops it unread, so what is wrong or unknown in it stays there.
            let is_optional = matches!(kind, BuiltIn::IfElse | BuiltIn::And | BuiltIn::Or) && at.is_last;
            operands.push(match is_optional && !tokens.is_empty() {
                true => self.whole(std::mem::take(tokens), at.line, at.depth),
                false => self.operand(tokens, at)?,
            });
        }
        Ok(built_in(kind, operands, at.line))
    }
}

fn built_in(built_in: BuiltIn, operands: Vec<Typed>, line: Line) -> Typed {
    let (operands, shapes) = Typed::unzip(operands);
    let shape = result_shape(built_in, &shapes);
    Typed::new(Expression::BuiltIn { built_in, operands, result: shape.rust_type(), line }, shape)
}

pub fn result_shape(built_in: BuiltIn, operands: &[Shape]) -> Shape {
    use BuiltIn::*;
    match built_in {
        Add | Subtract | Multiply | Divide | Remainder | Length => Kind::Number.into(),
        Less | Greater | AtMost | AtLeast | Equal | Unequal | And | Or | Not => Kind::Truth.into(),
        Join | Glue => Kind::Text.into(),
        IfElse => operands[1].clone().with(&operands[2]),
    }
}
