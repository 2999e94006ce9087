//! Equality and order of numbers, and their nearest machine integers.

use super::complex::Complex;
use super::finite::{Direction, Finite};
use super::kinds::{acts_as_real, is_nan, is_number, is_real, sketch};
use super::real::{self, Precision};
use super::short;
use catena_values::Value;
use std::cmp::Ordering;

/// `None` unless both are numbers. NaN equals itself.
pub(crate) fn equal(a: &Value, b: &Value) -> Option<bool> {
    let same = |a, b| compare_reals(a, b).map_or_else(|| is_nan(a) && is_nan(b), Ordering::is_eq);
    if acts_as_real(a) && acts_as_real(b) {
        return Some(same(a, b));
    }
    let (z, w) = (is_number(a) && is_number(b)).then(|| (Complex::of(a), Complex::of(b)))?;
    Some(same(&z.re, &w.re) && same(&z.im, &w.im))
}

/// Reals go by value, and a complex number by its magnitude.
#[inline]
pub(crate) fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    if acts_as_real(a) && acts_as_real(b) {
        compare_reals(a, b)
    } else {
        (is_number(a) && is_number(b)).then(|| compare_magnitudes(&Complex::of(a), &Complex::of(b)))?
    }
}

#[inline]
fn compare_reals(a: &Value, b: &Value) -> Option<Ordering> {
    short::compare(a, b).or_else(|| match Finite::of(a).zip(Finite::of(b)) {
        Some((a, b)) => Some(a.compare(&b)),
        None => sketch(a).partial_cmp(&sketch(b)),
    })
}

fn compare_magnitudes(z: &Complex, w: &Complex) -> Option<Ordering> {
    if !z.is_finite() || !w.is_finite() {
        let class = |z: &Complex| sketch(&z.re).abs() + sketch(&z.im).abs();
        return class(z).partial_cmp(&class(w));
    }
    // Like is taken from like, so that a tiny part still decides between equal large ones.
    let precision = Precision(2 * (z.length() + w.length()) + 10);
    let squares = |z: &Complex| {
        let [a, b] = [&z.re, &z.im].map(|part| precision.multiply(part, part).ok());
        a.zip(b).map(|(a, b)| if compare_reals(&a, &b) == Some(Ordering::Less) { (b, a) } else { (a, b) })
    };
    let ((a, b), (c, d)) = (squares(z)?, squares(w)?);
    compare_reals(&precision.subtract(&a, &c).ok()?, &precision.subtract(&d, &b).ok()?)
}

/// Whether the two have an order, and the first comes first.
pub(super) fn is_less(a: &Value, b: &Value) -> bool {
    compare(a, b) == Some(Ordering::Less)
}

/// The whole part of a real, cut to 64 bits.
#[inline]
pub(crate) fn truncated(value: &Value) -> Option<i64> {
    value.as_int().or_else(|| saturated(value, Direction::TowardsZero))
}

/// The least whole number that is not below a real, cut to 64 bits.
#[inline]
pub(crate) fn ceiling(value: &Value) -> Option<i64> {
    value.as_int().or_else(|| saturated(value, Direction::Up))
}

fn saturated(value: &Value, direction: Direction) -> Option<i64> {
    let whole = (is_real(value) && !is_nan(value)).then(|| real::to_whole(value, direction))?;
    Some(whole.as_int().unwrap_or_else(|| (sketch(&whole) * f64::MAX) as i64))
}
