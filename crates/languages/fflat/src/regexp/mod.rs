//! Regular expressions: making them, searching with them, and combining them.

mod characters;
mod flags;
mod syntax;
#[cfg(test)]
mod tests;
mod translator;
mod value;

pub(crate) use value::Regexp;

use crate::number;
use catena_engine::code::TextCache;
use catena_engine::{Machine, native, words};
use catena_values::{Fault, List, Result, Text, Value};
use flags::Flags;
use syntax::Node;

words! {
    pub(crate) static TOPIC = "Regular expressions";

    /// The regular expression that a string spells, as `/source/flags` or as a bare source.
    "regexp" "string -> regexp", "'/a+/ig' regexp string" => "'/a+/gi'", native!(to_regexp);
    /// The first match and its groups, or with the flag `g` every match.
    "match" "string regexp -> list", "'x=12' '(.)=([0-9]+)' regexp match" => "[ 'x=12' 'x' '12' ]", native!(matches);
}

/// Regular expressions by the strings that spell them.
#[derive(Default)]
struct Known(TextCache<Value>);

fn spelt(machine: &mut Machine, text: Text) -> Result<Value> {
    let Known(known) = machine.state();
    if let Some(regexp) = known.get(&text) {
        return Ok(regexp);
    }
    let slashed = text.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'));
    let parts = slashed.and_then(|(source, letters)| Some((source, Flags::parse(letters)?)));
    let (source, flags) = parts.unwrap_or((&text, Flags::default()));
    let regexp = Value::object(Regexp::new(source, flags)?);
    known.insert(text, regexp.clone());
    Ok(regexp)
}

fn from_parts(machine: &mut Machine, source: &str, flags: Flags) -> Result<Value> {
    spelt(machine, format!("/{source}/{flags}").into())
}

fn to_regexp(machine: &mut Machine, value: Value) -> Result<Value> {
    match value.into_text() {
        Ok(text) => spelt(machine, text),
        Err(other) if is_regexp(&other) => Ok(other),
        Err(other) => Err(Fault::wanted("a string or a regular expression", &other)),
    }
}

fn matches(machine: &mut Machine, text: Text, pattern: Value) -> Result<List> {
    let pattern = match pattern.as_str() {
        Some(source) if source.starts_with('/') => from_parts(machine, source, Flags::default())?,
        _ => to_regexp(machine, pattern)?,
    };
    operand(&pattern)?.matches(&text)
}

fn operand(value: &Value) -> Result<&Regexp> {
    value.as_object().ok_or_else(|| Fault::wanted("a regular expression", value))
}

#[inline]
pub(crate) fn is_regexp(value: &Value) -> bool {
    value.as_object::<Regexp>().is_some()
}

/// Whether the regular expression matches somewhere in the text.
pub(crate) fn is_found(pattern: &Value, text: &str) -> Result<bool> {
    operand(pattern)?.is_found(text)
}

/// The pieces of the text between matches, and between those the groups.
pub(crate) fn split(text: &str, pattern: &Value) -> Result<List> {
    operand(pattern)?.split(text)
}

/// The regular expression with no source.
pub(crate) fn empty() -> Result<Value> {
    Regexp::new("", Flags::default()).map(Value::object)
}

/// What `~` gives.
pub(crate) fn negated(machine: &mut Machine, value: &Value) -> Result<Value> {
    let regexp = operand(value)?;
    from_parts(machine, &format!("(?!{})", regexp.source), regexp.flags)
}

/// What an operator gives for a regular expression and another, or a count. `None` for any other operands.
pub(crate) fn combine(machine: &mut Machine, operator: &str, a: &Value, b: &Value) -> Option<Result<Value>> {
    let left = a.as_object::<Regexp>()?;
    if operator == "*" && number::is_real(b) {
        return Some(repeated(left, b).and_then(|source| from_parts(machine, &source, left.flags)));
    }
    let right = b.as_object::<Regexp>()?;
    let (a, b) = (&left.source, &right.source);
    let source = match operator {
        "+" if machine.settings.compat => format!("{a}|{b}"),
        "+" => format!("(?:{a})|(?:{b})"),
        "-" => format!("(?!{a}|{b})"),
        "*" => format!("(?={a})(?={b})"),
        "%" => format!("(?!(?={a})(?={b}))"),
        "^" => format!("(?={a}|{b})(?=(?!(?={a})(?={b})))"),
        "<<" | ">>" => [left, right].map(|side| grouped_unless(side.tree.len() == 1, side)).concat(),
        _ => return None,
    };
    Some(from_parts(machine, &source, if operator == ">>" { right.flags } else { left.flags }))
}

fn grouped_unless(is_needless: bool, regexp: &Regexp) -> String {
    if is_needless { regexp.source.to_string() } else { format!("(?:{})", regexp.source) }
}

fn repeated(regexp: &Regexp, count: &Value) -> Result<String> {
    let source = &regexp.source;
    let is_one_bracket = source.starts_with(['(', '['])
        && matches!(&regexp.tree[..], [only] if matches!(only[..], [Node::Group(..) | Node::Character { .. }]));
    let is_one_character = source.char_count() == 1 + usize::from(source.starts_with('\\'));
    let atom = grouped_unless(is_one_bracket || is_one_character, regexp);
    match number::truncated(count) {
        Some(i64::MAX) => Ok(format!("{atom}{{1,}}")),
        Some(0) => Ok(format!("{atom}{{0,0}}")),
        Some(times @ 1..) => Ok(format!("{atom}{{{times}}}")),
        _ => Err(Fault::wanted("a count that is not negative", count)),
    }
}
