//! Entering native code, and taking its frames back when it leaves.

#![allow(unsafe_code)]

use super::{Backend, CompiledLoop, Entry, Function, Job, LEFT, MachineCode, NONE, Reason, arity};
use crate::Code;
use crate::machine::interpreter::Exit;
use crate::machine::{Frame, Machine, Stack};
use catena_values::{Fault, Result};
use std::rc::Rc;

/// How much of the native stack compiled calls may use. Deeper ones go on from heap frames.
const STACK_BUDGET: usize = 96 << 10;

/// A native frame that has left.
pub(super) struct Left {
    pub(super) frame: Frame,
    pub(super) slots: usize,
    pub(super) values: usize,
    pub(super) reason: Reason,
}

/// The machine's side of the native tier.
#[derive(Default)]
pub(in crate::machine) struct Runtime {
    pub(in crate::machine) backend: Option<Box<dyn Backend>>,
    pub(in crate::machine) counts_steps: bool,
    pub(in crate::machine) stack_limit: usize,
    /// Innermost first. Their slots and values are on the stacks in that order too.
    pub(super) left: Vec<Left>,
    pub(super) fault: Option<Fault>,
    pub(super) has_unexpected_request: bool,
}

impl Machine {
    /// Lets hot code be compiled by this.
    pub fn set_backend(&mut self, backend: Box<dyn Backend>) {
        self.native.backend = Some(backend);
    }

    /// Counts a call of optimised code, and tells whether it should run natively.
    #[inline(always)]
    pub(in crate::machine) fn is_native_due(&self, code: &Code) -> bool {
        code.compiled.rounds.set(0);
        self.heats_up(code)
    }

    /// The same for a round of a loop. Code that is called again and again is not also compiled for each short loop.
    #[inline(always)]
    pub(in crate::machine) fn is_loop_due(&self, code: &Code) -> bool {
        let rounds = code.compiled.rounds.replace(code.compiled.rounds.get().saturating_add(1));
        self.heats_up(code) && rounds >= self.settings.tiers.native / 2
    }

    #[inline(always)]
    fn heats_up(&self, code: &Code) -> bool {
        let heat = code.heat.get();
        if heat < self.settings.tiers.native {
            code.heat.set(heat + 1);
            return false;
        }
        code.stamp != 0 && self.native.backend.is_some() && heat < u32::MAX
    }

    /// The function for valid optimised code, compiled now if need be.
    #[inline]
    pub(super) fn function(&mut self, code: &Code, entry: Entry) -> Option<usize> {
        code.compiled.address(entry).or_else(|| self.compile(code, entry))
    }

    #[cold]
    fn compile(&mut self, code: &Code, entry: Entry) -> Option<usize> {
        if matches!(entry, Entry::Integers(count) if !arity::has(self, code, count, &mut Vec::new())) {
            return None;
        }
        // A backend that fails once is not put back, and the machine just interprets.
        let mut backend = self.native.backend.take()?;
        let MachineCode { address, owner } = backend.compile(&mut Job { machine: self, code, entry })?;
        self.native.backend = Some(backend);
        // Optimising its callees may have filled the table of versions, and so ended the epoch.
        if code.stamp != self.stamp() {
            return None;
        }
        code.compiled.owners.borrow_mut().push(owner);
        match entry {
            Entry::At(pc @ 1..) => code.compiled.loops.borrow_mut().push(CompiledLoop { start: pc, address }),
            _ => code.compiled.start(entry).set(address),
        }
        Some(address)
    }

    /// Runs an optimised frame natively from the start of its code or of a loop. Gives the frame that is then
    /// the running one, and what has become of it unless it is simply to be interpreted.
    pub(in crate::machine) fn run_natively(&mut self, frame: Frame) -> Result<(Frame, Option<Exit>)> {
        if frame.code.stamp != self.stamp() {
            return Ok((frame, None));
        }
        let Some(address) = self.function(&frame.code, Entry::At(frame.pc)) else {
            return Ok((frame, None));
        };
        self.native.stack_limit =
            (&raw const address).addr().saturating_sub(STACK_BUDGET >> self.versions.outer_runs.min(16));
        // SAFETY: the backend vouches for the function, which the frame's code owns. All code that it calls is
        // among the machine's versions, which are kept until it has returned.
        let result = unsafe {
            std::mem::transmute::<*const (), Function>(std::ptr::with_exposed_provenance(address))(self, NONE, 0)
        };
        self.versions.drop_retired();
        if result.head != LEFT {
            return Ok((frame, Some(Exit::Return)));
        }
        let innermost = self.take_frames_back()?;
        let exit = match self.native.fault.take() {
            Some(fault) => Some(Exit::Fault(fault)),
            None if std::mem::take(&mut self.native.has_unexpected_request) => Some(Exit::UnexpectedRequest),
            None => self.calls.request.is_some().then_some(Exit::Request),
        };
        Ok((innermost, exit))
    }

    /// Puts the native frames on the heap, and gives the innermost.
    fn take_frames_back(&mut self) -> Result<Frame> {
        let mut left = std::mem::take(&mut self.native.left);
        if left.len() > 1 {
            reorder(&mut self.calls.held, &left, |frame| frame.slots);
            reorder(&mut self.stack, &left, |frame| frame.values);
        }
        let mut frames = left.drain(..).rev();
        let Left { frame: mut innermost, mut reason, .. } = frames.next().expect("a function that leaves says so");
        for callee in frames {
            if let Err(fault) = self.calls.make_room_for_frame() {
                self.native.fault = None;
                return Err(fault);
            }
            self.calls.suspend(innermost, &callee.frame.code);
            (innermost, reason) = (callee.frame, callee.reason);
        }
        self.native.left = left;
        if reason == Reason::WrongGuess {
            let has_floats = self.stack.as_slice().iter().rev().take(2).any(|value| value.as_float().is_some());
            // A call that brought no value back in registers is found out only after it.
            let is_after_call = innermost.pc > 0
                && self.stack.depth() == 0
                && matches!(innermost.code.ops[innermost.pc - 1], crate::Op::Call(_));
            let pc = innermost.pc - usize::from(is_after_call);
            innermost
                .code
                .compiled
                .note_wrong_guess(pc, has_floats || matches!(innermost.code.ops[pc], crate::Op::Call(_)));
        }
        Ok(innermost)
    }
}

/// Puts the parts that the frames have pushed, innermost first, in the opposite order.
fn reorder(stack: &mut Stack, left: &[Left], count: fn(&Left) -> usize) {
    let mut rest = stack.top_mut(left.iter().map(count).sum());
    rest.reverse();
    for frame in left.iter().rev() {
        let own;
        (own, rest) = rest.split_at_mut(count(frame));
        own.reverse();
    }
}

/// Another reference to code that native code knows by its address.
///
/// # Safety
/// The address is that of code in an `Rc` that is alive.
pub(super) unsafe fn share(code: *const Code) -> Rc<Code> {
    // SAFETY: passed on from the caller.
    unsafe {
        Rc::increment_strong_count(code);
        Rc::from_raw(code)
    }
}
