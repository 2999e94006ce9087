//! What the words on arrays and records do to tables. Each kernel takes only the cases in which it surely agrees with
//! its word, and leaves all others, errors too, to the word itself.

pub(crate) mod arrays;
pub(crate) mod iteration;
pub(crate) mod records;

use crate::operands::{self, EQUALITY};
use crate::order;
use catena_engine::Batch;
use catena_tables::{Column, Entries, Outcome, Stop, Vector, require};
use catena_values::value::Family;
use catena_values::{Keys, List, Value};

/// Pops arrays or records that are in columns already. On any others the word itself is quicker.
fn pop_tables(batch: &mut Batch) -> Outcome<Family<Entries>> {
    require(batch.peek(0).is_some_and(|top| matches!(top.base(), Vector::Entries(_) | Vector::Same(_))))?;
    batch.pop_entries()
}

fn arrays(entries: Family<Entries>) -> Outcome<Family<Entries>> {
    require(entries.keys.is_none()).map(|()| entries)
}

/// For dates and other values that no column holds: an integer in place of each. Others stay as they are.
fn numbered(vector: &Vector, number: impl FnOnce(&List) -> catena_values::Result<List>) -> Outcome<Vector> {
    let Vector::Values(values) = vector.base() else { return Ok(vector.clone()) };
    Vector::of_values(number(values).map_err(|_| Stop::Unsuited)?)?.pick_like(vector)
}

/// Cells that are equal just where these keys are.
fn likeness(keys: &Vector) -> Outcome<Vector> {
    if let Vector::Values(values) = keys.base() {
        // NaN differs even from itself, so no number can stand for it.
        require(values.iter().all(|key| !key.is_container() && EQUALITY.equal(key, key)))?;
    }
    numbered(keys, |keys| {
        let mut distinct = Keys::default();
        List::try_collect(keys.iter().map(|key| {
            let (number, _) = distinct.add(operands::key(key)?, EQUALITY)?;
            // Null must be like a gap.
            Ok((!key.is_null()).then_some(number))
        }))
    })
}

/// Cells that have the order of these dates or times.
fn ranks(values: &Vector) -> Outcome<Vector> {
    if let Vector::Values(values) = values.base() {
        require(values.iter().all(crate::time::is_temporal))?;
    }
    numbered(values, |values| {
        let (mut ranks, mut rank, mut previous) = (vec![0_usize; values.len()], 0, None::<&Value>);
        for position in order::sorted(values)? {
            if let Some(previous) = previous.replace(&values[position]) {
                rank += usize::from(order::is_less(previous, &values[position])?);
            }
            ranks[position] = rank;
        }
        List::collect(ranks)
    })
}

/// The entries by ascending keys. Arrays are compared place by place, so each place is a sort, from the last.
fn sorted(entries: &Entries, keys: &Vector) -> Outcome<Entries> {
    let places = if matches!(keys.base(), Vector::Tuples(_)) { keys.places()? } else { vec![keys.clone()] };
    if let [only] = &places[..] {
        return entries.sorted(&ranks(only)?);
    }
    let mut order = entries.lists_of(Column::counting(0..entries.len()).into());
    for place in places.iter().rev() {
        let so_far = order.items.column(order.len()).ok_or(Stop::Unsuited)?;
        order = order.sorted(&ranks(&place.pick(&so_far)?)?)?;
    }
    entries.pick(&order.items.column(order.len()).ok_or(Stop::Unsuited)?.settled()?)
}
