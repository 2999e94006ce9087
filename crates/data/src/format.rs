//! The formats, by name, and the reader of each.

use crate::blocks::Blocks;
use crate::{csv, json};
use catena_core::{Result, Value};
use std::io::Read;

/// A way of writing data in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A header and rows of cells between commas, quoted as in RFC 4180. It reads as a list of records.
    ///
    /// A column holds numbers if it has some, spelt as in JSON, and its other cells are empty; those are null.
    /// Any other column holds the text of its cells.
    Csv,
    /// One JSON value.
    Json,
    /// One JSON value on each line that is not blank. It reads as a list.
    JsonLines,
}

impl Format {
    /// The format with this name or file extension, in any letter case.
    pub fn from_name(name: &str) -> Option<Format> {
        match name.to_ascii_lowercase().as_str() {
            "csv" => Some(Format::Csv),
            "json" => Some(Format::Json),
            "jsonl" | "ndjson" => Some(Format::JsonLines),
            _ => None,
        }
    }
}

/// Reads all of `input`, which is UTF-8 and needs no buffer of its own.
///
/// The message of an error starts with `name:line:`, unless the error is that a limit was reached.
pub fn read(format: Format, name: &str, input: &mut dyn Read) -> Result<Value> {
    let blocks = Blocks::new(name, input);
    match format {
        Format::Csv => csv::read(blocks),
        Format::Json => json::read_document(blocks),
        Format::JsonLines => json::read_lines(blocks),
    }
}
