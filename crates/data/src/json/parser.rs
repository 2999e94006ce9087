//! JSON's nesting, parsed with a stack on the heap.

use super::dialect::Dialect;
use super::scanner::Scanner;
use super::shapes::{Place, Shape, Shapes};
use crate::text_cache::TextCache;
use catena_values::limits::Pace;
use catena_values::{Fault, List, Record, Result, Value, memory};
use std::mem;
use std::rc::Rc;

/// The most arrays and objects that may be open at once.
pub const MAX_DEPTH: usize = 100_000;

/// A longer array is gathered in its own list, to spare a copy. A shorter one gets a list of just its size.
const SHORT_ARRAY: usize = 256;

/// An array or object that is still open.
struct Open {
    place: Place,
    /// Where its values begin in the parser's `values`.
    base: usize,
    kind: Kind,
}

enum Kind {
    /// An array, with the items that have been moved out of `values`.
    Array(List),
    /// An object whose keys so far are the first of this shape.
    Guessed(Rc<Shape>),
    /// An object whose keys are in the parser's `keys`.
    Unforeseen,
}

/// A parser. What it learns from one text makes the next quicker, and lets their records share key tables.
#[derive(Default)]
pub struct Parser {
    outer: Vec<Open>,
    keys: Vec<Value>,
    values: Vec<Value>,
    shapes: Shapes,
    texts: TextCache,
    scratch: String,
    pace: Pace,
}

impl Parser {
    /// A parser whose records are the rows of an input.
    pub fn of_input() -> Parser {
        Parser { shapes: Shapes::of_input(), ..Parser::default() }
    }

    /// The one value in `text`, or else the position of the fault and the fault.
    pub fn parse(&mut self, text: &str, dialect: impl Dialect) -> Result<Value, (usize, Fault)> {
        let mut scanner = Scanner { text, at: 0 };
        let parsed = self.value(&mut scanner, dialect).and_then(|value| scanner.require_end().map(|()| value));
        parsed.map_err(|fault| (scanner.at, fault))
    }

    /// The value that comes next. After an error the parser is of no more use.
    pub fn value(&mut self, scanner: &mut Scanner, dialect: impl Dialect) -> Result<Value> {
        if let Some(leaf) = self.leaf(scanner, dialect)? {
            return Ok(leaf);
        }
        let mut open = self.open(scanner, Place::default());
        let mut is_first = true;
        loop {
            self.pace.tick()?;
            let value = if !self.next_entry(scanner, &mut open, is_first)? {
                let container = self.close(open)?;
                let Some(outer) = self.outer.pop() else { return Ok(container) };
                open = outer;
                container
            } else if let Some(leaf) = self.leaf(scanner, dialect)? {
                leaf
            } else {
                if self.outer.len() + 1 == MAX_DEPTH {
                    return Err(Fault::new(format!("the nesting is deeper than {MAX_DEPTH} levels")));
                }
                let slot = if let Kind::Array(_) = open.kind { 0 } else { self.values.len() - open.base };
                let inner = self.open(scanner, open.place.inside(slot));
                self.outer.push(mem::replace(&mut open, inner));
                is_first = true;
                continue;
            };
            if self.values.len() == self.values.capacity() {
                memory::ensure(2 * size_of_val(&*self.values) + size_of_val(&*self.keys))?;
            }
            self.values.push(value);
            is_first = false;
        }
    }

    /// Reads a value, unless it is an array or an object.
    #[inline(always)]
    fn leaf(&mut self, scanner: &mut Scanner, dialect: impl Dialect) -> Result<Option<Value>> {
        Ok(Some(match scanner.peek() {
            Some(b'"') => {
                scanner.at += 1;
                self.texts.value(scanner.string(&mut self.scratch)?)
            }
            Some(b'0'..=b'9' | b'-') => dialect.number(scanner)?,
            Some(b'[' | b'{') => return Ok(None),
            _ => dialect.word(scanner)?,
        }))
    }

    /// Takes the opening bracket that comes next.
    #[inline(always)]
    fn open(&mut self, scanner: &mut Scanner, place: Place) -> Open {
        let kind = match scanner.rest().first() {
            Some(b'[') => Kind::Array(List::new()),
            _ => self.shapes.guess(place).map_or(Kind::Unforeseen, Kind::Guessed),
        };
        scanner.at += 1;
        Open { place, base: self.values.len(), kind }
    }

    /// Reads up to the container's next value. If it has no more, takes its closing bracket and says no.
    #[inline(always)]
    fn next_entry(&mut self, scanner: &mut Scanner, open: &mut Open, is_first: bool) -> Result<bool> {
        let (start, slot) = (scanner.at, self.values.len() - open.base);
        if let Kind::Guessed(shape) = &open.kind
            && let Some(length) = shape.spelt_at_start(slot, scanner.rest())
        {
            scanner.at += length;
            return Ok(true);
        }
        let (end, expected) = if let Kind::Array(_) = open.kind { (b']', "`,` or `]`") } else { (b'}', "`,` or `}`") };
        if scanner.take(end) {
            return Ok(false);
        }
        if !is_first {
            scanner.require(b',', expected)?;
        }
        match &mut open.kind {
            Kind::Array(items) if slot == SHORT_ARRAY => items.extend(self.values.drain(open.base..))?,
            Kind::Array(_) => {}
            kind => self.key(scanner, kind, slot, start)?,
        }
        Ok(true)
    }

    /// Reads a key and its colon the long way. Its spelling began at `start`.
    fn key(&mut self, scanner: &mut Scanner, kind: &mut Kind, slot: usize, start: usize) -> Result<()> {
        scanner.require(b'"', "a key in double quotes")?;
        let key = self.texts.value(scanner.string(&mut self.scratch)?);
        scanner.require(b':', "`:`")?;
        scanner.peek();
        if let Kind::Guessed(shape) = kind {
            if shape.confirm(slot, &key, &scanner.text.as_bytes()[start..scanner.at]) {
                return Ok(());
            }
            self.keys.extend_from_slice(&shape.keys.list()[..slot]);
            *kind = Kind::Unforeseen;
        }
        self.keys.push(key);
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, Open { place, base, kind }: Open) -> Result<Value> {
        let count = self.values.len() - base;
        match kind {
            Kind::Array(mut items) => {
                items.extend(self.values.drain(base..))?;
                return Ok(items.into());
            }
            Kind::Guessed(shape) if shape.keys.list().len() == count => {
                return Ok(Record::from_values(shape.keys.clone(), self.values.drain(base..)).into());
            }
            Kind::Guessed(shape) => self.keys.extend_from_slice(&shape.keys.list()[..count]),
            Kind::Unforeseen => {}
        }
        let first_key = self.keys.len() - count;
        let record = self.shapes.record(place, &self.keys[first_key..], &mut self.values[base..])?;
        self.keys.truncate(first_key);
        self.values.truncate(base);
        Ok(record.into())
    }
}
