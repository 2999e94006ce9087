//! Where native code finds things, in bytes, and what the bits of a value mean.

use crate::machine::{Machine, Stack};
use std::mem::offset_of;

pub use catena_values::value::layout::*;

/// In a machine: the data stack.
pub const STACK: usize = offset_of!(Machine, stack);
/// In a machine: the held stack.
pub const HELD: usize = offset_of!(Machine, calls.held);
/// In a machine: the stack of its [bindings](crate::Bindings).
pub const BINDINGS: usize = offset_of!(Machine, bindings.trail);
/// In a machine: the results of a [direct call](crate::word::Direct), but for the last.
pub const RESULTS: usize = offset_of!(Machine, native.results);
/// In a machine: room for [`MOST_AT_HAND`] values that are in registers during a call that may claim a container.
pub const AT_HAND: usize = offset_of!(Machine, native.at_hand);
/// In a machine: how many those are. It is 0 except during such a call.
pub const AT_HAND_COUNT: usize = offset_of!(Machine, native.at_hand_count);
/// How many values there is room for at [`AT_HAND`].
pub const MOST_AT_HAND: usize = 6;
/// In a machine: the address of the first variable.
pub const VARIABLES: usize = offset_of!(Machine, variables.address);
/// In a machine: the count of steps.
pub const STEPS: usize = offset_of!(Machine, meter.steps);
/// In a machine: the address below which the native stack must not be called on.
pub const STACK_LIMIT: usize = offset_of!(Machine, native.stack_limit);

/// In a stack: the address just above its top value.
pub const TOP: usize = offset_of!(Stack, cursor.top);
/// In a stack: the address of the deepest value in reach.
pub const FLOOR: usize = offset_of!(Stack, cursor.floor);
/// In a stack: the address at which it is full.
pub const END: usize = offset_of!(Stack, cursor.end);
