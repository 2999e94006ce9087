//! Equality, order and patterns.

use crate::assembly::composed;
use crate::display::text;
use crate::operators::level;
use crate::values::{EQUALITY, WordValue, wildcard};
use crate::{dates, number, regexp};
use catena_engine::code::{Comparison, Operands, Relation};
use catena_engine::{Fast, native, words};
use catena_values::limits::Pace;
use catena_values::{Result, Value, View};
use std::cmp::Ordering;

macro_rules! comparison {
    ($relation:ident, $test:expr) => {
        native!(|a: Value, b: Value| $test(&a, &b))
            .fast(Fast::Compare(Comparison::new(Relation::$relation, Operands::Integers)))
    };
}

words! {
    pub(crate) static TOPIC = "Comparison";

    /// Whether two values are equal at every depth.
    "=" "a b -> flag", "[ 1.0 'a' ] [ 1 'a' ] =" => "true", comparison!(Equal, |a, b| EQUALITY.equal(a, b));
    /// As `=`.
    "is?" "a b -> flag", "[] [] is?" => "true", comparison!(Equal, |a, b| EQUALITY.equal(a, b));
    /// Whether two values differ.
    "!=" "a b -> flag", "1 '1' !=" => "true", comparison!(NotEqual, |a, b| !EQUALITY.equal(a, b));
    /// -1, 0 or 1 as the first is less, equal or greater, or null if they have no order.
    "cmp" "a b -> order", "'b' 'a' cmp 1 'a' cmp" => "1 null", native!(|a: Value, b: Value| compare(&a, &b).map(|order| order as i64));
    /// As `cmp`.
    "<=>" "a b -> order", "[ 9 ] [ 1 1 ] <=>" => "-1", native!(|a: Value, b: Value| compare(&a, &b).map(|order| order as i64));
    /// Whether the first is less.
    "<" "a b -> flag", "1 2 <" => "true", comparison!(Less, is_less);
    /// Whether the first is greater.
    ">" "a b -> flag", "1 2 >" => "false", comparison!(Greater, |a, b| is_less(b, a));
    /// Whether the first is not less.
    ">=" "a b -> flag", "2 2 >=" => "true", comparison!(GreaterOrEqual, |a, b| !is_less(a, b));
    /// Whether the first is not greater.
    "<=" "a b -> flag", "3 2 <=" => "false", comparison!(LessOrEqual, |a, b| !is_less(b, a));
    /// As `<=`.
    "=<" "a b -> flag", "2 3 =<" => "true", composed!("<=");
    /// The first if it is greater, and else the second.
    "max" "a b -> c", "3 8 max" => "8", native!(|a: Value, b: Value| if is_less(&b, &a) { a } else { b });
    /// The first if it is less, and else the second.
    "min" "a b -> c", "3 8 min" => "3", native!(|a: Value, b: Value| if is_less(&a, &b) { a } else { b });
    /// Whether a value lies strictly between two others.
    "between?" "low high x -> flag", "1 9 5 between?" => "true",
        native!(|low: Value, high: Value, value: Value| is_less(&low, &value) && is_less(&value, &high));
    /// Whether a value fits a pattern, in which `_` is anything and `...` the rest of a list.
    "=~" "x pattern -> flag", "[ 1 2 3 4 ] [ 1 _ ... ] =~" => "true", native!(|value: Value, pattern: Value| fits(&value, &pattern));
    /// The pattern that anything fits.
    "_" "-> wildcard", "7 _ =~" => "true", native!(wildcard).pure();
}

fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    match (a.view(), b.view()) {
        (View::Text(a), View::Text(b)) => Some(a.as_str().cmp(b)),
        (View::List(a), View::List(b)) => Some(a.len().cmp(&b.len())),
        (View::Record(a), View::Record(b)) => Some(a.len().cmp(&b.len())),
        (View::Null | View::Bool(_), _) => Some(level(a)?.cmp(&level(b)?)),
        _ if (dates::is_date(a) || dates::is_date(b)) && (number::is_complex(a) || number::is_complex(b)) => None,
        _ => number::compare(&dates::as_number(a), &dates::as_number(b)),
    }
}

pub(super) fn is_less(a: &Value, b: &Value) -> bool {
    compare(a, b) == Some(Ordering::Less)
}

fn is_word(value: &Value, spelling: &str) -> bool {
    value.as_object::<WordValue>().is_some_and(|word| word.spelling.as_str() == spelling)
}

fn fits(value: &Value, pattern: &Value) -> Result<bool> {
    let (mut waiting, mut pace) = (vec![(value, pattern)], Pace::default());
    while let Some((value, pattern)) = waiting.pop() {
        pace.tick()?;
        let fits_so_far = match (value.view(), pattern.view()) {
            _ if pattern.is(&wildcard()) || is_word(pattern, "_") => true,
            (View::List(items), View::List(patterns)) => {
                let rest = patterns.iter().position(|pattern| is_word(pattern, "..."));
                waiting.extend(items.iter().zip(&patterns[..rest.unwrap_or(patterns.len())]));
                if rest.is_some() { items.len() >= patterns.len() } else { items.len() == patterns.len() }
            }
            (View::Record(map), View::Record(patterns)) => patterns
                .iter()
                .all(|(key, pattern)| map.get(key, EQUALITY).map(|value| waiting.push((value, pattern))).is_some()),
            _ if regexp::is_regexp(pattern) => regexp::is_found(pattern, &text(value)?)?,
            _ => EQUALITY.equal(value, pattern),
        };
        if !fits_so_far {
            return Ok(false);
        }
    }
    Ok(true)
}
