//! The kernels of words that run code for each item.

use super::{arrays, likeness, sorted};
use crate::code::resolve;
use crate::words::{GLOBAL, Pushes};
use catena_engine::Batch;
use catena_tables::{Cell, Entries, Outcome, Stop, Vector};
use catena_values::value::Family;

/// Pops code and containers, and gives those with what the code makes of each value.
fn results(
    batch: &mut Batch,
    pushes: Pushes,
    finish: fn(&mut Batch) -> Outcome<Vector>,
) -> Outcome<(Family<Entries>, Vector)> {
    let (code, entries) = (batch.pop_same()?, batch.pop_entries()?);
    let mut operands = vec![entries.items.clone()];
    if pushes == Pushes::KeyAndValue {
        operands.insert(0, super::arrays::keys_of(&entries)?);
    }
    let results = batch.for_each(&entries, operands, (&code, resolve), |batch| finish(batch))?;
    Ok((entries, results))
}

pub(crate) fn map(batch: &mut Batch, pushes: Pushes) -> Outcome<()> {
    if pushes == Pushes::Value
        && let Some(Ok(places)) = batch.peek(1).map(Vector::places)
    {
        return map_places(batch, places);
    }
    let (entries, results) = results(batch, pushes, |batch| batch.pop_results())?;
    batch.push(entries.with_items(results))
}

/// For arrays of one length, such as the names of some fields, the code runs for each place in turn.
fn map_places(batch: &mut Batch, places: Vec<Vector>) -> Outcome<()> {
    let code = batch.pop_same()?;
    batch.pop()?;
    let results = places.into_iter().map(|place| batch.result_of(place, (&code, resolve)));
    let results = results.collect::<Outcome<_>>()?;
    batch.push(Vector::of_tuples(results)?)
}

pub(crate) fn select(batch: &mut Batch, pushes: Pushes) -> Outcome<()> {
    let (entries, verdicts) = results(batch, pushes, truths)?;
    let verdicts = verdicts.column(entries.len()).ok_or(Stop::Unsuited)?;
    batch.push(entries.pick(&verdicts.lanes_where(|verdict| matches!(verdict, Cell::Flag(true)))?)?)
}

fn truths(batch: &mut Batch) -> Outcome<Vector> {
    batch.perform(GLOBAL.known(">BOOL"))?;
    batch.pop()
}

pub(crate) fn group_by(batch: &mut Batch, pushes: Pushes) -> Outcome<()> {
    let (entries, keys) = results(batch, pushes, |batch| batch.pop())?;
    batch.push(entries.grouped(&keys, &likeness(&keys)?)?)
}

pub(crate) fn sort_by(batch: &mut Batch) -> Outcome<()> {
    let (entries, keys) = results(batch, Pushes::Value, |batch| batch.pop())?;
    batch.push(sorted(&*arrays(entries)?, &keys)?)
}

/// A fold that only adds is a sum.
pub(crate) fn reduce(batch: &mut Batch) -> Outcome<()> {
    let (code, initial, entries) = (batch.pop_same()?, batch.pop_same()?, batch.pop_entries()?);
    let start = initial.as_int().map(Cell::Integer).or(initial.as_float().map(Cell::Float)).ok_or(Stop::Unsuited)?;
    let addends = batch.addends(&entries, (&code, resolve))?;
    batch.push(entries.with_items(addends).sums(start)?)
}
