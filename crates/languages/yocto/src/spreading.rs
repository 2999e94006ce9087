//! How operators reach into lists and strings. Every operator that does so does it through here.

use crate::code_page::codes;
use crate::values::{one_deeper, only_character, pairs};
use catena_values::{List, Result, Text, Value, limits};
use std::mem;

/// An operator of two operands, by its cells.
pub(crate) trait Binary {
    /// With `--compat`, whether each result of spreading with a string is put in a list of its own.
    const WRAPS: bool = true;

    /// The result for two small integers, if it is one too. This is the tight loop's whole body.
    fn small(&self, _a: i64, _b: i64) -> Option<i64> {
        None
    }

    fn numbers(&self, a: &Value, b: &Value, compat: bool) -> Result<Value>;

    /// The result when one operand is a string and the other is no list.
    fn strings(&self, a: Value, b: &Value, compat: bool) -> Result<Value> {
        self.on_codes(&a, b, compat)
    }

    /// The result when an operand is a list and the operator does not spread over it. It may instead change
    /// the operands before they are spread.
    fn lists(&self, _a: &mut Value, _b: &mut Value, _compat: bool) -> Result<Option<Value>> {
        Ok(None)
    }

    /// The result for a character's code and a number, or for two codes.
    #[inline]
    fn code(&self, a: &Value, b: &Value, compat: bool) -> Result<Value> {
        let small = a.as_int().zip(b.as_int()).and_then(|(a, b)| self.small(a, b));
        small.map_or_else(|| self.numbers(a, b, compat), |small| Ok(small.into()))
    }

    /// The list of the results on the codes of a string's characters.
    fn on_codes(&self, a: &Value, b: &Value, compat: bool) -> Result<Value> {
        let [a, b] = [a, b].map(|side| {
            side.as_str().map_or_else(|| Ok(List::from([side.clone()])), |text| List::try_collect(codes(text)))
        });
        List::try_collect(pairs(&a?, &b?).map(|(a, b)| self.code(a, b, compat))).map(Value::from)
    }
}

#[inline]
pub(crate) fn binary<B: Binary>(operator: &B, a: Value, b: Value, compat: bool, depth: usize) -> Result<Value> {
    if a.as_list().is_some() || b.as_list().is_some() {
        over_lists(operator, a, b, compat, depth)
    } else if a.as_text().is_some() || b.as_text().is_some() {
        operator.strings(a, &b, compat)
    } else if let Some(small) = a.as_int().zip(b.as_int()).and_then(|(a, b)| operator.small(a, b)) {
        Ok(small.into())
    } else {
        operator.numbers(&a, &b, compat)
    }
}

#[inline(never)]
fn over_lists<B: Binary>(operator: &B, mut a: Value, mut b: Value, compat: bool, depth: usize) -> Result<Value> {
    if let Some(result) = operator.lists(&mut a, &mut b, compat)? {
        return Ok(result);
    }
    let (depth, wraps) = (one_deeper(depth)?, compat && B::WRAPS && (a.as_text().is_some() || b.as_text().is_some()));
    let general = |x, y| {
        binary(operator, x, y, compat, depth).map(|result| if wraps { List::from([result]).into() } else { result })
    };
    // The results go where the longer list's elements were, so that an unshared list is used again.
    let rank = |side: &Value| side.as_list().map(|items| (items.len(), side.is_unshared()));
    if rank(&a) >= rank(&b) {
        each_with(a, &b, |x, y| operator.small(x, y), general)
    } else {
        each_with(b, &a, |y, x| operator.small(x, y), |y, x| general(x, y))
    }
}

/// Replaces each element of a list by its result with the other operand, or with that one's elements in turn.
#[inline]
fn each_with(
    mut list: Value,
    other: &Value,
    small: impl Fn(i64, i64) -> Option<i64>,
    general: impl Fn(Value, Value) -> Result<Value>,
) -> Result<Value> {
    #[inline(never)]
    fn in_general(element: &mut Value, other: &Value, general: &dyn Fn(Value, Value) -> Result<Value>) -> Result<()> {
        check_if_any_is_large([element, other])?;
        *element = general(mem::take(element), other.clone())?;
        check_if_any_is_large([element])
    }
    macro_rules! replace {
        ($element:ident, $other:ident) => {
            match $element.as_int().zip($other.as_int()).and_then(|(element, other)| small(element, other)) {
                Some(result) => $element.set_int(result),
                None => in_general($element, $other, &general)?,
            }
        };
    }
    let elements = list.as_list_mut().map(List::as_mut_slice).transpose()?.unwrap_or_default();
    match other.items() {
        None => {
            for element in elements {
                replace!(element, other);
            }
        }
        Some([]) => return Ok(List::new().into()),
        Some(others) => {
            for round in elements.chunks_mut(others.len()) {
                for (element, other) in round.iter_mut().zip(others) {
                    replace!(element, other);
                }
            }
        }
    }
    Ok(list)
}

/// What an operator of one operand does with a string.
#[derive(Clone, Copy)]
pub(crate) enum OnString {
    /// The list of its results on the codes.
    EachCode,
    /// The same, but with no list for a single character.
    ByCode,
    Own(fn(&Text) -> Result<Value>),
}

/// Applies an operator to a number, or to every number and string in a list at any depth.
#[inline]
pub(crate) fn unary(value: Value, on_number: &impl Fn(&Value) -> Result<Value>, on_string: OnString) -> Result<Value> {
    if value.as_int().is_some() { on_number(&value) } else { reach_into(value, on_number, on_string) }
}

fn reach_into(value: Value, on_number: &dyn Fn(&Value) -> Result<Value>, on_string: OnString) -> Result<Value> {
    match (value.as_text(), on_string) {
        (Some(text), OnString::Own(own)) => own(text),
        (Some(text), OnString::ByCode) if let Some(only) = only_character(text) => {
            on_number(&i64::from(crate::code_page::code(only)?).into())
        }
        (Some(text), _) => List::try_collect(codes(text).map(|code| on_number(&code?.into()))).map(Value::from),
        (None, _) => map(value, 0, |leaf| {
            if leaf.as_text().is_some() { reach_into(leaf, on_number, on_string) } else { on_number(&leaf) }
        }),
    }
}

/// Replaces everything that is no list, at any depth.
pub(crate) fn map(mut value: Value, depth: usize, on_leaf: impl Fn(Value) -> Result<Value> + Copy) -> Result<Value> {
    let Some(list) = value.as_list_mut() else { return on_leaf(value) };
    let depth = one_deeper(depth)?;
    for element in list.as_mut_slice()? {
        check_if_any_is_large([element])?;
        *element = map(mem::take(element), depth, on_leaf)?;
        check_if_any_is_large([element])?;
    }
    Ok(value)
}

/// Combines the results on everything that is no list, at any depth.
pub(crate) fn fold<T>(value: &Value, start: T, depth: usize, step: &impl Fn(T, &Value) -> Result<T>) -> Result<T> {
    let Some(list) = value.as_list() else { return step(start, value) };
    let depth = one_deeper(depth)?;
    list.iter().try_fold(start, |so_far, element| {
        check_if_any_is_large([element])?;
        if element.as_list().is_some() { fold(element, so_far, depth, step) } else { step(so_far, element) }
    })
}

/// Work on a value that is on the heap can take any time and memory, so the limits are asked at each.
#[inline]
fn check_if_any_is_large<const N: usize>(values: [&Value; N]) -> Result<()> {
    if values.iter().any(|value| value.is_counted()) { limits::check() } else { Ok(()) }
}
