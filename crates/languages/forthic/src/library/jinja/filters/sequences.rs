//! Filters that go through the items of a value.

use super::Filters;
use crate::library::jinja::access::{follow, follow_or, slice};
use crate::library::jinja::arguments::Arguments;
use crate::library::jinja::values::{self, is_defined, is_true, items, string, text, undefined};
use crate::library::jinja::{operators, predicates};
use catena_values::limits::Pace;
use catena_values::{Fault, List, Result, Text, Value};

const MAX_NESTED_MAPS: usize = 32;

pub(super) const FILTERS: Filters = &[
    ("list", |subject, arguments| of_items(subject, arguments, Value::from)),
    ("first", |subject, arguments| {
        of_items(subject, arguments, |mut items| items.pop_front().unwrap_or_else(|| undefined("first")))
    }),
    ("last", |subject, arguments| {
        of_items(subject, arguments, |items| items.last().cloned().unwrap_or_else(|| undefined("last")))
    }),
    ("length", length),
    ("count", length),
    ("items", entries),
    ("reverse", reverse),
    ("join", join),
    ("sum", sum),
    ("batch", batch),
    ("map", map),
    ("select", |subject, arguments| select(subject, None, arguments, true)),
    ("reject", |subject, arguments| select(subject, None, arguments, false)),
    ("selectattr", |subject, arguments| select_by_field(subject, arguments, true)),
    ("rejectattr", |subject, arguments| select_by_field(subject, arguments, false)),
];

/// The items that `keeps` accepts.
pub(crate) fn retain(items: List, mut keeps: impl FnMut(&Value) -> Result<bool>) -> Result<List> {
    let mut pace = Pace::default();
    let mut kept = |item| pace.tick().and_then(|()| Ok(keeps(&item)?.then_some(item)));
    List::try_collect(items.into_iter().filter_map(|item| kept(item).transpose()))
}

fn of_items(subject: &Value, arguments: Arguments, result: fn(List) -> Value) -> Result<Value> {
    arguments.finish()?;
    items(subject).map(result)
}

/// Jinja2 maps and selects nothing from any falsy value, `none` too.
fn items_if_true(subject: &Value) -> Result<List> {
    if is_true(subject) { items(subject) } else { Ok(List::new()) }
}

fn length(subject: &Value, arguments: Arguments) -> Result<Value> {
    match subject.as_text() {
        Some(text) => arguments.finish().map(|()| text.char_count().into()),
        None => of_items(subject, arguments, |items| items.len().into()),
    }
}

fn entries(subject: &Value, arguments: Arguments) -> Result<Value> {
    arguments.finish()?;
    Ok(if is_defined(subject) { values::entries(subject)? } else { List::new() }.into())
}

fn reverse(subject: &Value, arguments: Arguments) -> Result<Value> {
    arguments.finish()?;
    if subject.as_text().is_some() { slice(subject, None, None, -1) } else { Ok(items(subject)?.reversed()?.into()) }
}

fn join(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [separator, field] = arguments.bind(["d", "attribute"])?;
    let (mut joined, separator, mut pace) = (Text::default(), separator.text_or("")?, Pace::default());
    for (position, item) in items(subject)?.iter().enumerate() {
        pace.tick()?;
        joined.push_str(if position > 0 { &separator } else { "" })?;
        joined.push_str(&text(&follow(item, field.optional())?)?)?;
    }
    Ok(joined.into())
}

fn sum(subject: &Value, arguments: Arguments) -> Result<Value> {
    let ([field, start], mut pace) = (arguments.bind(["attribute", "start"])?, Pace::default());
    items(subject)?.iter().try_fold(start.value.unwrap_or(Value::int(0)), |total, item| {
        pace.tick()?;
        operators::add(&total, &follow(item, field.optional())?)
    })
}

fn batch(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [size, filler] = arguments.bind(["linecount", "fill_with"])?;
    let size = usize::try_from(values::integer(size.required()?)?).ok().filter(|size| *size > 0);
    let (items, size) = (items(subject)?, size.ok_or_else(|| Fault::new("the size of a batch must be positive"))?);
    let filled = |batch: &[Value]| List::collect(batch.iter().chain(filler.optional().into_iter().cycle()).take(size));
    Ok(List::try_collect(items.chunks(size).map(filled))?.into())
}

fn map(subject: &Value, mut arguments: Arguments) -> Result<Value> {
    let items = items_if_true(subject)?;
    if let Some(filter) = arguments.shift("filter").value {
        let name = string(&filter)?;
        // Each `map` named here would be a native call deeper.
        if arguments.positional.iter().filter(|argument| argument.as_str() == Some("map")).count() > MAX_NESTED_MAPS {
            return Err(Fault::new("it is nested too deeply"));
        }
        return Ok(List::try_collect(items.iter().map(|item| super::apply(name, item, arguments.clone())))?.into());
    }
    let [field, default] = arguments.bind(["attribute", "default"])?;
    let field = field.required()?;
    Ok(List::try_collect(items.iter().map(|item| follow_or(item, field, default.optional())))?.into())
}

fn select_by_field(subject: &Value, mut arguments: Arguments, kept_if: bool) -> Result<Value> {
    let field = arguments.shift("attribute");
    select(subject, Some(field.required()?), arguments, kept_if)
}

fn select(subject: &Value, field: Option<&Value>, mut arguments: Arguments, kept_if: bool) -> Result<Value> {
    let test = arguments.shift("test").value.map(|name| predicates::named(string(&name)?)).transpose()?;
    let kept = retain(items_if_true(subject)?, |item| {
        let tested = follow(item, field)?;
        Ok(test.map_or_else(|| Ok(is_true(&tested)), |test| test.holds(&tested, arguments.clone()))? == kept_if)
    });
    kept.map(Value::from)
}
