//! Times of day.

use super::{DAY, HOUR, MINUTE, zone};
use catena_values::{Export, Object, Value};
use jiff::SignedDuration;
use jiff::civil::Time;
use jiff::tz::TimeZone;
use std::fmt::{self, Write};

/// 2000-01-01, the day on which a time is taken to be when its offset matters.
const REFERENCE_MIDNIGHT: i64 = 10_957 * DAY;

/// An hour and a minute, and perhaps a zone.
#[derive(Clone)]
pub(super) struct Clock {
    /// Whole minutes, in microseconds.
    pub since_midnight: i64,
    pub zone: Option<TimeZone>,
}

impl Clock {
    /// Drops the seconds.
    pub fn new(time: Time, zone: Option<TimeZone>) -> Clock {
        Clock { since_midnight: i64::from(time.hour()) * HOUR + i64::from(time.minute()) * MINUTE, zone }
    }

    /// The instant of this time on the reference day.
    pub fn instant(&self, local: &TimeZone) -> i64 {
        let reading = REFERENCE_MIDNIGHT + self.since_midnight;
        reading - zone::offset_of_reading(self.zone.as_ref().unwrap_or(local), reading)
    }

    pub fn write(&self, out: &mut String, is_nested: bool) -> fmt::Result {
        let time = time_of_reading(self.since_midnight);
        if is_nested { write!(out, "datetime.time({}, {})", time.hour(), time.minute()) } else { write!(out, "{time}") }
    }
}

/// The time of day of a clock reading.
pub(super) fn time_of_reading(reading: i64) -> Time {
    Time::MIN.wrapping_add(SignedDuration::from_micros(reading.rem_euclid(DAY)))
}

impl Object for Clock {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "time"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Clock>().is_some_and(|other| other.since_midnight == self.since_midnight)
    }

    fn hash(&self) -> Option<u64> {
        Some(self.since_midnight.cast_unsigned())
    }

    fn export(&self) -> Export {
        Export::Tagged("$time", time_of_reading(self.since_midnight).to_string().into())
    }
}

impl From<Clock> for Value {
    fn from(clock: Clock) -> Value {
        Value::object(clock)
    }
}
