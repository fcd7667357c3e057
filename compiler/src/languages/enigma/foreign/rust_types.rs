//! C types as the Rust types that are passed in the same way.

use std::rc::Rc;

use enigma_foreign::platform::Platform;
use enigma_foreign::types::{Form, Record, Sign, Signature, Type, Width};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// Whether [`Structs::spell`] serves every type that a function with this signature takes or gives.
pub fn can_spell(signature: &Signature, platform: Platform) -> bool {
    let is_irregular = |part: &Type| matches!(part, Type::Record(record) if record.form != Form::Plain);
    !signature.is_variadic
        && signature.check(platform).is_ok()
        && !signature.passed().any(|kind| kind.holds(&is_irregular))
}

/// Whether a C value of this type becomes an Enigma number, boolean or pointer, as `Scalar::to_value` makes it.
pub fn is_bare(kind: &Type) -> bool {
    match kind {
        Type::Pointer(pointer) => !pointer.target.is_char() && kind.callback().is_none(),
        _ => matches!(kind, Type::Bool | Type::Integer(_) | Type::Float | Type::Double),
    }
}

/// The Rust type of a number or pointer. `direct` leads to the runtime's module of that name.
pub fn scalar(kind: &Type, direct: &TokenStream) -> Option<TokenStream> {
    Some(match kind {
        Type::Bool => quote!(bool),
        Type::Float => quote!(f32),
        Type::Double => quote!(f64),
        Type::Pointer(_) => quote!(#direct Address),
        Type::Integer(integer) => match (integer.width, integer.sign) {
            (Width::Char, Sign::OfChar) => quote!(#direct c_char),
            (Width::Char, Sign::Unsigned | Sign::Wrapping) => quote!(u8),
            (Width::Char, _) => quote!(i8),
            (Width::Short, Sign::Unsigned | Sign::Wrapping) => quote!(u16),
            (Width::Short, _) => quote!(i16),
            (Width::Int, Sign::Unsigned | Sign::Wrapping) => quote!(u32),
            (Width::Int, _) => quote!(i32),
            (Width::Long, Sign::Unsigned | Sign::Wrapping) => quote!(#direct c_ulong),
            (Width::Long, _) => quote!(#direct c_long),
            (Width::LongLong, Sign::Unsigned | Sign::Wrapping) => quote!(u64),
            (Width::LongLong, _) => quote!(i64),
            (Width::Size, Sign::Unsigned | Sign::Wrapping) => quote!(usize),
            (Width::Size, _) => quote!(isize),
        },
        _ => return None,
    })
}

/// The structs that one module passes by value.
#[derive(Default)]
pub struct Structs {
    known: Vec<(Rc<Record>, Ident)>,
    pub definitions: TokenStream,
}

impl Structs {
    pub fn spell(&mut self, kind: &Type) -> TokenStream {
        match kind {
            Type::Array(array) => {
                let (item, length) = (self.spell(&array.item), Literal::usize_unsuffixed(array.length.unwrap_or(0)));
                quote!([#item; #length])
            }
            Type::Record(record) => {
                let name = self.name_of(record);
                quote!(#name)
            }
            _ => scalar(kind, &quote!()).unwrap_or_else(|| quote!(())),
        }
    }

    fn name_of(&mut self, record: &Rc<Record>) -> Ident {
        if let Some((_, name)) = self.known.iter().find(|(known, _)| Rc::ptr_eq(known, record)) {
            return name.clone();
        }
        let fields: Vec<_> = record.fields.iter().map(|field| self.spell(&field.kind)).collect();
        let name = format_ident!("Struct{}", self.known.len() + 1);
        self.definitions.extend(quote! {
            #[repr(C)]
            struct #name(#(#fields),*);
        });
        self.known.push((record.clone(), name.clone()));
        name
    }
}
