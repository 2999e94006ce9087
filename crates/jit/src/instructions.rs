//! One instruction after another.

use crate::bounds::Bounds;
use crate::memory::Unset;
use crate::translator::{Flow, Odds, Translator};
use crate::values::{Item, Kind};
use catena_engine::Op;
use catena_engine::code::Shuffle;
use catena_engine::native::{Guess, Reason, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types::I64};

const MOST_AT_ONCE: usize = 12;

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
        if matches!(
            op,
            Op::Call(_) | Op::Run(_) | Op::Return { .. } | Op::Next { .. } | Op::Gather { .. } | Op::Unbind(..)
        ) {
            self.end_borrowing();
        }
        if op.word().is_some() && self.speculation.is_none() {
            self.keep_exits_small();
        }
        match op {
            Op::Push(value) => {
                let item = self.constant(value);
                self.state.stack.push(item);
            }
            Op::Call(callee) => return self.call(callee),
            Op::Run(_) => return self.run(op),
            Op::Return { .. } => return self.end_with(Self::give_back),
            Op::Jump(target) => return self.end_with(|this| this.go_to(*target as usize)),
            Op::Loop(target) => {
                self.count_step();
                return self.end_with(|this| this.go_to(*target as usize));
            }
            Op::Branch { when, target, truth } => return self.branch(*when, *target as usize, truth),
            Op::Match(target, expected) => return self.jump_if_it_is(expected, *target as usize),
            Op::Need { count, pending } => {
                let count = (count - pending) as usize;
                if matches!(self.job.ops()[self.pc + 1], Op::Hold) && count <= MOST_AT_ONCE {
                    self.raw_operands(count);
                } else {
                    self.need(count);
                }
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
                self.raw_operands(*above as usize + 1);
                let item = self.operand_made(*above as usize);
                self.state.stack.push(item.borrowed());
            }
            Op::Hold => {
                // One check does for a whole row of parameters.
                let row =
                    self.job.ops()[self.pc..].iter().take(MOST_AT_ONCE).take_while(|op| matches!(op, Op::Hold)).count();
                self.raw_operands(row);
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
                let mut item = *self.slot(*slot);
                if let Item::Fresh(_) = item {
                    item = self.owned(item);
                    *self.slot(*slot) = item;
                }
                self.state.stack.push(item.borrowed());
            }
            Op::TakeLocal { slot } => {
                let null = self.null();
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

            Op::Clear(slots) => {
                for distance in (0..u64::BITS).filter(|distance| slots >> distance & 1 == 1) {
                    let null = self.null();
                    let old = std::mem::replace(self.slot(distance), null);
                    self.release(old);
                }
            }
            Op::Measure { slot } => return self.spread_slot(*slot),
            Op::OpenChild => self.open_child(),
            Op::Bind(locals, _) => return self.bind(op, locals),
            Op::Unbind(otherwise, locals) => self.unbind(locals, *otherwise as usize),
            Op::EndTry => {}
            // Native code has no need of shortcuts, and goes by the instructions that they stand for.
            _ if op.skips() > 0 => {}
            Op::Word(_) | Op::Try { .. } => return self.end_with(|this| this.leave(this.pc, Reason::Asked)),
            _ if let Some(word) = op.word() => return self.word(op, word),
            _ => return self.perform(op),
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

    pub fn drop_top(&mut self) {
        let top = self.pop();
        self.release(top);
    }

    fn shuffle(&mut self, shuffle: &Shuffle) {
        let uses = |index: usize| shuffle.order().iter().filter(|used| usize::from(**used) == index).count();
        self.raw_operands(shuffle.takes());
        for index in (0..shuffle.takes()).filter(|index| uses(*index) > 1) {
            self.operand_made(shuffle.takes() - 1 - index);
        }
        let mut operands = self.state.stack.split_off(self.state.stack.len() - shuffle.takes());
        for index in shuffle.order() {
            let operand = &mut operands[usize::from(*index)];
            self.state.stack.push(*operand);
            *operand = operand.borrowed();
        }
        for index in (0..shuffle.takes()).filter(|index| uses(*index) == 0) {
            self.release(operands[index]);
        }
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
