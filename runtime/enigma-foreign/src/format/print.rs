//! What each conversion of `printf` takes.

use enigma_core::{Outcome, fail};

use super::directive::{Amount, Directive};
use super::{Plan, about};
use crate::convert::{Address, Scalar};
use crate::platform::{Platform, System};
use crate::syntax::wide_char;
use crate::types::{Integer, Sign, Type, Width};

impl Plan<'_> {
    pub(super) fn print(&mut self, directive: &Directive) -> Outcome {
        self.write("%");
        self.format.extend(directive.flags);
        self.amount(directive.width, "", directive)?;
        self.amount(directive.precision, ".", directive)?;

        let (host, letter) = (Platform::HOST, directive.letter);
        // An argument that is narrower than `int` is passed as one.
        let width = directive.length.filter(|width| !matches!(width, Width::Char | Width::Short)).unwrap_or(Width::Int);
        let integer = |sign| Type::Integer(Integer::basic(width, sign));
        let text = |unit| Type::pointer(Type::Integer(unit), true);
        let (modifier, kind) = match letter {
            _ if !directive.has_known_length() => return Err(directive.not_understood()),
            'd' | 'i' => (directive.modifier(), integer(Sign::Signed)),
            'o' | 'u' | 'x' | 'X' => (directive.modifier(), integer(Sign::Wrapping)),
            'b' | 'B' if host.system == System::Gnu => (directive.modifier(), integer(Sign::Wrapping)),
            'a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G' => ("", Type::Double),
            'c' | 'C' => (if directive.is_wide() { "l" } else { "" }, Type::Integer(Integer::INT)),
            's' | 'S' if directive.is_wide() => ("l", text(wide_char(host))),
            's' => ("", text(Integer::CHAR)),
            'p' => ("", Type::pointer(Type::Void, true)),
            'n' if matches!(host.system, System::Apple | System::Msvc) => fail!("this system's library forbids `%n`"),
            'n' => {
                self.write(directive.modifier());
                self.write("n");
                return self.receive_count(directive);
            }
            _ if takes_nothing(letter) => {
                self.format.push(letter.into());
                return Ok(());
            }
            _ => return Err(directive.not_understood()),
        };
        self.write(modifier);
        self.format.push(if matches!(letter, 'C' | 'S') { letter.to_ascii_lowercase() } else { letter }.into());
        self.pass(&kind, directive.number, directive)
    }

    fn amount(&mut self, amount: Option<Amount>, mark: &str, directive: &Directive) -> Outcome {
        match amount {
            None => {}
            Some(Amount::Written(amount)) if i32::try_from(amount).is_err() => {
                fail!("`{directive}` in the format is too wide");
            }
            Some(Amount::Written(amount)) => self.write(&format!("{mark}{amount}")),
            Some(Amount::Sent(number)) => {
                self.write(&format!("{mark}*"));
                self.pass(&Type::Integer(Integer::INT), number, directive)?;
            }
        }
        Ok(())
    }

    fn pass(&mut self, kind: &Type, number: Option<usize>, directive: &Directive) -> Outcome {
        let index = self.take(number, directive)?;
        let value = self.arguments[index].peek().unwrapped();
        // An address may be shown as a number of its size, and a whole number as an address.
        let kind = match (kind, Address::from_value(&value)) {
            (Type::Integer(integer), Some(address)) if integer.size() == size_of::<Address>() => {
                self.further.push_address(address);
                return Ok(());
            }
            _ if directive.letter == 'p' && matches!(kind, Type::Pointer(_)) && value.number().is_some() => {
                &Type::Integer(Integer::new("uintptr_t", Width::Size, Sign::Wrapping))
            }
            _ => kind,
        };
        self.further.push(kind.clone(), &value, self.storer).map_err(about(index, directive))
    }
}

fn takes_nothing(letter: char) -> bool {
    match letter {
        '%' => true,
        'm' => Platform::HOST.is_linux(),
        // The GNU library prints these as they are, so `100%\n` works there.
        _ => Platform::HOST.system == System::Gnu && !letter.is_ascii_alphanumeric() && !"$*.-+#' ".contains(letter),
    }
}
