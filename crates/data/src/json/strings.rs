//! JSON strings and their escapes, in both directions.

use super::scanner::Scanner;
use crate::search;
use catena_values::Result;
use std::fmt::Write;

/// Marks the bytes that cannot stand for themselves in a string.
#[inline(always)]
fn special(word: u64) -> u64 {
    search::equal(word, b'"') | search::equal(word, b'\\') | search::below(word, b' ')
}

impl<'a> Scanner<'a> {
    /// Reads a string whose opening quote has been taken. One with escapes is built in `scratch`.
    #[inline(always)]
    pub fn string<'b>(&mut self, scratch: &'b mut String) -> Result<&'b str>
    where
        'a: 'b,
    {
        let plain = self.plain_run();
        if self.rest().first() == Some(&b'"') {
            self.at += 1;
            return Ok(plain);
        }
        self.escaped_string(plain, scratch)?;
        Ok(scratch)
    }

    #[inline(always)]
    fn plain_run(&mut self) -> &'a str {
        let start = self.at;
        self.at = search::first(self.text.as_bytes(), start, special);
        &self.text[start..self.at]
    }

    fn escaped_string(&mut self, start: &str, out: &mut String) -> Result<()> {
        out.clear();
        out.push_str(start);
        loop {
            match self.rest().first() {
                Some(b'"') => {
                    self.at += 1;
                    return Ok(());
                }
                Some(b'\\') => out.push(self.escape()?),
                None | Some(b'\n' | b'\r') => return Err(self.expected("the string's closing `\"`")),
                Some(_) => return Err(self.expected("an escape in place of a control character")),
            }
            out.push_str(self.plain_run());
        }
    }

    fn escape(&mut self) -> Result<char> {
        self.at += 1;
        let character = match self.rest().first() {
            Some(same @ (b'"' | b'\\' | b'/')) => char::from(*same),
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'b') => '\u{8}',
            Some(b'f') => '\u{c}',
            Some(b'u') => return self.unicode_escape(),
            _ => return Err(self.expected("one of `\"\\/bfnrtu` after a backslash")),
        };
        self.at += 1;
        Ok(character)
    }

    fn unicode_escape(&mut self) -> Result<char> {
        self.at += 1;
        let mut code = code_unit(self.rest()).ok_or_else(|| self.expected("four hexadecimal digits"))?;
        self.at += 4;
        if let 0xD800..0xDC00 = code
            && let Some(low @ 0xDC00..0xE000) = self.rest().strip_prefix(b"\\u").and_then(code_unit)
        {
            self.at += 6;
            code = 0x1_0000 + ((code - 0xD800) << 10) + (low - 0xDC00);
        }
        Ok(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
    }
}

fn code_unit(bytes: &[u8]) -> Option<u32> {
    bytes.get(..4)?.iter().try_fold(0, |code, digit| Some(code << 4 | char::from(*digit).to_digit(16)?))
}

/// Writes a string in quotes. With `is_ascii`, all beyond `~` is escaped too.
pub fn write_quoted(out: &mut String, string: &str, is_ascii: bool) {
    out.push('"');
    write_escaped(out, string, is_ascii);
    out.push('"');
}

/// As [`write_quoted`], without the quotes around it.
#[inline]
pub fn write_escaped(out: &mut String, mut string: &str, is_ascii: bool) {
    let marks = |word| special(word) | if is_ascii { search::equal(word, 0x7F) | search::not_ascii(word) } else { 0 };
    loop {
        let (plain, rest) = string.split_at(search::first(string.as_bytes(), 0, marks));
        out.push_str(plain);
        let mut characters = rest.chars();
        match characters.next() {
            None => return,
            Some('"') => out.push_str("\\\""),
            Some('\\') => out.push_str("\\\\"),
            Some('\n') => out.push_str("\\n"),
            Some('\r') => out.push_str("\\r"),
            Some('\t') => out.push_str("\\t"),
            Some('\u{8}') => out.push_str("\\b"),
            Some('\u{c}') => out.push_str("\\f"),
            Some(other) => {
                for unit in other.encode_utf16(&mut [0; 2]) {
                    let _ = write!(out, "\\u{unit:04x}");
                }
            }
        }
        string = characters.as_str();
    }
}
