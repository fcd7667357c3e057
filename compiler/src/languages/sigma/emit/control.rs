//! Loops, `change`, and the jumps out of them.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use super::Emitter;
use super::call::expect;
use super::code::{Code, Tightness};
use super::layout::Storage;
use super::operator::holds;
use super::statement::Position;
use crate::languages::sigma::builtins::Role;
use crate::languages::sigma::infer::Type;
use crate::languages::sigma::tree::{Branches, Change, Expression, Header, Jump, Loop, Relation, TargetId};

/// The most `else if`s in a row. Rust reads each as nested in the one before.
pub const LONGEST_LADDER: usize = 32;

fn label(purpose: &str, number: usize) -> Lifetime {
    Lifetime::new(&format!("'{purpose}{number}"), Span::call_site())
}

/// Labels a whole loop or `change`.
fn end_label(target: TargetId) -> Lifetime {
    label("end", target.0)
}

/// Labels one pass of a loop.
fn pass_label(target: TargetId) -> Lifetime {
    label("pass", target.0)
}

/// Holds the block that a `change` has been told to fall into.
fn case_variable(target: TargetId) -> Ident {
    format_ident!("case{}__", target.0)
}

/// Runs the first block whose test holds, or else `otherwise`. They come from `branches`.
pub fn ladder(
    tested: Vec<(TokenStream, TokenStream)>,
    otherwise: Option<TokenStream>,
    branches: &Branches,
) -> TokenStream {
    let (tests, blocks): (Vec<_>, Vec<_>) = tested.into_iter().unzip();
    if tests.len() > LONGEST_LADDER {
        let done = label("done", branches.tested[0].1.scope.0);
        return quote!(#done: { #(if #tests { #blocks break #done; })* #otherwise });
    }
    let otherwise = otherwise.into_iter();
    quote!(#(if #tests { #blocks })else* #(else { #otherwise })*)
}

impl Emitter<'_> {
    pub(super) fn jump(&mut self, target: TargetId, jump: &Jump) -> TokenStream {
        let (end, pass, case) = (end_label(target), pass_label(target), case_variable(target));
        match jump {
            Jump::End => quote!(break #end;),
            Jump::NextPass => quote!(break #pass;),
            Jump::Case(index) => {
                let index = Literal::usize_unsuffixed(*index);
                quote!(#case = Some(#index); continue #end;)
            }
            Jump::Rematch(subject, value) => {
                let value = self.expression(value);
                let assignment = self.store(*subject, value);
                quote!(#assignment continue #end;)
            }
        }
    }

    pub(super) fn repetition(&mut self, repeated: &Loop) -> TokenStream {
        let mut has_variables = self.layout.holder(repeated.scope) == Some(repeated.scope);
        let statements = self.in_scope(repeated.scope, |this| {
            let (start, rust_loop) = this.start_and_loop(repeated);
            has_variables |= !start.is_empty();
            quote!(#start #rust_loop)
        });
        if has_variables { quote!({ #statements }) } else { statements }
    }

    /// The declarations that come before the loop, and the loop.
    fn start_and_loop(&mut self, repeated: &Loop) -> (TokenStream, TokenStream) {
        let Loop { target, count, header, body, .. } = repeated;
        let (mut start, mut advance) = (TokenStream::new(), TokenStream::new());
        let (count_name, is_count_local) =
            (self.layout.variable(*count), self.layout.storage(*count) == Storage::Local);
        if !is_count_local {
            let current = self.value_of(*count).owned();
            start = self.declare(*count, Code::new(Type::Num, quote!(0.0)));
            advance = self.store(*count, Code::new(Type::Num, quote!(#current + 1.0)));
        } else if self.program[*count].is_read && !matches!(header, Header::Times(_)) {
            (start, advance) = (quote!(let mut #count_name: f64 = 0.0;), quote!(#count_name += 1.0;));
        }
        let mut head = match header {
            Header::Times(times) => {
                let times = expect(Role::Num, self.expression(times), "loop", times.line).owned();
                quote!(for #count_name in sigma::passes(#times))
            }
            Header::When(test) => self.repeat_while(test),
            Header::For { start: declaration, test, step } => {
                start.extend(self.statement(declaration));
                advance.extend(self.statement(step));
                self.repeat_while(test)
            }
            Header::Each(..) => quote!(),
        };
        let mut each = None;
        if let Header::Each(variable, array) = header {
            let value = self.expression(array);
            let element = self.typing.element(value.of);
            each = Some((*variable, element, expect(Role::Arr, value, "for", array.line).operand(Tightness::Atom)));
        }
        let mut pass = self.in_scope(body.scope, |this| {
            let mut pass = TokenStream::new();
            if let Some((variable, element, array)) = each {
                let pattern = this.receive(variable, element, &mut pass);
                head = quote!(for #pattern in #array.each());
            }
            pass.extend(this.statements(&body.statements, Position::Inner));
            pass
        });
        if self.program[*target].has_fall {
            let label = pass_label(*target);
            pass = quote!(#label: { #pass });
        }
        let label = self.program[*target].has_end.then(|| end_label(*target)).into_iter();
        (start, quote!(#(#label:)* #head { #pass #advance }))
    }

    fn repeat_while(&mut self, test: &Expression) -> TokenStream {
        let condition = self.condition(test);
        if test.is_true() { quote!(loop) } else { quote!(while #condition) }
    }

    pub(super) fn change(&mut self, change: &Change) -> TokenStream {
        let Change { target, subject, value, cases } = change;
        let value = self.expression(value);
        let declaration = self.declare(*subject, value);
        let test =
            |(label, _): &(Expression, _)| holds(self.value_of(*subject), Relation::Equal, self.expression(label));
        let tests: Vec<_> = cases.tested.iter().map(test).map(Code::owned).collect();
        let blocks: Vec<_> = cases.tested.iter().map(|(_, block)| self.block(block, Position::Inner)).collect();
        let otherwise = cases.otherwise.as_ref().map(|block| self.block(block, Position::Inner));
        let (end, case) = (end_label(*target), case_variable(*target));
        if !self.program[*target].has_fall {
            let chosen = ladder(tests.into_iter().zip(blocks).collect(), otherwise, cases);
            let label = self.program[*target].has_end.then_some(end).into_iter();
            return quote!(#(#label:)* { #declaration #chosen });
        }
        let indices: Vec<_> = (0..blocks.len()).map(Literal::usize_unsuffixed).collect();
        let choices = indices.iter().map(|index| quote!(#case = Some(#index);));
        let matching = ladder(tests.into_iter().zip(choices).collect(), None, cases);
        quote! {
            #declaration
            let mut #case: Option<usize> = None;
            #end: loop {
                if #case.is_none() { #matching }
                match #case.take() {
                    #(Some(#indices) => { #blocks })*
                    _ => { #otherwise }
                }
                break;
            }
        }
    }
}
