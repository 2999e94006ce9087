//! JSON, with tagged objects for the values that it lacks.

use crate::dates::Date;
use crate::display::nesting::{self, Inside, Notation};
use crate::number;
use crate::regexp::Regexp;
use crate::values::{Action, WordValue, symbol_name};
use catena_data::json;
use catena_engine::{native, words};
use catena_values::{Fault, Result, Text, Value, View};

words! {
    pub(crate) static TOPIC = "JSON";

    /// The value that strict JSON spells. Numbers keep all their digits.
    "parse-json" "string -> x", "'{\"a\": [1.5, null]}' parse-json" => "{ a: [ 1.5 null ] }",
        native!(|text: Text| json::parse_strict(&text, number::parse_decimal));
    /// A value as JSON without spaces. Numbers, words, symbols, dates and the like become tagged objects.
    "stringify" "x -> string", "[ 'a' 1 ] stringify" => "'[\"a\",{\"$numberDecimal\":\"1\"}]'", native!(stringify);
}

fn stringify(value: Value) -> Result<String> {
    let mut out = String::new();
    match value.as_object::<Date>() {
        Some(date) => json::write_quoted(&mut out, &date.instant_text(), false),
        None => nesting::write(&mut out, &value, Json)?,
    }
    Ok(out)
}

#[derive(Clone, Copy)]
struct Json;

impl Notation for Json {
    fn begin<'a>(self, out: &mut String, value: &'a Value) -> Result<Option<Inside<'a, Json>>> {
        Ok(Some(match value.view() {
            View::List(items) => Inside::items(out, items, ["[", ",", "]"], Json),
            View::Record(map) => Inside::entries(out, map, ["{", ",", "}"], Json),
            _ if let Some(Action(items)) = value.as_object() => {
                Inside::items(out, items, [r#"{"@@Action":["#, ",", "]}"], Json)
            }
            _ => return write_leaf(out, value).map(|()| None),
        }))
    }

    fn write_key(out: &mut String, key: &str) {
        json::write_quoted(out, key, false);
        out.push(':');
    }
}

fn write_leaf(out: &mut String, value: &Value) -> Result<()> {
    let digits = |number: &Value| {
        let mut digits = String::new();
        number::write(&mut digits, number).then_some(digits)
    };
    match value.view() {
        View::Null | View::Bool(_) => crate::display::write_text(out, value)?,
        View::Text(text) => json::write_quoted(out, text, false),
        _ if number::is_complex(value)
            && let Some((re, im)) = number::parts(value)
            && let (Some(re), Some(im)) = (digits(&re), digits(&im)) =>
        {
            fill(out, r#"{"@@Complex":{"re":_,"im":_}}"#, &[&re, &im]);
        }
        _ if let Some(digits) = digits(value) => fill(out, r#"{"$numberDecimal":_}"#, &[&digits]),
        _ if let Some(word) = value.as_object::<WordValue>() => {
            let form = if word.is_key() { r#"{"@@Action":{"@@Action":_}}"# } else { r#"{"@@Action":_}"# };
            fill(out, form, &[word.text()]);
        }
        _ if let Some(name) = symbol_name(value) => fill(out, r#"{"$symbol":_}"#, &[name]),
        _ if let Some(date) = value.as_object::<Date>() => fill(out, r#"{"$date":_}"#, &[&date.instant_text()]),
        _ if let Some(regexp) = value.as_object::<Regexp>() => {
            fill(out, r#"{"$regex":_,"$options":_}"#, &[&regexp.source, &regexp.flags.to_string()]);
        }
        _ => return Err(Fault::wanted("a value that JSON can hold", value)),
    }
    Ok(())
}

/// Writes the form with a quoted string in place of each `_`.
fn fill(out: &mut String, form: &str, strings: &[&str]) {
    for (position, fixed) in form.split('_').enumerate() {
        out.push_str(fixed);
        if let Some(string) = strings.get(position) {
            json::write_quoted(out, string, false);
        }
    }
}
