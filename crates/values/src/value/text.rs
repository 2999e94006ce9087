//! Strings.
//!
//! Up to 14 bytes lie in the value itself, always, so short strings are equal when their bits are. A longer string is
//! a window on a buffer, as [a list](super::List) is: a large part of it is not copied, and whoever holds either end
//! of what has been written may write on from there, even when the buffer is shared.

#![allow(unsafe_code)]

use super::End;
use super::raw::{Value, tag, wrapper};
use super::text_index::Index;
use crate::{Result, memory};
use std::{fmt, hash, ops, ptr, slice, str};

const SHORT: usize = 14;

#[repr(C)]
pub(super) struct Buffer {
    count: usize,
    pub capacity: usize,
    /// The bytes from `low` up to `high` have been written.
    pub high: usize,
    pub low: u32,
    pub is_ascii: bool,
    pub index: Option<Box<Index>>,
}

/// The head of a long string has its length in so many bits, and its start above them.
const LENGTH_BITS: u32 = 28;
/// If this bit is set, the string starts where its buffer does, and all the lower bits are its length.
const GIANT: u64 = 1 << 55;

/// The bits for a window, if there are any.
#[inline]
fn window_bits(window: ops::Range<usize>) -> Option<u64> {
    let (start, length) = (window.start as u64, window.len() as u64);
    if length >> LENGTH_BITS == 0 && start < GIANT >> LENGTH_BITS {
        Some(start << LENGTH_BITS | length)
    } else {
        (start == 0).then_some(GIANT | length)
    }
}

pub(super) const HEADER: usize = size_of::<Buffer>();

/// A string of Unicode scalar values.
#[derive(Clone)]
#[repr(transparent)]
pub struct Text(pub(super) Value);

wrapper!(Text, as_text, as_text_mut, into_text, tag::SHORT_TEXT | tag::TEXT);

/// The bytes as a little-endian number. Overlapping loads beat a copy of unknown length.
#[inline(always)]
fn pack(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let rest = u64::from_le_bytes(*last) >> 8 >> (8 * (15 - length));
        u128::from(u64::from_le_bytes(*first)) | u128::from(rest) << 64
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (length - 4)))
    } else {
        u128::from(bytes.iter().rev().fold(0, |packed, byte| packed << 8 | u32::from(*byte)))
    }
}

impl Text {
    /// # Safety
    /// `packed` holds `length` bytes of UTF-8, at most `SHORT`, and then zeros.
    #[inline]
    unsafe fn short(packed: u128, length: usize) -> Text {
        // SAFETY: the length and the bytes land where `as_str` looks for them.
        Text(unsafe { Value::from_parts(tag::SHORT_TEXT, length as u64 | (packed as u64) << 8, (packed >> 48) as u64) })
    }

    /// # Safety
    /// `block` is fresh and has `HEADER + capacity` bytes, in which the pieces fit after `front`. They are not short
    /// together, and there are bits for that window.
    #[inline]
    unsafe fn long(block: *mut u8, capacity: usize, front: usize, pieces: [&str; 2]) -> Text {
        let [first, second] = pieces;
        let (low, high) = (front as u32, front + first.len() + second.len());
        let is_ascii = first.is_ascii() && second.is_ascii();
        // SAFETY: the caller vouches for the block.
        unsafe {
            block.cast::<Buffer>().write(Buffer { count: 1, capacity, high, low, is_ascii, index: None });
            ptr::copy_nonoverlapping(first.as_ptr(), block.add(HEADER + front), first.len());
            ptr::copy_nonoverlapping(second.as_ptr(), block.add(HEADER + front + first.len()), second.len());
            let bits = window_bits(front..high).unwrap_unchecked();
            Text(Value::from_parts(tag::TEXT, bits, block.expose_provenance() as u64))
        }
    }

    /// Where a long string is in its buffer.
    #[inline(always)]
    pub(super) fn window(&self) -> ops::Range<usize> {
        let bits = self.0.extra();
        if bits & GIANT != 0 {
            return 0..(bits - GIANT) as usize;
        }
        let start = (bits >> LENGTH_BITS) as usize;
        start..start + (bits & ((1 << LENGTH_BITS) - 1)) as usize
    }

    /// Writes a piece at one end of a long string, if the buffer has room there that no other window covers.
    #[inline]
    fn write_in_place(&mut self, end: End, piece: &str) -> bool {
        if !self.0.is_counted() {
            return false;
        }
        let (window, is_unshared) = (self.window(), self.0.is_unshared());
        let buffer = self.0.block::<Buffer>();
        // SAFETY: the bytes written are inside the buffer, and beyond what any other holder can see.
        unsafe {
            if is_unshared && window != ((*buffer).low as usize..(*buffer).high) {
                ((*buffer).low, (*buffer).high) = (window.start as u32, window.end);
                if let Some(index) = &mut (*buffer).index {
                    index.keep_only(window.clone());
                }
            }
            let (at, wider) = match end {
                End::Back if window.end == (*buffer).high && (*buffer).capacity - window.end >= piece.len() => {
                    (window.end, window.start..window.end + piece.len())
                }
                End::Front if window.start == (*buffer).low as usize && window.start >= piece.len() => {
                    (window.start - piece.len(), window.start - piece.len()..window.end)
                }
                _ => return false,
            };
            let Some(bits) = window_bits(wider.clone()) else { return false };
            ptr::copy_nonoverlapping(piece.as_ptr(), buffer.cast::<u8>().add(HEADER + at), piece.len());
            (*buffer).low = (*buffer).low.min(wider.start as u32);
            (*buffer).high = (*buffer).high.max(wider.end);
            (*buffer).is_ascii &= piece.is_ascii();
            self.0.set_extra(bits);
        }
        true
    }

    /// The commonest case of `write_in_place`: a short piece goes to the end with one store of a fixed size.
    #[inline(always)]
    fn append_short(&mut self, piece: &Text) -> bool {
        let Some(bytes) = piece.packed().filter(|_| self.0.is_counted()) else { return false };
        let (window, buffer) = (self.window(), self.0.block::<Buffer>());
        let Some(bits) = window_bits(window.start..window.end + piece.len()) else { return false };
        // SAFETY: the bytes written are inside the buffer, and beyond what any holder can see.
        unsafe {
            if window.end != (*buffer).high || (*buffer).capacity - window.end < size_of::<u128>() {
                return false;
            }
            buffer.cast::<u8>().add(HEADER + window.end).cast::<u128>().write_unaligned(bytes);
            (*buffer).high += piece.len();
            (*buffer).is_ascii &= piece.is_known_as_ascii();
            self.0.set_extra(bits);
        }
        true
    }

    /// Adds a piece at one end, in a new buffer with room for more there. Room at the other end stays.
    fn write_in_copy(&mut self, end: End, piece: &str) -> Result<()> {
        let (length, total) = (self.len(), self.len() + piece.len());
        let growth = (length / 2).max(length.min(32));
        let (mut front, mut back) = (0, 0);
        if self.0.is_counted() {
            // SAFETY: a counted text points to a buffer.
            let buffer = unsafe { &*self.0.block::<Buffer>() };
            (front, back) = (growth.min(buffer.low as usize), growth.min(buffer.capacity - buffer.high));
        }
        let pieces = match end {
            End::Front => {
                front = growth;
                [piece, self.as_str()]
            }
            End::Back => {
                back = growth;
                [self.as_str(), piece]
            }
        };
        if window_bits(front..front + total + back).is_none() {
            front = 0;
        }
        let capacity = front + total + back;
        // SAFETY: the block is fresh and has that room, and the caller has dealt with short results.
        *self = unsafe { Text::long(memory::try_allocate(HEADER + capacity)?, capacity, front, pieces) };
        Ok(())
    }

    /// The bytes in a range, which must be whole characters. A large part shares the buffer.
    #[inline]
    pub fn slice(&self, bytes: ops::Range<usize>) -> Text {
        let part = &self.as_str()[bytes.clone()];
        if part.len() > SHORT && self.is_worth_sharing(part.len()) {
            let start = self.window().start;
            if let Some(bits) = window_bits(start + bytes.start..start + bytes.end) {
                let mut shared = self.clone();
                // SAFETY: the window lies within this one, between characters, and is not short.
                unsafe { shared.0.set_extra(bits) };
                return shared;
            }
        }
        Text::from(part)
    }

    /// As [`Text::slice`], for a part that was found by searching or trimming this string.
    #[inline]
    pub fn slice_of(&self, part: &str) -> Text {
        let start = part.as_ptr().addr().wrapping_sub(self.as_ptr().addr());
        if start <= self.len() && part.len() <= self.len() - start {
            self.slice(start..start + part.len())
        } else {
            part.into()
        }
    }

    /// The digits of an integer.
    #[inline]
    pub fn from_int(number: i64) -> Text {
        itoa::Buffer::new().format(number).into()
    }

    /// The string itself.
    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: both forms hold that many bytes of UTF-8, which nothing changes while `self` is borrowed.
        unsafe {
            let (start, length) = if self.0.is_counted() {
                let window = self.window();
                (self.0.block::<u8>().add(HEADER + window.start).cast_const(), window.end - window.start)
            } else {
                (ptr::from_ref(self).cast::<u8>().add(2), self.0.extra() as u8 as usize)
            };
            str::from_utf8_unchecked(slice::from_raw_parts(start, length))
        }
    }

    /// Whether characters are bytes, in O(1).
    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.is_known_as_ascii() || self.count_characters() == self.len()
    }

    #[inline(always)]
    pub(super) fn is_known_as_ascii(&self) -> bool {
        if self.0.is_counted() {
            // SAFETY: a counted text points to a buffer.
            unsafe { (*self.0.block::<Buffer>()).is_ascii }
        } else {
            (self.0.extra() | self.0.payload()) & 0x8080_8080_8080_8080 == 0
        }
    }

    /// The number of characters, in O(1).
    #[inline]
    pub fn char_count(&self) -> usize {
        if self.is_known_as_ascii() { self.len() } else { self.count_characters() }
    }

    /// The characters in a range, if they are all there. A part of a short text is cut without leaving the registers.
    #[inline(always)]
    pub fn part(&self, range: ops::Range<usize>) -> Option<Text> {
        let Some(bytes) = self.packed().filter(|_| self.is_known_as_ascii()) else {
            if self.is_known_as_ascii()
                && let Some(few) = self.as_bytes().get(range.clone()).filter(|part| part.len() <= SHORT)
            {
                // SAFETY: any part of ASCII is a string, and this one is short.
                return Some(unsafe { Text::short(pack(few), few.len()) });
            }
            return self.bytes_of(range).map(|bytes| self.slice(bytes));
        };
        let length = range.end.checked_sub(range.start).filter(|_| range.end <= self.len())?;
        // SAFETY: any part of ASCII is a string, and the rest is masked off.
        Some(unsafe { Text::short(bytes >> (8 * range.start) & ((1 << (8 * length)) - 1), length) })
    }

    /// The bytes of a short text, as `pack` gives them.
    #[inline]
    fn packed(&self) -> Option<u128> {
        (!self.0.is_counted()).then(|| u128::from(self.0.extra() >> 8) | u128::from(self.0.payload()) << 48)
    }

    /// As [`push_str`](Text::push_str), but two short texts are joined without leaving the registers.
    #[inline(always)]
    pub fn push(&mut self, more: &Text) -> Result<()> {
        let (length, total) = (self.len(), self.len() + more.len());
        let (Some(start), Some(end), ..=SHORT) = (self.packed(), more.packed(), total) else {
            return if self.append_short(more) { Ok(()) } else { self.push_long(more) };
        };
        // SAFETY: two strings one after the other are a string, and the total was checked.
        *self = unsafe { Text::short(start | end << (8 * length), total) };
        Ok(())
    }

    /// The shorter string is written next to the longer, so that building from either end is linear.
    #[inline(never)]
    fn push_long(&mut self, more: &Text) -> Result<()> {
        if !self.0.is_counted() && !more.0.is_counted() {
            return self.write_in_copy(End::Back, more);
        }
        if more.len() <= 4 * self.len().max(SHORT) {
            return self.push_str(more);
        }
        let mut joined = more.clone();
        if !joined.write_in_place(End::Front, self) {
            joined.write_in_copy(End::Front, self)?;
        }
        *self = joined;
        Ok(())
    }

    /// Whether it has an ASCII character other than NUL.
    #[inline(always)]
    pub fn has_byte(&self, byte: u8) -> bool {
        const EACH_BYTE: u128 = u128::MAX / 0xff;
        let Some(bytes) = self.packed() else { return self.as_bytes().contains(&byte) };
        let zeroed = bytes ^ (EACH_BYTE * u128::from(byte));
        zeroed.wrapping_sub(EACH_BYTE) & !zeroed & (EACH_BYTE * 0x80) != 0
    }

    /// A short ASCII text with the case of the 26 letters from `first` on turned over.
    #[inline]
    pub fn with_case_turned(&self, first: u8) -> Option<Text> {
        const EACH_BYTE: u128 = u128::MAX / 0xff;
        let bytes = self.packed().filter(|_| self.is_ascii())?;
        let from = |letter: u8| (bytes + EACH_BYTE * u128::from(0x80 - letter)) & (EACH_BYTE * 0x80);
        // SAFETY: only the case bits of letters change, so it is ASCII of the same length.
        Some(unsafe { Text::short(bytes ^ (from(first) & !from(first + 26)) >> 2, self.len()) })
    }

    /// Adds to the end, in amortised time proportional to the piece. After an error nothing has changed.
    pub fn push_str(&mut self, piece: &str) -> Result<()> {
        let (length, total) = (self.len(), self.len() + piece.len());
        if total <= SHORT {
            // SAFETY: two strings one after the other are a string, and the total was checked.
            *self = unsafe { Text::short(pack(self.as_bytes()) | pack(piece.as_bytes()) << (8 * length), total) };
            return Ok(());
        }
        if self.write_in_place(End::Back, piece) { Ok(()) } else { self.write_in_copy(End::Back, piece) }
    }
}

/// # Safety
/// `block` is a text's buffer to which nothing refers.
#[inline(never)]
pub(super) unsafe fn free(block: *mut u8) {
    // SAFETY: the buffer was allocated with this size.
    unsafe {
        let Buffer { capacity, .. } = block.cast::<Buffer>().read();
        memory::release(block, HEADER + capacity);
    }
}

impl From<&str> for Text {
    #[inline(always)]
    fn from(string: &str) -> Text {
        #[inline(never)]
        fn on_heap(string: &str) -> Text {
            // SAFETY: the block is fresh and fits the string, which is not short.
            unsafe { Text::long(memory::allocate(HEADER + string.len()), string.len(), 0, [string, ""]) }
        }
        if string.len() > SHORT {
            return on_heap(string);
        }
        // SAFETY: the string is short.
        unsafe { Text::short(pack(string.as_bytes()), string.len()) }
    }
}

impl From<String> for Text {
    fn from(string: String) -> Text {
        Text::from(string.as_str())
    }
}

impl From<char> for Text {
    #[inline]
    fn from(character: char) -> Text {
        Text::from(&*character.encode_utf8(&mut [0; 4]))
    }
}

impl Default for Text {
    #[inline]
    fn default() -> Text {
        Text::from("")
    }
}

impl ops::Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl std::borrow::Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        self.0.is(&other.0) || (self.0.is_counted() && self.as_str() == other.as_str())
    }
}

impl Eq for Text {}

impl hash::Hash for Text {
    fn hash<H: hash::Hasher>(&self, hasher: &mut H) {
        self.as_str().hash(hasher);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}
