//! The Rust module for one declaration: the typed call, entry points for its callbacks, and an inlined way in.

use enigma_foreign::types::{Signature, Type};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Declaration;
use super::rust_types::{self, Structs};

pub fn items(declaration: &Declaration) -> TokenStream {
    let Declaration { library, text, .. } = declaration;
    let typed = declaration.signature().filter(|signature| rust_types::can_spell(signature));
    let mut structs = Structs::default();
    let invoke = typed.map(|signature| invoke(signature, &mut structs));
    let route = if typed.is_some() { quote!(Some(invoke)) } else { quote!(None) };

    let (mut entry_points, mut callbacks) = (Vec::new(), Vec::new());
    for (index, kind) in typed.iter().flat_map(|signature| signature.parameters.iter().enumerate()) {
        if let Some(callback) = kind.callback().filter(|callback| rust_types::can_spell(callback)) {
            let (name, index) = (format_ident!("callback{}", index + 1), Literal::usize_unsuffixed(index));
            entry_points.push(entry_point(&name, &index, callback, &mut structs));
            callbacks.push(quote!((#index, entries!(#name))));
        }
    }

    let call = declaration.on_values().map(|_| {
        let shortcut = typed.and_then(shortcut);
        quote! {
            #[inline(always)]
            pub fn call(operands: &[&Value]) -> Outcome<Value> {
                #shortcut
                call_generally(&BINDING, operands)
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
        #definitions
        #invoke
        #(#entry_points)*
    }
}

fn names(signature: &Signature) -> Vec<Ident> {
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

/// A statement that makes the call, and returns, if the operands are of the usual kinds.
fn shortcut(signature: &Signature) -> Option<TokenStream> {
    let names = names(signature);
    let (mut rooms, mut conversions) = (Vec::new(), Vec::new());
    for (kind, name) in signature.parameters.iter().zip(&names) {
        conversions.push(match kind {
            Type::Pointer(pointer) if pointer.takes_strings() && pointer.length.is_none() => {
                let room = format_ident!("{name}_text");
                rooms.push(quote!(let mut #room = Text::room();));
                quote!(#room.address(#name))
            }
            _ => rust_types::scalar(kind, &quote!()).map(|scalar| quote!(#scalar::from_value(#name)))?,
        });
    }
    let outcome = match &signature.result {
        Type::Void => quote!(Ok(Value::NONE)),
        Type::Pointer(pointer) if pointer.target.is_char() => quote!(Ok(unsafe { text_at(result) })),
        kind if rust_types::is_bare(kind) => quote!(result.to_value().map_err(|fault| blame(&BINDING, fault))),
        _ => return None,
    };
    Some(quote! {
        #(#rooms)*
        if let [#(#names),*] = operands #(&& let Some(#names) = #conversions)* {
            let result = unsafe {
                let function: Function = transmute(BINDING.with(Binding::address));
                cross(|| function(#(#names),*))?
            };
            return #outcome;
        }
    })
}
