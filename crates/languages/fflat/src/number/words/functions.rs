//! Roots, logarithms, trigonometry and the constants.

use crate::assembly::{Template, composed};
use crate::number::kinds::{Number, Real, from_f64};
use crate::number::real::Precision;
use crate::number::{Settings, analytic, is_number, special};
use catena_engine::{Assembler, Body, Machine, native, words};
use catena_values::{Fault, Result, Value, View};

macro_rules! function {
    ($function:ident) => {
        native!(|machine: &mut Machine, z| analytic::evaluate(machine, z, &analytic::$function))
    };
}

macro_rules! constant {
    ($name:literal, $compute:expr) => {
        native!(|machine: &mut Machine| constant(machine, $name, $compute))
    };
}

words! {
    pub(super) static TOPIC = "Functions and constants";

    /// The principal square root. Of a list or string, so many items from index 1 on.
    "sqrt" "z -> w", "2.25 sqrt -9 sqrt" => "1.5 '3i' complex", native!(sqrt);
    /// e to this power.
    "exp" "z -> w", "2 exp" => "7.3890560989306502272", function!(EXP);
    /// The logarithm to base 10.
    "log" "z -> w", "100 log" => "2", composed!("ln ln10 /");
    /// The logarithm to base b.
    "logn" "z b -> w", "9 3 logn" => "2", composed!("swap ln swap ln /");
    /// The sine of an angle in radians.
    "sin" "z -> w", "1 sin" => "0.84147098480789650665", function!(SIN);
    /// The cosine of an angle in radians.
    "cos" "z -> w", "1 cos" => "0.5403023058681397174", function!(COS);
    /// The tangent of an angle in radians.
    "tan" "z -> w", "1 tan" => "1.5574077246549022305", function!(TAN);
    /// The angle with this sine.
    "asin" "z -> w", "1 asin" => "1.5707963267948966192", function!(ASIN);
    /// The angle with this cosine.
    "acos" "z -> w", "1 acos" => "0", function!(ACOS);
    /// The angle with this tangent.
    "atan" "z -> w", "1 atan" => "0.78539816339744830962", function!(ATAN);
    /// The angle of the point (x, y).
    "atan2" "y x -> angle", "0 -1 atan2" => "pi", native!(|m: &mut Machine, Real(y), Real(x)| Precision::of(m).atan2(&y, &x));
    /// The hyperbolic sine.
    "sinh" "z -> w", "1 sinh" => "1.1752011936438014569", function!(SINH);
    /// The hyperbolic cosine.
    "cosh" "z -> w", "0 cosh" => "1", function!(COSH);
    /// The hyperbolic tangent.
    "tanh" "z -> w", "infinity tanh" => "1", function!(TANH);
    /// The number with this hyperbolic sine.
    "asinh" "z -> w", "0.75 asinh" => "ln2", function!(ASINH);
    /// The number with this hyperbolic cosine.
    "acosh" "z -> w", "1.25 acosh" => "ln2", function!(ACOSH);
    /// The number with this hyperbolic tangent.
    "atanh" "z -> w", "0.6 atanh" => "ln2", function!(ATANH);
    /// The gamma function, which is (n − 1)! at a whole n.
    "gamma" "z -> w", "5 gamma" => "24", native!(special::gamma);
    /// The error function.
    "erf" "x -> y", "1 erf" => "0.84270079294971486934", native!(|m: &mut Machine, Real(x)| special::erf(&x, Precision::of(m)));
    /// What the error function leaves of 1.
    "erfc" "x -> y", "0 erfc" => "1", native!(|m: &mut Machine, Real(x)| special::erfc(&x, Precision::of(m)));
    /// Half a turn in radians.
    "pi" "-> x", "pi" => "3.1415926535897932385", constant!("pi", pi);
    /// A whole turn in radians.
    "tau" "-> x", "tau" => "6.283185307179586477", composed!(2_i64, "pi *");
    /// The base of the natural logarithm.
    "e" "-> x", "e" => "2.7182818284590452354", constant!("e", |p| p.exp(&Value::int(1)));
    /// The golden ratio.
    "phi" "-> x", "phi" => "1.6180339887498948482", constant!("phi", phi);
    /// The natural logarithm of 2.
    "ln2" "-> x", "ln2" => "2 ln", constant!("ln2", |p| p.ln(&Value::int(2)));
    /// The natural logarithm of 10.
    "ln10" "-> x", "ln10" => "10 ln", constant!("ln10", |p| p.ln(&Value::int(10)));
    /// The logarithm of e to base 2.
    "log2e" "-> x", "log2e" => "1 2 ln /", composed!("ln2 inv");
    /// The logarithm of e to base 10.
    "log10e" "-> x", "log10e" => "1 10 ln /", composed!("ln10 inv");
    /// The square root of 2.
    "sqrt2" "-> x", "sqrt2" => "1.4142135623730950488", constant!("sqrt2", |p| p.sqrt(&Value::int(2)));
    /// The square root of a half.
    "sqrt1_2" "-> x", "sqrt1_2" => "0.5 sqrt", constant!("sqrt1_2", |p| p.sqrt(&from_f64(0.5)));
    /// One degree in radians.
    "radians" "-> x", "radians" => "pi 180 /", composed!(180_i64, "pi swap /");
    /// Turns degrees into radians.
    "toradians" "x -> y", "1 toradians" => "radians", composed!("radians *");
    /// Turns radians into degrees.
    "todegrees" "x -> y", "radians todegrees" => "1", composed!("radians /");
    /// The slope of f from x to x + h.
    "nd" "f x h -> slope", "[ sq ] 3 0.1 nd" => "6.1", Body::template(|code| slope(code, "drop", "/"));
    /// The slope of f from x − h to x + h.
    "ndm" "f x h -> slope", "[ sq ] 3 0.1 ndm" => "6", Body::template(|code| slope(code, "-", "dup + /"));
}

fn sqrt(machine: &mut Machine, operand: Value) -> Result<Value> {
    match operand.view() {
        View::List(list) => Ok(list.part(list.len().min(1)..list.len().min(list.len().isqrt() + 1)).into()),
        View::Text(text) => Ok(text.chars().skip(1).take(text.chars().count().isqrt()).collect::<String>().into()),
        _ if is_number(&operand) => analytic::evaluate(machine, Number(operand), &analytic::SQRT),
        _ => Err(Fault::wanted("a number, a list or a string", &operand)),
    }
}

fn constant(machine: &mut Machine, name: &'static str, compute: fn(Precision) -> Result<Value>) -> Result<Value> {
    let Settings { precision, constants } = machine.state();
    if let Some((_, value)) = constants.iter().find(|(known, _)| *known == name) {
        return Ok(value.clone());
    }
    compute(*precision).inspect(|value| constants.push((name, value.clone())))
}

fn pi(precision: Precision) -> Result<Value> {
    precision.multiply(&Value::int(4), &precision.atan2(&Value::int(1), &Value::int(1))?)
}

fn phi(precision: Precision) -> Result<Value> {
    precision.divide(&precision.add(&Value::int(1), &precision.sqrt(&Value::int(5))?)?, &Value::int(2))
}

/// `start` makes the lower point of x and h, and `divide` the slope of the rise and h.
fn slope(code: &mut Assembler, start: &str, divide: &str) {
    let (h, x, function) = (code.hold(), code.hold(), code.hold());
    for point in ["+", start] {
        code.local(x);
        code.local(h);
        code.words(point);
        code.apply(function);
    }
    code.words("-");
    code.local(h);
    code.release(h);
    code.words(divide);
}
