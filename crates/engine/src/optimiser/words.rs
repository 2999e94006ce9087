//! What the optimiser makes of built-in words.

use super::calls::Callee;
use super::evaluator::Flow;
use super::{Item, Maker, Optimiser};
use crate::code::{Arithmetic, Op, Operator, Shuffle, Unary};
use crate::word::{Action, Fast, Word};
use catena_values::Value;

/// The most pending constants that a pure word gets to see, which bounds the cost of folding.
const FOLDED_OPERANDS: usize = 512;

impl Optimiser<'_> {
    pub(super) fn word(&mut self, word: &'static Word) -> Flow {
        match word.body.action {
            Action::Native(_) => self.native(word),
            Action::Shuffle(shuffle) => self.shuffle(shuffle),
            Action::Run(resolver) => return self.run(resolver),
            Action::Template(assemble) => {
                let template = self.machine.template(word, assemble, self.inlined[self.state.at.frame].code.language);
                return self.call(template, Callee::Literal);
            }
        }
        Flow::Continues
    }

    fn shuffle(&mut self, shuffle: Shuffle) {
        match shuffle {
            _ if shuffle.takes() <= self.state.pending.len() => shuffle.apply(&mut self.state.pending),
            Shuffle::DUP => self.emit(Op::Dup),
            Shuffle::SWAP => self.emit(Op::Swap),
            Shuffle::DROP => self.emit(Op::Drop),
            _ if let Some(picks) = shuffle.as_picks() => {
                for above in picks {
                    self.emit(Op::Pick(above));
                }
            }
            _ => self.emit(Op::Shuffle(shuffle)),
        }
    }

    fn native(&mut self, word: &'static Word) {
        let language = self.inlined[self.state.at.frame].code.language;
        if matches!(word.body.fast, Some(Fast::Arithmetic(_) | Fast::Unary(Unary::Magnitude)))
            && !language.has_fast_arithmetic(self.machine)
        {
            return self.emit_effect(Op::Native(word));
        }
        if self.fold_fast_case(word) || (word.body.is_pure && self.fold(word)) {
            return;
        }
        match (word.body.fast, self.top_constant().and_then(Value::as_variable)) {
            (Some(Fast::Arithmetic(arithmetic)), _) => {
                let op = match arithmetic {
                    Arithmetic { operator: Operator::Add, operands } => Op::Add(operands, word),
                    Arithmetic { operator: Operator::Subtract, operands } => Op::Subtract(operands, word),
                    Arithmetic { operator: Operator::Multiply, operands } => Op::Multiply(operands, word),
                    _ => Op::Arithmetic(arithmetic, word),
                };
                self.emit_word(op, word);
            }
            (Some(Fast::Compare(comparison)), _) => self.emit_word(Op::Compare(comparison, word), word),
            (Some(Fast::Unary(unary)), _) => self.emit_word(Op::Unary(unary, word), word),
            (Some(Fast::Fetch), Some(variable)) => {
                self.state.pending.pop();
                self.load(variable);
            }
            (Some(Fast::Store { keeps }), Some(variable)) => {
                self.state.pending.pop();
                if keeps {
                    self.shuffle(Shuffle::DUP);
                }
                self.store(variable);
            }
            (Some(Fast::IsQuotation), _)
                if matches!(self.state.pending.last(), Some(Item::Closure(_, Maker::Close(_)))) => {}
            (Some(Fast::Curry { .. }), _) => self.curry(word),
            (Some(Fast::EnterScope(predict)), _) => self.enter_scope(word, predict),
            (Some(Fast::LeaveScope), _) => self.leave_scope(word),
            (Some(Fast::OpenChild), _) => self.open_child(),
            (Some(Fast::Bind(names_in)), _) => self.bind(word, names_in),
            (Some(Fast::CloseChild), _) => self.close_child(word),
            _ => self.call_word(word),
        }
    }

    pub(super) fn call_word(&mut self, word: &'static Word) {
        let body = &word.body;
        let op = if body.cases.is_empty() && body.quick.is_none() { Op::Native(word) } else { Op::Access(word) };
        match body.direct {
            Some(direct) if direct.has_context => {
                self.flush();
                self.clear_unused();
                self.emit(op);
            }
            Some(_) => self.emit_word(op, word),
            None if body.is_pure => self.emit(op),
            None => self.emit_effect(op),
        }
    }

    /// Does the word's fast case now, if its operands are constants, and tells whether it has.
    fn fold_fast_case(&mut self, word: &'static Word) -> bool {
        use Item::Constant;
        let (operands, result) = match (word.body.fast, self.state.pending.as_slice()) {
            (Some(Fast::Arithmetic(arithmetic)), [.., Constant(a), Constant(b)]) => (2, arithmetic.apply(a, b)),
            (Some(Fast::Compare(comparison)), [.., Constant(a), Constant(b)]) => {
                (2, comparison.test(a, b).map(|holds| comparison.flag(holds)))
            }
            (Some(Fast::Unary(unary)), [.., Constant(a)]) => (1, unary.apply(a)),
            _ => return false,
        };
        let Some(result) = result else { return false };
        self.state.pending.truncate(self.state.pending.len() - operands);
        self.constant(result);
        true
    }

    /// Runs a pure word on the pending constants alone. If it fails, for want of operands too, nothing changes.
    fn fold(&mut self, word: &'static Word) -> bool {
        let pending = &mut self.state.pending;
        let count =
            pending.iter().rev().take(FOLDED_OPERANDS).take_while(|item| matches!(item, Item::Constant(_))).count();
        let first = pending.len() - count;
        let operands = pending[first..].iter().map(|constant| constant.value(&[]));
        let Some(results) = self.machine.try_pure(word, operands) else { return false };
        pending.splice(first.., results.into_iter().map(Item::Constant));
        true
    }
}
