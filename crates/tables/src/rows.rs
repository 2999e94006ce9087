//! Records whose keys are field names, with a vector for each field.

use crate::{Column, Outcome, Stop, Vector, require};
use catena_values::value::{Deferred, Family, headers};
use catena_values::{Equality, Keys, Record, Result, Value};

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

impl Rows {
    fn keys(&self, lane: usize) -> Outcome<&Keys> {
        match &self.shapes {
            None => Ok(&self.names),
            Some(shapes) => Ok(&shapes.keys[shapes.numbers.lane(lane)?.unwrap_or(0)]),
        }
    }

    fn value(&self, lane: usize, name: &Value) -> Outcome<Value> {
        self.names.find(name, Equality::STRICT).map_or(Ok(Value::NULL), |field| self.fields[field].value(lane))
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
                None => self.fields[position].value(lane)?,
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
