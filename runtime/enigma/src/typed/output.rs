//! `write` of strings and machine integers, which need not become values first.

use enigma_core::Outcome;
use enigma_core::stream::Stream;

use crate::value::Text;

pub enum Written<'a> {
    Text(&'a Text),
    Whole(i64),
}

impl Written<'_> {
    #[inline(never)]
    pub fn to(stream: &Stream, parts: &[Self]) -> Outcome {
        let produce = |output: &mut Vec<u8>| {
            for part in parts {
                match part {
                    Self::Text(text) => text.write_to(output),
                    Self::Whole(whole) => output.extend_from_slice(itoa::Buffer::new().format(*whole).as_bytes()),
                }
            }
        };
        stream.write_with(produce).map_err(|fault| fault.about("write"))
    }
}
