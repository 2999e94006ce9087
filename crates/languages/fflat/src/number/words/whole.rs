//! Factorials, divisibility and primes.

use crate::assembly::{Template, composed};
use crate::number::finite::Finite;
use crate::number::kinds::{Count, Number, Real, Whole, is_finite, is_whole, is_zero};
use crate::number::real::{self, Precision};
use crate::number::{Operation, compute_slowly, order, special};
use crate::values::TRUTH;
use catena_engine::{Assembler, Body, Machine, Operand, native, words};
use catena_toolbox::primes;
use catena_values::limits::{self, Pace};
use catena_values::number::check_bits;
use catena_values::{Fault, List, Result, Value, big};
use dashu_base::Gcd;
use dashu_int::UBig;

words! {
    pub(super) static TOPIC = "Whole numbers";

    /// The factorial. Of a number that is not whole, the gamma function of one more.
    "!" "x -> y", "5 !" => "120", native!(factorial);
    /// The factorial of a whole number.
    "recur-fact" "n -> m", "6 recur-fact" => "720", composed!(1_i64, "swap fact-go");
    /// The gamma function of one more.
    "approx-fact" "x -> y", "4 approx-fact" => "24", composed!("++ gamma");
    /// Multiplies by n, by n − 1, and so on down to 1.
    "fact-go" "a n -> b", "10 3 fact-go" => "60", native!(times_factorial);
    /// The ways to pick k of n in order.
    "npr" "n k -> m", "5 2 npr" => "20", composed!("over swap - ! swap ! swap /");
    /// The ways to pick k of n in any order.
    "ncr" "n k -> m", "5 2 ncr" => "10", composed!("tuck npr swap ! / round");
    /// The greatest common divisor.
    "gcd" "a b -> c", "12 -18 gcd" => "6", native!(gcd);
    /// The least common multiple.
    "lcm" "a b -> c", "4 6 lcm" => "12", composed!("dup2 * abs bury gcd /");
    /// Whether the greatest common divisor is 1.
    "coprime?" "a b -> flag", "8 15 coprime?" => "true", composed!(1_i64, "bury gcd =");
    /// How many of 1 to n are coprime to n.
    "totient" "n -> m", "36 totient" => "12", native!(totient);
    /// Whether a number is real and whole.
    "integer?" "x -> flag", "3 integer? 3.5 integer?" => "true false", native!(|Number(x)| is_whole(&x)).pure();
    /// Whether b divides a.
    "divisor?" "a b -> flag", "21 7 divisor?" => "true", composed!("% zero?");
    /// Whether 2 divides it.
    "even?" "x -> flag", "6 even?" => "true", composed!(2_i64, "divisor?");
    /// Whether 2 does not divide it.
    "odd?" "x -> flag", "7 odd? 2.5 odd?" => "true true", composed!("even? ~");
    /// Whether 2, 3 or 5 divides it.
    "simple?" "x -> flag", "35 simple? 49 simple?" => "true false", Body::template(has_small_factor);
    /// Whether it is a prime.
    "prime?" "n -> flag", "97 prime? 1 prime?" => "true false", native!(|Real(n)| is_prime(n));
    /// Whether it is a prime, or below 2.
    "prime?*" "n -> flag", "1 prime?*" => "true", native!(|Real(n)| if is_below_two(&n) { Ok(true) } else { is_prime(n) });
    /// Whether 2ⁿ − 1 is a prime.
    "mersenne?" "n -> flag", "7 mersenne? 11 mersenne?" => "true false", native!(is_mersenne_exponent);
    /// The least prime above it.
    "next-prime" "n -> p", "13 next-prime" => "17", native!(|n| primes::next_prime(&natural(n)).map(value_of));
    /// The least odd number above it.
    "next-odd" "n -> m", "7 next-odd" => "9", Body::template(|code| next_unless(code, "even?"));
    /// The least even number above it.
    "next-even" "n -> m", "7 next-even" => "8", Body::template(|code| next_unless(code, "odd?"));
    /// The n-th prime, counting from 1.
    "nth-prime" "n -> p", "5 nth-prime" => "11", native!(nth_prime);
    /// The first of n + 1, n + 2 and so on that passes the test.
    "find-next" "n test -> m", "10 [ 7 divisor? ] find-next" => "14", Body::template(find_next);
    /// The prime factors, ascending, with repeats.
    "factors" "n -> list", "360 factors" => "[ 2 2 2 3 3 5 ]", native!(factors);
}

fn value_of(number: UBig) -> Value {
    i64::try_from(&number).map_or_else(|_| Finite::new(number, 0).into(), Value::int)
}

/// With 0 for all that is negative.
fn natural(Whole(number): Whole) -> UBig {
    number.try_into().unwrap_or_default()
}

fn is_below_two(real: &Value) -> bool {
    order::is_less(real, &Value::int(2))
}

fn factorial(machine: &mut Machine, Number(x): Number) -> Result<Value> {
    if is_whole(&x) {
        return times_factorial(machine, Number(Value::int(1)), Count::from_value(x)?);
    }
    let next = compute_slowly(machine.context(), Operation::Add, &x, &Value::int(1))?;
    special::gamma(machine, Number(next))
}

fn times_factorial(machine: &mut Machine, Number(mut product): Number, Count(count): Count) -> Result<Value> {
    const MAX_FACTORS: i64 = 1_000_000_000;
    if count > MAX_FACTORS {
        return Err(Fault::new(format!("a factorial has at most {MAX_FACTORS} factors")));
    }
    let exact_bits = count as usize * count.max(4).ilog2().saturating_sub(2) as usize;
    check_bits(exact_bits.min(3 * Precision::of(machine).0))?;
    let mut pace = Pace::default();
    for factor in (1..=count).rev() {
        pace.tick()?;
        let next = crate::number::compute(machine.context(), Operation::Multiply, &product, &Value::int(factor));
        product = next.unwrap_or(Ok(product))?;
    }
    Ok(product)
}

fn gcd(a: Value, b: Value) -> Result<Value> {
    if let Some((a, b)) = a.as_int().zip(b.as_int()).filter(|pair| *pair != (0, 0)) {
        return Ok(value_of(a.unsigned_abs().gcd(b.unsigned_abs()).into()));
    }
    let size =
        |x: Value| if is_finite(&x) { Ok(real::abs(&x)) } else { Err(Fault::wanted("a finite real number", &x)) };
    let (mut a, mut b) = (size(a)?, size(b)?);
    while !is_zero(&b) {
        limits::spend(1)?;
        (b, a) = (Precision::MAX.remainder(&a, &b)?, b);
    }
    Ok(a)
}

fn totient(number: Whole) -> Result<Value> {
    let number = natural(number);
    let mut distinct = primes::factors(number.clone())?;
    distinct.dedup();
    Ok(value_of(distinct.into_iter().fold(number, |count, prime| count / &prime * (prime - 1_u8))))
}

fn is_prime(real: Value) -> Result<bool> {
    if let Some(whole) = real.as_int() {
        return Ok(u64::try_from(whole).is_ok_and(primes::is_prime));
    }
    // With any other exponent it is a fraction, or a multiple of ten.
    let whole = Finite::of(&real).map(Finite::trimmed).filter(|number| number.exponent == 0 && !number.is_negative);
    whole.map_or(Ok(false), |whole| primes::is_big_prime(&whole.coefficient))
}

/// The test of Lucas and Lehmer.
fn is_mersenne_exponent(Real(exponent): Real) -> Result<bool> {
    if !is_prime(exponent.clone())? {
        return Ok(false);
    }
    let bits = Count::from_value(exponent)?.0 as usize;
    check_bits(bits.saturating_mul(2))?;
    let (candidate, mut term) = (UBig::ones(bits), UBig::from(4_u8));
    for _ in 2..bits {
        limits::spend(1)?;
        let square = big::compute(2 * bits, (&term, &()), |term, ()| term.sqr())?;
        let (low, high) = (square + &candidate - 2_u8).split_bits(bits);
        term = (low + high) % &candidate;
    }
    Ok(bits == 2 || term.is_zero())
}

fn nth_prime(Count(place): Count) -> Result<Value> {
    let prime = place.cast_unsigned().checked_sub(1).map_or(Ok(0), primes::nth_prime)?;
    Ok(value_of(prime.into()))
}

fn factors(Real(number): Real) -> Result<List> {
    if is_below_two(&number) {
        return List::collect([number]);
    }
    List::collect(primes::factors(natural(Whole::from_value(number)?))?.into_iter().map(value_of))
}

fn has_small_factor(code: &mut Assembler) {
    for prime in [2_i64, 3, 5] {
        code.words("dup");
        code.push(prime);
        code.words("divisor? swap");
    }
    code.words("drop + +");
}

/// Adds 1, and 1 again if the sum passes the test.
fn next_unless(code: &mut Assembler, test: &str) {
    code.words("++ dup");
    code.words(test);
    code.when(&TRUTH, |code| code.words("++"));
}

fn find_next(code: &mut Assembler) {
    let test = code.hold();
    code.repeat(|code, found| {
        code.words("++ dup");
        code.apply(test);
        code.jump_if(&TRUTH, found);
    });
    code.release(test);
}
