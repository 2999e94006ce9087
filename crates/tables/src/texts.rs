//! Many strings in one buffer.

use catena_values::memory;
use std::ops::Range;

/// A buffer of up to so many bytes grows without asking the memory account.
const SMALL: usize = 1 << 20;

/// Strings one after another, as Arrow lays them out.
#[derive(Clone, Default)]
pub struct Texts {
    pub(crate) text: String,
    /// Where each ends. It is empty if all are equally long.
    pub(crate) ends: Vec<u32>,
    pub(crate) count: usize,
    width: usize,
    /// A string did not fit, and is empty instead. Whoever has filled it must then fail.
    pub(crate) is_overfull: bool,
}

impl Texts {
    /// The pieces of a text that end at these places.
    pub fn cut_at(text: String, ends: Vec<u32>) -> Texts {
        let (count, width) = (ends.len(), ends.first().map_or(0, |first| *first));
        let is_even = text.len() == count * width as usize
            && ends.array_windows().fold(true, |is_even, [start, end]| is_even & (end - start == width));
        if is_even { Texts::of_even(text, count) } else { Texts { text, ends, count, ..Texts::default() } }
    }

    pub(crate) fn with_room(room: usize) -> Texts {
        Texts { ends: Vec::with_capacity(room), ..Texts::default() }
    }

    pub(crate) fn shrink(&mut self) {
        *self = Texts { is_overfull: self.is_overfull, ..Texts::cut_at(self.joined().into(), self.all_ends()) };
    }

    pub(crate) fn of_even(text: String, count: usize) -> Texts {
        Texts { width: text.len() / count.max(1), text, count, ..Texts::default() }
    }

    /// The number of strings.
    #[inline]
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// All the strings together.
    #[inline]
    pub fn joined(&self) -> &str {
        &self.text
    }

    /// Where a string lies in [them](Texts::joined).
    #[inline(always)]
    pub fn place(&self, index: usize) -> Range<usize> {
        if self.ends.is_empty() {
            return index * self.width..(index + 1) * self.width;
        }
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        start as usize..self.ends[index] as usize
    }

    /// One string.
    #[inline(always)]
    pub fn get(&self, index: usize) -> &str {
        &self.text[self.place(index)]
    }

    /// Adds a string.
    #[inline(always)]
    pub fn push(&mut self, text: &str) {
        if self.has_room_for(text.len()) {
            self.text.push_str(text);
        }
        self.ends.push(self.text.len() as u32);
        self.count += 1;
    }

    pub(crate) fn extend(&mut self, other: &Texts, range: Range<usize>) {
        let bytes = other.place(range.start).start..other.place(range.end - 1).end;
        if self.has_room_for(bytes.len()) {
            let start = self.text.len();
            let moved = |end: usize| (start + end - bytes.start) as u32;
            if other.ends.is_empty() {
                self.ends.extend(range.clone().map(|index| moved((index + 1) * other.width)));
            } else {
                self.ends.extend(other.ends[range.clone()].iter().map(|end| moved(*end as usize)));
            }
            self.text.push_str(&other.text[bytes]);
        }
        self.count += range.len();
        self.ends.resize(self.count, self.text.len() as u32);
    }

    #[inline(always)]
    fn has_room_for(&mut self, bytes: usize) -> bool {
        (self.ends.len() == self.count && bytes <= self.text.capacity() - self.text.len()) || self.grow(bytes)
    }

    #[cold]
    fn grow(&mut self, bytes: usize) -> bool {
        if self.ends.len() < self.count {
            self.ends = self.all_ends();
        }
        let total = self.text.len() + bytes;
        self.is_overfull |= total > i32::MAX as usize || (total > SMALL && memory::ensure(2 * total).is_err());
        if !self.is_overfull {
            self.text.reserve(bytes);
        }
        !self.is_overfull
    }

    fn all_ends(&self) -> Vec<u32> {
        (0..self.count).map(|index| self.place(index).end as u32).collect()
    }

    pub(crate) fn footprint(&self) -> usize {
        self.text.capacity() + self.ends.capacity() * size_of::<u32>()
    }
}
