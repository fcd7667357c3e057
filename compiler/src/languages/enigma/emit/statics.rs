//! What a program has besides its types and functions: the texts of its blocks, scope layouts, imported files and C functions.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Item, Printer};
use crate::emit::asset_path;
use crate::languages::enigma::ir::{ClosureId, ForeignId, LayoutId};
use crate::source::{Embedded, FileId};

pub fn module_name(file: FileId) -> Ident {
    format_ident!("MODULE_{}", file.index())
}

pub fn foreign_name(function: ForeignId) -> Ident {
    format_ident!("foreign_{}", function.0)
}

/// The contents lie beside `main.rs`, since rustc is slow to read them as literals.
pub fn embedded(embedded: &Embedded) -> TokenStream {
    let included = |content: &[u8]| {
        let path = asset_path(content);
        quote!(&include_bytes!(#path)[..])
    };
    match embedded {
        Embedded::File(content) => {
            let content = included(content);
            quote!(Value::decode(#content))
        }
        Embedded::Directory(files) => {
            let (paths, contents) = (
                files.iter().map(|(path, _)| Literal::byte_string(path)),
                files.iter().map(|(_, content)| included(content)),
            );
            quote!(Value::embedded([#((&#paths[..], #contents)),*]))
        }
    }
}

impl Printer<'_> {
    /// The statements that tell the runtime of the program's globals and files.
    pub(super) fn declarations(&self) -> TokenStream {
        let program = self.program;
        let (globals, absent) =
            (program.globals.iter().map(|name| &**name), program.assumed_absent.iter().map(|name| &**name));
        let has_globals = !program.globals.is_empty() || !program.assumed_absent.is_empty();
        let globals = has_globals.then(|| quote!(Global::declare(&[#(#globals),*], &[#(#absent),*]);));
        let (main, modules) = (&self.sources.main().name, program.modules.keys().copied().map(module_name));
        let modules = program.mode.is_open.then(|| quote!(Module::declare(#main, const { &[#(&#modules),*] });));
        quote!(#globals #modules)
    }

    pub(super) fn modules(&mut self) -> TokenStream {
        let (program, sources) = (self.program, self.sources);
        let module = |(&file, &function)| {
            let (item, name, run) = (module_name(file), &sources.file(file).name, self.name(Item::Function(function)));
            quote!(static #item: Module = Module { name: #name, run: || #run().map(|result| result.to_value()) };)
        };
        program.modules.iter().map(module).collect()
    }

    pub(super) fn foreign(&self) -> TokenStream {
        self.program
            .foreign
            .iter()
            .enumerate()
            .map(|(index, function)| function.emit(&foreign_name(ForeignId(index))))
            .collect()
    }

    pub(super) fn layout(&self, id: LayoutId, item: &Ident) -> TokenStream {
        let layout = &self.program[id];
        let (file, is_global, names) =
            (&self.sources.file(layout.file).name, layout.is_global, layout.names.iter().map(|name| &**name));
        quote!(pub static #item: CompiledNames = CompiledNames { file: #file, is_global: #is_global, variables: &[#(#names),*] };)
    }

    /// A block's text, and the function that unknown code calls it through, if any can.
    pub(super) fn block(&mut self, id: ClosureId, item: &Ident) -> TokenStream {
        let text = &*self.program[id].text;
        match self.unit.entries[id.0].map(|entry| self.name(Item::Function(entry))) {
            Some(entry) => quote!(pub static #item: Block = Block { text: #text, entry: #entry };),
            None => quote!(pub static #item: Block = Block::shown(#text);),
        }
    }
}
