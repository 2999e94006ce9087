//! Entering native code, and taking its frames back when it leaves.

#![allow(unsafe_code)]

use super::layout::MOST_AT_HAND;

use super::{Backend, Entry, Function, Job, LEFT, MachineCode, NONE, Reason, arity};
use crate::machine::dispatch::Exit;
use crate::machine::{Frame, Machine, Request, Stack};
use crate::{Code, Op};
use catena_values::{Fault, Value};
use std::mem::MaybeUninit;
use std::rc::Rc;

/// How much of the native stack compiled calls may use. Deeper ones go on from heap frames.
fn stack_budget() -> usize {
    const LEAST: usize = 96 << 10;
    const MOST: usize = 2 << 20;
    // The rest is for words that recurse, and for the host's.
    stacker::remaining_stack().map_or(LEAST, |left| (left / 4).clamp(LEAST, MOST))
}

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
    /// The innermost function has left only because its callee is still being compiled.
    pub(super) is_waiting: bool,
    pub(super) results: Room<4>,
    pub(super) at_hand: Room<MOST_AT_HAND>,
    pub(super) at_hand_count: usize,
}

/// Places through which values go between native code and Rust. They own nothing.
#[repr(transparent)]
pub(super) struct Room<const N: usize>(pub [MaybeUninit<Value>; N]);

impl<const N: usize> Default for Room<N> {
    fn default() -> Room<N> {
        Room([const { MaybeUninit::uninit() }; N])
    }
}

impl Runtime {
    /// Some of the values that native code has in registers while it calls the running word.
    pub(in crate::machine) fn in_registers(&self) -> impl Iterator<Item = &Value> {
        // SAFETY: the function that has written so many holds a reference to each until the word returns.
        self.at_hand.0[..self.at_hand_count].iter().map(|value| unsafe { value.assume_init_ref() })
    }
}

impl Machine {
    /// Lets hot code be compiled by this.
    pub fn set_backend(&mut self, backend: Box<dyn Backend>) {
        self.native.backend = Some(backend);
    }

    /// Counts a call of optimised code, and tells whether it should run natively.
    #[inline(always)]
    pub(in crate::machine) fn is_native_due(&self, code: &Code) -> bool {
        // Code that has a function and is interpreted all the same has left it early, and needs a way back in.
        if code.compiled.address(Entry::At(0)).is_none() {
            code.compiled.rounds.set(0);
        }
        self.heats_up(code)
    }

    /// The same for a round of a loop. Code that is called again and again is not also compiled for each short loop.
    #[inline(always)]
    pub(in crate::machine) fn is_loop_due(&self, code: &Code) -> bool {
        let rounds = code.compiled.rounds.replace(code.compiled.rounds.get().saturating_add(1));
        self.heats_up(code) && (rounds >= self.settings.tiers.native / 2)
    }

    /// Long code takes longer to compile, and may be hot in only a small part.
    #[inline(always)]
    fn native_threshold(&self, code: &Code) -> u64 {
        u64::from(self.settings.tiers.native) * (128 + code.ops.len() as u64) / 128
    }

    #[inline(always)]
    fn heats_up(&self, code: &Code) -> bool {
        let heat = code.heat.get();
        if u64::from(heat) < self.native_threshold(code) {
            code.heat.set(heat.saturating_add(1));
            return false;
        }
        code.stamp != 0 && self.native.backend.is_some() && self.settings.tiers.native < u32::MAX
    }

    /// The function for valid optimised code, if it is there yet. If not, it is ordered.
    #[inline]
    pub(super) fn function(&mut self, code: &Code, entry: Entry) -> Option<usize> {
        code.compiled.address(entry).or_else(|| self.compile(code, entry))
    }

    #[cold]
    fn compile(&mut self, code: &Code, entry: Entry) -> Option<usize> {
        /// The interpreter goes on for so many calls and rounds before it looks again.
        const PATIENCE: u64 = 200;
        if !code.compiled.orders.borrow().iter().any(|(own, _)| *own == entry) {
            // The function that is on its way has this loop in it too, and mostly takes over from the start.
            let may_wait = matches!(entry, Entry::At(1..)) && !code.compiled.orders.borrow().is_empty();
            if !may_wait {
                self.order(code, entry)?;
            }
        }
        self.take_delivery(code);
        let address = code.compiled.latest_address(entry);
        if address.is_none() {
            code.heat.set(self.native_threshold(code).saturating_sub(PATIENCE) as u32);
        }
        address
    }

    /// Installs the functions of some code that have been finished.
    fn take_delivery(&mut self, code: &Code) {
        code.compiled.orders.borrow_mut().retain(|(entry, order)| {
            match order.try_lock().ok().and_then(|mut made| made.take()) {
                None => return true,
                Some(None) => self.native.backend = None,
                Some(Some(MachineCode { address, owner })) => {
                    code.compiled.kept.borrow_mut().push(owner);
                    code.compiled.install(*entry, address);
                }
            }
            false
        });
    }

    fn order(&mut self, code: &Code, entry: Entry) -> Option<()> {
        if matches!(entry, Entry::Integers(count) | Entry::Values(count) if !arity::has(self, code, count)) {
            return None;
        }
        // A backend that fails once is not put back, and the machine just interprets.
        let mut backend = self.native.backend.take()?;
        let order = backend.compile(&mut Job { machine: self, code, entry })?;
        self.native.backend = Some(backend);
        // Optimising its callees may have filled the table of versions, and so ended the epoch.
        if !self.versions.is_of_this_epoch(code) {
            return None;
        }
        for site in &code.compiled.sites {
            site.compiled_for.set(site.guess.get());
        }
        code.compiled.orders.borrow_mut().push((entry, order));
        Some(())
    }

    /// Runs an optimised frame natively from the start of its code or of a loop. Gives the frame that is then
    /// the running one, and what has become of it unless it is simply to be interpreted.
    pub(in crate::machine) fn run_natively(&mut self, frame: Frame) -> (Frame, Option<Exit>) {
        if !self.versions.is_of_this_epoch(&frame.code) {
            return (frame, None);
        }
        let Some(address) = self.function(&frame.code, Entry::At(frame.pc)) else {
            return (frame, None);
        };
        self.native.stack_limit =
            (&raw const address).addr().saturating_sub(stack_budget() >> self.versions.outer_runs.min(16));
        // SAFETY: the backend vouches for the function, which the frame's code owns. All code that it calls is
        // among the machine's versions, which are kept until it has returned.
        let result = unsafe {
            std::mem::transmute::<*const (), Function>(std::ptr::with_exposed_provenance(address))(self, NONE, 0)
        };
        self.versions.drop_retired();
        if result.head != LEFT {
            return (frame, Some(Exit::Return));
        }
        let innermost = self.take_frames_back();
        let exit = match self.native.fault.take() {
            Some(fault) => Some(Exit::Fault(fault)),
            None if std::mem::take(&mut self.native.has_unexpected_request) => Some(Exit::UnexpectedRequest),
            None => self.calls.request.is_some().then_some(Exit::Request),
        };
        (innermost, exit)
    }

    /// Puts the native frames on the heap, and gives the innermost.
    fn take_frames_back(&mut self) -> Frame {
        /// Code that works on its frames at every turn is slower for going in and out, so it is interpreted for so long.
        const PAUSE: u64 = 32;
        let mut left = std::mem::take(&mut self.native.left);
        if matches!(self.calls.request, Some(Request::Frames(_))) {
            for Left { frame, .. } in &left {
                frame.code.heat.set(self.native_threshold(&frame.code).saturating_sub(PAUSE) as u32);
            }
        }
        if left.len() > 1 {
            reorder(&mut self.calls.held, &left, |frame| frame.slots);
            reorder(&mut self.stack, &left, |frame| frame.values);
        }
        let count = left.len();
        let mut frames = left.drain(..).rev();
        let Left { frame: mut innermost, mut reason, .. } = frames.next().expect("a function that leaves says so");
        for callee in frames {
            // A handler counts on each frame that has slots being there, so they all go on the heap first.
            if let Err(fault) = self.calls.make_room_for_frame() {
                self.native.fault = Some(fault);
                self.calls.overdraw(count);
            }
            self.calls.suspend(innermost, &callee.frame.code);
            (innermost, reason) = (callee.frame, callee.reason);
        }
        self.native.left = left;
        if !std::mem::take(&mut self.native.is_waiting) && reason == Reason::WrongGuess {
            let passes_values =
                |pc: usize| matches!(innermost.code.ops[pc], Op::Call(_) | Op::Return { .. } | Op::Lookup(..));
            // A call that brought no value back in registers is found out only after it.
            let is_after_call = innermost.pc > 0
                && self.stack.depth() == 0
                && matches!(innermost.code.ops[innermost.pc - 1], Op::Call(_));
            let pc = innermost.pc - usize::from(is_after_call);

            innermost.code.compiled.note_wrong_guess(pc, passes_values(pc));
            self.take_delivery(&innermost.code);
        }
        innermost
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
