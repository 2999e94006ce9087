//! Format strings: `%`, `format` and `strftime`.

use super::values::text;
use catena_core::{Fault, Result, Value, View, memory};
use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;
use minijinja::formatting::FormatStyle;

/// The most that the numbers in a format may add up to, as the library allocates any width that it is asked for.
const MAX_PADDING: usize = 1 << 26;

pub(super) fn format(style: FormatStyle, format: &str, parts: &[Value]) -> Result<Value> {
    let padding = padding(format);
    if padding > MAX_PADDING {
        return Err(Fault::new("a width or precision in the format is too large"));
    }
    memory::ensure(padding)?;
    let parts: Vec<_> = parts.iter().map(part).collect::<Result<_>>()?;
    let formatted = minijinja::formatting::format(style, format, &parts);
    formatted.map(Value::from).map_err(|error| Fault::new(error.detail().unwrap_or("bad format")))
}

/// An upper bound on the widths and precisions in a format.
fn padding(format: &str) -> usize {
    let Some(first_field) = format.find(['%', '{']) else { return 0 };
    let numbers =
        format[first_field..].split(|other: char| !other.is_ascii_digit()).filter(|digits| !digits.is_empty());
    numbers.map(|digits| digits.parse().unwrap_or(usize::MAX)).fold(0, usize::saturating_add)
}

fn part(value: &Value) -> Result<minijinja::Value> {
    Ok(match value.view() {
        View::Bool(flag) => flag.into(),
        View::Int(number) => number.into(),
        View::Big(number) if let Ok(number) = i128::try_from(number) => number.into(),
        View::Float(number) => number.into(),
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
