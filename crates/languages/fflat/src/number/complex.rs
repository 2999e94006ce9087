//! Complex numbers and their arithmetic.

use super::finite::{Direction, Finite};
use super::kinds::{self, is_finite, is_zero, sketch};
use super::order::is_less;
use super::real::{self, Precision};
use catena_values::{Export, List, Object, Result, Value};

/// Two reals. One that is a value has an imaginary part that is not zero.
#[derive(Clone)]
pub(super) struct Complex {
    pub re: Value,
    pub im: Value,
}

pub(crate) fn imaginary_unit() -> Value {
    Complex::imaginary(Value::int(1)).into()
}

#[inline]
pub(crate) fn is_complex(value: &Value) -> bool {
    value.as_object::<Complex>().is_some()
}

/// The real and the imaginary part of a complex number.
pub(crate) fn parts(value: &Value) -> Option<(Value, Value)> {
    value.as_object().map(|Complex { re, im }| (re.clone(), im.clone()))
}

impl Complex {
    pub const ONE: Complex = Complex::real(Value::int(1));

    pub const fn real(re: Value) -> Complex {
        Complex { re, im: Value::int(0) }
    }

    pub const fn imaginary(im: Value) -> Complex {
        Complex { re: Value::int(0), im }
    }

    /// Any number by its parts.
    pub fn of(number: &Value) -> Complex {
        let real = || if number.is(&kinds::complex_infinity()) { kinds::infinity() } else { number.clone() };
        number.as_object().cloned().unwrap_or_else(|| Complex::real(real()))
    }

    pub fn is_real(&self) -> bool {
        is_zero(&self.im)
    }

    pub fn is_finite(&self) -> bool {
        is_finite(&self.re) && is_finite(&self.im)
    }

    fn sized_parts(&self) -> impl Iterator<Item = Finite> {
        [&self.re, &self.im].into_iter().filter_map(Finite::of).filter(|part| !part.is_zero())
    }

    /// About how many digits the two parts have.
    pub fn length(&self) -> usize {
        self.sized_parts().map(|part| part.length()).sum()
    }

    /// About the power of ten of the larger finite part.
    pub fn magnitude(&self) -> i64 {
        self.sized_parts().map(|part| part.magnitude()).max().unwrap_or(0)
    }

    fn map(&self, change: impl Fn(&Value) -> Value) -> Complex {
        Complex { re: change(&self.re), im: change(&self.im) }
    }

    pub fn negated(&self) -> Complex {
        self.map(real::negated)
    }

    pub fn rounded(&self, precision: Precision) -> Complex {
        self.map(|part| precision.round(part))
    }

    pub fn to_whole(&self, direction: Direction) -> Complex {
        self.map(|part| real::to_whole(part, direction))
    }

    pub fn conjugate(&self) -> Complex {
        Complex { re: self.re.clone(), im: real::negated(&self.im) }
    }

    pub fn times_i(&self) -> Complex {
        Complex { re: opposite(&self.im), im: self.re.clone() }
    }

    pub fn over_i(&self) -> Complex {
        Complex { re: self.im.clone(), im: opposite(&self.re) }
    }

    pub fn plus(&self, other: &Complex, precision: Precision) -> Result<Complex> {
        Ok(Complex { re: precision.add(&self.re, &other.re)?, im: precision.add(&self.im, &other.im)? })
    }

    pub fn minus(&self, other: &Complex, precision: Precision) -> Result<Complex> {
        Ok(Complex { re: precision.subtract(&self.re, &other.re)?, im: precision.subtract(&self.im, &other.im)? })
    }

    /// Every step is rounded, and zero times an infinity is zero.
    pub fn times(&self, other: &Complex, precision: Precision) -> Result<Complex> {
        let times = |a: &Value, b: &Value| {
            let vanishes = (is_zero(a) && sketch(b).is_infinite()) || (is_zero(b) && sketch(a).is_infinite());
            if vanishes { Ok(Value::int(0)) } else { precision.multiply(a, b) }
        };
        let re = precision.subtract(&times(&self.re, &other.re)?, &times(&self.im, &other.im)?)?;
        Ok(Complex { re, im: precision.add(&times(&self.re, &other.im)?, &times(&self.im, &other.re)?)? })
    }

    /// Without an imaginary part that is less than 10⁻¹⁵ of the real part.
    pub fn without_noise(self) -> Result<Complex> {
        let enlarged = Precision::MAX.multiply(&real::abs(&self.im), &Value::int(10_i64.pow(15)))?;
        Ok(if is_less(&enlarged, &real::abs(&self.re)) { Complex::real(self.re) } else { self })
    }

    pub fn over_real(&self, divisor: &Value, precision: Precision) -> Result<Complex> {
        Ok(Complex { re: precision.divide(&self.re, divisor)?, im: precision.divide(&self.im, divisor)? })
    }

    pub fn over(&self, other: &Complex, precision: Precision) -> Result<Complex> {
        if other.is_real() {
            return self.over_real(&other.re, precision);
        }
        if self.is_finite() && sketch(&other.im).is_infinite() {
            return Ok(Complex::real(Value::int(0)));
        }
        let wide = Precision(precision.0 + self.length() + other.length());
        self.times(&other.conjugate(), wide)?.over_real(&other.norm(wide)?, precision)
    }

    /// The square of the magnitude.
    pub fn norm(&self, precision: Precision) -> Result<Value> {
        precision.add(&precision.multiply(&self.re, &self.re)?, &precision.multiply(&self.im, &self.im)?)
    }

    pub fn abs(&self, precision: Precision) -> Result<Value> {
        if self.is_real() {
            Ok(real::abs(&self.re))
        } else {
            precision.sqrt(&self.norm(Precision(2 * precision.0 + 4))?)
        }
    }

    /// In (−π, π], whatever the signs of zeros.
    pub fn arg(&self, precision: Precision) -> Result<Value> {
        let unsigned = |part: &Value| if is_zero(part) { Value::int(0) } else { part.clone() };
        precision.atan2(&unsigned(&self.im), &unsigned(&self.re))
    }
}

/// The negation, but never -0.
fn opposite(part: &Value) -> Value {
    if is_zero(part) { Value::int(0) } else { real::negated(part) }
}

impl From<Complex> for Value {
    fn from(number: Complex) -> Value {
        if number.is_real() || sketch(&number.re).is_infinite() {
            return number.re;
        }
        Value::object(if sketch(&number.im).is_infinite() { Complex::imaginary(number.im) } else { number })
    }
}

impl Object for Complex {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "complex"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        let same = |a, b| super::equal(a, b) == Some(true);
        other.downcast().is_some_and(|Complex { re, im }| same(re, &self.re) && same(im, &self.im))
    }

    fn hash(&self) -> Option<u64> {
        Some(catena_values::value::hash(&self.re).rotate_left(1) ^ catena_values::value::hash(&self.im))
    }

    fn export(&self) -> Export {
        List::collect([&self.re, &self.im]).map_or(Export::Opaque, |parts| Export::Tagged("$complex", parts.into()))
    }
}
