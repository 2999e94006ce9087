//! The functions that native code calls.
//!
//! Each is safe to call only from code that a [`Backend`](super::Backend) made: with the running machine, with
//! addresses from its [`Job`](super::Job), and with words that are a value which the caller owns.

#![allow(unsafe_code)]
#![allow(clippy::missing_safety_doc, reason = "the module's page says it once for all")]

use super::running::{Left, share};
use super::{Entry, LEFT, NONE, Reason};
use crate::code::{Op, Truth};
use crate::machine::interpreter::cached_field;
use crate::machine::{Frame, Machine, Stack};
use crate::{Code, Word};
use catena_values::{Identity, Result, Value};
use std::mem::{self, ManuallyDrop};

fn into_words(value: Value) -> Identity {
    ManuallyDrop::new(value).identity()
}

/// # Safety
/// The words are those of a value, whose reference this takes over.
unsafe fn from_words(head: u64, payload: u64) -> Value {
    // SAFETY: a value is these two words, in this order.
    unsafe { mem::transmute([head, payload]) }
}

/// Whether native code must leave after something with this result.
#[inline(always)]
fn must_leave(machine: &mut Machine, result: Result<()>) -> u64 {
    if let Err(fault) = result {
        machine.native.fault = Some(fault);
        return 1;
    }
    machine.calls.request.is_some().into()
}

/// Notes that a function leaves, and takes the values and then the slots that it had in registers. `place` is
/// twice the position of the instruction, and 1 more after a wrong guess.
pub unsafe extern "C" fn leave(
    machine: &mut Machine,
    code: *const Code,
    place: usize,
    first: *const Value,
    values: usize,
    slots: usize,
) {
    for index in 0..values + slots {
        let stack = if index < values { &mut machine.stack } else { &mut machine.calls.held };
        // SAFETY: the caller gives up so many values.
        stack.push(unsafe { first.add(index).read() });
    }
    // SAFETY: code that is running is alive.
    let frame = Frame { code: unsafe { share(code) }, pc: place / 2 };
    let reason = if place.is_multiple_of(2) { Reason::Asked } else { Reason::WrongGuess };
    machine.native.left.push(Left { frame, slots, values, reason });
}

/// Drops a value.
pub unsafe extern "C" fn release(head: u64, payload: u64) {
    // SAFETY: the caller gives the value up.
    drop(unsafe { from_words(head, payload) });
}

/// Prefetches the values in so many slots of a list.
pub unsafe extern "C" fn prefetch(first: *const Value, count: usize) {
    // SAFETY: the caller holds a list that has those values.
    for value in unsafe { std::slice::from_raw_parts(first, count) } {
        value.prefetch();
    }
}

/// Makes room on a stack for so many more values.
pub unsafe extern "C" fn grow(stack: &mut Stack, count: usize) {
    stack.grow(count);
}

/// Calls a native word. Gives 1 if the caller must leave.
pub unsafe extern "C" fn word(machine: &mut Machine, word: &Word) -> u64 {
    let result = machine.native(word);
    must_leave(machine, result)
}

/// Does an instruction on the stack in memory, whatever its operands are. Gives 1 if the caller must leave.
pub unsafe extern "C" fn perform(machine: &mut Machine, op: &Op, code: &Code) -> u64 {
    let result = match op {
        Op::Close(count, code) => machine.close(*count, code),
        Op::Edit(variable, word) => machine.edit_into(*variable, word),
        Op::Name(name) | Op::Lookup(_, name) => machine.perform_name(name, code),
        _ => unreachable!("native code does the other instructions itself"),
    };
    must_leave(machine, result)
}

/// Calls the word that is an instruction's slow path. Gives 1 if the caller must leave.
pub unsafe extern "C" fn slow_path(machine: &mut Machine, word: &Word) -> u64 {
    let result = machine.native(word);
    machine.native.has_unexpected_request = result.is_ok() && machine.calls.request.is_some();
    must_leave(machine, result)
}

/// A condition's truth as 0 or 1, and drops it; or 2 if it has none, and keeps it.
pub unsafe extern "C" fn truth(head: u64, payload: u64, truth: &Truth) -> u64 {
    // SAFETY: the value is dropped only if the caller gives it up.
    let condition = ManuallyDrop::new(unsafe { from_words(head, payload) });
    let Ok(holds) = (truth.test)(&condition) else { return 2 };
    drop(ManuallyDrop::into_inner(condition));
    holds.into()
}

/// Does a `Field` shortcut: gives the field and drops the record, or gives `NONE` and keeps it.
pub unsafe extern "C" fn field(head: u64, payload: u64, op: &Op) -> Identity {
    // SAFETY: the value is dropped only if the caller gives it up.
    let record = ManuallyDrop::new(unsafe { from_words(head, payload) });
    let found = if let Op::Field(position, key) = op { cached_field(&record, key, position) } else { None };
    let Some(found) = found else { return Identity { head: NONE, payload: 0 } };
    drop(ManuallyDrop::into_inner(record));
    into_words(found)
}

/// Adds an item to a list, and gives the list. If that fails, it gives `LEFT` and both are gone.
pub unsafe extern "C" fn gather(
    machine: &mut Machine,
    head: u64,
    payload: u64,
    item_head: u64,
    item_payload: u64,
) -> Identity {
    // SAFETY: the caller gives both up.
    let (mut list, item) = unsafe { (from_words(head, payload), from_words(item_head, item_payload)) };
    let result = match list.as_list_mut() {
        Some(list) => list.push(item),
        None => Ok(()),
    };
    if must_leave(machine, result) == 0 { into_words(list) } else { Identity { head: LEFT, payload: 0 } }
}

/// The address of a callee's function, or 0 if it has none.
pub unsafe extern "C" fn link(machine: &mut Machine, callee: &Code, index: usize) -> usize {
    let entry = [Entry::At(0), Entry::WithTop].get(index).copied().unwrap_or_else(|| Entry::Integers(index - 2));
    if callee.stamp != machine.stamp() {
        return 0;
    }
    machine.function(callee, entry).unwrap_or(0)
}

/// Starts a `Run`: gives the address of the function to call, or 0 if the caller must leave.
pub unsafe extern "C" fn prepare_run(machine: &mut Machine, op: &Op) -> usize {
    let Op::Run(resolver) = op else { unreachable!("only `Run` has a resolver") };
    match machine.callee_on_top(*resolver) {
        Ok(callee) => {
            let is_due = callee.stamp == machine.stamp() && machine.is_native_due(&callee);
            if is_due && let Some(address) = machine.function(&callee, Entry::At(0)) {
                return address;
            }
            machine.calls.request = Some(crate::machine::Request::Enter(callee));
            0
        }
        Err(fault) => {
            machine.native.fault = Some(fault);
            0
        }
    }
}
