//! Arithmetic on unbounded integers and floats.

use catena_values::{Fault, Result, Value, View, big, number};
use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use dashu_ratio::Relaxed;
use std::borrow::Cow;
use std::cmp::Ordering;

/// A value as a number. A boolean is 0 or 1.
#[derive(Clone, Copy)]
pub(crate) enum Number<'a> {
    Int(i64),
    Big(&'a IBig),
    Float(f64),
}

impl<'a> Number<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Number<'a>> {
        match value.view() {
            View::Bool(flag) => Some(Number::Int(flag.into())),
            View::Int(number) => Some(Number::Int(number)),
            View::Big(number) => Some(Number::Big(number)),
            View::Float(number) => Some(Number::Float(number)),
            _ => number::foreign_float(value).map(Number::Float),
        }
    }

    /// The number that an operand must be.
    #[inline]
    pub fn expect(value: &'a Value) -> Result<Number<'a>> {
        Number::of(value).ok_or_else(|| Fault::wanted("a number", value))
    }

    #[inline]
    pub fn to_float(self) -> Result<f64> {
        match self {
            Number::Int(number) => Ok(number as f64),
            Number::Float(number) => Ok(number),
            Number::Big(number) => finite(number.to_f64().value()),
        }
    }

    fn to_big(self) -> Option<Cow<'a, IBig>> {
        match self {
            Number::Int(number) => Some(Cow::Owned(number.into())),
            Number::Big(number) => Some(Cow::Borrowed(number)),
            Number::Float(_) => None,
        }
    }

    pub fn is_zero(self) -> bool {
        matches!(self, Number::Int(0) | Number::Float(0.0))
    }

    /// The exact order. `None` with NaN.
    #[inline]
    pub fn compare(self, other: Number<'_>) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(&b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(&b),
            (_, Number::Float(b)) => self.compare_integer_with(b),
            (Number::Float(a), _) => other.compare_integer_with(a).map(Ordering::reverse),
            _ => Some(self.to_big()?.cmp(&other.to_big()?)),
        }
    }

    fn compare_integer_with(self, float: f64) -> Option<Ordering> {
        match self {
            Number::Int(small) if small.unsigned_abs() < 1 << f64::MANTISSA_DIGITS => {
                (small as f64).partial_cmp(&float)
            }
            _ if !float.is_finite() => 0.0.partial_cmp(&float),
            // The integer is beyond any float that has a fraction, so truncating changes nothing.
            _ => Some((*self.to_big()?).cmp(&IBig::try_from(float.trunc()).ok()?)),
        }
    }

    #[inline]
    fn combine(
        self,
        other: Number<'_>,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        big: impl FnOnce(&IBig, &IBig) -> Result<IBig>,
        float: impl FnOnce(f64, f64) -> f64,
    ) -> Result<Value> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) if let Some(result) = small(a, b) => Ok(result.into()),
            _ if let (Some(a), Some(b)) = (self.to_big(), other.to_big()) => big(&a, &b).map(Value::from),
            _ => Ok(float(self.to_float()?, other.to_float()?).into()),
        }
    }

    #[inline]
    pub fn add(self, other: Number<'_>) -> Result<Value> {
        self.combine(other, i64::checked_add, |a, b| Ok(a + b), |a, b| a + b)
    }

    pub fn subtract(self, other: Number<'_>) -> Result<Value> {
        self.combine(other, i64::checked_sub, |a, b| Ok(a - b), |a, b| a - b)
    }

    pub fn multiply(self, other: Number<'_>) -> Result<Value> {
        self.combine(other, i64::checked_mul, number::multiply, |a, b| a * b)
    }

    /// The remainder with the sign of the divisor, which is not zero.
    pub fn modulo(self, divisor: Number<'_>) -> Result<Value> {
        let small = |a: i64, b| a.checked_rem_euclid(b).map(|rest| if b < 0 && rest != 0 { rest + b } else { rest });
        let big = |a: &IBig, b: &IBig| Ok(number::divide_floor(a, b)?.1);
        self.combine(divisor, small, big, |a, b| match a % b {
            0.0 => 0.0_f64.copysign(b),
            rest if (rest < 0.0) != (b < 0.0) => rest + b,
            rest => rest,
        })
    }

    /// The float nearest to the quotient. The divisor is not zero.
    pub fn divide(self, divisor: Number<'_>) -> Result<f64> {
        let is_exact_as_float = |number| matches!(number, Number::Int(small) if small.unsigned_abs() < 1 << 53);
        match (self.to_big(), divisor.to_big()) {
            (Some(a), Some(b)) if !(a.is_zero() || is_exact_as_float(self) && is_exact_as_float(divisor)) => {
                finite(big::binary(&*a, &*b, |a, b| {
                    Relaxed::from_parts(a.clone() * b.sign(), b.unsigned_abs()).to_f64().value()
                })?)
            }
            (Some(a), Some(b)) if a.is_zero() => Ok(0.0 * b.sign()),
            _ => Ok(self.to_float()? / divisor.to_float()?),
        }
    }
}

fn finite(float: f64) -> Result<f64> {
    if float.is_finite() { Ok(float) } else { Err(Fault::new("the number is too large for a float")) }
}
