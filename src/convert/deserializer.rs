//! Makes Rust's values of the engine's.

use super::Failure;
use catena_values::{Export, Record, Value, View, limits, memory, number};
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{self, Error, IntoDeserializer, Visitor};

#[derive(Clone, Copy)]
pub struct Deserializer<'a> {
    pub value: &'a Value,
    pub depth: usize,
}

impl<'a> Deserializer<'a> {
    /// How the values in a container are read. One that shares its parts may hold far more than memory does.
    fn inner(self) -> Result<impl Fn(&'a Value) -> Deserializer<'a> + Copy, Failure> {
        let depth = Failure::if_too_deep(self.depth)?;
        limits::check().and_then(|()| memory::ensure(size_of_val(self.value.items().unwrap_or_default())))?;
        Ok(move |value| Deserializer { value, depth })
    }

    fn entries<'de>(
        self,
        record: &'a Record,
    ) -> Result<MapDeserializer<'de, impl Iterator<Item = (Self, Self)>, Failure>, Failure> {
        let inner = self.inner()?;
        Ok(MapDeserializer::new(record.iter().map(move |(key, value)| (inner(key), inner(value)))))
    }
}

impl IntoDeserializer<'_, Failure> for Deserializer<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> de::Deserializer<'de> for Deserializer<'_> {
    type Error = Failure;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.value.view() {
            View::Null => visitor.visit_unit(),
            View::Bool(flag) => visitor.visit_bool(flag),
            View::Int(whole) => visitor.visit_i64(whole),
            View::Big(whole) if let Ok(whole) = u64::try_from(whole) => visitor.visit_u64(whole),
            View::Big(whole) if let Ok(whole) = i128::try_from(whole) => visitor.visit_i128(whole),
            View::Big(whole) if let Ok(whole) = u128::try_from(whole) => visitor.visit_u128(whole),
            View::Big(whole) => visitor.visit_f64(whole.to_f64().value()),
            View::Float(float) => visitor.visit_f64(float),
            View::Text(text) => visitor.visit_str(text),
            View::List(items) => SeqDeserializer::new(items.iter().map(self.inner()?)).deserialize_any(visitor),
            View::Record(record) => self.entries(record)?.deserialize_any(visitor),
            _ if let Some(float) = number::foreign_float(self.value) => visitor.visit_f64(float),
            _ => match self.value.export() {
                Some((_, Export::Tagged(_, value))) => Deserializer { value: &value, ..self }.deserialize_any(visitor),
                Some((_, Export::Numeral(digits))) if let Ok(whole) = digits.parse() => visitor.visit_i64(whole),
                other => Err(Failure::custom(format_args!(
                    "a {} cannot leave the engine",
                    other.map_or("value", |(kind, _)| kind)
                ))),
            },
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.value.as_big() {
            Some(whole) => visitor.visit_f64(whole.to_f64().value()),
            None => self.deserialize_any(visitor),
        }
    }

    /// A number that is no float can be had as text, with all its digits.
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match (self.value.view(), self.value.export()) {
            (View::Int(whole), _) => visitor.visit_string(whole.to_string()),
            (View::Big(whole), _) => visitor.visit_string(whole.to_string()),
            (View::Decimal(decimal), _) => visitor.visit_string(decimal.to_string()),
            (_, Some((_, Export::Numeral(digits)))) => visitor.visit_string(digits),
            (_, Some((_, Export::Tagged(_, value)))) => Deserializer { value: &value, ..self }.deserialize_any(visitor),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        if self.value.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        match self.value.view() {
            View::Text(variant) => visitor.visit_enum(variant.as_str().into_deserializer()),
            View::Record(record) if record.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(self.entries(record)?))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_unit()
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 char str bytes byte_buf unit unit_struct seq tuple
        tuple_struct map struct identifier
    }
}
