//! Steps that fail whenever they run.

use enigma_core::diagnostic::{Diagnostic, Span};
use enigma_runtime::catalog::Id;
use enigma_syntax::exits::Standing;

use super::{Inspection, Warning};
use crate::languages::enigma::foreign;
use crate::languages::enigma::model::{Builtin, Call, Operand, Role, Source, Types};

pub(super) fn find(inspection: &Inspection) -> Vec<Diagnostic> {
    let model = inspection.model;
    let calls = model.calls().filter(|call| !model[call.block].is_fragment && !model.is_tried(call));
    calls.filter_map(|call| inspection.failure(call)).collect()
}

impl Inspection<'_> {
    fn failure(&self, call: &Call) -> Option<Diagnostic> {
        let Some(builtin) = call.builtin() else { return self.not_a_function(&call.callee) };
        if matches!(&*call.sent, [lone] if builtin.spreads() && self.typing.of(lone).meets(Types::LIST)) {
            return None;
        }
        wrong_count(builtin, call)
            .or_else(|| self.wrong_type(builtin, call))
            .or_else(|| self.mixed_types(builtin, call))
            .or_else(|| self.division_by_zero(builtin, call))
            .or_else(|| bad_c_text(builtin, call))
            .or_else(|| bad_pattern(builtin, call))
            .or_else(|| computed_embed(builtin, call))
            .or_else(|| self.exit_without_loop(builtin, call))
    }

    /// A list may have one item, and then stands for it.
    fn cannot_be(&self, operand: &Operand, wanted: Types) -> Option<Types> {
        Some(self.typing.of(operand)).filter(|types| !types.meets(wanted | Types::LIST))
    }

    fn not_a_function(&self, callee: &Operand) -> Option<Diagnostic> {
        let types = self.cannot_be(callee, Types::CODE)?;
        let name = self.model.text(callee.span);
        let hint = match callee.source {
            Source::Variable(_) if Builtin::named(name).is_some() => {
                format!("a variable hides the built-in `{name}`; rename it")
            }
            _ => "a function is a block, `{...}`, or the name of one".into(),
        };
        Some(
            self.explained(
                callee,
                Warning::SureToFail.at(callee.span, format!("this is {types}, not a function"), hint),
            ),
        )
    }

    fn wrong_type(&self, builtin: Builtin, call: &Call) -> Option<Diagnostic> {
        let is_called =
            |operand: &Operand| call.controlled.iter().any(|&made| self.model[made].callee.span == operand.span);
        // A function that is sent is checked as the callee of its own call.
        let mut operands = call.sent.iter().enumerate().filter(|(_, operand)| !is_called(operand));
        let (operand, wanted, types) = operands.find_map(|(position, operand)| {
            let wanted = builtin.wants(position);
            Some((operand, wanted, self.cannot_be(operand, wanted)?))
        })?;
        let is_text = matches!(&operand.source, Source::String(text) if text.trim().parse::<f64>().is_err());
        let hint = match (wanted, types) {
            _ if is_text && matches!(builtin.id(), Id::Times | Id::Multiply) => {
                "`STRING COUNT ! repeat` repeats a string".into()
            }
            (_, Types::STRING) if builtin.id() == Id::Plus => {
                "`concat` joins strings, and `num` makes a number of one".into()
            }
            (Types::NUMBER, Types::STRING) => "convert it first, with `! num`".into(),
            (Types::STRING, Types::NUMBER) => "convert it first, with `! str`".into(),
            _ => usage(builtin),
        };
        let message = format!("`{}` needs {wanted} here, but this is {types}", builtin.0.name);
        Some(self.explained(operand, Warning::SureToFail.at(operand.span, message, hint)))
    }

    fn mixed_types(&self, builtin: Builtin, call: &Call) -> Option<Diagnostic> {
        let (first, rest) = call.sent.split_first().filter(|_| builtin.wants_one_type())?;
        let wanted = Some(self.typing.of(first)).filter(|types| !types.meets(Types::LIST))?;
        let (operand, types) = rest.iter().find_map(|operand| Some((operand, self.cannot_be(operand, wanted)?)))?;
        let message = format!("`{}` cannot mix {wanted} with {types}", builtin.0.name);
        let hint = match wanted | types == Types::NUMBER | Types::STRING {
            true if builtin.id() == Id::Add => {
                "`concat` joins the text of anything, and `num` makes a number of a string".into()
            }
            true => "convert one of them, with `! num` or `! str`".into(),
            false => usage(builtin),
        };
        Some(Warning::SureToFail.at(operand.span, message, hint).with_related(first.span, format!("this is {wanted}")))
    }

    fn division_by_zero(&self, builtin: Builtin, call: &Call) -> Option<Diagnostic> {
        let (_, divisors) =
            call.sent.split_first().filter(|_| matches!(builtin.id(), Id::Divide | Id::Over | Id::Mod))?;
        let is_zero = |divisor: &&Operand| {
            matches!(divisor.source, Source::Fresh(_))
                && self.model.text(divisor.span).trim_matches(['-', '.', '0']).is_empty()
        };
        let zero = divisors.iter().find(is_zero)?;
        Some(Warning::SureToFail.at(zero.span, "this divides by zero", "the first argument is divided by the others"))
    }

    fn exit_without_loop(&self, builtin: Builtin, call: &Call) -> Option<Diagnostic> {
        let mut standings = self.model.outwards(call.block).map(|block| self.model[block].body.standing);
        let is_lost = standings.find(|standing| *standing != Standing::Inline) != Some(Standing::Loop);
        (matches!(builtin.id(), Id::Break | Id::Continue) && is_lost).then(|| {
            let message = format!("`{}` has no loop to end here", builtin.0.name);
            let hint = "it must be written in the block of a `loop`, `while` or `each`; `leave` ends a function";
            Warning::SureToFail.at(call.callee.span, message, hint)
        })
    }

    /// Points out where a variable got its type.
    fn explained(&self, operand: &Operand, warning: Diagnostic) -> Diagnostic {
        match operand.source {
            Source::Variable(variable) if ![operand.span, Span::default()].contains(&self.model[variable].declared) => {
                warning.with_related(self.model[variable].declared, "it gets its value here")
            }
            _ => warning,
        }
    }
}

fn wrong_count(builtin: Builtin, call: &Call) -> Option<Diagnostic> {
    (!builtin.0.arity.allows(call.sent.len())).then(|| {
        let message = format!("`{}` {}", builtin.0.name, builtin.0.miscount_message(call.sent.len()));
        Warning::SureToFail.at(call.callee.span, message, usage(builtin))
    })
}

fn bad_c_text(builtin: Builtin, call: &Call) -> Option<Diagnostic> {
    let operand = call.sent.get(if builtin.id() == Id::Sizeof { 0 } else { 1 })?;
    let Source::String(text) = &operand.source else { return None };
    let cause = foreign::mistake(builtin.id(), text)?;
    Some(Warning::SureToFail.at(operand.span, format!("`{}` cannot read this C text", builtin.0.name), cause))
}

fn bad_pattern(builtin: Builtin, call: &Call) -> Option<Diagnostic> {
    let operand = call.sent.get(1).filter(|_| matches!(builtin.id(), Id::Match | Id::Matches | Id::Substitute))?;
    let Source::String(pattern) = &operand.source else { return None };
    let cause = enigma_library::patterns::mistake(pattern)?;
    Some(Warning::SureToFail.at(operand.span, format!("`{}` cannot read this pattern", builtin.0.name), cause))
}

fn computed_embed(builtin: Builtin, call: &Call) -> Option<Diagnostic> {
    let path = call.sent.first().filter(|_| builtin.id() == Id::Embed)?;
    (call.role != Role::Step || !matches!(path.source, Source::String(_))).then(|| {
        let hint = "write `\"page.html\" ! embed`; `read-file` takes any path, when the program runs";
        Warning::SureToFail.at(path.span, "`embed` must be called straight on a literal path", hint)
    })
}

fn usage(builtin: Builtin) -> String {
    match builtin.0.signature {
        _ if builtin.id() == Id::Pop => {
            "`pop` takes the last item of a list; `LIST INDEX ! remove` takes any other".into()
        }
        "" => format!("call it alone: `! {}`", builtin.0.name),
        signature => format!("`{}` takes {signature}", builtin.0.name),
    }
}
