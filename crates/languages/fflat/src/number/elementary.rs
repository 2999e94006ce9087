//! The correctly rounded functions of reals. Where the result is no real, it is NaN.

use super::finite::{Finite, MAX_EXPONENT, bits_for};
use super::fixed::{Fixed, significant};
use super::kinds::{from_f64, is_whole, is_zero, nan, sketch};
use super::order::{compare, truncated};
use super::real::{self, Precision};
use catena_values::number::check_bits;
use catena_values::{Result, Value};
use dashu_base::BitTest;
use dashu_int::UBig;

const ONE: Value = Value::int(1);

fn nonzero(real: &Value) -> Option<Finite> {
    Finite::of(real).filter(|finite| !finite.is_zero())
}

/// Whether x² is lost beside 1, so that the odd functions give x.
fn is_tiny(x: &Finite, digits: usize) -> bool {
    x.magnitude() < -(digits as i64)
}

/// A number that rounds as one a trace nearer to zero than x does, or a trace further.
fn nudged(x: &Finite, digits: usize, is_inwards: bool) -> Result<Finite> {
    let exponent = x.exponent.min(x.magnitude() - digits as i64) - 2;
    x.plus(&Finite { is_negative: x.is_negative != is_inwards, coefficient: UBig::ONE, exponent }, digits)
}

fn exp(x: &Finite, digits: usize) -> Result<Finite> {
    if x.magnitude() > 18 {
        return Ok(Finite::new(1, if x.is_negative { -2 } else { 2 } * MAX_EXPONENT));
    }
    Fixed::for_digits(digits)?.exp_of(x)
}

/// Of the size of a number.
fn ln(x: &Finite, digits: usize) -> Result<Finite> {
    let size = Finite { is_negative: false, ..x.clone() };
    if size.compare(&Finite::new(1, 0)).is_eq() {
        return Ok(Finite::new(0, 0));
    }
    significant(digits, |fixed| fixed.ln_of(&size))
}

impl Precision {
    /// Rounds a result that can be had to any number of digits, asking for more while it is too near a tie to tell.
    fn settle(self, approximate: impl Fn(usize) -> Result<Finite>) -> Result<Value> {
        let mut digits = self.0 + 5;
        loop {
            let result = approximate(digits + 2)?;
            let [low, high] = [true, false].map(|is_negative| {
                let error =
                    Finite { is_negative, coefficient: UBig::ONE, exponent: result.magnitude() - digits as i64 };
                result.plus(&error, digits).map(|bound| bound.rounded(self.0))
            });
            if result.is_zero() || low?.compare(&high?).is_eq() {
                return Ok(result.rounded(self.0).into());
            }
            if digits > 4 * self.0 + 100 {
                // Only an exact tie, as a power can be, is this near.
                return Ok(result.rounded(digits - 2).rounded(self.0).into());
            }
            digits *= 2;
        }
    }

    pub fn exp(self, real: &Value) -> Result<Value> {
        nonzero(real).map_or_else(|| Ok(from_f64(sketch(real).exp())), |x| self.settle(|digits| exp(&x, digits)))
    }

    /// Of the size of a real.
    pub fn ln(self, real: &Value) -> Result<Value> {
        nonzero(real).map_or_else(|| Ok(from_f64(sketch(real).abs().ln())), |x| self.settle(|digits| ln(&x, digits)))
    }

    /// An odd function that is near x for a tiny x, on the side that `is_inwards` says.
    fn odd(self, real: &Value, is_inwards: bool, compute: impl Fn(&Finite, usize) -> Result<Finite>) -> Result<Value> {
        match nonzero(real) {
            Some(x) if is_tiny(&x, self.0 + x.length()) => {
                Ok(nudged(&x, self.0 + 2, is_inwards)?.rounded(self.0).into())
            }
            Some(x) => self.settle(|digits| compute(&x, digits)),
            None => Ok(if is_zero(real) { real.clone() } else { nan() }),
        }
    }

    pub fn sin(self, real: &Value) -> Result<Value> {
        self.odd(real, true, |x, digits| significant(digits, |fixed| Ok(fixed.sin_cos_of(x)?.0)))
    }

    pub fn cos(self, real: &Value) -> Result<Value> {
        let Some(x) = Finite::of(real) else { return Ok(nan()) };
        self.settle(|digits| significant(digits, |fixed| Ok(fixed.sin_cos_of(&x)?.1)))
    }

    pub fn tan(self, real: &Value) -> Result<Value> {
        self.odd(real, false, |x, digits| {
            let sin = significant(digits, |fixed| Ok(fixed.sin_cos_of(x)?.0))?;
            sin.over(&significant(digits, |fixed| Ok(fixed.sin_cos_of(x)?.1))?, digits)
        })
    }

    /// For a real from -1 to 1.
    pub fn asin(self, real: &Value) -> Result<Value> {
        self.odd(real, false, |x, digits| angle(x, &other_leg(x, digits)?, digits))
    }

    /// For a real from -1 to 1.
    pub fn acos(self, real: &Value) -> Result<Value> {
        Finite::of(real).map_or(Ok(nan()), |x| self.settle(|digits| angle(&other_leg(&x, digits)?, &x, digits)))
    }

    pub fn atan2(self, y: &Value, x: &Value) -> Result<Value> {
        let (rise, run) = (sketch(y), sketch(x));
        if rise.is_nan() || run.is_nan() || (rise == 0.0 && run == 0.0) {
            return Ok(from_f64(rise.abs() + run.abs()));
        }
        // Beside an infinity, all that is finite is as zero.
        let limit = |part: f64| Finite { is_negative: part.is_sign_negative(), ..Finite::new(part.is_infinite(), 0) };
        let (y, x) = Finite::of(y).zip(Finite::of(x)).unwrap_or_else(|| (limit(rise), limit(run)));
        self.settle(|digits| angle(&y, &x, digits))
    }

    pub fn half_pi(self) -> Result<Value> {
        self.atan2(&ONE, &Value::int(0))
    }

    pub fn power(self, base: &Value, power: &Value) -> Result<Value> {
        let is_odd = || is_whole(power) && real::wrapped(power) & 1 == 1;
        let Some((x, y)) = nonzero(base).zip(nonzero(power)) else {
            // Here it matters how the base stands to 1, and whether the power is odd.
            let size = compare(&real::abs(base), &ONE).map_or(1.0, |order| 2_f64.powi(order as i32));
            return Ok(from_f64((sketch(base) * size).powf(sketch(power) * if is_odd() { 1.0 } else { 2.0 })));
        };
        if x.is_negative && !is_whole(power) {
            return Ok(nan());
        }
        let (x, is_negative) = (x.trimmed(), sketch(base) < 0.0 && is_odd());
        let count = truncated(power).filter(|_| is_whole(power)).map_or(u64::MAX, i64::unsigned_abs) as usize;
        let bits = x.coefficient.bit_len().saturating_mul(count);
        if bits <= bits_for(2 * self.0 + 1000) {
            check_bits(bits - count)?;
            let exponent = x.exponent.saturating_mul(count as i64).clamp(-2 * MAX_EXPONENT, 2 * MAX_EXPONENT);
            let exact =
                Finite { is_negative, coefficient: catena_values::big::power(&x.coefficient, count)?, exponent };
            return Ok(if y.is_negative { Finite::new(1, 0).over(&exact, self.0)? } else { exact }
                .rounded(self.0)
                .into());
        }
        self.settle(|digits| {
            let logarithm = ln(&x, digits + y.magnitude().saturating_add(17).clamp(0, 20) as usize)?.times(&y)?;
            let size = if logarithm.is_zero() { Finite::new(1, 0) } else { exp(&logarithm, digits)? };
            Ok(Finite { is_negative, ..size })
        })
    }
}

/// √(1 − x²), without cancellation.
fn other_leg(x: &Finite, digits: usize) -> Result<Finite> {
    let one = Finite::new(1, 0);
    one.plus(x, digits)?.times(&one.plus(&x.clone().negated(), digits)?)?.sqrt(digits)
}

/// Of a point other than the origin.
fn angle(y: &Finite, x: &Finite, digits: usize) -> Result<Finite> {
    let is_rightwards = !x.is_negative && !x.is_zero();
    if is_rightwards && (y.is_zero() || x.magnitude() - y.magnitude() > digits as i64) {
        return y.over(x, digits);
    }
    Ok(Finite { is_negative: y.is_negative, ..significant(digits, |fixed| fixed.angle_of(y, x))? })
}
