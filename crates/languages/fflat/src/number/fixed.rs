//! The series behind the elementary functions, in binary fixed point.

use super::finite::{Finite, bits_for, scaled};
use catena_values::number::check_bits;
use catena_values::{Result, big, limits};
use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::IBig;
use std::cell::RefCell;
use std::thread::LocalKey;

/// Bits that rounding errors may spoil.
const GUARD: usize = 32;

/// Arithmetic in which an integer n stands for n / 2^bits.
#[derive(Clone, Copy)]
pub(super) struct Fixed {
    bits: usize,
}

/// A constant with the most bits that have been asked for.
type Remembered = RefCell<(usize, IBig)>;

thread_local! {
    static PI: Remembered = const { RefCell::new((0, IBig::ZERO)) };
    static LN_10: Remembered = const { RefCell::new((0, IBig::ZERO)) };
}

/// A result that is not zero to so many significant digits. The nearer it is to zero, the more bits it is given.
pub(super) fn significant(digits: usize, compute: impl Fn(Fixed) -> Result<IBig>) -> Result<Finite> {
    let wanted = bits_for(digits) + GUARD;
    let mut fixed = Fixed { bits: 0 }.widened(wanted + 8)?;
    loop {
        let result = compute(fixed)?;
        match result.bit_len() {
            length if length >= wanted => return fixed.to_decimal(result),
            length if length > GUARD => fixed = fixed.widened(wanted - length + 8)?,
            _ => fixed = fixed.widened(fixed.bits)?,
        }
    }
}

impl Fixed {
    pub fn for_digits(digits: usize) -> Result<Fixed> {
        Fixed { bits: GUARD }.widened(bits_for(digits))
    }

    fn widened(self, extra: usize) -> Result<Fixed> {
        let bits = self.bits.saturating_add(extra);
        check_bits(bits.saturating_mul(2)).map(|()| Fixed { bits })
    }

    pub fn one(self) -> IBig {
        IBig::ONE << self.bits
    }

    pub fn of(self, number: &Finite) -> Result<IBig> {
        Ok(IBig::from_parts(number.is_negative.into(), scaled(&(&number.coefficient << self.bits), number.exponent)?))
    }

    pub fn to_decimal(self, number: IBig) -> Result<Finite> {
        let (places, (sign, size)) = ((self.bits * 3 / 10) as i64, number.into_parts());
        Ok(Finite::new(IBig::from_parts(sign, scaled(&size, places)? >> self.bits), -places))
    }

    fn guess(self, number: &IBig, function: impl FnOnce(f64) -> f64) -> IBig {
        let unit = f64::from(1 << 30);
        let float = (number >> (self.bits - 30)).to_f64().value() / unit;
        IBig::from((function(float) * unit) as i64) << (self.bits - 30)
    }

    /// Rounded towards zero, so that the terms of a series come to an end.
    fn times(self, a: &IBig, b: &IBig) -> IBig {
        let (sign, size) = big::binary(a, b, |a, b| a * b).unwrap_or_else(|_| self.one()).into_parts();
        IBig::from_parts(sign, size >> self.bits)
    }

    pub fn over(self, a: IBig, b: &IBig) -> IBig {
        big::binary(&(a << self.bits), b, |a, b| a / b).unwrap_or_else(|_| self.one())
    }

    fn constant(self, cell: &'static LocalKey<Remembered>, compute: fn(Fixed) -> Result<IBig>) -> Result<IBig> {
        cell.with_borrow_mut(|(bits, value)| {
            if *bits < self.bits {
                let wide = self.widened(64)?;
                (*value, *bits) = (compute(wide).and_then(|value| limits::check().map(|()| value))?, wide.bits);
            }
            Ok(&*value >> (*bits - self.bits))
        })
    }

    pub fn pi(self) -> Result<IBig> {
        self.constant(&PI, |fixed| Ok(fixed.arc_of_inverse(5, -1)? * 16 - fixed.arc_of_inverse(239, -1)? * 4))
    }

    fn ln_10(self) -> Result<IBig> {
        self.constant(&LN_10, |fixed| Ok(fixed.arc_of_inverse(3, 1)? * 6 + fixed.arc_of_inverse(9, 1)? * 2))
    }

    /// atanh(1/n) for a sign of 1, and atan(1/n) for -1, by binary splitting.
    fn arc_of_inverse(self, n: i64, sign: i64) -> Result<IBig> {
        /// The terms' sum is the first number over the other two: their odd divisors, and a power of the ratio.
        fn split(from: usize, to: usize, ratio: i64) -> Result<[IBig; 3]> {
            if to - from == 1 {
                return Ok([IBig::ONE, (2 * from + 1).into(), ratio.into()]);
            }
            let [left, left_odd, left_power] = split(from, from.midpoint(to), ratio)?;
            let [right, right_odd, right_power] = split(from.midpoint(to), to, ratio)?;
            limits::spend(1)?;
            let times = |a: &IBig, b: &IBig| big::binary(a, b, |a, b| a * b);
            let sum = times(&times(&left, &right_odd)?, &right_power)? + times(&right, &left_odd)?;
            Ok([sum, times(&left_odd, &right_odd)?, times(&left_power, &right_power)?])
        }
        let [sum, odd, power] = split(0, self.bits / (n * n).ilog2() as usize + 2, sign * n * n)?;
        Ok(self.over(sum * (sign * n), &(odd * power)))
    }

    /// atanh of a small number for a positive sign, and atan for a negative one.
    fn arc(self, small: IBig, sign: Sign) -> Result<IBig> {
        let (ratio, mut power, mut sum, mut odd) = (self.times(&small, &small) * sign, small, IBig::ZERO, 1_usize);
        while !power.is_zero() {
            limits::spend(1)?;
            sum += &power / odd;
            (power, odd) = (self.times(&power, &ratio), odd + 2);
        }
        Ok(sum)
    }

    /// The terms of the exponential series, summed by their index modulo 4.
    fn exponential_terms(self, x: &IBig) -> Result<[IBig; 4]> {
        let (mut sums, mut term, mut index) = ([IBig::ZERO; 4], self.one(), 0_usize);
        while !term.is_zero() {
            limits::spend(1)?;
            sums[index % 4] += &term;
            index += 1;
            term = self.times(&term, x) / index;
        }
        Ok(sums)
    }

    /// For a number of a few units at most.
    fn exp(self, x: &IBig) -> Result<IBig> {
        // The same bits, read with a wider fraction, are the number halved so often.
        let halvings = self.bits.isqrt() / 2;
        let wide = self.widened(halvings)?;
        let mut power: IBig = wide.exponential_terms(x)?.into_iter().sum();
        for _ in 0..halvings {
            limits::spend(1)?;
            power = wide.times(&power, &power);
        }
        Ok(power >> halvings)
    }

    /// The whole number of periods in x, and what is left, with all its bits good.
    fn reduce(self, x: &Finite, period: impl Fn(Fixed) -> Result<IBig>) -> Result<(IBig, IBig)> {
        let extra = bits_for(x.magnitude().max(0) as usize);
        let wide = self.widened(extra)?;
        let (x, period) = (wide.of(x)?, period(wide)?);
        let count = (&x + (&period >> 1) * x.sign()) / &period;
        let rest = (x - &count * period) >> extra;
        Ok((count, rest))
    }

    /// For a number below 10¹⁸ in size.
    pub fn exp_of(self, x: &Finite) -> Result<Finite> {
        let (tens, rest) = self.reduce(x, Fixed::ln_10)?;
        let power = self.to_decimal(self.exp(&rest)?)?;
        Ok(Finite { exponent: power.exponent + i64::try_from(tens).unwrap_or(0), ..power })
    }

    /// For a positive number.
    pub fn ln_of(self, x: &Finite) -> Result<IBig> {
        let tens = x.magnitude() - 1;
        let scaled = self.of(&Finite { exponent: x.exponent - tens, ..x.clone() })?;
        let guess = self.guess(&scaled, f64::ln);
        let power = self.exp(&guess)?;
        let correction = self.arc(self.over(&scaled - &power, &(&scaled + &power)), Sign::Positive)? << 1;
        Ok(guess + correction + ((self.widened(64)?.ln_10()? * tens) >> 64))
    }

    fn sin_cos(self, x: &IBig) -> Result<(IBig, IBig)> {
        let [a, b, c, d] = self.exponential_terms(x)?;
        Ok((b - d, a - c))
    }

    pub fn sin_cos_of(self, x: &Finite) -> Result<(IBig, IBig)> {
        let (quarters, rest) = self.reduce(x, |fixed| Ok(fixed.pi()? >> 1))?;
        let (sin, cos) = self.sin_cos(&rest)?;
        Ok(match quarters & 3_u8 {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        })
    }

    /// The angle of a point in the upper half of the plane, other than the origin.
    pub fn angle_of(self, y: &Finite, x: &Finite) -> Result<IBig> {
        let tens = [y, x].into_iter().filter(|part| !part.is_zero()).map(Finite::magnitude).max().unwrap_or(0);
        let scale = |part: &Finite| self.of(&Finite { exponent: part.exponent - tens, ..part.clone() });
        let (y, x) = (IBig::from(scale(y)?.unsigned_abs()), scale(x)?);
        let cosine_like = self.over(x.clone(), &(&y + (&x).unsigned_abs()));
        let guess = self.guess(&cosine_like, |x| (1.0 - x.abs()).atan2(x));
        let (sin, cos) = self.sin_cos(&guess)?;
        let tangent = self.over(&y * &cos - &x * &sin, &(x * cos + y * sin));
        Ok(guess + self.arc(tangent, Sign::Negative)?)
    }
}
