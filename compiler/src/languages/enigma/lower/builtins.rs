//! Lowers calls of the built-ins that work on values, as the catalog declares them.

use enigma_runtime::Value;
use enigma_runtime::catalog::declarations::{ASSERT, SET, TABLE};
use enigma_runtime::catalog::{Action, Builtin, Id, LoneList};

use super::bodies::{Demand, vars};
use super::calls::{Site, called_through, spread};
use super::{Lowering, Operand, Spelling};
use crate::languages::enigma::ir::{Expr, Kind, Linkage, Op, Place, Var};

impl Lowering<'_> {
    pub(super) fn call_builtin(&mut self, builtin: &'static Builtin, sent: &[Operand], site: &Site) -> Operand {
        let (place, sent) = (&site.place, if builtin.lone_list == LoneList::ItsItems { spread(sent) } else { sent });
        let may_spread =
            builtin.lone_list == LoneList::ItsItems && matches!(sent, [only] if self.callable(only.var).is_none());
        if !may_spread && !builtin.arity.allows(sent.len()) {
            return self.failure(&format!("{}: {}", builtin.name, builtin.miscount_message(sent.len())), place).into();
        }
        if let Some(result) = self.inspect(builtin, sent, place) {
            return result.into();
        }
        let lowered = match (builtin.action, sent) {
            (_, [only]) if builtin.id == Id::Clone => Some(self.copy(only.var, place).into()),
            (_, [_, _, ..]) if builtin.id == Id::Table && sent.len() % 2 == 0 => Some(self.table(sent, place).into()),
            (_, [holds, rest @ ..]) if builtin.id == Id::Assert => Some(self.assert(holds, rest, site).into()),
            (Action::Map(_) | Action::StoreEach(_), [_, _, ..]) => Some(self.call_on_each(builtin, sent, site)),
            (Action::Read(_) | Action::Map(_), _) => {
                let operands = self.values(&vars(sent), place);
                Some(self.compute(Op::Builtin(builtin), operands, place).into())
            }
            (Action::Fold(_) | Action::Round(_) | Action::StoreEach(_), [only]) => {
                Some(self.change_lone(builtin, only, place))
            }
            (Action::StoreEach(_), _) => None,
            (Action::Provided(_), _) => self.call_provided(builtin, sent, site).map(Operand::from),
            _ if may_spread => None,
            (Action::Control(_), _) if self.mode.is_plain => None,
            (Action::Control(_), _) => self.call_control(builtin, sent, site).map(Operand::from),
            (Action::Fold(_) | Action::Round(_) | Action::Change(_), _) => {
                Some(self.change(builtin, &vars(sent), place))
            }
        };
        lowered.unwrap_or_else(|| self.call_as_value(builtin, &vars(sent), called_through(builtin, sent), site).into())
    }

    pub(super) fn call_as_value(
        &mut self,
        builtin: &'static Builtin,
        sent: &[Var],
        name: Option<std::rc::Rc<str>>,
        site: &Site,
    ) -> Var {
        let function = Expr::Constant(Value::builtin(builtin));
        self.call_dynamic(function, name, sent, site)
    }

    /// As `table` and a `set` for each entry, of which a later pass makes a record.
    fn table(&mut self, entries: &[Operand], place: &Place) -> Var {
        let (table, place) = (self.compute(Op::Builtin(&TABLE), Vec::new(), place), &place.for_part_of(&TABLE));
        for entry in entries.chunks(2) {
            let operands = self.values(&vars(entry), place);
            self.push(Kind::Change { builtin: &SET, target: table, operands, result: None }, place);
        }
        table
    }

    /// The objects become values only if the assertion fails.
    fn assert(&mut self, holds: &Operand, objects: &[Operand], site: &Site) -> Var {
        self.branch(self.truth(holds.var), &site.with(Demand::Effect), |this, index| {
            if index == 0 {
                return this.none(&site.place);
            }
            let operands =
                [Expr::Constant(Value::bool(false))].into_iter().chain(this.values(&vars(objects), &site.place));
            this.compute(Op::Builtin(&ASSERT), operands.collect(), &site.place)
        })
    }

    /// Lowers a built-in that does the same to each of several operands, and yields a list of the results.
    fn call_on_each(&mut self, builtin: &'static Builtin, sent: &[Operand], site: &Site) -> Operand {
        let mut results = Vec::new();
        for operand in sent {
            let result = match (builtin.lone_list, builtin.action) {
                (LoneList::Itself, _) => self.call_builtin(builtin, &[operand.var.into()], site).var,
                (_, action) => {
                    let value = self.value(operand.var, &site.place);
                    let result = self.compute(Op::Single(builtin), vec![value], &site.place);
                    // Once that has not failed, the operand is no list that would be spread.
                    let stores = matches!(action, Action::StoreEach(_));
                    if stores { self.change_lone(builtin, &operand.var.into(), &site.place).var } else { result }
                }
            };
            results.push(self.real_object(result, &site.place));
        }
        let var = self.list_of(&results, &site.place);
        Operand { var, spelling: Spelling::Items(results.into_iter().map(Operand::from).collect()) }
    }

    fn change(&mut self, builtin: &'static Builtin, sent: &[Var], place: &Place) -> Operand {
        let (target, operands) = (self.real_object(sent[0], place), self.values(&sent[1..], place));
        let var = self.build(place, |builder| builder.change(builtin, target, operands));
        let is_number = builtin.is_arithmetic() && sent.len() > 1 && var != target;
        Operand { var, spelling: if is_number { Spelling::NumberIn(target) } else { Spelling::Other } }
    }

    fn change_lone(&mut self, builtin: &'static Builtin, only: &Operand, place: &Place) -> Operand {
        let Spelling::NumberIn(target) = only.spelling else { return self.change(builtin, &[only.var], place) };
        self.push(Kind::Change { builtin, target, operands: Vec::new(), result: None }, place);
        Operand { var: self.link(Linkage::SoleItem(target), place), spelling: Spelling::NumberIn(target) }
    }
}
