//! How Forthic's words see values: truth, equality, keys, and operands that may be absent.

use crate::number::Number;
use crate::time;
use catena_engine::Operand;
use catena_engine::code::Truth;
use catena_values::{Equality, Fault, List, Record, Result, Text, Value, View};
use std::cmp::Ordering;

pub(crate) static TRUTH: Truth = Truth { of_integers: true, test: |value| Ok(is_truthy(value)) };

/// Numbers and booleans are equal by value, and NaN equals nothing.
pub(crate) const EQUALITY: Equality = Equality(|a, b| match (Number::of(a), Number::of(b)) {
    (Some(a), Some(b)) => a.compare(b) == Some(Ordering::Equal),
    _ => Equality::STRICT.0(a, b),
});

#[inline]
pub(crate) fn is_truthy(value: &Value) -> bool {
    if value.is_deferred() {
        return value.size() != Some(0);
    }
    match value.view() {
        View::Null => false,
        View::Bool(flag) => flag,
        View::Int(number) => number != 0,
        View::Float(number) => number != 0.0,
        View::Decimal(number) => number.coefficient != 0,
        View::Text(text) => !text.is_empty(),
        View::List(list) => !list.is_empty(),
        View::Record(record) => !record.is_empty(),
        View::Big(_) | View::Atom(..) | View::Object(_) => true,
    }
}

/// The value, if it may be a key of a record.
#[inline]
pub(crate) fn key(value: &Value) -> Result<&Value> {
    match value.view() {
        View::List(_) | View::Record(_) | View::Atom(..) | View::Object(_)
            if !time::is_temporal(value) && Number::of(value).is_none() =>
        {
            Err(Fault::wanted("a key (a string, number, boolean, date, time or NULL)", value))
        }
        _ => Ok(value),
    }
}

/// The value under a key.
#[inline]
pub(crate) fn get<'a>(record: &'a Record, field: &Value) -> Result<Option<&'a Value>> {
    Ok(record.get(key(field)?, EQUALITY))
}

/// Sets the value under a key.
#[inline]
pub(crate) fn insert(record: &mut Record, field: &Value, value: Value) -> Result<()> {
    record.insert(key(field)?.clone(), value, EQUALITY)
}

/// A record with these field names, which must differ.
pub(crate) fn record_of<const N: usize>(fields: [(&str, Value); N]) -> Result<Record> {
    let mut record = Record::with_capacity(N);
    fields.into_iter().try_for_each(|(name, value)| record.insert(name.into(), value, EQUALITY))?;
    Ok(record)
}

/// The record that an item must be.
pub(crate) fn item_as_record(item: &Value) -> Result<&Record> {
    item.as_record().ok_or_else(|| Fault::wanted("items that are records", item))
}

/// The error for a record that lacks a field which it must have.
pub(crate) fn missing_field(record: &Record, field: &Value) -> Fault {
    let name = crate::text_form::to_text(field).unwrap_or_default();
    Fault::unknown_among("field", name, Some(record.keys().clone()))
}

/// An array or a record. A falsy scalar is the empty array.
pub(crate) enum Container {
    Array(List),
    Record(Record),
}

impl Operand for Container {
    #[inline]
    fn from_value(value: Value) -> Result<Container> {
        match value.into_list().map_err(Value::into_record) {
            Ok(items) => Ok(Container::Array(items)),
            Err(Ok(record)) => Ok(Container::Record(record)),
            Err(Err(other)) if is_truthy(&other) => Err(Fault::wanted("an array or a record", &other)),
            Err(Err(_)) => Ok(Container::Array(List::new())),
        }
    }
}

impl Container {
    /// The number of items or entries.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Container::Array(items) => items.len(),
            Container::Record(record) => record.len(),
        }
    }

    /// The items or values.
    #[inline]
    pub fn values(&self) -> &[Value] {
        match self {
            Container::Array(items) => items,
            Container::Record(record) => record.values(),
        }
    }

    /// The items or values, as an array.
    #[inline]
    pub fn into_values(self) -> Result<List> {
        match self {
            Container::Array(items) => Ok(items),
            Container::Record(record) => List::from_slice(record.values()),
        }
    }

    /// The indexes or keys.
    pub fn keys(&self) -> Result<List> {
        match self {
            Container::Array(items) => List::of_all((0..items.len()).map(|index| Value::int(index as i64))),
            Container::Record(record) => Ok(record.keys().clone()),
        }
    }

    /// The items of an array, or the keys of a record.
    pub fn into_members(self) -> List {
        match self {
            Container::Array(items) => items,
            Container::Record(record) => record.keys().clone(),
        }
    }

    /// A container of the same kind with only the entries at these positions, in that order.
    pub fn pick(&self, positions: impl IntoIterator<Item = usize>) -> Result<Value> {
        let Container::Record(record) = self else {
            return Ok(List::collect(positions.into_iter().map(|position| &self.values()[position]))?.into());
        };
        let mut picked = Record::default();
        for position in positions {
            picked.insert(record.keys()[position].clone(), record.values()[position].clone(), EQUALITY)?;
        }
        Ok(picked.into())
    }
}

impl From<Container> for Value {
    fn from(container: Container) -> Value {
        match container {
            Container::Array(items) => items.into(),
            Container::Record(record) => record.into(),
        }
    }
}

/// Gives an absent or empty operand back as it is, and any other to `change`.
#[inline]
pub(crate) fn passing(value: Value, change: impl FnOnce(Container) -> Result<Value>) -> Result<Value> {
    if is_truthy(&value) { change(Container::from_value(value)?) } else { Ok(value) }
}

/// An array. Any falsy value is the empty one.
pub(crate) struct Array(pub List);

impl Operand for Array {
    #[inline]
    fn from_value(value: Value) -> Result<Array> {
        match value.into_list() {
            Ok(items) => Ok(Array(items)),
            Err(other) if is_truthy(&other) => Err(Fault::wanted("an array", &other)),
            Err(_) => Ok(Array(List::new())),
        }
    }
}

/// The items of an array, the keys of a record or the characters of a string.
pub(crate) struct Members(pub List);

impl Operand for Members {
    fn from_value(value: Value) -> Result<Members> {
        match value.as_text() {
            Some(text) => List::collect(text.chars().map(Text::from)).map(Members),
            None => Ok(Members(Container::from_value(value)?.into_members())),
        }
    }
}

/// The string that a string word works on. Any falsy value is the empty one.
pub(crate) struct Subject(pub Text);

impl Operand for Subject {
    #[inline]
    fn from_value(value: Value) -> Result<Subject> {
        match value.into_text() {
            Ok(text) => Ok(Subject(text)),
            Err(other) if is_truthy(&other) => Err(Fault::wanted("a string", &other)),
            Err(_) => Ok(Subject(Text::default())),
        }
    }
}

/// A count or an index. A boolean is 0 or 1, and an integer beyond 64 bits is the nearest that is not.
#[derive(Clone, Copy)]
pub(crate) struct Integer(pub i64);

impl Integer {
    #[inline]
    pub fn of(value: &Value) -> Result<Integer> {
        match Number::of(value) {
            Some(Number::Int(number)) => Ok(Integer(number)),
            Some(Number::Big(number)) => Ok(Integer(if *number < 0.into() { i64::MIN } else { i64::MAX })),
            _ => Err(Fault::wanted("an integer", value)),
        }
    }

    /// As a count, of which a negative one is none.
    pub fn count(self) -> usize {
        usize::try_from(self.0).unwrap_or(0)
    }

    /// As a position among so many items, counted from the end if it is negative.
    pub fn position(self, length: usize) -> Result<usize> {
        let position = if self.0 < 0 { self.0 + length as i64 } else { self.0 };
        let fault = || Fault::new(format!("index {} is out of range for an array of length {length}", self.0));
        usize::try_from(position).ok().filter(|position| *position < length).ok_or_else(fault)
    }
}

impl Operand for Integer {
    #[inline]
    fn from_value(value: Value) -> Result<Integer> {
        Integer::of(&value)
    }
}
