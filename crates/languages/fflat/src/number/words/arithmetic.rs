//! Precision, rounding, bits, the parts of complex numbers, and small formulas.

use crate::assembly::{Template, composed};
use crate::number::complex::Complex;
use crate::number::finite::Direction;
use crate::number::kinds::{self, Count, Number, Real};
use crate::number::real::{self, Precision};
use crate::number::{Operation, Settings, compute_slowly, is_number, order};
use catena_engine::Fast;
use catena_engine::code::Unary;
use catena_engine::{Assembler, Body, Machine, Operand, native, step, words};
use catena_values::{Fault, Result, Value, memory};

macro_rules! rounding {
    ($direction:ident) => {
        native!(|Number(x)| to_whole(x, Direction::$direction)).pure()
    };
}

macro_rules! bitwise {
    ($operator:tt) => {
        native!(|Bits(a), Bits(b)| a $operator b).pure()
    };
}

macro_rules! joined {
    ($operator:literal) => {
        Body::template(|code| join_copies(code, $operator, 1))
    };
}

words! {
    pub(super) static TOPIC = "Arithmetic";

    /// Sets how many significant digits results are rounded to.
    "set-precision" "n ->", "3 set-precision 2 3 /" => "0.667", native!(set_precision);
    /// How many significant digits results are rounded to.
    "get-precision" "-> n", "get-precision" => "20", native!(crate::number::precision);
    /// The real above all others.
    "infinity" "-> x", "1 infinity /" => "0", native!(kinds::infinity).pure();
    /// The real below all others.
    "-infinity" "-> x", "-infinity" => "infinity ~", native!(|| real::negated(&kinds::infinity())).pure();
    /// The nearest whole number, with ties away from zero.
    "round" "x -> n", "2.5 round -2.5 round" => "3 -3", rounding!(Nearest);
    /// The greatest whole number that is not above it.
    "floor" "x -> n", "-2.5 floor" => "-3", rounding!(Down);
    /// The least whole number that is not below it.
    "ceil" "x -> n", "2.1 ceil" => "3", rounding!(Up);
    /// The distance from zero.
    "abs" "z -> x", "-7 abs [ 3 4 ] complex abs" => "7 5", native!(abs).fast(Fast::Unary(Unary::Magnitude));
    /// The real part.
    "re" "z -> x", "'2-7i' complex re" => "2", native!(|z| part(z, |z| Ok(z.re))).pure();
    /// The imaginary part.
    "im" "z -> x", "'2-7i' complex im" => "-7", native!(|z| part(z, |z| Ok(z.im))).pure();
    /// The angle from the positive reals, above -π and up to π.
    "arg" "z -> x", "-1 arg" => "pi", native!(|machine: &mut Machine, z| part(z, |z| z.arg(Precision::of(machine))));
    /// The number with its imaginary part negated.
    "conj" "z -> z", "'2-7i' complex conj" => "'2+7i' complex", native!(conjugate).pure();
    /// The bits that both have, of 32.
    "&" "a b -> n", "12 10 &" => "8", bitwise!(&);
    /// The bits that either has, of 32.
    "|" "a b -> n", "12 10 |" => "14", bitwise!(|);
    /// The bits that just one has, of 32.
    "$" "a b -> n", "12 10 $" => "6", bitwise!(^);
    /// All 32 bits turned over.
    "bitnot" "a -> n", "5 bitnot" => "-6", native!(|Bits(a)| !a).pure();
    /// The number whose lowest n bits are set.
    "on-bits" "n -> m", "4 on-bits" => "15", native!(on_bits);
    /// The lowest n bits.
    "bits" "x n -> m", "29 3 bits" => "5", composed!("on-bits &");
    /// Subtracts it from 0.
    "neg" "x -> y", "4 neg" => "-4", composed!(0_i64, "swap -");
    /// Divides 1 by it.
    "inv" "x -> y", "4 inv" => "0.25", composed!(1_i64, "swap /");
    /// Multiplies it by itself.
    "sq" "x -> y", "1.5 sq" => "2.25", composed!("dup *");
    /// Adds 1.
    "++" "x -> y", "9 ++" => "10", composed!(1_i64, "+");
    /// Subtracts 1.
    "--" "x -> y", "9 --" => "8", composed!(1_i64, "-");
    /// Keeps it, and pushes one more.
    "succ" "x -> x y", "4 succ" => "4 5", composed!("dup ++");
    /// Keeps it, and pushes one less.
    "pred" "x -> x y", "4 pred" => "4 3", composed!("dup --");
    /// The sum, and then the difference.
    "+-" "a b -> sum difference", "7 2 +-" => "9 5", composed!("dup2 + bury -");
    /// The difference, and then the sum.
    "-+" "a b -> difference sum", "7 2 -+" => "5 9", composed!("dup2 - bury +");
    /// The quotient rounded towards zero, and what is left.
    "divrem" "a b -> quotient remainder", "-7 2 divrem" => "-3 -1", native!(divide_with_remainder);
    /// Joins n copies with `*`.
    "pow" "x n -> y", "2 10 pow" => "1024", joined!("*");
    /// Joins n copies with `+`.
    "mul" "x n -> y", "'ab' 3 mul" => "'ababab'", Body::template(add_copies);
    /// Joins n copies with `^`, from the right: a tower of powers.
    "^^" "x n -> y", "2 4 ^^" => "65536", joined!("^");
    /// Joins n copies with `^^`, from the right.
    "^^^" "x n -> y", "2 3 ^^^" => "65536", joined!("^^");
    /// Whether it equals 0.
    "zero?" "x -> flag", "0 zero?" => "true", composed!(0_i64, "=");
    /// Whether it is above 0.
    "positive?" "x -> flag", "0 positive?" => "false", composed!(0_i64, ">");
    /// Whether it is below 0.
    "negitive?" "x -> flag", "-2 negitive?" => "true", composed!(0_i64, "<");
    /// The two roots of ax² + bx + c.
    "quad" "a b c -> x y", "1 -5 6 quad" => "2 3", Body::template(quadratic_roots);
    /// y² + x² − |y|, whatever z is.
    "f" "x y z -> w", "2 -3 9 f" => "10", composed!("drop tuck sq swap sq + swap abs -");
}

/// A real as a signed integer of 32 bits.
struct Bits(i64);

impl Operand for Bits {
    #[inline]
    fn from_value(value: Value) -> Result<Bits> {
        Real::from_value(value).map(|Real(real)| Bits(real::wrapped(&real).into()))
    }
}

fn set_precision(machine: &mut Machine, digits: Value) -> Result<()> {
    let wanted = || Fault::wanted(format!("a whole number from 1 to {}", Precision::MAX.0), &digits);
    let count = Count::from_value(digits.clone()).map_err(|_| wanted())?.0 as usize;
    if !(1..=Precision::MAX.0).contains(&count) {
        return Err(wanted());
    }
    let before = std::mem::replace(machine.state(), Settings { precision: Precision(count), constants: Vec::new() });
    if (before.precision.0 < crate::INTEGER_DIGITS) != (count < crate::INTEGER_DIGITS) {
        machine.invalidate();
    }
    Ok(())
}

fn to_whole(number: Value, direction: Direction) -> Value {
    number.as_object().map_or_else(|| real::to_whole(&number, direction), |z: &Complex| z.to_whole(direction).into())
}

fn abs(machine: &mut Machine, Number(z): Number) -> Result<Value> {
    Complex::of(&z).abs(Precision::of(machine))
}

fn part(Number(z): Number, take: impl FnOnce(Complex) -> Result<Value>) -> Result<Value> {
    if z.is(&kinds::complex_infinity()) { Ok(kinds::indeterminate()) } else { take(Complex::of(&z)) }
}

fn conjugate(Number(z): Number) -> Value {
    z.as_object().map_or_else(|| z.clone(), |z: &Complex| z.conjugate().into())
}

fn on_bits(machine: &mut Machine, Real(count): Real) -> Result<Value> {
    if !order::is_less(&Value::int(0), &count) {
        return Ok(Value::int(0));
    }
    let precision = Precision::of(machine);
    precision.subtract(&precision.power(&Value::int(2), &count)?, &Value::int(1))
}

fn divide_with_remainder(machine: &mut Machine, Number(a): Number, Real(b): Real) -> Result<(Value, Value)> {
    let quotient = if kinds::is_zero(&b) || !kinds::acts_as_real(&a) {
        compute_slowly(machine.context(), Operation::FloorDivide, &a, &b)?
    } else {
        Precision::of(machine).quotient(&a, &b, Direction::TowardsZero)?
    };
    Ok((quotient, compute_slowly(machine.context(), Operation::Remainder, &a, &b)?))
}

fn join_copies(code: &mut Assembler, operator: &str, for_none: i64) {
    code.push(for_none);
    code.word(step!(native!(|x: Value, Count(copies), for_none: Value| match copies {
        0 if is_number(&x) => Ok((for_none, x, 0)),
        0 => Err(Fault::wanted("a number, or else at least one copy", &x)),
        _ => Ok((x.clone(), x, copies - 1)),
    })));
    let joins = code.hold();
    let x = code.hold();
    code.times(joins, |code| {
        code.local(x);
        code.words("swap");
        code.words(operator);
    });
    code.release(joins);
}

/// As `join_copies` with `+`, but a string or list that could not fit is refused before the loop begins.
fn add_copies(code: &mut Assembler) {
    code.word(step!(native!(|x: Value, copies: Value| {
        let bytes = x.as_str().map_or_else(|| x.as_list().map_or(0, |items| size_of_val(items.as_slice())), str::len);
        let Count(count) = Count::from_value(copies.clone())?;
        memory::ensure(bytes.saturating_mul(count as usize)).map(|()| (x, copies))
    })));
    join_copies(code, "+", 0);
}

fn quadratic_roots(code: &mut Assembler) {
    let (c, b, a) = (code.hold(), code.hold(), code.hold());
    code.local(b);
    code.words("dup neg swap sq");
    code.push(4_i64);
    for factor in [a, c] {
        code.local(factor);
        code.words("*");
    }
    code.words("- sqrt -+");
    for _ in 0..2 {
        code.local(a);
        code.words("dup + / swap");
    }
    code.release(c);
}
