//! Comparisons and truth.

use super::base::second_operand;
use super::sets::set_of;
use crate::kernels;
use crate::operands::{self, Array, Container, EQUALITY, is_truthy};
use crate::order;
use catena_engine::Context;
use catena_engine::Lanewise;
use catena_engine::code::KeyRule;
use catena_engine::code::{Access, Arithmetic, Comparison, Operands, Operator, Relation, Unary};
use catena_engine::{Fast, Machine, native, words};
use catena_values::{Fault, Result, Value, View};

macro_rules! comparison {
    ($relation:ident, $slow:ident) => {
        native!(|a: Value, b: Value| $slow(&a, &b, Relation::$relation))
            .fast(Fast::Compare(Comparison::new(Relation::$relation, Operands::Numbers)))
    };
}

macro_rules! connective {
    ($operator:ident) => {
        native!(|machine: &mut Machine, top| connective(machine, top, Operator::$operator))
            .quick(|context, [a, b]| b.as_list().is_none().then(|| connect(context, a, b, Operator::$operator)))
            .fast(Fast::Arithmetic(Arithmetic::new(Operator::$operator, Operands::Booleans)))
    };
}

words! {
    pub(crate) static TOPIC = "Comparison and logic";

    /// Whether two values are equal, at every depth.
    "==" "a b -- flag", "[1 'a'] [1.0 'a'] ==" => "TRUE", comparison!(Equal, by_equality)
        .kernel(kernels::records::compare_with_null);
    /// Whether two values differ.
    "!=" "a b -- flag", "1 '1' !=" => "TRUE", comparison!(NotEqual, by_equality).kernel(kernels::records::compare_with_null);
    /// Whether the first is less. NULL if either is NULL.
    "<" "a b -- flag", "'ant' 'bee' <" => "TRUE", comparison!(Less, by_order);
    /// Whether the first is less or equal. NULL if either is NULL.
    "<=" "a b -- flag", "2 2 <=" => "TRUE", comparison!(LessOrEqual, by_order);
    /// Whether the first is greater. NULL if either is NULL.
    ">" "a b -- flag", "2 NULL >" => "NULL", comparison!(Greater, by_order);
    /// Whether the first is greater or equal. NULL if either is NULL.
    ">=" "a b -- flag", "[1 2] [1 3] >=" => "FALSE", comparison!(GreaterOrEqual, by_order);
    /// Whether either of two values, or any in an array, is truthy.
    "OR" "a b -- flag | array -- flag", "0 'a' OR" => "TRUE",
        connective!(Or).lanewise(Lanewise::ListOrPair);
    /// Whether both of two values, or all in an array, are truthy.
    "AND" "a b -- flag | array -- flag", "[1 'a' ''] AND" => "FALSE",
        connective!(And).lanewise(Lanewise::ListOrPair);
    /// Whether a value is falsy.
    "NOT" "value -- flag", "[] NOT" => "TRUE", native!(|value: Value| !is_truthy(&value)).fast(Fast::Unary(Unary::Not))
        .kernel(kernels::records::truth);
    /// Whether a value is truthy.
    ">BOOL" "value -- flag", "0.0 >BOOL" => "FALSE", native!(|value: Value| is_truthy(&value)).pure()
        .kernel(kernels::records::truth);
    /// Whether an array has an item, a record a key, or a string a part.
    "IN" "item container -- flag", "2 [1 2] IN 'el' 'hello' IN" => "TRUE TRUE",
        native!(|item: Value, container: Value| contains(&container, &item)).accesses(&[Access::HasKey(KeyRule::Any).swapped()]).pure()
        .kernel(kernels::records::has_key);
    /// Whether any of the required values is `IN` the container. TRUE if none is required.
    "ANY" "container required -- flag", "[1 2] [2 3] ANY" => "TRUE", native!(any);
    /// Whether all of the required values are in the container.
    "ALL" "container required -- flag", "[1 2] [2 3] ALL" => "FALSE", native!(all);
}

#[inline]
fn by_equality(a: &Value, b: &Value, relation: Relation) -> bool {
    EQUALITY.equal(a, b) == (relation == Relation::Equal)
}

fn by_order(a: &Value, b: &Value, relation: Relation) -> Result<Option<bool>> {
    if a.is_null() || b.is_null() {
        return Ok(None);
    }
    Ok(Some(order::compare(a, b)?.is_some_and(|order| relation.holds(order))))
}

/// `OR` and `AND`.
fn connective(machine: &mut Machine, top: Value, operator: Operator) -> Result<Value> {
    match top.as_list() {
        Some(items) if operator == Operator::Or => Ok(items.iter().any(is_truthy).into()),
        Some(items) => Ok(items.iter().all(is_truthy).into()),
        None => second_operand(machine).map(|first| connect(machine.context(), &first, &top, operator)),
    }
}

fn connect(context: &Context, first: &Value, second: &Value, operator: Operator) -> Value {
    let is_settled = is_truthy(first) == (operator == Operator::Or);
    let answer = if is_settled { first } else { second };
    if context.compat() { answer.clone() } else { is_truthy(answer).into() }
}

fn contains(container: &Value, item: &Value) -> Result<bool> {
    match container.view() {
        View::List(items) => Ok(items.iter().any(|other| EQUALITY.equal(other, item))),
        _ if !is_truthy(container) => Ok(false),
        View::Record(record) => Ok(record.look_up(operands::key(item)?, EQUALITY).is_some()),
        View::Text(text) => {
            Ok(text.contains(item.as_str().ok_or_else(|| Fault::wanted("a string to look for", item))?))
        }
        _ => Err(Fault::wanted("an array, a record or a string", container)),
    }
}

fn any(container: Value, Array(required): Array) -> Result<bool> {
    /// Up to so many values are each looked for in turn.
    const FEW: usize = 8;
    if let Some(items) = container.as_list().filter(|_| required.len() > FEW) {
        let present = set_of(items)?;
        return Ok(required.iter().any(|item| present.find(item, EQUALITY).is_some()));
    }
    for item in &required {
        catena_values::limits::check()?;
        if contains(&container, item)? {
            return Ok(true);
        }
    }
    Ok(required.is_empty())
}

fn all(container: Container, Array(required): Array) -> Result<bool> {
    let present = set_of(&container.into_members())?;
    Ok(required.iter().all(|item| present.find(item, EQUALITY).is_some()))
}
