//! Selects the steps that make and read lists, tables and strings.

use enigma_runtime::catalog::Id;

use super::{Held, Selector, Term};
use crate::languages::enigma::flow::Type;
use crate::languages::enigma::flow::types::{NONE, TEXT, UNKNOWN};
use crate::languages::enigma::ir::{self, Key, Op, Place};
use crate::languages::enigma::typed::form::{Expr, Item, Member};
use crate::languages::enigma::typed::representation::{Repr, StructId};

impl Selector<'_, '_> {
    /// The position and type of the field that a constant index means.
    pub fn field(&self, held: Type, index: &ir::Expr) -> Option<(usize, Type)> {
        let heap = self.context.representation.heap;
        heap.field(held.list.or(held.table)?, &Key::of(index)?)
            .map(|(position, field)| (position, heap.held(field.slot)))
    }

    /// The type of the items of a typed list or table.
    pub(super) fn items_of(&self, held: Type) -> Type {
        let heap = self.context.representation.heap;
        held.list.or(held.table).and_then(|id| heap.shape(id).items).map_or(Type::of(UNKNOWN), |slot| heap.held(slot))
    }

    pub(super) fn field_repr(&self, id: StructId, position: usize) -> Repr {
        self.context.representation.definitions.structs[id.0].fields[position].1.clone()
    }

    pub fn is_varied(&self, id: StructId) -> bool {
        self.context.representation.definitions.structs[id.0].is_varied
    }

    fn new_struct(&mut self, (id, is_boxed): (StructId, bool), positions: Vec<usize>, values: &[ir::Expr]) -> Term {
        let field =
            |(&position, value)| (Member::Field(id, position), self.value_as(value, &self.field_repr(id, position)));
        let mut fields: Vec<(Member, Expr)> = positions.iter().zip(values).map(field).collect();
        if self.is_varied(id) {
            fields.push((
                Member::Keys,
                Expr::call("Keys::of", [Expr::Array(positions.into_iter().map(Expr::whole).collect())]),
            ));
        }
        Term::of_struct(id, is_boxed, fields)
    }

    pub(super) fn new_list(&mut self, items: &[ir::Expr], result: Type) -> Term {
        if let Some(list) = self.long_list(items) {
            return list;
        }
        let repr = self.repr(result);
        let array =
            |this: &mut Self, repr: &Repr| Expr::Array(items.iter().map(|item| this.value_as(item, repr)).collect());
        let expr = match &repr {
            &Repr::Struct(id, is_boxed) => return self.new_struct((id, is_boxed), (0..items.len()).collect(), items),
            Repr::List(_) if items.is_empty() => Expr::call_of(&repr, "new", []),
            Repr::List(item) => Expr::call_of(&repr, "of", [array(self, item)]),
            _ => Expr::call("Value::list", [array(self, &Repr::Value)]),
        };
        Term::owned(expr, repr)
    }

    pub(super) fn new_table(&mut self, keys: &[Key], values: &[ir::Expr], result: Type) -> Term {
        let (repr, keys) = (self.repr(result), keys.iter().map(|key| ir::Expr::Constant(key.value())));
        let expr = match &repr {
            &Repr::Struct(id, is_boxed) => {
                let positions = keys.filter_map(|key| Some(self.field(result, &key)?.0)).collect();
                return self.new_struct((id, is_boxed), positions, values);
            }
            Repr::Map(item) => keys.zip(values).fold(Expr::call_of(&repr, "empty", []), |table, (key, value)| {
                table.method("with", [self.operand(&key), self.value_as(value, item)])
            }),
            _ => {
                let entry = |(key, value)| {
                    Expr::Tuple(vec![self.value_as(&key, &Repr::Value), self.value_as(value, &Repr::Value)])
                };
                Expr::call("Value::table", [Expr::Array(keys.zip(values).map(entry).collect())])
            }
        };
        Term::owned(expr, repr)
    }

    /// `list`, where each operand is sure to be a list or sure not to be.
    pub(super) fn spliced(&mut self, operands: &[ir::Expr], result: Type) -> Option<Term> {
        let repr = self.repr(result);
        let Repr::List(item) = &repr else { return None };
        let mut list = None;
        for operand in operands {
            let start = || Expr::call_of(&repr, "new", []);
            list = Some(match (list, self.type_of(operand).list) {
                (None, Some(_)) => self.value_as(operand, &repr),
                (Some(list), Some(_)) => Expr::method(list, "extended", [self.term_as(operand, &repr).borrowed()]),
                (list, None) => list.unwrap_or_else(start).method("pushed", [self.value_as(operand, item)]),
            });
        }
        Some(Term::owned(list.unwrap_or_else(|| Expr::call_of(&repr, "new", [])), repr))
    }

    /// A part of a temporary must be copied before that is freed.
    fn part_of(&mut self, whole: Held, part: Term) -> Term {
        if whole == Held::Owned { Term::owned(self.own(part.clone()), part.repr) } else { part }
    }

    /// What `get` gives for one index. If it `is_lent`, it may last only to the end of the statement.
    fn item(&mut self, container: Term, held: Type, index: &ir::Expr, is_lent: bool, place: &Place) -> (Term, Type) {
        let container = match container.repr {
            Repr::List(_) | Repr::Map(_) | Repr::Struct(..) | Repr::Text => {
                self.present(container, held, Id::Get, place)
            }
            _ => self.convert(container, &Repr::Value),
        };
        let (repr, whole) = (container.repr.clone(), container.held);
        let (item, held) = match (&repr, self.field(held, index)) {
            (&Repr::Struct(id, _), Some((position, held))) => (
                Term {
                    expr: container.expr.field(Member::Field(id, position)),
                    repr: self.field_repr(id, position),
                    held: Held::Place,
                },
                held,
            ),
            (Repr::Struct(..), None) => {
                (Term::owned(Expr::call("Value::missing_from", [container.borrowed()]), Repr::Value), Type::of(NONE))
            }
            (Repr::Value, _) if is_lent && whole != Held::Owned && !self.type_of(index).has(TEXT) => {
                let spare = Expr::call("Value::default", []).prefixed("&mut");
                let outcome = container.method("lent", [self.operand(index), spare]);
                (Term::reference(self.raise(outcome, place), Repr::Value), Type::of(UNKNOWN))
            }
            _ => {
                let outcome = container.method("item", [self.operand(index)]);
                let item = self.raise(outcome, place);
                match repr {
                    Repr::List(repr) | Repr::Map(repr) => (Term::reference(item, (*repr).clone()), self.items_of(held)),
                    Repr::Text => (Term::owned(item, Repr::Text), Type::of(TEXT)),
                    _ => (Term::owned(item, Repr::Value), Type::of(UNKNOWN)),
                }
            }
        };
        (self.part_of(whole, item), held)
    }

    pub(super) fn get(&mut self, container: &ir::Expr, path: &[ir::Expr], place: &Place) -> Term {
        self.follow(container, path, false, place)
    }

    /// The expression as a value that is only read, and only within its statement.
    pub(super) fn lent(&mut self, expression: &ir::Expr) -> Term {
        match (expression, expression.as_builtin()) {
            (ir::Expr::Op(get), Some((Id::Get, [container, path @ ..])))
                if !path.is_empty() && self.peek(container).is_none() =>
            {
                self.follow(container, path, true, &get.place)
            }
            _ => self.term_as(expression, &Repr::Value),
        }
    }

    fn follow(&mut self, container: &ir::Expr, path: &[ir::Expr], is_lent: bool, place: &Place) -> Term {
        let held = self.type_of(container);
        let mut start = if self.repr(held) == Repr::Value { self.lent(container) } else { self.term(container) };
        // A table that serves as a queue or a stack is asked for its first or last key at each step.
        if let Expr::Call(Item::WithType(function @ "Keys::list", _), _) = &mut start.expr
            && matches!(path.first().and_then(|index| index.constant()?.as_int()), Some(0 | -1))
        {
            *function = "Keys::ends";
        }
        let step =
            |(container, held), (count, index)| self.item(container, held, index, is_lent || count < path.len(), place);
        (1..).zip(path).fold((start, held), step).0
    }

    pub(super) fn parameter(&mut self, sent: &ir::Expr, index: usize) -> Term {
        let (term, held) = (self.term(sent), self.type_of(sent));
        let position = [Expr::whole(index)];
        match term.repr.clone() {
            Repr::List(item) => Term::owned(term.method("parameter", position), (*item).clone()),
            Repr::Struct(id, _) if held.list.is_some() => {
                match self.field(held, &ir::Expr::Constant((index as i64).into())) {
                    Some(_) => {
                        let whole = term.held;
                        let field = Term {
                            expr: term.expr.field(Member::Field(id, index)),
                            repr: self.field_repr(id, index),
                            held: Held::Place,
                        };
                        self.part_of(whole, field)
                    }
                    None => Term::owned(Expr::call("Value::missing_from", [term.borrowed()]), Repr::Value),
                }
            }
            _ if index == 0 && !term.repr.is_scalar() => term,
            _ => Term::owned(self.convert(term, &Repr::Value).method("parameter", position), Repr::Value),
        }
    }

    /// The built-ins that read a list, a table or a string.
    pub(super) fn on_container(
        &mut self,
        builtin: Id,
        first: &ir::Expr,
        rest: &[ir::Expr],
        place: &Place,
    ) -> Option<Term> {
        let (held, repr) = (self.type_of(first), self.repr(self.type_of(first)));
        let container = |this: &mut Self| {
            let term = this.term_as(first, &repr);
            this.present(term, held, builtin, place)
        };
        let (expr, repr) = match (builtin, &repr, rest) {
            (Id::Get, _, [_, ..]) => return Some(self.get(first, rest, place)),
            (Id::Len, Repr::List(_) | Repr::Map(_) | Repr::Text, []) => {
                (container(self).method("count", []), Repr::Int)
            }
            (Id::Len, Repr::Struct(..), []) => (container(self).method("field_count", []), Repr::Int),
            (Id::Len, Repr::Value, []) => {
                let outcome = container(self).method("count", []);
                (self.raise(outcome, place), Repr::Int)
            }
            (Id::Slice, Repr::List(_) | Repr::Text, [start, end @ ..]) => {
                let whole = container(self);
                let whole = if repr == Repr::Text { whole.expr } else { self.own(whole) };
                let outcome = whole.method(
                    "slice",
                    [self.operand(start), end.first().map_or(Expr::path("i64::MAX"), |end| self.operand(end))],
                );
                (self.raise(outcome, place), repr)
            }
            (Id::Find, Repr::Text, [wanted]) if self.type_of(wanted).is(TEXT) => {
                (container(self).method("position", [self.term_as(wanted, &repr).borrowed()]), Repr::Int)
            }
            (Id::Find, Repr::List(item), [wanted]) if self.can_hold(item, wanted) => {
                (container(self).method("find", [self.term_as(wanted, item).borrowed()]), Repr::Int)
            }
            (Id::Find, Repr::List(item), [wanted, start]) if self.can_hold(item, wanted) => {
                let outcome =
                    container(self).method("find_from", [self.term_as(wanted, item).borrowed(), self.operand(start)]);
                (self.raise(outcome, place), Repr::Int)
            }
            (Id::Contains, Repr::Map(_), [key]) => {
                let outcome = container(self).method("has", [self.operand(key)]);
                (self.raise(outcome, place), Repr::Bool)
            }
            (Id::Contains, Repr::List(_) | Repr::Text, [_]) if !held.has(NONE) => {
                (self.on_container(Id::Find, first, rest, place)?.expr.infix(">=", Expr::whole(0)), Repr::Bool)
            }
            (Id::Reverse, Repr::List(_), []) => (container(self).method("reversed", []), repr),
            (Id::Repeat, Repr::List(_), [count]) => {
                let outcome = container(self).method("repeated", [self.operand(count)]);
                (self.raise(outcome, place), repr)
            }
            (Id::Values, Repr::Map(item), []) => (container(self).method("values", []), Repr::List(item.clone())),
            (Id::Keys, Repr::Map(_), []) => return Some(container(self)).map(|table| self.keys(table, held)),
            _ => return None,
        };
        Some(Term::owned(expr, repr))
    }

    fn can_hold(&self, repr: &Repr, expression: &ir::Expr) -> bool {
        let own = self.repr(self.type_of(expression));
        own == *repr || (own.is_scalar() && matches!(repr, Repr::Number | Repr::Real | Repr::Value))
    }

    pub(super) fn keys(&mut self, table: Term, held: Type) -> Term {
        let heap = self.context.representation.heap;
        let key = held.table.map_or(Repr::Value, |id| self.repr(heap.held(heap.shape(id).keys)));
        Term::owned(
            Expr::Call(Item::WithType("Keys::list", key.clone()), vec![table.borrowed()]),
            Repr::List(key.into()),
        )
    }

    /// The steps of `sort`.
    pub(super) fn sorting(&mut self, op: &Op, list: &ir::Expr, keys: Option<&ir::Expr>, place: &Place) -> Term {
        let repr =
            Some(self.repr(self.type_of(list))).filter(|repr| matches!(repr, Repr::List(_))).unwrap_or(Repr::Value);
        let term = self.term_as(list, &repr);
        let outcome = match (op, keys, &repr) {
            (Op::Sortable, _, Repr::List(_)) => return self.present(term, self.type_of(list), Id::Sort, place),
            (Op::Sortable, ..) => Expr::call("sorting::sortable", [self.own(term)]),
            (_, None, Repr::List(_)) => self.own(term).method("sorted", []),
            (_, None, _) => Expr::call("sorting::sorted", [self.own(term)]),
            (_, Some(keys), Repr::List(_)) => {
                let own = Some(self.repr(self.type_of(keys))).filter(|repr| matches!(repr, Repr::List(_)));
                term.method(
                    "sorted_by",
                    [self.term_as(keys, &own.unwrap_or(Repr::List(Repr::Value.into()))).borrowed()],
                )
            }
            (_, Some(keys), _) => {
                Expr::call("sorting::sorted_by", [term.borrowed(), self.term_as(keys, &Repr::Value).borrowed()])
            }
        };
        Term::owned(self.raise(outcome, place), repr)
    }
}
