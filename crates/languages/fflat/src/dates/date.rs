//! The date value, and its calendar fields.

use catena_engine::Operand;
use catena_values::{Export, Fault, Object, Result, Value};
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use std::fmt;

/// The milliseconds in 400 years, after which the calendar and its weekdays repeat.
const CYCLE: i64 = 146_097 * 86_400_000;

/// So many cycles to either side of 1970 are within the years that `jiff` knows.
const KNOWN_CYCLES: i64 = 19;

/// An instant, with the zone in which it is shown.
#[derive(Clone)]
pub(crate) struct Date {
    pub milliseconds: i64,
    pub zone: TimeZone,
}

/// What a clock and a calendar show.
pub(super) struct Reading {
    pub year: i64,
    /// All fields but the year.
    pub fields: DateTime,
}

impl Date {
    /// A hundred million days, as in ECMAScript.
    pub const MAX_MILLISECONDS: u64 = 8_640_000_000_000_000;

    /// An instant that `jiff` knows with the same day and time, and how many years later this one is.
    fn stand_in(&self) -> (Timestamp, i64) {
        let cycles = self.milliseconds / CYCLE;
        let skipped = cycles - cycles.clamp(-KNOWN_CYCLES, KNOWN_CYCLES);
        (Timestamp::from_millisecond(self.milliseconds - skipped * CYCLE).unwrap_or_default(), 400 * skipped)
    }

    fn reading_in(&self, zone: &TimeZone) -> Reading {
        let (instant, years) = self.stand_in();
        let fields = zone.to_datetime(instant);
        Reading { year: i64::from(fields.year()) + years, fields }
    }

    pub(super) fn local(&self) -> Reading {
        self.reading_in(&self.zone)
    }

    /// As in `2001-02-03T00:00:00.000Z`.
    pub fn instant_text(&self) -> String {
        let Reading { year, fields } = self.reading_in(&TimeZone::UTC);
        let rest = fields.strftime("%m-%dT%H:%M:%S%.3fZ");
        if (0..=9999).contains(&year) { format!("{year:04}-{rest}") } else { format!("{year:+07}-{rest}") }
    }
}

impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Reading { year, fields }, zone) = (self.local(), self.zone.to_offset_info(self.stand_in().0));
        let (day, time) = (fields.strftime("%a %b %d"), fields.strftime("%H:%M:%S"));
        let (width, minutes) = (if year < 0 { 7 } else { 4 }, zone.offset().seconds() / 60);
        let offset = minutes / 60 * 100 + minutes % 60;
        write!(formatter, "{day} {year:0width$} {time} GMT{offset:+05} ({})", zone.abbreviation())
    }
}

impl Object for Date {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "date"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<Date>().is_some_and(|other| other.milliseconds == self.milliseconds)
    }

    fn hash(&self) -> Option<u64> {
        Some(catena_values::value::hash(&Value::int(self.milliseconds)))
    }

    fn export(&self) -> Export {
        Export::Tagged("$datetime", self.instant_text().into())
    }
}

impl Operand for Date {
    fn from_value(value: Value) -> Result<Date> {
        value.as_object().cloned().ok_or_else(|| Fault::wanted("a date", &value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_is_in_local_time() {
        let zone = TimeZone::posix("NST3:30NDT,M3.2.0,M11.1.0").unwrap();
        assert_eq!(Date { milliseconds: 0, zone }.to_string(), "Wed Dec 31 1969 20:30:00 GMT-0330 (NST)");
    }

    #[test]
    fn the_furthest_dates_have_fields() {
        let text = |milliseconds| Date { milliseconds, zone: TimeZone::UTC }.instant_text();
        assert_eq!(text(8_640_000_000_000_000), "+275760-09-13T00:00:00.000Z");
        assert_eq!(text(-8_640_000_000_000_000), "-271821-04-20T00:00:00.000Z");
    }
}
