//! The glue that pops and checks a Rust function's operands, and pushes its results.

use crate::{Machine, Stack};
use catena_values::{Fault, List, Record, Result, Text, Value, Variable};

/// A Rust type that a word can take from the stack. A language adds its own to get its own conversions.
pub trait Operand: Sized {
    /// The value as this type, or a fault made by [`Fault::wanted`].
    fn from_value(value: Value) -> Result<Self>;
}

impl Operand for Value {
    #[inline]
    fn from_value(value: Value) -> Result<Value> {
        Ok(value)
    }
}

macro_rules! operands {
    ($($type:ty, $wanted:literal, $convert:expr;)*) => {$(
        impl Operand for $type {
            #[inline]
            fn from_value(value: Value) -> Result<$type> {
                ($convert)(value).map_err(|other: Value| Fault::wanted($wanted, &other))
            }
        }
    )*};
}

operands! {
    bool, "a boolean", |value: Value| value.as_bool().ok_or(value);
    i64, "an integer", |value: Value| value.as_int().ok_or(value);
    Variable, "a variable", |value: Value| value.as_variable().ok_or(value);
    Text, "a string", Value::into_text;
    List, "a list", Value::into_list;
    Record, "a record", Value::into_record;
}

/// Null is `None`.
impl<T: Operand> Operand for Option<T> {
    #[inline]
    fn from_value(value: Value) -> Result<Option<T>> {
        if value.is_null() { Ok(None) } else { T::from_value(value).map(Some) }
    }
}

/// What a word can return: nothing, a value, a tuple of values, or a `Result` of one of those.
/// `Kind` only keeps the implementations apart.
pub trait Outcome<Kind> {
    /// Pushes the values, the first deepest.
    fn push_onto(self, stack: &mut Stack) -> Result<()>;
}

impl<T: Into<Value>> Outcome<Value> for T {
    #[inline]
    fn push_onto(self, stack: &mut Stack) -> Result<()> {
        stack.push(self.into());
        Ok(())
    }
}

impl<Kind, T: Outcome<Kind>> Outcome<Result<Kind>> for Result<T> {
    #[inline]
    fn push_onto(self, stack: &mut Stack) -> Result<()> {
        self?.push_onto(stack)
    }
}

/// A function that [`native!`](crate::native) can turn into a word. `Signature` is inferred.
pub trait NativeFn<Signature> {
    /// Pops the operands, calls the function and pushes its results.
    fn apply(self, machine: &mut Machine) -> Result<()>;
}

macro_rules! arities {
    ($(($($type:ident $value:ident),*))*) => {$(
        impl<$($type: Into<Value>),*> Outcome<()> for ($($type,)*) {
            #[inline]
            fn push_onto(self, _stack: &mut Stack) -> Result<()> {
                let ($($value,)*) = self;
                $(_stack.push($value.into());)*
                Ok(())
            }
        }

        impl<Function, Kind, Results: Outcome<Kind>, $($type: Operand),*> NativeFn<((), Kind, $($type),*)> for Function
        where
            Function: FnOnce($($type),*) -> Results,
        {
            #[inline(always)]
            fn apply(self, machine: &mut Machine) -> Result<()> {
                let [$($value),*] = machine.stack.pop_array()?;
                self($($type::from_value($value)?),*).push_onto(&mut machine.stack)
            }
        }

        impl<Function, Kind, Results: Outcome<Kind>, $($type: Operand),*> NativeFn<(Machine, Kind, $($type),*)>
            for Function
        where
            Function: FnOnce(&mut Machine, $($type),*) -> Results,
        {
            #[inline(always)]
            fn apply(self, machine: &mut Machine) -> Result<()> {
                let [$($value),*] = machine.stack.pop_array()?;
                self(machine, $($type::from_value($value)?),*).push_onto(&mut machine.stack)
            }
        }
    )*};
}

arities! { () (A a) (A a, B b) (A a, B b, C c) (A a, B b, C c, D d) (A a, B b, C c, D d, E e) }
