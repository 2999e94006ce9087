//! The loop that runs plain and optimised code.

use super::registers::Registers;
use super::{Frame, Handler, Machine};
use crate::Code;
use crate::code::{Arithmetic, Catcher, Division, End, Op, Operator, Truth};
use crate::word::{Action, Word};
use catena_values::{Fault, List, Result, Value, Variable};
use std::cell::Cell;
use std::hint::cold_path;
use std::mem;
use std::rc::Rc;

/// Why a frame stopped running.
pub(super) enum Exit {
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
    pub(super) fn interpret(&mut self, frame: Frame) -> Result<()> {
        const WATCHED: bool = true;
        const UNWATCHED: bool = false;
        match self.watchers.watch {
            Some(_) => self.interpret_frames::<WATCHED>(frame),
            None => self.interpret_frames::<UNWATCHED>(frame),
        }
    }

    #[inline(never)]
    fn interpret_frames<const IS_WATCHED: bool>(&mut self, mut frame: Frame) -> Result<()> {
        let mut is_native_due = frame.pc == 0 && frame.code.stamp != 0 && self.is_native_due(&frame.code);
        loop {
            let mut native_exit = None;
            if mem::take(&mut is_native_due) {
                (frame, native_exit) = self.run_natively(frame)?;
            }
            let exit = if let Some(exit) = native_exit {
                exit
            } else {
                let mut registers = Registers::new(self, &frame.code, frame.pc);
                let exit = registers.execute::<IS_WATCHED>(&frame.code);
                frame.pc = registers.finish();
                exit
            };
            frame = match exit {
                Exit::Call(callee) => {
                    is_native_due = callee.stamp != 0 && self.is_native_due(&callee);
                    self.enter(frame, callee)?
                }
                Exit::Return => match self.calls.frames.pop() {
                    Some(caller) => self.resume(caller),
                    None => return Ok(()),
                },
                Exit::Request => {
                    let next = self.serve_request(frame)?;
                    is_native_due = next.pc == 0 && next.code.stamp != 0 && self.is_native_due(&next.code);
                    next
                }
                Exit::UnexpectedRequest => {
                    let plain = self.calls.go_back(frame);
                    self.serve_request(plain)?
                }
                Exit::HotLoop if frame.code.stamp == 0 => self.optimise_running(frame),
                Exit::HotLoop => {
                    is_native_due = true;
                    frame
                }
                Exit::Fault(fault) => {
                    self.calls.frames.push(frame);
                    return Err(fault);
                }
            };
        }
    }

    #[inline(always)]
    pub(super) fn native(&mut self, word: &Word) -> Result<()> {
        match word.body.action {
            Action::Native(run) => run(self),
            _ => unreachable!("only native words have instructions of their own"),
        }
    }

    pub(super) fn edit_into(&mut self, variable: Variable, word: &Word) -> Result<()> {
        self.calls.destination = Some(variable);
        let result = self.native(word);
        self.calls.destination = None;
        result
    }

    #[inline(always)]
    fn callee(&mut self, callee: &Rc<Code>, caller: &Code) -> Rc<Code> {
        if self.watchers.observer.is_some() {
            self.announce(callee.name.as_deref().unwrap_or_default(), caller);
        }
        self.version_of(callee)
    }

    fn start_try(&mut self, frame: Frame, catch: Catcher) {
        let (frames, held, floor) = (self.calls.frames.len(), self.calls.held.depth(), self.stack.floor());
        self.calls.handlers.push(Handler { frame, catch, frames, held, floor });
    }
}

impl Registers<'_> {
    /// Runs the frame, which is of this code, until it calls, returns or fails.
    #[inline(always)]
    fn execute<const IS_WATCHED: bool>(&mut self, code: &Rc<Code>) -> Exit {
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(fault) => {
                        cold_path();
                        return Exit::Fault(fault);
                    }
                }
            };
        }
        macro_rules! perform {
            ($exit:ident, $work:expr) => {{
                attempt!(self.with_machine($work));
                if self.has_request() {
                    return Exit::$exit;
                }
            }};
        }
        /// Replaces so many operands by the result, or else takes the slow path.
        macro_rules! fast {
            ($count:literal, $word:expr, $result:expr) => {
                match self.top::<$count>().and_then($result) {
                    None => {
                        code.compiled.note_slow_path(self.pc() - 1);
                        perform!(UnexpectedRequest, |machine| machine.native($word))
                    }
                    result => self.replace_scalars::<$count>(result),
                }
            };
        }

        loop {
            if IS_WATCHED {
                let pc = self.pc();
                self.with_machine(|machine| machine.show_instruction(code, pc));
            }
            match self.fetch() {
                Op::Push(value) => self.push(value.clone()),
                Op::Word(word) => perform!(Request, |machine| machine.perform(word, code)),
                Op::Name(name) => perform!(Request, |machine| machine.perform_name(name, code)),
                Op::Call(callee) => return Exit::Call(self.with_machine(|machine| machine.callee(callee, code))),
                Op::Close(count, code) => attempt!(self.with_machine(|machine| machine.close(*count, code))),
                Op::Return { .. } => return Exit::Return,
                Op::Jump(target) => self.jump(*target),
                Op::Loop(target) => {
                    attempt!(self.step());
                    self.jump(*target);
                    if self.is_loop_hot(code) {
                        return Exit::HotLoop;
                    }
                }
                Op::Branch { when, target, truth } => {
                    let holds = attempt!(self.pop_condition(truth));
                    self.fork(holds == *when, *target, 0);
                }
                Op::Need { count, pending } => {
                    let depth = self.depth() + *pending as usize;
                    if depth < *count as usize {
                        return Exit::Fault(Fault::underflow(*count as usize, depth));
                    }
                }
                Op::Load(variable) => {
                    let value = self.variable(*variable).clone();
                    self.push(value);
                }
                Op::Store(variable) => {
                    let value = attempt!(self.pop());
                    drop(mem::replace(self.variable(*variable), value));
                }

                Op::Hold => {
                    let value = attempt!(self.pop());
                    self.held().push(value);
                }
                Op::Unhold => {
                    let value = attempt!(self.held().pop());
                    self.push(value);
                }
                Op::Release => drop(attempt!(self.held().pop())),
                Op::Local { slot } => {
                    let value = self.slot(*slot).clone();
                    self.push(value);
                }
                Op::TakeLocal { slot } => {
                    let value = mem::take(self.slot(*slot));
                    self.push(value);
                }
                Op::SetLocal { slot } => {
                    let value = attempt!(self.pop());
                    drop(mem::replace(self.slot(*slot), value));
                }
                Op::Next { slot, from, exit } => {
                    let list = self.slot(*slot).as_list_mut();
                    if let Some(ahead) = list.as_ref().and_then(|list| list.get(List::LOOK_AHEAD)) {
                        ahead.prefetch();
                    }
                    match list.and_then(|list| if *from == End::Back { list.pop() } else { list.pop_front() }) {
                        Some(item) => self.push(item),
                        None => self.jump(*exit),
                    }
                }
                Op::CountDown { slot, exit } => {
                    let counter = self.slot(*slot);
                    match counter.as_int() {
                        Some(count @ 1..) => counter.set_int(count - 1),
                        _ => self.jump(*exit),
                    }
                }
                Op::CountUp { slot } => {
                    let counter = self.slot(*slot);
                    let count = counter.as_int().unwrap_or(0);
                    counter.set_int(count.wrapping_add(1));
                    self.push(Value::int(count));
                }
                Op::Gather { slot } => {
                    let item = attempt!(self.pop());
                    if let Some(list) = self.slot(*slot).as_list_mut() {
                        attempt!(list.push(item));
                    }
                }

                Op::Try { handler, catch } => {
                    self.with_machine(|machine| {
                        machine.start_try(Frame { code: code.clone(), pc: *handler as usize }, *catch)
                    });
                }
                Op::EndTry => drop(self.with_machine(|machine| machine.calls.handlers.pop())),

                Op::Lookup(variable, name) => match self.variable(*variable) {
                    value if value.is(&Value::unset()) => perform!(Request, |machine| machine.perform_name(name, code)),
                    value => {
                        let value = value.clone();
                        self.push(value);
                    }
                },
                Op::Native(word) => perform!(Request, |machine| machine.native(word)),
                Op::Edit(variable, word) => perform!(Request, |machine| machine.edit_into(*variable, word)),
                Op::Run(resolver) => {
                    return Exit::Call(attempt!(self.with_machine(|machine| machine.callee_on_top(*resolver))));
                }
                Op::Match(target, expected) => {
                    if self.top().is_some_and(|[top]| top.is(expected)) {
                        drop(attempt!(self.pop()));
                        self.jump(*target);
                    }
                }
                Op::Dup => attempt!(self.pick(0)),
                Op::Pick(above) => attempt!(self.pick(*above as usize)),
                Op::Swap => match self.top() {
                    Some([a, b]) => a.swap(b),
                    None => return Exit::Fault(Fault::underflow(2, self.depth())),
                },
                Op::Drop => drop(attempt!(self.pop())),
                Op::Shuffle(shuffle) => attempt!(self.with_machine(|machine| machine.stack.shuffle(shuffle))),
                Op::Add(operands, word) => {
                    fast!(2, word, |[a, b]| Arithmetic::new(Operator::Add, *operands).apply(a, b))
                }
                Op::Subtract(operands, word) => {
                    fast!(2, word, |[a, b]| Arithmetic::new(Operator::Subtract, *operands).apply(a, b))
                }
                Op::Multiply(operands, word) => {
                    fast!(2, word, |[a, b]| Arithmetic::new(Operator::Multiply, *operands).apply(a, b))
                }
                Op::Arithmetic(arithmetic, word) => fast!(2, word, |[a, b]| arithmetic.apply(a, b)),
                Op::Compare(comparison, word) => fast!(2, word, |[a, b]| Some(comparison.flag(comparison.test(a, b)?))),
                Op::Unary(unary, word) => fast!(1, word, |[a]| unary.apply(a)),

                Op::AddInt(b) => self.with_int(2, |a| a.checked_add(*b)),
                Op::AddIntBeneath(b) => {
                    if let Some([counter, _]) = self.top()
                        && let Some(sum) = counter.as_int().and_then(|a| a.checked_add(*b))
                    {
                        counter.set_int(sum);
                        self.skip(4);
                    }
                }
                Op::AddFloat(b) => self.with_top(|a| Some(Value::float(a.as_float()? + b))),
                Op::MultiplyFloat(b) => self.with_top(|a| Some(Value::float(a.as_float()? * b))),
                Op::Square(operands) => self.with_top(|a| Arithmetic::new(Operator::Multiply, *operands).apply(a, a)),
                Op::AddPicked(operands, above) => {
                    if let Some(b) = self.at(*above as usize).filter(|b| !b.is_counted()).cloned() {
                        self.with_top(|a| Arithmetic::new(Operator::Add, *operands).apply(a, &b));
                    }
                }
                Op::MultiplyInt(b) => self.with_int(2, |a| a.checked_mul(*b)),
                Op::MultiplyAddInt(factor, b) => self.with_int(4, |a| a.checked_mul(*factor)?.checked_add(*b)),
                Op::LocalAddInt { slot, number } => {
                    if let Some(sum) = self.slot(*slot).as_int().and_then(|a| a.checked_add(*number)) {
                        self.push(Value::int(sum));
                        self.skip(3);
                    }
                }
                Op::WithVariable(variable, arithmetic) => {
                    if !self.variable(*variable).is_counted() {
                        let b = self.variable(*variable).clone();
                        self.with_top(|a| arithmetic.apply(a, &b));
                    }
                }
                Op::RemainderInt(divisor) => self.with_int(2, |a| (a >= 0).then(|| divisor.divide(a).remainder)),
                Op::DivideInt { is_exact, divisor } => self.with_int(2, |a| {
                    let Division { quotient, remainder } = (a >= 0).then(|| divisor.divide(a))?;
                    (!is_exact || remainder == 0).then_some(quotient)
                }),
                Op::CompareInt(comparison, b) => {
                    if let Some(a) = self.top_int() {
                        self.replace_scalars::<1>(Some(comparison.flag(comparison.relation.holds_between(a, *b))));
                        self.skip(2);
                    }
                }
                Op::CompareBranch(comparison, target) => {
                    if let Some(holds) = self.top().and_then(|[a, b]| comparison.test(a, b)) {
                        self.replace_scalars::<2>(None);
                        self.fork(holds, *target, 2);
                    }
                }
                Op::CompareIntBranch { comparison, keeps, target, number } => {
                    if let Some(a) = self.top_int() {
                        if !*keeps {
                            self.replace_scalars::<1>(None);
                        }
                        self.fork(comparison.relation.holds_between(a, *number), *target, 3 + usize::from(*keeps));
                    }
                }
                Op::RemainderBranch { keeps, if_equal, remainder, target, divisor } => {
                    if let Some(a @ 0..) = self.top_int() {
                        if !*keeps {
                            self.replace_scalars::<1>(None);
                        }
                        let is_equal = divisor.divide(a).remainder == i64::from(*remainder);
                        self.fork(is_equal == *if_equal, *target, 5 + usize::from(*keeps));
                    }
                }
                Op::IfUncounted => {
                    if self.top().is_some_and(|[top]| !top.is_counted()) {
                        self.skip(3);
                    }
                }
                Op::NextUncounted { slot } => {
                    let list = self.slot(*slot).as_list_mut();
                    let list = list.filter(|list| list.first().is_some_and(|item| !item.is_counted()));
                    if let Some(item) = list.and_then(List::pop_front) {
                        self.push(item);
                        self.skip(2);
                    }
                }
                Op::HoldCopy => {
                    if let Some(copy) = self.at(0).cloned() {
                        self.held().push(copy);
                        self.skip(2);
                    }
                }
                Op::Field(position, key) => {
                    if let Some([top]) = self.top()
                        && let Some(value) = cached_field(top, key, position)
                    {
                        drop(mem::replace(top, value));
                        self.skip(2);
                    }
                }
                Op::Item => {
                    match self.top().and_then(|[list, index]| list.as_list()?.get(index.as_int()? as usize).cloned()) {
                        Some(item) => {
                            drop(attempt!(self.pop()));
                            drop(attempt!(self.pop()));
                            self.push(item);
                            self.skip(1);
                        }
                        None => code.compiled.note_slow_path(self.pc() - 1),
                    }
                }
                Op::StoreConstant(variable, value) => {
                    drop(mem::replace(self.variable(*variable), value.clone()));
                    self.skip(2);
                }
                Op::Shuffles(count, shuffle) => {
                    if self.depth() >= shuffle.takes() {
                        attempt!(self.with_machine(|machine| machine.stack.shuffle(shuffle)));
                        self.skip((*count).into());
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn slot(&mut self, distance: u32) -> &mut Value {
        self.held().at(distance as usize).expect("the assembler names only slots that are held")
    }

    #[inline(always)]
    fn top_int(&mut self) -> Option<i64> {
        self.top().and_then(|[top]| top.as_int())
    }

    /// A shortcut for an integer on top and a constant.
    #[inline(always)]
    fn with_int(&mut self, skips: usize, compute: impl FnOnce(i64) -> Option<i64>) {
        if let Some([top]) = self.top()
            && let Some(result) = top.as_int().and_then(compute)
        {
            top.set_int(result);
            self.skip(skips);
        } else {
            cold_path();
        }
    }

    /// A shortcut for a number on top.
    #[inline(always)]
    fn with_top(&mut self, compute: impl FnOnce(&Value) -> Option<Value>) {
        if let Some([top]) = self.top()
            && let result @ Some(_) = compute(top)
        {
            self.replace_scalars::<1>(result);
            self.skip(2);
        }
    }

    #[inline(always)]
    fn pick(&mut self, above: usize) -> Result<()> {
        let Some(value) = self.at(above).cloned() else { return Err(Fault::underflow(above + 1, self.depth())) };
        self.push(value);
        Ok(())
    }

    #[inline(always)]
    fn pop_condition(&mut self, truth: &Truth) -> Result<bool> {
        let condition = self.pop()?;
        match (condition.as_bool(), condition.as_int()) {
            (Some(flag), _) => Ok(flag),
            (_, Some(number)) if truth.of_integers => Ok(number != 0),
            _ => test_and_drop(truth, condition),
        }
    }

    /// Jumps or skips by a real branch. A conditional move would make every later dispatch wait for the test.
    #[inline(always)]
    fn fork(&mut self, jumps: bool, target: u32, skips: usize) {
        if jumps {
            cold_path();
            self.jump(target);
        } else {
            self.skip(skips);
        }
    }
}

#[inline(never)]
fn test_and_drop(truth: &Truth, condition: Value) -> Result<bool> {
    (truth.test)(&condition)
}

/// The value under a string key, looked for first where it was found last time.
#[inline(always)]
pub(super) fn cached_field(record: &Value, key: &Value, position: &Cell<u32>) -> Option<Value> {
    let record = record.as_record()?;
    if !record.keys().get(position.get() as usize).is_some_and(|found| found.is_same_key(key)) {
        position.set(record.table().find(key, catena_values::Equality::STRICT)? as u32);
    }
    record.values().get(position.get() as usize).cloned()
}
