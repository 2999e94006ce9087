//! Operators on one number, which reach into strings and lists.

use crate::code_page::{self, codes};
use crate::number;
use crate::spreading::{self, OnString};
use crate::values::{only_character, plain};
use catena_engine::Context;
use catena_engine::{native, words};
use catena_toolbox::primes;
use catena_values::number::{check_bits, product};
use catena_values::{Fault, List, Result, Text, Value};
use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

macro_rules! unary {
    ($on_number:expr, $on_string:expr) => {
        native!(|context: &mut Context, value| {
            spreading::unary(value, &|number| $on_number(number, context.compat()), $on_string(context.compat()))
        })
    };
}

words! {
    pub(crate) static TOPIC = "Number theory, ranges and totals";

    /// 10 to this power.
    "E" "a → b", "3E" => "1000", unary!(power_of_ten, |_| OnString::EachCode);
    /// The factorial.
    "!" "a → b", "5!" => "120", unary!(factorial, |compat| if compat { OnString::EachCode } else { OnString::ByCode });
    /// The prime at this place, counted from 1.
    "ṗ" "a → b", "5ṗ" => "11", unary!(nth_prime, |_| OnString::ByCode);
    /// Whether it is a prime.
    "p" "a → flag", "91p97p" => "0 1", unary!(is_prime, |compat| if compat { OnString::Own(spells_prime) } else { OnString::ByCode });
    /// The numbers from 0 up to this one, or the letters before this one.
    "…" "a → list", "3…" => "2 1 0 3Ḷ", unary!(|end, compat| range(0, end, compat), |_| OnString::Own(|end| letters(end, 0)));
    /// The numbers from 1 to this one, or the letters to this one.
    "┅" "a → list", "’b┅" => "’b’a2Ḷ", unary!(|end, compat| range(1, end, compat), |_| OnString::Own(|end| letters(end, 1)));
    /// The codes of a string or of a number's text. For a list, the total of all its codes.
    "o" "a → b", "\"ab\"o" => "2┅9+", native!(to_codes);
    /// The sum of the digits or codes, at any depth.
    "Σ" "a → n", "1234Σ" => "10", native!(|context: &mut Context, value: Value| total(&value, &|leaf| units(leaf, context.compat())));
    /// The product of the digits or codes, at any depth.
    "Π" "a → n", "1234Π" => "24", native!(multiply_out);
    /// Whether no digit or character is 0, at any depth.
    "∧" "a → flag", "105∧" => "0", native!(|context: &mut Context, value: Value| quantify(&value, true, context.compat()));
    /// Whether some digit or character is not 0, at any depth.
    "∨" "a → flag", "105∨" => "1", native!(|context: &mut Context, value: Value| quantify(&value, false, context.compat()));
}

fn power_of_ten(exponent: &Value, compat: bool) -> Result<Value> {
    let power = number::power(&Value::int(10), exponent)?;
    if !compat || number::as_fraction(exponent).is_none() {
        return Ok(power);
    }
    number::nearest(&power, &UBig::from(10_u8).pow(3 + number::small(exponent, compat)?.unsigned_abs() as usize))
}

fn factorial(count: &Value, compat: bool) -> Result<Value> {
    let count = number::count(count, compat)?;
    check_bits((count as f64 * (count as f64 / std::f64::consts::E).log2()) as usize)?;
    product(2..=count as u64).map(|product| IBig::from(product).into())
}

fn nth_prime(place: &Value, compat: bool) -> Result<Value> {
    primes::nth_prime(number::count(place, compat)?.saturating_sub(1) as u64).map(|prime| IBig::from(prime).into())
}

fn is_prime(candidate: &Value, compat: bool) -> Result<Value> {
    let is_prime = match number::small(candidate, compat)? {
        i64::MAX => primes::is_big_prime(&(&*number::whole(candidate, compat)?).unsigned_abs())?,
        small => small > 1 && primes::is_prime(small.unsigned_abs()),
    };
    Ok(Value::int(is_prime.into()))
}

fn spells_prime(text: &Text) -> Result<Value> {
    let spelled = catena_values::number::parse_integer(text).unwrap_or_else(|| text.clone().into());
    spreading::unary(spelled, &|number| is_prime(number, true), OnString::ByCode)
}

fn range(first: usize, end: &Value, compat: bool) -> Result<Value> {
    List::of_all((0..number::count(end, compat)?).map(|index| Value::int((first + index) as i64))).map(Value::from)
}

/// The characters from the start of this one's class, and this one too if `extra` is 1.
fn letters(end: &Text, extra: u8) -> Result<Value> {
    let Some(last) = only_character(end) else {
        return if end.is_empty() {
            Ok(end.clone().into())
        } else {
            Err(Fault::wanted("a single character", end.as_value()))
        };
    };
    let last = code_page::code(last).unwrap_or(u8::MAX);
    let first = match last {
        10..=35 | 116..=139 | 144..=175 | 235 | 252 | 254 => 10,
        37..=62 | 141..=143 | 176..=207 | 224 | 225 | 236 | 253 => 37,
        0..=9 | 64..=73 => extra,
        _ => return Ok(Text::default().into()),
    };
    List::collect((first..last + extra).map(|code| Text::from(code_page::character(code)))).map(Value::from)
}

fn to_codes(context: &mut Context, value: Value) -> Result<Value> {
    if value.as_list().is_some() && !context.compat() {
        return total(&value, &plain).map(Value::int);
    }
    spreading::map(value, 0, |leaf| List::try_collect(codes(&plain(&leaf)?)).map(Value::from))
}

/// A string, or the digits of a number. A digit's code is its value.
#[inline]
fn units(leaf: &Value, compat: bool) -> Result<Text> {
    leaf.as_text().cloned().map_or_else(|| number::digits(leaf, compat), Ok)
}

fn total(value: &Value, text_of: &impl Fn(&Value) -> Result<Text>) -> Result<i64> {
    spreading::fold(value, 0, 0, &|sum, leaf| match leaf.as_int() {
        Some(digit @ 0..10) => Ok(sum + digit),
        None if leaf.as_big().is_some_and(|big| *big > IBig::ZERO) => {
            Ok(sum + text_of(leaf)?.bytes().map(|digit| i64::from(digit - b'0')).sum::<i64>())
        }
        _ => codes(&text_of(leaf)?).try_fold(sum, |sum, code| Ok(sum + code?)),
    })
}

fn multiply_out(context: &mut Context, value: Value) -> Result<IBig> {
    let factors = spreading::fold(&value, Vec::new(), 0, &|mut factors: Vec<u8>, leaf| {
        catena_values::memory::ensure(factors.len())?;
        units(leaf, context.compat())?
            .chars()
            .try_for_each(|unit| code_page::code(unit).map(|code| factors.push(code)))?;
        Ok(factors)
    })?;
    if factors.contains(&0) { Ok(IBig::ZERO) } else { product(factors.into_iter().map(u64::from)).map(IBig::from) }
}

fn quantify(value: &Value, for_all: bool, compat: bool) -> Result<i64> {
    // What a comparison of two characters gives.
    if let Some([only]) = value.as_list().map(List::as_slice)
        && let Some(flag @ (0 | 1)) = only.as_int()
    {
        return Ok(flag);
    }
    let holds = |leaf: &Value| match leaf.as_int() {
        Some(digit @ 0..10) => Ok(digit != 0),
        _ if compat && number::is_number(leaf) => Ok(true),
        _ => units(leaf, compat)
            .map(|units| if for_all { !units.contains('0') } else { units.bytes().any(|byte| byte != b'0') }),
    };
    let step = |so_far: bool, leaf: &Value| if so_far == for_all { holds(leaf) } else { Ok(so_far) };
    spreading::fold(value, for_all, 0, &step).map(i64::from)
}
