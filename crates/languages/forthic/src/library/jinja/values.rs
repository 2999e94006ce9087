//! The values that only templates have, and how templates see any value.

use crate::number::Number;
use crate::operands::{self, Integer, Members};
use crate::text_form::{describe, to_text};
use catena_engine::Operand;
use catena_values::fault::shortened;
use catena_values::{AtomKind, Export, Fault, List, Object, Result, Text, Value};

/// What an unknown name or a missing field gives. It holds that name or field.
pub(super) struct Undefined(pub Value);

impl Object for Undefined {
    fn kind(&self) -> &'static str {
        "undefined value"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Undefined>().is_some()
    }

    fn hash(&self) -> Option<u64> {
        Some(0)
    }
}

/// The variable `loop`, in one round.
pub(super) struct Loop {
    pub items: List,
    pub index: usize,
    pub depth: usize,
    /// What calling it runs, if the loop is recursive.
    pub callable: Option<usize>,
}

impl Object for Loop {
    fn kind(&self) -> &'static str {
        "loop"
    }
}

/// These two are positions in the renderer's tables, so that they can refer to themselves without a cycle.
pub(super) static MACRO: AtomKind = AtomKind { name: "macro", export: |_| Export::Opaque };
pub(super) static NAMESPACE: AtomKind = AtomKind { name: "namespace", export: |_| Export::Opaque };

pub(super) fn undefined(name: impl Into<Value>) -> Value {
    Value::object(Undefined(name.into()))
}

pub(super) fn is_defined(value: &Value) -> bool {
    value.as_object::<Undefined>().is_none()
}

/// The value, unless it is undefined.
pub(super) fn defined(value: &Value) -> Result<&Value> {
    match value.as_object() {
        Some(Undefined(name)) => Err(Fault::new(format!("`{}` is undefined", shortened(&to_text(name)?)))),
        None => Ok(value),
    }
}

/// The error for a value of the wrong kind.
pub(super) fn wanted(kind: &str, got: &Value) -> Fault {
    defined(got).err().unwrap_or_else(|| Fault::new(format!("wanted {kind}, but got {}", describe(got))))
}

pub(super) fn is_true(value: &Value) -> bool {
    operands::is_truthy(value) && is_defined(value)
}

/// What the value prints as.
pub(super) fn text(value: &Value) -> Result<Text> {
    if is_defined(value) { to_text(value) } else { Ok(Text::default()) }
}

pub(super) fn string(value: &Value) -> Result<&Text> {
    value.as_text().ok_or_else(|| wanted("a string", value))
}

pub(super) fn number(value: &Value) -> Result<Number<'_>> {
    Number::of(value).ok_or_else(|| wanted("a number", value))
}

pub(super) fn integer(value: &Value) -> Result<i64> {
    Integer::of(value).map(|Integer(number)| number).map_err(|_| wanted("an integer", value))
}

/// What a loop over the value goes through.
pub(super) fn items(value: &Value) -> Result<List> {
    match value {
        _ if value.is_container() || value.as_text().is_some() => Ok(Members::from_value(value.clone())?.0),
        _ if is_defined(value) => Err(wanted("an array, a record or a string", value)),
        _ => Ok(List::new()),
    }
}

pub(super) fn pair(first: &Value, second: &Value) -> Result<List> {
    List::collect([first, second])
}

/// The keys and values of a record, in pairs.
pub(super) fn entries(value: &Value) -> Result<List> {
    let record = value.as_record().ok_or_else(|| wanted("a record", value))?;
    List::try_collect(record.iter().map(|(key, value)| pair(key, value)))
}
