//! Dates. One is an atom that counts days, so adding and comparing need no calendar.

use super::DAY;
use catena_engine::Operand;
use catena_values::{AtomKind, Export, Fault, Result, Value};
use jiff::SignedDuration;
use jiff::civil::Date;
use std::fmt::{self, Write};
use std::ops::RangeInclusive;

static KIND: AtomKind =
    AtomKind { name: "date", export: |number| Export::Tagged("$date", Day(number).date().to_string().into()) };

const EPOCH: Date = Date::constant(1970, 1, 1);

/// 0001-01-01 to 9999-12-31.
const NUMBERS: RangeInclusive<i64> = -719_162..=2_932_896;

/// A date in the years 1 to 9999, as days since 1970 began.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Day(i64);

impl Day {
    #[inline]
    fn numbered(number: i64) -> Result<Day> {
        if NUMBERS.contains(&number) { Ok(Day(number)) } else { Err(out_of_range()) }
    }

    pub(super) fn of(date: Date) -> Result<Day> {
        Day::numbered(date.duration_since(EPOCH).as_hours() / 24)
    }

    /// The day of a clock reading, which is in microseconds since 1970 began.
    pub(super) fn of_reading(reading: i64) -> Result<Day> {
        Day::numbered(reading.div_euclid(DAY))
    }

    #[inline]
    pub(super) fn in_value(value: &Value) -> Option<Day> {
        value.as_atom(&KIND).map(Day)
    }

    #[inline]
    pub(super) fn number(self) -> i64 {
        self.0
    }

    /// The clock reading at which the day begins.
    pub(super) fn midnight(self) -> i64 {
        self.0 * DAY
    }

    pub fn date(self) -> Date {
        date_of_reading(self.midnight())
    }

    #[inline]
    pub(super) fn plus(self, days: i64) -> Result<Day> {
        Day::numbered(self.0.saturating_add(days))
    }

    pub fn days_since_monday(self) -> i64 {
        // 1970 began on a Thursday.
        (self.0 + 3).rem_euclid(7)
    }

    pub(super) fn write(self, out: &mut String, is_nested: bool) -> fmt::Result {
        let date = self.date();
        if is_nested {
            write!(out, "datetime.date({}, {}, {})", date.year(), date.month(), date.day())
        } else {
            write!(out, "{date}")
        }
    }
}

/// The date of a clock reading, or the nearest that `jiff` has.
pub(super) fn date_of_reading(reading: i64) -> Date {
    EPOCH.saturating_add(SignedDuration::from_hours(reading.div_euclid(DAY) * 24))
}

fn out_of_range() -> Fault {
    Fault::new("the date would be outside the years 1 to 9999")
}

impl From<Day> for Value {
    #[inline]
    fn from(day: Day) -> Value {
        Value::atom(&KIND, day.0)
    }
}

impl Operand for Day {
    fn from_value(value: Value) -> Result<Day> {
        Day::in_value(&value).ok_or_else(|| Fault::wanted("a date", &value))
    }
}
