//! Words that add to, measure and rearrange arrays and records.

use super::records::split_pair;
use crate::kernels;
use crate::operands::{self, Container, EQUALITY, Integer, passing};
use crate::order;
use catena_engine::Context;
use catena_engine::Lanewise;
use catena_engine::code::{Access, End};
use catena_engine::{Machine, Operand, native, words};
use catena_values::{Result, Value};

words! {
    pub(crate) static TOPIC = "Arrays and records";

    /// Adds an item to an array, or a `[key value]` pair to a record.
    "APPEND" "container item -- container", "[1] 2 APPEND" => "[1 2]", native!(append).accesses(&[Access::Push(End::Back).case()])
        .lanewise(Lanewise::Takes(2));
    /// Takes out the item at an index, or the entry under a key.
    "<DEL" "container key -- container", "[1 2 3] -1 <DEL" => "[1 2]", native!(delete)
        .kernel(kernels::records::delete).lanewise(Lanewise::Takes(2));
    /// The number of items, entries or characters.
    "LENGTH" "container -- n", "[4 5] LENGTH 'été' LENGTH" => "2 3", native!(length).accesses(&[Access::Length.case()]).pure()
        .kernel(kernels::arrays::length);
    /// The indexes of an array, or the keys of a record.
    "KEYS" "container -- keys", "['a' 'b'] KEYS" => "[0 1]", native!(|container: Container| container.keys())
        .on_tables(1, kernels::arrays::keys);
    /// The values of a record. An array stays as it is.
    "VALUES" "container -- values", "[['a' 1]] REC VALUES" => "[1]", native!(Container::into_values)
        .on_tables(1, kernels::arrays::values);
    /// The index or key of the first value that equals an item, or NULL.
    "KEY-OF" "container item -- key", "['a' 'b'] 'b' KEY-OF" => "1", native!(key_of);
    /// Pushes the items of an array, or the values of a record by sorted keys.
    "UNPACK" "container -- item ...", "[1 2] UNPACK" => "1 2", native!(unpack).accesses(&[Access::Spread(End::Front).case()])
        .kernel(kernels::arrays::unpack);
    /// Turns an array back to front.
    "REVERSE" "array -- array", "[1 2 3] REVERSE" => "[3 2 1]", native!(reverse)
        .on_tables(1, kernels::arrays::reverse).lanewise(Lanewise::Takes(1));
    /// Moves the last item of an array to the front.
    "ROTATE" "array -- array", "[1 2 3] ROTATE" => "[3 1 2]", native!(rotate);
    /// Moves the first item that equals a value to the front.
    "ROTATE-ELEMENT" "array item -- array", "[1 2 3] 2 ROTATE-ELEMENT" => "[2 1 3]", native!(rotate_element);
}

fn append(context: &mut Context, mut container: Container, item: Value) -> Result<Container> {
    match &mut container {
        Container::Array(items) => context.push(items, End::Back, item)?,
        Container::Record(record) => {
            let (key, value) = split_pair(&item)?;
            context.claim(record.as_value());
            operands::insert(record, key, value.clone())?;
        }
    }
    Ok(container)
}

fn delete(context: &mut Context, container: Value, key: Value) -> Result<Value> {
    passing(container, |mut container| {
        match &mut container {
            Container::Array(items) => {
                items.remove(Integer::of(&key)?.position(items.len())?)?;
            }
            Container::Record(record) if record.slot_of(operands::key(&key)?, EQUALITY).is_some() => {
                context.claim(record.as_value());
                record.remove(&key, EQUALITY)?;
            }
            Container::Record(_) => {}
        }
        Ok(container.into())
    })
}

fn length(value: Value) -> Result<usize> {
    match value.size().or_else(|| value.as_text().map(|text| text.char_count())) {
        Some(length) => Ok(length),
        None => Ok(Container::from_value(value)?.len()),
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

fn reverse(context: &mut Context, container: Value) -> Result<Value> {
    passing(container, |container| match container {
        Container::Array(items) => items.reversed().map(Value::from),
        _ if context.compat() => container.pick((0..container.values().len()).rev()),
        _ => Ok(container.into()),
    })
}

fn rotate(context: &mut Context, container: Value) -> Result<Value> {
    passing(container, |container| match container {
        Container::Array(mut items) => {
            let last = items.pop().unwrap_or_default();
            context.push(&mut items, End::Front, last).map(|()| items.into())
        }
        Container::Record(ref record) if context.compat() => {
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
