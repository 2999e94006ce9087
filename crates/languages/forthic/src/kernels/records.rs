//! The kernels of words on rows, and on records that rows are filed in.

use super::{likeness, pop_tables};
use catena_engine::Batch;
use catena_tables::{Column, Entries, Outcome, Rows, Stop, Vector, require};
use catena_values::value::Family;
use catena_values::{Keys, Record, Value};

pub(crate) fn fetch(batch: &mut Batch) -> Outcome<()> {
    let (key, records) = (batch.pop()?, batch.pop()?);
    let value = match (records.base(), key.as_same()) {
        (Vector::Rows(_), Some(name)) if name.as_text().is_some() => records.field(name)?,
        (Vector::Rows(_), _) => chosen_fields(batch, &records, &key)?,
        _ => {
            let (entries, found) = look_up(&records, &key, batch.lanes())?;
            entries.items.pick_found(&found)?
        }
    };
    batch.push(value)
}

/// The field that each row's own key names. With `TRUE` and `FALSE` as keys, this is how a program chooses a value.
fn chosen_fields(batch: &mut Batch, rows: &Vector, keys: &Vector) -> Outcome<Vector> {
    let ((names, fields), choices) = (rows.fields()?, Entries::by_choice(keys, batch.lanes())?);
    let sample = Value::from(sample_of(names));
    let mut parts = Vec::new();
    for choice in 0..choices.lanes {
        let key = keys.value(choices.last_of(choice)?.ok_or(Stop::Unsuited)?)?;
        require(!key.is_container())?;
        parts.push(match field_at(&fields, &batch.result_for([sample.clone(), key])?) {
            same @ Vector::Same(_) => same,
            field => field.pick(&choices.entries_of(choice)?)?,
        });
    }
    choices.merged(&parts)
}

/// A record with the number of each field as its value. What a word does with those, it would do with any row's.
fn sample_of(names: Keys) -> Record {
    Record::from_values(names, (0_i64..).map(Value::from))
}

fn field_at(fields: &[Vector], number: &Value) -> Vector {
    number.as_int().map_or(Vector::Same(Value::NULL), |number| fields[number as usize].clone())
}

pub(crate) fn has_key(batch: &mut Batch) -> Outcome<()> {
    let (records, key) = (batch.pop()?, batch.pop()?);
    let (_, found) = look_up(&records, &key, batch.lanes())?;
    batch.push(Vector::Same(true.into()).pick_with_gaps(&found)?)?;
    batch.perform(crate::words::GLOBAL.known(">BOOL"))
}

/// The entry under each key, in records whose keys are data. This is how tables are joined.
fn look_up(records: &Vector, keys: &Vector, lanes: usize) -> Outcome<(Family<Entries>, Column)> {
    let (entries, record_lanes) = match (records, records.base()) {
        (Vector::Same(record), _) if keys.as_same().is_none() => (Entries::of_value(record)?, Column::zeros(lanes)),
        (Vector::Entries(entries), _) => (entries.clone(), Column::counting(0..lanes)),
        (Vector::Picked(picked), Vector::Entries(entries)) if !picked.has_gaps => {
            (entries.clone(), picked.picks.clone())
        }
        _ => return Err(Stop::Unsuited),
    };
    let found = entries.look_up(&record_lanes, &keys.column(lanes).ok_or(Stop::Unsuited)?)?;
    Ok((entries, found))
}

pub(crate) fn group_by_field(batch: &mut Batch) -> Outcome<()> {
    let (name, entries) = (batch.pop_same()?, pop_tables(batch)?);
    let keys = entries.items.field(&name)?;
    batch.push(entries.grouped(&keys, &likeness(&keys)?)?)
}

pub(crate) fn by_field(batch: &mut Batch) -> Outcome<()> {
    let (name, entries) = (batch.pop_same()?, pop_tables(batch)?);
    require(!entries.items.has_gaps())?;
    batch.push(entries.filed(&entries.items.field(&name)?)?)
}

/// For a word that only moves the values of a row about.
fn rearrange(batch: &mut Batch, mut others: Vec<Value>, added: Option<Vector>) -> Outcome<()> {
    let (names, mut fields) = batch.pop()?.fields()?;
    let sample = sample_of(names);
    if let Some(added) = added {
        others.insert(0, fields.len().into());
        fields.push(added);
    }
    let sample =
        batch.result_for([sample.into()].into_iter().chain(others))?.into_record().map_err(|_| Stop::Unsuited)?;
    require(sample.keys().iter().all(|name| name.as_text().is_some()))?;
    let fields = sample.values().iter().map(|number| field_at(&fields, number)).collect();
    batch.push(Rows::new(batch.lanes(), sample.table().clone(), fields))
}

pub(crate) fn store(batch: &mut Batch) -> Outcome<()> {
    let (name, value) = (batch.pop_same()?, batch.pop()?);
    require(name.as_text().is_some())?;
    rearrange(batch, vec![name], Some(value))
}

pub(crate) fn delete(batch: &mut Batch) -> Outcome<()> {
    let name = batch.pop_same()?;
    rearrange(batch, vec![name], None)
}

pub(crate) fn relabel(batch: &mut Batch) -> Outcome<()> {
    let (new, old) = (batch.pop_same()?, batch.pop_same()?);
    rearrange(batch, vec![old, new], None)
}

/// For a word that asks only whether its one operand is truthy. True stands in for a row, and its size for a table.
pub(crate) fn truth(batch: &mut Batch) -> Outcome<()> {
    let operand = batch.pop()?;
    let stand_in = match operand.base() {
        Vector::Rows(rows) if rows.shapes.is_none() && !rows.fields.is_empty() => Vector::Same(true.into()),
        Vector::Entries(entries) => entries.sizes()?.into(),
        _ => return Err(Stop::Unsuited),
    };
    batch.push(stand_in.pick_like(&operand)?)?;
    batch.perform_again()
}

/// For a comparison of rows with null, to which a row is no more equal than true is.
pub(crate) fn compare_with_null(batch: &mut Batch) -> Outcome<()> {
    let (null, rows) = (batch.pop_same()?, batch.pop()?);
    require(null.is_null() && matches!(rows.base(), Vector::Rows(_) | Vector::Entries(_)))?;
    batch.push(Vector::Same(true.into()).pick_like(&rows)?)?;
    batch.push(Vector::Same(null))?;
    batch.perform_again()
}
