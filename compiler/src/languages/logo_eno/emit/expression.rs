//! Expressions.

use enigma_logo_eno::BuiltIn;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::code::Code;
use super::{Emitter, line};
use crate::emit::{float, sequence};
use crate::languages::logo_eno::ir::{Expression, FunctionId, InstanceId, Line, ReadToken, Reading, TagChange, Type};

/// A longer list is built item by item, so that the work can be split.
const LONGEST_LIST: usize = 32;

impl Emitter<'_> {
    pub(super) fn expression(self, expression: &Expression) -> Code {
        match expression {
            Expression::Number(number) => Code::new(Type::Number, float(*number)),
            Expression::Truth(truth) => Code::new(Type::Truth, quote!(#truth)),
            Expression::Text(text) => Code::value(quote!(Value::Literal(&#text))),
            Expression::Name(binding) => self.get(binding),
            Expression::Take(variable) => self.take_variable(*variable),
            Expression::Subject(held) => Code::place(*held, quote!(subject__)),
            Expression::Function(function) => self.function_value(*function),
            Expression::List(items) => self.list(items),
            Expression::NewObject(name) => Code::value(quote!(Value::new_object(#name))),
            Expression::ObjectOrNew(binding, target) => {
                let (name, held) = (&binding.name, self.get(binding).into_type(Type::Value));
                let assign = self.assign(target, Code::place(Type::Value, quote!(held__)));
                let fallback = quote!(if !held__.is_object() { held__ = Value::new_object(#name); #assign });
                Code::loose(Type::Value, quote!({ let mut held__ = #held; #fallback held__ }))
            }
            Expression::Entered(binding, at) => {
                let (name, held, at) = (&binding.name, self.get(binding).owned().operand(), line(*at));
                Code::value(quote!(#held.context(#name).at(#at)?))
            }
            Expression::Ask(at) => {
                let at = line(*at);
                Code::value(quote!(console::ask().at(#at)?))
            }
            Expression::Slot(object, name) => {
                let object = self.expression(object).receiver();
                Code::value(quote!(#object.slot(#name)))
            }
            Expression::Item { list, index, line: at } => {
                let (list, index) =
                    (self.expression(list).receiver(), self.expression(index).number("a list's index", *at));
                let at = line(*at);
                Code::value(quote!(#list.item(#index).at(#at)?))
            }
            Expression::Tag(change, tag, value) => {
                let value = self.expression(value).receiver();
                Code::value(if *change == TagChange::Add {
                    quote!(#value.tag(#tag))
                } else {
                    quote!(#value.untag(#tag))
                })
            }
            Expression::BuiltIn { built_in: kind, operands, result, line } => {
                built_in(*kind, operands.iter().map(|operand| self.expression(operand)).collect(), *result, *line)
            }
            Expression::Call { name, callee, instance, arguments, line: at } => {
                let (held, call) = self.call(callee, *instance, arguments);
                let at = line(*at);
                Code::new(held, quote!(#call.called(#name, #at)?))
            }
            Expression::IsVisible(binding) => {
                let held = self.get(binding).receiver();
                Code::new(Type::Truth, quote!(#held.is_set()))
            }
            Expression::Read(reading) => {
                let values = self.reading(reading, 1);
                Code::loose(Type::Value, quote!({ let [value__] = #values; value__ }))
            }
            Expression::Fail(message, at) => {
                let at = line(*at);
                Code::new(Type::Number, quote!(Err::<f64, _>(enigma_core::Fault::new(#message)).at(#at)?))
            }
        }
    }

    fn list(self, items: &[Expression]) -> Code {
        let value = |item| self.expression(item).into_type(Type::Value);
        if items.len() <= LONGEST_LIST {
            let values = items.iter().map(value);
            return Code::value(quote!(Value::list(vec![#(#values),*])));
        }
        // Data costs rustc far less than code.
        let is_literal = |item: &Expression| matches!(item, Expression::Number(_) | Expression::Text(_));
        let pushes = sequence(items.chunk_by(|one, next| is_literal(one) && is_literal(next)).map(|run| {
            let values = run.iter().map(value);
            match run {
                [_] => quote!(items__.push(#(#values)*);),
                _ => quote!({ const LITERALS: &[Value] = &[#(#values),*]; items__.extend_from_slice(LITERALS); }),
            }
        }));
        Code::loose(Type::Value, quote!({ let mut items__ = Vec::new(); #pushes Value::list(items__) }))
    }

    pub(super) fn function_value(self, id: FunctionId) -> Code {
        let function = self.function(id);
        let arity = Literal::usize_unsuffixed(function.parameters.len());
        let entry = function.entry.map_or(quote!(None), |entry| {
            let arguments = (0..function.parameters.len()).map(Literal::usize_unsuffixed);
            let arguments = arguments.map(|index| Code::place(Type::Value, quote!(arguments__[#index])));
            let call = self.call_instance(entry, Code::place(Type::Value, quote!(this__)), arguments);
            let result = Code::new(self.program.instances[&entry].result, quote!(#call?)).into_type(Type::Value);
            quote!(Some(|this__, arguments__| Ok(#result)))
        });
        let using_self = function.uses_self.then(|| quote!(.using_self()));
        let captures = function.captures.iter().map(|&variable| self.capture(variable));
        let capturing = (!function.captures.is_empty()).then(|| match self.instance {
            Some(_) => quote!(.inside(this__)),
            None => quote!(.capturing(&[#(#captures),*])),
        });
        Code::value(quote!(Function::new(#arity, #entry) #using_self #capturing.value()))
    }

    /// The type of the result, and the call, which gives an `Outcome`.
    fn call(self, callee: &Expression, instance: Option<InstanceId>, arguments: &[Expression]) -> (Type, TokenStream) {
        let arguments = arguments.iter().map(|argument| self.expression(argument));
        let Some(id) = instance else {
            let (callee, arguments) =
                (self.expression(callee).receiver(), arguments.map(|it| it.into_type(Type::Value)));
            return (Type::Value, quote!(#callee.call(&[#(#arguments),*])));
        };
        let instance = &self.program.instances[&id];
        if self.takes_itself(instance.function) || !has_index(callee) {
            return (instance.result, self.call_instance(id, self.expression(callee), arguments));
        }
        // The function is known, but an index on the way to it must still be checked.
        let (callee, call) =
            (self.expression(callee).operand(), self.call_instance(id, Code::value(quote!()), arguments));
        (instance.result, quote!(({ #callee; #call })))
    }

    fn call_instance(self, id: InstanceId, callee: Code, arguments: impl Iterator<Item = Code>) -> TokenStream {
        let (instance, name) = (&self.program.instances[&id], &self.names.instances[&id]);
        let arguments = arguments.zip(&instance.parameters).map(|(argument, &held)| argument.argument(held));
        let arguments = self.takes_itself(instance.function).then(|| callee.borrowed()).into_iter().chain(arguments);
        quote!(function::#name(#(#arguments),*))
    }

    /// An array of `count` values.
    pub(super) fn reading(self, reading: &Reading, count: usize) -> TokenStream {
        let tokens = reading.tokens.iter().map(token);
        let values = reading.values.iter().map(|value| self.expression(value).into_type(Type::Value));
        let (count, at) = (Literal::usize_unsuffixed(count), line(reading.line));
        quote!(reader::read::<#count>(&[#(#tokens),*], &[#(#values),*], #at)?)
    }
}

fn has_index(callee: &Expression) -> bool {
    match callee {
        Expression::Slot(object, _) => has_index(object),
        other => matches!(other, Expression::Item { .. }),
    }
}

fn token(token: &ReadToken) -> TokenStream {
    let plain = |index: &usize| Literal::usize_unsuffixed(*index);
    let (variant, fields) = match token {
        ReadToken::Number(number) => (quote!(Number), float(*number)),
        ReadToken::Text(text) => (quote!(Text), quote!(#text)),
        ReadToken::Word(word) => (quote!(Word), quote!(#word)),
        ReadToken::BuiltIn(built_in) => {
            let built_in = format_ident!("{built_in:?}");
            (quote!(BuiltIn), quote!(BuiltIn::#built_in))
        }
        ReadToken::Name(word, index) | ReadToken::Quoted(word, index) => {
            let index = plain(index);
            (if matches!(token, ReadToken::Name(..)) { quote!(Name) } else { quote!(Quoted) }, quote!(#word, #index))
        }
        ReadToken::Tag(TagChange::Add, tag) => (quote!(Tag), quote!(#tag)),
        ReadToken::Tag(TagChange::Remove, tag) => (quote!(Untag), quote!(#tag)),
        ReadToken::Function(index) => {
            let index = plain(index);
            (quote!(Function), quote!(#index))
        }
        ReadToken::Malformed(message) => (quote!(Malformed), quote!(#message)),
    };
    quote!(Token::#variant(#fields))
}

fn built_in(built_in: BuiltIn, operands: Vec<Code>, result: Type, at_line: Line) -> Code {
    let (user, at) = (built_in.quoted(), line(at_line));
    let are_all = |held| operands.iter().all(|operand| operand.held == held);
    let (are_numbers, are_truths) = (are_all(Type::Number), are_all(Type::Truth));
    let mut operands = operands.into_iter();
    let mut next = || operands.next().expect("a built-in has one operand for each of its parameters");
    let infix = |left: Code, operator, right: Code| {
        let (left, right) = (left.operand(), right.operand());
        Code::loose(Type::Truth, quote!(#left #operator #right))
    };
    let mut order = |operator, test| match are_numbers {
        true => infix(next(), operator, next()),
        false => {
            let (left, right) = (next().borrowed(), next().borrowed());
            Code::new(Type::Truth, quote!(builtin::order(#user, #left, #right).at(#at)?.#test()))
        }
    };
    match built_in {
        BuiltIn::Less => order(quote!(<), quote!(is_lt)),
        BuiltIn::Greater => order(quote!(>), quote!(is_gt)),
        BuiltIn::AtMost => order(quote!(<=), quote!(is_le)),
        BuiltIn::AtLeast => order(quote!(>=), quote!(is_ge)),
        BuiltIn::Add | BuiltIn::Subtract | BuiltIn::Multiply | BuiltIn::Divide | BuiltIn::Remainder => {
            let function = format_ident!("{}", format!("{built_in:?}").to_lowercase());
            let (left, right) = (next().number(user, at_line), next().number(user, at_line));
            Code::new(Type::Number, quote!(number::#function(#left, #right).at(#at)?))
        }
        BuiltIn::Equal if are_numbers || are_truths => infix(next(), quote!(==), next()),
        BuiltIn::Unequal if are_numbers || are_truths => infix(next(), quote!(!=), next()),
        BuiltIn::Equal | BuiltIn::Unequal => {
            let (not, left, right) =
                ((built_in == BuiltIn::Unequal).then(|| quote!(!)), next().receiver(), next().borrowed());
            Code::new(Type::Truth, quote!(#not #left.equals(#right)))
        }
        BuiltIn::And => infix(next().truth(), quote!(&&), next().truth()),
        BuiltIn::Or => infix(next().truth(), quote!(||), next().truth()),
        BuiltIn::Not => {
            let operand = next().truth().operand();
            Code::new(Type::Truth, quote!(!#operand))
        }
        BuiltIn::IfElse => {
            let (test, then, otherwise) =
                (next().into_type(Type::Truth), next().into_type(result), next().into_type(result));
            Code::loose(result, quote!(if #test { #then } else { #otherwise }))
        }
        BuiltIn::Join | BuiltIn::Glue => {
            let (left, right) = (next().owned().operand(), next().borrowed());
            Code::value(if built_in == BuiltIn::Join { quote!(#left.join(#right)) } else { quote!(#left.glue(#right)) })
        }
        BuiltIn::Length => {
            let value = next().receiver();
            Code::new(Type::Number, quote!(#value.length()))
        }
    }
}
