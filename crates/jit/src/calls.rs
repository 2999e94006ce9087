//! Calls of helpers, built-in words and other compiled code, and returns.

use crate::translator::Translator;
use crate::values::Item;
use catena_core::native::{Entry, Guess, Reason, Words, helpers, layout};
use catena_core::{Code, Op, Word};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value, types::I64};
use cranelift_codegen::isa::CallConv;
use std::rc::Rc;

/// The signature of a function of words.
pub(crate) fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

impl Translator<'_, '_> {
    fn call_address(&mut self, address: Value, operands: &[Value], results: usize) -> Vec<Value> {
        let signature = signature(self.builder.func.signature.call_conv, operands.len(), results);
        let signature = self.builder.import_signature(signature);
        let call = self.builder.ins().call_indirect(signature, address, operands);
        self.builder.inst_results(call).to_vec()
    }

    pub fn call_helper(&mut self, helper: *const (), operands: &[Value], results: usize) -> Vec<Value> {
        let address = self.address(helper);
        self.call_address(address, operands, results)
    }

    /// Leaves, with this instruction done, if the condition is `when`.
    pub fn leave_after(&mut self, condition: Value, when: bool) {
        self.divert(condition, when, true, |this| this.leave(this.pc + 1, Reason::Asked));
    }

    pub fn call_word(&mut self, word: &'static Word) {
        self.spill_all_but(0);
        if !word.body.is_pure() {
            self.state.variables.clear();
        }
        let word = self.address(word);
        let must_leave = self.call_helper(helpers::word as *const (), &[self.machine, word], 1)[0];
        self.leave_after(must_leave, true);
    }

    /// Has a helper do the instruction.
    pub fn perform(&mut self, op: &Op) {
        self.spill_all_but(0);
        self.state.variables.clear();
        let operands = [self.machine, self.address(op), self.address(self.job.code())];
        let must_leave = self.call_helper(helpers::perform as *const (), &operands, 1)[0];
        self.leave_after(must_leave, true);
    }

    /// Leaves a call to the interpreter if the run must stop, or the native stack has been used enough.
    fn check_before_call(&mut self) {
        self.count_step();
        let (pointer, limit) =
            (self.builder.ins().get_stack_pointer(I64), self.load(self.machine, layout::STACK_LIMIT));
        let is_deep = self.builder.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
        self.divert(is_deep, true, true, |this| this.leave(this.pc, Reason::Asked));
    }

    /// Tells whether the path goes on.
    pub fn call(&mut self, callee: &Rc<Code>) -> bool {
        let with_top = !self.state.stack.is_empty() && self.job.guess(self.pc) == Guess::Usual;
        let entry = if with_top { Entry::WithTop } else { Entry::At(0) };
        let Some((code, start)) = self.job.callee(callee, entry) else {
            self.leave(self.pc, Reason::Asked);
            return false;
        };
        self.check_before_call();
        let address = (code != self.job.code() || entry != self.job.entry).then(|| self.linked(code, start, with_top));
        self.spill_all_but(with_top.into());
        let [head, payload] =
            self.state.stack.pop().map(|top| self.owned_words(top)).unwrap_or_else(|| [self.bits(Words::NONE); 2]);
        let top = match address {
            Some(address) => self.call_address(address, &[self.machine, head, payload], 2),
            None => {
                let call = self.builder.ins().call(self.itself, &[self.machine, head, payload]);
                self.builder.inst_results(call).to_vec()
            }
        };
        self.after_call(top[0]);
        if with_top {
            self.divert(top[0], false, true, |this| this.leave(this.pc + 1, Reason::WrongGuess));
            self.state.stack.push(Item::Any(top[0], top[1]));
        }
        true
    }

    /// The address of a callee, which is compiled when it is first called.
    fn linked(&mut self, code: *const Code, start: *const usize, with_top: bool) -> Value {
        let (start, end) = (self.address(start), self.block_with(1));
        let known = self.load(start, 0);
        self.divert(known, false, true, |this| {
            let operands = [this.machine, this.address(code), this.int(with_top.into())];
            let fresh = this.call_helper(helpers::link as *const (), &operands, 1)[0];
            this.divert(fresh, false, true, |this| this.leave(this.pc, Reason::Asked));
            this.jump(end, &[fresh]);
        });
        self.jump(end, &[known]);
        self.builder.switch_to_block(end);
        self.builder.block_params(end)[0]
    }

    fn after_call(&mut self, head: Value) {
        self.state.variables.clear();
        let has_left = self.test(IntCC::Equal, head, Words::LEFT);
        self.leave_after(has_left, true);
    }

    pub fn run(&mut self, op: &Op) {
        self.check_before_call();
        self.spill_all_but(0);
        let (op, none) = (self.address(op), self.bits(Words::NONE));
        let address = self.call_helper(helpers::prepare_run as *const (), &[self.machine, op], 1)[0];
        self.leave_after(address, false);
        let head = self.call_address(address, &[self.machine, none, none], 2)[0];
        self.after_call(head);
    }

    /// Returns, with the top value in registers if it came so and there is one.
    pub fn give_back(&mut self) {
        let give_none = |this: &mut Self| {
            this.spill_all_but(0);
            let none = this.bits(Words::NONE);
            this.builder.ins().return_(&[none, none]);
        };
        if self.job.entry != Entry::WithTop {
            return give_none(self);
        }
        if self.state.stack.is_empty() {
            let has_one = self.has_in_memory(1);
            self.divert(has_one, false, true, give_none);
            self.state.stack = self.pop_from(layout::STACK, 1);
        }
        let top = self.pop();
        self.spill_all_but(0);
        let words = self.owned_words(top);
        self.builder.ins().return_(&words);
    }
}
