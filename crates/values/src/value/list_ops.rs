//! Operations on lists that need no knowledge of their storage.

use super::{List, Value};
use crate::Result;
use crate::limits::Pace;
use std::{fmt, mem, ops};

impl List {
    /// A list of the items.
    #[inline]
    pub fn collect(items: impl IntoIterator<Item = impl Into<Value>>) -> Result<List> {
        List::try_collect(items.into_iter().map(Ok))
    }

    /// A list of the items, or the first error among them.
    #[inline]
    pub fn try_collect(items: impl IntoIterator<Item = Result<impl Into<Value>>>) -> Result<List> {
        let (mut items, mut pace, mut failure) = (items.into_iter(), Pace::default(), None);
        let promised = items.size_hint().0;
        let checked =
            |item: Result<_>| pace.tick().and(item).map_err(|fault| failure = Some(fault)).ok().map(Into::into);
        let mut list = List::of_first(promised, items.by_ref().map_while(checked))?;
        failure.map_or(Ok(()), Err)?;
        for item in items {
            pace.tick()?;
            list.push(item?.into())?;
        }
        Ok(list)
    }

    /// A list of clones of the items.
    pub fn from_slice(items: &[Value]) -> Result<List> {
        List::of_all(items.iter().cloned())
    }

    /// The items in `range`, cut to the length, in O(1).
    #[inline]
    pub fn part(&self, range: ops::Range<usize>) -> List {
        let mut part = self.clone();
        part.narrow(range);
        part
    }

    /// This list and then the other. The shorter is added to the longer.
    pub fn concat(mut self, mut other: List) -> Result<List> {
        if self.join_with_neighbour(&other) {
            return Ok(self);
        }
        if self.len() >= other.len() {
            self.append(other)?;
            return Ok(self);
        }
        while let Some(item) = self.pop() {
            other.push_front(item)?;
        }
        Ok(other)
    }

    /// The items, so many times over.
    pub fn repeated(&self, times: usize) -> Result<List> {
        let length = self.len().saturating_mul(times);
        let mut items = self.iter().cycle().cloned();
        List::collect((0..length).map(|_| items.next().unwrap_or_default()))
    }

    /// The items from last to first.
    pub fn reversed(mut self) -> Result<List> {
        if !self.as_value().is_unshared() {
            return List::of_all(self.iter().rev().cloned());
        }
        self.as_mut_slice()?.reverse();
        Ok(self)
    }

    /// All that is no list, at any depth, in order.
    pub fn flattened(&self) -> Result<List> {
        let (mut flat, mut open, mut pace) = (List::new(), vec![self.iter()], Pace::default());
        while let Some(items) = open.last_mut() {
            pace.tick()?;
            match items.next() {
                Some(item) if let Some(inner) = item.as_list() => open.push(inner.iter()),
                Some(item) => flat.push(item.clone())?,
                None => drop(open.pop()),
            }
        }
        Ok(flat)
    }

    /// Takes out the item at `index`, which must exist. The nearer end closes the gap.
    pub fn remove(&mut self, index: usize) -> Result<Value> {
        if index + 1 == self.len() {
            return Ok(self.pop().unwrap_or_default());
        } else if index == 0 {
            return Ok(self.pop_front().unwrap_or_default());
        }
        let items = self.as_mut_slice()?;
        let item = mem::take(&mut items[index]);
        if index < items.len() / 2 {
            items[..=index].rotate_right(1);
            self.pop_front();
        } else {
            items[index..].rotate_left(1);
            self.pop();
        }
        Ok(item)
    }
}

impl Default for List {
    #[inline]
    fn default() -> List {
        List::new()
    }
}

impl ops::Deref for List {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        self.as_slice()
    }
}

impl fmt::Debug for List {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_value().fmt(formatter)
    }
}

/// The items of a list, moved out of it if it is unshared.
pub struct Items(List);

impl Iterator for Items {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        self.0.look_ahead();
        self.0.pop_front()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl DoubleEndedIterator for Items {
    #[inline]
    fn next_back(&mut self) -> Option<Value> {
        self.0.pop()
    }
}

impl ExactSizeIterator for Items {}

impl IntoIterator for List {
    type Item = Value;
    type IntoIter = Items;

    #[inline]
    fn into_iter(self) -> Items {
        Items(self)
    }
}

impl<'a> IntoIterator for &'a List {
    type Item = &'a Value;
    type IntoIter = std::slice::Iter<'a, Value>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
