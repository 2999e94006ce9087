//! One instruction after another.

use crate::translator::Translator;
use crate::values::{Item, Kind};
use catena_core::Op;
use catena_core::code::{Shuffle, Truth};
use catena_core::native::{Guess, Reason, Words, helpers, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

impl Translator<'_, '_> {
    /// Translates until the path ends or meets others.
    pub fn translate_from(&mut self, start: usize) {
        self.pc = start;
        while self.instruction(&self.job.ops()[self.pc]) {
            self.pc += 1;
            if self.blocks.is_join(self.pc) {
                return self.go_to(self.pc);
            }
        }
    }

    /// Tells whether the path goes on with the next one.
    fn instruction(&mut self, op: &Op) -> bool {
        match op {
            Op::Push(value) => {
                let item = self.constant(value);
                self.state.stack.push(item);
            }
            Op::Call(callee) => return self.call(callee),
            Op::Run(_) => self.run(op),
            Op::Return { .. } => return self.end_with(Self::give_back),
            Op::Jump(target) => return self.end_with(|this| this.go_to(*target as usize)),
            Op::Loop(target) => {
                self.count_step();
                return self.end_with(|this| this.go_to(*target as usize));
            }
            Op::Branch { when, target, truth } => {
                let holds = self.pop_condition(truth);
                self.divert(holds, *when, false, |this| this.go_to(*target as usize));
            }
            Op::Match(target, expected) => {
                let top = self.top();
                let is_it = self.is_identical(top, expected);
                self.divert(is_it, true, false, |this| {
                    this.drop_top();
                    this.go_to(*target as usize);
                });
            }
            Op::Need { count, pending } => _ = self.need((count - pending) as usize),
            Op::Load(variable) => self.load_variable(*variable, false),
            Op::Lookup(variable, _) if self.job.guess(self.pc) != Guess::Anything => {
                self.load_variable(*variable, true)
            }
            Op::Store(variable) => self.store_variable(*variable),

            Op::Dup => self.shuffle(&Shuffle::new("a", "aa")),
            Op::Swap => self.shuffle(&Shuffle::new("ab", "ba")),
            Op::Drop => self.drop_top(),
            Op::Shuffle(shuffle) => self.shuffle(shuffle),
            Op::Pick(above) => {
                let item = self.operands(*above as usize + 1)[0];
                self.push_copy(item);
            }
            Op::Hold => {
                let item = self.pop();
                self.state.held.push(item);
            }
            Op::Unhold => self.state.stack.extend(self.state.held.pop()),
            Op::Release => self.state.held.pop().into_iter().for_each(|item| self.release(item)),
            Op::Local { slot } => {
                let item = *self.slot(*slot);
                self.push_copy(item);
            }
            Op::TakeLocal { slot } => {
                let null = self.constant(&catena_core::Value::NULL);
                let item = std::mem::replace(self.slot(*slot), null);
                self.state.stack.push(item);
            }
            Op::SetLocal { slot } => {
                let new = self.pop();
                let old = std::mem::replace(self.slot(*slot), new);
                self.release(old);
            }
            Op::CountDown { slot, exit } => {
                let count = self.counter(*slot);
                let is_positive = self.test(IntCC::SignedGreaterThan, count, 0);
                self.divert(is_positive, false, false, |this| this.go_to(*exit as usize));
                *self.slot(*slot) = Item::Int(self.add(count, -1), None);
            }
            Op::CountUp { slot } => {
                let count = self.counter(*slot);
                *self.slot(*slot) = Item::Int(self.add(count, 1), None);
                self.state.stack.push(Item::Int(count, None));
            }
            Op::Next { slot, from_end, exit } => self.next(*slot, *from_end, *exit as usize),
            Op::Gather { slot } => self.gather(*slot),

            Op::Native(word) => self.call_word(word),
            Op::Field(..)
                if self.job.guess(self.pc) == Guess::Usual
                    && !(1..=2).any(|next| self.blocks.is_join(self.pc + next)) =>
            {
                self.field(op);
            }
            // Native code has no need of the other shortcuts, and goes by the instructions that they stand for.
            _ if op.skips() > 0 => {}
            Op::Word(_) | Op::Try { .. } | Op::EndTry => {
                return self.end_with(|this| this.leave(this.pc, Reason::Asked));
            }
            _ if self.compute(op) => {}
            _ => self.perform(op),
        }
        true
    }

    fn end_with(&mut self, end: impl FnOnce(&mut Self)) -> bool {
        end(self);
        false
    }

    pub fn slot(&mut self, distance: u32) -> &mut Item {
        self.state.held.iter_mut().nth_back(distance as usize).expect("the optimiser names only slots that are held")
    }

    fn counter(&mut self, slot: u32) -> Value {
        let item = *self.slot(slot);
        self.expect_kind(item, Kind::Int)
    }

    fn push_copy(&mut self, item: Item) {
        let copy = self.retain(item);
        self.state.stack.push(copy);
    }

    fn drop_top(&mut self) {
        let top = self.pop();
        self.release(top);
    }

    fn shuffle(&mut self, shuffle: &Shuffle) {
        let operands = self.operands(shuffle.takes());
        shuffle.apply(&mut self.state.stack);
        for (index, item) in operands.into_iter().enumerate() {
            match shuffle.order().iter().filter(|used| usize::from(**used) == index).count() {
                0 => self.release(item),
                uses => (1..uses).for_each(|_| _ = self.retain(item)),
            }
        }
    }

    /// A register that is not 0 if the condition holds.
    fn pop_condition(&mut self, truth: &'static Truth) -> Value {
        let holds = match self.top() {
            Item::Bool(flag) => flag,
            Item::Int(number, _) if truth.of_integers => number,
            other => self.any_condition(other, truth),
        };
        self.state.stack.pop();
        holds
    }

    fn any_condition(&mut self, item: Item, truth: &'static Truth) -> Value {
        let ([head, payload], end) = (self.owned_words(item), self.block_with(1));
        self.replace(1, Item::Any(head, payload));
        for plain in [layout::BOOL].into_iter().chain(truth.of_integers.then_some(layout::INT)) {
            let is_plain = self.test(IntCC::Equal, head, plain);
            self.divert(is_plain, true, false, |this| this.jump(end, &[payload]));
        }
        let truth = self.address(truth);
        let holds = self.call_helper(helpers::truth as *const (), &[head, payload, truth], 1)[0];
        let has_none = self.test(IntCC::Equal, holds, 2);
        self.expect_not(has_none);
        self.jump(end, &[holds]);
        self.builder.switch_to_block(end);
        self.builder.block_params(end)[0]
    }

    fn field(&mut self, op: &Op) {
        let record = self.top();
        let ([head, payload], shortcut) = (self.owned_words(record), self.address(op));
        self.replace(1, Item::Any(head, payload));
        let found = self.call_helper(helpers::field as *const (), &[head, payload, shortcut], 2);
        let is_found = self.test(IntCC::NotEqual, found[0], Words::NONE);
        self.expect(is_found);
        self.replace(1, Item::Any(found[0], found[1]));
        self.pc += op.skips();
    }

    /// Counts a call or a round. If the run must stop, the interpreter finds that out for itself.
    pub fn count_step(&mut self) {
        let threshold = self.address(self.job.threshold());
        let threshold = self.builder.ins().atomic_load(
            cranelift_codegen::ir::types::I64,
            cranelift_codegen::ir::MemFlagsData::trusted(),
            threshold,
        );
        let mut goes_on = threshold;
        if self.job.counts_steps() {
            let steps = self.load(self.machine, layout::STEPS);
            let steps = self.add(steps, 1);
            self.store(steps, self.machine, layout::STEPS);
            goes_on = self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, steps, threshold);
        }
        self.divert(goes_on, false, true, |this| this.leave(this.pc, Reason::Asked));
    }
}
