//! The kernels of words that measure, cut, order and sum containers.

use super::{arrays, likeness, pop_tables, ranks, sorted};
use crate::words::KeyFunction;
use catena_engine::Batch;
use catena_tables::{Cell, Entries, Outcome, Position, Stop, Vector, require};
use catena_values::Value;
use catena_values::value::Family;
use std::cmp::Ordering;

fn pop_arrays(batch: &mut Batch) -> Outcome<Family<Entries>> {
    arrays(pop_tables(batch)?)
}

/// Pops a count or an index that is not negative.
fn pop_count(batch: &mut Batch) -> Outcome<usize> {
    batch.pop_same()?.as_int().and_then(|count| count.try_into().ok()).ok_or(Stop::Unsuited)
}

/// Pops arrays that were written with brackets, as the vector of each place.
fn pop_places(batch: &mut Batch) -> Option<Vec<Vector>> {
    let places = batch.peek(0)?.places().ok()?;
    batch.pop().ok().map(|_| places)
}

pub(super) fn keys_of(entries: &Entries) -> Outcome<Vector> {
    entries.keys.clone().map_or_else(|| entries.positions().map(Vector::from), Ok)
}

pub(crate) fn length(batch: &mut Batch) -> Outcome<()> {
    let sizes = pop_tables(batch)?.sizes()?;
    batch.push(sizes)
}

pub(crate) fn keys(batch: &mut Batch) -> Outcome<()> {
    let entries = pop_tables(batch)?;
    batch.push(entries.lists_of(keys_of(&entries)?))
}

pub(crate) fn values(batch: &mut Batch) -> Outcome<()> {
    if let Some(Ok((_, fields))) = batch.peek(0).map(Vector::fields) {
        batch.pop()?;
        return batch.push(Vector::of_tuples(fields)?);
    }
    match pop_tables(batch)? {
        arrays if arrays.keys.is_none() => batch.push(Vector::Entries(arrays)),
        records => batch.push(records.lists_of(records.items.clone())),
    }
}

pub(crate) fn unpack(batch: &mut Batch) -> Outcome<()> {
    for place in pop_places(batch).ok_or(Stop::Unsuited)? {
        batch.push(place)?;
    }
    Ok(())
}

pub(crate) fn nth(batch: &mut Batch) -> Outcome<()> {
    let index = pop_count(batch)?;
    let item = match pop_places(batch) {
        Some(places) => places.get(index).cloned().unwrap_or(Vector::Same(Value::NULL)),
        None => pop_arrays(batch)?.item(Position::After(index))?,
    };
    batch.push(item)
}

pub(crate) fn last(batch: &mut Batch) -> Outcome<()> {
    let item = match pop_places(batch) {
        Some(mut places) => places.pop().unwrap_or(Vector::Same(Value::NULL)),
        None => pop_arrays(batch)?.item(Position::Last)?,
    };
    batch.push(item)
}

pub(crate) fn take(batch: &mut Batch) -> Outcome<()> {
    let (count, arrays) = (pop_count(batch)?, pop_arrays(batch)?);
    batch.push(arrays.part(count..usize::MAX)?)?;
    batch.push(arrays.part(0..count)?)
}

pub(crate) fn drop(batch: &mut Batch) -> Outcome<()> {
    let (count, arrays) = (pop_count(batch)?, pop_arrays(batch)?);
    batch.push(arrays.part(count..usize::MAX)?)
}

pub(crate) fn slice(batch: &mut Batch) -> Outcome<()> {
    let (end, start, array) = (pop_count(batch)?, pop_count(batch)?, pop_arrays(batch)?);
    require(array.lanes == 1 && start <= end && end < array.len())?;
    batch.push(array.part(start..end + 1)?)
}

pub(crate) fn reverse(batch: &mut Batch) -> Outcome<()> {
    let reversed = pop_arrays(batch)?.reversed()?;
    batch.push(reversed)
}

pub(crate) fn flatten(batch: &mut Batch) -> Outcome<()> {
    let flat = pop_arrays(batch)?.flattened()?;
    batch.push(flat)
}

pub(crate) fn unique(batch: &mut Batch) -> Outcome<()> {
    let arrays = pop_arrays(batch)?;
    batch.push(arrays.unique(&likeness(&arrays.items)?)?)
}

/// Arrays can be paired if they came of the same one.
pub(crate) fn zip(batch: &mut Batch) -> Outcome<()> {
    let (seconds, firsts) = (pop_arrays(batch)?, pop_arrays(batch)?);
    require(firsts.owners.is(&seconds.owners))?;
    batch.push(firsts.with_items(Vector::of_tuples(vec![firsts.items.clone(), seconds.items.clone()])?))
}

pub(crate) fn sum(batch: &mut Batch) -> Outcome<()> {
    let sums = pop_arrays(batch)?.sums(Cell::Integer(0))?;
    batch.push(sums)
}

pub(crate) fn extreme(batch: &mut Batch, wins: Ordering) -> Outcome<()> {
    let arrays = pop_arrays(batch)?;
    batch.push(arrays.extremes(&ranks(&arrays.items)?, wins)?)
}

pub(crate) fn sort(batch: &mut Batch) -> Outcome<()> {
    let arrays = pop_arrays(batch)?;
    batch.push(sorted(&arrays, &arrays.items)?)
}

pub(crate) fn sort_with_function(batch: &mut Batch) -> Outcome<()> {
    let (function, arrays) = (batch.pop_same()?, pop_arrays(batch)?);
    let keys = match function.as_object::<KeyFunction>().and_then(KeyFunction::field) {
        Some(name) if name.as_text().is_some() => arrays.items.field(name)?,
        Some(place) => {
            let place = place.as_int().and_then(|place| usize::try_from(place).ok()).ok_or(Stop::Unsuited)?;
            arrays.items.places()?.into_iter().nth(place).ok_or(Stop::Unsuited)?
        }
        None => require(function.is_null()).map(|()| arrays.items.clone())?,
    };
    batch.push(sorted(&arrays, &keys)?)
}
