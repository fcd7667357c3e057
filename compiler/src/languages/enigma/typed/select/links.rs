//! Selects the steps on objects and scopes, which only links that depend on the run, and code made at run time, need.

use super::Selector;
use crate::languages::enigma::ir::{
    self, Argument, FunctionId, Guard, Holding, Kind, Linkage, Lookup, Missing, Place, Var,
};
use crate::languages::enigma::typed::form::{Expr, Item, Slot, Statement};
use crate::languages::enigma::typed::representation::Repr;

impl Selector<'_, '_> {
    fn link_to(&mut self, var: Var) -> Expr {
        self.handle(&Argument::Link(var))
    }

    pub(super) fn linking(&mut self, statement: &ir::Statement) -> Vec<Statement> {
        let (var, object) = match &statement.kind {
            Kind::Link(var, Linkage::Same(from)) => {
                return vec![Statement::Assign(self.name(*var), self.name(*from).method("clone", []))];
            }
            Kind::Link(var, linkage) => (*var, self.link(*var, linkage)),
            Kind::Spread { from, into } => {
                let handles = self.local("handles", Slot::Other("_"), Holding::Owned);
                self.locals[handles.0].is_mutable = true;
                let bound = Expr::Call(
                    Item::WithCount("Arguments::bind", into.len()),
                    vec![Expr::Array(vec![self.link_to(*from)]).prefixed("&mut")],
                );
                let object = |index| {
                    Expr::Index(Expr::Local(handles).into(), index).method("take", []).method("into_object", [])
                };
                let names = into.iter().enumerate().map(|(index, var)| self.introduce(*var, object(index)));
                return [Statement::Let(handles, Some(bound))].into_iter().chain(names).collect();
            }
            Kind::NewScope { scope, layout, parent } => (
                *scope,
                Expr::call("Scope::compiled", [Expr::Item(Item::Layout(*layout)).borrowed(), self.scope(*parent)]),
            ),
            Kind::Publish { scope, slot, var } => {
                return vec![Statement::Run(self.name(*scope).method("bind", [Expr::whole(*slot), self.object(*var)]))];
            }
            Kind::Find { var, lookup, source } => (*var, self.find(lookup, *source, &statement.place)),
            _ => return Vec::new(),
        };
        vec![self.introduce(var, object)]
    }

    fn link(&mut self, var: Var, linkage: &Linkage) -> Expr {
        match *linkage {
            Linkage::Same(from) => self.name(from).method("clone", []),
            Linkage::List(ref items) => {
                let items = Expr::Array(items.iter().map(|item| self.link_to(*item)).collect());
                Expr::call("Object::new", [Expr::call("Value::linking", [items])])
            }
            Linkage::SoleItem(from) => self.link_to(from).method("into_sole_item", []).method("into_object", []),
            Linkage::LoneResult(builtin, from) => {
                Expr::builtin(builtin.id).method("lone_result", [self.link_to(from)]).method("into_object", [])
            }
            Linkage::Captured(closure, position, function) => match (self.repr_of(function), self.slot_of(var)) {
                (Repr::Enum(_), _) => self.captured(closure, position, &ir::Expr::Var(function)).method("clone", []),
                (_, Slot::Shared(_)) => self
                    .variable(function)
                    .method("captured", [Expr::whole(position)])
                    .method("clone", [])
                    .method("into_object", []),
                _ => self.variable(function).method("captured", [Expr::whole(position)]).method("as_scope", []),
            },
        }
    }

    fn find(&mut self, lookup: &Lookup, source: Option<Var>, place: &Place) -> Expr {
        let global = lookup.global.map(|place| Expr::call("Global", [Expr::whole(place)]));
        let slots = lookup.slots.iter().map(|&(scope, slot)| self.name(scope).method("find", [Expr::whole(slot)]));
        let places = slots.chain(global.iter().map(|global| global.clone().method("find", [])));
        let found = places.reduce(|nearer, further| nearer.method("or", [further])).unwrap_or(Expr::path("None"));
        let source = source.map(|source| self.link_to(source));
        let creation = match (lookup.otherwise, global) {
            (Missing::Fail, _) => {
                return self.raise(Expr::call("Object::named", [Expr::Str(lookup.name.clone()), found]), place);
            }
            (Missing::Builtin(builtin), _) => {
                return Expr::call("Object::or_builtin", [found, Expr::builtin(builtin.id).borrowed()]);
            }
            (Missing::CreateGlobal, Some(global)) => Expr::call("Some", [global]),
            (Missing::CreateLocal | Missing::CreateGlobal, _) => Expr::path("None"),
        };
        Expr::call("Object::assign", [found].into_iter().chain(source).chain([creation]))
    }

    /// A `bool`.
    pub(super) fn guard(&mut self, guard: Guard, operands: &[ir::Expr]) -> Expr {
        let holder =
            |this: &mut Self| match operands[0].var().filter(|&var| this.slot_of(var) == Slot::Shared(Repr::Value)) {
                Some(var) => this.name(var),
                None => this.term_as(&operands[0], &Repr::Value).expr,
            };
        match guard {
            Guard::All => operands
                .iter()
                .fold(Expr::call("Global::guards_hold", []), |all, test| all.infix("&&", self.truth(test))),
            Guard::Builtin(builtin) => holder(self).method("is_builtin", [Expr::builtin(builtin.id).borrowed()]),
            Guard::Closure(closure) => holder(self)
                .method("is_closure_of", [Expr::Item(Item::Block(closure)).borrowed(), self.scope(operands[1].var())]),
            Guard::CanLend(function) => self.lending_test(function, operands),
        }
    }

    /// The test that the objects among `operands` can be sent to `function`. Those past its parameters must not change.
    fn lending_test(&self, function: FunctionId, operands: &[ir::Expr]) -> Expr {
        let taken = |(index, operand): (usize, &ir::Expr)| {
            let object = operand.var().filter(|&var| self.slot_of(var) == Slot::Shared(Repr::Value))?;
            let way = match self.program[function].parameters.get(index) {
                Some(&parameter) if self.program.is_shared(parameter) => "Taken::Linked",
                Some(parameter) if self.program[function].changes.contains(parameter) => "Taken::Lent",
                _ => "Taken::Copied",
            };
            Some(Expr::Tuple(vec![self.object(object), Expr::path(way)]))
        };
        Expr::call(
            "Object::can_lend",
            [Expr::Array(operands.iter().enumerate().filter_map(taken).collect()).borrowed()],
        )
    }
}
