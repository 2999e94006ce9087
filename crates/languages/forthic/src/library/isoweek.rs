//! The weeks of ISO 8601, and quarters of 13 such weeks.

use crate::operands::Integer;
use crate::time::{Dated, Day};
use catena_engine::{Machine, native, words};
use catena_values::{Fault, List, Result, Value};

words! {
    pub(crate) static TOPIC = "isoweek";

    /// The number of a date's week in its ISO year.
    "WEEK-NUM" "date -- n",
        "2027-01-01 WEEK-NUM" => "53", native!(|date: Dated| i64::from(date.day().date().iso_week_date().week()));
    /// The first Monday of a date's quarter.
    "QUARTER-START" "date -- date", "2024-05-20 QUARTER-START" => "2024-04-01", native!(quarter_start);
    /// The last Sunday of a date's quarter.
    "QUARTER-END" "date -- date", "2024-05-20 QUARTER-END" => "2024-06-30", native!(quarter_end);
    /// The quarter and ISO year that lie so many quarters after a date's own.
    "QUARTER/YEAR" "date offset -- [quarter year]", "2024-05-20 -2 QUARTER/YEAR" => "[4 2023]", native!(quarter_and_year);
}

const WEEKS_IN_QUARTER: i64 = 13;

/// A date's quarter, and its place there.
struct Quarter {
    year: i64,
    /// From 0 to 3.
    index: i64,
    days: i64,
    days_gone: i64,
}

impl Quarter {
    fn of(day: Day) -> Quarter {
        let date = day.date().iso_week_date();
        let weeks_gone = i64::from(date.week()) - 1;
        let index = (weeks_gone / WEEKS_IN_QUARTER).min(3);
        let weeks = WEEKS_IN_QUARTER + i64::from(index == 3 && date.in_long_year());
        let days_gone = (weeks_gone - index * WEEKS_IN_QUARTER) * 7 + day.days_since_monday();
        Quarter { year: date.year().into(), index, days: weeks * 7, days_gone }
    }
}

fn quarter_start(machine: &mut Machine, date: Dated) -> Result<Value> {
    let quarter = Quarter::of(date.day());
    date.plus_days(&mut *machine.io.host, -quarter.days_gone)
}

fn quarter_end(machine: &mut Machine, date: Dated) -> Result<Value> {
    let quarter = Quarter::of(date.day());
    date.plus_days(&mut *machine.io.host, quarter.days - 1 - quarter.days_gone)
}

fn quarter_and_year(date: Dated, Integer(offset): Integer) -> Result<List> {
    if offset.unsigned_abs() > 1 << 62 {
        return Err(Fault::new("the offset is too many quarters"));
    }
    let quarter = Quarter::of(date.day());
    let quarters = quarter.year * 4 + quarter.index + offset;
    List::collect([quarters.rem_euclid(4) + 1, quarters.div_euclid(4)])
}
