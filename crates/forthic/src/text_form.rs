//! Values as text, the way Python's `str` writes them.

use crate::code::Caught;
use crate::time;
use catena_core::fault::shortened;
use catena_core::value::walk::{self, Event};
use catena_core::{Result, Text, Value, View, number};
use std::fmt::Write;
use unicode_general_category::{GeneralCategory, get_general_category};

/// The text form of a value.
#[inline]
pub(crate) fn to_text(value: &Value) -> Result<Text> {
    match value.view() {
        View::Text(text) => Ok(text.clone()),
        View::Int(number) => Ok(Text::from_int(number)),
        _ => {
            let mut text = String::new();
            write(&mut text, value).map(|()| text.into())
        }
    }
}

/// Adds the text form of a value.
pub(crate) fn write(out: &mut String, value: &Value) -> Result<()> {
    if !value.is_container() {
        write_leaf(out, value, false);
        return Ok(());
    }
    walk::print(value, out, |out, event| {
        match event {
            Event::Leaf(leaf) => write_leaf(out, leaf, true),
            Event::Open(container) => out.push(if container.as_list().is_some() { '[' } else { '{' }),
            Event::Close(container) => out.push(if container.as_list().is_some() { ']' } else { '}' }),
            Event::Entry(position, key) => {
                out.push_str(if position > 0 { ", " } else { "" });
                if let Some(key) = key {
                    write_leaf(out, key, true);
                    out.push_str(": ");
                }
            }
        }
        Ok(())
    })
}

fn write_leaf(out: &mut String, value: &Value, is_nested: bool) {
    match value.view() {
        View::Null => out.push_str("None"),
        View::Bool(flag) => out.push_str(if flag { "True" } else { "False" }),
        View::Int(number) => number::write_int(out, number),
        View::Big(number) => out.push_str(&number.to_string()),
        View::Float(number) if number.is_nan() => out.push_str("nan"),
        View::Float(number) if number.is_infinite() => out.push_str(if number < 0.0 { "-inf" } else { "inf" }),
        View::Float(number) => number::write_float(out, number),
        View::Text(text) if is_nested => write_quoted(out, text),
        View::Text(text) => out.push_str(text),
        _ if time::is_temporal(value) => time::write(out, value, is_nested),
        _ if let Some(Caught(fault)) = value.as_object() => out.push_str(&fault.to_string()),
        _ => _ = write!(out, "<{}>", kind(value)),
    }
}

fn write_quoted(out: &mut String, text: &str) {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    out.push(quote);
    for character in text.chars() {
        let _ = match (character, u32::from(character)) {
            ('\n', _) => out.write_str("\\n"),
            ('\r', _) => out.write_str("\\r"),
            ('\t', _) => out.write_str("\\t"),
            _ if character == quote || character == '\\' => write!(out, "\\{character}"),
            _ if is_printable(character) => out.write_char(character),
            (_, code @ ..0x100) => write!(out, "\\x{code:02x}"),
            (_, code @ ..0x1_0000) => write!(out, "\\u{code:04x}"),
            (_, code) => write!(out, "\\U{code:08x}"),
        };
    }
    out.push(quote);
}

fn is_printable(character: char) -> bool {
    use GeneralCategory::{Control, Format, LineSeparator, ParagraphSeparator, PrivateUse, SpaceSeparator, Unassigned};
    let category = get_general_category(character);
    character == ' '
        || !matches!(
            category,
            Control | Format | PrivateUse | Unassigned | LineSeparator | ParagraphSeparator | SpaceSeparator
        )
}

fn kind(value: &Value) -> &'static str {
    value.export().map_or("container", |(kind, _)| kind)
}

/// A value in a few words, for an error.
pub(crate) fn describe(value: &Value) -> String {
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    let text = || shortened(&to_text(value).unwrap_or_default()).into_owned();
    match value.view() {
        View::Null => "NULL".into(),
        View::Bool(flag) => if flag { "TRUE" } else { "FALSE" }.into(),
        View::Big(_) => "a huge integer".into(),
        View::Int(_) => format!("the integer {}", text()),
        View::Float(_) => format!("the float {}", text()),
        View::Text(_) => format!("the string {:?}", text()),
        View::List(items) => format!("an array of {} item{}", items.len(), plural(items.len())),
        View::Record(record) => format!("a record of {} field{}", record.len(), plural(record.len())),
        _ if time::is_temporal(value) => format!("the {} {}", kind(value), text()),
        _ if value.as_object::<Caught>().is_some() => "an error".into(),
        _ => format!("a {}", kind(value)),
    }
}
