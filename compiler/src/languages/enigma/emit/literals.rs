//! Emits constants.

use enigma_runtime::Value;
use enigma_runtime::value::{Repr, Text};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::expressions::builtin_name;
use crate::languages::enigma::ir::Expr;

/// A list of more literals is made from data, which costs rustc far less than a call for each item.
const LONGEST_SPELT_OUT: usize = 32;

/// The only character of a string, if it has just one.
pub fn only_character(value: &Value) -> Option<char> {
    value.chars().filter(|chars| chars.len() == 1).and_then(|chars| char::from_u32(chars.at(0)))
}

pub fn float_literal(number: f64) -> TokenStream {
    let literal = crate::emit::suffixed_float(number);
    if number.is_sign_negative() { quote!((#literal)) } else { literal }
}

/// A `Value`.
pub fn constant(value: &Value) -> TokenStream {
    let text = String::from_utf8_lossy(&value.to_bytes()).into_owned();
    match value.repr() {
        Repr::None => quote!(Value::NONE),
        Repr::Bool(_) => {
            let truth = value.is_true();
            quote!(Value::bool(#truth))
        }
        Repr::Int(whole) => {
            let whole = Literal::i64_unsuffixed(*whole);
            quote!(Value::int(#whole))
        }
        Repr::Float(bits) => {
            let number = float_literal(f64::from_bits(*bits));
            quote!(Value::float(#number))
        }
        Repr::Ratio(ratio) => {
            let [numerator, denominator] = [ratio.0.numerator, ratio.0.denominator].map(Literal::i64_unsuffixed);
            quote!(literal!(once Value::ratio(#numerator, #denominator)))
        }
        // Only a literal is this large, so its decimals end.
        Repr::Big(_) | Repr::Fraction(_) => quote!(literal!(once Value::decimal(#text).unwrap_or_default())),
        Repr::Builtin(builtin) => {
            let name = builtin_name(builtin);
            quote!(Value::builtin(&#name))
        }
        Repr::Standard(_) => {
            let name = format_ident!("{text}");
            quote!(Value::#name())
        }
        _ if Text::is_inline(&text) => quote!(const { Value::short(#text) }),
        _ => quote!(literal!(once Value::text(#text))),
    }
}

/// A long list of nothing but strings, or nothing but small exact numbers.
pub fn long_list(items: &[Expr]) -> Option<TokenStream> {
    fn all<T>(items: &[Expr], read: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
        items.iter().map(|item| if let Expr::Constant(value) = item { read(value) } else { None }).collect()
    }
    if items.len() <= LONGEST_SPELT_OUT {
        return None;
    }
    let fraction = |value: &Value| match value.repr() {
        Repr::Int(whole) => Some(quote!((#whole, 1))),
        Repr::Ratio(ratio) => {
            let (numerator, denominator) = (ratio.0.numerator, ratio.0.denominator);
            Some(quote!((#numerator, #denominator)))
        }
        _ => None,
    };
    let (data, make) = if let Some(wholes) = all(items, Value::as_int) {
        let wholes = wholes.into_iter().map(Literal::i64_unsuffixed);
        (quote!(#(#wholes),*), quote!(Value::int))
    } else if let Some(fractions) = all(items, fraction) {
        let make = quote!(|(over, under)| Value::ratio(over, under));
        (quote!(#(#fractions),*), make)
    } else {
        let texts = all(items, |value| String::from_utf8(value.chars()?.bytes().into_owned()).ok())?;
        (quote!(#(#texts),*), quote!(Value::text))
    };
    Some(quote!([#data].iter().copied().map(#make).collect::<Value>()))
}

/// A `&Value`, which for most literals is static.
pub fn constant_reference(value: &Value) -> TokenStream {
    let short = value
        .chars()
        .and_then(|chars| String::from_utf8(chars.bytes().into_owned()).ok())
        .filter(|text| Text::is_inline(text));
    match (value.repr(), short) {
        (Repr::None, ..) => quote!(literal!(none)),
        (Repr::Bool(_), ..) => {
            let truth = value.is_true();
            quote!(literal!(#truth))
        }
        (Repr::Int(whole), ..) => {
            let whole = Literal::i64_unsuffixed(*whole);
            quote!(literal!(#whole))
        }
        (_, Some(text)) => quote!(literal!(text #text)),
        _ => {
            let value = constant(value);
            quote!(&#value)
        }
    }
}
