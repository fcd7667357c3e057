//! Notations whose translator is another program, which reads their lines and answers in EDEN.
//!
//! Nothing marks the end of an answer, so silence does. The wait is short once the answer so far ends a statement.

use std::cell::RefCell;
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::process::{Child, Command};
use std::rc::Rc;

use enigma_core::process::{describe, os_string};
use enigma_core::{Outcome, fail, stream};
use enigma_eden_syntax::is_unfinished;

use super::descriptors::{checked, restarting};
use super::interactive::start_with_pipes;
use crate::library::{Arguments, notations};
use crate::model::{Model, Translator};
use crate::value::Value;

const LONG_SILENCE_MS: i32 = 1000;
const SHORT_SILENCE_MS: i32 = 20;

/// A pipe takes this much at once, so writing it cannot wait on a translator that is waiting to be read.
const PIECE_BYTES: usize = 512;

struct Process {
    child: Child,
    input: File,
    /// Its output and its errors, each until that ends, with what has come from it.
    pipes: [(Option<File>, Vec<u8>); 2],
    line: Vec<u8>,
    /// Whether the last wait was a short one, after which more may come.
    was_hasty: bool,
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only for a process that has already gone.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

impl Process {
    /// Takes what comes within `milliseconds`, and says whether anything did.
    #[allow(unsafe_code)]
    fn receive(&mut self, milliseconds: i32) -> Outcome<bool> {
        if self.pipes.iter().all(|(pipe, _)| pipe.is_none()) {
            return Ok(false);
        }
        let number = |pipe: &Option<File>| pipe.as_ref().map_or(-1, File::as_raw_fd);
        let mut requests =
            self.pipes.each_ref().map(|(pipe, _)| libc::pollfd { fd: number(pipe), events: libc::POLLIN, revents: 0 });
        // SAFETY: `requests` holds two valid `pollfd`s.
        let ready = restarting(|| checked(unsafe { libc::poll(requests.as_mut_ptr(), 2, milliseconds) }))?;
        for ((pipe, received), _) in self.pipes.iter_mut().zip(requests).filter(|(_, request)| request.revents != 0) {
            let mut buffer = [0; 8192];
            match pipe.as_mut().map(|pipe| pipe.read(&mut buffer)) {
                Some(Ok(count @ 1..)) => received.extend_from_slice(&buffer[..count]),
                _ => *pipe = None,
            }
        }
        Ok(ready.is_ok_and(|count| count > 0))
    }

    fn send_line(&mut self) -> Outcome {
        stream::send_all();
        for piece in std::mem::take(&mut self.line).chunks(PIECE_BYTES) {
            while self.receive(0)? {}
            if let Err(error) = self.input.write_all(piece) {
                fail!("cannot write to the translator: {}", describe(&error));
            }
        }
        Ok(())
    }

    fn answer(&mut self, may_be_hasty: bool) -> Outcome<Vec<u8>> {
        loop {
            let [(_, output), (_, errors)] = &self.pipes;
            let is_whole = matches!(output.trim_ascii_end(), [.., b';' | b'}']) && !is_unfinished(output);
            self.was_hasty = may_be_hasty && (is_whole || errors.ends_with(b"\n"));
            if !self.receive(if self.was_hasty { SHORT_SILENCE_MS } else { LONG_SILENCE_MS })? {
                break;
            }
        }
        let [output, errors] = self.pipes.each_mut().map(|(_, received)| std::mem::take(received));
        if !errors.is_empty() {
            fail!("the translator says: {}", String::from_utf8_lossy(errors.trim_ascii_end()));
        }
        Ok(output)
    }
}

impl Translator for RefCell<Process> {
    fn enter(&self, _: &mut Model) -> Outcome {
        self.borrow_mut().line.clear();
        Ok(())
    }

    fn feed(&self, byte: u8, model: &mut Model) -> Outcome {
        self.borrow_mut().line.push(byte);
        if byte != b'\n' {
            return Ok(());
        }
        self.borrow_mut().send_line()?;
        let answer = self.borrow_mut().answer(true)?;
        model.run_string("execute", &answer)
    }

    fn pause(&self, model: &mut Model) -> Outcome {
        if !self.borrow().line.is_empty() {
            self.feed(b'\n', model)?;
        }
        if !self.borrow().was_hasty {
            return Ok(());
        }
        let answer = self.borrow_mut().answer(false)?;
        model.run_string("execute", &answer)
    }
}

pub fn install(arguments: Arguments, model: &mut Model) -> Outcome<Value> {
    let (name, path) = (notations::name(arguments)?, arguments.text(1)?);
    let started = start_with_pipes(&mut Command::new(os_string(path)));
    let ([output, input, errors], child) = model.library.system.require(started, "start", path)?;
    let pipes = [output, errors].map(|pipe| (Some(pipe), Vec::new()));
    let process = Process { child, input, pipes, line: Vec::new(), was_hasty: false };
    model.install_notation(name, Rc::new(RefCell::new(process)));
    Ok(Value::UNDEFINED)
}
