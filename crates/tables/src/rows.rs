//! Records whose keys are field names, with a vector for each field.

use crate::{Column, Outcome, Page, Stop, Vector, require};
use catena_values::value::{Deferred, Family, headers};
use catena_values::{Equality, Keys, Record, Result, Value};
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

/// A record for each lane.
pub struct Rows {
    /// All the names.
    pub names: Keys,
    /// The values under each name. A row that lacks the field has null.
    pub fields: Vec<Vector>,
    /// `None` if every row has all the fields, in this order.
    pub shapes: Option<Shapes>,
    /// How many there are.
    pub lanes: usize,
    cursors: RefCell<Vec<Cursor>>,
}

/// The fields that each row has.
pub struct Shapes {
    /// Each choice and order of names that any has.
    pub keys: Vec<Keys>,
    /// Which of those each has.
    pub numbers: Column,
}

impl From<Rows> for Vector {
    fn from(rows: Rows) -> Vector {
        Vector::Rows(Family::new(rows))
    }
}

/// Where a field was last read. Code that goes through the rows in order gets their cells a few hundred at a time.
#[derive(Clone, Default)]
struct Cursor {
    last_lane: usize,
    lanes: Range<usize>,
    page: Option<Arc<Page>>,
}

impl Cursor {
    const CLOSE: usize = 16;
    const AHEAD: usize = 1024;

    #[inline]
    fn value(&mut self, column: &Column, lane: usize) -> Outcome<Value> {
        let is_next = lane.wrapping_sub(std::mem::replace(&mut self.last_lane, lane) + 1) < Cursor::CLOSE;
        if is_next && !self.lanes.contains(&lane) {
            let lanes = lane..column.len().min(lane + column.lanes_in_job().min(Cursor::AHEAD));
            (self.page, self.lanes) = (Some(column.read(lanes.clone())?), lanes);
        }
        match &self.page {
            Some(page) if self.lanes.contains(&lane) => Ok(page.cell(lane - self.lanes.start).value()),
            _ => column.value(lane),
        }
    }
}

impl Rows {
    /// So many records with all these fields.
    pub fn new(lanes: usize, names: Keys, fields: Vec<Vector>) -> Rows {
        Rows { cursors: vec![Cursor::default(); fields.len()].into(), names, fields, shapes: None, lanes }
    }

    /// The same, where each has only some of the fields.
    pub fn with_shapes(self, shapes: Option<Shapes>) -> Rows {
        Rows { shapes, ..self }
    }

    #[inline]
    fn cell(&self, lane: usize, field: usize) -> Outcome<Value> {
        match &self.fields[field] {
            Vector::Column(column) => self.cursors.borrow_mut()[field].value(column, lane),
            other => other.value(lane),
        }
    }

    fn keys(&self, lane: usize) -> Outcome<&Keys> {
        match &self.shapes {
            None => Ok(&self.names),
            Some(shapes) => Ok(&shapes.keys[shapes.numbers.lane(lane)?.unwrap_or(0)]),
        }
    }

    #[inline]
    fn value(&self, lane: usize, name: &Value) -> Outcome<Value> {
        // Among a few names, a look at the bits of each is quicker than a hash.
        let by_bits = self.names.list().iter().take(16).position(|other| other.is(name));
        by_bits
            .or_else(|| self.names.find(name, Equality::STRICT))
            .map_or(Ok(Value::NULL), |field| self.cell(lane, field))
    }
}

impl Deferred for Rows {
    fn has_records(&self) -> bool {
        true
    }

    fn size(&self, lane: usize) -> Result<usize> {
        Ok(self.keys(lane)?.list().len())
    }

    fn make(&self, lane: usize) -> Result<Value> {
        let keys = self.keys(lane)?;
        let mut record = Record::from_values(keys.clone(), []);
        for (position, place) in record.values_mut().iter_mut().enumerate() {
            *place = match self.shapes {
                None => self.cell(lane, position)?,
                Some(_) => self.value(lane, &keys.list()[position])?,
            };
        }
        Ok(record.into())
    }

    fn keys_of_row(&self, lane: usize) -> Option<&Keys> {
        self.keys(lane).ok()
    }

    fn field(&self, lane: usize, name: &Value) -> Result<Option<Value>> {
        if name.as_text().is_none() {
            return Ok(None);
        }
        let value = self.value(lane, name)?;
        if value.is_null() && self.keys(lane)?.find(name, Equality::STRICT).is_none() {
            self.keys(lane)?.note_miss(name);
        }
        Ok(Some(value))
    }
}

impl Vector {
    /// What each row has under a name. It is null for a row that lacks it, and for a gap.
    pub fn field(&self, name: &Value) -> Outcome<Vector> {
        let (Vector::Rows(rows), Some(spelling)) = (self.base(), name.as_str()) else { return Err(Stop::Unsuited) };
        let field = rows.names.find(name, Equality::STRICT);
        // Whether a warning is due depends on the very rows that are asked.
        let may_lack = field.is_none() || rows.shapes.is_some();
        require(!may_lack || headers::near_miss(spelling, rows.names.list()).is_none())?;
        field.map_or(Ok(Vector::Same(Value::NULL)), |field| rows.fields[field].pick_like(self))
    }

    /// The names and the vector of each, if all lanes have records with just these fields.
    pub fn fields(&self) -> Outcome<(Keys, Vec<Vector>)> {
        let Vector::Rows(rows) = self.base() else { return Err(Stop::Unsuited) };
        require(rows.shapes.is_none() && !self.has_gaps())?;
        Ok((rows.names.clone(), rows.fields.iter().map(|field| field.pick_like(self)).collect::<Outcome<_>>()?))
    }
}
