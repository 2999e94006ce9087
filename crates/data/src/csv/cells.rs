//! Finding the rows and cells of delimited text.

use crate::search;

/// How a file is punctuated.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: u8,
    /// Spaces stand after the separators, and are no part of the cells.
    pub is_padded: bool,
    /// Lines end in CR or CR LF, so that those in a cell stand for plain line breaks.
    pub has_returns: bool,
}

/// What comes of a quote at the start of a cell.
enum Quote {
    /// It closes at the first position, and the cell ends at the second.
    Closed(usize, usize),
    /// It is part of the text, as in `"Big" deal`.
    Literal,
    /// It has not closed when the bytes end.
    Open,
    /// It closes in the middle of a cell on a later line.
    Stray,
}

impl Dialect {
    #[inline(always)]
    fn ends_cell(self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\r'
    }

    #[inline]
    fn quote(self, bytes: &[u8], open: usize) -> Quote {
        let next_quote = |from| search::first(bytes, from, |word| search::equal(word, b'"'));
        let mut close = next_quote(open + 1);
        while bytes.get(close + 1) == Some(&b'"') {
            close = next_quote(close + 2);
        }
        if close == bytes.len() {
            return Quote::Open;
        }
        let is_space = |byte: &&u8| matches!(**byte, b' ' | b'\t') && **byte != self.delimiter;
        let end = close + 1 + bytes[close + 1..].iter().take_while(is_space).count();
        match bytes.get(end) {
            Some(next) if !self.ends_cell(*next) => {
                if memchr::memchr2(b'\n', b'\r', &bytes[open..close]).is_some() {
                    Quote::Stray
                } else {
                    Quote::Literal
                }
            }
            _ => Quote::Closed(close, end),
        }
    }

    /// The length of the whole rows at the start of the bytes.
    pub fn cut(self, bytes: &[u8]) -> Option<usize> {
        let last_end = memchr::memrchr2(b'\n', b'\r', bytes)? + 1;
        let (bytes, mut at, mut quoted) = (&bytes[..last_end], 0, Vec::new());
        while let Some(open) = memchr::memchr(b'"', &bytes[at..]).map(|distance| at + distance) {
            let before = bytes[..open].iter().rfind(|byte| !(self.is_padded && **byte == b' '));
            at = open + 1;
            match before.is_none_or(|byte| self.ends_cell(*byte)).then(|| self.quote(bytes, open)) {
                Some(Quote::Closed(_, end)) => {
                    quoted.push(open..end);
                    at = end;
                }
                // The parser will stop there, and must see where it seems to close.
                Some(Quote::Stray) => break,
                Some(Quote::Open) => {
                    // The row that is not whole starts at the last line end outside the quoted cells before it.
                    let mut end = open;
                    loop {
                        let cell = quoted.pop();
                        let start = cell.as_ref().map_or(0, |cell| cell.end);
                        match memchr::memrchr2(b'\n', b'\r', &bytes[start..end]) {
                            Some(distance) => return Some(start + distance + 1),
                            None => end = cell?.start,
                        }
                    }
                }
                _ => {}
            }
        }
        Some(last_end)
    }
}

/// The cells of whole rows.
pub struct Cells<'a> {
    text: &'a str,
    dialect: Dialect,
    ends: search::Finder<'a>,
    scratch: String,
    /// How many bytes have been used. The end of a row is used only on the way to the next.
    pub at: usize,
}

impl<'a> Cells<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Cells<'a> {
        let ends = search::Finder::new(text.as_bytes(), [dialect.delimiter, b'\n', b'\r']);
        Cells { text, dialect, ends, scratch: String::new(), at: 0 }
    }

    /// Skips line ends, and says whether a row follows.
    #[inline(always)]
    pub fn find_row(&mut self) -> bool {
        let bytes = self.text.as_bytes();
        while let Some(b'\n' | b'\r') = bytes.get(self.at) {
            self.at += 1;
        }
        self.at < bytes.len()
    }

    /// Gives each cell of the row to `take`. After an error the position is that of the quote that is to blame.
    #[inline(always)]
    pub fn read_row(&mut self, mut take: impl FnMut(&str)) -> Result<(), &'static str> {
        let (text, bytes, Dialect { delimiter, is_padded, .. }) = (self.text, self.text.as_bytes(), self.dialect);
        loop {
            if is_padded {
                self.at += bytes[self.at..].iter().take_while(|byte| **byte == b' ').count();
            }
            let start = self.at;
            let (cell, end) = match (bytes.get(start) == Some(&b'"')).then(|| self.dialect.quote(bytes, start)) {
                None | Some(Quote::Literal) => {
                    let end = self.ends.first(start);
                    (if is_padded { text[start..end].trim_end_matches(' ') } else { &text[start..end] }, end)
                }
                Some(Quote::Closed(close, end)) => {
                    (unquoted(&text[start + 1..close], self.dialect, &mut self.scratch), end)
                }
                Some(Quote::Open) => return Err("a quote is never closed"),
                // A quote that was left open seems to close at the next one, so the line to show is where it opened.
                Some(Quote::Stray) => return Err("a quote is not closed at the end of its cell"),
            };
            take(cell);
            let goes_on = bytes.get(end) == Some(&delimiter);
            self.at = end + usize::from(goes_on);
            if !goes_on {
                return Ok(());
            }
        }
    }
}

/// What is between quotes, with doubled ones made single.
fn unquoted<'a>(written: &'a str, dialect: Dialect, out: &'a mut String) -> &'a str {
    let other = if dialect.has_returns { b'\r' } else { b'"' };
    let next =
        |text: &str| search::first(text.as_bytes(), 0, |word| search::equal(word, b'"') | search::equal(word, other));
    let (mut plain, mut rest) = written.split_at(next(written));
    if rest.is_empty() {
        return written;
    }
    out.clear();
    loop {
        out.push_str(plain);
        let (meant, length) = match rest.as_bytes() {
            [] => return out,
            [b'"', ..] => ('"', 2),
            [b'\r', b'\n', ..] => ('\n', 2),
            _ => ('\n', 1),
        };
        out.push(meant);
        (plain, rest) = rest[length..].split_at(next(&rest[length..]));
    }
}
