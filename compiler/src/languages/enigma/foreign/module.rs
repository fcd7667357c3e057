//! The Rust module for one declaration: the typed call, the ways into it, and entry points for its callbacks.

use enigma_foreign::platform::Platform;
use enigma_foreign::types::{Signature, Type};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Declaration;
use super::rust_types::{self, Structs};
use super::shortcut::{Operands, shortcut};

/// With no `signature`, the runtime does all the work.
pub fn items(declaration: &Declaration, signature: Option<&Signature>, platform: Platform) -> TokenStream {
    let Declaration { library, text, .. } = declaration;
    let typed = signature.filter(|signature| rust_types::can_spell(signature, platform));
    let mut structs = Structs::default();
    let invoke = typed.map(|signature| invoke(signature, &mut structs));
    let on_handles = typed.and_then(|signature| shortcut(signature, Operands::Handles, &mut structs));
    let route = if typed.is_some() { quote!(Some(Typed { invoke, call_on_handles })) } else { quote!(None) };
    let call_on_handles = typed.map(|_| {
        quote! {
            fn call_on_handles(operands: &mut [Value]) -> Outcome<Value> {
                #on_handles
                call_generally(&BINDING, operands)
            }
        }
    });

    let (mut entry_points, mut callbacks) = (Vec::new(), Vec::new());
    for (index, kind) in typed.iter().flat_map(|signature| signature.parameters.iter().enumerate()) {
        if let Some(callback) = kind.callback().filter(|callback| rust_types::can_spell(callback, platform)) {
            let (name, index) = (format_ident!("callback{}", index + 1), Literal::usize_unsuffixed(index));
            entry_points.push(entry_point(&name, &index, callback, &mut structs));
            callbacks.push(quote!((#index, entries!(#name))));
        }
    }

    let call = declaration.on_values().map(|_| {
        let shortcut = typed.and_then(|signature| shortcut(signature, Operands::Values, &mut structs));
        quote! {
            #[inline(always)]
            pub fn call(operands: &[&Value]) -> Outcome<Value> {
                #shortcut
                with_copies(operands, |copies| call_generally(&BINDING, copies))
            }
        }
    });
    let definitions = structs.definitions;
    quote! {
        thread_local!(static BINDING: Binding = const { Binding::new() });

        pub fn load() -> Outcome<Value> {
            BINDING.with(|binding| unsafe { binding.load(#library, #text, #route, &[#(#callbacks),*]) })
        }

        #call
        #call_on_handles
        #definitions
        #invoke
        #(#entry_points)*
    }
}

pub fn names(signature: &Signature) -> Vec<Ident> {
    (1..=signature.parameters.len()).map(|number| format_ident!("a{number}")).collect()
}

/// The types of the parameters, and the `-> T` of the result.
fn spelt(signature: &Signature, structs: &mut Structs) -> (Vec<TokenStream>, Option<TokenStream>) {
    let parameters = signature.parameters.iter().map(|kind| structs.spell(kind)).collect();
    let result = (!matches!(signature.result, Type::Void)).then(|| structs.spell(&signature.result));
    (parameters, result.map(|result| quote!(-> #result)))
}

/// The call that follows the runtime's general conversions.
fn invoke(signature: &Signature, structs: &mut Structs) -> TokenStream {
    let (parameters, result) = spelt(signature, structs);
    let indexes = (0..parameters.len()).map(Literal::usize_unsuffixed);
    quote! {
        type Function = unsafe extern "C" fn(#(#parameters),*) #result;

        unsafe fn invoke(address: Address, places: &[Address], result: Address) {
            unsafe {
                let function: Function = transmute(address);
                write(result, function(#(read(places[#indexes])),*));
            }
        }
    }
}

fn entry_point(name: &Ident, parameter: &Literal, callback: &Signature, structs: &mut Structs) -> TokenStream {
    let ((parameters, result), names) = (spelt(callback, structs), names(callback));
    let shared = format_ident!("{name}_in_slot");
    quote! {
        extern "C" fn #name<const SLOT: usize>(#(#names: #parameters),*) #result {
            #shared(#(#names,)* SLOT)
        }

        #[inline(never)]
        extern "C" fn #shared(#(#names: #parameters,)* slot: usize) #result {
            unsafe { enter(&BINDING, #parameter, slot, &[#(place(&#names)),*]) }
        }
    }
}
