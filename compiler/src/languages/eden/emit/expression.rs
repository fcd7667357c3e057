//! Writes expressions. Each becomes a Rust expression of type `Value`.

use enigma_eden_syntax::tree::{Binary, Expression, ExpressionKind, Literal, Name, Operation, Root, Unary};
use proc_macro2::{self as rust, TokenStream};
use quote::quote;

use super::{Emitter, builtin_path, number};
use crate::emit::float;
use crate::emit::split::{FUNCTION_TOKENS, apart, runs, token_count};

/// A longer chain of operations is written as statements, since rustc recurses over nested calls.
const LONGEST_NESTED: usize = 8;

/// What is nested deeper goes in a function of its own, since rustc's time grows steeply with the operands that wait.
const DEEPEST: usize = 16;

/// A longer list is built in parts, since each item that can fail must be ready to drop all those before it.
const LONGEST_LIST: usize = 32;

/// The result of `steps`, each of which takes `value__` from the one before. Many are spread over several functions.
fn in_steps(first: TokenStream, steps: Vec<TokenStream>) -> TokenStream {
    let mut runs = runs(steps, FUNCTION_TOKENS, token_count);
    if runs.len() > 1 {
        let call = |run| apart(&quote!(_), &quote!(let mut value__ = value__; #run Ok(value__)));
        let calls = runs.iter().map(|run| call(quote!(#(value__ = #run;)*)));
        runs = vec![calls.map(|call| quote!(#call?)).collect()];
    }
    let steps = runs.concat();
    quote!({ let mut value__ = #first; #(value__ = #steps;)* value__ })
}

/// The variant of `Constant` and the operation that make `literal`, and what they are given.
fn literal_parts(literal: &Literal) -> Option<(TokenStream, TokenStream, TokenStream)> {
    let token = |literal: rust::Literal| quote!(#literal);
    Some(match literal {
        Literal::Undefined => return None,
        Literal::Int(number) => (quote!(Int), quote!(int), token(rust::Literal::i32_unsuffixed(*number))),
        Literal::Char(byte) => (quote!(Char), quote!(char), token(rust::Literal::byte_character(*byte))),
        Literal::Float(number) => (quote!(Float), quote!(float), float(*number)),
        Literal::String(bytes) => (quote!(String), quote!(string), token(rust::Literal::byte_string(bytes))),
    })
}

/// `literal` as data.
pub fn constant(literal: &Literal) -> TokenStream {
    literal_parts(literal).map_or(quote!(Constant::Undefined), |(variant, _, value)| quote!(Constant::#variant(#value)))
}

/// `expression` as data, if it is a literal or a list of such.
fn as_constant(expression: &Expression) -> Option<TokenStream> {
    match &expression.kind {
        ExpressionKind::Literal(literal) => Some(constant(literal)),
        ExpressionKind::List(items) => {
            let items: Vec<_> = items.iter().map(as_constant).collect::<Option<_>>()?;
            Some(quote!(Constant::List(&[#(#items),*])))
        }
        _ => None,
    }
}

/// What gives the result of `operator` directly as a `bool`, if it compares.
fn comparison(operator: Binary) -> Option<TokenStream> {
    Some(match operator {
        Binary::Equal => quote!(op::is_equal),
        Binary::Unequal => quote!(!op::is_equal),
        Binary::Less => quote!(op::is_less),
        Binary::LessOrEqual => quote!(op::is_less_or_equal),
        Binary::Greater => quote!(op::is_greater),
        Binary::GreaterOrEqual => quote!(op::is_greater_or_equal),
        _ => return None,
    })
}

impl Emitter<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> TokenStream {
        self.body.depth += 1;
        let (code, is_cut) = (self.uncut(expression), self.body.depth.is_multiple_of(DEEPEST));
        self.body.depth -= 1;
        if !is_cut {
            return code;
        }
        let call = apart(&quote!(Value), &quote!(Ok(#code)));
        quote!(#call?)
    }

    fn uncut(&mut self, expression: &Expression) -> TokenStream {
        let line = expression.line;
        match (as_constant(expression), &mut self.body.row, &expression.kind) {
            (Some(constant), Some(row), _) => row.constant(constant),
            (_, _, ExpressionKind::Literal(literal)) => {
                literal_parts(literal).map_or(quote!(Value::UNDEFINED), |(_, make, value)| quote!(op::#make(#value)))
            }
            (Some(constant), None, _) => quote!(op::constant(&#constant)),
            (_, _, ExpressionKind::List(items)) => self.list(items, line),
            (_, _, ExpressionKind::Frozen(index)) => {
                let slot = number(self.first_frozen + index);
                quote!(op::frozen(#slot, model))
            }
            (_, _, ExpressionKind::Captured(index)) => {
                let index = number(*index);
                quote!(captured__[#index].clone())
            }
            (_, _, ExpressionKind::Read(root)) => self.read(root, line),
            (_, _, ExpressionKind::Index(whole, index)) => self.index(whole, index, line),
            (_, _, ExpressionKind::Call(callee, arguments)) => self.call(callee, arguments, line),
            (_, _, ExpressionKind::Unary(operator, operand)) => self.unary(*operator, operand, line),
            (_, _, ExpressionKind::Chain(first, rest)) => {
                let first = self.expression(first);
                self.fold(first, rest, Self::binary)
            }
            (_, _, ExpressionKind::Conditional(parts)) => {
                let (test, if_true) = (self.condition(&parts[0]), self.expression(&parts[1]));
                let otherwise = self.expression(&parts[2]);
                quote!(if #test { #if_true } else { #otherwise })
            }
            (_, _, ExpressionKind::Address(place)) => self.address(&place.root, &place.indexes, line),
            (_, _, ExpressionKind::Destination(place)) => {
                let address = self.address(&place.root, &place.indexes, line);
                self.checked(quote!(op::destination(#address, model)), line)
            }
            (_, _, ExpressionKind::Change(place, change)) => self.change(place, change, line),
        }
    }

    pub(super) fn expressions(&mut self, expressions: &[Expression]) -> Vec<TokenStream> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    fn list(&mut self, items: &[Expression], line: u32) -> TokenStream {
        let items = self.expressions(items);
        if items.len() <= LONGEST_LIST {
            return quote!(op::list([#(#items),*]));
        }
        let extend = |part: &[TokenStream]| self.checked(quote!(op::join(value__, op::list([#(#part),*]))), line);
        in_steps(quote!(op::list([])), items.chunks(LONGEST_LIST).map(extend).collect())
    }

    /// A Rust expression of type `bool`.
    pub(super) fn condition(&mut self, test: &Expression) -> TokenStream {
        if let ExpressionKind::Chain(first, rest) = &test.kind
            && let Some((last, earlier)) = rest.split_last()
            && let Some(comparison) = comparison(last.operator)
        {
            let first = self.expression(first);
            let (left, right) = (self.fold(first, earlier, Self::binary), self.expression(&last.operand));
            return quote!(#comparison(#left, #right));
        }
        let value = self.expression(test);
        self.checked(quote!(op::holds(#value)), test.line)
    }

    /// Applies `operations` to `first`, one after another.
    pub(super) fn fold(
        &mut self,
        first: TokenStream,
        operations: &[Operation],
        apply: fn(&mut Self, TokenStream, &Operation) -> TokenStream,
    ) -> TokenStream {
        if operations.len() <= LONGEST_NESTED {
            return operations.iter().fold(first, |left, operation| apply(self, left, operation));
        }
        in_steps(first, operations.iter().map(|operation| apply(self, quote!(value__), operation)).collect())
    }

    fn binary(&mut self, left: TokenStream, Operation { operator, operand, line }: &Operation) -> TokenStream {
        let right = self.expression(operand);
        let fallible = |name| self.checked(quote!(op::#name(#left, #right)), *line);
        let certain = |name| quote!(op::#name(#left, #right));
        match operator {
            Binary::LazyOr | Binary::LazyAnd => {
                let [left, right] = [&left, &right].map(|side| self.checked(quote!(op::truth(#side)), *line));
                let undecided = *operator == Binary::LazyAnd;
                quote!(op::logical(match #left { Some(#undecided) => #right, decided__ => decided__ }))
            }
            Binary::Or => fallible(quote!(or)),
            Binary::And => fallible(quote!(and)),
            Binary::BitOr => fallible(quote!(bit_or)),
            Binary::BitAnd => fallible(quote!(bit_and)),
            Binary::Equal => certain(quote!(equal)),
            Binary::Unequal => certain(quote!(unequal)),
            Binary::Less => certain(quote!(less)),
            Binary::LessOrEqual => certain(quote!(less_or_equal)),
            Binary::Greater => certain(quote!(greater)),
            Binary::GreaterOrEqual => certain(quote!(greater_or_equal)),
            Binary::Add => fallible(quote!(add)),
            Binary::Subtract => fallible(quote!(subtract)),
            Binary::Join => fallible(quote!(join)),
            Binary::Multiply => fallible(quote!(multiply)),
            Binary::Divide => fallible(quote!(divide)),
            Binary::Remainder => fallible(quote!(remainder)),
        }
    }

    fn unary(&mut self, operator: Unary, operand: &Expression, line: u32) -> TokenStream {
        let name = match (operator, self.borrowable(operand)) {
            (Unary::Length, Some(local)) => return quote!(op::length(&#local)),
            (Unary::Length, None) => {
                let operand = self.expression(operand);
                return quote!(op::count(#operand));
            }
            (Unary::Negate, _) => quote!(negate),
            (Unary::LazyNot, _) => quote!(lazy_not),
            (Unary::Not, _) => quote!(not),
        };
        let operand = self.expression(operand);
        self.checked(quote!(op::#name(#operand)), line)
    }

    fn index(&mut self, whole: &Expression, index: &Expression, line: u32) -> TokenStream {
        let assigns = || index.contains(|part| matches!(part.kind, ExpressionKind::Change(..)));
        let (name, whole) = match self.borrowable(whole).filter(|_| !assigns()) {
            Some(local) => (quote!(item), quote!(&#local)),
            None => (quote!(index), self.expression(whole)),
        };
        let index = self.expression(index);
        self.checked(quote!(op::#name(#whole, #index, model)), line)
    }

    fn call(&mut self, callee: &Expression, arguments: &[Expression], line: u32) -> TokenStream {
        let (names, global) = (&self.script.names, callee.as_global());
        let builtin = global.and_then(|global| names.builtin(global)).filter(|builtin| builtin.kind.is_fixed());
        let known = global.and_then(|global| Some((global, self.known_functions.get(&global)?.clone())));
        let mut arguments = self.expressions(arguments);
        let call = if let Some(builtin) = builtin.map(builtin_path) {
            quote!(op::builtin(#builtin, [#(#arguments),*], model))
        } else if let Some((global, known)) = known.filter(|(_, known)| arguments.len() <= known.parameters) {
            arguments.resize(known.parameters, quote!(Value::MISSING));
            let (global, statement, name) = (self.global_by_name(global), number(known.statement as usize), known.name);
            let call = if self.usage.sees_calls() { quote!(call_traced) } else { quote!(call_known) };
            quote!(op::#call((#global, #statement), crate::#name, [#(#arguments),*], model))
        } else {
            let callee = self.callee(callee);
            quote!(op::call(#callee, [#(#arguments),*], model))
        };
        self.called(call, global.map_or("a function", |global| names.name(global)), line)
    }

    fn callee(&mut self, callee: &Expression) -> TokenStream {
        let ExpressionKind::Read(Root::Global(name)) = &callee.kind else {
            let value = self.expression(callee);
            return quote!(Callee::from(#value));
        };
        let global = self.name(name, callee.line);
        self.checked(quote!(op::callee(#global, model)), callee.line)
    }

    /// A Rust expression of type `Global`.
    pub(super) fn name(&mut self, name: &Name, line: u32) -> TokenStream {
        match name {
            Name::Written(global) => self.global(*global),
            Name::Computed(text) => {
                let text = self.expression(text);
                self.checked(quote!(op::named(#text, model)), line)
            }
        }
    }
}
