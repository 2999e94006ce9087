//! Reading a pattern or a replacement template, and the escapes that both have.

use catena_values::fault::shortened;
use catena_values::{Fault, Result};
use std::fmt::Display;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    /// What the text is, for errors.
    role: &'static str,
    source: &'a str,
    pub rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(role: &'static str, source: &'a str) -> Scanner<'a> {
        Scanner { role, source, rest: source }
    }

    /// An error at the character that was read last.
    pub fn fault(&self, cause: impl Display) -> Fault {
        let position = self.source[..self.source.len() - self.rest.len()].chars().count();
        Fault::new(format!("bad {} `{}`: {cause} (at character {position})", self.role, shortened(self.source)))
    }

    pub fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    /// Reads `expected`, if it comes next.
    pub fn eat(&mut self, expected: &str) -> bool {
        self.rest.strip_prefix(expected).map(|rest| self.rest = rest).is_some()
    }

    /// Reads up to `most` digits.
    pub fn digits(&mut self, radix: u32, most: usize) -> &'a str {
        let length = self.rest.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        let digits;
        (digits, self.rest) = self.rest.split_at(length);
        digits
    }

    /// Reads past `end`, and gives what came before it.
    pub fn until(&mut self, end: char) -> Result<&'a str> {
        let before;
        (before, self.rest) = self.rest.split_once(end).ok_or_else(|| self.fault(format!("`{end}` is missing")))?;
        Ok(before)
    }

    /// The character after a backslash.
    pub fn escaped(&mut self) -> Result<char> {
        self.next().ok_or_else(|| self.fault("it ends in a backslash"))
    }

    pub fn unknown_escape(&self, letter: char) -> Fault {
        self.fault(format!("unknown escape `\\{letter}`"))
    }

    /// After a backslash, reads the number of a group. A leading zero or three octal digits are a character instead.
    pub fn group_number(&mut self) -> Option<i64> {
        let is_octal = self.rest.starts_with('0') || { *self }.digits(8, 3).len() == 3;
        if is_octal { None } else { self.digits(10, 2).parse().ok() }
    }

    /// After a backslash, reads a character that is given in octal or by a letter such as `n`.
    pub fn octal_or_control(&mut self) -> Result<Option<char>> {
        if let Ok(code) = u32::from_str_radix(self.digits(8, 3), 8) {
            let byte = u8::try_from(code).map_err(|_| self.fault("an octal escape is at most `\\377`"))?;
            return Ok(Some(byte.into()));
        }
        let controls =
            [("a", '\x07'), ("b", '\x08'), ("f", '\x0c'), ("n", '\n'), ("r", '\r'), ("t", '\t'), ("v", '\x0b')];
        Ok(controls.into_iter().find(|(letter, _)| self.eat(letter)).map(|(_, control)| control))
    }
}
