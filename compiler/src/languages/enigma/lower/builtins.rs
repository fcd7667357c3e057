//! Lowers calls of the built-ins that work on values, as the catalog declares them.

use enigma_runtime::Value;
use enigma_runtime::catalog::{Action, Builtin, Id, LoneList, Yields};

use super::bodies::vars;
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
            (Action::Map(_) | Action::StoreEach(_), [_, _, ..]) if self.takes_singly(builtin, site) => {
                Some(self.call_on_each(builtin, sent, site))
            }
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
            (Action::Control(_), _) if self.plan.is_plain => None,
            (Action::Control(_), _) => self.call_control(builtin.id, sent, site).map(Operand::from),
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
        let function = Expr::Constant(Value::builtin(self.escaping(builtin)));
        self.call_dynamic(function, name, sent, site)
    }

    /// Most built-ins treat a list that is sent alone differently from one among other operands.
    fn takes_singly(&self, builtin: &Builtin, site: &Site) -> bool {
        builtin.lone_list == LoneList::Itself || !(self.plan.is_plain || self.plan.kept_whole.contains(&site.origin))
    }

    /// Lowers a built-in that does the same to each of several operands, and yields a list of the results.
    fn call_on_each(&mut self, builtin: &'static Builtin, sent: &[Operand], site: &Site) -> Operand {
        let mut results = Vec::new();
        for operand in sent {
            if builtin.lone_list == LoneList::ItsItems {
                self.program.taken_singly.push((operand.var, site.origin));
            }
            let result = self.call_builtin(builtin, &[operand.var.into()], site).var;
            results.push(self.real_object(result, &site.place));
        }
        let var = self.list_of(&results, &site.place);
        Operand { var, spelling: Spelling::Items(results.into_iter().map(Operand::from).collect()) }
    }

    fn change(&mut self, builtin: &'static Builtin, sent: &[Var], place: &Place) -> Operand {
        let (target, operands) = (self.real_object(sent[0], place), self.values(&sent[1..], place));
        let result = (!matches!(builtin.yields, Yields::First | Yields::None)).then(|| self.variable(place));
        self.push(Kind::Change { builtin, target, operands, result }, place);
        match (builtin.yields, builtin.id) {
            (Yields::First, Id::Add | Id::Append) => target.into(),
            (Yields::First, _) => self.number_in(target, place),
            _ => result.unwrap_or_else(|| self.none(place)).into(),
        }
    }

    fn change_lone(&mut self, builtin: &'static Builtin, only: &Operand, place: &Place) -> Operand {
        let holder = if let Spelling::NumberIn(holder) = only.spelling { Some(holder) } else { None };
        let target = holder.unwrap_or_else(|| self.real_object(only.var, place));
        self.push(Kind::Change { builtin, target, operands: Vec::new(), result: None }, place);
        match holder {
            Some(_) => self.number_in(target, place),
            None => self.link(Linkage::LoneResult(builtin, target), place).into(),
        }
    }

    fn number_in(&mut self, holder: Var, place: &Place) -> Operand {
        Operand { var: self.link(Linkage::SoleItem(holder), place), spelling: Spelling::NumberIn(holder) }
    }
}
