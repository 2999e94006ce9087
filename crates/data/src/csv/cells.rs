//! Finding the rows and cells of a block.

use crate::blocks::Block;
use crate::search;
use catena_core::{Fault, Result};

/// A cell as it is written, without the quotes around it.
pub struct Cell<'a> {
    written: &'a str,
    has_doubled_quotes: bool,
    pub ends_row: bool,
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

/// The cells of a block.
pub struct Cells<'a> {
    block: &'a Block<'a>,
    at: usize,
}

impl<'a> Cells<'a> {
    /// The cells from the start of a block.
    pub fn new(block: &'a Block) -> Cells<'a> {
        Cells { block, at: 0 }
    }

    /// How many bytes have been used. The end of a row is used only on the way to the next.
    pub fn used(&self) -> usize {
        self.at
    }

    /// Skips line ends, and says whether a row follows.
    #[inline(always)]
    pub fn find_row(&mut self) -> bool {
        let bytes = self.block.text.as_bytes();
        while let Some(b'\n' | b'\r') = bytes.get(self.at) {
            self.at += 1;
        }
        self.at < bytes.len()
    }

    /// The next cell of the row, or `None` if its quote closes in a later block.
    #[inline(always)]
    pub fn next_cell(&mut self) -> Result<Option<Cell<'a>>> {
        let (text, bytes, start) = (self.block.text, self.block.text.as_bytes(), self.at);
        let (written, has_doubled_quotes, end) = if bytes.get(start) == Some(&b'"') {
            let (close, has_doubled_quotes) = closing_quote(bytes, start);
            if close == bytes.len() {
                return if self.block.is_last {
                    Err(fault(self.block, start, "a quote is never closed"))
                } else {
                    Ok(None)
                };
            }
            (&text[start + 1..close], has_doubled_quotes, close + 1)
        } else {
            let end = search::first(bytes, start, cell_ends);
            (&text[start..end], false, end)
        };
        let ends_row = match bytes[end..] {
            [b',', ..] => false,
            [] | [b'\r'] | [b'\n', ..] | [b'\r', b'\n', ..] => true,
            [b'\r', ..] => return Err(fault(self.block, end, "a carriage return has no line feed after it")),
            // A quote that was left open seems to close at the next one, so the line to show is where it opened.
            _ => return Err(fault(self.block, start, "a quote is not closed at the end of its cell")),
        };
        self.at = end + usize::from(!ends_row);
        Ok(Some(Cell { written, has_doubled_quotes, ends_row }))
    }
}

/// Where the quote at `open` closes, or else the length, and whether doubled quotes lie between.
fn closing_quote(bytes: &[u8], open: usize) -> (usize, bool) {
    let (mut close, mut has_doubled_quotes) = (next_quote(bytes, open + 1), false);
    while bytes.get(close + 1) == Some(&b'"') {
        (close, has_doubled_quotes) = (next_quote(bytes, close + 2), true);
    }
    (close, has_doubled_quotes)
}

#[cold]
fn fault(block: &Block, at: usize, message: &str) -> Fault {
    block.locate(at, Fault::new(message))
}
