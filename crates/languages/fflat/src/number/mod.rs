//! F♭'s numbers: decimals of any length that are rounded to a precision, and complex numbers made of them.
//!
//! A real has one form: an integer if it is one of 64 bits, else a short decimal, else an object.

mod analytic;
mod complex;
mod elementary;
mod finite;
mod fixed;
mod kinds;
mod order;
mod real;
mod short;
mod special;
mod syntax;
mod text;
mod words;

pub(crate) use complex::{imaginary_unit, is_complex, parts};
pub(crate) use kinds::{infinity, is_nan, is_number, is_real, is_zero_or_nan, nan, to_f64};
pub(crate) use order::{ceiling, compare, equal, truncated};
pub(crate) use syntax::{parse_decimal, scan};
pub(crate) use text::write;
pub(crate) use words::TOPICS;

use catena_engine::Context;
use catena_engine::{Machine, Operand};
use catena_values::{Fault, Result, Value};
use complex::Complex;
use finite::Direction;
use kinds::{Number, Real};
use real::Precision;

/// What the operators do to two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    Power,
    ShiftLeft,
    ShiftRight,
}

/// What all environments of a machine share.
struct Settings {
    precision: Precision,
    /// Those of the costly constants that have been worked out at this precision.
    constants: Vec<(&'static str, Value)>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { precision: Precision(20), constants: Vec::new() }
    }
}

/// How many significant digits results are rounded to.
#[inline]
pub(crate) fn precision(machine: &mut Machine) -> usize {
    Precision::of(machine).0
}

/// The result, unless an operand is no number.
#[inline]
pub(crate) fn compute(context: &mut Context, operation: Operation, a: &Value, b: &Value) -> Option<Result<Value>> {
    match short::compute(operation, a, b, Precision::within(context).0) {
        Some(result) => Some(Ok(result)),
        None => (is_number(a) && is_number(b)).then(|| compute_slowly(context, operation, a, b)),
    }
}

fn compute_slowly(context: &mut Context, operation: Operation, a: &Value, b: &Value) -> Result<Value> {
    let precision = Precision::within(context);
    let real = |value: &Value| Real::from_value(value.clone()).map(|Real(real)| real);
    let (z, w) = (Complex::of(a), Complex::of(b));
    let are_real = z.is_real() && w.is_real();
    match operation {
        Operation::Add if are_real => precision.add(a, b),
        Operation::Subtract if are_real => precision.subtract(a, b),
        Operation::Multiply if are_real => precision.multiply(a, b),
        Operation::Divide | Operation::FloorDivide if kinds::is_zero(b) && !is_zero_or_nan(a) => {
            Ok(kinds::complex_infinity())
        }
        Operation::Divide if are_real => precision.divide(a, b),
        Operation::FloorDivide if are_real => {
            precision.quotient(a, b, if context.compat() { Direction::TowardsZero } else { Direction::Down })
        }
        Operation::Power if are_real => precision.power(a, b),
        Operation::Add => z.plus(&w, precision).map(Value::from),
        Operation::Subtract => z.minus(&w, precision).map(Value::from),
        Operation::Multiply => z.times(&w, precision)?.without_noise().map(Value::from),
        Operation::Divide => z.over(&w, precision).map(Value::from),
        Operation::FloorDivide => Ok(z.over(&w, precision)?.to_whole(Direction::Down).into()),
        Operation::Power => analytic::power(&z, &w, precision),
        Operation::Remainder => precision.remainder(&z.re, &real(b)?),
        Operation::ShiftLeft => match truncated(b).map(usize::try_from) {
            Some(Ok(count)) => real::shifted_left(&real(a)?, count),
            _ => Err(Fault::wanted("a count that is not negative", b)),
        },
        Operation::ShiftRight => {
            let (bits, count) = (real::wrapped(&real(a)?), real::wrapped(&real(b)?));
            Ok(Value::int(bits.wrapping_shr(count.cast_unsigned()).into()))
        }
    }
}

/// The number with the other sign.
pub(crate) fn negate(value: &Value) -> Option<Result<Value>> {
    is_number(value).then(|| Ok(Complex::of(value).negated().into()))
}

/// The natural logarithm of a number.
pub(crate) fn ln(machine: &mut Machine, value: &Value) -> Option<Result<Value>> {
    if is_nan(value) && !machine.settings.compat {
        return Some(Ok(Value::int(0)));
    }
    is_number(value).then(|| analytic::evaluate(machine, Number(value.clone()), &analytic::LN))
}
