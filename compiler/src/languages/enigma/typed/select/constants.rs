//! Selects constants, in the type that is wanted.

use enigma_runtime::Value;
use enigma_runtime::typed::Real;
use enigma_runtime::value::{self, Text};

use super::{Selector, Term};
use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::{DECIMAL, TEXT, WHOLE};
use crate::languages::enigma::ir::{self, Target};
use crate::languages::enigma::typed::form::{Expr, Item};
use crate::languages::enigma::typed::representation::Repr;

/// A list of more literals is made from data, which costs rustc far less than a call for each item.
const LONGEST_SPELT_OUT: usize = 32;

fn spelling(value: &Value) -> Expr {
    Expr::Str(String::from_utf8_lossy(&value.to_bytes()).into())
}

fn once(value: Expr) -> Term {
    Term::owned(Expr::Macro("literal", Some("once"), value.into()), Repr::Value)
}

impl Selector<'_, '_> {
    /// `wanted` is only a preference.
    pub(super) fn constant(&mut self, value: &Value, wanted: &Repr) -> Term {
        let held = Type::of_constant(value);
        let in_value =
            |literal: Expr, keyword| Term::reference(Expr::Macro("literal", keyword, literal.into()), Repr::Value);
        match (value.repr(), wanted) {
            (value::Repr::None, Repr::Value) => Term::owned(Expr::path("Value::NONE"), Repr::Value),
            (value::Repr::None, _) => Term::owned(Expr::call_of(wanted, "default", []), wanted.clone()),
            (value::Repr::Bool(_), _) => Term::owned(Expr::Bool(value.is_true()), Repr::Bool),
            (value::Repr::Int(whole), Repr::Value) => in_value(Expr::whole(*whole), None),
            (value::Repr::Int(whole), _) => Term::owned(Expr::whole(*whole), Repr::Int),
            (value::Repr::Float(bits), _) => Term::owned(Expr::Float(*bits), Repr::Float),
            (value::Repr::Builtin(builtin), &Repr::Enum(id)) => Term::owned(
                Expr::Item(Item::Variant(id, self.variant(id, Target::Builtin(builtin.id)))),
                wanted.clone(),
            ),
            (value::Repr::Builtin(builtin), _) => {
                Term::owned(Expr::call("Value::builtin", [Expr::builtin(builtin.id).borrowed()]), Repr::Value)
            }
            (value::Repr::Standard(_), _) => {
                let streams = ["Value::stdin", "Value::stdout", "Value::stderr", "Value::zero"];
                let path = streams
                    .into_iter()
                    .find(|path| path.as_bytes().ends_with(&value.to_bytes()))
                    .unwrap_or("Value::zero");
                Term::owned(Expr::call(path, []), Repr::Value)
            }
            (value::Repr::Ratio(ratio), _) => match Real::from(value.clone()).digits_and_scale() {
                Some((digits, scale)) if *wanted != Repr::Value => {
                    let repr = if *wanted == Repr::Real { Repr::Real } else { Repr::Number };
                    Term::owned(Expr::call_of(&repr, "decimal", [Expr::whole(digits), Expr::whole(scale)]), repr)
                }
                _ => once(Expr::call("Value::ratio", [ratio.0.numerator, ratio.0.denominator].map(Expr::whole))),
            },
            (_, Repr::Wide) if held.range.is_bounded() && held.is(WHOLE) => {
                Term::owned(Expr::Whole(held.range.low, Some(Repr::Wide)), Repr::Wide)
            }
            // Only a literal is this large, so its decimals end.
            _ if !held.is(TEXT) => {
                once(Expr::call("Value::decimal", [spelling(value)]).method("unwrap_or_default", []))
            }
            _ if std::str::from_utf8(&value.to_bytes()).is_err() => {
                once(Expr::call("Value::decode", [Expr::Bytes(value.to_bytes().into())]))
            }
            _ => match (Text::is_inline(&String::from_utf8_lossy(&value.to_bytes())), wanted) {
                (true, Repr::Value) => in_value(spelling(value), Some("text")),
                (is_inline, _) => Term::reference(
                    Expr::Macro("text", (!is_inline).then_some("long"), spelling(value).into()),
                    Repr::Text,
                ),
            },
        }
    }

    /// A long list of nothing but strings and literal numbers.
    pub(super) fn long_list(&self, items: &[ir::Expr]) -> Option<Term> {
        let spelt = |item: &ir::Expr| {
            let (value, held) = item.constant().map(|value| (value, Type::of_constant(value)))?;
            let text = String::from_utf8(value.to_bytes()).ok().filter(|_| held.has(TEXT | WHOLE | DECIMAL))?;
            Some(Expr::Str(if held.has(TEXT) { format!("'{text}") } else { text }.into()))
        };
        let items =
            items.iter().map(spelt).collect::<Option<Vec<_>>>().filter(|items| items.len() > LONGEST_SPELT_OUT)?;
        Some(Term::owned(Expr::call("Value::literals", [Expr::Array(items).borrowed()]), Repr::Value))
    }
}
