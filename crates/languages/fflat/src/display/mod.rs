//! The text of a value, its display, and the name of its type.

pub(crate) mod nesting;

use crate::dates::Date;
use crate::number;
use crate::regexp::Regexp;
use crate::values::{Action, WordValue, is_action, symbol_name};
use catena_data::json;
use catena_values::fault::shortened;
use catena_values::{Result, Text, Value, View};
use nesting::{Inside, Notation};
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Display,
    Text,
    /// An item in the text of a list, where null is empty.
    TextInList,
    /// An item in the text of an action, where lists keep their brackets.
    TextInAction,
}

impl Notation for Style {
    fn begin<'a>(self, out: &mut String, value: &'a Value) -> Result<Option<Inside<'a, Style>>> {
        let bracketed = ["[ ", " ", " ]"];
        Ok(Some(match value.view() {
            View::List(items) if matches!(self, Style::Text | Style::TextInList) => {
                Inside::items(out, items, ["", ",", ""], Style::TextInList)
            }
            View::List(items) => Inside::items(out, items, bracketed, self),
            View::Record(map) => Inside::entries(out, map, ["{ ", " ", " }"], Style::Display),
            _ if let Some(Action(items)) = value.as_object() => {
                Inside::items(out, items, bracketed, Style::TextInAction)
            }
            _ => {
                self.write_leaf(out, value);
                return Ok(None);
            }
        }))
    }

    fn write_key(out: &mut String, key: &str) {
        out.extend([key, ": "]);
    }
}

impl Style {
    fn write_leaf(self, out: &mut String, value: &Value) {
        match (value.view(), self) {
            (View::Null, Style::Display) => out.push_str("Null"),
            (View::Null, Style::TextInList) => {}
            (View::Null, _) => out.push_str("null"),
            (View::Bool(flag), _) => out.push_str(if flag { "true" } else { "false" }),
            (View::Text(text), Style::Display) => write_quoted(out, text),
            (View::Text(text), _) => out.push_str(text),
            _ if number::write(out, value) => {}
            _ if let Some(word) = value.as_object::<WordValue>() => out.push_str(word.text()),
            _ if let Some(date) = value.as_object::<Date>() => _ = write!(out, "{date}"),
            _ if let Some(regexp) = value.as_object::<Regexp>() => _ = write!(out, "{regexp}"),
            (_, Style::Display) if let Some(name) = symbol_name(value) => out.push_str(name),
            _ if let Some(name) = symbol_name(value) => out.extend(["Symbol(", name, ")"]),
            _ => out.extend(["<", kind(value), ">"]),
        }
    }
}

fn write_quoted(out: &mut String, mut text: &str) {
    out.push('\'');
    while let Some(quote) = text.find(['\'', '"']) {
        json::write_escaped(out, &text[..quote], false);
        out.push_str(if text[quote..].starts_with('"') { "\"" } else { r"\'" });
        text = &text[quote + 1..];
    }
    json::write_escaped(out, text, false);
    out.push('\'');
}

/// What `string` gives.
#[inline]
pub(crate) fn text(value: &Value) -> Result<Text> {
    match value.view() {
        View::Text(text) => Ok(text.clone()),
        View::Int(number) => Ok(Text::from_int(number)),
        // That is what the hole of a template mostly leaves.
        View::List(items)
            if let [only] = items.as_slice()
                && (only.as_text().is_some() || only.as_int().is_some()) =>
        {
            text(only)
        }
        _ => text_of_other(value),
    }
}

fn text_of_other(value: &Value) -> Result<Text> {
    if let Some(word) = value.as_object::<WordValue>() {
        return Ok(if word.is_key() { word.text().into() } else { word.spelling.clone() });
    }
    let mut out = String::new();
    write_text(&mut out, value)?;
    Ok(out.into())
}

/// Adds what `string` gives.
pub(crate) fn write_text(out: &mut String, value: &Value) -> Result<()> {
    nesting::write(out, value, Style::Text)
}

/// The value as the final stack shows it.
pub(crate) fn display(value: &Value) -> Result<String> {
    let mut out = String::new();
    nesting::write(&mut out, value, Style::Display)?;
    Ok(out)
}

/// A few words that say what a value is, for an error.
pub(crate) fn describe(value: &Value) -> String {
    let sized = |noun: &str, size: usize, one: &str, many: &str| match size {
        0 => format!("an empty {noun}"),
        1 => format!("a {noun} of 1 {one}"),
        _ => format!("a {noun} of {size} {many}"),
    };
    let noun = match value.view() {
        View::Null => return "null".into(),
        View::List(items) => return sized("list", items.len(), "item", "items"),
        View::Record(map) => return sized("map", map.len(), "entry", "entries"),
        _ if value.is(&Value::mark()) => return "the marker of an open bracket".into(),
        _ if value.as_object::<Action>().is_some() => return "an action".into(),
        _ if value.as_object::<WordValue>().is_some() => "word",
        _ if number::is_complex(value) => "complex number",
        _ => type_name(value),
    };
    format!("the {noun} {}", shortened(&display(value).unwrap_or_default()))
}

/// What `type` gives.
pub(crate) fn type_name(value: &Value) -> &'static str {
    match value.view() {
        View::Null => "null",
        View::Bool(_) => "boolean",
        View::Int(_) => "number",
        View::Text(_) => "string",
        View::List(_) => "array",
        View::Record(_) => "object",
        _ if number::is_complex(value) => "complex",
        _ if number::is_number(value) => "number",
        _ if is_action(value) => "action",
        _ if symbol_name(value).is_some() => "symbol",
        _ => kind(value),
    }
}

fn kind(value: &Value) -> &'static str {
    match value.view() {
        View::Atom(kind, _) => kind.name,
        View::Object(object) => object.kind(),
        _ => "value",
    }
}

/// The text with a character for each `\u{X…}`. One that names no code point stays.
pub(crate) fn decode_braced(text: &str) -> String {
    const OPENING: &str = r"\u{";
    let mut pieces = text.split(OPENING);
    let mut decoded = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let (digits, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_hexdigit).count());
        match (u32::from_str_radix(digits, 16).ok().and_then(character), rest.strip_prefix('}')) {
            (Some(character), Some(rest)) => decoded.extend([character.encode_utf8(&mut [0; 4]), rest]),
            _ => decoded.extend([OPENING, piece]),
        }
    }
    decoded
}

/// The character of a code point. Strings cannot hold a surrogate, so that gives U+FFFD.
pub(crate) fn character(code: u32) -> Option<char> {
    (code <= char::MAX.into()).then(|| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER))
}

#[cfg(test)]
mod tests {
    use super::*;
    use catena_values::List;

    #[test]
    fn only_whole_escapes_are_decoded() {
        assert_eq!(decode_braced(r"\u{41}\u{}\u{110000}\u{4x}\n\u{1F600}!"), r"A\u{}\u{110000}\u{4x}\n😀!");
    }

    #[test]
    fn strings_are_displayed_with_escapes() {
        assert_eq!(display(&"a'\"\\\n\u{1}é".into()).unwrap(), r#"'a\'"\\\n\u0001é'"#);
    }

    #[test]
    fn deep_actions_need_no_native_stack() {
        let deep = (0..100_000).fold(Value::NULL, |inner, _| Value::object(Action(List::from([inner]))));
        assert_eq!(text(&deep).unwrap().len(), 400_004);
    }
}
