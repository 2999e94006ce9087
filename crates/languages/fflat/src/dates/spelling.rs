//! The strings that `date` reads.

use catena_toolbox::scanner::Scanner;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

const MONTHS: &str = "january february march april may june july august september october november december";

/// The milliseconds since 1970 of a date that is spelt in one of the known ways.
pub(super) fn parse(text: &str, local: &TimeZone) -> Option<i64> {
    let mut text = Scanner(text);
    let (reading, offset) = text.attempt(iso).or_else(|| Some((american(&mut text)?, None)))?;
    let offset = offset.unwrap_or_else(|| match local.to_ambiguous_timestamp(reading).offset() {
        AmbiguousOffset::Unambiguous { offset } => offset,
        AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. } => before,
    });
    let since_1970 = reading.duration_since(Date::constant(1970, 1, 1).into()) - offset.duration_since(Offset::UTC);
    text.is_done().then_some(since_1970.as_millis() as i64)
}

/// `2021-03-04`, perhaps with a time and then perhaps with a zone.
fn iso(text: &mut Scanner) -> Option<(DateTime, Option<Offset>)> {
    let date = Date::new(text.number(4..=4)? as i16, text.two_digits_after("-")?, text.two_digits_after("-")?).ok()?;
    if text.take_any(&["T", " "]).is_none() {
        return Some((date.into(), Some(Offset::UTC)));
    }
    let reading = date.to_datetime(time(text)?);
    let offset = match text.take_any(&["Z", "+", "-"]) {
        None => return Some((reading, None)),
        Some("Z") => 0,
        Some(sign) => {
            let hours = text.number(2..=2).filter(|hours| *hours < 24)?;
            let minutes = text.two_digits_after(":").filter(|minutes| *minutes < 60)?;
            (hours * 60 + i32::from(minutes)) * if sign == "-" { -60 } else { 60 }
        }
    };
    Some((reading, Some(Offset::from_seconds(offset).ok()?)))
}

/// `3/4/2021`, `March 4, 2021` or `Mar 4 2021`, perhaps with a time.
fn american(text: &mut Scanner) -> Option<DateTime> {
    let (month, day) = if let Some(month) = text.number(1..=2) {
        text.take("/").then_some(())?;
        (month, text.number(1..=2).filter(|_| text.take("/"))?)
    } else {
        let month = text.name(&MONTHS.split(' ').collect::<Vec<_>>())? as i32 + 1;
        text.spaces();
        (month, text.number(1..=2).filter(|_| text.take(",") | text.spaces())?)
    };
    let date = Date::new(text.number(4..=4)? as i16, month as i8, day as i8).ok()?;
    Some(date.to_datetime(if text.spaces() { time(text)? } else { Time::midnight() }))
}

/// `05:06`, `05:06:07` or `05:06:07.089`. Digits beyond the milliseconds are dropped.
fn time(text: &mut Scanner) -> Option<Time> {
    let (hour, minute, second) = (text.number(1..=2)?, text.two_digits_after(":")?, text.two_digits_after(":"));
    let mut milliseconds = 0;
    if second.is_some() && text.take(".") {
        let digits = Some(text.digits()).filter(|digits| !digits.is_empty())?;
        milliseconds = format!("{digits:0<3.3}").parse().ok()?;
    }
    Time::new(hour as i8, minute, second.unwrap_or(0), milliseconds * 1_000_000).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_bare_first_form_ignores_the_local_zone() {
        let zone = TimeZone::fixed(Offset::constant(1));
        for (text, milliseconds) in [
            ("1970-01-01", 0),
            ("1970-01-01T01:00:00.5", 500),
            ("1969-12-31T22:00-02:00", 0),
            ("1/1/1970", -3_600_000),
            ("January 1, 1970 01:00", 0),
            ("Jan 1 1970 01:00:07", 7000),
        ] {
            assert_eq!(parse(text, &zone), Some(milliseconds), "{text}");
        }
    }

    #[test]
    fn impossible_dates_are_refused() {
        for text in ["", "2021-13-01", "2021-02-30", "2021-03-04T25:00", "3/4", "Mar 4 2021 x", "2021-03-04Z"] {
            assert_eq!(parse(text, &TimeZone::UTC), None, "{text}");
        }
    }
}
