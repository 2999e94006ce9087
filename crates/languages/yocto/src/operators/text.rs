//! Operators of two operands that work on the text of numbers and strings.

use super::spread;
use crate::code_page::{self, codes};
use crate::number;
use crate::spreading::Binary;
use crate::values::{SAME, only_character, plain};
use catena_engine::{Context, native};
use catena_engine::{Operand, words};
use catena_values::fault::shortened;
use catena_values::number::check_bits;
use catena_values::{Fault, Keys, List, Result, Text, Value};
use foldhash::HashSet;

words! {
    pub(crate) static TOPIC = "Joining, removing and bases";

    /// Joins two numbers, strings or lists.
    "c" "a b → c", "12 34c’x5c" => "1234\"x5\"", native!(join);
    /// The characters, digits or elements of the first that the second lacks.
    "ŀ" "a b → c", "\"stack\"\"ks\"ŀ" => "\"tac\"", native!(without);
    /// Reads a string, or the digits of a number, in a base from 2 to 36.
    "B" "a base → n", "\"ff\"16B110 2B" => "255 6", spread!(InBase);
}

#[inline]
pub(super) fn joined(a: Value, b: &Value) -> Result<Text> {
    let mut text = a.into_text().or_else(|number| plain(&number))?;
    text.push(&plain(b)?).map(|()| text)
}

fn read_back(text: &str) -> Result<Value> {
    number::parse_plain(text).ok_or_else(|| Fault::new(format!("the result, {}, is no number", shortened(text))))
}

struct Join;

impl Binary for Join {
    fn numbers(&self, a: &Value, b: &Value, _: bool) -> Result<Value> {
        read_back(&joined(a.clone(), b)?)
    }

    fn strings(&self, a: Value, b: &Value, _: bool) -> Result<Value> {
        joined(a, b).map(Value::from)
    }
}

fn join(context: &mut Context, mut a: Value, b: Value) -> Result<Value> {
    if let Some(text) = a.as_text_mut()
        && let Some(more) = b.as_text().cloned().or_else(|| b.as_int().map(Text::from_int))
    {
        return text.push(&more).map(|()| a);
    }
    if a.as_list().is_some() && b.as_list().is_some() {
        return context.concat(List::from_value(a)?, List::from_value(b)?).map(Value::from);
    }
    crate::spreading::binary(&Join, a, b, context.compat(), 0)
}

fn without(context: &mut Context, a: Value, b: Value) -> Result<Value> {
    match (a.as_list(), b.as_list()) {
        (Some(list), Some(others)) => list_without(list, others),
        _ => crate::spreading::binary(&Without, a, b, context.compat(), 0),
    }
}

struct Without;

fn rest(a: &Value, b: &Value, compat: bool) -> Result<String> {
    let mut barred: HashSet<char> = plain(b)?.chars().collect();
    Ok(plain(a)?
        .chars()
        .filter(|character| if compat { barred.insert(*character) } else { !barred.contains(character) })
        .collect())
}

#[cold]
fn are_same(a: &Value, b: &Value) -> bool {
    SAME.equal(a, b)
}

fn list_without(list: &[Value], others: &[Value]) -> Result<Value> {
    if let [other] = others {
        let differs = |element: &&Value| match (element.as_int(), other.as_int()) {
            (Some(a), Some(b)) => a != b,
            _ => !are_same(element, other),
        };
        return List::of_first(list.len(), list.iter().filter(differs).cloned()).map(Value::from);
    }
    let mut barred = Keys::default();
    others.iter().try_for_each(|other| barred.add(other, SAME).map(drop))?;
    List::collect(list.iter().filter(|element| barred.find(element, SAME).is_none())).map(Value::from)
}

impl Binary for Without {
    fn numbers(&self, a: &Value, b: &Value, compat: bool) -> Result<Value> {
        let rest = rest(a, b, compat)?;
        if rest.is_empty() { Ok(rest.into()) } else { read_back(&rest) }
    }

    fn strings(&self, a: Value, b: &Value, compat: bool) -> Result<Value> {
        rest(&a, b, compat).map(Value::from)
    }

    fn lists(&self, a: &mut Value, b: &mut Value, compat: bool) -> Result<Option<Value>> {
        match (a.items(), b.items()) {
            (Some(list), Some(others)) => return list_without(list, others).map(Some),
            (Some(list), None) if compat => *a = list_without(list, std::slice::from_ref(b))?,
            (None, Some(list)) if compat => *b = list_without(list, std::slice::from_ref(a))?,
            _ => {}
        }
        Ok(None)
    }
}

struct InBase;

impl Binary for InBase {
    const WRAPS: bool = false;

    fn numbers(&self, a: &Value, base: &Value, compat: bool) -> Result<Value> {
        let text = a.as_text().cloned().map_or_else(|| plain(&number::whole(a, compat)?.into_owned().into()), Ok)?;
        let radix = number::small(base, compat)?;
        let radix = (2..=36)
            .contains(&radix)
            .then_some(radix as u32)
            .ok_or_else(|| Fault::wanted("a base from 2 to 36", base))?;
        if let Ok(small) = i64::from_str_radix(&text, radix) {
            return Ok(small.into());
        }
        let digits = text.strip_prefix(['+', '-']).unwrap_or(&text);
        check_bits((digits.len() as f64 * f64::from(radix).log2()) as usize)?;
        let big = if digits.chars().all(|digit| digit.is_digit(radix)) {
            catena_values::big::parse(&text, radix)?
        } else {
            None
        };
        big.map(Value::from).ok_or_else(|| Fault::wanted(format!("digits of base {radix}"), a))
    }

    fn strings(&self, a: Value, b: &Value, compat: bool) -> Result<Value> {
        let Some(bases) = b.as_str() else { return self.numbers(&a, b, compat) };
        let results = List::try_collect(codes(bases).map(|base| self.numbers(&a, &base?.into(), compat)))?;
        Ok(if compat && a.as_text().is_some() && results.len() == 1 { results[0].clone() } else { results.into() })
    }

    fn lists(&self, _: &mut Value, b: &mut Value, compat: bool) -> Result<Option<Value>> {
        if let Some(base) = b.as_str().and_then(only_character).filter(|_| !compat) {
            *b = Value::int(code_page::code(base)?.into());
        }
        Ok(None)
    }
}
