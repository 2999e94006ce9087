//! The kinds of number, how to tell them apart, and how words take them as operands.

use super::complex::is_complex;
use super::finite::Finite;
use catena_engine::Operand;
use catena_values::{AtomKind, Export, Fault, Result, Value, View};
use dashu_int::IBig;

/// The numbers that have no digits, by the number of their atom.
const UNBOUNDED: [(&str, f64); 4] = [
    ("NaN", f64::NAN),
    ("Infinity", f64::INFINITY),
    ("-Infinity", f64::NEG_INFINITY),
    ("ComplexInfinity", f64::INFINITY),
];

static NOT_FINITE: AtomKind =
    AtomKind { name: "number", export: |index| Export::Tagged("$number", UNBOUNDED[index as usize].0.into()) };
static INDETERMINATE: AtomKind = AtomKind { name: "indeterminate", export: |_| Export::Opaque };

pub(crate) fn nan() -> Value {
    Value::atom(&NOT_FINITE, 0)
}

pub(crate) fn infinity() -> Value {
    Value::atom(&NOT_FINITE, 1)
}

pub(super) fn complex_infinity() -> Value {
    Value::atom(&NOT_FINITE, 3)
}

pub(super) fn indeterminate() -> Value {
    Value::atom(&INDETERMINATE, 0)
}

/// The text of a number that has no digits, or of Indeterminate.
pub(super) fn name(value: &Value) -> Option<&'static str> {
    let name = value.as_atom(&NOT_FINITE).map(|index| UNBOUNDED[index as usize].0);
    name.or(value.as_atom(&INDETERMINATE).map(|_| "Indeterminate"))
}

#[inline]
pub(super) fn is_finite(value: &Value) -> bool {
    match value.view() {
        View::Int(_) | View::Decimal(_) | View::Big(_) => true,
        View::Float(number) => number.is_finite(),
        View::Object(object) => object.downcast::<Finite>().is_some() || object.kind() == FRACTION,
        _ => false,
    }
}

/// Whether it is a real or ComplexInfinity, which mostly counts as Infinity.
#[inline]
pub(super) fn acts_as_real(value: &Value) -> bool {
    is_finite(value) || value.as_atom(&NOT_FINITE).is_some() || value.as_float().is_some()
}

#[inline]
pub(crate) fn is_real(value: &Value) -> bool {
    acts_as_real(value) && !value.is(&complex_infinity())
}

#[inline]
pub(crate) fn is_number(value: &Value) -> bool {
    acts_as_real(value) || is_complex(value)
}

#[inline]
pub(crate) fn is_nan(value: &Value) -> bool {
    value.is(&nan()) || value.as_float().is_some_and(f64::is_nan)
}

#[inline]
pub(super) fn is_zero(value: &Value) -> bool {
    match value.view() {
        View::Int(number) => number == 0,
        View::Decimal(number) => number.coefficient == 0,
        View::Float(number) => number == 0.0,
        _ => false,
    }
}

#[inline]
pub(crate) fn is_zero_or_nan(value: &Value) -> bool {
    is_zero(value) || is_nan(value)
}

/// A float with the sign and class of a real: ±1 stands for all that is finite and not zero.
/// Arithmetic on these settles the cases that IEEE 754 decides.
pub(super) fn sketch(real: &Value) -> f64 {
    let signed = |is_negative, size: f64| if is_negative { -size } else { size };
    match real.view() {
        View::Int(number) => number.signum() as f64,
        View::Decimal(number) => signed(number.is_negative, f64::from(number.coefficient != 0)),
        View::Big(number) => signed(*number < IBig::ZERO, 1.0),
        View::Float(number) if number.is_finite() && number != 0.0 => number.signum(),
        View::Float(number) => number,
        View::Object(object) => match object.downcast::<Finite>() {
            Some(long) => signed(long.is_negative, 1.0),
            None => object.nearest_float().map_or(f64::NAN, f64::signum),
        },
        _ => real.as_atom(&NOT_FINITE).map_or(f64::NAN, |index| UNBOUNDED[index as usize].1),
    }
}

/// The nearest float to a real.
pub(crate) fn to_f64(value: &Value) -> Option<f64> {
    match value.view() {
        View::Int(number) => Some(number as f64),
        View::Decimal(number) => Some(number.to_f64()),
        _ => is_real(value).then(|| Finite::of(value).map_or_else(|| sketch(value), |finite| finite.to_f64())),
    }
}

/// The real with the shortest digits that read back as this float.
pub(crate) fn from_f64(number: f64) -> Value {
    match number {
        f64::INFINITY => infinity(),
        f64::NEG_INFINITY => Value::atom(&NOT_FINITE, 2),
        _ => super::parse_decimal(&format!("{number:e}")).unwrap_or_else(nan),
    }
}

/// The kind of another language's exact fractions.
const FRACTION: &str = "fraction";

/// The real of the usual precision that is nearest to a fraction.
#[cold]
pub(super) fn from_fraction(value: &Value) -> Option<Value> {
    let (FRACTION, Export::Tagged(_, spelling)) = value.export()? else { return None };
    let (above, below) = spelling.as_str()?.split_once('/')?;
    super::Settings::default().precision.divide(&super::parse_decimal(above)?, &super::parse_decimal(below)?).ok()
}

/// Any number.
pub(super) struct Number(pub Value);

impl Operand for Number {
    #[inline]
    fn from_value(value: Value) -> Result<Number> {
        if is_number(&value) { Ok(Number(value)) } else { Err(Fault::wanted("a number", &value)) }
    }
}

/// A number that is not complex.
pub(super) struct Real(pub Value);

impl Operand for Real {
    #[inline]
    fn from_value(value: Value) -> Result<Real> {
        if acts_as_real(&value) { Ok(Real(value)) } else { Err(Fault::wanted("a real number", &value)) }
    }
}

pub(super) fn is_whole(value: &Value) -> bool {
    value.as_int().is_some() || Finite::of(value).is_some_and(|finite| finite.trimmed().exponent >= 0)
}

/// A whole number, with all its digits written out.
pub(super) struct Whole(pub IBig);

impl Operand for Whole {
    fn from_value(value: Value) -> Result<Whole> {
        match (value.as_int(), Finite::of(&value).filter(|_| is_whole(&value))) {
            (Some(number), _) => Ok(Whole(number.into())),
            (_, Some(finite)) => finite.signed_at(0).map(Whole),
            _ => Err(Fault::wanted("a whole number", &value)),
        }
    }
}

/// A whole number that is not negative, cut to 63 bits.
#[derive(Clone, Copy)]
pub(super) struct Count(pub i64);

impl Operand for Count {
    fn from_value(value: Value) -> Result<Count> {
        let count = super::truncated(&value).filter(|count| *count >= 0 && is_whole(&value));
        count.map(Count).ok_or_else(|| Fault::wanted("a whole number that is not negative", &value))
    }
}
