//! A run of a column's cells.

use crate::{Outcome, Stop, Texts};
use catena_values::limits::Limit;
use catena_values::{Value, View, number};
use std::borrow::Cow;
use std::ops::Range;

/// In a page of lanes, the absence of one. It picks null.
pub const NO_LANE: u32 = u32::MAX;

/// What a column can hold.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Cell<'a> {
    Null,
    Flag(bool),
    Integer(i64),
    Float(f64),
    Text(&'a str),
    /// The digits of an integer beyond 64 bits.
    Big(&'a str),
}

impl Cell<'_> {
    /// The same as a value.
    #[inline(always)]
    pub fn value(self) -> Value {
        match self {
            Cell::Null => Value::NULL,
            Cell::Flag(flag) => flag.into(),
            Cell::Integer(number) => number.into(),
            Cell::Float(number) => number.into(),
            Cell::Text(text) => text.into(),
            Cell::Big(digits) => number::parse_integer(digits).into(),
        }
    }
}

/// Cells in a row. It has the narrowest form that suits them, so the pages of one column may differ.
#[derive(Clone)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Page {
    Flags(Vec<bool>),
    Integers(Vec<i64>),
    Floats(Vec<f64>),
    Texts(Texts),
    /// Integers that are places in another column, or [`NO_LANE`] for null.
    Lanes(Vec<u32>),
    Mixed(Mixed),
}

/// Cells of several kinds, or with nulls.
#[derive(Clone, Default)]
pub struct Mixed {
    pub(crate) kinds: Vec<u8>,
    /// The bits of a number, or the index of a text.
    pub(crate) words: Vec<u64>,
    pub(crate) texts: Texts,
}

impl Mixed {
    const NULL: u8 = 0;
    const FLAG: u8 = 1;
    const INTEGER: u8 = 2;
    const FLOAT: u8 = 3;
    const TEXT: u8 = 4;
    const BIG: u8 = 5;

    #[inline(always)]
    fn cell(&self, index: usize) -> Cell<'_> {
        let word = self.words[index];
        match self.kinds[index] {
            Mixed::FLAG => Cell::Flag(word != 0),
            Mixed::INTEGER => Cell::Integer(word.cast_signed()),
            Mixed::FLOAT => Cell::Float(f64::from_bits(word)),
            Mixed::TEXT => Cell::Text(self.texts.get(word as usize)),
            Mixed::BIG => Cell::Big(self.texts.get(word as usize)),
            _ => Cell::Null,
        }
    }

    #[inline]
    fn push(&mut self, cell: Cell<'_>) {
        let (kind, word) = match cell {
            Cell::Null => (Mixed::NULL, 0),
            Cell::Flag(flag) => (Mixed::FLAG, flag.into()),
            Cell::Integer(number) => (Mixed::INTEGER, number.cast_unsigned()),
            Cell::Float(number) => (Mixed::FLOAT, number.to_bits()),
            Cell::Text(_) => (Mixed::TEXT, self.texts.len() as u64),
            Cell::Big(_) => (Mixed::BIG, self.texts.len() as u64),
        };
        if let Cell::Text(text) | Cell::Big(text) = cell {
            self.texts.push(text);
        }
        self.kinds.push(kind);
        self.words.push(word);
    }
}

impl Default for Page {
    fn default() -> Page {
        Page::Flags(Vec::new())
    }
}

impl Page {
    /// An empty page that expects so many cells.
    pub fn with_room(room: usize) -> Page {
        Page::Flags(Vec::with_capacity(room))
    }

    /// These values, if cells can hold them all.
    pub fn of_values(values: &[Value]) -> Option<Page> {
        let mut page = Page::default();
        (values.iter().all(|value| page.push_value(value)) && page.check().is_ok()).then_some(page)
    }

    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Page::Flags(flags) => flags.len(),
            Page::Integers(numbers) => numbers.len(),
            Page::Floats(numbers) => numbers.len(),
            Page::Texts(texts) => texts.len(),
            Page::Lanes(lanes) => lanes.len(),
            Page::Mixed(mixed) => mixed.kinds.len(),
        }
    }

    /// Whether it has no cells.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One cell.
    #[inline(always)]
    pub fn cell(&self, index: usize) -> Cell<'_> {
        match self {
            Page::Flags(flags) => Cell::Flag(flags[index]),
            Page::Integers(numbers) => Cell::Integer(numbers[index]),
            Page::Floats(numbers) => Cell::Float(numbers[index]),
            Page::Texts(texts) => Cell::Text(texts.get(index)),
            Page::Lanes(lanes) if lanes[index] == NO_LANE => Cell::Null,
            Page::Lanes(lanes) => Cell::Integer(lanes[index].into()),
            Page::Mixed(mixed) => mixed.cell(index),
        }
    }

    /// Its cells as lanes. Whatever is no integer is [`NO_LANE`].
    pub fn lanes(&self) -> Cow<'_, [u32]> {
        let lane = |index| if let Cell::Integer(lane) = self.cell(index) { lane as u32 } else { NO_LANE };
        if let Page::Lanes(lanes) = self { Cow::Borrowed(lanes) } else { (0..self.len()).map(lane).collect() }
    }

    /// Adds a cell.
    #[inline(always)]
    pub fn push(&mut self, cell: Cell<'_>) {
        match (&mut *self, cell) {
            (Page::Flags(flags), Cell::Flag(flag)) => flags.push(flag),
            (Page::Integers(numbers), Cell::Integer(number)) => numbers.push(number),
            (Page::Floats(numbers), Cell::Float(number)) => numbers.push(number),
            (Page::Texts(texts), Cell::Text(text)) => texts.push(text),
            (Page::Mixed(mixed), _) => mixed.push(cell),
            _ => self.change_form_for(cell),
        }
    }

    #[cold]
    #[inline(never)]
    fn change_form_for(&mut self, cell: Cell<'_>) {
        let room = if let Page::Flags(flags) = self { flags.capacity() } else { self.len() };
        *self = match cell {
            Cell::Flag(_) if self.is_empty() => Page::Flags(Vec::new()),
            Cell::Integer(_) if self.is_empty() => Page::Integers(Vec::with_capacity(room)),
            Cell::Float(_) if self.is_empty() => Page::Floats(Vec::with_capacity(room)),
            Cell::Text(_) if self.is_empty() => Page::Texts(Texts::with_room(room)),
            _ => {
                let mut mixed =
                    Mixed { kinds: Vec::with_capacity(room), words: Vec::with_capacity(room), texts: Texts::default() };
                mixed.texts.is_overfull = self.check().is_err();
                for index in 0..self.len() {
                    mixed.push(self.cell(index));
                }
                Page::Mixed(mixed)
            }
        };
        self.push(cell);
    }

    /// Adds a value if a cell can hold it, and tells whether it has.
    #[inline(always)]
    pub fn push_value(&mut self, value: &Value) -> bool {
        if value.is_deferred() {
            return false;
        }
        match value.view() {
            View::Null => self.push(Cell::Null),
            View::Bool(flag) => self.push(Cell::Flag(flag)),
            View::Int(number) => self.push(Cell::Integer(number)),
            View::Float(number) => self.push(Cell::Float(number)),
            View::Text(text) => self.push(Cell::Text(text)),
            View::Big(number) => self.push(Cell::Big(&catena_values::big::digits(number))),
            _ => return false,
        }
        true
    }

    /// Adds some cells of another page.
    pub(crate) fn extend(&mut self, other: &Page, range: Range<usize>) {
        if self.is_empty() {
            *self = other.blank(range.len());
        }
        match (&mut *self, other) {
            _ if range.is_empty() => {}
            (Page::Flags(flags), Page::Flags(more)) => flags.extend(&more[range]),
            (Page::Integers(numbers), Page::Integers(more)) => numbers.extend(&more[range]),
            (Page::Floats(numbers), Page::Floats(more)) => numbers.extend(&more[range]),
            (Page::Texts(texts), Page::Texts(more)) => texts.extend(more, range),
            (Page::Lanes(lanes), Page::Lanes(more)) => lanes.extend(&more[range]),
            _ => {
                for index in range {
                    self.push(other.cell(index));
                }
            }
        }
    }

    /// Adds a cell that has been picked from another page. Lanes stay lanes.
    #[inline(always)]
    pub(crate) fn push_picked(&mut self, cell: Cell<'_>) {
        match (&mut *self, cell) {
            (Page::Lanes(lanes), Cell::Integer(lane @ 0..0xffff_ffff)) => lanes.push(lane as u32),
            (Page::Lanes(lanes), Cell::Null) => lanes.push(NO_LANE),
            _ => self.push(cell),
        }
    }

    /// The cells at these places.
    pub(crate) fn pick(&self, places: &[u32]) -> Page {
        let mut picked = self.blank(places.len());
        for place in places {
            picked.push_picked(if *place == NO_LANE { Cell::Null } else { self.cell(*place as usize) });
        }
        picked
    }

    /// An empty page of the same form, with room for so many cells.
    pub(crate) fn blank(&self, room: usize) -> Page {
        match self {
            Page::Flags(_) => Page::Flags(Vec::with_capacity(room)),
            Page::Integers(_) => Page::Integers(Vec::with_capacity(room)),
            Page::Floats(_) => Page::Floats(Vec::with_capacity(room)),
            Page::Lanes(_) => Page::Lanes(Vec::with_capacity(room)),
            Page::Texts(_) | Page::Mixed(_) => Page::with_room(room),
        }
    }

    /// Gives back the room that its text has grown by and not used.
    pub fn shrink(&mut self) {
        if let Page::Texts(texts) | Page::Mixed(Mixed { texts, .. }) = self {
            texts.shrink();
        }
    }

    /// Brings it into the processor's cache, which is quickest from start to end.
    pub(crate) fn fetch(&self) {
        fn fetch_all<T: bytemuck::NoUninit>(items: &[T]) {
            std::hint::black_box(
                bytemuck::cast_slice::<T, u8>(items).iter().step_by(64).fold(0, |any, byte| any | byte),
            );
        }
        match self {
            Page::Integers(numbers) => fetch_all(numbers),
            Page::Floats(numbers) => fetch_all(numbers),
            Page::Lanes(lanes) => fetch_all(lanes),
            Page::Mixed(mixed) => fetch_all(&mixed.words),
            Page::Texts(texts) => {
                fetch_all(texts.text.as_bytes());
                fetch_all(&texts.ends);
            }
            Page::Flags(_) => {}
        }
    }

    /// Whether it has so much text that its values are better made and dropped one by one.
    #[inline]
    pub fn is_bulky(&self) -> bool {
        const BULK: usize = 4 << 20;
        matches!(self, Page::Texts(texts) | Page::Mixed(Mixed { texts, .. }) if texts.text.len() > BULK)
    }

    /// Fails if it has lost a text for lack of memory.
    pub fn check(&self) -> Outcome<()> {
        match self {
            Page::Texts(texts) | Page::Mixed(Mixed { texts, .. }) if texts.is_overfull => {
                Err(Stop::Limit(Limit::Memory))
            }
            _ => Ok(()),
        }
    }

    /// The bytes that it holds.
    pub(crate) fn footprint(&self) -> usize {
        match self {
            Page::Flags(flags) => flags.capacity(),
            Page::Integers(numbers) => numbers.capacity() * size_of::<i64>(),
            Page::Floats(numbers) => numbers.capacity() * size_of::<f64>(),
            Page::Texts(texts) => texts.footprint(),
            Page::Lanes(lanes) => lanes.capacity() * size_of::<u32>(),
            Page::Mixed(Mixed { kinds, words, texts }) => {
                kinds.capacity() + words.capacity() * size_of::<u64>() + texts.footprint()
            }
        }
    }
}
