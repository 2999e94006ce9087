//! Branches, and the kinds of branch that need no jump or no search.

use crate::translator::{Flow, Odds, Speculation, State, Translator};
use crate::values::{Item, Kind};
use catena_engine::code::{Operator, Truth};
use catena_engine::native::{self, Guess, helpers, layout};
use catena_engine::{Op, Word};
use catena_values::Record;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, InstructionData, Value};
use std::ops::Range;

/// Both arms of a branch are computed if each has at most so many instructions.
const SHORT_ARM: usize = 8;

/// Straight code on integers in registers.
struct Arm {
    ops: Range<usize>,
    goes_to: usize,
    depth_after: usize,
}

impl Translator<'_, '_> {
    pub fn branch(&mut self, when: bool, target: usize, truth: &'static Truth) -> Flow {
        if let Some(holds) = self.constant_condition(truth) {
            self.state.stack.pop();
            return if holds == when { self.end_with(|this| this.go_to(target)) } else { Flow::Continues };
        }
        let holds = self.pop_condition(truth);
        if let (Some(first), Some(second)) = (self.arm(target), self.arm(self.pc + 1))
            && (first.goes_to, first.depth_after) == (second.goes_to, second.depth_after)
        {
            self.choose(holds, if when { [first, second] } else { [second, first] });
        }
        let jump = |this: &mut Self| {
            this.assume(holds, when);
            this.go_to(target);
        };
        if when {
            self.divert_if(holds, Odds::Common, jump);
        } else {
            self.divert_unless(holds, Odds::Common, jump);
        }
        self.assume(holds, !when);
        Flow::Continues
    }

    fn constant_condition(&self, truth: &Truth) -> Option<bool> {
        let (Item::Bool(register) | Item::Int(register, _)) = *self.state.stack.last()? else { return None };
        let function = &self.builder.func.dfg;
        let InstructionData::UnaryImm { imm, .. } = function.insts[function.value_def(register).inst()?] else {
            return None;
        };
        (truth.of_integers || function.value_type(register).bits() == 8).then_some(imm.bits() != 0)
    }

    /// Learns what follows from a condition.
    fn assume(&mut self, flag: Value, holds: bool) {
        let Some(test) = self.last_test.filter(|test| test.flag == flag) else { return };
        let relation = if holds { test.relation } else { test.relation.negated() };
        for item in self.state.stack.iter_mut().chain(&mut self.state.held) {
            if let Item::Int(register, bounds) = item
                && *register == test.tested
            {
                *bounds = bounds.narrowed(relation, test.constant);
            }
        }
    }

    fn arm(&self, start: usize) -> Option<Arm> {
        let (ops, stack) = (self.job.ops(), &self.state.stack);
        let integers = stack.iter().rev().take_while(|item| item.kind() == Kind::Int).count();
        let is_integer = |item: Option<&Item>| item.is_some_and(|item| item.kind() == Kind::Int);
        let (mut depth, mut length) = (integers, 0);
        for (pc, op) in ops.iter().enumerate().skip(start) {
            let is_cheap = match op {
                _ if self.blocks.is_join(pc) => return Some(Arm { ops: start..pc, goes_to: pc, depth_after: depth }),
                Op::Jump(end) => return Some(Arm { ops: start..pc, goes_to: *end as usize, depth_after: depth }),

                _ if op.skips() > 0 => continue,
                Op::Push(value) => value.as_int().is_some(),
                Op::Dup | Op::Swap | Op::Drop | Op::Pick(_) => true,
                Op::Local { slot } => is_integer(self.state.held.iter().nth_back(*slot as usize)),
                Op::Load(variable) | Op::Lookup(variable, _) => is_integer(self.known(*variable).as_ref()),
                _ => op.as_arithmetic().is_some_and(|(arithmetic, _)| {
                    let is_by_constant = pc > start && matches!(&ops[pc - 1], Op::Push(by) if by.as_int() > Some(0));
                    arithmetic.operands.has_integers()
                        && match arithmetic.operator {
                            Operator::Add | Operator::Subtract | Operator::Multiply => true,
                            Operator::Divide => false,
                            _ => is_by_constant,
                        }
                }),
            };
            length += 1;
            let is_fit = is_cheap && length <= SHORT_ARM && self.job.guess(pc) == Guess::Usual;
            let native::Effect { takes, gives } = native::effect(op, Guess::Usual).filter(|_| is_fit)?;
            depth = depth.checked_sub(takes)? + gives;
        }
        None
    }

    /// Computes both arms and picks the results, since a condition on data is often too random to be predicted.
    /// What comes after this is reached only if an arm meets a case that it does not expect.
    fn choose(&mut self, condition: Value, [yes, no]: [Arm; 2]) {
        let (retreat, before, pc) = (self.new_block(), self.state.clone(), self.pc);
        self.speculation = Some(Speculation { retreat, condition, is_taken_when: true });
        let first = self.compute_arm(&yes, &before);
        self.speculation = Some(Speculation { retreat, condition, is_taken_when: false });
        let second = self.compute_arm(&no, &before);
        for pair in first.into_iter().zip(second) {
            self.state.stack.push(match pair {
                (Item::Int(a, a_bounds), Item::Int(b, b_bounds)) if a != b => {
                    Item::Int(self.builder.ins().select(condition, a, b), a_bounds.union(b_bounds))
                }
                (same, _) => same,
            });
        }
        self.speculation = None;
        self.go_to(yes.goes_to);
        self.builder.set_cold_block(retreat);
        self.builder.switch_to_block(retreat);
        (self.state, self.pc) = (before, pc);
    }

    /// The stack that an arm leaves.
    fn compute_arm(&mut self, arm: &Arm, before: &State) -> Vec<Item> {
        self.state = before.clone();
        for pc in arm.ops.clone() {
            self.pc = pc;
            self.instruction(&self.job.ops()[pc]);
        }
        std::mem::take(&mut self.state.stack)
    }

    pub fn jump_if_it_is(&mut self, expected: &catena_values::Value, target: usize) -> Flow {
        let jump = |this: &mut Self| {
            this.drop_top();
            this.go_to(target);
        };
        match self.top() {
            Item::Constant(constant) if constant == expected.identity() => return self.end_with(jump),
            Item::Constant(..) => {}
            top => {
                let is_it = self.is_identical(top, expected);
                self.divert_if(is_it, Odds::Common, jump);
            }
        }
        Flow::Continues
    }

    /// The constant record beneath the top value, if code is about to be picked from it and run.
    pub fn table_of_code(&self, word: &Word) -> Option<Record> {
        let [.., table, _] = self.state.stack.as_slice() else { return None };
        let is_picked_from = word.body.gets_field(&"".into()) && matches!(self.job.ops()[self.pc + 1], Op::Match(..));
        self.constant_in(*table).filter(|_| is_picked_from && self.can_call_in_registers(word))?.into_record().ok()
    }

    /// Gets a field by a test for each key, so that each path knows the code that it has picked.
    pub fn pick_from(&mut self, table: &Record, word: &'static Word) {
        let is_plain =
            |key: &catena_values::Value| matches!(Kind::of(key), Kind::Int | Kind::Bool) || key.as_text().is_some();
        let mut entries: Vec<_> = table
            .iter()
            .filter(|(key, _)| is_plain(key) && !key.is_counted())
            .take(SHORT_ARM)
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect();
        // A table with only one of the booleans is a conditional with only one arm.
        if let [(key, _)] = entries.as_slice()
            && let Some(other) = key.as_bool().map(|flag| catena_values::Value::bool(!flag))
        {
            let value = self.job.fold(word, [table.clone().into(), other.clone()]);
            entries.extend(value.map(|value| (other, value)));
        }
        for (key, value) in &entries {
            let top = self.top();
            let is_it = self.is_identical(top, key);
            self.job.keep(value.clone());
            self.divert_if(is_it, Odds::Common, |this| {
                let picked = this.constant(value);
                this.replace(2, picked);
                this.go_to(this.pc + 1);
            });
        }
        // Any other key is the word's to look up.
        if self.call_in_registers(word) {
            self.go_to(self.pc + 1);
        } else {
            self.miss();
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
        self.state.stack.pop();
        self.end_borrowing();
        let ([head, payload], end) = (self.owned_words(item), self.block_with(1));
        self.state.stack.push(Item::Any(head, payload));
        for plain in [layout::BOOL].into_iter().chain(truth.of_integers.then_some(layout::INT)) {
            let is_plain = self.test(IntCC::Equal, head, plain);
            self.divert_if(is_plain, Odds::Common, |this| this.jump(end, &[payload]));
        }
        let truth = self.address(truth);
        let holds = self.call_helper(helpers::truth as *const (), &[head, payload, truth], 1)[0];
        let has_none = self.test(IntCC::Equal, holds, 2);
        self.expect_not(has_none);
        self.jump(end, &[holds]);
        self.builder.switch_to_block(end);
        self.builder.block_params(end)[0]
    }
}
