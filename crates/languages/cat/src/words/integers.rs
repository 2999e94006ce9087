//! Words on ints. A result that does not fit in 64 bits is an error.

use crate::functions::{Template, composed};
use catena_engine::code::{Arithmetic, Comparison, Operands, Operator, Relation};
use catena_engine::{Assembler, Body, Fast, native, words};
use catena_values::{Fault, Result, Value};

macro_rules! arithmetic {
    ($operator:ident) => {
        native!(|a: i64, b: i64| compute(Operator::$operator, a, b))
            .fast(Fast::Arithmetic(Arithmetic::new(Operator::$operator, Operands::Integers)))
    };
}

macro_rules! comparison {
    ($relation:ident) => {
        native!(|a: i64, b: i64| Relation::$relation.holds(a.cmp(&b)))
            .fast(Fast::Compare(Comparison::new(Relation::$relation, Operands::Integers)))
    };
}

words! {
    pub(crate) static TOPIC = "Ints";

    /// The sum.
    "add_int" "(int int -> int)", "20 22 add_int" => "42", arithmetic!(Add);
    /// The lower minus the top one.
    "sub_int" "(int int -> int)", "4 9 sub_int" => "-5", arithmetic!(Subtract);
    /// The product.
    "mul_int" "(int int -> int)", "6 -7 mul_int" => "-42", arithmetic!(Multiply);
    /// The quotient, rounded towards zero.
    "div_int" "(int int -> int)", "-7 2 div_int" => "-3", arithmetic!(DivideTruncating);
    /// The remainder, with the sign of the dividend.
    "mod_int" "(int int -> int)", "-7 2 mod_int" => "-1", arithmetic!(Remainder);
    /// The int with the other sign.
    "neg_int" "(int -> int)", "8 neg_int" => "-8", composed!(-1_i64, "mul_int");
    /// Adds 1.
    "inc" "(int -> int)", "9 inc" => "10", composed!(1_i64, "add_int");
    /// Subtracts 1.
    "dec" "(int -> int)", "0 dec" => "-1", composed!(1_i64, "sub_int");
    /// The lesser.
    "min_int" "(int int -> int)", "8 2 min_int" => "2", native!(i64::min).pure();
    /// The greater.
    "max_int" "(int int -> int)", "8 2 max_int" => "8", native!(i64::max).pure();
    /// Multiplies by a numerator, and then divides by a denominator.
    "frac" "(int int int -> int)", "10 3 4 frac" => "7", composed!("bury mul_int swap div_int");
    /// The int with every bit turned over.
    "compl_int" "(int -> int)", "5 compl_int" => "-6", native!(|int: i64| !int).pure();
    /// Shifts left by 0 to 63 bits.
    "shl_int" "(int int -> int)", "3 4 shl_int" => "48", native!(shift_left).pure();
    /// Shifts right by 0 to 63 bits, keeping the sign.
    "shr_int" "(int int -> int)", "-9 1 shr_int" => "-5", native!(|int: i64, by| shift(by).map(|by| int >> by)).pure();
    /// Whether the lower is less than the top one.
    "lt_int" "(int int -> bool)", "2 8 lt_int" => "true", comparison!(Less);
    /// Whether the lower is greater than the top one.
    "gt_int" "(int int -> bool)", "2 8 gt_int" => "false", comparison!(Greater);
    /// Whether the lower is at most the top one.
    "lteq_int" "(int int -> bool)", "8 8 lteq_int" => "true", comparison!(LessOrEqual);
    /// Whether the lower is at least the top one.
    "gteq_int" "(int int -> bool)", "2 8 gteq_int" => "false", comparison!(GreaterOrEqual);
    /// Whether an int, which stays, is even.
    "even" "(int -> int bool)", "6 even" => "6 true", Body::template(|code| has_parity(code, "dup", 0, "eq"));
    /// Whether an int, which stays, is odd and positive.
    "odd" "(int -> int bool)", "7 odd -7 odd" => "7 true -7 false", Body::template(|code| has_parity(code, "dup", 1, "eq"));
    /// Whether the top int divides the lower.
    "modn" "(int int -> bool)", "21 7 modn" => "true", composed!("mod_int eqz popd");
}

fn overflow() -> Fault {
    Fault::new("the result does not fit in an int of 64 bits")
}

pub(super) fn compute(operator: Operator, a: i64, b: i64) -> Result<Value> {
    let result = match (operator, b) {
        (Operator::DivideTruncating | Operator::Remainder, 0) => return Err(Fault::new("the divisor is zero")),
        (Operator::Add, _) => a.checked_add(b),
        (Operator::Subtract, _) => a.checked_sub(b),
        (Operator::Multiply, _) => a.checked_mul(b),
        (Operator::Remainder, _) => Some(a.wrapping_rem(b)),
        _ => a.checked_div(b),
    };
    result.map(Value::int).ok_or_else(overflow)
}

fn shift(count: i64) -> Result<i64> {
    if (0..64).contains(&count) { Ok(count) } else { Err(Fault::wanted("a count from 0 to 63", &count.into())) }
}

fn shift_left(int: i64, count: i64) -> Result<i64> {
    i64::try_from(i128::from(int) << shift(count)?).map_err(|_| overflow())
}

/// Does `first`, and compares the remainder by 2 with `remainder`.
pub(super) fn has_parity(code: &mut Assembler, first: &str, remainder: i64, comparison: &str) {
    code.words(first);
    code.push(2_i64);
    code.words("mod_int");
    code.push(remainder);
    code.words(comparison);
}
