//! Operators that pick and replace elements by their indexes.

use crate::code_page::codes;
use crate::number;
use crate::spreading::{self, OnString};
use crate::values::{characters, one_deeper, pairs};
use catena_engine::{Fast, Machine, native, words};
use catena_values::{Fault, List, Result, Value, View};

words! {
    pub(crate) static TOPIC = "Indexing";

    /// Picks from a list by an index from 0, or by a list of indexes, which wrap round.
    "î" "list index → a", "5┅_1î" => "5", native!(|machine: &mut Machine, from, by| pick(machine, from, by, false)).fast(Fast::Item);
    /// As `î`, but the list stays.
    "i" "list index → list a", "5┅1i" => "5┅2", native!(|machine: &mut Machine, from, by| pick(machine, from, by, true));
    /// Replaces the elements at a list of indexes by a value, or by a list's elements in turn.
    "V" "list indexes new → list", "3┅1L9VΣ" => "13", native!(assign).fast(Fast::Edit);
}

fn pick(machine: &mut Machine, from: Value, by: Value, keeps: bool) -> Result<()> {
    let picked = match from.as_list() {
        _ if machine.settings.compat => Some(select_as_original(&from, &by, 0)?),
        Some(list) if number::is_number(&by) => Some(element(list, &by, false)?),
        Some(list) => Some(spreading::unary(by, &|index| wrapping(list, index, false), OnString::ByCode, 0)?),
        None => None,
    };
    if keeps || picked.is_none() {
        machine.stack.push(from);
    }
    picked.into_iter().for_each(|picked| machine.stack.push(picked));
    Ok(())
}

/// The position of an index among so many, counted from the end if it is negative.
fn position(index: i64, length: usize) -> Option<usize> {
    usize::try_from(if index < 0 { index + length as i64 } else { index }).ok().filter(|position| *position < length)
}

fn element(list: &[Value], index: &Value, compat: bool) -> Result<Value> {
    let outside = || Fault::wanted(format!("an index into a list of {}", list.len()), index);
    Ok(list[position(number::small(index, compat)?, list.len()).ok_or_else(outside)?].clone())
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

fn assign(machine: &mut Machine, values: Value, indexes: Value, new: Value) -> Result<Value> {
    let (Some(length), Some(indexes)) = (values.as_list().map(|list| list.len()), indexes.as_list()) else {
        return Ok(values);
    };
    let (compat, replacements) = (machine.settings.compat, new.items().unwrap_or(std::slice::from_ref(&new)));
    if replacements.is_empty() {
        return Ok(values);
    }
    let mut positions = Vec::new();
    for index in indexes {
        let is_skipped = number::compare(index, &Value::int(0))?.is_lt() && !(compat && new.as_list().is_some());
        positions.extend(position(number::small(index, compat)?, length).filter(|_| !is_skipped));
    }
    machine.edit(values, |values| {
        let elements = values.as_list_mut().map(List::as_mut_slice).transpose()?.unwrap_or_default();
        positions
            .into_iter()
            .zip(replacements.iter().cycle())
            .for_each(|(position, new)| elements[position] = new.clone());
        Ok(())
    })
}
