//! Writing numbers.

use super::complex::parts;
use super::finite::{Finite, scaled};
use super::kinds::{self, sketch};
use catena_values::{Result, Value, View, big, number};
use dashu_base::{BitTest, DivRem};
use dashu_int::UBig;
use std::fmt::Write;

/// Where a fraction that does not end is cut off, in a base other than ten.
const MAX_PLACES: usize = 64;

/// Writes the text of a number, or of Indeterminate, and says whether it was one.
pub(crate) fn write(out: &mut String, value: &Value) -> bool {
    match value.view() {
        View::Int(whole) => number::write_int(out, whole),
        View::Decimal(short) => _ = write!(out, "{short}"),
        View::Float(float) => return write(out, &kinds::from_f64(float)),
        _ if let Some(name) = kinds::name(value) => out.push_str(name),
        _ if let Some(long) = Finite::of(value) => out.push_str(&long.text()),
        _ if let Some((re, im)) = parts(value) => {
            write(out, &re);
            out.push_str(if sketch(&im) < 0.0 { "" } else { "+" });
            write(out, &im);
            out.push('i');
        }
        _ => return false,
    }
    true
}

/// The text of a real in a base from 2 to 16.
pub(super) fn in_base(real: &Value, base: u32) -> Result<String> {
    let mut text = String::new();
    let Some(number) = Finite::of(real).filter(|_| base != 10) else {
        write(&mut text, real);
        return Ok(text);
    };
    let prefix = [(2, "0b"), (8, "0o"), (16, "0x")].into_iter().find(|(known, _)| *known == base);
    text.extend([if number.is_negative { "-" } else { "" }, prefix.map_or("", |(_, prefix)| prefix)]);
    let places = if number.exponent < 0 { MAX_PLACES } else { 0 };
    let unit = UBig::from(base).pow(places);
    let (whole, fraction) = scaled(&(number.coefficient * &unit), number.exponent)?.div_rem(unit);
    let digits = |number: UBig| {
        big::compute(number.bit_len(), (&number, &base), |number, base| {
            number.in_radix(*base as _).to_string().to_ascii_uppercase()
        })
    };
    text.push_str(&digits(whole)?);
    if !fraction.is_zero() {
        text.push_str(format!(".{:0>places$}", digits(fraction)?).trim_end_matches('0'));
    }
    Ok(text)
}
