//! The positions of the three iterators, which belong to a call.

use catena_engine::{Word, native};
use catena_values::{Fault, Object, Result, Value};
use std::cell::Cell;

#[derive(Default)]
struct Positions([Cell<usize>; 3]);

impl Object for Positions {
    fn kind(&self) -> &'static str {
        "positions"
    }
}

/// `→ positions`
pub(crate) static NEW_POSITIONS: Word = Word::step(native!(|| Value::object(Positions::default())));

/// `sequence positions iterator → item`
pub(crate) static ADVANCE: Word = Word::step(native!(advance));

fn advance(sequence: Value, positions: Value, iterator: i64) -> Result<Value> {
    let length = sequence.as_list().map(|list| list.len()).or(sequence.as_text().map(|text| text.char_count()));
    let (Some(length @ 1..), Some(Positions(positions))) = (length, positions.as_object()) else {
        return Err(Fault::wanted("its variable to hold a list or string that is not empty", &sequence));
    };
    let position = &positions[iterator as usize];
    let index = position.get() % length;
    position.set((index + 1) % length);
    Ok(sequence.as_text().map_or_else(
        || sequence.as_list().and_then(|items| items.item(index)).into(),
        |text| text.part(index..index + 1).into(),
    ))
}
