//! An input, cut into blocks of whole lines of UTF-8.

use catena_core::{Fault, Result, limits, memory};
use std::io::Read;

/// Small enough that a block is still in the processor's cache when it is parsed.
const BLOCK: usize = 64 << 10;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// Whole lines of the input.
pub struct Block<'a> {
    pub text: &'a str,
    /// Whether the input ends here. Any other block ends with a line feed.
    pub is_last: bool,
    start: Line<'a>,
}

impl Block<'_> {
    /// The line of a position in this block.
    pub fn line(&self, at: usize) -> Line<'_> {
        self.start.after(&self.text.as_bytes()[..at])
    }

    /// Locates a fault at the line of a position in this block.
    pub fn locate(&self, at: usize, fault: Fault) -> Fault {
        self.line(at).locate(fault)
    }
}

/// A line of a named input.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    name: &'a str,
    number: usize,
}

impl Line<'_> {
    fn after(self, bytes: &[u8]) -> Self {
        Line { number: self.number + memchr::memchr_iter(b'\n', bytes).count(), ..self }
    }

    /// The line that is so many before this one.
    pub fn earlier(self, lines: usize) -> Self {
        Line { number: self.number - lines, ..self }
    }

    /// Puts the input's name and this line's number before a fault's message.
    #[cold]
    pub fn locate(self, fault: Fault) -> Fault {
        if fault.as_limit().is_some() { fault } else { Fault::new(format!("{}:{}: {fault}", self.name, self.number)) }
    }
}

/// An input, and the part of it that has been read but not used.
pub struct Blocks<'a> {
    input: &'a mut dyn Read,
    buffer: Vec<u8>,
    start: Line<'a>,
    has_begun: bool,
}

impl<'a> Blocks<'a> {
    /// The blocks of an input that messages will call `name`.
    pub fn new(name: &'a str, input: &'a mut dyn Read) -> Blocks<'a> {
        Blocks { input, buffer: Vec::new(), start: Line { name, number: 1 }, has_begun: false }
    }

    /// Gives each block to `parse`, which says how many bytes it used. The others begin the next block.
    pub fn for_each(mut self, mut parse: impl FnMut(&Block) -> Result<usize>) -> Result<()> {
        while !self.fill()? {
            let Some(last_break) = memchr::memrchr(b'\n', &self.buffer) else { continue };
            let used = parse(&self.block(last_break + 1, false)?)?;
            self.start = self.start.after(&self.buffer[..used]);
            self.buffer.drain(..used);
        }
        parse(&self.block(self.buffer.len(), true)?).map(drop)
    }

    /// All of the input as one block.
    pub fn whole(&mut self) -> Result<Block<'_>> {
        while !self.fill()? {}
        self.block(self.buffer.len(), true)
    }

    /// Reads more, and says whether the input has ended. What is unused at least doubles, so that a line or cell
    /// which spans many blocks is scanned only a few times.
    fn fill(&mut self) -> Result<bool> {
        let wanted = BLOCK.max(self.buffer.len());
        limits::check()?;
        memory::ensure(self.buffer.len() + wanted)?;
        self.buffer.try_reserve(wanted).map_err(|_| Fault::limit(limits::Limit::Memory))?;
        let got = self.input.take(wanted as u64).read_to_end(&mut self.buffer);
        let got = got.map_err(|error| self.fault(self.buffer.len(), format!("cannot read: {error}")))?;
        if !self.has_begun && self.buffer.starts_with(BYTE_ORDER_MARK) {
            self.buffer.drain(..BYTE_ORDER_MARK.len());
        }
        self.has_begun = true;
        Ok(got < wanted)
    }

    fn block(&self, length: usize, is_last: bool) -> Result<Block<'_>> {
        match str::from_utf8(&self.buffer[..length]) {
            Ok(text) => Ok(Block { text, is_last, start: self.start }),
            Err(error) => {
                let at = error.valid_up_to();
                Err(self.fault(at, format!("the text is not valid UTF-8 at the byte 0x{:02X}", self.buffer[at])))
            }
        }
    }

    fn fault(&self, at: usize, message: String) -> Fault {
        self.start.after(&self.buffer[..at]).locate(Fault::new(message))
    }
}
