//! The data formats, by name.

use std::path::Path;

/// A format of data. A workbook can only be read, and aligned and Markdown tables can only be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Comma-separated values.
    Csv,
    /// Tab-separated values.
    Tsv,
    /// One JSON value.
    Json,
    /// A JSON value on each line.
    JsonLines,
    /// An Excel workbook.
    Xlsx,
    /// Aligned columns, for people.
    Table,
    /// A Markdown table.
    Markdown,
}

impl Format {
    /// The format with this name or extension, in any letter case: `csv`, `tsv`, `json`, `jsonl`, `xlsx`, `table`
    /// or `markdown`, and also `tab`, `ndjson`, `xlsm` and `md`.
    pub fn from_name(name: &str) -> Option<Format> {
        Some(match name.to_ascii_lowercase().as_str() {
            "csv" => Format::Csv,
            "tsv" | "tab" => Format::Tsv,
            "json" => Format::Json,
            "jsonl" | "ndjson" => Format::JsonLines,
            "xlsx" | "xlsm" => Format::Xlsx,
            "table" => Format::Table,
            "markdown" | "md" => Format::Markdown,
            _ => return None,
        })
    }

    /// The format that a file's extension stands for.
    pub fn from_path(path: &Path) -> Option<Format> {
        Format::from_name(path.extension()?.to_str()?)
    }

    /// Whether data can be read in it.
    pub fn is_readable(self) -> bool {
        !matches!(self, Format::Table | Format::Markdown)
    }

    /// Whether results can be written in it.
    pub fn is_writable(self) -> bool {
        self != Format::Xlsx
    }
}
