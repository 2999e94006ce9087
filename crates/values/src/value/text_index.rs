//! What a long string's buffer remembers about its use: where its characters are, and how much has been cut from it.

#![allow(unsafe_code)]

use super::Text;
use super::text::{Buffer, HEADER};
use crate::memory;
use std::collections::VecDeque;
use std::ops::Range;

/// The index has an entry for each multiple of so many bytes. A string of up to twice as many is simply scanned.
const STRIDE: usize = 128;

pub(super) struct Index {
    /// How many characters start before each entry's byte, counted from any fixed place.
    counts: VecDeque<isize>,
    /// The byte of the first entry, over the stride.
    first: usize,
    /// The bytes that small parts have copied out of the buffer.
    copied: usize,
    charged: usize,
}

impl Drop for Index {
    fn drop(&mut self) {
        memory::credit(self.charged);
    }
}

fn is_start(byte: &u8) -> bool {
    byte & 0xc0 != 0x80
}

fn characters(bytes: &[u8]) -> isize {
    bytes.iter().filter(|byte| is_start(byte)).count() as isize
}

/// The bytes of a buffer that have been written, by their offsets in it.
struct Written<'a> {
    bytes: &'a [u8],
    low: usize,
}

impl Written<'_> {
    fn between(&self, offsets: Range<usize>) -> &[u8] {
        &self.bytes[offsets.start - self.low..offsets.end - self.low]
    }
}

impl Index {
    /// Forgets the entries outside a range, where the buffer is about to be written again.
    pub fn keep_only(&mut self, bytes: Range<usize>) {
        self.counts.truncate((bytes.end / STRIDE + 1).saturating_sub(self.first));
        while self.first * STRIDE < bytes.start && self.counts.pop_front().is_some() {
            self.first += 1;
        }
    }

    /// Adds the entries for what has been written since the last time, which is more than a stride in all.
    fn catch_up(&mut self, written: &Written<'_>) {
        let stride = |entry: usize| characters(written.between(entry * STRIDE..(entry + 1) * STRIDE));
        let (first, last) = (written.low.div_ceil(STRIDE), (written.low + written.bytes.len()) / STRIDE);
        if self.counts.is_empty() {
            self.first = first;
            self.counts.push_back(0);
        }
        while self.first > first {
            self.first -= 1;
            self.counts.push_front(self.counts[0] - stride(self.first));
        }
        while self.first + self.counts.len() <= last {
            let latest = self.counts.len() - 1;
            self.counts.push_back(self.counts[latest] + stride(self.first + latest));
        }
    }

    fn characters_before(&self, written: &Written<'_>, offset: usize) -> isize {
        match (offset / STRIDE).checked_sub(self.first) {
            Some(entry) => self.counts[entry] + characters(written.between(offset / STRIDE * STRIDE..offset)),
            None => self.counts[0] - characters(written.between(offset..self.first * STRIDE)),
        }
    }
}

impl Text {
    /// Does some work with the index of a long string, which is made now if need be.
    fn with_index<T>(&self, work: impl FnOnce(&mut Index, &Written<'_>) -> T) -> T {
        assert!(self.0.is_counted());
        let buffer = self.0.block::<Buffer>();
        // SAFETY: a counted text points to a buffer, whose index nothing else uses during the work.
        unsafe {
            let (low, high) = ((*buffer).low as usize, (*buffer).high);
            let bytes = std::slice::from_raw_parts(buffer.cast::<u8>().add(HEADER + low), high - low);
            let counts = if (*buffer).is_ascii { 0 } else { (*buffer).capacity / STRIDE };
            let index = (*buffer).index.get_or_insert_with(|| {
                let charged = size_of::<Index>() + counts * size_of::<isize>();
                memory::charge(charged);
                Box::new(Index { counts: VecDeque::new(), first: 0, copied: 0, charged })
            });
            work(index, &Written { bytes, low })
        }
    }

    pub(super) fn count_characters(&self) -> usize {
        self.characters_before(self.len())
    }

    /// How many characters start before a byte, in O(1).
    pub fn characters_before(&self, byte: usize) -> usize {
        if self.is_known_as_ascii() {
            return byte;
        } else if byte <= 2 * STRIDE {
            return characters(&self.as_bytes()[..byte]) as usize;
        }
        let start = self.window().start;
        self.with_index(|index, written| {
            index.catch_up(written);
            (index.characters_before(written, start + byte) - index.characters_before(written, start)) as usize
        })
    }

    /// The byte at which a character starts, or the length for the one after the last.
    fn byte_of(&self, mut character: usize) -> Option<usize> {
        let mut from = 0;
        if character > STRIDE && self.len() > 2 * STRIDE {
            let window = self.window();
            self.with_index(|index, written| {
                index.catch_up(written);
                let wanted = index.characters_before(written, window.start).saturating_add_unsigned(character);
                let entry = index.counts.partition_point(|count| *count <= wanted) - 1;
                from = (index.first + entry) * STRIDE - window.start;
                character = (wanted - index.counts[entry]) as usize;
            });
        }
        let starts = self.as_bytes().get(from..)?.iter().zip(from..).filter(|(byte, _)| is_start(byte));
        starts.map(|(_, offset)| offset).chain([self.len()]).nth(character)
    }

    /// The bytes of the characters in a range, if they are all there.
    #[inline]
    pub(super) fn bytes_of(&self, range: Range<usize>) -> Option<Range<usize>> {
        if range.start > range.end || range.end > self.len() {
            return None;
        }
        if self.is_known_as_ascii() { Some(range) } else { Some(self.byte_of(range.start)?..self.byte_of(range.end)?) }
    }

    /// Whether a part of a long string with so many bytes should keep the whole buffer alive.
    ///
    /// A part of a quarter or more does. A smaller one is copied, until such copies have cost as much as the whole;
    /// after that only those are that are tiny beside it, so that cutting one text everywhere is not quadratic.
    pub(super) fn is_worth_sharing(&self, bytes: usize) -> bool {
        // SAFETY: a counted text points to a buffer.
        let capacity = unsafe { (*self.0.block::<Buffer>()).capacity };
        if bytes >= capacity / 4 {
            return true;
        }
        if bytes.saturating_mul(bytes) / 256 < capacity {
            return false;
        }
        self.with_index(|index, _| {
            index.copied = index.copied.saturating_add(bytes);
            index.copied > 2 * capacity
        })
    }
}
