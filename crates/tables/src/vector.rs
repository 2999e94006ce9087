//! A value for each lane.

use crate::column::scan;
use crate::{Column, Entries, NO_LANE, Outcome, Page, Rows, Stop, Store, Stored, require};
use catena_values::value::Family;
use catena_values::{List, Value};
use std::rc::Rc;

/// Any value for each of a number of lanes. Whoever has it knows how many those are.
#[derive(Clone)]
pub enum Vector {
    /// The same in each.
    Same(Value),
    /// Nulls, booleans, numbers and strings.
    Column(Column),
    /// Any values, one by one.
    Values(List),
    /// Lists of one length: a vector for each place.
    Tuples(Rc<[Vector]>),
    /// Records whose keys are field names.
    Rows(Family<Rows>),
    /// Lists of any length, or records whose keys are data.
    Entries(Family<Entries>),
    /// Some lanes of another vector, which is not picked itself.
    Picked(Rc<Picked>),
}

/// Lanes of another vector.
pub struct Picked {
    /// What they are taken from.
    pub base: Vector,
    /// Which they are.
    pub picks: Column,
    /// Some may be [`NO_LANE`].
    pub has_gaps: bool,
}

impl From<Column> for Vector {
    fn from(column: Column) -> Vector {
        Vector::Column(column)
    }
}

impl Vector {
    /// These values, in a column if that can hold them.
    pub fn of_values(values: List) -> Outcome<Vector> {
        let stored = Stored::new();
        for run in values.chunks(Store::current().tuning().page_lanes) {
            let mut page = Page::default();
            if !run.iter().all(|value| page.push_value(value) && !page.is_bulky()) {
                return Ok(Vector::Values(values));
            }
            stored.push(page)?;
        }
        Ok(Vector::Column(stored.into()))
    }

    /// Lists of these items.
    pub fn of_tuples(items: Vec<Vector>) -> Outcome<Vector> {
        match items.iter().map(|item| item.as_same().cloned()).collect::<Option<Vec<Value>>>() {
            Some(values) => Ok(Vector::Same(List::from_slice(&values)?.into())),
            None => Ok(Vector::Tuples(items.into())),
        }
    }

    /// The value of all lanes, if that is known to be the same.
    pub fn as_same(&self) -> Option<&Value> {
        if let Vector::Same(value) = self { Some(value) } else { None }
    }

    /// Whether the two are known to be one.
    pub fn is(&self, other: &Vector) -> bool {
        match (self, other) {
            (Vector::Same(a), Vector::Same(b)) => a.is(b),
            (Vector::Picked(a), Vector::Picked(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// The vector that it is picked from, or else itself.
    pub fn base(&self) -> &Vector {
        if let Vector::Picked(picked) = self { &picked.base } else { self }
    }

    /// The number of lanes, unless any number would do.
    pub fn lanes(&self) -> Option<usize> {
        match self {
            Vector::Same(_) => None,
            Vector::Column(column) => Some(column.len()),
            Vector::Values(values) => Some(values.len()),
            Vector::Tuples(items) => items.iter().find_map(Vector::lanes),
            Vector::Rows(rows) => Some(rows.lanes),
            Vector::Entries(entries) => Some(entries.lanes),
            Vector::Picked(picked) => Some(picked.picks.len()),
        }
    }

    fn parts(&self) -> &[Vector] {
        match self.base() {
            Vector::Tuples(items) => items,
            Vector::Rows(rows) => &rows.fields,
            Vector::Entries(entries) => std::slice::from_ref(&entries.items),
            _ => &[],
        }
    }

    /// How many vectors of containers it consists of. Much here recurses on them, so they must stay few.
    pub fn nesting(&self) -> usize {
        usize::from(!self.parts().is_empty()) + self.parts().iter().map(Vector::nesting).sum::<usize>()
    }

    /// About the most items that any vector of lists in it has, in the lanes that are picked.
    pub(crate) fn reach(&self) -> usize {
        if let Vector::Picked(picked) = self {
            return picked.base.reach().saturating_mul(picked.picks.len()) / picked.base.lanes().unwrap_or(1).max(1);
        }
        let own = if let Vector::Entries(entries) = self.base() { entries.len() } else { 0 };
        self.parts().iter().map(Vector::reach).fold(own, usize::max)
    }

    /// The values at some lanes.
    pub fn pick(&self, picks: &Column) -> Outcome<Vector> {
        self.pick_some(picks, Gaps::None)
    }

    /// The same, with null for [`NO_LANE`].
    pub fn pick_with_gaps(&self, picks: &Column) -> Outcome<Vector> {
        self.pick_some(picks, Gaps::Some)
    }

    /// The same for picks that may well have none, which is better known.
    pub fn pick_found(&self, picks: &Column) -> Outcome<Vector> {
        let mut gaps = Gaps::None;
        scan(
            [picks],
            |_, [page]| Ok(page.lanes().contains(&NO_LANE)),
            |has_gaps| {
                gaps = if has_gaps { Gaps::Some } else { gaps };
                Ok(())
            },
        )?;
        self.pick_some(picks, gaps)
    }

    /// If `other` is picked, the same lanes of this vector, which stands beside its base.
    pub fn pick_like(&self, other: &Vector) -> Outcome<Vector> {
        match other {
            Vector::Picked(picked) if picked.has_gaps => self.pick_with_gaps(&picked.picks),
            Vector::Picked(picked) => self.pick(&picked.picks),
            _ => Ok(self.clone()),
        }
    }

    fn pick_some(&self, picks: &Column, gaps: Gaps) -> Outcome<Vector> {
        let has_gaps = gaps == Gaps::Some;
        let picked = match self {
            Vector::Same(value) if !has_gaps || value.is_null() => return Ok(self.clone()),
            Vector::Picked(inner) => Picked {
                base: inner.base.clone(),
                picks: inner.picks.picked(picks).settled()?,
                has_gaps: has_gaps || inner.has_gaps,
            },
            _ => Picked { base: self.clone(), picks: picks.clone(), has_gaps },
        };
        // Some kernels go through all the values of a base, so it must not be far longer than what is picked.
        let is_sparse = matches!(&picked.base, Vector::Values(values) if values.len() > 2 * picks.len());
        let picked = Vector::Picked(Rc::new(picked));
        if is_sparse { picked.values(picks.len()).map(Vector::Values) } else { Ok(picked) }
    }

    /// Whether two lanes may have one and the same container or object.
    pub fn may_share_values(&self) -> bool {
        match self.base() {
            Vector::Same(value) => value.is_counted() && value.as_text().is_none(),
            Vector::Values(_) => true,
            _ => self.parts().iter().any(Vector::may_share_values),
        }
    }

    /// Whether it may have nulls in place of its base's values.
    pub fn has_gaps(&self) -> bool {
        matches!(self, Vector::Picked(picked) if picked.has_gaps)
    }

    /// The same as a column of so many lanes, if a cell can hold each value.
    pub fn column(&self, lanes: usize) -> Option<Column> {
        match self {
            Vector::Same(value) => Column::same(value, lanes),
            Vector::Column(column) => Some(column.clone()),
            Vector::Picked(picked) => Some(picked.base.column(NO_LANE as usize)?.picked(&picked.picks)),
            _ => None,
        }
    }

    /// The vector of each place, if all are lists of one length.
    pub fn places(&self) -> Outcome<Vec<Vector>> {
        const LONGEST: usize = 256;
        require(!self.has_gaps())?;
        match self.base() {
            Vector::Tuples(items) => items.iter().map(|item| item.pick_like(self)).collect(),
            Vector::Same(value) if let Some(items) = value.as_stored_list().filter(|items| items.len() <= LONGEST) => {
                Ok(items.iter().cloned().map(Vector::Same).collect())
            }
            _ => Err(Stop::Unsuited),
        }
    }

    /// The value of one lane.
    pub fn value(&self, lane: usize) -> Outcome<Value> {
        Ok(match self {
            Vector::Same(value) => value.clone(),
            Vector::Column(column) => column.value(lane)?,
            Vector::Values(values) => values[lane].clone(),
            Vector::Tuples(items) => List::try_collect(items.iter().map(|item| Ok(item.value(lane)?)))?.into(),
            Vector::Rows(rows) => rows.member(lane),
            Vector::Entries(entries) => entries.member(lane),
            Vector::Picked(picked) => {
                picked.picks.lane(lane)?.map_or(Ok(Value::NULL), |lane| picked.base.value(lane))?
            }
        })
    }

    /// The values of all of so many lanes.
    pub fn values(&self, lanes: usize) -> Outcome<List> {
        if let Vector::Values(values) = self {
            return Ok(values.clone());
        }
        let mut values = List::with_capacity(lanes)?;
        let mut read = |column: &Column, value: &dyn Fn(Value) -> Outcome<Value>| {
            scan(
                [column],
                |_, [page]| Ok(page),
                |page| {
                    for index in 0..page.len() {
                        values.push(value(page.cell(index).value())?)?;
                    }
                    Ok(())
                },
            )
        };
        let at = |lane: Value| lane.as_int().map_or(Ok(Value::NULL), |lane| self.base().value(lane as usize));
        match (self.column(lanes), self) {
            (Some(column), _) => read(&column, &Ok)?,
            (None, Vector::Picked(picked)) => read(&picked.picks, &at)?,
            (None, _) => read(&Column::counting(0..lanes), &at)?,
        }
        Ok(values)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Gaps {
    None,
    Some,
}
