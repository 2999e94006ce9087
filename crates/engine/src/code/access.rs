//! The common cases of words on lists and records, which all languages share.

use catena_values::value::Peek;
use catena_values::{End, Identity, Value};

/// Something that is done to a container. Indexes count from 0, and whatever is out of range is no common case. Keys
/// are strings and integers.
#[derive(Clone, Copy, Debug)]
pub enum Access {
    /// `list → length`
    Length,
    /// `list → flag`
    IsEmpty,
    /// `list index → item`, counted from this end.
    Item(End),
    /// `list → item` at this end.
    EndItem(End),
    /// `list → list` without the item at this end.
    Rest(End),
    /// `list count → list` without so many items at this end.
    Skip(End),
    /// `list → list item`, taken from this end.
    Pop(End),
    /// `list item → list`
    Push(End),
    /// `list item index → list`
    SetItem(End),
    /// `list → items`, the one at this end first.
    Spread(End),
    /// `list → list` the other way round.
    Reverse,
    /// `record key → value`, which is null if there is none and is no object.
    Field(KeyRule),
    /// The same for a key that the record has.
    PresentField,
    /// `record key → flag`.
    HasKey(KeyRule),
    /// `record value key → record`
    SetField,
    /// `record record → record` with the entries of both, for a second that has just been built with strings as keys.
    Merge,
}

/// The keys for which an access is what a word means.
#[derive(Clone, Copy, Debug)]
pub enum KeyRule {
    /// Strings and integers.
    Any,
    /// Strings alone.
    Strings,
    /// Strings that lack this ASCII character.
    StringsWithout(u8),
}

impl KeyRule {
    /// Whether it lets a key be a common case.
    #[inline(always)]
    pub fn accepts(self, key: &Value) -> bool {
        match self {
            KeyRule::Any => true,
            KeyRule::Strings => key.as_text().is_some(),
            KeyRule::StringsWithout(byte) => key.as_text().is_some_and(|key| !key.has_byte(byte)),
        }
    }
}

/// An access, as one word has it.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    /// What is done.
    pub access: Access,
    /// The container stays on the stack, beneath what is read from it.
    pub keeps: bool,
    /// The top two operands come in the other order.
    pub is_swapped: bool,
}

impl Access {
    /// The access just as it is described.
    pub const fn case(self) -> Case {
        Case { access: self, keeps: false, is_swapped: false }
    }

    /// The case in which the container stays.
    pub const fn keeping(self) -> Case {
        Case { keeps: true, ..self.case() }
    }

    /// The case in which the top two operands are exchanged.
    pub const fn swapped(self) -> Case {
        Case { is_swapped: true, ..self.case() }
    }

    /// The bits of the result of a look at a record, unless it is no common case.
    #[inline(always)]
    pub(crate) fn peek(self, key: &Value, look: impl FnOnce() -> Option<Peek>) -> Option<Identity> {
        if let Access::Field(rule) | Access::HasKey(rule) = self
            && !rule.accepts(key)
        {
            return None;
        }
        match (self, look()?) {
            (_, Peek::Unsure) | (Access::PresentField, Peek::Absent) => None,
            (Access::HasKey(_), peek) => Some(Value::bool(matches!(peek, Peek::Found(_))).identity()),
            (_, Peek::Found(bits)) => Some(bits),
            (_, Peek::Absent) => Some(Value::NULL.identity()),
        }
    }

    /// How many operands it has.
    #[inline]
    pub fn takes(self) -> usize {
        match self {
            Access::Length | Access::IsEmpty | Access::EndItem(_) | Access::Rest(_) | Access::Pop(_) => 1,
            Access::Item(_) | Access::Skip(_) | Access::Push(_) | Access::Merge => 2,
            Access::Spread(_) | Access::Reverse => 1,
            Access::Field(_) | Access::PresentField | Access::HasKey(_) => 2,
            Access::SetItem(_) | Access::SetField => 3,
        }
    }
}

/// A way of making a container. Machine code puts it off, so one that is only taken apart again is never made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Build {
    /// `values → list` of so many.
    List(u8),
    /// `mark values → list`
    ListToMark,
    /// `list → record`, from a list of `[key value]` pairs whose keys are distinct strings.
    RecordOfPairs,
    /// `list → record`, from such keys and their values by turns.
    RecordOfItems,
    /// `mark keys and values → record`
    RecordToMark,
}
