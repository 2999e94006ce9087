//! Changes to a list whose buffer others may hold.

#![allow(unsafe_code)]

use super::list::Buffer;
use super::notes::Undo;
use super::past::Draft;
use super::raw::tag;
use super::{End, List, Value};
use crate::{Result, memory};

impl List {
    /// Replaces an item, which must exist. After an error nothing has changed.
    #[inline]
    pub fn set(&mut self, index: usize, item: Value) -> Result<()> {
        assert!(index < self.len());
        if !self.0.is_unshared() && !self.0.may_change_in_place(0) {
            self.copy_to_replace(index)?;
        }
        let slot = self.window().start + index;
        item.note_home(slot);
        // SAFETY: the slot is in the window, and the only other holders are pasts, which hear of the change.
        let old = unsafe { (*self.0.slot(slot)).replace(item) };
        if self.0.has_pasts() {
            self.0.log(Undo::Set { slot, old });
        }
        Ok(())
    }

    /// Makes this a copy, without resolving a past in the place that is about to be overwritten.
    fn copy_to_replace(&mut self, index: usize) -> Result<()> {
        if self.0.lent_slot() != Some(self.window().start + index) {
            self.0.settle();
        }
        let mut copy = List::with_room(0, self.len())?;
        // SAFETY: the copy has room for every item.
        unsafe { copy.write_all_at_end(self.slots().iter().cloned()) };
        *self = copy;
        Ok(())
    }

    /// The slot next to one end of the window, if the buffer has it.
    #[inline]
    fn slot_beside(&self, end: End) -> Option<usize> {
        if !self.0.is_counted() {
            return None;
        }
        // SAFETY: a counted list has a buffer.
        let capacity = unsafe { (*self.0.block::<Buffer>()).capacity } as usize;
        match end {
            End::Front => self.window().start.checked_sub(1),
            End::Back => Some(self.window().end).filter(|slot| *slot < capacity),
        }
    }

    /// Whether adding this item would cause a copy that the buffer's other holders can prevent.
    #[inline]
    pub fn is_hindered_by_others(&self, end: End, item: &Value) -> bool {
        let Some(slot) = self.slot_beside(end).filter(|_| !self.0.is_unshared()) else { return false };
        self.0.filled_slots().contains(&slot) || (item.is_counted() && item.tag() != tag::TEXT)
    }

    /// Whether the other value is a window on the same buffer that does not cover the slot beside this end.
    #[inline]
    pub fn is_clear_of(&self, other: &Value, end: End) -> bool {
        let is_clear = |other: &List| self.slot_beside(end).is_some_and(|slot| !other.window().contains(&slot));
        other.shares_block(&self.0) && other.as_list().is_some_and(is_clear)
    }

    /// Adds an item at one end. After an error nothing has changed.
    ///
    /// # Safety
    /// So many other references to the buffer are [clear](List::is_clear_of) of that end, and none is in a container.
    #[inline]
    pub unsafe fn push_beside_others(&mut self, end: End, item: Value, clear: usize) -> Result<()> {
        self.push_slowly(end, item, clear)
    }

    #[inline(never)]
    pub(super) fn push_slowly(&mut self, end: End, item: Value, clear: usize) -> Result<()> {
        if !self.0.is_counted() && end == End::Back {
            *self = List::with_room(0, 4)?;
            return self.push(item);
        }
        let is_writable = |slot: &usize| {
            let is_free = !self.0.filled_slots().contains(slot);
            self.0.may_change_in_place(clear) || (is_free && self.is_out_of_reach(&item))
        };
        if self.slot_beside(end).filter(is_writable).is_none() {
            self.reserve(usize::from(end == End::Front), usize::from(end == End::Back))?;
        }
        let (buffer, window) = (self.0.block::<Buffer>(), self.window());
        let (slot, window) = match end {
            End::Front => (window.start - 1, window.start - 1..window.end),
            End::Back => (window.end, window.start..window.end + 1),
        };
        item.note_home(slot);
        // SAFETY: the buffer has the slot, and no window covers it but those of pasts, which hear of the change.
        unsafe {
            self.set_window(window);
            if self.0.filled_slots().contains(&slot) {
                let old = (*self.0.slot(slot)).replace(item);
                self.0.log(Undo::Set { slot, old });
            } else {
                self.0.slot(slot).write(item);
                (*buffer).low = (*buffer).low.min(slot as u32);
                (*buffer).high = (*buffer).high.max(slot as u32 + 1);
            }
        }
        Ok(())
    }

    /// Makes this list go on over another that follows it in the same buffer, and tells whether there is such.
    #[inline]
    pub(super) fn join_with_neighbour(&mut self, other: &List) -> bool {
        let are_neighbours = self.0.shares_block(&other.0) && self.window().end == other.window().start;
        if are_neighbours {
            // SAFETY: both windows hold values.
            unsafe { self.set_window(self.window().start..other.window().end) };
        }
        are_neighbours
    }

    /// Whether the item can go into this buffer without making a cycle, which would never be freed. The search
    /// gives up, and says no, when it has cost as much as a copy would.
    fn is_out_of_reach(&self, item: &Value) -> bool {
        let mut budget = self.len().max(64);
        !item.is_counted() || self.is_out_of_reach_from(item, &mut budget, 0)
    }

    fn is_out_of_reach_from(&self, from: &Value, budget: &mut usize, depth: usize) -> bool {
        const DEEPEST: usize = 32;
        let inside = match from.tag() {
            _ if depth == DEEPEST || from.shares_block(&self.0) || from.is_past() || from.is_deferred() => {
                return false;
            }
            tag::OBJECT => match from.as_any_object().and_then(|object| object.held_values()) {
                Some(values) => values,
                None => return false,
            },
            tag::LIST | tag::RECORD => {
                let keys = from.as_record().map(|record| record.stored_keys().as_value());
                if keys.is_some_and(|keys| !self.is_out_of_reach_from(keys, budget, depth + 1)) {
                    return false;
                }
                let filled = from.filled_slots();
                // SAFETY: those slots hold values, all of which the block keeps alive, whatever the window is.
                unsafe { std::slice::from_raw_parts(from.slot(filled.start), filled.len()) }
            }
            _ => return true,
        };
        let Some(left) = budget.checked_sub(inside.len()) else { return false };
        *budget = left;
        inside.iter().all(|item| !item.is_counted() || self.is_out_of_reach_from(item, budget, depth + 1))
    }

    /// The items before these changes.
    pub(super) fn as_it_was(&self, changes: &[Undo]) -> Result<Draft> {
        memory::ensure(size_of_val(self.slots()))?;
        let (window, mut values) = (self.window(), self.slots().to_vec());
        for change in changes.iter().rev() {
            if let Undo::Set { slot, old } = change
                && window.contains(slot)
            {
                values[slot - window.start] = old.clone();
            }
        }
        Ok(Draft { keys: None, values })
    }
}
