//! C declarations and types that are written as literal text, and so are read while compiling.
//!
//! The Rust may be built for any target. So each text is read for every known platform, and only what holds on all of
//! them is relied on.

mod module;
mod rust_types;
mod shortcut;
mod variants;

use enigma_foreign::platform::Platform;
use enigma_foreign::syntax::{Declared, parse_declaration, parse_type};
use enigma_foreign::types::{Signature, Type};
use enigma_foreign::variadic;
use enigma_runtime::catalog::{Id, Yields};
use enigma_syntax::tree::{Command, Object};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::load::Modules;

/// The operands of one `foreign`.
pub struct Declaration {
    library: String,
    text: String,
    /// For each platform on which the text can be read.
    readings: Vec<(Platform, Declared)>,
    on_values: Option<Yields>,
}

impl Declaration {
    /// The error is what `foreign` would fail with on every platform.
    pub fn parse(library: &str, text: &str) -> Result<Self, String> {
        let outcomes = Platform::KNOWN.map(|platform| parse_declaration(text, platform).map(|read| (platform, read)));
        if let Some(mistake) = agreed(outcomes.iter().map(|outcome| outcome.as_ref().err())).flatten() {
            return Err(mistake.clone());
        }
        let readings: Vec<_> = outcomes.into_iter().flatten().collect();
        let on_values = agreed(readings.iter().map(|(_, declared)| on_values(signature(declared)?))).flatten();
        Ok(Self { library: library.into(), text: text.into(), readings, on_values })
    }

    /// A module with `load() -> Outcome<Value>`, which gives what `foreign` yields. If [`Self::on_values`] allows, it
    /// also has `call(&[&Value]) -> Outcome<Value>`, to be used once `load` has succeeded.
    pub fn emit(&self, module: &Ident) -> TokenStream {
        let module_for = |declared: Option<&Declared>, platform| {
            let items = module::items(self, declared.and_then(signature), platform);
            quote! {
                mod #module {
                    use enigma_foreign::direct::*;
                    #items
                }
            }
        };
        let read = |platform| self.readings.iter().find(|(own, _)| *own == platform).map(|(_, declared)| declared);
        variants::select(|platform| module_for(read(platform), platform), module_for(None, Platform::HOST))
    }

    /// The type of the result, if this is a function that takes no callback and changes no argument, unless by its
    /// format.
    ///
    /// It may still run a callback that C was given earlier.
    pub fn on_values(&self) -> Option<Yields> {
        self.on_values
    }

    /// Whether a format may have a call change its arguments. `literal` gives the argument at an index, if it is known.
    pub fn stores_by_format<'a>(&self, literal: impl Fn(usize) -> Option<&'a str>) -> bool {
        let mut formats = self.readings.iter().filter_map(|(_, declared)| declared.formatted);
        formats.any(|formatted| !literal(formatted.index).is_some_and(|format| formatted.only_reads(format)))
    }

    /// Whether the runtime must be built with its feature `libffi`. On an unsupported platform it always is.
    pub fn needs_libffi(&self) -> bool {
        let mut supported = self.readings.iter().filter(|(platform, _)| variadic::is_supported(*platform));
        supported.any(|(platform, declared)| signature(declared).is_some_and(|own| needs_libffi(own, *platform)))
    }
}

/// The one value that all of these are.
fn agreed<T: PartialEq>(mut all: impl Iterator<Item = T>) -> Option<T> {
    all.next().filter(|first| all.all(|other| other == *first))
}

fn signature(declared: &Declared) -> Option<&Signature> {
    match &declared.kind {
        Type::Function(signature) => Some(signature),
        _ => None,
    }
}

fn on_values(signature: &Signature) -> Option<Yields> {
    let is_changed = |kind: &Type| matches!(kind, Type::Pointer(to) if to.takes_objects() && !to.is_const);
    let is_plain = |kind: &Type| !is_changed(kind) && !reaches_function_pointer(kind);
    signature.parameters.iter().all(is_plain).then(|| yields(&signature.result))
}

fn needs_libffi(signature: &Signature, platform: Platform) -> bool {
    let is_typed = rust_types::can_spell(signature, platform);
    let needs_it = |kind: &Type| match kind.callback() {
        Some(_) if !is_typed => true,
        Some(callback) if rust_types::can_spell(callback, platform) => callback.passed().any(reaches_function_pointer),
        Some(callback) => callback.check(platform).is_ok(),
        None => reaches_function_pointer(kind),
    };
    !(is_typed || variadic::serves(signature, platform))
        || signature.parameters.iter().any(needs_it)
        || signature.result.holds(&|part| part.callback().is_some())
}

/// `peek` or `poke` with a literal type that is one number or pointer, and has one spelling in Rust on all platforms.
pub struct Access {
    /// The path of a function `(&[&Value]) -> Outcome<Value>` that does what the built-in does, on the same operands.
    pub function: TokenStream,
    pub yields: Yields,
}

impl Access {
    pub fn parse(builtin: Id, text: &str) -> Option<Self> {
        let spelt = |platform| {
            let kind = parse_type(text, platform)
                .ok()
                .filter(|kind| !matches!(kind, Type::Bool) && rust_types::is_bare(kind))?;
            Some((rust_types::scalar(&kind, &quote!(enigma_foreign::direct::))?, kind))
        };
        let spellings: Vec<_> = Platform::KNOWN.into_iter().map(spelt).collect::<Option<_>>()?;
        agreed(spellings.iter().map(|(scalar, _)| scalar.to_string()))?;
        let (scalar, kind) = &spellings[0];
        match builtin {
            Id::Peek => Some(Self { function: quote!(enigma_foreign::direct::peek::<#scalar>), yields: yields(kind) }),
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
                        let may_be_piece = || text.contains("(*") && mistake(Id::Foreign, text).is_some();
                        let mut kinds = Platform::KNOWN.into_iter().flat_map(|on| parse_type(text, on)).peekable();
                        shows_function_pointer |=
                            if kinds.peek().is_some() { kinds.any(holds_one) } else { may_be_piece() };
                    }
                    _ => {}
                }
            }
        });
    }
    reaches_memory && shows_function_pointer
}

/// Why the built-in fails when its second operand, or the only one of `sizeof`, is this text. It fails on every known
/// platform, and this is the reason on the first.
pub fn mistake(builtin: Id, text: &str) -> Option<String> {
    let on = |platform| match builtin {
        Id::Foreign => parse_declaration(text, platform).err(),
        Id::Peek | Id::Poke | Id::Sizeof => parse_type(text, platform).err(),
        _ => None,
    };
    Platform::KNOWN.into_iter().map(on).collect::<Option<Vec<_>>>()?.into_iter().next()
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
