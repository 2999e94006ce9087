//! Exact fractions. A whole number is always one of the engine's integers.

use catena_values::number::{self, check_bits};
use catena_values::{Export, Fault, Object, Result, Text, Value, View, big};
use dashu_base::{Abs, BitTest, DivRemEuclid, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::BuildHasher;

/// A number that is not whole.
struct Fraction(RBig);

impl Object for Fraction {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "fraction"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast().is_some_and(|Fraction(other)| *other == self.0)
    }

    fn hash(&self) -> Option<u64> {
        Some(foldhash::fast::FixedState::default().hash_one(&self.0))
    }

    fn nearest_float(&self) -> Option<f64> {
        Some(self.0.to_f64().value())
    }

    fn export(&self) -> Export {
        Export::Tagged("$fraction", written(&self.0).into())
    }

    fn footprint(&self) -> usize {
        bits(&self.0) / 4
    }
}

fn bits(number: &RBig) -> usize {
    number.numerator().bit_len().max(number.denominator().bit_len())
}

fn written(number: &RBig) -> Text {
    big::compute(bits(number), (number, &()), |number, ()| number.to_string()).unwrap_or_default().into()
}

pub(crate) fn from_exact(number: RBig) -> Value {
    if number.denominator().is_one() { number.into_parts().0.into() } else { Value::object(Fraction(number)) }
}

/// The number, if it is not whole.
pub(crate) fn as_fraction(value: &Value) -> Option<&RBig> {
    value.as_object().map(|Fraction(fraction)| fraction)
}

pub(crate) fn is_number(value: &Value) -> bool {
    match value.view() {
        View::Int(_) | View::Big(_) | View::Decimal(_) => true,
        View::Float(float) => float.is_finite(),
        View::Object(object) => as_fraction(value).is_some() || object.nearest_float().is_some(),
        _ => false,
    }
}

/// Another language's decimal as it is, or its float by its shortest digits.
#[cold]
fn from_foreign(value: &Value) -> Option<RBig> {
    let numeral = match (value.view(), value.export()) {
        (View::Float(float), _) if float.is_finite() => format!("{float:e}"),
        (View::Decimal(decimal), _) => decimal.to_string(),
        (_, Some((_, Export::Numeral(digits)))) => digits,
        _ => return None,
    };
    exact(&parse_decimal(&numeral)?).ok().map(Cow::into_owned)
}

pub(crate) fn exact(value: &Value) -> Result<Cow<'_, RBig>> {
    let whole = || number::as_integer(value).map(|whole| Cow::Owned(whole.into_owned().into()));
    as_fraction(value)
        .map(Cow::Borrowed)
        .or_else(whole)
        .or_else(|| from_foreign(value).map(Cow::Owned))
        .ok_or_else(|| Fault::wanted("a number", value))
}

/// How a fraction becomes a whole number: it is rounded down, or with `--compat` towards zero.
pub(crate) fn whole(value: &Value, compat: bool) -> Result<Cow<'_, IBig>> {
    match number::as_integer(value) {
        Some(whole) => Ok(whole),
        None => exact(value).map(|fraction| Cow::Owned(if compat { fraction.trunc() } else { fraction.floor() })),
    }
}

/// The whole number, or the nearest that has 64 bits.
#[inline]
pub(crate) fn small(value: &Value, compat: bool) -> Result<i64> {
    let saturated = |whole: Cow<'_, IBig>| {
        i64::try_from(&*whole).unwrap_or(if whole.sign() == Sign::Negative { i64::MIN } else { i64::MAX })
    };
    value.as_int().map_or_else(|| whole(value, compat).map(saturated), Ok)
}

/// The whole number as a count, of which a negative one is 0.
#[inline]
pub(crate) fn count(value: &Value, compat: bool) -> Result<usize> {
    Ok(small(value, compat)?.try_into().unwrap_or(0))
}

/// The whole number modulo a length, from 0 up.
#[inline]
pub(crate) fn wrapped(value: &Value, length: usize, compat: bool) -> Result<usize> {
    if length == 0 {
        return Err(Fault::new("there is nothing to pick from"));
    }
    Ok(match value.as_int() {
        Some(small) if (small as u64) < length as u64 => small as usize,
        Some(small) => small.rem_euclid(length as i64) as usize,
        None => (&*whole(value, compat)?).div_rem_euclid(IBig::from(length)).1.try_into().unwrap_or(0),
    })
}

/// The decimal digits of the whole number, without its sign.
pub(crate) fn digits(value: &Value, compat: bool) -> Result<Text> {
    Ok(match value.as_int().and_then(i64::checked_abs) {
        Some(small) => Text::from_int(small),
        None => big::digits(&(&*whole(value, compat)?).unsigned_abs()).into(),
    })
}

/// `12`, `-12` or `7/2`.
pub(crate) fn plain(value: &Value) -> Result<Text> {
    match value.view() {
        View::Int(small) => Ok(Text::from_int(small)),
        View::Big(whole) => Ok(big::digits(whole).into()),
        _ => Ok(written(&*exact(value)?)),
    }
}

/// The number that [`plain`] would write so, or one that is not in lowest terms.
pub(crate) fn parse_plain(text: &str) -> Option<Value> {
    let Some((numerator, denominator)) = text.split_once('/') else { return number::parse_integer(text) };
    let denominator =
        number::parse_integer(denominator).filter(|_| denominator.starts_with(|first: char| first.is_ascii_digit()))?;
    divide(&number::parse_integer(numerator)?, &denominator).ok()
}

/// The exact value of digits with perhaps a sign, a point and an exponent.
pub(crate) fn parse_decimal(text: &str) -> Option<Value> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (before, after) = digits.split_once('.').unwrap_or((digits, ""));
    let scale = power(&Value::int(10), &exponent.parse::<i64>().ok()?.checked_sub(after.len() as i64)?.into()).ok()?;
    multiply(&number::parse_integer(&format!("{before}{after}"))?, &scale).ok()
}

/// Applies an operation to two whole numbers, or else to two fractions, whose parts may multiply.
fn combine(
    a: &Value,
    b: &Value,
    on_wholes: impl FnOnce(&IBig, &IBig) -> Result<Value>,
    on_fractions: impl FnOnce(&RBig, &RBig) -> RBig + Send + 'static,
) -> Result<Value> {
    if let (Some(a), Some(b)) = (number::as_integer(a), number::as_integer(b)) {
        return on_wholes(&a, &b);
    }
    let (a, b) = (exact(a)?, exact(b)?);
    check_bits(bits(&a) + bits(&b))?;
    big::compute(bits(&a) + bits(&b), (&*a, &*b), on_fractions).map(from_exact)
}

pub(crate) fn add(a: &Value, b: &Value) -> Result<Value> {
    combine(a, b, |a, b| Ok((a + b).into()), |a, b| a + b)
}

pub(crate) fn subtract(a: &Value, b: &Value) -> Result<Value> {
    combine(a, b, |a, b| Ok((a - b).into()), |a, b| a - b)
}

pub(crate) fn multiply(a: &Value, b: &Value) -> Result<Value> {
    combine(a, b, |a, b| number::multiply(a, b).map(Value::from), |a, b| a * b)
}

#[inline]
pub(crate) fn is_zero(value: &Value) -> bool {
    value.as_int() == Some(0)
        || value.as_float() == Some(0.0)
        || value.as_decimal().is_some_and(|decimal| decimal.coefficient == 0)
}

fn divisor(value: &Value) -> Result<&Value> {
    if is_zero(value) { Err(Fault::new("the divisor is zero")) } else { Ok(value) }
}

pub(crate) fn divide(a: &Value, b: &Value) -> Result<Value> {
    combine(
        a,
        divisor(b)?,
        |a, b| big::binary(a, b, |a, b| RBig::from_parts_signed(a.clone(), b.clone())).map(from_exact),
        |a, b| a / b,
    )
}

pub(crate) fn divide_floor(a: &Value, b: &Value) -> Result<Value> {
    combine(a, divisor(b)?, |a, b| Ok(number::divide_floor(a, b)?.0.into()), |a, b| (a / b).floor().into())
}

pub(crate) fn modulo(a: &Value, b: &Value) -> Result<Value> {
    combine(a, divisor(b)?, |a, b| Ok(number::divide_floor(a, b)?.1.into()), |a, b| a - b * RBig::from((a / b).floor()))
}

pub(crate) fn compare(a: &Value, b: &Value) -> Result<Ordering> {
    match (number::as_integer(a), number::as_integer(b)) {
        (Some(a), Some(b)) => Ok(a.cmp(&b)),
        _ => {
            let (a, b) = (exact(a)?, exact(b)?);
            big::compute(bits(&a).min(bits(&b)), (&*a, &*b), RBig::cmp)
        }
    }
}

pub(crate) fn power(base: &Value, exponent: &Value) -> Result<Value> {
    let (a, b) = (exact(base)?, exact(exponent)?);
    if b.denominator().is_one() {
        return whole_power(&a, b.numerator());
    }
    if a.sign() == Sign::Negative {
        return Err(Fault::wanted("a base that is not negative, for an exponent that is not whole", base));
    }
    let roots =
        |a: &RBig, degree: &UBig| root(&a.numerator().unsigned_abs(), degree).zip(root(a.denominator(), degree));
    // A root of a high degree takes many rounds.
    if let Some((above, below)) = big::compute(bits(&a) << 6, (&*a, b.denominator()), roots)? {
        return whole_power(&RBig::from_parts(above.into(), below), b.numerator());
    }
    let near = a.to_f64().value();
    let result =
        Some(near.powf(b.to_f64().value())).filter(|result| [near, *result].iter().all(|x| x.is_finite() && *x != 0.0));
    let result = result.and_then(|result| RBig::try_from(result).ok());
    result.map(from_exact).ok_or_else(|| Fault::new("the power is irrational, and beyond the range of a double"))
}

/// The root of this degree, if it is whole.
fn root(number: &UBig, degree: &UBig) -> Option<UBig> {
    if *number <= UBig::ONE {
        return Some(number.clone());
    }
    let degree = usize::try_from(degree).ok().filter(|degree| *degree < number.bit_len())?;
    Some(number.nth_root(degree)).filter(|root| root.pow(degree) == *number)
}

fn whole_power(base: &RBig, exponent: &IBig) -> Result<Value> {
    let (size, is_inverse) = (exponent.unsigned_abs(), exponent.sign() == Sign::Negative);
    if base.is_zero() && is_inverse {
        return Err(Fault::new("0 has no negative powers"));
    }
    // For 0, 1 and -1 only the parity of the exponent matters.
    let is_unit = base.denominator().is_one() && base.numerator().abs() <= IBig::ONE;
    let size =
        if is_unit && !size.is_zero() { 2 - usize::from(size.bit(0)) } else { size.try_into().unwrap_or(usize::MAX) };
    let largest = base.numerator().unsigned_abs().max(base.denominator().clone());
    let bits = (number::log2(&largest) * size as f64) as usize;
    check_bits(bits)?;
    let raise = move |base: &RBig, &size: &usize| {
        if is_inverse { RBig::ONE / base.pow(size as isize) } else { base.pow(size as isize) }
    };
    big::compute(bits, (base, &size), raise).map(from_exact)
}

/// The closest fraction whose denominator is at most `limit`. Of two, the one with the smaller denominator.
pub(crate) fn nearest(value: &Value, limit: &UBig) -> Result<Value> {
    let Some(target) = as_fraction(value).filter(|fraction| fraction.denominator() > limit) else {
        return Ok(value.clone());
    };
    // Each convergent of the continued fraction, and the one before it, as numerator and denominator.
    let (mut last, mut before) = ((IBig::ONE, UBig::ZERO), (IBig::ZERO, UBig::ONE));
    let (mut above, mut below) = (target.numerator().clone(), IBig::from(target.denominator().clone()));
    loop {
        catena_values::limits::spend(1)?;
        let (term, rest) = number::divide_floor(&above, &below)?;
        let next = (&before.0 + &term * &last.0, &before.1 + (&term).unsigned_abs() * &last.1);
        if next.1 > *limit {
            break;
        }
        (before, last, above, below) = (last, next, below, rest);
    }
    let steps = (limit - &before.1) / &last.1;
    let between = RBig::from_parts(before.0 + &steps * &last.0, before.1 + steps * &last.1);
    let candidates = [between, RBig::from_parts(last.0, last.1)].into_iter();
    Ok(candidates
        .min_by_key(|near| ((near - target).abs(), near.denominator().clone()))
        .map_or(Value::NULL, from_exact))
}
