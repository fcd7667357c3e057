//! One value of a type that has been read, and what we claim that C makes of it.

use enigma_foreign::platform::Platform;
use enigma_foreign::types::{Bits, Type};
use fastrand::Rng;

pub struct Sample {
    platform: Platform,
    random: Rng,
    /// The bytes of the value.
    pub image: Vec<u8>,
    /// Conditions in C, on the offset and sign of each part.
    pub claims: Vec<String>,
}

/// A value as C and Enigma write it.
pub struct Spelling {
    pub initialiser: String,
    pub repr: String,
}

impl Sample {
    pub fn of(kind: &Type, name: &str, seed: u64, platform: Platform) -> (Self, Spelling) {
        let layout = kind.layout_on(platform).unwrap();
        let claims = vec![format!("sizeof({name}) == {} && _Alignof({name}) == {}", layout.size, layout.align)];
        let mut sample = Self { platform, random: Rng::with_seed(seed), image: vec![0; layout.size], claims };
        sample.claim(kind, name, "", 0);
        let spelling = sample.fill(kind, 0, None);
        (sample, spelling)
    }

    fn claim(&mut self, kind: &Type, whole: &str, path: &str, offset: usize) {
        match kind {
            Type::Integer(integer) => {
                let is_signed = u8::from(integer.is_signed_on(self.platform));
                self.claims.push(format!("((typeof((0, (*({whole} *) 0){path}))) -1 < 0) == {is_signed}"));
            }
            Type::Array(array) => self.claim(&array.item, whole, &format!("{path}[0]"), offset),
            Type::Record(record) => {
                for field in &record.fields {
                    let own = field.name.as_ref().map_or(path.into(), |name| format!("{path}.{name}"));
                    if field.name.is_some() && field.bits.is_none() {
                        self.claims.push(format!("offsetof({whole}, {}) == {}", &own[1..], offset + field.offset));
                    }
                    self.claim(&field.kind, whole, &own, offset + field.offset);
                }
            }
            _ => {}
        }
    }

    fn fill(&mut self, kind: &Type, offset: usize, bits: Option<Bits>) -> Spelling {
        let size = kind.layout_on(self.platform).unwrap().size;
        let Bits { shift, width } = bits.unwrap_or(Bits { shift: 0, width: 8 * size.min(8) as u32 });
        let real = f64::from(self.random.i8(..)) + 0.5;
        let (pattern, initialiser, repr): (i128, String, String) = match kind {
            Type::Bool => (1, "1".into(), "true".into()),
            Type::Integer(integer) => {
                let range = integer.range_on(self.platform, width);
                let value = [*range.start(), *range.end(), self.random.i128(range)][self.random.usize(..3)];
                (value, format!("{}ull", value as u64), value.to_string())
            }
            Type::Float => ((real as f32).to_bits().into(), real.to_string(), real.to_string()),
            Type::Double => (real.to_bits().into(), real.to_string(), real.to_string()),
            Type::Array(array) if array.item.is_char() => {
                self.image[offset..offset + size].fill(b'x');
                (0, format!("\"{}\"", "x".repeat(size)), format!("\"{}\"", "x".repeat(size)))
            }
            Type::Array(array) => {
                let length = array.length.unwrap();
                return list((0..length).map(|index| self.fill(&array.item, offset + index * size / length, None)));
            }
            Type::Record(record) => {
                return list(
                    record.listed().iter().map(|field| self.fill(&field.kind, offset + field.offset, field.bits)),
                );
            }
            _ => (0, "0".into(), "none".into()),
        };
        let placed = (pattern & ((1 << width) - 1)) << shift;
        self.image[offset..].iter_mut().zip(placed.to_le_bytes()).for_each(|(byte, own)| *byte |= own);
        Spelling { initialiser, repr }
    }
}

fn list(items: impl Iterator<Item = Spelling>) -> Spelling {
    let (initialisers, reprs): (Vec<_>, Vec<_>) = items.map(|item| (item.initialiser, item.repr)).unzip();
    Spelling { initialiser: format!("{{{}}}", initialisers.join(", ")), repr: format!("({})", reprs.join(" ")) }
}
