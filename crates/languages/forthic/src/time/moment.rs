//! Datetimes.

use super::clock::{Clock, time_of_reading};
use super::day::{Day, date_of_reading};
use super::{DAY, HOUR, MINUTE, zone};
use catena_engine::{Host, Operand};
use catena_values::{Export, Fault, Object, Result, Value};
use jiff::tz::TimeZone;
use std::fmt::{self, Write};

/// The calendar repeats after 400 years.
const FOUR_CENTURIES: i64 = 146_097 * DAY;

/// A date and a clock reading, and perhaps a zone. Spans are in microseconds.
#[derive(Clone)]
pub(crate) struct Moment {
    day: Day,
    since_midnight: i64,
    /// The local one if there is no zone, so that comparing needs no host.
    offset: i64,
    zone: Option<TimeZone>,
}

impl Moment {
    fn new(reading: i64, offset: i64, zone: Option<TimeZone>) -> Result<Moment> {
        Ok(Moment { day: Day::of_reading(reading)?, since_midnight: reading.rem_euclid(DAY), offset, zone })
    }

    /// The moment when the zone's clocks, or else the local ones, show this reading.
    pub(super) fn of_reading(host: &mut dyn Host, reading: i64, zone: Option<TimeZone>) -> Result<Moment> {
        let offset = match &zone {
            Some(zone) => zone::offset_of_reading(zone, reading),
            None => zone::offset_of_reading(&host.time_zone(), reading),
        };
        Moment::new(reading, offset, zone)
    }

    /// An instant as the zone's clocks show it.
    pub(super) fn of_instant(instant: i64, zone: TimeZone) -> Result<Moment> {
        let offset = zone::offset_at(&zone, instant);
        Moment::new(instant.saturating_add(offset), offset, Some(zone))
    }

    pub(super) fn without_zone(self) -> Moment {
        Moment { zone: None, ..self }
    }

    /// The microseconds since 1970 began by its own clock.
    pub(super) fn reading(&self) -> i64 {
        self.day.midnight() + self.since_midnight
    }

    /// The microseconds since 1970 began in UTC.
    #[inline]
    pub(super) fn instant(&self) -> i64 {
        self.reading() - self.offset
    }

    /// Its hour, minute and zone.
    pub(super) fn clock(&self) -> Clock {
        Clock::new(time_of_reading(self.since_midnight), self.zone.clone())
    }

    /// Moves the reading. A zone's offset is kept; without a zone, the new reading is local as the old one was.
    pub(super) fn plus(self, host: &mut dyn Host, span: i64) -> Result<Moment> {
        let reading = self.reading().saturating_add(span);
        if self.zone.is_some() || span == 0 {
            Moment::new(reading, self.offset, self.zone)
        } else {
            Moment::of_reading(host, reading, None)
        }
    }

    pub(super) fn write(&self, out: &mut String, is_nested: bool) -> fmt::Result {
        let (date, time) = (self.day.date(), time_of_reading(self.since_midnight));
        let (hour, minute, second, fraction) = (time.hour(), time.minute(), time.second(), time.subsec_nanosecond());
        if is_nested {
            write!(out, "datetime.datetime({}, {}, {}, {hour}, {minute}", date.year(), date.month(), date.day())?;
            return match (second, fraction / 1000) {
                (0, 0) => write!(out, ")"),
                (_, 0) => write!(out, ", {second})"),
                (_, microseconds) => write!(out, ", {second}, {microseconds})"),
            };
        }
        let decimals = if fraction == 0 { 0 } else { 6 };
        write!(out, "{date} {time:.decimals$}")?;
        if self.zone.is_some() {
            let (sign, offset) = (if self.offset < 0 { '-' } else { '+' }, self.offset.abs());
            write!(out, "{sign}{:02}:{:02}", offset / HOUR, offset % HOUR / MINUTE)?;
        }
        Ok(())
    }
}

impl Object for Moment {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "datetime"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Moment>().is_some_and(|other| other.instant() == self.instant())
    }

    fn hash(&self) -> Option<u64> {
        Some(self.instant().cast_unsigned())
    }

    fn export(&self) -> Export {
        // The last hours of 9999 in the west are in the year 10000 in UTC, which `jiff` lacks.
        let (earlier, time) = (date_of_reading(self.instant() - FOUR_CENTURIES), time_of_reading(self.instant()));
        let text = format!("{:04}-{:02}-{:02}T{time:.3}Z", earlier.year() + 400, earlier.month(), earlier.day());
        Export::Tagged("$datetime", text.into())
    }
}

impl From<Moment> for Value {
    fn from(moment: Moment) -> Value {
        Value::object(moment)
    }
}

impl Operand for Moment {
    fn from_value(value: Value) -> Result<Moment> {
        value.as_object().cloned().ok_or_else(|| Fault::wanted("a datetime", &value))
    }
}

/// An operand that is a date or a datetime.
pub(crate) enum Dated {
    Day(Day),
    Moment(Moment),
}

impl Dated {
    /// Its own date.
    pub fn day(&self) -> Day {
        match self {
            Dated::Day(day) => *day,
            Dated::Moment(moment) => moment.day,
        }
    }

    /// The same kind of value, so many days later.
    #[inline]
    pub fn plus_days(self, host: &mut dyn Host, days: i64) -> Result<Value> {
        match self {
            Dated::Day(day) => day.plus(days).map(Value::from),
            Dated::Moment(moment) => moment.plus(host, days.saturating_mul(DAY)).map(Value::from),
        }
    }
}

impl Operand for Dated {
    #[inline]
    fn from_value(value: Value) -> Result<Dated> {
        let dated = Day::in_value(&value).map(Dated::Day).or_else(|| value.as_object().cloned().map(Dated::Moment));
        dated.ok_or_else(|| wanted_instead_of_text("a date or a datetime", ">DATE", &value))
    }
}

/// An operand that is a time or a datetime.
pub(super) enum Timed {
    Clock(Clock),
    Moment(Moment),
}

impl Operand for Timed {
    fn from_value(value: Value) -> Result<Timed> {
        let clock = value.as_object().cloned().map(Timed::Clock);
        let timed = clock.or_else(|| value.as_object().cloned().map(Timed::Moment));
        timed.ok_or_else(|| wanted_instead_of_text("a time or a datetime", ">TIME", &value))
    }
}

/// Dates in data files arrive as strings, so that slip gets a hint.
fn wanted_instead_of_text(wanted: &'static str, reader: &str, got: &Value) -> Fault {
    let fault = Fault::wanted(wanted, got);
    if got.as_str().is_some() { fault.with_hint(format!("`{reader}` reads one from a string")) } else { fault }
}
