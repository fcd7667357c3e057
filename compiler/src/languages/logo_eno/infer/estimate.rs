//! Prepares an expression for the run-time reader, and bounds what reading it can give and call.
//!
//! Going from the last token to the first, it finds the shape of an operand that would start at each, and the range of
//! places where that operand may end. That covers every form at once, in time that grows only gently with their number.

use std::collections::{BTreeMap, HashMap};

use enigma_logo_eno::BuiltIn;

use super::Inference;
use super::calls::Route;
use super::expression::{NUMBER_TOO_LARGE, result_shape};
use super::heap::Presence;
use super::names::Found;
use super::shape::{Callable, Kind, Shape};
use crate::languages::logo_eno::ir::{Expression, Line, ReadToken, Reading, TagChange};
use crate::languages::logo_eno::syntax::tree::{Token, TokenKind};

/// A range wider than this is taken to reach the end of the tokens, and so is a longer chain of indices and slots.
const WIDEST: usize = 16;

/// Places between tokens, from `first` to `last` inclusive.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Places {
    first: usize,
    last: usize,
}

impl Places {
    fn at(place: usize) -> Self {
        Self { first: place, last: place }
    }
}

/// A value, and where its tokens end.
#[derive(Clone, Default, PartialEq, Eq)]
struct Reach {
    shape: Shape,
    ends: Option<Places>,
}

impl Reach {
    fn new(shape: impl Into<Shape>, ends: Places) -> Self {
        Self { shape: shape.into(), ends: Some(ends) }
    }

    fn add(&mut self, other: &Self) {
        self.shape.add(&other.shape);
        let span = |a: Places, b: Places| Places { first: a.first.min(b.first), last: a.last.max(b.last) };
        self.ends = self.ends.into_iter().chain(other.ends).reduce(span);
    }
}

struct Table<'a> {
    tokens: &'a [Token],
    /// What each of their words is as a name.
    names: &'a BTreeMap<&'a str, Found>,
    /// The operand that starts at each place. At the end there is none, and its shape is empty.
    operands: Vec<Reach>,
    /// All the operands that start at each place or later.
    onwards: Vec<Reach>,
}

impl Table<'_> {
    /// The shapes of `count` operands in a row, and where the last ends.
    fn operands(&self, mut start: Places, count: usize) -> (Vec<Shape>, Places) {
        let mut shapes = Vec::new();
        for _ in 0..count {
            let mut operand = Reach::default();
            match start.last - start.first {
                ..WIDEST => self.operands[start.first..=start.last].iter().for_each(|other| operand.add(other)),
                _ => operand.add(&self.onwards[start.first]),
            }
            start = operand.ends.unwrap_or(Places::at(self.tokens.len()));
            shapes.push(operand.shape);
        }
        (shapes, start)
    }
}

impl<'a> Inference<'a> {
    /// `tokens` for the reader, and the shapes of the `count` expressions that they must make.
    pub(super) fn estimate(&mut self, tokens: &'a [Token], count: usize, line: Line) -> (Reading, Vec<Shape>) {
        self.frame.makes_calls = true;
        let mut names = BTreeMap::new();
        for word in tokens.iter().filter_map(Token::word) {
            names.entry(word).or_insert_with(|| self.find(word));
        }
        let blank = vec![Reach::new(Shape::default(), Places::at(tokens.len())); tokens.len() + 1];
        let mut table = Table { tokens, names: &names, operands: blank.clone(), onwards: blank };
        for place in (0..tokens.len()).rev() {
            table.operands[place] = self.operand_at(&table, place);
            table.onwards[place] = table.onwards[place + 1].clone();
            table.onwards[place].add(&table.operands[place]);
        }
        (reading(tokens, &names, line), table.operands(Places::at(0), count).0)
    }

    fn operand_at(&mut self, table: &Table, place: usize) -> Reach {
        let next = Places::at(place + 1);
        match &table.tokens[place].kind {
            TokenKind::Number(_) => Reach::new(Kind::Number, next),
            TokenKind::Text(_) => Reach::new(Kind::Text, next),
            &TokenKind::Function(function) => Reach::new(Kind::Function(Callable { function, has_self: false }), next),
            TokenKind::Malformed(_) => Reach::new(Shape::default(), next),
            TokenKind::Tag(change, _) => {
                let Reach { shape, ends } = table.operands[place + 1].clone();
                Reach { shape: if *change == TagChange::Add { shape.tagged() } else { shape }, ends }
            }
            TokenKind::Quoted(word) => Reach::new(table.names[word.as_str()].shape.clone(), next),
            TokenKind::Word(word) => {
                let found = &table.names[word.as_str()];
                let mut reach = self.follow_all(table, Reach::new(found.shape.clone(), next));
                match BuiltIn::named(word) {
                    _ if found.presence == Presence::Always => {}
                    Some(built_in) => {
                        let (operands, ends) = table.operands(next, built_in.arity());
                        reach.add(&Reach::new(result_shape(built_in, &operands), ends));
                    }
                    None => reach.add(&Reach::new(Kind::Text, next)),
                }
                reach
            }
        }
    }

    /// All that may come of letting `held` take indices, slot words and arguments.
    fn follow_all(&mut self, table: &Table, mut held: Reach) -> Reach {
        let mut result = Reach::default();
        let mut steps = 0;
        while let Some(start) = held.ends {
            let mut next = self.follow_once(table, &held.shape, start, &mut result);
            steps += 1;
            if steps >= WIDEST && next.ends.is_some() {
                next.add(&Reach::new(held.shape.clone(), Places { last: table.tokens.len(), ..start }));
                if next == held {
                    break;
                }
            }
            held = next;
        }
        result
    }

    /// Adds what is finished to `result`, and gives the items and slots that go on.
    fn follow_once(&mut self, table: &Table, held: &Shape, start: Places, result: &mut Reach) -> Reach {
        let end = table.tokens.len();
        let mut next = Reach::default();
        let mut finish = |shape: Shape, ends| result.add(&Reach::new(shape, ends));
        let plain = held.only(|kind| matches!(kind, Kind::Number | Kind::Truth | Kind::Text));
        if !plain.is_empty() {
            finish(plain, start);
        }
        let is_waiting = |kind| match kind {
            Kind::Function(callable) => !self.tree[callable.function].parameters.is_empty(),
            _ => matches!(kind, Kind::List(_)),
        };
        if start.last == end && held.kinds().any(is_waiting) {
            finish(held.only(is_waiting), Places::at(end));
        }
        if start.first < end && held.lists().next().is_some() {
            next = Reach::new(self.heap.items(held), table.operands(start, 1).1);
        }
        for callable in held.functions() {
            let (arguments, ends) = table.operands(start, self.tree[callable.function].parameters.len());
            let instance = (!arguments.iter().any(Shape::is_empty))
                .then(|| self.calls.call(callable, Route::ThroughValue, &arguments, self.frame.clock.earliest));
            finish(instance.map(|id| self.calls.instance(id).result.clone()).unwrap_or_default(), ends);
        }
        let objects = held.only(|kind| matches!(kind, Kind::Object(_)));
        if !objects.is_empty() {
            next.add(&self.follow_objects(table, &objects, start, result));
        }
        next
    }

    fn follow_objects(&mut self, table: &Table, objects: &Shape, start: Places, result: &mut Reach) -> Reach {
        let mut next = Reach::default();
        let mut finish = |shape: Shape, ends| result.add(&Reach::new(shape, ends));
        if start.last - start.first >= WIDEST {
            let ends = Places { last: table.tokens.len(), ..start };
            let slots = table.names.keys().map(|word| self.heap.look_up(objects, Some(word), self.frame.clock).0);
            let slots = slots.fold(Shape::default(), |all, slot| all.with(&slot));
            finish(slots.clone().with(objects), ends);
            return Reach::new(slots, ends);
        }
        for place in start.first..=start.last {
            let token = table.tokens.get(place);
            let (slot, presence) = self.heap.look_up(objects, token.and_then(Token::word), self.frame.clock);
            if presence != Presence::Always {
                finish(objects.clone(), Places::at(place));
            }
            match token.map(|token| &token.kind) {
                _ if presence == Presence::Never => {}
                Some(TokenKind::Quoted(_)) => finish(slot, Places::at(place + 1)),
                _ => next.add(&Reach::new(slot, Places::at(place + 1))),
            }
        }
        next
    }
}

fn reading(tokens: &[Token], names: &BTreeMap<&str, Found>, line: Line) -> Reading {
    let mut reading = Reading { tokens: Vec::new(), values: Vec::new(), line };
    let mut indices = HashMap::new();
    for token in tokens {
        let mut add = |value| {
            reading.values.push(value);
            reading.values.len() - 1
        };
        let mut index =
            |word| *indices.entry(word).or_insert_with(|| add(Expression::Name(names[word].binding.clone())));
        let token = match &token.kind {
            TokenKind::Number(number) if number.is_infinite() => ReadToken::Malformed(NUMBER_TOO_LARGE.into()),
            TokenKind::Number(number) => ReadToken::Number(*number),
            TokenKind::Text(text) => ReadToken::Text(text.clone()),
            TokenKind::Word(word) if names[word.as_str()].presence == Presence::Never => {
                BuiltIn::named(word).map_or_else(|| ReadToken::Word(word.clone()), ReadToken::BuiltIn)
            }
            TokenKind::Word(word) => ReadToken::Name(word.clone(), index(word.as_str())),
            TokenKind::Quoted(word) => ReadToken::Quoted(word.clone(), index(word.as_str())),
            TokenKind::Tag(change, tag) => ReadToken::Tag(*change, tag.clone()),
            TokenKind::Function(function) => ReadToken::Function(add(Expression::Function(*function))),
            TokenKind::Malformed(message) => ReadToken::Malformed(message.clone()),
        };
        reading.tokens.push(token);
    }
    reading
}
