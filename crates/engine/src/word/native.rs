//! The glue that pops and checks a Rust function's operands, and pushes its results.

#![allow(unsafe_code)]

use super::Context;
use crate::Machine;
use crate::native::helpers::{from_words, give, into_words, push_results};
use catena_values::{Fault, Identity, List, Record, Result, Text, Value, Variable};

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
    /// How many values it is.
    const COUNT: usize;

    /// Gives each value to `take`, the deepest first.
    fn deliver(self, take: impl FnMut(Value)) -> Result<()>;
}

impl<T: Into<Value>> Outcome<Value> for T {
    const COUNT: usize = 1;

    #[inline(always)]
    fn deliver(self, mut take: impl FnMut(Value)) -> Result<()> {
        take(self.into());
        Ok(())
    }
}

impl<Kind, T: Outcome<Kind>> Outcome<Result<Kind>> for Result<T> {
    const COUNT: usize = T::COUNT;

    #[inline(always)]
    fn deliver(self, take: impl FnMut(Value)) -> Result<()> {
        self?.deliver(take)
    }
}

/// How machine code calls a word with its operands in registers.
#[derive(Clone, Copy)]
pub struct Direct {
    /// How many operands it has.
    pub takes: usize,
    /// How many results.
    pub gives: usize,
    /// Whether it has a [`Context`], and so may claim containers.
    pub has_context: bool,
    /// The address of a C function of the machine and the two words of each operand, which it takes over. That gives
    /// the last result, with the others at [`RESULTS`](crate::native::layout::RESULTS), or [`LEFT`](crate::native::LEFT) after a fault.
    pub address: fn() -> *const (),
}

/// A function that [`native!`](crate::native) can turn into a word. `Signature` is inferred.
pub trait NativeFn<Signature> {
    /// `None` for a function that takes the machine.
    const DIRECT: Option<Direct>;

    /// Pops the operands, calls the function and pushes its results.
    fn apply(self, machine: &mut Machine) -> Result<()>;
}

/// The one value of the type of a function, or of a closure that captures nothing.
#[inline(always)]
pub(super) fn conjure<F: Copy>() -> F {
    const { assert!(size_of::<F>() == 0, "a word's function must capture nothing") };
    // SAFETY: it has no bytes, and whoever declared the word had a value of it, which may be copied.
    unsafe { std::mem::zeroed() }
}

macro_rules! arities {
    ($($count:literal ($($type:ident $value:ident $payload:ident),*))*) => {$(
        impl<$($type: Into<Value>),*> Outcome<()> for ($($type,)*) {
            const COUNT: usize = $count;

            #[inline(always)]
            #[allow(unused_mut, unused_variables, reason = "the empty tuple has nothing to give")]
            fn deliver(self, mut take: impl FnMut(Value)) -> Result<()> {
                let ($($value,)*) = self;
                $(take($value.into());)*
                Ok(())
            }
        }

        impl<Function, Kind, Results: Outcome<Kind>, $($type: Operand),*> NativeFn<(Machine, Kind, $($type),*)> for Function
        where
            Function: FnOnce(&mut Machine, $($type),*) -> Results,
        {
            const DIRECT: Option<Direct> = None;

            #[inline(always)]
            fn apply(self, machine: &mut Machine) -> Result<()> {
                let [$($value),*] = machine.stack.pop_array()?;
                self(machine, $($type::from_value($value)?),*).deliver(|result| machine.stack.push(result))
            }
        }

        direct!((), false, [], $count, $($type $value $payload),*);
        direct!(Context, true, [context: &mut Context], $count, $($type $value $payload),*);
    )*};
}

/// Each function has one caller, the C function, and so is inlined into it. The interpreter goes through that too.
macro_rules! direct {
    ($marker:ty, $has_context:literal, [$($context:ident: $first:ty)?], $count:literal, $($type:ident $value:ident $payload:ident),*) => {
        const _: () = {
            #[inline(never)]
            unsafe extern "C" fn call<Function, Kind, Results: Outcome<Kind>, $($type: Operand),*>(
                machine: &mut Machine,
                $($value: u64, $payload: u64),*
            ) -> Identity
            where
                Function: FnOnce($($first,)? $($type),*) -> Results + Copy,
            {
                // SAFETY: the caller gives these values up.
                $(let $value = unsafe { from_words($value, $payload) };)*
                give::<Kind, Results>(machine, |_machine| {
                    Ok(conjure::<Function>()($(_machine.$context(),)? $($type::from_value($value)?),*))
                })
            }

            impl<Function, Kind, Results: Outcome<Kind>, $($type: Operand),*> NativeFn<($marker, Kind, $($type),*)> for Function
            where
                Function: FnOnce($($first,)? $($type),*) -> Results + Copy,
            {
                const DIRECT: Option<Direct> = Some(Direct {
                    takes: $count,
                    gives: Results::COUNT,
                    has_context: $has_context,
                    address: || call::<Function, Kind, Results, $($type),*> as *const (),
                });

                #[inline(always)]
                fn apply(self, machine: &mut Machine) -> Result<()> {
                    let [$($value),*] = machine.stack.pop_array()?.map(into_words);
                    // SAFETY: the operands are given up, and the results are those of a direct call.
                    unsafe {
                        let last = call::<Function, Kind, Results, $($type),*>(machine, $($value.head, $value.payload),*);
                        push_results(machine, Results::COUNT, last)
                    }
                }
            }
        };
    };
}

arities! {
    0 ()
    1 (A a a_payload)
    2 (A a a_payload, B b b_payload)
    3 (A a a_payload, B b b_payload, C c c_payload)
    4 (A a a_payload, B b b_payload, C c c_payload, D d d_payload)
    5 (A a a_payload, B b b_payload, C c c_payload, D d d_payload, E e e_payload)
}
