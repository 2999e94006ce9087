//! The letters after a regular expression.

use std::fmt::{self, Write};

const LETTERS: &str = "gimy";

/// A bit for each of [`LETTERS`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Flags(u8);

impl Flags {
    pub const GLOBAL: Flags = Flags(1);
    pub const IGNORE_CASE: Flags = Flags(2);
    pub const MULTILINE: Flags = Flags(4);
    pub const STICKY: Flags = Flags(8);

    pub fn parse(letters: &str) -> Option<Flags> {
        letters.chars().try_fold(0, |bits, letter| Some(bits | 1 << LETTERS.find(letter)?)).map(Flags)
    }

    pub fn has(self, flag: Flags) -> bool {
        self.0 & flag.0 != 0
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = LETTERS.char_indices().filter(|(bit, _)| self.has(Flags(1 << bit)));
        letters.try_for_each(|(_, letter)| formatter.write_char(letter))
    }
}
