//! Quotations that are put together as the program runs. One that is only run is never made.

use super::calls::Callee;
use super::evaluator::Flow;
use super::{Item, Maker, Optimiser};
use crate::code::{Op, Resolver};
use crate::{Code, Fast, Word};
use std::ptr::fn_addr_eq;
use std::rc::Rc;

/// Closures of closures can double at each step, so a larger one is made for real.
const LARGEST_CLOSURE: usize = 64;

/// A longer list is not searched for signs of being code.
const LONGEST_CURRIED: usize = 256;

impl Optimiser<'_> {
    pub(super) fn close(&mut self, count: usize, code: &Rc<Code>) {
        if self.is_small(count) {
            self.put_off(count, Maker::Close(code.clone()));
        } else {
            self.emit(Op::Close(count as u32, code.clone()));
        }
    }

    /// Does a word whose common case is [`Fast::Curry`].
    pub(super) fn curry(&mut self, word: &'static Word) {
        let is_code = match self.state.pending.last() {
            Some(Item::Constant(value)) => value
                .as_list()
                .is_some_and(|list| list.iter().take(LONGEST_CURRIED).any(|item| item.as_any_object().is_some())),
            top => matches!(top, Some(Item::Closure(_, Maker::Curry(_)))),
        };
        if !is_code || !self.is_small(2) || matches!(self.state.pending[..], [Item::Closure(..)]) {
            return self.call_word(word);
        }
        if let [list] = self.state.pending.as_slice() {
            let list = list.clone();
            // If the item is missing, the word must fail with the list on the stack.
            self.emit(Op::Need { count: 2, pending: 0 });
            self.emit(Op::Drop);
            self.state.pending.push(list);
        }
        self.put_off(2, Maker::Curry(word));
    }

    fn is_small(&self, count: usize) -> bool {
        self.state.pending.iter().rev().take(count).map(Item::size).sum::<usize>() <= LARGEST_CLOSURE
    }

    fn put_off(&mut self, count: usize, maker: Maker) {
        self.lift(count);
        let parts = self.state.pending.split_off(self.state.pending.len() - count);
        self.state.pending.push(Item::Closure(parts.into(), maker));
    }

    /// Runs the value on top from its parts, if it has not been made.
    pub(super) fn run_closure(&mut self, resolver: Resolver) -> Option<Flow> {
        let Some(Item::Closure(parts, maker)) = self.state.pending.last().cloned() else { return None };
        let take_apart = |pending: &mut Vec<Item>| {
            pending.pop();
            pending.extend_from_slice(&parts);
        };
        match maker {
            Maker::Close(code) => {
                take_apart(&mut self.state.pending);
                Some(self.call(code, Callee::Literal))
            }
            Maker::Curry(word) => {
                let Some(Fast::Curry { resolver: own, run_parts }) = word.body.fast else { return None };
                if !fn_addr_eq(own, resolver) {
                    return None;
                }
                take_apart(&mut self.state.pending);
                Some(self.word(run_parts))
            }
        }
    }
}
