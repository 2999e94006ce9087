//! The order of values.

use crate::number::Number;
use crate::operands::EQUALITY;
use crate::text_form::describe;
use crate::time;
use catena_toolbox::sorting;
use catena_values::limits::Pace;
use catena_values::{Fault, Record, Result, Value};
use std::cmp::Ordering;

/// The order of two values: `None` if NaN decides it, and an error if they have none.
#[inline]
pub(crate) fn compare(a: &Value, b: &Value) -> Result<Option<Ordering>> {
    match (a.as_list(), b.as_list()) {
        (Some(a), Some(b)) => compare_arrays(a, b),
        _ => compare_scalars(a, b),
    }
}

#[inline]
fn compare_scalars(a: &Value, b: &Value) -> Result<Option<Ordering>> {
    if let (Some(a), Some(b)) = (Number::of(a), Number::of(b)) {
        return Ok(a.compare(b));
    }
    let order = a.as_str().zip(b.as_str()).map(|(a, b)| a.cmp(b)).or_else(|| time::compare(a, b));
    order.map(Some).ok_or_else(|| Fault::new(format!("there is no order between {} and {}", describe(a), describe(b))))
}

fn compare_arrays<'a>(mut left: &'a [Value], mut right: &'a [Value]) -> Result<Option<Ordering>> {
    let (mut outer, mut pace) = (Vec::new(), Pace::default());
    loop {
        pace.tick()?;
        let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) else {
            match (left.len().cmp(&right.len()), outer.pop()) {
                (Ordering::Equal, Some(rests)) => (left, right) = rests,
                (order, _) => return Ok(Some(order)),
            }
            continue;
        };
        (left, right) = (left_rest, right_rest);
        if let (Some(a), Some(b)) = (a.as_list(), b.as_list()) {
            outer.push((left, right));
            (left, right) = (a, b);
        } else if !EQUALITY.equal(a, b) {
            return compare_scalars(a, b);
        }
    }
}

#[inline]
pub(crate) fn is_less(a: &Value, b: &Value) -> Result<bool> {
    Ok(compare(a, b)? == Some(Ordering::Less))
}

/// The positions of the values in ascending order.
pub(crate) fn sorted(keys: &[Value]) -> Result<Vec<usize>> {
    Ok(sorting::sorted_positions(keys, is_less)?.into_iter().map(|position| position as usize).collect())
}

/// The positions of a record's entries by sorted keys.
pub(crate) fn by_keys(record: &Record) -> Result<Vec<usize>> {
    sorted(record.keys())
}
