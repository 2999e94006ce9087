//! Writing lists, maps and actions without recursion, when each may change the style of what it holds.

use catena_values::limits::Pace;
use catena_values::{Record, Result, Value, memory};

/// A way to write values.
pub(crate) trait Notation: Copy {
    /// Writes a value whole, or writes its opening and gives what is inside.
    fn begin<'a>(self, out: &mut String, value: &'a Value) -> Result<Option<Inside<'a, Self>>>;

    /// Writes a map's key, and what parts it from its value.
    fn write_key(out: &mut String, key: &str);
}

/// The contents of an opened value.
pub(crate) struct Inside<'a, N> {
    notation: N,
    keys: &'a [Value],
    items: &'a [Value],
    separator: &'static str,
    closing: &'static str,
    position: usize,
}

/// What goes before, between and after the items.
pub(crate) type Punctuation = [&'static str; 3];

impl<'a, N> Inside<'a, N> {
    pub fn items(out: &mut String, items: &'a [Value], punctuation: Punctuation, notation: N) -> Self {
        let [opening, separator, closing] = punctuation;
        out.push_str(opening);
        Inside { notation, keys: &[], items, separator, closing, position: 0 }
    }

    pub fn entries(out: &mut String, map: &'a Record, punctuation: Punctuation, notation: N) -> Self {
        Inside { keys: map.keys(), ..Inside::items(out, map.values(), punctuation, notation) }
    }
}

pub(crate) fn write<N: Notation>(out: &mut String, value: &Value, notation: N) -> Result<()> {
    let Some(mut open) = notation.begin(out, value)? else { return Ok(()) };
    let (mut outer, mut pace) = (Vec::new(), Pace::default());
    loop {
        pace.tick()?;
        memory::ensure(out.len())?;
        let Some(item) = open.items.get(open.position) else {
            out.push_str(open.closing);
            match outer.pop() {
                Some(resumed) => open = resumed,
                None => return Ok(()),
            }
            continue;
        };
        if open.position > 0 {
            out.push_str(open.separator);
        }
        if let Some(key) = open.keys.get(open.position) {
            N::write_key(out, key.as_str().unwrap_or_default());
        }
        open.position += 1;
        if let Some(inner) = open.notation.begin(out, item)? {
            outer.push(std::mem::replace(&mut open, inner));
        }
    }
}
