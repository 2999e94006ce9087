//! Moves values between registers and the machine's stacks and variables.

use crate::translator::{Known, Odds, Translator};
use crate::values::{Item, Kind};
use catena_engine::native::{Guess, helpers, layout};
use catena_values::Variable;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

pub(crate) const VALUE: usize = size_of::<catena_values::Value>();

/// Whether a variable can be [unset](catena_values::Value::unset), which is then the interpreter's case.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unset {
    Never,
    Possible,
}

impl Translator<'_, '_> {
    pub fn read_value(&mut self, base: Value, offset: usize) -> Item {
        Item::Any(self.load(base, offset), self.load(base, offset + 8))
    }

    pub fn write_value(&mut self, item: Item, base: Value, offset: usize) {
        let [head, payload] = self.owned_words(item);
        self.store(head, base, offset);
        self.store(payload, base, offset + 8);
    }

    /// Pops so many values, which are there, from one of the machine's stacks.
    pub fn pop_from(&mut self, stack: usize, count: usize) -> Vec<Item> {
        if count == 0 {
            return Vec::new();
        }
        let top = self.load(self.machine, stack + layout::TOP);
        let first = self.add(top, -((count * VALUE) as i64));
        self.store(first, self.machine, stack + layout::TOP);
        (0..count).map(|index| self.read_value(first, index * VALUE)).collect()
    }

    pub fn push_onto(&mut self, stack: usize, items: &[Item]) {
        if items.is_empty() {
            return;
        }
        let (bytes, with_room) = ((items.len() * VALUE) as i64, self.block_with(1));
        let (top, end) = (self.load(self.machine, stack + layout::TOP), self.load(self.machine, stack + layout::END));
        let new_top = self.add(top, bytes);
        let is_full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, new_top, end);
        self.divert_if(is_full, Odds::Rare, |this| {
            let operands = [this.add(this.machine, stack as i64), this.int(items.len() as i64)];
            this.call_helper(helpers::grow as *const (), &operands, 0);
            let top = this.load(this.machine, stack + layout::TOP);
            this.jump(with_room, &[top]);
        });
        self.jump(with_room, &[top]);
        self.builder.switch_to_block(with_room);
        let top = self.builder.block_params(with_room)[0];
        for (index, item) in items.iter().enumerate() {
            self.write_value(*item, top, index * VALUE);
        }
        let new_top = self.add(top, bytes);
        self.store(new_top, self.machine, stack + layout::TOP);
    }

    /// Writes all but the top `kept` values in registers to the stack in memory.
    pub fn spill_all_but(&mut self, kept: usize) {
        let count = self.state.stack.len() - kept;
        if count > 0 {
            self.end_borrowing();
        }
        let spilled: Vec<Item> = self.state.stack.drain(..count).collect();
        self.push_onto(layout::STACK, &spilled);
    }

    /// Whether one of the machine's stacks has so many values.
    pub fn has_on(&mut self, stack: usize, count: usize) -> Value {
        let top = self.load(self.machine, stack + layout::TOP);
        let floor = self.load(self.machine, stack + layout::FLOOR);
        if count == 1 {
            return self.builder.ins().icmp(IntCC::NotEqual, top, floor);
        }
        let bytes = self.builder.ins().isub(top, floor);
        self.test(IntCC::UnsignedGreaterThanOrEqual, bytes, (count * VALUE) as u64)
    }

    /// Expects the stack to have so many values, and gives how many of those are in memory.
    pub fn need(&mut self, count: usize) -> usize {
        let lacking = count.saturating_sub(self.state.stack.len());
        if lacking > 0 {
            // What is in memory lies beneath the registers of a function's caller.
            let is_there = if self.job.entry.is_function() { self.int(0) } else { self.has_on(layout::STACK, lacking) };
            self.expect(is_there);
        }
        lacking
    }

    /// Brings the top values into registers, and gives them deepest first. They stay on the stack.
    pub fn operands(&mut self, count: usize) -> Vec<Item> {
        self.raw_operands(count);
        (0..count).rev().map(|above| self.operand_made(above)).collect()
    }

    /// The item in registers that has so many above it, which is made now if it is fresh.
    pub fn operand_made(&mut self, above: usize) -> Item {
        let place = self.state.stack.len() - 1 - above;
        if let fresh @ Item::Fresh(_) = self.state.stack[place] {
            self.state.stack[place] = self.owned(fresh);
        }
        self.state.stack[place]
    }

    /// As `operands`, but fresh containers stay so.
    pub fn raw_operands(&mut self, count: usize) -> Vec<Item> {
        let lacking = self.need(count);
        let loaded = self.pop_from(layout::STACK, lacking);
        self.state.stack.splice(0..0, loaded);
        self.state.stack[self.state.stack.len() - count..].to_vec()
    }

    pub fn top(&mut self) -> Item {
        self.operands(1)[0]
    }

    pub fn pop(&mut self) -> Item {
        let top = self.raw_operands(1)[0];
        self.state.stack.pop();
        top
    }

    /// Replaces so many operands, whose references have been dealt with, by a result.
    pub fn replace(&mut self, count: usize, result: Item) {
        self.state.stack.truncate(self.state.stack.len() - count);
        self.state.stack.push(result);
    }

    pub fn known(&self, variable: Variable) -> Option<Item> {
        self.state.variables.iter().find(|known| known.variable == variable).map(|known| known.item)
    }

    /// Pushes a variable's value, which is expected to be of the kind that it is now.
    pub fn load_variable(&mut self, variable: Variable, unset: Unset) {
        let may_be_unset = unset == Unset::Possible;
        if let Some(item) = self.known(variable) {
            return self.state.stack.push(item);
        }
        let variables = self.load(self.machine, layout::VARIABLES);
        let item = self.read_value(variables, variable.index() * VALUE);
        let kind = Kind::of(self.job.variable(variable));
        if kind != Kind::Any && self.job.guess(self.pc) == Guess::Usual {
            let register = self.expect_kind(item, kind);
            self.state.variables.push(Known { variable, item: kind.item(&[register]) });
            return self.state.stack.push(kind.item(&[register]));
        }
        if may_be_unset {
            let is_unset = self.is_identical(item, &catena_values::Value::unset());
            self.expect_not(is_unset);
        }
        self.expect_present(item);
        self.state.stack.push(item.borrowed());
    }

    /// Expects a value from a variable or a container to be no past.
    pub fn expect_present(&mut self, item: Item) {
        let [head, _] = self.words(item);
        let is_past = self.test(IntCC::Equal, head, layout::PAST);
        self.expect_not(is_past);
    }

    pub fn store_variable(&mut self, variable: Variable) {
        self.top();
        let (mut item, known, offset) = (self.pop(), self.known(variable), variable.index() * VALUE);
        // Whatever is borrowed from the variable must outlive its old value.
        if known.is_none() || item.kind() == Kind::Any {
            self.state.stack.push(item);
            self.end_borrowing();
            item = self.pop();
        }
        let variables = self.load(self.machine, layout::VARIABLES);
        if known.is_some_and(|old| old.kind() == item.kind() && old.kind() != Kind::Any) {
            let [_, payload] = self.words(item);
            self.store(payload, variables, offset + 8);
        } else {
            let old = known.unwrap_or_else(|| self.read_value(variables, offset));
            self.write_value(item, variables, offset);
            self.release(old);
        }
        self.note_variable(variable, Some(item));
    }

    /// Remembers what has been written to a variable, if that is known and needs no heap.
    pub fn note_variable(&mut self, variable: Variable, item: Option<Item>) {
        self.state.variables.retain(|known| known.variable != variable);
        let is_plain = |item: &Item| {
            item.kind() != Kind::Any || matches!(item, Item::Constant(constant) if constant.head & layout::COUNTED == 0)
        };
        if let Some(item) = item.filter(is_plain) {
            self.state.variables.push(Known { variable, item });
        }
    }

    pub fn is_identical(&mut self, item: Item, value: &catena_values::Value) -> Value {
        let [head, payload] = self.words(item);
        let heads = self.test(IntCC::Equal, head, value.identity().head);
        let payloads = self.test(IntCC::Equal, payload, value.identity().payload);
        self.builder.ins().band(heads, payloads)
    }
}
