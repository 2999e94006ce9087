//! Finding the rows and cells of a block.

use crate::blocks::Block;
use crate::search;
use catena_core::{Fault, Result, memory};

/// A cell as it is written, without the quotes around it.
pub struct Cell<'a> {
    written: &'a str,
    has_doubled_quotes: bool,
}

impl Cell<'_> {
    /// What the cell says. One with quotes inside is built in `scratch`.
    #[inline(always)]
    pub fn text<'b>(&'b self, scratch: &'b mut String) -> &'b str {
        if self.has_doubled_quotes { undouble(self.written, scratch) } else { self.written }
    }
}

fn undouble<'a>(written: &str, out: &'a mut String) -> &'a str {
    out.clear();
    let mut start = 0;
    while start < written.len() {
        let end = written.len().min(next_quote(written.as_bytes(), start) + 1);
        out.push_str(&written[start..end]);
        start = end + 1;
    }
    out
}

#[inline]
fn next_quote(bytes: &[u8], from: usize) -> usize {
    search::first(bytes, from, |word| search::equal(word, b'"'))
}

/// Marks the bytes that end a cell without quotes. A quote in the middle of one is plain text, as in `5" nail`.
#[inline(always)]
fn cell_ends(word: u64) -> u64 {
    search::equal(word, b',') | search::equal(word, b'\n') | search::equal(word, b'\r')
}

/// The rows of a block.
pub struct Rows<'a> {
    block: &'a Block<'a>,
    start: usize,
    next: usize,
}

impl<'a> Rows<'a> {
    /// The rows from the start of a block.
    pub fn new(block: &'a Block) -> Rows<'a> {
        Rows { block, start: 0, next: 0 }
    }

    /// Where the latest row starts. After the last, where the unused part of the block does.
    pub fn start(&self) -> usize {
        self.start
    }

    /// Puts the next row in `cells`, or says no if the block has no more whole rows.
    #[inline]
    pub fn next_into(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool> {
        let (text, bytes, mut at) = (self.block.text, self.block.text.as_bytes(), self.next);
        while let Some(b'\n' | b'\r') = bytes.get(at) {
            at += 1;
        }
        self.start = at;
        if at == bytes.len() {
            return Ok(false);
        }
        cells.clear();
        loop {
            if cells.len() == cells.capacity() {
                memory::ensure(2 * size_of_val(&**cells))?;
            }
            if bytes.get(at) == Some(&b'"') {
                let Some(cell) = self.quoted_cell(at)? else { return Ok(false) };
                at += cell.written.len() + 2;
                cells.push(cell);
            } else {
                let end = search::first(bytes, at, cell_ends);
                cells.push(Cell { written: &text[at..end], has_doubled_quotes: false });
                at = end;
            }
            match bytes[at..] {
                [b',', ..] => at += 1,
                [] | [b'\r'] | [b'\n', ..] | [b'\r', b'\n', ..] => break,
                [b'\r', ..] => return Err(self.fault(at, "a carriage return has no line feed after it")),
                _ => return Err(self.overrun_quote(at, cells)),
            }
        }
        self.next = at;
        Ok(true)
    }

    /// The cell whose quote opens at `open`, or `None` if it goes on in the next block.
    fn quoted_cell(&self, open: usize) -> Result<Option<Cell<'a>>> {
        let (text, bytes) = (self.block.text, self.block.text.as_bytes());
        let (mut close, mut has_doubled_quotes) = (next_quote(bytes, open + 1), false);
        while bytes.get(close + 1) == Some(&b'"') {
            (close, has_doubled_quotes) = (next_quote(bytes, close + 2), true);
        }
        if close == bytes.len() && self.block.is_last {
            return Err(self.fault(open, "a quote is never closed"));
        }
        Ok((close < bytes.len()).then(|| Cell { written: &text[open + 1..close], has_doubled_quotes }))
    }

    /// A quote that was left open seems to close at the next one, so the line to show is where it opened.
    #[cold]
    fn overrun_quote(&self, at: usize, cells: &[Cell]) -> Fault {
        let open = at - cells.last().map_or(0, |cell| cell.written.len() + 2);
        let message = format!("the quote that opens cell {} is not closed at the end of the cell", cells.len());
        self.fault(open, &message)
    }

    #[cold]
    fn fault(&self, at: usize, message: &str) -> Fault {
        self.block.locate(at, Fault::new(message))
    }
}
