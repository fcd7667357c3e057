//! `read-csv` and `csv`.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use csv_core::{QuoteStyle, ReadFieldResult, ReadRecordResult, Reader, ReaderBuilder, WriterBuilder};
use enigma_core::stream::Stream;
use enigma_core::{Fault, Outcome, utf8};
use enigma_runtime::Value;
use enigma_runtime::builtins::operand::{expected, with_bytes, with_stream};

/// What may separate the fields of a file whose separator is not given, the likeliest first.
const SEPARATORS: [u8; 3] = *b",;\t";

fn separator(operand: &Value) -> Outcome<u8> {
    with_bytes(operand, |bytes| match *bytes {
        [byte] if byte.is_ascii() && !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err(expected("one ASCII character as the separator, other than a quote or a line ending", operand)),
    })
}

/// Parses the rows of any file with one separator. It stands between two rows whenever it is not in use.
struct Parser {
    separator: u8,
    reader: Reader,
    /// The text of the last row's fields, and where each of them ends.
    text: Vec<u8>,
    ends: Vec<usize>,
}

thread_local!(static PARSERS: ManuallyDrop<RefCell<Vec<Parser>>> = ManuallyDrop::default());

/// A row that has been parsed, and is still to be read.
struct Row {
    length: usize,
    fields: usize,
}

impl Parser {
    fn new(separator: u8) -> Self {
        let mut reader = ReaderBuilder::new().delimiter(separator).build();
        // Else it would take its first row for the start of a file.
        reader.read_record(b"\n", &mut [0], &mut [0]);
        Self { separator, reader, text: vec![0; 1024], ends: vec![0; 32] }
    }

    fn with<T>(separator: u8, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        PARSERS.with(|parsers| {
            let mut parsers = parsers.borrow_mut();
            let position = parsers.iter().position(|parser| parser.separator == separator).unwrap_or_else(|| {
                parsers.push(Self::new(separator));
                parsers.len() - 1
            });
            // One that has failed is in the middle of a row.
            work(&mut parsers[position]).inspect_err(|_| drop(parsers.swap_remove(position)))
        })
    }

    fn parse(&mut self, stream: &Stream) -> Outcome<Row> {
        let (mut row, mut written) = (Row { length: 0, fields: 0 }, 0);
        loop {
            let (is_end, (result, read, wrote, ended)) = stream.peek(row.length + 1, |bytes| {
                // A line ending in place of the file's end closes any row but one whose quote is open.
                let (is_end, rest) =
                    if bytes.len() == row.length { (true, &b"\n"[..]) } else { (false, &bytes[row.length..]) };
                (is_end, self.reader.read_record(rest, &mut self.text[written..], &mut self.ends[row.fields..]))
            })?;
            (row.length, row.fields, written) =
                (row.length + if is_end { 0 } else { read }, row.fields + ended, written + wrote);
            match result {
                ReadRecordResult::Record | ReadRecordResult::End => return Ok(row),
                ReadRecordResult::OutputFull => self.text.resize(2 * self.text.len(), 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(2 * self.ends.len(), 0),
                ReadRecordResult::InputEmpty if is_end => return Err(self.open_quote(stream)?),
                ReadRecordResult::InputEmpty => {}
            }
        }
    }

    /// The fault of the row that `stream` is at, whose last field never ends.
    #[cold]
    fn open_quote(&mut self, stream: &Stream) -> Outcome<Fault> {
        let (mut reader, mut start) = (Self::new(self.separator).reader, 0);
        let (lines, column) = stream.peek(0, |row| {
            while let (ReadFieldResult::Field { .. }, read @ 1.., _) = reader.read_field(&row[start..], &mut self.text)
            {
                start += read;
            }
            crate::position_after(&row[..start])
        })?;
        let (name, line) = (String::from_utf8_lossy(stream.name()), stream.line() + lines as u64 - 1);
        Ok(Fault::new(format!("the quote at line {line}, column {column} of \"{name}\" is never closed")))
    }

    fn read(&mut self, stream: &Stream) -> Outcome<Value> {
        let row = match self.parse(stream) {
            Ok(row) => row,
            // A caller that tries again then finds the end, and not the same fault for ever.
            Err(fault) => return stream.peek(0, <[u8]>::len).map(|length| stream.skip(length)).and(Err(fault)),
        };
        // The parser stops at the CR of a CRLF.
        let ends_in_return = stream.peek(0, |bytes| bytes[row.length - 1] == b'\r')?;
        stream.skip(row.length);
        if ends_in_return && stream.peek(1, |bytes| bytes.starts_with(b"\n"))? {
            stream.skip(1);
        }
        Ok(Value::decode_pieces(&self.text, &self.ends[..row.fields]))
    }
}

/// Passes over a byte order mark and empty lines, and says whether a row follows.
fn reach_row(stream: &Stream) -> Outcome<bool> {
    if stream.is_at_start() && stream.peek(1, |bytes| !bytes.is_ascii())? {
        let name = format!("\"{}\"", String::from_utf8_lossy(stream.name()));
        let mark = stream
            .peek(3, |bytes| crate::refuse_utf16(bytes, &name).map(|()| bytes.starts_with(utf8::BYTE_ORDER_MARK)))??;
        stream.skip(if mark { utf8::BYTE_ORDER_MARK.len() } else { 0 });
    }
    loop {
        match stream.peek(1, |bytes| bytes.first().copied())? {
            Some(b'\r' | b'\n') => stream.skip(1),
            next => return Ok(next.is_some()),
        }
    }
}

/// The first of [`SEPARATORS`] that splits the first row that is read from the file.
fn usual_separator(stream: &Stream) -> u8 {
    let splits =
        |separator: &u8| Parser::with(*separator, |parser| parser.parse(stream)).is_ok_and(|row| row.fields > 1);
    let separator = stream.separator.get().or_else(|| SEPARATORS.into_iter().find(splits)).unwrap_or(SEPARATORS[0]);
    stream.separator.set(Some(separator));
    separator
}

pub fn read_row(operands: &[&Value]) -> Outcome<Value> {
    with_stream(operands[0], |stream| {
        let given = operands.get(1).map(|operand| separator(operand)).transpose()?;
        if !reach_row(stream)? {
            return Ok(Value::NONE);
        }
        Parser::with(given.unwrap_or_else(|| usual_separator(stream)), |parser| parser.read(stream))
    })
}

pub fn write_row(operands: &[&Value]) -> Outcome<Value> {
    let row = operands[0].as_list().ok_or_else(|| expected("a list", operands[0]))?;
    let separator = operands.get(1).map_or(Ok(SEPARATORS[0]), |operand| separator(operand))?;
    let fields: Vec<Vec<u8>> =
        row.iter().map(|item| if item.is_none() { Vec::new() } else { item.to_bytes() }).collect();
    let style = match &*fields {
        [] => return Ok(Value::text("\n")),
        // It could else be read as a row with another separator.
        [only] if only.iter().any(|byte| SEPARATORS.contains(byte)) => QuoteStyle::Always,
        _ => QuoteStyle::Necessary,
    };
    let mut writer = WriterBuilder::new().delimiter(separator).quote_style(style).build();
    // Room for each byte to be a doubled quote, and for each field's own quotes and what follows it.
    let (mut text, mut length) = (vec![0; fields.iter().map(|field| 2 * field.len() + 3).sum()], 0);
    for (index, field) in (1..).zip(&fields) {
        length += writer.field(field, &mut text[length..]).2;
        length += if index < fields.len() {
            writer.delimiter(&mut text[length..])
        } else {
            writer.terminator(&mut text[length..])
        }
        .1;
    }
    Ok(Value::decode(&text[..length]))
}
