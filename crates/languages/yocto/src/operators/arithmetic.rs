//! Arithmetic, logic and comparison: the operators of two operands that spread.

use super::spread;
use crate::spreading::Binary;
use crate::values::{characters, pairs, plain};
use crate::{code_page, number};
use catena_engine::code::{Arithmetic, Comparison, Operands, Operator, Relation};
use catena_engine::{Assembler, Body, Fast, words};
use catena_toolbox::strings;
use catena_values::{List, Result, Text, Value};
use dashu_int::UBig;

macro_rules! arithmetic {
    ($operator:expr, $fast:ident) => {
        spread!($operator).fast(Fast::Arithmetic(Arithmetic::new(Operator::$fast, Operands::Integers)))
    };
}

macro_rules! comparison {
    ($relation:ident) => {
        spread!(Compare(Relation::$relation)).fast(Fast::Compare(Comparison {
            relation: Relation::$relation,
            operands: Operands::Integers,
            gives_integer: true,
        }))
    };
}

words! {
    pub(crate) static TOPIC = "Arithmetic, logic and comparison";

    /// Adds numbers, shifts a string along the code page, or joins two strings.
    "+" "a b → c", "3┅10+Σ\"hal\"1+" => "9\"ibm\"", arithmetic!(Add, Add);
    /// Subtracts numbers, shifts a string back, or subtracts the codes of two strings.
    "-" "a b → c", "5 7-" => "_2", arithmetic!(Subtract, Subtract);
    /// Multiplies numbers, lists copies of a string, or pairs the characters of two strings.
    "*" "a b → c", "6 7*" => "42", arithmetic!(Multiply, Multiply);
    /// Divides exactly.
    "/" "a b → c", "2 4/" => "½", arithmetic!(Divide, DivideExactly);
    /// Divides and rounds down.
    "÷" "a b → c", "_7 2÷" => "_4", arithmetic!(DivideFloor, DivideFloor);
    /// The remainder, with the sign of the divisor.
    "%" "a b → c", "_7 3%" => "2", arithmetic!(Modulo, Modulo);
    /// Raises to a power, exactly where that is possible.
    "^" "a b → c", "9 4/½^" => "3 2/", spread!(Power);
    /// Adds 1, or shifts a string by 1.
    "↑" "a → b", "’a↑" => "’b", Body::template(|code| with_constant(code, 1, "+"));
    /// Subtracts 1, or shifts a string back by 1.
    "↓" "a → b", "3┅↓" => "3…", Body::template(|code| with_constant(code, 1, "-"));
    /// 1 for 0, and else 0.
    "¬" "a → flag", "0¬7¬" => "1 0", Body::template(|code| with_constant(code, 0, "="));
    /// Whether either is not 0.
    "|" "a b → flag", "0 7|" => "1", spread!(Logic(|a, b| a | b));
    /// Whether neither is 0.
    "&" "a b → flag", "0 7&" => "0", spread!(Logic(|a, b| a & b));
    /// Whether exactly one is 0.
    "⊻" "a b → flag", "5 7⊻" => "0", spread!(Logic(|a, b| a ^ b));
    /// Whether they are equal. Strings and lists give an answer for each pair of items.
    "=" "a b → flag", "\"ab\"\"ab\"=∧" => "1", comparison!(Equal);
    /// Whether they differ.
    "≠" "a b → flag", "1 2≠" => "1", comparison!(NotEqual);
    /// Whether the first is less.
    "<" "a b → flag", "½1<" => "1", comparison!(Less);
    /// Whether the first is greater.
    ">" "a b → flag", "3┅1>Σ" => "2", comparison!(Greater);
    /// Whether the first is less or equal.
    "≤" "a b → flag", "2 2≤" => "1", comparison!(LessOrEqual);
    /// Whether the first is greater or equal.
    "≥" "a b → flag", "1 2≥" => "0", comparison!(GreaterOrEqual);
}

fn with_constant(code: &mut Assembler, constant: i64, operator: &str) {
    code.push(constant);
    code.word(super::VOCABULARY.known(operator));
}

/// The two cells of an operator that the engine also has an instruction for.
macro_rules! cells {
    ($fast:ident, $exact:path) => {
        #[inline]
        fn small(&self, a: i64, b: i64) -> Option<i64> {
            Arithmetic::new(Operator::$fast, Operands::Integers).apply(&a.into(), &b.into())?.as_int()
        }

        fn numbers(&self, a: &Value, b: &Value, _: bool) -> Result<Value> {
            $exact(a, b)
        }
    };
}

/// The string among two operands of which just one is a string, and the other.
fn string_and_number<'a>(a: &'a Value, b: &'a Value) -> Option<(&'a Text, &'a Value)> {
    match (a.as_text(), b.as_text()) {
        (Some(string), None) => Some((string, b)),
        (None, Some(string)) => Some((string, a)),
        _ => None,
    }
}

fn shifted(string: &str, by: &Value, backwards: bool, compat: bool) -> Result<Value> {
    let by = number::wrapped(by, 256, compat)? as u8;
    code_page::shift(string, if backwards { by.wrapping_neg() } else { by }).map(Value::from)
}

struct Add;

impl Binary for Add {
    const WRAPS: bool = false;
    cells!(Add, number::add);

    fn strings(&self, a: Value, b: &Value, compat: bool) -> Result<Value> {
        match string_and_number(&a, b) {
            Some((string, by)) => shifted(string, by, false, compat),
            None => super::text::joined(a, b).map(Value::from),
        }
    }
}

struct Subtract;

impl Binary for Subtract {
    const WRAPS: bool = false;
    cells!(Subtract, number::subtract);

    fn strings(&self, a: Value, b: &Value, compat: bool) -> Result<Value> {
        string_and_number(&a, b)
            .map_or_else(|| self.on_codes(&a, b, compat), |(string, by)| shifted(string, by, true, compat))
    }
}

struct Multiply;

impl Binary for Multiply {
    cells!(Multiply, number::multiply);

    fn strings(&self, a: Value, b: &Value, compat: bool) -> Result<Value> {
        if let Some((string, times)) = string_and_number(&a, b) {
            let times = number::count(times, compat)?;
            return Ok(if compat {
                strings::repeat(string, times)?.into()
            } else {
                List::from([string.clone().into()]).repeated(times)?.into()
            });
        }
        let (firsts, seconds) = (characters(&plain(&a)?)?, characters(&plain(b)?)?);
        let both =
            firsts.iter().flat_map(|first| seconds.iter().map(|second| super::text::joined(first.clone(), second)));
        List::try_collect(both.map(|text| text.map(|text| List::from([text.into()])))).map(Value::from)
    }

    fn lists(&self, a: &mut Value, b: &mut Value, compat: bool) -> Result<Option<Value>> {
        let (list, times) = if a.as_list().is_some() { (a, b) } else { (b, a) };
        let list = list.as_list().filter(|_| compat && number::is_number(times));
        list.map(|list| list.repeated(number::count(times, compat)?).map(Value::from)).transpose()
    }
}

/// With `--compat`, the largest denominator of a quotient.
const DENOMINATOR_LIMIT: UBig = UBig::from_word(1_000_000);

/// The quotient of two numbers, which `--compat` rounds.
pub(super) fn quotient(a: &Value, b: &Value, compat: bool) -> Result<Value> {
    number::divide(a, b).and_then(|exact| if compat { number::nearest(&exact, &DENOMINATOR_LIMIT) } else { Ok(exact) })
}

struct Divide;

impl Binary for Divide {
    fn numbers(&self, a: &Value, b: &Value, compat: bool) -> Result<Value> {
        quotient(a, b, compat)
    }

    fn code(&self, a: &Value, b: &Value, _: bool) -> Result<Value> {
        number::divide(a, b)
    }
}

struct DivideFloor;

impl Binary for DivideFloor {
    cells!(DivideFloor, number::divide_floor);
}

struct Modulo;

impl Binary for Modulo {
    cells!(Modulo, number::modulo);
}

struct Power;

impl Binary for Power {
    fn small(&self, a: i64, b: i64) -> Option<i64> {
        a.checked_pow(b.try_into().ok()?)
    }

    fn numbers(&self, a: &Value, b: &Value, _: bool) -> Result<Value> {
        number::power(a, b)
    }
}

struct Logic<F: Fn(bool, bool) -> bool>(F);

impl<F: Fn(bool, bool) -> bool> Binary for Logic<F> {
    fn small(&self, a: i64, b: i64) -> Option<i64> {
        Some(self.0(a != 0, b != 0).into())
    }

    fn numbers(&self, a: &Value, b: &Value, _: bool) -> Result<Value> {
        Ok(Value::int(self.0(!number::is_zero(a), !number::is_zero(b)).into()))
    }
}

struct Compare(Relation);

impl Binary for Compare {
    fn small(&self, a: i64, b: i64) -> Option<i64> {
        Some(self.0.holds_between(a, b).into())
    }

    fn numbers(&self, a: &Value, b: &Value, _: bool) -> Result<Value> {
        Ok(Value::int(self.0.holds(number::compare(a, b)?).into()))
    }

    #[inline]
    fn strings(&self, a: Value, b: &Value, compat: bool) -> Result<Value> {
        match (a.as_text(), b.as_text()) {
            (Some(a), Some(b)) if let ([a], [b]) = (a.as_bytes(), b.as_bytes()) => {
                Ok(List::from([Value::int(self.0.holds(a.cmp(b)).into())]).into())
            }
            (Some(a), Some(b)) if a.is_ascii() && b.is_ascii() => self.each_pair(a.as_bytes(), b.as_bytes()),
            (Some(a), Some(b)) => self.each_pair(&a.chars().collect::<Vec<_>>(), &b.chars().collect::<Vec<_>>()),
            _ => self.on_codes(&a, b, compat),
        }
    }
}

impl Compare {
    fn each_pair<T: Ord>(&self, a: &[T], b: &[T]) -> Result<Value> {
        List::collect(pairs(a, b).map(|(a, b)| i64::from(self.0.holds(a.cmp(b))))).map(Value::from)
    }
}
