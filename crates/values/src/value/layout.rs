//! What the bits of a value mean, for native code.

use super::list::{Buffer, FIELD_BITS};
use super::notes::BEFORE_SLOTS;
use super::raw::tag;
use super::record::Block;
use std::mem::offset_of;

/// The bit of a head that says that the payload points to a reference count.
pub const COUNTED: u64 = tag::COUNTED as u64;
/// The head of every boolean.
pub const BOOL: u64 = tag::BOOL as u64;
/// The head of every integer of 64 bits.
pub const INT: u64 = tag::INT as u64;
/// The head of every float.
pub const FLOAT: u64 = tag::FLOAT as u64;
/// The low byte of a list's head, but for [`COUNTED`].
pub const EMPTY_LIST: u64 = tag::EMPTY_LIST as u64;

/// Where the start of a list's window is in its head.
pub const LIST_START_SHIFT: u32 = 8;
/// Where its length is. Nothing lies above that.
pub const LIST_LENGTH_SHIFT: u32 = LIST_START_SHIFT + FIELD_BITS;
/// In a list's buffer: the number of slots, as a `u32`.
pub const LIST_CAPACITY: usize = offset_of!(Buffer, capacity);
/// In a list's buffer: the first slot that holds a value, as a `u32`.
pub const LIST_LOW: usize = offset_of!(Buffer, low);
/// In a list's buffer: the first slot after those that hold values, as a `u32`.
pub const LIST_HIGH: usize = offset_of!(Buffer, high);
/// In the block of a list or a record: the slots.
pub const SLOTS: usize = BEFORE_SLOTS;
/// The head of every record.
pub const RECORD: u64 = tag::RECORD as u64;
/// In a record's block: the one word of its [`Keys`](super::Keys).
pub const RECORD_KEYS: usize = offset_of!(Block, keys);
/// The head of null.
pub const NULL: u64 = tag::NULL as u64;
/// The low byte of a string's head, but for [`COUNTED`].
pub const SHORT_TEXT: u64 = tag::SHORT_TEXT as u64;
/// The head of every object. Of the values with a count, only a past and a deferred container have a greater low byte.
pub const OBJECT: u64 = tag::OBJECT as u64;
/// The head of every [past](super::past).
pub const PAST: u64 = tag::PAST as u64;

/// The least low byte of a [deferred](super::Value::is_deferred) container's head. Nothing else has one so great.
pub const DEFERRED: u64 = tag::DEFERRED_LIST as u64;
/// In a record's block: how many slots are in use, as a `u32`.
pub const RECORD_LENGTH: usize = offset_of!(Block, length);
/// A container with more items than this must be told into which slot of another it goes.
pub const NEEDS_HOME: u64 = super::notes::NEEDS_HOME as u64;
