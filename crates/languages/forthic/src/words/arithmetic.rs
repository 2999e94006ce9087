//! Words on numbers.

use super::base::second_operand;
use crate::kernels;
use crate::number::Number;
use crate::operands::{Array, Integer, Members};
use crate::text_form::is_space;
use crate::{literal, order, time};
use catena_engine::Context;
use catena_engine::Lanewise;
use catena_engine::code::{Arithmetic, Operands, Operator, Unary};
use catena_engine::{Fast, Machine, native, words};
use catena_toolbox::strings;
use catena_values::limits::Pace;
use catena_values::{Fault, Result, Value, View, number};
use dashu_base::{BitTest, RemEuclid};
use dashu_int::{IBig, UBig};
use std::cmp::Ordering;

const fn fast(operator: Operator) -> Fast {
    Fast::Arithmetic(Arithmetic::new(operator, Operands::Numbers))
}

words! {
    pub(crate) static TOPIC = "Arithmetic";

    /// Adds two numbers or all in an array, or joins two strings. NULL counts as 0.
    "+" "a b -- sum | array -- sum", "1 2 + [1 2 NULL 4] +" => "3 7", native!(plus).quick(|_, [top]| sum(top.as_stored_list()?).ok()).fast(fast(Operator::Add))
        .on_tables(1, kernels::arrays::sum).lanewise(Lanewise::ListOrPair);
    /// Subtracts numbers, dates (giving days) or datetimes (giving seconds).
    "-" "a b -- difference", "5 7 -" => "-2", native!(minus).fast(fast(Operator::Subtract));
    /// Multiplies two numbers or all in an array, or repeats a string or an array.
    "*" "a b -- product | array -- product", "6 7 * 'ab' 2 *" => "42 'abab'", native!(times).fast(fast(Operator::Multiply))
        .lanewise(Lanewise::ListOrPair);
    /// Divides, always giving a float. NULL for a zero divisor.
    "/" "a b -- quotient", "7 2 / 1 0 /" => "3.5 NULL", native!(divide).fast(fast(Operator::Divide));
    /// The remainder, with the sign of the divisor.
    "MOD" "a b -- remainder", "-7 3 MOD" => "2", native!(modulo).fast(fast(Operator::Modulo));
    /// The nearest integer. A half goes to the even one.
    "ROUND" "number -- integer", "2.5 ROUND 2.6 ROUND" => "2 3", native!(round).pure();
    /// The greatest item, or NULL if there is none.
    "MAX" "items -- item", "[3 9 4] MAX" => "9", native!(|items| extreme(items, |item, best| order::is_less(best, item)))
        .on_tables(1, |batch| kernels::arrays::extreme(batch, Ordering::Greater));
    /// The least item, or NULL if there is none.
    "MIN" "items -- item", "[3 9 4] MIN" => "3", native!(|items| extreme(items, order::is_less))
        .on_tables(1, |batch| kernels::arrays::extreme(batch, Ordering::Less));
    /// Turns a number, a boolean or a string into an integer. A container gives its length.
    ">INT" "value -- integer", "' 12.9 ' >INT" => "12", native!(to_integer).fast(Fast::Unary(Unary::ToInteger))
        .lanewise(Lanewise::Takes(1));
    /// Turns a number, a boolean or a string into a float.
    ">FLOAT" "value -- float", "'1e3' >FLOAT" => "1000.0", native!(to_float).lanewise(Lanewise::Takes(1));
    /// A number as text with so many decimal places.
    ">FIXED" "number places -- string", "3.14159 2 >FIXED" => "'3.14'", native!(fixed);
    /// A random integer between two bounds, both included.
    "UNIFORM-RANDOM" "low high -- integer", "1 6 UNIFORM-RANDOM [1 2 3 4 5 6] IN" => "TRUE", native!(random);
    /// The index of the last of some ascending starts that a value has reached, or NULL.
    "RANGE-INDEX" "value starts -- index", "15 [0 10 20] RANGE-INDEX" => "1", native!(range_index);
}

fn plus(machine: &mut Machine, top: Value) -> Result<Value> {
    if let Some(items) = top.as_list() {
        return sum(items);
    }
    match (second_operand(machine)?.into_text(), top.as_text()) {
        (Ok(mut text), Some(more)) => text.push(more).map(|()| text.into()),
        (first, _) => add(&first.map_or_else(|other| other, Value::from), &top),
    }
}

fn add(a: &Value, b: &Value) -> Result<Value> {
    let [a, b] = [a, b].map(|value| if value.is_null() { Ok(Number::Int(0)) } else { Number::expect(value) });
    a?.add(b?)
}

fn sum(items: &[Value]) -> Result<Value> {
    let (mut pace, fast) = (Pace::default(), Arithmetic::new(Operator::Add, Operands::Numbers));
    items.iter().try_fold(Value::int(0), |sum, item| {
        fast.apply(&sum, item).map_or_else(|| pace.tick().and_then(|()| add(&sum, item)), Ok)
    })
}

/// Applies an operation to two numbers, or gives null if either is null.
fn on_numbers(a: &Value, b: &Value, operation: impl FnOnce(Number<'_>, Number<'_>) -> Result<Value>) -> Result<Value> {
    if a.is_null() || b.is_null() { Ok(Value::NULL) } else { operation(Number::expect(a)?, Number::expect(b)?) }
}

fn minus(a: Value, b: Value) -> Result<Value> {
    time::difference(&a, &b).map_or_else(|| on_numbers(&a, &b, |a, b| a.subtract(b)), Ok)
}

fn times(machine: &mut Machine, top: Value) -> Result<Value> {
    match top.as_list() {
        Some(items) if items.iter().any(Value::is_null) => Ok(Value::NULL),
        Some(items) => items.iter().try_fold(Value::int(1), |product, item| multiply(&product, item)),
        None => multiply(&second_operand(machine)?, &top),
    }
}

fn multiply(a: &Value, b: &Value) -> Result<Value> {
    match (a.view(), b.view()) {
        (View::Null, _) | (_, View::Null) => Ok(Value::NULL),
        (View::Text(text), _) => strings::repeat(text, Integer::of(b)?.count()).map(Value::from),
        (_, View::Text(text)) => strings::repeat(text, Integer::of(a)?.count()).map(Value::from),
        (View::List(items), _) => items.repeated(Integer::of(b)?.count()).map(Value::from),
        _ => on_numbers(a, b, |a, b| a.multiply(b)),
    }
}

fn divide(a: Value, b: Value) -> Result<Value> {
    on_numbers(&a, &b, |a, b| if b.is_zero() { Ok(Value::NULL) } else { a.divide(b).map(Value::float) })
}

fn modulo(a: Value, b: Value) -> Result<Value> {
    on_numbers(&a, &b, |a, b| if b.is_zero() { Err(Fault::new("the divisor is zero")) } else { a.modulo(b) })
}

/// A number as an integer, a float by way of `to_whole`.
fn whole(value: &Value, to_whole: fn(f64) -> f64) -> Result<Value> {
    match Number::expect(value)? {
        Number::Int(number) => Ok(number.into()),
        Number::Big(_) => Ok(value.clone()),
        Number::Float(float) => {
            number::truncate(to_whole(float)).ok_or_else(|| Fault::wanted("a finite number", value))
        }
    }
}

fn round(value: Option<Value>) -> Result<Option<Value>> {
    value.map(|value| whole(&value, f64::round_ties_even)).transpose()
}

fn extreme(Members(items): Members, beats: impl Fn(&Value, &Value) -> Result<bool>) -> Result<Option<Value>> {
    let Some((first, rest)) = items.split_first() else { return Ok(None) };
    Ok(Some(
        rest.iter().try_fold(first, |best, item| beats(item, best).map(|wins| if wins { item } else { best }))?.clone(),
    ))
}

/// The number that a string spells, or any other value as it is. `None` stands for the original's NULL.
fn read_number(context: &Context, value: Value) -> Result<Option<Value>> {
    let Some(text) = value.as_str() else { return Ok(Some(if value.is_null() { Value::int(0) } else { value })) };
    match literal::parse_number(text.trim_matches(is_space)) {
        None if !context.compat() => Err(Fault::wanted("a string that spells a number", &value)),
        number => Ok(number),
    }
}

fn to_integer(context: &mut Context, value: Value) -> Result<Option<Value>> {
    if let Some(size) = value.size() {
        return Ok(Some(size.into()));
    }
    let is_lenient = |number: &Value| context.compat() && number.as_float().is_some_and(f64::is_nan);
    let number = read_number(context, value)?.filter(|number| !is_lenient(number));
    number.map(|number| whole(&number, f64::trunc)).transpose()
}

fn to_float(context: &mut Context, value: Value) -> Result<Option<f64>> {
    let is_text = value.as_text().is_some();
    let is_negative_zero = value.as_str().is_some_and(|text| text.trim_start_matches(is_space).starts_with('-'));
    let convert = |number: Value| match Number::expect(&number)? {
        // Text is read as a float literal would be: its zero has a sign, and it may be infinite.
        Number::Int(0) if is_negative_zero => Ok(-0.0),
        Number::Big(big) if is_text => Ok(big.to_f64().value()),
        number => number.to_float(),
    };
    read_number(context, value)?.map(convert).transpose()
}

/// No float has more decimal places than this.
const EXACT_PLACES: usize = 1074;

fn fixed(value: Option<Value>, places: Value) -> Result<Option<String>> {
    let Some(value) = value else { return Ok(None) };
    let float = Number::expect(&value)?.to_float()?;
    let places = usize::try_from(Integer::of(&places)?.0).map_err(|_| Fault::wanted("0 or more places", &places))?;
    if !float.is_finite() {
        return Ok(Some(float.to_string().to_lowercase()));
    }
    let zeros = strings::repeat("0", places.saturating_sub(EXACT_PLACES))?;
    Ok(Some(format!("{float:.*}{zeros}", places.min(EXACT_PLACES))))
}

fn random(machine: &mut Machine, low: Value, high: Value) -> Result<Value> {
    let random = machine.io.host.random();
    if machine.settings.compat {
        let (low, high) = (Number::expect(&low)?.to_float()?, Number::expect(&high)?.to_float()?);
        return Ok((low + (high - low) * random.f64()).into());
    }
    let bound = |value: &Value| match value.as_big() {
        Some(big) => Ok(big.clone()),
        None => Integer::of(value).map(|Integer(small)| IBig::from(small)),
    };
    let (low, high) = (bound(&low)?, bound(&high)?);
    if low > high {
        return Err(Fault::new("the lower bound is above the upper one"));
    }
    // With 64 bits to spare, the bias of the remainder cannot be seen.
    let count = high - &low + IBig::ONE;
    let mut bytes = vec![0; count.bit_len() / 8 + 9];
    random.fill(&mut bytes);
    Ok((low + IBig::from(UBig::from_le_bytes(&bytes)).rem_euclid(count)).into())
}

fn range_index(value: Option<Value>, Array(starts): Array) -> Result<Option<usize>> {
    let Some(value) = value else { return Ok(None) };
    for (index, start) in starts.iter().enumerate().rev() {
        if order::compare(start, &value)?.is_some_and(|order| order.is_le()) {
            return Ok(Some(index));
        }
    }
    Ok(None)
}
