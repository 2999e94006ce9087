//! The date in a text: up to three fields, whose shapes tell their order.

use super::time;
use crate::time::Day;
use catena_toolbox::scanner::Scanner;
use jiff::civil::Date;

pub(super) const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// A date as it is written, which may be incomplete or impossible.
pub(super) struct WrittenDate {
    year: Year,
    month: i8,
    day: Option<i8>,
}

#[derive(Clone, Copy)]
enum Year {
    Full(i16),
    TwoDigits(i16),
    Missing,
}

#[derive(Clone, Copy)]
enum Field {
    OneDigit(i8),
    TwoDigits(i8),
    FourDigits(i16),
    EightDigits(i32),
    Ordinal(i8),
    Month(i8),
}

impl Field {
    fn read(text: &mut Scanner<'_>) -> Option<Field> {
        let digits = text.digits();
        Some(match digits.len() {
            0 => Field::Month(text.name(&MONTHS)? as i8 + 1),
            1 | 2 if text.take_any(&["st", "nd", "rd", "th"]).is_some() => Field::Ordinal(digits.parse().ok()?),
            1 => Field::OneDigit(digits.parse().ok()?),
            2 => Field::TwoDigits(digits.parse().ok()?),
            4 => Field::FourDigits(digits.parse().ok()?),
            8 => Field::EightDigits(digits.parse().ok()?),
            _ => return None,
        })
    }

    fn as_small(self) -> Option<i8> {
        if let Field::OneDigit(number) | Field::TwoDigits(number) = self { Some(number) } else { None }
    }

    fn as_day(self) -> Option<i8> {
        if let Field::Ordinal(day) = self { Some(day) } else { self.as_small() }
    }

    fn as_year(self) -> Option<Year> {
        match self {
            Field::FourDigits(year) => Some(Year::Full(year)),
            Field::TwoDigits(year) => Some(Year::TwoDigits(year.into())),
            _ => None,
        }
    }
}

pub(super) fn read(text: &mut Scanner<'_>) -> Option<WrittenDate> {
    use Field::{EightDigits, FourDigits, Month};
    let first = Field::read(text)?;
    let (second, third) = (text.attempt(next_field), text.attempt(next_field));
    let Some((mark, second)) = second else {
        let EightDigits(all) = first else { return None };
        let (year, month, day) = ((all / 10_000) as i16, (all / 100 % 100) as i8, (all % 100) as i8);
        return Some(WrittenDate { year: Year::Full(year), month, day: Some(day) });
    };
    // Numbers alone need one mark throughout, so that `1.5` or `10 20` is no date.
    let is_marked = match third {
        Some((second_mark, _)) => mark == second_mark && matches!(mark, "-" | "/" | "."),
        None => matches!(mark, "-" | "/"),
    };
    let third = third.map(|(_, field)| field);
    let last_as_year = || third.map_or(Some(Year::Missing), Field::as_year);
    let last_as_day = || third.map_or(Some(None), |day| day.as_day().map(Some));
    let (year, month, day) = match (first, second) {
        (FourDigits(year), Month(month)) | (Month(month), FourDigits(year)) => {
            (Year::Full(year), month, last_as_day()?)
        }
        (Month(month), day) | (day, Month(month)) => (last_as_year()?, month, Some(day.as_day()?)),
        _ if !is_marked => return None,
        (FourDigits(year), month) => (Year::Full(year), month.as_small()?, last_as_day()?),
        _ => match (first.as_small()?, second.as_small()?) {
            (day @ 13..=31, month) | (month, day) => (last_as_year()?, month, Some(day)),
        },
    };
    Some(WrittenDate { year, month, day })
}

/// A further field and the mark before it, unless the time begins there.
fn next_field(text: &mut Scanner<'_>) -> Option<(&'static str, Field)> {
    text.spaces();
    let mark = text.take_any(&["-", "/", ".", ",", "of"]).unwrap_or(" ");
    text.spaces();
    if time::begins(*text) { None } else { Some((mark, Field::read(text)?)) }
}

impl WrittenDate {
    /// Takes the year that C's `ctime` puts after the time.
    pub fn read_late_year(&mut self, text: &mut Scanner<'_>) {
        if matches!(self.year, Year::Missing)
            && let Some(year) = text.attempt(|text| if text.spaces() { text.number(4..=4) } else { None })
        {
            self.year = Year::Full(year as i16);
        }
    }

    /// The date, if it exists. Only an incomplete one asks for today's.
    pub fn resolve(self, mut today: impl FnMut() -> Option<Day>) -> Option<Day> {
        let year = match self.year {
            Year::Full(year) => year,
            Year::Missing => today()?.date().year(),
            Year::TwoDigits(digits) => {
                let earliest = today()?.date().year() - 50;
                earliest + (digits - earliest).rem_euclid(100)
            }
        };
        let day = match self.day {
            Some(day) => day,
            None => today()?.date().day().min(Date::new(year, self.month, 1).ok()?.days_in_month()),
        };
        Day::of(Date::new(year, self.month, day).ok()?).ok()
    }
}
