//! Emits expressions as calls of the runtime, which work on any values.

use enigma_runtime::catalog::{Builtin, Changes, Id};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::literals::{constant, constant_reference, long_list};
use super::number;
use super::statics::{block_name, foreign_name, module_name};
use super::variables::{Access, Emitter};
use crate::languages::enigma::foreign;
use crate::languages::enigma::ir::{Expr, Op, Operation, Place, Storage};

pub fn builtin_name(builtin: &Builtin) -> Ident {
    format_ident!("{}", builtin.name.to_uppercase())
}

fn is_division(operation: &Operation) -> bool {
    matches!(operation.op, Op::Builtin(builtin) if builtin.id == Id::Divide) && operation.operands.len() == 2
}

/// Whether nothing else in its statement can change it, so that it need not be evaluated first.
fn is_out_of_reach(expression: &Expr) -> bool {
    matches!(expression, Expr::Constant(_) | Expr::Take(_))
}

impl Emitter<'_> {
    /// A `Value` that holds no link, for an expression that is not part of another.
    pub(super) fn whole_value(&mut self, expression: &Expr) -> TokenStream {
        self.guarded(expression, Self::value)
    }

    pub(super) fn condition(&mut self, expression: &Expr) -> TokenStream {
        let truth = self.guarded(expression, Self::truth);
        match &*truth.clone().into_iter().collect::<Vec<_>>() {
            [TokenTree::Group(bracketed)] => bracketed.stream(),
            _ => truth,
        }
    }

    /// [`Self::whole_value`], evaluated before the statement if `is_first`.
    pub(super) fn ordered_value(&mut self, expression: &Expr, is_first: bool) -> TokenStream {
        if !is_first || is_out_of_reach(expression) {
            return self.whole_value(expression);
        }
        // A fast version may yet leave at a later operand, and the general one then reads this one again.
        let value = match self.fast {
            Some(_) => self.whole_value(&expression.without_moves()),
            None => self.whole_value(expression),
        };
        let name = self.evaluate_first(&value);
        quote!(#name)
    }

    /// A `&Value` that holds no link, evaluated before the statement if `is_first`.
    pub(super) fn link_free_reference(&mut self, expression: &Expr, is_first: bool) -> TokenStream {
        let is_shared = expression.var().is_some_and(|var| self.program.is_shared(var));
        if !is_shared && (!is_first || is_out_of_reach(expression)) {
            return self.guarded_reference(expression);
        }
        // A temporary that is moved into a block is freed at the end of the statement.
        let value = self.ordered_value(expression, is_first);
        if is_first { quote!(&{ #value }) } else { quote!(&#value) }
    }

    pub(super) fn value(&mut self, expression: &Expr) -> TokenStream {
        match expression {
            Expr::Constant(value) => constant(value),
            Expr::Take(var) if self.may_move() && matches!(self.access(*var), Access::Local | Access::Mutable) => {
                let name = self.name(*var);
                quote!(#name.take())
            }
            Expr::Var(var) | Expr::Take(var) => self.copy_of(*var),
            Expr::Op(operation) => self.fast_value(expression).unwrap_or_else(|| self.operation(operation)),
        }
    }

    pub(super) fn reference(&mut self, expression: &Expr) -> TokenStream {
        match expression {
            Expr::Constant(value) => constant_reference(value),
            Expr::Var(var) | Expr::Take(var) if self.program.is_shared(*var) => {
                let name = self.name(*var);
                quote!(&#name.peek())
            }
            Expr::Var(var) | Expr::Take(var) => self.pass(*var, Access::Borrowed),
            Expr::Op(_) => self.fast_reference(expression).unwrap_or_else(|| {
                let value = self.value(expression);
                quote!(&#value)
            }),
        }
    }

    /// Something to call a `&self` method of `Value` on.
    pub(super) fn receiver(&mut self, expression: &Expr) -> TokenStream {
        match expression.var().map(|var| (self.name(var), self.access(var))) {
            Some((name, Access::Shared)) => quote!(#name.peek()),
            Some((name, Access::Local | Access::Borrowed | Access::Mutable)) => quote!(#name),
            _ => self.fast_receiver(expression).unwrap_or_else(|| self.value(expression)),
        }
    }

    pub(super) fn truth(&mut self, expression: &Expr) -> TokenStream {
        if let Expr::Op(test) = expression
            && let Op::Presumption(presumption) = test.op
        {
            return self.presumption(presumption, &test.operands);
        }
        self.fast_truth(expression).unwrap_or_else(|| match (expression, expression.as_builtin()) {
            (Expr::Constant(value), _) => {
                let truth = value.is_true();
                quote!(#truth)
            }
            (_, Some((Id::Not, [operand]))) => {
                let truth = self.truth(operand);
                quote!(!#truth)
            }
            _ if self.fast.is_some() => {
                let value = self.receiver(expression);
                quote!(#value.is_true())
            }
            _ => self.read_with(&quote!(holds), expression).unwrap_or_else(|| {
                let value = self.receiver(expression);
                quote!(#value.holds())
            }),
        })
    }

    /// Takes the value out of an `Outcome`, and passes on its fault.
    pub(super) fn raise(&self, outcome: &TokenStream, place: &Place) -> TokenStream {
        if self.is_guarding() {
            return quote!(#outcome.ok()?);
        }
        let trace = self.unit.trace(place, None);
        quote!(#outcome #trace?)
    }

    fn references(&mut self, operands: &[Expr]) -> TokenStream {
        let operands = operands.iter().map(|operand| self.guarded_reference(operand));
        quote!(&[#(#operands),*])
    }

    pub(super) fn operation(&mut self, Operation { op, operands, place }: &Operation) -> TokenStream {
        let outcome = match (op, &**operands) {
            // Only the division can fail.
            (Op::Builtin(builtin), [Expr::Op(division)]) if builtin.id == Id::Floor && is_division(division) => {
                let (dividend, divisor) =
                    (self.reference(&division.operands[0]), self.reference(&division.operands[1]));
                return self.raise(&quote!(Value::floor_divided(#dividend, #divisor)), &division.place);
            }
            (Op::Builtin(builtin), _) => return self.builtin(builtin, operands, place),
            (Op::Walk, [walked]) => self.with_value(walked, |walked| quote!(Walk::over(#walked))),
            (Op::Sortable, [list]) => self.with_value(list, |list| quote!(sorting::sortable(#list))),
            (Op::Sorted, [list]) => self.with_value(list, |list| quote!(sorting::sorted(#list))),
            (Op::Sorted, [list, keys]) => {
                let (list, keys) = (self.reference(list), self.reference(keys));
                quote!(sorting::sorted_by(#list, #keys))
            }
            (Op::Decimal(digits), _) => {
                let digits = &**digits;
                quote!(Value::decimal(#digits))
            }
            (Op::LoadForeign(function), _) => {
                let module = foreign_name(*function);
                quote!(#module::load())
            }
            (Op::CallForeign(function), _) => {
                let (module, operands) = (foreign_name(*function), self.references(operands));
                quote!(#module::call(#operands))
            }
            (Op::AccessMemory(id, c_type), _) => {
                let (function, operands) =
                    (foreign::Access::parse(*id, c_type).map(|access| access.function), self.references(operands));
                quote!(#function(#operands))
            }
            (Op::Import(file), _) => {
                let (module, trace) = (module_name(*file), self.unit.trace(place, Some("import")));
                return quote!(#module.import() #trace?);
            }
            (Op::Fail(message), _) => {
                let message = &**message;
                quote!(Value::failure(#message))
            }
            _ => return self.sure_operation(op, operands, place),
        };
        self.raise(&outcome, place)
    }

    fn with_value(&mut self, operand: &Expr, make: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
        make(self.guarded(operand, Self::value))
    }

    /// Calls a method of a built-in, and takes what it gives out of the `Outcome`.
    pub(super) fn call_builtin(&self, builtin: &Builtin, call: &TokenStream, place: &Place) -> TokenStream {
        let name = builtin_name(builtin);
        if self.is_guarding() {
            return quote!(#name.#call.ok()?);
        }
        let (own, inlined) = self.unit.trace_parts(place, None);
        quote!(#name #own.#call #inlined?)
    }

    /// Calls `method` of the built-in that `expression` applies, if that changes nothing.
    pub(super) fn read_with(&mut self, method: &TokenStream, expression: &Expr) -> Option<TokenStream> {
        let Expr::Op(operation) = expression else { return None };
        let Op::Builtin(builtin) = operation.op else { return None };
        (builtin.changes() == Changes::Nothing).then(|| {
            let operands = self.references(&operation.operands);
            self.call_builtin(builtin, &quote!(#method(#operands)), &operation.place)
        })
    }

    fn builtin(&mut self, builtin: &Builtin, operands: &[Expr], place: &Place) -> TokenStream {
        if builtin.changes() == Changes::Nothing {
            let operands = self.references(operands);
            return self.call_builtin(builtin, &quote!(of(#operands)), place);
        }
        let (first, rest) = (self.value(&operands[0]), operands[1..].iter());
        let rest: Vec<TokenStream> = rest.map(|operand| self.link_free_reference(operand, false)).collect();
        self.call_builtin(builtin, &quote!(changed(#first, &[#(#rest),*])), place)
    }

    /// The operations that cannot fail.
    fn sure_operation(&mut self, op: &Op, operands: &[Expr], place: &Place) -> TokenStream {
        match (op, operands) {
            (Op::SoleItem, [number]) => self.with_value(number, |number| quote!(#number.into_sole_item())),
            (Op::LoneResult(builtin), [changed]) => {
                let builtin = builtin_name(builtin);
                self.with_value(changed, |changed| quote!(#builtin.lone_result(#changed)))
            }
            (Op::Parameter(index), [sent]) => {
                let (sent, index) = (self.receiver(sent), number(*index));
                quote!(#sent.parameter(#index))
            }
            (Op::Passes, [walked]) => {
                let walked = self.reference(walked);
                quote!(Value::int(Walk::passes(#walked)))
            }
            (Op::Item, [walked, index]) => {
                let (walked, index) = (self.reference(walked), self.receiver(index));
                quote!(Walk::item(#walked, #index.as_int().unwrap_or(0)))
            }
            (Op::ProgramArguments, _) => quote!(Arguments::of_program()),
            (Op::Predefined(predefined), _) => {
                let (variant, file) = (format_ident!("{predefined:?}"), &self.unit.sources.file(place.file).name);
                quote!(Predefined::#variant.get(#file))
            }
            (Op::SetPredefined(predefined), [value]) => {
                let variant = format_ident!("{predefined:?}");
                self.with_value(value, |value| quote!(Predefined::#variant.set(#value)))
            }
            (Op::Closure(closure), _) => {
                let captures = self.program[self.program[*closure].function].captures.iter().map(|&var| {
                    match (self.name(var), self.program[var].storage) {
                        (name, Storage::Scope) => quote!(#name.captured()),
                        (name, _) => quote!(#name.link()),
                    }
                });
                let (block, surroundings) =
                    (block_name(*closure), self.optional_scope(operands.first().and_then(Expr::var)));
                quote!(Code::closure(&#block, [#(#captures),*], #surroundings))
            }
            (Op::Presumption(presumption), _) => {
                let holds = self.presumption(*presumption, operands);
                quote!(Value::bool(#holds))
            }
            _ => long_list(operands).unwrap_or_else(|| {
                let items = operands.iter().map(|item| self.value(item));
                quote!(Value::list([#(#items),*]))
            }),
        }
    }
}
