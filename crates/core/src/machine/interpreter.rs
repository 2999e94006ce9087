//! The loop that runs plain and optimised code.

use super::{Frame, Handler, Machine};
use crate::code::{Op, Truth};
use crate::word::{Action, Word};
use crate::{Code, Fault, Result, Value};
use std::cell::Cell;
use std::mem;
use std::rc::Rc;

/// Why a frame stopped running.
enum Exit {
    Call(Rc<Code>),
    Return,
    /// A word has left a request.
    Request,
    /// A slow path has left a request, which the optimiser assumed it would not.
    UnexpectedRequest,
    HotLoop,
    Fault(Fault),
}

impl Machine {
    /// Runs until no frame is left. After an error, the frame that failed is on top of the others.
    pub(super) fn interpret(&mut self, mut frame: Frame) -> Result<()> {
        loop {
            frame = match self.execute(&frame.code, &mut frame.pc) {
                Exit::Call(callee) => self.enter(frame, callee)?,
                Exit::Return => match self.frames.pop() {
                    Some(caller) => self.resume(caller),
                    None => return Ok(()),
                },
                Exit::Request => self.serve_request(frame)?,
                Exit::UnexpectedRequest => {
                    let plain = self.go_back(frame);
                    self.serve_request(plain)?
                }
                Exit::HotLoop => self.optimise_running(frame),
                Exit::Fault(fault) => {
                    self.frames.push(frame);
                    return Err(fault);
                }
            };
        }
    }

    /// Runs one frame from `resume_at`, and leaves that after the last instruction that ran.
    #[inline(always)]
    fn execute(&mut self, code: &Rc<Code>, resume_at: &mut usize) -> Exit {
        let (ops, mut pc) = (&*code.ops, *resume_at);
        let exit = loop {
            macro_rules! attempt {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(fault) => break Exit::Fault(fault),
                    }
                };
            }
            macro_rules! perform {
                ($result:expr, $exit:expr) => {{
                    attempt!($result);
                    if self.request.is_some() {
                        break $exit;
                    }
                }};
            }

            let op = &ops[pc];
            pc += 1;
            match op {
                Op::Push(value) => self.stack.push(value.clone()),
                Op::Word(word) => perform!(self.perform(word, code), Exit::Request),
                Op::Name(name) => perform!(self.perform_name(name, code), Exit::Request),
                Op::Call(callee) => {
                    if self.observer.is_some() {
                        self.announce(callee.name.as_deref().unwrap_or_default(), code);
                    }
                    break Exit::Call(self.version_of(callee));
                }
                Op::Close(count, code) => attempt!(self.close(*count, code)),
                Op::Return { .. } => break Exit::Return,
                Op::Jump(target) => pc = *target as usize,
                Op::Loop(target) => {
                    attempt!(self.step());
                    pc = *target as usize;
                    if code.stamp == 0 && self.is_hot(code, self.tiers.rounds) {
                        break Exit::HotLoop;
                    }
                }
                Op::Branch { when, target, truth } => {
                    if attempt!(self.pop_condition(truth)) == *when {
                        pc = *target as usize;
                    }
                }
                Op::Need { count, pending } => {
                    let depth = self.stack.depth() + *pending as usize;
                    if depth < *count as usize {
                        break Exit::Fault(Fault::underflow(*count as usize, depth));
                    }
                }
                Op::Load(variable) => {
                    let value = self.variable(*variable).clone();
                    self.stack.push(value);
                }
                Op::Store(variable) => *self.variable(*variable) = attempt!(self.stack.pop()),

                Op::Hold => self.held.push(attempt!(self.stack.pop())),
                Op::Unhold => self.stack.push(attempt!(self.held.pop())),
                Op::Release => drop(self.held.pop()),
                Op::Local { slot } => {
                    let value = self.slot(*slot).clone();
                    self.stack.push(value);
                }
                Op::TakeLocal { slot } => {
                    let value = mem::take(self.slot(*slot));
                    self.stack.push(value);
                }
                Op::SetLocal { slot } => *self.slot(*slot) = attempt!(self.stack.pop()),
                Op::Next { slot, from_end, exit } => {
                    let list = self.slot(*slot).as_list_mut();
                    match list.and_then(|list| if *from_end { list.pop() } else { list.pop_front() }) {
                        Some(item) => self.stack.push(item),
                        None => pc = *exit as usize,
                    }
                }
                Op::CountDown { slot, exit } => {
                    let counter = self.slot(*slot);
                    match counter.as_int() {
                        Some(count @ 1..) => *counter = Value::int(count - 1),
                        _ => pc = *exit as usize,
                    }
                }
                Op::CountUp { slot } => {
                    let counter = self.slot(*slot);
                    let next = Value::int(counter.as_int().unwrap_or(0).wrapping_add(1));
                    let count = mem::replace(counter, next);
                    self.stack.push(count);
                }
                Op::Gather { slot } => {
                    let item = attempt!(self.stack.pop());
                    if let Some(list) = self.slot(*slot).as_list_mut() {
                        attempt!(list.push(item));
                    }
                }

                Op::Try { handler, catch } => self.handlers.push(Handler {
                    frame: Frame { code: code.clone(), pc: *handler as usize },
                    catch: *catch,
                    frames: self.frames.len(),
                    held: self.held.depth(),
                    floor: self.stack.floor(),
                }),
                Op::EndTry => drop(self.handlers.pop()),

                Op::Native(word) => perform!(self.native(word), Exit::Request),
                Op::Edit(variable, word) => {
                    self.destination = Some(*variable);
                    let result = self.native(word);
                    self.destination = None;
                    perform!(result, Exit::Request);
                }
                Op::Run(resolver) => {
                    let value = attempt!(self.stack.pop());
                    let quotation = attempt!(resolver(self, &value));
                    let callee = self.open(quotation);
                    break Exit::Call(self.version_of(&callee));
                }
                Op::Match(target, expected) => {
                    if self.stack.top().is_some_and(|[top]| top.is(expected)) {
                        drop(self.stack.pop());
                        pc = *target as usize;
                    }
                }
                Op::Dup => {
                    let top = attempt!(self.stack.top().ok_or_else(|| Fault::underflow(1, 0)));
                    let [copy] = top.clone();
                    self.stack.push(copy);
                }
                Op::Swap => {
                    let [a, b] = attempt!(self.stack.pop_array());
                    self.stack.push(b);
                    self.stack.push(a);
                }
                Op::Drop => drop(attempt!(self.stack.pop())),
                Op::Shuffle(shuffle) => attempt!(self.stack.shuffle(shuffle)),
                Op::Arithmetic(arithmetic, word) => match self.stack.top().and_then(|[a, b]| arithmetic.apply(a, b)) {
                    None => perform!(self.native(word), Exit::UnexpectedRequest),
                    result => self.stack.replace_scalars::<2>(result),
                },
                Op::Compare(comparison, word) => match self.stack.top().and_then(|[a, b]| comparison.test(a, b)) {
                    None => perform!(self.native(word), Exit::UnexpectedRequest),
                    Some(holds) => self.stack.replace_scalars::<2>(Some(comparison.flag(holds))),
                },
                Op::Unary(unary, word) => match self.stack.top().and_then(|[a]| unary.apply(a)) {
                    None => perform!(self.native(word), Exit::UnexpectedRequest),
                    result => self.stack.replace_scalars::<1>(result),
                },

                Op::AddInt(b) => {
                    if let Some(sum) = self.top_int().and_then(|a| a.checked_add(*b)) {
                        self.stack.replace_scalars::<1>(Some(Value::int(sum)));
                        pc += 2;
                    }
                }
                Op::ArithmeticInt(arithmetic, b) => {
                    if let Some(result) = self.top_int().and_then(|a| arithmetic.on_integers(a, *b)) {
                        self.stack.replace_scalars::<1>(Some(result));
                        pc += 2;
                    }
                }
                Op::CompareInt(comparison, b) => {
                    if let Some(a) = self.top_int() {
                        self.stack.replace_scalars::<1>(Some(comparison.flag(comparison.relation.holds(a.cmp(b)))));
                        pc += 2;
                    }
                }
                Op::CompareBranch(comparison, target) => {
                    if let Some(holds) = self.stack.top().and_then(|[a, b]| comparison.test(a, b)) {
                        self.stack.replace_scalars::<2>(None);
                        pc = fork(holds, *target, pc + 2);
                    }
                }
                Op::CompareIntBranch { comparison, keeps, target, number } => {
                    if let Some(a) = self.top_int() {
                        if !*keeps {
                            self.stack.replace_scalars::<1>(None);
                        }
                        pc = fork(comparison.relation.holds(a.cmp(number)), *target, pc + 3 + usize::from(*keeps));
                    }
                }
                Op::Field(position, key) => {
                    if let Some([top]) = self.stack.top()
                        && let Some(value) = cached_field(top, key, position)
                    {
                        *top = value;
                        pc += 2;
                    }
                }
                Op::StoreConstant(variable, value) => {
                    *self.variable(*variable) = value.clone();
                    pc += 2;
                }
                Op::Shuffles(count, shuffle) => {
                    if self.stack.depth() >= shuffle.takes() {
                        attempt!(self.stack.shuffle(shuffle));
                        pc += usize::from(*count);
                    }
                }
            }
        };
        *resume_at = pc;
        exit
    }

    #[inline(always)]
    fn native(&mut self, word: &Word) -> Result<()> {
        match word.body.action {
            Action::Native(run) => run(self),
            _ => unreachable!("only native words have instructions of their own"),
        }
    }

    #[inline(always)]
    fn slot(&mut self, distance: u32) -> &mut Value {
        self.held.at(distance as usize).expect("the assembler names only slots that are held")
    }

    #[inline(always)]
    fn top_int(&mut self) -> Option<i64> {
        self.stack.top().and_then(|[top]| top.as_int())
    }

    #[inline(always)]
    fn pop_condition(&mut self, truth: &Truth) -> Result<bool> {
        let condition = self.stack.pop()?;
        match (condition.as_bool(), condition.as_int()) {
            (Some(flag), _) => Ok(flag),
            (_, Some(number)) if truth.of_integers => Ok(number != 0),
            _ => (truth.test)(&condition),
        }
    }
}

/// Picks the next instruction by a real branch. A conditional move would make every later dispatch wait for the test.
#[inline(always)]
fn fork(jumps: bool, target: u32, next: usize) -> usize {
    if jumps {
        std::hint::cold_path();
        target as usize
    } else {
        next
    }
}

/// The value under a string key, looked for first where it was found last time.
#[inline(always)]
fn cached_field(record: &Value, key: &Value, position: &Cell<u32>) -> Option<Value> {
    let record = record.as_record()?;
    if !record.keys().get(position.get() as usize).is_some_and(|found| found.is_same_key(key)) {
        position.set(record.table().find(key, crate::Equality::STRICT)? as u32);
    }
    record.values().get(position.get() as usize).cloned()
}
