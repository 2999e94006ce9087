//! Where native code finds things, in bytes, and what the bits of a value mean.

use crate::machine::{Machine, Stack};
use std::mem::offset_of;

pub use catena_values::value::layout::*;

/// In a machine: the data stack.
pub const STACK: usize = offset_of!(Machine, stack);
/// In a machine: the held stack.
pub const HELD: usize = offset_of!(Machine, calls.held);
/// In a machine: the address of the first variable.
pub const VARIABLES: usize = offset_of!(Machine, variables.address);
/// In a machine: the count of steps.
pub const STEPS: usize = offset_of!(Machine, meter.steps);
/// In a machine: the address below which the native stack must not be called on.
pub const STACK_LIMIT: usize = offset_of!(Machine, native.stack_limit);

/// In a stack: the address just above its top value.
pub const TOP: usize = offset_of!(Stack, top);
/// In a stack: the address of the deepest value in reach.
pub const FLOOR: usize = offset_of!(Stack, floor);
/// In a stack: the address at which it is full.
pub const END: usize = offset_of!(Stack, end);
