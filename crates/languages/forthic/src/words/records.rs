//! Words that make, read and change records.

use crate::operands::{self, Array, Container, EQUALITY, Integer, is_truthy, passing};
use crate::order;
use catena_engine::{Fast, Machine, Operand, native, words};
use catena_values::{Fault, List, Record, Result, Value};
use std::slice;

words! {
    pub(crate) static TOPIC = "Records";

    /// Makes a record from `[key value]` pairs.
    "REC" "pairs -- record", "[['a' 1] ['b' 2]] REC KEYS" => "['a' 'b']", native!(record_from_pairs).pure();
    /// The value of a field, or at the end of a path of fields. NULL if it is missing.
    "REC@" "record field -- value", "[['a' 1]] REC 'a' REC@" => "1", native!(fetch).fast(Fast::Field).pure();
    /// Sets a field, or the end of a path of fields.
    "<REC!" "record value field -- record",
        "NULL 1 ['a' 'b'] <REC! >JSON" => r#"'{"a": {"b": 1}}'"#, native!(store).fast(Fast::Edit);
    /// Keeps only the listed entries, under new keys or in the order of new indexes.
    "RELABEL" "container old new -- container",
        "[['a' 1] ['b' 2]] REC ['b'] ['z'] RELABEL" => "[['z' 2]] REC", native!(relabel);
    /// Swaps the two levels of keys in a record of records.
    "INVERT-KEYS" "record -- record",
        "NULL 1 ['a' 'b'] <REC! INVERT-KEYS" => "NULL 1 ['b' 'a'] <REC!", native!(invert_keys);
}

const NULL: &Value = &Value::NULL;

pub(crate) fn record_from_pairs(Array(pairs): Array) -> Result<Record> {
    let part = |at: usize| pairs.iter().map(move |pair| pair.as_list().and_then(|pair| pair.get(at)).unwrap_or(NULL));
    if let Some(keys) = catena_values::Keys::of_fields(part(0)) {
        return Ok(Record::from_values(keys, part(1).cloned()));
    }
    let mut record = Record::with_capacity(pairs.len());
    for pair in &pairs {
        let (key, value) = split_pair(pair)?;
        operands::insert(&mut record, key, value.clone())?;
    }
    Ok(record)
}

/// The key and the value of a pair. Whichever is lacking is null.
#[inline]
pub(super) fn split_pair(pair: &Value) -> Result<(&Value, &Value)> {
    match pair.as_list() {
        Some(pair) => Ok((pair.first().unwrap_or(NULL), pair.get(1).unwrap_or(NULL))),
        None if is_truthy(pair) => Err(Fault::wanted("a `[key value]` pair", pair)),
        None => Ok((NULL, NULL)),
    }
}

fn path(field: &Value) -> &[Value] {
    field.as_list().map_or(slice::from_ref(field), List::as_slice)
}

fn fetch(record: Value, field: Value) -> Result<Value> {
    if !is_truthy(&record) {
        return Ok(Value::NULL);
    }
    let mut found = &record;
    for key in path(&field) {
        let record = found.as_record().ok_or_else(|| Fault::wanted("a record", found))?;
        match operands::get(record, key)? {
            Some(value) if !value.is_null() => found = value,
            _ => return Ok(Value::NULL),
        }
    }
    Ok(found.clone())
}

fn store(machine: &mut Machine, record: Value, value: Value, field: Value) -> Result<Value> {
    let path = path(&field);
    check_path(&record, path)?;
    machine.edit(record, |mut place| {
        for key in path {
            if !is_truthy(place) && place.as_record().is_none() {
                *place = Record::default().into();
            }
            place = entry(place, key)?;
        }
        *place = value;
        Ok(())
    })
}

/// Finds every error before anything is changed.
fn check_path(record: &Value, path: &[Value]) -> Result<()> {
    if path.is_empty() {
        return Err(Fault::wanted("a field or a path of fields", &List::new().into()));
    }
    let mut place = Some(record);
    for (key, steps_left) in path.iter().zip((0..path.len()).rev()) {
        operands::key(key)?;
        let Some(found) = place.take().filter(|found| is_truthy(found)) else { continue };
        match (found.as_record(), found.as_list()) {
            (Some(_), _) if steps_left == 0 => {}
            (Some(record), _) => place = record.get(key, EQUALITY),
            (_, Some(items)) if steps_left == 0 => _ = Integer::of(key)?.position(items.len())?,
            _ => return Err(Fault::wanted("a record", found)),
        }
    }
    Ok(())
}

fn entry<'a>(container: &'a mut Value, key: &Value) -> Result<&'a mut Value> {
    let position = container.as_list().map(|items| Integer::of(key)?.position(items.len())).transpose()?;
    let missing = || Fault::new("the path leads nowhere");
    match position {
        Some(position) => Ok(&mut container.as_list_mut().ok_or_else(missing)?.as_mut_slice()?[position]),
        None => container.as_record_mut().ok_or_else(missing)?.entry(key, EQUALITY),
    }
}

fn relabel(machine: &mut Machine, container: Value, Array(old): Array, Array(new): Array) -> Result<Value> {
    passing(container, |container| {
        if old.len() != new.len() {
            return Err(Fault::new(format!("there are {} old keys but {} new ones", old.len(), new.len())));
        }
        let mut sources = Record::default();
        new.iter().zip(&old).try_for_each(|(new, old)| operands::insert(&mut sources, new, old.clone()))?;
        let Container::Record(record) = container else {
            let position = |entry: usize| Integer::of(&sources.values()[entry])?.position(container.values().len());
            return container.pick(order::by_keys(&sources)?.into_iter().map(position).collect::<Result<Vec<_>>>()?);
        };
        let mut relabelled = Record::with_capacity(sources.len());
        for (new, old) in sources.iter() {
            if let Some(value) =
                operands::get(&record, old)?.cloned().or(machine.settings.compat.then_some(Value::NULL))
            {
                operands::insert(&mut relabelled, new, value)?;
            }
        }
        Ok(relabelled.into())
    })
}

fn invert_keys(record: Value) -> Result<Record> {
    let mut inverted = Record::dictionary();
    if !is_truthy(&record) {
        return Ok(inverted);
    }
    for (outer_key, inner) in Record::from_value(record)?.iter() {
        for (inner_key, value) in operands::item_as_record(inner)?.iter() {
            let group = inverted.entry(inner_key, EQUALITY)?;
            if group.is_null() {
                *group = Record::default().into();
            }
            *entry(group, outer_key)? = value.clone();
        }
    }
    Ok(inverted)
}
