//! Filters that compare items. They ignore letter case unless they are told not to.

use super::{Filters, retain};
use crate::library::jinja::access::{follow, follow_or};
use crate::library::jinja::arguments::{Argument, Arguments};
use crate::library::jinja::values::{self, items, undefined};
use crate::operands::EQUALITY;
use crate::order;
use catena_toolbox::{sorting, strings};
use catena_values::{Fault, List, Record, Result, Value};
use std::cmp::Ordering;

pub(super) const FILTERS: Filters = &[
    ("sort", sort),
    ("dictsort", sort_entries),
    ("min", |subject, arguments| extreme(subject, arguments, Ordering::Less)),
    ("max", |subject, arguments| extreme(subject, arguments, Ordering::Greater)),
    ("unique", unique),
    ("groupby", group),
];

fn key(item: &Value, field: Option<&Value>, case_sensitive: &Argument) -> Result<Value> {
    let key = follow(item, field)?;
    Ok(key.as_text().filter(|_| !case_sensitive.is_true()).map(strings::to_lower).map_or(key, Value::from))
}

fn sorted(items: List, is_descending: bool, key_of: impl Fn(&Value) -> Result<Value>) -> Result<List> {
    // Turning the items round before and after keeps equal ones in their order.
    let turned = |items: List| if is_descending { items.reversed() } else { Ok(items) };
    let items = turned(items)?;
    let keys = List::try_collect(items.iter().map(key_of))?;
    turned(sorting::pick(&items, &sorting::sorted_positions(&keys, order::is_less)?)?)
}

fn sort(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [reverse, case_sensitive, field] = arguments.bind(["reverse", "case_sensitive", "attribute"])?;
    let fields = match field.optional() {
        Some(names) if let Some(names) = names.as_str() => names.split(',').map(|name| Some(name.into())).collect(),
        other => vec![other.cloned()],
    };
    // A key is an array even for one field, so that equal items need no order.
    let keys = |item: &Value| List::try_collect(fields.iter().map(|field| key(item, field.as_ref(), &case_sensitive)));
    sorted(items(subject)?, reverse.is_true(), |item| keys(item).map(Value::from)).map(Value::from)
}

fn sort_entries(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [case_sensitive, by, reverse] = arguments.bind(["case_sensitive", "by", "reverse"])?;
    let part = match by.text_or("key")?.as_str() {
        "key" => Value::int(0),
        "value" => Value::int(1),
        _ => return Err(Fault::new("`by` must be 'key' or 'value'")),
    };
    sorted(values::entries(subject)?, reverse.is_true(), |entry| key(entry, Some(&part), &case_sensitive))
        .map(Value::from)
}

fn extreme(subject: &Value, arguments: Arguments, better: Ordering) -> Result<Value> {
    let [case_sensitive, field] = arguments.bind(["case_sensitive", "attribute"])?;
    let items = items(subject)?;
    let keys = List::try_collect(items.iter().map(|item| key(item, field.optional(), &case_sensitive)))?;
    let mut best = 0;
    for position in 1..keys.len() {
        if order::compare(&keys[position], &keys[best])? == Some(better) {
            best = position;
        }
    }
    Ok(items.get(best).cloned().unwrap_or_else(|| undefined(if better.is_lt() { "min" } else { "max" })))
}

fn unique(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [case_sensitive, field] = arguments.bind(["case_sensitive", "attribute"])?;
    let mut seen = Record::dictionary();
    let firsts = retain(items(subject)?, |item| {
        let known = seen.len();
        seen.entry(&key(item, field.optional(), &case_sensitive)?, EQUALITY)?;
        Ok(seen.len() > known)
    });
    firsts.map(Value::from)
}

/// Pairs of a field's value and the items that have it.
fn group(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [field, default, case_sensitive] = arguments.bind(["attribute", "default", "case_sensitive"])?;
    let label = |item: &Value| follow_or(item, field.required()?, default.optional());
    let key_of = |item: &Value| key(&label(item)?, None, &case_sensitive);
    let items = sorted(items(subject)?, false, key_of)?;
    let (keys, mut start) = (List::try_collect(items.iter().map(key_of))?, 0);
    let groups = keys.chunk_by(|a, b| EQUALITY.equal(a, b)).map(|run| {
        let members = items.part(start..start + run.len());
        start += run.len();
        values::pair(&label(&members[0])?, members.as_value())
    });
    Ok(List::try_collect(groups)?.into())
}
