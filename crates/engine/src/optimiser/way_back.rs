//! The way back: the record of the plain frames that each optimised instruction stands for.
//!
//! Inlining makes one frame out of many, and leaves out the slots whose values are constants. But an error must name
//! every call, and a definition may change while its inlined copy runs. So each instruction has an [`Origin`], from
//! which the plain frames can be made again at any moment:
//!
//! ```text
//! define half { 2 / }   define halves { [half] map }
//!
//! optimised frame                      the plain frames that it stands for
//! halves, after its division           half       after `/`
//!   slots: input, output               [half]     after the call
//!                                      map        in its loop; holds [half], input, output
//!                                      halves     after `map`
//! ```
//!
//! `[half]` is in no slot of the optimised frame, so the origin has it as a constant. Error traces, redefinition and
//! observers all go through this one record, and optimised code needs no other special case for them.

use super::Item;
use crate::code::Handler;
use crate::{Code, Stack};
use std::rc::Rc;

/// A plain frame that the optimiser ran through.
pub(super) struct Inlined {
    pub(super) code: Rc<Code>,
    /// The frame that called it, and where that goes on.
    pub(super) caller: Option<Position>,
    pub(super) depth: usize,
    /// The work up to which what it calls is inlined in any case.
    pub(super) ration: usize,
    /// How many branches had been emitted when it was entered.
    pub(super) branches_before: usize,
}

/// An instruction of an inlined frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub(super) frame: usize,
    pub(super) pc: usize,
}

/// The state of the plain code just after an optimised instruction.
#[derive(Clone)]
pub(super) struct Origin {
    pub(super) next: Position,
    /// What the plain frames would hold, outermost first.
    pub(super) held: Rc<[Item]>,
    /// What would be on the data stack beneath the operands, and is not.
    pub(super) beneath: Box<[Item]>,
    /// How many slots the optimised frame holds.
    pub(super) slots: u32,
    /// The number of the innermost handler.
    pub(super) handler: Option<u32>,
    pub(super) scope: u32,
}

pub(crate) struct WayBack {
    pub(super) inlined: Vec<Inlined>,
    pub(super) origins: Vec<Origin>,
    pub(crate) handlers: Vec<Handler>,
}

impl WayBack {
    /// The plain frames, innermost first, for an optimised frame that would go on at `pc`.
    pub(crate) fn frames(&self, pc: usize) -> impl Iterator<Item = (&Rc<Code>, usize)> {
        let innermost = self.origins[pc.saturating_sub(1)].next;
        std::iter::successors(Some(innermost), |position| self.inlined[position.frame].caller)
            .map(|position| (&self.inlined[position.frame].code, position.pc))
    }

    pub(crate) fn slots_at(&self, pc: usize) -> usize {
        self.origins[pc].slots as usize
    }

    pub(crate) fn handler_at(&self, pc: usize) -> Option<u32> {
        self.origins[pc].handler
    }

    pub(crate) fn scope_at(&self, pc: usize) -> u32 {
        self.origins[pc].scope
    }

    /// Pushes what a word that has failed would have left on the stack of plain code.
    pub(crate) fn restore_stack(&self, pc: usize, held: &Stack, stack: &mut Stack) {
        let origin = &self.origins[pc.saturating_sub(1)];
        for item in &origin.beneath {
            stack.push(item.value(&held.as_slice()[held.depth() - origin.slots as usize..]));
        }
    }

    /// Replaces the slots of such a frame, which are on top, by those of the plain frames.
    pub(crate) fn restore_held(&self, pc: usize, held: &mut Stack) {
        let origin = &self.origins[pc.saturating_sub(1)];
        let slots = held.pop_vec(origin.slots as usize);
        for item in origin.held.iter() {
            held.push(item.value(&slots));
        }
    }
}
