//! Reads source text as a list of items.

use crate::number;
use crate::values::{Symbol, TemplateToken, WordValue};
use catena_engine::Machine;
use catena_values::limits::Nesting;
use catena_values::{Fault, List, Result, Source, Span, Value};
use std::ops::Range;
use std::rc::Rc;

const BRACKETS: &str = "[](){}";
const QUOTES: &str = "'\"`";

pub(crate) fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r' | '\x0c' | ',')
}

pub(crate) fn is_name_char(character: char) -> bool {
    !(is_blank(character) || character == ':' || BRACKETS.contains(character) || QUOTES.contains(character))
}

pub(crate) fn read(machine: &mut Machine, source: &Rc<Source>) -> Result<List> {
    let mut items = List::new();
    scan(machine, source, |item, _| items.push(item)).map(|()| items)
}

/// Gives each item to `take`, with its place.
pub(crate) fn scan(
    machine: &mut Machine,
    source: &Rc<Source>,
    mut take: impl FnMut(Value, Range<usize>) -> Result<()>,
) -> Result<()> {
    let (mut rest, mut nesting) = (&source.text[source.after_shebang()], Nesting::default());
    loop {
        rest = rest.trim_start_matches(is_blank);
        let start = source.text.len() - rest.len();
        let span = |length: usize| Span::new(source, start..start + length);
        if rest.is_empty() {
            return Ok(());
        }
        let (item, length) = token(machine, rest, &span).map_err(|fault| fault.at(span(1)))?;
        nesting
            .see(rest.starts_with(['[', '(', '{']), rest.starts_with([']', ')', '}']))
            .map_err(|fault| fault.at(span(1)))?;
        item.into_iter().try_for_each(|item| take(item, start..start + length))?;
        rest = &rest[length..];
    }
}

/// The item at the start of `rest`, unless that is a comment, and its length.
fn token(machine: &mut Machine, rest: &str, span: &dyn Fn(usize) -> Span) -> Result<(Option<Value>, usize)> {
    if rest.starts_with("//") {
        return Ok((None, rest.find(['\n', '\r']).unwrap_or(rest.len())));
    }
    if let Some(comment) = rest.strip_prefix("/*") {
        return Ok((None, comment.find("*/").ok_or_else(|| Fault::new("this comment is never closed"))? + 4));
    }
    if let Some((number, length)) = number::scan(machine, rest)? {
        return Ok((Some(number), length));
    }
    if let Some(name) = rest.strip_prefix('#').map(word).filter(|name| !name.is_empty()) {
        return Ok((Some(Value::object(Symbol(name.into()))), 1 + name.len()));
    }
    let name = &rest[..name_length(rest)];
    if let Some(constant) = constant(name) {
        return Ok((Some(constant), name.len()));
    }
    if let Some(quote) = rest.chars().next().filter(|first| QUOTES.contains(*first)) {
        let (contents, _) = rest[1..].split_once(quote).ok_or_else(|| Fault::new("this string is never closed"))?;
        let item = match quote {
            '"' => unescape(contents).into(),
            '`' => Value::object(TemplateToken(contents.into(), span(contents.len() + 2))),
            _ => contents.into(),
        };
        return Ok((Some(item), contents.len() + 2));
    }
    let length = word(rest).len().max(1);
    Ok((Some(WordValue::value(&rest[..length], Some(span(length)))), length))
}

fn name_length(text: &str) -> usize {
    text.find(|character| !is_name_char(character)).unwrap_or(text.len())
}

/// The word at the start of a text. It is empty if none is there.
fn word(text: &str) -> &str {
    let first = usize::from(text.starts_with(':'));
    let name = first + name_length(&text[first..]);
    &text[..name + usize::from(name > 0 && text[name..].starts_with(':'))]
}

fn constant(name: &str) -> Option<Value> {
    let is = |spelling: &str| name.eq_ignore_ascii_case(spelling);
    match name.len() {
        _ if is("true") || is("false") => Some(Value::bool(is("true"))),
        _ if is("null") => Some(Value::NULL),
        _ if is("nan") => Some(number::nan()),
        _ => is("i").then(number::imaginary_unit),
    }
}

fn unescape(mut rest: &str) -> String {
    let mut text = String::with_capacity(rest.len());
    while let Some((before, after)) = rest.split_once('\\') {
        let (character, length) = escape(after).unwrap_or(('\\', 0));
        text.push_str(before);
        text.push(character);
        rest = &after[length..];
    }
    text + rest
}

/// The character that the text after a backslash stands for, and how much of the text that takes.
fn escape(text: &str) -> Option<(char, usize)> {
    let hex = |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
    let (code, length) = match text.as_bytes() {
        [b'u', b'{', ..] => text[2..].split_once('}').and_then(|(digits, _)| Some((hex(digits)?, digits.len() + 3)))?,
        [b'u', ..] => {
            let (first, second) =
                (hex(text.get(1..5)?)?, text.get(5..11).and_then(|next| hex(next.strip_prefix("\\u")?)));
            match (first, second) {
                (0xd800..0xdc00, Some(low @ 0xdc00..0xe000)) => {
                    (0x1_0000 + ((first - 0xd800) << 10) + (low - 0xdc00), 11)
                }
                _ => (first, 5),
            }
        }
        [b'U', ..] => (hex(text.get(1..9)?)?, 9),
        [letter, ..] => (b"\x08\t\n\x0b\x0c\r'\\"[b"btnvfr'\\".iter().position(|known| known == letter)?].into(), 1),
        [] => return None,
    };
    (code <= char::MAX.into()).then(|| (char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER), length))
}
