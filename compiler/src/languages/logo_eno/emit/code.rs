//! A Rust expression with its type, and the conversions between the three types.

use proc_macro2::TokenStream;
use quote::quote;

use crate::languages::logo_eno::ir::{Line, Type};

pub fn rust_type(held: Type) -> TokenStream {
    match held {
        Type::Number => quote!(f64),
        Type::Truth => quote!(bool),
        Type::Value => quote!(Value),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// A variable, which must not be moved from.
    Place,
    /// Binds as tightly as a call does.
    Tight,
    /// Needs parentheses to be an operand.
    Loose,
}

pub struct Code {
    pub held: Type,
    rust: TokenStream,
    form: Form,
}

impl Code {
    pub fn new(held: Type, rust: TokenStream) -> Self {
        Self { held, rust, form: Form::Tight }
    }

    pub fn value(rust: TokenStream) -> Self {
        Self::new(Type::Value, rust)
    }

    pub fn place(held: Type, rust: TokenStream) -> Self {
        Self { held, rust, form: Form::Place }
    }

    pub fn loose(held: Type, rust: TokenStream) -> Self {
        Self { held, rust, form: Form::Loose }
    }

    /// The expression as it is, fit to stand beside any operator.
    pub fn operand(self) -> TokenStream {
        let rust = self.rust;
        if self.form == Form::Loose { quote!((#rust)) } else { rust }
    }

    fn boxed(self) -> Self {
        let rust = &self.rust;
        match self.held {
            Type::Number => Self::value(quote!(Value::Number(#rust))),
            Type::Truth => Self::value(quote!(Value::from(#rust))),
            Type::Value => self,
        }
    }

    /// A `Value` to call a method on that takes `&self`.
    pub fn receiver(self) -> TokenStream {
        self.boxed().operand()
    }

    /// A `&Value`.
    pub fn borrowed(self) -> TokenStream {
        let value = self.receiver();
        quote!(&#value)
    }

    /// A `Value` that can be moved.
    pub fn owned(self) -> Self {
        match self.boxed() {
            Self { rust, form: Form::Place, .. } => Self::value(quote!(#rust.clone())),
            other => other,
        }
    }

    pub fn truth(self) -> Self {
        match self.held {
            Type::Truth => self,
            Type::Number => {
                let number = self.operand();
                Self::loose(Type::Truth, quote!(#number != 0.0))
            }
            Type::Value => {
                let value = self.operand();
                Self::new(Type::Truth, quote!(#value.is_true()))
            }
        }
    }

    /// An `f64`, or a fault that names `user`.
    pub fn number(self, user: &str, line: Line) -> TokenStream {
        if self.held == Type::Number {
            return self.rust;
        }
        let (value, line) = (self.receiver(), super::line(line));
        quote!(#value.number(#user).at(#line)?)
    }

    /// The expression as `wanted`, which inference has shown that its value fits, or as a condition.
    pub fn into_type(self, wanted: Type) -> TokenStream {
        match wanted {
            Type::Number if self.held != Type::Number => {
                let value = self.receiver();
                quote!(#value.number("this value")?)
            }
            Type::Number => self.rust,
            Type::Truth => self.truth().rust,
            Type::Value => self.owned().rust,
        }
    }

    /// As the argument for a function's parameter of type `wanted`.
    pub fn argument(self, wanted: Type) -> TokenStream {
        if wanted == Type::Value { self.borrowed() } else { self.into_type(wanted) }
    }
}
