//! Expressions of a fast version as machine values: the choice of form, truth, comparison and characters.
//!
//! Every piece of Rust here can stand as an operand without further brackets.

use enigma_runtime::catalog::Id;
use enigma_runtime::value::Repr;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::languages::enigma::emit::literals::{float_literal, only_character};
use crate::languages::enigma::emit::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Expr, Op};
use crate::languages::enigma::optimize::types::{BOOL, CHAR, Class, INT, LIST, NONE, NUMBERS, STRINGS};

/// Each operand nests the Rust one level deeper, so a longer step keeps its general form.
const MOST_OPERANDS: usize = 32;

/// An expression that the fast version does in a way of its own.
pub enum Computed {
    Scalar(Class, TokenStream),
    /// An `f64`, `Real` or `Mixed` that may not be finite. Adding, subtracting and multiplying keep it so, so one test serves a
    /// whole formula.
    Unchecked(Class, TokenStream),
    Value(TokenStream),
}

impl Class {
    /// The `Value` of a scalar.
    pub fn boxed(self, scalar: TokenStream) -> TokenStream {
        let constructor = self.in_runtime("");
        quote!(Value::#constructor(#scalar))
    }

    /// The scalar in a `Value`, as an `Option`.
    pub fn tested(self, value: &TokenStream) -> TokenStream {
        let method = self.in_runtime("as_");
        quote!(#value.#method())
    }

    fn in_runtime(self, prefix: &str) -> proc_macro2::Ident {
        let name = match self {
            Self::Bool => "bool",
            Self::Int => "int",
            Self::Float => "float",
            Self::Real => "real",
            Self::Mixed => "mixed",
            Self::Char => "character",
        };
        format_ident!("{prefix}{name}")
    }
}

impl Computed {
    pub fn checked(self) -> Self {
        match self {
            Self::Unchecked(Class::Float, float) => Self::Scalar(Class::Float, quote!(Real::finite(#float)?)),
            Self::Unchecked(class, number) => Self::Scalar(class, quote!(#number.checked()?)),
            other => other,
        }
    }

    pub fn into_value(self) -> TokenStream {
        match self.checked() {
            Self::Scalar(class, scalar) => class.boxed(scalar),
            Self::Value(value) | Self::Unchecked(_, value) => value,
        }
    }

    /// The scalar, and whether that is a number which may not be finite.
    pub fn into_unchecked(self, wanted: Class) -> (TokenStream, bool) {
        match (self, wanted) {
            (Self::Unchecked(class, number), _) if class == wanted => (number, true),
            (Self::Unchecked(Class::Float, float), Class::Real) => (quote!(Real::float(#float)), true),
            (Self::Unchecked(Class::Float, float), Class::Mixed) => (quote!(Mixed::float(#float)), true),
            (other, _) => (other.into_scalar(wanted), false),
        }
    }

    pub fn into_scalar(self, wanted: Class) -> TokenStream {
        match (self.checked(), wanted) {
            (Self::Scalar(class, scalar), _) if class == wanted => scalar,
            (Self::Scalar(Class::Int, whole), Class::Real) => quote!(Real::whole(#whole)?),
            (Self::Scalar(Class::Float, float), Class::Real) => quote!(Real::float(#float)),
            (Self::Scalar(Class::Int, whole), Class::Mixed) => quote!(Mixed::whole(#whole)),
            (Self::Scalar(Class::Float, float), Class::Mixed) => quote!(Mixed::float(#float)),
            (Self::Scalar(Class::Real, real), Class::Mixed) => quote!(Mixed::real(#real)),
            (Self::Scalar(Class::Mixed, mixed), Class::Int | Class::Float | Class::Real) => {
                let tested = wanted.tested(&mixed);
                quote!(#tested?)
            }
            (other, _) => {
                let tested = wanted.tested(&other.into_value());
                quote!(#tested?)
            }
        }
    }
}

impl Emitter<'_> {
    /// The expression as a scalar of this class. It leaves if the value is of any other.
    pub(super) fn scalar(&mut self, expression: &Expr, class: Class) -> TokenStream {
        self.formula(expression, class).into_scalar(class)
    }

    /// What [`Self::scalar`] makes a scalar of, before any test for being finite.
    pub(super) fn formula(&mut self, expression: &Expr, class: Class) -> Computed {
        match self.path(expression) {
            Some(path) => Computed::Scalar(class, self.item_scalar(path, class)),
            None => self.computed(expression).unwrap_or_else(|| Computed::Value(self.receiver(expression))),
        }
    }

    pub fn fast_value(&mut self, expression: &Expr) -> Option<TokenStream> {
        let is_computed = self.is_guarding() && !matches!(expression, Expr::Constant(_));
        is_computed.then(|| self.computed(expression))?.map(Computed::into_value)
    }

    pub fn fast_truth(&mut self, expression: &Expr) -> Option<TokenStream> {
        let class = self.type_of(expression).class().filter(|_| self.is_guarding())?;
        if expression.var().is_some_and(|var| !self.is_scalar(var)) {
            return None;
        }
        let scalar = self.scalar(expression, class);
        Some(match class {
            Class::Bool => scalar,
            Class::Int => quote!((#scalar != 0)),
            Class::Float => quote!((#scalar != 0.0)),
            Class::Real | Class::Mixed => quote!((#scalar.number != 0.0)),
            Class::Char => quote!((!#scalar.is_empty())),
        })
    }

    /// Gives `None` where the general form is as good.
    pub(super) fn computed(&mut self, expression: &Expr) -> Option<Computed> {
        let operation = match expression {
            Expr::Constant(value) => return constant(value),
            Expr::Var(var) | Expr::Take(var) => {
                let Access::Scalar(class) = self.access(*var) else { return None };
                return Some(self.read_scalar(*var, class));
            }
            Expr::Op(operation) => operation,
        };
        if let Some(path) = self.path(expression) {
            return Some(match self.type_of(expression).class() {
                Some(Class::Mixed) | None => self.item(path),
                Some(class) => Computed::Scalar(class, self.item_scalar(path, class)),
            });
        }
        if operation.operands.len() > MOST_OPERANDS {
            return None;
        }
        let class = self.type_of(operation.operands.first()?).class();
        match (&operation.op, &*operation.operands, class) {
            (Op::Builtin(builtin), operands, _) => self
                .arithmetic(builtin, operands, &operation.place)
                .or_else(|| self.other_builtin(builtin.id, operands)),
            (Op::SoleItem | Op::LoneResult(_), [number], Some(class))
                if !matches!(class, Class::Bool | Class::Char) =>
            {
                Some(match self.formula(number, class).into_unchecked(class) {
                    (number, true) => Computed::Unchecked(class, number),
                    (number, false) => Computed::Scalar(class, number),
                })
            }
            (Op::Walk | Op::Passes, [count], Some(Class::Int)) => {
                Some(Computed::Scalar(Class::Int, self.scalar(count, Class::Int)))
            }
            (Op::Passes, [walked], _) => {
                let walked = self.reference(walked);
                Some(Computed::Scalar(Class::Int, quote!(Walk::passes(#walked))))
            }
            (Op::Item, [count, index], Some(Class::Int)) => {
                let (count, index) = (self.scalar(count, Class::Int), self.scalar(index, Class::Int));
                Some(Computed::Scalar(
                    Class::Int,
                    if super::can_leave(&count) { quote!((#count, #index).1) } else { index },
                ))
            }
            _ => None,
        }
    }

    fn other_builtin(&mut self, id: Id, operands: &[Expr]) -> Option<Computed> {
        let first = self.type_of(&operands[0]);
        let (class, rust) = match (id, operands) {
            (Id::Not, [operand]) => {
                let truth = self.truth(operand);
                (Class::Bool, quote!((!#truth)))
            }
            (Id::Bool, [operand]) => {
                let truth = self.truth(operand);
                (Class::Bool, quote!((#truth)))
            }
            (Id::And | Id::Or, [_, _, ..]) => {
                let truths: Vec<TokenStream> = operands.iter().map(|operand| self.truth(operand)).collect();
                (Class::Bool, if id == Id::And { quote!((#(#truths)&*)) } else { quote!((#(#truths)|*)) })
            }
            (Id::Equal, [left, right]) => (Class::Bool, self.equality(left, right)),
            (Id::Lesser | Id::Greater, [left, rest @ ..])
                if rest.len() == 1 || (rest.len() > 1 && !matches!(left, Expr::Op(_))) =>
            {
                let tests: Vec<TokenStream> = rest.iter().map(|right| self.comparison(id, left, right)).collect();
                (Class::Bool, if let [only] = &*tests { only.clone() } else { quote!((#(#tests)&*)) })
            }
            (Id::Num, [truth]) if first.is(BOOL) => {
                let truth = self.scalar(truth, Class::Bool);
                (Class::Int, quote!(i64::from(#truth)))
            }
            (Id::Num, [digit]) if first.is(CHAR) => {
                let digit = self.scalar(digit, Class::Char);
                (Class::Int, quote!(#digit.digit()?))
            }
            (Id::Add, [left, right]) if first.has(NUMBERS) && self.type_of(right).has(NUMBERS) => {
                let (left, right) = (self.receiver(left), self.reference(right));
                return Some(Computed::Value(quote!(#left.added(#right)?)));
            }
            (Id::Len, [container]) if self.lent_length(container).is_some() => {
                let length = self.lent_length(container);
                (Class::Int, quote!(#length?))
            }
            (Id::Len, [container]) => {
                let method = match first {
                    _ if first.is(LIST | NONE) => quote!(item_count),
                    _ if first.is(STRINGS) => quote!(character_count),
                    _ => quote!(count),
                };
                let container = self.receiver(container);
                (Class::Int, quote!(#container.#method()?))
            }
            (Id::Ord, [character]) if first.is(STRINGS) => {
                let character = self.scalar(character, Class::Char);
                (Class::Int, quote!(#character.ord()?))
            }
            (Id::Chr, [code]) if first.is(INT) => {
                let code = self.scalar(code, Class::Int);
                (Class::Char, quote!(Character::checked(#code)?))
            }
            (Id::Slice, [whole, _, ..]) if operands[1..].iter().all(|index| self.type_of(index).is(INT)) => {
                let (text, bounds) = (self.receiver(whole), self.bounds(&operands[1..]));
                if first.is(STRINGS) && self.unit.optimized.types.slices_one(operands) {
                    return Some(Computed::Scalar(Class::Char, quote!(#text.character_between(#bounds)?)));
                }
                return Some(Computed::Value(quote!(#text.slice(#bounds)?)));
            }
            _ => return None,
        };
        Some(Computed::Scalar(class, rust))
    }

    fn equality(&mut self, left: &Expr, right: &Expr) -> TokenStream {
        let (left_type, right_type) = (self.type_of(left), self.type_of(right));
        if left_type.is(NUMBERS)
            && right_type.is(NUMBERS)
            && let Some((left, right)) = self.comparable_numbers(left, right)
        {
            return quote!((#left == #right));
        }
        match (left_type.class(), right_type.class()) {
            (Some(class @ (Class::Bool | Class::Char)), Some(other)) if class == other => {
                let (left, right) = (self.scalar(left, class), self.scalar(right, class));
                quote!((#left == #right))
            }
            (Some(Class::Char), None) => self.equals_character(right, left),
            (None, Some(Class::Char)) => self.equals_character(left, right),
            _ if left_type.is(STRINGS)
                && right_type.is(STRINGS)
                && self.sliced_text(left).or(self.sliced_text(right)).is_some() =>
            {
                let [left, right] = [left, right].map(|text| self.characters(text));
                quote!(#left.equals(#right))
            }
            _ if matches!(right, Expr::Constant(value) if value.is_none()) => {
                let left = self.receiver(left);
                quote!(#left.is_none())
            }
            _ => {
                let (left, right) = (self.receiver(left), self.reference(right));
                quote!(#left.equals(#right))
            }
        }
    }

    /// The string and the indexes, if `expression` takes a slice of a variable's string.
    fn sliced_text<'e>(&self, expression: &'e Expr) -> Option<(&'e Expr, &'e [Expr])> {
        let (Id::Slice, [text, indexes @ ..]) = expression.as_builtin()? else { return None };
        let are_whole = matches!(indexes.len(), 1 | 2) && indexes.iter().all(|index| self.type_of(index).is(INT));
        (are_whole && self.type_of(text).is(STRINGS)).then_some((text, indexes))
    }

    /// The `Chars` of a string. Those of a slice are not copied.
    fn characters(&mut self, text: &Expr) -> TokenStream {
        let Some((whole, indexes)) = self.sliced_text(text) else {
            let text = self.receiver(text);
            return quote!(#text.chars()?);
        };
        let (whole, bounds) = (self.receiver(whole), self.bounds(indexes));
        quote!(#whole.chars_between(#bounds)?)
    }

    /// The start and the end of a slice.
    fn bounds(&mut self, indexes: &[Expr]) -> TokenStream {
        let start = self.scalar(&indexes[0], Class::Int);
        let end = indexes.get(1).map_or(quote!(i64::MAX), |end| self.scalar(end, Class::Int));
        quote!(#start, #end)
    }

    fn equals_character(&mut self, any: &Expr, character: &Expr) -> TokenStream {
        let (any, character) = (self.receiver(any), self.scalar(character, Class::Char));
        quote!((#any.as_character() == Some(#character)))
    }

    fn comparison(&mut self, id: Id, left: &Expr, right: &Expr) -> TokenStream {
        let (left_type, right_type) = (self.type_of(left), self.type_of(right));
        let (operator, method) = if id == Id::Lesser { (quote!(<), quote!(is_lt)) } else { (quote!(>), quote!(is_gt)) };
        let scalars = match left_type.is(CHAR) && right_type.is(CHAR) {
            true => Some((self.scalar(left, Class::Char), self.scalar(right, Class::Char))),
            false if left_type.has(STRINGS) && right_type.has(STRINGS) => None,
            false => self.comparable_numbers(left, right),
        };
        scalars.map(|(left, right)| quote!((#left #operator #right))).unwrap_or_else(|| {
            let (left, right) = (self.receiver(left), self.reference(right));
            quote!(#left.order(#right)?.#method())
        })
    }
}

fn constant(value: &enigma_runtime::Value) -> Option<Computed> {
    let (class, rust) = match (value.repr(), only_character(value)) {
        (Repr::Bool(_), _) => (Class::Bool, if value.is_true() { quote!(true) } else { quote!(false) }),
        // rustc warns of a comparison with either limit as a literal.
        (Repr::Int(i64::MIN), _) => (Class::Int, quote!(i64::MIN)),
        (Repr::Int(i64::MAX), _) => (Class::Int, quote!(i64::MAX)),
        (Repr::Int(whole), _) => {
            let literal = Literal::i64_suffixed(*whole);
            (Class::Int, if *whole < 0 { quote!((#literal)) } else { quote!(#literal) })
        }
        (Repr::Float(bits), _) => (Class::Float, float_literal(f64::from_bits(*bits))),
        (Repr::Ratio(ratio), _) if value.as_mixed().is_some() => {
            let [numerator, denominator] = [ratio.0.numerator, ratio.0.denominator].map(Literal::i64_unsuffixed);
            (Class::Mixed, quote!(Mixed::fraction(#numerator, #denominator)))
        }
        (_, Some(character)) => (Class::Char, quote!(Character::of(#character))),
        _ if value.chars()?.is_empty() => (Class::Char, quote!(Character::EMPTY)),
        _ => return None,
    };
    Some(Computed::Scalar(class, rust))
}
