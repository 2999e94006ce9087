//! A bounded cache for whatever is compiled from strings at run time.

use catena_values::Identity;
use catena_values::{Source, Text, memory};
use foldhash::HashMap;

const ENTRIES: usize = 4096;
const BYTES: usize = 4 << 20;
const RECENT: usize = 64;
/// A full cache gives up one entry in so many.
const EVICTED: usize = 16;

/// Compiled forms by their text. A string that was seen lately is found by its identity, without reading it.
pub struct TextCache<T> {
    recent: [Option<(Text, T)>; RECENT],
    all: HashMap<Text, T>,
    bytes: usize,
}

impl<T> Default for TextCache<T> {
    fn default() -> TextCache<T> {
        TextCache { recent: [const { None }; RECENT], all: HashMap::default(), bytes: 0 }
    }
}

impl<T: Clone> TextCache<T> {
    /// What was stored for this text.
    #[inline]
    pub fn get(&mut self, text: &Text) -> Option<T> {
        let Identity { head, payload } = text.as_value().identity();
        let line = (head ^ payload).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT.ilog2());
        let recent = &mut self.recent[line as usize];
        if !recent.as_ref().is_some_and(|(seen, _)| seen.as_value().is(text.as_value())) {
            *recent = Some((text.clone(), self.all.get(text)?.clone()));
        }
        recent.as_ref().map(|(_, compiled)| compiled.clone())
    }

    /// Stores a compiled form. A cache that is full, or may hold more memory than is left, first gives some up.
    pub fn insert(&mut self, text: Text, compiled: T) {
        while !self.all.is_empty()
            && (self.all.len() >= ENTRIES
                || self.bytes > BYTES
                || memory::ensure(self.bytes * Source::BYTES_FOR_TOKEN).is_err())
        {
            self.evict();
        }
        self.bytes += text.len();
        self.all.insert(text, compiled);
    }

    /// Picks by chance, since giving up the oldest would miss every time for a program that goes round more texts than fit.
    fn evict(&mut self) {
        self.recent = [const { None }; RECENT];
        let mut random = fastrand::Rng::with_seed(self.bytes as u64);
        let mut is_first = true;
        self.all.retain(|text, _| {
            let goes = std::mem::take(&mut is_first) || random.usize(..EVICTED) == 0;
            if goes {
                self.bytes -= text.len();
            }
            !goes
        });
    }
}
