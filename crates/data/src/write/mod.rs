//! Values as tables and as JSON, for people and for other programs.

mod aligned;
mod cell;
mod columns;
mod grid;

use crate::json::{self, Style};
use catena_values::limits::Pace;
use catena_values::{Fault, Result, Value};
use cell::Cell;
use grid::{Grid, Heading, Row};

/// Text is handed on whenever there is so much.
const CHUNK: usize = 32 << 10;

/// A way of writing a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Aligned columns.
    Table,
    /// A Markdown table.
    Markdown,
    /// Cells between separators.
    Delimited {
        /// What stands between them.
        delimiter: u8,
        /// Unless this is set, text that a spreadsheet would run gets a `'` before it.
        is_raw: bool,
    },
    /// One JSON value.
    Json,
    /// A JSON value on a line for each item of a list.
    JsonLines,
}

/// Takes the text, a piece at a time.
pub type Sink<'a> = &'a mut dyn FnMut(&str) -> Result<()>;

/// Text on its way to a sink.
struct Lines<'a> {
    text: String,
    sink: Sink<'a>,
    pace: Pace,
}

impl Lines<'_> {
    fn end_line(&mut self) -> Result<()> {
        self.text.push('\n');
        if self.text.len() >= CHUNK {
            (self.sink)(&self.text)?;
            self.text.clear();
        }
        self.pace.tick()
    }
}

/// Writes a whole result.
pub fn value(value: &Value, layout: Layout, sink: Sink<'_>) -> Result<()> {
    let mut out = Lines { text: String::new(), sink, pace: Pace::default() };
    if columns::write(value, layout, &mut out)? {
        return Ok(());
    }
    match layout {
        Layout::Json | Layout::JsonLines => {
            let items = value.as_list().filter(|_| layout == Layout::JsonLines);
            for item in items.map_or(std::slice::from_ref(value), |items| items.as_slice()) {
                json::write(&item.clone().into_made(), &Style::TAGGED, &mut out.text).and_then(|()| out.end_line())?;
            }
        }
        Layout::Delimited { delimiter, is_raw } => Grid::of(value)?.for_each_row(|_, cells| {
            write_delimited(cells, delimiter, is_raw, &mut out.text).and_then(|()| out.end_line())
        })?,
        Layout::Table | Layout::Markdown => aligned::write(&Grid::of(value)?, layout == Layout::Markdown, &mut out)?,
    }
    (out.sink)(&out.text)
}

/// Writes records one by one, as they are made.
#[derive(Default)]
pub struct Stream {
    /// That of the first record, once there has been one.
    heading: Option<Option<Heading>>,
    text: String,
}

impl Stream {
    /// The text for one more record.
    pub fn record(&mut self, record: &Value, layout: Layout) -> Result<&str> {
        self.text.clear();
        match layout {
            Layout::JsonLines => json::write(record, &Style::TAGGED, &mut self.text)?,
            Layout::Delimited { delimiter, is_raw } => {
                if self.heading.is_none()
                    && let Some(heading) = self.heading.insert(Heading::of(std::slice::from_ref(record))?)
                {
                    write_delimited(heading.names(), delimiter, is_raw, &mut self.text)?;
                    self.text.push('\n');
                }
                let mut cells = Vec::new();
                grid::fill_row(self.heading.iter().flatten().next(), record, &mut cells)?;
                write_delimited(&cells, delimiter, is_raw, &mut self.text)?;
            }
            _ => return Err(Fault::new("records that are written one by one must be JSON Lines, CSV or TSV")),
        }
        self.text.push('\n');
        Ok(&self.text)
    }
}

fn write_delimited(values: &[Value], delimiter: u8, is_raw: bool, out: &mut String) -> Result<()> {
    let mut scratch = String::new();
    for (position, value) in values.iter().enumerate() {
        let Cell { text, is_number } = Cell::of(value, &mut scratch)?;
        if position > 0 {
            out.push(char::from(delimiter));
        }
        // A lone empty cell would be a blank line.
        if text.is_empty() && values.len() == 1 {
            out.push_str("\"\"");
        }
        write_text(text, delimiter, is_raw || is_number, out);
    }
    Ok(())
}

#[inline]
fn write_text(text: &str, delimiter: u8, is_raw: bool, out: &mut String) {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let needs_quotes = text.bytes().any(|byte| byte == delimiter || matches!(byte, b'"' | b'\n' | b'\r'));
    if needs_quotes {
        out.push('"');
    }
    if is_formula && !is_raw {
        out.push('\'');
    }
    if needs_quotes {
        out.push_str(&text.replace('"', "\"\""));
        out.push('"');
    } else {
        out.push_str(text);
    }
}
