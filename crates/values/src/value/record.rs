//! Records: one block that holds a reference to a key table and the values.
//!
//! A large record that has entries removed leaves their slots empty. Look-ups do not mind, and whatever reads the
//! record as a whole closes the holes first, so nothing outside this crate can tell.

#![allow(unsafe_code)]

use super::notes::{BEFORE_SLOTS, Header};
use super::raw::{Value, tag, wrapper};
use super::{Equality, Identity, Keys, List};
use crate::memory;
use std::{ptr, slice};

#[repr(C)]
pub(super) struct Block {
    header: Header,
    pub keys: Keys,
    /// The slots in use: those before the first key, and one for each key or hole.
    pub length: u32,
    pub capacity: u32,
}

const _: () = assert!(size_of::<Block>() == BEFORE_SLOTS);

pub(super) const fn bytes(capacity: usize) -> usize {
    size_of::<Block>() + capacity * size_of::<Value>()
}

/// What a look at a record has found.
#[derive(Clone, Copy)]
pub enum Peek {
    /// A value that is no object.
    Found(Identity),
    /// It lacks the key.
    Absent,
    /// Languages may differ on it, or there is more to do than to look.
    Unsure,
}

/// Values under keys, in order of insertion.
#[derive(Clone)]
#[repr(transparent)]
pub struct Record(pub(super) Value);

wrapper!(Record, as_record, as_record_mut, into_record, tag::RECORD, as_stored_record, tag::DEFERRED_RECORD);

impl Record {
    /// A record with these keys and values. Values that are lacking are null, and extra ones are left.
    #[inline(always)]
    pub fn from_values(keys: Keys, values: impl IntoIterator<Item = Value>) -> Record {
        Record::with_spare_room(keys, values, 0)
    }

    /// An empty record that expects so many fields. Those that get the same keys will share their table.
    #[inline]
    pub fn with_capacity(fields: usize) -> Record {
        Record::with_spare_room(Keys::shared(), [], fields.min(1 << 12))
    }

    /// An empty record whose keys will be data rather than field names.
    pub fn dictionary() -> Record {
        Record::from_values(Keys::default(), [])
    }

    #[inline(always)]
    pub(super) fn with_spare_room(mut keys: Keys, values: impl IntoIterator<Item = Value>, spare: usize) -> Record {
        if keys.base() > 0 {
            keys.rebase();
        }
        let (length, mut values) = (keys.list().len(), values.into_iter());
        let block = memory::allocate(bytes(length + spare)).cast::<Block>();
        // SAFETY: the block has room for the header and the values, and counts a value only once it is written.
        unsafe {
            block.write(Block { header: Header::NEW, keys, length: 0, capacity: (length + spare) as u32 });
            let record = Record(Value::from_parts(tag::RECORD, 0, block.expose_provenance() as u64));
            for slot in 0..length {
                record.0.slot(slot).write(values.next().unwrap_or_default());
                (*block).length += 1;
            }
            record
        }
    }

    /// The key table, to share with other records.
    #[inline]
    pub fn table(&self) -> &Keys {
        self.close_holes();
        self.stored_table()
    }

    /// The key table as it is, perhaps with holes.
    #[inline(always)]
    pub(super) fn stored_table(&self) -> &Keys {
        // SAFETY: a record points to a block. Its table changes only through `&mut Record`, or as its holes are closed,
        // before which this module lets no borrow of it out.
        unsafe { &(*self.0.block::<Block>()).keys }
    }

    #[inline(always)]
    pub(super) fn stored_keys(&self) -> &List {
        self.stored_table().list()
    }

    #[inline(always)]
    pub(super) fn holes(&self) -> usize {
        // SAFETY: a record has slots, and the notes are only read.
        unsafe { self.0.notes() }.map_or(0, |notes| notes.holes)
    }

    /// All the slots in use. The empty ones hold null, and one may hold a past.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[Value] {
        // SAFETY: the block holds `length` values after its header.
        unsafe { slice::from_raw_parts(self.0.slot(0), (*self.0.block::<Block>()).length as usize) }
    }

    /// The keys.
    #[inline]
    pub fn keys(&self) -> &List {
        self.table().list()
    }

    /// The values, in the order of the keys.
    #[inline]
    pub fn values(&self) -> &[Value] {
        // SAFETY: a record has slots, and the notes are not used.
        if unsafe { self.0.notes() }.is_none() {
            return self.slots();
        }
        self.0.settle();
        let base = self.table().base();
        &self.slots()[base..]
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.stored_keys().len() - self.holes()
    }

    /// Whether there are no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stored_keys().is_empty()
    }

    /// The keys and their values.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Value, &Value)> + ExactSizeIterator {
        self.keys().iter().zip(self.values())
    }

    /// The value under a key.
    #[inline]
    pub fn get(&self, key: &Value, equality: Equality) -> Option<&Value> {
        let values = self.values();
        let position = self.stored_table().find(key, equality);
        if position.is_none() {
            self.stored_table().note_miss(key);
        }
        values.get(position?)
    }

    /// A copy of the value under a key. Unlike [`Record::get`], it is O(1) between removals and nested updates too.
    #[inline]
    pub fn look_up(&self, key: &Value, equality: Equality) -> Option<Value> {
        let slot = self.slot_of(key, equality);
        if slot.is_none() {
            self.stored_table().note_miss(key);
        }
        self.value_in(slot?)
    }

    /// The bits of what is under a key, which the record goes on owning.
    #[inline(always)]
    pub fn peek(&self, key: &Value) -> Peek {
        let table = self.stored_table();
        let position = if table.compares_by_bits(key) {
            table.find_by_bits(key.identity())
        } else if key.as_text().is_some() {
            table.find(key, Equality::STRICT)
        } else {
            return Peek::Unsure;
        };
        self.peek_at(position.map(|position| position + table.base()))
    }

    /// The same for an integer, if the table needs no search for that.
    #[inline(always)]
    pub fn peek_directly(&self, key: i64) -> Option<Peek> {
        Some(self.peek_at(self.stored_table().direct_slots()?.get(key as usize).map(|slot| *slot as usize)))
    }

    #[inline(always)]
    fn peek_at(&self, slot: Option<usize>) -> Peek {
        match slot.and_then(|slot| self.slots().get(slot)) {
            Some(value) if value.is_past() || value.is_object() => Peek::Unsure,
            Some(value) => Peek::Found(value.identity()),
            None if self.stored_table().notes_misses() => Peek::Unsure,
            None => Peek::Absent,
        }
    }

    /// Whether all languages agree on which of its keys equals this one.
    #[inline(always)]
    pub fn is_plain_with(&self, key: &Value) -> bool {
        self.stored_table().is_plain_with(key)
    }

    /// A copy of the value in a slot.
    #[inline(always)]
    pub fn value_in(&self, slot: usize) -> Option<Value> {
        Some(self.slots().get(slot)?.present().clone())
    }

    /// The slot of a key's value. It holds until the record is changed or read as a whole.
    #[inline(always)]
    pub fn slot_of(&self, key: &Value, equality: Equality) -> Option<usize> {
        // Such a key could hold this very record, and close its holes in the middle of the search.
        if key.is_container() || key.is_object() {
            self.close_holes();
        }
        let table = self.stored_table();
        Some(table.find(key, equality)? + table.base())
    }

    /// The key table, if the record is small and its values lie in the slots with the keys' positions.
    #[inline]
    pub fn shape(&self) -> Option<&Keys> {
        const WIDEST: usize = 64;
        let table = self.stored_table();
        (table.list().len() <= WIDEST && table.base() == 0 && self.holes() == 0).then_some(table)
    }
}

impl Default for Record {
    fn default() -> Record {
        Record::with_capacity(0)
    }
}

/// # Safety
/// `block` is a record's block to which nothing refers.
#[inline]
pub(super) unsafe fn free(block: *mut u8) {
    let header = block.cast::<Block>();
    // SAFETY: the block owns its table and `length` values, and was allocated with this size.
    unsafe {
        let Block { length, capacity, .. } = header.read();
        ptr::slice_from_raw_parts_mut(header.add(1).cast::<Value>(), length as usize).drop_in_place();
        memory::release(block, bytes(capacity as usize));
    }
}

/// # Safety
/// `block` is a record's.
#[inline]
pub(super) unsafe fn filled_slots(block: *mut Block) -> std::ops::Range<usize> {
    // SAFETY: passed on from the caller.
    unsafe { 0..(*block).length as usize }
}
