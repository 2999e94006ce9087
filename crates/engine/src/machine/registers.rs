//! The interpreter's hottest state, held where the compiler can keep it in registers.
//!
//! With the stack's pointers behind `&mut Machine` and a checked index for the next instruction, about
//! half of the interpreter's machine instructions are loads, stores and checks of those.

#![allow(unsafe_code)]

use super::cursor::Cursor;
use super::{Machine, Stack};
use crate::Code;
use crate::code::Op;
use catena_values::{Result, Value, Variable};

/// A machine that is running one frame.
pub(super) struct Registers<'a> {
    machine: &'a mut Machine,
    /// Stands in for that of the machine's stack, whose top is stale meanwhile.
    stack: Cursor,
    ops: &'a [Op],
    next: *const Op,
}

impl<'a> Registers<'a> {
    #[inline(always)]
    pub(super) fn new(machine: &'a mut Machine, code: &'a Code, pc: usize) -> Registers<'a> {
        // The machine is borrowed until `finish`, and its stack is reached only through `with_machine`.
        let stack = Cursor { ..machine.stack.cursor };
        Registers { machine, stack, ops: &code.ops, next: code.ops[pc..].as_ptr() }
    }

    /// Gives the machine its stack back, and tells where the frame would go on.
    #[inline(always)]
    pub(super) fn finish(self) -> usize {
        self.machine.stack.cursor.top = self.stack.top;
        self.pc()
    }

    /// The place of the next instruction.
    #[inline(always)]
    pub(super) fn pc(&self) -> usize {
        (self.next.addr() - self.ops.as_ptr().addr()) / size_of::<Op>()
    }

    /// Counts a round of a loop, and tells whether the code should move up a tier.
    #[inline(always)]
    pub(super) fn is_loop_hot(&self, code: &Code) -> bool {
        if code.stamp == 0 {
            self.machine.is_hot(code, self.machine.settings.tiers.rounds)
        } else {
            self.machine.is_loop_due(code)
        }
    }

    #[inline(always)]
    pub(super) fn with_machine<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        self.machine.stack.cursor.top = self.stack.top;
        let result = work(self.machine);
        self.stack = Cursor { ..self.machine.stack.cursor };
        result
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self) -> &'a Op {
        debug_assert!(self.ops.as_ptr_range().contains(&self.next));
        // SAFETY: `Code::check` has seen that no instruction leads outside the code.
        unsafe {
            let op = &*self.next;
            self.next = self.next.add(1);
            op
        }
    }

    /// Goes on at the target of the instruction last fetched.
    #[inline(always)]
    pub(super) fn jump(&mut self, target: u32) {
        self.next = self.ops.as_ptr().wrapping_add(target as usize);
    }

    /// Passes over the instructions that the shortcut last fetched stands for.
    #[inline(always)]
    pub(super) fn skip(&mut self, count: usize) {
        self.next = self.next.wrapping_add(count);
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: Value) {
        if let Err(value) = self.stack.push(value) {
            std::hint::cold_path();
            self.with_machine(|machine| machine.stack.push(value));
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Result<Value> {
        match self.stack.pop_array() {
            Some([value]) => Ok(value),
            None => {
                std::hint::cold_path();
                self.with_machine(|machine| machine.stack.pop())
            }
        }
    }

    #[inline(always)]
    pub(super) fn top<const N: usize>(&mut self) -> Option<&mut [Value; N]> {
        self.stack.top()
    }

    /// The value that is `distance` below the top one.
    #[inline(always)]
    pub(super) fn at(&mut self, distance: usize) -> Option<&mut Value> {
        self.stack.at(distance)
    }

    /// Whether the stack has so many values.
    #[inline(always)]
    pub(super) fn reach(&mut self, count: usize) -> bool {
        self.stack.has(count) || self.with_machine(|machine| machine.stack.reach(count))
    }

    #[inline(always)]
    pub(super) fn depth(&mut self) -> usize {
        self.with_machine(|machine| machine.stack.depth())
    }

    /// See [`Cursor::replace_scalars`].
    #[inline(always)]
    pub(super) fn replace_scalars<const N: usize>(&mut self, result: Option<Value>) {
        self.stack.replace_scalars::<N>(result);
    }

    #[inline(always)]
    pub(super) fn held(&mut self) -> &mut Stack {
        &mut self.machine.calls.held
    }

    /// It may be a past.
    #[inline(always)]
    pub(super) fn variable(&mut self, variable: Variable) -> &mut Value {
        self.machine.variables.place(variable)
    }

    #[inline(always)]
    pub(super) fn step(&mut self) -> Result<()> {
        self.machine.meter.step()
    }

    #[inline(always)]
    pub(super) fn has_request(&self) -> bool {
        self.machine.calls.request.is_some()
    }
}
