//! Prints types: those of the runtime, and the program's own structs and enums.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Item, Printer, spelt};
use crate::emit::identifier;
use crate::languages::enigma::ir::{Key, Target};
use crate::languages::enigma::typed::form::{Member, Slot};
use crate::languages::enigma::typed::representation::{EnumId, Repr, StructId};

/// `next-task` as `NextTask`.
fn capitalised(name: &str) -> String {
    let words = name.split(|character: char| !character.is_ascii_alphabetic());
    words
        .flat_map(|word| word.chars().take(1).map(|first| first.to_ascii_uppercase()).chain(word.chars().skip(1)))
        .collect()
}

pub fn builtin_name(builtin: enigma_runtime::catalog::Id) -> Ident {
    format_ident!("{}", enigma_runtime::catalog::ALL[builtin as usize].name.to_uppercase().replace('-', "_"))
}

impl Printer<'_> {
    /// It ends in a word that keeps it apart from the runtime's types.
    pub(super) fn type_name(&self, item: Item) -> String {
        let definitions = &self.unit.definitions;
        let (reprs, kind) = match item {
            Item::Struct(id) => (
                vec![Repr::Struct(id, false), Repr::Struct(id, true)],
                if definitions.structs[id.0].is_table { "Record" } else { "Tuple" },
            ),
            Item::Enum(id) => (vec![Repr::Enum(id)], "Function"),
            _ => (Vec::new(), ""),
        };
        reprs.iter().find_map(|repr| definitions.names.get(repr)).map_or(String::new(), |name| capitalised(name)) + kind
    }

    pub(super) fn repr(&mut self, repr: &Repr) -> TokenStream {
        self.generic(repr, &quote!())
    }

    /// With `colons` before any parameters, as an expression needs.
    pub(super) fn generic(&mut self, repr: &Repr, colons: &TokenStream) -> TokenStream {
        let (outer, inner) = match repr {
            Repr::Bool => return quote!(bool),
            Repr::Int => return quote!(i64),
            Repr::Wide => return quote!(i128),
            Repr::Float => return quote!(f64),
            Repr::Number => return quote!(Number),
            Repr::Real => return quote!(Real),
            Repr::Text => return quote!(Text),
            Repr::Value => return quote!(Value),
            Repr::Enum(id) => return self.path(Item::Enum(*id)),
            Repr::Struct(id, false) => return self.path(Item::Struct(*id)),
            Repr::Struct(id, true) => (quote!(Boxed), self.path(Item::Struct(*id))),
            Repr::List(item) => (quote!(List), self.repr(item)),
            Repr::Map(item) => (quote!(Map), self.repr(item)),
        };
        quote!(#outer #colons <#inner>)
    }

    pub(super) fn path(&mut self, item: Item) -> TokenStream {
        let name = self.name(item);
        quote!(#name)
    }

    pub(super) fn slot(&mut self, slot: &Slot) -> TokenStream {
        match slot {
            Slot::Plain(repr) => self.repr(repr),
            Slot::Shared(Repr::Value) => quote!(Object),
            Slot::Shared(repr) => {
                let inner = self.repr(repr);
                quote!(Shared<#inner>)
            }
            Slot::Array(_) => quote!(_),
            Slot::Other(name) => spelt(name),
        }
    }

    pub(super) fn member(&self, member: Member) -> TokenStream {
        let name = match member {
            Member::Field(id, position) if self.unit.definitions.structs[id.0].is_table => {
                match &self.unit.definitions.structs[id.0].fields[position].0 {
                    Key::Text(key) => identifier(key),
                    Key::Whole(_) => format_ident!("key__at{position}"),
                }
            }
            Member::Field(_, position) | Member::Position(position) => {
                let position = Literal::usize_unsuffixed(position);
                return quote!(#position);
            }
            Member::Keys => format_ident!("keys__"),
            Member::Named(name) => format_ident!("{name}"),
        };
        quote!(#name)
    }

    pub(super) fn structure(&mut self, id: StructId, name: &Ident) -> TokenStream {
        let structure = &self.unit.definitions.structs[id.0];
        let members: Vec<TokenStream> =
            (0..structure.fields.len()).map(|position| self.member(Member::Field(id, position))).collect();
        let (types, nests): (Vec<TokenStream>, _) =
            (structure.fields.iter().map(|(_, repr)| self.repr(repr)).collect(), structure.nests);
        if !structure.is_table {
            return quote!(#[derive(Clone, Default)] pub struct #name(#(#types),*); tuple!(#name, nests: #nests, #(#members),*););
        }
        let keys = structure.fields.iter().map(|(key, _)| match key {
            Key::Whole(whole) => Literal::i64_suffixed(*whole),
            Key::Text(text) => Literal::string(text),
        });
        let (field, by) = structure.is_varied.then(|| (quote!(keys__: Keys,), quote!(by keys__))).unzip();
        quote! {
            #[derive(Clone, Default)]
            pub struct #name { #(#members: #types,)* #field }
            record!(#name #by, nests: #nests, #(#members: #keys),*);
        }
    }

    pub(super) fn variant(&self, id: EnumId, position: usize) -> Ident {
        match self.unit.definitions.enums[id.0].variants[position].target {
            Target::Builtin(builtin) => format_ident!("Builtin{builtin:?}"),
            Target::Closure(closure) => {
                format_ident!(
                    "{}{position}",
                    self.program[self.program[closure].function]
                        .name
                        .as_deref()
                        .map(capitalised)
                        .filter(|name| !name.is_empty())
                        .unwrap_or("Block".into())
                )
            }
        }
    }

    pub(super) fn enumeration(&mut self, id: EnumId, name: &Ident) -> TokenStream {
        let enumeration = &self.unit.definitions.enums[id.0];
        let (mut variants, mut shown, nests) = (Vec::new(), Vec::new(), enumeration.nests);
        for (position, variant) in enumeration.variants.iter().enumerate() {
            let slot = |(repr, is_shared): &(Repr, bool)| {
                if *is_shared { Slot::Shared(repr.clone()) } else { Slot::Plain(repr.clone()) }
            };
            let (own, held): (_, Vec<TokenStream>) =
                (self.variant(id, position), variant.environment.iter().map(|held| self.slot(&slot(held))).collect());
            variants.push(match variant.is_boxed {
                _ if held.is_empty() => quote!(#own),
                true => quote!(#own(Boxed<(#(#held,)*)>)),
                false => quote!(#own((#(#held,)*))),
            });
            let item = match variant.target {
                Target::Builtin(builtin) => builtin_name(builtin),
                Target::Closure(closure) => self.name(Item::Block(closure)),
            };
            shown.push(quote!(#own: #item));
        }
        quote! {
            #[derive(Clone, Default)]
            pub enum #name { #[default] None, #(#variants),* }
            functions!(#name, nests: #nests, #(#shown),*);
        }
    }
}
