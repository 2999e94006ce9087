//! F♭'s own kinds of value, and how its words see the shared ones.

use crate::{dates, number};
use catena_engine::code::Truth;
use catena_engine::{Operand, Word};
use catena_values::{Equality, Export, Fault, List, Object, Record, Result, Span, Text, Value, View};
use std::cell::OnceCell;

pub(crate) static TRUTH: Truth = Truth { of_integers: true, test: |value| Ok(is_truthy(value)) };

/// The meaning of `=`.
pub(crate) const EQUALITY: Equality = Equality(|a, b| {
    number::equal(&dates::as_number(a), &dates::as_number(b)).unwrap_or_else(|| Equality::STRICT.0(a, b))
});

#[inline]
pub(crate) fn is_truthy(value: &Value) -> bool {
    match value.view() {
        View::Null => false,
        View::Bool(flag) => flag,
        View::Int(number) => number != 0,
        View::Text(text) => !text.is_empty(),
        _ => !number::is_zero_or_nan(value),
    }
}

/// A name as a value. A key, such as `dup:`, is one too.
pub(crate) struct WordValue {
    pub spelling: Text,
    /// Where it is written, unless a program made it.
    pub span: Option<Span>,
    /// The dictionary's entry for it, once that has been looked for.
    pub entry: OnceCell<usize>,
}

impl WordValue {
    pub fn value(spelling: impl Into<Text>, span: Option<Span>) -> Value {
        Value::object(WordValue { spelling: spelling.into(), span, entry: OnceCell::new() })
    }

    pub fn is_key(&self) -> bool {
        self.spelling.len() > 1 && self.spelling.ends_with(':')
    }

    pub fn is_immediate(&self) -> bool {
        self.spelling.len() > 1 && self.spelling.starts_with(':') && !self.is_key()
    }

    /// The spelling without a key's colon.
    pub fn text(&self) -> &str {
        &self.spelling[..self.spelling.len() - usize::from(self.is_key())]
    }
}

impl Object for WordValue {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "word"
    }

    fn equals(&self, other: &dyn Object) -> bool {
        other.downcast::<WordValue>().is_some_and(|other| other.spelling == self.spelling)
    }

    fn hash(&self) -> Option<u64> {
        Some(catena_values::value::hash(self.spelling.as_value()))
    }

    fn export(&self) -> Export {
        Export::Tagged("$word", self.spelling.clone().into())
    }
}

/// A list that is marked as code.
pub(crate) struct Action(pub List);

impl Object for Action {
    fn kind(&self) -> &'static str {
        "action"
    }

    fn hash(&self) -> Option<u64> {
        Some(self.0.len() as u64)
    }

    fn contents(&self) -> Option<&List> {
        Some(&self.0)
    }

    fn held_values(&self) -> Option<&[Value]> {
        Some(std::slice::from_ref(self.0.as_value()))
    }
}

/// A value that equals only its own copies. The marker is `Value::mark()`.
pub(crate) struct Symbol(pub Text);

impl Object for Symbol {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "symbol"
    }
}

static WILDCARD: catena_values::AtomKind = catena_values::AtomKind { name: "symbol", export: |_| Export::Opaque };

/// The symbol that `_` pushes.
pub(crate) fn wildcard() -> Value {
    Value::atom(&WILDCARD, 0)
}

/// The name of a symbol, the marker and the wildcard included.
pub(crate) fn symbol_name(value: &Value) -> Option<&str> {
    let special = [(Value::mark(), "("), (wildcard(), "_")].into_iter().find(|(symbol, _)| symbol.is(value));
    value.as_object().map(|Symbol(name)| name.as_str()).or(special.map(|(_, name)| name))
}

/// A word, a key or an action: what `type` calls an action.
pub(crate) fn is_action(value: &Value) -> bool {
    value.as_any_object().is_some_and(|object| matches!(object.kind(), "word" | "action"))
}

/// A list, a word or an action.
pub(crate) fn is_code(value: &Value) -> bool {
    value.as_list().is_some() || is_action(value)
}

/// The items of a list, or the characters of a string.
pub(crate) struct Items(pub List);

impl Operand for Items {
    #[inline]
    fn from_value(value: Value) -> Result<Items> {
        value.into_list().map(Items).or_else(|other| {
            let text = other.as_text().ok_or_else(|| Fault::wanted("a list or a string", &other))?;
            catena_toolbox::strings::map_characters(text, Text::from).map(Items)
        })
    }
}

/// A count or an index: any real but NaN, truncated, and cut to 64 bits.
#[derive(Clone, Copy)]
pub(crate) struct Index(pub i64);

impl Operand for Index {
    #[inline]
    fn from_value(value: Value) -> Result<Index> {
        value
            .as_int()
            .or_else(|| number::truncated(&value))
            .map(Index)
            .ok_or_else(|| Fault::wanted("a real number", &value))
    }
}

/// A map. Its keys are strings.
pub(crate) struct Map(pub Record);

impl Operand for Map {
    #[inline]
    fn from_value(value: Value) -> Result<Map> {
        value.into_record().map(Map).map_err(|other| Fault::wanted("a map", &other))
    }
}

/// A map with these entries.
pub(crate) fn map_of<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Result<Record> {
    let mut map = Record::default();
    entries.into_iter().try_for_each(|(key, value)| map.insert(key.into(), value, EQUALITY))?;
    Ok(map)
}

/// A built-in word as an item, which no definition can hide.
pub(crate) struct Builtin(pub &'static Word);

impl Object for Builtin {
    fn held_values(&self) -> Option<&[Value]> {
        Some(&[])
    }

    fn kind(&self) -> &'static str {
        "action"
    }
}

/// An action that is not complete yet, as a recursive word is within itself.
pub(crate) struct Link(pub OnceCell<Value>);

impl Object for Link {
    fn kind(&self) -> &'static str {
        "action"
    }
}

/// Whether the queue runs this item rather than push it.
#[inline]
pub(crate) fn is_run(item: &Value) -> bool {
    item.as_any_object().is_some_and(|object| matches!(object.kind(), "word" | "action" | "template"))
}

/// A string in backticks that has not been reached yet.
pub(crate) struct TemplateToken(pub Text, pub Span);

impl Object for TemplateToken {
    fn kind(&self) -> &'static str {
        "template"
    }
}
