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
use std::ptr;

const ALIGN: usize = 8;

/// The balance of a thread on which no machine is running.
pub const UNLIMITED: isize = isize::MAX / 2;

/// Blocks of up to so many bytes come in steps of `STEP`, and are kept for use again.
const SMALL: usize = 256;
const STEP: usize = 16;
/// How many bytes of those a thread keeps. Few in a debug build, so that tools can see a block that is used too late.
const MOST_SPARE: usize = if cfg!(debug_assertions) { 512 } else { 1 << 20 };

/// What a thread knows of its memory.
struct Ledger {
    room: Cell<isize>,
    /// For each small size, the first free block, which starts with the address of the next.
    spare: [Cell<*mut u8>; SMALL / STEP],
    /// How many more bytes may be kept. It is 0 unless a `Sweeper` is sure to free them.
    spare_room: Cell<usize>,
    has_sweeper: Cell<bool>,
}

/// Frees the spare blocks when its thread ends. The ledger has no destructor itself, as that would slow every use.
struct Sweeper;

thread_local! {
    static LEDGER: Ledger = const {
        Ledger { room: Cell::new(UNLIMITED), spare: [const { Cell::new(ptr::null_mut()) }; SMALL / STEP], spare_room: Cell::new(0), has_sweeper: Cell::new(false) }
    };
    static RELIEF: Cell<Option<fn(usize)>> = const { Cell::new(None) };
    static SWEEPER: Sweeper = const { Sweeper };
}

impl Ledger {
    #[inline(always)]
    fn take_spare(&self, bytes: usize) -> Option<*mut u8> {
        let first = self.spare.get((bytes - 1) / STEP).filter(|first| !first.get().is_null())?;
        self.spare_room.set(self.spare_room.get() + rounded(bytes));
        // SAFETY: a spare block starts with the address of the next.
        Some(first.replace(unsafe { first.get().cast::<*mut u8>().read() }))
    }
}

impl Drop for Sweeper {
    fn drop(&mut self) {
        LEDGER.with(|ledger| {
            for bytes in (STEP..=SMALL).step_by(STEP) {
                while let Some(block) = ledger.take_spare(bytes) {
                    // SAFETY: it was allocated with this size, and nothing refers to it.
                    unsafe { alloc::dealloc(block, layout(bytes)) };
                }
            }
            ledger.spare_room.set(0);
        });
    }
}

#[inline(always)]
fn rounded(bytes: usize) -> usize {
    (bytes + STEP - 1) & !(STEP - 1)
}

/// Sets how many more bytes this thread may allocate, and returns the old balance.
#[inline(always)]
pub fn replace_room(bytes: isize) -> isize {
    LEDGER.with(|ledger| ledger.room.replace(bytes))
}

/// How many more bytes this thread may allocate. It is negative if the account is overdrawn.
#[inline(always)]
pub fn room() -> isize {
    LEDGER.with(|ledger| ledger.room.get())
}

/// Fails unless `bytes` more would fit. A word calls this before it builds something large outside a value.
#[inline]
pub fn ensure(bytes: usize) -> Result<()> {
    if bytes > room().max(0).cast_unsigned() && !make_room(bytes) { Err(Fault::limit(Limit::Memory)) } else { Ok(()) }
}

/// Sets what is asked to free memory, until there is so much room, before anything on this thread is refused.
/// It must touch no value.
pub fn set_relief(relief: fn(usize)) {
    RELIEF.set(Some(relief));
}

#[cold]
fn make_room(bytes: usize) -> bool {
    if let Some(relief) = RELIEF.get() {
        relief(bytes);
    }
    usize::try_from(room()).is_ok_and(|room| room >= bytes)
}

#[cold]
fn overdraw() {
    if !make_room(0) {
        limits::ring_current(Limit::Memory);
    }
}

/// Enters memory that is held outside this module. The run stops if that overdraws the account.
#[inline]
pub fn charge(bytes: usize) {
    let room = room().wrapping_sub_unsigned(bytes);
    replace_room(room);
    if room < 0 {
        overdraw();
    }
}

/// Takes a [`charge`] back.
#[inline]
pub fn credit(bytes: usize) {
    replace_room(room().wrapping_add_unsigned(bytes));
}

/// # Safety
/// `bytes` is at most `isize::MAX - 2 * STEP`.
#[inline]
unsafe fn layout(bytes: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and the caller bounds the size.
    unsafe { Layout::from_size_align_unchecked(rounded(bytes), ALIGN) }
}

/// A block for data that is already in memory, so that its size is known to be possible.
#[inline]
pub fn allocate(bytes: usize) -> *mut u8 {
    assert!(bytes > 0 && bytes < isize::MAX.cast_unsigned() - 2 * STEP);
    charge(bytes);
    // SAFETY: the size was checked just above.
    unsafe {
        let block = find_block(bytes);
        if block.is_null() {
            alloc::handle_alloc_error(layout(bytes));
        }
        block
    }
}

/// Null if there is none.
///
/// # Safety
/// The size is not zero, and fits a [`layout`].
#[inline(always)]
unsafe fn find_block(bytes: usize) -> *mut u8 {
    #[inline(never)]
    unsafe fn new_block(bytes: usize) -> *mut u8 {
        LEDGER.with(|ledger| {
            if !ledger.has_sweeper.replace(true) && SWEEPER.try_with(|_| ()).is_ok() {
                ledger.spare_room.set(MOST_SPARE);
            }
        });
        // SAFETY: passed on from the caller.
        unsafe { alloc::alloc(layout(bytes)) }
    }
    // SAFETY: passed on from the caller.
    LEDGER.with(|ledger| ledger.take_spare(bytes)).unwrap_or_else(|| unsafe { new_block(bytes) })
}

/// A block whose size a program chose.
#[inline]
pub(crate) fn try_allocate(bytes: usize) -> Result<*mut u8> {
    assert!(bytes > 0);
    ensure(bytes)?;
    // SAFETY: the size is not zero, and is within the balance, which is far below `isize::MAX`.
    let block = unsafe { find_block(bytes) };
    granted(block, bytes)
}

/// Enlarges a block, which may move. After an error it is as it was.
///
/// # Safety
/// `block` came from this module with the size `old`, and `new` is greater.
pub(crate) unsafe fn try_grow(block: *mut u8, old: usize, new: usize) -> Result<*mut u8> {
    ensure(new - old)?;
    // SAFETY: the caller vouches for the block, and the balance bounds the new size.
    granted(unsafe { alloc::realloc(block, layout(old), rounded(new)) }, new - old)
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
    LEDGER.with(|ledger| unsafe {
        match (ledger.spare.get((bytes - 1) / STEP), ledger.spare_room.get().checked_sub(rounded(bytes))) {
            (Some(first), Some(left)) => {
                block.cast::<*mut u8>().write(first.replace(block));
                ledger.spare_room.set(left);
            }
            _ => give_back(block, bytes),
        }
    })
}

/// The result of work that only the memory limit can refuse, for code that cannot give a fault. That stops the run,
/// so nobody sees what stands in for the result.
#[inline]
pub fn or_stop<T: Default>(result: Result<T>) -> T {
    result.unwrap_or_else(|_| {
        limits::ring_current(Limit::Memory);
        T::default()
    })
}

/// # Safety
/// As for [`release`].
#[inline(never)]
unsafe fn give_back(block: *mut u8, bytes: usize) {
    // SAFETY: passed on from the caller.
    unsafe { alloc::dealloc(block, layout(bytes)) }
}
