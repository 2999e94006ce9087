//! Values cut short, at a cost that does not depend on their size.

use catena_engine::Language;
use catena_values::fault::{counted, shortened_to};
use catena_values::{Equality, List, Record, Result, Value, View};

/// Cutting recurses once for each character at most.
const WIDEST: usize = 400;

/// A value as a language writes it, on one line of about `width` characters at most.
pub(super) fn glimpse(language: &dyn Language, value: &Value, width: usize) -> String {
    let width = width.clamp(20, WIDEST);
    let text = start_of(value, &mut (width + 1)).and_then(|start| language.facts().tooling.show(&start));
    let text = text.unwrap_or_else(|_| language.describe(value));
    let mut line = String::new();
    for character in text.chars().take(width + 1) {
        if character.is_control() { line.extend(character.escape_default()) } else { line.push(character) }
    }
    if line.chars().count() <= width {
        return line;
    }
    let size = match value.view() {
        View::List(items) => counted(items.len(), "item"),
        View::Record(record) => counted(record.len(), "field"),
        View::Text(text) => counted(text.len(), "byte"),
        _ => counted(text.chars().count(), "character"),
    };
    format!("{} ({size})", shortened_to(&line, width.saturating_sub(size.len() + 4).max(8)))
}

/// The top of a stack on one line, bottom first.
pub(super) fn glimpse_of_stack(language: &dyn Language, stack: &[Value], width: usize) -> String {
    let (mut parts, mut room) = (Vec::new(), width);
    for value in stack.iter().rev() {
        let part = glimpse(language, value, if stack.len() == 1 { width } else { width / 2 });
        let Some(left) = room.checked_sub(part.chars().count()) else { break };
        room = left.saturating_sub(1);
        parts.push(part);
    }
    if parts.len() < stack.len() {
        parts.push(format!("({} more)", stack.len() - parts.len()));
    }
    parts.reverse();
    if parts.is_empty() { "(empty)".into() } else { parts.join(" ") }
}

/// A copy with only the first `room` values that are in it. Each takes at least a character to show.
fn start_of(value: &Value, room: &mut usize) -> Result<Value> {
    *room = room.saturating_sub(1);
    Ok(match value.view() {
        View::List(items) => {
            List::try_collect(items.iter().map_while(|item| (*room > 0).then(|| start_of(item, room))))?.into()
        }
        View::Record(record) => {
            let mut start = Record::dictionary();
            for (key, field) in record.iter().take(*room) {
                start.insert(key.clone(), start_of(field, room)?, Equality::STRICT)?;
            }
            start.into()
        }
        View::Text(text) => shortened_to(text, WIDEST).as_ref().into(),
        _ => value.clone(),
    })
}
