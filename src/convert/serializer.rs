//! Makes the engine's values of Rust's, in the shapes that JSON would give them.

use super::Failure;
use catena_values::{Equality, Fault, List, Record, Value, number};
use serde::ser::{self, Serialize};

type Made = Result<Value, Failure>;

#[derive(Clone, Copy)]
pub struct Serializer {
    pub depth: usize,
    /// It is a host word's whole result, where `()` is the unset value and a `Result` is taken apart.
    pub is_outcome: bool,
}

impl Serializer {
    fn inner(self) -> Result<Serializer, Failure> {
        Ok(Serializer { depth: Failure::if_too_deep(self.depth)?, is_outcome: false })
    }

    fn open(self, variant: Option<&'static str>) -> Result<Container, Failure> {
        Ok(Container { inner: self.inner()?, variant, items: List::new(), fields: Record::default() })
    }
}

/// A list or a record that is being filled. A map's key waits among the items for its value.
pub struct Container {
    inner: Serializer,
    variant: Option<&'static str>,
    items: List,
    fields: Record,
}

fn tagged(variant: Option<&str>, value: Value) -> Made {
    let Some(variant) = variant else { return Ok(value) };
    let mut record = Record::default();
    Ok(record.insert(variant.into(), value, Equality::STRICT).map(|()| record.into())?)
}

macro_rules! leaves {
    ($($method:ident($type:ty) => $convert:expr;)*) => {$(
        fn $method(self, value: $type) -> Made {
            Ok(Value::from(($convert)(value)))
        }
    )*};
}

fn large(integer: impl ToString) -> Option<Value> {
    number::parse_integer(&integer.to_string())
}

impl ser::Serializer for Serializer {
    type Ok = Value;
    type Error = Failure;
    type SerializeSeq = Container;
    type SerializeTuple = Container;
    type SerializeTupleStruct = Container;
    type SerializeTupleVariant = Container;
    type SerializeMap = Container;
    type SerializeStruct = Container;
    type SerializeStructVariant = Container;

    leaves! {
        serialize_bool(bool) => Value::bool;
        serialize_i8(i8) => i64::from;
        serialize_i16(i16) => i64::from;
        serialize_i32(i32) => i64::from;
        serialize_i64(i64) => Value::int;
        serialize_i128(i128) => large;
        serialize_u8(u8) => i64::from;
        serialize_u16(u16) => i64::from;
        serialize_u32(u32) => i64::from;
        serialize_u64(u64) => |whole| whole as usize;
        serialize_u128(u128) => large;
        serialize_f32(f32) => |float: f32| float.to_string().parse::<f64>().ok();
        serialize_f64(f64) => Value::float;
        serialize_char(char) => String::from;
        serialize_str(&str) => Value::from;
        serialize_unit_struct(&'static str) => |_| Value::NULL;
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Made {
        Ok(List::collect(bytes.iter().map(|byte| i64::from(*byte)))?.into())
    }

    fn serialize_none(self) -> Made {
        Ok(Value::NULL)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Made {
        value.serialize(self.inner()?)
    }

    fn serialize_unit(self) -> Made {
        Ok(if self.is_outcome { Value::unset() } else { Value::NULL })
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Made {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Made {
        value.serialize(self.inner()?)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Made {
        match (self.is_outcome && name == "Result", variant) {
            (true, "Ok") => value.serialize(self),
            (true, _) => {
                let cause = value.serialize(self.inner()?)?;
                Err(Fault::new(cause.as_str().map_or_else(|| format!("{cause:?}"), String::from)).into())
            }
            _ => tagged(Some(variant), value.serialize(self.inner()?)?),
        }
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Container, Failure> {
        self.open(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Container, Failure> {
        self.open(None)
    }

    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Container, Failure> {
        self.open(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Container, Failure> {
        self.open(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Container, Failure> {
        self.open(None)
    }

    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Container, Failure> {
        self.open(None)
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Container, Failure> {
        self.open(Some(variant))
    }
}

macro_rules! lists {
    ($($kind:ident::$method:ident),*) => {$(
        impl ser::$kind for Container {
            type Ok = Value;
            type Error = Failure;

            fn $method<T: Serialize + ?Sized>(&mut self, item: &T) -> Result<(), Failure> {
                Ok(self.items.push(item.serialize(self.inner)?)?)
            }

            fn end(self) -> Made {
                tagged(self.variant, self.items.into())
            }
        }
    )*};
}

lists!(
    SerializeSeq::serialize_element,
    SerializeTuple::serialize_element,
    SerializeTupleStruct::serialize_field,
    SerializeTupleVariant::serialize_field
);

macro_rules! records {
    ($($kind:ident),*) => {$(
        impl ser::$kind for Container {
            type Ok = Value;
            type Error = Failure;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<(), Failure> {
                Ok(self.fields.insert(name.into(), value.serialize(self.inner)?, Equality::STRICT)?)
            }

            fn end(self) -> Made {
                tagged(self.variant, self.fields.into())
            }
        }
    )*};
}

records!(SerializeStruct, SerializeStructVariant);

impl ser::SerializeMap for Container {
    type Ok = Value;
    type Error = Failure;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), Failure> {
        Ok(self.items.push(key.serialize(self.inner)?)?)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Failure> {
        Ok(self.fields.insert(self.items.pop().into(), value.serialize(self.inner)?, Equality::STRICT)?)
    }

    fn end(self) -> Made {
        Ok(self.fields.into())
    }
}
