//! Values as text, the way Python's `str` writes them.

use crate::code::Caught;
use crate::time;
use catena_toolbox::strings;
use catena_values::fault::{counted, shortened};
use catena_values::value::walk::{self, Event};
use catena_values::{Result, Text, Value, View, big, number};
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
        View::Big(number) => out.push_str(&big::digits(number)),
        View::Float(number) if number.is_nan() => out.push_str("nan"),
        View::Float(number) if number.is_infinite() => out.push_str(if number < 0.0 { "-inf" } else { "inf" }),
        View::Float(number) => number::write_float(out, number),
        View::Text(text) if is_nested => strings::write_quoted(out, text, write_character),
        View::Text(text) => out.push_str(text),
        _ if let Some(float) = number::foreign_float(value) => write_leaf(out, &float.into(), is_nested),
        _ if time::is_temporal(value) => time::write(out, value, is_nested),
        _ if let Some(Caught(fault)) = value.as_object() => out.push_str(&fault.to_string()),
        _ => _ = write!(out, "<{}>", kind(value)),
    }
}

fn write_character(out: &mut String, character: char) {
    let _ = match u32::from(character) {
        _ if is_printable(character) => out.write_char(character),
        code @ ..0x100 => write!(out, "\\x{code:02x}"),
        code @ ..0x1_0000 => write!(out, "\\u{code:04x}"),
        code => write!(out, "\\U{code:08x}"),
    };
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
    let text = || shortened(&to_text(value).unwrap_or_default()).into_owned();
    match value.view() {
        View::Null => "NULL".into(),
        View::Bool(flag) => if flag { "TRUE" } else { "FALSE" }.into(),
        View::Big(_) => "a huge integer".into(),
        View::Int(_) => format!("the integer {}", text()),
        View::Float(_) => format!("the float {}", text()),
        View::Text(_) => format!("the string {:?}", text()),
        View::List(items) => format!("an array of {}", counted(items.len(), "item")),
        View::Record(record) => format!("a record of {}", counted(record.len(), "field")),
        _ if number::foreign_float(value).is_some() => format!("the float {}", text()),
        _ if time::is_temporal(value) => format!("the {} {}", kind(value), text()),
        _ if value.as_object::<Caught>().is_some() => "an error".into(),
        _ => format!("a {}", kind(value)),
    }
}

/// White space as Python sees it.
pub(crate) fn is_space(character: char) -> bool {
    character.is_whitespace() || ('\x1c'..='\x1f').contains(&character)
}
