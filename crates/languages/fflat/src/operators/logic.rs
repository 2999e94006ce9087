//! The operators on three truth values, where null means unknown.

use crate::number::Operation;
use catena_values::Value;

/// False, unknown and true as -1, 0 and 1, so that `and` is the least and `or` the greatest.
pub(crate) fn level(value: &Value) -> Option<i8> {
    if value.is_null() { Some(0) } else { value.as_bool().map(|flag| if flag { 1 } else { -1 }) }
}

pub(super) fn apply(operation: Operation, a: &Value, b: &Value) -> Option<Value> {
    let (a, b) = (level(a)?, level(b)?);
    let result = match operation {
        Operation::Add => a.max(b),
        Operation::Subtract => -a.max(b),
        Operation::Multiply => a.min(b),
        Operation::Divide => a.min(-b),
        Operation::FloorDivide => b.min(-a),
        Operation::Remainder => -a.min(b),
        Operation::Power => -a * b,
        Operation::ShiftLeft => a.max(-b),
        Operation::ShiftRight => b.max(-a),
    };
    Some((result != 0).then_some(result > 0).into())
}
