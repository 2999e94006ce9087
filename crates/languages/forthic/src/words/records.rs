//! Words that make, read and change records.

use crate::kernels;
use crate::operands::{self, Array, Container, EQUALITY, Integer, is_truthy, passing};
use crate::order;
use catena_engine::Context;
use catena_engine::Lanewise;
use catena_engine::code::KeyRule;
use catena_engine::code::{Access, Build, End};
use catena_engine::{Operand, native, words};
use catena_values::{Fault, List, Record, Result, Value};
use std::slice;

words! {
    pub(crate) static TOPIC = "Records";

    /// Makes a record from `[key value]` pairs.
    "REC" "pairs -- record", "[['a' 1] ['b' 2]] REC KEYS" => "['a' 'b']", native!(record_from_pairs).builds(Build::RecordOfPairs).pure();
    /// The value of a field, or at the end of a path of fields. NULL if it is missing.
    "REC@" "record field -- value", "[['a' 1]] REC 'a' REC@" => "1", native!(fetch).accesses(&[Access::Field(KeyRule::Any).case()]).pure()
        .kernel(kernels::records::fetch);
    /// Sets a field, or the end of a path of fields.
    "<REC!" "record value field -- record",
        "NULL 1 ['a' 'b'] <REC! >JSON" => r#"'{"a": {"b": 1}}'"#, native!(store).accesses(&[Access::SetItem(End::Front).case(), Access::SetField.case()])
        .kernel(kernels::records::store).lanewise(Lanewise::Takes(3));
    /// Keeps only the listed entries, under new keys or in the order of new indexes.
    "RELABEL" "container old new -- container",
        "[['a' 1] ['b' 2]] REC ['b'] ['z'] RELABEL" => "[['z' 2]] REC", native!(relabel)
        .kernel(kernels::records::relabel).lanewise(Lanewise::Takes(3));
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

#[inline]
fn fetch(record: Value, field: Value) -> Result<Value> {
    match record.as_stored_record() {
        Some(record) if field.as_text().is_some() || field.as_int().is_some() => {
            Ok(record.look_up(&field, EQUALITY).unwrap_or_default())
        }
        None if let Some(value) = record.deferred_field(&field)? => Ok(value),
        _ => follow(record, path(&field)),
    }
}

fn follow(mut found: Value, path: &[Value]) -> Result<Value> {
    if !is_truthy(&found) {
        return Ok(Value::NULL);
    }
    for key in path {
        let record = found.as_record().ok_or_else(|| Fault::wanted("a record", &found))?;
        found = record.look_up(operands::key(key)?, EQUALITY).unwrap_or_default();
        if found.is_null() {
            break;
        }
    }
    Ok(found)
}

fn store(context: &mut Context, mut container: Value, value: Value, field: Value) -> Result<Value> {
    let Some((last, way)) = path(&field).split_last() else {
        return Err(Fault::wanted("a field or a path of fields", &field));
    };
    if !way.is_empty() {
        context.claim_with_contents(&container);
    }
    let mut place = &mut container;
    for key in way {
        operands::key(key)?;
        place = record_in(place)?.entry(key, EQUALITY)?;
    }
    operands::key(last)?;
    context.claim(place);
    match place.as_list_mut().filter(|items| !items.is_empty()) {
        Some(items) => items.set(Integer::of(last)?.position(items.len())?, value)?,
        None => record_in(place)?.insert(last.clone(), value, EQUALITY)?,
    }
    Ok(container)
}

/// The record in a place. A falsy value gives way to a new one.
#[inline]
fn record_in(place: &mut Value) -> Result<&mut Record> {
    if place.as_record().is_none() {
        if is_truthy(place) {
            return Err(Fault::wanted("a record", place));
        }
        *place = Record::default().into();
    }
    Ok(place.as_record_mut().expect("it was made a record just above"))
}

fn relabel(context: &mut Context, container: Value, Array(old): Array, Array(new): Array) -> Result<Value> {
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
            if let Some(value) = operands::get(&record, old)?.cloned().or(context.compat().then_some(Value::NULL)) {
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
            record_in(inverted.entry(inner_key, EQUALITY)?)?.insert(outer_key.clone(), value.clone(), EQUALITY)?;
        }
    }
    Ok(inverted)
}
