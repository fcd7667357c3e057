//! Writes a program as Rust that calls `enigma_eden::compiled`.
//!
//! Generated code names its operations `op::…`. That is the compact form, one call for each, except inside loops and
//! small functions, which import the inlined form under the same name.

mod definition;
mod expression;
mod place;
mod statement;
mod table;
mod top_level;

use std::collections::{BTreeSet, HashMap};

use enigma_eden::library::Builtin;
use enigma_eden_syntax::tree::GlobalId;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use self::definition::KnownFunction;
use self::statement::Jumps;
use self::table::{Row, Shapes};
use super::load::Script;
use super::locals::Locals;
use super::usage::Usage;
use crate::emit::{identifier, numbered_identifier};
use crate::language::Options;
use crate::source::FileId;

/// How many nodes of syntax may be inlined in loops and recursive functions, and how many in other functions and in formulas. Inlining
/// makes code about twice as fast, and several times as slow to build.
const INLINED_IN_LOOPS: usize = 3000;
const INLINED_IN_FUNCTIONS: usize = 600;
const INLINED_IN_FORMULAS: usize = 300;

struct Emitter<'a> {
    script: &'a Script,
    usage: &'a Usage,
    /// The functions and tables so far.
    items: Vec<TokenStream>,
    /// The globals that need a constant.
    named_globals: BTreeSet<GlobalId>,
    /// How many Rust functions have been named after each name.
    name_counts: HashMap<String, usize>,
    known_functions: HashMap<GlobalId, KnownFunction>,
    /// How many statements that define something have been numbered.
    definitions: u32,
    shapes: Shapes,
    loop_budget: usize,
    function_budget: usize,
    formula_budget: usize,
    polls: bool,
    file: FileId,
    /// The slot of the first `eval` of the current top-level statement.
    first_frozen: usize,
    body: Body,
}

/// The Rust function that is being written.
#[derive(Default)]
struct Body {
    locals: Locals,
    parameters: Vec<Ident>,
    autos: Vec<Ident>,
    jumps: Jumps,
    /// How many expressions are open.
    depth: usize,
    is_inlining: bool,
    /// False only in top-level code outside loops.
    can_repeat: bool,
    /// Set while writing the shape of a statement in a table.
    row: Option<Row>,
}

/// The items of `main.rs`.
pub fn items(script: &Script, usage: &Usage, options: &Options) -> TokenStream {
    let budget = |nodes| if options.optimize { nodes } else { 0 };
    let mut emitter = Emitter {
        script,
        usage,
        items: Vec::new(),
        named_globals: BTreeSet::new(),
        name_counts: HashMap::new(),
        known_functions: HashMap::new(),
        definitions: 0,
        shapes: Shapes::default(),
        loop_budget: budget(INLINED_IN_LOOPS),
        function_budget: budget(INLINED_IN_FUNCTIONS),
        formula_budget: budget(INLINED_IN_FORMULAS),
        polls: usage.can_catch_interrupts(script),
        file: FileId::MAIN,
        first_frozen: 0,
        body: Body::default(),
    };
    if options.optimize {
        emitter.find_known_functions();
    }
    let files: Vec<_> = script.files.iter().map(|file| (file.id, emitter.file(file))).collect();
    let (program, globals, items) = (emitter.program(&files), emitter.global_constants(), &emitter.items);
    quote! {
        use enigma_eden::compiled::{compact as op, *};
        #globals
        #(#items)*
        #program
    }
}

/// An integer literal with no suffix.
fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

fn optional(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or(quote!(None), |value| quote!(Some(#value)))
}

fn builtin_path(builtin: &Builtin) -> TokenStream {
    let name = match builtin.name() {
        keyword @ ("type" | "macro") => Ident::new_raw(keyword, Span::call_site()),
        name => Ident::new(name, Span::call_site()),
    };
    quote!(&builtins::#name)
}

impl Emitter<'_> {
    /// `fn program`, given the function that runs each file.
    fn program(&self, files: &[(FileId, Ident)]) -> TokenStream {
        let table = &self.script.names;
        let names: Vec<_> = table.mentioned().map(|global| table.name(global)).collect();
        let names = crate::emit::split::runs(names, 90, |name| name.len() + 1).into_iter().map(|run| run.join(" "));
        let mentioned = table.mentioned().filter_map(|global| table.builtin(global)).map(builtin_path);
        let builtins = if self.usage.is_open() { quote!(builtins::ALL) } else { quote!(&[#(#mentioned),*]) };
        let included = self.script.includes.iter().filter_map(|(path, found)| {
            let (file, run) = files.iter().find(|(file, _)| found.as_ref() == Ok(file))?;
            let file = number(file.index() as usize);
            Some(quote!(Included { path: #path, file: #file, run: #run }))
        });
        let (main, library) = (&files[0].1, optional(self.script.library.as_ref()));
        quote! {
            fn program() -> Outcome {
                static PROGRAM: Program =
                    Program { names: &[#(#names),*], builtins: #builtins, included: &[#(#included),*], library: #library, main: #main };
                PROGRAM.run()
            }
        }
    }

    fn global_constants(&self) -> TokenStream {
        let constants = self.named_globals.iter().map(|global| {
            let (name, index) = (identifier(self.script.names.name(*global)), number(global.0 as usize));
            quote!(pub const #name: Global = Global(#index);)
        });
        quote! {
            /// The place of each global in the symbol table.
            mod g {
                use super::Global;
                #(#constants)*
            }
        }
    }

    /// A name for a Rust function, which no other has.
    fn fresh_name(&mut self, name: &str) -> Ident {
        let count = self.name_counts.entry(name.into()).or_default();
        *count += 1;
        numbered_identifier(name, *count - 1)
    }

    fn global(&mut self, global: GlobalId) -> TokenStream {
        match &mut self.body.row {
            Some(row) => row.global(global),
            None => self.global_by_name(global),
        }
    }

    fn global_by_name(&mut self, global: GlobalId) -> TokenStream {
        self.named_globals.insert(global);
        let name = identifier(self.script.names.name(global));
        quote!(g::#name)
    }

    fn globals(&mut self, globals: &[GlobalId]) -> TokenStream {
        let globals = globals.iter().map(|global| self.global(*global));
        quote!(&[#(#globals),*])
    }

    fn line(&self, line: u32) -> TokenStream {
        if self.body.row.is_some() { quote!(row.line()) } else { crate::emit::line(self.file, line) }
    }

    /// The result of an operation that can fail on `line`.
    fn checked(&self, operation: TokenStream, line: u32) -> TokenStream {
        let line = self.line(line);
        quote!(#operation.at(#line)?)
    }

    /// The result of an operation that runs other code, and so is a link in the call chain of a fault.
    fn called(&self, operation: TokenStream, label: &str, line: u32) -> TokenStream {
        let line = self.line(line);
        quote!(#operation.called(#label, #line)?)
    }

    /// The look for Ctrl-C, in a program that can catch it.
    fn poll(&self, line: u32) -> Option<TokenStream> {
        let poll = self.checked(quote!(op::poll()), line);
        self.polls.then(|| quote!(#poll;))
    }
}
