//! Arithmetic on reals, as IEEE 754 has it. Every operand is a real, or ComplexInfinity for Infinity.

use super::finite::{Direction, Finite, scaled};
use super::kinds::{from_f64, is_finite, is_zero, sketch};
use super::{Operation, Settings, short};
use catena_engine::Context;
use catena_engine::Machine;
use catena_values::number::check_bits;
use catena_values::value::Decimal;
use catena_values::{Result, Value};
use dashu_base::{BitTest, DivRem};
use dashu_int::UBig;

/// How many significant digits a result is rounded to.
#[derive(Clone, Copy)]
pub(super) struct Precision(pub usize);

impl Precision {
    /// More digits than any number can have.
    pub const MAX: Precision = Precision(1_000_000_000);

    #[inline]
    pub fn of(machine: &mut Machine) -> Precision {
        Precision::within(machine.context())
    }

    #[inline]
    pub fn within(context: &mut Context) -> Precision {
        context.state::<Settings>().precision
    }

    pub fn round(self, real: &Value) -> Value {
        Finite::of(real).map_or_else(|| real.clone(), |finite| finite.rounded(self.0).into())
    }

    /// Tries the short arithmetic, then the general one, and leaves the rest to floats.
    #[inline(always)]
    fn apply(
        self,
        operation: Operation,
        (a, b): (&Value, &Value),
        general: impl FnOnce(Finite, Finite) -> Option<Result<Finite>>,
        by_class: fn(f64, f64) -> f64,
    ) -> Result<Value> {
        if let Some(result) = short::compute(operation, a, b, self.0) {
            return Ok(result);
        }
        match Finite::of(a).zip(Finite::of(b)).and_then(|(a, b)| general(a, b)) {
            Some(result) => Ok(result?.rounded(self.0).into()),
            None => Ok(from_f64(by_class(sketch(a), sketch(b)))),
        }
    }

    pub fn add(self, a: &Value, b: &Value) -> Result<Value> {
        self.apply(Operation::Add, (a, b), |a, b| Some(a.plus(&b, self.0)), |a, b| a + b)
    }

    pub fn subtract(self, a: &Value, b: &Value) -> Result<Value> {
        self.apply(Operation::Subtract, (a, b), |a, b| Some(a.plus(&b.negated(), self.0)), |a, b| a - b)
    }

    pub fn multiply(self, a: &Value, b: &Value) -> Result<Value> {
        self.apply(Operation::Multiply, (a, b), |a, b| Some(a.times(&b)), |a, b| a * b)
    }

    pub fn divide(self, a: &Value, b: &Value) -> Result<Value> {
        self.apply(Operation::Divide, (a, b), |a, b| (!b.is_zero()).then(|| a.over(&b, self.0)), |a, b| a / b)
    }

    pub fn remainder(self, a: &Value, b: &Value) -> Result<Value> {
        if is_finite(a) && sketch(b).is_infinite() {
            return Ok(self.round(a));
        }
        self.apply(Operation::Remainder, (a, b), |a, b| (!b.is_zero()).then(|| a.remainder(&b)), |a, b| a % b)
    }

    /// The exact quotient made whole, and then rounded.
    pub fn quotient(self, a: &Value, b: &Value, direction: Direction) -> Result<Value> {
        let Some((x, y)) = Finite::of(a).zip(Finite::of(b)).filter(|_| !is_zero(b)) else { return self.divide(a, b) };
        // So far below the last digit kept, the fraction cannot turn the rounding.
        if x.magnitude() - y.magnitude() > (self.0 + x.length() + y.length() + 5) as i64 {
            return self.divide(a, b);
        }
        let (is_negative, exponent) = (x.is_negative != y.is_negative, x.exponent.min(y.exponent));
        let (whole, rest) = if x.compare_size(&y).is_lt() {
            (UBig::ZERO, x.coefficient)
        } else {
            catena_values::big::binary(
                &scaled(&x.coefficient, x.exponent - exponent)?,
                &scaled(&y.coefficient, y.exponent - exponent)?,
                |a, b| a.div_rem(b),
            )?
        };
        let coefficient = whole + u8::from(!rest.is_zero() && direction.goes_outwards(is_negative, false));
        Ok(Finite { is_negative, coefficient, exponent: 0 }.rounded(self.0).into())
    }

    pub fn sqrt(self, real: &Value) -> Result<Value> {
        match Finite::of(real).filter(|finite| !finite.is_negative) {
            Some(finite) => Ok(finite.sqrt(self.0)?.rounded(self.0).into()),
            None => Ok(from_f64(sketch(real).sqrt())),
        }
    }
}

pub(super) fn negated(real: &Value) -> Value {
    let short = match (real.as_int(), real.as_decimal()) {
        (Some(whole), _) if whole != 0 => whole.checked_neg().map(Value::int),
        (_, decimal) => decimal.and_then(|short| Value::decimal(Decimal { is_negative: !short.is_negative, ..short })),
    };
    let long = || Finite::of(real).map(|finite| finite.negated().into());
    short.or_else(long).unwrap_or_else(|| from_f64(-sketch(real)))
}

pub(super) fn abs(real: &Value) -> Value {
    if sketch(real).is_sign_negative() { negated(real) } else { real.clone() }
}

pub(super) fn to_whole(real: &Value, direction: Direction) -> Value {
    if real.as_int().is_some() {
        return real.clone();
    }
    let short = real.as_decimal().filter(|short| short.exponent < 0).and_then(|number| {
        let (whole, tenths) = short::split(number);
        let coefficient = whole + u128::from(direction.goes_outwards(number.is_negative, tenths >= 5));
        Value::decimal(Decimal { coefficient, exponent: 0, ..number })
    });
    let long = || Finite::of(real).map(|finite| finite.into_whole(direction).into());
    short.or_else(long).unwrap_or_else(|| real.clone())
}

/// Exactly, times a power of two.
pub(super) fn shifted_left(real: &Value, count: usize) -> Result<Value> {
    let Some(finite) = Finite::of(real).filter(|finite| !finite.is_zero()) else { return Ok(real.clone()) };
    check_bits(finite.coefficient.bit_len().saturating_add(count))?;
    Ok(Finite { coefficient: finite.coefficient << count, ..finite }.into())
}

/// The low 32 bits of the whole part, or 0 if it has none.
#[inline]
pub(super) fn wrapped(real: &Value) -> i32 {
    let low_bits = || {
        let whole = Finite::of(real)?.into_whole(Direction::TowardsZero);
        let bits = (whole.coefficient % (1_u64 << 32)) as i32;
        let bits = bits.wrapping_mul(10_i32.wrapping_pow(whole.exponent.min(32) as u32));
        Some(if whole.is_negative { bits.wrapping_neg() } else { bits })
    };
    real.as_int().map(|whole| whole as i32).or_else(low_bits).unwrap_or(0)
}
