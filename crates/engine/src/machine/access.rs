//! The common cases of words on containers, as the interpreter does them.

use super::Machine;
use super::native::{Guess, helpers};
use crate::Word;
use crate::code::{Access, Case};
use catena_values::{End, Equality, List, Result, Value};
use std::cell::Cell;

/// The position of the item that is so far from one end, if there is one.
#[inline(always)]
fn position(list: &List, end: End, index: &Value) -> Option<usize> {
    let index = usize::try_from(index.as_int()?).ok().filter(|index| *index < list.len())?;
    Some(if end == End::Front { index } else { list.len() - 1 - index })
}

#[inline(always)]
fn without(list: &List, end: End, count: usize) -> Option<Value> {
    let left = list.len().checked_sub(count)?;
    Some(list.part(if end == End::Front { count..list.len() } else { 0..left }).into())
}

impl Machine {
    /// Does a word in the quickest way that suits its operands, and tells which that was.
    #[inline]
    pub(super) fn access(&mut self, word: &'static Word) -> (Guess, Result<()>) {
        if let [Case { access: Access::Spread(_) | Access::Reverse, .. }] = word.body.cases {
            let guess = self.stack.as_slice().last().map_or(Guess::Anything, Guess::of_length);
            return (guess, self.native(word));
        }
        for (index, case) in (0..).zip(word.body.cases) {
            if let Some(result) = self.try_case(case) {
                return (Guess::Case(index), result);
            }
        }
        match word.body.quick {
            Some(quick) if (quick.on_stack)(self) => (Guess::Quick, Ok(())),
            _ => (Guess::Anything, self.native(word)),
        }
    }

    /// `None` if the operands are not those of the case, and are still on the stack.
    #[inline(always)]
    fn try_case(&mut self, case: &Case) -> Option<Result<()>> {
        let takes = case.access.takes();
        let result = match (case.access, self.stack.top_mut(takes)) {
            (Access::Length, [list]) => list.as_stored_list()?.len().into(),
            (Access::IsEmpty, [list]) => list.as_stored_list()?.is_empty().into(),
            (Access::Item(end), [list, index]) => {
                list.as_stored_list()?.item(position(list.as_stored_list()?, end, index)?)?
            }
            (Access::EndItem(end), [list]) => {
                list.as_stored_list()?.item(position(list.as_stored_list()?, end, &Value::int(0))?)?
            }
            (Access::Rest(end), [list]) => without(list.as_stored_list()?, end, 1)?,
            (Access::Skip(end), [list, count]) => {
                without(list.as_stored_list()?, end, count.as_int()?.try_into().ok()?)?
            }
            (Access::Pop(end), [list]) => {
                let list = list.as_list_mut()?;
                let item = if end == End::Front { list.pop_front() } else { list.pop() }?;
                self.stack.push(item);
                return Some(Ok(()));
            }
            (Access::Push(end), [lower, upper]) => {
                if case.is_swapped {
                    upper.as_list()?
                } else {
                    lower.as_list()?
                };
                let [lower, upper] = self.stack.pop_array().ok()?;
                let (list, item) = if case.is_swapped { (upper, lower) } else { (lower, upper) };
                let mut list = list.into_list().ok()?;
                let pushed = self.push_onto(&mut list, end, item);
                return Some(self.give(list, pushed));
            }
            (Access::SetItem(end), [list, _, index]) => {
                let position = position(list.as_stored_list()?, end, index)?;
                let [list, item, _] = self.stack.pop_array().ok()?;
                self.claim(&list);
                let mut list = list.into_list().ok()?;
                let set = list.set(position, item);
                return Some(self.give(list, set));
            }
            (Access::Field(_) | Access::PresentField | Access::HasKey(_), [lower, upper]) => {
                let (record, key) = if case.is_swapped { (upper, lower) } else { (lower, upper) };
                helpers::copy_of_field(case.access, record, key)?
            }
            (Access::SetField, [record, lower, upper]) => {
                record
                    .as_record()
                    .filter(|record| record.is_plain_with(if case.is_swapped { lower } else { upper }))?;
                let [mut record, lower, upper] = self.stack.pop_array().ok()?;
                let (value, key) = if case.is_swapped { (upper, lower) } else { (lower, upper) };
                self.claim(&record);
                let inserted = record.as_record_mut()?.insert(key, value, Equality::STRICT);
                return Some(self.give(record, inserted));
            }
            _ => return None,
        };
        for _ in usize::from(case.keeps)..takes {
            drop(self.stack.pop());
        }
        self.stack.push(result);
        Some(Ok(()))
    }

    #[inline(always)]
    fn give(&mut self, container: impl Into<Value>, change: Result<()>) -> Result<()> {
        change?;
        self.stack.push(container.into());
        Ok(())
    }
}

/// The value under a string key, looked for first where it was found last time.
#[inline(always)]
pub(super) fn cached_field(record: &Value, key: &Value, position: &Cell<u32>) -> Option<Value> {
    let record = record.as_stored_record()?;
    if !record.shape()?.list().get(position.get() as usize).is_some_and(|found| found.is_same_key(key)) {
        position.set(record.slot_of(key, catena_values::Equality::STRICT)? as u32);
    }
    record.value_in(position.get() as usize).filter(|value| !value.is_object())
}
