//! Numbers as people and spreadsheets write them.

use crate::{Mark, numeral};
use catena_values::{Intake, Value};

/// An integer of this length after a plus is taken for a telephone number.
const TELEPHONE_DIGITS: usize = 7;

/// The integer, if the cell is spelt just as that would be.
#[inline(always)]
pub fn plain_integer(cell: &[u8]) -> Option<i64> {
    let (sign, digits) = match cell {
        [b'0'] => return Some(0),
        [b'1'..=b'9', ..] => (1, cell),
        [b'-', digits @ ..] if matches!(digits, [b'1'..=b'9', ..]) => (-1, digits),
        _ => return None,
    };
    if digits.len() > 18 {
        return None;
    }
    digits
        .iter()
        .try_fold(0, |number, digit| digit.is_ascii_digit().then(|| number * 10 + i64::from(digit - b'0')))
        .map(|size| sign * size)
}

/// Whether it has a letter or a dash where no number has one.
#[inline]
pub fn is_surely_text(cell: &str) -> bool {
    let bytes = cell.as_bytes();
    bytes.iter().any(|byte| byte.is_ascii_alphabetic() && !byte.eq_ignore_ascii_case(&b'e'))
        || bytes.array_windows().any(|[before, byte]| before.is_ascii_digit() && *byte == b'-')
}

/// Whether it is digits that would lose something as a number: `01234`, `+4930123456`.
pub fn is_code(cell: &str) -> bool {
    match cell.as_bytes() {
        [b'0', rest @ ..] => !rest.is_empty() && rest.iter().all(u8::is_ascii_digit),
        [b'+', rest @ ..] => {
            rest.len() >= TELEPHONE_DIGITS && rest.iter().all(|byte| byte.is_ascii_digit() || *byte == b' ')
        }
        _ => false,
    }
}

/// Whether it is a network address with digits enough to pass for a number with points between its thousands.
pub fn is_address(cell: &str) -> bool {
    (13..=15).contains(&cell.len()) && cell.parse::<std::net::Ipv4Addr>().is_ok()
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Writes a trimmed cell as JSON would spell it, if it is a number with this decimal mark.
pub fn respell<'a>(cell: &str, mark: Mark, out: &'a mut String) -> Option<&'a str> {
    let (point, other) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    out.clear();
    let unsigned = match cell.strip_prefix(['-', '−']) {
        Some(size) => {
            out.push('-');
            size
        }
        None => cell.strip_prefix('+').unwrap_or(cell),
    };
    let (first, mut rest) = split_digits(unsigned);
    if first.len() > 1 && first.starts_with('0') {
        return None;
    }
    out.push_str(if first.is_empty() { "0" } else { first });
    let separator =
        rest.chars().next().filter(|next| [other, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'].contains(next));
    if let Some(separator) = separator {
        if !matches!(first.len(), 1..=3) || first == "0" {
            return None;
        }
        let mut group = "";
        while let Some(after) = rest.strip_prefix(separator) {
            (group, rest) = split_digits(after);
            // In India the groups before the last have two digits.
            let is_indian = group.len() == 2 && separator == ',' && first.len() < 3;
            if group.len() != 3 && !is_indian {
                return None;
            }
            out.push_str(group);
        }
        if group.len() != 3 {
            return None;
        }
    }
    if let Some(after) = rest.strip_prefix(point) {
        let fraction;
        (fraction, rest) = split_digits(after);
        if fraction.is_empty() {
            return None;
        }
        out.extend([".", fraction]);
    } else if first.is_empty() {
        return None;
    }
    if !rest.is_empty() {
        let exponent = rest.strip_prefix(['e', 'E'])?;
        let (digits, after) = split_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent));
        out.push_str(rest);
        // Something like `12e4567` is a code rather than infinity.
        if !matches!(digits.len(), 1..=3) || !after.is_empty() || !out.parse().is_ok_and(f64::is_finite) {
            return None;
        }
    }
    Some(out)
}

/// Whether a cell is a number with either decimal mark.
pub fn is_numeral(cell: &str) -> bool {
    [Mark::Point, Mark::Comma].into_iter().any(|mark| respell(cell.trim(), mark, &mut String::new()).is_some())
}

/// The value of a numeral that is spelt as in JSON, unless it has too many digits.
pub fn value(numeral: &str, intake: Intake) -> Option<Value> {
    match (plain_integer(numeral.as_bytes()), intake.exact) {
        (Some(integer), _) => Some(integer.into()),
        (None, Some(exact)) => exact(numeral),
        (None, None) => numeral::scan(numeral, &mut 0).ok(),
    }
}
