//! How the Rust function being emitted names and reaches each variable.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Unit;
use super::blocks::Resumption;
use super::fast::{Fast, Floats};
use crate::emit::numbered_identifier;
use crate::languages::enigma::ir::{Expr, FunctionId, Kind, Passing, Program, Role, Storage, Var, each_statement};
use crate::languages::enigma::optimize::liveness::Liveness;
use crate::languages::enigma::optimize::types::{Class, Type};

/// What the Rust variable is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// A `Value`.
    Local,
    /// A `&Value`.
    Borrowed,
    /// A `&mut Value`.
    Mutable,
    /// An `Object` or an `Rc<Scope>`, or a reference to one.
    Shared,
    Scalar(Class),
}

impl From<Passing> for Access {
    fn from(passing: Passing) -> Self {
        match passing {
            Passing::Owned => Self::Local,
            Passing::Borrowed => Self::Borrowed,
            Passing::Mutable => Self::Mutable,
        }
    }
}

/// What the versions of one function share.
pub struct Context<'a> {
    pub unit: &'a Unit<'a>,
    pub id: FunctionId,
    pub liveness: Liveness,
    names: HashMap<Var, Ident>,
    /// The variables that need `mut`.
    written: HashSet<Var>,
}

impl<'a> Context<'a> {
    pub fn new(unit: &'a Unit<'a>, id: FunctionId) -> Self {
        let program = unit.program;
        let (mut variables, mut written): (Vec<Var>, _) = (program[id].inputs().collect(), HashSet::new());
        each_statement(&program[id].body, &mut |statement| {
            let is_set_later = matches!(statement.kind, Kind::Declare(_));
            for (var, role) in statement.variables(program) {
                variables.push(var);
                written.extend((is_set_later || (role == Role::Changed && !program.is_shared(var))).then_some(var));
            }
            written.extend(statement.emptied());
        });
        let (mut names, mut counts) = (HashMap::new(), HashMap::new());
        for var in variables {
            let name = program[var].name.as_deref().unwrap_or(program[var].purpose);
            names.entry(var).or_insert_with(|| {
                let count = counts.entry(name).or_insert_with(|| unit.taken.get(name).copied().unwrap_or(0));
                *count += 1;
                numbered_identifier(name, *count - 1)
            });
        }
        Self { unit, id, liveness: Liveness::of(program, id), names, written }
    }
}

/// Emits one Rust function.
pub struct Emitter<'a> {
    pub context: &'a Context<'a>,
    pub unit: &'a Unit<'a>,
    pub program: &'a Program,
    /// The variables that are not reached as their storage suggests.
    pub access: HashMap<Var, Access>,
    /// The variables that were declared ahead of their definition.
    pub hoisted: HashSet<Var>,
    /// Statements that must come before the one being emitted.
    pub prelude: TokenStream,
    /// How many Rust variables the emitter has made up.
    pub temporaries: usize,
    /// Set while emitting a fast version.
    pub fast: Option<Fast>,
    pub floats: Floats,
    /// Set while emitting the part of a general version that a fast one may leave for.
    pub resumption: Option<Resumption>,
    /// The fast versions of loops that this function calls.
    pub items: TokenStream,
}

impl<'a> Emitter<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let program = context.unit.program;
        Self {
            context,
            unit: context.unit,
            program,
            access: program[context.id].passing.iter().map(|(var, passing)| (*var, (*passing).into())).collect(),
            hoisted: HashSet::new(),
            prelude: TokenStream::new(),
            temporaries: 0,
            fast: None,
            floats: Floats::default(),
            resumption: None,
            items: TokenStream::new(),
        }
    }

    pub fn name(&self, var: Var) -> &'a Ident {
        &self.context.names[&var]
    }

    /// The pattern that binds the variable.
    pub fn pattern(&self, var: Var) -> TokenStream {
        let (name, mutable) = (self.name(var), self.context.written.contains(&var).then(|| quote!(mut)));
        quote!(#mutable #name)
    }

    pub fn access(&self, var: Var) -> Access {
        self.access.get(&var).copied().unwrap_or(if self.program.is_shared(var) {
            Access::Shared
        } else {
            Access::Local
        })
    }

    /// Whether the variable is a `Value` or a reference to one.
    pub fn is_plain(&self, var: Var) -> bool {
        matches!(self.access(var), Access::Local | Access::Borrowed | Access::Mutable)
    }

    pub fn is_scalar(&self, var: Var) -> bool {
        matches!(self.access(var), Access::Scalar(_))
    }

    pub fn type_of(&self, expression: &Expr) -> Type {
        self.unit.optimized.types.of(self.program, expression)
    }

    /// The type of a parameter through which the variable is reached in this way.
    pub fn parameter_type(&self, var: Var, access: Access) -> TokenStream {
        match access {
            Access::Local | Access::Scalar(_) => quote!(Value),
            Access::Borrowed => quote!(&Value),
            Access::Mutable => quote!(&mut Value),
            Access::Shared if self.program[var].storage == Storage::Scope => quote!(&Rc<Scope>),
            Access::Shared => quote!(&Object),
        }
    }

    /// The variable, as the argument for a parameter of [`Self::parameter_type`].
    pub fn pass(&self, var: Var, wanted: Access) -> TokenStream {
        let name = self.name(var);
        match (wanted, self.access(var)) {
            (Access::Local | Access::Scalar(_), _) => self.copy_of(var),
            (Access::Borrowed, Access::Scalar(class)) => {
                let value = self.boxed_scalar(var, class);
                quote!(&#value)
            }
            (Access::Borrowed, Access::Borrowed) | (Access::Mutable, Access::Mutable) => quote!(#name),
            (Access::Borrowed, Access::Mutable) => quote!(&*#name),
            (Access::Mutable, Access::Shared) => quote!(&mut #name.lend()),
            (Access::Mutable, _) => quote!(&mut #name),
            (Access::Borrowed | Access::Shared, _) => quote!(&#name),
        }
    }

    pub fn copy_of(&self, var: Var) -> TokenStream {
        let name = self.name(var);
        match self.access(var) {
            Access::Scalar(class) => self.boxed_scalar(var, class),
            Access::Shared => quote!(#name.get()),
            _ => quote!(#name.clone()),
        }
    }

    /// A handle to the variable's object. A plain value is linked only where nothing else can reach it.
    pub fn handle(&self, var: Var) -> TokenStream {
        let name = self.name(var);
        if self.access(var) == Access::Shared { quote!(#name.link()) } else { self.copy_of(var) }
    }

    /// Defines the variable from a Rust value of its own type.
    pub fn define(&mut self, var: Var, value: &TokenStream) -> TokenStream {
        self.note_defined(var);
        let (name, pattern) = (self.name(var), self.pattern(var));
        if self.hoisted.contains(&var) { quote!(#name = #value;) } else { quote!(let #pattern = #value;) }
    }

    /// Defines the variable as a new object, from a `Value`.
    pub fn define_new(&mut self, var: Var, value: TokenStream) -> TokenStream {
        self.define(var, &if self.program.is_shared(var) { quote!(Object::new(#value)) } else { value })
    }

    /// What the variable holds until it is set.
    pub fn placeholder(&self, var: Var) -> TokenStream {
        match self.access(var) {
            Access::Scalar(Class::Bool) => quote!(false),
            Access::Scalar(Class::Int) => quote!(0i64),
            Access::Scalar(Class::Float) => quote!(0f64),
            Access::Scalar(Class::Real) => quote!(Real::float(0.0)),
            Access::Scalar(Class::Mixed) => quote!(Mixed::float(0.0)),
            Access::Scalar(Class::Char) => quote!(Character::EMPTY),
            Access::Shared => quote!(Object::default()),
            _ => quote!(Value::NONE),
        }
    }

    /// Declares the variable now, so that a block inside can define it.
    pub fn hoist(&mut self, var: Var, initial: &TokenStream) -> Option<TokenStream> {
        let name = self.name(var);
        self.hoisted.insert(var).then(|| quote!(let mut #name = #initial;))
    }

    /// Evaluates `value` before the current statement, and gives the Rust variable that holds it.
    pub fn evaluate_first(&mut self, value: &TokenStream) -> Ident {
        let name = self.temporary();
        self.prelude.extend(quote!(let #name = #value;));
        name
    }

    pub fn temporary(&mut self) -> Ident {
        self.temporaries += 1;
        quote::format_ident!("new__t{}", self.temporaries)
    }
}
