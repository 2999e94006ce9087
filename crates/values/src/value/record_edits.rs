//! Changes to records: in place if the record is unshared or [lent](super::past), and else in a copy.

#![allow(unsafe_code)]

use super::keys::hole;
use super::notes::{Entry, Undo};
use super::past::Draft;
use super::record::{Block, bytes};
use super::{Equality, Keys, Record, Value};
use crate::{Result, memory};
use std::{mem, slice};

/// Up to this many entries are moved down to fill the place of a removed one.
const SHIFTED: usize = 16;

impl Record {
    /// The values, to change. A shared record is copied first.
    #[inline]
    pub fn values_mut(&mut self) -> &mut [Value] {
        if !self.0.is_unshared() {
            self.copy(0);
        }
        let length = self.values().len();
        // SAFETY: this is now the only reference to the block, whose last slots are those values.
        unsafe { slice::from_raw_parts_mut(self.0.slot(self.stored_table().base()), length) }
    }

    fn copy(&mut self, spare: usize) {
        *self = Record::with_spare_room(self.table().clone(), self.values().iter().cloned(), spare);
    }

    #[inline(always)]
    fn may_change(&self) -> bool {
        self.0.is_unshared() || self.0.may_change_in_place(0)
    }

    /// Makes it possible to change a slot, and gives where that slot then is. A past in it stays unresolved.
    #[inline(always)]
    fn own_slot(&mut self, slot: usize) -> usize {
        if self.may_change() { slot } else { self.copy_around(slot) }
    }

    fn copy_around(&mut self, slot: usize) -> usize {
        let mut position = slot - self.stored_table().base();
        if self.holes() > 0 {
            position -= self.stored_keys()[..position].iter().filter(|key| key.is(&hole())).count();
        } else if self.0.lent_slot() == Some(slot) {
            let values = self.slots()[slot - position..].iter().cloned();
            *self = Record::from_values(self.stored_table().clone(), values);
            return position;
        }
        self.copy(0);
        position
    }

    /// Sets a value. A key that is there keeps its place. After an error nothing has changed.
    #[inline(always)]
    pub fn insert(&mut self, key: Value, value: Value, equality: Equality) -> Result<()> {
        match self.slot_of(&key, equality) {
            Some(slot) => self.set_slot(slot, value),
            None => {
                self.add_key(key, value)?;
            }
        }
        Ok(())
    }

    /// Replaces the value in the [slot of a key](Record::slot_of).
    #[inline(always)]
    pub fn set_slot(&mut self, slot: usize, value: Value) {
        assert!(slot < self.slots().len());
        let slot = self.own_slot(slot);
        value.note_home(slot);
        // SAFETY: the slot is in use, and the only other holders are pasts, which hear of the change.
        let old = unsafe { (*self.0.slot(slot)).replace(value) };
        if self.0.has_pasts() {
            self.0.log(Undo::Set { slot, old });
        }
    }

    /// The value under a key, to change. A new key is added with null.
    #[inline]
    pub fn entry(&mut self, key: &Value, equality: Equality) -> Result<&mut Value> {
        let Some(slot) = self.slot_of(key, equality) else {
            let slot = self.add_key(key.clone(), Value::NULL)?;
            // SAFETY: the slot is new, so no past needs what is in it.
            return Ok(unsafe { &mut *self.0.slot(slot) });
        };
        let slot = self.own_slot(slot);
        // SAFETY: the slot is in use, and the only other holders are pasts, which keep what is in it now.
        let value = unsafe { &mut *self.0.slot(slot) };
        value.make_present();
        if self.0.has_pasts() {
            // The journal lends in its turn, so that an inner container can be changed in place too.
            let mut old = value.clone();
            old.lend();
            self.0.log(Undo::Set { slot, old });
        }
        Ok(value)
    }

    fn add_key(&mut self, key: Value, value: Value) -> Result<usize> {
        let growth = |length: usize| (length / 2).max(2);
        // SAFETY: a record points to a block.
        let is_full =
            |record: &Record| record.slots().len() == unsafe { (*record.0.block::<Block>()).capacity } as usize;
        if !self.may_change() {
            self.copy(1);
        } else if is_full(self) && !self.0.is_unshared() {
            // Pasts point to the block, so it cannot move.
            memory::ensure(bytes(self.len() + growth(self.len())))?;
            self.copy(growth(self.len()));
        }
        let (mut block, slot) = (self.0.block::<Block>(), self.slots().len());
        value.note_home(slot);
        // SAFETY: the block moves only if this is its one reference, and has the slot before that is written.
        unsafe {
            if is_full(self) {
                let capacity = slot + growth(slot);
                block = memory::try_grow(block.cast(), bytes(slot), bytes(capacity))?.cast();
                (*block).capacity = capacity as u32;
                self.0.set_block(block);
            }
            (*block).keys.push(key)?;
            self.0.slot(slot).write(value);
            (*block).length += 1;
        }
        self.0.log(Undo::Added { slot });
        Ok(slot)
    }

    /// Takes out the entry under a key, and keeps the order of the rest. It is amortised O(1).
    pub fn remove(&mut self, key: &Value, equality: Equality) -> Result<Option<Value>> {
        self.slot_of(key, equality).map(|slot| self.remove_slot(slot)).transpose()
    }

    /// Takes out the newest entry.
    pub fn remove_last(&mut self) -> Result<Option<Value>> {
        if self.is_empty() { Ok(None) } else { self.remove_slot(self.slots().len() - 1).map(Some) }
    }

    fn remove_slot(&mut self, slot: usize) -> Result<Value> {
        self.0.settle();
        let slot = self.own_slot(slot);
        let (block, count) = (self.0.block::<Block>(), self.len());
        let position = slot - self.stored_table().base();
        if self.0.is_unshared() && count == self.slots().len() && count <= SHIFTED {
            // SAFETY: this is the only reference to the block, which forgets the last value as it is moved out.
            unsafe {
                (*block).keys.remove(position)?;
                slice::from_raw_parts_mut(self.0.slot(slot), count - slot).rotate_left(1);
                (*block).length -= 1;
                return Ok(self.0.slot(count - 1).read());
            }
        }
        let key = self.stored_keys()[position].clone();
        // SAFETY: the only other holders are pasts, which hear of the change. The slots that go hold null.
        let value = unsafe {
            (*block).keys.punch(position)?;
            let value = mem::take(&mut *self.0.slot(slot));
            (*block).length = (self.stored_table().base() + self.stored_keys().len()) as u32;
            self.0.new_notes().holes = self.stored_keys().len() - (count - 1);
            value
        };
        if self.0.has_pasts() {
            self.0.log(Undo::Removed { slot, entry: Entry { key, value: value.clone() } });
        }
        if self.slots().len() > 2 * count {
            self.compact();
        }
        Ok(value)
    }

    #[inline(always)]
    pub(super) fn close_holes(&self) {
        if self.holes() > 0 {
            self.compact();
        }
    }

    /// Moves the values to the first slots. Only `remove_slot` may call this for a record without holes.
    #[cold]
    fn compact(&self) {
        self.0.settle();
        if self.0.has_pasts() {
            self.0.log(Undo::Moved(self.entries_by_slot()));
        }
        let block = self.0.block::<Block>();
        // SAFETY: nothing borrows from a record that has holes or is being changed. The slots that go hold null.
        unsafe {
            let slots = slice::from_raw_parts_mut(self.0.slot(0), self.slots().len());
            let mut kept = 0;
            for (slot, key) in (self.stored_table().base()..).zip(self.stored_keys()) {
                if !key.is(&hole()) {
                    slots.swap(kept, slot);
                    slots[kept].note_home(kept);
                    kept += 1;
                }
            }
            if self.holes() > 0 {
                (*block).keys.close_holes()
            } else {
                (*block).keys.rebase()
            }
            (*block).length = kept as u32;
            self.0.new_notes().holes = 0;
        }
    }

    fn entries_by_slot(&self) -> Vec<Option<Entry>> {
        let mut entries = vec![None; self.stored_table().base()];
        for (key, value) in self.stored_keys().iter().zip(&self.slots()[entries.len()..]) {
            entries.push((!key.is(&hole())).then(|| Entry { key: key.clone(), value: value.clone() }));
        }
        entries
    }

    /// The entries before these changes.
    pub(super) fn as_it_was(&self, changes: &[Undo]) -> Result<Draft> {
        memory::ensure(2 * size_of_val(self.slots()))?;
        if self.holes() == 0 && changes.iter().all(|change| matches!(change, Undo::Set { .. } | Undo::Added { .. })) {
            return self.before_additions(changes);
        }
        let mut entries = self.entries_by_slot();
        for change in changes.iter().rev() {
            match change {
                Undo::Set { slot, old } => {
                    if let Some(entry) = &mut entries[*slot] {
                        entry.value = old.clone();
                    }
                }
                Undo::Added { slot } => entries.truncate(*slot),
                Undo::Removed { slot, entry } => {
                    entries.resize(entries.len().max(slot + 1), None);
                    entries[*slot] = Some(entry.clone());
                }
                Undo::Moved(before) => entries.clone_from(before),
            }
        }
        let (mut keys, mut values) = (Keys::default(), Vec::new());
        for Entry { key, value } in entries.into_iter().flatten() {
            keys.push(key)?;
            values.push(value);
        }
        Ok(Draft { keys: Some(keys), values })
    }

    /// The same if nothing has been removed, so that the key table can be copied rather than made again.
    fn before_additions(&self, changes: &[Undo]) -> Result<Draft> {
        let mut keys = self.stored_table().clone();
        let (base, mut values) = (keys.base(), self.slots()[keys.base()..].to_vec());
        for change in changes.iter().rev() {
            if let Undo::Set { slot, old } = change {
                values[slot - base] = old.clone();
            } else {
                values.pop();
                keys.punch(values.len())?;
            }
        }
        Ok(Draft { keys: Some(keys), values })
    }
}
