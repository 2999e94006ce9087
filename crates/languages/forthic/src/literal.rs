//! Words that spell a value.

use crate::time;
use catena_values::{Value, number};
use std::borrow::Cow;

/// The value that a word spells.
pub(crate) fn parse(word: &str) -> Option<Value> {
    match word {
        "TRUE" => Some(Value::bool(true)),
        "FALSE" => Some(Value::bool(false)),
        _ => parse_number(word).or_else(|| time::literal(word)),
    }
}

/// The integer or float that a text spells.
pub(crate) fn parse_number(text: &str) -> Option<Value> {
    let text = without_underscores(text)?;
    number::parse_integer(&text).or_else(|| text.parse().ok().map(Value::float))
}

/// `None` if an underscore stands anywhere but between two digits.
fn without_underscores(text: &str) -> Option<Cow<'_, str>> {
    if !text.contains('_') {
        return Some(text.into());
    }
    let is_digit = |character: char| character.is_ascii_digit();
    let is_between_digits =
        |(at, _): (usize, _)| text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit);
    text.match_indices('_').all(is_between_digits).then(|| text.replace('_', "").into())
}
