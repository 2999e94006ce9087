//! The words for dates and times.

use super::clock::{Clock, time_of_reading};
use super::moment::{Dated, Moment, Timed};
use super::spelling::{self, Spelled, today};
use super::{DAY, Day, HOUR, SECOND, as_seconds, days_between, microseconds_between, zone};
use crate::number::Number;
use crate::operands::is_truthy;
use crate::text_form::describe;
use catena_engine::Lanewise;
use catena_engine::{Machine, Operand, native, words};
use catena_values::{Fault, Result, Text, Value};
use jiff::civil::Time;

words! {
    pub(crate) static TOPIC = "Dates and times";

    /// Moves a time or datetime to the first half of its day.
    "AM" "time -- time", "19:45 AM" => "7:45", native!(|machine: &mut Machine, time: Timed| to_half(machine, time, 0));
    /// Moves a time or datetime to the second half of its day.
    "PM" "time -- time", "7:45 PM" => "19:45", native!(|machine: &mut Machine, time: Timed| to_half(machine, time, 1));
    /// The present datetime, in the local zone.
    "NOW" "-- datetime", "NOW >DATE 2020-01-01 >" => "TRUE", native!(now);
    /// The local date.
    "TODAY" "-- date", "TODAY 2020-01-01 >" => "TRUE", native!(|machine: &mut Machine| today(&mut *machine.io.host));
    /// The first day of the present week.
    "MONDAY" "-- date", "MONDAY TODAY <=" => "TRUE", native!(weekday::<0>);
    /// The second day of the present week.
    "TUESDAY" "-- date", "TUESDAY" => "MONDAY 1 +DAYS", native!(weekday::<1>);
    /// The third day of the present week.
    "WEDNESDAY" "-- date", "WEDNESDAY" => "MONDAY 2 +DAYS", native!(weekday::<2>);
    /// The fourth day of the present week.
    "THURSDAY" "-- date", "THURSDAY" => "MONDAY 3 +DAYS", native!(weekday::<3>);
    /// The fifth day of the present week.
    "FRIDAY" "-- date", "FRIDAY" => "MONDAY 4 +DAYS", native!(weekday::<4>);
    /// The sixth day of the present week.
    "SATURDAY" "-- date", "SATURDAY" => "MONDAY 5 +DAYS", native!(weekday::<5>);
    /// The last day of the present week.
    "SUNDAY" "-- date", "SUNDAY" => "MONDAY 6 +DAYS", native!(weekday::<6>);
    /// Adds a week to a date that is before today.
    "NEXT" "date -- date", "2019-08-01 NEXT" => "2019-08-08", native!(next);
    /// The date of a string or a datetime. A falsy value gives NULL.
    ">DATE" "value -- date", "'4th of July, 2019' >DATE" => "2019-07-04", native!(to_date).lanewise(Lanewise::NeedsMachine(1));
    /// The hour, minute and zone in a string. A time or datetime stays as it is.
    ">TIME" "value -- time", "'4:20 p.m.' >TIME" => "16:20", native!(to_time).lanewise(Lanewise::NeedsMachine(1));
    /// Reads a date and a time from a string. NULL gives NULL.
    "STR>DATETIME" "string -- datetime",
        "'Jul 4 2019 at 6pm' STR>DATETIME >STR" => "'2019-07-04 18:00:00'", native!(to_datetime)
        .lanewise(Lanewise::NeedsMachine(1));
    /// Puts a time or datetime in the zone with this IANA name, and keeps its clock reading.
    "<TZ!" "time name -- time",
        "'2019-07-04 18:00' STR>DATETIME 'Europe/Oslo' <TZ! >STR" => "'2019-07-04 18:00:00+02:00'", native!(set_zone);
    /// A time or datetime as `HH:MM` in the local zone.
    "TIME>STR" "time -- string", "7:05 TIME>STR" => "'07:05'", native!(time_text).lanewise(Lanewise::NeedsMachine(1));
    /// The date of a date or datetime as `YYYY-MM-DD`. A falsy value gives the empty string.
    "DATE>STR" "date -- string", "2019-07-04 DATE>STR" => "'2019-07-04'", native!(date_text).pure();
    /// Moves a date or datetime by so many days of 24 hours.
    "+DAYS" "date days -- date", "2024-02-27 3 +DAYS" => "2024-03-01", native!(add_days).lanewise(Lanewise::NeedsMachine(2));
    /// The whole days from the first date or datetime to the second.
    "SUBTRACT-DATES" "from to -- days", "2024-02-27 2024-03-01 SUBTRACT-DATES" => "3", native!(subtract_dates)
        .lanewise(Lanewise::NeedsMachine(2));
    /// The seconds from the first time, datetime or date to the second.
    "SUBTRACT-TIMES" "from to -- seconds", "8:00 8:05 SUBTRACT-TIMES" => "300.0", native!(subtract_times)
        .lanewise(Lanewise::NeedsMachine(2));
    /// Joins a date and a time, in the time's zone or else the local one.
    "DATE-TIME>DATETIME" "date time -- datetime",
        "2019-07-04 18:00 DATE-TIME>DATETIME" => "'2019-07-04 18:00' STR>DATETIME", native!(combine);
    /// The whole seconds from the start of 1970 in UTC to a datetime.
    "DATETIME>TIMESTAMP" "datetime -- seconds",
        "'1970-01-01T00:02Z' STR>DATETIME DATETIME>TIMESTAMP" => "120", native!(|at: Moment| at.instant() / SECOND);
    /// The local datetime so many seconds after the start of 1970 in UTC.
    "TIMESTAMP>DATETIME" "seconds -- datetime",
        "120 TIMESTAMP>DATETIME" => "'1970-01-01T00:02Z' STR>DATETIME", native!(from_timestamp)
        .lanewise(Lanewise::NeedsMachine(1));
}

/// `half` is 0 for the morning and 1 for the afternoon.
fn to_half(machine: &mut Machine, time: Timed, half: i64) -> Result<Value> {
    let shift = |clock: &Clock| (half - clock.since_midnight / (12 * HOUR)) * 12 * HOUR;
    Ok(match time {
        Timed::Clock(clock) => Clock { since_midnight: clock.since_midnight + shift(&clock), ..clock }.into(),
        Timed::Moment(moment) => match shift(&moment.clock()) {
            0 => moment.into(),
            shift => Moment::of_reading(&mut *machine.io.host, moment.reading() + shift, moment.clock().zone)?.into(),
        },
    })
}

fn now(machine: &mut Machine) -> Result<Moment> {
    Moment::of_instant(machine.io.host.now().as_microsecond(), machine.io.host.time_zone())
}

fn weekday<const DAYS_SINCE_MONDAY: i64>(machine: &mut Machine) -> Result<Day> {
    let today = today(&mut *machine.io.host)?;
    today.plus(DAYS_SINCE_MONDAY - today.days_since_monday())
}

fn next(machine: &mut Machine, day: Day) -> Result<Day> {
    if day < today(&mut *machine.io.host)? { day.plus(7) } else { Ok(day) }
}

fn to_date(machine: &mut Machine, value: Value) -> Result<Option<Day>> {
    if !is_truthy(&value) {
        return Ok(None);
    }
    let day = match value.as_str() {
        Some(text) => spelling::read(&mut *machine.io.host, text)?.day,
        None => Dated::from_value(value.clone()).map_err(|_| Fault::wanted("a string or a date", &value))?.day(),
    };
    Ok(Some(day))
}

fn to_time(machine: &mut Machine, value: Value) -> Result<Value> {
    match value.as_str() {
        Some(text) => spelling::read(&mut *machine.io.host, text).map(|read| Clock::new(read.time, read.zone).into()),
        None if Timed::from_value(value.clone()).is_ok() => Ok(value),
        None => Err(Fault::wanted("a string or a time", &value)),
    }
}

fn to_datetime(machine: &mut Machine, text: Option<Text>) -> Result<Option<Moment>> {
    let Some(text) = text else { return Ok(None) };
    let Spelled { day, time, zone } = spelling::read(&mut *machine.io.host, &text)?;
    let since_midnight = time.duration_since(Time::MIN).as_micros() as i64;
    Moment::of_reading(&mut *machine.io.host, day.midnight() + since_midnight, zone).map(Some)
}

fn set_zone(machine: &mut Machine, time: Timed, name: Text) -> Result<Value> {
    let zone = Some(zone::named(&name)?);
    match time {
        Timed::Clock(clock) => Ok(Clock { zone, ..clock }.into()),
        Timed::Moment(moment) => Moment::of_reading(&mut *machine.io.host, moment.reading(), zone).map(Value::from),
    }
}

fn time_text(machine: &mut Machine, time: Timed) -> String {
    let local = machine.io.host.time_zone();
    let instant = match time {
        Timed::Clock(clock) => clock.instant(&local),
        Timed::Moment(moment) => moment.instant(),
    };
    let time = time_of_reading(zone::reading_at(&local, instant));
    format!("{:02}:{:02}", time.hour(), time.minute())
}

fn date_text(value: Value) -> Result<String> {
    Ok(if is_truthy(&value) { Dated::from_value(value)?.day().date().to_string() } else { String::new() })
}

fn add_days(machine: &mut Machine, start: Dated, days: Value) -> Result<Value> {
    match (start, Number::expect(&days)?) {
        (start, Number::Int(days)) => start.plus_days(&mut *machine.io.host, days),
        (Dated::Day(day), _) => day.plus(finite(&days)?.floor() as i64).map(Value::from),
        (Dated::Moment(moment), _) => moment.plus(&mut *machine.io.host, in_microseconds(&days, DAY)?).map(Value::from),
    }
}

fn finite(number: &Value) -> Result<f64> {
    let float = Number::expect(number)?.to_float()?;
    if float.is_finite() { Ok(float) } else { Err(Fault::wanted("a finite number", number)) }
}

/// So many of a unit, to the nearest microsecond. A span too long to hold is still beyond every date.
fn in_microseconds(count: &Value, unit: i64) -> Result<i64> {
    let count = finite(count)?;
    let part = (count.fract() * unit as f64).round_ties_even();
    Ok((count as i64).saturating_mul(unit).saturating_add(part as i64))
}

/// The manual subtracts the left operand from the right one, and the original the right from the left.
fn direction(machine: &Machine) -> i64 {
    if machine.settings.compat { -1 } else { 1 }
}

fn subtract_dates(machine: &mut Machine, from: Value, to: Value) -> Result<i64> {
    let days = days_between(&to, &from).or_else(|| microseconds_between(&to, &from).map(nearest_days));
    Ok(direction(machine) * days.ok_or_else(|| unlike("two dates or two datetimes", &from, &to))?)
}

/// Ties go to the even number.
fn nearest_days(span: i64) -> i64 {
    let (days, rest) = (span.div_euclid(DAY), span.rem_euclid(DAY));
    days + i64::from(rest + (days & 1) > DAY / 2)
}

fn subtract_times(machine: &mut Machine, from: Value, to: Value) -> Result<f64> {
    let span = if let (Some(from), Some(to)) = (from.as_object::<Clock>(), to.as_object::<Clock>()) {
        let local = machine.io.host.time_zone();
        to.instant(&local) - from.instant(&local)
    } else {
        let span = microseconds_between(&to, &from).or_else(|| Some(days_between(&to, &from)? * DAY));
        span.ok_or_else(|| unlike("two times, two datetimes or two dates", &from, &to))?
    };
    Ok(as_seconds(direction(machine) * span))
}

fn unlike(wanted: &str, from: &Value, to: &Value) -> Fault {
    Fault::new(format!("subtracting takes {wanted}, but got {} and {}", describe(from), describe(to)))
}

fn combine(machine: &mut Machine, date: Dated, time: Timed) -> Result<Moment> {
    let Clock { since_midnight, zone } = match time {
        Timed::Clock(clock) => clock,
        Timed::Moment(moment) => moment.clock(),
    };
    let zone = zone.unwrap_or_else(|| machine.io.host.time_zone());
    Moment::of_reading(&mut *machine.io.host, date.day().midnight() + since_midnight, Some(zone))
}

fn from_timestamp(machine: &mut Machine, seconds: Value) -> Result<Moment> {
    Moment::of_instant(in_microseconds(&seconds, SECOND)?, machine.io.host.time_zone()).map(Moment::without_zone)
}
