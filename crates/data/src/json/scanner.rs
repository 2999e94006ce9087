//! A position in JSON text, and the tokens that need no memory: space, punctuation, words and numbers.

use crate::numeral;
use catena_values::{Fault, Result, Value};

/// A text, and how far it has been read.
pub struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Scanner<'a> {
    /// What has not been read.
    #[inline(always)]
    pub fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// Skips white space, and returns the byte after it.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | b'\n' | b'\r' | b'\t') => self.at += 1,
                next => return next.copied(),
            }
        }
    }

    /// Skips white space and then `byte`, if that comes next.
    #[inline(always)]
    pub fn take(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    /// Skips white space and then `byte`, which must come next.
    #[inline(always)]
    pub fn require(&mut self, byte: u8, expected: &str) -> Result<()> {
        if self.take(byte) { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// Skips white space, which must be all that is left.
    #[inline]
    pub fn require_end(&mut self) -> Result<()> {
        if self.peek().is_none() { Ok(()) } else { Err(self.expected("nothing after the value")) }
    }

    /// Reads a number, `-Infinity` included.
    #[inline(always)]
    pub fn number(&mut self) -> Result<Value> {
        if self.rest().starts_with(b"-I") {
            return self.word();
        }
        let mut at = self.at;
        let number = numeral::scan(self.text, &mut at);
        self.at = at;
        number.map_err(|expected| self.expected(expected))
    }

    /// Reads a value that is spelt with letters.
    pub fn word(&mut self) -> Result<Value> {
        let (length, value) = match self.rest() {
            [b'n', b'u', b'l', b'l', ..] => (4, Value::NULL),
            [b't', b'r', b'u', b'e', ..] => (4, Value::bool(true)),
            [b'f', b'a', b'l', b's', b'e', ..] => (5, Value::bool(false)),
            [b'N', b'a', b'N', ..] => (3, Value::float(f64::NAN)),
            rest if rest.starts_with(b"Infinity") => (8, Value::float(f64::INFINITY)),
            rest if rest.starts_with(b"-Infinity") => (9, Value::float(f64::NEG_INFINITY)),
            _ => return Err(self.expected("a value")),
        };
        self.at += length;
        Ok(value)
    }

    /// The fault of finding something else here.
    #[cold]
    pub fn expected(&self, expected: &str) -> Fault {
        let rest = self.text.get(self.at..).unwrap_or_default();
        let found = match rest.chars().next() {
            None => "nothing more".into(),
            Some('\n' | '\r') => "a line break".into(),
            Some(first) if first.is_alphanumeric() => {
                format!("`{}`", rest.chars().take_while(|next| next.is_alphanumeric()).take(20).collect::<String>())
            }
            Some(first) if first.is_ascii_graphic() => format!("`{first}`"),
            Some(first) => format!("U+{:04X}", u32::from(first)),
        };
        Fault::new(format!("expected {expected}, but found {found}"))
    }
}
