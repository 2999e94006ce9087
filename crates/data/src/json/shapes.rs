//! The key tables that a parser has met, and its guess at which comes next.
//!
//! An object most likely has the keys of the last one at its place. While that holds, reading a key is one
//! comparison of bytes. A wrong guess costs only time: the table is then found by a hash of the keys.

use crate::search;
use crate::text_cache::SCATTER;
use catena_values::limits::Pace;
use catena_values::{Equality, Keys, Record, Result, Value, value};
use std::cell::OnceCell;
use std::collections::HashMap;
use std::mem;
use std::rc::Rc;

/// A wider object is taken for a dictionary, whose keys will not come again.
const WIDEST: usize = 2048;

/// A table up to this wide is shared with the rest of the engine, which costs a copy for each new key.
const NARROW: usize = 12;

const MOST_KNOWN: usize = 1024;

/// A hash of the path from the top of the text to a value. All items of a list have one place.
#[derive(Clone, Copy, Default)]
pub struct Place(u8);

impl Place {
    /// The place of the value in this slot of the container here.
    #[inline]
    pub fn inside(self, slot: usize) -> Place {
        Place((((slot as u64 + 1) << 8 | u64::from(self.0)).wrapping_mul(SCATTER) >> 56) as u8)
    }
}

/// A key table, and how its keys were written.
pub struct Shape {
    pub keys: Keys,
    /// For each key, all the text between the value or brace before it and its own value: `, "id": `.
    spellings: Box<[OnceCell<Box<[u8]>>]>,
}

impl Shape {
    /// The length of a key's spelling, if `text` starts with it.
    #[inline(always)]
    pub fn spelt_at_start(&self, slot: usize, text: &[u8]) -> Option<usize> {
        let spelling = &**self.spellings.get(slot)?.get()?;
        search::starts_with(text, spelling).then_some(spelling.len())
    }

    /// Whether `key` is the one in this slot. If so, its first spelling is learnt.
    pub fn confirm(&self, slot: usize, key: &Value, spelling: &[u8]) -> bool {
        let is_right = self.keys.list().get(slot).is_some_and(|own| own.as_text() == key.as_text());
        if is_right {
            self.spellings[slot].get_or_init(|| spelling.into());
        }
        is_right
    }
}

/// The shapes met so far.
#[derive(Default)]
pub struct Shapes {
    by_place: Vec<Option<Rc<Shape>>>,
    by_hash: HashMap<u64, Rc<Shape>>,
    are_headers: bool,
}

impl Shapes {
    pub fn of_input() -> Shapes {
        Shapes { are_headers: true, ..Shapes::default() }
    }

    /// The shape of the last object at a place.
    #[inline]
    pub fn guess(&self, place: Place) -> Option<Rc<Shape>> {
        self.by_place.get(usize::from(place.0))?.clone()
    }

    /// The record of an object whose shape was not guessed. The values, one for each key, are taken.
    pub fn record(&mut self, place: Place, keys: &[Value], values: &mut [Value]) -> Result<Record> {
        let table = if keys.len() > WIDEST { self.new_table(keys, values)? } else { self.table(place, keys, values)? };
        Ok(Record::from_values(table, values.iter_mut().map(mem::take)))
    }

    fn table(&mut self, place: Place, keys: &[Value], values: &mut [Value]) -> Result<Keys> {
        let shape = match self.known(keys) {
            Some(shape) => shape,
            None => {
                let table = self.new_table(keys, values)?;
                // Without its repeated keys, it may be known after all.
                let known = if table.list().len() < keys.len() { self.known(table.list()) } else { None };
                known.unwrap_or_else(|| self.learn(table))
            }
        };
        self.by_place.resize(1 << u8::BITS, None);
        Ok(self.by_place[usize::from(place.0)].insert(shape).keys.clone())
    }

    fn known(&self, keys: &[Value]) -> Option<Rc<Shape>> {
        let is_same =
            |shape: &&Rc<Shape>| shape.keys.list().iter().map(Value::as_text).eq(keys.iter().map(Value::as_text));
        self.by_hash.get(&hash(keys)).filter(is_same).cloned()
    }

    fn learn(&mut self, keys: Keys) -> Rc<Shape> {
        if self.by_hash.len() == MOST_KNOWN {
            self.by_hash.clear();
        }
        if self.are_headers {
            keys.mark_as_headers();
        }
        let shape = Rc::new(Shape { spellings: vec![OnceCell::new(); keys.list().len()].into(), keys });
        self.by_hash.insert(hash(shape.keys.list()), shape.clone());
        shape
    }

    /// A table of the distinct keys. The last value of each key is moved to that key's slot.
    fn new_table(&self, keys: &[Value], values: &mut [Value]) -> Result<Keys> {
        // A table of headers remembers what it was asked, which must not reach other records.
        let mut table = if keys.len() <= NARROW && !self.are_headers { Keys::shared() } else { Keys::default() };
        let mut pace = Pace::default();
        for (position, key) in keys.iter().enumerate() {
            pace.tick()?;
            values.swap(table.add(key, Equality::STRICT)?.0, position);
        }
        Ok(table)
    }
}

fn hash(keys: &[Value]) -> u64 {
    keys.iter().fold(0, |so_far: u64, key| so_far.wrapping_mul(SCATTER) ^ value::hash(key))
}
