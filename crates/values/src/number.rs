//! What the languages' numbers have in common: the size limit, conversions and text.

use crate::{Export, Fault, Result, Value, View, big};
use dashu_base::{BitTest, DivRem};
use dashu_int::{IBig, UBig};
use std::borrow::Cow;
use std::fmt::Write;

/// The most bits that a number may have.
pub const MAX_BITS: usize = 1 << 27;

/// Refuses a result of so many bits, before it is computed.
pub fn check_bits(bits: usize) -> Result<()> {
    if bits > MAX_BITS {
        return Err(Fault::new(format!("the result would be too large: a number has at most {MAX_BITS} bits")));
    }
    crate::limits::check()?;
    crate::memory::ensure(bits / 8)
}

/// An integer of either size as a big one.
pub fn as_integer(value: &Value) -> Option<Cow<'_, IBig>> {
    match value.view() {
        View::Int(number) => Some(Cow::Owned(number.into())),
        View::Big(number) => Some(Cow::Borrowed(number)),
        _ => None,
    }
}

/// The float nearest to a real number of a kind that only some languages have: a decimal or a fraction.
#[inline]
pub fn foreign_float(value: &Value) -> Option<f64> {
    #[cold]
    fn of_atom(export: Export) -> Option<f64> {
        let Export::Tagged("$number", name) = export else { return None };
        name.as_str()?.parse().ok()
    }
    match value.view() {
        View::Decimal(number) => Some(number.to_f64()),
        View::Object(object) => object.nearest_float(),
        View::Atom(kind, number) if kind.name == "number" => of_atom((kind.export)(number)),
        _ => None,
    }
}

/// The product, if it is within the size limit.
pub fn multiply(a: &IBig, b: &IBig) -> Result<IBig> {
    check_bits((a.bit_len() + b.bit_len()).saturating_sub(1))?;
    big::binary(a, b, |a, b| a * b)
}

/// The product of many factors, by a balanced tree, so that the big multiplications are few.
pub fn product(factors: impl Iterator<Item = u64>) -> Result<UBig> {
    // Partial products, each of about half the size of the one before.
    let (mut partial, mut word) = (Vec::<UBig>::new(), 1_u64);
    let join =
        |a: UBig, b: UBig| check_bits(a.bit_len() + b.bit_len() - 1).and_then(|()| big::binary(&a, &b, |a, b| a * b));
    for factor in factors {
        word = match word.checked_mul(factor) {
            Some(more) => more,
            None => {
                let mut full = UBig::from(word);
                while let Some(peer) = partial.pop_if(|last| last.bit_len() < 2 * full.bit_len()) {
                    full = join(peer, full)?;
                }
                partial.push(full);
                factor
            }
        };
    }
    partial.into_iter().try_rfold(word.into(), join)
}

/// The quotient rounded down, and the remainder, which has the sign of the divisor. The divisor is not zero.
pub fn divide_floor(a: &IBig, b: &IBig) -> Result<(IBig, IBig)> {
    let (quotient, rest) = big::binary(a, b, |a, b| a.div_rem(b))?;
    Ok(if !rest.is_zero() && rest.sign() != b.sign() { (quotient - IBig::ONE, rest + b) } else { (quotient, rest) })
}

/// The logarithm to base 2, near enough to tell the size of a power.
pub fn log2(number: &UBig) -> f64 {
    if number.bit_len() > 1000 { number.bit_len() as f64 } else { number.to_f64().value().log2() }
}

/// The integer that an optional sign and ASCII digits spell. `None` if the text is anything else, or far too long.
pub fn parse_integer(text: &str) -> Option<Value> {
    if let Ok(number) = text.parse() {
        return Some(Value::int(number));
    }
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let fits = digits.len() as f64 * std::f64::consts::LOG2_10 <= MAX_BITS as f64;
    let is_integer = fits && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_integer.then(|| big::parse(text, 10).ok().flatten().map(Value::from))?
}

/// The float as a 64-bit integer, if it is exactly one.
#[inline]
pub fn float_as_int(number: f64) -> Option<i64> {
    let whole = number as i64;
    (whole as f64 == number && whole != i64::MAX).then_some(whole)
}

/// The integer part of a finite float, exactly.
pub fn truncate(number: f64) -> Option<Value> {
    let whole = number.trunc();
    float_as_int(whole).map(Value::int).or_else(|| IBig::try_from(whole).ok().map(Value::from))
}

/// Writes the digits of an integer.
#[inline]
pub fn write_int(out: &mut String, number: i64) {
    out.push_str(itoa::Buffer::new().format(number));
}

/// Writes the shortest digits that read back as a finite float, always with a point or an exponent:
/// `2.0`, `0.0001`, `1e-05`, `1.5e+16`.
pub fn write_float(out: &mut String, number: f64) {
    if write_short_float(out, number) {
        return;
    }
    if number == 0.0 || (1e-4..1e16).contains(&number.abs()) {
        return out.push_str(ryu::Buffer::new().format_finite(number));
    }
    let scientific = format!("{number:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    let _ = write!(out, "{digits}e{:+03}", exponent.parse::<i32>().unwrap_or(0));
}

/// Most floats in data have a few decimals. Up to fifteen digits that read back as the float are its shortest.
#[inline]
fn write_short_float(out: &mut String, number: f64) -> bool {
    const SCALE: i64 = 10_000;
    let scaled = (number.abs() * SCALE as f64 + 0.5) as i64;
    if !(1..10_i64.pow(15)).contains(&scaled) || scaled as f64 / SCALE as f64 != number.abs() {
        return false;
    }
    if number < 0.0 {
        out.push('-');
    }
    write_int(out, scaled / SCALE);
    out.push('.');
    let mut fraction = scaled % SCALE;
    loop {
        out.push(char::from(b'0' + (fraction * 10 / SCALE) as u8));
        fraction = fraction * 10 % SCALE;
        if fraction == 0 {
            return true;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn short_floats_are_written_as_all_others() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let number = (random.i64(..) >> random.u32(8..64)) as f64 / 10_f64.powi(random.i32(0..7));
            let mut text = String::new();
            if super::write_short_float(&mut text, number) {
                assert_eq!(text, ryu::Buffer::new().format_finite(number));
            }
        }
    }
}
