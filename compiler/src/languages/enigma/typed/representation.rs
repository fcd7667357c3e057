//! The Rust type that each type of the flow analysis is kept as.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use super::partition::representatives;
use crate::languages::enigma::flow::types::{BOOL, FLOAT, NONE, NUMBERS, STRAY, TEXT};
use crate::languages::enigma::flow::{Exposure, Heap, Part, SetId, ShapeId, Type};
use crate::languages::enigma::ir::{Expr, Key, Program, Target};

/// A record of more words is kept behind a pointer.
const LARGEST_INLINE: usize = 12;

/// A closure that holds more variables keeps them behind a pointer.
const MOST_HELD_INLINE: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    Bool,
    Int,
    Wide,
    Float,
    Number,
    Real,
    Text,
    Value,
    List(Rc<Repr>),
    Map(Rc<Repr>),
    /// With whether it is behind a pointer.
    Struct(StructId, bool),
    Enum(EnumId),
}

impl Repr {
    pub fn is_copy(&self) -> bool {
        matches!(self, Self::Bool | Self::Int | Self::Wide | Self::Float)
    }

    pub fn is_scalar(&self) -> bool {
        self.is_copy() || matches!(self, Self::Number | Self::Real | Self::Text | Self::Value)
    }

    fn struct_id(&self) -> Option<StructId> {
        match self {
            Self::List(item) | Self::Map(item) => item.struct_id(),
            Self::Struct(id, _) => Some(*id),
            _ => None,
        }
    }

    /// The same, but with no particular struct.
    fn outline(&self) -> Self {
        match self {
            Self::List(item) => Self::List(item.outline().into()),
            Self::Map(item) => Self::Map(item.outline().into()),
            Self::Struct(_, is_boxed) => Self::Struct(StructId(0), *is_boxed),
            other => other.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StructId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EnumId(pub usize);

/// A record or a tuple.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Struct {
    pub is_table: bool,
    /// It records which keys it has.
    pub is_varied: bool,
    pub nests: bool,
    pub fields: Vec<(Key, Repr)>,
}

/// A set of functions.
pub struct Enum {
    pub nests: bool,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub target: Target,
    /// The type of each variable that it holds, and whether that is shared.
    pub environment: Vec<(Repr, bool)>,
    pub is_boxed: bool,
}

#[derive(Default)]
pub struct Definitions {
    pub structs: Vec<Struct>,
    pub enums: Vec<Enum>,
    /// The first variable of each type that has a name.
    pub names: HashMap<Repr, Rc<str>>,
}

pub struct Representation<'a> {
    pub heap: &'a Heap,
    structs: BTreeMap<ShapeId, Repr>,
    enums: BTreeMap<SetId, EnumId>,
    pub definitions: Definitions,
}

impl<'a> Representation<'a> {
    pub fn choose(program: &Program, heap: &'a Heap) -> Self {
        let is_struct = |id: &ShapeId| heap.shape(*id).exposure == Exposure::Typed && heap.shape(*id).items.is_none();
        let shapes: Vec<ShapeId> = heap.shape_ids().into_iter().filter(is_struct).collect();
        let sets: Vec<SetId> =
            heap.set_ids().into_iter().filter(|&id| heap.set(id).exposure == Exposure::Typed).collect();
        let cycles = |is_counted: &dyn Fn(Part) -> bool| -> HashSet<Part> {
            heap.cycles(program, |var| program[var].held, is_counted).concat().into_iter().collect()
        };
        let nesting = cycles(&|_| true);
        let mut boxed = cycles(&|part| matches!(part, Part::Shape(id) if is_struct(&id)));
        boxed.extend(nullable(program, heap));

        let enums = sets.iter().copied().zip((0..).map(EnumId)).collect();
        let mut this = Self { heap, structs: BTreeMap::new(), enums, definitions: Definitions::default() };
        for (index, &id) in shapes.iter().enumerate() {
            let is_boxed = boxed.contains(&Part::Shape(id)) || words(heap, id, &boxed, LARGEST_INLINE) > LARGEST_INLINE;
            this.structs.insert(id, Repr::Struct(StructId(index), is_boxed));
        }
        this.merge_structs(&shapes, &nesting);
        this.definitions.enums =
            sets.into_iter().map(|id| this.define_enum(program, id, nesting.contains(&Part::Set(id)))).collect();
        for variable in program.variables.iter().filter(|variable| variable.held.has_parts()) {
            if let Some(name) = &variable.name {
                this.definitions.names.entry(this.of(variable.held)).or_insert_with(|| name.clone());
            }
        }
        this
    }

    pub fn of(&self, held: Type) -> Repr {
        if held.is_mixed() {
            return Repr::Value;
        }
        match (self.heap.parts(held).next(), held.as_whole()) {
            (Some(part), _) if self.heap.exposure(part) != Exposure::Typed => Repr::Value,
            (Some(Part::Set(id)), _) => Repr::Enum(self.enums[&id]),
            (Some(Part::Shape(id)), _) => {
                match self.heap.shape(id).items.map(|items| Rc::new(self.of(self.heap.held(items)))) {
                    Some(item) if self.heap.shape(id).is_table => Repr::Map(item),
                    Some(item) => Repr::List(item),
                    None => self.structs[&id].clone(),
                }
            }
            (_, Some(range)) if range.fits_machine() => Repr::Int,
            (_, Some(range)) if range.is_wide() => Repr::Wide,
            _ if held.is(BOOL) => Repr::Bool,
            _ if held.is(FLOAT) => Repr::Float,
            _ if held.has(FLOAT) => Repr::Real,
            _ if held.has(NUMBERS | STRAY) => Repr::Number,
            _ if held.has(TEXT) => Repr::Text,
            _ => Repr::Value,
        }
    }

    /// Gives the shapes that are laid out alike one struct, so that the clones of a function that make them can be merged.
    fn merge_structs(&mut self, shapes: &[ShapeId], nesting: &HashSet<Part>) {
        let define = |this: &Self, id: ShapeId| {
            let shape = this.heap.shape(id);
            let fields =
                shape.fields.iter().map(|field| (field.key.clone(), this.of(this.heap.held(field.slot)))).collect();
            Struct {
                is_table: shape.is_table,
                is_varied: shape.is_varied,
                nests: nesting.contains(&Part::Shape(id)),
                fields,
            }
        };
        let mut outlines: Vec<Struct> = shapes.iter().map(|&id| define(self, id)).collect();
        let inner: Vec<Vec<usize>> = outlines
            .iter()
            .map(|it| it.fields.iter().filter_map(|(_, repr)| Some(repr.struct_id()?.0)).collect())
            .collect();
        outlines.iter_mut().flat_map(|outline| &mut outline.fields).for_each(|(_, repr)| *repr = repr.outline());
        let first = representatives(outlines, &inner);
        for repr in self.structs.values_mut() {
            if let Repr::Struct(id, _) = repr {
                id.0 = first[id.0];
            }
        }
        self.definitions.structs = shapes.iter().map(|&id| define(self, id)).collect();
    }

    fn define_enum(&self, program: &Program, id: SetId, nests: bool) -> Enum {
        let variant = |&target: &Target| {
            let held = if let Target::Closure(closure) = target { &*program[closure].environment } else { &[] };
            let environment: Vec<_> =
                held.iter().map(|&var| (self.of(program[var].held), program.is_shared(var))).collect();
            Variant {
                target,
                is_boxed: environment.len() > MOST_HELD_INLINE || (nests && !environment.is_empty()),
                environment,
            }
        };
        Enum { nests, variants: self.heap.set(id).targets.iter().map(variant).collect() }
    }
}

/// The parts that meet none.
fn nullable(program: &Program, heap: &Heap) -> Vec<Part> {
    let mut types: Vec<Type> = heap.slots.iter().map(|slot| slot.held).collect();
    program.each_statement(|statement| {
        statement.each_part(&mut |part| {
            types.extend(if let Expr::Op(operation) = part { Some(operation.held.get()) } else { None })
        })
    });
    types.into_iter().filter(|held| held.has(NONE)).flat_map(|held| heap.parts(held)).collect()
}

/// About how many words a record takes. It stops counting at `depth`.
fn words(heap: &Heap, id: ShapeId, boxed: &HashSet<Part>, depth: usize) -> usize {
    let of_field = |held: Type| match heap.parts(held).next() {
        Some(part @ Part::Shape(inner)) if heap.shape(inner).items.is_none() && !boxed.contains(&part) && depth > 0 => {
            words(heap, inner, boxed, depth / 2)
        }
        Some(_) => 3,
        None => 1,
    };
    heap.slots_of(id).into_iter().map(|slot| of_field(heap.held(slot))).sum()
}
