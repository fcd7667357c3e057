//! The families of `printf` and `scanf`, whose format gives the types of the arguments for `...`.
//!
//! C never sees the program's format, but a plainer one with the same meaning: each conversion takes the next argument,
//! and none takes a `long double`. So C reads only what was checked, and `%2$s` works where the library lacks it.
#![allow(unsafe_code)]

mod directive;
mod print;
mod scan;

use std::borrow::Cow;

use enigma_core::{Fault, Outcome, fail};
use enigma_runtime::Value;

use crate::convert::{Address, Storer, Unit};
use crate::function::about_argument;
use crate::platform::Platform;
use crate::types::{Integer, Signature, Type};
use crate::variadic::{self, Further};
use crate::{function, library};
use directive::{Directive, Piece};
use scan::Receiver;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Print,
    Scan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Formatted {
    pub family: Family,
    /// Which parameter is the format. It is the last.
    pub index: usize,
    unit: Unit,
    subject: Subject,
}

/// What the function writes to or reads from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subject {
    /// It is not of the C library, so its other parameters are its own affair.
    Unknown,
    Elsewhere,
    /// The text at its first parameter.
    Text,
    /// The same, with as much room as its second parameter says.
    Bounded,
}

/// The arguments for `...`, while they are worked out.
struct Plan<'a> {
    formatted: Formatted,
    /// Handles to all that was sent.
    arguments: &'a [Value],
    storer: &'a mut Storer,
    /// The format that C will get.
    format: Vec<u32>,
    further: Further,
    receivers: Vec<Receiver>,
    /// How many arguments have been taken in order, and whether any has been by its number.
    taken: usize,
    is_numbered: bool,
    /// How many conversions so far count towards the result of `scanf`.
    assignments: usize,
}

impl Family {
    /// As the attribute `format` calls it.
    pub fn named(name: &str) -> Option<Self> {
        match name.strip_prefix("gnu_").unwrap_or(name) {
            "printf" => Some(Self::Print),
            "scanf" => Some(Self::Scan),
            _ => None,
        }
    }
}

impl Formatted {
    /// By the function's name, or else by what its attribute `format` has `stated`.
    pub(crate) fn recognise(symbol: &str, kind: &Type, stated: Option<(Family, usize)>, on: Platform) -> Option<Self> {
        let by_attribute =
            stated.map(|(family, index)| Self { family, index, unit: Unit::Byte, subject: Subject::Unknown });
        // Microsoft's wide functions give `%s` another meaning.
        let found =
            Self::standard(symbol).filter(|found| found.unit == Unit::Byte || !on.is_windows()).or(by_attribute)?;
        let Type::Function(signature) = kind else { return None };
        let counts = matches!(signature.result, Type::Integer(_) | Type::Void);
        let takes_format = matches!(signature.parameters.get(found.index..), Some([Type::Pointer(_)]));
        let takes_text = matches!(signature.parameters.first(), Some(Type::Pointer(_)));
        let fits = match found.subject {
            Subject::Unknown => true,
            Subject::Elsewhere => counts,
            Subject::Text | Subject::Bounded => counts && takes_text,
        };
        (signature.is_variadic && takes_format && fits).then_some(found)
    }

    fn standard(symbol: &str) -> Option<Self> {
        let name = symbol.trim_start_matches('_');
        let name = ["isoc99_", "isoc23_"].iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name);
        let (name, is_fortified) = name.strip_suffix("_chk").map_or((name, false), |name| (name, true));
        let (index, subject) = match name {
            "printf" | "wprintf" | "scprintf" | "scanf" | "wscanf" => (0, Subject::Elsewhere),
            "fprintf" | "fwprintf" | "dprintf" | "asprintf" | "syslog" | "fscanf" | "fwscanf" => {
                (1, Subject::Elsewhere)
            }
            "sprintf" | "sscanf" | "swscanf" => (1, Subject::Text),
            "snprintf" | "swprintf" => (2, Subject::Bounded),
            _ => return None,
        };
        // A fortified function also takes a flag, and the size of its buffer.
        let index = index + usize::from(is_fortified) * if subject == Subject::Elsewhere { 1 } else { 2 };
        let family = if name.ends_with("scanf") { Family::Scan } else { Family::Print };
        Some(Self { family, index, unit: if name.contains('w') { Unit::Wide } else { Unit::Byte }, subject })
    }

    /// Whether a call with this format is sure to change none of the arguments for `...`.
    pub fn only_reads(self, format: &str) -> bool {
        let writes = |piece: &Piece| matches!(piece, Piece::Directive(directive) if directive.letter == 'n');
        let format: Vec<u32> = format.bytes().map(u32::from).collect();
        self.family == Family::Print
            && directive::pieces(&format, self.family).is_ok_and(|pieces| !pieces.iter().any(writes))
    }

    /// Calls the function, and stores what it scanned in the arguments. Its result is left at `result`.
    ///
    /// # Safety
    /// As for [`function::call_variadic`], of which `places` are the named arguments. `storer` must have stored those.
    pub(crate) unsafe fn call(
        self,
        function: &function::CFunction,
        arguments: &mut [Value],
        storer: &mut Storer,
        places: &[Address],
        result: Address,
    ) -> Outcome {
        let blame = |fault: Fault| fault.about(&function.name);
        // SAFETY: the caller has filled the places as the signature says. A pointer among them that is not null is the
        // program's promise, as in C.
        unsafe {
            let word = |index: usize| places[index].cast::<Address>().read();
            self.refuse_null(&function.signature, word).map_err(blame)?;
            if word(self.index).is_null() {
                return function::call_variadic(
                    function.address,
                    &function.signature,
                    places,
                    &Further::default(),
                    result,
                );
            }
            let input = (self.family == Family::Scan && self.subject == Subject::Text).then(|| word(0));
            let plan = self
                .plan(&self.unit.units(word(self.index)).collect::<Vec<_>>(), input, arguments, storer)
                .map_err(blame)?;
            let Plan { format, further, mut receivers, .. } = plan;
            let mut format = self.unit.block(&format, 0);
            places[self.index].cast::<Address>().write(format.start().cast());
            if self.family == Family::Print && matches!(self.subject, Subject::Text | Subject::Bounded) {
                self.check_room(storer.room_at(word(0)), word, &further).map_err(blame)?;
            }

            // The count is needed even if the program has declared it away.
            let mut signature = Cow::Borrowed(&*function.signature);
            if matches!(signature.result, Type::Void) {
                signature.to_mut().result = Type::Integer(Integer::INT);
            }
            function::call_variadic(function.address, &signature, places, &further, result)?;
            let assigned = match self.subject {
                Subject::Unknown => None,
                _ => Some(usize::try_from(result.cast::<usize>().read() as i32).unwrap_or(0)),
            };
            receivers.iter_mut().try_for_each(|receiver| receiver.deliver(assigned, arguments)).map_err(blame)
        }
    }

    /// # Safety
    /// `input` must be text that ends in a NUL.
    unsafe fn plan<'a>(
        self,
        format: &[u32],
        input: Option<Address>,
        arguments: &'a [Value],
        storer: &'a mut Storer,
    ) -> Outcome<Plan<'a>> {
        let (further, receivers, taken, is_numbered, assignments) = Default::default();
        let written = Vec::with_capacity(format.len());
        let mut plan = Plan {
            formatted: self,
            arguments,
            storer,
            format: written,
            further,
            receivers,
            taken,
            is_numbered,
            assignments,
        };
        // SAFETY: the caller says so.
        let input_length = input.map(|input| unsafe { self.unit.units(input).count() });
        for piece in directive::pieces(format, self.family)? {
            match (piece, self.family) {
                (Piece::Literal(units), _) => plan.format.extend(units),
                (Piece::Directive(directive), Family::Print) => plan.print(&directive)?,
                (Piece::Directive(directive), Family::Scan) => plan.scan(&directive, input_length)?,
            }
        }
        if self.index + 1 + plan.further.kinds.len() > variadic::MOST_ARGUMENTS {
            fail!("the format needs more than the {} arguments that a call may have", variadic::MOST_ARGUMENTS);
        }
        Ok(plan)
    }

    fn refuse_null(self, signature: &Signature, word: impl Fn(usize) -> Address) -> Outcome {
        for (index, kind) in signature.parameters.iter().enumerate() {
            let is_unused = index == 0 && self.subject == Subject::Bounded && word(1).is_null();
            if self.subject != Subject::Unknown
                && matches!(kind, Type::Pointer(_))
                && word(index).is_null()
                && !is_unused
            {
                return Err(about_argument(index, Fault::new(format!("this `{kind}` cannot be none"))));
            }
        }
        Ok(())
    }

    /// A string or list that is sent as the buffer is copied, and so has a known `room`, in bytes.
    ///
    /// # Safety
    /// `word` must give the named arguments, and `further` be what the format among them needs.
    unsafe fn check_room(self, room: Option<usize>, word: impl Fn(usize) -> Address, further: &Further) -> Outcome {
        let bound = if self.subject == Subject::Bounded { word(1) as usize } else { usize::MAX };
        let mut needed = bound.saturating_mul(self.unit.size());
        let Some(room) = room.filter(|&room| needed > room) else { return Ok(()) };
        if self.unit == Unit::Byte {
            let (pointer, result) = (Type::pointer(Type::Void, false), Type::Integer(Integer::INT));
            let measurer = Signature { result, parameters: vec![pointer; 3], is_variadic: true };
            let mut words = [0, 0, word(self.index) as u64, 0];
            let [places @ .., length] = words.each_mut().map(|word| std::ptr::from_mut(word).cast());
            let snprintf = library::find(b"c", "snprintf").map_err(Fault::new)?;
            // SAFETY: with no buffer, `snprintf` only counts.
            unsafe { function::call_variadic(snprintf, &measurer, &places, further, length)? };
            needed = needed.min(usize::try_from(words[3] as i32).map_or(usize::MAX, |length| length + 1));
        }
        if needed > room {
            fail!("argument 1: the text does not fit the copy that C gets; send a pointer to enough memory");
        }
        Ok(())
    }
}

impl Plan<'_> {
    /// The index of the argument that has this `number`, or of the next.
    fn take(&mut self, number: Option<usize>, directive: &Directive) -> Outcome<usize> {
        self.is_numbered |= number.is_some();
        self.taken += usize::from(number.is_none());
        if self.is_numbered && self.taken > 0 {
            fail!("the format numbers some of its arguments and not others, as at `{directive}`");
        }
        let index = self.formatted.index.saturating_add(number.unwrap_or(self.taken));
        if index >= self.arguments.len() {
            let (number, sent) = (index.saturating_add(1), self.arguments.len());
            fail!("`{directive}` in the format needs argument {number}, but the call has only {sent}");
        }
        Ok(index)
    }

    fn write(&mut self, text: &str) {
        self.format.extend(text.chars().map(u32::from));
    }
}

fn about(index: usize, directive: &Directive) -> impl Fn(Fault) -> Fault {
    move |fault| fault.about(&format!("argument {} for `{directive}`", index + 1))
}
