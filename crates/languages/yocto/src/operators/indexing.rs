//! Operators that pick and replace elements by their indexes.

use crate::code_page::codes;
use crate::number;
use crate::spreading::{self, OnString};
use crate::values::{characters, one_deeper, pairs};
use catena_engine::Context;
use catena_engine::code::{Access, End};
use catena_engine::{Machine, native, words};
use catena_values::{Fault, List, Result, Value, View};
use std::cmp::Ordering;

words! {
    pub(crate) static TOPIC = "Indexing";

    /// Picks from a list by an index from 0, or by a list of indexes, which wrap round.
    "î" "list index → a", "5┅_1î" => "5", native!(pick).accesses(&[Access::Item(End::Front).case()]);
    /// As `î`, but the list stays.
    "i" "list index → list a", "5┅1i" => "5┅2", native!(pick_and_keep).accesses(&[Access::Item(End::Front).keeping()]);
    /// Replaces the elements at a list of indexes by a value, or by a list's elements in turn.
    "V" "list indexes new → list", "3┅1L9VΣ" => "13", native!(assign);
}

fn pick(context: &mut Context, from: Value, by: Value) -> Result<Value> {
    match from.as_list() {
        _ if context.compat() => select_as_original(&from, &by, 0),
        Some(list) if by.as_list().is_none() && number::is_number(&by) => element(list, &by, false),
        Some(list) if let Some(picked) = by.as_list().and_then(|indexes| gather(list, indexes)) => Ok(picked.into()),
        Some(list) => spreading::unary(by, &|index| wrapping(list, index, false), OnString::ByCode),
        None => Ok(from),
    }
}

/// The elements at indexes, which wrap round, if they are all small integers.
#[inline(always)]
fn gather(list: &[Value], indexes: &[Value]) -> Option<List> {
    let element = |index: &Value| {
        let index = index.as_int()?;
        list.get(index as usize).or_else(|| list.get(index.checked_rem_euclid(list.len() as i64)? as usize)).cloned()
    };
    List::of_first(indexes.len(), indexes.iter().map_while(element)).ok().filter(|picked| picked.len() == indexes.len())
}

/// Replaces elements for as long as the indexes are small integers within the list, and tells whether all were.
#[inline(always)]
fn scatter(elements: &mut [Value], indexes: &[Value], replacements: &[Value]) -> bool {
    for (index, new) in indexes.iter().zip(replacements) {
        let Some(element) = index.as_int().and_then(|index| elements.get_mut(index as usize)) else { return false };
        drop(element.replace(new.clone()));
    }
    indexes.len() <= replacements.len()
}

fn pick_and_keep(machine: &mut Machine, from: Value, by: Value) -> Result<Value> {
    let picked = pick(machine.context(), from.clone(), by)?;
    if from.as_list().is_some() || machine.settings.compat {
        machine.stack.push(from);
    }
    Ok(picked)
}

/// The position of an index among so many, counted from the end if it is negative.
fn position(index: i64, length: usize) -> Option<usize> {
    usize::try_from(if index < 0 { index + length as i64 } else { index }).ok().filter(|position| *position < length)
}

fn element(list: &List, index: &Value, compat: bool) -> Result<Value> {
    let outside = || Fault::wanted(format!("an index into a list of {}", list.len()), index);
    position(number::small(index, compat)?, list.len()).and_then(|position| list.item(position)).ok_or_else(outside)
}

fn wrapping(list: &[Value], index: &Value, compat: bool) -> Result<Value> {
    Ok(list[number::wrapped(index, list.len(), compat)?].clone())
}

fn select_as_original(from: &Value, by: &Value, depth: usize) -> Result<Value> {
    let depth = one_deeper(depth)?;
    let inner = |from: &Value, by: &Value| select_as_original(from, by, depth);
    let wrapped = |from: &Value, by: &Value| inner(from, by).map(|picked| List::from([picked]));
    let list = match (from.view(), by.view()) {
        (View::List(list), View::List(indexes)) => {
            List::try_collect(pairs(list, indexes).map(|(from, by)| inner(from, by)))
        }
        (View::List(list), View::Text(_)) => List::try_collect(list.iter().map(|from| wrapped(from, by))),
        (View::List(list), _) => return element(list, by, true),
        (View::Text(_), View::List(indexes)) => List::try_collect(indexes.iter().map(|by| wrapped(from, by))),
        (View::Text(text), View::Text(indexes)) => {
            let characters = characters(text)?;
            List::try_collect(codes(indexes).map(|code| wrapping(&characters, &code?.into(), true)))
        }
        (View::Text(text), _) => return wrapping(&characters(text)?, by, true),
        (_, View::List(indexes)) => List::try_collect(indexes.iter().map(|by| inner(from, by))),
        (_, View::Text(indexes)) => List::from([inner(from, &Value::int(1))?]).repeated(indexes.char_count()),
        _ => {
            let (numerator, denominator) = number::exact(from)?.into_owned().into_parts();
            return Ok(if by.as_int() == Some(0) { denominator.into() } else { numerator }.into());
        }
    };
    list.map(Value::from)
}

fn assign(context: &mut Context, mut values: Value, indexes: Value, new: Value) -> Result<Value> {
    let (compat, replacements) = (context.compat(), new.items().unwrap_or(std::slice::from_ref(&new)));
    let (Some(list), Some(indexes), [_, ..]) = (values.as_list_mut(), indexes.as_list(), replacements) else {
        return Ok(values);
    };
    // A copy is cheaper than a way back from so many changes, unless it has to bring a lent row back.
    let is_cheaper = indexes.len() > list.len() / 8 && !replacements[0].is_container();
    if is_cheaper && scatter(list.as_mut_slice()?, indexes, replacements) {
        return Ok(values);
    }
    context.claim(list.as_value());
    let wraps = context.compat() && new.as_list().is_some();
    assign_each(list, indexes, replacements, |index| {
        let is_skipped = is_negative(index)? && !wraps;
        Ok(Some(number::small(index, compat)?).filter(|_| !is_skipped))
    })?;
    Ok(values)
}

fn is_negative(index: &Value) -> Result<bool> {
    index.as_int().map_or_else(|| number::compare(index, &Value::int(0)).map(Ordering::is_lt), |index| Ok(index < 0))
}

#[inline(never)]
fn assign_each(
    list: &mut List,
    indexes: &[Value],
    replacements: &[Value],
    read: impl Fn(&Value) -> Result<Option<i64>>,
) -> Result<()> {
    let mut replacements = replacements.iter().cycle();
    for index in indexes {
        if let Some(position) = read(index)?.and_then(|index| position(index, list.len())) {
            list.set(position, replacements.next().into())?;
        }
    }
    Ok(())
}
