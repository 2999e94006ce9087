//! Lets go of what the optimised frame holds as soon as nothing will read it, so that it causes no copy.

use super::way_back::Position;
use super::{Item, Optimiser};
use crate::code::{Op, slot_bit};
use catena_values::Value;

impl Optimiser<'_> {
    pub(super) fn distance(&self, slot: u32) -> u32 {
        self.state.slots - 1 - slot
    }

    pub(super) fn is_used(&self, slot: u32) -> bool {
        self.state.held.iter().chain(&self.state.pending).chain(&self.state.beneath).any(|item| item.uses(slot))
    }

    /// Counts a slot that an instruction has just made.
    pub(super) fn new_slot(&mut self) -> Item {
        self.state.emptied &= !1_u64.unbounded_shl(self.state.slots);
        self.state.slots += 1;
        Item::Slot(self.state.slots - 1)
    }

    pub(super) fn note_emptied(&mut self, slot: u32) {
        self.state.emptied |= 1_u64.unbounded_shl(slot);
    }

    /// Drops the slots on top that no item uses.
    pub(super) fn release_unused(&mut self) {
        while self.state.slots > 0 && !self.is_used(self.state.slots - 1) {
            self.state.slots -= 1;
            self.emit_beneath(Op::Release);
        }
    }

    /// Empties the other slots that no item uses.
    pub(super) fn clear_unused(&mut self) {
        let mut distances = 0;
        for slot in (0..self.state.slots).take_while(|_| self.state.slots <= u64::BITS).collect::<Vec<_>>() {
            if self.state.emptied >> slot & 1 == 0 && !self.is_used(slot) {
                distances |= 1 << self.distance(slot);
                self.note_emptied(slot);
            }
        }
        if distances != 0 {
            self.emit_beneath(Op::Clear(distances));
        }
    }

    /// Where the held items are that no plain frame will read again, if the innermost goes on at `at`.
    pub(super) fn dead_items(&self, at: Position) -> Vec<usize> {
        let (mut dead, mut end) = (Vec::new(), self.state.held.len());
        for (code, pc) in self.frames(at) {
            let Some(plain) = code.plain() else { break };
            let site = &plain.sites[pc];
            end -= site.held as usize;
            for slot in 0..site.held {
                let is_null = matches!(&self.state.held[end + slot as usize], Item::Constant(value) if value.is_null());
                if !site.is_live(slot) && !is_null && plain.changed_slots & slot_bit(slot) == 0 {
                    dead.push(end + slot as usize);
                }
            }
        }
        dead
    }

    /// Forgets those items, so that paths which differ only in them can meet.
    pub(super) fn forget_dead_items(&mut self, at: Position) {
        for index in self.dead_items(at) {
            self.state.held[index] = Item::Constant(Value::NULL);
        }
    }
}
