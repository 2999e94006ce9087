//! Numbers from other values, as text in other bases, and at random.

use crate::assembly::composed;
use crate::dates;
use crate::number::complex::{Complex, is_complex};
use crate::number::finite::{Finite, bits_for, ten_to};
use crate::number::kinds::{Count, Real, acts_as_real, is_nan, is_number};
use crate::number::real::{self, Precision};
use crate::number::{syntax, text};
use catena_engine::{Machine, Operand, native, words};
use catena_values::number::check_bits;
use catena_values::{Fault, Result, Value, View};
use dashu_int::UBig;

words! {
    pub(super) static TOPIC = "Making numbers";

    /// The real that a string spells, or the milliseconds of a date.
    "number" "x -> real", "'-0x1A' number" => "-26", native!(number);
    /// The whole part, wrapped to a signed integer of 32 bits.
    "integer" "x -> n", "'7.9' integer true integer" => "7 1", native!(integer);
    /// The number that a string spells, or that has the two parts in a list.
    "complex" "x -> z", "[ 2 -7 ] complex" => "2 7 i * -", native!(complex);
    /// Whether it is a number, real or complex.
    "number?" "x -> flag", "i number? '1' number?" => "true false", native!(|x: Value| is_number(&x)).pure();
    /// Whether it is a number with an imaginary part.
    "complex?" "x -> flag", "i complex? 1 complex?" => "true false", native!(|x: Value| is_complex(&x)).pure();
    /// Whether it is NaN.
    "nan?" "x -> flag", "0 0 / nan?" => "true", native!(|x: Value| is_nan(&x)).pure();
    /// The digits of a real in a base from 2 to 16.
    "base" "x b -> string", "100 7 base" => "'202'", native!(base);
    /// The digits of a real in base 2.
    "bin" "x -> string", "5.5 bin" => "'0b101.1'", composed!(2_i64, "base");
    /// The digits of a real in base 8.
    "oct" "x -> string", "64 oct" => "'0o100'", composed!(8_i64, "base");
    /// The digits of a real in base 16.
    "hex" "x -> string", "-26.5 hex" => "'-0x1A.8'", composed!(16_i64, "base");
    /// A random real from 0 up to 1.
    "rand" "-> x", "rand floor" => "0", native!(random_fraction);
    /// A random whole number below 2³².
    "rand-u32" "-> n", "rand-u32 integer?" => "true", native!(|m: &mut Machine| i64::from(m.io.host.random().u32(..)));
    /// The same as `rand-u32`.
    "rand-integer" "-> n", "rand-integer 0 >=" => "true", composed!("rand-u32");
    /// A random whole number of n bits.
    "random-bits" "n -> m", "3 random-bits 8 <" => "true", native!(|m: &mut Machine, n| random_whole(m, n, 1));
    /// A random whole number of n bytes.
    "random-bytes" "n -> m", "1 random-bytes 256 <" => "true", native!(|m: &mut Machine, n| random_whole(m, n, 8));
}

fn number(value: Value) -> Result<Value> {
    let real = match value.as_str() {
        Some(text) => syntax::parse_real(text)?,
        None => Some(dates::as_number(&value).into_owned()).filter(is_number),
    };
    real.ok_or_else(|| Fault::wanted("a number, a date or a string that spells a real", &value))
}

fn integer(value: Value) -> Result<i64> {
    let real = match value.view() {
        View::Null => Value::int(0),
        View::Bool(flag) => Value::int(flag.into()),
        View::Text(text) => syntax::parse_real(text)?.unwrap_or(Value::int(0)),
        _ => Real::from_value(dates::as_number(&value).into_owned())?.0,
    };
    Ok(real::wrapped(&real).into())
}

fn complex(value: Value) -> Result<Value> {
    let number = match value.view() {
        View::Text(text) => syntax::parse_complex(text),
        View::List(list) => match list.as_slice() {
            [re, im] if acts_as_real(re) && acts_as_real(im) => {
                Some(Complex { re: Complex::of(re).re, im: Complex::of(im).re }.into())
            }
            _ => None,
        },
        _ => is_number(&value).then(|| value.clone()),
    };
    number.ok_or_else(|| Fault::wanted("a number, a list of two reals or a string such as '2-7i'", &value))
}

fn base(Real(real): Real, base: Value) -> Result<String> {
    match Count::from_value(base.clone()) {
        Ok(Count(base @ 2..=16)) => text::in_base(&real, base as u32),
        _ => Err(Fault::wanted("a base from 2 to 16", &base)),
    }
}

fn random_bits(machine: &mut Machine, count: usize) -> Result<UBig> {
    check_bits(count)?;
    let mut bytes = vec![0; count.div_ceil(8)];
    machine.io.host.random().fill(&mut bytes);
    Ok(UBig::from_le_bytes(&bytes) >> (8 * bytes.len() - count))
}

fn random_whole(machine: &mut Machine, Count(units): Count, bits_each: usize) -> Result<Value> {
    Ok(Finite::new(random_bits(machine, (units as usize).saturating_mul(bits_each))?, 0).into())
}

fn random_fraction(machine: &mut Machine) -> Result<Value> {
    let Precision(digits) = Precision::of(machine);
    let coefficient = match 10_u128.checked_pow(digits as u32) {
        Some(bound) => machine.io.host.random().u128(..bound).into(),
        // The spare bits make the remainders as good as equally likely.
        None => random_bits(machine, bits_for(digits) + 64)? % ten_to(digits),
    };
    Ok(Finite::new(coefficient, -(digits as i64)).into())
}
