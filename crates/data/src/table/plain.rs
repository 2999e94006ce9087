//! The numerals that fill most columns: digits, with at most a minus and a decimal mark. A whole page of them is told
//! from all else by vector instructions, and each is converted eight digits at a time.

use super::numerals::{self, respell};
use crate::Mark;
use crate::simd::{self, Simd};
use catena_tables::{Cell, Conversion, Page, Texts};
use catena_values::{Intake, Value};
use std::ops::Range;

/// So many digits are exact in a float, and so is their quotient by a power of ten.
const LONGEST: usize = 15;

/// The cells of a page that has only plain numerals and empty cells.
#[derive(Debug, PartialEq)]
pub struct Census {
    pub integers: usize,
    pub decimals: usize,
    pub blanks: usize,
}

/// A bit for each byte of a chunk, which can be moved on by one, taking in the last of the chunk before.
#[derive(Default)]
struct Trail(u64);

impl Trail {
    #[inline(always)]
    fn after(&mut self, bits: u64) -> u64 {
        bits << 1 | std::mem::replace(&mut self.0, bits >> 63)
    }
}

impl Census {
    /// `None` if any cell is something else.
    pub fn of(texts: &Texts, mark: Mark) -> Option<Census> {
        let bytes = texts.joined().as_bytes();
        let (mut starts, mut longest, mut blanks) = (vec![0_u64; bytes.len() / 64 + 1], 0, 0);
        let (mut start, mut word) = (0, 0_u64);
        for index in 0..texts.len() {
            let end = texts.place(index).end;
            (longest, blanks) = (longest.max(end - start), blanks + usize::from(end == start));
            // The word stays in a register, as adding to one in memory would wait for the store before.
            word = if end / 64 == start / 64 { word } else { 0 } | 1 << (end % 64);
            starts[end / 64] = word;
            start = end;
        }
        starts[0] |= 1;
        if longest > LONGEST {
            return None;
        }
        let decimals = simd::with_widest(
            #[inline(always)]
            |simd| count_marks(simd, bytes, &starts, mark),
        )?;
        Some(Census { integers: texts.len() - blanks - decimals, decimals, blanks })
    }
}

/// Each line finds one way in which a cell can fail to be plain, at the byte after it. `starts` has the end too.
#[inline(always)]
fn count_marks(simd: Simd, bytes: &[u8], starts: &[u64], mark: Mark) -> Option<usize> {
    let (chunks, last) = simd::in_chunks(bytes);
    let [mut minus, mut sign, mut first_zero, mut minus_zero, mut digit, mut point] = <[Trail; 6]>::default();
    let (mut count, mut flaws, mut carry) = (0, 0, false);
    for (number, (chunk, starts)) in chunks.iter().chain([&last]).zip(starts).enumerate() {
        let used = if number < chunks.len() { u64::MAX } else { (1 << (bytes.len() % 64)) - 1 };
        let (digits, zeros) = (simd.between(chunk, b'0', b'9'), simd.equal(chunk, b'0'));
        let (marks, minuses) = (simd.equal(chunk, mark.byte()), simd.equal(chunk, b'-'));
        let (inner_digits, after_minus) = (digits & !starts, minus.after(minuses));
        flaws |= used & !(digits | marks | (minuses & starts));
        flaws |= sign.after(minuses | marks) & !inner_digits;
        flaws |= marks & (starts | !digit.after(digits));
        flaws |= first_zero.after(zeros & (starts | after_minus)) & inner_digits;
        flaws |= minus_zero.after(zeros & after_minus) & starts;
        // An addition carries from each mark over the digits after it, and must not arrive at another mark of the cell.
        let past_fraction;
        (past_fraction, carry) = inner_digits.carrying_add(point.after(marks), carry);
        flaws |= past_fraction & marks;
        count += marks.count_ones() as usize;
    }
    (flaws == 0).then_some(count)
}

/// The number in a cell that is judged by itself, if it is plain.
#[inline]
pub fn lone_number(cell: &str, mark: Mark) -> Option<Cell<'static>> {
    match cell.as_bytes().strip_prefix(b"-").unwrap_or(cell.as_bytes()) {
        [b'0', b'0'..=b'9', ..] => None,
        [b'0'..=b'9'] | [b'0'..=b'9', .., b'0'..=b'9'] if cell != "-0" => number(cell.as_bytes(), 0..cell.len(), mark),
        _ => None,
    }
}

/// The number at a place, if it has only a minus, a few digits and a mark. Their order has been checked before.
#[inline(always)]
fn number(bytes: &[u8], place: Range<usize>, mark: Mark) -> Option<Cell<'static>> {
    const POWERS: [f64; LONGEST] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let is_negative = !place.is_empty() && bytes[place.start] == b'-';
    let start = place.start + usize::from(is_negative);
    let (digits, decimals) = match (place.end - start, bytes[start..].first_chunk()) {
        (len @ 1..=8, Some(window)) => short_digits(u64::from_le_bytes(*window), len, mark)?,
        (1..=LONGEST, _) => any_digits(&bytes[start..place.end], mark)?,
        _ => return None,
    };
    Some(match decimals {
        0 => Cell::Integer(if is_negative { -digits } else { digits }),
        _ => Cell::Float(digits as f64 / if is_negative { -POWERS[decimals] } else { POWERS[decimals] }),
    })
}

/// The digits in the first bytes of a word as one number, and how many of them follow the mark.
#[inline(always)]
fn short_digits(word: u64, len: usize, mark: Mark) -> Option<(i64, usize)> {
    const EACH: u64 = u64::MAX / 0xff;
    let (mut digits, mut decimals) = ((word ^ (EACH * u64::from(b'0'))) << (64 - 8 * len), 0);
    let others = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    if others != 0 {
        let at = others.trailing_zeros() - 7;
        if others & (others - 1) != 0 || (digits >> at) as u8 != mark.byte() ^ b'0' {
            return None;
        }
        digits = (digits & ((1 << at) - 1)) << 8 | digits & (!0xff << at);
        decimals = 7 - at as usize / 8;
    }
    // Neighbours are joined into pairs, those into fours, and those into one number.
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((((fours & 0xffff) * 10_000 + (fours >> 32)).cast_signed(), decimals))
}

#[inline]
fn any_digits(bytes: &[u8], mark: Mark) -> Option<(i64, usize)> {
    let (mut digits, mut decimals) = (0, None);
    for (position, byte) in bytes.iter().enumerate() {
        if byte.is_ascii_digit() {
            digits = digits * 10 + i64::from(byte - b'0');
        } else if *byte != mark.byte() || decimals.replace(bytes.len() - 1 - position).is_some() {
            return None;
        }
    }
    Some((digits, decimals.unwrap_or(0)))
}

/// Converts a column that has been judged to be numbers with this decimal mark.
pub struct Numbers(pub Mark);

impl Numbers {
    #[inline(never)]
    fn of_any_spelling(&self, cell: &str) -> Value {
        let mut numeral = String::new();
        respell(cell.trim(), self.0, &mut numeral).and_then(|numeral| numerals::value(numeral, Intake::PLAIN)).into()
    }

    #[inline(always)]
    fn push(&self, text: &str, place: Range<usize>, numbers: &mut Page) {
        match number(text.as_bytes(), place.clone(), self.0) {
            Some(number) => numbers.push(number),
            None if place.is_empty() => numbers.push(Cell::Null),
            None => _ = numbers.push_value(&self.of_any_spelling(&text[place])),
        }
    }
}

impl Conversion for Numbers {
    fn page(&self, written: &Page) -> Page {
        let mut numbers = Page::with_room(written.len());
        if let Page::Texts(texts) = written {
            for index in 0..texts.len() {
                self.push(texts.joined(), texts.place(index), &mut numbers);
            }
            return numbers;
        }
        for index in 0..written.len() {
            let text = if let Cell::Text(text) = written.cell(index) { text } else { "" };
            self.push(text, 0..text.len(), &mut numbers);
        }
        numbers
    }

    fn value(&self, written: Cell<'_>) -> Value {
        let Cell::Text(text) = written else { return Value::NULL };
        number(text.as_bytes(), 0..text.len(), self.0).map_or_else(|| self.of_any_spelling(text), Cell::value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_cell(random: &mut fastrand::Rng) -> String {
        (0..random.usize(..13)).map(|_| char::from(*random.choice(b"000112345678999--..,e").unwrap())).collect()
    }

    #[test]
    fn a_numeral_is_converted_as_the_general_rules_say() {
        let (mut random, mut count) = (fastrand::Rng::with_seed(3), 0);
        for _ in 0..100_000 {
            let (cell, mark) = (random_cell(&mut random), random.choice([Mark::Point, Mark::Comma]).unwrap());
            let general = Numbers(mark).of_any_spelling(&cell);
            if let Some(lone) = lone_number(&cell, mark) {
                assert!(lone.value().is(&general), "{cell}");
            }
            if let Some(quick) =
                number(format!("{cell}12345678").as_bytes(), 0..cell.len(), mark).filter(|_| !general.is_null())
            {
                assert!(quick.value().is(&general), "{cell}");
                count += 1;
            }
        }
        assert!(count > 10_000);
    }

    #[test]
    fn a_page_is_plain_if_each_of_its_cells_is() {
        let mut random = fastrand::Rng::with_seed(4);
        let is_plain = |cell: &String| cell.is_empty() || lone_number(cell, Mark::Point).is_some();
        for _ in 0..20_000 {
            let mut cells: Vec<String> =
                (0..random.usize(..90)).map(|_| random_cell(&mut random)).filter(is_plain).collect();
            cells.insert(random.usize(..=cells.len()), random_cell(&mut random));
            let mut texts = Texts::default();
            cells.iter().for_each(|cell| texts.push(cell));
            let blanks = cells.iter().filter(|cell| cell.is_empty()).count();
            let decimals = cells.iter().filter(|cell| cell.contains('.')).count();
            let expected = Census { integers: cells.len() - blanks - decimals, decimals, blanks };
            assert_eq!(Census::of(&texts, Mark::Point), cells.iter().all(is_plain).then_some(expected), "{cells:?}");
        }
    }
}
