//! Writes the reading, changing and addressing of variables and their elements.

use enigma_eden_syntax::tree::{Change, Expression, ExpressionKind, Local, Name, Operation, Place, Root};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;

/// How the variable of a place is reached.
enum Start {
    Plain(Ident),
    Shared(Ident),
    /// An expression of type `Global`.
    Global(TokenStream),
    /// An expression of type `Pointer`.
    Pointer(TokenStream),
}

/// A place, as code that has yet to run in this order.
struct Target {
    /// Checks that a parameter was passed.
    guard: Option<TokenStream>,
    start: Start,
    /// An array of `i32`.
    path: TokenStream,
}

impl Emitter<'_> {
    /// The Rust variable that holds `local`.
    pub(super) fn local(&self, local: Local) -> Ident {
        match self.body.locals.holder(local) {
            Local::Auto(index) => self.body.autos[index].clone(),
            Local::Parameter(number) => self.body.parameters[number as usize - 1].clone(),
            Local::Arguments => format_ident!("arguments__"),
        }
    }

    /// A copy of what that variable holds.
    fn held(&self, local: Local) -> TokenStream {
        let name = self.local(local);
        if self.body.locals.is_shared(local) { quote!(#name.get()) } else { quote!(#name.clone()) }
    }

    fn borrowed(&self, local: Local) -> TokenStream {
        let name = self.local(local);
        if self.body.locals.is_shared(local) { quote!(&#name.get()) } else { quote!(&#name) }
    }

    /// The Rust variable that `expression` reads, if it can simply be lent.
    pub(super) fn borrowable(&self, expression: &Expression) -> Option<Ident> {
        let ExpressionKind::Read(Root::Local(local @ (Local::Auto(_) | Local::Arguments))) = expression.kind else {
            return None;
        };
        (!self.body.locals.is_shared(local)).then(|| self.local(local))
    }

    /// The number of a parameter that is only an alias for an item of `$`.
    fn alias(&self, local: Local) -> Option<Literal> {
        let Local::Parameter(number) = local else { return None };
        (self.body.locals.holder(local) == Local::Arguments).then(|| Literal::i32_unsuffixed(number))
    }

    pub(super) fn read(&mut self, root: &Root, line: u32) -> TokenStream {
        let (operation, operands) = match root {
            &Root::Local(local @ Local::Parameter(number)) => {
                let (held, borrowed, number) =
                    (self.held(local), self.borrowed(local), Literal::i32_unsuffixed(number));
                match self.alias(local) {
                    Some(_) => (quote!(argument), quote!(#held, #number)),
                    None => (quote!(given), quote!(#borrowed, #number)),
                }
            }
            Root::Local(local) => return self.held(*local),
            Root::Global(Name::Written(global)) => (quote!(get), self.global(*global)),
            Root::Global(Name::Computed(name)) => (quote!(get_named), self.expression(name)),
            Root::Pointee(pointer) => (quote!(dereference), self.expression(pointer)),
        };
        self.checked(quote!(op::#operation(#operands, model)), line)
    }

    fn guard(&self, local: Local, line: u32) -> Option<TokenStream> {
        let Local::Parameter(number) = local else { return None };
        let (held, borrowed, number) = (self.held(local), self.borrowed(local), Literal::i32_unsuffixed(number));
        let check = self
            .alias(local)
            .map_or(quote!(op::require(#borrowed, #number)), |_| quote!(op::require_in(#held, #number)));
        Some(self.checked(check, line))
    }

    /// The global before `is` or `~>`. Backticks are a mention by running code, and a bare name is not.
    pub(super) fn subject(&mut self, name: &Name, line: u32) -> TokenStream {
        if matches!(name, Name::Computed(_)) { self.global_target(name, line) } else { self.name(name, line) }
    }

    fn global_target(&mut self, name: &Name, line: u32) -> TokenStream {
        let global = self.name(name, line);
        self.checked(quote!(op::target(#global, model)), line)
    }

    fn target(&mut self, root: &Root, indexes: &[Expression], line: u32) -> Target {
        let (mut guard, mut path) = (None, Vec::new());
        let start = match root {
            &Root::Local(local) => {
                guard = self.guard(local, line);
                path.extend(self.alias(local).map(|number| quote!(#number)));
                if self.body.locals.is_shared(local) {
                    Start::Shared(self.local(local))
                } else {
                    Start::Plain(self.local(local))
                }
            }
            Root::Global(name) => Start::Global(self.global_target(name, line)),
            Root::Pointee(pointer) => {
                let pointer = self.expression(pointer);
                Start::Pointer(self.checked(quote!(op::pointee(#pointer, model)), line))
            }
        };
        for index in indexes {
            let index = self.expression(index);
            path.push(self.checked(quote!(op::position(#index)), line));
        }
        Target { guard, start, path: quote!([#(#path),*]) }
    }

    pub(super) fn address(&mut self, root: &Root, indexes: &[Expression], line: u32) -> TokenStream {
        let Target { guard, start, path } = self.target(root, indexes, line);
        let start = match start {
            Start::Plain(_) => unreachable!("a local whose address is taken is shared"),
            Start::Shared(local) => quote!(#local.pointer()),
            Start::Global(global) => quote!(op::pointer_to(#global, model)),
            Start::Pointer(pointer) => pointer,
        };
        after(guard, self.checked(quote!(op::address(#start, &#path, model)), line))
    }

    /// `name = value` in its short form, which has no value itself, if that is all that `change` does.
    pub(super) fn plain_assignment(&mut self, place: &Place, change: &Change, line: u32) -> Option<TokenStream> {
        let Change::Set(value) = change else { return None };
        if !place.indexes.is_empty() || value.as_extension().is_some() {
            return None;
        }
        match &place.root {
            &Root::Local(local) if !self.body.locals.is_shared(local) && self.alias(local).is_none() => {
                let (name, value) = (self.local(local), self.expression(value));
                Some(after(self.guard(local, line), quote!(#name = #value)))
            }
            Root::Global(name) => {
                let (global, value) = (self.global_target(name, line), self.expression(value));
                Some(self.written(quote!(op::set(#global, #value, model)), &place.root, line))
            }
            _ => None,
        }
    }

    /// A write to a global can run formulas and actions, so it appears in their call chains.
    fn written(&self, write: TokenStream, root: &Root, line: u32) -> TokenStream {
        match root {
            Root::Global(Name::Written(global)) if self.body.row.is_none() => {
                self.called(write, &format!("{} =", self.script.names.name(*global)), line)
            }
            _ => self.checked(write, line),
        }
    }

    pub(super) fn change(&mut self, place: &Place, change: &Change, line: u32) -> TokenStream {
        let mut target = self.target(&place.root, &place.indexes, line);
        let search = (!place.indexes.is_empty() && change.has_effects()).then(|| self.search_first(&mut target, line));
        let (Target { guard, start, path }, change) = (target, self.change_value(change));
        let edit = match start {
            Start::Plain(local) => quote!(op::edit(&#path, #change, &mut #local)),
            Start::Shared(local) => quote!(#local.edit(&#path, #change)),
            Start::Global(global) => quote!(op::edit_global(#global, &#path, #change, model)),
            Start::Pointer(pointer) => quote!(op::edit_through(#pointer, &#path, #change, model)),
        };
        after(guard, after(search, self.written(edit, &place.root, line)))
    }

    /// Statements that compute `target` and check that it is there. It then refers to what they computed.
    fn search_first(&self, target: &mut Target, line: u32) -> TokenStream {
        let bind = |start: &mut TokenStream| {
            let start = std::mem::replace(start, quote!(start__));
            Some(quote!(let start__ = #start;))
        };
        let (binding, whole) = match &mut target.start {
            Start::Plain(local) => (None, quote!(#local.clone())),
            Start::Shared(local) => (None, quote!(#local.get())),
            Start::Global(global) => (bind(global), quote!(op::stored(start__, model))),
            Start::Pointer(pointer) => (bind(pointer), self.checked(quote!(op::peek(&start__, model)), line)),
        };
        let path = std::mem::replace(&mut target.path, quote!(path__));
        let find = self.checked(quote!(op::find(#whole, &path__)), line);
        quote!(#binding let path__ = #path; #find)
    }

    /// A Rust expression of type `Change`.
    fn change_value(&mut self, change: &Change) -> TokenStream {
        if let Change::Set(value) = change
            && let Some((head, rest)) = value.as_extension()
        {
            let head = self.expression(head);
            let extension = self.fold(quote!(Extension::of(#head)), rest, Self::extended);
            return quote!(Change::Extend(#extension));
        }
        let operands: Vec<_> = change.operands().map(|operand| self.expression(operand)).collect();
        let variant = match change {
            Change::Set(_) => quote!(Set),
            Change::Add(_) => quote!(Add),
            Change::Subtract(_) => quote!(Subtract),
            Change::Append(_) => quote!(Append),
            Change::Insert(..) => quote!(Insert),
            Change::Delete(_) => quote!(Delete),
            Change::Shift => return quote!(Change::Shift),
            Change::StepBefore(amount) | Change::StepAfter(amount) => {
                let amount = Literal::i32_unsuffixed(*amount);
                let is_after = matches!(change, Change::StepAfter(_));
                return if is_after {
                    quote!(Change::StepAfter(#amount))
                } else {
                    quote!(Change::Add(op::int(#amount)))
                };
            }
        };
        quote!(Change::#variant(#(#operands),*))
    }

    fn extended(&mut self, extension: TokenStream, operation: &Operation) -> TokenStream {
        let more = self.expression(&operation.operand);
        self.checked(quote!(#extension.with(#more)), operation.line)
    }
}

/// `value`, computed after `first` if there is one.
fn after(first: Option<TokenStream>, value: TokenStream) -> TokenStream {
    match first {
        Some(first) => quote!({ #first; #value }),
        None => value,
    }
}
