//! The ways to read numbers and words. The parser is compiled once for each, so neither slows the other.

use super::scanner::Scanner;
use catena_values::{Result, Value};

pub trait Dialect: Copy {
    /// Reads a value that starts with a digit or a minus.
    fn number(self, scanner: &mut Scanner) -> Result<Value>;

    /// Reads a value that is spelt with letters.
    fn word(self, scanner: &mut Scanner) -> Result<Value>;
}

/// Integers and binary floats, with `NaN` and the infinities.
#[derive(Clone, Copy)]
pub struct Lenient;

impl Dialect for Lenient {
    #[inline(always)]
    fn number(self, scanner: &mut Scanner) -> Result<Value> {
        scanner.number()
    }

    #[inline(always)]
    fn word(self, scanner: &mut Scanner) -> Result<Value> {
        scanner.word()
    }
}

/// JSON alone, with the caller's reading of each numeral that is no small integer, `-0` included.
#[derive(Clone, Copy)]
pub struct Strict(pub fn(&str) -> Option<Value>);

impl Dialect for Strict {
    #[inline]
    fn number(self, scanner: &mut Scanner) -> Result<Value> {
        if scanner.rest().starts_with(b"-I") {
            scanner.at += 1;
            return Err(scanner.expected("a digit"));
        }
        let start = scanner.at;
        let (number, numeral) = (scanner.number()?, &scanner.text[start..scanner.at]);
        if number.as_int().is_some() && numeral != "-0" {
            return Ok(number);
        }
        self.0(numeral).ok_or_else(|| {
            scanner.at = start;
            scanner.expected("a number within range")
        })
    }

    fn word(self, scanner: &mut Scanner) -> Result<Value> {
        if let [b'N' | b'I', ..] = scanner.rest() { Err(scanner.expected("a value")) } else { scanner.word() }
    }
}

/// As [`Strict`], with `NaN` and the infinities as floats.
#[derive(Clone, Copy)]
pub struct Exact(pub Strict);

impl Dialect for Exact {
    fn number(self, scanner: &mut Scanner) -> Result<Value> {
        if scanner.rest().starts_with(b"-I") { scanner.word() } else { self.0.number(scanner) }
    }

    fn word(self, scanner: &mut Scanner) -> Result<Value> {
        scanner.word()
    }
}
