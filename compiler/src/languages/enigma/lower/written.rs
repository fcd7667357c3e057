//! Tells `debug`, `embed` and `backtrace` what only the text of a command shows.

use enigma_core::diagnostic::Span;
use enigma_runtime::Value;
use enigma_runtime::builtins::debugging;
use enigma_runtime::catalog::Builtin;
use enigma_syntax::tree::Command;

use super::{Lowering, Operand};
use crate::languages::enigma::ir::{Expr, Intrinsic, Op};

impl Lowering<'_> {
    /// Lowers the step of the command at `index` by `call`, with what goes around it.
    pub(super) fn as_written(
        &mut self,
        command: &Command,
        index: usize,
        call: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        if let Some((name, sent)) = command.debugged(index).filter(|_| self.bound("debug").is_none()) {
            self.name_debugged(name, &sent);
        }
        if let Some(embedded) = self.embedded(command).filter(|_| index == 0) {
            let place = self.place(command.span);
            if !self.mode.is_open && !self.facts.may_hide_embed {
                return self.define(embedded, &place).into();
            }
            self.tell(Intrinsic::OfferEmbedded, vec![embedded], &place);
        }
        let result = call(self);
        let is_asked_for = index == 0 && (self.mode.is_open || self.facts.names_backtrace);
        if let Some((span, function)) = command.tried().filter(|_| is_asked_for && self.scope().home.code.is_none()) {
            let file = self.sources.file(self.scope().home.file);
            let function = function.filter(|name| Builtin::named(name).is_none()).map_or(Value::NONE, Value::text);
            let position = file.position(span);
            let [line, column] = [position.line, position.column].map(|number| Value::int(number.into()));
            let operands = [Value::text(&file.name), line, column, function];
            self.tell(Intrinsic::NoteTry, operands.map(Expr::Constant).into(), &self.place(span));
        }
        result
    }

    fn name_debugged(&mut self, name: Span, sent: &[Span]) {
        let (home, file) = (&self.scope().home, self.sources.file(self.scope().home.file));
        let text = home.code.as_ref().map_or(file.text.as_str(), |code| &code.text);
        let place = debugging::place(&file.name, home.code.is_none().then(|| file.line(name)));
        let operands = [place].into_iter().chain(sent.iter().map(|span| Value::text(&text[span.range()])));
        self.tell(Intrinsic::NameDebugged, operands.map(Expr::Constant).collect(), &self.place(name));
    }

    /// What the command embeds, if it does.
    fn embedded(&mut self, command: &Command) -> Option<Expr> {
        let (path, span) =
            command.embedded_path().filter(|_| self.scope().home.code.is_none() && self.bound("embed").is_none())?;
        self.program.embedded.push(self.modules.embedded(self.scope().home.file, path)?.clone());
        Some(Expr::op(Op::Embedded(self.program.embedded.len() - 1), Vec::new(), &self.place(span)))
    }
}
