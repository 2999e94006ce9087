//! Finds who else holds a container that a word is about to change, and has them [lend](catena_values::value::past) it.
//!
//! This runs only when the other way is a copy, and looks no further than a copy is worth. If any holder is not found,
//! or cannot lend, nobody does.

#![allow(unsafe_code)]

use super::Machine;
use catena_values::{End, List, Result, Value};

/// A container of up to so many items is simply copied.
const SMALL: usize = 8;
/// A container that has more other holders is taken to be shared for good.
const MOST_HOLDERS: usize = 4;
/// How far down each stack holders are looked for.
const NEAR_TOP: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Holder {
    /// A variable, or a value that has been set aside to be put back later.
    Place(*mut Value),
    /// A container that has it as an item.
    Container(*const Value),
}

/// The holders of one container that have been found so far.
struct Search<'a> {
    container: &'a Value,
    has_home: bool,
    wanted: usize,
    found: [Option<Holder>; MOST_HOLDERS],
    count: usize,
}

impl Search<'_> {
    #[inline(always)]
    fn is_done(&self) -> bool {
        self.count == self.wanted
    }

    fn add(&mut self, holder: Holder) -> bool {
        let is_same = |known: &Holder| match (*known, holder) {
            // SAFETY: both point to values that the machine holds.
            (Holder::Container(a), Holder::Container(b)) => unsafe { (*a).shares_block(&*b) },
            (a, b) => a == b,
        };
        let is_new = !self.is_done() && !self.found.iter().flatten().any(is_same);
        if is_new {
            self.found[self.count] = Some(holder);
            self.count += 1;
        }
        is_new
    }

    /// Looks at a place that can lend, and tells whether it is or has a new holder.
    #[inline(always)]
    fn look_at(&mut self, place: *mut Value) -> bool {
        // SAFETY: it points to a value that the machine holds.
        let value = unsafe { &*place };
        if value.shares_block(self.container) { self.add(Holder::Place(place)) } else { self.look_inside(value) }
    }

    #[inline(always)]
    fn look_inside(&mut self, value: &Value) -> bool {
        self.has_home && value.is_home_of(self.container) && self.add(Holder::Container(value))
    }
}

fn near_top(values: &[Value]) -> &[Value] {
    &values[values.len().saturating_sub(NEAR_TOP)..]
}

impl Machine {
    #[inline(always)]
    pub(crate) fn claim(&mut self, container: &Value) {
        if container.is_counted() && !container.is_unshared() && container.size() > Some(SMALL) {
            self.claim_shared(container);
        }
    }

    #[inline(never)]
    fn claim_shared(&mut self, container: &Value) {
        // Mostly one variable holds it, and has lent it before.
        let lender = self
            .variables
            .lenders
            .into_iter()
            .find(|lender| self.variables.values.get(*lender).is_some_and(|value| value.shares_block(container)));
        match lender {
            Some(lender) if container.other_holders() == 1 => self.variables.values[lender].lend(),
            _ => self.ask_holders(container, 0),
        }
    }

    /// The values near the top of the stacks, and those that machine code has in registers.
    fn values_at_hand(&self) -> impl Iterator<Item = &Value> {
        near_top(self.stack.as_slice())
            .iter()
            .chain(near_top(self.calls.held.as_slice()))
            .chain(self.native.in_registers())
    }

    /// Has all the other holders lend a container, but for so many that will not see the change.
    #[inline(never)]
    pub(crate) fn ask_holders(&mut self, container: &Value, unaffected: usize) {
        let wanted = container.other_holders() - unaffected;
        if wanted == 0 || wanted > MOST_HOLDERS {
            return;
        }
        let has_home = container.home().is_some();
        let mut search = Search { container, has_home, wanted, found: [None; MOST_HOLDERS], count: 0 };
        let (variables, count) = (self.variables.values.as_mut_ptr(), self.variables.values.len());
        for lender in self.variables.lenders {
            if lender < count && !search.is_done() {
                search.look_at(variables.wrapping_add(lender));
            }
        }
        if !search.is_done() {
            if has_home {
                for value in self.values_at_hand() {
                    search.look_inside(value);
                }
            }
            for set_aside in self.stack.saved_mut(NEAR_TOP).chain(self.bindings.trail.top_mut(2 * NEAR_TOP)) {
                search.look_at(set_aside);
            }
            let worth = 16 + 2 * container.size().unwrap_or(0);
            for index in (0..count).rev().take(worth) {
                if search.is_done() {
                    break;
                } else if search.look_at(variables.wrapping_add(index)) {
                    self.variables.lenders = [index, self.variables.lenders[0]];
                }
            }
        }
        if !search.is_done() {
            return;
        }
        for holder in search.found.into_iter().flatten() {
            // SAFETY: the machine holds these values, and has not changed since they were found. The running word has
            // only its operands, and no word keeps a borrow of a container while other code runs.
            unsafe {
                match holder {
                    Holder::Place(place) => (*place).lend(),
                    Holder::Container(outer) => (*outer).lend_item(container),
                }
            }
        }
    }

    #[inline(always)]
    pub(crate) fn push_onto(&mut self, list: &mut List, end: End, item: Value) -> Result<()> {
        if !list.as_value().is_unshared() && list.len() > SMALL && list.is_hindered_by_others(end, &item) {
            return self.push_onto_shared(list, end, item);
        }
        if end == End::Back { list.push(item) } else { list.push_front(item) }
    }

    fn push_onto_shared(&mut self, list: &mut List, end: End, item: Value) -> Result<()> {
        let clear = self.values_at_hand().filter(|other| list.is_clear_of(other, end)).count();
        self.ask_holders(list.as_value(), clear);
        // SAFETY: each value at hand has a reference of its own.
        unsafe { list.push_beside_others(end, item, clear) }
    }
}
