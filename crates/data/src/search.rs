//! Searching eight bytes at a time. Over the few bytes of a cell or a key this beats a call to `memchr`.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = ONES << 7;

/// Marks the bytes of `word` that are below an ASCII `bound`. Only the first mark is sure to be right.
#[inline(always)]
pub fn below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(ONES * u64::from(bound)) & !word & HIGH_BITS
}

/// Marks the bytes of `word` that are `byte`. Only the first mark is sure to be right.
#[inline(always)]
pub fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ (ONES * u64::from(byte)), 1)
}

/// Marks the bytes of `word` that are beyond ASCII.
#[inline(always)]
pub fn not_ascii(word: u64) -> u64 {
    word & HIGH_BITS
}

/// The position of the first byte at or after `from` that `marks` marks, or else the length.
#[inline(always)]
pub fn first(bytes: &[u8], mut from: usize, marks: impl Fn(u64) -> u64) -> usize {
    while let Some(word) = bytes.get(from..).and_then(<[u8]>::first_chunk) {
        let marked = marks(u64::from_le_bytes(*word));
        if marked != 0 {
            return from + marked.trailing_zeros() as usize / 8;
        }
        from += 8;
    }
    (from..bytes.len()).find(|at| marks(bytes[*at].into()) & 0x80 != 0).unwrap_or(bytes.len())
}

/// Two overlapping words are quicker than a call to compare a few bytes.
#[inline(always)]
pub fn starts_with(text: &[u8], start: &[u8]) -> bool {
    let Some(text) = text.get(..start.len()) else { return false };
    match start.len() {
        8..=16 => text.first_chunk::<8>() == start.first_chunk() && text.last_chunk::<8>() == start.last_chunk(),
        4..8 => text.first_chunk::<4>() == start.first_chunk() && text.last_chunk::<4>() == start.last_chunk(),
        _ => text == start,
    }
}

/// Finds one of three bytes again and again, looking at 64 bytes at a time.
pub struct Finder<'a> {
    bytes: &'a [u8],
    wanted: [u8; 3],
    /// A bit for each match among the 64 bytes before `end`.
    matches: u64,
    end: usize,
}

impl<'a> Finder<'a> {
    pub fn new(bytes: &'a [u8], wanted: [u8; 3]) -> Finder<'a> {
        Finder { bytes, wanted, matches: 0, end: 0 }
    }

    /// The first match at or after `from`, or else the length. `from` never lies before the last answer.
    #[inline(always)]
    pub fn first(&mut self, mut from: usize) -> usize {
        loop {
            if from < self.end {
                let ahead = self.matches >> (from + 64 - self.end);
                if ahead != 0 {
                    return from + ahead.trailing_zeros() as usize;
                }
                from = self.end;
            }
            let Some(chunk) = self.bytes[from..].first_chunk() else {
                return (from..self.bytes.len())
                    .find(|at| self.wanted.contains(&self.bytes[*at]))
                    .unwrap_or(self.bytes.len());
            };
            let [a, b, c] = self.wanted.map(|byte| crate::simd::Simd::ANY.equal(chunk, byte));
            (self.matches, self.end) = (a | b | c, from + 64);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_plain_search() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let bytes: Vec<u8> = (0..random.usize(..30)).map(|_| random.u8(..)).collect();
            let from = random.usize(..=bytes.len());
            let plain = (from..bytes.len()).find(|at| bytes[*at] < 9 || bytes[*at] == b',').unwrap_or(bytes.len());
            let longer = bytes.repeat(5);
            let mut finder = Finder::new(&longer, [1, 2, 200]);
            let mut at = 0;
            while at <= longer.len() {
                let next = (at..longer.len()).find(|at| [1, 2, 200].contains(&longer[*at])).unwrap_or(longer.len());
                assert_eq!(finder.first(at), next);
                at = next + random.usize(1..9);
            }
            assert_eq!(first(&bytes, from, |word| below(word, 9) | equal(word, b',')), plain);
        }
    }
}
