//! The values that all languages share.

mod decimal;
mod deferred;
mod equality;
pub mod headers;
mod key_index;
mod keys;
pub mod layout;
mod list;
mod list_ops;
mod notes;
mod object;
pub mod past;
mod raw;
mod record;
mod record_edits;
mod shared_lists;
mod text;
mod text_index;
mod variable;
pub mod walk;

pub use decimal::Decimal;
pub use deferred::{Deferred, Family};
pub use equality::{Equality, hash};
pub use keys::Keys;
pub use list::{End, List};
pub use object::{AtomKind, Export, Object};
pub use raw::{Identity, Value};
pub use record::{Peek, Record};
pub use text::Text;
pub use variable::Variable;

use dashu_int::IBig;
use raw::tag;
use std::fmt::{self, Write};
use walk::Event;

/// A value by its kind, for `match`.
#[derive(Clone, Copy)]
pub enum View<'a> {
    /// No value.
    Null,
    /// True or false.
    Bool(bool),
    /// An integer of 64 bits.
    Int(i64),
    /// An integer beyond 64 bits.
    Big(&'a IBig),
    /// A binary float.
    Float(f64),
    /// A short decimal that is no integer of 64 bits.
    Decimal(Decimal),
    /// A string.
    Text(&'a Text),
    /// A list.
    List(&'a List),
    /// A record.
    Record(&'a Record),
    /// An added kind that needs no heap.
    Atom(&'static AtomKind, i64),
    /// An added kind on the heap.
    Object(&'a dyn Object),
}

static MARK: AtomKind = AtomKind { name: "mark", export: |_| Export::Opaque };

impl Value {
    /// The value by its kind.
    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        let view = match self.tag() {
            tag::BOOL => self.as_bool().map(View::Bool),
            tag::INT => self.as_int().map(View::Int),
            tag::BIG => self.as_big().map(View::Big),
            tag::FLOAT => self.as_float().map(View::Float),
            tag::DECIMAL => self.as_decimal().map(View::Decimal),
            tag::SHORT_TEXT | tag::TEXT => self.as_text().map(View::Text),
            tag::EMPTY_LIST | tag::LIST | tag::DEFERRED_LIST => self.as_list().map(View::List),
            tag::RECORD | tag::DEFERRED_RECORD => self.as_record().map(View::Record),
            tag::ATOM => self.as_any_atom().map(|(kind, number)| View::Atom(kind, number)),
            _ => self.as_any_object().map(View::Object),
        };
        view.unwrap_or(View::Null)
    }

    /// Whether this is null.
    #[inline]
    pub fn is_null(&self) -> bool {
        self.tag() == tag::NULL
    }

    /// The boolean, if it is one.
    #[inline]
    pub fn as_bool(&self) -> Option<bool> {
        (self.tag() == tag::BOOL).then_some(self.payload() != 0)
    }

    /// The integer, if it is one of 64 bits.
    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        (self.tag() == tag::INT).then_some(self.payload().cast_signed())
    }

    /// The float, if it is one.
    #[inline]
    pub fn as_float(&self) -> Option<f64> {
        (self.tag() == tag::FLOAT).then_some(f64::from_bits(self.payload()))
    }

    /// The string, if it is one.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        self.as_text().map(Text::as_str)
    }

    /// Whether this is a list or a record.
    #[inline]
    pub fn is_container(&self) -> bool {
        matches!(self.tag(), tag::EMPTY_LIST | tag::LIST | tag::RECORD | tag::DEFERRED_LIST | tag::DEFERRED_RECORD)
    }

    /// Whether this is an [`Object`].
    #[inline(always)]
    pub fn is_object(&self) -> bool {
        self.tag() == tag::OBJECT
    }

    /// How many items a list has, or entries a record. Unlike [`Value::items`] it never has to make them.
    #[inline]
    pub fn size(&self) -> Option<usize> {
        match self.tag() {
            tag::DEFERRED_LIST | tag::DEFERRED_RECORD => self.deferred_size(),
            _ => self.as_stored_list().map(List::len).or_else(|| self.as_stored_record().map(Record::len)),
        }
    }

    /// The items of a list, or the values of a record.
    #[inline]
    pub fn items(&self) -> Option<&[Value]> {
        self.as_list().map(List::as_slice).or_else(|| self.as_record().map(Record::values))
    }

    /// Whether this is a string that needs no heap, and so equals only strings with the same bits.
    #[inline]
    pub fn is_short_text(&self) -> bool {
        self.tag() == tag::SHORT_TEXT
    }

    /// Whether the two are the same key, spelt the same way, in every language.
    #[inline]
    pub fn is_same_key(&self, other: &Value) -> bool {
        self.is(other) || (self.tag() == tag::TEXT && self.as_text() == other.as_text())
    }

    /// What an opening bracket leaves on the stack.
    #[inline]
    pub fn mark() -> Value {
        Value::atom(&MARK, 0)
    }

    /// The outside form of an atom or object, and its kind's name.
    pub fn export(&self) -> Option<(&'static str, Export)> {
        match self.view() {
            View::Atom(kind, number) => Some((kind.name, (kind.export)(number))),
            View::Object(object) => Some((object.kind(), object.export())),
            _ => None,
        }
    }
}

impl Default for Value {
    #[inline]
    fn default() -> Value {
        Value::NULL
    }
}

macro_rules! conversions {
    ($($type:ty => $convert:expr),* $(,)?) => {$(
        impl From<$type> for Value {
            #[inline]
            fn from(from: $type) -> Value {
                ($convert)(from)
            }
        }
    )*};
}

conversions! {
    bool => Value::bool,
    i64 => Value::int,
    f64 => Value::float,
    usize => |count| i64::try_from(count).map_or_else(|_| IBig::from(count).into(), Value::int),
    &str => |string| Text::from(string).into(),
    String => |string| Text::from(string).into(),
    &Value => Value::clone,
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline]
    fn from(option: Option<T>) -> Value {
        option.map_or(Value::NULL, T::into)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        let printed = walk::print(self, &mut text, |out, event| {
            let _ = match event {
                Event::Open(open) => out.write_char(if open.as_list().is_some() { '[' } else { '{' }),
                Event::Close(open) => out.write_char(if open.as_list().is_some() { ']' } else { '}' }),
                Event::Entry(position, key) => {
                    out.push_str(if position > 0 { ", " } else { "" });
                    key.map_or(Ok(()), |key| write!(out, "{key:?}: "))
                }
                Event::Leaf(leaf) => match leaf.view() {
                    View::Bool(flag) => write!(out, "{flag}"),
                    View::Int(number) => write!(out, "{number}"),
                    View::Big(number) => write!(out, "{number}"),
                    View::Float(number) => write!(out, "{number:?}"),
                    View::Decimal(number) => write!(out, "{number}"),
                    View::Text(text) => write!(out, "{text:?}"),
                    View::Atom(kind, number) => write!(out, "<{} {number}>", kind.name),
                    View::Object(object) => write!(out, "<{}>", object.kind()),
                    _ => out.write_str("null"),
                },
            };
            Ok(())
        });
        printed.map_err(|_| fmt::Error)?;
        formatter.write_str(&text)
    }
}
