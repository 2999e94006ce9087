//! How the operators see values: numbers, strings and lists.

use crate::number;
use catena_engine::Operand;
use catena_engine::code::Truth;
use catena_values::{Equality, Fault, List, Result, Text, Value};

pub(crate) static TRUTH: Truth = Truth {
    of_integers: true,
    test: |value| Ok(!number::is_zero(value) && value.as_str() != Some("") && value.size() != Some(0)),
};

/// Values are the same when they have the same type and content.
pub(crate) const SAME: Equality = Equality(|a, b| match number::is_number(a) && number::is_number(b) {
    true => number::compare(a, b).is_ok_and(std::cmp::Ordering::is_eq),
    false => Equality::STRICT.0(a, b),
});

/// How deep operators reach into a list. They do so by recursion.
const MAX_DEPTH: usize = 1000;

#[inline]
pub(crate) fn one_deeper(depth: usize) -> Result<usize> {
    if depth > 0 {
        // Lists that share their parts can have far more elements than memory holds.
        catena_values::limits::check()?;
    }
    if depth < MAX_DEPTH {
        Ok(depth + 1)
    } else {
        Err(Fault::new(format!("the list is nested more than {MAX_DEPTH} deep")))
    }
}

/// The one character of a string that has no other.
#[inline]
pub(crate) fn only_character(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.as_str().is_empty())
}

pub(crate) fn characters(text: &Text) -> Result<List> {
    catena_toolbox::strings::map_characters(text, Text::from)
}

/// The elements of a list, the characters of a string, or a number by itself.
pub(crate) struct Items(pub List);

impl Operand for Items {
    fn from_value(value: Value) -> Result<Items> {
        value
            .into_list()
            .or_else(|other| other.as_text().map_or_else(|| Ok(List::from([other.clone()])), characters))
            .map(Items)
    }
}

/// A number itself as text, or a string as it is.
pub(crate) fn plain(value: &Value) -> Result<Text> {
    value.as_text().cloned().map_or_else(|| number::plain(value), Ok)
}

/// As many pairs as the longer has items, the shorter starting over. None if either is empty.
pub(crate) fn pairs<'a, A, B>(a: &'a [A], b: &'a [B]) -> impl Iterator<Item = (&'a A, &'a B)> {
    let count = if a.is_empty() || b.is_empty() { 0 } else { a.len().max(b.len()) };
    let (mut i, mut j) = (0, 0);
    (0..count).map(move |_| {
        let pair = (&a[i], &b[j]);
        (i, j) = (if i + 1 < a.len() { i + 1 } else { 0 }, if j + 1 < b.len() { j + 1 } else { 0 });
        pair
    })
}
