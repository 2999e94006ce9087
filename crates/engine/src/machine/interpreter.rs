//! The loop that runs the instructions of one frame, plain or optimised.

use super::access::cached_field;
use super::dispatch::Exit;
use super::native::Guess;
use super::registers::Registers;
use super::{Machine, Request};
use crate::Code;
use crate::code::{Arithmetic, Division, End, Op, Operator, Shuffle, Truth};
use crate::word::{Action, Word};
use catena_values::{Fault, List, Result, Value, Variable};
use std::hint::cold_path;
use std::mem;
use std::rc::Rc;

impl Machine {
    #[inline(always)]
    pub(super) fn native(&mut self, word: &'static Word) -> Result<()> {
        match word.body.action {
            Action::Native(_)
                if word.body.table_operands > 0 && self.has_table_for(word) && self.run_batch(word)? =>
            {
                Ok(())
            }
            Action::Native(run) => run(self),
            _ => unreachable!("only native words have instructions of their own"),
        }
    }

    #[inline(always)]
    fn callee(&mut self, callee: &Rc<Code>, caller: &Code) -> Rc<Code> {
        if self.watchers.observer.is_some() {
            self.announce(callee.name.as_deref().unwrap_or_default(), caller);
        }
        self.version_of(callee)
    }

    /// Does the word of an instruction whose fast case has not been met, and notes what did instead.
    #[inline(never)]
    fn access_at(&mut self, word: &'static Word, code: &Code, pc: usize) -> Result<()> {
        let (guess, result) = self.access(word);
        code.compiled.note(pc, guess);
        result
    }

    pub(super) fn rescope(&mut self, expected: u32, word: &'static Word, code: &Code) -> Result<()> {
        self.native(word)?;
        if self.scope() == expected && self.versions.is_of_this_epoch(code) {
            self.calls.request.take_if(|request| matches!(request, Request::Recheck));
        } else {
            self.calls.request_recheck();
        }
        Ok(())
    }
}

impl Registers<'_> {
    /// Runs the frame, which is of this code, until it calls, returns or fails.
    #[inline(always)]
    pub(super) fn execute<const IS_WATCHED: bool>(&mut self, code: &Rc<Code>) -> Exit {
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
            ($count:literal, $word:expr, $result:expr) => {{
                // Machine code expects integers unless it hears otherwise.
                if code.compiled.is_profiled
                    && let Some([a, b]) = self.top()
                    && (a.as_float().is_some() || b.as_float().is_some())
                {
                    let guess = if a.as_int().is_some() || b.as_int().is_some() { Guess::Mixed } else { Guess::Floats };
                    code.compiled.note(self.pc() - 1, guess);
                }
                match self.top::<$count>().and_then($result) {
                    None => {
                        let pc = self.pc() - 1;
                        perform!(UnexpectedRequest, |machine| machine.access_at($word, code, pc))
                    }
                    result => self.replace_scalars::<$count>(result),
                }
            }};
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
                    if !self.reach((count - pending) as usize) {
                        return Exit::Fault(Fault::underflow(*count as usize, self.depth() + *pending as usize));
                    }
                }
                Op::Load(variable) => {
                    let value = self.load(*variable);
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
                    if let Some(list) = &list {
                        list.look_ahead();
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

                // An empty arm would make the dispatch a loop of one block, which LLVM does not copy into the other arms.
                Op::Try { .. } | Op::EndTry => std::hint::black_box(()),
                Op::Lookup(variable, name) => match self.variable(*variable) {
                    value if value.is(&Value::unset()) => {
                        code.compiled.note(self.pc() - 1, Guess::Anything);
                        perform!(Request, |machine| machine.perform_name(name, code))
                    }
                    _ => {
                        let value = self.load(*variable);
                        self.push(value);
                    }
                },
                Op::Native(word) => perform!(Request, |machine| machine.native(word)),
                Op::Access(word) => {
                    let pc = self.pc() - 1;
                    perform!(Request, |machine| machine.access_at(word, code, pc))
                }
                Op::Rescope(scope, word) => perform!(Request, |machine| machine.rescope(*scope, word, code)),
                Op::Clear(slots) => {
                    let mut slots = *slots;
                    while slots != 0 {
                        drop(self.slot(slots.trailing_zeros()).replace(Value::NULL));
                        slots &= slots - 1;
                    }
                }
                Op::Measure { slot } => {
                    let guess = Guess::of_length(self.slot(*slot));
                    code.compiled.note(self.pc() - 1, guess);
                }
                Op::OpenChild => self.with_machine(|machine| machine.bindings.open()),
                Op::Bind(locals, word) => {
                    if !self.with_machine(|machine| machine.bind(locals)) {
                        code.compiled.note(self.pc() - 1, Guess::Anything);
                        perform!(Request, |machine| machine.native(word))
                    }
                }
                Op::Unbind(otherwise, locals) => {
                    if !self.with_machine(|machine| {
                        machine.bindings.has_bound(locals.0.len()) && machine.bindings.close(&mut machine.variables)
                    }) {
                        code.compiled.note(self.pc() - 1, Guess::Anything);
                        self.jump(*otherwise);
                    }
                }
                Op::Run(resolver) => {
                    code.compiled.note(self.pc() - 1, Guess::Anything);
                    return Exit::Call(attempt!(self.with_machine(|machine| machine.callee_on_top(*resolver))));
                }
                Op::Match(target, expected) => {
                    if self.reach(1) && self.top().is_some_and(|[top]| top.is(expected)) {
                        drop(attempt!(self.pop()));
                        self.jump(*target);
                    }
                }
                Op::Dup => attempt!(self.pick(0)),
                Op::Pick(above) => attempt!(self.pick(*above as usize)),
                Op::Swap => match self.top() {
                    Some([a, b]) => a.swap(b),
                    None => attempt!(self.with_machine(|machine| machine.stack.shuffle(&Shuffle::SWAP))),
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
                Op::Unary(unary, word) => {
                    if let Some([top]) = self.top()
                        && let Some(result) = unary.apply(top)
                    {
                        drop(top.replace(result));
                    } else {
                        let pc = self.pc() - 1;
                        perform!(UnexpectedRequest, |machine| machine.access_at(word, code, pc))
                    }
                }

                Op::AddInt(b) => self.with_int(2, |a| a.checked_add(*b)),
                Op::AddIntBeneath(b) => {
                    if let Some([counter, _]) = self.top()
                        && let Some(sum) = counter.as_int().and_then(|a| a.checked_add(*b))
                    {
                        counter.set_int(sum);
                        self.skip(4);
                    }
                }
                Op::AddFloat(b) => self.with_top(code, |a| Some(Value::float(a.as_float()? + b))),
                Op::MultiplyFloat(b) => self.with_top(code, |a| Some(Value::float(a.as_float()? * b))),
                Op::Square(operands) => {
                    self.with_top(code, |a| Arithmetic::new(Operator::Multiply, *operands).apply(a, a))
                }
                Op::AddPicked(operands, above) => {
                    if let Some(b) = self.at(*above as usize).filter(|b| !b.is_counted()).cloned() {
                        self.with_top_and(code, &b, Arithmetic::new(Operator::Add, *operands));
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
                        self.with_top_and(code, &b, *arithmetic);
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
                        if code.compiled.is_profiled && self.top_int().is_none() {
                            code.compiled.note(self.pc(), Guess::Floats);
                        }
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
                Op::IfNoObject => {
                    if self.top().is_some_and(|[top]| !top.is_object()) {
                        self.skip(3);
                    }
                }
                Op::NextNoObject { slot } => {
                    let list = self.slot(*slot).as_list_mut();
                    let list = list.filter(|list| list.first().is_some_and(|item| !item.is_object()));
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
                Op::StoreConstant(variable, value) => {
                    drop(mem::replace(self.variable(*variable), value.clone()));
                    self.skip(2);
                }
                Op::Shuffles(count, shuffle) => {
                    if self.reach(shuffle.takes()) {
                        attempt!(self.with_machine(|machine| machine.stack.shuffle(shuffle)));
                        self.skip((*count).into());
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn slot(&mut self, distance: u32) -> &mut Value {
        self.held().cursor.at(distance as usize).expect("the assembler names only slots that are held")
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
    fn with_top(&mut self, code: &Code, compute: impl FnOnce(&Value) -> Option<Value>) {
        if let Some([top]) = self.top()
            && let Some(result) = compute(top)
        {
            if code.compiled.is_profiled && result.as_float().is_some() {
                code.compiled.note(self.pc() + 1, Guess::Floats);
            }
            self.replace_scalars::<1>(Some(result));
            self.skip(2);
        }
    }

    /// The same with a second operand. An integer with a float is left to the instruction, which notes that.
    #[inline(always)]
    fn with_top_and(&mut self, code: &Code, b: &Value, arithmetic: Arithmetic) {
        self.with_top(
            code,
            #[inline(always)]
            |a| if a.as_int().is_some() == b.as_int().is_some() { arithmetic.apply(a, b) } else { None },
        );
    }

    #[inline(always)]
    fn load(&mut self, variable: Variable) -> Value {
        let value = self.variable(variable);
        value.make_present();
        value.clone()
    }

    #[inline(always)]
    fn pick(&mut self, above: usize) -> Result<()> {
        self.reach(above + 1);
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
