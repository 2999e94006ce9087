//! Finds the last read of each slot, and makes it move the value, so that a dead slot causes no copy.
//!
//! ```text
//! define put(table k) { table k 1 hash_set k inc }
//!
//! Hold k, Hold table, TakeLocal table, Local k, …, TakeLocal k, …
//! ```
//!
//! `hash_set` then has the only reference to the table, and changes it in place.

use super::{Op, Site};

/// Slots from this one on are taken to be always live.
const TRACKED: u32 = u64::BITS;

fn bit(slot: u32) -> u64 {
    if slot < TRACKED { 1 << slot } else { 0 }
}

impl Site {
    /// Whether a slot may be read again, from just before this instruction on.
    pub(crate) fn is_live(&self, slot: u32) -> bool {
        slot >= TRACKED || self.live & bit(slot) != 0
    }

    fn slot(&self, distance: u32) -> u32 {
        self.held.wrapping_sub(1 + distance)
    }
}

/// Notes at each site which slots are live, and turns the last reads into moves.
pub(super) fn move_last_reads(ops: &mut [Op], sites: &mut [Site]) {
    let mut has_changed = sites.iter().any(|site| site.held > 0);
    while std::mem::take(&mut has_changed) {
        for pc in (0..ops.len()).rev() {
            let (site, after) = (&sites[pc], live_after(ops, sites, pc));
            let live = match ops[pc] {
                Op::Hold => after & !bit(site.held),
                Op::Release => after & !bit(site.slot(0)),
                Op::SetLocal { slot } => after & !bit(site.slot(slot)),
                Op::Unhold => after | bit(site.slot(0)),
                Op::Local { slot }
                | Op::TakeLocal { slot }
                | Op::Next { slot, .. }
                | Op::CountDown { slot, .. }
                | Op::CountUp { slot }
                | Op::Gather { slot } => after | bit(site.slot(slot)),
                _ => after,
            };
            has_changed |= live != site.live;
            sites[pc].live = live;
        }
    }
    for pc in 0..ops.len() {
        if let Op::Local { slot } = ops[pc]
            && sites[pc].slot(slot) < TRACKED
            && live_after(ops, sites, pc) & bit(sites[pc].slot(slot)) == 0
        {
            ops[pc] = Op::TakeLocal { slot };
        }
    }
}

fn live_after(ops: &[Op], sites: &[Site], pc: usize) -> u64 {
    let mut live = 0;
    if !matches!(ops[pc], Op::Jump(_) | Op::Loop(_) | Op::Return { .. }) {
        live |= sites[pc + 1].live;
    }
    if let Some(target) = ops[pc].target() {
        live |= sites[target].live;
    }
    // A fault may lead to the handler from anywhere in its reach.
    if let Some(handler) = sites[pc].within_try.and_then(|start| ops[start as usize].target()) {
        live |= sites[handler].live;
    }
    live
}
