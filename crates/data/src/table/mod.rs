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
