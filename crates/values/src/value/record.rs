//! Records: one block that holds a reference to a key table and the values.

#![allow(unsafe_code)]

use super::raw::{Value, tag, wrapper};
use super::{Equality, Keys, List};
use crate::{Result, memory};
use std::{ptr, slice};

#[repr(C)]
struct Block {
    count: usize,
    keys: Keys,
    /// As many as there are keys, except while the record is being filled.
    length: u32,
    capacity: u32,
}

const fn bytes(capacity: usize) -> usize {
    size_of::<Block>() + capacity * size_of::<Value>()
}

/// Values under keys, in order of insertion.
#[derive(Clone)]
#[repr(transparent)]
pub struct Record(Value);

wrapper!(Record, as_record, as_record_mut, into_record, tag::RECORD);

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
    fn with_spare_room(keys: Keys, values: impl IntoIterator<Item = Value>, spare: usize) -> Record {
        let (length, mut values) = (keys.list().len(), values.into_iter());
        let block = memory::allocate(bytes(length + spare)).cast::<Block>();
        // SAFETY: the block has room for the header and the values, and counts a value only once it is written.
        unsafe {
            block.write(Block { count: 1, keys, length: 0, capacity: (length + spare) as u32 });
            let record = Record(Value::from_parts(tag::RECORD, 0, block.expose_provenance() as u64));
            for slot in 0..length {
                record.first_value().add(slot).write(values.next().unwrap_or_default());
                (*block).length += 1;
            }
            record
        }
    }

    #[inline]
    fn first_value(&self) -> *mut Value {
        self.0.block::<Block>().wrapping_add(1).cast()
    }

    /// The key table, to share with other records.
    #[inline]
    pub fn table(&self) -> &Keys {
        // SAFETY: a record points to a block, whose table changes only through an unshared `&mut Record`.
        unsafe { &(*self.0.block::<Block>()).keys }
    }

    /// The keys.
    #[inline]
    pub fn keys(&self) -> &List {
        self.table().list()
    }

    /// The values, in the order of the keys.
    #[inline]
    pub fn values(&self) -> &[Value] {
        // SAFETY: the block holds `length` values after its header.
        unsafe { slice::from_raw_parts(self.first_value(), (*self.0.block::<Block>()).length as usize) }
    }

    /// The values, to change. A shared record is copied first.
    #[inline]
    pub fn values_mut(&mut self) -> &mut [Value] {
        self.unshare(0);
        // SAFETY: this is now the only reference to the block.
        unsafe { slice::from_raw_parts_mut(self.first_value(), self.len()) }
    }

    #[inline]
    fn unshare(&mut self, spare: usize) {
        if !self.0.is_unshared() {
            *self = Record::with_spare_room(self.table().clone(), self.values().iter().cloned(), spare);
        }
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.values().len()
    }

    /// Whether there are no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The keys and their values.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Value, &Value)> + ExactSizeIterator {
        self.keys().iter().zip(self.values())
    }

    /// The value under a key.
    #[inline]
    pub fn get(&self, key: &Value, equality: Equality) -> Option<&Value> {
        let slot = self.table().find(key, equality);
        if slot.is_none() {
            self.table().note_miss(key);
        }
        self.values().get(slot?)
    }

    /// Sets a value. A key that is there keeps its place. After an error nothing has changed.
    #[inline]
    pub fn insert(&mut self, key: Value, value: Value, equality: Equality) -> Result<()> {
        *self.entry(&key, equality)? = value;
        Ok(())
    }

    /// The value under a key, to change. A new key is added with null.
    #[inline]
    pub fn entry(&mut self, key: &Value, equality: Equality) -> Result<&mut Value> {
        let slot = match self.table().find(key, equality) {
            Some(slot) => slot,
            None => self.add_key(key.clone())?,
        };
        Ok(&mut self.values_mut()[slot])
    }

    fn add_key(&mut self, key: Value) -> Result<usize> {
        self.unshare(1);
        let (mut block, length) = (self.0.block::<Block>(), self.len());
        // SAFETY: this is the only reference to the block, which is grown before a slot past its capacity is written.
        unsafe {
            if length == (*block).capacity as usize {
                let capacity = length + (length / 2).max(2);
                block = memory::try_grow(block.cast(), bytes(length), bytes(capacity))?.cast();
                (*block).capacity = capacity as u32;
                self.0.set_block(block);
            }
            (*block).keys.push(key)?;
            self.first_value().add(length).write(Value::NULL);
            (*block).length += 1;
        }
        Ok(length)
    }

    /// Takes out the entry under a key, and keeps the order of the rest.
    pub fn remove(&mut self, key: &Value, equality: Equality) -> Result<Option<Value>> {
        self.table().find(key, equality).map(|slot| self.remove_at(slot)).transpose()
    }

    /// Takes out the newest entry.
    pub fn remove_last(&mut self) -> Result<Option<Value>> {
        self.len().checked_sub(1).map(|slot| self.remove_at(slot)).transpose()
    }

    fn remove_at(&mut self, slot: usize) -> Result<Value> {
        self.unshare(0);
        let block = self.0.block::<Block>();
        // SAFETY: this is the only reference to the block, which forgets the last value as it is moved out.
        unsafe {
            (*block).keys.remove(slot)?;
            self.values_mut()[slot..].rotate_left(1);
            (*block).length -= 1;
            Ok(self.first_value().add(self.len()).read())
        }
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
