//! The rows and columns that a value makes.

use super::Cell;
use catena_values::fault::shortened;
use catena_values::limits::Pace;
use catena_values::{Equality, Fault, Keys, Result, Value};

/// The names of the columns of some records.
pub struct Heading(Keys);

impl Heading {
    /// All their keys in the order in which they appear, if the first is a record.
    pub fn of(rows: &[Value]) -> Result<Option<Heading>> {
        let Some(first) = rows.iter().find(|row| !row.is_null()).and_then(Value::key_table) else { return Ok(None) };
        let (mut names, mut last, mut pace) = (first.clone(), first, Pace::default());
        for keys in rows.iter().filter_map(Value::key_table) {
            pace.tick()?;
            if !keys.is(last) {
                last = keys;
                for key in keys.list() {
                    names.add(key, Equality::STRICT)?;
                }
            }
        }
        Ok(Some(Heading(names)))
    }

    pub fn names(&self) -> &[Value] {
        self.0.list()
    }
}

/// Adds the cells of a row.
pub fn fill_row(heading: Option<&Heading>, row: &Value, cells: &mut Vec<Value>) -> Result<()> {
    let (start, row) = (cells.len(), &row.clone().into_made());
    match (heading, row.as_record()) {
        (Some(Heading(names)), Some(record)) if names.is(record.table()) => cells.extend_from_slice(record.values()),
        (Some(Heading(names)), Some(record)) => {
            cells.resize(start + names.list().len(), Value::NULL);
            for (key, value) in record.iter() {
                let Some(column) = names.find(key, Equality::STRICT) else {
                    let name = shortened(Cell::of(key, &mut String::new())?.text).into_owned();
                    let fault =
                        Fault::new(format!("a record has the field `{name}`, which the header that was written lacks"));
                    return Err(fault.with_hint("give the first record all the fields, or write JSON Lines"));
                };
                cells[start + column] = value.clone();
            }
        }
        (Some(heading), None) if row.is_null() => cells.resize(start + heading.names().len(), Value::NULL),
        (None, None) => cells.extend_from_slice(row.items().unwrap_or(std::slice::from_ref(row))),
        _ => {
            return Err(Fault::new("the rows make no table, since some are records and some are not")
                .with_hint("JSON can hold any rows"));
        }
    }
    Ok(())
}

/// The name of the column of a record's keys, beside others with these names.
pub fn name_for_keys(names: &[Value]) -> Value {
    let is_free = |name: &String| names.iter().all(|other| other.as_str() != Some(name));
    (0..).map(|count| "key".to_owned() + &"_".repeat(count)).find(is_free).into()
}

/// What a row of a grid is.
#[derive(Clone, Copy, PartialEq)]
pub enum Row {
    Header,
    Data,
}

pub struct Grid<'a> {
    heading: Option<Heading>,
    /// The first cell of each row, if the whole is a record.
    keys: Option<&'a [Value]>,
    rows: &'a [Value],
}

impl<'a> Grid<'a> {
    pub fn of(value: &'a Value) -> Result<Grid<'a>> {
        let (rows, keys) = (
            value.items().unwrap_or(std::slice::from_ref(value)),
            value.as_record().map(|record| record.keys().as_slice()),
        );
        let has_columns = keys.is_none() || rows.iter().all(|row| row.key_table().is_some());
        Ok(Grid { heading: if has_columns { Heading::of(rows)? } else { None }, keys, rows })
    }

    pub fn has_header(&self) -> bool {
        self.heading.is_some() || self.keys.is_some()
    }

    /// Gives the cells of each row.
    pub fn for_each_row(&self, mut take: impl FnMut(Row, &[Value]) -> Result<()>) -> Result<()> {
        let mut cells: Vec<Value> = Vec::new();
        if self.has_header() {
            let names = self.heading.as_ref().map_or_else(|| vec!["value".into()], |heading| heading.names().to_vec());
            cells.extend(self.keys.map(|_| name_for_keys(&names)));
            cells.extend(names);
            take(Row::Header, &cells)?;
        }
        for (position, row) in self.rows.iter().enumerate() {
            cells.clear();
            cells.extend(self.keys.map(|keys| keys[position].clone()));
            match (self.keys, &self.heading) {
                (Some(_), None) => cells.push(row.clone()),
                (_, heading) => fill_row(heading.as_ref(), row, &mut cells)?,
            }
            take(Row::Data, &cells)?;
        }
        Ok(())
    }
}
