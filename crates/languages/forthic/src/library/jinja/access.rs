//! Fields, items and slices.

use super::values::{self, Loop, defined, undefined, wanted};
use crate::operands::{EQUALITY, Integer};
use crate::{text_form, time};
use catena_values::{Fault, List, Result, Text, Value, View, number};

/// `owner.key` and `owner[key]`, which are the same.
pub(super) fn member(owner: &Value, key: &Value) -> Result<Value> {
    let position = |length| Integer::of(key).and_then(|index| index.position(length)).ok();
    let found = match (defined(owner)?.view(), key.as_str()) {
        (View::Record(record), _) => record.get(key, EQUALITY).cloned(),
        (View::List(items), None) => position(items.len()).map(|position| items[position].clone()),
        // What `groupby` gives is a pair whose parts also have names.
        (View::List(pair), Some("grouper")) if pair.len() == 2 => pair.first().cloned(),
        (View::List(pair), Some("list")) if pair.len() == 2 => pair.last().cloned(),
        (View::Text(text), None) => position(text.char_count())
            .and_then(|position| text.chars().nth(position))
            .map(|one| Text::from(one).into()),
        (_, Some(name)) if let Some(round) = owner.as_object() => loop_field(round, name),
        (_, Some(name)) if time::is_temporal(owner) => calendar_field(&text_form::to_text(owner)?, name),
        _ => None,
    };
    Ok(found.unwrap_or_else(|| undefined(key)))
}

/// Follows the `attribute` of a filter, which may be a path such as `owner.names.0`.
pub(super) fn follow(item: &Value, path: Option<&Value>) -> Result<Value> {
    let Some(path) = path else { return Ok(item.clone()) };
    let Some(steps) = path.as_str() else { return member(item, path) };
    let key = |step: &str| number::parse_integer(step).unwrap_or_else(|| step.into());
    steps.split('.').try_fold(item.clone(), |owner, step| member(&owner, &key(step)))
}

/// As [`follow`], but a default stands in if any step of the path is missing.
pub(super) fn follow_or(item: &Value, path: &Value, default: Option<&Value>) -> Result<Value> {
    let found = follow(item, Some(path));
    default.filter(|_| !found.as_ref().is_ok_and(values::is_defined)).cloned().map_or(found, Ok)
}

fn loop_field(Loop { items, index, depth, .. }: &Loop, name: &str) -> Option<Value> {
    Some(match name {
        "index" => (index + 1).into(),
        "index0" => (*index).into(),
        "revindex" => (items.len() - index).into(),
        "revindex0" => (items.len() - index - 1).into(),
        "first" => (*index == 0).into(),
        "last" => (index + 1 == items.len()).into(),
        "length" => items.len().into(),
        "depth" => (depth + 1).into(),
        "depth0" => (*depth).into(),
        "previtem" => items[index.checked_sub(1)?].clone(),
        "nextitem" => items.get(index + 1)?.clone(),
        _ => return None,
    })
}

fn calendar_field(written: &str, name: &str) -> Option<Value> {
    let reading = super::formatting::calendar_reading(written);
    let field = match name {
        "year" => reading.year()?,
        "month" => reading.month()?.into(),
        "day" => reading.day()?.into(),
        "hour" => reading.hour()?.into(),
        "minute" => reading.minute()?.into(),
        "second" => reading.second()?.into(),
        _ => return None,
    };
    Some(i64::from(field).into())
}

/// The integers from `start` up or down to just before `stop`.
pub(super) fn steps(start: i64, stop: i64, step: i64) -> Result<impl Iterator<Item = i64>> {
    if step == 0 {
        return Err(Fault::new("a step cannot be zero"));
    }
    let distance = if (stop > start) == (step > 0) { stop.abs_diff(start) } else { 0 };
    let count = distance.div_ceil(step.unsigned_abs());
    Ok((0..count).map(move |index| start.wrapping_add(index.cast_signed().wrapping_mul(step))))
}

pub(super) fn slice(whole: &Value, start: Option<i64>, stop: Option<i64>, step: i64) -> Result<Value> {
    if whole.as_list().is_none() && whole.as_text().is_none() {
        return Err(wanted("an array or a string to slice", whole));
    }
    let items = values::items(whole)?;
    let length = items.len() as i64;
    let (low, high) = if step < 0 { (-1, length - 1) } else { (0, length) };
    let place = |bound: i64| (if bound < 0 { bound + length } else { bound }).clamp(low, high);
    let (first, end) = if step < 0 { (high, low) } else { (low, high) };
    let picked = steps(start.map_or(first, place), stop.map_or(end, place), step)?.map(|index| &items[index as usize]);
    match whole.as_text() {
        Some(_) => Ok(picked.filter_map(Value::as_str).collect::<String>().into()),
        None => Ok(List::collect(picked)?.into()),
    }
}
