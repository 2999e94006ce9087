//! The arguments of a call, a filter or a test.

use super::values::{integer, is_true, text};
use catena_values::{Fault, Result, Text, Value};

#[derive(Clone, Default)]
pub(super) struct Arguments {
    pub positional: Vec<Value>,
    pub named: Vec<(Text, Value)>,
}

/// What was given for one parameter.
pub(super) struct Argument {
    name: &'static str,
    pub value: Option<Value>,
}

impl Arguments {
    /// Takes out the argument with this name.
    pub fn take(&mut self, name: &str) -> Option<Value> {
        let position = self.named.iter().position(|(own, _)| own.as_str() == name)?;
        Some(self.named.remove(position).1)
    }

    /// Takes out the first argument that has no name.
    pub fn shift(&mut self, name: &'static str) -> Argument {
        Argument { name, value: (!self.positional.is_empty()).then(|| self.positional.remove(0)) }
    }

    /// Fails if an argument has not been taken.
    pub fn finish(&self) -> Result<()> {
        match self.named.first() {
            Some((name, _)) => Err(Fault::new(format!("unknown or repeated argument `{name}`"))),
            None if self.positional.is_empty() => Ok(()),
            None => Err(Fault::new("too many arguments")),
        }
    }

    /// Matches the arguments to parameters, by position and then by name.
    pub fn bind<const N: usize>(mut self, parameters: [&'static str; N]) -> Result<[Argument; N]> {
        let bound = parameters.map(|name| Argument { name, value: self.shift(name).value.or_else(|| self.take(name)) });
        self.finish().map(|()| bound)
    }
}

impl Argument {
    pub fn required(&self) -> Result<&Value> {
        self.value.as_ref().ok_or_else(|| Fault::new(format!("the argument `{}` is missing", self.name)))
    }

    /// The value, for a parameter whose default is `none`.
    pub fn optional(&self) -> Option<&Value> {
        self.value.as_ref().filter(|value| !value.is_null())
    }

    pub fn is_true(&self) -> bool {
        self.value.as_ref().is_some_and(is_true)
    }

    pub fn integer_or(&self, default: i64) -> Result<i64> {
        self.optional().map_or(Ok(default), integer)
    }

    /// How often to do something. Without a count, or with a negative one, there is no limit.
    pub fn limit(&self) -> Result<usize> {
        Ok(usize::try_from(self.integer_or(-1)?).unwrap_or(usize::MAX))
    }

    pub fn text_or(&self, default: &str) -> Result<Text> {
        self.value.as_ref().map_or_else(|| Ok(default.into()), text)
    }
}
