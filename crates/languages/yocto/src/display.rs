//! Values as text: as `,` and `.` print them, and as a program's result is shown.

use crate::number;
use crate::values::only_character;
use catena_values::fault::shortened;
use catena_values::value::walk::{self, Event};
use catena_values::{Result, Value, View};

fn write_leaf(out: &mut String, value: &Value) -> Result<()> {
    if !number::is_number(value) && value.as_text().is_none() {
        return catena_data::json::write(value, &catena_data::json::Style::TAGGED, out);
    }
    let may_have_fraction = catena_values::number::as_integer(value).is_none() && value.as_text().is_none();
    let fraction =
        may_have_fraction.then(|| number::exact(value)).transpose()?.filter(|exact| !exact.denominator().is_one());
    let near = fraction.map(|fraction| fraction.to_f64().value());
    match near.filter(|near| near.is_finite() && *near != 0.0) {
        Some(near) => catena_values::number::write_float(out, near),
        None => out.push_str(&crate::values::plain(value)?),
    }
    Ok(())
}

/// What `,` and `.` print.
pub(crate) fn text(value: &Value) -> Result<String> {
    let (mut text, mut separators) = (String::new(), Vec::new());
    walk::print(value, &mut text, |out, event| {
        match event {
            Event::Leaf(leaf) => return write_leaf(out, leaf),
            Event::Open(list) => separators.push(
                if list.items().and_then(<[Value]>::first).is_some_and(|first| first.as_text().is_some()) {
                    ""
                } else {
                    " "
                },
            ),
            Event::Entry(position, _) => out.extend(separators.last().copied().filter(|_| position > 0)),
            Event::Close(_) => drop(separators.pop()),
        }
        Ok(())
    })?;
    Ok(text)
}

/// The string that a list of characters spells, or a string itself.
fn spelled(value: &Value) -> Option<String> {
    match value.view() {
        View::Text(text) => Some(text.to_string()),
        View::List(items) if !items.is_empty() => items.iter().map(|item| only_character(item.as_str()?)).collect(),
        _ => None,
    }
}

/// How the top value is shown when a program ends.
pub(crate) fn result(value: &Value) -> Result<String> {
    spelled(value).map_or_else(|| shown(value), Ok)
}

/// The same with a string in quotes.
pub(crate) fn shown(value: &Value) -> Result<String> {
    let mut shown = String::new();
    let enters = |value: &Value| value.as_list().is_some() && spelled(value).is_none();
    walk::print_entering(value, &mut shown, enters, |out, event| {
        match event {
            Event::Leaf(leaf) if let Some(text) = spelled(leaf) => write_quoted(out, &text),
            Event::Leaf(number) => return write_leaf(out, number),
            Event::Open(_) => out.push('['),
            Event::Entry(position, _) => out.push_str(if position > 0 { ", " } else { "" }),
            Event::Close(_) => out.push(']'),
        }
        Ok(())
    })?;
    Ok(shown)
}

fn write_quoted(out: &mut String, text: &str) {
    catena_toolbox::strings::write_quoted(out, text, |out, character| out.push(character));
}

/// A value in a few words, for an error.
pub(crate) fn describe(value: &Value) -> String {
    match value.view() {
        View::Text(text) => format!("the string {:?}", shortened(text)),
        View::List(items) => format!("a list of {}", catena_values::fault::counted(items.len(), "element")),
        View::Big(_) => "a huge number".into(),
        _ if !number::is_number(value) => "a value of another language".into(),
        _ => format!("the number {}", shortened(&number::plain(value).unwrap_or_default())),
    }
}
