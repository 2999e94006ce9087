//! Reading numbers: from source text, from strings and from JSON.

use super::complex::Complex;
use super::finite::{Finite, MAX_EXPONENT, bits_for};
use super::kinds::{infinity, nan};
use super::real::{self, Precision};
use crate::lexer::is_name_char;
use catena_engine::Machine;
use catena_values::number::check_bits;
use catena_values::{Result, Value, big};
use dashu_int::IBig;

/// A numeral taken apart. Its runs of digits still have their underscores.
struct Numeral<'a> {
    is_negative: bool,
    radix: u32,
    whole: &'a str,
    fraction: &'a str,
    /// Of ten for a decimal numeral, and of two for the others.
    power: i64,
    /// The text after it.
    rest: &'a str,
}

/// The run of digits at the start of the text, perhaps empty, and what follows it.
fn split_digits(text: &str, radix: u32) -> (&str, &str) {
    let belongs = |(index, byte): &(usize, u8)| char::from(*byte).is_digit(radix) || (*byte == b'_' && *index > 0);
    text.split_at(text.bytes().enumerate().take_while(belongs).count())
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

fn digit_values(digits: &str) -> impl Iterator<Item = u32> {
    digits.chars().filter_map(|digit| digit.to_digit(16))
}

impl<'a> Numeral<'a> {
    /// The longest numeral at the start of the text. With `allows_bare_point`, `1.` is one.
    fn at(text: &'a str, allows_bare_point: bool) -> Option<Numeral<'a>> {
        let (is_negative, text) = split_sign(text);
        let radix = match text.as_bytes() {
            [b'0', b'x', digit, ..] if digit.is_ascii_hexdigit() => 16,
            [b'0', b'o' | b'O', digit, ..] if digit.is_ascii_hexdigit() => 8,
            [b'0', b'b' | b'B', digit, ..] if digit.is_ascii_hexdigit() => 2,
            _ => 10,
        };
        let (text, alphabet, marks) = if radix == 10 { (text, 10, ['e', 'E']) } else { (&text[2..], 16, ['p', 'P']) };
        let (whole, rest) = split_digits(text, alphabet);
        let fraction = rest.strip_prefix('.').map(|rest| split_digits(rest, alphabet));
        let (fraction, rest) =
            fraction.filter(|(digits, _)| allows_bare_point || !digits.is_empty()).unwrap_or(("", rest));
        let power = rest.strip_prefix(marks).map(split_sign).and_then(|(is_negative, rest)| {
            let (digits, rest) = split_digits(rest, 10);
            let size = digit_values(digits).fold(0, |size, digit| (size * 10 + i64::from(digit)).min(2 * MAX_EXPONENT));
            (!digits.is_empty()).then_some((if is_negative { -size } else { size }, rest))
        });
        let (power, rest) = power.unwrap_or((0, rest));
        (whole.len() + fraction.len() > 0).then_some(Numeral { is_negative, radix, whole, fraction, power, rest })
    }

    /// `None` if a digit is too big for the radix.
    fn value(&self) -> Result<Option<Value>> {
        let digits = [self.whole, self.fraction].concat().replace('_', "");
        check_bits(bits_for(digits.len()))?;
        let Some((_, coefficient)) = big::parse(&digits, self.radix)?.map(IBig::into_parts) else { return Ok(None) };
        let (is_negative, places) = (self.is_negative, digit_values(self.fraction).count() as i64);
        if self.radix == 10 || coefficient.is_zero() {
            return Ok(Some(Finite { is_negative, coefficient, exponent: self.power - places }.into()));
        }
        // Halving is multiplying by five and moving the point.
        let twos = self.power - places * i64::from(self.radix.ilog2());
        let count = twos.unsigned_abs() as usize;
        check_bits(if twos < 0 { count / 3 * 7 } else { count })?;
        let coefficient = if twos < 0 { coefficient * big::power(&5_u8.into(), count)? } else { coefficient << count };
        Ok(Some(Finite { is_negative, coefficient, exponent: twos.min(0) }.into()))
    }
}

/// The number that starts this source text, and how many bytes it takes.
pub(crate) fn scan(machine: &mut Machine, text: &str) -> Result<Option<(Value, usize)>> {
    let Some(numeral) = Numeral::at(text, false) else { return Ok(None) };
    let after_percent = numeral.rest.strip_prefix('%').filter(|_| numeral.radix == 10);
    let rest = after_percent.unwrap_or(numeral.rest);
    if rest.starts_with(is_name_char) {
        let (whole, rest) = split_digits(text, 10);
        let leading = Numeral { is_negative: false, radix: 10, whole, fraction: "", power: 0, rest };
        return Ok(leading.value()?.map(|value| (value, whole.len())));
    }
    let value = match numeral.value()? {
        Some(value) if after_percent.is_some() => Some(Precision::of(machine).divide(&value, &Value::int(100))?),
        value => value,
    };
    Ok(value.map(|value| (value, text.len() - rest.len())))
}

/// The exact value of a JSON numeral.
pub(crate) fn parse_decimal(text: &str) -> Option<Value> {
    Numeral::at(text, false).filter(|numeral| numeral.rest.is_empty() && numeral.radix == 10)?.value().ok()?
}

/// The real that a whole string spells, as the word `number` reads it.
pub(super) fn parse_real(text: &str) -> Result<Option<Value>> {
    match text {
        "NaN" | "-NaN" => Ok(Some(nan())),
        "Infinity" => Ok(Some(infinity())),
        "-Infinity" => Ok(Some(real::negated(&infinity()))),
        _ if text.starts_with('+') || text.contains('_') => Ok(None),
        _ => Numeral::at(text, true).filter(|numeral| numeral.rest.is_empty()).map_or(Ok(None), |all| all.value()),
    }
}

/// The number that a string such as `2-7i` spells.
pub(super) fn parse_complex(text: &str) -> Option<Value> {
    let text = text.replace(['_', ' '], "");
    let part = |text: &str| parse_real(text.strip_prefix('+').unwrap_or(text)).ok()?;
    let Some(text) = text.strip_suffix(['i', 'I']) else { return part(&text) };
    let signs = text.rmatch_indices(['+', '-']).map(|(index, _)| index);
    let (re, im) = text.split_at({ signs }.find(|index| !text[..*index].ends_with(['e', 'E'])).unwrap_or(0));
    let im = if split_sign(im).1.is_empty() { part(&format!("{im}1")) } else { part(im) }?;
    Some(Complex { re: if re.is_empty() { Value::int(0) } else { part(re)? }, im }.into())
}
