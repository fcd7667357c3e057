//! The types that built-ins give and store. One that is not named here gives what the catalog declares.

use enigma_runtime::catalog::{Action, Builtin, Id, LoneList, Yields};
use enigma_runtime::number::arithmetic::Operation as Step;

use super::containers::Access;
use super::types::{BOOL, DECIMAL, FLOAT, NONE, NUMBERS, ODD, OTHER, STRAY, TEXT, Type, UNKNOWN, WHOLE};
use super::{Cause, Exposure, Flow, Range};
use crate::languages::enigma::ir::{Expr, Operation, Place, Program};

/// What a built-in that changes its first operand does.
#[derive(Default)]
pub struct Change {
    /// What it stores in that object itself, as opposed to its items.
    pub stored: Type,
    /// What it yields, unless that is the operand.
    pub result: Type,
}

pub fn declared(yields: Yields) -> Type {
    match yields {
        Yields::None => Type::of(NONE),
        Yields::Boolean => Type::of(BOOL),
        Yields::Whole => Type::of(WHOLE),
        Yields::Approximate => Type::of(FLOAT),
        Yields::Number => Type::of(WHOLE | FLOAT | ODD),
        Yields::Character | Yields::String => Type::of(TEXT),
        Yields::StringOrNone => Type::of(TEXT | NONE),
        Yields::File => Type::of(OTHER),
        Yields::Strings | Yields::StringsOrNone | Yields::Wholes | Yields::Match | Yields::Matches => Type::of(UNKNOWN),
        Yields::List | Yields::Table | Yields::Function | Yields::First | Yields::Any => Type::of(UNKNOWN),
    }
}

impl Flow {
    pub(super) fn builtin(
        &mut self,
        program: &Program,
        builtin: &Builtin,
        operation: &Operation,
        types: &[Type],
    ) -> Type {
        let Operation { operands, place, held, .. } = operation;
        let (before, first) = (held.get(), types.first().copied().unwrap_or(Type::NOTHING));
        match (builtin.action, builtin.id, types) {
            (Action::Map(_), ..) => self.map(builtin, before, types, place),
            (_, Id::Floor, [_])
                if matches!(operands[0].as_builtin(), Some((Id::Divide, [_, _]))) && !first.may_be_list() =>
            {
                let Some((_, [dividend, divisor])) = operands[0].as_builtin() else { return Type::NOTHING };
                let [dividend, divisor] = [dividend, divisor].map(|operand| self.last_type(program, operand));
                dividend.floor_quotient(divisor)
            }
            (Action::Fold(_) | Action::Round(_) | Action::StoreEach(_), ..) => {
                let stored = self.change(builtin, first, &operands[1..], &types[1..], place).stored;
                let may_stay_list =
                    builtin.id != Id::Add || types[1..].iter().all(|other| other.may_be_list() || other.has(STRAY));
                let stays = if types.len() == 1 { STRAY | UNKNOWN } else { UNKNOWN };
                if may_stay_list { Type { list: first.list, ..stored }.with(first.atoms & stays) } else { stored }
            }
            (_, Id::Get, [_, _, ..]) => {
                operands[1..].iter().fold(first, |held, index| self.item(held, index, Access::Get, place))
            }
            (_, Id::Slice, [_, _, ..]) | (_, Id::Reverse | Id::Repeat, _) => {
                self.sequence(first, place).with(first.atoms & TEXT)
            }
            (_, Id::List, _) => self.spliced(before, types, place),
            (_, Id::Keys, _) if !first.may_be_list() => {
                let keys = self.keys(first, place);
                self.sequence_site(before, keys, place)
            }
            (_, Id::Values, _) => {
                let values = first.table.map(|table| self.heap.items(table, place, Cause::UsedWhole));
                let values = values.map_or(Type::NOTHING, |slot| self.heap.held(slot)).with(first.atoms & UNKNOWN);
                self.sequence_site(before, values, place)
            }
            (_, Id::Contains, _) => {
                self.list_items(first, place);
                self.keys(first, place);
                Type::of(BOOL)
            }
            (_, Id::Min | Id::Max, _) => self.best(types, place),
            (_, Id::BitAnd | Id::BitOr | Id::BitXor, [_, _, ..]) => {
                let ranges = types.iter().map(|operand| operand.as_whole().unwrap_or(Range::ALL));
                let range = ranges.reduce(|all, next| all.bitwise(builtin.id == Id::BitAnd, next));
                range.filter(|_| !types.iter().any(|operand| operand.is_nothing())).map_or(Type::NOTHING, Type::whole)
            }
            (_, Id::Range, [start, end, ..]) if !start.is_nothing() && !end.is_nothing() => {
                let range = start.as_whole().zip(end.as_whole()).map_or(Range::ALL, |(start, end)| start.join(end));
                self.sequence_site(before, Type::whole(range), place)
            }
            (_, Id::Range, _) => Type::NOTHING,
            (_, Id::Find, _) => Type::whole(Range::POSITION),
            (_, Id::Mod, [_, divisor]) => first.arithmetic(Step::Remainder, *divisor),
            (_, Id::Pow, [_, exponent]) => first.power(*exponent),
            (_, Id::Log, [only]) if !only.may_be_list() && !only.has(STRAY) => Type::of(FLOAT),
            (_, Id::Fail | Id::Exit, _) => Type::NOTHING,
            _ => self.declared_list(builtin.yields, before, place).unwrap_or_else(|| {
                let result = declared(builtin.yields);
                types.iter().filter(|_| result.has(UNKNOWN)).for_each(|operand| self.escape(*operand));
                result
            }),
        }
    }

    /// The result of a built-in whose declaration gives the type of its items.
    fn declared_list(&mut self, yields: Yields, before: Type, place: &Place) -> Option<Type> {
        let (items, is_optional) = match yields {
            Yields::Strings => (Type::of(TEXT), false),
            Yields::StringsOrNone => (Type::of(TEXT), true),
            Yields::Wholes => (Type::of(WHOLE), false),
            Yields::Match => (Type::of(TEXT | NONE), true),
            Yields::Matches => {
                let before = self.list_items(before, place);
                (self.sequence_site(before, Type::of(TEXT | NONE), place), false)
            }
            _ => return None,
        };
        Some(self.sequence_site(before, items, place).with(if is_optional { NONE } else { 0 }))
    }

    /// `min` or `max`. Only the built-in itself compares lists, and it works on values.
    fn best(&mut self, types: &[Type], place: &Place) -> Type {
        let mut candidates = types.to_vec();
        if let [only] = *types {
            candidates = vec![self.list_items(only, place), Type { list: None, atoms: only.atoms & !STRAY, ..only }];
        }
        if candidates.iter().any(|candidate| candidate.has_parts()) {
            candidates.into_iter().for_each(|candidate| self.escape(candidate));
            return Type::of(UNKNOWN);
        }
        candidates.into_iter().fold(Type::NOTHING, Type::or)
    }

    /// The type that `expression` was just found to have.
    pub(super) fn last_type(&self, program: &Program, expression: &Expr) -> Type {
        expression.var().map_or_else(|| program.type_of(expression), |var| self.current(var).of_content())
    }

    /// What a built-in that does the same to each operand gives for one.
    pub(super) fn mapped(&mut self, builtin: &Builtin, operand: Type) -> Type {
        match builtin.id {
            Id::Clone => operand,
            Id::Len => Type::whole(Range::LENGTH),
            Id::Ord => Type::whole(Range::between(0, char::MAX as i128)),
            Id::Num => {
                let parsed = if operand.has(TEXT) { Type::ANY_NUMBER } else { Type::NOTHING };
                operand.number().or(parsed).or(if operand.has(BOOL) {
                    Type::whole(Range::between(0, 1))
                } else {
                    Type::NOTHING
                })
            }
            _ => declared(builtin.yields),
        }
    }

    fn map(&mut self, builtin: &Builtin, before: Type, types: &[Type], place: &Place) -> Type {
        let one = types.iter().fold(Type::NOTHING, |all, operand| {
            let own = self.mapped(builtin, *operand);
            self.heap.join(all, own)
        });
        let [only] = *types else {
            let list = self.sequence_site(before, one, place);
            self.heap.expose(list, Exposure::Boxed);
            return list;
        };
        let is_arguments = only.list.is_some_and(|list| self.heap.shape(list).is_arguments);
        match builtin.id {
            _ if builtin.lone_list == LoneList::Itself || !(only.may_be_list() || only.has(STRAY)) => one,
            // Code that means a list of numbers seldom gets it from something unknown.
            Id::Num if is_arguments || only.list.is_none() => one.or(Self::stray_item(only)).with(STRAY),
            Id::Float | Id::Sqrt | Id::Exp | Id::Ord if only.list.is_none() => one.with(STRAY),
            _ => {
                let one = if builtin.id == Id::Num { one.or(Type::ANY_NUMBER) } else { one };
                let list = self.sequence_site(before, one, place);
                list.or(one)
            }
        }
    }

    /// `list`.
    fn spliced(&mut self, before: Type, types: &[Type], place: &Place) -> Type {
        let mut list = self.list_site(before, 0, place);
        for &operand in types {
            let (items, single) =
                (self.list_items(operand, place), Type { list: None, atoms: operand.atoms & !STRAY, ..operand });
            list = self.heap.join(list, Type { list: operand.list, ..Type::NOTHING });
            [items, single].into_iter().for_each(|items| self.add_items(list, items, place));
            if operand.has(UNKNOWN | STRAY) || (operand.list.is_some() && !single.is_nothing()) {
                self.heap.expose(list, Exposure::Boxed);
            }
        }
        list
    }

    /// `types` are those of `operands`, which come after `first`.
    pub(super) fn change(
        &mut self,
        builtin: &Builtin,
        first: Type,
        operands: &[Expr],
        types: &[Type],
        place: &Place,
    ) -> Change {
        if builtin.is_arithmetic() {
            return Change { stored: self.calculate(builtin, first, types, place), ..Change::default() };
        }
        let result = match (builtin.id, operands, types) {
            (Id::Set, [path @ .., index, _], [.., key, item]) => {
                let container = path.iter().fold(first, |held, index| self.item(held, index, Access::Through, place));
                self.set_item(container, (index, *key), *item, place);
                // A stray list inside another container has no variable to mark, so all of that is given up.
                if container.has(STRAY) && !path.is_empty() {
                    self.give_up_items(first);
                }
                Type::NOTHING
            }
            (Id::Push, [path @ .., index, _], [.., key, item]) => {
                let container = path.iter().fold(first, |held, index| self.item(held, index, Access::Through, place));
                let table = Type { table: container.table, ..Type::NOTHING };
                if !table.is_nothing() {
                    let present = self.item(table, index, Access::Get, place);
                    let started = self.list_site(present, 0, place);
                    self.set_item(table, (index, *key), started, place);
                }
                let list = self.item(container, index, Access::Get, place);
                self.add_items(list, *item, place);
                if list.has(STRAY) {
                    self.give_up_items(first);
                }
                Type::NOTHING
            }
            (Id::Insert, _, [_, item]) => {
                self.add_items(first, *item, place);
                Type::NOTHING
            }
            (Id::Append | Id::Push, ..) => {
                self.list_items(first, place);
                types.iter().for_each(|item| self.add_items(first, *item, place));
                Type::NOTHING
            }
            (Id::Pop, ..) => self.list_items(first, place),
            (Id::Remove, ..) => {
                let items = first.table.map(|table| self.heap.items(table, place, Cause::UsedWhole));
                let (value, item) =
                    (items.map_or(Type::NOTHING, |slot| self.heap.held(slot)), self.list_items(first, place));
                self.heap.join(value, item)
            }
            _ => {
                types.iter().chain([&first]).for_each(|operand| self.escape(*operand));
                return Change { stored: Type::of(UNKNOWN), result: declared(builtin.yields) };
            }
        };
        Change { stored: Type::of(if first.has(STRAY) { UNKNOWN } else { 0 }), result }
    }

    /// Lets everything inside `held` be anything.
    fn give_up_items(&mut self, held: Type) {
        for slot in held.list.into_iter().chain(held.table).flat_map(|id| self.heap.slots_of(id)).collect::<Vec<_>>() {
            self.heap.store(slot, Type::of(UNKNOWN));
        }
        self.escape(held);
    }

    /// What arithmetic stores in `first` itself.
    fn calculate(&mut self, builtin: &Builtin, first: Type, rest: &[Type], place: &Place) -> Type {
        let is_add = builtin.id == Id::Add;
        let own = if first.has(UNKNOWN) { first.number() } else { first.only(NUMBERS) };
        let number = match builtin.action {
            _ if own.is_nothing() => own,
            Action::Fold(step) => rest.iter().fold(own, |left, right| left.arithmetic(step, *right)),
            Action::Round(_) if rest.is_empty() => own.rounded(),
            Action::Round(_) => Type::of(WHOLE | DECIMAL | ODD),
            _ if builtin.id == Id::Abs => own.absolute(),
            _ => Type::of(FLOAT),
        };
        if is_add && !rest.is_empty() {
            return number.or(self.joined(first, rest, place));
        }
        // The built-in works on the items of a list, at any depth.
        if self.is_flat(first) {
            self.list_items(first, place);
        } else {
            self.heap.expose(Type { list: first.list, ..Type::NOTHING }, Exposure::Boxed);
        }
        let slots = self.nested_slots(first);
        for &slot in &slots {
            let held = self.heap.held(slot);
            self.heap.store(slot, if held.has(NUMBERS) { Type::ANY_NUMBER } else { Type::NOTHING });
            if is_add && (held.has_storage() || held.code.is_some() || held.has(STRAY)) {
                let others = slots.iter().fold(Type::NOTHING, |all, other| self.heap.join(all, self.heap.held(*other)));
                let stored = self.joined(held, &[others], place);
                self.heap.store(slot, stored);
            }
        }
        if is_add && first.has(UNKNOWN) {
            self.joined(Type::of(UNKNOWN), &[Type::of(UNKNOWN)], place);
        }
        // Alone, `add` leaves a string or a block as it is.
        if is_add { self.heap.join(number, Type { code: first.code, ..first.only(TEXT) }) } else { number }
    }

    /// What `add` stores in `first` if that is no number.
    fn joined(&mut self, first: Type, rest: &[Type], place: &Place) -> Type {
        let mut stored = Type::NOTHING;
        if first.has(TEXT | UNKNOWN) && rest.iter().all(|other| other.has(TEXT) || other.may_be_list()) {
            stored = stored.with(TEXT);
        }
        let is_list = |held: &Type| held.may_be_list() || held.has(STRAY);
        let is_stray = |held: &Type| held.has(STRAY) && !held.may_be_list();
        if is_stray(&first) && rest.iter().all(is_stray) {
            stored = stored.with(STRAY);
        } else if is_list(&first) && rest.iter().all(is_list) {
            for &other in rest {
                let items = self.list_items(other, place);
                self.add_items(first, items, place);
                self.heap.join(Type { list: first.list, ..Type::NOTHING }, Type { list: other.list, ..Type::NOTHING });
            }
            stored = stored.with(if first.has(STRAY) { UNKNOWN } else { 0 });
        }
        // A list is typed only where all that is added to it is sure to be a list.
        if rest.iter().any(|other| !(Type { list: None, ..*other }).is_nothing()) && rest.iter().all(is_list) {
            self.heap.expose(Type { list: first.list, ..Type::NOTHING }, Exposure::Boxed);
        }
        let holds_code = |this: &Self, held: Type| {
            this.may_be_code(held)
                || this.nested_slots(held).into_iter().any(|slot| this.may_be_code(this.heap.held(slot)))
        };
        if self.may_be_code(first) && rest.iter().all(|other| holds_code(self, *other)) {
            self.makes_code.get_or_insert_with(|| place.clone());
        }
        stored
    }
}
