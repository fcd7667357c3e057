//! Keeps generated functions short, because rustc's time grows faster than a function's length.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// About how many tokens one function may hold before its length starts to tell on rustc.
pub const FUNCTION_TOKENS: usize = 3000;

/// How many tokens `rust` holds, at any depth.
pub fn token_count(rust: &TokenStream) -> usize {
    let size = |tree| match tree {
        TokenTree::Group(group) => 1 + token_count(&group.stream()),
        _ => 1,
    };
    rust.clone().into_iter().map(size).sum()
}

/// Cuts `items` into runs that each weigh at most `limit`, keeping their order. A heavier item is a run by itself.
pub fn runs<T>(items: impl IntoIterator<Item = T>, limit: usize, weight: impl Fn(&T) -> usize) -> Vec<Vec<T>> {
    let mut runs: Vec<Vec<T>> = Vec::new();
    let mut filled = 0;
    for item in items {
        let weight = weight(&item);
        filled += weight;
        match runs.last_mut() {
            Some(run) if filled <= limit => run.push(item),
            _ => {
                runs.push(vec![item]);
                filled = weight;
            }
        }
    }
    runs
}

/// An expression of type `Outcome<#result>` that runs `body` as a function of its own, which borrows the variables it
/// uses. `return` and `?` in `body` leave only that function, and it cannot `break` a loop outside itself.
pub fn apart(result: &TokenStream, body: &TokenStream) -> TokenStream {
    // An argument is the one place where a closure may carry an attribute.
    quote!(std::convert::identity(#[inline(never)] || -> Outcome<#result> { #body })())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_keep_the_order_and_the_limit() {
        assert_eq!(runs([2, 3, 1, 9, 4, 1], 5, |weight| *weight), [vec![2, 3], vec![1], vec![9], vec![4, 1]]);
    }

    #[test]
    fn tokens_are_counted_inside_groups() {
        assert_eq!(token_count(&quote!(f(a, [b]))), 6);
    }
}
