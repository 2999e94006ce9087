//! The numerals that fill most columns: digits, with at most a minus and a decimal mark. They are told from all else by
//! vector instructions, and converted eight digits at a time.

use super::numerals::{self, respell};
use crate::Mark;
use catena_tables::{Cell, Conversion, Page, Texts};
use catena_values::{Intake, Value};
use wide::u8x16;

/// What a cell looks like.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Shape {
    /// An integer, spelt just as it would be written.
    Integer,
    /// A number with the decimal mark, which the other mark does not explain.
    Decimal,
    /// Such as `1.234`, where the mark may also set off thousands.
    Unclear,
    Other,
}

/// A cell and what follows it, if it is short.
#[derive(Clone, Copy)]
pub struct Window {
    bytes: [u8; 16],
    len: usize,
}

impl Window {
    #[inline(always)]
    pub fn of(text: &str, place: std::ops::Range<usize>) -> Option<Window> {
        let (rest, len) = (&text.as_bytes()[place.start..], place.len());
        if !(1..16).contains(&len) {
            return None;
        }
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 16];
            padded[..len].copy_from_slice(&rest[..len]);
            padded
        });
        Some(Window { bytes, len })
    }

    /// The shape, and where the whole part ends.
    #[inline(always)]
    pub fn shape(self, mark: Mark) -> (Shape, usize) {
        let bytes = u8x16::from_array(self.bytes);
        let from_zero = bytes - u8x16::splat(b'0');
        let digits = from_zero.min(u8x16::splat(9)).simd_eq(from_zero).to_bitmask();
        let marks = bytes.simd_eq(u8x16::splat(mark.byte())).to_bitmask();
        let sign = usize::from(self.bytes[0] == b'-');
        let others = !digits & ((1 << self.len) - 1) & !(sign as u32);
        let whole_end = (others | 1 << self.len).trailing_zeros() as usize;
        let (whole, is_zero) = (whole_end - sign, self.bytes[sign] == b'0');
        let is_plain =
            (whole > 0) & (!is_zero | (whole == 1)) & (others & !marks == 0) & (others & others.wrapping_sub(1) == 0);
        let shape = match self.len - whole_end {
            _ if !is_plain => Shape::Other,
            0 if is_zero && sign == 1 => Shape::Other,
            0 => Shape::Integer,
            1 => Shape::Other,
            4 if whole <= 3 && !is_zero => Shape::Unclear,
            _ => Shape::Decimal,
        };
        (shape, whole_end)
    }

    /// The number, if it is a plain one.
    #[inline(always)]
    pub fn number(self, mark: Mark) -> Option<Cell<'static>> {
        const POWERS: [f64; 16] =
            [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
        let (shape, whole_end) = self.shape(mark);
        if shape == Shape::Other {
            return None;
        }
        let (is_negative, is_integer) = (self.bytes[0] == b'-', shape == Shape::Integer);
        // The digits alone, with the fraction moved down over the mark, and then up to the end.
        let all = u128::from_le_bytes(self.bytes) & (u128::MAX / 0xff * 0x0f) & !(u128::from(is_negative) * 0xff);
        let whole = (1 << (8 * whole_end)) - 1;
        let digits = ((all & whole) | (all >> 8 & !whole)) << (8 * (16 - self.len + usize::from(!is_integer)));
        let size = (eight_digits(digits as u64) * 100_000_000 + eight_digits((digits >> 64) as u64)).cast_signed();
        if is_integer {
            return Some(Cell::Integer(if is_negative { -size } else { size }));
        }
        // Both are exact, so the quotient is correctly rounded.
        let size = size as f64 / POWERS[self.len - whole_end - 1];
        Some(Cell::Float(if is_negative { -size } else { size }))
    }
}

/// Joins neighbours into pairs, those into fours, and those into one number.
#[inline(always)]
fn eight_digits(digits: u64) -> u64 {
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (fours & 0xffff) * 10_000 + (fours >> 32)
}

/// Converts a column that has been judged to be numbers with this decimal mark.
pub struct Numbers(pub Mark);

impl Numbers {
    #[inline(never)]
    fn of_any_spelling(&self, cell: &str) -> Value {
        respell(cell.trim(), self.0, &mut String::new())
            .and_then(|numeral| numerals::value(numeral, Intake::PLAIN))
            .into()
    }

    #[inline(always)]
    fn push(&self, text: &str, place: std::ops::Range<usize>, numbers: &mut Page) {
        match Window::of(text, place.clone()).and_then(|window| window.number(self.0)) {
            Some(number) => numbers.push(number),
            None if place.is_empty() => numbers.push(Cell::Null),
            None => _ = numbers.push_value(&self.of_any_spelling(&text[place])),
        }
    }

    fn of_texts(&self, texts: &Texts) -> Page {
        let mut numbers = Page::default();
        for index in 0..texts.len() {
            self.push(texts.joined(), texts.place(index), &mut numbers);
        }
        numbers
    }
}

impl Conversion for Numbers {
    fn page(&self, written: &Page) -> Page {
        if let Page::Texts(texts) = written {
            return self.of_texts(texts);
        }
        let mut numbers = Page::default();
        for index in 0..written.len() {
            let text = if let Cell::Text(text) = written.cell(index) { text } else { "" };
            self.push(text, 0..text.len(), &mut numbers);
        }
        numbers
    }

    fn value(&self, written: Cell<'_>) -> Value {
        let Cell::Text(text) = written else { return Value::NULL };
        let plain = Window::of(text, 0..text.len()).and_then(|window| window.number(self.0));
        plain.map_or_else(|| self.of_any_spelling(text), Cell::value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_numeral_is_what_the_general_rules_make_of_it() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut plain = 0;
        for _ in 0..200_000 {
            let text: String =
                (0..random.usize(1..18)).map(|_| char::from(*random.choice(b"00112345678999-.,e").unwrap())).collect();
            let len = random.usize(1..=text.len());
            for (mark, other) in [(Mark::Point, Mark::Comma), (Mark::Comma, Mark::Point)] {
                let Some(window) = Window::of(&text, 0..len) else { continue };
                let Some(number) = window.number(mark) else { continue };
                let (cell, shape) = (&text[..len], window.shape(mark).0);
                assert!(number.value().is(&Numbers(mark).of_any_spelling(cell)), "{cell}");
                assert_eq!(shape == Shape::Integer, numerals::plain_integer(cell.as_bytes()).is_some(), "{cell}");
                assert_eq!(shape == Shape::Decimal, respell(cell, other, &mut String::new()).is_none(), "{cell}");
                plain += 1;
            }
        }
        assert!(plain > 50_000);
    }
}
