//! The inlined call of a C function, for operands of the usual kinds.
//!
//! It never refuses an operand. One that it cannot convert leaves the call to the runtime, which also finds every error.

use enigma_foreign::types::{Record, Signature, Type};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::module::names;
use super::rust_types::{self, Structs};

/// What the slice named `operands` holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operands {
    Values,
    Handles,
}

/// The code for one parameter: before the test, in it, and after the call.
#[derive(Default)]
struct Passing {
    room: TokenStream,
    conversion: TokenStream,
    delivery: TokenStream,
}

/// Statements that make the call and return, if they can convert every operand.
pub fn shortcut(signature: &Signature, operands: Operands, structs: &mut Structs) -> Option<TokenStream> {
    let names = names(signature);
    let arguments: Vec<_> = (1..=names.len()).map(|number| format_ident!("c{number}")).collect();
    let outcome = outcome(&signature.result)?;
    let (mut rooms, mut conversions, mut deliveries) = (Vec::new(), Vec::new(), Vec::new());
    for (index, (kind, name)) in signature.parameters.iter().zip(&names).enumerate() {
        let Passing { room, conversion, delivery } = passing(kind, name, index, operands, structs)?;
        rooms.push(room);
        conversions.push(conversion);
        deliveries.push(delivery);
    }
    Some(quote! {
        #(#rooms)*
        if let [#(#names),*] = operands #(&& let Some(#arguments) = #conversions)* {
            let result = unsafe {
                let function: Function = transmute(BINDING.with(Binding::address));
                cross(|| function(#(#arguments),*))?
            };
            #(#deliveries)*
            return #outcome;
        }
    })
}

fn passing(kind: &Type, name: &Ident, index: usize, operands: Operands, structs: &mut Structs) -> Option<Passing> {
    let value = if operands == Operands::Handles { quote!(&#name.peek()) } else { quote!(#name) };
    let room = format_ident!("room{}", index + 1);
    let in_room = |made: TokenStream| Passing {
        room: quote!(let mut #room = #made;),
        conversion: quote!(#room.address(#value)),
        ..Passing::default()
    };
    let conversion = match kind {
        _ if kind.callback().is_some() => return None,
        Type::Pointer(pointer) if pointer.align.is_some() => quote!(Address::from_value(#value)),
        Type::Pointer(pointer) if pointer.length.is_none() && pointer.takes_strings() => {
            return Some(in_room(quote!(Text::room())));
        }
        Type::Pointer(pointer) if pointer.length.is_none() && is_number(&pointer.target) => {
            let (target, subject) = (structs.spell(&pointer.target), format!("argument {}", index + 1));
            let delivery = quote!(#room.deliver(#name).map_err(|fault| blame(&BINDING, fault.about(#subject)))?;);
            let delivery = if pointer.is_const { TokenStream::new() } else { delivery };
            return Some(Passing { delivery, ..in_room(quote!(Pointee::<#target>::room())) });
        }
        Type::Record(record) if is_flat(record) => {
            let fields: Vec<_> = (1..=record.fields.len()).map(|number| format_ident!("f{number}")).collect();
            let name = structs.spell(kind);
            quote!(fields(#value).and_then(|[#(#fields),*]| Some(#name(#(Scalar::from_value(&#fields)?),*))))
        }
        _ => rust_types::scalar(kind, &quote!()).map(|scalar| quote!(#scalar::from_value(#value)))?,
    };
    Some(Passing { conversion, ..Passing::default() })
}

/// The expression that converts `result`.
fn outcome(kind: &Type) -> Option<TokenStream> {
    let converted = match kind {
        Type::Void => return Some(quote!(Ok(Value::NONE))),
        Type::Pointer(pointer) if pointer.target.is_char() => return Some(quote!(Ok(unsafe { text_at(result) }))),
        Type::Record(record) if is_flat(record) => {
            let fields = (0..record.fields.len()).map(Literal::usize_unsuffixed);
            quote!((|| Ok(Value::list([#(result.#fields.to_value()?),*])))())
        }
        _ if rust_types::is_bare(kind) => quote!(result.to_value()),
        _ => return None,
    };
    Some(quote!(#converted.map_err(|fault| blame(&BINDING, fault))))
}

fn is_number(kind: &Type) -> bool {
    matches!(kind, Type::Integer(_) | Type::Float | Type::Double)
}

/// Whether a struct is a few numbers or pointers.
fn is_flat(record: &Record) -> bool {
    record.fields.len() <= 8 && record.fields.iter().all(|field| rust_types::is_bare(&field.kind))
}
