//! The filters that follow `|`, with Jinja2's meaning and its names for their parameters.

mod numbers;
mod ordering;
mod sequences;
mod strings;

pub(super) use sequences::retain;
pub(super) use strings::title_case;

use super::arguments::Arguments;
use super::values::{is_defined, is_true};
use catena_values::{Fault, Result, Value, limits};

type Filter = fn(&Value, Arguments) -> Result<Value>;
type Filters = &'static [(&'static str, Filter)];

const GENERAL: Filters = &[("default", default), ("d", default)];

pub(super) fn named(name: &str) -> Result<Filter> {
    let all =
        || [GENERAL, strings::FILTERS, sequences::FILTERS, ordering::FILTERS, numbers::FILTERS].into_iter().flatten();
    let found = all().find(|(own, _)| *own == name).map(|(_, filter)| *filter);
    found.ok_or_else(|| Fault::unknown("filter", name, all().map(|(own, _)| *own)))
}

pub(super) fn apply(name: &str, subject: &Value, arguments: Arguments) -> Result<Value> {
    limits::check()?;
    named(name)?(subject, arguments).map_err(|fault| super::syntax::prefixed(format_args!("`{name}`"), fault))
}

fn default(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [default, replaces_falsy] = arguments.bind(["default_value", "boolean"])?;
    let is_kept = if replaces_falsy.is_true() { is_true(subject) } else { is_defined(subject) };
    Ok(if is_kept { subject.clone() } else { default.value.unwrap_or_else(|| "".into()) })
}
