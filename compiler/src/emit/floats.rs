//! Spells an `f64` in Rust, so that it reads back the same. A negative one is a negation, and binds like one.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::LitFloat;

/// For a place that already says that it wants an `f64`: `1.5`.
pub fn float(number: f64) -> TokenStream {
    spell(number, "")
}

/// For any place, such as before a method's name: `1.5_f64`.
pub fn suffixed_float(number: f64) -> TokenStream {
    spell(number, "_f64")
}

fn spell(number: f64, suffix: &str) -> TokenStream {
    let magnitude = match number.abs() {
        f64::INFINITY => quote!(f64::INFINITY),
        magnitude if magnitude.is_nan() => return quote!(f64::NAN),
        magnitude => LitFloat::new(&format!("{magnitude:?}{suffix}"), Span::call_site()).into_token_stream(),
    };
    if number.is_sign_negative() { quote!(-#magnitude) } else { magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_float_has_a_short_spelling() {
        let spelt = |rust: TokenStream| rust.to_string().replace(' ', "");
        let numbers = [2.0, -0.0, 1e300, -5e-324, f64::NEG_INFINITY, f64::NAN];
        assert_eq!(numbers.map(float).map(spelt), ["2.0", "-0.0", "1e300", "-5e-324", "-f64::INFINITY", "f64::NAN"]);
        assert_eq!([2.0, -1e300].map(suffixed_float).map(spelt), ["2.0_f64", "-1e300_f64"]);
    }
}
