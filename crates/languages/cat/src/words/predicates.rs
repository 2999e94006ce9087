//! Booleans, equality, and the families of tests.

use crate::functions::{Template, composed};
use crate::values::EQUALITY;
use catena_engine::code::{Arithmetic, Comparison, Operands, Operator, Relation, Unary};
use catena_engine::{Body, Fast, native, words};
use catena_values::Value;

/// The [`Body`] of a word that makes a function of its operand and these words.
macro_rules! test_maker {
    ($maker:literal, $names:literal) => {
        Body::template(|code| code.make_function($maker, 1, |code| code.words($names)))
    };
}
pub(super) use test_maker;

words! {
    pub(crate) static TOPIC = "Booleans and tests";

    /// Pushes true.
    "true" "( -> bool)", "true" => "1 1 eq", native!(|| true).pure();
    /// Pushes false.
    "false" "( -> bool)", "false" => "1 2 eq", native!(|| false).pure();
    /// The opposite.
    "not" "(bool -> bool)", "true not" => "false", native!(|flag: bool| !flag).fast(Fast::Unary(Unary::Not));
    /// Whether both are true.
    "and" "(bool bool -> bool)", "true false and" => "false",
        native!(|a: bool, b: bool| a && b).fast(Fast::Arithmetic(Arithmetic::new(Operator::And, Operands::Booleans)));
    /// Whether either is true.
    "or" "(bool bool -> bool)", "true false or" => "true",
        native!(|a: bool, b: bool| a || b).fast(Fast::Arithmetic(Arithmetic::new(Operator::Or, Operands::Booleans)));
    /// Whether either is false.
    "nand" "(bool bool -> bool)", "true true nand" => "false", composed!("and not");
    /// Whether both are false.
    "nor" "(bool bool -> bool)", "false true nor" => "false", composed!("or not");
    /// Whether two values have one type and are equal at every depth.
    "eq" "('a 'a -> bool)", "(1, 2) 1 2 pair eq" => "true", native!(|a: Value, b: Value| EQUALITY.equal(&a, &b))
        .fast(Fast::Compare(Comparison::new(Relation::Equal, Operands::Numbers)));
    /// Whether two values differ.
    "neq" "('a 'a -> bool)", "1 1.0 neq" => "true", native!(|a: Value, b: Value| !EQUALITY.equal(&a, &b))
        .fast(Fast::Compare(Comparison::new(Relation::NotEqual, Operands::Numbers)));
    /// Whether a value, which stays, is equal to 0.
    "eqz" "(int -> int bool)", "5 eqz" => "5 false", composed!("is_eqz");
    /// Makes a test of whether a value, which stays, is equal to this one.
    "eqf" "('a -> ('a -> 'a bool))", "4 7 eqf apply" => "4 false", test_maker!("eqf", "is_eq");
    /// Whether a value, which stays, is other than 0.
    "neqz" "(int -> int bool)", "5 neqz" => "5 true", composed!("is_neqz");
    /// Makes a test of whether a value, which stays, is other than this one.
    "neqf" "('a -> ('a -> 'a bool))", "4 7 neqf apply" => "4 true", test_maker!("neqf", "is_neq");
    /// Whether an int is less than 0.
    "ltz" "(int -> bool)", "5 ltz" => "false", composed!(0_i64, "lt_int");
    /// Makes a test of whether a value is less than this one.
    "ltf" "('a -> ('a -> bool))", "4 7 ltf apply" => "true", test_maker!("ltf", "lt");
    /// Whether an int is greater than 0.
    "gtz" "(int -> bool)", "5 gtz" => "true", composed!(0_i64, "gt_int");
    /// Makes a test of whether a value is greater than this one.
    "gtf" "('a -> ('a -> bool))", "4 7 gtf apply" => "false", test_maker!("gtf", "gt");
    /// Whether an int is at most 0.
    "lteqz" "(int -> bool)", "5 lteqz" => "false", composed!(0_i64, "lteq_int");
    /// Makes a test of whether a value is at most this one.
    "lteqf" "('a -> ('a -> bool))", "4 7 lteqf apply" => "true", test_maker!("lteqf", "lteq");
    /// Whether an int is at least 0.
    "gteqz" "(int -> bool)", "5 gteqz" => "true", composed!(0_i64, "gteq_int");
    /// Makes a test of whether a value is at least this one.
    "gteqf" "('a -> ('a -> bool))", "4 7 gteqf apply" => "false", test_maker!("gteqf", "gteq");
    /// Makes a test of whether this int divides another.
    "modnf" "('a -> ('a -> bool))", "21 7 modnf apply" => "true", test_maker!("modnf", "modn");
    /// Whether the lower value, which stays, is equal to the top one.
    "is_eq" "('a 'a -> 'a bool)", "4 7 is_eq" => "4 false", Body::template(|code| keeping_lower(code, "eq"));
    /// Whether a value, which stays, is equal to the int 0.
    "is_eqz" "('a -> 'a bool)", "5 is_eqz" => "5 false", composed!(0_i64, "is_eq");
    /// Makes a test of whether a value, which stays, is equal to this one.
    "is_eqf" "('a -> ('a -> 'a bool))", "4 7 is_eqf apply" => "4 false", test_maker!("is_eqf", "is_eq");
    /// Whether the lower value is equal to the top one. Both stay.
    "are_eq" "('a 'a -> 'a 'a bool)", "4 7 are_eq" => "4 7 false", composed!("dup2 eq");
    /// Whether the lower value, which stays, is other than the top one.
    "is_neq" "('a 'a -> 'a bool)", "4 7 is_neq" => "4 true", Body::template(|code| keeping_lower(code, "neq"));
    /// Whether a value, which stays, is other than the int 0.
    "is_neqz" "('a -> 'a bool)", "5 is_neqz" => "5 true", composed!(0_i64, "is_neq");
    /// Makes a test of whether a value, which stays, is other than this one.
    "is_neqf" "('a -> ('a -> 'a bool))", "4 7 is_neqf apply" => "4 true", test_maker!("is_neqf", "is_neq");
    /// Whether the lower value is other than the top one. Both stay.
    "are_neq" "('a 'a -> 'a 'a bool)", "4 7 are_neq" => "4 7 true", composed!("dup2 neq");
    /// Whether the lower value, which stays, is less than the top one.
    "is_lt" "('a 'a -> 'a bool)", "4 7 is_lt" => "4 true", Body::template(|code| keeping_lower(code, "lt"));
    /// Whether a value, which stays, is less than the int 0.
    "is_ltz" "('a -> 'a bool)", "5 is_ltz" => "5 false", composed!(0_i64, "is_lt");
    /// Makes a test of whether a value, which stays, is less than this one.
    "is_ltf" "('a -> ('a -> 'a bool))", "4 7 is_ltf apply" => "4 true", test_maker!("is_ltf", "is_lt");
    /// Whether the lower value is less than the top one. Both stay.
    "are_lt" "('a 'a -> 'a 'a bool)", "4 7 are_lt" => "4 7 true", composed!("dup2 lt");
    /// Whether the lower value, which stays, is greater than the top one.
    "is_gt" "('a 'a -> 'a bool)", "4 7 is_gt" => "4 false", Body::template(|code| keeping_lower(code, "gt"));
    /// Whether a value, which stays, is greater than the int 0.
    "is_gtz" "('a -> 'a bool)", "5 is_gtz" => "5 true", composed!(0_i64, "is_gt");
    /// Makes a test of whether a value, which stays, is greater than this one.
    "is_gtf" "('a -> ('a -> 'a bool))", "4 7 is_gtf apply" => "4 false", test_maker!("is_gtf", "is_gt");
    /// Whether the lower value is greater than the top one. Both stay.
    "are_gt" "('a 'a -> 'a 'a bool)", "4 7 are_gt" => "4 7 false", composed!("dup2 gt");
    /// Whether the lower value, which stays, is at most the top one.
    "is_lteq" "('a 'a -> 'a bool)", "4 7 is_lteq" => "4 true", Body::template(|code| keeping_lower(code, "lteq"));
    /// Whether a value, which stays, is at most the int 0.
    "is_lteqz" "('a -> 'a bool)", "5 is_lteqz" => "5 false", composed!(0_i64, "is_lteq");
    /// Makes a test of whether a value, which stays, is at most this one.
    "is_lteqf" "('a -> ('a -> 'a bool))", "4 7 is_lteqf apply" => "4 true", test_maker!("is_lteqf", "is_lteq");
    /// Whether the lower value is at most the top one. Both stay.
    "are_lteq" "('a 'a -> 'a 'a bool)", "4 7 are_lteq" => "4 7 true", composed!("dup2 lteq");
    /// Whether the lower value, which stays, is at least the top one.
    "is_gteq" "('a 'a -> 'a bool)", "4 7 is_gteq" => "4 false", Body::template(|code| keeping_lower(code, "gteq"));
    /// Whether a value, which stays, is at least the int 0.
    "is_gteqz" "('a -> 'a bool)", "5 is_gteqz" => "5 true", composed!(0_i64, "is_gteq");
    /// Makes a test of whether a value, which stays, is at least this one.
    "is_gteqf" "('a -> ('a -> 'a bool))", "4 7 is_gteqf apply" => "4 false", test_maker!("is_gteqf", "is_gteq");
    /// Whether the lower value is at least the top one. Both stay.
    "are_gteq" "('a 'a -> 'a 'a bool)", "4 7 are_gteq" => "4 7 false", composed!("dup2 gteq");
}

/// Hides the top value rather than shuffling it, so that a constant there is still one at the comparison.
fn keeping_lower(code: &mut catena_engine::Assembler, comparison: &str) {
    code.hold();
    code.words("dup");
    code.unhold();
    code.words(comparison);
}
