//! Lowers the built-ins that call a function on the items of a container, to loops and steps on that.

use enigma_runtime::catalog::declarations::{APPEND, GET, MATCHES, SET};
use enigma_runtime::catalog::{Builtin, Id};

use super::bodies::Demand;
use super::calls::Site;
use super::{Lowering, Operand, Repetition, Spelling};
use crate::languages::enigma::ir::{Expr, Intrinsic, Kind, Op, Place, Var};

impl Lowering<'_> {
    /// Gives `None` where the built-in must be called as a value.
    pub(super) fn call_mapping(&mut self, builtin: &'static Builtin, sent: &[Operand], site: &Site) -> Option<Var> {
        let (call, place) = (&site.with(Demand::Result), &site.place.for_part_of(builtin));
        Some(match (builtin.id, sent) {
            (Id::Map, [walked, function]) => {
                let walked = self.value(walked.var, place);
                self.map(walked, function, call, place)
            }
            (Id::Filter, [walked, function]) => self.filter(walked, function, call, place),
            (Id::Fold, [walked, start, function]) => self.fold(walked, start, function, call, place),
            (Id::Sort, [list, key @ ..]) => self.sort(list, key.first(), call),
            (Id::Update, [container, path @ .., function]) => self.update(container, path, function, site, place),
            (Id::Substitute, [text, pattern, replacement]) => {
                self.substitute([text, pattern], replacement, call, place)
            }
            _ => return None,
        })
    }

    fn append(&mut self, list: Var, item: Var, place: &Place) {
        let operands = vec![self.value(item, place)];
        self.push(Kind::Change { builtin: &APPEND, target: list, operands, result: None }, place);
    }

    fn map(&mut self, walked: Expr, function: &Operand, call: &Site, place: &Place) -> Var {
        let (function, results) = (self.read_once(function, place), self.compute(Op::List, Vec::new(), place));
        self.walk(walked, place, |this, item| {
            let result = this.call(&function, &[item.into()], call).var;
            this.append(results, result, place);
        });
        results
    }

    fn filter(&mut self, walked: &Operand, function: &Operand, call: &Site, place: &Place) -> Var {
        let (walked, function) = (self.value(walked.var, place), self.read_once(function, place));
        let passed = self.compute(Op::List, Vec::new(), place);
        self.walk(walked, place, |this, item| {
            let copy = this.copy(item, place);
            let result = this.call(&function, &[copy.into()], call).var;
            let then = this.nested(Repetition::Unknown, |this| this.append(passed, item, place));
            this.push(Kind::If { condition: this.truth(result), then, otherwise: Vec::new() }, place);
        });
        passed
    }

    fn fold(&mut self, walked: &Operand, start: &Operand, function: &Operand, call: &Site, place: &Place) -> Var {
        let (walked, start) = (self.value(walked.var, place), self.value(start.var, place));
        let (so_far, function) = (self.define(start, place), self.read_once(function, place));
        self.walk(walked, place, |this, item| {
            let copy = this.copy(so_far, place);
            let result = this.call(&function, &[copy.into(), item.into()], call).var;
            this.store(so_far, &[result], place);
        });
        so_far
    }

    fn sort(&mut self, list: &Operand, key: Option<&Operand>, call: &Site) -> Var {
        let place = &call.place;
        let list = self.value(list.var, place);
        let list = Expr::Var(self.compute(Op::Sortable, vec![list], place));
        let keys = key.map(|key| Expr::Var(self.map(list.clone(), key, call, place)));
        self.compute(Op::Sorted, [list].into_iter().chain(keys).collect(), place)
    }

    /// The item is stored even if the call fails, which takes a function of its own only where something can tell.
    fn update(&mut self, container: &Operand, path: &[Operand], function: &Operand, site: &Site, place: &Place) -> Var {
        let container = self.real_object(container.var, place);
        let path: Vec<Var> = path.iter().map(|index| self.copy(index.var, place)).collect();
        let mut path = self.values(&path, place);
        let item = self.compute(Op::Builtin(&GET), [&[Expr::Var(container)], &*path].concat(), place);
        path.push(Expr::Var(item));
        let set = Kind::Change { builtin: &SET, target: container, operands: path, result: None };
        if !self.facts.names_try && !self.mode.is_open && !self.has_run_time_targets() {
            self.context.updates += 1;
            let result = self.call(function, &[item.into()], site).var;
            self.context.updates -= 1;
            let result = self.copy(result, place);
            self.push(set, place);
            return result;
        }
        let result = self.none(place);
        let has_failed = self.call_held(place, |this| {
            let own = this.call(function, &[item.into()], site).var;
            if site.demand == Demand::Result {
                this.store(result, &[own], place);
            }
        });
        self.push(set, place);
        let then = self.nested(Repetition::Unknown, |this| this.tell(Intrinsic::RaiseAgain, Vec::new(), place));
        self.push(Kind::If { condition: Expr::Var(has_failed), then, otherwise: Vec::new() }, place);
        result
    }

    fn substitute(&mut self, searched: [&Operand; 2], replacement: &Operand, call: &Site, place: &Place) -> Var {
        let searched = searched.map(|operand| self.copy(operand.var, place)).map(|var| self.value(var, place));
        let finish = |this: &mut Self, intrinsic, last| {
            this.compute(Op::Intrinsic(intrinsic), [&searched[..], &[Expr::Var(last)]].concat(), place)
        };
        let by_function = |this: &mut Self| {
            let found = this.compute(Op::Builtin(&MATCHES), searched.to_vec(), place);
            let texts = this.map(Expr::Var(found), replacement, call, place);
            finish(this, Intrinsic::SubstituteEach, texts)
        };
        if self.callable(replacement.var).is_some() {
            return by_function(self);
        }
        if let Spelling::String(_) = replacement.spelling {
            return finish(self, Intrinsic::Substitute, replacement.var);
        }
        let unwrapped = self.compute(Op::Unwrapped, vec![Expr::Var(replacement.var)], place);
        let is_function = Expr::op(Op::Intrinsic(Intrinsic::IsFunction), vec![Expr::Var(unwrapped)], place);
        self.branch(is_function, call, |this, index| match index {
            0 => by_function(this),
            _ => finish(this, Intrinsic::Substitute, replacement.var),
        })
    }
}
