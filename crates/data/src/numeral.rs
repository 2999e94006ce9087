//! Numbers as JSON spells them, which is also how a table's cell must spell one.

use catena_values::{Value, number};

/// So many digits always fit in an `i64`.
const SMALL_DIGITS: usize = 18;

/// So many digits, and ten to that power, are exact in a float, so their quotient is correctly rounded.
const EXACT_DIGITS: usize = 15;

/// Reads the number at `*at` and moves past it. On failure, says what was expected where `*at` is left.
#[inline(always)]
pub fn scan(text: &str, at: &mut usize) -> Result<Value, &'static str> {
    let (bytes, start) = (text.as_bytes(), *at);
    let is_negative = bytes.get(start) == Some(&b'-');
    *at += usize::from(is_negative);
    let (first, mut digits) = (*at, 0);
    scan_digits(bytes, at, &mut digits)?;
    let mut count = *at - first;
    if bytes[first] == b'0' && count > 1 {
        *at = first;
        return Err("a number without a leading zero");
    }
    let mut decimals = 0;
    if bytes.get(*at) == Some(&b'.') {
        *at += 1;
        scan_digits(bytes, at, &mut digits)?;
        decimals = *at - first - count - 1;
        count += decimals;
    }
    if !matches!(bytes.get(*at), Some(b'e' | b'E')) {
        if decimals == 0 && count <= SMALL_DIGITS {
            return Ok(Value::int(if is_negative { -digits } else { digits }));
        } else if count <= EXACT_DIGITS {
            let size = digits as f64 / 10_i64.pow(decimals as u32) as f64;
            return Ok(Value::float(if is_negative { -size } else { size }));
        }
    }
    let (end, number) = scan_long(text, start, *at, decimals > 0);
    *at = end;
    number
}

/// Appends one or more digits to `digits`, which wraps if they are many.
#[inline(always)]
fn scan_digits(bytes: &[u8], at: &mut usize, digits: &mut i64) -> Result<(), &'static str> {
    let start = *at;
    while let Some(digit @ b'0'..=b'9') = bytes.get(*at) {
        *digits = digits.wrapping_mul(10).wrapping_add((digit - b'0').into());
        *at += 1;
    }
    if *at > start { Ok(()) } else { Err("a digit") }
}

/// Finishes a number that has many digits, or an exponent at `at`. Returns the new position too.
fn scan_long(text: &str, start: usize, mut at: usize, has_point: bool) -> (usize, Result<Value, &'static str>) {
    let bytes = text.as_bytes();
    let has_exponent = matches!(bytes.get(at), Some(b'e' | b'E'));
    if has_exponent {
        at += 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-')));
        if let Err(expected) = scan_digits(bytes, &mut at, &mut 0) {
            return (at, Err(expected));
        }
    }
    let numeral = &text[start..at];
    let is_float = has_point || has_exponent;
    match if is_float { numeral.parse().ok().map(Value::float) } else { number::parse_integer(numeral) } {
        Some(number) => (at, Ok(number)),
        None => (start, Err("a number with fewer digits")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_rounded_as_the_standard_library_rounds_them() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..20_000 {
            let (whole, width) = (random.i64(..) >> random.u32(20..64), random.usize(1..16));
            let text = format!("{whole}.{:0width$}", random.u64(..10_u64.pow(width as u32)));
            assert_eq!(scan(&text, &mut 0).unwrap().as_float(), text.parse().ok(), "{text}");
        }
    }
}
