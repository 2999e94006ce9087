//! Values as JSON text.

use super::strings::write_quoted;
use catena_values::value::walk::{self, Event};
use catena_values::{Export, Fault, Result, Text, Value, View, number};
use std::fmt::Write;

/// Indentation grows with the square of the depth, so it has a lower bound than parsing.
const MAX_INDENTED_DEPTH: usize = 5000;

/// How deep keys may lie within keys, and exported values within exported values. These alone recurse.
const MAX_DETOURS: usize = 16;

/// A layout, and what becomes of the values that JSON lacks.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The spaces for each level, if each entry has a line of its own.
    indent: Option<usize>,
    is_ascii: bool,
    is_tagged: bool,
    opens_records: bool,
}

impl Style {
    /// One line of ASCII, with a space after each comma and colon. Floats that are not finite are `NaN`,
    /// `Infinity` and `-Infinity`. Atoms and objects are errors.
    pub const SPACED: Style = Style { indent: None, is_ascii: true, is_tagged: false, opens_records: true };

    /// As [`Style::SPACED`], but with one entry a line and an indent of four.
    pub const INDENTED: Style = Style { indent: Some(4), ..Style::SPACED };

    /// One line of UTF-8 that is strict JSON for any value. What JSON lacks becomes an object of one field,
    /// such as `{"$number": "NaN"}`, `{"$date": "2020-12-20"}` or `{"$opaque": "variable"}`.
    pub const TAGGED: Style = Style { indent: None, is_ascii: false, is_tagged: true, opens_records: true };

    /// As [`Style::TAGGED`], but records are opaque.
    pub const TAGGED_WITHOUT_RECORDS: Style = Style { opens_records: false, ..Style::TAGGED };

    fn start_line(&self, out: &mut String, depth: usize) -> Result<()> {
        let Some(indent) = self.indent else { return Ok(()) };
        if depth > MAX_INDENTED_DEPTH {
            return Err(Fault::new(format!("cannot indent JSON deeper than {MAX_INDENTED_DEPTH} levels")));
        }
        out.push('\n');
        out.extend(std::iter::repeat_n(' ', indent * depth));
        Ok(())
    }
}

/// Adds a value's JSON text to `out`. After an error `out` is as it was.
pub fn write(value: &Value, style: &Style, out: &mut String) -> Result<()> {
    let length = out.len();
    let written = write_value(value, style, out, 0);
    if written.is_err() {
        out.truncate(length);
    }
    written
}

/// The key that a value is in a JSON object: a string itself, and null, a boolean or a number as its JSON text.
pub fn key_text(key: &Value) -> Result<Text> {
    match key.view() {
        View::Text(text) => Ok(text.clone()),
        View::Int(number) => Ok(Text::from_int(number)),
        View::Null | View::Bool(_) | View::Big(_) | View::Float(_) | View::Decimal(_) => {
            text_of(key, &Style::SPACED, 0)
        }
        _ => Err(Fault::wanted("a key that JSON can hold", key)),
    }
}

fn text_of(value: &Value, style: &Style, detours: usize) -> Result<Text> {
    let mut text = String::new();
    write_value(value, style, &mut text, detours)?;
    Ok(text.into())
}

fn write_value(value: &Value, style: &Style, out: &mut String, detours: usize) -> Result<()> {
    if detours > MAX_DETOURS {
        return Err(Fault::new("keys or tagged values are nested too deeply to be written as JSON"));
    }
    let mut depth = 0;
    let enters = |value: &Value| if style.opens_records { value.is_container() } else { value.as_list().is_some() };
    walk::print_entering(value, out, enters, |out, event| {
        match event {
            Event::Leaf(leaf) => write_leaf(leaf, style, out, detours)?,
            Event::Open(container) => {
                depth += 1;
                out.push(if container.as_list().is_some() { '[' } else { '{' });
            }
            Event::Entry(position, key) => {
                if position > 0 {
                    out.push_str(if style.indent.is_some() { "," } else { ", " });
                }
                style.start_line(out, depth)?;
                if let Some(key) = key {
                    write_key(key, style, out, detours)?;
                }
            }
            Event::Close(container) => {
                depth -= 1;
                if container.items().is_some_and(|items| !items.is_empty()) {
                    style.start_line(out, depth)?;
                }
                out.push(if container.as_list().is_some() { ']' } else { '}' });
            }
        }
        Ok(())
    })
}

fn write_key(key: &Value, style: &Style, out: &mut String, detours: usize) -> Result<()> {
    let text = match key.view() {
        View::List(_) | View::Record(_) | View::Atom(..) | View::Object(_) if style.is_tagged => match key.export() {
            Some((_, Export::Tagged(_, inner))) if inner.as_text().is_some() => key_text(&inner)?,
            _ => text_of(key, style, detours + 1)?,
        },
        _ => key_text(key)?,
    };
    write_quoted(out, &text, style.is_ascii);
    out.push_str(": ");
    Ok(())
}

fn write_leaf(leaf: &Value, style: &Style, out: &mut String, detours: usize) -> Result<()> {
    match leaf.view() {
        View::Null => out.push_str("null"),
        View::Bool(flag) => out.push_str(if flag { "true" } else { "false" }),
        View::Int(number) => number::write_int(out, number),
        View::Big(number) => out.push_str(&catena_values::big::digits(number)),
        View::Decimal(number) => {
            let _ = write!(out, "{number}");
        }
        View::Text(text) => write_quoted(out, text, style.is_ascii),
        View::Float(number) if number.is_finite() => number::write_float(out, number),
        View::Float(number) if style.is_tagged => write_tagged("$number", &not_finite(number).into(), out, detours)?,
        View::Float(number) => out.push_str(not_finite(number)),
        View::Record(_) => write_tagged("$opaque", &"record".into(), out, detours)?,
        _ => match leaf.export().filter(|_| style.is_tagged) {
            Some((_, Export::Tagged(tag, inner))) => write_tagged(tag, &inner, out, detours)?,
            Some((_, Export::Numeral(digits))) => out.push_str(&digits),
            Some((kind, Export::Opaque)) => write_tagged("$opaque", &kind.into(), out, detours)?,
            None => {
                let number =
                    number::foreign_float(leaf).ok_or_else(|| Fault::wanted("a value that JSON can hold", leaf))?;
                write_leaf(&number.into(), style, out, detours)?;
            }
        },
    }
    Ok(())
}

fn write_tagged(tag: &str, inner: &Value, out: &mut String, detours: usize) -> Result<()> {
    let _ = write!(out, "{{\"{tag}\": ");
    write_value(inner, &Style::TAGGED, out, detours + 1)?;
    out.push('}');
    Ok(())
}

fn not_finite(number: f64) -> &'static str {
    match number {
        f64::INFINITY => "Infinity",
        f64::NEG_INFINITY => "-Infinity",
        _ => "NaN",
    }
}
