//! Works out which runtime crates a program needs, so that it pays for no other.

use std::collections::BTreeSet;

use enigma_runtime::catalog::{Action, Builtin, Id, Provider, Supply};
use enigma_runtime::value::Repr;
use proc_macro2::TokenStream;
use quote::quote;

use super::emit::builtin_name;
use super::foreign::memory_needs_libffi;
use super::ir::{Expr, Kind, Missing, Op, Program};
use super::load::Modules;
use super::model::reads;
use crate::language::Dependency;

pub struct Linking {
    pub dependencies: Vec<Dependency>,
    /// The statements that register those crates with the runtime.
    pub prologue: TokenStream,
    pub calls_c: bool,
}

pub fn of(program: &Program, modules: &Modules) -> Linking {
    let (mut as_values, mut called, mut accesses_memory) = (Vec::new(), BTreeSet::new(), false);
    let mut needs_unicode = false;
    program.each_statement(|statement| {
        if let Kind::Find { lookup, .. } = &statement.kind
            && let Missing::Builtin(builtin) = lookup.otherwise
        {
            as_values.push(builtin);
        }
        for expression in statement.expressions() {
            expression.each(&mut |part| match part {
                Expr::Constant(value) => {
                    as_values.extend(if let Repr::Builtin(builtin) = value.repr() { Some(*builtin) } else { None })
                }
                Expr::Op(operation) => {
                    let id = match operation.op {
                        Op::Builtin(builtin) => Some(builtin.id),
                        Op::Intrinsic(intrinsic) => intrinsic.supplier(),
                        _ => None,
                    };
                    called.extend(id);
                    accesses_memory |= matches!(operation.op, Op::AccessMemory(..));
                    needs_unicode |= id.is_some_and(takes_pattern) && may_need_unicode(operation.operands.get(1));
                }
                Expr::Var(_) | Expr::Take(_) => {}
            });
        }
    });
    // Run-time code can call C in a program that does so anywhere in its own source.
    let declares_late =
        as_values.iter().any(|builtin| builtin.id == Id::Foreign) || (program.mode.is_open && names_foreign(modules));
    let calls_c = declares_late || !program.foreign.is_empty();
    let is_foreign = |builtin: &&Builtin| matches!(builtin.action, Action::Provided(Provider::Foreign));

    let (mut dependencies, mut prologue) = (vec![Dependency::from(&enigma_runtime::SOURCE)], TokenStream::new());
    if program.mode.is_open {
        dependencies.push((&enigma_evaluator::SOURCE).into());
        prologue.extend(quote!(enigma_evaluator::install(); enigma_library::install();));
        dependencies.push(Dependency { source: &enigma_library::SOURCE, features: vec!["all"] });
    } else {
        called.extend(as_values.iter().map(|builtin| builtin.id));
        called.extend(as_values.iter().any(|builtin| builtin.id == Id::Substitute).then_some(Id::Matches));
        for (Supply(id, _), features) in enigma_library::ALL.iter().filter(|(supply, _)| called.contains(&supply.0)) {
            let supply = builtin_name(*id);
            prologue.extend(quote!(enigma_library::#supply.install();));
            dependencies.push(Dependency { source: &enigma_library::SOURCE, features: features.to_vec() });
        }
        if needs_unicode || as_values.iter().any(|builtin| takes_pattern(builtin.id)) {
            dependencies.push(Dependency { source: &enigma_library::SOURCE, features: vec!["unicode"] });
        }
    }
    if calls_c || accesses_memory || as_values.iter().any(is_foreign) {
        let needs_libffi = declares_late
            || program.foreign.iter().any(|function| function.needs_libffi())
            || memory_needs_libffi(modules);
        dependencies.push(Dependency {
            source: &enigma_foreign::SOURCE,
            features: needs_libffi.then_some("libffi").into_iter().collect(),
        });
        prologue.extend(quote!(enigma_foreign::install();));
    }
    Linking { dependencies, prologue, calls_c }
}

fn takes_pattern(id: Id) -> bool {
    matches!(id, Id::Match | Id::Matches | Id::Substitute)
}

fn may_need_unicode(pattern: Option<&Expr>) -> bool {
    let Some(Expr::Constant(pattern)) = pattern else { return true };
    enigma_library::patterns::may_need_unicode(&String::from_utf8_lossy(&pattern.to_bytes()))
}

fn names_foreign(modules: &Modules) -> bool {
    let mut names_it = false;
    for (_, file) in modules.files() {
        file.for_each_body(&mut |body| names_it |= reads(body, "foreign"));
    }
    names_it
}
