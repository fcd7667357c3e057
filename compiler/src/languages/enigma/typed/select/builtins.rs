//! Selects the built-ins that have a typed step. Any other runs on values.

use enigma_runtime::catalog::{Action, Builtin, Id, LoneList};

use super::{Selector, Term};
use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::{BOOL, FLOAT, NONE, NUMBERS, STRAY, TEXT};
use crate::languages::enigma::ir::{self, Place};
use crate::languages::enigma::typed::form::Expr;
use crate::languages::enigma::typed::representation::Repr;

impl Selector<'_, '_> {
    /// Gives `None`, having selected nothing, where there is no such step.
    pub(super) fn builtin(
        &mut self,
        builtin: &Builtin,
        operands: &[ir::Expr],
        result: Type,
        place: &Place,
    ) -> Option<Term> {
        let types: Vec<Type> = operands.iter().map(|operand| self.type_of(operand)).collect();
        if builtin.is_arithmetic() || (builtin.id == Id::Mod && operands.len() == 2) {
            return self.arithmetic(builtin, operands, &types, result, place);
        }
        let may_spread = builtin.lone_list == LoneList::ItsItems
            && matches!(*types, [only] if only.may_be_list() || only.has(STRAY));
        if may_spread || (matches!(builtin.action, Action::Map(_)) && operands.len() != 1) {
            return None;
        }
        let truth = match (builtin.id, operands) {
            (Id::Equal | Id::Lesser | Id::Greater, [left, right]) => self.comparison(builtin.id, left, right, place),
            (Id::And | Id::Or, [_, ..]) => {
                let truths: Vec<Expr> = operands.iter().map(|operand| self.truth(operand)).collect();
                truths.into_iter().reduce(|all, next| all.infix(if builtin.id == Id::And { "&" } else { "|" }, next))?
            }
            (Id::Not, [only]) => self.truth(only).prefixed("!"),
            (Id::Bool, [only]) => self.truth(only),
            (Id::Pow, [base, exponent])
                if types[0].is(NUMBERS) && exponent.constant().and_then(|it| it.as_int()) == Some(2) =>
            {
                let repr = if result.has(FLOAT) { Repr::Real } else { Repr::Number };
                let outcome = Expr::call_of(&repr, "square", [self.operand(base)]);
                return Some(Term::owned(self.raise(outcome, place), repr));
            }
            (Id::BitAnd | Id::BitOr | Id::BitXor, [left, right]) => return self.bitwise(builtin, [left, right], place),
            (Id::Clone, [only]) => return Some(self.term(only)),
            (Id::List, _) => return self.spliced(operands, result),
            (Id::Table, []) => return Some(self.new_table(&[], &[], result)),
            (_, [first, ..]) if self.peek(first).is_some() => return None,
            (
                Id::Get
                | Id::Len
                | Id::Slice
                | Id::Find
                | Id::Keys
                | Id::Values
                | Id::Contains
                | Id::Reverse
                | Id::Repeat,
                [first, rest @ ..],
            ) => {
                return self.on_container(builtin.id, first, rest, place);
            }
            (Id::Float | Id::Sqrt | Id::Exp, [only]) if types[0].is(NUMBERS) => {
                return self.of_number(builtin, only, result, place);
            }
            _ => return self.on_text(builtin.id, operands, &types, place),
        };
        Some(Term::owned(truth, Repr::Bool))
    }

    /// `write` of nothing but strings and machine integers, to standard output or standard error.
    pub(super) fn plain_write(&mut self, value: &ir::Expr) -> Option<Expr> {
        let (ir::Expr::Op(operation), (Id::Write, [file, parts @ ..])) = (value, value.as_builtin()?) else {
            return None;
        };
        let file = file.constant().filter(|file| file.stream().is_some())?.to_bytes();
        let stream = ["enigma_core::stream::stdout", "enigma_core::stream::stderr"]
            .into_iter()
            .find(|path| path.as_bytes().ends_with(&file))?;
        parts
            .iter()
            .all(|part| self.type_of(part).is(TEXT) || self.repr(self.type_of(part)) == Repr::Int)
            .then_some(())?;
        let written = |part: &ir::Expr| match self.type_of(part).is(TEXT) {
            true => Expr::call("Written::Text", [self.term_as(part, &Repr::Text).borrowed()]),
            false => Expr::call("Written::Whole", [self.value_as(part, &Repr::Int)]),
        };
        let outcome = Expr::call(
            "Written::to",
            [Expr::call(stream, []), Expr::Array(parts.iter().map(written).collect()).borrowed()],
        );
        Some(self.raise(outcome, &operation.place))
    }

    /// The built-ins that take or make a string.
    fn on_text(&mut self, builtin: Id, operands: &[ir::Expr], types: &[Type], place: &Place) -> Option<Term> {
        let (first, held) = (operands.first()?, types[0]);
        let are_texts = types.iter().all(|held| held.is(TEXT));
        let text = |this: &mut Self| this.term_as(first, &Repr::Text);
        let (expr, repr, may_fail) = match builtin {
            Id::Num if held.is(NUMBERS) => return Some(self.term(first)),
            Id::Str if are_texts => return Some(self.term(first)),
            Id::Num if held.is(BOOL) => (self.truth(first).cast(Repr::Int), Repr::Int, false),
            Id::Num if held.is(TEXT | NONE) && held.has(TEXT) => (text(self).method("number", []), Repr::Number, true),
            Id::Str if self.repr(held) == Repr::Int => {
                (Expr::call("Text::digits", [self.value_as(first, &Repr::Int)]), Repr::Text, false)
            }
            Id::Ord if are_texts => (text(self).method("ord", []), Repr::Int, true),
            Id::Chr => (Expr::call("Text::chr", [self.operand(first)]), Repr::Text, true),
            Id::Trim if are_texts => (text(self).method("trim", []), Repr::Text, false),
            Id::Upper if are_texts => (text(self).method("upper", []), Repr::Text, false),
            Id::Lower if are_texts => (text(self).method("lower", []), Repr::Text, false),
            Id::Split if are_texts => {
                let whole = text(self);
                let separator = operands
                    .get(1)
                    .map_or(Expr::path("None"), |it| Expr::call("Some", [self.term_as(it, &Repr::Text).borrowed()]));
                (whole.method("parts", [separator]), Repr::List(Repr::Text.into()), false)
            }
            Id::StartsWith | Id::EndsWith if are_texts => {
                let name = if builtin == Id::StartsWith { "starts_with" } else { "ends_with" };
                (text(self).method(name, [self.term_as(&operands[1], &Repr::Text).borrowed()]), Repr::Bool, false)
            }
            Id::Type => {
                let term = self.term(first);
                (term.method("kind", []), Repr::Text, false)
            }
            Id::Read => (self.term_as(first, &Repr::Value).method("read_character", []), Repr::Text, true),
            _ => return None,
        };
        Some(Term::owned(if may_fail { self.raise(expr, place) } else { expr }, repr))
    }
}
