//! Decimal numbers short enough to need no heap.

#![allow(unsafe_code)]

use super::raw::{Value, tag};
use std::fmt::{self, Write};

/// The number `±coefficient × 10^exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// The sign, which zero has too.
    pub is_negative: bool,
    /// The digits.
    pub coefficient: u128,
    /// The power of ten.
    pub exponent: i32,
}

/// The head of a value holds the coefficient's bits beyond the 64th, then the sign, then the exponent.
const SIGN_SHIFT: u32 = 23;
const EXPONENT_SHIFT: u32 = 24;

impl Decimal {
    /// The most digits that the coefficient of a value has.
    pub const DIGITS: u32 = 21;

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        let size = format!("{}e{}", self.coefficient, self.exponent).parse().unwrap_or(f64::NAN);
        if self.is_negative { -size } else { size }
    }

    /// Writes the number with these digits, the first and last of which are not zero unless it is.
    /// It is plain from 10⁻⁶ up to 10²¹, and otherwise has an exponent.
    pub fn write_digits(out: &mut impl Write, is_negative: bool, digits: &str, exponent: i64) -> fmt::Result {
        const ZEROS: &str = "000000000000000000000";
        out.write_str(if is_negative { "-" } else { "" })?;
        match digits.len() as i64 + exponent {
            1..=21 if exponent >= 0 => write!(out, "{digits}{}", &ZEROS[..exponent as usize]),
            point @ 1..=21 => write!(out, "{}.{}", &digits[..point as usize], &digits[point as usize..]),
            point @ -5..=0 => write!(out, "0.{}{digits}", &ZEROS[..-point as usize]),
            point if digits.len() == 1 => write!(out, "{digits}e{:+}", point - 1),
            point => write!(out, "{}.{}e{:+}", &digits[..1], &digits[1..], point - 1),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = itoa::Buffer::new();
        Decimal::write_digits(formatter, self.is_negative, digits.format(self.coefficient), self.exponent.into())
    }
}

/// The number over 10^`ZEROS`, if that is whole. A multiplication by a modular inverse both tests and divides.
#[inline(always)]
fn without_zeros<const ZEROS: u32>(number: u128) -> Option<u128> {
    const INVERSE_OF_FIVE: u128 = u128::MAX / 5 * 4 + 1;
    let quotient = number.wrapping_mul(const { INVERSE_OF_FIVE.wrapping_pow(ZEROS) }).rotate_right(ZEROS);
    (quotient <= const { u128::MAX / 10_u128.pow(ZEROS) }).then_some(quotient)
}

/// A number that is not zero without its trailing zeros, and how many they were.
#[inline(always)]
fn trimmed(number: u128) -> (u128, i32) {
    let Some(mut number) = without_zeros::<1>(number) else { return (number, 0) };
    let mut zeros = 1;
    while let Some(shorter) = without_zeros::<8>(number) {
        (number, zeros) = (shorter, zeros + 8);
    }
    while let Some(shorter) = without_zeros::<1>(number) {
        (number, zeros) = (shorter, zeros + 1);
    }
    (number, zeros)
}

impl Value {
    /// The one form of this number: an integer if it is one of 64 bits other than -0, and else a decimal
    /// without trailing zeros. `None` if that has more than [`Decimal::DIGITS`] digits or too large an exponent.
    #[inline(always)]
    pub fn decimal(Decimal { is_negative, coefficient, exponent }: Decimal) -> Option<Value> {
        if coefficient == 0 {
            return Some(if is_negative { Value::packed(true, 0, 0) } else { Value::int(0) });
        }
        let (coefficient, zeros) = trimmed(coefficient);
        let exponent = exponent.checked_add(zeros)?;
        if let (0..=18, Ok(digits)) = (exponent, u64::try_from(coefficient)) {
            let size = i128::from(digits) * i128::from(10_i64.pow(exponent.cast_unsigned()));
            if let Ok(whole) = i64::try_from(if is_negative { -size } else { size }) {
                return Some(Value::int(whole));
            }
        }
        let fits = coefficient < const { 10_u128.pow(Decimal::DIGITS) };
        fits.then(|| Value::packed(is_negative, coefficient, exponent))
    }

    #[inline(always)]
    fn packed(is_negative: bool, coefficient: u128, exponent: i32) -> Value {
        let scale = u64::from(exponent.cast_unsigned()) << EXPONENT_SHIFT | u64::from(is_negative) << SIGN_SHIFT;
        // SAFETY: a decimal is plain bits.
        unsafe { Value::from_parts(tag::DECIMAL, scale | (coefficient >> 64) as u64, coefficient as u64) }
    }

    /// The decimal, if it is one. An integer is not.
    #[inline(always)]
    pub fn as_decimal(&self) -> Option<Decimal> {
        (self.tag() == tag::DECIMAL).then(|| Decimal {
            is_negative: self.extra() >> SIGN_SHIFT & 1 == 1,
            coefficient: u128::from(self.extra() & ((1 << SIGN_SHIFT) - 1)) << 64 | u128::from(self.payload()),
            exponent: (self.extra() >> EXPONENT_SHIFT) as i32,
        })
    }
}
