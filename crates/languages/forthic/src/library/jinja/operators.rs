//! The operators of templates, with Python's meaning.

use super::formatting;
use super::values::{self, defined, is_defined, number, string, text};
use crate::number::Number;
use crate::operands::{EQUALITY, Integer};
use crate::order;
use catena_toolbox::strings;
use catena_values::number::check_bits;
use catena_values::{Fault, Result, Value};
use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use minijinja::formatting::FormatStyle;
use minijinja::machinery::ast::{BinOpKind, CompareOpKind};
use std::cmp::Ordering;

/// For `and` and `or`, the left operand is one that did not decide.
pub(super) fn apply(operator: BinOpKind, left: Value, right: Value) -> Result<Value> {
    let comparison = match operator {
        BinOpKind::ScAnd | BinOpKind::ScOr => return Ok(right),
        BinOpKind::Concat => return concatenate(&left, &right),
        BinOpKind::Add => return add(&left, &right),
        BinOpKind::Sub => return number(&left)?.subtract(number(&right)?),
        BinOpKind::Mul => return multiply(&left, &right),
        BinOpKind::Div => return number(&left)?.divide(divisor(&right)?).map(Value::from),
        BinOpKind::FloorDiv => return floor_divide(number(&left)?, divisor(&right)?),
        BinOpKind::Rem if let (Some(format), Some(parts)) = (left.as_str(), right.as_list()) => {
            return formatting::format(FormatStyle::Printf, format, parts);
        }
        BinOpKind::Rem => return number(&left)?.modulo(divisor(&right)?),
        BinOpKind::Pow => return power(&left, &right),
        BinOpKind::Eq => CompareOpKind::Eq,
        BinOpKind::Ne => CompareOpKind::Ne,
        BinOpKind::Lt => CompareOpKind::Lt,
        BinOpKind::Lte => CompareOpKind::Lte,
        BinOpKind::Gt => CompareOpKind::Gt,
        BinOpKind::Gte => CompareOpKind::Gte,
        BinOpKind::In => CompareOpKind::In,
    };
    compare(comparison, &left, &right).map(Value::from)
}

pub(super) fn compare(operator: CompareOpKind, left: &Value, right: &Value) -> Result<bool> {
    let order = |holds: fn(Ordering) -> bool| Ok(order::compare(defined(left)?, defined(right)?)?.is_some_and(holds));
    match operator {
        CompareOpKind::Eq => Ok(EQUALITY.equal(left, right)),
        CompareOpKind::Ne => Ok(!EQUALITY.equal(left, right)),
        CompareOpKind::Lt => order(Ordering::is_lt),
        CompareOpKind::Lte => order(Ordering::is_le),
        CompareOpKind::Gt => order(Ordering::is_gt),
        CompareOpKind::Gte => order(Ordering::is_ge),
        CompareOpKind::In => contains(right, left),
        CompareOpKind::NotIn => contains(right, left).map(|found| !found),
    }
}

fn contains(whole: &Value, part: &Value) -> Result<bool> {
    match (whole.as_str(), whole.as_record()) {
        (Some(whole), _) => Ok(whole.contains(string(part)?.as_str())),
        (_, Some(record)) => Ok(is_defined(part) && record.get(part, EQUALITY).is_some()),
        _ => Ok(values::items(whole)?.iter().any(|item| EQUALITY.equal(item, part))),
    }
}

fn concatenate(left: &Value, right: &Value) -> Result<Value> {
    let mut joined = text(left)?;
    joined.push_str(&text(right)?)?;
    Ok(joined.into())
}

pub(super) fn add(left: &Value, right: &Value) -> Result<Value> {
    match (left.as_list(), right.as_list()) {
        (Some(left), Some(right)) => Ok(left.clone().concat(right.clone())?.into()),
        (Some(_), None) => Err(values::wanted("an array to add to an array", right)),
        _ if left.as_text().is_some() => concatenate(left, string(right)?.as_value()),
        _ => number(left)?.add(number(right)?),
    }
}

fn multiply(left: &Value, right: &Value) -> Result<Value> {
    let (repeated, times) = if Number::of(left).is_some() { (right, left) } else { (left, right) };
    let times = || values::integer(times).map(|times| Integer(times).count());
    match (repeated.as_str(), repeated.as_list()) {
        (Some(text), _) => Ok(strings::repeat(text, times()?)?.into()),
        (_, Some(items)) => Ok(items.repeated(times()?)?.into()),
        _ => number(left)?.multiply(number(right)?),
    }
}

pub(super) fn negate(operand: &Value) -> Result<Value> {
    number(operand)?.multiply(Number::Int(-1))
}

pub(super) fn divisor(value: &Value) -> Result<Number<'_>> {
    Some(number(value)?).filter(|divisor| !divisor.is_zero()).ok_or_else(|| Fault::new("division by zero"))
}

/// Taking off the remainder first makes the division exact.
fn floor_divide(dividend: Number, divisor: Number) -> Result<Value> {
    let multiple = dividend.subtract(number(&dividend.modulo(divisor)?)?)?;
    match (whole(number(&multiple)?), whole(divisor)) {
        (Some(multiple), Some(divisor)) => Ok((multiple / divisor).into()),
        _ => Ok(number(&multiple)?.divide(divisor)?.round().copysign(dividend.divide(divisor)?).into()),
    }
}

fn whole(number: Number) -> Option<IBig> {
    match number {
        Number::Int(small) => Some(small.into()),
        Number::Big(big) => Some(big.clone()),
        Number::Float(_) => None,
    }
}

pub(super) fn power(base: &Value, exponent: &Value) -> Result<Value> {
    if let (Some(base), Some(exponent)) = (whole(number(base)?), whole(number(exponent)?))
        && let Ok(exponent) = UBig::try_from(exponent)
    {
        let bits = (&base).unsigned_abs().bit_len();
        // For 0, 1 and -1 only the parity of a large exponent matters.
        let huge = if bits > 1 { usize::MAX } else { 2 + usize::from(exponent.bit(0)) };
        let exponent = u32::try_from(&exponent).map_or(huge, |exponent| exponent as usize);
        check_bits(bits.saturating_sub(1).saturating_mul(exponent))?;
        let bits = base.bit_len().saturating_mul(exponent);
        return catena_values::big::compute(bits, (&base, &exponent), |base, exponent| base.pow(*exponent))
            .map(Value::from);
    }
    let (base, exponent) = (number(base)?.to_float()?, number(exponent)?.to_float()?);
    match base.powf(exponent) {
        result if result.is_finite() || !base.is_finite() || !exponent.is_finite() => Ok(result.into()),
        _ => Err(Fault::new(format!("{base:?} to the power {exponent:?} is not a finite real number"))),
    }
}
