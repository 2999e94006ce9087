//! Cuts a block of delimited text into a page of cells for each column.
//!
//! Most blocks are *regular*: every row has all its cells, and quotes stand around whole cells or are doubled in them. For those, vector
//! instructions find all the separators, 64 bytes at a time. Any other block is read cell by cell.

use super::cells::{Cells, Dialect};
use crate::Request;
use crate::blocks::Block;
use crate::search;
use crate::simd::{self, Simd};
use crate::table::{Findings, Header};
use catena_tables::{Cell, Page, Texts};
use catena_values::Result;

/// The cells of a block as they are written, but for their quotes.
pub struct Split {
    pub pages: Vec<Page>,
    /// Where each row starts in the block.
    pub starts: Vec<u32>,
}

/// So many bytes of a cell are copied at once.
const STRIDE: usize = 32;

/// A bit for each place at or after an odd number of the given bits.
#[inline(always)]
fn after_odd_number(mut bits: u64) -> u64 {
    for shift in [1, 2, 4, 8, 16, 32] {
        bits ^= bits << shift;
    }
    bits
}

/// Follows the quotes through a text, a chunk at a time.
struct Scan {
    delimiter: u8,
    /// All bits, if the chunk before has ended within quotes.
    was_inside: u64,
    /// The lowest bit, if it has ended with a separator or a line end.
    after_end: u64,
    /// Likewise for a closing quote.
    after_closing: u64,
    /// Some bit, if a quote has been irregular.
    flaws: u64,
}

/// The places in a chunk, outside quotes, at which cells end.
struct Ends {
    of_cells: u64,
    of_lines: u64,
}

impl Scan {
    fn new(dialect: Dialect) -> Option<Scan> {
        // The last chunk is filled up with zeros.
        let is_suited = !dialect.is_padded && dialect.delimiter != 0;
        is_suited.then_some(Scan {
            delimiter: dialect.delimiter,
            was_inside: 0,
            after_end: 1,
            after_closing: 0,
            flaws: 0,
        })
    }

    #[inline(always)]
    fn next(&mut self, simd: Simd, chunk: &[u8; 64]) -> Ends {
        let (returns, quotes) = (simd.equal(chunk, b'\r'), simd.equal(chunk, b'"'));
        let inside = after_odd_number(quotes) ^ self.was_inside;
        let of_lines = (simd.equal(chunk, b'\n') | returns) & !inside;
        let of_cells = simd.equal(chunk, self.delimiter) & !inside | of_lines;
        // A doubled quote looks like a closing one and an opening one.
        let (opening, closing) = (quotes & inside, quotes & !inside);
        let after_closing = closing << 1 | self.after_closing;
        self.flaws |= opening & !(of_cells << 1 | self.after_end | after_closing);
        self.flaws |= after_closing & !(of_cells | opening);
        self.flaws |= returns & inside;
        self.was_inside = (inside >> 63).wrapping_neg();
        (self.after_end, self.after_closing) = (of_cells >> 63, closing >> 63);
        Ends { of_cells, of_lines }
    }
}

/// The length of some whole rows at the start of the bytes, if their quotes are many and regular.
pub fn cut_regular(bytes: &[u8], dialect: Dialect) -> Option<usize> {
    const SAMPLE: usize = 4096;
    /// Fewer quotes in that are quicker to jump between.
    const MANY: usize = 8;
    let mut scan = Scan::new(dialect)?;
    memchr::memchr_iter(b'"', bytes.get(..SAMPLE)?).nth(MANY)?;
    let mut length = None;
    simd::with_widest(
        #[inline(always)]
        |simd| {
            for (number, chunk) in bytes.as_chunks().0.iter().enumerate() {
                let of_lines = scan.next(simd, chunk).of_lines;
                length =
                    if of_lines == 0 { length } else { Some(64 * number + 64 - of_lines.leading_zeros() as usize) };
            }
        },
    );
    length.filter(|_| scan.flaws == 0)
}

/// Finds the separators and line ends outside quotes, and counts the line ends. `None` if a quote is irregular.
#[inline(always)]
fn find_ends(simd: Simd, bytes: &[u8], mut scan: Scan, ends: &mut Vec<u32>) -> Option<usize> {
    let (chunks, last) = simd::in_chunks(bytes);
    let (mut count, mut line_ends) = (0, 0);
    for (start, chunk) in (0_u32..).step_by(64).zip(chunks.iter().chain([&last])) {
        let Ends { of_cells: mut found, of_lines } = scan.next(simd, chunk);
        line_ends += of_lines.count_ones() as usize;
        if ends.len() < count + 64 {
            ends.resize(count + count / 4 + 1024, 0);
        }
        // Whole rounds of eight, since a loop that ends by the data would mostly be mispredicted.
        let number = found.count_ones() as usize;
        for round in ends[count..count + number.next_multiple_of(8)].as_chunks_mut::<8>().0 {
            for end in round {
                *end = start + found.trailing_zeros();
                found &= found.wrapping_sub(1);
            }
        }
        count += number;
    }
    ends.truncate(count);
    (scan.flaws | scan.was_inside == 0).then_some(line_ends)
}

/// The buffers of one thread.
#[derive(Default)]
pub struct Splitter {
    ends: Vec<u32>,
    copied: Vec<u8>,
}

impl Splitter {
    /// `None` unless the block is regular.
    pub fn split_regular(&mut self, text: &str, dialect: Dialect, width: usize) -> Option<Split> {
        let rows = text.trim_start_matches(['\n', '\r']);
        let (bytes, skipped) = (rows.as_bytes(), (text.len() - rows.len()) as u32);
        let line_end: &[u8] = if bytes.ends_with(b"\r\n") { b"\r\n" } else { b"\n" };
        let scan = Scan::new(dialect).filter(|_| bytes.ends_with(line_end))?;
        let line_ends = simd::with_widest(
            #[inline(always)]
            |simd| find_ends(simd, bytes, scan, &mut self.ends),
        )?;
        let ends_in_row = width - 1 + line_end.len();
        let count = self.ends.len() / ends_in_row;
        if self.ends.len() != count * ends_in_row || line_ends != count * line_end.len() {
            return None;
        }
        let (mut starts, mut start) = (Vec::with_capacity(count), 0);
        for ends in self.ends.chunks_exact(ends_in_row) {
            let (end, last) = (ends[width - 1] as usize, ends[ends_in_row - 1] as usize);
            let is_whole = last + 1 - end == line_end.len() && bytes[end] == line_end[0] && bytes[last] == b'\n';
            let is_filling = |character: char| {
                !character.is_whitespace() && character != '"' && character != dialect.delimiter as char
            };
            let starts_filled = bytes[start].is_ascii_alphanumeric() && bytes[start] != dialect.delimiter;
            if !is_whole || !(starts_filled || rows[start..end].contains(is_filling)) {
                return None;
            }
            starts.push(start as u32);
            start = last + 1;
        }
        self.copied.resize(self.copied.len().max(bytes.len() + STRIDE), 0);
        let pages =
            (0..width).map(|column| self.copy_column(bytes, &starts, ends_in_row, column)).collect::<Option<_>>()?;
        for start in &mut starts {
            *start += skipped;
        }
        Some(Split { pages, starts })
    }

    #[inline(never)]
    fn copy_column(&mut self, bytes: &[u8], starts: &[u32], ends_in_row: usize, column: usize) -> Option<Page> {
        let (copied, mut length, mut ends) = (self.copied.as_mut_slice(), 0, vec![0; starts.len()]);
        for ((row, row_start), end) in self.ends.chunks_exact(ends_in_row).zip(starts).zip(&mut ends) {
            let start = if column == 0 { *row_start } else { row[column - 1] + 1 } as usize;
            let size = row[column] as usize - start;
            match (bytes[start..].first_chunk::<STRIDE>(), copied[length..].first_chunk_mut()) {
                (Some(window), Some(place)) if size <= STRIDE && window[0] != b'"' => {
                    *place = *window;
                    length += size;
                }
                _ => length += copy_any(&bytes[start..][..size], &mut copied[length..]),
            }
            *end = length as u32;
        }
        Some(Page::Texts(Texts::cut_at(simdutf8::basic::from_utf8(&copied[..length]).ok()?.into(), ends)))
    }
}

/// Copies a regular cell without its quotes, and gives its length.
#[inline(never)]
fn copy_any(cell: &[u8], place: &mut [u8]) -> usize {
    let [b'"', inside @ .., b'"'] = cell else {
        place[..cell.len()].copy_from_slice(cell);
        return cell.len();
    };
    let (mut rest, mut length) = (inside, 0);
    loop {
        let quote = search::first(rest, 0, |word| search::equal(word, b'"'));
        let piece = &rest[..rest.len().min(quote + 1)];
        place[length..][..piece.len()].copy_from_slice(piece);
        length += piece.len();
        let Some(after) = rest.get(quote + 2..) else { return length };
        rest = after;
    }
}

/// Splits any block. Cells that a row lacks are null.
pub fn split_any(
    block: &Block,
    request: &Request,
    dialect: Dialect,
    header: &Header,
    findings: &mut Findings,
) -> Result<Split> {
    let (mut cells, width) = (Cells::new(block.text(request)?, dialect), header.names.len());
    let (mut split, mut row, mut ends) =
        (Split { pages: vec![Page::default(); width], starts: Vec::new() }, String::new(), Vec::new());
    while cells.find_row() {
        let (start, mut count, mut excess, mut is_blank) = (cells.at, 0, None, true);
        row.clear();
        ends.clear();
        let read = cells.read_row(|cell| {
            count += 1;
            if count <= width {
                is_blank = is_blank && cell.trim().is_empty() && !request.is_null(cell);
                row.push_str(cell);
                ends.push(row.len());
            } else if !cell.trim().is_empty() {
                excess = Some(count);
            }
        });
        read.map_err(|flaw| request.fault(block.position(cells.at).line, flaw))?;
        if is_blank && excess.is_none() {
            continue;
        } else if excess.is_some() || count < width {
            findings.note_misfit(request, header, excess.unwrap_or(count), block.position(start).line)?;
        }
        let mut cell_start = 0;
        for (column, page) in split.pages.iter_mut().enumerate() {
            page.push(
                ends.get(column)
                    .map_or(Cell::Null, |end| Cell::Text(&row[std::mem::replace(&mut cell_start, *end)..*end])),
            );
        }
        split.starts.push(start as u32);
    }
    for page in &mut split.pages {
        page.shrink();
    }
    Ok(split)
}
