//! How types flow into and out of lists and tables.

use super::heap::SlotId;
use super::types::{NONE, NUMBERS, OTHER, STRAY, TEXT, Type, UNKNOWN, WHOLE};
use super::{Cause, Exposure, Flow, Range, ShapeId};
use crate::languages::enigma::ir::{Expr, Key, Place};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Get,
    /// A step of the path of `set`, other than the last.
    Through,
}

impl Flow {
    /// The list that a site of this many items makes, where `before` is what it made in the last round.
    pub(super) fn list_site(&mut self, before: Type, length: usize, place: &Place) -> Type {
        let indexes = || (0..length as i64).map(Key::Whole).collect();
        Type {
            list: Some(before.list.unwrap_or_else(|| self.heap.new_shape(false, indexes(), place))),
            ..Type::NOTHING
        }
    }

    /// The list of these items that a site makes.
    pub(super) fn sequence_site(&mut self, before: Type, items: Type, place: &Place) -> Type {
        let list = self.list_site(before, 0, place);
        self.add_items(list, items, place);
        list
    }

    /// The slot for a key that a site has given its list or table.
    pub(super) fn slot_in(&mut self, container: Type, key: &Key, place: &Place) -> SlotId {
        let id = container.list.or(container.table).expect("a site has a shape");
        self.heap
            .field(id, key)
            .map(|(_, field)| field.slot)
            .unwrap_or_else(|| self.heap.items(id, place, Cause::UsedWhole))
    }

    pub(super) fn stray_item(held: Type) -> Type {
        if held.has(STRAY) { Type::ANY_NUMBER } else { Type::NOTHING }
    }

    /// The items of the lists in `held`, which are used as sequences.
    pub(super) fn list_items(&mut self, held: Type, place: &Place) -> Type {
        let own = held.list.map(|list| self.heap.items(list, place, Cause::UsedWhole));
        own.map_or(Type::NOTHING, |slot| self.heap.held(slot)).or(Self::stray_item(held)).with(held.atoms & UNKNOWN)
    }

    /// Appends to the lists in `held`.
    pub(super) fn add_items(&mut self, held: Type, items: Type, place: &Place) {
        if let Some(list) = held.list {
            let slot = self.heap.items(list, place, Cause::UsedWhole);
            self.heap.hold(slot, items);
        }
        if held.has(UNKNOWN | STRAY) {
            self.escape(items);
        }
    }

    /// The keys of the tables in `held`, which are used as collections.
    pub(super) fn keys(&mut self, held: Type, place: &Place) -> Type {
        let own = held.table.map_or(Type::NOTHING, |table| {
            self.heap.items(table, place, Cause::UsedWhole);
            self.heap.held(self.heap.shape(table).keys)
        });
        if held.has(UNKNOWN) { own.or(Type::of(TEXT | WHOLE)) } else { own }
    }

    /// What `each` sends.
    pub(super) fn passes(&mut self, held: Type, place: &Place) -> Type {
        let counted =
            if held.has(NUMBERS) { Type::whole(held.as_whole().unwrap_or(Range::ALL).below()) } else { Type::NOTHING };
        self.list_items(held, place).or(self.keys(held, place)).or(counted).with(held.atoms & TEXT)
    }

    /// The slot that `index` means, unless it is a key that the record never has.
    fn slot_at(&mut self, id: ShapeId, index: &Expr, access: Access, place: &Place) -> Option<SlotId> {
        let shape = self.heap.shape(id);
        match Key::of(index).filter(|_| shape.items.is_none()).map(|key| self.heap.field(id, &key)) {
            Some(Some((_, field))) if field.is_required || access == Access::Get => Some(field.slot),
            Some(None) if shape.is_table && access == Access::Get => None,
            _ => Some(self.heap.items(id, place, Cause::ComputedKey)),
        }
    }

    /// What one index gives.
    pub(super) fn item(&mut self, held: Type, index: &Expr, access: Access, place: &Place) -> Type {
        let mut item = Self::stray_item(held).with(held.atoms & (TEXT | UNKNOWN));
        for id in held.list.into_iter().chain(held.table) {
            let own = self.slot_at(id, index, access, place).map_or(Type::of(NONE), |slot| self.heap.held(slot));
            item = self.heap.join(item, own);
        }
        item
    }

    /// The last step of `set`.
    pub(super) fn set_item(&mut self, held: Type, (index, key): (&Expr, Type), item: Type, place: &Place) {
        if let Some(slot) = held.list.and_then(|list| self.slot_at(list, index, Access::Through, place)) {
            self.heap.store(slot, item);
        }
        if let Some(table) = held.table {
            let field = Key::of(index).and_then(|key| self.heap.add_field(table, &key));
            let slot = field.unwrap_or_else(|| self.heap.items(table, place, Cause::ComputedKey));
            self.heap.store(slot, item);
            self.note_key(table, key);
        }
        if held.has(UNKNOWN | STRAY) {
            self.escape(item);
        }
    }

    pub(super) fn note_key(&mut self, table: ShapeId, key: Type) {
        let whole = key.as_whole().filter(|range| range.fits_machine()).unwrap_or(Range::ALL);
        let as_whole = if key.number().is_nothing() { Type::NOTHING } else { Type::whole(whole) };
        let as_text = if key.has(TEXT) || key.may_be_list() { TEXT } else { 0 };
        self.heap.hold(self.heap.shape(table).keys, as_whole.with(as_text));
    }

    /// The slot that the name at `index` of a header gets, when a list of this shape is sent alone.
    pub(super) fn parameter_slot(&self, list: ShapeId, index: usize) -> Option<SlotId> {
        let shape = self.heap.shape(list);
        shape.items.or(shape.fields.get(index).map(|field| field.slot))
    }

    /// What the name at `index` of a header gets, when this alone is sent.
    pub(super) fn parameter(&mut self, held: Type, index: usize) -> Type {
        let others = Type { list: None, atoms: held.of_content().atoms & !STRAY, ..held };
        let mut parameter = match index {
            0 => others,
            _ if others.is_nothing() && !held.has(STRAY) => Type::NOTHING,
            _ => Type::of(NONE | held.atoms & UNKNOWN),
        };
        if let Some(list) = held.list {
            let slot = self.parameter_slot(list, index);
            // A sequence may be too short.
            self.heap.shape(list).items.into_iter().for_each(|items| self.heap.hold(items, Type::of(NONE)));
            parameter = self.heap.join(parameter, slot.map_or(Type::of(NONE), |slot| self.heap.held(slot)));
        }
        parameter.or(Self::stray_item(held))
    }

    /// The slots of the lists in `held`, and of the lists in those, to any depth.
    pub(super) fn nested_slots(&self, held: Type) -> Vec<SlotId> {
        let (mut slots, mut seen, mut pending) = (Vec::new(), Vec::new(), Vec::from_iter(held.list));
        while let Some(list) = pending.pop().map(|list| self.heap.shape_id(list)) {
            if !seen.contains(&list) {
                seen.push(list);
                let own = self.heap.slots_of(list);
                pending.extend(own.iter().filter_map(|slot| self.heap.held(*slot).list));
                slots.extend(own);
            }
        }
        slots
    }

    /// The functions that a call of `held` may run, since a list of one item stands for that item. The rest is only shown.
    pub(super) fn unwrapped(&mut self, held: Type) -> Type {
        let items: Vec<Type> = self.nested_slots(held).into_iter().map(|slot| self.heap.held(slot)).collect();
        let callable = |item: Type| Type { code: item.code, ..Type::of(OTHER | item.atoms & UNKNOWN) };
        if held.list.is_some() {
            self.heap.expose(held, Exposure::Boxed);
        }
        items.into_iter().fold(held, |all, item| self.heap.join(all, callable(item)))
    }

    /// Whether the lists in `held` have nothing but numbers.
    pub(super) fn is_flat(&self, held: Type) -> bool {
        held.list
            .into_iter()
            .flat_map(|list| self.heap.slots_of(list))
            .all(|slot| self.heap.held(slot).is_within(NUMBERS))
    }

    /// What `add` or `abs` yields for a lone operand: that, its first item, or a list of its items. `add` makes no list.
    pub(super) fn lone_result(&mut self, held: Type, is_sum: bool) -> Type {
        let items: Vec<Type> = self.nested_slots(held).into_iter().map(|slot| self.heap.held(slot)).collect();
        let own = if is_sum { Type { list: None, atoms: held.atoms & !STRAY, ..held } } else { held };
        items.into_iter().fold(own.of_content().or(Self::stray_item(held)), |all, item| self.heap.join(all, item))
    }
}
