//! Works out a file's separator and header from its first lines.

use super::cells::{Cells, Dialect};
use crate::blocks::{Blocks, Flow};
use crate::table::{Header, SampleRow, is_numeral};
use crate::{Format, Request};
use catena_values::limits::{self, Limit};
use catena_values::{Result, Warning, memory};

const DELIMITERS: [u8; 4] = *b",;\t|";

const SAMPLED_ROWS: usize = 100;
const SAMPLED_BYTES: usize = 64 << 10;

/// About what a column takes outside of values, for its name and for what is learnt of its cells.
const BYTES_FOR_COLUMN: usize = 512;

/// The first rows as they read in one dialect.
struct Reading {
    dialect: Dialect,
    rows: Vec<SampleRow>,
    /// Where each row ends.
    ends: Vec<usize>,
}

/// How well a reading suits a file. The greater is the better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// The rows that are as wide as the header, less those that are not split at all.
    fit: isize,
    /// The width of the header.
    width: usize,
}

impl Reading {
    fn new(text: &str, dialect: Dialect, newline: u8, mut line: usize) -> Reading {
        let (mut reading, mut cells) =
            (Reading { dialect, rows: Vec::new(), ends: Vec::new() }, Cells::new(text, dialect));
        let lines_in = |part: &str| memchr::memchr_iter(newline, part.as_bytes()).count();
        let mut counted = 0;
        while reading.rows.len() < SAMPLED_ROWS && cells.find_row() {
            let (start, mut row) = (cells.at, Vec::new());
            let take = |cell: &str| match memory::ensure(row.len() * BYTES_FOR_COLUMN) {
                Ok(()) => row.push(cell.to_owned()),
                Err(_) => limits::ring_current(Limit::Memory),
            };
            if cells.read_row(take).is_err() {
                break;
            } else if row.iter().any(|cell| !cell.trim().is_empty()) {
                line += lines_in(&text[std::mem::replace(&mut counted, start)..start]);
                let follows_blank = reading.ends.last().is_some_and(|end| lines_in(&text[*end..start]) > 1);
                reading.rows.push(SampleRow { line, cells: row, follows_blank });
                reading.ends.push(cells.at);
            }
        }
        reading
    }

    fn table(&self, request: &Request) -> &[SampleRow] {
        &self.rows[Header::title(request, &self.rows).rows..]
    }

    fn backslashes(&self, request: &Request) -> Option<Warning> {
        let row =
            self.rows.iter().find(|row| row.cells.iter().any(|cell| cell.starts_with('"') && cell.contains("\\\"")))?;
        let message = "a backslash does not escape a quote here, so the cell keeps its quotes and backslashes";
        Some(request.warning(row.line, message, "export the table with its quotes doubled"))
    }

    /// Whether its commas are those of prose in the header, and of numbers below.
    fn explains_commas(&self, request: &Request) -> bool {
        let [header, data @ ..] = self.table(request) else { return false };
        header.cells.iter().all(|cell| cell.split(',').skip(1).all(|rest| rest.starts_with(' ')))
            && data.iter().flat_map(|row| &row.cells).all(|cell| !cell.contains(',') || is_numeral(cell))
    }

    /// `None` unless its header has several columns.
    fn merit(&self, request: &Request) -> Option<Merit> {
        let table = self.table(request);
        let width = Some(table.first()?.cells.len()).filter(|width| *width > 1)?;
        let fit = |row: &SampleRow| match row.cells.len() {
            count if count == width => 1,
            1 => -1,
            _ => 0,
        };
        Some(Merit { fit: table.iter().map(fit).sum(), width })
    }
}

/// Takes all that stands above the first row of data.
pub fn start(blocks: &mut Blocks, warnings: &mut Vec<Warning>) -> Result<(Dialect, Header)> {
    let (request, newline) = (blocks.request, blocks.newline);
    let lines = |bytes: &[u8]| memchr::memchr_iter(newline, bytes).count();
    let first_line = blocks.first_line()?;
    let has_returns = newline == b'\r' || first_line.ends_with(b"\r");
    let declared = match first_line.strip_suffix(b"\r").unwrap_or(first_line) {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] | [b'"', b's', b'e', b'p', b'=', delimiter, b'"'] => {
            Some(*delimiter).filter(|delimiter| delimiter.is_ascii() && *delimiter != b'"')
        }
        _ => None,
    };
    blocks.skip_lines(request.skip.unwrap_or(0).max(declared.is_some().into()))?;

    // A stream is judged on what has arrived, once that holds a header and a row.
    let usual = Dialect {
        delimiter: if request.format == Some(Format::Tsv) { b'\t' } else { b',' },
        is_padded: false,
        has_returns,
    };
    let stated = request.delimiter.or(declared);
    let (line, is_live) = (blocks.start().line, blocks.is_live());
    let read = |bytes: &[u8], flow: Flow, dialect| {
        let first_lines =
            memchr::memchr_iter(newline, bytes).find(|end| *end > SAMPLED_BYTES && lines(&bytes[..*end]) > 8);
        let end = first_lines
            .or(memchr::memrchr(newline, bytes).filter(|_| flow == Flow::Live))
            .map_or(bytes.len(), |end| end + 1);
        Reading::new(bytes[..end].utf8_chunks().next().map_or("", |chunk| chunk.valid()), dialect, newline, line)
    };
    let enough = if request.has_no_header { 1 } else { 2 };
    blocks.peek(|bytes| {
        let has_rows = |delimiter| read(bytes, Flow::Live, Dialect { delimiter, ..usual }).rows.len() >= enough;
        let (mut delimiters, is_long) =
            (DELIMITERS.into_iter().filter(|_| stated.is_none()).chain(stated), bytes.len() >= SAMPLED_BYTES);
        if is_long { delimiters.any(has_rows) } else { is_live && delimiters.all(has_rows) }
    })?;
    let flow = if blocks.has_ended() { Flow::Whole } else { Flow::Live };
    let head = blocks.peek(|_| true)?;
    let read_with = |delimiter| {
        let plain = read(head, flow, Dialect { delimiter, ..usual });
        let first = plain.table(request).first().map_or(&[][..], |row| &row.cells[1..row.width()]);
        let is_padded = delimiter != b' ' && !first.is_empty() && first.iter().all(|cell| cell.starts_with(' '));
        if is_padded { read(head, flow, Dialect { is_padded, ..plain.dialect }) } else { plain }
    };
    let reading = match stated {
        Some(delimiter) => read_with(delimiter),
        None => choose(request, DELIMITERS.map(read_with), usual.delimiter, warnings)?,
    };
    limits::check()?;
    if reading.rows.is_empty() && head.trim_ascii().is_empty() {
        let message =
            if request.skip > Some(0) { "nothing is left of the input after --skip" } else { "the input is empty" };
        warnings.push(request.warning(line, message, ""));
    }
    warnings.extend(reading.backslashes(request));
    let header = Header::find(request, &reading.rows, warnings);
    limits::check()?;
    blocks.skip(header.rows_used.checked_sub(1).map_or(0, |last| reading.ends[last]));
    Ok((reading.dialect, header))
}

fn choose(request: &Request, mut readings: [Reading; 4], usual: u8, warnings: &mut Vec<Warning>) -> Result<Reading> {
    readings
        .sort_by_cached_key(|reading| std::cmp::Reverse((reading.merit(request), reading.dialect.delimiter == usual)));
    let [best, second, ..] = readings;
    let spelt = |reading: &Reading| match reading.dialect.delimiter {
        b'\t' => "a tab".into(),
        other => format!("`{}`", char::from(other)),
    };
    match (best.merit(request), second.merit(request)) {
        (Some(a), Some(b)) if a.fit == b.fit && best.dialect.delimiter == b',' && second.explains_commas(request) => {
            Ok(second)
        }
        (Some(a), Some(b)) if a.fit == b.fit && best.dialect.delimiter != b'\t' => {
            let (line, hint) = (best.rows[0].line, "name the separator with --delimiter");
            let doubt = format!("the separator may be {} or {}", spelt(&best), spelt(&second));
            if a.width == b.width {
                return Err(request.fault(line, doubt).with_hint(hint));
            }
            warnings.push(request.warning(line, format_args!("{doubt}, and is taken to be the first"), hint));
            Ok(best)
        }
        (Some(_), _) if usual == b'\t' && best.dialect.delimiter != usual => {
            let message = format!("the table should have tabs, but is split at {}", spelt(&best));
            warnings.push(request.warning(best.rows[0].line, message, "if it is one column, give --delimiter tab"));
            Ok(best)
        }
        (Some(_), _) => Ok(best),
        (None, _) => {
            // In a single column, commas may belong to numbers.
            let mut rows_with_commas = best.rows.iter().filter(|row| row.cells.len() > 1).peekable();
            let are_numbers =
                rows_with_commas.peek().is_some() && rows_with_commas.all(|row| is_numeral(&row.cells.join(",")));
            let other = [&best, &second]
                .into_iter()
                .position(|reading| (reading.dialect.delimiter == b';') == (are_numbers && usual == b','));
            Ok(if other == Some(1) { second } else { best })
        }
    }
}
