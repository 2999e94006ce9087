//! The tests that follow `is`.

use super::arguments::Arguments;
use super::operators::{compare, divisor};
use super::values::{is_defined, number, text};
use crate::number::Number;
use crate::operands::EQUALITY;
use catena_values::{Fault, Result, Value, View};
use minijinja::machinery::ast::CompareOpKind;

#[derive(Clone, Copy)]
pub(super) enum Predicate {
    Kind(fn(&Value) -> bool),
    Property(fn(&Value) -> Result<bool>),
    Relation(fn(&Value, &Value) -> Result<bool>),
    Comparison(CompareOpKind),
}

use Predicate::{Comparison, Kind, Property, Relation};

const PREDICATES: &[(&[&str], Predicate)] = &[
    (&["defined"], Kind(is_defined)),
    (&["undefined"], Kind(|value| !is_defined(value))),
    (&["none"], Kind(Value::is_null)),
    (&["boolean"], Kind(|value| value.as_bool().is_some())),
    (&["true"], Kind(|value| value.as_bool() == Some(true))),
    (&["false"], Kind(|value| value.as_bool() == Some(false))),
    (&["number"], Kind(|value| Number::of(value).is_some())),
    (&["integer"], Kind(|value| matches!(value.view(), View::Int(_) | View::Big(_)))),
    (&["float"], Kind(|value| value.as_float().is_some())),
    (&["string"], Kind(|value| value.as_text().is_some())),
    (&["mapping"], Kind(|value| value.as_record().is_some())),
    (&["sequence", "iterable"], Kind(|value| value.is_container() || value.as_text().is_some() || !is_defined(value))),
    (&["even"], Property(|value| leaves(0, value, Number::Int(2)))),
    (&["odd"], Property(|value| leaves(1, value, Number::Int(2)))),
    (&["lower"], Property(|value| is_only(value, char::is_lowercase, char::is_uppercase))),
    (&["upper"], Property(|value| is_only(value, char::is_uppercase, char::is_lowercase))),
    (&["divisibleby"], Relation(|value, other| leaves(0, value, divisor(other)?))),
    (&["sameas"], Relation(|value, other| Ok(value.is(other)))),
    (&["in"], Comparison(CompareOpKind::In)),
    (&["eq", "equalto", "=="], Comparison(CompareOpKind::Eq)),
    (&["ne", "!="], Comparison(CompareOpKind::Ne)),
    (&["lt", "lessthan", "<"], Comparison(CompareOpKind::Lt)),
    (&["le", "<="], Comparison(CompareOpKind::Lte)),
    (&["gt", "greaterthan", ">"], Comparison(CompareOpKind::Gt)),
    (&["ge", ">="], Comparison(CompareOpKind::Gte)),
];

pub(super) fn named(name: &str) -> Result<Predicate> {
    let found = PREDICATES.iter().find(|(names, _)| names.contains(&name)).map(|(_, predicate)| *predicate);
    found.ok_or_else(|| Fault::unknown("test", name, PREDICATES.iter().flat_map(|(names, _)| *names).copied()))
}

impl Predicate {
    pub fn holds(self, subject: &Value, arguments: Arguments) -> Result<bool> {
        match self {
            Kind(test) => arguments.finish().map(|()| test(subject)),
            Property(test) => arguments.finish().and_then(|()| test(subject)),
            Relation(test) => test(subject, arguments.bind(["other"])?[0].required()?),
            Comparison(operator) => compare(operator, subject, arguments.bind(["other"])?[0].required()?),
        }
    }
}

fn leaves(remainder: i64, dividend: &Value, divisor: Number) -> Result<bool> {
    Ok(EQUALITY.equal(&number(dividend)?.modulo(divisor)?, &remainder.into()))
}

fn is_only(value: &Value, case: fn(char) -> bool, other_case: fn(char) -> bool) -> Result<bool> {
    text(value).map(|text| text.contains(case) && !text.contains(other_case))
}
