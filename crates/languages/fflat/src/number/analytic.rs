//! The elementary functions of any number, by their formulas at a wider precision.

use super::complex::Complex;
use super::kinds::{Number, infinity, is_nan, is_zero, nan, sketch};
use super::order::is_less;
use super::real::{self, Precision};
use catena_engine::Machine;
use catena_values::{Result, Value};

const TWO: Value = Value::int(2);

/// A function of one number.
pub(super) struct Function {
    /// The result for a real, if there is a correctly rounded one.
    on_real: fn(&Value, Precision) -> Option<Result<Complex>>,
    /// The result for any number that has no NaN in it.
    formula: fn(&Complex, Precision) -> Result<Complex>,
    /// Whether it is as good as z for a tiny z, where the formula would cancel.
    starts_as_identity: bool,
}

impl Function {
    pub const fn of(formula: fn(&Complex, Precision) -> Result<Complex>) -> Function {
        Function { on_real: |_, _| None, formula, starts_as_identity: false }
    }

    const fn odd(formula: fn(&Complex, Precision) -> Result<Complex>) -> Function {
        Function { starts_as_identity: true, ..Function::of(formula) }
    }
}

fn real_result(result: Result<Value>) -> Option<Result<Complex>> {
    Some(result.map(Complex::real))
}

fn is_within_one(real: &Value) -> bool {
    !is_less(&Value::int(1), &real::abs(real))
}

pub(super) static SQRT: Function = Function { on_real: |x, p| Some(sqrt(&Complex::of(x), p)), ..Function::of(sqrt) };
pub(super) static LN: Function = Function { on_real: |x, p| Some(ln(&Complex::of(x), p)), ..Function::of(ln) };
pub(super) static EXP: Function = Function { on_real: |x, p| real_result(p.exp(x)), ..Function::of(exp) };
pub(super) static SIN: Function = Function { on_real: |x, p| real_result(p.sin(x)), ..Function::odd(sin) };
pub(super) static COS: Function =
    Function { on_real: |x, p| real_result(p.cos(x)), ..Function::of(|z, p| cosh(&z.times_i(), p)) };
pub(super) static TAN: Function =
    Function { on_real: |x, p| real_result(p.tan(x)), ..Function::odd(|z, p| Ok(tanh(&z.times_i(), p)?.over_i())) };
pub(super) static ASIN: Function =
    Function { on_real: |x, p| is_within_one(x).then(|| p.asin(x).map(Complex::real)), ..Function::odd(asin) };
pub(super) static ACOS: Function =
    Function { on_real: |x, p| is_within_one(x).then(|| p.acos(x).map(Complex::real)), ..Function::of(acos) };
pub(super) static ATAN: Function = Function { on_real: |x, p| Some(atan(&Complex::of(x), p)), ..Function::odd(atan) };
pub(super) static SINH: Function = Function::odd(sinh);
pub(super) static COSH: Function = Function::of(cosh);
pub(super) static TANH: Function = Function::odd(tanh);
pub(super) static ASINH: Function = Function::odd(asinh);
pub(super) static ACOSH: Function = Function::of(acosh);
pub(super) static ATANH: Function = Function::odd(atanh);

pub(super) fn evaluate(machine: &mut Machine, Number(number): Number, function: &Function) -> Result<Value> {
    let (z, precision) = (Complex::of(&number), Precision::of(machine));
    if is_nan(&z.re) || is_nan(&z.im) {
        return Ok(nan());
    }
    if let Some(result) = z.is_real().then(|| (function.on_real)(&z.re, precision)).flatten() {
        return result.map(Value::from);
    }
    let lost = z.magnitude().min(0).unsigned_abs() as usize;
    if function.starts_as_identity && (lost > precision.0 || is_zero(&number)) {
        return Ok(z.rounded(precision).into());
    }
    let wide = Precision(precision.0 + 10 + z.length() + lost.min(precision.0));
    Ok((function.formula)(&z, wide)?.rounded(precision).into())
}

/// exp(w · ln z)
pub(super) fn power(z: &Complex, w: &Complex, precision: Precision) -> Result<Value> {
    let wide = Precision(precision.0 + 10 + w.magnitude().clamp(0, 1000) as usize);
    // Small whole powers are multiplied out, so that the square of i has no imaginary part.
    if let Some(count @ -1024..=1024) = w.re.as_int().filter(|_| w.is_real() && z.is_finite()) {
        let mut power = Complex::ONE;
        for bit in (0..=count.unsigned_abs().max(1).ilog2()).rev() {
            power = power.times(&power, wide)?;
            if count.unsigned_abs() >> bit & 1 == 1 {
                power = power.times(z, wide)?;
            }
        }
        let power = if count < 0 { Complex::ONE.over(&power, wide)? } else { power };
        let unsigned = power.plus(&Complex::real(Value::int(0)), precision)?;
        return Ok(unsigned.into());
    }
    // As a value, a logarithm whose real part is infinite is that real.
    let logarithm = Value::from(w.times(&ln(z, wide)?, wide)?);
    Ok(exp(&Complex::of(&logarithm), wide)?.rounded(precision).into())
}

fn halved(z: &Complex, precision: Precision) -> Result<Complex> {
    z.over_real(&TWO, precision)
}

/// The size with the sign of another real.
fn signed_as(size: Value, model: &Value) -> Value {
    if sketch(model) < 0.0 { real::negated(&size) } else { size }
}

fn sqrt(z: &Complex, precision: Precision) -> Result<Complex> {
    let is_leftwards = sketch(&z.re) < 0.0;
    if z.is_real() {
        let root = precision.sqrt(&signed_as(z.re.clone(), &z.re))?;
        return Ok(if is_leftwards { Complex::imaginary(root) } else { Complex::real(root) });
    }
    let sum = precision.add(&z.abs(precision)?, &real::abs(&z.re))?;
    let large = precision.sqrt(&precision.divide(&sum, &TWO)?)?;
    let small = precision.divide(&real::abs(&z.im), &precision.add(&large, &large)?)?;
    let (re, im) = if is_leftwards { (small, large) } else { (large, small) };
    Ok(Complex { re, im: signed_as(im, &z.im) })
}

pub(super) fn ln(z: &Complex, precision: Precision) -> Result<Complex> {
    let re = if z.is_real() {
        precision.ln(&z.re)?
    } else {
        precision.divide(&precision.ln(&z.norm(Precision(2 * precision.0))?)?, &TWO)?
    };
    Ok(Complex { re, im: z.arg(precision)? })
}

/// a·cos(angle) + b·sin(angle)·i
fn turned(a: Value, b: &Value, angle: &Value, precision: Precision) -> Result<Complex> {
    if is_zero(angle) {
        return Ok(Complex::real(a));
    }
    let times = |size: &Value, factor: Value| {
        if is_zero(size) && !is_nan(&factor) { Ok(Value::int(0)) } else { precision.multiply(size, &factor) }
    };
    let (re, im) = (times(&a, precision.cos(angle)?)?, times(b, precision.sin(angle)?)?);
    Ok(if is_nan(&re) { Complex::real(re) } else { Complex { re, im } })
}

pub(super) fn exp(z: &Complex, precision: Precision) -> Result<Complex> {
    let size = precision.exp(&z.re)?;
    turned(size.clone(), &size, &z.im, precision)
}

/// Of a real.
fn sinh_cosh(x: &Value, precision: Precision) -> Result<(Value, Value)> {
    let up = precision.exp(x)?;
    let down = precision.divide(&Value::int(1), &up)?;
    let halves = halved(&Complex { re: precision.subtract(&up, &down)?, im: precision.add(&up, &down)? }, precision)?;
    let is_tiny = Complex::of(x).magnitude() < -(precision.0 as i64) / 3;
    Ok((if is_tiny { x.clone() } else { halves.re }, halves.im))
}

fn sinh(z: &Complex, precision: Precision) -> Result<Complex> {
    let (sinh, cosh) = sinh_cosh(&z.re, precision)?;
    turned(sinh, &cosh, &z.im, precision)
}

fn cosh(z: &Complex, precision: Precision) -> Result<Complex> {
    let (sinh, cosh) = sinh_cosh(&z.re, precision)?;
    turned(cosh, &sinh, &z.im, precision)
}

pub(super) fn sin(z: &Complex, precision: Precision) -> Result<Complex> {
    Ok(sinh(&z.times_i(), precision)?.over_i())
}

fn tanh(z: &Complex, precision: Precision) -> Result<Complex> {
    if is_less(&Value::int(10_i64.pow(15)), &real::abs(&z.re)) {
        return Ok(Complex::real(signed_as(Value::int(1), &z.re)));
    }
    // (sinh x·cosh x + i·sin y·cos y) / (sinh² x + cos² y), in which nothing cancels.
    let ((sinh, cosh), sin, cos) = (sinh_cosh(&z.re, precision)?, precision.sin(&z.im)?, precision.cos(&z.im)?);
    let above = Complex { re: precision.multiply(&sinh, &cosh)?, im: precision.multiply(&sin, &cos)? };
    above.over_real(&Complex { re: sinh, im: cos }.norm(precision)?, precision)
}

fn asinh(z: &Complex, precision: Precision) -> Result<Complex> {
    let leading = if is_zero(&z.re) { &z.im } else { &z.re };
    if !z.is_finite() {
        return Ok(Complex::real(signed_as(infinity(), leading)));
    }
    if is_zero(&z.re) && is_within_one(&z.im) {
        return precision.asin(&z.im).map(Complex::imaginary);
    }
    // The function is odd, and on this side the formula would cancel.
    if sketch(leading) < 0.0 {
        return Ok(asinh(&z.negated(), precision)?.negated());
    }
    ln(&z.plus(&sqrt(&z.times(z, precision)?.plus(&Complex::ONE, precision)?, precision)?, precision)?, precision)
}

fn asin(z: &Complex, precision: Precision) -> Result<Complex> {
    if sketch(&z.im).is_infinite() {
        return Ok(z.clone());
    }
    Ok(asinh(&z.times_i(), precision)?.over_i())
}

fn acos(z: &Complex, precision: Precision) -> Result<Complex> {
    Complex::real(precision.half_pi()?).minus(&asin(z, precision)?, precision)
}

fn acosh(z: &Complex, precision: Precision) -> Result<Complex> {
    if !z.is_finite() {
        return Ok(Complex::real(infinity()));
    }
    if z.is_real() && is_within_one(&z.re) {
        return precision.acos(&z.re).map(Complex::imaginary);
    }
    let (below, above) = (z.minus(&Complex::ONE, precision)?, z.plus(&Complex::ONE, precision)?);
    ln(&z.plus(&sqrt(&below, precision)?.times(&sqrt(&above, precision)?, precision)?, precision)?, precision)
}

fn atan(z: &Complex, precision: Precision) -> Result<Complex> {
    if z.is_real() {
        return precision.atan2(&z.re, &Value::int(1)).map(Complex::real);
    }
    if !z.is_finite() {
        return Ok(Complex::real(signed_as(precision.half_pi()?, &z.im)));
    }
    Ok(half_log_ratio(&z.over_i(), precision)?.times_i())
}

/// ln((1 + z) / (1 − z)) / 2
fn half_log_ratio(z: &Complex, precision: Precision) -> Result<Complex> {
    // For a large z the ratio is near -1.
    let wide = Precision(precision.0 + z.magnitude().clamp(0, 1000) as usize);
    let (above, below) = (Complex::ONE.plus(z, wide)?, Complex::ONE.minus(z, wide)?);
    if z.is_real() && is_zero(&below.re) {
        return Ok(Complex::real(infinity()));
    }
    halved(&ln(&above.over(&below, wide)?, precision)?, precision)
}

fn atanh(z: &Complex, precision: Precision) -> Result<Complex> {
    let result = atan(&z.times_i(), precision)?.over_i();
    let is_on_cut = z.is_real() && !is_within_one(&z.re);
    Ok(if is_on_cut {
        Complex { im: signed_as(real::abs(&result.im), &real::negated(&z.re)), ..result }
    } else {
        result
    })
}
