//! Operators and casts.

use proc_macro2::{Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::code::{Code, Form, Tightness, checked};
use crate::languages::sigma::infer::{Plan, Type, UnaryPlan};
use crate::languages::sigma::tree::{Arithmetic, Binary, Link, Logic, Order, Relation, SiteId, Unary};

/// How many operators of a chain go in one Rust expression, which rustc handles by recursion.
const LINKS_AT_ONCE: usize = 16;

/// The Rust operator that does the same to two nums, if there is one.
pub fn native(operator: Binary) -> Option<(char, Tightness)> {
    match operator {
        Binary::Arithmetic(Arithmetic::Add) => Some(('+', Tightness::Sum)),
        Binary::Arithmetic(Arithmetic::Subtract) => Some(('-', Tightness::Sum)),
        Binary::Arithmetic(Arithmetic::Multiply) => Some(('*', Tightness::Product)),
        Binary::Arithmetic(Arithmetic::Divide) => Some(('/', Tightness::Product)),
        _ => None,
    }
}

impl Emitter<'_> {
    /// Applies `links`, whose operands have become `operands`, to `first`.
    pub(super) fn chain(&self, first: Code, links: &[Link], operands: Vec<Code>) -> Code {
        let (mut left, mut statements) = (first, TokenStream::new());
        for (index, (link, mut right)) in links.iter().zip(operands).enumerate() {
            // An array's truthiness counts as it is after both operands have been evaluated.
            let must_wait = matches!((link.operator, left.of), (Binary::Logic(_), Type::Arr(_) | Type::Any))
                && link.operand.has_effects();
            if must_wait || (index + 1) % LINKS_AT_ONCE == 0 {
                left = left.settle("left", 1, &mut statements);
            }
            if must_wait {
                right = right.settle("right", 1, &mut statements);
            }
            left = match link.operator {
                Binary::Arithmetic(operator) => self.arithmetic(left, operator, right, link.line),
                Binary::Order(order) => ordering(left, order, right, link.line),
                Binary::Holds(relation) => holds(left, relation, right),
                Binary::Fails(Relation::Equal) if are_primitive(&left, &right) => compare(left, quote!(!=), right),
                Binary::Fails(relation) => holds(left, relation, right).flipped(),
                Binary::Logic(operator) => logic(left.truthiness(), operator, right.truthiness()),
            };
        }
        left.after(statements)
    }

    fn arithmetic(&self, left: Code, operator: Arithmetic, right: Code, line: u32) -> Code {
        let plan = Plan::of(left.of, operator, right.of);
        let result = plan.result(left.of, right.of);
        let element = |code: Code| code.widened(self.typing.element(result)).owned();
        let method = |receiver: TokenStream, name: &str, argument: TokenStream| {
            let name = format_ident!("{name}");
            quote!(#receiver.#name(#argument))
        };
        let tokens = match plan {
            Plan::Nums => return on_nums(left, operator, right),
            Plan::Join if left.of == Type::Str => method(left.operand(Tightness::Atom), "join", right.borrowed()),
            Plan::Join => method(method(quote!(Text::default()), "join", left.borrowed()), "join", right.borrowed()),
            Plan::Append => method(left.operand(Tightness::Atom), "appended", element(right)),
            Plan::Concatenate => method(left.operand(Tightness::Atom), "concatenated", right.borrowed()),
            Plan::Without => method(left.receiver(), "without", right.borrowed()),
            Plan::RepeatLeft => return checked(result, method(left.receiver(), "repeated", right.owned()), line),
            Plan::Prepend | Plan::RepeatRight => {
                let mut statements = TokenStream::new();
                let left = left.settle("left", 2, &mut statements);
                let code = match plan {
                    Plan::Prepend => Code::new(result, method(right.receiver(), "prepended", element(left))),
                    _ => checked(result, method(right.receiver(), "repeated", left.owned()), line),
                };
                return code.after(statements);
            }
            Plan::Scalars(_) => {
                let known = match result {
                    Type::Num => "known_num",
                    Type::Tf => "known_tf",
                    _ => "known_str",
                };
                method(dynamic(left, operator, right, line).owned(), known, quote!())
            }
            Plan::Dynamic => return dynamic(left, operator, right, line),
        };
        Code::new(result, tokens)
    }

    pub(super) fn unary(&self, site: SiteId, operator: Unary, operand: Code, line: u32) -> Code {
        let of = operand.of;
        let (result, function, argument) = match UnaryPlan::of(operator, of) {
            UnaryPlan::Same => return operand,
            UnaryPlan::Falsy => return operand.truthiness().flipped(),
            UnaryPlan::Wrap => return self.array(self.typing.array(self.version, site), vec![operand]),
            UnaryPlan::NegateNum => {
                let operand = operand.operand(Tightness::Atom);
                return Code::new(of, quote!(-#operand)).binding(Tightness::Prefix);
            }
            UnaryPlan::Reverse => {
                let operand = operand.receiver();
                return Code::new(of, quote!(#operand.reversed()));
            }
            UnaryPlan::Cast(Type::Num) => (Type::Num, quote!(to_num), operand),
            UnaryPlan::Cast(Type::Tf) => (Type::Tf, quote!(to_tf), operand),
            UnaryPlan::Cast(_) => (Type::Str, quote!(to_str), operand),
            UnaryPlan::DynamicArray => (self.typing.array(self.version, site), quote!(to_arr), operand.dynamic()),
            UnaryPlan::Dynamic if operator == Unary::Not => (Type::Any, quote!(not), operand.dynamic()),
            UnaryPlan::Dynamic => (Type::Any, quote!(negate), operand.dynamic()),
        };
        let argument = argument.borrowed();
        checked(result, quote!(sigma::#function(#argument)), line)
    }
}

fn on_nums(left: Code, operator: Arithmetic, right: Code) -> Code {
    if let Some((symbol, tightness)) = native(Binary::Arithmetic(operator)) {
        let tighter = if tightness == Tightness::Sum { Tightness::Product } else { Tightness::Prefix };
        let (left, symbol, right) =
            (left.operand(tightness), Punct::new(symbol, Spacing::Alone), right.operand(tighter));
        return Code::new(Type::Num, quote!(#left #symbol #right)).binding(tightness);
    }
    let function = match operator {
        Arithmetic::Quotient => quote!(quotient),
        Arithmetic::Remainder => quote!(remainder),
        _ => quote!(power),
    };
    let (left, right) = (left.owned(), right.owned());
    Code::new(Type::Num, quote!(sigma::#function(#left, #right)))
}

fn dynamic(left: Code, operator: Arithmetic, right: Code, line: u32) -> Code {
    let right = right.borrowed();
    if operator == Arithmetic::Add && left.form == Form::Owned && left.of != Type::Num {
        let left = left.dynamic().owned();
        return checked(Type::Any, quote!(sigma::plus(#left, #right)), line);
    }
    let (left, operator) = (left.borrowed(), format_ident!("{}", format!("{operator:?}")));
    checked(Type::Any, quote!(sigma::operate(#left, Arithmetic::#operator, #right)), line)
}

fn are_primitive(left: &Code, right: &Code) -> bool {
    left.of == right.of && matches!(left.of, Type::Num | Type::Tf)
}

fn compare(left: Code, symbol: TokenStream, right: Code) -> Code {
    let (left, right) = (left.operand(Tightness::Sum), right.operand(Tightness::Sum));
    Code::new(Type::Tf, quote!(#left #symbol #right)).binding(Tightness::Loose)
}

fn ordering(left: Code, order: Order, right: Code, line: u32) -> Code {
    let (symbol, method) = match order {
        Order::Less => (quote!(<), quote!(lt)),
        Order::Greater => (quote!(>), quote!(gt)),
        Order::AtMost => (quote!(<=), quote!(le)),
        Order::AtLeast => (quote!(>=), quote!(ge)),
    };
    if (left.of, right.of) == (Type::Num, Type::Num) {
        return compare(left, symbol, right);
    }
    let (left, right) = (left.borrowed(), right.borrowed());
    checked(Type::Tf, quote!(sigma::order(#left, f64::#method, #right)), line)
}

pub fn holds(left: Code, relation: Relation, right: Code) -> Code {
    let function = match relation {
        Relation::Equal if are_primitive(&left, &right) => return compare(left, quote!(==), right),
        Relation::Equal => quote!(equal),
        Relation::SameType => quote!(same_type),
        Relation::Approximately => quote!(approximately),
    };
    let (left, right) = (left.borrowed(), right.borrowed());
    Code::new(Type::Tf, quote!(sigma::#function(#left, #right)))
}

/// No operator short-circuits, so these are Rust's `&` and `|`.
fn logic(left: Code, operator: Logic, right: Code) -> Code {
    let symbol = match operator {
        Logic::And | Logic::Nand => quote!(&),
        Logic::Or | Logic::Nor | Logic::Implies => quote!(|),
        Logic::Xor | Logic::Xnor => quote!(^),
    };
    let left = if operator == Logic::Implies { left.flipped() } else { left };
    let (left, right) = (left.operand(Tightness::Prefix), right.operand(Tightness::Prefix));
    let joined = Code::new(Type::Tf, quote!(#left #symbol #right)).binding(Tightness::Loose);
    if matches!(operator, Logic::Nand | Logic::Nor | Logic::Xnor) { joined.flipped() } else { joined }
}
