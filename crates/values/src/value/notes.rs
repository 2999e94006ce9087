//! What a few lists and records need to remember, kept out of their blocks so that the rest pay one word for it.

#![allow(unsafe_code)]

use super::raw::{Value, tag};
use super::{list, record};
use crate::memory;

/// How the block of a list and that of a record both start.
#[repr(C)]
pub(super) struct Header {
    pub count: usize,
    pub notes: Option<Box<Notes>>,
}

impl Header {
    pub const NEW: Header = Header { count: 1, notes: None };
}

/// The bytes before the first slot, in both kinds of block.
pub(super) const BEFORE_SLOTS: usize = 32;

pub(super) struct Notes {
    /// How many of the block's references belong to [pasts](super::past).
    pub pasts: usize,
    /// How to undo the changes since the oldest of those, in the order in which they were made.
    pub journal: Vec<Undo>,
    /// About how many values the journal holds.
    pub weight: usize,
    /// A slot that may hold a past.
    pub lent: Option<u32>,
    /// The slot of another container in which this one was last put.
    pub home: Option<u32>,
    /// For a record: the removed entries that still lie between others.
    pub holes: usize,
}

/// What one change has replaced. Slots count from the start of the block.
pub(super) enum Undo {
    Set {
        slot: usize,
        old: Value,
    },
    Added {
        slot: usize,
    },
    Removed {
        slot: usize,
        entry: Entry,
    },
    /// A record's entries have changed their slots. These were all the slots before.
    Moved(Vec<Option<Entry>>),
}

#[derive(Clone)]
pub(super) struct Entry {
    pub key: Value,
    pub value: Value,
}

impl Drop for Notes {
    fn drop(&mut self) {
        memory::credit(size_of::<Notes>());
    }
}

/// A container that is no longer than this is not looked for inside others, as a copy costs little more.
pub(super) const NEEDS_HOME: usize = 32;

impl Value {
    /// Whether this is a list or record that has a block.
    #[inline(always)]
    pub(super) fn has_slots(&self) -> bool {
        matches!(self.tag(), tag::LIST | tag::RECORD)
    }

    /// The notes of a list or record.
    ///
    /// # Safety
    /// It [has slots](Value::has_slots). While the result is in use, no value is dropped and no other container's method is called.
    #[inline(always)]
    #[allow(clippy::mut_from_ref, reason = "the notes are shared by design, and this is why it is unsafe")]
    pub(super) unsafe fn notes(&self) -> Option<&mut Notes> {
        // SAFETY: passed on from the caller.
        unsafe { (*self.block::<Header>()).notes.as_deref_mut() }
    }

    /// The same, made now if there are none.
    ///
    /// # Safety
    /// As for [`Value::notes`].
    #[inline]
    #[allow(clippy::mut_from_ref, reason = "as for `notes`")]
    pub(super) unsafe fn new_notes(&self) -> &mut Notes {
        let new = || {
            memory::charge(size_of::<Notes>());
            Box::new(Notes { pasts: 0, journal: Vec::new(), weight: 0, lent: None, home: None, holes: 0 })
        };
        // SAFETY: passed on from the caller.
        unsafe { (*self.block::<Header>()).notes.get_or_insert_with(new) }
    }

    /// The address of a slot of a list or record.
    #[inline(always)]
    pub(super) fn slot(&self, slot: usize) -> *mut Value {
        self.block::<u8>().wrapping_add(BEFORE_SLOTS).cast::<Value>().wrapping_add(slot)
    }

    /// The slots of a list's or record's block that hold values. Any other value has none.
    #[inline]
    pub(super) fn filled_slots(&self) -> std::ops::Range<usize> {
        // SAFETY: the tag says what the block is.
        unsafe {
            match self.tag() {
                tag::LIST => list::filled_slots(self.block()),
                tag::RECORD => record::filled_slots(self.block()),
                _ => 0..0,
            }
        }
    }

    /// Says that this value is going into a slot of some container, so that it can be found there.
    #[inline(always)]
    pub(super) fn note_home(&self, slot: usize) {
        if self.has_slots() && self.filled_slots().len() > NEEDS_HOME {
            // SAFETY: it has slots, and the notes are used for this one store.
            unsafe { self.new_notes().home = Some(slot as u32) };
        }
    }
}
