//! Words that put an array in order.

use super::iteration::map_to_array;
use crate::kernels;
use crate::operands::{self, Container, Integer};
use crate::order;
use catena_engine::Context;
use catena_engine::Lanewise;
use catena_engine::{Assembler, Body, Machine, native, step, words};
use catena_values::{Fault, List, Object, Result, Value};

words! {
    pub(crate) static TOPIC = "Sorting";

    /// Sorts an array, smallest first.
    "SORT" "array -- array", "[3 1 2] SORT" => "[1 2 3]", native!(sort)
        .on_tables(1, kernels::arrays::sort).lanewise(Lanewise::Takes(1));
    /// Sorts an array by what the code gives for each item.
    "SORT-w/FORTHIC" "array code -- array", "[1 3 2] '-1 *' SORT-w/FORTHIC" => "[3 2 1]", Body::template(sort_with_code)
        .on_tables(2, kernels::iteration::sort_by);
    /// Sorts an array by a key function, or by the items themselves for NULL.
    "SORT-w/KEY-FUNC" "array key_func -- array",
        "[['b' 2] ['a' 9]] 0 FIELD-KEY-FUNC SORT-w/KEY-FUNC" => "[['a' 9] ['b' 2]]", native!(sort_with_function)
        .on_tables(2, kernels::arrays::sort_with_function);
    /// A key function that gives this field of a record, or this item of an array.
    "FIELD-KEY-FUNC" "field -- key_func",
        "[['b' 9] ['a' 2]] 1 FIELD-KEY-FUNC SORT-w/KEY-FUNC" => "[['a' 2] ['b' 9]]", native!(field_function);
    /// Puts the items of an array in a random order.
    "SHUFFLE" "array -- array", "[3 1 2] SHUFFLE SORT" => "[1 2 3]", native!(shuffle);
}

/// What `SORT-w/KEY-FUNC` sorts by.
pub(crate) struct KeyFunction {
    /// The first argument of every call.
    pub bound: Value,
    /// Gives the key of the item that is its last argument.
    pub key_of: fn(&mut Machine, &Value, &Value) -> Result<Value>,
    /// The key is just the field that is bound.
    pub gives_field: bool,
}

impl KeyFunction {
    /// The field that it gives, if that is all that it does.
    pub fn field(&self) -> Option<&Value> {
        self.gives_field.then_some(&self.bound)
    }
}

impl Object for KeyFunction {
    fn kind(&self) -> &'static str {
        "key function"
    }
}

fn is_sortable(context: &Context, container: &Container) -> bool {
    context.compat() || matches!(container, Container::Array(_))
}

fn sort(context: &mut Context, container: Container) -> Result<Value> {
    if is_sortable(context, &container) {
        container.pick(order::sorted(container.values())?)
    } else {
        Ok(container.into())
    }
}

fn sort_with_code(code: &mut Assembler) {
    code.need(2);
    let key_of = code.hold();
    code.word(step!(native!(|context: &mut Context, container: Container| {
        let sortable = is_sortable(context, &container);
        let container = Value::from(container);
        (sortable.then(|| container.clone()), container)
    })));
    code.hold();
    map_to_array(code, key_of);
    code.unhold();
    code.word(step!(native!(|keys: List, container: Container| {
        if keys.is_empty() { Ok(container.into()) } else { container.pick(order::sorted(&keys)?) }
    })));
    code.release(key_of);
}

fn sort_with_function(machine: &mut Machine, container: Container, function: Value) -> Result<Value> {
    let keys = match (&container, function.as_object()) {
        (Container::Record(_), _) => return Ok(container.into()),
        (Container::Array(items), Some(KeyFunction { bound, key_of, .. })) => {
            List::try_collect(items.iter().map(|item| key_of(machine, bound, item)))?
        }
        (Container::Array(items), None) if function.is_null() => items.clone(),
        _ => return Err(Fault::wanted("a key function or NULL", &function)),
    };
    container.pick(order::sorted(&keys)?)
}

fn field_function(field: Value) -> Value {
    Value::object(KeyFunction {
        bound: field,
        gives_field: true,
        key_of: |_, field, item| field_of(item, field).cloned(),
    })
}

fn field_of<'a>(item: &'a Value, field: &Value) -> Result<&'a Value> {
    if let Some(items) = item.as_list() {
        return Ok(&items[Integer::of(field)?.position(items.len())?]);
    }
    let record = operands::item_as_record(item)?;
    operands::get(record, field)?.ok_or_else(|| operands::missing_field(record, field))
}

fn shuffle(machine: &mut Machine, mut container: Container) -> Result<Container> {
    if let Container::Array(items) = &mut container {
        machine.io.host.random().shuffle(items.as_mut_slice()?);
    }
    Ok(container)
}
