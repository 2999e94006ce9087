//! Zones and their offsets. Instants and clock readings are in microseconds since 1970 began.

use super::SECOND;
use super::clock::time_of_reading;
use super::day::date_of_reading;
use catena_values::{Fault, Result};
use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone, TimeZoneDatabase};

/// The zone with this IANA name. The database is built in, as many systems lack links such as `US/Eastern`.
pub(super) fn named(name: &str) -> Result<TimeZone> {
    let database = TimeZoneDatabase::bundled();
    database.get(name).ok().filter(|zone| !zone.is_unknown()).ok_or_else(|| {
        let names: Vec<String> = database.available().map(|name| name.to_string()).collect();
        Fault::unknown("time zone", name, names.iter().map(String::as_str))
    })
}

/// How far the zone's clocks are ahead of UTC at an instant.
pub(super) fn offset_at(zone: &TimeZone, instant: i64) -> i64 {
    // A timestamp stops a day short of the end of 9999.
    let nearest = if instant < 0 { Timestamp::MIN } else { Timestamp::MAX };
    in_microseconds(zone.to_offset(Timestamp::from_microsecond(instant).unwrap_or(nearest)))
}

/// How far the zone's clocks are ahead of UTC when they show this reading.
/// One that a clock change skips or repeats takes the standard offset, which is the lesser.
pub(super) fn offset_of_reading(zone: &TimeZone, reading: i64) -> i64 {
    let civil = date_of_reading(reading).to_datetime(time_of_reading(reading));
    in_microseconds(match zone.to_ambiguous_timestamp(civil).offset() {
        AmbiguousOffset::Unambiguous { offset } => offset,
        AmbiguousOffset::Gap { before, after } | AmbiguousOffset::Fold { before, after } => before.min(after),
    })
}

/// What the zone's clocks show at an instant.
pub(super) fn reading_at(zone: &TimeZone, instant: i64) -> i64 {
    instant.saturating_add(offset_at(zone, instant))
}

fn in_microseconds(offset: Offset) -> i64 {
    i64::from(offset.seconds()) * SECOND
}
