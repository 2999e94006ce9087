//! Counting, and the sequences of Fibonacci and Collatz.

use crate::assembly::{Template, composed};
use crate::number::kinds::{Real, is_finite, is_whole, is_zero};
use crate::number::order::{self, is_less};
use crate::number::real::Precision;
use crate::values::{Index, TRUTH};
use catena_engine::{Assembler, Body, Machine, native, words};
use catena_values::limits::Pace;
use catena_values::{Fault, List, Result, Value};

/// A word that leaves the items of a list loose on the stack.
macro_rules! loose {
    (|$machine:ident, $($operand:ident),*| $list:expr) => {
        native!(|$machine: &mut Machine, $($operand),*| -> Result<()> {
            let items = $list?;
            $machine.stack.extend(items.into_iter())
        })
    };
}

words! {
    pub(super) static TOPIC = "Sequences of numbers";

    /// Counts up by ones from a, while not above b.
    "countup" "a b -> a ...", "2 4 countup" => "2 3 4", loose!(|machine, a, b| count(machine, a, b, 1));
    /// Counts down by ones from a, while not below b.
    "countdown" "a b -> a ...", "4 2 countdown" => "4 3 2", loose!(|machine, a, b| count(machine, a, b, -1));
    /// Counts from a towards b, up or down.
    "range*" "a b -> a ...", "1 -1 range*" => "1 0 -1", loose!(|machine, a, b| range(machine, a, b));
    /// A list that counts from a towards b, up or down.
    "range" "a b -> list", "2 5 range" => "[ 2 3 4 5 ]", native!(range);
    /// Counts from 1 to n.
    "count" "n -> 1 ...", "3 count" => "1 2 3", loose!(|machine, n| integers(n));
    /// A list that counts from 1 to n.
    "integers" "n -> list", "3 integers" => "[ 1 2 3 ]", native!(integers);
    /// The first n Fibonacci numbers, and at least one.
    "fib" "n -> 0 ...", "6 fib" => "0 1 1 2 3 5", loose!(|machine, n| fibonacci(machine, n));
    /// The same as `fib`.
    "fib*" "n -> 0 ...", "3 fib*" => "0 1 1", composed!("fib");
    /// Keeps both, and pushes their sum.
    "next-fib" "a b -> a b c", "3 5 next-fib" => "3 5 8", composed!("dup2 +");
    /// Keeps the top one, and pushes the sum of both.
    "next-fib*" "a b -> b c", "3 5 next-fib*" => "5 8", composed!("tuck +");
    /// Half of an even number, or three times an odd one and 1.
    "next-collatz" "n -> m", "6 next-collatz 3 next-collatz" => "3 10", Body::template(next_collatz);
    /// The list of the steps of `next-collatz` from n down to 1.
    "collatz" "n -> list", "5 collatz" => "[ 5 16 8 4 2 1 ]", native!(collatz);
}

/// The list of so many terms, of which each comes from the one before.
fn unfold(length: i64, first: Value, mut next: impl FnMut(&Value) -> Result<Option<Value>>) -> Result<List> {
    let (mut terms, mut term, mut pace) = (List::with_capacity(length.max(1) as usize)?, Some(first), Pace::default());
    while let Some(current) = term {
        pace.tick()?;
        term = next(&current)?;
        terms.push(current)?;
    }
    Ok(terms)
}

fn count(machine: &mut Machine, Real(from): Real, Real(to): Real, step: i64) -> Result<List> {
    let (precision, step) = (Precision::of(machine), Value::int(step));
    let span = Precision(20).multiply(&Precision(20).subtract(&to, &from)?, &step)?;
    let steps = order::truncated(&span)
        .ok_or_else(|| Fault::wanted("a finite real number", if is_finite(&to) { &from } else { &to }))?;
    unfold(steps.saturating_add(1), from, |term| {
        let next = precision.add(term, &step)?;
        let is_before = |a, b| if step.as_int() == Some(1) { is_less(a, b) } else { is_less(b, a) };
        if is_before(&to, &next) {
            Ok(None)
        } else if is_before(term, &next) {
            Ok(Some(next))
        } else {
            Err(Fault::new("the count would never end: at this precision, a step of 1 is rounded away"))
        }
    })
}

fn range(machine: &mut Machine, from: Real, to: Real) -> Result<List> {
    let step = if is_less(&from.0, &to.0) { 1 } else { -1 };
    count(machine, from, to, step)
}

fn integers(Index(last): Index) -> Result<List> {
    List::of_all((0..last.max(0) as usize).map(|index| Value::int(index as i64 + 1)))
}

fn fibonacci(machine: &mut Machine, Index(length): Index) -> Result<List> {
    let (precision, mut before, mut left) = (Precision::of(machine), Value::int(1), 1..length);
    unfold(length, Value::int(0), |term| {
        left.next().map(|_| precision.add(&std::mem::replace(&mut before, term.clone()), term)).transpose()
    })
}

fn next_collatz(code: &mut Assembler) {
    let with = |operand: i64, names| {
        move |code: &mut Assembler| {
            code.push(operand);
            code.words(names);
        }
    };
    code.words("dup even?");
    code.either(&TRUTH, with(2, "/"), with(3, "* ++"));
}

fn collatz(machine: &mut Machine, start: Value) -> Result<List> {
    let (precision, [one, two, three]) = (Precision::of(machine), [1, 2, 3].map(Value::int));
    if !is_whole(&start) || is_less(&start, &one) {
        return Err(Fault::wanted("a whole number from 1", &start));
    }
    unfold(1, start, |term| {
        if !is_less(&one, term) {
            Ok(None)
        } else if is_zero(&precision.remainder(term, &two)?) {
            precision.divide(term, &two).map(Some)
        } else {
            precision.add(&precision.multiply(term, &three)?, &one).map(Some)
        }
    })
}
