//! What a program has besides its functions: the blocks that are values, scope layouts, imported files and C functions.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Unit, number};
use crate::languages::enigma::ir::{Argument, ClosureId, Expr, ForeignId, Kind, LayoutId, Op, Passing, Storage};
use crate::source::FileId;

pub fn block_name(closure: ClosureId) -> Ident {
    format_ident!("BLOCK_{}", closure.0)
}

pub fn layout_name(layout: LayoutId) -> Ident {
    format_ident!("NAMES_{}", layout.0)
}

pub fn module_name(file: FileId) -> Ident {
    format_ident!("MODULE_{}", file.index())
}

pub fn foreign_name(function: ForeignId) -> Ident {
    format_ident!("foreign_{}", function.0)
}

impl Unit<'_> {
    /// The statements that tell the runtime of the program's globals and files.
    pub(super) fn declarations(&self) -> TokenStream {
        let program = self.program;
        let (globals, absent) =
            (program.globals.iter().map(|name| &**name), program.presumed_absent.iter().map(|name| &**name));
        let has_globals = !program.globals.is_empty() || !program.presumed_absent.is_empty();
        let globals = has_globals.then(|| quote!(Global::declare(&[#(#globals),*], &[#(#absent),*]);));
        let (main, modules) = (&self.sources.main().name, program.modules.keys().copied().map(module_name));
        let modules = program.is_open.then(|| quote!(Module::declare(#main, const { &[#(&#modules),*] });));
        quote!(#globals #modules)
    }

    pub(super) fn statics(&self) -> TokenStream {
        let program = self.program;
        let (mut closures, mut layouts) = (BTreeSet::new(), BTreeSet::new());
        program.each_statement(|statement| {
            if let Kind::NewScope { layout, .. } = statement.kind {
                layouts.insert(layout);
            }
            for expression in statement.expressions() {
                if let Expr::Op(operation) = expression
                    && let Op::Closure(closure) = operation.op
                {
                    closures.insert(closure);
                }
            }
        });
        let blocks = closures.into_iter().map(|closure| self.block(closure));
        let layouts = layouts.into_iter().map(|layout| self.layout(layout));
        let modules = program.modules.iter().map(|(&file, function)| {
            let (item, name, run) = (module_name(file), &self.sources.file(file).name, &self.functions[function.0]);
            quote!(static #item: Module = Module { name: #name, run: #run };)
        });
        let foreign =
            program.foreign.iter().enumerate().map(|(index, function)| function.emit(&foreign_name(ForeignId(index))));
        quote!(#(#blocks)* #(#layouts)* #(#modules)* #(#foreign)*)
    }

    fn layout(&self, id: LayoutId) -> TokenStream {
        let (item, layout) = (layout_name(id), &self.program[id]);
        let (file, is_global, names) =
            (&self.sources.file(layout.file).name, layout.is_global, layout.names.iter().map(|name| &**name));
        quote!(static #item: CompiledNames = CompiledNames { file: #file, is_global: #is_global, variables: &[#(#names),*] };)
    }

    /// A block's text, and the entry that takes a call with handles to its function.
    fn block(&self, id: ClosureId) -> TokenStream {
        let (program, closure) = (self.program, &self.program[id]);
        let (function, name) = (&program[closure.function], &self.functions[closure.function.0]);
        let handles: Vec<Ident> =
            (0..function.parameters.len()).map(|index| format_ident!("sent__at{index}")).collect();
        let (header, all) = handles.split_at(closure.header_length);
        let header = (!header.is_empty()).then(|| quote!(let [#(#header),*] = Arguments::bind(sent__);));
        let arguments =
            function.parameters.iter().zip(&handles).map(|(parameter, handle)| match function.passing.get(parameter) {
                Some(Passing::Owned) => quote!(#handle.into_copy()),
                Some(Passing::Borrowed) => quote!(&#handle.into_copy()),
                Some(Passing::Mutable) => quote!(&mut #handle.into_copy()),
                None => quote!(&#handle.into_object()),
            });
        let captures =
            function.captures.iter().enumerate().map(|(index, &var)| match (program[var].storage, number(index)) {
                (Storage::Scope, index) => quote!(&code__.scope(#index)),
                (_, index) => quote!(&code__.object(#index)),
            });
        let inputs = arguments.chain(captures);
        let result = matches!(function.result(), Some(Argument::Link(_))).then(|| quote!(.map(Value::from)));
        let (item, text) = (block_name(id), &*closure.text);
        quote! {
            static #item: Block = Block {
                text: #text,
                entry: |code__, sent__| {
                    #(let #all = Value::from(Arguments::all(sent__));)*
                    #header
                    #name(#(#inputs),*) #result
                },
            };
        }
    }
}
