//! Joins a row of statements that never jump, however long it is.

use proc_macro2::TokenStream;
use quote::quote;

use super::split;

/// The statements in order, in several functions if they are long. They may fail, but must not declare anything for one
/// another, nor `break` or `return`.
pub fn sequence(statements: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let runs = split::runs(statements, split::FUNCTION_TOKENS, split::token_count);
    if runs.len() <= 1 {
        return runs.into_iter().flatten().collect();
    }
    let calls = runs.iter().map(|run| split::apart(&quote!(()), &quote!(#(#run)* Ok(()))));
    quote!(#(#calls?;)*)
}
