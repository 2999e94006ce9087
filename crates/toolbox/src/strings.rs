//! Operations on strings that several languages have, within the limits of the running machine.

use catena_values::Value;
use catena_values::limits::Pace;
use catena_values::{List, Result, Text, memory};

/// The text, so many times over.
pub fn repeat(text: &str, times: usize) -> Result<Text> {
    memory::ensure(text.len().saturating_mul(times).saturating_mul(2))?;
    Ok(text.repeat(times).into())
}

/// The text with `new` for each `old`, from the left. An empty `old` is found around every character.
pub fn replace(text: &Text, old: &str, new: &str) -> Result<Text> {
    match old.as_bytes() {
        [byte] if !text.as_bytes().contains(byte) => Ok(text.clone()),
        [byte] => join_pieces(text.split(char::from(*byte)), new),
        _ if !text.contains(old) => Ok(text.clone()),
        _ => join_pieces(text.split(old), new),
    }
}

fn join_pieces<'a>(mut pieces: impl Iterator<Item = &'a str>, separator: &str) -> Result<Text> {
    let (mut joined, mut pace) = (Text::from(pieces.next().unwrap_or_default()), Pace::default());
    for piece in pieces {
        pace.tick()?;
        joined.push_str(separator)?;
        joined.push_str(piece)?;
    }
    Ok(joined)
}

/// The pieces between the separators, empty ones too. The separator is not empty.
pub fn split(text: &str, separator: &str) -> Result<List> {
    let [separator] = separator.as_bytes() else { return List::collect(text.split(separator)) };
    let mut pieces = List::with_capacity(1 + memchr::memchr_iter(*separator, text.as_bytes()).count())?;
    let (mut rest, mut pace) = (text, Pace::default());
    // Pieces are mostly too short for a vectorised search to pay.
    while let Some(end) = rest.bytes().position(|byte| byte == *separator) {
        pace.tick()?;
        pieces.push(rest[..end].into())?;
        rest = &rest[end + 1..];
    }
    pieces.push(rest.into()).map(|()| pieces)
}

/// The text in lower case.
pub fn to_lower(text: &Text) -> Text {
    text.with_case_turned(b'A').unwrap_or_else(|| text.to_lowercase().into())
}

/// The text in upper case.
#[inline]
pub fn to_upper(text: &Text) -> Text {
    text.with_case_turned(b'a').unwrap_or_else(|| text.to_uppercase().into())
}

/// Changes a short ASCII text without allocating for it. `None` for any other text.
#[inline]
pub fn map_short_ascii(text: &Text, change: impl FnOnce(&mut [u8])) -> Option<Text> {
    let mut bytes = [0; 16];
    bytes.get_mut(..text.len()).filter(|_| text.is_ascii())?.copy_from_slice(text.as_bytes());
    change(&mut bytes);
    Some(str::from_utf8(&bytes).ok()?[..text.len()].into())
}

/// Writes a string as Python does: in single quotes, or in double ones if that saves escaping any.
/// `write_other` writes each character that has no short escape.
pub fn write_quoted(out: &mut String, text: &str, write_other: impl Fn(&mut String, char)) {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    out.push(quote);
    for character in text.chars() {
        match character {
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if character == quote || character == '\\' => out.extend(['\\', character]),
            _ => write_other(out, character),
        }
    }
    out.push(quote);
}

/// A list of what a function makes of each character.
#[inline]
pub fn map_characters<T: Into<Value>>(text: &Text, make: impl Fn(char) -> T) -> Result<List> {
    if text.is_ascii() {
        return List::of_all(text.bytes().map(|byte| make(byte.into()).into()));
    }
    let mut characters = text.chars();
    List::of_all((0..text.char_count()).map(|_| make(characters.next().unwrap_or_default()).into()))
}
