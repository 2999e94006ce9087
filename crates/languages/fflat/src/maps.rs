//! What operators, names and words do to maps.

use crate::display::text;
use crate::number::Operation;
use crate::values::{EQUALITY, Items};
use catena_engine::Operand;
use catena_values::{Fault, Keys, List, Record, Result, Text, Value};

/// How deep words that work by recursion go into a value.
pub(crate) const MAX_DEPTH: usize = 500;

pub(crate) fn one_deeper(depth: usize) -> Result<usize> {
    catena_values::limits::check()?;
    if depth < MAX_DEPTH {
        Ok(depth + 1)
    } else {
        Err(Fault::new(format!("the value is nested more than {MAX_DEPTH} deep")))
    }
}

pub(crate) fn from_items(items: List) -> Result<Record> {
    let pairs = items.as_chunks().0;
    if let Some(keys) = Keys::of_fields(pairs.iter().map(|[key, _]| key)) {
        return Ok(Record::from_values(keys, pairs.iter().map(|[_, value]| value.clone())));
    }
    let mut map = Record::with_capacity(pairs.len());
    for [key, value] in pairs {
        map.insert(text(key)?.into(), value.clone(), EQUALITY)?;
    }
    Ok(map)
}

pub(crate) fn keys(container: Value) -> Result<List> {
    match container.into_record() {
        Ok(map) => Ok(map.keys().clone()),
        Err(other) => List::collect((0..Items::from_value(other)?.0.len() as i64).map(Text::from_int)),
    }
}

/// What a path of keys and indexes, with dots between them, leads to.
pub(crate) fn follow<'a>(start: &'a Value, path: &str) -> Option<&'a Value> {
    let step = |from: &'a Value, part: &str| match from.as_record() {
        Some(map) => map.get(&part.into(), EQUALITY),
        None => from.as_list()?.get(part.parse::<usize>().ok().filter(|_| !part.starts_with('+'))?),
    };
    if path.as_bytes().contains(&b'.') { path.split('.').try_fold(start, step) } else { step(start, path) }
}

/// Sets what a path leads to, and makes maps on the way wherever there are none.
pub(crate) fn set_path(mut place: &mut Value, path: &str, value: Value) -> Result<()> {
    for part in path.split('.') {
        if place.as_record().is_none() {
            *place = Record::default().into();
        }
        place =
            place.as_record_mut().ok_or_else(|| Fault::new("the path leads nowhere"))?.entry(&part.into(), EQUALITY)?;
    }
    *place = value;
    Ok(())
}

#[inline]
pub(crate) fn add(left: &mut Record, right: &Record) -> Result<()> {
    for (key, value) in right.iter() {
        left.insert(key.clone(), value.clone(), EQUALITY)?;
    }
    Ok(())
}

/// What `*`, `<<` and `>>` make of two maps.
pub(crate) fn combine(operation: Operation, mut left: Record, right: &Record) -> Result<Record> {
    match operation {
        Operation::Multiply => {
            let mut shared = right.iter().filter(|(key, _)| left.get(key, EQUALITY).is_some());
            return shared.try_fold(Record::default(), |mut map, (key, value)| {
                map.insert(key.clone(), value.clone(), EQUALITY).map(|()| map)
            });
        }
        _ => merge(&mut left, right, matches!(operation, Operation::ShiftLeft), 0)?,
    }
    Ok(left)
}

fn merge(left: &mut Record, right: &Record, right_wins: bool, depth: usize) -> Result<()> {
    for (key, value) in right.iter() {
        let is_new = left.get(key, EQUALITY).is_none();
        let place = left.entry(key, EQUALITY)?;
        match (place.as_record_mut(), value.as_record()) {
            (Some(left), Some(right)) => merge(left, right, right_wins, one_deeper(depth)?)?,
            _ if is_new || right_wins => *place = value.clone(),
            _ => {}
        }
    }
    Ok(())
}
