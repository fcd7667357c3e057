//! Declares, reads and assigns names, wherever each is kept.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::code::{Code, rust_type};
use crate::emit::identifier;
use crate::languages::logo_eno::ir::{Binding, Place, Storage, Target, Type, Variable, VariableId};

/// The local that holds the object of an open context.
pub fn context(depth: usize) -> Ident {
    format_ident!("object__{depth}")
}

fn initial(held: Type) -> TokenStream {
    match held {
        Type::Number => quote!(0.0),
        Type::Truth => quote!(false),
        Type::Value => quote!(Value::Unset),
    }
}

impl<'a> Emitter<'a> {
    fn variable(self, id: VariableId) -> (&'a Variable, &'a Ident) {
        (&self.program.variables[id.0], &self.names.variables[id.0])
    }

    pub(super) fn globals(self) -> TokenStream {
        let declare = |(variable, name): (&Variable, &Ident)| {
            let (held, initial) = match variable.storage {
                Storage::Local => return None,
                Storage::Global => (rust_type(variable.held), initial(variable.held)),
                Storage::Captured => (quote!(Captured), quote!(Captured::NONE)),
            };
            Some(quote!(thread_local! { pub static #name: Global<#held> = const { Global::new(#initial) }; }))
        };
        self.program.variables.iter().zip(&self.names.variables).filter_map(declare).collect()
    }

    /// What a run of the variable's section starts with.
    pub(super) fn declare(self, id: VariableId) -> TokenStream {
        let (variable, name) = self.variable(id);
        let (held, initial) = (rust_type(variable.held), initial(variable.held));
        match variable.storage {
            Storage::Local => quote!(let mut #name: #held = #initial;),
            _ if variable.is_repeated => quote!(global::#name.enter();),
            _ => TokenStream::new(),
        }
    }

    /// What that run ends with.
    pub(super) fn release(self, id: VariableId) -> Option<TokenStream> {
        let (variable, name) = self.variable(id);
        (variable.storage != Storage::Local && variable.is_repeated).then(|| quote!(global::#name.leave();))
    }

    /// The `Captured` that a new function keeps of a variable.
    pub(super) fn capture(self, id: VariableId) -> TokenStream {
        let (_, name) = self.variable(id);
        quote!(global::#name.get())
    }

    fn get_variable(self, id: VariableId) -> Code {
        let (variable, name) = self.variable(id);
        let captured = self.instance.and_then(|it| self.function(it.function).captures.binary_search(&id).ok());
        match (variable.storage, captured.map(Literal::usize_unsuffixed)) {
            (Storage::Local, _) => Code::place(variable.held, quote!(#name)),
            (Storage::Global, _) => Code::new(variable.held, quote!(global::#name.get())),
            (Storage::Captured, None) => Code::value(quote!(global::#name.get().get())),
            (Storage::Captured, Some(index)) => Code::value(quote!(this__.captured(#index))),
        }
    }

    /// Moves the value out, so that a text can grow in place.
    pub(super) fn take_variable(self, id: VariableId) -> Code {
        let (variable, name) = self.variable(id);
        match (variable.storage, variable.held) {
            (Storage::Local, Type::Value) => Code::value(quote!(std::mem::take(&mut #name))),
            (Storage::Global, Type::Value) => Code::value(quote!(global::#name.take())),
            _ => self.get_variable(id),
        }
    }

    pub(super) fn set_variable(self, id: VariableId, value: Code) -> TokenStream {
        let (variable, name) = self.variable(id);
        let value = value.into_type(variable.held);
        match variable.storage {
            Storage::Local => quote!(#name = #value;),
            Storage::Global => quote!(global::#name.set(#value);),
            Storage::Captured => quote!(global::#name.get().set(#value);),
        }
    }

    /// What the name holds, which is `Value::Unset` if it is not visible.
    pub(super) fn get(self, binding: &Binding) -> Code {
        first_set(binding.places.iter().map(|place| self.get_place(place, &binding.name)))
    }

    fn get_place(self, place: &Place, name: &str) -> Code {
        match (place, self.instance) {
            (Place::Context(depth), _) => {
                let object = context(*depth);
                Code::value(quote!(#object.slot(#name)))
            }
            (Place::Variable(id), _) => self.get_variable(*id),
            (Place::IfFunction(variables), _) => {
                let value = first_set(variables.iter().map(|&id| self.get_variable(id))).owned().operand();
                Code::value(quote!(#value.if_function()))
            }
            (Place::Parameter(index), Some(instance)) => {
                let name = identifier(&self.function(instance.function).parameters[*index].name);
                Code::place(instance.parameters[*index], quote!(#name))
            }
            (Place::Receiver, _) => Code::value(quote!(this__.receiver())),
            (Place::Itself, Some(instance)) if !self.takes_itself(instance.function) => {
                self.function_value(instance.function)
            }
            (Place::Itself | Place::Parameter(_), _) => Code::value(quote!(this__.untagged().clone())),
        }
    }

    pub(super) fn assign(self, Target { existing, otherwise }: &Target, value: Code) -> TokenStream {
        let name = &existing.name;
        if existing.places.is_empty() {
            return self.set_place(otherwise, name, value);
        }
        let set = |place| self.set_place(place, name, Code::value(quote!(value__)));
        let tests = existing.places.iter().map(|place| self.get_place(place, name).receiver());
        let (value, sets, otherwise) = (value.into_type(Type::Value), existing.places.iter().map(set), set(otherwise));
        quote! {{
            let value__ = #value;
            #(if #tests.is_set() { #sets } else)* { #otherwise }
        }}
    }

    fn set_place(self, place: &Place, name: &str, value: Code) -> TokenStream {
        match *place {
            Place::Variable(id) => self.set_variable(id, value),
            Place::Context(depth) => {
                let (object, value) = (context(depth), value.into_type(Type::Value));
                quote!(#object.set_slot(#name, #value);)
            }
            // The other places belong to functions, which assign nothing.
            _ => TokenStream::new(),
        }
    }
}

fn first_set(lookups: impl Iterator<Item = Code>) -> Code {
    let or = |first: Code, second: Code| {
        let (first, second) = (first.owned().operand(), second.into_type(Type::Value));
        Code::value(quote!(#first.or(#second)))
    };
    lookups.reduce(or).unwrap_or_else(|| Code::value(quote!(Value::Unset)))
}
