//! The one place where values are allocated, and the account that they are charged to.
//!
//! A library cannot choose the global allocator, so the account is a thread-local that the running
//! machine loads with its own balance. Growth is refused before it happens. A small block of fixed
//! size is always granted, and rings the machine's alarm if it overdraws the account.

#![allow(unsafe_code)]

use crate::limits::{self, Limit};
use crate::{Fault, Result};
use std::alloc::{self, Layout};
use std::cell::Cell;

const ALIGN: usize = 8;

/// The balance of a thread on which no machine is running.
pub const UNLIMITED: isize = isize::MAX / 2;

thread_local! {
    static ROOM: Cell<isize> = const { Cell::new(UNLIMITED) };
}

/// Sets how many more bytes this thread may allocate, and returns the old balance.
pub fn replace_room(bytes: isize) -> isize {
    ROOM.replace(bytes)
}

/// How many more bytes this thread may allocate. It is negative if the account is overdrawn.
pub fn room() -> isize {
    ROOM.get()
}

/// Fails unless `bytes` more would fit. A word calls this before it builds something large outside a value.
#[inline]
pub fn ensure(bytes: usize) -> Result<()> {
    if bytes > ROOM.get().max(0).cast_unsigned() { Err(Fault::limit(Limit::Memory)) } else { Ok(()) }
}

/// Enters memory that is held outside this module. The run stops if that overdraws the account.
#[inline]
pub fn charge(bytes: usize) {
    let room = ROOM.get().wrapping_sub_unsigned(bytes);
    ROOM.set(room);
    if room < 0 {
        limits::ring_current(Limit::Memory);
    }
}

/// Takes a [`charge`] back.
#[inline]
pub fn credit(bytes: usize) {
    ROOM.set(ROOM.get().wrapping_add_unsigned(bytes));
}

/// # Safety
/// `bytes` is at most `isize::MAX - ALIGN`.
#[inline]
unsafe fn layout(bytes: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and the caller bounds the size.
    unsafe { Layout::from_size_align_unchecked(bytes, ALIGN) }
}

/// A block for data that is already in memory, so that its size is known to be possible.
#[inline]
pub fn allocate(bytes: usize) -> *mut u8 {
    assert!(bytes > 0 && bytes < isize::MAX.cast_unsigned() - ALIGN);
    charge(bytes);
    // SAFETY: the size was checked just above.
    unsafe {
        let block = alloc::alloc(layout(bytes));
        if block.is_null() {
            alloc::handle_alloc_error(layout(bytes));
        }
        block
    }
}

/// A block whose size a program chose.
#[inline]
pub(crate) fn try_allocate(bytes: usize) -> Result<*mut u8> {
    assert!(bytes > 0);
    ensure(bytes)?;
    // SAFETY: the size is not zero, and is within the balance, which is far below `isize::MAX`.
    let block = unsafe { alloc::alloc(layout(bytes)) };
    granted(block, bytes)
}

/// Enlarges a block, which may move. After an error it is as it was.
///
/// # Safety
/// `block` came from this module with the size `old`, and `new` is greater.
pub(crate) unsafe fn try_grow(block: *mut u8, old: usize, new: usize) -> Result<*mut u8> {
    ensure(new - old)?;
    // SAFETY: the caller vouches for the block, and the balance bounds the new size.
    granted(unsafe { alloc::realloc(block, layout(old), new) }, new - old)
}

#[inline]
fn granted(block: *mut u8, bytes: usize) -> Result<*mut u8> {
    if block.is_null() {
        return Err(Fault::limit(Limit::Memory));
    }
    charge(bytes);
    Ok(block)
}

/// Frees a block.
///
/// # Safety
/// `block` came from this module with this size, and is not used again.
#[inline]
pub unsafe fn release(block: *mut u8, bytes: usize) {
    credit(bytes);
    // SAFETY: the caller vouches for the block and its size.
    unsafe { alloc::dealloc(block, layout(bytes)) }
}
