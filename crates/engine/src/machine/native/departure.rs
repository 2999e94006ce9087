//! How machine code leaves: it stores its registers in a row of words, and a table says what they mean.

#![allow(unsafe_code)]

use super::helpers::{borrowed, from_words};
use super::running::{Left, share};
use crate::machine::{Frame, Stack};
use crate::{Code, Machine};
use catena_values::{Equality, Identity, Keys, List, Record, Value};
use std::mem::ManuallyDrop;

/// Why native code leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// The instruction is the interpreter's to do, or a helper has left a request or a fault.
    Asked,
    /// It guessed wrong about the instruction's operands.
    WrongGuess,
}

/// A step in making a frame's values again. Each pushes one.
pub enum Part {
    /// A value that the code keeps alive.
    Constant(Identity),
    /// From the word at this place.
    Int(usize),
    /// From the word at this place.
    Float(usize),
    /// From the low byte of the word at this place.
    Bool(usize),
    /// From the two words at this place, which own a reference.
    Owned(usize),
    /// From the two words at this place, which own none.
    Borrowed(usize),
    /// A list of so many of the values before it.
    List(usize),
    /// A record of the values before it.
    Record(Keys),
    /// A record of one entry, from the string and the value before it.
    Entry,
}

/// One place at which a function may leave.
pub struct Departure {
    /// The code that it was made from.
    pub code: *const Code,
    /// Where the interpreter goes on.
    pub pc: usize,
    /// Why.
    pub reason: Reason,
    /// The frame's slots.
    pub held: Vec<Part>,
    /// The top of the data stack.
    pub stack: Vec<Part>,
}

pub(super) fn record_of_entry(key: Value, value: Value) -> Value {
    let mut record = Record::with_capacity(1);
    catena_values::memory::or_stop(record.insert(key, value, Equality::STRICT));
    record.into()
}

/// Pushes the values, and gives how many they are.
///
/// # Safety
/// `registers` points to what the parts say.
unsafe fn push_parts(stack: &mut Stack, parts: &[Part], registers: *const u64) -> usize {
    let before = stack.depth();
    // SAFETY: passed on from the caller.
    unsafe {
        let value_at = |place: usize| from_words(registers.add(place).read(), registers.add(place + 1).read());
        for part in parts {
            let mut last = |count: usize| {
                let values = stack.pop_vec(count);
                values.into_iter()
            };
            let value = match part {
                Part::Constant(Identity { head, payload }) => Value::clone(&borrowed(*head, *payload)),
                Part::Int(place) => Value::int(registers.add(*place).read().cast_signed()),
                Part::Float(place) => Value::float(f64::from_bits(registers.add(*place).read())),
                Part::Bool(place) => Value::bool(registers.add(*place).cast::<u8>().read() != 0),
                Part::Owned(place) => value_at(*place),
                Part::Borrowed(place) => Value::clone(&ManuallyDrop::new(value_at(*place))),
                Part::List(count) => List::of_few(last(*count)).into(),
                Part::Record(keys) => Record::from_values(keys.clone(), last(keys.list().len())).into(),
                Part::Entry => {
                    let mut entry = last(2);
                    record_of_entry(entry.next().unwrap_or_default(), entry.next().unwrap_or_default())
                }
            };
            stack.push(value);
        }
    }
    stack.depth() - before
}

impl Departure {
    /// # Safety
    /// A function of the code is leaving here, and has stored its registers at that address.
    pub(super) unsafe fn take(&self, machine: &mut Machine, registers: *const u64) {
        // SAFETY: passed on from the caller. Code that is running is alive.
        unsafe {
            let slots = push_parts(&mut machine.calls.held, &self.held, registers);
            let values = push_parts(&mut machine.stack, &self.stack, registers);
            let frame = Frame { code: share(self.code), pc: self.pc };
            machine.native.left.push(Left { frame, slots, values, reason: self.reason });
        }
    }
}
