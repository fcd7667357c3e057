//! C declarations and types that are written as literal text, and so are read while compiling.

mod module;
mod rust_types;
mod shortcut;

use enigma_foreign::syntax::{Declared, parse_declaration, parse_type};
use enigma_foreign::types::{Signature, Type};
use enigma_runtime::catalog::{Id, Yields};
use enigma_syntax::tree::{Command, Object};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::load::Modules;

/// The operands of one `foreign`.
pub struct Declaration {
    library: String,
    text: String,
    declared: Declared,
}

impl Declaration {
    /// The error is what `foreign` would fail with.
    pub fn parse(library: &str, text: &str) -> Result<Self, String> {
        Ok(Self { library: library.into(), text: text.into(), declared: parse_declaration(text)? })
    }

    /// What C calls the function or variable.
    pub fn name(&self) -> &str {
        &self.declared.name
    }

    /// A module with `load() -> Outcome<Value>`, which gives what `foreign` yields. If [`Self::on_values`] allows, it
    /// also has `call(&[&Value]) -> Outcome<Value>`, to be used once `load` has succeeded.
    pub fn emit(&self, module: &Ident) -> TokenStream {
        let items = module::items(self);
        quote! {
            mod #module {
                use enigma_foreign::direct::*;
                #items
            }
        }
    }

    /// The type of the result, if this is a function that changes no argument and takes no callback.
    ///
    /// It may still run a callback that C was given earlier.
    pub fn on_values(&self) -> Option<Yields> {
        let signature = self.signature()?;
        let is_changed = |kind: &Type| matches!(kind, Type::Pointer(to) if to.takes_objects() && !to.is_const);
        let is_plain = |kind: &Type| !is_changed(kind) && !reaches_function_pointer(kind);
        signature.parameters.iter().all(is_plain).then(|| yields(&signature.result))
    }

    /// Whether the runtime must be built with its feature `libffi`.
    pub fn needs_libffi(&self) -> bool {
        self.signature().is_some_and(|signature| {
            let is_typed = rust_types::can_spell(signature);
            let needs_it = |kind: &Type| match kind.callback() {
                Some(_) if !is_typed => true,
                Some(callback) if rust_types::can_spell(callback) => callback.passed().any(reaches_function_pointer),
                Some(callback) => callback.check().is_ok(),
                None => reaches_function_pointer(kind),
            };
            !(is_typed || enigma_foreign::variadic::serves(signature))
                || signature.parameters.iter().any(needs_it)
                || signature.result.holds(&|part| part.callback().is_some())
        })
    }

    fn signature(&self) -> Option<&Signature> {
        match &self.declared.kind {
            Type::Function(signature) => Some(signature),
            _ => None,
        }
    }
}

/// `peek` or `poke` with a literal type that is one number or pointer.
pub struct Access {
    /// The path of a function `(&[&Value]) -> Outcome<Value>` that does what the built-in does, on the same operands.
    pub function: TokenStream,
    pub yields: Yields,
}

impl Access {
    pub fn parse(builtin: Id, text: &str) -> Option<Self> {
        let kind = parse_type(text).ok().filter(|kind| !matches!(kind, Type::Bool) && rust_types::is_bare(kind))?;
        let scalar = rust_types::scalar(&kind, &quote!(enigma_foreign::direct::))?;
        match builtin {
            Id::Peek => Some(Self { function: quote!(enigma_foreign::direct::peek::<#scalar>), yields: yields(&kind) }),
            Id::Poke => Some(Self { function: quote!(enigma_foreign::direct::poke::<#scalar>), yields: Yields::None }),
            _ => None,
        }
    }
}

/// Whether `peek` or `poke` might meet a function pointer, for which the runtime needs its feature `libffi`.
pub fn memory_needs_libffi(modules: &Modules) -> bool {
    let (mut reaches_memory, mut shows_function_pointer) = (false, false);
    for (_, file) in modules.files() {
        file.for_each_body(&mut |body| {
            for object in body.commands.iter().flat_map(Command::mentions) {
                match object {
                    Object::Name(name) => reaches_memory |= matches!(&*name.text, "peek" | "poke"),
                    Object::String(text, _) if text.contains('(') && text.contains('*') => {
                        let holds_one = |kind: Type| kind.holds(&|part| part.callback().is_some());
                        // A text that is neither a type nor a declaration may be a piece of one.
                        let may_be_piece = |_| text.contains("(*") && parse_declaration(text).is_err();
                        shows_function_pointer |= parse_type(text).map_or_else(may_be_piece, holds_one);
                    }
                    _ => {}
                }
            }
        });
    }
    reaches_memory && shows_function_pointer
}

/// Why the built-in fails when its second operand, or the only one of `sizeof`, is this text.
pub fn mistake(builtin: Id, text: &str) -> Option<String> {
    match builtin {
        Id::Foreign => parse_declaration(text).err(),
        Id::Peek | Id::Poke | Id::Sizeof => parse_type(text).err(),
        _ => None,
    }
}

/// Whether converting a parameter of this type may meet a function pointer.
fn reaches_function_pointer(kind: &Type) -> bool {
    let holds_one = |kind: &Type| kind.holds(&|part| part.callback().is_some());
    holds_one(kind) || matches!(kind, Type::Pointer(pointer) if holds_one(&pointer.target))
}

fn yields(kind: &Type) -> Yields {
    match kind {
        Type::Void => Yields::None,
        Type::Bool => Yields::Boolean,
        Type::Integer(_) => Yields::Whole,
        Type::Float | Type::Double => Yields::Approximate,
        Type::Record(_) => Yields::List,
        _ => Yields::Any,
    }
}
