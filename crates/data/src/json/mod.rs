//! JSON text, in and out.

mod columns;
mod dialect;
mod files;
mod parser;
mod scanner;
mod shapes;
mod strings;
mod writer;

pub use parser::MAX_DEPTH;
pub use strings::{write_escaped, write_quoted};
pub use writer::{Style, key_text, write};

pub(crate) use files::{Layout, each, read};

use catena_values::{Fault, Result, Value};
use dialect::{Dialect, Lenient, Strict};
use parser::Parser;

/// The value that a JSON text spells. `NaN`, `Infinity` and `-Infinity` are allowed too.
///
/// A number with a point or an exponent is a float, and any other an integer of any size. A repeated key
/// takes the last value, a lone surrogate gives U+FFFD, and nesting beyond [`MAX_DEPTH`] is an error.
pub fn parse(text: &str) -> Result<Value> {
    parse_in(text, Lenient)
}

/// As [`parse`], but only JSON itself is allowed, and `number` reads each numeral that is no integer of 64 bits.
pub fn parse_strict(text: &str, number: fn(&str) -> Option<Value>) -> Result<Value> {
    parse_in(text, Strict(number))
}

fn parse_in(text: &str, dialect: impl Dialect) -> Result<Value> {
    Parser::default().parse(text, dialect).map_err(|(at, fault)| {
        if fault.as_limit().is_some() {
            return fault;
        }
        let line = 1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..at]).count();
        Fault::new(format!("invalid JSON at line {line}, column {}: {fault}", column(text, at)))
    })
}

/// The column of a position, in characters and from 1.
fn column(text: &str, at: usize) -> usize {
    1 + text[..text.floor_char_boundary(at)].chars().rev().take_while(|character| *character != '\n').count()
}
