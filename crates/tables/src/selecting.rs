//! Kernels that choose entries by a test or by their place.

use crate::column::{derive, scan};
use crate::store::Charge;
use crate::{Cell, Column, Entries, NO_LANE, Outcome, Page, Rows, Stop, Stored, Vector, require};
use catena_values::{Keys, List, Value};
use std::ops::Range;
use std::sync::Arc;

/// A list that is walked by cutting it again and again is better off real, where any word on the rest is O(1).
const MOST_CUTS: usize = 8;

/// A place in a list.
#[derive(Clone, Copy)]
pub enum Position {
    /// After so many others.
    After(usize),
    /// The last.
    Last,
}

impl Column {
    /// The lanes whose cell passes a test.
    pub fn lanes_where(&self, test: impl Fn(Cell<'_>) -> bool + Sync) -> Outcome<Column> {
        derive([self], |first, [cells]| {
            // Each is written, and then kept or not, since a jump on data is hard to predict.
            let (mut lanes, mut kept) = (vec![0; cells.len()], 0);
            for index in 0..cells.len() {
                lanes[kept] = (first + index) as u32;
                kept += usize::from(test(cells.cell(index)));
            }
            Ok(Page::Lanes(lanes[..kept].to_vec()))
        })
    }
}

/// One vector after another, each of so many lanes.
fn joined(parts: &[Vector], sizes: &[usize]) -> Outcome<Vector> {
    let sized = || parts.iter().zip(sizes.iter().copied());
    if parts.iter().all(|part| part.is(&parts[0]) && part.as_same().is_some()) {
        return Ok(parts[0].clone());
    } else if let Some(columns) = sized().map(|(part, size)| part.column(size)).collect::<Option<Vec<_>>>() {
        let stored = Stored::new();
        for column in &columns {
            scan([column], |_, [page]| Ok(Arc::unwrap_or_clone(page)), |page| stored.push(page))?;
        }
        return Ok(Vector::Column(stored.into()));
    }
    let rows = parts.iter().map_while(|part| part.fields().ok()).collect::<Vec<_>>();
    let is_like_first = |(names, _): &(Keys, _)| names.is(&rows[0].0);
    if rows.len() == parts.len() && rows.iter().all(is_like_first) {
        let field =
            |place: usize| joined(&rows.iter().map(|(_, fields)| fields[place].clone()).collect::<Vec<_>>(), sizes);
        let fields = (0..rows[0].1.len()).map(field).collect::<Outcome<_>>()?;
        return Ok(Rows::new(sizes.iter().sum(), rows[0].0.clone(), fields).into());
    }
    let mut values = List::new();
    for (part, size) in sized() {
        values.append(part.values(size)?)?;
    }
    Ok(Vector::Values(values))
}

impl Entries {
    /// The length of each list or record.
    pub fn sizes(&self) -> Outcome<Column> {
        Column::of_lanes(self.counts()?)
    }

    /// The place of each entry among those of its lane.
    pub fn positions(&self) -> Outcome<Column> {
        if self.lanes == 1 {
            return Ok(Column::counting(0..self.len()));
        }
        let _charge = Charge::of(self.lanes * size_of::<u32>())?;
        self.counted_from(vec![0; self.lanes])
    }

    /// A number for each entry, going up from that of its lane.
    fn counted_from(&self, mut counts: Vec<u32>) -> Outcome<Column> {
        let positions = Stored::new();
        let mut count = |owner: &u32| {
            counts[*owner as usize] += 1;
            counts[*owner as usize] - 1
        };
        scan(
            [&self.owners],
            |_, [owners]| Ok(owners),
            |owners| positions.push(Page::Lanes(owners.lanes().iter().map(&mut count).collect())),
        )?;
        Ok(positions.into())
    }

    /// A value for each entry, from a vector for each lane that has those of its entries.
    pub fn merged(&self, parts: &[Vector]) -> Outcome<Vector> {
        if let Some(values) = parts.iter().map(|part| part.as_same().cloned()).collect::<Option<Vec<Value>>>() {
            return Vector::of_values(List::from_slice(&values)?)?.pick(&self.owners);
        }
        let sizes = self.counts()?.into_iter().map(|count| count as usize);
        joined(parts, &sizes.collect::<Vec<_>>())?.pick(&self.counted_from(self.starts()?)?)
    }

    /// The entries of each lane whose places are in a range.
    pub fn part(&self, places: Range<usize>) -> Outcome<Entries> {
        require(self.cuts < MOST_CUTS)?;
        let picks = if self.lanes == 1 {
            Column::counting(places.start.min(self.len())..places.end.min(self.len()))
        } else {
            self.positions()?
                .lanes_where(|place| matches!(place, Cell::Integer(place) if places.contains(&(place as usize))))?
        };
        let mut part = self.pick(&picks)?;
        part.cuts = self.cuts + 1;
        Ok(part)
    }

    /// The item of each lane at a place, or null.
    pub fn item(&self, position: Position) -> Outcome<Vector> {
        let _charge = Charge::of(2 * self.lanes * size_of::<u32>())?;
        let (mut found, mut counts) = (vec![NO_LANE; self.lanes], vec![0_u32; self.lanes]);
        match position {
            _ if self.is_empty() => {}
            Position::After(count) if self.lanes == 1 => {
                found[0] = if count < self.len() { count as u32 } else { NO_LANE }
            }
            Position::Last if self.lanes == 1 => found[0] = self.len() as u32 - 1,
            Position::Last => self.for_each_owner(|entry, owner| found[owner] = entry)?,
            Position::After(count) => self.for_each_owner(|entry, owner| {
                if counts[owner] as usize == count {
                    found[owner] = entry;
                }
                counts[owner] += 1;
            })?,
        }
        self.items_at(found)
    }

    /// The item of one entry for each lane.
    pub(crate) fn items_at(&self, entries: Vec<u32>) -> Outcome<Vector> {
        self.items.pick_found(&Column::of_lanes(entries)?)
    }

    /// The entries of each lane from last to first.
    pub fn reversed(&self) -> Outcome<Entries> {
        self.pick(&Column::of_lanes((0..self.len() as u32).rev())?)
    }

    /// Lists of all that is no list in these, at any depth.
    pub fn flattened(&self) -> Outcome<Entries> {
        let is_flat = match self.items.base() {
            Vector::Column(_) | Vector::Rows(_) => true,
            Vector::Entries(inner) => inner.keys.is_some(),
            Vector::Values(values) => values.iter().all(|value| !value.is_container()),
            Vector::Tuples(_) => false,
            _ => return Err(Stop::Unsuited),
        };
        if is_flat {
            return Ok(self.lists_of(self.items.clone()));
        }
        let inner = self.items.entries(self.len())?;
        require(inner.keys.is_none())?;
        let order = Column::of_lanes(inner.members()?.entries.iter().copied())?;
        let owners = if self.lanes == 1 {
            Column::zeros(order.len())
        } else {
            self.owners.picked(&inner.owners.picked(&order)).settled()?
        };
        Entries::lists(self.lanes, owners, inner.items.pick(&order)?).flattened()
    }
}
