//! Prints expressions, with the brackets that Rust's precedence needs.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::definitions::builtin_name;
use super::functions::Body;
use super::statics::{embedded, foreign_name, module_name};
use super::{Item as Printed, spelt};
use crate::emit::suffixed_float;
use crate::languages::enigma::foreign::Access;
use crate::languages::enigma::typed::form::{Expr, Item, Member};
use crate::languages::enigma::typed::representation::{Repr, StructId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Range,
    And,
    Comparison,
    Bits,
    Sum,
    Product,
    Cast,
    Prefix,
    Postfix,
}

fn precedence(expression: &Expr) -> Precedence {
    match expression {
        Expr::Binary(_, "..", _) => Precedence::Range,
        Expr::Binary(_, "&&", _) => Precedence::And,
        Expr::Binary(_, "&" | "|" | "^" | ">>", _) => Precedence::Bits,
        Expr::Binary(_, "+" | "-", _) => Precedence::Sum,
        Expr::Binary(_, "*" | "/" | "%", _) => Precedence::Product,
        Expr::Binary(..) => Precedence::Comparison,
        Expr::Cast(..) => Precedence::Cast,
        Expr::Unary(..) | Expr::Whole(..0, _) | Expr::Float(0x8000_0000_0000_0000..) => Precedence::Prefix,
        _ => Precedence::Postfix,
    }
}

impl Body<'_, '_> {
    /// The expression where a `{` would be taken for the start of a block.
    pub fn condition(&mut self, expression: &Expr) -> TokenStream {
        let (mut has_braces, rust) = (false, self.expression(expression));
        expression.clone().each_mut(&mut |part| has_braces |= matches!(part, Expr::Struct(..)));
        if has_braces { quote!((#rust)) } else { rust }
    }

    fn bracketed(&mut self, expression: &Expr, needs_brackets: bool) -> TokenStream {
        let rust = self.expression(expression);
        if needs_brackets { quote!((#rust)) } else { rust }
    }

    fn at_least(&mut self, least: Precedence, expression: &Expr) -> TokenStream {
        self.bracketed(expression, precedence(expression) < least)
    }

    fn all(&mut self, expressions: &[Expr]) -> Vec<TokenStream> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    pub fn expression(&mut self, expression: &Expr) -> TokenStream {
        let postfix = |this: &mut Self, inner: &Expr, rest: TokenStream| {
            let inner = this.at_least(Precedence::Postfix, inner);
            quote!(#inner #rest)
        };
        match expression {
            Expr::Local(local) | Expr::Move(local) => {
                let name = self.name(*local);
                quote!(#name)
            }
            Expr::Bool(truth) => quote!(#truth),
            Expr::Whole(whole, repr) => {
                let literal = match repr {
                    None => Literal::i128_unsuffixed(*whole),
                    Some(Repr::Int) => Literal::i64_suffixed(*whole as i64),
                    Some(_) => Literal::i128_suffixed(*whole),
                };
                quote!(#literal)
            }
            Expr::Float(bits) => suffixed_float(f64::from_bits(*bits)),
            Expr::Str(text) => {
                let text = &**text;
                quote!(#text)
            }
            Expr::Bytes(bytes) => {
                let literal = Literal::byte_string(bytes);
                quote!(#literal)
            }
            Expr::Item(item) => self.item(item),
            Expr::Call(item, arguments) => {
                let (item, arguments) = (self.item(item), self.all(arguments));
                quote!(#item(#(#arguments),*))
            }
            Expr::Macro(name, keyword, inner) => {
                let (name, keyword, inner) = (spelt(name), keyword.map(spelt), self.expression(inner));
                quote!(#name!(#keyword #inner))
            }
            Expr::Method(receiver, name, arguments) => {
                let (receiver, name, arguments) =
                    (self.at_least(Precedence::Postfix, receiver), spelt(name), self.all(arguments));
                quote!(#receiver.#name(#(#arguments),*))
            }
            Expr::Field(inner, member) => {
                let member = self.printer.member(*member);
                postfix(self, inner, quote!(.#member))
            }
            Expr::Index(inner, index) => {
                let index = Literal::usize_unsuffixed(*index);
                postfix(self, inner, quote!([#index]))
            }
            Expr::Raise(outcome, step) => {
                let step = step.map(|step| Literal::usize_unsuffixed(self.step(step))).map(|step| quote!(.step(#step)));
                postfix(self, outcome, quote!(#step?))
            }
            Expr::Guard(option) => postfix(self, option, quote!(?)),
            Expr::Unary(operator, inner) => {
                let (operator, inner) = (spelt(operator), self.at_least(Precedence::Prefix, inner));
                quote!(#operator #inner)
            }
            Expr::Binary(left, operator, right) => {
                // Comparisons do not chain, bitwise operators differ in rank, and `<` after a type would open its parameters.
                let own = precedence(expression);
                let is_delicate = matches!(own, Precedence::Comparison | Precedence::Bits);
                let left_needs = precedence(left) < own || (is_delicate && precedence(left) < Precedence::Prefix);
                let (left, right) = (self.bracketed(left, left_needs), self.bracketed(right, precedence(right) <= own));
                let operator = spelt(operator);
                quote!(#left #operator #right)
            }
            Expr::Cast(inner, repr) => {
                let (inner, repr) = (self.at_least(Precedence::Cast, inner), self.printer.repr(repr));
                quote!(#inner as #repr)
            }
            Expr::Array(items) => {
                let items = self.all(items);
                quote!([#(#items),*])
            }
            Expr::Tuple(items) => {
                let items = self.all(items);
                quote!((#(#items,)*))
            }
            Expr::Struct(id, fields) => self.structure(*id, fields),
        }
    }

    fn structure(&mut self, id: StructId, fields: &[(Member, Expr)]) -> TokenStream {
        let (name, definition) = (self.printer.name(Printed::Struct(id)), &self.printer.unit.definitions.structs[id.0]);
        let values: Vec<TokenStream> = fields.iter().map(|(_, value)| self.expression(value)).collect();
        let members = fields.iter().map(|(member, _)| self.printer.member(*member));
        let rest = (fields.len() < definition.fields.len() + usize::from(definition.is_varied))
            .then(|| quote!(..Default::default()));
        if definition.is_table { quote!(#name { #(#members: #values,)* #rest }) } else { quote!(#name(#(#values),*)) }
    }

    fn item(&mut self, item: &Item) -> TokenStream {
        let (owner, name) = match item {
            Item::Runtime(path) => return spelt(path),
            Item::Function(id) => return self.printer.path(Printed::Function(*id)),
            Item::Block(closure) => return self.printer.path(Printed::Block(*closure)),
            Item::Layout(layout) => return self.printer.path(Printed::Layout(*layout)),
            Item::Builtin(builtin) => return named(&builtin_name(*builtin)),
            Item::Embedded(index) => return embedded(&self.printer.program.embedded[*index]),
            Item::Module(file) => return named(&module_name(*file)),
            Item::Memory(builtin, c_type) => {
                return Access::parse(*builtin, c_type).map(|access| access.function).unwrap_or_default();
            }
            Item::Of(repr, name) => (self.printer.generic(repr, &quote!(::)), spelt(name)),
            Item::WithType(path, repr) => {
                let repr = self.printer.repr(repr);
                (spelt(path), quote!(<#repr>))
            }
            Item::WithCount(path, count) => {
                let count = Literal::usize_unsuffixed(*count);
                (spelt(path), quote!(<#count>))
            }
            Item::Variant(id, position) => {
                (self.printer.path(Printed::Enum(*id)), named(&self.printer.variant(*id, *position)))
            }
            Item::Predefined(predefined) => (quote!(Predefined), named(&format_ident!("{predefined:?}"))),
            Item::Foreign(function, name) => (named(&foreign_name(*function)), spelt(name)),
        };
        quote!(#owner::#name)
    }
}

fn named(name: &proc_macro2::Ident) -> TokenStream {
    quote!(#name)
}
