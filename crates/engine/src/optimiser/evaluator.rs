//! Runs through plain instructions, doing what it can now and emitting the rest.

use super::calls::Callee;
use super::way_back::Position;
use super::{Block, Item, Known, Optimiser};
use crate::code::{Op, Truth, slot_bit};
use crate::{Meaning, Name};
use catena_values::{Value, Variable};
use std::rc::Rc;

/// What becomes of a path after an instruction.
pub(super) enum Flow {
    Continues,
    /// It goes on at a place that other paths may reach.
    Joins,
    Ends,
}

impl Optimiser<'_> {
    pub(super) fn evaluate_all(&mut self) {
        self.join(self.state.at);
        while let Some(block) = self.unfinished.pop() {
            if self.blocks[block as usize].address.is_none() {
                self.continue_in(block);
                self.evaluate_block(block);
            }
        }
    }

    fn evaluate_block(&mut self, block: u32) {
        let Block { is_approach, first_word, .. } = self.blocks[block as usize];
        if is_approach {
            let joined = self.join(self.state.at);
            if !self.continue_in(joined) {
                return;
            }
        }
        if let Some(word) = first_word {
            self.emit_effect(Op::Native(word));
        }
        if self.handlers.iter().any(|handler| handler.pc == block as usize) {
            self.emit_beneath(Op::EndTry);
        }
        self.evaluate_path();
    }

    fn evaluate_path(&mut self) {
        let mut owes_join = false;
        loop {
            let Position { frame, pc } = self.state.at;
            let code = self.inlined[frame].code.clone();
            self.state.at.pc += 1;
            self.work += 1;
            self.machine.suppose_scope(self.scope());
            let joins = match self.evaluate(&code.ops[pc]) {
                Flow::Continues => self.is_at_join(),
                Flow::Joins => true,
                Flow::Ends => return,
            };
            // Paths need not meet just to return, and must not if a call before the return is a tail call.
            // Nor do they just before a branch, whose condition each of them may know.
            owes_join |= joins;
            let has_branched = matches!(code.ops[pc], Op::Branch { .. });
            let can_wait = |op: &Op| matches!(op, Op::Branch { .. }) && !has_branched;
            if owes_join && self.next_work().is_some_and(|op| !can_wait(op)) {
                owes_join = false;
                let block = self.join(self.state.at);
                if !self.continue_in(block) {
                    return;
                }
            }
        }
    }

    fn is_at_join(&self) -> bool {
        let Position { frame, pc } = self.state.at;
        self.inlined[frame].code.plain().is_some_and(|plain| plain.sites[pc].is_jump_target)
            || self.joins.contains_key(&self.state.at)
    }

    fn evaluate(&mut self, op: &Op) -> Flow {
        match op {
            Op::Push(value) => self.constant(value.clone()),
            Op::Word(word) => return self.word(word),
            Op::Name(name) => return self.name(name),
            Op::Call(code) => return self.call(code.clone(), Callee::Named),
            Op::Close(count, code) => self.close(*count as usize, code),
            Op::Return { .. } => return self.leave(),
            Op::Jump(target) => self.state.at.pc = *target as usize,
            Op::Loop(target) => {
                let block = self.join(self.position(*target));
                self.emit(Op::Loop(block));
                return Flow::Ends;
            }
            Op::Branch { when, target, truth } => match self.constant_condition(truth) {
                Some(holds) if holds == *when => self.state.at.pc = *target as usize,
                Some(_) => {}
                None => self.emit_fork(op.clone()),
            },
            Op::Need { count, .. } => match self.state.pending.len() as u32 {
                pending if pending < *count => self.emit_beneath(Op::Need { count: *count, pending }),
                _ => {}
            },
            Op::Pick(above) if let Some(item) = self.state.pending.iter().rev().nth(*above as usize).cloned() => {
                self.state.pending.push(item);
            }
            Op::Pick(0) => self.emit(Op::Dup),
            Op::Load(variable) => self.load(*variable),
            Op::Store(variable) => self.store(*variable),
            Op::Hold => self.hold(),
            Op::Unhold => self.state.pending.extend(self.state.held.pop()),
            Op::Release => drop(self.state.held.pop()),
            Op::Local { slot } => self.local(*slot),
            Op::TakeLocal { slot } if !self.is_changed(slot + 1) => self.take_local(*slot),
            Op::Try { handler, catch } => self.start_try(*handler, *catch),
            Op::EndTry => self.end_try(),
            _ => self.emit_fork(op.clone()),
        }
        Flow::Continues
    }

    fn name(&mut self, name: &Rc<Name>) -> Flow {
        let is_data = |meaning: &Meaning| name.variable.is_some() && matches!(meaning, Meaning::Value(_));
        match name.language.meaning(self.machine, name).filter(|meaning| !is_data(meaning) && name.assume()) {
            Some(Meaning::Value(value)) => self.constant(value),
            Some(Meaning::Word(word)) => return self.word(word),
            Some(Meaning::Code(code)) => return self.call(code, Callee::Named),
            None => {
                self.emit_effect(name.variable.map_or(Op::Name(name.clone()), |data| Op::Lookup(data, name.clone())));
            }
        }
        Flow::Continues
    }

    pub(super) fn position(&self, pc: u32) -> Position {
        Position { frame: self.state.at.frame, pc: pc as usize }
    }

    /// Emits a plain instruction as it is, but for its slot and its target.
    fn emit_fork(&mut self, mut op: Op) {
        self.flush();
        if let Some(distance) = op.changed_slot_mut()
            && let Item::Slot(slot) = *self.held_item(*distance)
        {
            *distance = self.distance(slot);
        }
        if let Some(target) = op.target_mut() {
            *target = self.join_aside(self.position(*target));
            self.branches += 1;
        }
        self.emit(op);
    }

    pub(super) fn constant(&mut self, value: Value) {
        self.state.pending.push(Item::Constant(value));
    }

    /// The top value, if it is a pending constant.
    pub(super) fn top_constant(&self) -> Option<&Value> {
        if let Item::Constant(value) = self.state.pending.last()? { Some(value) } else { None }
    }

    fn constant_condition(&mut self, truth: &Truth) -> Option<bool> {
        let condition = self.top_constant()?;
        let holds = condition.as_bool().or_else(|| (truth.test)(condition).ok())?;
        self.state.pending.pop();
        Some(holds)
    }

    pub(super) fn load(&mut self, variable: Variable) {
        match self.state.known.iter().find(|known| known.variable == variable) {
            Some(known) => self.constant(known.value.clone()),
            None => self.emit(Op::Load(variable)),
        }
    }

    pub(super) fn store(&mut self, variable: Variable) {
        self.state.known.retain(|known| known.variable != variable);
        if let Some(value) = self.top_constant().cloned() {
            self.state.known.push(Known { variable, value });
        }
        self.emit_on_top(Op::Store(variable));
    }

    fn held_item(&self, distance: u32) -> &Item {
        &self.state.held[self.state.held.len() - 1 - distance as usize]
    }

    /// Whether the running plain frame ever changes the slot that is so far below the next one that it would make.
    fn is_changed(&self, below_next: u32) -> bool {
        let Position { frame, pc } = self.state.at;
        let plain = self.inlined[frame].code.plain();
        plain.is_some_and(|plain| plain.changed_slots & slot_bit(plain.sites[pc - 1].held - below_next) != 0)
    }

    fn hold(&mut self) {
        if !self.is_changed(0)
            && let Some(item) = self.state.pending.pop()
        {
            return self.state.held.push(item);
        }
        self.emit_on_top(Op::Hold);
        let slot = self.new_slot();
        self.state.held.push(slot);
    }

    fn take_local(&mut self, distance: u32) {
        let index = self.state.held.len() - 1 - distance as usize;
        let item = std::mem::replace(&mut self.state.held[index], Item::Constant(Value::NULL));
        self.state.pending.push(item);
    }

    fn local(&mut self, distance: u32) {
        self.state.pending.push(self.held_item(distance).clone());
        if self.is_changed(distance + 1) {
            self.flush();
        }
    }
}
