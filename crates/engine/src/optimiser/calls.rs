//! Inlining.

use super::evaluator::Flow;
use super::way_back::{Inlined, Position};
use super::{Item, Optimiser, State};
use crate::Code;
use crate::code::{Op, Resolver};
use catena_values::Value;
use std::rc::Rc;

/// A definition of up to this many instructions is inlined, until so many have been evaluated in all.
const SMALL: usize = 48;
const WORK_FOR_SMALL: usize = Code::HEAVY;

/// A tiny definition nearly always pays, and a template or a literal quotation even more so.
const TINY: usize = 6;
const WORK_FOR_TINY: usize = 1200;
const WORK_FOR_LITERALS: usize = 4000;

/// What an inlined definition calls gets this much more than it did, since half of one keeps few of its constants.
const WORK_TO_FINISH: usize = 300;

/// Beside so many optimised instructions, a call costs next to nothing. Fewer will do if it makes calls itself.
const LONG: usize = 160;

const MAX_DEPTH: usize = 48;

/// How a call came by its code.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Callee {
    /// By the name of a definition.
    Named,
    /// From a quotation in the text, or the template of a built-in word.
    Literal,
}

impl Optimiser<'_> {
    pub(super) fn frames(&self, innermost: Position) -> impl Iterator<Item = (&Code, usize)> {
        std::iter::successors(Some(innermost), |position| self.inlined[position.frame].caller)
            .map(|position| (&*self.inlined[position.frame].code, position.pc))
    }

    /// The next instruction that is not a return, if there is one.
    pub(super) fn next_work(&self) -> Option<&Op> {
        self.frames(self.state.at).map(|(code, pc)| &code.ops[pc]).find(|op| !matches!(op, Op::Return { .. }))
    }

    /// If nothing but returns is left from here on, whether all of them may be taken early.
    fn ending(&self, at: Position) -> Option<bool> {
        self.frames(at).try_fold(true, |all_early, (code, pc)| match code.ops[pc] {
            Op::Return { early } => Some(all_early && early),
            _ => None,
        })
    }

    pub(super) fn call(&mut self, callee: Rc<Code>, kind: Callee) -> Flow {
        let inherited = self.inlined[self.state.at.frame].ration;
        let (own, is_definition) = match callee.ops.len() {
            _ if kind == Callee::Literal || callee.is_template => (WORK_FOR_LITERALS.max(inherited), false),
            ..=TINY => (WORK_FOR_TINY.max(inherited), true),
            length if length <= SMALL => (WORK_FOR_SMALL.max(inherited), true),
            _ => (0, true),
        };
        if self.is_worth_inlining(&callee, own) {
            let ration = if is_definition { own + WORK_TO_FINISH } else { inherited };
            let (caller, depth) = (Some(self.state.at), self.inlined[self.state.at.frame].depth + 1);
            self.inlined.push(Inlined { code: callee, caller, depth, ration, branches_before: self.branches });
            self.state.at = Position { frame: self.inlined.len() - 1, pc: 0 };
        } else if Rc::ptr_eq(&callee, &self.inlined[0].code)
            && self.ending(self.state.at) == Some(true)
            && self.scope() == self.scope
        {
            let start = self.join(Position { frame: 0, pc: 0 });
            self.emit(Op::Loop(start));
            return Flow::Ends;
        } else {
            self.emit_effect(Op::Call(callee));
        }
        Flow::Continues
    }

    fn is_worth_inlining(&self, callee: &Code, ration: usize) -> bool {
        // A combinator may well run inside its own quotation; only a direct call from itself is recursion.
        let callers = self.frames(self.state.at).take(if callee.is_template { 1 } else { MAX_DEPTH });
        let copies = callers.filter(|(code, _)| std::ptr::eq(*code, callee)).count();
        // Unrolling a recursion once halves its calls. In tail position it is a loop instead.
        let is_unrolled = copies == 1 && !callee.is_template && self.next_work().is_some();
        self.work + callee.weight() <= ration
            && self.inlined[self.state.at.frame].depth < MAX_DEPTH - 1
            && (copies == 0 || is_unrolled)
            && !self.is_better_apart(callee)
    }

    /// Long code that is optimised already would only be compiled once more, unless it is being given code to run.
    fn is_better_apart(&self, callee: &Code) -> bool {
        let is_long = |code: &Code| {
            let makes_calls = code.ops.iter().any(|op| matches!(op, Op::Call(_)));
            code.ops.len() > if makes_calls { LONG * 2 / 3 } else { LONG }
        };
        let gets_code = self.state.pending.iter().any(|item| match item {
            Item::Constant(value) => value.is_counted(),
            item => matches!(item, Item::Closure(..)),
        });
        !gets_code && self.machine.optimised_already(callee).is_some_and(is_long)
    }

    /// Returns from the running plain frame.
    pub(super) fn leave(&mut self) -> Flow {
        let at = Position { pc: self.state.at.pc - 1, ..self.state.at };
        let Inlined { caller, branches_before, .. } = self.inlined[at.frame];
        let (None, Some(caller)) = (self.ending(at), caller) else {
            self.note_open_scope();
            self.emit(Op::Return { early: self.ending(at) == Some(true) });
            return Flow::Ends;
        };
        self.state.at = caller;
        if self.branches > branches_before { Flow::Joins } else { Flow::Continues }
    }

    /// Runs the value on top.
    pub(super) fn run(&mut self, resolver: Resolver) -> Flow {
        if let Some(flow) = self.run_closure(resolver) {
            return flow;
        }
        if let Some(value) = self.top_constant().cloned()
            && let Ok(quotation) = resolver(self.machine, &value)
        {
            self.state.pending.pop();
            self.state.pending.extend(quotation.captured.into_iter().map(Item::Constant));
            return self.call(quotation.code, Callee::Literal);
        }
        self.flush();
        let (table, likely_code) = (self.state.table.take(), self.state.likely_code.take());
        let runner = &self.inlined[self.state.at.frame].code;
        let is_in_combinator = runner.is_template && runner.plain().is_some_and(|plain| plain.has_loop);
        let guesses =
            if is_in_combinator { Some(likely_code.as_slice()) } else { table.as_ref().and_then(Value::items) };
        if self.work < WORK_FOR_LITERALS {
            for guess in guesses.unwrap_or_default() {
                self.run_if_it_is(guess, resolver);
            }
            // That is what a record gives for a key that it lacks.
            if !is_in_combinator && table.as_ref().is_some_and(|table| table.as_record().is_some()) {
                self.run_if_it_is(&Value::NULL, resolver);
            }
        }
        self.emit_effect(Op::Run(resolver));
        if self.is_after_branch() { Flow::Joins } else { Flow::Continues }
    }

    fn is_after_branch(&self) -> bool {
        matches!(self.ops[..], [.., Op::Match(..), _])
    }

    /// Adds a test for one piece of code that the top value may be, with that code inlined behind it.
    fn run_if_it_is(&mut self, guess: &Value, resolver: Resolver) {
        if resolver(self.machine, guess).is_ok() {
            let at = Position { pc: self.state.at.pc - 1, ..self.state.at };
            let block =
                self.new_block(State { at, pending: vec![Item::Constant(guess.clone())], ..self.state.clone() });
            self.emit(Op::Match(block, guess.clone()));
            self.branches += 1;
        }
    }
}
