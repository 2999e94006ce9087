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
    let Ok(operands) = machine.stack.pop_array::<N>() else { return false };
    let words = operands.map(into_words);
    let word = |index: usize| words[index.min(N - 1)];
    let [a, b, c] = [word(0), word(1), word(2)];
    // SAFETY: the operands are given up only if there is a result, and else go back.
    unsafe {
        let result = match N {
            1 => of_one::<N, F>(machine, a.head, a.payload),
            2 => of_two::<N, F>(machine, a.head, a.payload, b.head, b.payload),
            _ => of_three::<N, F>(machine, a.head, a.payload, b.head, b.payload, c.head, c.payload),
        };
        for Identity { head, payload } in
            if result.head == NONE { words.as_slice() } else { std::slice::from_ref(&result) }
        {
            machine.stack.push(from_words(*head, *payload));
        }
        result.head != NONE
    }
}

macro_rules! in_registers {
    ($name:ident, $($head:ident $payload:ident),*) => {
        #[inline(never)]
        unsafe extern "C" fn $name<const N: usize, F: Fn(&mut Context, &mut [Value; N]) -> Option<Value> + Copy>(
            machine: &mut Machine,
            $($head: u64, $payload: u64),*
        ) -> Identity {
            let words = [$(Identity { head: $head, payload: $payload }),*];
            // SAFETY: the caller owns these values, and they are dropped only if it is told so.
            let operand = |index: usize| unsafe { from_words(words[index].head, words[index].payload) };
            let mut operands = ManuallyDrop::new(std::array::from_fn(operand));
            let Some(result) = conjure::<F>()(machine.context(), &mut operands) else { return Identity { head: NONE, payload: 0 } };
            // One by one, as the drop of a whole array is a call.
            for operand in operands.iter_mut() {
                drop(operand.replace(Value::NULL));
            }
            into_words(result)
        }
    };
}

in_registers!(of_one, a_head a_payload);
in_registers!(of_two, a_head a_payload, b_head b_payload);
in_registers!(of_three, a_head a_payload, b_head b_payload, c_head c_payload);
