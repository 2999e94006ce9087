//! Where a fault leads. Starting a `Try` costs nothing: a frame's handlers are found by its place in its code.

use super::{Catcher, Code, Form, Op};
use crate::Language;

/// One `Try`, as a fault sees it.
#[derive(Clone, Copy)]
pub(crate) struct Handler {
    pub catch: Catcher,
    /// Where the frame goes on.
    pub pc: usize,
    /// How many slots the frame holds there.
    pub slots: usize,
    /// Whose it is.
    pub language: &'static dyn Language,
    /// Within how many inlined calls it is.
    pub depth: usize,
    /// The handler around it: in plain code the place of its `Try`, in optimised code its number.
    pub outer: Option<u32>,
}

impl Code {
    /// The handlers of a frame that would go on at `pc`, the innermost first.
    pub(crate) fn handlers(&self, pc: usize) -> impl Iterator<Item = Handler> {
        let innermost = pc.checked_sub(1).and_then(|pc| match &self.form {
            Form::Plain(plain) => plain.sites[pc].within_try,
            Form::Optimised(way_back) => way_back.handler_at(pc),
        });
        std::iter::successors(self.handler(innermost), |inner| self.handler(inner.outer))
    }

    fn handler(&self, which: Option<u32>) -> Option<Handler> {
        let which = which? as usize;
        let site = match &self.form {
            Form::Plain(plain) => &plain.sites[which],
            Form::Optimised(way_back) => return Some(way_back.handlers[which]),
        };
        let Op::Try { handler, catch } = self.ops[which] else { return None };
        Some(Handler {
            catch,
            pc: handler as usize,
            slots: site.held as usize,
            language: self.language,
            depth: 0,
            outer: site.within_try,
        })
    }
}
