//! Finite decimals of any length. No operation writes out the zeros that a huge exponent stands for.

use super::kinds;
use catena_values::number::check_bits;
use catena_values::value::Decimal;
use catena_values::{Export, Object, Result, Value, View, big};
use dashu_base::{BitTest, DivRem, Sign, SquareRoot};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use std::cmp::Ordering;
use std::f64::consts::{LOG2_10, LOG10_2};
use std::hash::BuildHasher;

/// Beyond this power of ten a number is infinite, or zero.
pub(super) const MAX_EXPONENT: i64 = 9_000_000_000_000_000;

/// `±coefficient × 10^exponent`. One that is a value has no trailing zeros, and is too long for a short decimal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Finite {
    pub is_negative: bool,
    pub coefficient: UBig,
    pub exponent: i64,
}

/// Which way a fraction is rounded to a whole number.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Down,
    Up,
    TowardsZero,
    Nearest,
}

impl Direction {
    /// Whether a number that is not whole grows in size.
    pub fn goes_outwards(self, is_negative: bool, reaches_half: bool) -> bool {
        match self {
            Direction::Down => is_negative,
            Direction::Up => !is_negative,
            Direction::TowardsZero => false,
            Direction::Nearest => reaches_half,
        }
    }
}

/// This and the other operations that cannot fail give a wrong result, but never zero, once the run has been stopped.
pub(super) fn ten_to(power: usize) -> UBig {
    if power <= 38 {
        10_u128.pow(power as u32).into()
    } else {
        big::power(&5_u8.into(), power).unwrap_or(UBig::ONE) << power
    }
}

pub(super) fn bits_for(digits: usize) -> usize {
    (digits as f64 * LOG2_10 + 1.0) as usize
}

/// The number times a power of ten, rounded down.
pub(super) fn scaled(number: &UBig, power: i64) -> Result<UBig> {
    let places = power.unsigned_abs() as usize;
    if number.is_zero() || (power < 0 && places > number.bit_len() / 3) {
        return Ok(UBig::ZERO);
    }
    if power > 0 {
        check_bits(number.bit_len().saturating_add(bits_for(places)))?;
    }
    big::binary(number, &ten_to(places), move |number, unit| if power < 0 { number / unit } else { number * unit })
}

impl Finite {
    pub fn new(signed: impl Into<IBig>, exponent: i64) -> Finite {
        let (sign, coefficient) = signed.into().into_parts();
        Finite { is_negative: sign == Sign::Negative, coefficient, exponent }
    }

    /// Floats and big integers, which come from data and from other languages, are reals too.
    pub fn of(value: &Value) -> Option<Finite> {
        match value.view() {
            View::Int(number) => Some(Finite::new(number, 0)),
            View::Big(number) => Some(Finite::new(number.clone(), 0)),
            View::Float(number) => Finite::of(&kinds::from_f64(number)),
            View::Decimal(Decimal { is_negative, coefficient, exponent }) => {
                Some(Finite { is_negative, coefficient: coefficient.into(), exponent: exponent.into() })
            }
            _ => value.as_object().cloned().or_else(|| Finite::of(&kinds::from_fraction(value)?)),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub fn negated(self) -> Finite {
        Finite { is_negative: !self.is_negative, ..self }
    }

    /// How many digits the coefficient has, or one more.
    pub fn length(&self) -> usize {
        (self.coefficient.bit_len() as f64 * LOG10_2) as usize + 1
    }

    /// A power of ten that is above the number's size, by a factor of at most 100.
    pub fn magnitude(&self) -> i64 {
        self.exponent + self.length() as i64
    }

    /// The signed coefficient that the number has at this exponent, truncated.
    pub fn signed_at(&self, exponent: i64) -> Result<IBig> {
        Ok(IBig::from_parts(self.is_negative.into(), scaled(&self.coefficient, self.exponent - exponent)?))
    }

    pub fn trimmed(mut self) -> Finite {
        if self.is_zero() {
            self.exponent = 0;
        } else if !self.coefficient.bit(0) && &self.coefficient % 5_u8 == 0 {
            let (rest, zeros) = big::without_factor(self.coefficient, 10).unwrap_or((UBig::ONE, 0));
            (self.coefficient, self.exponent) = (rest, self.exponent + zeros as i64);
        }
        self
    }

    /// To so many significant digits, with ties away from zero.
    pub fn rounded(self, digits: usize) -> Finite {
        if self.length() <= digits {
            return self;
        }
        let length = self.length() - usize::from(self.coefficient < ten_to(self.length() - 1));
        self.shortened(length.saturating_sub(digits), Direction::Nearest)
    }

    pub fn into_whole(self, direction: Direction) -> Finite {
        let places = usize::try_from(-self.exponent).unwrap_or(0).min(self.length() + 1);
        Finite { exponent: self.exponent.max(0), ..self.shortened(places, direction) }
    }

    fn shortened(self, places: usize, direction: Direction) -> Finite {
        let unit = ten_to(places);
        let (kept, rest) =
            big::binary(&self.coefficient, &unit, |a, b| a.div_rem(b)).unwrap_or((UBig::ONE, UBig::ZERO));
        let grows = !rest.is_zero() && direction.goes_outwards(self.is_negative, rest << 1 >= unit);
        Finite { coefficient: kept + u8::from(grows), exponent: self.exponent + places as i64, ..self }
    }

    pub fn compare_size(&self, other: &Finite) -> Ordering {
        if self.is_zero() || other.is_zero() {
            return self.coefficient.cmp(&other.coefficient);
        }
        if self.magnitude().abs_diff(other.magnitude()) > 1 {
            return self.magnitude().cmp(&other.magnitude());
        }
        let least = self.exponent.min(other.exponent);
        let aligned = |number: &Finite| {
            big::binary(&number.coefficient, &ten_to((number.exponent - least) as usize), |a, b| a * b).ok()
        };
        aligned(self).cmp(&aligned(other))
    }

    pub fn compare(&self, other: &Finite) -> Ordering {
        match [self, other].map(|number| number.is_negative && !number.is_zero()) {
            [false, false] => self.compare_size(other),
            [true, true] => other.compare_size(self),
            [a, b] => b.cmp(&a),
        }
    }

    /// A number that rounds to so many digits as the sum does.
    pub fn plus(&self, other: &Finite, digits: usize) -> Result<Finite> {
        match (self.is_zero(), other.is_zero()) {
            (true, true) => return Ok(Finite { is_negative: self.is_negative && other.is_negative, ..self.clone() }),
            (true, false) => return Ok(other.clone()),
            (false, true) => return Ok(self.clone()),
            (false, false) => {}
        }
        let (large, small) = if self.magnitude() >= other.magnitude() { (self, other) } else { (other, self) };
        // Below this place only the sign of the smaller number matters.
        let horizon = large.exponent.min(large.magnitude() - digits as i64 - 4) - 1;
        let trace = Finite { coefficient: UBig::ONE, exponent: horizon, ..*small };
        let small = if small.magnitude() < horizon { &trace } else { small };
        let exponent = large.exponent.min(small.exponent);
        Ok(Finite::new(large.signed_at(exponent)? + small.signed_at(exponent)?, exponent))
    }

    /// The exact product.
    pub fn times(&self, other: &Finite) -> Result<Finite> {
        check_bits(self.coefficient.bit_len() + other.coefficient.bit_len())?;
        let (is_negative, exponent) = (self.is_negative != other.is_negative, self.exponent + other.exponent);
        Ok(Finite {
            is_negative,
            coefficient: big::binary(&self.coefficient, &other.coefficient, |a, b| a * b)?,
            exponent,
        })
    }

    /// The quotient by a number that is not zero, cut off after more than so many digits.
    pub fn over(&self, other: &Finite, digits: usize) -> Result<Finite> {
        let (is_negative, exponent) = (self.is_negative != other.is_negative, self.exponent - other.exponent);
        let scale = (digits + 2 + other.length()).saturating_sub(self.length()) as i64;
        // At a high precision, an exact quotient would spend its time on making and removing zeros.
        let scale = if scale > 100 && big::binary(&self.coefficient, &other.coefficient, |a, b| a % b)?.is_zero() {
            0
        } else {
            scale
        };
        let coefficient = big::binary(&scaled(&self.coefficient, scale)?, &other.coefficient, |a, b| a / b)?;
        Ok(Finite { is_negative, coefficient, exponent: exponent - scale })
    }

    /// The exact remainder by a number that is not zero.
    pub fn remainder(&self, other: &Finite) -> Result<Finite> {
        let exponent = self.exponent.min(other.exponent);
        let rest = if self.compare_size(other).is_lt() {
            self.clone()
        } else {
            let (divisor, zeros) =
                (scaled(&other.coefficient, other.exponent - exponent)?, self.exponent.abs_diff(exponent));
            let residue = move |number: &UBig, divisor: &UBig| {
                let ring = ConstDivisor::new(divisor.clone());
                (ring.reduce(number.clone()) * ring.reduce(10_u8).pow(&zeros.into())).residue()
            };
            Finite {
                coefficient: big::compute(divisor.bit_len(), (&self.coefficient, &divisor), residue)?,
                exponent,
                ..*self
            }
        };
        Ok(Finite { is_negative: self.is_negative && !rest.is_zero(), ..rest })
    }

    /// The square root of the size, cut off after more than so many digits.
    pub fn sqrt(&self, digits: usize) -> Result<Finite> {
        let scale = (2 * digits + 4).saturating_sub(self.length()) as i64;
        let scale = scale + ((self.exponent - scale) & 1);
        let square = scaled(&self.coefficient, scale)?;
        Ok(Finite {
            coefficient: big::compute(square.bit_len(), (&square, &()), |square, ()| square.sqrt())?,
            exponent: (self.exponent - scale) / 2,
            ..*self
        })
    }

    pub fn to_f64(&self) -> f64 {
        // No float needs more digits to tell it from a tie.
        self.clone().rounded(800).text().parse().unwrap_or(f64::NAN)
    }

    pub fn text(&self) -> String {
        let (mut text, Finite { is_negative, coefficient, exponent }) = (String::new(), self.clone().trimmed());
        let digits = big::digits(&coefficient);
        let _ = Decimal::write_digits(&mut text, is_negative, if digits.is_empty() { "0" } else { &digits }, exponent);
        text
    }
}

impl From<Finite> for Value {
    fn from(number: Finite) -> Value {
        let number = number.trimmed();
        let short = u128::try_from(&number.coefficient).ok().zip(i32::try_from(number.exponent).ok());
        let is_negative = number.is_negative;
        short
            .and_then(|(coefficient, exponent)| Value::decimal(Decimal { is_negative, coefficient, exponent }))
            .unwrap_or_else(|| {
                if number.magnitude().abs() <= MAX_EXPONENT {
                    return Value::object(number);
                }
                let size = if number.exponent > 0 { f64::INFINITY } else { 0.0 };
                kinds::from_f64(if is_negative { -size } else { size })
            })
    }
}

impl Object for Finite {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "number"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast() == Some(self)
    }

    fn hash(&self) -> Option<u64> {
        Some(foldhash::fast::FixedState::default().hash_one(self))
    }

    fn nearest_float(&self) -> Option<f64> {
        Some(self.to_f64())
    }

    fn export(&self) -> Export {
        Export::Numeral(self.text())
    }

    fn footprint(&self) -> usize {
        self.coefficient.bit_len() / 8
    }
}
