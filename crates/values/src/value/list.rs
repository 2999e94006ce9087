//! The storage of lists.
//!
//! A list is a *window* on a buffer. The start and length of the window are in the value itself, so taking a part of
//! a list copies nothing, even when the buffer is shared. The buffer knows which of its slots have been written, from
//! `low` up to `high`, and keeps free room at both ends:
//!
//! ```text
//!                 low         high
//! buffer    | _ | 1 | 2 | 3 | _ | _ |
//! a               [1   2   3]
//! b = rest of a       [2   3]
//! c = b with 4        [2   3   4]       written in place, and `high` moves on
//! d = a with 5    a copy                that slot is taken now
//! ```
//!
//! `c` may write into the shared buffer because its window ends at `high`: no other window covers the next slot, so
//! nobody can see the change. For any other change the buffer must be unshared or [lent](super::past), or the window is copied.

#![allow(unsafe_code)]

use super::notes::{BEFORE_SLOTS, Header};
use super::raw::{Value, tag, wrapper};
use crate::{Fault, Result, memory};
use std::{mem, ops::Range, ptr, slice};

pub(super) const FIELD_BITS: u32 = 28;

#[repr(C)]
pub(super) struct Buffer {
    header: Header,
    pub(super) capacity: u32,
    /// The slots from `low` up to `high` hold values.
    pub(super) low: u32,
    pub(super) high: u32,
}

const _: () = assert!(size_of::<Buffer>() == BEFORE_SLOTS);

const fn bytes(capacity: usize) -> usize {
    BEFORE_SLOTS + capacity * size_of::<Value>()
}

/// # Safety
/// `index` is at most the capacity of `buffer`.
#[inline]
unsafe fn slot(buffer: *mut Buffer, index: usize) -> *mut Value {
    // SAFETY: the slots follow the header in one block.
    unsafe { buffer.add(1).cast::<Value>().add(index) }
}

/// # Safety
/// The slots in `range` hold values that nothing will use again.
#[inline]
unsafe fn drop_slots(buffer: *mut Buffer, range: Range<usize>) {
    // SAFETY: passed on from the caller.
    unsafe {
        for index in range.clone() {
            if index + List::LOOK_AHEAD < range.end {
                (*slot(buffer, index + List::LOOK_AHEAD)).prefetch();
            }
            slot(buffer, index).drop_in_place();
        }
    }
}

/// An end of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Where its first item is.
    Front,
    /// Where its last item is.
    Back,
}

/// A sequence of values.
#[derive(Clone)]
#[repr(transparent)]
pub struct List(pub(super) Value);

wrapper!(List, as_list, as_list_mut, into_list, tag::EMPTY_LIST | tag::LIST, as_stored_list, tag::DEFERRED_LIST);

impl List {
    /// The most items that a list can have.
    pub const MAX_LEN: usize = (1 << FIELD_BITS) - 1;

    /// A walk through a list [prefetches](Value::prefetch) the item that is so far ahead.
    pub const LOOK_AHEAD: usize = 16;

    /// The empty list, which needs no heap.
    #[inline]
    pub const fn new() -> List {
        // SAFETY: an empty window with no buffer.
        List(unsafe { Value::from_parts(tag::EMPTY_LIST, 0, 0) })
    }

    /// An empty list with room for so many items.
    #[inline(always)]
    pub fn with_capacity(capacity: usize) -> Result<List> {
        if capacity == 0 { Ok(List::new()) } else { List::with_room(0, capacity) }
    }

    #[inline(always)]
    pub(super) fn with_room(front: usize, capacity: usize) -> Result<List> {
        let block = memory::try_allocate(bytes(within_max(capacity)?))?;
        // SAFETY: the block has that capacity, and `front` is within it.
        Ok(unsafe { List::on_block(block, front, capacity) })
    }

    /// # Safety
    /// `block` is fresh and has this capacity, which is at least `front` and at most `MAX_LEN`.
    #[inline]
    unsafe fn on_block(block: *mut u8, front: usize, capacity: usize) -> List {
        let buffer = Buffer { header: Header::NEW, capacity: capacity as u32, low: front as u32, high: front as u32 };
        // SAFETY: the caller vouches for the block, and the window is empty.
        unsafe {
            block.cast::<Buffer>().write(buffer);
            List(Value::from_parts(tag::LIST, front as u64, block.expose_provenance() as u64))
        }
    }

    #[inline]
    pub(super) fn window(&self) -> Range<usize> {
        let start = self.0.extra() as usize & List::MAX_LEN;
        start..start + (self.0.extra() >> FIELD_BITS) as usize
    }

    /// # Safety
    /// The slots in `window` hold values.
    #[inline]
    pub(super) unsafe fn set_window(&mut self, window: Range<usize>) {
        // SAFETY: both numbers are within the capacity, so each fits its field.
        unsafe { self.0.set_extra((window.start | (window.end - window.start) << FIELD_BITS) as u64) }
    }

    /// The items.
    #[inline]
    pub fn as_slice(&self) -> &[Value] {
        self.0.settle();
        self.slots()
    }

    /// The number of items.
    #[inline(always)]
    pub fn len(&self) -> usize {
        (self.0.extra() >> FIELD_BITS) as usize
    }

    /// Whether there are no items.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// A copy of one item. Unlike indexing, it leaves an item that is lent alone unless that is the one.
    #[inline(always)]
    pub fn item(&self, index: usize) -> Option<Value> {
        Some(self.slots().get(index)?.present().clone())
    }

    /// Starts to bring an item that a walk from the start will soon reach into the processor's cache.
    #[inline(always)]
    pub fn look_ahead(&self) {
        if let Some(ahead) = self.slots().get(List::LOOK_AHEAD) {
            ahead.prefetch();
        }
    }

    /// The items as they are stored: one may be a past.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Value] {
        if !self.0.is_counted() {
            return &[];
        }
        let window = self.window();
        // SAFETY: the window holds values, which only an unshared list, borrowed mutably, may change.
        unsafe { slice::from_raw_parts(slot(self.0.block(), window.start), window.end - window.start) }
    }

    /// The items, to change. A shared list is copied first.
    #[inline]
    pub fn as_mut_slice(&mut self) -> Result<&mut [Value]> {
        if self.is_empty() {
            return Ok(&mut []);
        }
        if self.0.is_unshared() {
            self.0.settle();
        } else {
            *self = List::of_all(self.iter().cloned())?;
        }
        let window = self.window();
        // SAFETY: this is now the only window on its buffer.
        Ok(unsafe { slice::from_raw_parts_mut(slot(self.0.block(), window.start), window.len()) })
    }

    /// Keeps only the items in `range`, cut to the length, in O(1).
    #[inline]
    pub fn narrow(&mut self, range: Range<usize>) {
        let window = self.window();
        let end = range.end.min(window.len());
        // SAFETY: the new window lies within the old.
        unsafe { self.set_window(window.start + range.start.min(end)..window.start + end) }
    }

    /// Takes the first item, in O(1).
    #[inline]
    pub fn pop_front(&mut self) -> Option<Value> {
        let (buffer, window) = (self.0.block::<Buffer>(), self.window());
        // SAFETY: the window is not empty. An item is moved out only if the buffer then forgets it.
        (!window.is_empty()).then(|| unsafe {
            self.set_window(window.start + 1..window.end);
            if (*buffer).header.count == 1 && (*buffer).low as usize == window.start {
                (*buffer).low += 1;
                present(slot(buffer, window.start).read())
            } else {
                (*slot(buffer, window.start)).present().clone()
            }
        })
    }

    /// Takes the last item, in O(1).
    #[inline]
    pub fn pop(&mut self) -> Option<Value> {
        let (buffer, window) = (self.0.block::<Buffer>(), self.window());
        // SAFETY: the window is not empty. An item is moved out only if the buffer then forgets it.
        (!window.is_empty()).then(|| unsafe {
            self.set_window(window.start..window.end - 1);
            if (*buffer).header.count == 1 && (*buffer).high as usize == window.end {
                (*buffer).high -= 1;
                present(slot(buffer, window.end - 1).read())
            } else {
                (*slot(buffer, window.end - 1)).present().clone()
            }
        })
    }

    /// Adds an item at the end. After an error nothing has changed.
    #[inline(always)]
    pub fn push(&mut self, item: Value) -> Result<()> {
        if !(self.has_free_end() && self.0.is_unshared()) {
            return self.push_slowly(End::Back, item, 0);
        }
        // SAFETY: the slot at the end is free.
        unsafe { self.write_at_end(item) };
        Ok(())
    }

    #[inline(always)]
    fn has_free_end(&self) -> bool {
        let (buffer, end) = (self.0.block::<Buffer>(), self.window().end);
        // SAFETY: the buffer is read only if there is one.
        self.0.is_counted() && unsafe { (*buffer).high as usize == end && end < (*buffer).capacity as usize }
    }

    /// # Safety
    /// The window ends at the buffer's `high`, below its capacity.
    #[inline]
    unsafe fn write_at_end(&mut self, item: Value) {
        let (buffer, window) = (self.0.block::<Buffer>(), self.window());
        // SAFETY: that slot is free, and no other window covers it.
        unsafe {
            slot(buffer, window.end).write(item);
            (*buffer).high += 1;
            self.set_window(window.start..window.end + 1);
        }
    }

    /// # Safety
    /// As for `write_at_end`, with room for all the items.
    #[inline(always)]
    pub(super) unsafe fn write_all_at_end(&mut self, items: impl Iterator<Item = Value>) {
        let (buffer, mut window) = (self.0.block::<Buffer>(), self.window());
        // SAFETY: those slots are free. If the iterator panics, the items so far are only leaked.
        unsafe {
            for item in items {
                slot(buffer, window.end).write(item);
                window.end += 1;
            }
            (*buffer).high = window.end as u32;
            self.set_window(window);
        }
    }

    /// Adds an item at the start. After an error nothing has changed.
    #[inline]
    pub fn push_front(&mut self, item: Value) -> Result<()> {
        self.push_slowly(End::Front, item, 0)
    }

    /// Adds the items of an iterator that knows its length. After an error nothing has changed.
    #[inline]
    pub fn extend(&mut self, items: impl ExactSizeIterator<Item = Value>) -> Result<()> {
        let count = items.len();
        if count > 0 {
            self.reserve(0, count)?;
            // SAFETY: there is room for `count` items, and no more are taken.
            unsafe { self.write_all_at_end(items.take(count)) };
        }
        Ok(())
    }

    /// A list of a few items, which is granted even if it overdraws the memory account.
    #[inline]
    pub fn of_few(items: impl ExactSizeIterator<Item = Value>) -> List {
        let count = items.len();
        assert!(count <= List::MAX_LEN);
        if count == 0 {
            return List::new();
        }
        // SAFETY: the block has room for `count` items, and no more are taken.
        unsafe {
            let mut list = List::on_block(memory::allocate(bytes(count)), 0, count);
            list.write_all_at_end(items.take(count));
            list
        }
    }

    /// A list of the items of an iterator that knows its length.
    #[inline(always)]
    pub fn of_all(items: impl ExactSizeIterator<Item = Value>) -> Result<List> {
        List::of_first(items.len(), items)
    }

    /// A list of at most so many of the items.
    #[inline(always)]
    pub fn of_first(count: usize, items: impl Iterator<Item = Value>) -> Result<List> {
        if count == 0 {
            return Ok(List::new());
        }
        let (mut list, mut length) = (List::with_room(0, count)?, 0);
        let buffer = list.0.block::<Buffer>();
        // SAFETY: the buffer is new and has room for `count` items, and no more are written.
        unsafe {
            for item in items {
                slot(buffer, length).write(item);
                length += 1;
                if length == count {
                    break;
                }
            }
            (*buffer).high = length as u32;
            list.set_window(0..length);
        }
        Ok(list)
    }

    /// Adds all of another list, whose items are moved without being looked at if it alone has them.
    pub fn append(&mut self, mut other: List) -> Result<()> {
        if self.0.is_counted() && !self.0.is_unshared() && other.len() <= self.len() / 4 {
            // One by one, each may yet go into the shared buffer.
            for item in other {
                self.push(item)?;
            }
            return Ok(());
        }
        if !other.0.is_unshared() || other.is_empty() {
            return self.extend(other.iter().cloned());
        }
        other.reserve(0, 0).and_then(|()| self.reserve(0, other.len()))?;
        // SAFETY: the other buffer now holds just its window, which it forgets as that is moved into the room here.
        unsafe {
            self.write_all_at_end(other.iter().map(|item| ptr::read(item)));
            let buffer = other.0.block::<Buffer>();
            (*buffer).high = (*buffer).low;
        }
        Ok(())
    }

    /// Makes this the only window on a buffer that holds nothing else, with free slots before and after.
    #[inline]
    pub(super) fn reserve(&mut self, front: usize, back: usize) -> Result<()> {
        if self.0.is_counted() || front > 0 {
            return self.rearrange(front, back);
        }
        *self = List::with_room(0, if back == 1 { 4 } else { back })?;
        Ok(())
    }

    fn rearrange(&mut self, front: usize, back: usize) -> Result<()> {
        self.0.settle();
        let (buffer, window) = (self.0.block::<Buffer>(), self.window());
        let length = window.len();
        let spare = (List::MAX_LEN - within_max((length + front).saturating_add(back))?) / 2;
        let grown = |wanted: usize, kept: usize| if wanted > 0 { wanted + length.max(3).min(spare) } else { kept };
        if !self.0.is_unshared() {
            let front = grown(front, 0);
            let mut copy = List::with_room(front, front + length + grown(back, 0))?;
            // SAFETY: the copy has room for every item.
            unsafe { copy.write_all_at_end(self.iter().cloned()) };
            *self = copy;
            return Ok(());
        }
        // SAFETY: nothing else refers to the buffer, so what lies outside the window can go and the rest can move.
        unsafe {
            drop_slots(buffer, mem::replace(&mut (*buffer).low, window.start as u32) as usize..window.start);
            drop_slots(buffer, window.end..mem::replace(&mut (*buffer).high, window.end as u32) as usize);
            let capacity = (*buffer).capacity as usize;
            if window.start >= front && capacity - window.end >= back {
                return Ok(());
            }
            let front = grown(front, window.start.min(length).min(spare));
            let wanted = front + length + grown(back, (capacity - window.end).min(length).min(spare));
            if front == window.start && wanted > capacity {
                let moved = memory::try_grow(buffer.cast(), bytes(capacity), bytes(wanted))?.cast::<Buffer>();
                (*moved).capacity = wanted as u32;
                self.0.set_block(moved);
            } else {
                let mut moved = List::with_room(front, wanted)?;
                ptr::copy_nonoverlapping(slot(buffer, window.start), slot(moved.0.block(), front), length);
                (*buffer).high = (*buffer).low;
                (*moved.0.block::<Buffer>()).high += length as u32;
                moved.set_window(front..front + length);
                *self = moved;
            }
        }
        Ok(())
    }
}

#[inline]
fn within_max(length: usize) -> Result<usize> {
    #[cold]
    fn too_long() -> Fault {
        Fault::new(format!("the result would be too long: a list holds at most {} items", List::MAX_LEN))
    }
    if length <= List::MAX_LEN { Ok(length) } else { Err(too_long()) }
}

impl<const N: usize> From<[Value; N]> for List {
    #[inline]
    fn from(items: [Value; N]) -> List {
        const { assert!(N <= List::MAX_LEN) };
        // SAFETY: the block has room for exactly these items.
        unsafe {
            let mut list = List::on_block(memory::allocate(bytes(N)), 0, N);
            for item in items {
                list.write_at_end(item);
            }
            list
        }
    }
}

/// # Safety
/// `block` is a list's buffer to which nothing refers.
#[inline]
pub(super) unsafe fn free(block: *mut u8) {
    let buffer = block.cast::<Buffer>();
    // SAFETY: the buffer owns the values from `low` to `high`, and was allocated with this size.
    unsafe {
        drop_slots(buffer, filled_slots(buffer));
        drop((*buffer).header.notes.take());
        memory::release(block, bytes((*buffer).capacity as usize));
    }
}

/// As [`free`], unless the buffer owns anything else. Tells whether it has done it.
///
/// # Safety
/// As for [`free`].
#[inline(always)]
pub(super) unsafe fn free_if_flat(block: *mut u8) -> bool {
    let buffer = block.cast::<Buffer>();
    // SAFETY: the slots from `low` to `high` hold values, and the buffer was allocated with this size.
    unsafe {
        let filled = filled_slots(buffer);
        let items = slice::from_raw_parts(slot(buffer, filled.start), filled.end - filled.start);
        let is_flat = (*buffer).header.notes.is_none() && !items.iter().any(Value::is_counted);
        if is_flat {
            memory::release(block, bytes((*buffer).capacity as usize));
        }
        is_flat
    }
}

#[inline(always)]
fn present(mut item: Value) -> Value {
    item.make_present();
    item
}

/// # Safety
/// `buffer` is a list's.
#[inline]
pub(super) unsafe fn filled_slots(buffer: *mut Buffer) -> Range<usize> {
    // SAFETY: passed on from the caller.
    unsafe { (*buffer).low as usize..(*buffer).high as usize }
}
