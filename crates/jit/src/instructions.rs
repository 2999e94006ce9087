//! One instruction after another.

use crate::bounds::Bounds;
use crate::memory::Unset;
use crate::translator::{Flow, Odds, Translator};
use crate::values::{Item, Kind};
use catena_engine::Op;
use catena_engine::code::Shuffle;
use catena_engine::native::{Entry, Guess, NONE, Reason, helpers, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types::I64};

impl Translator<'_, '_> {
    /// Translates until the path ends or meets others.
    pub fn translate_from(&mut self, start: usize) {
        self.pc = start;
        while self.instruction(&self.job.ops()[self.pc]) == Flow::Continues {
            self.pc += 1;
            if self.blocks.is_join(self.pc) {
                return self.go_to(self.pc);
            }
        }
    }

    pub fn instruction(&mut self, op: &Op) -> Flow {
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
            Op::Branch { when, target, truth } => self.branch(*when, *target as usize, truth),
            Op::Match(target, expected) => return self.jump_if_it_is(expected, *target as usize),
            Op::Need { count, pending } => {
                self.need((count - pending) as usize);
            }
            Op::Load(variable) => self.load_variable(*variable, Unset::Never),
            Op::Lookup(variable, _) if self.job.guess(self.pc) != Guess::Anything => {
                self.load_variable(*variable, Unset::Possible)
            }
            Op::Store(variable) => self.store_variable(*variable),

            Op::Dup => self.shuffle(&Shuffle::DUP),
            Op::Swap => self.shuffle(&Shuffle::SWAP),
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
            Op::Release => {
                if let Some(item) = self.state.held.pop() {
                    self.release(item);
                }
            }
            Op::Local { slot } => {
                let item = *self.slot(*slot);
                self.push_copy(item);
            }
            Op::TakeLocal { slot } => {
                let null = self.constant(&catena_values::Value::NULL);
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
                self.divert_unless(is_positive, Odds::Common, |this| this.go_to(*exit as usize));
                *self.slot(*slot) = Item::Int(self.add(count, -1), Bounds::ANY);
            }
            Op::CountUp { slot } => {
                let count = self.counter(*slot);
                *self.slot(*slot) = Item::Int(self.add(count, 1), Bounds::ANY);
                self.state.stack.push(Item::Int(count, Bounds::ANY));
            }
            Op::Next { slot, from, exit } => self.next(*slot, *from, *exit as usize),
            Op::Gather { slot } => self.gather(*slot),

            Op::Native(word)
                if word.body.gets_field()
                    && let Some(table) = self.table_of_code() =>
            {
                return self.end_with(|this| this.pick_from(&table));
            }
            Op::Native(word) => self.call_word(helpers::word as *const (), word),
            Op::Field(..)
                if self.job.guess(self.pc) == Guess::Usual
                    && !(1..=2).any(|next| self.blocks.is_join(self.pc + next)) =>
            {
                self.field(op);
            }
            Op::Item if self.job.guess(self.pc) == Guess::Usual => {
                self.item();
                self.pc += op.skips();
            }
            // Native code has no need of the other shortcuts, and goes by the instructions that they stand for.
            _ if op.skips() > 0 => {}
            Op::Word(_) | Op::Try { .. } | Op::EndTry => {
                return self.end_with(|this| this.leave(this.pc, Reason::Asked));
            }
            _ if self.compute(op) => {}
            _ if matches!(self.job.entry, Entry::Integers(_)) => {
                return self.end_with(|this| this.leave(this.pc, Reason::WrongGuess));
            }
            Op::Add(_, word)
            | Op::Subtract(_, word)
            | Op::Multiply(_, word)
            | Op::Arithmetic(_, word)
            | Op::Compare(_, word)
            | Op::Unary(_, word) => {
                self.call_word(helpers::slow_path as *const (), word);
            }
            _ => self.perform(op),
        }
        Flow::Continues
    }

    pub fn end_with(&mut self, end: impl FnOnce(&mut Self)) -> Flow {
        end(self);
        Flow::Ends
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

    pub fn drop_top(&mut self) {
        let top = self.pop();
        self.release(top);
    }

    fn shuffle(&mut self, shuffle: &Shuffle) {
        let operands = self.operands(shuffle.takes());
        shuffle.apply(&mut self.state.stack);
        for (index, item) in operands.into_iter().enumerate() {
            let uses = shuffle.order().iter().filter(|used| usize::from(**used) == index).count();
            if uses == 0 {
                self.release(item);
            }
            for _ in 1..uses {
                self.retain(item);
            }
        }
    }

    fn field(&mut self, op: &Op) {
        let record = self.top();
        let ([head, payload], shortcut) = (self.owned_words(record), self.address(op));
        self.replace(1, Item::Any(head, payload));
        let found = self.call_helper(helpers::field as *const (), &[head, payload, shortcut], 2);
        let is_found = self.test(IntCC::NotEqual, found[0], NONE);
        self.expect(is_found);
        self.replace(1, Item::Any(found[0], found[1]));
        self.pc += op.skips();
    }

    pub fn threshold(&mut self) -> Value {
        let threshold = self.address(self.job.threshold());
        self.builder.ins().atomic_load(I64, MemFlagsData::trusted(), threshold)
    }

    /// Counts a call or a round. If the run must stop, the interpreter finds that out for itself.
    pub fn count_step(&mut self) {
        let threshold = self.threshold();
        let mut goes_on = threshold;
        if self.job.counts_steps() {
            let steps = self.load(self.machine, layout::STEPS);
            let steps = self.add(steps, 1);
            self.store(steps, self.machine, layout::STEPS);
            goes_on = self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, steps, threshold);
        }
        self.divert_unless(goes_on, Odds::Rare, |this| this.leave(this.pc, Reason::Asked));
    }
}
