//! Rust values to the engine's and back, by way of serde.

mod deserializer;
mod serializer;

use catena_values::{Fault, Result, Value};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serializer::Serializer;
use std::fmt;

/// Serde recurses, so values may be nested only so deep.
const MAX_DEPTH: usize = 128;

/// A fault, as serde wants its errors.
#[derive(Debug)]
pub struct Failure(Fault);

impl Failure {
    fn if_too_deep(depth: usize) -> Result<usize, Failure> {
        let too_deep = || Failure(Fault::new(format!("the value is nested more than {MAX_DEPTH} deep")));
        (depth < MAX_DEPTH).then_some(depth + 1).ok_or_else(too_deep)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Failure {
        Failure(fault)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Failure {}

impl serde::ser::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Failure {
        Failure(Fault::new(message.to_string()))
    }
}

impl serde::de::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Failure {
        Failure(Fault::new(catena_values::fault::shortened_to(&message.to_string(), 300)))
    }
}

pub(crate) fn to_value(value: &impl Serialize) -> Result<Value> {
    value.serialize(Serializer { depth: 0, is_outcome: false }).map_err(|Failure(fault)| fault)
}

/// What a host word gives: no value for `()`, and a fault for an `Err`.
pub(crate) fn outcome_to_value(outcome: &impl Serialize) -> Result<Option<Value>> {
    let value = outcome.serialize(Serializer { depth: 0, is_outcome: true }).map_err(|Failure(fault)| fault)?;
    Ok(Some(value).filter(|value| !value.is(&Value::unset())))
}

pub(crate) fn from_value<T: DeserializeOwned>(value: &Value) -> Result<T> {
    T::deserialize(deserializer::Deserializer { value, depth: 0 }).map_err(|Failure(fault)| fault)
}
