//! Calls of helpers, built-in words and other compiled code, and returns.

use crate::bounds::Bounds;
use crate::translator::{Flow, Odds, Translator};
use crate::values::{Item, Kind};
use catena_engine::native::{Callee, Entry, Guess, LEFT, NONE, Reason, Signature, helpers, layout};
use catena_engine::{Code, Op};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as ir, AbiParam, InstBuilder, Value, types::I64};
use cranelift_codegen::isa::CallConv;
use std::rc::Rc;

/// The signature of a function of words.
pub(crate) fn signature(convention: CallConv, parameters: usize, results: usize) -> ir::Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    ir::Signature { params: words(parameters), returns: words(results), call_conv: convention }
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

    /// Leaves, with this instruction done, if the condition holds.
    pub fn leave_after_if(&mut self, condition: Value) {
        self.divert_if(condition, Odds::Rare, |this| this.leave(this.pc + 1, Reason::Asked));
    }

    /// Calls a helper with the machine and these operands, and with the whole stack in memory.
    pub fn call_with_stack(&mut self, helper: *const (), operands: &[Value], is_pure: bool) -> Flow {
        if self.job.entry.is_function() {
            return self.end_with(Self::miss);
        }
        self.end_borrowing();
        self.spill_all_but(0);
        if !is_pure {
            self.state.variables.clear();
        }
        let must_leave = self.call_helper(helper, &[&[self.machine], operands].concat(), 1)[0];
        self.leave_after_if(must_leave);
        Flow::Continues
    }

    /// Has a helper do the instruction.
    pub fn perform(&mut self, op: &Op) -> Flow {
        let operands = [self.address(op), self.address(self.job.code())];
        let keeps_variables = matches!(op, Op::Close(..));
        self.call_with_stack(helpers::perform as *const (), &operands, keeps_variables)
    }

    /// Leaves a call to the interpreter if the run must stop, or the native stack has been used enough.
    fn check_before_call(&mut self) {
        let (mut pointer, limit) =
            (self.builder.ins().get_stack_pointer(I64), self.load(self.machine, layout::STACK_LIMIT));
        if self.job.counts_steps() {
            self.count_step();
        } else {
            // The threshold has all its bits set or none, so one test does for both.
            let threshold = self.threshold();
            pointer = self.builder.ins().band(pointer, threshold);
        }
        let is_deep = self.builder.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
        self.divert_if(is_deep, Odds::Rare, |this| this.leave(this.pc, Reason::Asked));
    }

    pub fn call(&mut self, callee: &Rc<Code>) -> Flow {
        let entry = self.entry_for(callee);
        // Code that leaves the stack alone can call only its like.
        let may_call = entry.is_function() || !self.job.entry.is_function();
        let Some(Callee { code, function: start }) = self.job.callee(self.pc, callee, entry).filter(|_| may_call)
        else {
            self.leave(self.pc, if may_call { Reason::Asked } else { Reason::WrongGuess });
            return Flow::Ends;
        };
        let mut operands = vec![self.machine];
        if let Entry::Integers(count) = entry {
            operands.extend((0..count).rev().map(|above| self.operand(above, Kind::Int)));
        }
        if let Entry::Values(count) = entry {
            self.raw_operands(count);
        }
        self.check_before_call();
        let is_itself = code == self.job.code() && entry == self.job.entry;
        let address = if is_itself { None } else { Some(self.linked(code, start, entry)) };
        if let Entry::Integers(count) = entry {
            self.state.stack.truncate(self.state.stack.len() - count);
        } else if let Entry::Values(count) = entry {
            for item in self.state.stack.split_off(self.state.stack.len() - count) {
                operands.extend(self.owned_words(item));
            }
        } else {
            self.spill_all_but((entry == Entry::WithTop).into());
            match self.state.stack.pop() {
                Some(top) => operands.extend(self.owned_words(top)),
                None => operands.extend([self.bits(NONE); 2]),
            }
        }
        let top = match address {
            Some(address) => self.call_address(address, &operands, 2),
            None => {
                let call = self.builder.ins().call(self.itself, &operands);
                self.builder.inst_results(call).to_vec()
            }
        };
        self.after_call(top[0]);
        match entry {
            Entry::Integers(_) => self.state.stack.push(Item::Int(top[1], Bounds::ANY)),
            Entry::Values(_) => self.state.stack.push(Item::Any(top[0], top[1])),
            Entry::WithTop => {
                self.divert_unless(top[0], Odds::Rare, |this| this.leave(this.pc + 1, Reason::WrongGuess));
                self.state.stack.push(Item::Any(top[0], top[1]));
            }
            Entry::At(_) => {}
        }
        Flow::Continues
    }

    fn entry_for(&mut self, callee: &Rc<Code>) -> Entry {
        let guess = self.job.guess(self.pc);
        let signature = if guess == Guess::Anything { None } else { self.job.signature(self.pc, callee) };
        let may_be_integer = |item: &Item| matches!(item, Item::Int(..) | Item::Any(..));
        match signature {
            Some(Signature { takes, is_of_integers: true })
                if guess == Guess::Usual && self.state.stack.iter().rev().take(takes).all(may_be_integer) =>
            {
                Entry::Integers(takes)
            }
            Some(Signature { takes, .. }) => Entry::Values(takes),
            None if self.state.stack.is_empty() || guess == Guess::Anything => Entry::At(0),
            None => Entry::WithTop,
        }
    }

    /// The address of a callee, which is compiled when it is first called.
    fn linked(&mut self, code: *const Code, start: *const usize, entry: Entry) -> Value {
        let (start, end) = (self.address(start), self.block_with(1));
        let known = self.load(start, 0);
        self.divert_unless(known, Odds::Rare, |this| {
            let operands = [this.machine, this.address(code), this.int(entry.index() as i64)];
            let fresh = this.call_helper(helpers::link as *const (), &operands, 1)[0];
            let reason = if entry.is_function() { Reason::WrongGuess } else { Reason::Asked };
            this.divert_unless(fresh, Odds::Rare, |this| this.leave(this.pc, reason));
            this.jump(end, &[fresh]);
        });
        self.jump(end, &[known]);
        self.builder.switch_to_block(end);
        self.builder.block_params(end)[0]
    }

    fn after_call(&mut self, head: Value) {
        self.state.variables.clear();
        let has_left = self.test(IntCC::Equal, head, LEFT);
        self.leave_after_if(has_left);
    }

    pub fn run(&mut self, op: &Op) -> Flow {
        // After tests for the code that it may be, it is mostly never reached.
        let is_unreached = self.guess() == Guess::Usual && matches!(self.job.ops()[..self.pc], [.., Op::Match(..)]);
        if is_unreached || self.job.entry.is_function() {
            return self.end_with(Self::miss);
        }
        self.check_before_call();
        self.spill_all_but(0);
        let (op, none) = (self.address(op), self.bits(NONE));
        let address = self.call_helper(helpers::prepare_run as *const (), &[self.machine, op], 1)[0];
        self.divert_unless(address, Odds::Rare, |this| this.leave(this.pc + 1, Reason::Asked));
        let head = self.call_address(address, &[self.machine, none, none], 2)[0];
        self.after_call(head);
        Flow::Continues
    }

    /// Returns, with the top value in registers if it came so and there is one.
    pub fn give_back(&mut self) {
        let give_none = |this: &mut Self| {
            this.spill_all_but(0);
            let none = this.bits(NONE);
            this.builder.ins().return_(&[none, none]);
        };
        match self.job.entry {
            entry if entry.is_function() && self.state.stack.len() != 1 => return self.miss(),
            Entry::At(_) => return give_none(self),
            Entry::Integers(_) => {
                self.operand(0, Kind::Int);
            }
            Entry::WithTop | Entry::Values(_) => {}
        }
        if self.state.stack.is_empty() {
            let has_one = self.has_on(layout::STACK, 1);
            self.divert_unless(has_one, Odds::Rare, give_none);
            self.state.stack = self.pop_from(layout::STACK, 1);
        }
        let top = self.pop();
        self.spill_all_but(0);
        let words = self.owned_words(top);
        self.builder.ins().return_(&words);
    }
}
