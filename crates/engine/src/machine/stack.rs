//! A stack of values, which can hide its lower part, and go back to how it was.

#![allow(unsafe_code)]

use super::cursor::{Cursor, distance};
use crate::code::Shuffle;
use catena_values::{Fault, List, Result, Value, memory};
use std::mem::MaybeUninit;
use std::{ptr, slice};

const FIRST_CAPACITY: usize = 8;
/// A checkpoint saves so many values at once, which is all that most code reaches.
const SAVED_AT_ONCE: usize = 6;

/// A stack with a movable floor: what lies below the floor is out of reach.
#[repr(C)]
pub struct Stack {
    /// Its floor is higher than the real one where a checkpoint has not yet saved the values.
    pub(super) cursor: Cursor,
    floor: *mut Value,
    base: *mut Value,
    checkpoints: Option<Box<Checkpoints>>,
}

#[derive(Default)]
struct Checkpoints {
    open: Vec<Checkpoint>,
    saved: Vec<Saved>,
}

struct Checkpoint {
    /// The values below this position have not been touched since, and the others are saved.
    untouched: usize,
    /// Where its own values start among the saved ones. They go down from the top.
    first_saved: usize,
}

struct Saved {
    position: usize,
    /// It may be a [past](Value::is_past).
    value: Value,
}

impl Default for Stack {
    fn default() -> Stack {
        let nowhere = ptr::dangling_mut();
        Stack {
            cursor: Cursor { top: nowhere, floor: nowhere, end: nowhere },
            floor: nowhere,
            base: nowhere,
            checkpoints: None,
        }
    }
}

impl Stack {
    /// The number of values above the floor.
    #[inline(always)]
    pub fn depth(&self) -> usize {
        distance(self.floor, self.cursor.top)
    }

    /// Whether there are so many values, which may then be changed.
    #[inline(always)]
    pub(super) fn reach(&mut self, count: usize) -> bool {
        self.cursor.has(count) || self.reach_further(count)
    }

    #[cold]
    fn reach_further(&mut self, count: usize) -> bool {
        let is_there = count <= self.depth();
        if is_there {
            self.save_top((count + SAVED_AT_ONCE).min(self.depth()));
        }
        is_there
    }

    /// The values above the floor, deepest first.
    #[inline]
    pub fn as_slice(&self) -> &[Value] {
        // SAFETY: everything from the base to the top is a value.
        unsafe { slice::from_raw_parts(self.floor, self.depth()) }
    }

    /// The top `count` values, or all if there are fewer.
    #[inline]
    pub fn top_mut(&mut self, count: usize) -> &mut [Value] {
        let count = if self.reach(count) { count } else { self.reach_all() };
        // SAFETY: there are that many values below the top.
        unsafe { slice::from_raw_parts_mut(self.cursor.top.sub(count), count) }
    }

    fn reach_all(&mut self) -> usize {
        self.reach(self.depth());
        self.depth()
    }

    /// Pushes a value. The stack may overdraw the memory account, which stops the run at its next step.
    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        if self.cursor.top == self.cursor.end {
            self.grow(1);
        }
        // SAFETY: there is room at the top.
        unsafe {
            self.cursor.top.write(value);
            self.cursor.top = self.cursor.top.add(1);
        }
    }

    /// Pushes many values, if they fit in memory.
    pub fn extend(&mut self, values: impl ExactSizeIterator<Item = Value>) -> Result<()> {
        if values.len() > distance(self.cursor.top, self.cursor.end) {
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
        let (floor, length) = (self.floor(), distance(self.base, self.cursor.top));
        // A stack that doubled at the edge of the limit would pass it by far.
        let may_double = memory::ensure(length * size_of::<Value>()).is_ok();
        let more = if may_double { length } else { length / 16 };
        let capacity = length + wanted.max(more).max(FIRST_CAPACITY);
        let base = memory::allocate(capacity * size_of::<Value>()).cast::<Value>();
        // SAFETY: the new block has room for all the values, which the old one then no longer owns.
        unsafe {
            ptr::copy_nonoverlapping(self.base, base, length);
            self.release_block();
            (self.base, self.cursor.top, self.cursor.end) = (base, base.add(length), base.add(capacity));
        }
        self.set_floor(floor);
    }

    /// # Safety
    /// The block holds no values any more, and is not used again.
    unsafe fn release_block(&mut self) {
        if self.cursor.end != self.base {
            // SAFETY: the block has the size that `grow` asked for.
            unsafe { memory::release(self.base.cast(), self.cursor.end.addr() - self.base.addr()) };
        }
    }

    /// Pops the top `N` values, deepest first. If there are fewer, it pops none.
    #[inline(always)]
    pub fn pop_array<const N: usize>(&mut self) -> Result<[Value; N]> {
        if self.reach(N)
            && let Some(values) = self.cursor.pop_array()
        {
            return Ok(values);
        }
        Err(Fault::underflow(N, self.depth()))
    }

    /// Pops the top value.
    #[inline(always)]
    pub fn pop(&mut self) -> Result<Value> {
        self.pop_array().map(|[value]| value)
    }

    /// Pops the top `count` values as a list, deepest first.
    #[inline]
    pub fn pop_list(&mut self, count: usize) -> Result<List> {
        if !self.reach(count) {
            return Err(Fault::underflow(count, self.depth()));
        }
        // SAFETY: there are `count` values. `of_all` reads each once or fails before it reads any.
        unsafe {
            let first = self.cursor.top.sub(count);
            let list = List::of_all((0..count).map(|index| first.add(index).read()))?;
            self.cursor.top = first;
            Ok(list)
        }
    }

    /// Pops down to the nearest [mark](Value::mark), and gives what lay above it. `None` if there is no mark.
    #[inline]
    pub fn pop_to_mark(&mut self) -> Option<Result<List>> {
        let mark = Value::mark();
        let count = self.as_slice().iter().rev().position(|value| value.is(&mark))?;
        let items = self.pop_list(count);
        if items.is_ok() {
            drop(self.pop());
        }
        Some(items)
    }

    /// Pushes a copy of each value.
    #[inline]
    pub fn push_copies(&mut self, values: &[Value]) {
        for value in values {
            self.push(value.clone());
        }
    }

    /// Pops up to so many values, and gives them deepest first. No limit can refuse that.
    pub(crate) fn pop_vec(&mut self, count: usize) -> Vec<Value> {
        let values = self.top_mut(count).to_vec();
        self.truncate(self.depth() - values.len());
        values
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
        if !self.reach(takes) {
            return Err(Fault::underflow(takes, self.depth()));
        }
        let mut operands = [const { MaybeUninit::<Value>::uninit() }; Shuffle::MAX];
        // SAFETY: `takes` values move out of the stack, and each is dropped once. A shuffle names only those.
        unsafe {
            self.cursor.top = self.cursor.top.sub(takes);
            let operands = &mut operands[..takes];
            for (index, operand) in operands.iter_mut().enumerate() {
                operand.write(self.cursor.top.add(index).read());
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
    #[inline]
    pub fn floor(&self) -> usize {
        distance(self.base, self.floor)
    }

    /// Moves the floor, but not above the top.
    #[inline]
    pub fn set_floor(&mut self, floor: usize) {
        let floor = floor.min(distance(self.base, self.cursor.top));
        let untouched = self.checkpoints.as_ref().and_then(|all| all.open.last()).map_or(0, |newest| newest.untouched);
        self.floor = self.base.wrapping_add(floor);
        self.cursor.floor = self.base.wrapping_add(floor.max(untouched));
    }

    /// Puts all values out of reach, and returns the old floor.
    #[inline]
    pub fn raise_floor(&mut self) -> usize {
        let old = self.floor();
        (self.floor, self.cursor.floor) = (self.cursor.top, self.cursor.top);
        old
    }
}

/// Going back after a fault. A checkpoint saves a value only when something is about to reach it, so its cost does
/// not grow with the depth of the stack.
impl Stack {
    /// A number for the floor and the checkpoints as they are now.
    #[inline]
    pub fn level(&self) -> i64 {
        let open = self.checkpoints.as_ref().map_or(0, |all| all.open.len());
        (self.floor() as i64) << 24 | open as i64
    }

    /// Starts a checkpoint, and gives the [level](Stack::level) before it.
    #[inline]
    pub fn checkpoint(&mut self) -> i64 {
        let (level, untouched) = (self.level(), distance(self.base, self.cursor.top));
        let all = self.checkpoints.get_or_insert_default();
        all.open.push(Checkpoint { untouched, first_saved: all.saved.len() });
        self.save_top(SAVED_AT_ONCE.min(self.depth()));
        level
    }

    /// Has the newest checkpoint save all of the top values that it has not saved yet.
    #[inline]
    fn save_top(&mut self, count: usize) {
        let lowest = distance(self.base, self.cursor.top) - count;
        if let Some(Checkpoints { open, saved }) = self.checkpoints.as_deref_mut()
            && let Some(newest) = open.last_mut()
        {
            memory::charge(newest.untouched.saturating_sub(lowest) * size_of::<Saved>());
            while newest.untouched > lowest {
                newest.untouched -= 1;
                // SAFETY: an untouched position is below the top.
                let value = unsafe { (*self.base.add(newest.untouched)).clone() };
                saved.push(Saved { position: newest.untouched, value });
            }
        }
        self.set_floor(self.floor());
    }

    /// Goes back to a level, and keeps the values as they are.
    #[inline]
    pub fn return_to(&mut self, level: i64) {
        if let Some(Checkpoints { open, saved }) = self.checkpoints.as_deref_mut() {
            while open.len() > (level & 0xff_ffff) as usize
                && let Some(ended) = open.pop()
            {
                // The checkpoint around it needs those that it has not saved itself.
                let outer_untouched = open.last().map_or(0, |outer| outer.untouched);
                let needless =
                    saved[ended.first_saved..].iter().take_while(|saved| saved.position >= outer_untouched).count();
                saved.drain(ended.first_saved..ended.first_saved + needless);
                memory::credit(needless * size_of::<Saved>());
                if let Some(outer) = open.last_mut() {
                    outer.untouched = outer.untouched.min(ended.untouched);
                }
            }
        }
        self.set_floor((level >> 24) as usize);
    }

    /// Goes back to the values as they were at the checkpoint that gave this level, and ends that.
    pub fn restore(&mut self, level: i64) {
        self.return_to(level + 1);
        let Some(mut all) = self.checkpoints.take() else { return };
        if let Some(ended) = all.open.pop() {
            self.set_floor(ended.untouched);
            self.truncate(0);
            memory::credit((all.saved.len() - ended.first_saved) * size_of::<Saved>());
            for Saved { mut value, .. } in all.saved.drain(ended.first_saved..).rev() {
                value.make_present();
                self.push(value);
            }
        }
        self.checkpoints = Some(all);
        self.return_to(level);
    }

    /// Up to so many of the values that were saved last.
    pub(super) fn saved_mut(&mut self, count: usize) -> impl Iterator<Item = &mut Value> {
        self.checkpoints.iter_mut().flat_map(|all| all.saved.iter_mut().rev()).take(count).map(|saved| &mut saved.value)
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        self.return_to(0);
        // SAFETY: the stack owns the values up to its top.
        unsafe {
            ptr::slice_from_raw_parts_mut(self.base, distance(self.base, self.cursor.top)).drop_in_place();
            self.release_block();
        }
    }
}
