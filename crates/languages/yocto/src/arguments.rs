//! A program's arguments as values.

use crate::values::characters;
use crate::{number, spreading};
use catena_data::json;
use catena_values::{Result, Text, Value};

pub(crate) fn value(argument: &Text, compat: bool) -> Result<Value> {
    match as_number(argument).or_else(|| as_list(argument)) {
        Some(value) => Ok(value),
        None if compat => characters(argument).map(Value::from),
        None => Ok(argument.clone().into()),
    }
}

fn as_number(text: &str) -> Option<Value> {
    let are_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    match text.strip_prefix(['+', '-']).unwrap_or(text).split_once('.') {
        Some((before, after)) => (are_digits(before) && are_digits(after)).then(|| number::parse_decimal(text))?,
        None => number::parse_plain(text),
    }
}

fn as_list(text: &str) -> Option<Value> {
    let list = json::parse_strict(text, number::parse_decimal).ok().filter(|_| text.starts_with('['))?;
    let is_plain = |so_far: bool, leaf: &Value| Ok(so_far && (number::is_number(leaf) || leaf.as_text().is_some()));
    spreading::fold(&list, true, 0, &is_plain).ok()?.then_some(list)
}
