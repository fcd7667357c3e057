//! Where each conversion of `scanf` stores: through a pointer as in C, or else in the object that was sent.
#![allow(unsafe_code)]

use enigma_core::{Outcome, fail};
use enigma_runtime::builtins::operand::expected;
use enigma_runtime::value::{Repr, Value};

use super::directive::{Amount, Directive};
use super::{Plan, about};
use crate::convert::{Address, Block, Unit, fetch};
use crate::function::about_argument;
use crate::platform::Platform;
use crate::types::{Integer, Sign, Type, Width};

/// The most characters that are set aside for text from a stream, which may well be shorter than its width.
const MOST_RESERVED: usize = 1 << 20;

/// The most bytes that a wide character of input can become.
const LONGEST_CHARACTER: usize = 6;

/// The memory that C fills for one object.
pub struct Receiver {
    argument: usize,
    block: Block,
    content: Content,
    /// How many conversions must have succeeded for it to be filled. `%n` is not counted.
    rank: Option<usize>,
    /// What the block starts with until C writes to it.
    blank: u64,
}

enum Content {
    Scalar(Type),
    Text(Unit),
    /// A pointer to text that C has allocated.
    Allocated(Unit),
}

impl Plan<'_> {
    /// `input_length` is that of the text to be scanned, unless it comes from a stream.
    pub(super) fn scan(&mut self, directive: &Directive, input_length: Option<usize>) -> Outcome {
        let integer = |sign| Some(Type::Integer(Integer::basic(directive.length.unwrap_or(Width::Int), sign)));
        let is_text = matches!(directive.letter, 'c' | 'C' | 's' | 'S' | '[');
        let (modifier, letter, scalar) = match directive.letter {
            _ if !directive.has_known_length() || (directive.allocates && !is_text) => {
                return Err(directive.not_understood());
            }
            '%' => ("", '%', None),
            letter @ ('d' | 'i' | 'n') => (directive.modifier(), letter, integer(Sign::Signed)),
            letter @ ('o' | 'u' | 'x' | 'X') => (directive.modifier(), letter, integer(Sign::Unsigned)),
            // They all read the same, but to the GNU library `%as` is an old spelling of `%ms`.
            'a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G' => match directive.length {
                None => ("", 'f', Some(Type::Float)),
                Some(_) => ("l", 'f', Some(Type::Double)),
            },
            'p' => ("", 'p', Some(Type::pointer(Type::Void, false))),
            letter if is_text => (if directive.is_wide() { "l" } else { "" }, letter.to_ascii_lowercase(), None),
            _ => return Err(directive.not_understood()),
        };
        let width = match directive.width {
            Some(Amount::Written(width)) => Some(width.min(i32::MAX as usize)),
            _ => None,
        };
        self.write("%");
        self.format.extend(directive.flags);
        self.write(&width.map(|width| width.to_string()).unwrap_or_default());

        let mut modifier = modifier;
        if letter == 'n' && !directive.is_suppressed() {
            self.receive_count(directive)?;
        } else if letter != '%' && !directive.is_suppressed() {
            self.assignments += 1;
            match (self.receiving(directive, is_text)?, scalar) {
                (Some(index), Some(kind)) => self.receive(index, Block::new(8), Content::Scalar(kind), None),
                (Some(index), None) => self.receive_text(index, directive, width, input_length)?,
                // The memory is the program's, so it must get the type that was asked for.
                (None, Some(Type::Double)) if directive.length == Some(Width::LongLong) => modifier = "L",
                (None, _) if directive.allocates => self.write("m"),
                (None, _) => {}
            }
        }
        self.write(modifier);
        self.format.push(letter.into());
        self.format.extend(directive.set);
        Ok(())
    }

    pub(super) fn receive_count(&mut self, directive: &Directive) -> Outcome {
        if let Some(index) = self.receiving(directive, false)? {
            let kind = Type::Integer(Integer::basic(directive.length.unwrap_or(Width::Int), Sign::Signed));
            self.receive(index, Block::new(8), Content::Scalar(kind), Some(u64::MAX));
        }
        Ok(())
    }

    /// The index of the object that is to receive a conversion. `None` if a pointer was sent, which is then passed on.
    fn receiving(&mut self, directive: &Directive, is_text: bool) -> Outcome<Option<usize>> {
        let index = self.take(directive.number, directive)?;
        let value = self.arguments[index].peek().unwrapped();
        match *value.repr() {
            Repr::Pointer(address) => self.further.push_address(address as usize as Address),
            _ if value.number().is_some() || value.as_bool().is_some() => return Ok(Some(index)),
            _ if is_text && value.chars().is_some() => return Ok(Some(index)),
            _ => {
                let wanted = if is_text { "a string to receive it" } else { "a number to receive it" };
                return Err(about(index, directive)(expected(&format!("{wanted}, or a pointer"), &value)));
            }
        }
        Ok(None)
    }

    fn receive_text(
        &mut self,
        index: usize,
        directive: &Directive,
        width: Option<usize>,
        input: Option<usize>,
    ) -> Outcome {
        let unit = if directive.is_wide() { Unit::Wide } else { Unit::Byte };
        let width = width.or(matches!(directive.letter, 'c' | 'C').then_some(1));
        let most = match (width, input) {
            (Some(width), Some(input)) => Some(width.min(input)),
            // What is allocated for `%c` has no NUL to end it.
            (Some(width), None) if matches!(directive.letter, 'c' | 'C') => Some(width),
            _ => input.or(width.filter(|&width| width <= MOST_RESERVED)),
        };
        let wants_code = matches!(directive.letter, 'c' | 'C')
            && width == Some(1)
            && self.arguments[index].peek().unwrapped().chars().is_none();
        let growth = if self.formatted.unit == Unit::Wide { LONGEST_CHARACTER } else { 1 };
        match most {
            _ if wants_code => self.receive(index, Block::new(8), Content::Scalar(Type::Integer(unit.integer())), None),
            Some(most) => self.receive(index, unit.block(&[], most.saturating_mul(growth)), Content::Text(unit), None),
            None if Platform::HOST.is_linux() => {
                self.write("m");
                self.receive(index, Block::new(8), Content::Allocated(unit), None);
            }
            None => fail!("`{directive}` in the format needs a width of at most {MOST_RESERVED}, as in `%80s`"),
        }
        Ok(())
    }

    /// With a `blank`, the result of the call does not tell whether the block was filled.
    fn receive(&mut self, argument: usize, mut block: Block, content: Content, blank: Option<u64>) {
        let (rank, blank) = (blank.is_none().then_some(self.assignments), blank.unwrap_or(0));
        block.bytes()[..8].copy_from_slice(&blank.to_ne_bytes());
        self.further.push_address(block.start().cast());
        self.receivers.push(Receiver { argument, block, content, rank, blank });
    }
}

impl Receiver {
    /// Changes the object if its conversion was reached. `assigned` is how many were, if the function is known to say.
    ///
    /// # Safety
    /// C must have obeyed the format.
    pub unsafe fn deliver(&mut self, assigned: Option<usize>, arguments: &mut [Value]) -> Outcome {
        let is_filled = match (self.rank, assigned) {
            (Some(rank), Some(assigned)) => rank <= assigned,
            (Some(_), None) if matches!(self.content, Content::Scalar(_)) => true,
            _ => self.block.bytes()[..8] != self.blank.to_ne_bytes(),
        };
        if !is_filled {
            return Ok(());
        }
        let start = self.block.start();
        // SAFETY: the block was made for this content, and text in it is followed by zeros.
        let value = unsafe {
            match &self.content {
                Content::Scalar(kind) => fetch(kind, start).map_err(|fault| about_argument(self.argument, fault))?,
                Content::Text(unit) => unit.text_at(start.cast()),
                Content::Allocated(unit) => {
                    let text = start.cast::<Address>().read();
                    let value = unit.text_at(text);
                    libc::free(text);
                    value
                }
            }
        };
        arguments[self.argument].update(|object| *object = value);
        Ok(())
    }
}
