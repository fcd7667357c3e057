//! Emits the statements that are neither calls nor control flow.

use enigma_runtime::catalog::Builtin;
use proc_macro2::TokenStream;
use quote::quote;

use super::expressions::builtin_name;
use super::number;
use super::statics::layout_name;
use super::variables::{Access, Emitter};
use crate::languages::enigma::ir::{Argument, Expr, Kind, Linkage, Lookup, Missing, Place, Statement, Var};

impl Emitter<'_> {
    pub(super) fn statement(&mut self, statement: &Statement) -> TokenStream {
        let rust = self.fast_statement(statement).unwrap_or_else(|| self.general_statement(statement));
        let prelude = std::mem::take(&mut self.prelude);
        quote!(#prelude #rust)
    }

    fn general_statement(&mut self, statement: &Statement) -> TokenStream {
        let place = &statement.place;
        match &statement.kind {
            Kind::Let(var, value) => {
                let value = self.whole_value(value);
                self.define_new(*var, value)
            }
            Kind::Declare(var) => self.define(*var, &self.placeholder(*var)),
            Kind::Store(var, Expr::Var(source)) if self.program.is_shared(*var) && self.program.is_shared(*source) => {
                let (name, source) = (self.name(*var), self.name(*source));
                quote!(#name.store(&#source);)
            }
            Kind::Store(var, value) => {
                let value = self.whole_value(value);
                self.store(*var, &value)
            }
            Kind::Change { builtin, target, operands, result } => {
                self.change(builtin, *target, operands, *result, place)
            }
            Kind::Run(value) => {
                let value = self.read_with(&quote!(run_on), value).unwrap_or_else(|| self.whole_value(value));
                quote!(#value;)
            }
            Kind::Link(var, linkage) => self.link(*var, linkage),
            Kind::Spread { from, into } => {
                let (from, count) = (self.handle(*from), number(into.len()));
                let handles = self.temporary();
                let bindings = into.iter().enumerate().map(|(index, &var)| {
                    let index = number(index);
                    self.define(var, &quote!(#handles[#index].take().into_object()))
                });
                quote!(let mut #handles = Arguments::bind::<#count>(&mut [#from]); #(#bindings)*)
            }
            Kind::If { condition, then, otherwise } => self.branches(statement, condition, then, otherwise),
            Kind::Loop(body) => self.repetition(statement, body),
            Kind::ExitUnless(condition) => {
                let condition = self.guarded(condition, Self::truth);
                quote!(if !#condition { break; })
            }
            Kind::Call(call) => self.call(call, place),
            Kind::Return(Argument::Link(var)) => {
                let name = self.name(*var);
                quote!(Ok(Object::clone(&#name)))
            }
            Kind::Return(Argument::Value(value)) => {
                let value = self.whole_value(value);
                quote!(Ok(#value))
            }
            Kind::Release(var) if matches!(self.access(*var), Access::Scalar(_) | Access::Borrowed) => quote!(),
            Kind::Release(var) if self.program.is_shared(*var) => {
                let name = self.name(*var);
                quote!(#name.release();)
            }
            Kind::Release(var) => self.store(*var, &quote!(Value::NONE)),
            Kind::NewScope { scope, layout, parent } => {
                let parent = self.optional_scope(*parent);
                let layout = layout_name(*layout);
                self.define(*scope, &quote!(Scope::compiled(&#layout, #parent)))
            }
            Kind::Publish { scope, slot, var, .. } => {
                let (scope, slot, var) = (self.name(*scope), number(*slot), self.name(*var));
                quote!(#scope.bind(#slot, &#var);)
            }
            Kind::Find { var, lookup, source } => {
                let object = self.find(lookup, *source, place);
                self.define(*var, &object)
            }
        }
    }

    pub(super) fn optional_scope(&self, scope: Option<Var>) -> TokenStream {
        scope.map(|scope| self.name(scope)).map_or(quote!(None), |scope| quote!(Some(&#scope)))
    }

    /// Stores a `Value` in a variable that is not a scalar.
    pub(super) fn store(&self, var: Var, value: &TokenStream) -> TokenStream {
        let name = self.name(var);
        match self.access(var) {
            Access::Shared => quote!(#name.set(#value);),
            Access::Mutable => quote!(*#name = #value;),
            _ => quote!(#name = #value;),
        }
    }

    /// Whether reading `operand` may reach `target`, so that it must be done before that is borrowed.
    pub(super) fn may_reach(&self, operand: &Expr, target: Var) -> bool {
        let mut reaches = false;
        operand.each(&mut |part| {
            reaches |= part
                .var()
                .is_some_and(|var| var == target || (self.program.is_shared(var) && self.program.is_shared(target)));
        });
        reaches
    }

    fn change(
        &mut self,
        builtin: &Builtin,
        target: Var,
        operands: &[Expr],
        result: Option<Var>,
        place: &Place,
    ) -> TokenStream {
        // A fault must not leave through `update`'s closure, so an operand that may fail comes first too.
        let is_shared = self.program.is_shared(target);
        let reads_first = operands
            .iter()
            .any(|operand| self.may_reach(operand, target) || (is_shared && matches!(operand, Expr::Op(_))));
        let operands: Vec<TokenStream> =
            operands.iter().map(|operand| self.link_free_reference(operand, reads_first)).collect();
        let method = if result.is_some() { quote!(change) } else { quote!(update) };
        let change = if is_shared {
            let (builtin, trace, name) = (builtin_name(builtin), self.unit.trace(place, None), self.name(target));
            quote!(#name.update(|target__| #builtin.#method(target__, &[#(#operands),*])) #trace?)
        } else {
            let target = self.pass(target, Access::Mutable);
            self.call_builtin(builtin, &quote!(#method(#target, &[#(#operands),*])), place)
        };
        let statement = match result {
            Some(result) => self.define_new(result, change),
            None => quote!(#change;),
        };
        self.in_own_block(statement, result.is_some())
    }

    /// Puts a statement in a block with its prelude, so that what that holds is freed at once.
    pub(super) fn in_own_block(&mut self, statement: TokenStream, defines: bool) -> TokenStream {
        if self.prelude.is_empty() || defines {
            return statement;
        }
        let prelude = std::mem::take(&mut self.prelude);
        quote!({ #prelude #statement })
    }

    fn link(&mut self, var: Var, linkage: &Linkage) -> TokenStream {
        let object = match linkage {
            Linkage::Same(from) => {
                let (name, from) = (self.name(var), self.name(*from));
                return quote!(#name = Object::clone(&#from););
            }
            Linkage::List(items) => {
                let items = items.iter().map(|item| self.handle(*item));
                quote!(Object::new(Value::linking([#(#items),*])))
            }
            Linkage::SoleItem(from) => {
                let from = self.handle(*from);
                quote!(#from.into_sole_item().into_object())
            }
            Linkage::LoneResult(builtin, from) => {
                let (builtin, from) = (builtin_name(builtin), self.handle(*from));
                quote!(#builtin.lone_result(#from).into_object())
            }
        };
        self.define(var, &object)
    }

    fn find(&self, lookup: &Lookup, source: Option<Var>, place: &Place) -> TokenStream {
        let global = lookup.global.map(number).map(|place| quote!(Global(#place)));
        let slots = lookup.slots.iter().map(|&(scope, slot)| {
            let (scope, slot) = (self.name(scope), number(slot));
            quote!(#scope.find(#slot))
        });
        let places = slots.chain(global.iter().map(|global| quote!(#global.find())));
        let found = places.reduce(|nearer, further| quote!(#nearer.or(#further))).unwrap_or(quote!(None));
        let (name, source) = (&*lookup.name, source.map(|source| self.handle(source)));
        match (lookup.otherwise, global) {
            (Missing::Fail, _) => {
                let trace = self.unit.trace(place, None);
                quote!(Object::named(#name, #found) #trace?)
            }
            (Missing::Builtin(builtin), _) => {
                let builtin = builtin_name(builtin);
                quote!(Object::or_builtin(#found, &#builtin))
            }
            (Missing::CreateGlobal, Some(global)) => quote!(Object::assign(#found, #source, Some(#global))),
            (Missing::CreateLocal | Missing::CreateGlobal, _) => quote!(Object::assign(#found, #source, None)),
        }
    }
}
