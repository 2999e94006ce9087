//! The operators on lists and strings.

use super::mismatch;
use crate::display::{self, text};
use crate::number::{self, Operation};
use crate::values::{Items, WordValue, is_action, is_code};
use crate::{quotations, regexp};
use catena_engine::{Machine, Operand};
use catena_toolbox::strings;
use catena_values::limits::Pace;
use catena_values::{Fault, List, Result, Text, Value, memory};

/// The size of a list, string or map.
#[inline]
pub(crate) fn length(value: &Value) -> Option<usize> {
    value.size().or_else(|| value.as_text().map(Text::char_count))
}

#[inline(always)]
fn sequence_length(sequence: &Value) -> Result<i64> {
    let length = sequence.as_text().map(Text::char_count).or(sequence.as_list().map(List::len));
    length.map(|length| length as i64).ok_or_else(|| Fault::wanted("a list or a string", sequence))
}

#[inline(always)]
fn part(sequence: &Value, range: std::ops::Range<usize>) -> Value {
    match sequence.as_text() {
        Some(text) => text.part(range).into(),
        None => sequence.as_list().map(|items| items.part(range)).into(),
    }
}

/// Where a cut lies. It counts from the end if it is negative.
#[inline(always)]
fn place_of_cut(sequence: &Value, at: i64) -> Result<usize> {
    let length = sequence_length(sequence)?;
    Ok(if at < 0 { at + length } else { at }.clamp(0, length) as usize)
}

/// The part before a cut.
#[inline(always)]
pub(crate) fn before(sequence: &Value, at: i64) -> Result<Value> {
    Ok(part(sequence, 0..place_of_cut(sequence, at)?))
}

/// The part after a cut.
#[inline(always)]
pub(crate) fn after(sequence: &Value, at: i64) -> Result<Value> {
    Ok(part(sequence, place_of_cut(sequence, at)?..sequence_length(sequence)? as usize))
}

/// So many items from a cut on. A negative count says how many to leave off.
#[inline]
pub(crate) fn slice(sequence: &Value, from: i64, count: i64) -> Result<Value> {
    let (start, length) = (place_of_cut(sequence, from)? as i64, sequence_length(sequence)?);
    let end = if count < 0 { count + length } else { start.saturating_add(count) }.clamp(start, length);
    Ok(part(sequence, start as usize..end as usize))
}

/// The item at an index, which counts from the end if it is negative. Null if there is none.
#[inline]
pub(crate) fn item_at(sequence: &Value, index: i64) -> Result<Value> {
    let length = sequence_length(sequence)?;
    let Ok(index) = usize::try_from(if index < 0 { index + length } else { index }) else { return Ok(Value::NULL) };
    Ok(sequence.as_list().map_or_else(|| part(sequence, index..index + 1), |items| items.item(index).into()))
}

/// The left operand is a sequence, or the right one is a list that it goes in front of.
pub(super) fn apply(machine: &mut Machine, operation: Operation, mut a: Value, b: Value) -> Result<()> {
    use Operation::{Add, Divide, FloorDivide, Multiply, Power, Remainder, ShiftLeft, ShiftRight};
    let count =
        if b.as_text().is_some() || b.is_container() { None } else { b.as_int().or_else(|| number::truncated(&b)) };
    let is_list = a.as_list().is_some();
    let result = match (operation, count) {
        (ShiftRight, _) if b.as_list().is_some() => {
            let mut items = List::from_value(b)?;
            items.push_front(a).map(|()| items.into())?
        }
        (Add, _) if is_list && b.as_list().is_some() => List::from_value(a)?.concat(List::from_value(b)?)?.into(),
        (Add, _) if let Some(items) = a.as_list_mut() => items.push(b).map(|()| a)?,
        (ShiftRight, _) if is_list && is_action(&b) => List::from([a, b]).into(),
        (ShiftRight, _) if is_list && let Some(name) = b.as_text() => {
            List::from([a, WordValue::value(name.clone(), None)]).into()
        }
        (Add | ShiftLeft | ShiftRight, _) if b.as_text().is_some() => append(a, &b)?,
        (Add, _) if number::is_real(&b) => append(a, &b)?,
        (ShiftLeft | ShiftRight, Some(0)) if !is_list => a,
        (ShiftLeft, Some(count)) => after(&a, count.saturating_neg())?,
        (ShiftRight, Some(count)) if !is_list => before(&a, count.saturating_neg())?,
        (Multiply, _) if is_code(&b) => interleave(Items::from_value(a)?.0, &b)?.into(),
        (Divide, _) if is_code(&b) => interleave(Items::from_value(a)?.0.reversed()?, &b)?.into(),
        (FloorDivide, _) if is_code(&b) => {
            let quotation = quotations::of_list(machine, &interleave(Items::from_value(a)?.0, &b)?)?;
            machine.call_quotation(quotation);
            return Ok(());
        }
        (Multiply, _) if let Some(separator) = b.as_str() => join(&Items::from_value(a)?.0, separator)?.into(),
        (Multiply, Some(times)) => repeat(&a, times)?,
        (Divide, Some(at)) => {
            machine.stack.push(before(&a, at)?);
            after(&a, at)?
        }
        (FloorDivide, Some(at)) => before(&a, at)?,
        (Remainder, Some(at)) => after(&a, at)?,
        (FloorDivide, None)
            if let (Some(text), Some(separator)) = (a.as_text(), b.as_str())
                && !separator.is_empty() =>
        {
            text.slice(0..text.find(separator).unwrap_or(text.len())).into()
        }
        (Divide | FloorDivide | Remainder, None) if let Some(pieces) = split(&a, &b)? => match operation {
            FloorDivide => pieces.first().into(),
            Remainder => pieces.part(1..pieces.len()).into(),
            _ => pieces.into(),
        },
        (Power, Some(exponent)) => power(&a, exponent)?,
        _ => return Err(mismatch(&a, &b)),
    };
    machine.stack.push(result);
    Ok(())
}

fn append(string: Value, more: &Value) -> Result<Value> {
    let mut string = Text::from_value(string)?;
    string.push(&text(more)?).map(|()| string.into())
}

/// Each item, and after it the code.
fn interleave(items: List, code: &Value) -> Result<List> {
    let code = code.as_list().map_or(std::slice::from_ref(code), List::as_slice);
    List::collect(items.iter().flat_map(|item| [item].into_iter().chain(code)))
}

fn join(items: &[Value], separator: &str) -> Result<String> {
    let mut joined = String::new();
    for (position, item) in items.iter().enumerate() {
        memory::ensure(joined.len())?;
        joined.push_str(if position > 0 { separator } else { "" });
        if !item.is_null() {
            display::write_text(&mut joined, item)?;
        }
    }
    Ok(joined)
}

fn repeat(sequence: &Value, times: i64) -> Result<Value> {
    match (sequence.as_list(), usize::try_from(times)) {
        (Some(items), times) => items.repeated(times.unwrap_or(0)).map(Value::from),
        (None, Ok(times)) => strings::repeat(sequence.as_str().unwrap_or_default(), times).map(Value::from),
        (None, Err(_)) => Err(Fault::wanted("a count that is not negative", &times.into())),
    }
}

fn split(string: &Value, separator: &Value) -> Result<Option<List>> {
    let Some(text) = string.as_str() else { return Ok(None) };
    match separator.as_str() {
        Some("") => Items::from_value(string.clone()).map(|Items(characters)| Some(characters)),
        Some(separator) => strings::split(text, separator).map(Some),
        None => regexp::is_regexp(separator).then(|| regexp::split(text, separator)).transpose(),
    }
}

fn power(base: &Value, exponent: i64) -> Result<Value> {
    let (Items(items), mut result, mut pace) = (Items::from_value(base.clone())?, base.clone(), Pace::default());
    // Without these the result stays as it is, however large the exponent.
    let grows = items.len() > usize::from(base.as_text().is_some());
    for _ in (1..exponent).take_while(|_| grows) {
        pace.tick()?;
        result = match result.as_str() {
            Some(so_far) => join(&items, so_far)?.into(),
            None => interleave(List::from_value(result)?, base)?.into(),
        };
    }
    Ok(result)
}
