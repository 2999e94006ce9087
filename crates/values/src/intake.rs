//! What a reader of data must know of the language that it reads for.

use crate::{Result, Value};

/// How data from outside becomes a language's values. By default they are the engine's own.
#[derive(Clone, Copy, Default)]
pub struct Intake {
    /// Reads a JSON numeral that is no integer of 64 bits, for a language that does not round it to a float.
    pub exact: Option<fn(&str) -> Option<Value>>,
    /// Replaces a value of a kind that the language lacks. It sees a container after all that is in it.
    pub adopt: Option<fn(Value) -> Result<Value>>,
    /// It divides integers and floats differently, so a table's column must not mix the two.
    pub keeps_numbers_apart: bool,
}

impl Intake {
    /// The default, for use in a constant.
    pub const PLAIN: Intake = Intake { exact: None, adopt: None, keeps_numbers_apart: false };

    /// Whether it takes the engine's values as they are, so that they need not be made before they are used.
    pub fn is_plain(&self) -> bool {
        self.exact.is_none() && self.adopt.is_none() && !self.keeps_numbers_apart
    }
}
