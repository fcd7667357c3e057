//! How an operator is carried out on operands of given types. Inference and emission both follow these choices.

use super::Type;
use crate::languages::sigma::tree::{Arithmetic, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    Nums,
    /// `+` of two scalars, of which one is a str.
    Join,
    Append,
    Prepend,
    Concatenate,
    /// An array less a scalar.
    Without,
    /// A str or an array times a num.
    RepeatLeft,
    RepeatRight,
    /// The runtime's table on two scalars, whose result has this type.
    Scalars(Type),
    Dynamic,
}

impl Plan {
    pub fn of(left: Type, operator: Arithmetic, right: Type) -> Self {
        use Arithmetic::{Add, Multiply, Subtract};
        use Type::{Arr, Num, Str};
        let are_scalars = left.is_scalar() && right.is_scalar();
        match (left, operator, right) {
            (Num, _, Num) => Self::Nums,
            (Str, Add, _) | (_, Add, Str) if are_scalars => Self::Join,
            (Arr(_), Add, Arr(_)) => Self::Concatenate,
            (Arr(_), Add, _) if right.is_scalar() => Self::Append,
            (_, Add, Arr(_)) if left.is_scalar() => Self::Prepend,
            (Arr(_), Subtract, _) if right.is_scalar() => Self::Without,
            (Str | Arr(_), Multiply, Num) => Self::RepeatLeft,
            (Num, Multiply, Str | Arr(_)) => Self::RepeatRight,
            _ if are_scalars => Self::Scalars(scalar_result(left, operator, right)),
            _ => Self::Dynamic,
        }
    }

    pub fn result(self, left: Type, right: Type) -> Type {
        match self {
            Self::Nums => Type::Num,
            Self::Join => Type::Str,
            Self::Append | Self::Concatenate | Self::Without | Self::RepeatLeft => left,
            Self::Prepend | Self::RepeatRight => right,
            Self::Scalars(result) => result,
            Self::Dynamic => Type::Any,
        }
    }
}

fn scalar_result(left: Type, operator: Arithmetic, right: Type) -> Type {
    use Arithmetic::{Add, Multiply, Remainder, Subtract};
    use Type::{Num, Str, Tf};
    match (left, operator, right) {
        (Tf, Add | Subtract, Num) => Num,
        (Tf, Subtract | Multiply, Str) => Str,
        (Num, Multiply, Tf) | (_, Remainder, Tf) => Tf,
        _ => left,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryPlan {
    /// The operand is the result.
    Same,
    NegateNum,
    Reverse,
    /// The opposite of the operand's truthiness.
    Falsy,
    /// A cast to this scalar type.
    Cast(Type),
    /// A new array of the one scalar.
    Wrap,
    /// `.arr` of a value that is not known to be a scalar or an array.
    DynamicArray,
    Dynamic,
}

impl UnaryPlan {
    pub fn of(operator: Unary, operand: Type) -> Self {
        use Type::{Arr, Nothing, Num, Str, Tf};
        match (operator, operand) {
            (Unary::Negate | Unary::Not, Nothing) => Self::Same,
            (Unary::ToNum, Num) | (Unary::ToStr, Str) | (Unary::ToTf, Tf) | (Unary::ToArr, Arr(_)) => Self::Same,
            (Unary::Negate, Num) => Self::NegateNum,
            (Unary::Negate, Str | Arr(_)) => Self::Reverse,
            (Unary::Negate, Tf) | (Unary::Not, Tf | Num | Str | Arr(_)) => Self::Falsy,
            (Unary::Negate | Unary::Not, _) => Self::Dynamic,
            (Unary::ToNum, _) => Self::Cast(Num),
            (Unary::ToStr, _) => Self::Cast(Str),
            (Unary::ToTf, _) => Self::Cast(Tf),
            (Unary::ToArr, Tf | Num | Str) => Self::Wrap,
            (Unary::ToArr, _) => Self::DynamicArray,
        }
    }
}

#[cfg(test)]
mod tests {
    use enigma_sigma::{Text, Value, operate};

    use super::*;

    #[test]
    fn the_runtime_gives_the_planned_type_for_every_pair_of_scalars() {
        let scalars = [(Type::Num, Value::from(2.0)), (Type::Str, Text::from("ab").into()), (Type::Tf, true.into())];
        for ((left, l), (right, r)) in scalars.iter().flat_map(|left| scalars.iter().map(move |right| (left, right))) {
            for operator in Arithmetic::ALL {
                let result = operate(l, operator, r).unwrap();
                let (actual, _) = scalars.iter().find(|(_, sample)| enigma_sigma::same_type(sample, &result)).unwrap();
                let planned = Plan::of(*left, operator, *right).result(*left, *right);
                assert_eq!(planned, *actual, "{left:?} {operator:?} {right:?}");
            }
        }
    }
}
