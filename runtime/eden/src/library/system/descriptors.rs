//! Unbuffered input and output. A program reaches only the standard descriptors and those that it opened itself.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::process::Child;

use enigma_core::{Outcome, fail, interrupt, stream};

use super::{STANDARD_FILES, System};
use crate::library::Arguments;
use crate::model::Model;
use crate::value::{Value, View};

/// The most that one `rawread` gives.
const LARGEST_READ: usize = 1 << 20;

#[derive(Default)]
pub struct Descriptors {
    open: Vec<Descriptor>,
    pub interactive: Vec<([i32; 3], Child)>,
    pub background: Vec<Child>,
    /// What `pack` has made, by id.
    blocks: Vec<(i32, Vec<u8>)>,
}

pub struct Descriptor {
    pub file: File,
    /// The start of an input event whose end has not arrived.
    pub partial: Vec<u8>,
}

impl Descriptors {
    pub fn add(&mut self, file: File) -> i32 {
        let number = file.as_raw_fd();
        self.open.push(Descriptor { file, partial: Vec::new() });
        number
    }

    fn index(&self, number: i32) -> Outcome<usize> {
        let Some(index) = self.open.iter().position(|open| open.file.as_raw_fd() == number) else {
            fail!("{number} is not a descriptor that this program has open");
        };
        Ok(index)
    }

    pub fn get(&mut self, number: i32) -> Outcome<&mut Descriptor> {
        self.index(number).map(|index| &mut self.open[index])
    }

    pub fn remove(&mut self, number: i32) -> Outcome {
        self.index(number).map(|index| drop(self.open.swap_remove(index)))
    }
}

impl System {
    /// A copy of the descriptor, or of the one under the file, that has this number. Pending output is flushed first.
    fn descriptor(&mut self, number: i32) -> Outcome<File> {
        stream::send_all();
        let standard = STANDARD_FILES.iter().position(|id| *id == number).map_or(number, |index| index as i32);
        let copy = match (standard, self.files.get(&number).and_then(|file| file.stream().with_file(File::try_clone))) {
            (0, _) => {
                stream::give_back_input();
                io::stdin().as_fd().try_clone_to_owned().map(File::from)
            }
            (1, _) => io::stdout().as_fd().try_clone_to_owned().map(File::from),
            (2, _) => io::stderr().as_fd().try_clone_to_owned().map(File::from),
            (_, Some(copy)) => copy,
            (_, None) => self.raw.get(number)?.file.try_clone(),
        };
        self.require(copy, "use the descriptor", number.to_string().as_bytes())
    }
}

/// Repeats a system call that a signal cuts short, unless that was Ctrl-C.
pub fn restarting<T>(mut call: impl FnMut() -> io::Result<T>) -> Outcome<io::Result<T>> {
    loop {
        match call() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => interrupt::check()?,
            result => return Ok(result),
        }
    }
}

/// The result of a C function that gives a negative number when it fails.
pub fn checked<T: PartialOrd + Default>(result: T) -> io::Result<T> {
    if result < T::default() { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// The third argument of `fdready` in milliseconds, or -1 for no limit.
fn timeout(arguments: Arguments) -> Outcome<i32> {
    let millis = match arguments[2].view() {
        View::Undefined => return Ok(-1),
        View::Int(0) => Some(0.0),
        View::List([seconds, millis]) => seconds.as_number().zip(millis.as_number()).map(|(s, ms)| s * 1000.0 + ms),
        _ => None,
    };
    millis.map(|millis| millis.max(0.0) as i32).ok_or_else(|| arguments.wrong(2, "[seconds, milliseconds] or `@`"))
}

#[allow(unsafe_code)]
pub fn fdready(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    // A read or write that would meet the end or an error does not wait, so it counts as ready.
    let (events, also_ready) = match arguments.text(1)? {
        b"r" => (libc::POLLIN, libc::POLLHUP | libc::POLLERR),
        b"w" => (libc::POLLOUT, libc::POLLERR),
        b"e" => (libc::POLLPRI, 0),
        _ => return Err(arguments.wrong(1, "'r', 'w' or 'e'")),
    };
    let (timeout, file) = (timeout(arguments)?, model.library.system.descriptor(arguments.int(0)?)?);
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
    // SAFETY: `request` is one valid `pollfd`.
    let result = restarting(|| checked(unsafe { libc::poll(&mut request, 1, timeout) }))?;
    model.library.system.note(result);
    Ok(Value::flag(request.revents & (events | also_ready) != 0))
}

/// Also `rawserialread`. It waits for at least one byte, and gives the empty string at the end.
pub fn rawread(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (system, number) = (&mut model.library.system, arguments.int(0)?);
    let (mut file, mut bytes) = (system.descriptor(number)?, vec![0; arguments.count(1)?.min(LARGEST_READ)]);
    let count = match restarting(|| file.read(&mut bytes))? {
        // A terminal that has been hung up gives EIO.
        Err(error) if error.kind() == io::ErrorKind::WouldBlock || error.raw_os_error() == Some(libc::EIO) => 0,
        result => system.require(result, "read the descriptor", number.to_string().as_bytes())?,
    };
    Ok(Value::string(&bytes[..count]))
}

/// Writes a string, a char or a block from `pack`, and gives the number of bytes.
pub fn rawwrite(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (system, number) = (&mut model.library.system, arguments.int(0)?);
    let mut file = system.descriptor(number)?;
    let block = system.raw.blocks.iter().find(|(id, _)| Some(*id) == arguments[1].as_int());
    let bytes = match (arguments[1].view(), block) {
        (View::Char(byte), _) => vec![byte],
        (_, Some((_, bytes))) => bytes.clone(),
        _ => arguments.string(1)?.to_vec(),
    };
    system.require(file.write_all(&bytes), "write to the descriptor", number.to_string().as_bytes())?;
    Ok(Value::int(bytes.len() as i32))
}

/// Lays values out as C would, with no padding, and gives an id in place of an address.
pub fn pack(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (mut bytes, mut pending) = (Vec::new(), Vec::from_iter(arguments.iter().rev()));
    while let Some(value) = pending.pop() {
        match value.view() {
            View::Int(number) => bytes.extend(number.to_ne_bytes()),
            View::Char(byte) => bytes.push(byte),
            View::Float(number) => bytes.extend(number.to_ne_bytes()),
            View::String(text) => bytes.extend(text.iter().chain(&[0])),
            View::List(items) => pending.extend(items.iter().rev()),
            _ => fail!("cannot pack {}", value.description()),
        }
    }
    let id = model.library.system.new_id();
    model.library.system.raw.blocks.push((id, bytes));
    Ok(Value::int(id))
}
