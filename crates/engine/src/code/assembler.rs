//! Writes plain code, with labels for places and handles for held slots.

use super::{Catcher, Code, End, Form, Meaning, Op, Plain, Quotation, Site, Truth, slot_bit};
use crate::{Language, Word};
use catena_values::{List, Object, Span, Text, Value};
use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

/// A place in the code being written.
#[derive(Clone, Copy)]
pub struct Label(u32);

/// A held value of the code being written.
#[derive(Clone, Copy)]
pub struct Slot(u32);

#[derive(Default)]
struct Place {
    address: u32,
    /// How many values are held on the jumps that lead there.
    held: Option<u32>,
}

/// Builds one unit of [`Code`]. Every path must let go of the slots that it holds before it ends.
pub struct Assembler {
    language: &'static dyn Language,
    ops: Vec<Op>,
    plain: Plain,
    places: Vec<Place>,
    held: u32,
    span: Option<Span>,
    origin: Option<Rc<dyn Any>>,
    is_template: bool,
    has_tail_calls: bool,
    within_try: Option<u32>,
}

impl Assembler {
    /// For code that a user wrote.
    pub fn new(language: &'static dyn Language) -> Assembler {
        Assembler {
            language,
            ops: Vec::new(),
            plain: Plain::default(),
            places: Vec::new(),
            held: 0,
            span: None,
            origin: None,
            is_template: false,
            has_tail_calls: false,
            within_try: None,
        }
    }

    /// For code that acts for its caller, as the body of a built-in word does.
    pub fn template(language: &'static dyn Language) -> Assembler {
        Assembler { is_template: true, ..Assembler::new(language) }
    }

    /// The code by which others call a word. As a template that is never finished early, it keeps its caller in a trace.
    pub fn gate(language: &'static dyn Language, name: &Text, body: impl FnOnce(&mut Assembler)) -> (Text, Rc<Code>) {
        let mut code = Assembler::template(language);
        body(&mut code);
        code.has_tail_calls = false;
        (name.clone(), code.finish(Some(name.clone())))
    }

    /// Makes a call that is the last thing the code does a tail call.
    pub fn allow_tail_calls(&mut self) {
        self.has_tail_calls = true;
    }

    /// Sets the code's [origin](Code::origin).
    pub fn set_origin(&mut self, origin: Rc<dyn Any>) {
        self.origin = Some(origin);
    }

    /// Says that the origin keeps containers alive.
    pub fn origin_holds_containers(&mut self) {
        self.plain.holds_containers = true;
    }

    /// Sets the place in the source of the instructions that follow.
    pub fn at(&mut self, span: Span) -> &mut Self {
        self.span = Some(span);
        self
    }

    /// How many instructions there are so far.
    pub fn position(&self) -> usize {
        self.ops.len()
    }

    /// Adds an instruction that has no slot or target.
    pub fn op(&mut self, op: Op) {
        self.plain.sites.push(Site {
            span: self.span.clone(),
            held: self.held,
            is_jump_target: false,
            live: 0,
            within_try: self.within_try,
        });
        self.plain.holds_containers |= match &op {
            Op::Push(value) => {
                value.is_container() || value.as_any_object().is_some_and(|object| !holds_nothing(object))
            }
            Op::Call(code) | Op::Close(_, code) => code.holds_containers(),
            _ => false,
        };
        self.ops.push(op);
    }

    /// `→ value`
    pub fn push(&mut self, value: impl Into<Value>) {
        self.op(Op::Push(value.into()));
    }

    /// Performs a built-in word.
    pub fn word(&mut self, word: &'static Word) {
        self.op(Op::Word(word));
    }

    /// Does what a name means now, whatever it comes to mean later.
    pub fn meaning(&mut self, meaning: Meaning) {
        match meaning {
            Meaning::Value(value) => self.push(value),
            Meaning::Word(word) => self.word(word),
            Meaning::Code(code) => self.op(Op::Call(code)),
        }
    }

    /// `values → quotation` that pushes so many values and then runs the code.
    pub fn close(&mut self, count: u32, code: Rc<Code>) {
        if count == 0 { self.push(Value::object(Quotation::from(code))) } else { self.op(Op::Close(count, code)) }
    }

    /// Fails with this message, for a mistake in the text that is an error only if it is reached.
    pub fn fail(&mut self, message: &str) {
        self.push(message);
        self.word(crate::step!(crate::native!(|message: Text| Err::<(), _>(catena_values::Fault::new(
            message.as_str()
        )))));
    }

    /// Fails unless the stack has so many values.
    pub fn need(&mut self, count: u32) {
        self.op(Op::Need { count, pending: 0 });
    }

    /// `value →` into a new slot.
    pub fn hold(&mut self) -> Slot {
        self.op(Op::Hold);
        self.held += 1;
        Slot(self.held - 1)
    }

    /// A new slot with this value.
    pub fn hold_value(&mut self, value: impl Into<Value>) -> Slot {
        self.push(value);
        self.hold()
    }

    /// A new slot with an empty list, to [gather](Assembler::gather) into.
    pub fn hold_list(&mut self) -> Slot {
        self.hold_value(List::new())
    }

    /// `→ value` of the newest slot, which goes.
    pub fn unhold(&mut self) {
        self.op(Op::Unhold);
        self.held -= 1;
    }

    /// Drops the slot and all newer ones.
    pub fn release(&mut self, slot: Slot) {
        while self.held > slot.0 {
            self.op(Op::Release);
            self.held -= 1;
        }
    }

    /// Drops every slot.
    pub fn release_all(&mut self) {
        self.release(Slot(0));
    }

    fn distance(&self, slot: Slot) -> u32 {
        self.held - 1 - slot.0
    }

    fn changing(&mut self, slot: Slot) -> u32 {
        self.plain.changed_slots |= slot_bit(slot.0);
        self.distance(slot)
    }

    /// `→ value` of the slot.
    pub fn local(&mut self, slot: Slot) {
        self.op(Op::Local { slot: self.distance(slot) });
    }

    /// `→ value` of the slot, which is left null so that the value may be unshared.
    pub fn take_local(&mut self, slot: Slot) {
        self.op(Op::TakeLocal { slot: self.distance(slot) });
    }

    /// `value →` into the slot.
    pub fn set_local(&mut self, slot: Slot) {
        let slot = self.changing(slot);
        self.op(Op::SetLocal { slot });
    }

    /// Runs the value in the slot by means of `runner`, a word whose body is [`Body::run`](crate::Body::run).
    pub fn run(&mut self, slot: Slot, runner: &'static Word) {
        self.plain.run_slots |= slot_bit(slot.0);
        self.local(slot);
        self.word(runner);
    }

    /// `→ n` from the slot, which goes up by 1.
    pub fn count_up(&mut self, slot: Slot) {
        let slot = self.changing(slot);
        self.op(Op::CountUp { slot });
    }

    /// `item →` onto the end of the list in the slot.
    pub fn gather(&mut self, slot: Slot) {
        let slot = self.changing(slot);
        self.op(Op::Gather { slot });
    }

    /// A place that is not yet fixed.
    pub fn label(&mut self) -> Label {
        self.places.push(Place::default());
        Label(self.places.len() as u32 - 1)
    }

    /// Fixes the label here.
    pub fn place(&mut self, label: Label) {
        let place = &mut self.places[label.0 as usize];
        place.address = self.ops.len() as u32;
        self.held = place.held.unwrap_or(self.held);
    }

    fn target(&mut self, label: Label) -> u32 {
        self.places[label.0 as usize].held = Some(self.held);
        label.0
    }

    /// Jumps ahead.
    pub fn jump(&mut self, label: Label) {
        let target = self.target(label);
        self.op(Op::Jump(target));
    }

    /// `condition →` Jumps ahead if it is true.
    pub fn jump_if(&mut self, truth: &'static Truth, label: Label) {
        let target = self.target(label);
        self.op(Op::Branch { when: true, target, truth });
    }

    /// `condition →` Jumps ahead if it is false.
    pub fn jump_unless(&mut self, truth: &'static Truth, label: Label) {
        let target = self.target(label);
        self.op(Op::Branch { when: false, target, truth });
    }

    /// `condition →` Does `body` if it is true.
    pub fn when(&mut self, truth: &'static Truth, body: impl FnOnce(&mut Self)) {
        let end = self.label();
        self.jump_unless(truth, end);
        body(self);
        self.place(end);
    }

    /// `condition →` Does `body` if it is false.
    pub fn unless(&mut self, truth: &'static Truth, body: impl FnOnce(&mut Self)) {
        let end = self.label();
        self.jump_if(truth, end);
        body(self);
        self.place(end);
    }

    /// `condition →` Does one or the other.
    pub fn either(&mut self, truth: &'static Truth, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let end = self.label();
        self.when(truth, |code| {
            yes(code);
            code.jump(end);
        });
        no(self);
        self.place(end);
    }

    /// Does `body` again and again, until it jumps to the label that it is given.
    pub fn repeat(&mut self, body: impl FnOnce(&mut Self, Label)) {
        let (start, exit) = (self.label(), self.label());
        self.place(start);
        body(self, exit);
        let start = self.target(start);
        self.op(Op::Loop(start));
        self.place(exit);
        self.plain.has_loop = true;
    }

    /// `→ item` taken from the start, or the end, of the list in the slot. Jumps ahead instead if it is empty.
    pub fn next(&mut self, list: Slot, from: End, exit: Label) {
        let (slot, exit) = (self.changing(list), self.target(exit));
        self.op(Op::Next { slot, from, exit });
    }

    /// Pushes each item of the list in the slot, from the first, and does `body`.
    pub fn for_each(&mut self, list: Slot, body: impl FnOnce(&mut Self)) {
        self.repeat(|code, exit| {
            code.next(list, End::Front, exit);
            body(code);
        });
    }

    /// Pushes each item of the first list and the one of the second at the same place, and does `body`.
    pub fn for_each_pair(&mut self, firsts: Slot, seconds: Slot, body: impl FnOnce(&mut Self)) {
        let end = self.label();
        self.repeat(|code, lacks_second| {
            code.next(firsts, End::Front, end);
            code.next(seconds, End::Front, lacks_second);
            body(code);
        });
        self.word(crate::step!(crate::Body::shuffle("a", "")));
        self.place(end);
    }

    /// Does `body` as many times as the integer in the slot says, counting it down.
    pub fn times(&mut self, count: Slot, body: impl FnOnce(&mut Self)) {
        self.repeat(|code, exit| {
            let (slot, exit) = (code.changing(count), code.target(exit));
            code.op(Op::CountDown { slot, exit });
            body(code);
        });
    }

    /// Does `body`, and then `on_success`. A fault in `body` that `catch` accepts is pushed for `on_fault` instead,
    /// on the stack as the fault has left it.
    pub fn attempt(
        &mut self,
        catch: Catcher,
        body: impl FnOnce(&mut Self),
        on_success: impl FnOnce(&mut Self),
        on_fault: impl FnOnce(&mut Self),
    ) {
        let (caught, end) = (self.label(), self.label());

        let handler = self.target(caught);
        self.op(Op::Try { handler, catch });
        let outer = self.within_try.replace(self.ops.len() as u32 - 1);
        body(self);
        // A call at the end of the body waits there, while the handler may still need its slots.
        self.op(Op::EndTry);
        self.within_try = outer;
        on_success(self);
        self.jump(end);
        self.place(caught);
        on_fault(self);
        self.place(end);
    }

    /// The finished code.
    pub fn finish(mut self, name: Option<Text>) -> Rc<Code> {
        debug_assert_eq!(self.held, 0, "a slot is still held at the end");
        let end = Op::Return { early: self.has_tail_calls };
        self.op(end.clone());
        // From the end, so that a jump to a jump to the end is seen to be the end.
        for pc in (0..self.ops.len()).rev() {
            let Some(target) = self.ops[pc].target_mut() else { continue };
            *target = self.places[*target as usize].address;
            let target = *target as usize;
            if matches!((&self.ops[pc], &self.ops[target]), (Op::Jump(_), Op::Return { .. })) {
                self.ops[pc] = end.clone();
            } else {
                self.plain.sites[target].is_jump_target = true;
            }
        }
        Code::check(&mut self.ops);
        super::liveness::move_last_reads(&mut self.ops, &mut self.plain.sites);
        // A callee that is too heavy to be inlined anywhere is just a call.
        let weight = |op: &Op| match op {
            Op::Call(callee) if callee.weight() < Code::HEAVY => callee.weight() as u32,
            _ => 1,
        };
        self.plain.weight = self.ops.iter().map(weight).fold(0, u32::saturating_add);
        Rc::new(Code {
            ops: self.ops.into(),
            stamp: 0,
            sure_stamp: 0,
            latest: Cell::default(),
            heat: Cell::default(),
            is_template: self.is_template,
            name,
            language: self.language,
            origin: self.origin,
            form: Form::Plain(self.plain),
            compiled: Default::default(),
        })
    }
}

fn holds_nothing(object: &dyn Object) -> bool {
    object.held_values().is_some_and(|values| values.iter().all(|value| !value.is_counted()))
}
