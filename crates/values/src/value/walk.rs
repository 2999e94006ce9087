//! Writing nested values as text without recursion.

use super::{Value, View};
use crate::limits::Pace;
use crate::{Result, memory};

/// What a printer meets, in order, on its way through a value.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// A value that is no container, or one that the printer chose not to enter.
    Leaf(&'a Value),
    /// The start of a list or record.
    Open(&'a Value),
    /// An entry of the open container follows: its position, and its key if it has one.
    Entry(usize, Option<&'a Value>),
    /// The end of a list or record.
    Close(&'a Value),
}

/// Lets `write` add to `out` for each event in `value`, within the running machine's limits.
#[inline]
pub fn print<'a>(
    value: &'a Value,
    out: &mut String,
    write: impl FnMut(&mut String, Event<'a>) -> Result<()>,
) -> Result<()> {
    print_entering(value, out, Value::is_container, write)
}

/// As [`print`], but only the containers that `enters` accepts are opened.
#[inline]
pub fn print_entering<'a>(
    value: &'a Value,
    out: &mut String,
    enters: impl Fn(&Value) -> bool,
    mut write: impl FnMut(&mut String, Event<'a>) -> Result<()>,
) -> Result<()> {
    if !enters(value) {
        return write(out, Event::Leaf(value));
    }
    write(out, Event::Open(value))?;
    let (mut outer, mut open, mut position, mut pace) = (Vec::new(), value, 0, Pace::default());
    loop {
        pace.tick()?;
        memory::ensure(out.len())?;
        let (key, item) = match open.view() {
            View::List(list) => (None, list.get(position)),
            View::Record(record) => (record.keys().get(position), record.values().get(position)),
            _ => (None, None),
        };
        let Some(item) = item else {
            write(out, Event::Close(open))?;
            let Some(resumed) = outer.pop() else { return Ok(()) };
            (open, position) = resumed;
            continue;
        };
        write(out, Event::Entry(position, key))?;
        position += 1;
        if enters(item) {
            write(out, Event::Open(item))?;
            outer.push((open, position));
            (open, position) = (item, 0);
        } else {
            write(out, Event::Leaf(item))?;
        }
    }
}
