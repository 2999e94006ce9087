//! A stack of values, kept as pointers so that a push or pop is one comparison and one addition.

#![allow(unsafe_code)]

use crate::code::Shuffle;
use catena_values::{Fault, List, Result, Value, memory};
use std::mem::{ManuallyDrop, MaybeUninit};
use std::{ptr, slice};

const FIRST_CAPACITY: usize = 8;

/// A stack with a movable floor: what lies below the floor is out of reach.
#[repr(C)]
pub struct Stack {
    // Native code reads the first three.
    pub(super) top: *mut Value,
    pub(super) floor: *mut Value,
    pub(super) end: *mut Value,
    base: *mut Value,
}

impl Default for Stack {
    fn default() -> Stack {
        let nowhere = ptr::dangling_mut();
        Stack { top: nowhere, floor: nowhere, end: nowhere, base: nowhere }
    }
}

#[inline]
fn distance(low: *mut Value, high: *mut Value) -> usize {
    (high.addr() - low.addr()) / size_of::<Value>()
}

impl Stack {
    /// The top `count` values, or all if there are fewer.
    #[inline]
    pub fn top_mut(&mut self, count: usize) -> &mut [Value] {
        let count = count.min(self.depth());
        // SAFETY: there are that many values below the top.
        unsafe { slice::from_raw_parts_mut(self.top.sub(count), count) }
    }

    /// The number of values above the floor.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        distance(self.floor, self.top)
    }

    #[inline(always)]
    fn has(&self, count: usize) -> bool {
        if count == 1 {
            self.top != self.floor
        } else {
            self.top.addr() - self.floor.addr() >= count.saturating_mul(size_of::<Value>())
        }
    }

    /// The values above the floor, deepest first.
    #[inline]
    pub fn as_slice(&self) -> &[Value] {
        // SAFETY: everything from the base to the top is a value.
        unsafe { slice::from_raw_parts(self.floor, self.depth()) }
    }

    /// The top `N` values, deepest first.
    #[inline(always)]
    pub fn top<const N: usize>(&mut self) -> Option<&mut [Value; N]> {
        // SAFETY: there are at least `N` values below the top.
        self.has(N).then(|| unsafe { &mut *self.top.sub(N).cast() })
    }

    /// The value that is `distance` below the top one.
    #[inline(always)]
    pub fn at(&mut self, distance: usize) -> Option<&mut Value> {
        // SAFETY: there are more than `distance` values below the top.
        (distance < self.depth()).then(|| unsafe { &mut *self.top.sub(distance + 1) })
    }

    /// Pushes a value. The stack may overdraw the memory account, which stops the run at its next step.
    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        if self.top == self.end {
            self.grow(1);
        }
        // SAFETY: there is room at the top.
        unsafe { self.write_at_top(value) }
    }

    /// Pushes a value, or gives it back if the stack would have to grow.
    #[inline(always)]
    pub(super) fn push_within_capacity(&mut self, value: Value) -> Result<(), Value> {
        if self.top == self.end {
            return Err(value);
        }
        // SAFETY: there is room at the top.
        unsafe { self.write_at_top(value) };
        Ok(())
    }

    /// # Safety
    /// The top is below the end.
    #[inline(always)]
    unsafe fn write_at_top(&mut self, value: Value) {
        // SAFETY: passed on from the caller.
        unsafe {
            self.top.write(value);
            self.top = self.top.add(1);
        }
    }

    /// A copy that is used instead of this stack for a while.
    ///
    /// # Safety
    /// Only the copy's top may change, and this stack is not used until it has [caught up](Stack::catch_up).
    #[inline(always)]
    pub(super) unsafe fn stand_in(&self) -> ManuallyDrop<Stack> {
        ManuallyDrop::new(Stack { ..*self })
    }

    /// # Safety
    /// The other is this stack's latest [stand-in](Stack::stand_in).
    #[inline(always)]
    pub(super) unsafe fn catch_up(&mut self, stand_in: &Stack) {
        self.top = stand_in.top;
    }

    /// Pushes a copy of each value.
    #[inline]
    pub fn push_copies(&mut self, values: &[Value]) {
        for value in values {
            self.push(value.clone());
        }
    }

    /// Pushes many values, if they fit in memory.
    pub fn extend(&mut self, values: impl ExactSizeIterator<Item = Value>) -> Result<()> {
        if values.len() > distance(self.top, self.end) {
            memory::ensure(values.len().saturating_mul(size_of::<Value>()))?;
            self.grow(values.len());
        }
        for value in values {
            self.push(value);
        }
        Ok(())
    }

    #[cold]
    #[inline(never)]
    pub(super) fn grow(&mut self, wanted: usize) {
        let (floor, length) = (distance(self.base, self.floor), distance(self.base, self.top));
        // A stack that doubled at the edge of the limit would pass it by far.
        let may_double = memory::ensure(length * size_of::<Value>()).is_ok();
        let more = if may_double { length } else { length / 16 };
        let capacity = length + wanted.max(more).max(FIRST_CAPACITY);
        let base = memory::allocate(capacity * size_of::<Value>()).cast::<Value>();
        // SAFETY: the new block has room for all the values, which the old one then no longer owns.
        unsafe {
            ptr::copy_nonoverlapping(self.base, base, length);
            self.top = self.base;
            *self = Stack { top: base.add(length), floor: base.add(floor), end: base.add(capacity), base };
        }
    }

    /// Pops the top `N` values, deepest first. If there are fewer, it pops none.
    #[inline(always)]
    pub fn pop_array<const N: usize>(&mut self) -> Result<[Value; N]> {
        if !self.has(N) {
            return Err(Fault::underflow(N, self.depth()));
        }
        // SAFETY: there are `N` values, and lowering the top gives them up.
        unsafe {
            self.top = self.top.sub(N);
            // Word by word, as they were written: one wide load would stall on those stores.
            Ok(std::array::from_fn(|index| self.top.add(index).read()))
        }
    }

    /// Pops the top value.
    #[inline(always)]
    pub fn pop(&mut self) -> Result<Value> {
        self.pop_array().map(|[value]| value)
    }

    /// Pops values that need no drop, and pushes `result` if there is one. Counted values would be leaked.
    #[inline(always)]
    pub(crate) fn replace_scalars<const N: usize>(&mut self, result: Option<Value>) {
        assert!(N > 0 && self.has(N));
        // SAFETY: there are `N` values, so the slot of the deepest is there to be overwritten.
        unsafe {
            self.top = self.top.sub(N);
            if let Some(result) = result {
                self.top.write(result);
                self.top = self.top.add(1);
            }
        }
    }

    /// Pops the top `count` values as a list, deepest first.
    #[inline]
    pub fn pop_list(&mut self, count: usize) -> Result<List> {
        if !self.has(count) {
            return Err(Fault::underflow(count, self.depth()));
        }
        let mut list = List::new();
        // SAFETY: there are `count` values. `extend` reads each once or fails before it reads any.
        unsafe {
            let first = self.top.sub(count);
            list.extend((0..count).map(|index| first.add(index).read()))?;
            self.top = first;
        }
        Ok(list)
    }

    /// Pops up to so many values, and gives them deepest first. No limit can refuse that.
    pub(crate) fn pop_vec(&mut self, count: usize) -> Vec<Value> {
        let values = self.top_mut(count).to_vec();
        self.truncate(self.depth() - values.len());
        values
    }

    /// Pops down to the nearest [mark](Value::mark), and gives what lay above it. `None` if there is no mark.
    #[inline]
    pub fn pop_to_mark(&mut self) -> Option<Result<List>> {
        let mark = Value::mark();
        let count = self.as_slice().iter().rev().position(|value| value.is(&mark))?;
        let items = self.pop_list(count);
        if items.is_ok() {
            self.replace_scalars::<1>(None);
        }
        Some(items)
    }

    /// Drops values until at most `depth` are above the floor.
    #[inline]
    pub fn truncate(&mut self, depth: usize) {
        while self.depth() > depth {
            drop(self.pop());
        }
    }

    /// Rearranges the top values, or fails and leaves them.
    #[inline]
    pub fn shuffle(&mut self, shuffle: &Shuffle) -> Result<()> {
        let takes = shuffle.takes();
        if !self.has(takes) {
            return Err(Fault::underflow(takes, self.depth()));
        }
        let mut operands = [const { MaybeUninit::<Value>::uninit() }; Shuffle::MAX];
        // SAFETY: `takes` values move out of the stack, and each is dropped once. A shuffle names only those.
        unsafe {
            self.top = self.top.sub(takes);
            let operands = &mut operands[..takes];
            for (index, operand) in operands.iter_mut().enumerate() {
                operand.write(self.top.add(index).read());
            }
            for index in shuffle.order() {
                self.push(operands[usize::from(*index)].assume_init_ref().clone());
            }
            for operand in operands {
                operand.assume_init_drop();
            }
        }
        Ok(())
    }

    /// How many values lie below the floor.
    pub fn floor(&self) -> usize {
        distance(self.base, self.floor)
    }

    /// Moves the floor, but not above the top.
    pub fn set_floor(&mut self, floor: usize) {
        self.floor = self.base.wrapping_add(floor.min(distance(self.base, self.top)));
    }

    /// Puts all values out of reach, and returns the old floor.
    pub fn raise_floor(&mut self) -> usize {
        let old = self.floor();
        self.floor = self.top;
        old
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        // SAFETY: the stack owns the values up to its top, in a block of the size that `grow` asked for.
        unsafe {
            ptr::slice_from_raw_parts_mut(self.base, distance(self.base, self.top)).drop_in_place();
            if self.end != self.base {
                memory::release(self.base.cast(), self.end.addr() - self.base.addr());
            }
        }
    }
}
