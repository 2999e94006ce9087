//! Changing a shared container in place, by leaving its other holders a way back.
//!
//! In `x @ 7 i <REC! x !` the variable still holds the record while it is changed, and is overwritten just after. A
//! copy would be wasted, but nobody knows that yet. So the variable *lends* the record: its value is replaced by a
//! **past**, which is the same block and a mark in that block's journal of changes.
//!
//! ```text
//!                  x                 on the stack      journal
//! x @              {a: 1}            the same block
//! 7 'a' <REC!      past, mark 0      {a: 7}            slot 0 was 1
//! x !              {a: 7}                              (dropped with the last past)
//! ```
//!
//! If the variable is read after all, say after an error, the past is *resolved*: the block is copied and the journal
//! undone in the copy. That is the copy that the change would have made, so lending never costs more than copying.
//!
//! A slot of another container can lend in the same way, which makes nested updates cheap. Whoever keeps a past
//! resolves it before it is read, so no word ever sees one.

#![allow(unsafe_code)]

use super::notes::Undo;
use super::raw::{Identity, Value, tag};
use super::{Keys, List, Record};
use crate::{Result, memory};
use std::cell::RefCell;
use std::mem::{self, ManuallyDrop};

#[repr(C)]
struct Past {
    count: usize,
    /// The container, which has changed since; or once there is no mark, the container as it was.
    value: Value,
    /// How long the journal was when the container was lent.
    mark: Option<usize>,
    is_in_container: bool,
}

thread_local! {
    /// The unresolved pasts that containers have got. A change could put such a container into the one that it has
    /// lent, and the cycle would never be freed. So they are few, and none outlasts a run.
    static IN_CONTAINERS: RefCell<Vec<Identity>> = const { RefCell::new(Vec::new()) };
}

const MOST_IN_CONTAINERS: usize = 16;

/// A container's contents as they were. Some may be pasts themselves.
pub(super) struct Draft {
    /// `None` for a list.
    pub keys: Option<Keys>,
    pub values: Vec<Value>,
}

impl Value {
    /// Whether this is a past, which must be [resolved](Value::present) before it is used.
    #[inline(always)]
    pub fn is_past(&self) -> bool {
        self.tag() == tag::PAST
    }

    /// The value that this stands for: itself, unless it is a past.
    #[inline(always)]
    pub fn present(&self) -> &Value {
        if self.is_past() { resolve(self) } else { self }
    }

    /// Replaces a past by the value that it stands for.
    #[inline(always)]
    pub fn make_present(&mut self) {
        if self.is_past() {
            std::hint::cold_path();
            *self = resolve(self).clone();
        }
    }

    /// Whether both are lists or records, and have one block.
    #[inline(always)]
    pub fn shares_block(&self, other: &Value) -> bool {
        self.payload() == other.payload() && self.tag() == other.tag() && self.has_slots()
    }

    /// How many holders of a list or record, besides this one, would see a change to it.
    #[inline]
    pub fn other_holders(&self) -> usize {
        if !self.has_slots() {
            return 0;
        }
        // SAFETY: it has slots, and the notes are only read.
        self.references() - 1 - unsafe { self.notes() }.map_or(0, |notes| notes.pasts)
    }

    /// Replaces a list or record by its past, so that others may change it in place.
    #[inline]
    pub fn lend(&mut self) {
        if !self.has_slots() {
            return;
        }
        let block = memory::allocate(size_of::<Past>()).cast::<Past>();
        // SAFETY: it has slots, and the block is new. The past takes over the reference.
        unsafe {
            let notes = self.new_notes();
            notes.pasts += 1;
            let mark = Some(notes.journal.len());
            let value = self.replace(Value::from_parts(tag::PAST, 0, block.expose_provenance() as u64));
            block.write(Past { count: 1, value, mark, is_in_container: false });
        }
    }

    /// The slot of other containers in which this one may be.
    #[inline]
    pub fn home(&self) -> Option<usize> {
        // SAFETY: it has slots, and the notes are only read.
        if self.has_slots() { unsafe { self.notes() }?.home.map(|slot| slot as usize) } else { None }
    }

    /// Whether this is a container that has the other in the other's [home](Value::home).
    #[inline]
    pub fn is_home_of(&self, inner: &Value) -> bool {
        // SAFETY: the slot is read only if it holds a value.
        inner
            .home()
            .is_some_and(|slot| self.filled_slots().contains(&slot) && unsafe { &*self.slot(slot) }.shares_block(inner))
    }

    /// Has this container [lend](Value::lend) the inner one, if it [is its home](Value::is_home_of).
    ///
    /// # Safety
    /// Nothing has borrowed this container's items, through any of its references.
    pub unsafe fn lend_item(&self, inner: &Value) {
        let Some(slot) = inner.home().filter(|_| self.is_home_of(inner)) else { return };
        self.settle();
        if IN_CONTAINERS.with_borrow(Vec::len) >= MOST_IN_CONTAINERS {
            resolve_those_in_containers();
        }
        // SAFETY: the slot holds a value that nobody is looking at, and from now on readers settle it first.
        unsafe {
            let item = &mut *self.slot(slot);
            item.lend();
            (*item.block::<Past>()).is_in_container = true;
            IN_CONTAINERS.with_borrow_mut(|all| all.push(item.identity()));
            self.new_notes().lent = Some(slot as u32);
        }
    }

    /// The slot of a list or record that may hold a past.
    #[inline(always)]
    pub(super) fn lent_slot(&self) -> Option<usize> {
        // SAFETY: it has slots, and the notes are only read.
        if self.has_slots() { unsafe { self.notes() }?.lent.map(|slot| slot as usize) } else { None }
    }

    /// Makes sure that no slot of a list or record holds a past.
    #[inline(always)]
    pub(super) fn settle(&self) {
        if let Some(slot) = self.lent_slot() {
            settle_slot(self, slot);
        }
    }

    /// Whether a list or record may be changed in place if that is [logged](Value::log), given that so many other
    /// holders would not see the change. A journal that has grown as large as a copy gives way to one.
    #[inline]
    pub(super) fn may_change_in_place(&self, unaffected: usize) -> bool {
        // SAFETY: it has slots, and the notes are only read.
        let weight = || unsafe { self.notes() }.map_or(0, |notes| notes.weight);
        self.has_slots() && self.other_holders() == unaffected && weight() <= 16 + self.filled_slots().len() / 2
    }

    /// Whether any past needs to hear of changes to this list or record.
    #[inline]
    pub(super) fn has_pasts(&self) -> bool {
        // SAFETY: it has slots, and the notes are only read.
        self.has_slots() && unsafe { self.notes() }.is_some_and(|notes| notes.pasts > 0)
    }

    /// Records a change to a list or record, if any past needs that.
    #[inline]
    pub(super) fn log(&self, undo: Undo) {
        if self.has_pasts() {
            // SAFETY: it has slots, and pushing drops nothing.
            let notes = unsafe { self.new_notes() };
            notes.weight += if let Undo::Moved(slots) = &undo { slots.len() } else { 1 };
            notes.journal.push(undo);
        }
    }
}

#[cold]
fn settle_slot(container: &Value, slot: usize) {
    // SAFETY: nothing can have borrowed a slot that holds a past, since every reader comes here first.
    unsafe {
        if container.filled_slots().contains(&slot) && (*container.slot(slot)).is_past() {
            let present = resolve(&*container.slot(slot)).clone();
            drop((*container.slot(slot)).replace(present));
        }
        container.new_notes().lent = None;
    }
}

/// Resolves the pasts that containers hold. The machine does this when a run ends.
pub fn resolve_those_in_containers() {
    while let Some(identity) = IN_CONTAINERS.with_borrow(|all| all.last().copied()) {
        // SAFETY: a past takes itself off the list when it is freed.
        let past = unsafe { ManuallyDrop::new(mem::transmute::<Identity, Value>(identity)) };
        resolve(&Value::clone(&past));
    }
}

/// # Safety
/// The value is a past.
#[inline]
unsafe fn mark_of(past: &Value) -> Option<usize> {
    // SAFETY: passed on from the caller.
    unsafe { (*past.block::<Past>()).mark }
}

/// A past whose contents have been worked out, and how many of those are known to be no unresolved pasts.
struct Resolving {
    past: Value,
    draft: Result<Draft>,
    checked: usize,
}

/// Pasts can hold pasts to any depth, so this keeps its own stack.
#[cold]
fn resolve(past: &Value) -> &Value {
    let mut open = Vec::new();
    // SAFETY: only pasts are started, and a resolved past never changes again.
    unsafe {
        open.extend(start_resolving(past));
        while let Some(top) = open.last_mut() {
            if let Some(item) = top.draft.as_ref().ok().and_then(|draft| draft.values.get(top.checked)) {
                let inner = if item.is_past() { start_resolving(item) } else { None };
                top.checked += 1;
                open.extend(inner);
            } else if let Some(Resolving { past, draft, .. }) = open.pop() {
                let value = memory::or_stop(draft.and_then(Draft::finish));
                let container = (*past.block::<Past>()).value.replace(value);
                end_loan(past.block(), &container);
            }
        }
        &(*past.block::<Past>()).value
    }
}

/// `None` if that is all that the past needs.
///
/// # Safety
/// The value is a past.
unsafe fn start_resolving(past: &Value) -> Option<Resolving> {
    // SAFETY: an unresolved past holds a list or record with notes. The journal is taken out while it is used.
    unsafe {
        let mark = mark_of(past)?;
        let container = &mut (*past.block::<Past>()).value;
        let mut journal = mem::take(&mut container.new_notes().journal);
        let is_simple = |undo: &Undo| match undo {
            Undo::Set { old, .. } => !old.is_past(),
            other => matches!(other, Undo::Added { .. }),
        };
        // If the changed container is gone, as after an error, nothing needs to be copied.
        let is_dense = container.as_record().is_none_or(|record| record.len() == record.slots().len());
        if container.is_unshared()
            && is_dense
            && container.lent_slot().is_none()
            && journal[mark..].iter().all(is_simple)
        {
            end_loan(past.block(), container);
            for undo in journal.drain(mark..).rev() {
                undo_in_place(container, undo);
            }
            return None;
        }
        let draft = match container.as_record() {
            Some(record) => record.as_it_was(&journal[mark..]),
            None => container.as_list().unwrap_or(&List::new()).as_it_was(&journal[mark..]),
        };
        container.new_notes().journal = journal;
        Some(Resolving { past: past.clone(), draft, checked: 0 })
    }
}

fn undo_in_place(container: &mut Value, undo: Undo) {
    match undo {
        // SAFETY: the container is unshared, and no slot has been emptied since the change.
        Undo::Set { slot, old } => drop(unsafe { (*container.slot(slot)).replace(old) }),
        _ => {
            if let Some(record) = container.as_record_mut() {
                memory::or_stop(record.remove_last());
            }
        }
    }
}

impl Draft {
    fn finish(self) -> Result<Value> {
        let values = self.values.into_iter().map(|mut value| {
            value.make_present();
            value
        });
        Ok(match self.keys {
            Some(keys) => Record::from_values(keys, values).into(),
            None => List::collect(values)?.into(),
        })
    }
}

/// # Safety
/// `past` is unresolved, and `container` is what it has held.
#[inline]
unsafe fn end_loan(past: *mut Past, container: &Value) {
    // SAFETY: the container has notes. They are not in use while an entry of the journal is dropped.
    unsafe {
        (*past).mark = None;
        if mem::take(&mut (*past).is_in_container) {
            // While the thread ends the list may be gone.
            let _ = IN_CONTAINERS.try_with(|all| all.borrow_mut().retain(|other| other.payload != past.addr() as u64));
        }
        let notes = container.new_notes();
        notes.pasts -= 1;
        if notes.pasts == 0 {
            notes.weight = 0;
            while let Some(undo) = container.new_notes().journal.pop() {
                drop(undo);
            }
        }
    }
}

/// # Safety
/// `block` is a past's block to which nothing refers.
pub(super) unsafe fn free(block: *mut u8) {
    let past = block.cast::<Past>();
    // SAFETY: the block owns its value, and was allocated with this size.
    unsafe {
        let value = (&raw const (*past).value).read();
        if (*past).mark.is_some() {
            end_loan(past, &value);
        }
        memory::release(block, size_of::<Past>());
    }
}
