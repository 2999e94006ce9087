//! Writes optimised instructions: makes pending values real, and keeps track of blocks.

use super::shortcuts::Fused;
use super::way_back::{Origin, Position, WayBack};
use super::{Block, Item, Maker, Optimiser, State, are_same, shortcuts};
use crate::code::{Code, Form, Op};
use crate::word::Direct;
use crate::{Quotation, Word};
use catena_values::Value;
use std::cell::Cell;
use std::rc::Rc;

/// The most entries in a table of code that is worth testing one by one.
const SMALL_TABLE: usize = 8;

fn may_be_code(value: &Value) -> bool {
    value.as_text().is_some() || value.is_counted()
}

impl Optimiser<'_> {
    /// Adds an instruction that does not care about the pending values.
    pub(super) fn emit_beneath(&mut self, op: Op) {
        let State { at, held, slots, .. } = &self.state;
        let unchanged = self.origins.last().map(|last| &last.held).filter(|last| are_same(last, held));
        let held = unchanged.cloned().unwrap_or_else(|| held.as_slice().into());
        let beneath = self.state.beneath.as_slice().into();
        self.origins.push(Origin {
            beneath,
            next: *at,
            held,
            slots: *slots,
            handler: self.state.handler,
            scope: self.scope(),
        });
        self.ops.push(op);
    }

    /// Adds an instruction that finds the whole data stack in place.
    pub(super) fn emit(&mut self, op: Op) {
        self.flush();
        self.emit_beneath(op);
    }

    /// Adds the instruction for a word. If that has only its operands to work on, a function beneath them stays
    /// pending, as in `[body] n 1 - repeat`.
    pub(super) fn emit_word(&mut self, op: Op, word: &Word) {
        let is_function = |item: &Item| match item {
            Item::Constant(value) => value.as_object::<Quotation>().is_some(),
            item => matches!(item, Item::Closure(..)),
        };
        let Some(Direct { takes, gives, .. }) = word.body.direct else { return self.emit(op) };
        let kept = self.state.pending.len().saturating_sub(takes);
        if !self.state.pending[..kept].iter().any(is_function) {
            return self.emit(op);
        }
        self.state.beneath = self.state.pending.drain(..kept).collect();
        self.emit(op);
        self.lift(gives);
        self.state.pending.splice(..0, self.state.beneath.drain(..));
    }

    /// Adds an instruction that only takes the top value. If that is pending, the others can stay so.
    pub(super) fn emit_on_top(&mut self, op: Op) {
        match self.state.pending.pop() {
            Some(top) => self.push_item(top),
            None => self.flush(),
        }
        self.emit_beneath(op);
    }

    /// Adds an instruction after which any variable may have changed.
    pub(super) fn emit_effect(&mut self, op: Op) {
        self.flush();
        self.clear_unused();
        self.emit_beneath(op);
        self.state.known.clear();
        self.state.doubt_children();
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
            let slot = self.new_slot();
            self.state.pending.insert(0, slot);
        }
    }

    fn push_item(&mut self, item: Item) {
        match item {
            Item::Constant(value) => {
                if value.size().is_some_and(|size| size <= SMALL_TABLE)
                    && value.items().unwrap_or_default().iter().any(may_be_code)
                {
                    self.state.table = Some(value.clone());
                }
                if may_be_code(&value) {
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
                self.note_emptied(slot);
            }
            Item::Slot(_) => {
                self.state.slots -= 1;
                self.emit_beneath(Op::Unhold);
            }
        }
    }

    /// A block that starts in this state, to be evaluated later.
    pub(super) fn new_block(&mut self, state: State) -> u32 {
        self.blocks.push(Block { state, address: None, is_approach: false, first_word: None });
        self.unfinished.push(self.blocks.len() as u32 - 1);
        self.blocks.len() as u32 - 1
    }

    /// The block for going to a place that other paths may reach too. Paths that hold different things get
    /// a block each.
    pub(super) fn join(&mut self, at: Position) -> u32 {
        self.forget_dead_items(at);
        self.flush();
        self.join_as_it_is(at)
    }

    /// The same for one path of a branch, which leaves the state as it is for the other.
    pub(super) fn join_aside(&mut self, at: Position) -> u32 {
        if self.dead_items(at).is_empty() {
            return self.join_as_it_is(at);
        }
        let block = self.new_block(State { at, ..self.state.clone() });
        self.blocks[block as usize].is_approach = true;
        block
    }

    fn join_as_it_is(&mut self, at: Position) -> u32 {
        self.clear_unused();
        let fits = |block: &&u32| {
            let entry = &self.blocks[**block as usize].state;
            entry.slots == self.state.slots
                && are_same(&entry.held, &self.state.held)
                && (entry.handler, &entry.scopes) == (self.state.handler, &self.state.scopes)
                && entry.children.iter().map(|child| &child.bound).eq(self
                    .state
                    .children
                    .iter()
                    .map(|child| &child.bound))
        };
        if let Some(block) = self.joins.get(&at).and_then(|blocks| blocks.iter().find(fits)) {
            return *block;
        }
        let mut state = State { at, known: Vec::new(), ..self.state.clone() };
        state.doubt_children();
        let block = self.new_block(state);
        self.joins.entry(at).or_default().push(block);
        block
    }

    /// Goes on in a block, and tells whether it is still to be evaluated. If not, this jumps there.
    pub(super) fn continue_in(&mut self, block: u32) -> bool {
        let Block { state, address, .. } = &mut self.blocks[block as usize];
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
        self.machine.suppose_scope(self.scope);
        let Fused { mut ops, origins, addresses } = shortcuts::insert(&self.ops, &self.origins);
        for handler in &mut self.handlers {
            let start = self.blocks[handler.pc].address.expect("every block is evaluated");
            // After its first instruction, so that the frame has an origin there.
            handler.pc = addresses[start as usize] as usize + 1;
        }
        let has_one_scope = origins.iter().all(|origin| origin.scope == self.scope);
        Code::check(&mut ops);
        let root = &self.inlined[0].code;
        Rc::new(Code {
            compiled: crate::native::Compiled::new(ops.len(), self.machine),
            ops: ops.into(),
            stamp: self.machine.stamp(),
            sure_stamp: if has_one_scope { self.machine.stamp() } else { u64::MAX },
            latest: Cell::default(),
            heat: Cell::default(),
            is_template: root.is_template,
            name: root.name.clone(),
            language: root.language,
            origin: None,
            form: Form::Optimised(WayBack { inlined: self.inlined, origins, handlers: self.handlers }),
        })
    }
}
