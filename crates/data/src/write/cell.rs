//! A value as the text of one cell.

use crate::json::{self, Style};
use catena_values::{Export, Result, Value, View};

pub struct Cell<'a> {
    pub text: &'a str,
    pub is_number: bool,
}

impl<'a> Cell<'a> {
    /// Null is empty, a string or date is its text, and all else is as in JSON.
    pub fn of(value: &'a Value, scratch: &'a mut String) -> Result<Cell<'a>> {
        scratch.clear();
        let is_number = match (value.view(), value.export()) {
            (View::Text(text), _) => return Ok(Cell { text, is_number: false }),
            (View::Null, _) => false,
            (_, Some((_, Export::Tagged(tag, ref inner)))) if let Some(text) = inner.as_str() => {
                scratch.push_str(text);
                matches!(tag, "$number" | "$fraction")
            }
            (View::Float(_), _) => json::write(value, &Style::SPACED, scratch).map(|()| true)?,
            _ => {
                json::write(value, &Style::TAGGED, scratch)?;
                scratch.starts_with(|first: char| first == '-' || first.is_ascii_digit())
            }
        };
        Ok(Cell { text: scratch, is_number })
    }
}
