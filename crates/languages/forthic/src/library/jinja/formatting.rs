//! Format strings: `%`, `format` and `strftime`.

use super::values::text;
use catena_values::{Fault, Record, Result, Value, View, memory};
use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;
use minijinja::formatting::FormatStyle;
use std::collections::BTreeMap;

/// The most that the numbers in a format may add up to, as the library allocates any width that it is asked for.
const MAX_PADDING: usize = 1 << 26;

pub(super) fn format(style: FormatStyle, format: &str, parts: &[Value]) -> Result<Value> {
    let padding = padding(style, format);
    if padding > MAX_PADDING {
        return Err(Fault::new("a width or precision in the format is too large"));
    }
    memory::ensure(padding)?;
    let parts = match parts {
        [only]
            if format.contains("%(")
                && let Some(record) = only.as_record() =>
        {
            vec![fields(record)?]
        }
        _ => parts.iter().map(part).collect::<Result<_>>()?,
    };
    let formatted = minijinja::formatting::format(style, format, &parts);
    formatted.map(Value::from).map_err(|error| Fault::new(error.detail().unwrap_or("bad format")))
}

/// An upper bound on the widths and precisions in a format.
fn padding(style: FormatStyle, format: &str) -> usize {
    let (mut total, mut number, mut is_in_field, mut is_in_name) = (0_usize, 0_usize, false, false);
    for character in format.chars().chain([' ']) {
        if let Some(digit) = character.to_digit(10).filter(|_| is_in_field && !is_in_name) {
            number = number.saturating_mul(10).saturating_add(digit as usize);
            continue;
        }
        total = total.saturating_add(std::mem::take(&mut number));
        match (style, character) {
            (FormatStyle::Printf, '(' | ')') if is_in_field => is_in_name = character == '(',
            (FormatStyle::Printf, '%') | (FormatStyle::StrFormat, '{') => is_in_field = true,
            (FormatStyle::Printf, 'a'..='z' | 'A'..='Z') if !is_in_name => is_in_field = false,
            _ => {}
        }
    }
    total
}

fn fields(record: &Record) -> Result<minijinja::Value> {
    let fields = record.iter().map(|(name, value)| Ok((text(name)?.to_string(), part(value)?)));
    fields.collect::<Result<BTreeMap<_, _>>>().map(minijinja::Value::from_object)
}

fn part(value: &Value) -> Result<minijinja::Value> {
    Ok(match value.view() {
        View::Bool(flag) => flag.into(),
        View::Int(number) => number.into(),
        View::Big(number) if let Ok(number) = i128::try_from(number) => number.into(),
        View::Float(number) => number.into(),
        _ if let Some(number) = catena_values::number::foreign_float(value) => number.into(),
        _ => text(value)?.as_str().into(),
    })
}

/// The fields of a date, time or datetime, from its text form.
pub(super) fn calendar_reading(written: &str) -> BrokenDownTime {
    match (written.contains(':'), written.parse::<DateTime>()) {
        (true, Ok(datetime)) => datetime.into(),
        (true, Err(_)) => written.parse::<Time>().unwrap_or_default().into(),
        (false, _) => written.parse::<Date>().unwrap_or_default().into(),
    }
}

pub(super) fn strftime(moment: &Value, format: &str) -> Result<Value> {
    let formatted = calendar_reading(&text(moment)?).to_string(format);
    formatted.map(Value::from).map_err(|error| Fault::new(error.to_string()))
}
