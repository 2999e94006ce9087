//! Dates, and the words that time a quotation.

mod date;
mod spelling;

pub(crate) use date::Date;

use crate::assembly::Template;
use crate::number;
use crate::values::Index;
use catena_engine::{Assembler, Machine, native, step, words};
use catena_values::{Fault, Result, Value};
use std::borrow::Cow;

words! {
    pub(crate) static TOPIC = "Dates";

    /// The date of a number of milliseconds since 1970, or of a string such as `2021-03-04T05:06Z` or `3/4/2021`.
    "date" "x -> date", "'1970-01-02' date" => "86400000 date", native!(to_date);
    /// The present, as a date.
    "now" "-> date", "now type" => "'date'", native!(now);
    /// The present, in milliseconds since 1970.
    "clock" "-> ms", "clock 0 >" => "true", native!(|machine: &mut Machine| machine.io.host.now().as_millisecond());
    /// The year, the month from 1 and the day, in local time.
    "date-expand" "date -> year month day", "'3/4/2021' date date-expand" => "2021 3 4", native!(expand);
    /// The first three letters of the weekday.
    "day" "date -> string", "'3/4/2021' date day" => "'Thu'",
        native!(|date: Date| ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"][weekday(date) as usize]);
    /// The weekday, with Sunday as 0.
    "day-of-week" "date -> n", "'3/4/2021' date day-of-week" => "4", native!(weekday);
    /// Whether a date is on a Sunday.
    "sunday?" "date -> bool", "'8/1/2021' date sunday?" => "true", native!(|date: Date| weekday(date) == 0);
    /// Whether a date is on a Monday.
    "monday?" "date -> bool", "'8/2/2021' date monday?" => "true", native!(|date: Date| weekday(date) == 1);
    /// Whether a date is on a Tuesday.
    "tuesday?" "date -> bool", "'8/3/2021' date tuesday?" => "true", native!(|date: Date| weekday(date) == 2);
    /// Whether a date is on a Wednesday.
    "wednesday?" "date -> bool", "'8/4/2021' date wednesday?" => "true", native!(|date: Date| weekday(date) == 3);
    /// Whether a date is on a Thursday.
    "thursday?" "date -> bool", "'8/5/2021' date thursday?" => "true", native!(|date: Date| weekday(date) == 4);
    /// Whether a date is on a Friday.
    "friday?" "date -> bool", "'8/6/2021' date friday?" => "true", native!(|date: Date| weekday(date) == 5);
    /// Whether a date is on a Saturday.
    "saturday?" "date -> bool", "'8/7/2021' date saturday?" => "true", native!(|date: Date| weekday(date) == 6);
    /// The weekday of a day of the Gregorian calendar, with Sunday as 0.
    "zeller-congruence" "year month day -> n", "2021 3 4 zeller-congruence" => "4", native!(zeller);
    /// Runs a quotation 100 times, drops one value, and gives the mean milliseconds of a run.
    "time" "p -> ms", "0 [ 1 + ] time 0 >=" => "true", catena_engine::Body::template(mean_time);
    /// Runs a quotation 1000 times, discarding its results, and says how many runs fit in a second.
    "timefn" "p -> string", "[ 1 2 + ] timefn 8 <<" => "' ops/sec'", catena_engine::Body::template(rate);
}

/// A date's milliseconds, or any other value as it is.
#[inline]
pub(crate) fn as_number(value: &Value) -> Cow<'_, Value> {
    value.as_object::<Date>().map_or(Cow::Borrowed(value), |date| Cow::Owned(Value::int(date.milliseconds)))
}

#[inline]
pub(crate) fn is_date(value: &Value) -> bool {
    value.as_object::<Date>().is_some()
}

/// The date that is a real number of milliseconds after 1970 began.
pub(crate) fn from_number(machine: &mut Machine, value: &Value) -> Result<Value> {
    let milliseconds = number::truncated(value)
        .filter(|milliseconds| milliseconds.unsigned_abs() <= Date::MAX_MILLISECONDS)
        .ok_or_else(|| Fault::wanted("a time within 8.64e15 milliseconds of 1970", value))?;
    Ok(Value::object(Date { milliseconds, zone: machine.io.host.time_zone() }))
}

/// What `date` gives.
pub(crate) fn to_date(machine: &mut Machine, value: Value) -> Result<Value> {
    if let Some(text) = value.as_str() {
        let zone = machine.io.host.time_zone();
        let milliseconds = spelling::parse(text, &zone).ok_or_else(|| {
            Fault::wanted("the text of a date", &value)
                .with_hint("dates look like `2021-03-04`, `2021-03-04T05:06:07Z`, `3/4/2021` or `March 4, 2021 05:06`")
        })?;
        Ok(Value::object(Date { milliseconds, zone }))
    } else if number::is_real(&value) {
        from_number(machine, &value)
    } else if is_date(&value) {
        Ok(value)
    } else {
        Err(Fault::wanted("a date, a real number or a string", &value))
    }
}

fn now(machine: &mut Machine) -> Value {
    Value::object(Date { milliseconds: machine.io.host.now().as_millisecond(), zone: machine.io.host.time_zone() })
}

fn expand(date: Date) -> (i64, i64, i64) {
    let reading = date.local();
    (reading.year, reading.fields.month().into(), reading.fields.day().into())
}

fn weekday(date: Date) -> i64 {
    date.local().fields.weekday().to_sunday_zero_offset().into()
}

fn zeller(Index(year): Index, Index(month): Index, Index(day): Index) -> i64 {
    // Years that begin in March have their leap day last.
    let months = i128::from(year) * 12 + i128::from(month) - 3;
    let (year, month) = (months.div_euclid(12).rem_euclid(400), months.rem_euclid(12));
    (i128::from(day) + (13 * month + 12) / 5 + year + year / 4 - year / 100).rem_euclid(7) as i64
}

/// `p -> microseconds` that so many runs of p take, each by means of the words `runner`.
fn measure(code: &mut Assembler, runs: i64, runner: &str) {
    let clock = step!(native!(|machine: &mut Machine| machine.io.host.now().as_microsecond()));
    let quotation = code.hold();
    code.word(clock);
    let (start, count) = (code.hold(), code.hold_value(runs));
    code.times(count, |code| {
        code.local(quotation);
        code.words(runner);
    });
    code.local(start);
    code.word(clock);
    code.word(step!(native!(|start: i64, end: i64| (end - start).max(1))));
    code.release(quotation);
}

fn mean_time(code: &mut Assembler) {
    const RUNS: i64 = 100;
    measure(code, RUNS, "eval");
    code.words("nip");
    code.push(RUNS * 1000);
    code.words("/");
}

fn rate(code: &mut Assembler) {
    const RUNS: i64 = 1000;
    measure(code, RUNS, "in drop");
    code.word(step!(native!(|microseconds: i64| format!("{} ops/sec", RUNS * 1_000_000 / microseconds))));
}
