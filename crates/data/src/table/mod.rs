//! What tables have in common, whatever file they come from: a header, rows, and a type for each column.

mod column;
mod header;
mod numerals;
mod plain;
mod rows;
mod types;

pub use header::{Header, SampleRow};
pub use numerals::is_numeral;
pub use plain::Numbers;
pub use rows::{Findings, Rows};
pub use types::{Judging, Typing};

use catena_values::{List, Result, Value};

/// The rows of a table that was read into columns, as real records.
pub fn real_rows(table: Value) -> Result<List> {
    List::collect(table.into_list().unwrap_or_default().into_iter().map(Value::into_made))
}

/// A cell that a message can point to. The least is the first in the file.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Example {
    line: usize,
    text: String,
}

impl Example {
    fn new(line: usize, text: &str) -> Example {
        Example {
            line,
            text: catena_values::fault::shortened(text).escape_debug().collect::<String>().replace("\\'", "'"),
        }
    }

    fn first(a: Option<Example>, b: Option<Example>) -> Option<Example> {
        a.into_iter().chain(b).min()
    }
}
