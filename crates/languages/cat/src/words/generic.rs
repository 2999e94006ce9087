//! Arithmetic that goes by its operands' type.

use super::{doubles, integers};
use crate::display::describe;
use crate::functions::composed;
use crate::values::{Bit, Byte, Dbl};
use catena_engine::code::{Arithmetic, Comparison, Operands, Operator, Relation};
use catena_engine::{Fast, native, words};
use catena_values::{Fault, List, Result, Value};

macro_rules! arithmetic {
    ($operator:ident) => {
        native!(|a: Value, b: Value| compute(Operator::$operator, a, &b))
            .fast(Fast::Arithmetic(Arithmetic::new(Operator::$operator, Operands::Numbers)))
    };
}

macro_rules! comparison {
    ($relation:ident) => {
        native!(|a: Value, b: Value| compare(Relation::$relation, &a, &b))
            .fast(Fast::Compare(Comparison::new(Relation::$relation, Operands::Numbers)))
    };
}

words! {
    pub(crate) static TOPIC = "Generic arithmetic";

    /// Adds two numbers, or joins two strings.
    "add" "('a 'a -> 'a)", "1 0.5 add \"a\" \"b\" add" => "1.5 \"ab\"", arithmetic!(Add);
    /// The lower number minus the top one.
    "sub" "('a 'a -> 'a)", "4 9 sub" => "-5", arithmetic!(Subtract);
    /// The product of two numbers.
    "mul" "('a 'a -> 'a)", "1.5 4 mul" => "6.0", arithmetic!(Multiply);
    /// The quotient, which for ints is rounded towards zero.
    "div" "('a 'a -> 'a)", "7 2 div 7.0 2 div" => "3 3.5", arithmetic!(DivideTruncating);
    /// The remainder, with the sign of the dividend.
    "mod" "('a 'a -> 'a)", "7 2 mod" => "1", arithmetic!(Remainder);
    /// The number with the other sign.
    "neg" "('a -> 'a)", "2 neg 0.5 neg" => "-2 -0.5", native!(negate).pure();
    /// The square of a number.
    "sqr" "('a -> 'a)", "7 sqr" => "49", composed!("dup mul");
    /// Whether the lower number or string is less than the top one.
    "lt" "('a 'a -> bool)", "\"Z\" \"a\" lt" => "true", comparison!(Less);
    /// Whether the lower number or string is greater than the top one.
    "gt" "('a 'a -> bool)", "2 1.5 gt" => "true", comparison!(Greater);
    /// Whether the lower number or string is at most the top one.
    "lteq" "('a 'a -> bool)", "2 2 lteq" => "true", comparison!(LessOrEqual);
    /// Whether the lower number or string is at least the top one.
    "gteq" "('a 'a -> bool)", "1 2 gteq" => "false", comparison!(GreaterOrEqual);
    /// The sum of the items, starting from the int 0.
    "vec_sum" "(list -> var)", "(1, 2, 0.5) vec_sum" => "3.5",
        native!(|list: List| list.iter().rev().try_fold(Value::int(0), |sum, item| compute(Operator::Add, sum, item)));
    /// Multiplies each item by a value.
    "vec_scale" "(list var -> list)", "(1, 2) 10 vec_scale" => "(10, 20)", native!(|list, by| each(Operator::Multiply, list, by));
    /// Adds a value to each item.
    "vec_slide" "(list var -> list)", "(1, 2) 10 vec_slide" => "(11, 12)", native!(|list, by| each(Operator::Add, list, by));
}

fn mismatch(a: &Value, b: &Value) -> Fault {
    if Dbl::of(a).is_none() && a.as_text().is_none() && Byte::of(a).is_none() && Bit::of(a).is_none() {
        return Fault::wanted("a number", a);
    }
    Fault::wanted(format!("an operand that it can use with {}", describe(a)), b)
}

fn compute(operator: Operator, mut a: Value, b: &Value) -> Result<Value> {
    let low_bits =
        |a: u8, b: u8| integers::compute(operator, a.into(), b.into()).map(|int| int.as_int().unwrap_or(0) as u8);
    match (a.as_int(), b.as_int()) {
        (Some(a), Some(b)) => integers::compute(operator, a, b),
        _ if let (Some(a), Some(b)) = (Dbl::of(&a), Dbl::of(b)) => Ok(doubles::compute(operator, a.0, b.0).into()),
        _ if let (Some(a), Some(b)) = (Byte::of(&a), Byte::of(b)) => Ok(Byte(low_bits(a.0, b.0)?).into()),
        _ if let (Some(a), Some(b)) = (Bit::of(&a), Bit::of(b)) => Ok(Bit(low_bits(a.0, b.0)? & 1).into()),
        _ => match (operator, a.as_text_mut(), b.as_text()) {
            (Operator::Add, Some(text), Some(more)) => text.push(more).map(|()| a),
            _ => Err(mismatch(&a, b)),
        },
    }
}

fn compare(relation: Relation, a: &Value, b: &Value) -> Result<bool> {
    let order = match (a.as_int(), b.as_int()) {
        (Some(a), Some(b)) => a.partial_cmp(&b),
        _ if let (Some(a), Some(b)) = (Dbl::of(a), Dbl::of(b)) => a.partial_cmp(&b),
        _ if let (Some(a), Some(b)) = (a.as_str(), b.as_str()) => a.partial_cmp(b),
        _ if let (Some(a), Some(b)) = (Byte::of(a), Byte::of(b)) => a.partial_cmp(&b),
        _ if let (Some(a), Some(b)) = (Bit::of(a), Bit::of(b)) => a.partial_cmp(&b),
        _ => return Err(mismatch(a, b)),
    };
    Ok(order.is_some_and(|order| relation.holds(order)))
}

fn negate(number: Value) -> Result<Value> {
    match (Byte::of(&number), Bit::of(&number)) {
        (Some(Byte(byte)), _) => Ok(Byte(byte.wrapping_neg()).into()),
        (_, Some(_)) => Ok(number),
        _ if Dbl::of(&number).is_some() => compute(Operator::Multiply, number, &Value::int(-1)),
        _ => Err(Fault::wanted("a number", &number)),
    }
}

fn each(operator: Operator, list: List, operand: Value) -> Result<List> {
    List::try_collect(list.into_iter().map(|item| compute(operator, item, &operand)))
}
