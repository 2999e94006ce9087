//! Strings.
//!
//! Up to 14 bytes lie in the value itself, always, so short strings are equal when their bits are.
//! A longer string is a prefix of a buffer. Whoever holds the whole of what has been written may
//! write on, even when the buffer is shared: no other holder can see past its own length.

#![allow(unsafe_code)]

use super::raw::{Value, tag, wrapper};
use crate::{Result, memory};
use std::{fmt, hash, ops, ptr, slice, str};

const SHORT: usize = 14;

#[repr(C)]
struct Buffer {
    count: usize,
    capacity: usize,
    written: usize,
    /// This many bytes at the start are known to be ASCII.
    ascii: usize,
}

const HEADER: usize = size_of::<Buffer>();

/// A string of Unicode scalar values.
#[derive(Clone)]
#[repr(transparent)]
pub struct Text(Value);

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
    /// `block` is fresh and has `HEADER + capacity` bytes, and `start` fits. The result must grow past `SHORT`.
    unsafe fn long(block: *mut u8, capacity: usize, start: &str) -> Text {
        // SAFETY: the caller vouches for the block.
        unsafe {
            block.cast::<Buffer>().write(Buffer { count: 1, capacity, written: 0, ascii: 0 });
            let mut text = Text(Value::from_parts(tag::TEXT, 0, block.expose_provenance() as u64));
            text.write(start);
            text
        }
    }

    /// # Safety
    /// This is a long text that ends where its buffer's writing does, and the buffer has room.
    #[inline]
    unsafe fn write(&mut self, piece: &str) {
        let (buffer, length) = (self.0.block::<Buffer>(), self.0.extra() as usize);
        // SAFETY: the bytes written are inside the buffer and beyond what any holder can see.
        unsafe {
            ptr::copy_nonoverlapping(piece.as_ptr(), buffer.cast::<u8>().add(HEADER + length), piece.len());
            (*buffer).written = length + piece.len();
            if (*buffer).ascii == length && piece.is_ascii() {
                (*buffer).ascii = length + piece.len();
            }
            self.0.set_extra((length + piece.len()) as u64);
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
                (self.0.block::<u8>().add(HEADER).cast_const(), self.0.extra() as usize)
            } else {
                (ptr::from_ref(self).cast::<u8>().add(2), self.0.extra() as u8 as usize)
            };
            str::from_utf8_unchecked(slice::from_raw_parts(start, length))
        }
    }

    /// Whether characters are bytes, in O(1).
    #[inline]
    pub fn is_ascii(&self) -> bool {
        if self.0.is_counted() {
            // SAFETY: a counted text points to a buffer.
            self.len() <= unsafe { (*self.0.block::<Buffer>()).ascii }
        } else {
            (self.0.extra() | self.0.payload()) & 0x8080_8080_8080_8080 == 0
        }
    }

    /// The number of characters.
    #[inline]
    pub fn char_count(&self) -> usize {
        if self.is_ascii() { self.len() } else { self.chars().count() }
    }

    /// The characters in a range, if they are all there. O(1) for ASCII.
    #[inline]
    pub fn char_range(&self, range: ops::Range<usize>) -> Option<&str> {
        if self.is_ascii() {
            return self.get(range);
        }
        let offset = |text: &str, count| text.char_indices().map(|(offset, _)| offset).chain([text.len()]).nth(count);
        let rest = &self[offset(self, range.start)?..];
        Some(&rest[..offset(rest, range.end.checked_sub(range.start)?)?])
    }

    /// As [`char_range`](Text::char_range), but a part of a short text is cut without leaving the registers.
    #[inline(always)]
    pub fn part(&self, range: ops::Range<usize>) -> Option<Text> {
        let Some(bytes) = self.packed().filter(|_| self.is_ascii()) else {
            return self.char_range(range).map(Text::from);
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
    #[inline]
    pub fn push(&mut self, more: &Text) -> Result<()> {
        let (length, total) = (self.len(), self.len() + more.len());
        let (Some(start), Some(end), ..=SHORT) = (self.packed(), more.packed(), total) else {
            return self.push_str(more);
        };
        // SAFETY: two strings one after the other are a string, and the total was checked.
        *self = unsafe { Text::short(start | end << (8 * length), total) };
        Ok(())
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
        let buffer = self.0.block::<Buffer>();
        // SAFETY: the buffer is read only if there is one, and `write` runs only on a text with room at its end.
        unsafe {
            if !(self.0.is_counted() && (*buffer).written == length && (*buffer).capacity >= total) {
                let capacity = total + (length / 2).max(length.min(32));
                *self = Text::long(memory::try_allocate(HEADER + capacity)?, capacity, self);
            }
            self.write(piece);
        }
        Ok(())
    }
}

/// # Safety
/// `block` is a text's buffer to which nothing refers.
pub(super) unsafe fn free(block: *mut u8) {
    // SAFETY: the buffer was allocated with this size.
    unsafe { memory::release(block, HEADER + (*block.cast::<Buffer>()).capacity) }
}

impl From<&str> for Text {
    #[inline(always)]
    fn from(string: &str) -> Text {
        #[inline(never)]
        fn on_heap(string: &str) -> Text {
            // SAFETY: the block is fresh and fits the string, which is not short.
            unsafe { Text::long(memory::allocate(HEADER + string.len()), string.len(), string) }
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
