//! What one run of a script sees of the world: its arguments, its `_stdin` and its `_stdout`.

use std::io::{BufRead, Cursor};

use enigma_core::{Outcome, fail, process, stream};

use crate::Text;

/// Long texts go out in pieces of this size, so that no stream holds a second copy of one.
const PIECE_BYTES: usize = 64 << 10;

pub struct Script {
    arguments: Vec<Text>,
    streams: Streams,
}

enum Streams {
    Standard,
    /// A method reads the text that it is applied to, and what it writes is collected.
    Method {
        input: Cursor<Text>,
        output: Text,
    },
}

impl Script {
    /// The program itself, on the command line's arguments and the standard streams.
    pub fn main() -> Self {
        Self { arguments: process::arguments(), streams: Streams::Standard }
    }

    /// Runs `method` on the lines of `text`, and replaces `text` with what it wrote.
    pub fn apply(method: fn(&mut Self) -> Outcome, arguments: &[&[u8]], text: &mut Text) -> Outcome {
        let streams = Streams::Method { input: Cursor::new(std::mem::take(text)), output: Text::new() };
        let mut script = Self { arguments: arguments.iter().map(|&argument| argument.into()).collect(), streams };
        method(&mut script)?;
        if let Streams::Method { output, .. } = script.streams {
            *text = output;
            text.pop();
        }
        Ok(())
    }

    /// `%argmin`.
    pub fn require_at_least(&self, least: u64) -> Outcome {
        self.require(self.arguments.len() as u64 >= least, "at least", least)
    }

    /// `%argmax`.
    pub fn require_at_most(&self, most: u64) -> Outcome {
        self.require(self.arguments.len() as u64 <= most, "at most", most)
    }

    fn require(&self, is_met: bool, relation: &str, bound: u64) -> Outcome {
        if !is_met {
            let noun = if bound == 1 { "argument" } else { "arguments" };
            fail!("the script takes {relation} {bound} {noun}, but was given {}", self.arguments.len());
        }
        Ok(())
    }

    /// `_0` to `_31`.
    pub fn argument(&self, index: usize) -> Text {
        self.arguments.get(index).cloned().unwrap_or_default()
    }

    /// `_argc`.
    pub fn argument_count(&self) -> Text {
        self.arguments.len().to_string().into()
    }

    /// Reading `_stdin`. The line is gathered straight into the value, which halves the memory that a long one takes.
    pub fn read_line(&mut self) -> Outcome<Text> {
        let mut line = Text::new();
        match &mut self.streams {
            Streams::Standard => stream::stdin().append_line(&mut line)?,
            // Reading from memory cannot fail.
            Streams::Method { input, .. } => drop(input.read_until(b'\n', &mut line)),
        }
        if let (Streams::Standard, Err(error)) = (&self.streams, str::from_utf8(&line)) {
            let offset = error.valid_up_to();
            fail!("_stdin: the line is not valid UTF-8; its byte {} is 0x{:02X}", offset + 1, line[offset]);
        }
        line.pop_if(|last| *last == b'\n');
        Ok(line)
    }

    /// Writing to `_stdout`.
    pub fn write_line(&mut self, text: &[u8]) -> Outcome {
        match &mut self.streams {
            _ if text.is_empty() => Ok(()),
            Streams::Standard => {
                text.chunks(PIECE_BYTES).try_for_each(|piece| stream::stdout().write(piece))?;
                stream::stdout().write(b"\n")
            }
            Streams::Method { output, .. } => {
                output.reserve(text.len() + 1);
                output.extend_from_slice(text);
                output.push(b'\n');
                Ok(())
            }
        }
    }
}
