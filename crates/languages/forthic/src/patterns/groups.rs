//! The capturing groups of a pattern.

use super::translator::Width;
use catena_values::{Fault, Result};
use foldhash::HashMap;

/// Groups are numbered from 1, in the order of their opening brackets.
#[derive(Default)]
pub(super) struct Groups {
    /// `None` while the group is still open.
    widths: Vec<Option<Width>>,
    numbers: HashMap<String, usize>,
}

impl Groups {
    pub fn count(&self) -> usize {
        self.widths.len()
    }

    /// Adds a group and gives its number.
    pub fn open(&mut self) -> usize {
        self.widths.push(None);
        self.count()
    }

    /// Names the group that will be opened next, or says why not.
    pub fn name_next(&mut self, name: &str) -> Result<(), &'static str> {
        let is_letter = |character: char| character.is_alphabetic() || character == '_';
        if !name.starts_with(is_letter) || !name.chars().all(|other| is_letter(other) || other.is_numeric()) {
            return Err("the name of a group is a letter or `_`, and then also digits");
        }
        self.numbers.insert(name.into(), self.count() + 1).map_or(Ok(()), |_| Err("two groups have the same name"))
    }

    pub fn close(&mut self, number: usize, width: Width) {
        self.widths[number - 1] = Some(width);
    }

    /// How much a group matches, once it is closed.
    pub fn width(&self, number: usize) -> Option<Width> {
        *self.widths.get(number.checked_sub(1)?)?
    }

    /// The number of the group with this name.
    pub fn named(&self, name: &str) -> Result<usize> {
        let unknown = || Fault::unknown("group", name, self.numbers.keys().map(String::as_str));
        self.numbers.get(name).copied().ok_or_else(unknown)
    }

    /// The number, if it is that of a group or 0.
    pub fn numbered(&self, number: i64) -> Result<usize> {
        let unknown = || Fault::new(format!("unknown group {number}: the pattern has {}", self.count()));
        usize::try_from(number).ok().filter(|number| *number <= self.count()).ok_or_else(unknown)
    }
}
