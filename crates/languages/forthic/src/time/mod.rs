//! Dates, times and datetimes.

mod clock;
mod day;
mod moment;
mod spelling;
#[cfg(test)]
pub(crate) mod test_host;
#[cfg(test)]
mod tests;
mod words;
mod zone;

pub(crate) use day::Day;
pub(crate) use moment::Dated;
pub(crate) use words::TOPIC;

use catena_toolbox::scanner::Scanner;
use catena_values::Value;
use clock::Clock;
use jiff::civil::{Date, Time};
use moment::Moment;
use std::cmp::Ordering;

// Spans of time, in microseconds.
const SECOND: i64 = 1_000_000;
const MINUTE: i64 = 60 * SECOND;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;

/// The date or time that a word spells.
pub(crate) fn literal(word: &str) -> Option<Value> {
    date_literal(word).map(Value::from).or_else(|| time_literal(word).map(Value::from))
}

fn date_literal(word: &str) -> Option<Day> {
    let mut text = Scanner(word);
    let (year, month, day) = (text.number(4..=4)?, text.two_digits_after("-")?, text.two_digits_after("-")?);
    Day::of(Date::new(year as i16, month, day).ok().filter(|_| text.is_done())?).ok()
}

fn time_literal(word: &str) -> Option<Clock> {
    let mut text = Scanner(word);
    let (hour, minute) = (text.number(1..=2)?, text.two_digits_after(":")?);
    let second = text.two_digits_after(":").unwrap_or(0);
    Some(Clock::new(Time::new(hour as i8, minute, second, 0).ok().filter(|_| text.is_done())?, None))
}

/// Whether the value is a date, a time or a datetime.
#[inline]
pub(crate) fn is_temporal(value: &Value) -> bool {
    Day::in_value(value).is_some() || value.as_object::<Moment>().is_some() || value.as_object::<Clock>().is_some()
}

/// The order of two dates, two times or two datetimes.
#[inline]
pub(crate) fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    let of_clocks = || Some(a.as_object::<Clock>()?.since_midnight.cmp(&b.as_object::<Clock>()?.since_midnight));
    days_between(a, b).or_else(|| microseconds_between(a, b)).map(|span| span.cmp(&0)).or_else(of_clocks)
}

/// `a` minus `b` as a float: days for two dates, and seconds for two datetimes.
pub(crate) fn difference(a: &Value, b: &Value) -> Option<Value> {
    days_between(a, b).map(|days| days as f64).or_else(|| microseconds_between(a, b).map(as_seconds)).map(Value::float)
}

#[inline]
fn days_between(later: &Value, earlier: &Value) -> Option<i64> {
    Some(Day::in_value(later)?.number() - Day::in_value(earlier)?.number())
}

#[inline]
fn microseconds_between(later: &Value, earlier: &Value) -> Option<i64> {
    Some(later.as_object::<Moment>()?.instant() - earlier.as_object::<Moment>()?.instant())
}

fn as_seconds(microseconds: i64) -> f64 {
    microseconds as f64 / SECOND as f64
}

/// Adds the text form of a date, a time or a datetime.
pub(crate) fn write(out: &mut String, value: &Value, is_nested: bool) {
    // Writing to a string cannot fail.
    let _ = match (Day::in_value(value), value.as_object::<Clock>(), value.as_object::<Moment>()) {
        (Some(day), ..) => day.write(out, is_nested),
        (_, Some(clock), _) => clock.write(out, is_nested),
        (.., Some(moment)) => moment.write(out, is_nested),
        _ => Ok(()),
    };
}
