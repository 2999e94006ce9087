//! The gamma function and the error functions, to about 25 digits.

use super::analytic::{self, Function};
use super::complex::Complex;
use super::kinds::{Number, complex_infinity, from_f64, infinity, is_finite, is_whole, is_zero, nan, sketch};
use super::order::is_less;
use super::real::{self, Precision};
use catena_engine::Machine;
use catena_values::{Result, Value};

/// What the series and fractions here are good for.
const GOOD: Precision = Precision(25);
/// Room for that, for the whole part of a logarithm, and for what 1 − erf cancels.
const WORKING: Precision = Precision(48);

/// The coefficients of Stirling's series, as fractions, and from where on they are enough.
const STIRLING: [(i64, i64); 9] = [
    (1, 12),
    (-1, 360),
    (1, 1260),
    (-1, 1680),
    (1, 1188),
    (-691, 360_360),
    (1, 156),
    (-3617, 122_400),
    (43867, 244_188),
];
const STIRLING_FROM: Value = Value::int(32);

static GAMMA: Function = Function::of(|z, _| Ok(gamma_of(z)?.rounded(GOOD)));

pub(super) fn gamma(machine: &mut Machine, Number(number): Number) -> Result<Value> {
    match sketch(&number) {
        0.0 | f64::INFINITY => Ok(infinity()),
        -1.0 if is_whole(&number) => Ok(complex_infinity()),
        _ if !Complex::of(&number).is_finite() => Ok(nan()),
        _ => analytic::evaluate(machine, Number(number), &GAMMA),
    }
}

fn pi() -> Result<Value> {
    WORKING.acos(&Value::int(-1))
}

fn gamma_of(z: &Complex) -> Result<Complex> {
    let pi = Complex::real(pi()?);
    if sketch(&z.re) < 0.0 {
        // The sine is taken of what is left after whole turns, which is exact.
        let within_turn = Complex { re: Precision::MAX.remainder(&z.re, &Value::int(2))?, im: z.im.clone() };
        let sine = analytic::sin(&pi.times(&within_turn, WORKING)?, WORKING)?;
        return pi.over(&sine.times(&gamma_of(&Complex::ONE.minus(z, WORKING)?)?, WORKING)?, WORKING);
    }
    let (mut z, mut skipped) = (z.clone(), Complex::ONE);
    while is_less(&z.re, &STIRLING_FROM) {
        (skipped, z) = (skipped.times(&z, WORKING)?, z.plus(&Complex::ONE, WORKING)?);
    }
    let inverse = Complex::ONE.over(&z, WORKING)?;
    let (square, mut series) = (inverse.times(&inverse, WORKING)?, Complex::real(Value::int(0)));
    for (above, below) in STIRLING.into_iter().rev() {
        let coefficient = Complex::real(WORKING.divide(&above.into(), &below.into())?);
        series = series.times(&square, WORKING)?.plus(&coefficient, WORKING)?;
    }
    let leading = z.minus(&Complex::real(from_f64(0.5)), WORKING)?.times(&analytic::ln(&z, WORKING)?, WORKING)?;
    let logarithm = leading.minus(&z, WORKING)?.plus(&series.times(&inverse, WORKING)?, WORKING)?;
    let root = Complex::real(WORKING.sqrt(&WORKING.add(&pi.re, &pi.re)?)?);
    analytic::exp(&logarithm, WORKING)?.times(&root, WORKING)?.over(&skipped, WORKING)
}

pub(super) fn erf(x: &Value, precision: Precision) -> Result<Value> {
    Ok(precision.round(&GOOD.round(&error_functions(x)?.0)))
}

pub(super) fn erfc(x: &Value, precision: Precision) -> Result<Value> {
    Ok(precision.round(&GOOD.round(&error_functions(x)?.1)))
}

/// erf and erfc. Whichever is near zero is worked out, and the other is what it leaves of 1.
fn error_functions(x: &Value) -> Result<(Value, Value)> {
    let rest = |part: &Value| WORKING.subtract(&Value::int(1), part);
    if sketch(x) < 0.0 {
        let erf = real::negated(&error_functions(&real::negated(x))?.0);
        return Ok((erf.clone(), rest(&erf)?));
    }
    if !is_finite(x) || is_zero(x) {
        let erf = if sketch(x).is_infinite() { Value::int(1) } else { x.clone() };
        return Ok((erf.clone(), rest(&erf)?));
    }
    let square = WORKING.multiply(x, x)?;
    let bell = WORKING.divide(&WORKING.exp(&real::negated(&square))?, &WORKING.sqrt(&pi()?)?)?;
    if is_less(x, &Value::int(6)) {
        let (ratio, mut term) = (WORKING.add(&square, &square)?, WORKING.add(x, x)?);
        let (mut sum, mut before, mut odd) = (term.clone(), Value::int(0), 1);
        while is_less(&before, &sum) {
            odd += 2;
            term = WORKING.divide(&WORKING.multiply(&term, &ratio)?, &Value::int(odd))?;
            (before, sum) = (sum.clone(), WORKING.add(&sum, &term)?);
        }
        let erf = WORKING.multiply(&sum, &bell)?;
        return Ok((erf.clone(), rest(&erf)?));
    }
    let mut fraction = x.clone();
    for level in (1..=60).rev() {
        fraction = WORKING.add(x, &WORKING.divide(&Value::int(level), &WORKING.add(&fraction, &fraction)?)?)?;
    }
    let erfc = WORKING.divide(&bell, &fraction)?;
    Ok((rest(&erfc)?, erfc))
}
