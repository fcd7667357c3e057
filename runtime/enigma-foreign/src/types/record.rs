//! Structs and unions, laid out as the System V ABI has it.

use super::{Layout, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Struct,
    Union,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Aligned,
    Packed,
}

/// A member as it was declared.
pub struct Member {
    pub name: Option<String>,
    pub kind: Type,
    /// The width of a bit-field.
    pub bits: Option<u32>,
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

pub struct Record {
    /// `struct tm`, or the name that a `typedef` gave it.
    pub name: String,
    pub kind: RecordKind,
    pub packing: Packing,
    /// There is at least one. Bit-fields with no name are only padding, and are left out.
    pub fields: Vec<Field>,
    pub layout: Layout,
    /// Whether this is a struct of whole fields, which Rust and libffi lay out in the same way unaided.
    pub is_plain: bool,
}

impl Record {
    pub fn new(name: String, kind: RecordKind, packing: Packing, members: Vec<Member>) -> Result<Self, String> {
        let is_plain = kind == RecordKind::Struct && members.iter().all(|member| member.bits.is_none());
        let (mut fields, mut align, mut end_bit) = (Vec::new(), 1, 0_u128);
        for member in members {
            let layout = member.kind.layout()?;
            let own_align = if packing == Packing::Packed { 1 } else { layout.align };
            let (unit, size) = (8 * own_align as u128, 8 * layout.size as u128);
            let free = if kind == RecordKind::Union { 0 } else { end_bit };
            let width = member.bits.map_or(size, u128::from);
            let is_adjacent =
                member.bits.is_some_and(|bits| bits > 0) && (packing == Packing::Packed || free % unit + width <= size);
            let start = if is_adjacent { free } else { free.next_multiple_of(unit) };
            end_bit = end_bit.max(start + width);
            if member.name.is_some() || member.bits.is_none() {
                align = align.max(own_align);
                let bits = member.bits.map(|width| Bits { shift: (start % 8) as u32, width });
                fields.push(Field { name: member.name, kind: member.kind, offset: (start / 8) as usize, bits });
            }
        }
        match isize::try_from(end_bit.div_ceil(8).next_multiple_of(align as u128)) {
            Ok(size) if size == 0 || fields.is_empty() => Err(format!("`{name}` has no fields")),
            Ok(size) => {
                Ok(Self { name, kind, packing, fields, layout: Layout { size: size as usize, align }, is_plain })
            }
            Err(_) => Err(format!("`{name}` is too large")),
        }
    }

    /// The fields that the list for this record holds. As in a C initialiser, a union stands for its first.
    pub fn listed(&self) -> &[Field] {
        if self.kind == RecordKind::Union { &self.fields[..1] } else { &self.fields }
    }
}
