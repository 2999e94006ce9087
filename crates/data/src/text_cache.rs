//! Sharing the strings that data repeats, such as a status or a product's name.

use catena_values::{Text, Value};
use std::ops::RangeInclusive;

/// A shorter string needs no heap, and a longer one is seldom repeated.
const SHARED_LENGTHS: RangeInclusive<usize> = 15..=128;

const LINE_BITS: u32 = 8;

/// Some strings seen lately. A new one takes the place of any that has the same line.
#[derive(Default)]
pub struct TextCache(Vec<Text>);

impl TextCache {
    /// The string as a value.
    #[inline(always)]
    pub fn value(&mut self, string: &str) -> Value {
        if SHARED_LENGTHS.contains(&string.len()) { self.shared(string) } else { Text::from(string).into() }
    }

    fn shared(&mut self, string: &str) -> Value {
        if self.0.is_empty() {
            self.0.resize_with(1 << LINE_BITS, Text::default);
        }
        let known = &mut self.0[line(string.as_bytes())];
        if known.as_str() != string {
            *known = string.into();
        }
        known.clone().into()
    }
}

/// A hash of the start, the middle and the end.
fn line(bytes: &[u8]) -> usize {
    let words = [bytes.first_chunk(), bytes[bytes.len() / 2..].first_chunk(), bytes.last_chunk()];
    let mix = |hash: u64, word: &[u8; 8]| (hash.rotate_left(23) ^ u64::from_le_bytes(*word)).wrapping_mul(SCATTER);
    (words.into_iter().flatten().fold(bytes.len() as u64, mix) >> (64 - LINE_BITS)) as usize
}

/// An odd multiplier that carries every bit of a word into the high ones.
pub const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;
