//! Words that add to, measure and rearrange arrays and records.

use super::records::split_pair;
use crate::operands::{self, Container, EQUALITY, Integer, passing};
use crate::order;
use catena_engine::{Fast, Machine, Operand, native, words};
use catena_values::{Result, Value};

words! {
    pub(crate) static TOPIC = "Arrays and records";

    /// Adds an item to an array, or a `[key value]` pair to a record.
    "APPEND" "container item -- container", "[1] 2 APPEND" => "[1 2]", native!(append).fast(Fast::Edit);
    /// Takes out the item at an index, or the entry under a key.
    "<DEL" "container key -- container", "[1 2 3] -1 <DEL" => "[1 2]", native!(delete).fast(Fast::Edit);
    /// The number of items, entries or characters.
    "LENGTH" "container -- n", "[4 5] LENGTH 'été' LENGTH" => "2 3", native!(length).pure();
    /// The indexes of an array, or the keys of a record.
    "KEYS" "container -- keys", "['a' 'b'] KEYS" => "[0 1]", native!(|container: Container| container.keys());
    /// The values of a record. An array stays as it is.
    "VALUES" "container -- values", "[['a' 1]] REC VALUES" => "[1]", native!(Container::into_values);
    /// The index or key of the first value that equals an item, or NULL.
    "KEY-OF" "container item -- key", "['a' 'b'] 'b' KEY-OF" => "1", native!(key_of);
    /// Pushes the items of an array, or the values of a record by sorted keys.
    "UNPACK" "container -- item ...", "[1 2] UNPACK" => "1 2", native!(unpack);
    /// Turns an array back to front.
    "REVERSE" "array -- array", "[1 2 3] REVERSE" => "[3 2 1]", native!(reverse);
    /// Moves the last item of an array to the front.
    "ROTATE" "array -- array", "[1 2 3] ROTATE" => "[3 1 2]", native!(rotate);
    /// Moves the first item that equals a value to the front.
    "ROTATE-ELEMENT" "array item -- array", "[1 2 3] 2 ROTATE-ELEMENT" => "[2 1 3]", native!(rotate_element);
}

fn append(machine: &mut Machine, container: Container, item: Value) -> Result<Value> {
    machine.edit(container.into(), |container| {
        if let Some(record) = container.as_record_mut() {
            let (key, value) = split_pair(&item)?;
            return operands::insert(record, key, value.clone());
        }
        container.as_list_mut().map_or(Ok(()), |items| items.push(item))
    })
}

fn delete(machine: &mut Machine, container: Value, key: Value) -> Result<Value> {
    passing(container, |container| {
        machine.edit(container.into(), |container| {
            if let Some(items) = container.as_list_mut() {
                items.remove(Integer::of(&key)?.position(items.len())?)?;
            } else if let Some(record) = container.as_record_mut() {
                record.remove(operands::key(&key)?, EQUALITY)?;
            }
            Ok(())
        })
    })
}

fn length(value: Value) -> Result<usize> {
    match value.as_text() {
        Some(text) => Ok(text.char_count()),
        None => Ok(Container::from_value(value)?.values().len()),
    }
}

fn position_of(items: &[Value], wanted: &Value) -> Option<usize> {
    items.iter().position(|item| EQUALITY.equal(item, wanted))
}

fn key_of(container: Container, item: Value) -> Option<Value> {
    position_of(container.values(), &item).map(|position| match &container {
        Container::Array(_) => position.into(),
        Container::Record(record) => record.keys()[position].clone(),
    })
}

fn unpack(machine: &mut Machine, container: Container) -> Result<()> {
    match container {
        Container::Array(items) => machine.stack.extend(items.into_iter()),
        Container::Record(record) => {
            machine.stack.extend(order::by_keys(&record)?.into_iter().map(|position| record.values()[position].clone()))
        }
    }
}

fn reverse(machine: &mut Machine, container: Value) -> Result<Value> {
    passing(container, |container| match container {
        Container::Array(items) => items.reversed().map(Value::from),
        _ if machine.settings.compat => container.pick((0..container.values().len()).rev()),
        _ => Ok(container.into()),
    })
}

fn rotate(machine: &mut Machine, container: Value) -> Result<Value> {
    passing(container, |container| match container {
        Container::Array(mut items) => {
            let last = items.pop().unwrap_or_default();
            items.push_front(last).map(|()| items.into())
        }
        Container::Record(ref record) if machine.settings.compat => {
            container.pick([record.len() - 1].into_iter().chain(0..record.len() - 1))
        }
        Container::Record(_) => Ok(container.into()),
    })
}

fn rotate_element(mut container: Container, item: Value) -> Result<Container> {
    if let Container::Array(items) = &mut container
        && let Some(position) = position_of(items, &item)
    {
        items.as_mut_slice()?[..=position].rotate_right(1);
    }
    Ok(container)
}
