//! Where each variable lives, and what everything is called in Rust.
//!
//! The emitter's own names end in `__`, which no name of the user's does.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::code::is_copy;
use crate::emit::numbered_identifier;
use crate::languages::sigma::infer::{Type, Typing, VersionId};
use crate::languages::sigma::tree::{FunctionId, Program, ScopeId, VariableId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// It always holds one function, and no use of it comes too early.
    None,
    Local,
    /// A field of the struct of its scope.
    Slot,
    Global,
    /// A global that is lent out, since it is never assigned.
    Constant,
}

pub struct Layout<'a> {
    program: &'a Program,
    typing: &'a Typing,
    /// How many Rust items have each name. Locals are numbered after them.
    items: HashMap<&'a str, usize>,
    globals: HashMap<VariableId, Ident>,
    versions: HashMap<VersionId, Ident>,
    /// For each scope, the nearest one at or around it that exists at run time.
    holders: Vec<Option<ScopeId>>,
}

impl<'a> Layout<'a> {
    pub fn new(program: &'a Program, typing: &'a Typing) -> Self {
        let (items, globals, versions) = Default::default();
        let mut layout = Self { program, typing, items, globals, versions, holders: Vec::new() };
        for version in typing.reached().into_iter().filter(|version| *version != VersionId::MAIN) {
            let name = layout.new_item(&program[typing.version(version).function].name);
            layout.versions.insert(version, name);
        }
        for &variable in &program[ScopeId::OUTERMOST].variables {
            if matches!(layout.storage(variable), Storage::Global | Storage::Constant) {
                let name = layout.new_item(&program[variable].name);
                layout.globals.insert(variable, name);
            }
        }
        for (index, scope) in program.scopes.iter().enumerate() {
            // A function that is used as a value takes its identity from its scope.
            let needs_scope = |&id: &VariableId| {
                let variable = &program[id];
                layout.storage(id) == Storage::Slot
                    || (variable.function.is_some() && (variable.is_read || variable.is_assigned))
            };
            let holder = scope.outer.and_then(|outer| match scope.variables.iter().any(needs_scope) {
                true => Some(ScopeId(index)),
                false => layout.holder(outer),
            });
            layout.holders.push(holder);
        }
        layout
    }

    fn new_item(&mut self, name: &'a str) -> Ident {
        let earlier = self.items.entry(name).or_default();
        *earlier += 1;
        numbered_identifier(name, *earlier - 1)
    }

    pub fn storage(&self, id: VariableId) -> Storage {
        let variable = &self.program[id];
        match variable {
            _ if variable.fixed_function().is_some() && !variable.is_awaited => Storage::None,
            _ if !variable.is_shared => Storage::Local,
            _ if variable.scope != ScopeId::OUTERMOST => Storage::Slot,
            _ if variable.is_assigned || is_copy(self.shared_type(id)) => Storage::Global,
            _ => Storage::Constant,
        }
    }

    /// What the storage of a shared variable holds. For a fixed function, it only records that the `func` has run.
    pub fn shared_type(&self, variable: VariableId) -> Type {
        match self.program[variable].fixed_function() {
            Some(_) => Type::Nothing,
            None => self.typing.variable(self.program, VersionId::MAIN, variable),
        }
    }

    /// The nearest scope at or around `scope` that exists at run time.
    pub fn holder(&self, scope: ScopeId) -> Option<ScopeId> {
        self.holders[scope.0]
    }

    /// The nearest scope around `scope` that exists at run time.
    pub fn outer_holder(&self, scope: ScopeId) -> Option<ScopeId> {
        self.holder(self.program[scope].outer?)
    }

    /// The scope that each call of `function` is given.
    pub fn environment(&self, function: FunctionId) -> Option<ScopeId> {
        self.holder(self.program[function].home)
    }

    /// Whether the argument at `index` is passed by reference.
    pub fn is_lent(&self, version: VersionId, index: usize) -> bool {
        let version = self.typing.version(version);
        let parameter = &self.program[self.program[version.function].parameters[index]];
        !is_copy(version.parameters[index]) && !parameter.is_assigned && !parameter.is_shared
    }

    pub fn variable(&self, id: VariableId) -> Ident {
        let variable = &self.program[id];
        let items = self.items.get(variable.name.as_str()).copied().unwrap_or(0);
        match (self.globals.get(&id), variable.shadows) {
            (Some(global), _) => global.clone(),
            (None, Some(shadows)) => numbered_identifier(&variable.name, items + shadows),
            (None, None) => format_ident!("{}{}__", variable.name, id.0),
        }
    }

    pub fn version(&self, version: VersionId) -> &Ident {
        &self.versions[&version]
    }

    pub fn rust_type(&self, of: Type) -> TokenStream {
        match of {
            Type::Never | Type::Nothing => quote!(()),
            Type::Tf => quote!(bool),
            Type::Num => quote!(f64),
            Type::Str => quote!(Text),
            Type::Func(_) => quote!(Function),
            Type::Any => quote!(Value),
            Type::Arr(_) => {
                let element = self.rust_type(self.typing.element(of));
                quote!(Array<#element>)
            }
        }
    }
}

pub fn scope_struct(scope: ScopeId) -> Ident {
    format_ident!("Scope{}", scope.0)
}

pub fn scope_variable(scope: ScopeId) -> Ident {
    format_ident!("scope{}__", scope.0)
}

/// The parameter by which a function or a part receives `scope`.
pub fn scope_parameter(scope: ScopeId) -> TokenStream {
    let (name, variables) = (scope_variable(scope), scope_struct(scope));
    quote!(#name: &Scope<#variables>)
}

pub fn definition(function: FunctionId) -> Ident {
    format_ident!("FUNC_{}", function.0)
}
