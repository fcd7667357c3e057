//! Expressions, apart from operators and calls.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::code::{Code, Tightness, checked, is_copy};
use crate::emit::split::{FUNCTION_TOKENS, apart, runs, token_count};
use crate::emit::{float, suffixed_float};
use crate::languages::sigma::infer::Type;
use crate::languages::sigma::tree::{Expression, ExpressionKind, Link, Literal};

/// How many tokens of an array literal go in one function. Each element adds to the cleanup after all later ones.
const ARRAY_TOKENS: usize = FUNCTION_TOKENS / 6;

/// In a list of more items than this, nums get a suffix: rustc takes quadratic time over those without.
const LONG_LIST: usize = 16;

impl Emitter<'_> {
    pub(super) fn expressions(&mut self, expressions: &[Expression]) -> Vec<Code> {
        self.list(expressions.iter())
    }

    pub(super) fn operands(&mut self, links: &[Link]) -> Vec<Code> {
        self.list(links.iter().map(|link| &link.operand))
    }

    fn list<'e>(&mut self, expressions: impl ExactSizeIterator<Item = &'e Expression>) -> Vec<Code> {
        let long = usize::from(expressions.len() > LONG_LIST);
        self.frame.long_lists += long;
        let codes = expressions.map(|expression| self.expression(expression)).collect();
        self.frame.long_lists -= long;
        codes
    }

    pub(super) fn condition(&mut self, expression: &Expression) -> TokenStream {
        self.expression(expression).truthiness().owned()
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Code {
        let line = expression.line;
        match &expression.kind {
            ExpressionKind::Literal(value) => literal(value, self.frame.long_lists > 0),
            ExpressionKind::Variable(used) => self.read(*used),
            ExpressionKind::Step(target, value) => {
                let assignment = self.assign(*target, value);
                self.value_of(target.variable).after(assignment)
            }
            ExpressionKind::Array(site, items) => {
                let items = self.expressions(items);
                self.array(self.typing.array(self.version, *site), items)
            }
            ExpressionKind::Unary(site, operator, operand) => {
                let operand = self.expression(operand);
                self.unary(*site, *operator, operand, line)
            }
            ExpressionKind::Chain(first, links) => {
                let first = self.expression(first);
                let operands = self.operands(links);
                self.chain(first, links, operands)
            }
            ExpressionKind::Builtin(builtin, arguments) => self.builtin(builtin, arguments, line),
            ExpressionKind::Call(site, callee, arguments) => self.call(*site, *callee, arguments, line),
            ExpressionKind::Raise(before, message) => raise(self.expressions(before), message, line),
        }
    }

    pub(super) fn array(&self, of: Type, items: Vec<Code>) -> Code {
        let element = self.typing.element(of);
        let rust_type = self.layout.rust_type(element);
        let items: Vec<_> = items.into_iter().map(|item| item.widened(element).owned()).collect();
        let empty = quote!(Array::<#rust_type>::default());
        if items.is_empty() {
            return Code::new(of, empty);
        }
        if is_copy(element) || items.len() <= LONG_LIST || items.iter().map(token_count).sum::<usize>() <= ARRAY_TOKENS
        {
            return Code::new(of, quote!(Array::from([#(#items),*])));
        }
        let fills = runs(items, ARRAY_TOKENS, token_count).into_iter();
        let fills = fills.map(|run| apart(&quote!(()), &quote!(array__.extend(&[#(#run),*]); Ok(()))));
        Code::new(of, quote!(array__)).after(quote!(let array__ = #empty; #(#fills?;)*))
    }
}

pub fn raise(before: Vec<Code>, message: &str, line: u32) -> Code {
    let before = before.into_iter().map(Code::discarded).collect();
    checked(Type::Any, quote!(sigma::raise(#message)), line).after(before)
}

fn literal(literal: &Literal, has_suffix: bool) -> Code {
    let tokens = match literal {
        Literal::Nothing => quote!(()),
        Literal::Tf(tf) => quote!(#tf),
        Literal::Num(num) => return number(*num, has_suffix),
        Literal::Str(text) if text.is_ascii() => quote!(Text::ascii(&#text)),
        Literal::Str(text) => quote!(Text::from(#text)),
    };
    Code::new(Type::of(literal), tokens)
}

fn number(num: f64, has_suffix: bool) -> Code {
    let code = Code::new(Type::Num, if has_suffix { suffixed_float(num) } else { float(num) });
    if num.is_sign_negative() { code.binding(Tightness::Prefix) } else { code }
}
