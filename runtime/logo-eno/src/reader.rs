//! Evaluates an expression token by token. Only an expression whose form depends on what its names hold at run time
//! comes here, and its functions are compiled all the same.
//!
//! Nothing can be assigned during an expression, so the compiled code looks up its names first and passes their values.

use enigma_core::fault::Line;
use enigma_core::{Fault, Outcome, Traced, fail, stack};

use crate::builtin::{BuiltIn, order};
use crate::number;
use crate::value::Value;

/// An index is into the values passed with the tokens.
pub enum Token {
    Number(f64),
    Text(&'static str),
    /// A word that is no visible name.
    Word(&'static str),
    BuiltIn(BuiltIn),
    /// A word that is a name, unless its value is unset.
    Name(&'static str, usize),
    /// `@word`.
    Quoted(&'static str, usize),
    Tag(&'static str),
    Untag(&'static str),
    Function(usize),
    /// Holds the message.
    Malformed(&'static str),
}

/// Reads exactly `N` expressions.
pub fn read<const N: usize>(tokens: &'static [Token], values: &[Value], line: Line) -> Outcome<[Value; N]> {
    let mut results = [const { Value::Unset }; N];
    Reader { tokens, values, line }.read_into(&mut results).at(line)?;
    Ok(results)
}

pub fn missing_operand(taker: &str) -> String {
    format!("`{taker}` lacks an operand")
}

pub fn unknown_name(word: &str) -> String {
    format!("`@{word}` names nothing that is visible here")
}

/// `word` is the first token left, if it is a word.
pub fn left_over(word: Option<&str>) -> String {
    match word {
        Some(word) => format!("`{word}` is left over: the expression before it is complete and has no such slot"),
        None => "an operand is left over: the expression before it is complete".into(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Evaluate the very last operand of the value.
    Last,
    Evaluate,
    /// Only find where the operand ends. The result means nothing.
    Measure,
}

impl Mode {
    /// The mode of an operand that others follow.
    fn inner(self) -> Self {
        if self == Self::Last { Self::Evaluate } else { self }
    }

    fn of_operand(self, index: usize, count: usize) -> Self {
        if index + 1 == count { self } else { self.inner() }
    }
}

struct Reader<'a> {
    /// Those not yet read.
    tokens: &'static [Token],
    values: &'a [Value],
    line: Line,
}

impl Token {
    fn word(&self) -> Option<&'static str> {
        match *self {
            Self::Word(word) | Self::Name(word, _) | Self::Quoted(word, _) => Some(word),
            Self::BuiltIn(built_in) => Some(built_in.spelling()),
            _ => None,
        }
    }
}

impl Reader<'_> {
    fn read_into(&mut self, results: &mut [Value]) -> Outcome {
        self.operands("call", results, Mode::Last)?;
        match self.tokens.first() {
            Some(Token::Malformed(message)) => fail!("{message}"),
            Some(token) => Err(Fault::new(left_over(token.word()))),
            None => Ok(()),
        }
    }

    fn operands(&mut self, taker: &str, results: &mut [Value], mode: Mode) -> Outcome {
        let count = results.len();
        for (index, result) in results.iter_mut().enumerate() {
            *result = self.operand(taker, mode.of_operand(index, count))?;
        }
        Ok(())
    }

    fn operand(&mut self, taker: &str, mode: Mode) -> Outcome<Value> {
        stack::check()?;
        let token = self.tokens.split_off_first().ok_or_else(|| Fault::new(missing_operand(taker)))?;
        match token {
            Token::Number(number) => Ok(Value::Number(*number)),
            Token::Text(text) | Token::Word(text) => Ok(Value::Literal(text)),
            Token::BuiltIn(built_in) => self.built_in(*built_in, mode),
            Token::Name(word, index) if self.values[*index].is_set() => {
                self.follow(word, self.values[*index].clone(), mode)
            }
            Token::Name(word, _) => BuiltIn::named(word).map_or(Ok(Value::Literal(word)), |it| self.built_in(it, mode)),
            Token::Quoted(word, index) if !self.values[*index].is_set() => Err(Fault::new(unknown_name(word))),
            Token::Quoted(_, index) | Token::Function(index) => Ok(self.values[*index].clone()),
            Token::Tag(tag) => Ok(self.operand(taker, mode)?.tag(tag)),
            Token::Untag(tag) => Ok(self.operand(taker, mode)?.untag(tag)),
            Token::Malformed(message) => fail!("{message}"),
        }
    }

    /// Lets what `name` holds take its indices, slot words and arguments.
    fn follow(&mut self, mut name: &'static str, mut held: Value, mode: Mode) -> Outcome<Value> {
        loop {
            let next = self.tokens.first();
            if let Some(function) = held.function().filter(|function| function.arity == 0 || next.is_some()) {
                let mut arguments = vec![Value::Unset; function.arity];
                self.operands(name, &mut arguments, mode)?;
                return if mode == Mode::Measure { Ok(held) } else { held.call(&arguments).called(name, self.line) };
            }
            let Some(next) = next else { return Ok(held) };
            if held.items().is_some() {
                let index = self.operand(name, mode.inner())?;
                held = held.item(if mode == Mode::Measure { 1.0 } else { index.number("a list's index")? })?;
                continue;
            }
            let found = next.word().map(|word| (word, held.slot(word))).filter(|(_, slot)| slot.is_set());
            let Some(found) = found else { return Ok(held) };
            (name, held) = found;
            self.tokens = &self.tokens[1..];
            if matches!(next, Token::Quoted(..)) {
                return Ok(held);
            }
        }
    }

    /// Passes over an operand that would have been read in `mode`.
    fn skip(&mut self, taker: &str, mode: Mode) -> Outcome {
        if mode == Mode::Last && !self.tokens.is_empty() {
            self.tokens = &[];
            return Ok(());
        }
        self.operand(taker, Mode::Measure).map(drop)
    }

    fn built_in(&mut self, built_in: BuiltIn, mode: Mode) -> Outcome<Value> {
        let (name, quoted) = (built_in.spelling(), built_in.quoted());
        if mode == Mode::Measure {
            return (0..built_in.arity()).try_fold(Value::Unset, |_, _| self.operand(name, mode));
        }
        let first = self.operand(name, mode.of_operand(0, built_in.arity()))?;
        let mut second = || self.operand(name, mode);
        let mut arithmetic = |operation: fn(f64, f64) -> Outcome<f64>| {
            Ok(Value::Number(operation(first.number(quoted)?, second()?.number(quoted)?)?))
        };
        Ok(match built_in {
            BuiltIn::Add => arithmetic(number::add)?,
            BuiltIn::Subtract => arithmetic(number::subtract)?,
            BuiltIn::Multiply => arithmetic(number::multiply)?,
            BuiltIn::Divide => arithmetic(number::divide)?,
            BuiltIn::Remainder => arithmetic(number::remainder)?,
            BuiltIn::Less => order(quoted, &first, &second()?)?.is_lt().into(),
            BuiltIn::Greater => order(quoted, &first, &second()?)?.is_gt().into(),
            BuiltIn::AtMost => order(quoted, &first, &second()?)?.is_le().into(),
            BuiltIn::AtLeast => order(quoted, &first, &second()?)?.is_ge().into(),
            BuiltIn::Equal => first.equals(&second()?).into(),
            BuiltIn::Unequal => (!first.equals(&second()?)).into(),
            BuiltIn::Join => first.join(&second()?),
            BuiltIn::Glue => first.glue(&second()?),
            BuiltIn::Not => (!first.is_true()).into(),
            BuiltIn::Length => Value::Number(first.length()),
            BuiltIn::And | BuiltIn::Or if first.is_true() == (built_in == BuiltIn::And) => second()?.is_true().into(),
            BuiltIn::And | BuiltIn::Or => {
                self.skip(name, mode)?;
                first.is_true().into()
            }
            BuiltIn::IfElse if first.is_true() => {
                let chosen = self.operand(name, mode.inner())?;
                self.skip(name, mode)?;
                chosen
            }
            BuiltIn::IfElse => {
                self.skip(name, mode.inner())?;
                self.operand(name, mode)?
            }
        })
    }
}
