//! The methods of Python's values that templates use.

use super::arguments::{Argument, Arguments};
use super::values::{self, Loop, string};
use super::{filters, formatting};
use crate::operands::EQUALITY;
use crate::text_form::describe;
use crate::text_form::is_space;
use crate::time;
use catena_values::{Fault, List, Result, Text, Value, View};
use minijinja::formatting::FormatStyle;

pub(super) fn call(owner: &Value, name: &str, arguments: Arguments) -> Result<Value> {
    match (owner.view(), name) {
        (View::Record(_), "items") => filters::apply(name, owner, arguments),
        (View::Record(record), "keys") => arguments.finish().map(|()| record.keys().clone().into()),
        (View::Record(record), "values") => arguments.finish().and(List::from_slice(record.values())).map(Value::from),
        (View::Record(record), "get") => {
            let [key, default] = arguments.bind(["key", "default"])?;
            Ok(record.get(key.required()?, EQUALITY).cloned().or(default.value).into())
        }
        (View::List(items), "count" | "index") => {
            let [sought] = arguments.bind(["value"])?;
            let sought = sought.required()?;
            let mut places = (0..items.len()).filter(|place| EQUALITY.equal(&items[*place], sought));
            let answer = if name == "count" { Some(places.count()) } else { places.next() };
            answer.map(Value::from).ok_or_else(|| Fault::new(format!("{} is not in the array", describe(sought))))
        }
        (View::Text(text), _) => of_string(text, name, arguments),
        (_, "cycle") if let Some(Loop { index, .. }) = owner.as_object() => {
            let choice =
                index.checked_rem(arguments.positional.len()).ok_or_else(|| Fault::new("nothing to cycle through"))?;
            Ok(arguments.positional[choice].clone())
        }
        (_, "strftime") if time::is_temporal(owner) => {
            formatting::strftime(owner, string(arguments.bind(["format"])?[0].required()?)?)
        }
        (_, "isoformat") if time::is_temporal(owner) => Ok(values::text(owner)?.replace(' ', "T").into()),
        _ => Err(no_such_method(owner, name)),
    }
}

fn no_such_method(owner: &Value, name: &str) -> Fault {
    Fault::new(format!("{} has no method `{name}`", describe(owner)))
}

fn of_string(text: &Text, name: &str, arguments: Arguments) -> Result<Value> {
    let only = |arguments: Arguments| arguments.bind(["value"])?[0].required().cloned();
    Ok(match name {
        "upper" | "lower" | "capitalize" | "replace" => filters::apply(name, text.as_value(), arguments)?,
        "title" => filters::title_case(text, |before| !before.is_lowercase() && !before.is_uppercase()).into(),
        "strip" | "lstrip" | "rstrip" => {
            let [characters] = arguments.bind(["chars"])?;
            let characters = characters.optional().map(string).transpose()?;
            let is_stripped = |one| characters.map_or(is_space(one), |characters| characters.contains(one));
            let text = if name == "rstrip" { text } else { text.trim_start_matches(is_stripped) };
            (if name == "lstrip" { text } else { text.trim_end_matches(is_stripped) }).into()
        }
        "split" => split(text, arguments.bind(["sep", "maxsplit"])?)?.into(),
        "splitlines" => List::collect(text.lines())?.into(),
        "startswith" | "endswith" => {
            let sought = only(arguments)?;
            let choices = sought.as_list().map_or(std::slice::from_ref(&sought), List::as_slice);
            let choices: Vec<_> = choices.iter().map(string).collect::<Result<_>>()?;
            let fits = |end: &str| if name == "startswith" { text.starts_with(end) } else { text.ends_with(end) };
            choices.iter().any(|choice| fits(choice)).into()
        }
        "count" => text.matches(string(&only(arguments)?)?.as_str()).count().into(),
        "find" => {
            text.find(string(&only(arguments)?)?.as_str()).map_or(-1, |at| text[..at].chars().count() as i64).into()
        }
        "join" => filters::apply(
            name,
            &only(arguments)?,
            Arguments { positional: vec![text.clone().into()], named: Vec::new() },
        )?,
        "format" => formatting::format(FormatStyle::StrFormat, text, &arguments.positional)?,
        _ => return Err(no_such_method(text.as_value(), name)),
    })
}

fn split(text: &str, [separator, most_cuts]: [Argument; 2]) -> Result<List> {
    let most_cuts = most_cuts.limit()?;
    match separator.optional().map(string).transpose()? {
        Some(separator) if separator.is_empty() => Err(Fault::new("the separator is empty")),
        Some(separator) => List::collect(text.splitn(most_cuts.saturating_add(1), separator.as_str())),
        None => {
            let (mut pieces, mut rest) = (List::new(), text.trim_start_matches(is_space));
            while !rest.is_empty() {
                let (piece, after) =
                    rest.split_once(is_space).filter(|_| pieces.len() < most_cuts).unwrap_or((rest, ""));
                pieces.push(piece.into())?;
                rest = after.trim_start_matches(is_space);
            }
            Ok(pieces)
        }
    }
}
