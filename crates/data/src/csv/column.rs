//! Deciding, in one pass, whether a column holds numbers or text.
//!
//! Cells are read as numbers until one is not. Those before it are turned back into text at the end, so a
//! number that does not tell its own spelling, such as `1.50`, has that spelling noted.

use crate::numeral;
use crate::text_cache::TextCache;
use catena_core::limits::Pace;
use catena_core::{Result, Text, Value};

/// What is known of a column from its cells so far.
#[derive(Default)]
pub struct Column {
    is_text: bool,
    has_numbers: bool,
    /// How many cells, from the first, were read as numbers or nulls.
    guessed: usize,
    /// The noted spellings, in order, each with a space after it.
    spellings: String,
    texts: TextCache,
}

impl Column {
    /// The value of the next cell, until [`Column::settle`] has the last word.
    #[inline(always)]
    pub fn value(&mut self, cell: &str) -> Value {
        if !self.is_text {
            if let Some(value) = self.number_or_null(cell) {
                self.guessed += 1;
                return value;
            }
            self.is_text = true;
        }
        self.texts.value(cell)
    }

    #[inline(always)]
    fn number_or_null(&mut self, cell: &str) -> Option<Value> {
        if cell.is_empty() {
            return Some(Value::NULL);
        }
        let mut end = 0;
        let number = numeral::scan(cell, &mut end).ok()?;
        // Something like `12e4567` is a code rather than infinity.
        if end < cell.len() || number.as_float().is_some_and(f64::is_infinite) {
            return None;
        }
        if self_spelling(&number).is_none() {
            self.spellings.push_str(cell);
            self.spellings.push(' ');
        }
        self.has_numbers = true;
        Some(number)
    }

    /// The bytes that it holds outside any value.
    pub fn footprint(&self) -> usize {
        self.spellings.capacity()
    }

    /// Given all the column's values in order, turns back into text those that were wrongly guessed.
    pub fn settle<'a>(&mut self, values: impl Iterator<Item = &'a mut Value>) -> Result<()> {
        if self.has_numbers && !self.is_text {
            return Ok(());
        }
        let (mut spellings, mut pace) = (self.spellings.split(' '), Pace::default());
        for value in values.take(self.guessed) {
            pace.tick()?;
            *value = match self_spelling(value) {
                Some(number) => Text::from_int(number).into(),
                None if value.is_null() => Text::default().into(),
                None => self.texts.value(spellings.next().unwrap_or_default()),
            };
        }
        Ok(())
    }
}

/// The integer, if it has only one spelling and that is quick to write. Zero may have been `-0`.
#[inline]
fn self_spelling(number: &Value) -> Option<i64> {
    number.as_int().filter(|number| *number != 0)
}
