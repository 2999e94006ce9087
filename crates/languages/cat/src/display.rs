//! Values as text.

use crate::functions::Origin;
use crate::values::{Bit, Byte, Char, Type, as_double, type_name};
use catena_engine::Quotation;
use catena_values::fault::{counted, shortened};
use catena_values::value::walk::{self, Event};
use catena_values::{Result, Text, Value, View, number};
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// Bare strings and chars, and the shortest digits.
    Plain,
    /// Quoted strings and chars, and two decimals. The items of a list are plain.
    Shown,
    /// Quoted at any depth, and a dbl with all its digits and a point.
    Exact,
}

pub(crate) fn to_text(value: &Value, style: Style) -> Result<Text> {
    if let Some(int) = value.as_int() {
        return Ok(Text::from_int(int));
    }
    let mut text = String::new();
    write(&mut text, value, style).map(|()| text.into())
}

pub(crate) fn write(out: &mut String, value: &Value, style: Style) -> Result<()> {
    let is_list = |value: &Value| value.as_list().is_some();
    let style = if style == Style::Shown && is_list(value) { Style::Plain } else { style };
    walk::print_entering(value, out, is_list, |out, event| {
        match event {
            Event::Leaf(leaf) => write_leaf(out, leaf, style),
            Event::Open(_) => out.push('('),
            Event::Entry(position, _) => out.push_str(if position > 0 { " " } else { "" }),
            Event::Close(_) => out.push(')'),
        }
        Ok(())
    })
}

fn write_leaf(out: &mut String, value: &Value, style: Style) {
    let is_plain = style == Style::Plain;
    let _ = match value.view() {
        View::Bool(flag) => write!(out, "{flag}"),
        View::Int(int) => return number::write_int(out, int),
        View::Float(dbl) if dbl.is_infinite() => out.write_str(if dbl < 0.0 { "-Infinity" } else { "Infinity" }),
        View::Float(dbl) if style == Style::Shown => write!(out, "{dbl:.2}"),
        View::Float(dbl) if style == Style::Exact && dbl.fract() == 0.0 => write!(out, "{dbl}.0"),
        View::Float(dbl) => write!(out, "{dbl}"),
        _ if let Some(dbl) = as_double(value) => return write_leaf(out, &dbl.into(), style),
        View::Text(text) if is_plain => out.write_str(text),
        View::Text(text) => write!(out, "\"{text}\""),
        _ if let Some(Char(character)) = Char::of(value) => {
            if is_plain {
                out.write_char(character)
            } else {
                write!(out, "'{character}'")
            }
        }
        _ if let Some(Byte(byte)) = Byte::of(value) => {
            if is_plain {
                write!(out, "{byte}")
            } else {
                write!(out, "{byte:#04x}")
            }
        }
        _ if let Some(Bit(bit)) = Bit::of(value) => write!(out, "0b{bit}"),
        _ if let Some(named) = Type::of(value) => out.write_str(named.name()),
        _ => match value.as_object::<Quotation>().and_then(Origin::of) {
            Some(Origin::Written(block)) => out.write_str(block.span.text()),
            Some(Origin::Made(maker)) => write!(out, "[... {maker} apply]"),
            None => out.write_str(type_name(value)),
        },
    };
}

/// The line that ends a run.
pub(crate) fn stack_line(values: &[Value]) -> Result<String> {
    let mut line = String::from("stack:");
    for value in values {
        catena_values::memory::ensure(line.len())?;
        line.push(' ');
        write(&mut line, value, Style::Exact)?;
    }
    Ok(line)
}

/// A value in a few words, for an error.
pub(crate) fn describe(value: &Value) -> String {
    match value.view() {
        View::List(items) if items.is_empty() => "the empty list".into(),
        View::List(items) => format!("a list of {}", counted(items.len(), "item")),
        View::Record(_) => "a hash list".into(),
        _ => match (type_name(value), to_text(value, Style::Exact).unwrap_or_default()) {
            (name, text) if name == text.as_str() => format!("a value of type {name}"),
            (name, text) => format!("the {name} {}", shortened(&text)),
        },
    }
}
