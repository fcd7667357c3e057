//! Structs and unions.

use std::ops::Range;

use super::placement::{self, Placement, Rules, Shape};
use super::{Layout, Type};
use crate::platform::Platform;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Struct,
    Union,
}

/// A member as it was declared.
pub struct Member {
    pub name: Option<String>,
    pub kind: Type,
    pub shape: Shape,
}

pub struct Field {
    pub name: Option<String>,
    pub kind: Type,
    pub offset: usize,
    pub bits: Option<Bits>,
}

/// Where a bit-field lies, counted from the lowest bit of the byte at its offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits {
    pub shift: u32,
    pub width: u32,
}

impl Bits {
    /// How many bytes the field touches.
    pub fn bytes(self) -> usize {
        (self.shift + self.width).div_ceil(8) as usize
    }
}

/// What it takes to pass a record by value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A struct of whole fields, which Rust and libffi lay out in the same way unaided.
    Plain,
    /// A union, or a struct with bit-fields.
    Overlapping,
    /// An attribute or a pragma has changed its layout, and neither Rust nor libffi can be told how.
    Altered,
}

pub struct Record {
    /// `struct tm`, or the name that a `typedef` gave it.
    pub name: String,
    pub kind: RecordKind,
    /// There is at least one.
    pub fields: Vec<Field>,
    /// The bytes of the bit-fields with no name. They hold no value, but bear on which registers carry the record.
    pub fillers: Vec<Range<usize>>,
    pub layout: Layout,
    pub form: Form,
}

impl Record {
    pub fn new(name: String, members: Vec<Member>, rules: Rules, platform: Platform) -> Result<Self, String> {
        let placed = placement::place(members.iter().map(|member| member.shape), rules, platform);
        let Some(size) = usize::try_from(placed.size).ok().filter(|&size| size <= isize::MAX as usize) else {
            return Err(format!("`{name}` is too large"));
        };
        let form = form(&members, rules.kind, &placed, platform)?;
        let (mut fields, mut fillers) = (Vec::new(), Vec::new());
        for (Member { name, kind, shape }, start) in members.into_iter().zip(placed.starts) {
            let offset = (start / 8) as usize;
            match shape.bits.map(|width| Bits { shift: (start % 8) as u32, width }) {
                Some(Bits { width: 0, .. }) => {}
                Some(bits) if name.is_none() => fillers.push(offset..offset + bits.bytes()),
                bits => fields.push(Field { name, kind, offset, bits }),
            }
        }
        if size == 0 || fields.is_empty() {
            return Err(format!("`{name}` has no fields"));
        }
        Ok(Self { name, kind: rules.kind, fields, fillers, layout: Layout { size, align: placed.align }, form })
    }

    /// The fields that the list for this record holds. As in a C initialiser, a union stands for its first.
    pub fn listed(&self) -> &[Field] {
        if self.kind == RecordKind::Union { &self.fields[..1] } else { &self.fields }
    }
}

fn form(members: &[Member], kind: RecordKind, placed: &Placement, platform: Platform) -> Result<Form, String> {
    let bare = |member: &Member| {
        Ok(Shape { layout: member.kind.layout_on(platform)?, is_packed: false, align: None, ..member.shape })
    };
    let shapes = members.iter().map(bare).collect::<Result<Vec<_>, String>>()?;
    Ok(if placement::place(shapes.into_iter(), Rules::usual(kind, platform), platform) != *placed {
        Form::Altered
    } else if kind == RecordKind::Union || members.iter().any(|member| member.shape.bits.is_some()) {
        Form::Overlapping
    } else {
        Form::Plain
    })
}
