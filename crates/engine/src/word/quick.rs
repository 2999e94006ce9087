//! The common cases of a word that needs the whole machine for its others.

#![allow(unsafe_code)]

use super::Context;
use super::native::conjure;
use crate::Machine;
use crate::native::NONE;
use crate::native::helpers::{from_words, into_words};
use catena_values::{Identity, Value};
use std::mem::ManuallyDrop;

/// A function that does some cases of a word. See [`Body::quick`](super::Body::quick).
#[derive(Clone, Copy)]
pub struct Quick {
    /// How many operands it has.
    pub takes: usize,
    /// Does it on the stack, and tells whether it could.
    pub(crate) on_stack: fn(&mut Machine) -> bool,
    /// The address of a C function of the machine and the two words of each operand. That gives the result and takes
    /// the operands over, or gives [`NONE`] and leaves them.
    pub address: fn() -> *const (),
}

impl Quick {
    pub(super) const fn of<const N: usize, F: Fn(&mut Context, &mut [Value; N]) -> Option<Value> + Copy>() -> Quick {
        assert!(N >= 1 && N <= 3);
        let address = || match N {
            1 => of_one::<N, F> as *const (),
            2 => of_two::<N, F> as *const (),
            _ => of_three::<N, F> as *const (),
        };
        Quick { takes: N, on_stack: on_stack::<N, F>, address }
    }
}

fn on_stack<const N: usize, F: Fn(&mut Context, &mut [Value; N]) -> Option<Value> + Copy>(
    machine: &mut Machine,
) -> bool {
    let Ok(mut operands) = machine.stack.pop_array() else { return false };
    let Some(result) = conjure::<F>()(machine.context(), &mut operands) else {
        for operand in operands {
            machine.stack.push(operand);
        }
        return false;
    };
    machine.stack.push(result);
    true
}

macro_rules! in_registers {
    ($name:ident, $($head:ident $payload:ident),*) => {
        unsafe extern "C" fn $name<const N: usize, F: Fn(&mut Context, &mut [Value; N]) -> Option<Value> + Copy>(
            machine: &mut Machine,
            $($head: u64, $payload: u64),*
        ) -> Identity {
            let words = [$(Identity { head: $head, payload: $payload }),*];
            // SAFETY: the caller owns these values, and they are dropped only if it is told so.
            let operand = |index: usize| unsafe { from_words(words[index].head, words[index].payload) };
            let mut operands = ManuallyDrop::new(std::array::from_fn(operand));
            let Some(result) = conjure::<F>()(machine.context(), &mut operands) else { return Identity { head: NONE, payload: 0 } };
            drop(ManuallyDrop::into_inner(operands));
            into_words(result)
        }
    };
}

in_registers!(of_one, a_head a_payload);
in_registers!(of_two, a_head a_payload, b_head b_payload);
in_registers!(of_three, a_head a_payload, b_head b_payload, c_head c_payload);
