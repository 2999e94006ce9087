//! Arithmetic on integers and short decimals, in 128 bits and without allocation.
//!
//! Ties round away from zero, so the first digit dropped decides: a result may be cut off anywhere below it.
//! Each function gives `None` for what it leaves to the general arithmetic.

use super::Operation;
use catena_values::Value;
use catena_values::value::Decimal;
use std::cmp::Ordering;

/// The most digits that always fit in 127 bits.
const WIDE: u32 = 38;
/// How many digits a quotient is given at least: one more than any precision that is handled here.
const QUOTIENT: u32 = Decimal::DIGITS + 1;
/// Exponents within this bound cannot overflow in one operation.
const MAX_EXPONENT: i32 = 1 << 29;

/// A table with an entry for each power of ten that is used.
macro_rules! table {
    ($zero:expr, |$power:ident| $entry:expr) => {{
        let (mut table, mut $power) = ([$zero; 64], 0);
        while $power < QUOTIENT + Decimal::DIGITS {
            table[$power as usize] = $entry;
            $power += 1;
        }
        table
    }};
}

/// Modulo 2¹²⁸.
static TENS: [u128; 64] = table!(0, |power| 10_u128.wrapping_pow(power));
static FLOAT_TENS: [f64; 64] = table!(0.0, |power| 5_u128.pow(power) as f64 * (1_u64 << power) as f64);
/// Each with its reciprocal.
static FIVES: [(u128, u128); 64] = table!((0, 0), |power| (5_u128.pow(power), u128::MAX / 5_u128.pow(power)));

#[inline(always)]
fn ten_to(power: u32) -> u128 {
    TENS[power as usize % TENS.len()]
}

#[inline(always)]
fn digits(number: u128) -> u32 {
    let at_least = ((128 - number.leading_zeros()) * 1233) >> 12;
    at_least + u32::from(number >= ten_to(at_least))
}

/// The number over a power of five, rounded down.
#[inline(always)]
fn over_five_to(number: u128, power: u32) -> u128 {
    let (divisor, reciprocal) = FIVES[power as usize % FIVES.len()];
    let halves = |wide: u128| (wide >> 64, u128::from(wide as u64));
    let ((a, b), (c, d)) = (halves(number), halves(reciprocal));
    let (carry, middle) = halves(a * d + ((b * d) >> 64));
    let estimate = a * c + carry + ((b * c + middle) >> 64);
    estimate + u128::from(number - estimate * divisor >= divisor)
}

#[inline(always)]
fn unpack(value: &Value) -> Option<Decimal> {
    match value.as_int() {
        Some(whole) => Some(Decimal { is_negative: whole < 0, coefficient: whole.unsigned_abs().into(), exponent: 0 }),
        None => value.as_decimal().filter(|decimal| (-MAX_EXPONENT..MAX_EXPONENT).contains(&decimal.exponent)),
    }
}

#[inline(always)]
fn rounded(mut number: Decimal, precision: u32) -> Option<Value> {
    if number.coefficient >= ten_to(precision) {
        let excess = digits(number.coefficient) - precision;
        number.coefficient = over_five_to((number.coefficient + ten_to(excess) / 2) >> excess, excess);
        number.exponent += excess.cast_signed();
    }
    Value::decimal(number)
}

/// The result, rounded to `precision` digits.
#[inline(always)]
pub(super) fn compute(operation: Operation, a: &Value, b: &Value, precision: usize) -> Option<Value> {
    let (a, b) = (unpack(a)?, unpack(b)?);
    let result = match operation {
        Operation::Add => sum(a, b),
        Operation::Subtract => sum(a, Decimal { is_negative: !b.is_negative, ..b }),
        Operation::Multiply => product(a, b),
        Operation::Divide if precision < QUOTIENT as usize => quotient(a, b)?,
        Operation::Remainder => remainder(a, b)?,
        Operation::FloorDivide if a.is_negative == b.is_negative => whole_quotient(a, b)?,
        Operation::Power => power(a, b)?,
        _ => return None,
    };
    // A result that was cut off has more digits than a short decimal, and so is no use to a higher precision.
    let is_usable = precision < QUOTIENT as usize || result.coefficient < ten_to(Decimal::DIGITS);
    is_usable.then(|| rounded(result, precision.min(Decimal::DIGITS as usize) as u32))?
}

#[inline(always)]
fn sum(a: Decimal, b: Decimal) -> Decimal {
    match (a.coefficient, b.coefficient) {
        (0, 0) => return Decimal { is_negative: a.is_negative && b.is_negative, ..a },
        (0, _) => return b,
        (_, 0) => return a,
        _ => {}
    }
    let (high, mut low) = if a.exponent >= b.exponent { (a, b) } else { (b, a) };
    let (mut gap, room) = (high.exponent.abs_diff(low.exponent), WIDE - digits(high.coefficient));
    let is_difference = a.is_negative != b.is_negative;
    if gap > room {
        // What is subtracted is rounded up, so that the result is rounded down.
        let (cut, borrow) = ((gap - room).min(QUOTIENT), u128::from(is_difference));
        low.coefficient = over_five_to((low.coefficient - borrow) >> cut, cut) + borrow;
        gap = room;
    }
    let (scaled, other) = ((high.coefficient * ten_to(gap)).cast_signed(), low.coefficient.cast_signed());
    let total = if is_difference { scaled - other } else { scaled + other };
    Decimal {
        is_negative: total != 0 && high.is_negative != (total < 0),
        coefficient: total.unsigned_abs(),
        exponent: high.exponent - gap.cast_signed(),
    }
}

#[inline(always)]
fn product(a: Decimal, b: Decimal) -> Decimal {
    /// A product beyond 126 bits keeps 22 digits without these, and then fits.
    const CUT: u32 = 16;
    let (is_negative, exponent) = (a.is_negative != b.is_negative, a.exponent + b.exponent);
    let (a, b) = (a.coefficient, b.coefficient);
    if a.leading_zeros() + b.leading_zeros() > 128 {
        return Decimal { is_negative, coefficient: a * b, exponent };
    }
    let halved = (a >> CUT) * b + ((a % (1 << CUT) * b) >> CUT);
    Decimal { is_negative, coefficient: over_five_to(halved, CUT), exponent: exponent + CUT.cast_signed() }
}

/// For up to 103 bits. The built-in conversion is a call.
#[inline(always)]
fn float(number: i128) -> f64 {
    (number >> 40) as i64 as f64 * (1_u64 << 40) as f64 + (number as i64 & ((1 << 40) - 1)) as f64
}

/// Long division in two steps, each guessed with floats. The dividend may overflow, but the remainders are small,
/// and so come out right modulo 2¹²⁸.
#[inline(always)]
fn quotient(a: Decimal, b: Decimal) -> Option<Decimal> {
    const LOW_BITS: u32 = 30;
    let (dividend, divisor) = (a.coefficient.cast_signed(), b.coefficient.cast_signed());
    if divisor == 0 {
        return None;
    }
    let (scale, reciprocal) = (QUOTIENT + digits(b.coefficient) - digits(a.coefficient).max(1), 1.0 / float(divisor));
    let guess = float(dividend) * FLOAT_TENS[scale as usize % FLOAT_TENS.len()] / f64::from(1 << LOW_BITS) * reciprocal;
    let high = i128::from(guess as i64) << LOW_BITS;
    let rest = dividend.wrapping_mul(ten_to(scale).cast_signed()).wrapping_sub(high.wrapping_mul(divisor));
    // The offset makes the conversion round down, and errs upwards, so one correction will do.
    let low = i128::from((float(rest) * reciprocal + (0.01 + (1_u64 << 32) as f64)) as i64 - (1 << 32));
    Some(Decimal {
        is_negative: a.is_negative != b.is_negative,
        coefficient: (high + low - i128::from(rest < low * divisor)).cast_unsigned(),
        exponent: a.exponent - b.exponent - scale.cast_signed(),
    })
}

/// The two coefficients at the lesser exponent.
#[inline]
fn aligned(a: Decimal, b: Decimal) -> Option<(u128, u128)> {
    let scaled = |number: Decimal| {
        let gap = number.exponent.abs_diff(a.exponent.min(b.exponent));
        (gap + digits(number.coefficient) <= WIDE).then(|| number.coefficient * ten_to(gap))
    };
    scaled(a).zip(scaled(b))
}

fn remainder(a: Decimal, b: Decimal) -> Option<Decimal> {
    let (dividend, divisor) = aligned(a, b)?;
    let coefficient = dividend.checked_rem(divisor)?;
    Some(Decimal { is_negative: a.is_negative && coefficient != 0, coefficient, exponent: a.exponent.min(b.exponent) })
}

fn whole_quotient(a: Decimal, b: Decimal) -> Option<Decimal> {
    let (dividend, divisor) = aligned(a, b)?;
    Some(Decimal { is_negative: false, coefficient: dividend.checked_div(divisor)?, exponent: 0 })
}

fn power(base: Decimal, count: Decimal) -> Option<Decimal> {
    let count = u8::try_from(count.coefficient).ok().filter(|_| count.exponent == 0 && !count.is_negative)?;
    Some(Decimal {
        is_negative: base.is_negative && count % 2 == 1,
        coefficient: base.coefficient.checked_pow(count.into()).filter(|power| *power < ten_to(WIDE))?,
        exponent: base.exponent.checked_mul(count.into()).filter(|exponent| *exponent < MAX_EXPONENT)?,
    })
}

#[inline]
pub(super) fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    let (a, b) = (unpack(a)?, unpack(b)?);
    let difference = sum(a, Decimal { is_negative: !b.is_negative, ..b });
    let order = difference.coefficient.cmp(&0);
    Some(if difference.is_negative { order.reverse() } else { order })
}

/// The whole part, and the first digit after it, with 1 for 0 if any other follows.
#[inline]
pub(super) fn split(number: Decimal) -> (u128, u8) {
    let places = number.exponent.unsigned_abs().min(QUOTIENT);
    let tenths = over_five_to(number.coefficient >> (places - 1), places - 1);
    let whole = over_five_to(tenths >> 1, 1);
    (whole, ((tenths - whole * 10) as u8).max(1))
}

#[cfg(test)]
mod tests;
