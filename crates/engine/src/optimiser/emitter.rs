//! Writes optimised instructions: makes pending values real, and keeps track of blocks.

use super::way_back::{Origin, Position, WayBack};
use super::{Block, Item, Maker, Optimiser, State, are_same, shortcuts};
use crate::code::{Code, Form, Op};
use std::cell::Cell;
use std::rc::Rc;

/// The most entries in a table of code that is worth testing one by one.
const SMALL_TABLE: usize = 8;

impl Optimiser<'_> {
    /// Adds an instruction that does not care about the pending values.
    pub(super) fn emit_beneath(&mut self, op: Op) {
        let State { at, held, slots, .. } = &self.state;
        let unchanged = self.origins.last().map(|last| &last.held).filter(|last| are_same(last, held));
        let held = unchanged.cloned().unwrap_or_else(|| held.as_slice().into());
        self.origins.push(Origin { next: *at, held, slots: *slots });
        self.ops.push(op);
    }

    /// Adds an instruction that finds the whole data stack in place.
    pub(super) fn emit(&mut self, op: Op) {
        self.flush();
        self.emit_beneath(op);
    }

    /// Adds an instruction that only takes the top value. Beneath a constant, the others can stay pending.
    pub(super) fn emit_on_top(&mut self, op: Op) {
        match self.state.pending.pop_if(|top| matches!(top, Item::Constant(_))) {
            Some(constant) => self.push_item(constant),
            None => self.flush(),
        }
        self.emit_beneath(op);
    }

    /// Adds an instruction after which any variable may have changed.
    pub(super) fn emit_effect(&mut self, op: Op) {
        self.emit(op);
        self.state.known.clear();
    }

    /// Pushes all pending values.
    pub(super) fn flush(&mut self) {
        self.state.pending.reverse();
        self.push_pending_down_to(0);
        self.release_unused();
    }

    fn push_pending_down_to(&mut self, length: usize) {
        while self.state.pending.len() > length {
            // With the slots above it gone, a value leaves its own in one instruction.
            self.release_unused();
            if let Some(item) = self.state.pending.pop() {
                self.push_item(item);
            }
        }
    }

    /// Makes the top values pending, by moving those that are on the real stack to slots.
    pub(super) fn lift(&mut self, count: usize) {
        while self.state.pending.len() < count {
            self.emit_beneath(Op::Hold);
            self.state.pending.insert(0, Item::Slot(self.state.slots));
            self.state.slots += 1;
        }
    }

    fn push_item(&mut self, item: Item) {
        match item {
            Item::Constant(value) => {
                if value.items().is_some_and(|items| items.len() <= SMALL_TABLE) {
                    self.state.table = Some(value.clone());
                }
                if value.as_text().is_some() || value.is_counted() {
                    self.state.likely_code = Some(value.clone());
                }
                self.emit_beneath(Op::Push(value));
            }
            Item::Closure(captured, maker) => {
                // The parts wait with the other pending values, so that none is moved while another still uses it.
                let others = self.state.pending.len();
                self.state.pending.extend(captured.iter().rev().cloned());
                self.push_pending_down_to(others);
                self.emit_beneath(match maker {
                    Maker::Close(code) => Op::Close(captured.len() as u32, code),
                    Maker::Curry(word) => Op::Native(word),
                });
            }
            Item::Slot(slot) if self.is_used(slot) => self.emit_beneath(Op::Local { slot: self.distance(slot) }),
            // The last use moves the value, so that it may be unshared.
            Item::Slot(slot) if self.distance(slot) > 0 => {
                self.emit_beneath(Op::TakeLocal { slot: self.distance(slot) });
            }
            Item::Slot(_) => {
                self.state.slots -= 1;
                self.emit_beneath(Op::Unhold);
            }
        }
    }

    pub(super) fn distance(&self, slot: u32) -> u32 {
        self.state.slots - 1 - slot
    }

    fn is_used(&self, slot: u32) -> bool {
        self.state.held.iter().chain(&self.state.pending).any(|item| item.uses(slot))
    }

    fn release_unused(&mut self) {
        while self.state.slots > 0 && !self.is_used(self.state.slots - 1) {
            self.state.slots -= 1;
            self.emit_beneath(Op::Release);
        }
    }

    /// A block that starts in this state, to be evaluated later.
    pub(super) fn new_block(&mut self, state: State) -> u32 {
        self.blocks.push(Block { state, address: None });
        self.unfinished.push(self.blocks.len() as u32 - 1);
        self.blocks.len() as u32 - 1
    }

    /// The block for going to a place that other paths may reach too. Paths that hold different things get
    /// a block each.
    pub(super) fn join(&mut self, at: Position) -> u32 {
        self.flush();
        let fits = |block: &&u32| {
            let entry = &self.blocks[**block as usize].state;
            entry.slots == self.state.slots && are_same(&entry.held, &self.state.held)
        };
        if let Some(block) = self.joins.get(&at).and_then(|blocks| blocks.iter().find(fits)) {
            return *block;
        }
        let block = self.new_block(State { at, known: Vec::new(), ..self.state.clone() });
        self.joins.entry(at).or_default().push(block);
        block
    }

    /// Goes on in a block, and tells whether it is still to be evaluated. If not, this jumps there.
    pub(super) fn continue_in(&mut self, block: u32) -> bool {
        let Block { state, address } = &mut self.blocks[block as usize];
        if address.is_some() {
            self.emit_beneath(Op::Jump(block));
            return false;
        }
        *address = Some(self.ops.len() as u32);
        self.state = state.clone();
        true
    }

    pub(super) fn finish(mut self) -> Rc<Code> {
        for target in self.ops.iter_mut().filter_map(Op::target_mut) {
            *target = self.blocks[*target as usize].address.expect("every block is evaluated");
        }
        let (mut ops, origins) = shortcuts::insert(self.ops, &self.origins);
        Code::check(&mut ops);
        let root = &self.inlined[0].code;
        Rc::new(Code {
            compiled: crate::native::Compiled::new(ops.len()),
            ops: ops.into(),
            stamp: self.machine.stamp(),
            latest: Cell::default(),
            heat: Cell::default(),
            is_template: root.is_template,
            name: root.name.clone(),
            language: root.language,
            origin: None,
            form: Form::Optimised(WayBack { inlined: self.inlined, origins }),
        })
    }
}
