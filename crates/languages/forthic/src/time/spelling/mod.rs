//! The reader of dates and times as people write them.

mod date;
mod time;

use super::{Day, zone};
use catena_engine::Host;
use catena_toolbox::scanner::Scanner;
use catena_values::fault::shortened;
use catena_values::{Fault, Result};
use date::WrittenDate;
use jiff::civil::Time;
use jiff::tz::TimeZone;
use time::WrittenTime;

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// What a text says, with today and midnight for what it leaves out.
pub(super) struct Spelled {
    pub day: Day,
    pub time: Time,
    pub zone: Option<TimeZone>,
}

pub(super) fn read(host: &mut dyn Host, text: &str) -> Result<Spelled> {
    let Some((date, time)) = parts(Scanner(text.trim())) else {
        let fault = Fault::new(format!("cannot read {:?} as a date or a time", shortened(text)));
        return Err(fault.with_hint("write it like 2021-03-05 14:30, 3/5/2021 or March 5, 2021 at 2:30 PM"));
    };
    let impossible = |what| Fault::new(format!("{:?} names a {what} that does not exist", shortened(text)));
    let day = match date {
        Some(date) => date.resolve(|| today(host).ok()).ok_or_else(|| impossible("date"))?,
        None => today(host)?,
    };
    let (time, zone) = time.unwrap_or_default().resolve().ok_or_else(|| impossible("time"))?;
    Ok(Spelled { day, time, zone })
}

/// The local date.
pub(super) fn today(host: &mut dyn Host) -> Result<Day> {
    Day::of_reading(zone::reading_at(&host.time_zone(), host.now().as_microsecond()))
}

/// At least one of the two is there.
fn parts(mut text: Scanner<'_>) -> Option<(Option<WrittenDate>, Option<WrittenTime>)> {
    if text.name(&WEEKDAYS).is_some() {
        separator(&mut text);
    }
    let parts = if let Some(time) = text.attempt(time::read) {
        (text.attempt(|text| separator(text).and_then(|()| date::read(text))), Some(time))
    } else {
        let mut date = date::read(&mut text)?;
        let time = text.attempt(time_after_date);
        if time.is_some() {
            date.read_late_year(&mut text);
        }
        (Some(date), time)
    };
    text.is_done().then_some(parts)
}

fn time_after_date(text: &mut Scanner<'_>) -> Option<WrittenTime> {
    if text.take("T") {
        return text.attempt(time::read).or_else(|| time::read_compact(text));
    }
    separator(text)?;
    time::read(text)
}

/// White space or a comma, and then perhaps `at` or `on`.
fn separator(text: &mut Scanner<'_>) -> Option<()> {
    let is_there = text.spaces() | text.take(",") | text.spaces();
    text.attempt(|text| (text.take_any(&["at", "on"]).is_some() && text.spaces()).then_some(()));
    is_there.then_some(())
}
