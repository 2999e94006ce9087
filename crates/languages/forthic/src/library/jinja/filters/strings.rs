//! Filters on the text of a value.

use super::Filters;
use crate::library::jinja::arguments::Arguments;
use crate::library::jinja::values::text;
use crate::library::jinja::{formatting, methods};
use crate::operands::Integer;
use crate::text_form::is_space;
use catena_toolbox::strings;
use catena_values::{Fault, Result, Text, Value};
use minijinja::formatting::FormatStyle;

pub(super) const FILTERS: Filters = &[
    ("string", |subject, arguments| plain(subject, arguments, Text::clone)),
    ("safe", |subject, arguments| plain(subject, arguments, Text::clone)),
    ("upper", |subject, arguments| plain(subject, arguments, strings::to_upper)),
    ("lower", |subject, arguments| plain(subject, arguments, strings::to_lower)),
    ("capitalize", |subject, arguments| plain(subject, arguments, |text| title_case(text, |_| false))),
    ("title", |subject, arguments| plain(subject, arguments, |text| title_case(text, ends_title_word))),
    ("wordcount", |subject, arguments| plain(subject, arguments, |text| count_words(text))),
    ("trim", |subject, arguments| methods::call(text(subject)?.as_value(), "strip", arguments)),
    ("format", |subject, arguments| formatting::format(FormatStyle::Printf, &text(subject)?, &arguments.positional)),
    ("replace", replace),
    ("escape", escape),
    ("e", escape),
    ("center", center),
    ("indent", indent),
    ("truncate", truncate),
];

fn plain<T: Into<Value>>(subject: &Value, arguments: Arguments, change: fn(&Text) -> T) -> Result<Value> {
    arguments.finish()?;
    Ok(change(&text(subject)?).into())
}

fn ends_title_word(character: char) -> bool {
    is_space(character) || "-({[<".contains(character)
}

/// Lower case, but for a capital at the start and after each character that ends a word.
pub(crate) fn title_case(text: &str, ends_word: fn(char) -> bool) -> String {
    let mut titled = String::with_capacity(text.len());
    for word in text.split_inclusive(ends_word) {
        let mut characters = word.chars();
        titled.extend(characters.next().into_iter().flat_map(char::to_uppercase));
        titled.push_str(&characters.as_str().to_lowercase());
    }
    titled
}

fn count_words(text: &str) -> usize {
    text.split(|other: char| !other.is_alphanumeric() && other != '_').filter(|word| !word.is_empty()).count()
}

fn replace(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [old, new, count] = arguments.bind(["old", "new", "count"])?;
    let (whole, old, new) = (text(subject)?, text(old.required()?)?, text(new.required()?)?);
    let (mut replaced, mut copied) = (Text::default(), 0);
    for (start, _) in whole.match_indices(old.as_str()).take(count.limit()?) {
        replaced.push_str(&whole[copied..start])?;
        replaced.push_str(&new)?;
        copied = start + old.len();
    }
    replaced.push_str(&whole[copied..])?;
    Ok(replaced.into())
}

fn escape(subject: &Value, arguments: Arguments) -> Result<Value> {
    arguments.finish()?;
    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&#34;"), ("'", "&#39;")];
    let escaped =
        entities.iter().try_fold(text(subject)?, |text, (sign, entity)| strings::replace(&text, sign, entity));
    escaped.map(Value::from)
}

fn center(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [width] = arguments.bind(["width"])?;
    let (text, width) = (text(subject)?, Integer(width.integer_or(80)?).count());
    let padding = width.saturating_sub(text.char_count());
    // Python puts the odd space on the left when the width is odd.
    let left = padding / 2 + (padding & width & 1);
    let mut centered = strings::repeat(" ", left)?;
    centered.push_str(&text)?;
    centered.push_str(&strings::repeat(" ", padding - left)?)?;
    Ok(centered.into())
}

fn indent(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [width, first, blank] = arguments.bind(["width", "first", "blank"])?;
    let margin = match width.optional().and_then(Value::as_text) {
        Some(margin) => margin.clone(),
        None => strings::repeat(" ", Integer(width.integer_or(4)?).count())?,
    };
    let mut indented = Text::default();
    for (number, line) in text(subject)?.split('\n').enumerate() {
        let has_margin = if number == 0 { first.is_true() } else { blank.is_true() || !line.is_empty() };
        indented.push_str(if number == 0 { "" } else { "\n" })?;
        indented.push_str(if has_margin { &margin } else { "" })?;
        indented.push_str(line)?;
    }
    Ok(indented.into())
}

fn truncate(subject: &Value, arguments: Arguments) -> Result<Value> {
    let [length, cuts_words, end, leeway] = arguments.bind(["length", "killwords", "end", "leeway"])?;
    let (text, end, length) = (text(subject)?, end.text_or("...")?, Integer(length.integer_or(255)?).count());
    let room =
        length.checked_sub(end.char_count()).ok_or_else(|| Fault::new("the length is less than that of the end"))?;
    if text.char_count() <= length.saturating_add(Integer(leeway.integer_or(5)?).count()) {
        return Ok(text.into());
    }
    let start: String = text.chars().take(room).collect();
    let kept = start.rsplit_once(' ').filter(|_| !cuts_words.is_true()).map_or(start.as_str(), |(words, _)| words);
    Ok(format!("{kept}{end}").into())
}
