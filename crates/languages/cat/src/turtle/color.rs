//! Colours as values.

use catena_engine::Operand;
use catena_values::{AtomKind, Export, Fault, Result, Value};
use std::fmt;

static COLOR: AtomKind = AtomKind { name: "color", export: |_| Export::Opaque };

/// Red, green and blue.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Color(pub [u8; 3]);

impl Color {
    pub fn mix(red: i64, green: i64, blue: i64) -> Result<Color> {
        let part = |part: i64| u8::try_from(part).map_err(|_| Fault::wanted("an int from 0 to 255", &part.into()));
        Ok(Color([part(red)?, part(green)?, part(blue)?]))
    }

    fn number(self) -> u32 {
        let Color([red, green, blue]) = self;
        u32::from_be_bytes([0, red, green, blue])
    }
}

impl From<Color> for Value {
    fn from(color: Color) -> Value {
        Value::atom(&COLOR, color.number().into())
    }
}

impl Operand for Color {
    fn from_value(value: Value) -> Result<Color> {
        let [.., red, green, blue] =
            value.as_atom(&COLOR).ok_or_else(|| Fault::wanted("a color", &value))?.to_be_bytes();
        Ok(Color([red, green, blue]))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{:06x}", self.number())
    }
}
