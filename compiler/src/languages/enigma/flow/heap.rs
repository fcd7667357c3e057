//! What the analysis knows of lists, tables and functions.
//!
//! Two sites whose values meet in one variable must have one Rust type, or the heap would have to be converted. So their
//! shapes are merged, as in unification. Scalars convert freely, and flow one way.

use std::collections::BTreeSet;

use enigma_runtime::catalog::ALL;
use enigma_runtime::typed::Keys;

use super::Range;
use super::types::{NONE, SetId, ShapeId, TEXT, Type, WHOLE};
use crate::languages::enigma::ir::{Key, Place, Target};

/// A longer list is a sequence, even if only constants index it.
const LONGEST_TUPLE: usize = 12;

/// A variable, a field, or the items of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlotId(pub usize);

#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub held: Type,
    /// What is stored in it after it is made, which reaches whatever it is linked to.
    pub stored: Type,
}

#[derive(Clone)]
pub struct Field {
    pub key: Key,
    pub slot: SlotId,
    /// Every value of the shape has it from the start.
    pub is_required: bool,
}

#[derive(Clone)]
pub struct Shape {
    pub is_table: bool,
    /// One of its sites.
    pub site: Place,
    /// While it is a record or a tuple, its fields in order.
    pub fields: Vec<Field>,
    /// Its values differ in which keys they have, or in their order.
    pub is_varied: bool,
    /// Set once it is a collection, whose items have one type.
    pub items: Option<SlotId>,
    pub keys: SlotId,
    /// What first kept it from being a record.
    pub collapse: Option<(Place, Cause)>,
    /// It is the program's arguments.
    pub is_arguments: bool,
    pub exposure: Exposure,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    ComputedKey,
    UsedWhole,
    TooManyKeys,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    /// It has a Rust type of its own.
    #[default]
    Typed,
    /// It is a `Value`, though all that happens to it is known.
    Boxed,
    /// It reaches code that the compiler cannot see.
    Escaped,
}

#[derive(Clone, Default)]
pub struct Set {
    pub targets: BTreeSet<Target>,
    pub exposure: Exposure,
}

pub struct Heap {
    pub slots: Vec<Slot>,
    shapes: Vec<Shape>,
    sets: Vec<Set>,
    /// For each shape and set, the one that it was merged into, or itself.
    merged_shapes: Vec<ShapeId>,
    merged_sets: Vec<SetId>,
    pub has_grown: bool,
    /// Set when the analysis has taken too long, to give up on each range that still grows.
    pub is_impatient: bool,
    /// The slots that are being worked out afresh, whose growth is no news.
    pub unwatched: Vec<SlotId>,
}

impl Heap {
    /// Each built-in and each closure starts in a set of its own.
    pub fn new(closures: impl Iterator<Item = Target>) -> Self {
        let targets = ALL.iter().map(|builtin| Target::Builtin(builtin.id)).chain(closures);
        let sets: Vec<Set> = targets.map(|target| Set { targets: [target].into(), ..Set::default() }).collect();
        let merged_sets = (0..sets.len()).map(SetId).collect();
        Self {
            slots: Vec::new(),
            shapes: Vec::new(),
            sets,
            merged_shapes: Vec::new(),
            merged_sets,
            has_grown: false,
            is_impatient: false,
            unwatched: Vec::new(),
        }
    }

    pub fn shape_id(&self, mut id: ShapeId) -> ShapeId {
        while self.merged_shapes[id.0] != id {
            id = self.merged_shapes[id.0];
        }
        id
    }

    pub fn set_id(&self, mut id: SetId) -> SetId {
        while self.merged_sets[id.0] != id {
            id = self.merged_sets[id.0];
        }
        id
    }

    pub fn set_of(&self, target: Target) -> SetId {
        self.set_id(SetId(match target {
            Target::Builtin(id) => id as usize,
            Target::Closure(closure) => ALL.len() + closure.0,
        }))
    }

    pub fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes[self.shape_id(id).0]
    }

    pub fn shape_mut(&mut self, id: ShapeId) -> &mut Shape {
        let id = self.shape_id(id);
        &mut self.shapes[id.0]
    }

    pub fn set(&self, id: SetId) -> &Set {
        &self.sets[self.set_id(id).0]
    }

    pub fn shape_ids(&self) -> Vec<ShapeId> {
        (0..self.shapes.len()).map(ShapeId).filter(|&id| self.merged_shapes[id.0] == id).collect()
    }

    pub fn set_ids(&self) -> Vec<SetId> {
        (0..self.sets.len()).map(SetId).filter(|&id| self.merged_sets[id.0] == id).collect()
    }

    pub fn held(&self, slot: SlotId) -> Type {
        self.slots[slot.0].held
    }

    pub fn stored(&self, slot: SlotId) -> Type {
        self.slots[slot.0].stored
    }

    /// The slots of its fields, or the one of its items.
    pub fn slots_of(&self, id: ShapeId) -> Vec<SlotId> {
        let shape = self.shape(id);
        shape.fields.iter().map(|field| field.slot).chain(shape.items).collect()
    }

    pub fn slot(&mut self) -> SlotId {
        self.slots.push(Slot::default());
        SlotId(self.slots.len() - 1)
    }

    /// A record with these keys, or a tuple if they are its indexes.
    pub fn new_shape(&mut self, is_table: bool, keys: Vec<Key>, site: &Place) -> ShapeId {
        let is_sequence = !is_table && !(1..=LONGEST_TUPLE).contains(&keys.len());
        let fields = keys
            .into_iter()
            .filter(|_| !is_sequence)
            .map(|key| Field { key, slot: self.slot(), is_required: true })
            .collect();
        let (id, items, keys) = (ShapeId(self.shapes.len()), is_sequence.then(|| self.slot()), self.slot());
        let (site, exposure) = (site.clone(), Exposure::Typed);
        self.shapes.push(Shape {
            is_table,
            site,
            fields,
            is_varied: false,
            items,
            keys,
            collapse: None,
            is_arguments: false,
            exposure,
        });
        self.merged_shapes.push(id);
        self.has_grown = true;
        id
    }

    /// The union of two types.
    pub fn join(&mut self, one: Type, other: Type) -> Type {
        let mut shape = |one: Option<ShapeId>, other| match (one, other) {
            (Some(one), Some(other)) => Some(self.merge_shapes(one, other)),
            _ => one.or(other),
        };
        let (list, table) = (shape(one.list, other.list), shape(one.table, other.table));
        let code = match (one.code, other.code) {
            (Some(one), Some(other)) => Some(self.merge_sets(one, other)),
            (one, other) => one.or(other),
        };
        Type { list, table, code, ..one.or(other) }
    }

    /// What `read` gives, grown by `more`, and widened if `may_cycle`.
    fn grow(&mut self, read: impl Fn(&Self) -> Type, more: Type, may_cycle: bool) -> Type {
        // Merging may reach this very slot, so it is read again afterwards.
        let joined = self.join(read(self), more);
        let before = read(self);
        let mut after = self.join(before, joined);
        if before.has(WHOLE) && after.range != before.range && may_cycle {
            after.range = if self.is_impatient { Range::ALL } else { after.range.widened(before.range) };
        }
        let outline = |it: Type| {
            (it.atoms, it.has(WHOLE).then_some(it.range), it.list.is_some(), it.table.is_some(), it.code.is_some())
        };
        self.has_grown |= outline(before) != outline(after);
        after
    }

    /// Lets a variable that is defined once hold `more`.
    pub fn define(&mut self, slot: SlotId, more: Type) {
        let had_grown = self.has_grown;
        self.slots[slot.0].held = self.grow(|heap| heap.held(slot), more, false);
        if self.unwatched.contains(&slot) && self.held(slot).is_within(WHOLE) {
            self.has_grown = had_grown;
        }
    }

    pub fn hold(&mut self, slot: SlotId, more: Type) {
        self.slots[slot.0].held = self.grow(|heap| heap.held(slot), more, true);
    }

    pub fn store(&mut self, slot: SlotId, more: Type) {
        if self.unwatched.contains(&slot) && more.is_within(WHOLE) {
            return self.define(slot, more);
        }
        self.hold(slot, more);
        self.slots[slot.0].stored = self.grow(|heap| heap.stored(slot), more, true);
    }

    fn merge_slots(&mut self, kept: SlotId, other: SlotId) {
        self.hold(kept, self.held(other));
        self.store(kept, self.stored(other));
    }

    fn merge_sets(&mut self, one: SetId, other: SetId) -> SetId {
        let (one, other) = (self.set_id(one), self.set_id(other));
        let (kept, merged) = (one.min(other), one.max(other));
        if kept != merged {
            (self.merged_sets[merged.0], self.has_grown) = (kept, true);
            let Set { targets, exposure } = std::mem::take(&mut self.sets[merged.0]);
            self.sets[kept.0].targets.extend(targets);
            self.sets[kept.0].exposure = exposure.max(self.sets[kept.0].exposure);
        }
        kept
    }

    /// The layouts are merged first, since merging the slots may come back to these shapes.
    fn merge_shapes(&mut self, one: ShapeId, other: ShapeId) -> ShapeId {
        let (one, other) = (self.shape_id(one), self.shape_id(other));
        let (id, merged) = (one.min(other), one.max(other));
        if id == merged {
            return id;
        }
        (self.merged_shapes[merged.0], self.has_grown) = (id, true);
        let other = self.shapes[merged.0].clone();
        let kept = &mut self.shapes[id.0];
        let has_same_keys = kept.fields.iter().map(|field| &field.key).eq(other.fields.iter().map(|field| &field.key));
        kept.is_varied |= other.is_varied || !has_same_keys;
        kept.is_arguments |= other.is_arguments;
        kept.exposure = kept.exposure.max(other.exposure);
        kept.collapse = kept.collapse.take().or(other.collapse);
        for field in &mut kept.fields {
            field.is_required &= other.fields.iter().any(|twin| twin.key == field.key && twin.is_required);
        }
        let mut pairs = vec![(kept.keys, other.keys)];
        for field in other.fields {
            match kept.fields.iter().find(|own| own.key == field.key) {
                Some(own) => pairs.push((own.slot, field.slot)),
                None => kept.fields.push(Field { is_required: false, ..field }),
            }
        }
        pairs.extend(kept.items.zip(other.items));
        kept.items = kept.items.or(other.items);
        pairs.into_iter().for_each(|(kept, other)| self.merge_slots(kept, other));
        self.check_layout(id);
        self.shape_id(id)
    }

    /// Makes the shape a collection if it can no longer be a record or a tuple.
    fn check_layout(&mut self, id: ShapeId) {
        let shape = self.shape(id);
        let has_too_many = shape.is_varied && (!shape.is_table || shape.fields.len() > Keys::MOST);
        if has_too_many || shape.items.is_some() {
            self.items(id, &shape.site.clone(), Cause::TooManyKeys);
        }
    }

    /// Makes the shape a collection, and gives the slot of its items.
    pub fn items(&mut self, id: ShapeId, place: &Place, cause: Cause) -> SlotId {
        if let Shape { items: Some(items), fields, .. } = self.shape(id)
            && fields.is_empty()
        {
            return *items;
        }
        let items = self.shape(id).items.unwrap_or_else(|| self.slot());
        let shape = self.shape_mut(id);
        let (fields, keys) = (std::mem::take(&mut shape.fields), shape.keys);
        if shape.items.replace(items).is_none() && fields.iter().any(|field| field.is_required) {
            shape.collapse = Some((place.clone(), cause));
        }
        self.has_grown = true;
        for field in fields {
            self.merge_slots(items, field.slot);
            self.hold(
                keys,
                if let Key::Whole(_) = field.key { Type::of_constant(&field.key.value()) } else { Type::of(TEXT) },
            );
        }
        self.items(id, place, cause)
    }

    /// The field that a constant key means, while the shape has fields.
    pub fn field(&self, id: ShapeId, key: &Key) -> Option<(usize, &Field)> {
        let shape = self.shape(id);
        let key = match *key {
            Key::Whole(index @ ..0) if !shape.is_table => &Key::Whole(index + shape.fields.len() as i64),
            _ => key,
        };
        shape.fields.iter().enumerate().find(|(_, field)| field.key == *key)
    }

    /// The slot for a constant key of a record, which gains the key if it lacks it.
    pub fn add_field(&mut self, id: ShapeId, key: &Key) -> Option<SlotId> {
        if self.field(id, key).is_none() && self.shape(id).items.is_none() {
            let field = Field { key: key.clone(), slot: self.slot(), is_required: false };
            let shape = self.shape_mut(id);
            shape.fields.push(field);
            (shape.is_varied, self.has_grown) = (true, true);
            self.check_layout(id);
        }
        self.field(id, key).map(|(_, field)| field.slot)
    }

    /// Lets each slot that may be empty hold none, as it does then.
    pub fn admit_absence(&mut self) {
        for id in self.shape_ids() {
            let shape = self.shape(id);
            let optional = shape.fields.iter().filter(|field| !field.is_required).map(|field| field.slot);
            let slots: Vec<SlotId> = optional.chain(shape.items.filter(|_| shape.is_table)).collect();
            slots.into_iter().for_each(|slot| self.hold(slot, Type::of(NONE)));
        }
    }

    /// Raises the exposure of the parts of a type.
    pub fn expose(&mut self, held: Type, exposure: Exposure) {
        let shapes = [held.list, held.table].map(|id| id.map(|id| self.shape_id(id)));
        for id in shapes.into_iter().flatten() {
            self.has_grown |= self.shapes[id.0].exposure < exposure;
            self.shapes[id.0].exposure = exposure.max(self.shapes[id.0].exposure);
        }
        if let Some(id) = held.code.map(|id| self.set_id(id)) {
            self.has_grown |= self.sets[id.0].exposure < exposure;
            self.sets[id.0].exposure = exposure.max(self.sets[id.0].exposure);
        }
    }
}
