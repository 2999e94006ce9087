//! Filters that give numbers.

use super::Filters;
use crate::library::jinja::arguments::Arguments;
use crate::library::jinja::operators::{negate, power};
use crate::library::jinja::values::{defined, number};
use crate::literal::parse_number;
use crate::number::Number;
use crate::text_form::is_space;
use catena_values::number::truncate;
use catena_values::{Fault, Result, Value};
use dashu_base::{BitTest, DivRemEuclid};
use dashu_int::IBig;

pub(super) const FILTERS: Filters = &[("abs", absolute), ("int", to_integer), ("float", to_float), ("round", round)];

/// No float has a digit this far from the point, on either side.
const MAX_PLACES: i64 = 1100;

fn absolute(subject: &Value, arguments: Arguments) -> Result<Value> {
    arguments.finish()?;
    match number(subject)? {
        Number::Float(float) => Ok(float.abs().into()),
        whole if whole.compare(Number::Int(0)).is_some_and(|order| order.is_lt()) => negate(subject),
        whole => whole.add(Number::Int(0)),
    }
}

/// The number that a value is or spells.
fn numeric(subject: &Value) -> Result<Option<Value>> {
    Ok(match defined(subject)?.as_str() {
        Some(text) => parse_number(text.trim_matches(is_space)),
        None if let Some(flag) = subject.as_bool() => Some(Value::int(flag.into())),
        None => Number::of(subject).map(|_| subject.clone()),
    })
}

fn to_integer(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [default, base] = arguments.bind(["default", "base"])?;
    let whole = match (subject.as_str(), base.integer_or(10)?) {
        (Some(text), base @ 2..=36)
            if base != 10
                && let Some(whole) = in_base(text, base as u8) =>
        {
            Some(whole)
        }
        _ => numeric(subject)?.and_then(|number| number.as_float().map_or(Some(number), truncate)),
    };
    Ok(whole.or(default.value).unwrap_or(Value::int(0)))
}

fn in_base(text: &str, base: u8) -> Option<Value> {
    let (whole, written_base) = IBig::from_str_with_radix_default(text.trim_matches(is_space), base).ok()?;
    (written_base == base).then(|| whole.into())
}

fn to_float(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [default] = arguments.bind(["default"])?;
    match numeric(subject)? {
        Some(value) => number(&value)?.to_float().map(Value::from),
        None => Ok(default.value.unwrap_or(Value::float(0.0))),
    }
}

fn round(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [places, method] = arguments.bind(["precision", "method"])?;
    let places = places.integer_or(0)?.clamp(-MAX_PLACES, MAX_PLACES);
    let direction = match method.text_or("common")?.as_str() {
        "common" => return round_to_even(subject, places),
        "ceil" => f64::ceil,
        "floor" => f64::floor,
        _ => return Err(Fault::new("the method must be 'common', 'ceil' or 'floor'")),
    };
    let scale = number(&power(&Value::int(10), &places.into())?)?.to_float()?;
    // Adding zero drops the sign of a zero, as Python's detour through an integer does.
    Ok(((direction(number(subject)?.to_float()? * scale) + 0.0) / scale).into())
}

/// Rounds the exact value, and keeps an integer one.
fn round_to_even(subject: &Value, places: i64) -> Result<Value> {
    match (number(subject)?, usize::try_from(places)) {
        (Number::Float(float), Ok(places)) => Ok(format!("{float:.places$}").parse().unwrap_or(float).into()),
        (Number::Float(float), Err(_)) => {
            let Ok(whole) = IBig::try_from(float.abs().trunc()) else { return Ok(float.into()) };
            let rounded = round_whole(&whole, float.fract() != 0.0, places);
            Ok(Number::Big(&rounded).to_float()?.copysign(float).into())
        }
        (Number::Int(small), Err(_)) => Ok(round_whole(&small.into(), false, places).into()),
        (Number::Big(big), Err(_)) => Ok(round_whole(big, false, places).into()),
        (whole, _) => whole.add(Number::Int(0)),
    }
}

/// Rounds at a negative number of places. `has_fraction` says that the value is a little above `whole`.
fn round_whole(whole: &IBig, has_fraction: bool, places: i64) -> IBig {
    let unit = IBig::from(10).pow(places.unsigned_abs() as usize);
    let (units, rest) = whole.div_rem_euclid(&unit);
    let twice_rest = IBig::from(rest * 2_u8);
    let goes_up = twice_rest > unit || twice_rest == unit && (has_fraction || units.bit(0));
    (units + u8::from(goes_up)) * unit
}
