//! Where gcc puts the members of a struct or union. Positions are in bits, and alignments in bytes.

use super::{Layout, RecordKind};
use crate::platform::Platform;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitFields {
    /// A bit-field starts at the next free bit, unless it would then straddle two objects of its type.
    SystemV,
    /// Neighbours whose types have one size share an object of that size, and nothing else may use its spare bits.
    Microsoft,
}

/// What holds for a whole record.
#[derive(Clone, Copy)]
pub struct Rules {
    pub kind: RecordKind,
    pub bit_fields: BitFields,
    pub is_packed: bool,
    /// What the attribute `aligned` asks of the record.
    pub align: Option<usize>,
    /// What `#pragma pack` allows its members.
    pub most_align: Option<usize>,
}

/// All that bears on the place of one member.
#[derive(Clone, Copy)]
pub struct Shape {
    /// That of its type.
    pub layout: Layout,
    /// The width of a bit-field.
    pub bits: Option<u32>,
    pub is_named: bool,
    pub is_packed: bool,
    /// What the attribute `aligned` asks of the member.
    pub align: Option<usize>,
}

#[derive(PartialEq, Eq)]
pub struct Placement {
    pub starts: Vec<u128>,
    /// In bytes.
    pub size: u128,
    pub align: usize,
}

impl Rules {
    pub fn usual(kind: RecordKind, platform: Platform) -> Self {
        let bit_fields = if platform.is_windows() { BitFields::Microsoft } else { BitFields::SystemV };
        Self { kind, bit_fields, is_packed: false, align: None, most_align: None }
    }
}

pub fn place(shapes: impl Iterator<Item = Shape>, rules: Rules, platform: Platform) -> Placement {
    let mut placer = Placer { rules, platform, free: 0, align: rules.align.unwrap_or(1), unit: None };
    let (mut starts, mut end) = (Vec::new(), 0);
    for shape in shapes {
        let shape = Shape { is_packed: shape.is_packed || rules.is_packed, ..shape };
        match (shape.bits, rules.bit_fields) {
            (None, _) => placer.reach_whole(shape),
            (Some(bits), BitFields::SystemV) => placer.reach_system_v(shape, bits.into()),
            (Some(bits), BitFields::Microsoft) => placer.reach_microsoft(shape, bits.into()),
        }
        starts.push(placer.free);
        placer.free += shape.bits.map_or(8 * shape.layout.size as u128, u128::from);
        end = end.max(placer.free);
        if rules.kind == RecordKind::Union {
            (placer.free, placer.unit) = (0, None);
        }
    }
    placer.close_unit();
    let size = end.max(placer.free).div_ceil(8).next_multiple_of(placer.align as u128);
    Placement { starts, size, align: placer.align }
}

/// Each `reach` moves `free` to where a member starts, and raises `align` as that member demands.
struct Placer {
    rules: Rules,
    platform: Platform,
    free: u128,
    align: usize,
    unit: Option<Unit>,
}

/// The object that Microsoft's bit-fields are filling.
#[derive(Clone, Copy)]
struct Unit {
    size: usize,
    end: u128,
}

impl Placer {
    fn reach_whole(&mut self, shape: Shape) {
        let (of_type, asked) = (self.of_type(shape), self.asked(shape));
        self.align = self.align.max(of_type).max(asked.unwrap_or(1));
        self.leave_unit(asked.max(Some(of_type)));
        self.advance_to(of_type);
    }

    fn reach_system_v(&mut self, shape: Shape, bits: u128) {
        let (Layout { size, align }, asked) = (shape.layout, self.asked(shape));
        let demanded = if bits == 0 {
            // No packing weakens a bit-field of no width.
            let align = align.max(shape.align.unwrap_or(1));
            self.advance_to(align);
            align
        } else {
            asked.inspect(|&asked| self.advance_to(asked));
            let is_loose = !shape.is_packed && self.rules.most_align.is_none();
            if is_loose && self.free % (8 * align as u128) + bits > 8 * size as u128 {
                self.advance_to(align);
            }
            // Here alone the pragma overrules `packed`.
            let of_type = if self.rules.most_align.is_some() { self.allowed(align) } else { self.of_type(shape) };
            of_type.max(asked.unwrap_or(1))
        };
        if shape.is_named || self.platform.is_standard_arm() {
            self.align = self.align.max(demanded);
        }
    }

    fn reach_microsoft(&mut self, shape: Shape, bits: u128) {
        let (Layout { size, align }, asked, before) = (shape.layout, self.asked(shape), self.unit);
        if if bits == 0 { before.is_some() } else { !shape.is_packed } {
            self.align = self.align.max(self.allowed(align)).max(asked.unwrap_or(1));
        }
        if bits > 0 && before.is_some_and(|unit| unit.size == size && self.free + bits <= unit.end) {
            return;
        }
        self.leave_unit(asked);
        if before.map_or(bits > 0, |unit| unit.size != size) {
            self.advance_to(self.of_type(shape));
        }
        self.unit = (bits > 0).then_some(Unit { size, end: self.free + 8 * size as u128 });
    }

    /// gcc tests the alignment before it passes the unit's spare bits, and does not test again.
    fn leave_unit(&mut self, align: Option<usize>) {
        let unmet = align.filter(|&align| !self.free.is_multiple_of(8 * align as u128));
        self.close_unit();
        unmet.inspect(|&align| self.advance_to(align));
    }

    fn close_unit(&mut self) {
        self.free = self.unit.take().map_or(self.free, |unit| unit.end);
    }

    fn advance_to(&mut self, align: usize) {
        self.free = self.free.next_multiple_of(8 * align as u128);
    }

    fn of_type(&self, shape: Shape) -> usize {
        if shape.is_packed { 1 } else { self.allowed(shape.layout.align) }
    }

    fn asked(&self, shape: Shape) -> Option<usize> {
        shape.align.map(|align| self.allowed(align))
    }

    fn allowed(&self, align: usize) -> usize {
        self.rules.most_align.map_or(align, |most| align.min(most))
    }
}
