//! A Rust expression, with what must be known to use it: its type, who owns its value, and how tightly it binds.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use crate::languages::sigma::infer::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A value that nothing else owns.
    Owned,
    /// A local variable.
    Place,
    Reference,
}

/// Rust's precedence, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tightness {
    /// Also a block, which would be read as a statement if it came first in one.
    Loose,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
pub struct Code {
    tokens: TokenStream,
    pub of: Type,
    pub form: Form,
    tightness: Tightness,
}

pub fn is_copy(of: Type) -> bool {
    matches!(of, Type::Nothing | Type::Tf | Type::Num)
}

impl Code {
    /// An owned value that needs no parentheses.
    pub fn new(of: Type, tokens: TokenStream) -> Self {
        Self { tokens, of, form: Form::Owned, tightness: Tightness::Atom }
    }

    pub fn in_form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    pub fn binding(self, tightness: Tightness) -> Self {
        Self { tightness, ..self }
    }

    /// Runs `statements` first. A place does not outlive them, so it is copied.
    pub fn after(self, statements: TokenStream) -> Self {
        if statements.is_empty() {
            return self;
        }
        let Self { tokens, of, form, .. } = if self.form == Form::Place { self.into_owned() } else { self };
        Self { tokens: quote!({ #statements #tokens }), of, form, tightness: Tightness::Loose }
    }

    /// Evaluates this now, into a temporary variable that `statements` declares.
    pub fn settle(self, name: &str, index: usize, statements: &mut TokenStream) -> Self {
        let (name, of, value) = (format_ident!("{name}{index}__"), self.of, self.owned());
        statements.extend(quote!(let #name = #value;));
        Self::new(of, name.into_token_stream())
    }

    fn enclosed(&self, least: Tightness) -> TokenStream {
        let tokens = &self.tokens;
        if self.tightness >= least { tokens.clone() } else { quote!((#tokens)) }
    }

    fn into_owned(self) -> Self {
        if self.form == Form::Owned || is_copy(self.of) {
            return self.in_form(Form::Owned);
        }
        let receiver = self.receiver();
        Self::new(self.of, quote!(#receiver.clone()))
    }

    pub fn owned(self) -> TokenStream {
        self.into_owned().tokens
    }

    /// The owned value, as the operand of something that binds this tightly.
    pub fn operand(self, least: Tightness) -> TokenStream {
        self.into_owned().enclosed(least)
    }

    /// What a method that takes `&self` can be called on.
    pub fn receiver(&self) -> TokenStream {
        self.enclosed(Tightness::Atom)
    }

    pub fn borrowed(self) -> TokenStream {
        let value = self.enclosed(Tightness::Prefix);
        if self.form == Form::Reference { self.tokens } else { quote!(&#value) }
    }

    /// A statement that evaluates this for its effects.
    pub fn discarded(self) -> TokenStream {
        let tokens = self.tokens;
        if self.form == Form::Place { quote!() } else { quote!(#tokens;) }
    }

    /// This as a value of the type `wider`, which inference has joined with its own.
    pub fn widened(self, wider: Type) -> Self {
        if wider != Type::Any || self.of == Type::Any {
            return self;
        }
        let value = self.owned();
        Self::new(wider, quote!(Value::from(#value)))
    }

    pub fn dynamic(self) -> Self {
        self.widened(Type::Any)
    }

    pub fn truthiness(self) -> Self {
        if self.of == Type::Tf {
            return self;
        }
        let value = self.borrowed();
        Self::new(Type::Tf, quote!(sigma::truthy(#value)))
    }

    /// The opposite of a tf.
    pub fn flipped(self) -> Self {
        let value = self.operand(Tightness::Atom);
        Self::new(Type::Tf, quote!(!#value)).binding(Tightness::Prefix)
    }
}

/// Unwraps the `Outcome` that `call` gives, blaming a fault on `line`.
pub fn checked(of: Type, call: TokenStream, line: u32) -> Code {
    let line = self::line(line);
    Code::new(of, quote!(#call.at(#line)?))
}

pub fn line(line: u32) -> TokenStream {
    crate::emit::line(crate::source::FileId::MAIN, line)
}
