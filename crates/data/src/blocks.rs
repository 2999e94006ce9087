//! An input, cut into blocks of whole records that can be parsed apart from each other.

use crate::Request;
use crate::decoding::{Decoder, ENCODING_HINT};
use crate::request::{Event, Listener};
use catena_tables::{Outcome, Stop, Store};
use catena_values::{Fault, Result, Warning, limits, memory};
use std::cell::Cell;

/// Small enough that a block is still in the processor's cache when it is parsed.
const BLOCK: usize = 128 << 10;

/// A wider table is read as records, since each block would give a column only a few cells.
pub const MOST_COLUMNS: usize = 1024;
/// Programs from DOS end a file with it.
const END_OF_FILE: u8 = 0x1a;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Gives the length of the whole records at the start of some bytes, if there are any.
pub type Cut<'a> = &'a dyn Fn(&[u8]) -> Option<usize>;

/// A place in an input, from 1.
#[derive(Clone, Copy, PartialEq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    fn after(self, bytes: &[u8], newline: u8) -> Position {
        let (start, column) = memchr::memrchr(newline, bytes).map_or((0, self.column), |last| (last + 1, 1));
        let characters = bytes[start..].iter().filter(|byte| **byte & 0xc0 != 0x80).count();
        Position { line: self.line + memchr::memchr_iter(newline, bytes).count(), column: column + characters }
    }
}

/// An offset in a block, and its place in the input.
#[derive(Clone, Copy)]
struct Located {
    offset: usize,
    position: Position,
}

/// How an input is consumed.
#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    /// All of it is read before any is used.
    Whole,
    /// Its records are used as they arrive.
    Live,
}

/// Whole records of the input.
pub struct Block {
    bytes: Vec<u8>,
    pub is_last: bool,
    start: Position,
    newline: u8,
    /// The latest position that was asked for, from which the next is mostly a short way.
    latest: Cell<Located>,
}

impl Block {
    pub fn text(&self, request: &Request) -> Result<&str> {
        simdutf8::compat::from_utf8(&self.bytes).map_err(|error| {
            let at = error.valid_up_to();
            let message = format!("the byte 0x{:02X} is not valid in the encoding UTF-8", self.bytes[at]);
            request.fault(self.position(at).line, message).with_hint(ENCODING_HINT)
        })
    }

    /// The same for a reader that keeps places in 32 bits.
    pub fn short_text(&self, request: &Request) -> Result<&str> {
        if self.bytes.len() > i32::MAX as usize {
            return Err(request.fault(self.start.line, "the row is longer than 2 GiB"));
        }
        self.text(request)
    }

    pub fn position(&self, offset: usize) -> Position {
        let mut known = self.latest.get();
        if known.offset > offset {
            known = Located { offset: 0, position: self.start };
        }
        let position = known.position.after(&self.bytes[known.offset..offset], self.newline);
        self.latest.set(Located { offset, position });
        position
    }
}

/// An input, and the part of it that has been read but not used.
pub struct Blocks<'a> {
    pub request: &'a Request,
    /// The byte by which lines are counted.
    pub newline: u8,
    input: Decoder<'a>,
    buffer: Vec<u8>,
    start: Position,
    /// It makes do with what has arrived.
    is_live: bool,
    has_ended: bool,
    is_spent: bool,
    /// A block is cut from so many bytes if it can be.
    longest: usize,
    bytes_read: usize,
}

impl<'a> Blocks<'a> {
    pub fn new(request: &'a Request, input: Decoder<'a>, flow: Flow) -> Result<Blocks<'a>> {
        let is_live = flow == Flow::Live;
        let (buffer, start) = (Vec::new(), Position { line: 1, column: 1 });
        let longest = Store::current().tuning().block_bytes;
        let mut blocks = Blocks {
            request,
            newline: b'\n',
            input,
            buffer,
            start,
            is_live,
            has_ended: false,
            is_spent: false,
            longest,
            bytes_read: 0,
        };
        // A carriage return at the very end may yet get its line feed.
        let has_line = |bytes: &[u8]| {
            bytes.contains(&b'\n') || bytes.split_last().is_some_and(|(_, start)| start.contains(&b'\r'))
        };
        let head = blocks.peek(|bytes| bytes.len() >= BLOCK || has_line(bytes))?;
        if memchr::memchr_iter(0, head).count() > head.len() / 50 + 1 {
            return Err(Fault::new(format!("{} is not text: it has NUL bytes", request.name)).with_hint(ENCODING_HINT));
        }
        let count = |byte| memchr::memchr_iter(byte, head).count();
        let first_end = memchr::memchr2(b'\n', b'\r', head).map(|at| &head[at..]);
        if matches!(first_end, Some([b'\r', rest @ ..]) if !matches!(rest, [b'\n', ..] | [b'\r', b'\n', ..]))
            && count(b'\r') > count(b'\n')
        {
            blocks.newline = b'\r';
        }
        while blocks.buffer.starts_with(BYTE_ORDER_MARK) {
            blocks.buffer.drain(..BYTE_ORDER_MARK.len());
        }
        Ok(blocks)
    }

    /// What is unused, once that is `enough` or the input has ended.
    pub fn peek(&mut self, enough: impl Fn(&[u8]) -> bool) -> Result<&[u8]> {
        while !(self.has_ended || enough(&self.buffer)) {
            self.fill()?;
        }
        Ok(&self.buffer)
    }

    /// The first unused line, without its end.
    pub fn first_line(&mut self) -> Result<&[u8]> {
        let newline = self.newline;
        let bytes = self.peek(|bytes| memchr::memchr(newline, bytes).is_some())?;
        Ok(&bytes[..memchr::memchr(newline, bytes).unwrap_or(bytes.len())])
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    /// Where the unused part starts.
    pub fn start(&self) -> Position {
        self.start
    }

    /// Uses so many of the bytes that have been peeked at.
    pub fn skip(&mut self, count: usize) {
        self.start = self.start.after(&self.buffer[..count], self.newline);
        self.buffer.drain(..count);
    }

    pub fn skip_lines(&mut self, count: usize) -> Result<()> {
        for _ in 0..count {
            let length = (self.first_line()?.len() + 1).min(self.buffer.len());
            if length == 0 {
                break;
            }
            self.skip(length);
        }
        Ok(())
    }

    pub fn next(&mut self, cut: Cut<'_>) -> Result<Option<Block>> {
        if self.is_spent {
            return Ok(None);
        }
        let length = loop {
            // Only a test asks for blocks that are shorter than what has been read.
            if let Some(length) = self.buffer.get(..self.longest).and_then(cut) {
                break length;
            } else if self.has_ended {
                break self.buffer.len();
            }
            if let Some(length) = cut(&self.buffer) {
                break length;
            }
            self.fill()?;
        };
        let is_last = self.has_ended && length == self.buffer.len();
        let rest = self.buffer[length..].to_vec();
        let (mut bytes, start) = (std::mem::replace(&mut self.buffer, rest), self.start);
        bytes.truncate(length);
        (self.start, self.is_spent) = (start.after(&bytes, self.newline), is_last);
        Ok(Some(Block {
            bytes,
            is_last,
            start,
            newline: self.newline,
            latest: Cell::new(Located { offset: 0, position: start }),
        }))
    }

    /// Whether the rest is worth reading into columns.
    pub fn suits_columns(&self) -> bool {
        const SHORTEST_ROW: usize = 2;
        let least = Store::current().tuning().least_lanes;
        self.request.intake.is_plain()
            && least < usize::MAX
            && (!self.has_ended || self.buffer.len() / SHORTEST_ROW >= least)
    }

    /// The blocks that are left, for work on all cores.
    pub fn jobs<'b>(&'b mut self, cut: Cut<'b>) -> impl Iterator<Item = Outcome<Block>> + use<'a, 'b> {
        std::iter::from_fn(move || self.next(cut).map_err(Stop::from).transpose())
    }

    /// Gives each block to `parse` as soon as it has arrived.
    pub fn for_each(
        &mut self,
        cut: Cut<'_>,
        listener: Listener<'_>,
        mut parse: impl FnMut(&Block, Listener<'_>) -> Result<()>,
    ) -> Result<()> {
        while let Some(block) = self.next(cut)? {
            if let Some(warning) = self.warning() {
                listener(Event::Warning(warning))?;
            }
            parse(&block, listener)?;
            listener(Event::Waiting)?;
        }
        Ok(())
    }

    /// What there is to say about the encoding, once.
    pub fn warning(&mut self) -> Option<Warning> {
        self.input.warning.take()
    }

    /// Reads more. A long unused part at least doubles, so that a record of many blocks is scanned only a few times.
    fn fill(&mut self) -> Result<()> {
        let (old, start, newline) = (self.buffer.len(), self.start, self.newline);
        let goal = old + BLOCK.max(old);
        memory::ensure(if old < BLOCK { 0 } else { 2 * goal })?;
        self.buffer.try_reserve(goal - old).map_err(|_| Fault::limit(limits::Limit::Memory))?;
        limits::spend((goal - old).div_ceil(BLOCK) as u64)?;
        while !self.has_ended && self.buffer.len() < goal {
            limits::still_running()?;
            let wanted = (goal - self.buffer.len()).min(BLOCK);
            self.has_ended = !self.input.read(&mut self.buffer, wanted, |bytes| start.after(bytes, newline).line)?;
            if self.is_live && old < 8 * BLOCK {
                break;
            }
        }
        if !self.is_live {
            self.bytes_read += self.buffer.len() - old;
            Store::current().note_input(&self.request.name, self.bytes_read);
        }
        if self.has_ended && self.buffer.last() == Some(&END_OF_FILE) {
            self.buffer.pop();
        }
        Ok(())
    }
}
