//! Arithmetic in a fast version.

use enigma_runtime::catalog::{Action, Builtin, Id};
use enigma_runtime::number::arithmetic::Operation;
use enigma_runtime::number::rounding::Rounding;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::scalars::Computed;
use crate::languages::enigma::emit::literals::float_literal;
use crate::languages::enigma::emit::variables::Emitter;
use crate::languages::enigma::ir::{Expr, Op, Place};
use crate::languages::enigma::optimize::types::{Class, INT, LIST, NUMBERS, STRINGS};

impl Emitter<'_> {
    /// What the expression is predicted to be, wherever only a number will do.
    fn number_class(&self, expression: &Expr) -> Option<Class> {
        self.type_of(expression).only(NUMBERS).class()
    }

    /// Whether it is likely to be a number itself, and not a list of them or something else to add to.
    fn is_number(&self, expression: &Expr, other_types_work: bool) -> bool {
        let held = self.type_of(expression);
        held.has(NUMBERS) && !(other_types_work && held.has(LIST | STRINGS))
    }

    pub(super) fn arithmetic(
        &mut self,
        builtin: &'static Builtin,
        operands: &[Expr],
        place: &Place,
    ) -> Option<Computed> {
        let other_types_work = builtin.id == Id::Add || operands.len() == 1;
        if !self.is_number(&operands[0], other_types_work)
            || !operands.iter().all(|operand| self.is_number(operand, false))
        {
            return None;
        }
        match (builtin.action, builtin.id, operands) {
            (Action::Fold(operation), _, [left, right]) => Some(self.binary(operation, left, right, operands)),
            (Action::Fold(_), _, [earlier @ .., _, _]) if !earlier.is_empty() => {
                let (last, earlier) = operands.split_last()?;
                self.arithmetic(
                    builtin,
                    &[Expr::op(Op::Builtin(builtin), earlier.to_vec(), place), last.clone()],
                    place,
                )
            }
            (_, Id::Mod, [left, right]) => Some(
                self.product_remainder(left, right)
                    .unwrap_or_else(|| self.binary(Operation::Remainder, left, right, operands)),
            ),
            (_, Id::Pow, [base, exponent]) => self.power(base, exponent),
            (Action::Round(rounding), _, [number]) => self.rounded(rounding, number),
            (_, Id::Abs, [number]) => {
                let class = self.number_class(number)?;
                let number = self.scalar(number, class);
                let method =
                    if matches!(class, Class::Int | Class::Mixed) { quote!(checked_abs()?) } else { quote!(abs()) };
                Some(Computed::Scalar(class, quote!(#number.#method)))
            }
            (_, Id::Float, [number]) => Some(Computed::Scalar(Class::Float, self.approximated(number))),
            // The root of what is not finite is not finite either.
            (_, Id::Sqrt, [number]) => {
                let number = self.float_operand(number, false);
                Some(Computed::Unchecked(Class::Float, quote!(#number.sqrt())))
            }
            (Action::StoreEach(_), _, [number]) | (_, Id::Exp, [number]) => {
                let (number, method) = (self.approximated(number), format_ident!("{}", builtin.name));
                Some(Computed::Unchecked(Class::Float, quote!(#number.#method())))
            }
            _ => None,
        }
    }

    fn binary(&mut self, operation: Operation, left: &Expr, right: &Expr, operands: &[Expr]) -> Computed {
        let variant = format_ident!("{operation:?}");
        // An infinite divisor would give a finite result, so it is tested first.
        let divides = matches!(operation, Operation::Divide | Operation::Remainder);
        // Beside a `Real`, a fraction that is a literal mostly needs only its nearest float.
        let class = |operand: &Expr, other: &Expr| {
            let is_beside_real = matches!(operand, Expr::Constant(_)) && self.number_class(other) == Some(Class::Real);
            self.number_class(operand).filter(|class| *class != Class::Mixed || !is_beside_real)
        };
        match (class(left, right), class(right, left)) {
            (Some(Class::Int), Some(Class::Int))
                if operation != Operation::Divide || self.unit.optimized.types.divides_evenly(operands) =>
            {
                let (left, right) = (self.scalar(left, Class::Int), self.scalar(right, Class::Int));
                Computed::Scalar(
                    Class::Int,
                    match operation {
                        Operation::Add => quote!(#left.checked_add(#right)?),
                        Operation::Subtract => quote!(#left.checked_sub(#right)?),
                        Operation::Multiply => quote!(#left.checked_mul(#right)?),
                        Operation::Divide => quote!(Whole::divide(#left, #right)?),
                        Operation::Remainder => quote!(#left.checked_rem(#right)?),
                    },
                )
            }
            (Some(Class::Float), _) | (_, Some(Class::Float)) => {
                let (left, right) = (self.float_operand(left, false), self.float_operand(right, divides));
                Computed::Unchecked(
                    Class::Float,
                    match operation {
                        Operation::Add => quote!((#left + #right)),
                        Operation::Subtract => quote!((#left - #right)),
                        Operation::Multiply => quote!((#left * #right)),
                        Operation::Divide => quote!((#left / #right)),
                        Operation::Remainder => quote!((#left % #right)),
                    },
                )
            }
            (Some(left_class), Some(right_class)) => {
                let classes = [left_class, right_class];
                let is_real = classes.contains(&Class::Real) && !classes.contains(&Class::Mixed);
                let class = if is_real { Class::Real } else { Class::Mixed };
                let (left, right) = (self.operand(left, class, false), self.operand(right, class, divides));
                Computed::Unchecked(class, quote!(#left.apply(Operation::#variant, #right)?))
            }
            (Some(Class::Real), None) => {
                let (real, other) = (self.operand(left, Class::Real, false), self.any_number(right));
                Computed::Unchecked(Class::Real, quote!(#real.apply_to(Operation::#variant, #other, false)?))
            }
            (None, Some(Class::Real)) => {
                let (other, real) = (self.any_number(left), self.operand(right, Class::Real, divides));
                Computed::Unchecked(Class::Real, quote!(#real.apply_to(Operation::#variant, #other, true)?))
            }
            _ => {
                let (left, right) = (self.receiver(left), self.reference(right));
                Computed::Value(quote!(#left.combined(Operation::#variant, #right)?))
            }
        }
    }

    /// A number as its nearest float, with the `Real` that it is if it is one.
    fn any_number(&mut self, number: &Expr) -> TokenStream {
        match number {
            Expr::Constant(_) => {
                let nearest = self.approximated(number);
                quote!((#nearest, None))
            }
            _ => {
                let number = self.receiver(number);
                quote!(#number.as_operand_of_real()?)
            }
        }
    }

    /// An operand of a float operation. One that is predicted to be a float is tested for that, since the other may not be.
    fn float_operand(&mut self, operand: &Expr, must_be_finite: bool) -> TokenStream {
        match self.number_class(operand) {
            Some(Class::Float) => self.operand(operand, Class::Float, must_be_finite),
            _ if must_be_finite => self.approximated(operand),
            _ => self.nearest_float(operand, |computed| computed),
        }
    }

    fn operand(&mut self, operand: &Expr, class: Class, must_be_finite: bool) -> TokenStream {
        if must_be_finite { self.scalar(operand, class) } else { self.formula(operand, class).into_unchecked(class).0 }
    }

    /// The nearest `f64` of any number.
    fn approximated(&mut self, number: &Expr) -> TokenStream {
        self.nearest_float(number, Computed::checked)
    }

    /// It is sure to be finite only if `check` sees to that.
    fn nearest_float(&mut self, number: &Expr, check: fn(Computed) -> Computed) -> TokenStream {
        if let Expr::Constant(value) = number
            && let Some(nearest) = value.approximated()
        {
            return float_literal(nearest);
        }
        if let Some((Id::Divide, [dividend, divisor])) = number.as_number().as_builtin()
            && [dividend, divisor].iter().all(|operand| self.type_of(operand).is(INT))
        {
            let (dividend, divisor) = (self.scalar(dividend, Class::Int), self.scalar(divisor, Class::Int));
            return quote!(Whole::float_divide(#dividend, #divisor)?);
        }
        let computed = match self.path(number) {
            Some(_) if !matches!(self.type_of(number).class(), Some(Class::Int | Class::Float)) => None,
            _ => self.computed(number).map(check),
        };
        match computed {
            Some(Computed::Scalar(Class::Float, float) | Computed::Unchecked(Class::Float, float)) => float,
            Some(Computed::Scalar(Class::Int, whole)) => quote!((#whole as f64)),
            Some(Computed::Scalar(Class::Real | Class::Mixed, number) | Computed::Unchecked(_, number)) => {
                quote!(#number.number)
            }
            other => {
                let value = other.map(Computed::into_value).unwrap_or_else(|| self.receiver(number));
                quote!(#value.approximated()?)
            }
        }
    }

    /// Two machine numbers that compare as these do.
    pub(super) fn comparable_numbers(&mut self, left: &Expr, right: &Expr) -> Option<(TokenStream, TokenStream)> {
        // A small whole number is on the same side of a fraction as of its nearest float, if that is not whole.
        let is_clear_fraction = |operand: &Expr| matches!(operand, Expr::Constant(value) if value.approximated().is_some_and(|nearest| nearest.fract() != 0.0));
        let is_real = |operand: &Expr| matches!(self.number_class(operand), Some(Class::Int | Class::Real));
        match (self.number_class(left), self.number_class(right)) {
            (Some(Class::Int), Some(Class::Int)) => {
                Some((self.scalar(left, Class::Int), self.scalar(right, Class::Int)))
            }
            (Some(Class::Float), _) | (_, Some(Class::Float)) => {
                Some((self.float_operand(left, true), self.float_operand(right, true)))
            }
            _ if is_real(left) && (is_real(right) || is_clear_fraction(right))
                || is_clear_fraction(left) && is_real(right) =>
            {
                let [left, right] = [left, right].map(|operand| match is_clear_fraction(operand) {
                    true => self.approximated(operand),
                    false => {
                        let real = self.scalar(operand, Class::Real);
                        quote!(#real.number)
                    }
                });
                Some((left, right))
            }
            (Some(_), Some(_)) => Some((self.scalar(left, Class::Mixed), self.scalar(right, Class::Mixed))),
            _ => None,
        }
    }

    /// A product, perhaps plus a number, that is reduced at once may pass through 128 bits.
    fn product_remainder(&mut self, dividend: &Expr, modulus: &Expr) -> Option<Computed> {
        let zero = Expr::Constant(enigma_runtime::Value::int(0));
        let (product, addend) = match dividend.as_number().as_builtin()? {
            (Id::Add, [product, addend]) => (product, addend),
            _ => (dividend, &zero),
        };
        let (Id::Multiply, [left, right]) = product.as_number().as_builtin()? else { return None };
        let operands = [left, right, addend, modulus];
        operands.iter().all(|operand| self.type_of(operand).is(INT)).then(|| {
            let operands = operands.map(|operand| self.scalar(operand, Class::Int));
            Computed::Scalar(Class::Int, quote!(Whole::multiply_mod(#(#operands),*)?))
        })
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Option<Computed> {
        match (self.number_class(base), self.number_class(exponent)) {
            (Some(Class::Int), Some(Class::Int)) => {
                let (base, exponent) = (self.scalar(base, Class::Int), self.scalar(exponent, Class::Int));
                Some(Computed::Scalar(Class::Int, quote!(Whole::pow(#base, #exponent)?)))
            }
            (Some(Class::Float), _) | (_, Some(Class::Float)) => {
                let (base, exponent) = (self.float_operand(base, true), self.float_operand(exponent, true));
                Some(Computed::Unchecked(Class::Float, quote!(Real::pow(#base, #exponent))))
            }
            (Some(class), _) if matches!(exponent, Expr::Constant(two) if two.as_int() == Some(2)) => {
                let base = self.scalar(base, class);
                Some(Computed::Unchecked(class, quote!(#base.squared()?)))
            }
            _ => None,
        }
    }

    fn rounded(&mut self, rounding: Rounding, number: &Expr) -> Option<Computed> {
        let variant = format_ident!("{rounding:?}");
        let rust = match (number.as_number().as_builtin(), self.number_class(number)) {
            (Some((Id::Divide, [dividend, divisor])), _)
                if rounding == Rounding::Down
                    && [dividend, divisor].iter().all(|operand| self.type_of(operand).is(INT)) =>
            {
                let (dividend, divisor) = (self.scalar(dividend, Class::Int), self.scalar(divisor, Class::Int));
                quote!(Whole::floor_divide(#dividend, #divisor)?)
            }
            (_, Some(Class::Int)) => self.scalar(number, Class::Int),
            (_, Some(Class::Float)) => {
                let float = self.scalar(number, Class::Float);
                quote!(Rounding::#variant.of_float(#float)?)
            }
            (_, Some(Class::Real)) => {
                let real = self.scalar(number, Class::Real);
                quote!(Rounding::#variant.of_float(#real.number)?)
            }
            (_, Some(Class::Mixed)) => {
                let mixed = self.scalar(number, Class::Mixed);
                quote!(#mixed.rounded(Rounding::#variant)?)
            }
            _ => return None,
        };
        Some(Computed::Scalar(Class::Int, rust))
    }
}
