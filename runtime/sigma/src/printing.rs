//! The text of a value.

use enigma_core::{Outcome, fail, stack};

use crate::item::{Elements, View};
use crate::number;

#[derive(Clone, Copy)]
pub enum Purpose {
    Log,
    Str,
}

/// Appends the text of `value` as UTF-8.
pub fn write(value: View, purpose: Purpose, output: &mut Vec<u8>) -> Outcome {
    match value {
        View::Nothing => output.extend_from_slice(b"nothing"),
        View::Tf(tf) => output.extend_from_slice(if tf { b"true" } else { b"fals" }),
        View::Num(num) => match purpose {
            Purpose::Log => number::with_text(num, |digits| output.extend_from_slice(digits)),
            Purpose::Str => number::with_str(num, |digits| output.extend_from_slice(digits)),
        },
        View::Str(text) => text.write(output),
        View::Arr(elements) => inside(elements, || write_elements(elements, purpose, output))?,
        View::Func(function) => output.extend([b"<func ", function.name().as_bytes(), b">"].concat()),
    }
    Ok(())
}

fn write_elements(elements: &dyn Elements, purpose: Purpose, output: &mut Vec<u8>) -> Outcome {
    output.push(b'(');
    for index in 0..elements.length() {
        if index > 0 {
            output.push(b' ');
        }
        let mut written = Ok(());
        elements.show(index, &mut |element| written = write(element, purpose, output));
        written?;
    }
    output.push(b')');
    Ok(())
}

/// Runs `work`, which goes down into the elements of an array. It fails if that leads to the array again.
pub fn inside<T>(elements: &dyn Elements, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    let is_open = &elements.mark().is_open;
    if is_open.replace(true) {
        fail!("the array contains itself");
    }
    let outcome = stack::with_room(work);
    is_open.set(false);
    outcome
}
