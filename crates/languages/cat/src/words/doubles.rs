//! Words on dbls. Each also takes an int, and none fails on a dbl.

use crate::functions::composed;
use crate::values::Dbl;
use catena_engine::code::Unary;
use catena_engine::code::{Arithmetic, Comparison, Operands, Operator, Relation};
use catena_engine::{Fast, Machine, native, words};
use std::f64::consts;

macro_rules! arithmetic {
    ($operator:ident) => {
        native!(|Dbl(a), Dbl(b)| compute(Operator::$operator, a, b))
            .fast(Fast::Arithmetic(Arithmetic::new(Operator::$operator, Operands::Floats)))
    };
}

macro_rules! comparison {
    ($relation:ident) => {
        native!(|a: Dbl, b: Dbl| a.partial_cmp(&b).is_some_and(|order| Relation::$relation.holds(order)))
            .fast(Fast::Compare(Comparison::new(Relation::$relation, Operands::Floats)))
    };
}

macro_rules! function {
    ($name:ident) => {
        native!(|Dbl(x)| x.$name()).pure()
    };
}

words! {
    pub(crate) static TOPIC = "Dbls";

    /// The sum.
    "add_dbl" "(dbl dbl -> dbl)", "0.5 2 add_dbl" => "2.5", arithmetic!(Add);
    /// The lower minus the top one.
    "sub_dbl" "(dbl dbl -> dbl)", "0.5 2 sub_dbl" => "-1.5", arithmetic!(Subtract);
    /// The product.
    "mul_dbl" "(dbl dbl -> dbl)", "1.5 3 mul_dbl" => "4.5", arithmetic!(Multiply);
    /// The quotient.
    "div_dbl" "(dbl dbl -> dbl)", "1 4 div_dbl" => "0.25", arithmetic!(Divide);
    /// The remainder, with the sign of the dividend.
    "mod_dbl" "(dbl dbl -> dbl)", "-5.5 2 mod_dbl" => "-1.5", arithmetic!(Remainder);
    /// The lower to the power of the top one.
    "pow_dbl" "(dbl dbl -> dbl)", "2 10 pow_dbl" => "1024.0",
        native!(|Dbl(base), Dbl(exponent)| base.powf(exponent)).pure();
    /// The lesser.
    "min_dbl" "(dbl dbl -> dbl)", "1.5 0.5 min_dbl" => "0.5",
        native!(|Dbl(a), Dbl(b)| if a < b { a } else { b }).pure();
    /// The greater.
    "max_dbl" "(dbl dbl -> dbl)", "1.5 0.5 max_dbl" => "1.5",
        native!(|Dbl(a), Dbl(b)| if a > b { a } else { b }).pure();
    /// The dbl with the other sign.
    "neg_dbl" "(dbl -> dbl)", "1.5 neg_dbl" => "-1.5", composed!(-1.0, "mul_dbl");
    /// Minus the dbl, less 1.
    "compl_dbl" "(dbl -> dbl)", "1.5 compl_dbl" => "-2.5", composed!("neg_dbl dec_dbl");
    /// Adds 1.
    "inc_dbl" "(dbl -> dbl)", "1.5 inc_dbl" => "2.5", composed!(1.0, "add_dbl");
    /// Subtracts 1.
    "dec_dbl" "(dbl -> dbl)", "1.5 dec_dbl" => "0.5", composed!(1.0, "sub_dbl");
    /// The square.
    "sqr_dbl" "(dbl -> dbl)", "1.5 sqr_dbl" => "2.25", composed!("dup mul_dbl");
    /// The size, without the sign.
    "abs_dbl" "(dbl -> dbl)", "-1.5 abs_dbl" => "1.5", function!(abs);
    /// The square root.
    "sqrt" "(dbl -> dbl)", "6.25 sqrt" => "2.5", function!(sqrt).fast(Fast::Unary(Unary::SquareRoot));
    /// Rounds towards zero.
    "trunc" "(dbl -> dbl)", "-2.7 trunc" => "-2.0", function!(trunc);
    /// Rounds to the nearest whole dbl, a half to the even one.
    "round" "(dbl -> dbl)", "2.5 round" => "2.0", function!(round_ties_even);
    /// Rounds up.
    "ceil" "(dbl -> dbl)", "-2.7 ceil" => "-2.0", function!(ceil);
    /// Rounds down.
    "floor" "(dbl -> dbl)", "-2.7 floor" => "-3.0", function!(floor);
    /// The natural logarithm.
    "ln" "(dbl -> dbl)", "e ln" => "1.0", function!(ln);
    /// The logarithm to base 10.
    "log10" "(dbl -> dbl)", "100 log10" => "2.0", function!(log10);
    /// The sine of an angle in radians.
    "sin" "(dbl -> dbl)", "pi 2 div_dbl sin" => "1.0", function!(sin);
    /// The cosine of an angle in radians.
    "cos" "(dbl -> dbl)", "pi cos" => "-1.0", function!(cos);
    /// The tangent of an angle in radians.
    "tan" "(dbl -> dbl)", "0 tan" => "0.0", function!(tan);
    /// The inverse sine, in radians.
    "asin" "(dbl -> dbl)", "1 asin" => "pi 2 div_dbl", function!(asin);
    /// The inverse cosine, in radians.
    "acos" "(dbl -> dbl)", "-1 acos" => "pi", function!(acos);
    /// The inverse tangent, in radians.
    "atan" "(dbl -> dbl)", "1 atan" => "pi 4 div_dbl", function!(atan);
    /// The hyperbolic sine.
    "sinh" "(dbl -> dbl)", "0 sinh" => "0.0", function!(sinh);
    /// The hyperbolic cosine.
    "cosh" "(dbl -> dbl)", "0 cosh" => "1.0", function!(cosh);
    /// The hyperbolic tangent.
    "tanh" "(dbl -> dbl)", "100 tanh" => "1.0", function!(tanh);
    /// The angle of a point, given y and then x.
    "atan2" "(dbl dbl -> dbl)", "0 -1 atan2" => "pi", native!(|Dbl(y), Dbl(x)| y.atan2(x)).pure();
    /// The logarithm of a value to a base.
    "log" "(dbl dbl -> dbl)", "4 2 log" => "2.0", native!(|Dbl(value), Dbl(base)| value.ln() / base.ln()).pure();
    /// The sine, and then the cosine.
    "sin_cos" "(dbl -> dbl dbl)", "0 sin_cos" => "0.0 1.0", function!(sin_cos);
    /// The base of natural logarithms.
    "e" "( -> dbl)", "e" => "2.718281828459045", native!(|| consts::E).pure();
    /// Half a turn in radians.
    "pi" "( -> dbl)", "pi" => "3.141592653589793", native!(|| consts::PI).pure();
    /// Whether the lower is less than the top one.
    "lt_dbl" "(dbl dbl -> bool)", "1.5 2 lt_dbl" => "true", comparison!(Less);
    /// Whether the lower is greater than the top one.
    "gt_dbl" "(dbl dbl -> bool)", "1.5 2 gt_dbl" => "false", comparison!(Greater);
    /// Whether the lower is at most the top one.
    "lteq_dbl" "(dbl dbl -> bool)", "1.5 2 lteq_dbl" => "true", comparison!(LessOrEqual);
    /// Whether the lower is at least the top one.
    "gteq_dbl" "(dbl dbl -> bool)", "1.5 2 gteq_dbl" => "false", comparison!(GreaterOrEqual);
    /// A random dbl from 0 up to 1.
    "rnd_dbl" "( ~> dbl)", "rnd_dbl floor" => "0.0", native!(|machine: &mut Machine| machine.io.host.random().f64());
}

pub(super) fn compute(operator: Operator, a: f64, b: f64) -> f64 {
    match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Remainder => a % b,
        _ => a / b,
    }
}
