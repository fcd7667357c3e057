//! Calls of built-ins and of the program's own functions.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Emitter;
use super::code::{self, Code, Form, checked};
use super::expression::raise;
use crate::languages::sigma::builtins::{Builtin, Role};
use crate::languages::sigma::infer::{Type, VersionId};
use crate::languages::sigma::tree::{Expression, SiteId, Use};

fn fits(role: Role, of: Type) -> bool {
    match role {
        Role::Arr => matches!(of, Type::Arr(_)),
        _ => Type::of_role(role).is_none_or(|wanted| wanted == of),
    }
}

/// `value` as a num, a str or an array, with a check unless it is known to be one. `user` is what needs it.
pub fn expect(role: Role, value: Code, user: &str, line: u32) -> Code {
    let (function, value, form) = match role {
        _ if fits(role, value.of) => return value,
        Role::Num => (quote!(expect_num), value, Form::Owned),
        Role::Str => (quote!(expect_str), value, Form::Owned),
        _ => (quote!(expect_arr), value.dynamic(), Form::Reference),
    };
    let value = value.borrowed();
    checked(Type::of_role(role).unwrap_or(Type::Any), quote!(sigma::#function(#value, #user)), line).in_form(form)
}

impl Emitter<'_> {
    pub(super) fn builtin(&mut self, builtin: &Builtin, arguments: &[Expression], line: u32) -> Code {
        let (mut values, mut statements) = (self.expressions(arguments), TokenStream::new());
        let element = values.first().map_or(Type::Any, |array| self.typing.element(array.of));
        // All the arguments are evaluated before any is refused.
        let first_check = builtin.parameters.iter().zip(&values).position(|(role, value)| !fits(*role, value.of));
        if first_check.is_some_and(|index| arguments[index + 1..].iter().any(Expression::has_effects)) {
            let settle = |(index, value): (usize, Code)| value.settle("argument", index, &mut statements);
            values = values.into_iter().enumerate().map(settle).collect();
        }
        let values = builtin.parameters.iter().zip(values).map(|(&role, value)| match role {
            Role::Element => value.widened(element).owned(),
            Role::Num => expect(role, value, builtin.name, line).owned(),
            _ => expect(role, value, builtin.name, line).borrowed(),
        });
        let function = format_ident!("{}", builtin.function);
        let (call, result) = (quote!(sigma::#function(#(#values),*)), Type::of_role(builtin.result).unwrap_or(element));
        if builtin.can_fail() { checked(result, call, line) } else { Code::new(result, call) }.after(statements)
    }

    pub(super) fn call(&mut self, site: SiteId, callee: Use, arguments: &[Expression], line: u32) -> Code {
        let (mut arguments, variable) = (self.expressions(arguments), &self.program[callee.variable]);
        let line_number = code::line(line);
        let Type::Func(id) = self.type_of(callee.variable) else {
            let (callee, name) = (self.read(callee).dynamic().borrowed(), &variable.name);
            let arguments = arguments.into_iter().map(|argument| argument.dynamic().owned());
            return Code::new(Type::Any, quote!(sigma::call(#callee, #name, &[#(#arguments),*], #line_number)?));
        };
        let (function, guard) = (&self.program[id], self.guard(callee));
        if let Some(complaint) = function.arity.complaint(&function.name, arguments.len()) {
            return raise(arguments, &complaint, line).after(guard);
        }
        let scope = self.layout.environment(id).map(|scope| match variable.fixed_function() {
            Some(_) => self.scope(scope),
            None => {
                let closure = self.value_of(callee.variable).receiver();
                quote!(#closure.scope())
            }
        });
        arguments.resize(function.arity.most, Code::new(Type::Nothing, quote!(())));
        let version = self.typing.callee(self.version, site);
        let (call, name) = (self.direct_call(version, scope.map(|scope| quote!(&#scope)), arguments), &function.name);
        Code::new(self.typing.version(version).result, quote!(#call.called(#name, #line_number)?)).after(guard)
    }

    /// An `Outcome` of the result of `version`.
    pub(super) fn direct_call(
        &self,
        version: VersionId,
        scope: Option<TokenStream>,
        arguments: Vec<Code>,
    ) -> TokenStream {
        let arguments = arguments.into_iter().enumerate().map(|(index, argument)| {
            let argument = argument.widened(self.typing.version(version).parameters[index]);
            if self.layout.is_lent(version, index) { argument.borrowed() } else { argument.owned() }
        });
        let (name, arguments) = (self.layout.version(version), scope.into_iter().chain(arguments));
        quote!(#name(#(#arguments),*))
    }
}
