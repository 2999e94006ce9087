//! What a word can reach if it does without the stack, so that machine code can keep that in registers.

#![allow(unsafe_code)]

use crate::Machine;
use catena_values::{End, List, Result, Value};
use std::any::Any;

/// A machine, less its stack, its variables and its calls.
#[repr(transparent)]
pub struct Context(Machine);

impl Machine {
    /// What a word that does without the stack can reach.
    #[inline(always)]
    pub fn context(&mut self) -> &mut Context {
        // SAFETY: the wrapper is transparent.
        unsafe { &mut *std::ptr::from_mut(self).cast() }
    }
}

impl Context {
    /// Whether words have their original interpreter's meaning.
    #[inline(always)]
    pub fn compat(&self) -> bool {
        self.0.settings.compat
    }

    /// The stack's [level](crate::Stack::level).
    #[inline(always)]
    pub fn stack_level(&self) -> i64 {
        self.0.stack.level()
    }

    /// Does [`Stack::return_to`](crate::Stack::return_to), which moves no value.
    #[inline]
    pub fn return_to_level(&mut self, level: i64) {
        self.0.stack.return_to(level);
    }

    /// The language's value of a type.
    #[inline(always)]
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.0.states.get()
    }

    /// Says that a container is about to be changed. If it is large, those who also hold it are asked to
    /// [lend](catena_values::value::past) it, so that it need not be copied.
    #[inline(always)]
    pub fn claim(&mut self, container: &Value) {
        self.0.claim(container);
    }

    /// The same for a change to something inside it, which may be large even if the container is not.
    #[inline]
    pub fn claim_with_contents(&mut self, container: &Value) {
        self.0.ask_holders(container, 0);
    }

    /// Adds an item to a list, which is claimed if that is of any use.
    #[inline(always)]
    pub fn push(&mut self, list: &mut List, end: End, item: Value) -> Result<()> {
        self.0.push_onto(list, end, item)
    }

    /// Joins two lists, of which the longer is claimed.
    #[inline]
    pub fn concat(&mut self, first: List, second: List) -> Result<List> {
        self.claim(if first.len() >= second.len() { first.as_value() } else { second.as_value() });
        first.concat(second)
    }
}
