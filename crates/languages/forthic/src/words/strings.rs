//! Words on strings.

use crate::operands::{Members, Subject};
use crate::text_form::{self, is_space, to_text};
use catena_engine::Context;
use catena_engine::Lanewise;
use catena_engine::{Machine, native, words};
use catena_toolbox::strings;
use catena_values::limits::Pace;
use catena_values::{Fault, List, Result, Text, Value, memory};
use std::fmt::Write;

words! {
    pub(crate) static TOPIC = "Strings";

    /// Joins two values, or the items of an array, as text.
    "CONCAT" "a b -- string | array -- string", "'No. ' 5 CONCAT" => "'No. 5'", native!(concat).quick(concat_texts)
        .lanewise(Lanewise::ListOrPair);
    /// Joins the items as text, with a separator between them.
    "JOIN" "items separator -- string", "[1 'b'] '-' JOIN" => "'1-b'", native!(|Members(items), by: Text| join(&items, &by));
    /// Cuts a string at each separator, or at white space for NULL.
    "SPLIT" "string separator -- strings", "'a,,b' ',' SPLIT" => "['a' '' 'b']", native!(split);
    /// Takes the white space off both ends.
    "STRIP" "string -- string", "' a b ' STRIP" => "'a b'", native!(|Subject(text)| text.slice_of(text.trim_matches(is_space)));
    /// Replaces each occurrence of one string by another.
    "REPLACE" "string old new -- string", "'a-b-c' '-' '+' REPLACE" => "'a+b+c'",
        native!(|Subject(text), old: Text, new: Text| strings::replace(&text, &old, &new));
    /// Turns a string to lower case.
    "|LOWER" "string -- string", "'ÉTÉ' |LOWER" => "'été'", native!(|Subject(text)| strings::to_lower(&text));
    /// Turns a string to upper case.
    "|UPPER" "string -- string", "'straße' |UPPER" => "'STRASSE'", native!(|Subject(text)| strings::to_upper(&text));
    /// Drops the characters that are not ASCII.
    "|ASCII" "string -- string", "'a→b' |ASCII" => "'ab'", native!(ascii).lanewise(Lanewise::Takes(1));
    /// The text form of any value.
    ">STR" "value -- string", "[1.0 NULL] >STR" => "'[1.0, None]'", native!(|value: Value| to_text(&value));
    /// Escapes a string for the query part of a URL.
    "URL-ENCODE" "string -- string", "'a b&c' URL-ENCODE" => "'a+b%26c'", native!(url_encode);
    /// Undoes `URL-ENCODE`.
    "URL-DECODE" "string -- string", "'a+b%26c' URL-DECODE" => "'a b&c'", native!(url_decode).lanewise(Lanewise::Takes(1));
    /// Wraps a string in `QUOTE-CHAR`, making a literal of it.
    "QUOTED" "string -- string", "'a' QUOTED INTERPRET" => "'a'",
        native!(|Subject(text)| format!("\x10{}\x10", text.replace('\x10', " ")));
    /// U+0010, a quote character that nobody types.
    "QUOTE-CHAR" "-- string", "QUOTE-CHAR URL-ENCODE" => "'%10'", native!(|| "\x10").pure();
    /// A line feed.
    "/N" "-- string", "/N URL-ENCODE" => "'%0A'", native!(|| "\n").pure();
    /// A carriage return.
    "/R" "-- string", "/R URL-ENCODE" => "'%0D'", native!(|| "\r").pure();
    /// A tab.
    "/T" "-- string", "/T URL-ENCODE" => "'%09'", native!(|| "\t").pure();
}

fn concat(machine: &mut Machine, top: Value) -> Result<Text> {
    let Some(items) = top.as_list() else {
        let mut text = to_text(&super::base::second_operand(machine)?)?;
        text.push(&to_text(&top)?)?;
        return Ok(text);
    };
    if items.len() > FEW_PIECES {
        return join(items, "");
    }
    // Adding to the first piece keeps `[s @ t] CONCAT s !` linear.
    let mut text = items.first().map(to_text).transpose()?.unwrap_or_default();
    items.iter().skip(1).try_for_each(|item| text.push(&to_text(item)?))?;
    Ok(text)
}

fn concat_texts(_: &mut Context, [first, second]: &mut [Value; 2]) -> Option<Value> {
    let second = second
        .as_text()
        .cloned()
        .or_else(|| second.as_int().map(Text::from_int))
        .or_else(|| second.as_list().is_none().then(|| to_text(second).ok())?)?;
    let mut text = first.as_text().cloned().or_else(|| to_text(first).ok())?;
    // The first operand must stay as it is until nothing can fail, and a string may write on beside it.
    text.push(&second).ok()?;
    Some(text.into())
}

const FEW_PIECES: usize = 64;

fn join(items: &[Value], separator: &str) -> Result<Text> {
    let (mut joined, mut pace) = (String::new(), Pace::default());
    for (position, item) in items.iter().enumerate() {
        pace.tick()?;
        memory::ensure(joined.len())?;
        joined.push_str(if position > 0 { separator } else { "" });
        text_form::write(&mut joined, item)?;
    }
    Ok(joined.into())
}

fn split(Subject(text): Subject, separator: Option<Text>) -> Result<List> {
    match separator {
        None => List::collect(text.split(is_space).filter(|piece| !piece.is_empty())),
        Some(separator) if separator.is_empty() => Err(Fault::wanted("a separator", separator.as_value())),
        Some(separator) => strings::split(&text, &separator),
    }
}

fn ascii(context: &mut Context, Subject(text): Subject) -> String {
    let end = if context.compat() { '\u{100}' } else { '\u{80}' };
    text.chars().filter(|character| *character < end).collect()
}

fn url_encode(Subject(text): Subject) -> String {
    let mut encoded = String::with_capacity(text.len());
    for byte in text.bytes() {
        match byte {
            b' ' => encoded.push('+'),
            _ if byte.is_ascii_alphanumeric() || b"_.-~".contains(&byte) => encoded.push(byte.into()),
            _ => _ = write!(encoded, "%{byte:02X}"),
        }
    }
    encoded
}

fn url_decode(context: &mut Context, Subject(text): Subject) -> Text {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let (mut decoded, mut rest) = (Vec::with_capacity(text.len()), text.as_bytes());
    loop {
        let byte;
        (byte, rest) = match rest {
            [b'%', high, low, after @ ..] if let (Some(high), Some(low)) = (digit(high), digit(low)) => {
                ((high * 16 + low) as u8, after)
            }
            [b'+', after @ ..] if !context.compat() => (b' ', after),
            [byte, after @ ..] => (*byte, after),
            [] => return Text::from(&*String::from_utf8_lossy(&decoded)),
        };
        decoded.push(byte);
    }
}
