//! Writes a table straight from its columns, on all cores.

use super::grid::name_for_keys;
use super::{Layout, Lines, write_delimited, write_text};
use crate::json::{self, Style};
use catena_tables::{Cell, Column, Entries, Outcome, Page, Stop, Vector, require, workers};
use catena_values::{Result, Value, number};
use std::ops::Range;

/// The text of any row: some cells, each after a fixed text, and a fixed end.
#[derive(Default)]
struct Template {
    cells: Vec<(String, Column)>,
    end: String,
    lanes: usize,
}

impl Template {
    fn add_cell(&mut self, vector: &Vector) -> Outcome<()> {
        self.cells.push((std::mem::take(&mut self.end), vector.column(self.lanes).ok_or(Stop::Unsuited)?));
        Ok(())
    }

    fn add_json(&mut self, vector: &Vector) -> Outcome<()> {
        match vector.base() {
            Vector::Rows(_) => {
                let (names, fields) = vector.fields()?;
                self.end.push('{');
                for (position, (name, field)) in names.list().iter().zip(&fields).enumerate() {
                    self.end.push_str(if position > 0 { ", " } else { "" });
                    json::write_quoted(&mut self.end, name.as_str().ok_or(Stop::Unsuited)?, false);
                    self.end.push_str(": ");
                    self.add_json(field)?;
                }
                self.end.push('}');
            }
            Vector::Tuples(_) => {
                self.end.push('[');
                for (position, place) in vector.places()?.iter().enumerate() {
                    self.end.push_str(if position > 0 { ", " } else { "" });
                    self.add_json(place)?;
                }
                self.end.push(']');
            }
            _ => self.add_cell(vector)?,
        }
        Ok(())
    }

    /// Adds a column for each cell, and gives the header, if there is one.
    fn add_grid(&mut self, entries: &Entries, delimiter: u8) -> Outcome<Vec<Value>> {
        let (mut header, mut cells) = match (entries.items.base(), &entries.keys) {
            (Vector::Rows(_), _) => entries.items.fields().map(|(names, fields)| (names.list().to_vec(), fields))?,
            (Vector::Tuples(_), None) => (Vec::new(), entries.items.places()?),
            (_, None) => (Vec::new(), vec![entries.items.clone()]),
            (_, Some(_)) => (vec!["value".into()], vec![entries.items.clone()]),
        };
        require(!cells.is_empty())?;
        if let Some(keys) = &entries.keys {
            header.insert(0, name_for_keys(&header));
            cells.insert(0, keys.clone());
        }
        for (position, cell) in cells.iter().enumerate() {
            self.end.extend((position > 0).then_some(char::from(delimiter)));
            self.add_cell(cell)?;
        }
        Ok(header)
    }

    fn text(&self, lanes: Range<usize>, layout: Layout) -> Outcome<String> {
        let pages = self.cells.iter().map(|(_, column)| column.read(lanes.clone())).collect::<Outcome<Vec<_>>>()?;
        let is_alone = pages.len() == 1;
        let are_bare: Vec<bool> = pages.iter().map(|page| is_bare(page, layout) && !is_alone).collect();
        let mut out = String::new();
        for row in 0..lanes.len() {
            if layout == Layout::Json && lanes.start + row > 0 {
                out.push_str(", ");
            }
            for (((before, _), page), is_bare) in self.cells.iter().zip(&pages).zip(&are_bare) {
                out.push_str(before);
                match (page.cell(row), layout) {
                    (Cell::Text(text), Layout::Delimited { .. }) if *is_bare => out.push_str(text),
                    (Cell::Text(text), _) if *is_bare => {
                        out.push('"');
                        out.push_str(text);
                        out.push('"');
                    }
                    (cell, _) => write_cell(cell, layout, is_alone, &mut out)?,
                }
            }
            out.push_str(&self.end);
            if row == 0 {
                out.reserve((out.len() + out.len() / 4).min(1 << 10) * lanes.len());
            }
        }
        Ok(out)
    }
}

/// Whether a page is texts that need no escape, no quotes of their own and no guard against formulas.
fn is_bare(page: &Page, layout: Layout) -> bool {
    let Page::Texts(texts) = page else { return false };
    let bytes = texts.joined().as_bytes();
    let Layout::Delimited { delimiter, .. } = layout else {
        return bytes.iter().fold(true, |is_bare, byte| is_bare & (*byte >= b' ') & (*byte != b'"') & (*byte != b'\\'));
    };
    bytes.iter().fold(true, |is_bare, byte| is_bare & (*byte >= b' ') & (*byte != b'"') & (*byte != delimiter))
        && (0..texts.len())
            .all(|index| texts.get(index).bytes().next().is_none_or(|first| first.is_ascii_alphanumeric()))
}

#[inline(always)]
fn write_cell(cell: Cell<'_>, layout: Layout, is_alone: bool, out: &mut String) -> Result<()> {
    match (cell, layout) {
        (Cell::Integer(number), _) => number::write_int(out, number),
        (Cell::Float(number), _) if number.is_finite() => number::write_float(out, number),
        (Cell::Text(text), Layout::Delimited { delimiter, is_raw }) if !is_alone => {
            write_text(text, delimiter, is_raw, out)
        }
        (Cell::Null, Layout::Delimited { .. }) if !is_alone => {}
        (Cell::Null, Layout::Delimited { .. }) => out.push_str("\"\""),
        (Cell::Text(text), Layout::Json | Layout::JsonLines) => json::write_quoted(out, text, false),
        (_, Layout::Delimited { delimiter, is_raw }) => write_delimited(&[cell.value()], delimiter, is_raw, out)?,
        _ => json::write(&cell.value(), &Style::TAGGED, out)?,
    }
    Ok(())
}

/// The text before the rows, and their template.
fn plan(value: &Value, layout: Layout) -> Outcome<(String, Template)> {
    require(Entries::is_large(value))?;
    let entries = Entries::of_value(value)?;
    require(!entries.is_empty())?;
    let (mut start, mut template) = (String::new(), Template { lanes: entries.len(), ..Template::default() });
    match layout {
        Layout::Delimited { delimiter, is_raw } => {
            let header = template.add_grid(&entries, delimiter)?;
            if !header.is_empty() {
                write_delimited(&header, delimiter, is_raw, &mut start)?;
                start.push('\n');
            }
        }
        Layout::Json | Layout::JsonLines if entries.keys.is_none() => template.add_json(&entries.items)?,
        _ => return Err(Stop::Unsuited),
    }
    if layout == Layout::Json {
        start.push('[')
    } else {
        template.end.push('\n')
    }
    Ok((start, template))
}

/// Writes a value if it is a table of plain cells, and tells whether it has.
pub fn write(value: &Value, layout: Layout, out: &mut Lines) -> Result<bool> {
    let (start, template) = match plan(value, layout) {
        Err(Stop::Unsuited) => return Ok(false),
        plan => plan?,
    };
    let jobs = Column::jobs(template.lanes, &template.cells.iter().map(|(_, column)| column).collect::<Vec<_>>())?;
    (out.sink)(&start)?;
    workers::in_order(jobs, |lanes| template.text(lanes, layout), |text| (out.sink)(&text))?;
    (out.sink)(if layout == Layout::Json { "]\n" } else { "" })?;
    Ok(true)
}
