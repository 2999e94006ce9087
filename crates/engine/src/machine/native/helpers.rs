//! The functions that native code calls.
//!
//! Each is safe to call only from code that a [`Backend`](super::Backend) made: with the running machine, with
//! addresses from its [`Job`](super::Job), and with words that are a value which the caller owns.

#![allow(unsafe_code)]
#![allow(clippy::missing_safety_doc, reason = "the module's page says it once for all")]

use super::departure::record_of_entry;
use super::{Departure, Entry, LEFT, NONE};
use crate::code::{Access, Op, Truth};
use crate::machine::{Machine, Stack};
use crate::word::Outcome;
use crate::{Code, Word};
use catena_values::{Equality, Identity, Keys, List, Record, Result, Value};
use std::cell::Cell;
use std::mem::{self, ManuallyDrop, MaybeUninit};

#[inline(always)]
pub(crate) fn into_words(value: Value) -> Identity {
    ManuallyDrop::new(value).identity()
}

/// # Safety
/// The words are those of a value, whose reference this takes over.
#[inline(always)]
pub(crate) unsafe fn from_words(head: u64, payload: u64) -> Value {
    // SAFETY: a value is these two words, in this order.
    unsafe { mem::transmute([head, payload]) }
}

/// # Safety
/// The words are those of a value that outlives the result.
#[inline(always)]
pub(super) unsafe fn borrowed(head: u64, payload: u64) -> ManuallyDrop<Value> {
    // SAFETY: passed on from the caller.
    ManuallyDrop::new(unsafe { from_words(head, payload) })
}

/// Whether native code must leave after something with this result.
#[inline(always)]
fn must_leave(machine: &mut Machine, result: Result<()>) -> u64 {
    (must_leave_after(machine, result) || machine.calls.request.is_some()).into()
}

/// Notes that a function leaves, and takes what it had in registers.
pub unsafe extern "C" fn leave(machine: &mut Machine, departure: &Departure, registers: *const u64) {
    // SAFETY: passed on from the caller.
    unsafe { departure.take(machine, registers) };
}

/// Hands the outcome of a [direct call](crate::word::Direct) to native code.
#[inline(always)]
pub(crate) fn give<Kind, Results: Outcome<Kind>>(
    machine: &mut Machine,
    call: impl FnOnce(&mut Machine) -> Result<Results>,
) -> Identity {
    let (mut last, mut count) = (Identity { head: NONE, payload: 0 }, 0);
    let outcome = call(machine).and_then(|results| {
        results.deliver(|result| {
            count += 1;
            if count == Results::COUNT {
                last = into_words(result)
            } else {
                machine.native.results.0[count - 1] = MaybeUninit::new(result)
            }
        })
    });
    if must_leave_after(machine, outcome) { Identity { head: LEFT, payload: 0 } } else { last }
}

/// Puts the outcome of a direct call on the stack.
///
/// # Safety
/// It has just given `last`, and has so many results.
#[inline(always)]
pub(crate) unsafe fn push_results(machine: &mut Machine, count: usize, last: Identity) -> Result<()> {
    if last.head == LEFT {
        return machine.native.fault.take().map_or(Ok(()), Err);
    }
    for index in 0..count {
        // SAFETY: `give` has put them there, and each is taken once.
        let result = unsafe {
            if index + 1 == count {
                from_words(last.head, last.payload)
            } else {
                machine.native.results.0[index].assume_init_read()
            }
        };
        machine.stack.push(result);
    }
    Ok(())
}

#[inline(always)]
fn must_leave_after(machine: &mut Machine, result: Result<()>) -> bool {
    let Err(fault) = result else { return false };
    machine.native.fault = Some(fault);
    true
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
pub unsafe extern "C" fn word(machine: &mut Machine, word: &'static Word) -> u64 {
    let result = machine.native(word);
    must_leave(machine, result)
}

/// Does an instruction on the stack in memory, whatever its operands are. Gives 1 if the caller must leave.
pub unsafe extern "C" fn perform(machine: &mut Machine, op: &Op, code: &Code) -> u64 {
    let result = match op {
        Op::Close(count, code) => machine.close(*count, code),
        Op::Rescope(scope, word) => machine.rescope(*scope, word, code),
        Op::Bind(_, word) => machine.native(word),
        Op::Name(name) | Op::Lookup(_, name) => machine.perform_name(name, code),
        _ => unreachable!("native code does the other instructions itself"),
    };
    must_leave(machine, result)
}

/// Ends the newest child if it has bound so many variables, and gives 1 if so.
pub unsafe extern "C" fn unbind(machine: &mut Machine, count: usize) -> u64 {
    (machine.bindings.has_bound(count) && machine.bindings.close(&mut machine.variables)).into()
}

/// Calls the word that is an instruction's slow path. Gives 1 if the caller must leave.
pub unsafe extern "C" fn slow_path(machine: &mut Machine, word: &'static Word) -> u64 {
    let result = machine.native(word);
    machine.native.has_unexpected_request = result.is_ok() && machine.calls.request.is_some();
    must_leave(machine, result)
}

/// A condition's truth as 0 or 1, and drops it; or 2 if it has none, and keeps it.
pub unsafe extern "C" fn truth(head: u64, payload: u64, truth: &Truth) -> u64 {
    // SAFETY: the value is dropped only if the caller gives it up.
    let condition = unsafe { borrowed(head, payload) };
    let Ok(holds) = (truth.test)(&condition) else { return 2 };
    drop(ManuallyDrop::into_inner(condition));
    holds.into()
}

/// Where a record with a known key table has one key. Native code reads both.
#[repr(C)]
pub struct FieldCache {
    keys: Cell<Option<Keys>>,
    /// From the first slot, in bytes.
    offset: Cell<usize>,
    key: Value,
}

impl FieldCache {
    /// Where its key table is, as the word at [`RECORD_KEYS`](super::layout::RECORD_KEYS), or 0.
    pub const KEYS: usize = mem::offset_of!(FieldCache, keys);
    /// Where its offset is.
    pub const OFFSET: usize = mem::offset_of!(FieldCache, offset);

    /// One that knows no table yet.
    pub fn new(key: Value) -> FieldCache {
        FieldCache { keys: Cell::new(None), offset: Cell::new(0), key }
    }
}

/// Has the cache remember the table of a value, if that is a small record with its key.
pub unsafe extern "C" fn learn_field(cache: &FieldCache, head: u64, payload: u64) {
    // SAFETY: the value is not dropped.
    let value = unsafe { borrowed(head, payload) };
    if let Some(keys) = value.as_stored_record().and_then(Record::shape)
        && let Some(position) = keys.find(&cache.key, Equality::STRICT)
    {
        cache.offset.set(position * size_of::<Value>());
        cache.keys.set(Some(keys.clone()));
    }
}

/// Makes a list of so many values, which the caller gives up.
pub unsafe extern "C" fn make_list(first: *const Value, count: usize) -> Identity {
    // SAFETY: each is read once.
    into_words(List::of_few((0..count).map(|index| unsafe { first.add(index).read() })).into())
}

/// Makes a record of a value for each key, which the caller gives up.
pub unsafe extern "C" fn make_record(first: *const Value, keys: &Keys) -> Identity {
    // SAFETY: each is read once.
    let values = (0..keys.list().len()).map(|index| unsafe { first.add(index).read() });
    into_words(Record::from_values(keys.clone(), values).into())
}

/// Makes a record of a string and its value, which the caller gives up.
pub unsafe extern "C" fn make_entry(first: *const Value) -> Identity {
    // SAFETY: each is read once.
    into_words(unsafe { record_of_entry(first.read(), first.add(1).read()) })
}

/// The result of a look at a record, without a reference of its own, or [`NONE`] if it is no common case.
pub unsafe extern "C" fn peek(access: &Access, head: u64, payload: u64, key_head: u64, key_payload: u64) -> Identity {
    #[inline(never)]
    unsafe extern "C" fn search(access: &Access, head: u64, payload: u64, key_head: u64, key_payload: u64) -> Identity {
        // SAFETY: neither is dropped.
        let (record, key) = unsafe { (borrowed(head, payload), borrowed(key_head, key_payload)) };
        access.peek(&key, || Some(record.as_stored_record()?.peek(&key))).unwrap_or(Identity { head: NONE, payload: 0 })
    }
    // SAFETY: neither is dropped.
    unsafe {
        let (record, key) = (borrowed(head, payload), borrowed(key_head, key_payload));
        let directly =
            key.as_int().and_then(|number| access.peek(&key, || record.as_stored_record()?.peek_directly(number)));
        directly.unwrap_or_else(|| search(access, head, payload, key_head, key_payload))
    }
}

#[inline(always)]
pub(in crate::machine) fn copy_of_field(access: Access, record: &Value, key: &Value) -> Option<Value> {
    let Identity { head, payload } = access.peek(key, || Some(record.as_stored_record()?.peek(key)))?;
    // SAFETY: the record owns that value, which is not dropped here.
    Some(Value::clone(&*unsafe { borrowed(head, payload) }))
}

/// Sets a value in a record as a [direct call](crate::word::Direct) does, or gives [`NONE`] and leaves all three if it is no
/// common case. The result is about to be stored in the variable with this index, if there is one.
pub unsafe extern "C" fn put(
    machine: &mut Machine,
    head: u64,
    payload: u64,
    value_head: u64,
    value_payload: u64,
    key_head: u64,
    key_payload: u64,
    destination: usize,
) -> Identity {
    // SAFETY: the caller gives all three up, unless it is told otherwise.
    let (mut record, value, key) = unsafe {
        (from_words(head, payload), from_words(value_head, value_payload), from_words(key_head, key_payload))
    };
    if !record.as_record().is_some_and(|record| record.is_plain_with(&key)) {
        mem::forget((record, value, key));
        return Identity { head: NONE, payload: 0 };
    }

    // That variable need not lend the record: a change that fails changes nothing.
    let is_only_other = |place: &Value| place.is(&record) && record.other_holders() == 1;
    let place = if machine.variables.values.get(destination).is_some_and(is_only_other) {
        drop(mem::take(&mut record));
        &mut machine.variables.values[destination]
    } else {
        machine.claim(&record);
        &mut record
    };
    let inserted = match place.as_record_mut() {
        Some(record) => record.insert(key, value, Equality::STRICT),
        None => Ok(()),
    };
    let result = place.clone();
    if must_leave_after(machine, inserted) { Identity { head: LEFT, payload: 0 } } else { into_words(result) }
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
    let entry = Entry::with_index(index);
    if callee.stamp != machine.stamp() {
        return 0;
    }
    let address = machine.function(callee, entry);
    machine.native.is_waiting = address.is_none() && !callee.compiled.orders.borrow().is_empty();
    address.unwrap_or(0)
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
