//! The time in a text, and its zone.

use super::date::MONTHS;
use catena_toolbox::scanner::Scanner;
use jiff::civil::Time;
use jiff::tz::{Offset, TimeZone};

const UTC_NAMES: [&str; 3] = ["z", "utc", "gmt"];

/// A time as it is written, which may be impossible. The default is midnight.
#[derive(Default)]
pub(super) struct WrittenTime {
    hour: i8,
    minute: i8,
    second: i8,
    microsecond: i32,
    /// Whether it says PM, if it says AM or PM.
    is_afternoon: Option<bool>,
    offset: Option<Offset>,
}

/// Whether the text starts with an hour, rather than with a part of a date.
pub(super) fn begins(mut text: Scanner<'_>) -> bool {
    text.number(1..=2).is_some() && (text.take(":") || half_of_day(&mut text).is_some())
}

/// `14:30`, `2:30:15.25 PM` or `2pm`, and perhaps a zone.
pub(super) fn read(text: &mut Scanner<'_>) -> Option<WrittenTime> {
    let hour = text.number(1..=2)? as i8;
    let (minute, second) = (text.two_digits_after(":"), text.two_digits_after(":"));
    let microsecond = second.and_then(|_| text.attempt(fraction)).unwrap_or(0);
    let is_afternoon = text.attempt(half_of_day);
    let minute = minute.or(is_afternoon.map(|_| 0))?;
    Some(WrittenTime { hour, minute, second: second.unwrap_or(0), microsecond, is_afternoon, offset: zone(text) })
}

/// `1430` or `143015`, and perhaps a zone.
pub(super) fn read_compact(text: &mut Scanner<'_>) -> Option<WrittenTime> {
    let (all, microsecond) = match text.number(6..=6) {
        Some(all) => (all, text.attempt(fraction).unwrap_or(0)),
        None => (text.number(4..=4)? * 100, 0),
    };
    let [hour, minute, second] = [all / 10_000, all / 100 % 100, all % 100].map(|part| part as i8);
    Some(WrittenTime { hour, minute, second, microsecond, is_afternoon: None, offset: zone(text) })
}

/// A point and digits, cut to microseconds.
fn fraction(text: &mut Scanner<'_>) -> Option<i32> {
    let digits = text.take(".").then(|| text.digits())?;
    let kept = &digits[..digits.len().min(6)];
    Some(kept.parse::<i32>().ok()? * 10_i32.pow(6 - kept.len() as u32))
}

/// Whether it is PM rather than AM.
fn half_of_day(text: &mut Scanner<'_>) -> Option<bool> {
    text.spaces();
    let half = text.take_any(&["am", "pm", "a.m.", "p.m.", "a.m", "p.m"])?;
    // Other letters make it the name of a zone, such as AMT.
    let attached = { *text }.letters();
    (attached.is_empty() || is_utc(attached)).then(|| half.starts_with('p'))
}

fn is_utc(name: &str) -> bool {
    UTC_NAMES.iter().any(|utc| name.eq_ignore_ascii_case(utc))
}

/// Takes any zone. An abbreviation such as PST has no one meaning, so it gives no offset.
fn zone(text: &mut Scanner<'_>) -> Option<Offset> {
    text.attempt(offset).or_else(|| {
        text.attempt(abbreviation);
        None
    })
}

fn offset(text: &mut Scanner<'_>) -> Option<Offset> {
    text.spaces();
    let Some(sign) = text.take_any(&["+", "-"]) else { return is_utc(text.letters()).then_some(Offset::UTC) };
    let (hours, minutes) = match text.number(4..=4) {
        Some(both) => (both / 100, both % 100),
        None => (text.number(1..=2)?, text.two_digits_after(":").unwrap_or(0).into()),
    };
    let seconds = (hours < 24 && minutes < 60).then_some(hours * 3600 + minutes * 60)?;
    Offset::from_seconds(if sign == "-" { -seconds } else { seconds }).ok()
}

fn abbreviation(text: &mut Scanner<'_>) -> Option<()> {
    let name = text.spaces().then(|| text.letters())?;
    let is_capitals = matches!(name.len(), 3 | 4) && name.bytes().all(|letter| letter.is_ascii_uppercase());
    (is_capitals && Scanner(name).name(&MONTHS).is_none()).then_some(())
}

impl WrittenTime {
    /// The time and its zone, if it exists.
    pub fn resolve(self) -> Option<(Time, Option<TimeZone>)> {
        let hour = match self.is_afternoon {
            Some(_) if self.hour > 12 => return None,
            Some(is_afternoon) => self.hour % 12 + 12 * i8::from(is_afternoon),
            None => self.hour,
        };
        let time = Time::new(hour, self.minute, self.second, self.microsecond * 1000).ok()?;
        Some((time, self.offset.map(TimeZone::fixed)))
    }
}
