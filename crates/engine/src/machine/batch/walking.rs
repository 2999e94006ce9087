//! The instructions of plain code, and built-in words, as a batch does them.

use super::{Batch, Item};
use crate::code::{Arithmetic, Build, Operator, Resolver};
use crate::word::Action;
use crate::{Code, Fast, Meaning, Op, Word};
use catena_tables::{Outcome, Rows, Stop, Vector, require};
use catena_values::{Equality, Keys, Value};

/// Longer or deeper code is left to the other tiers.
const MOST_INSTRUCTIONS: usize = 20_000;
const MOST_DEPTH: usize = 48;

impl Batch<'_> {
    pub(super) fn run_value(&mut self, code: &Value, resolver: Resolver) -> Outcome<()> {
        let quotation = resolver(self.machine, code).map_err(|_| Stop::Unsuited)?;
        for value in &quotation.captured {
            self.push(Vector::Same(value.clone()))?;
        }
        self.run(&quotation.code)
    }

    pub(super) fn run(&mut self, code: &Code) -> Outcome<()> {
        require(self.depth < MOST_DEPTH)?;
        self.depth += 1;
        let outcome = self.walk(code);
        self.depth -= 1;
        outcome
    }

    fn walk(&mut self, code: &Code) -> Outcome<()> {
        if let Some(memo) = code.origin.as_ref().and_then(|origin| origin.downcast_ref()) {
            self.remember(memo)?;
        }
        let (mut pc, mut held) = (0, Vec::<Item>::new());
        loop {
            self.instructions += 1;
            require(self.instructions < MOST_INSTRUCTIONS)?;
            pc += 1;
            match &code.ops[pc - 1] {
                Op::Push(value) => self.push(Vector::Same(value.clone()))?,
                Op::Word(word) => self.perform(word)?,
                Op::Name(name) => match name.language.meaning(self.machine, name).ok_or(Stop::Unsuited)? {
                    Meaning::Value(value) => self.push(Vector::Same(value))?,
                    Meaning::Word(word) => self.perform(word)?,
                    Meaning::Code(callee) => self.run(&callee)?,
                },
                Op::Call(callee) => self.run(callee)?,
                Op::Return { .. } => return Ok(()),
                Op::Jump(target) => pc = *target as usize,
                Op::Branch { when, target, truth } => {
                    if (truth.test)(&self.pop_same()?).map_err(|_| Stop::Unsuited)? == *when {
                        pc = *target as usize;
                    }
                }
                Op::Need { count, .. } => require(self.level.stack.len() >= *count as usize)?,
                Op::Load(variable) => {
                    let item = self.load(*variable)?;
                    self.level.stack.push(item);
                }
                Op::Store(variable) => {
                    let item = self.pop_item()?;
                    self.store(*variable, item)?;
                }
                Op::Hold => held.push(self.pop_item()?),
                Op::Unhold => self.level.stack.extend(held.pop()),
                Op::Release => drop(held.pop()),
                Op::Local { slot } | Op::TakeLocal { slot } => {
                    self.level.stack.extend(held.iter().nth_back(*slot as usize).cloned());
                }
                _ => return Err(Stop::Unsuited),
            }
        }
    }

    /// Does a built-in word in each lane.
    pub fn perform(&mut self, word: &'static Word) -> Outcome<()> {
        match (word.body.action, word.body.fast, word.body.builds) {
            (Action::Shuffle(shuffle), ..) => {
                require(self.level.stack.len() >= shuffle.takes())?;
                shuffle.apply(&mut self.level.stack);
            }
            (Action::Run(resolver), ..) => match self.pop()? {
                Vector::Same(code) => self.run_value(&code, resolver)?,
                codes => self.run_each(&codes, resolver)?,
            },
            (_, Some(Fast::Fetch), _) => {
                let variable = self.pop_same()?.as_variable().ok_or(Stop::Unsuited)?;
                let item = self.load(variable)?;
                self.level.stack.push(item);
            }
            (_, Some(Fast::Store { keeps }), _) => {
                let variable = self.pop_same()?.as_variable().ok_or(Stop::Unsuited)?;
                let item = self.pop_item()?;
                self.store(variable, item.clone())?;
                self.level.stack.extend(keeps.then_some(item));
            }
            (_, Some(Fast::Arithmetic(Arithmetic { operator: Operator::Add, .. })), _) if self.add_to_total() => {}
            (.., Some(Build::ListToMark)) => self.list_to_mark()?,
            (.., Some(Build::RecordOfPairs)) => self.by_kernel(word, |batch| batch.record_of_pairs())?,
            _ => self.by_kernel(word, word.body.kernel.unwrap_or(|_| Err(Stop::Unsuited)))?,
        }
        Ok(())
    }

    /// Tries the kernel, and then the word itself in each lane.
    fn by_kernel(&mut self, word: &'static Word, kernel: crate::word::Kernel) -> Outcome<()> {
        let lanewise = word.body.as_lanewise();
        if lanewise.is_some_and(|lanewise| self.has_pending_operand(lanewise)) {
            return self.in_each_lane(word);
        }
        let (stack, caller) = (lanewise.map(|_| self.level.stack.clone()), std::mem::replace(&mut self.word, word));
        let outcome = kernel(self);
        self.word = caller;
        match (outcome, stack) {
            (Err(Stop::Unsuited), Some(stack)) => {
                self.level.stack = stack;
                self.in_each_lane(word)
            }
            (outcome, _) => outcome,
        }
    }

    fn add_to_total(&mut self) -> bool {
        let stack = &mut self.level.stack;
        let ([.., Item::Total(None), Item::Vector(addends)] | [.., Item::Vector(addends), Item::Total(None)]) =
            &stack[..]
        else {
            return false;
        };
        let total = Item::Total(Some(addends.clone()));
        stack.truncate(stack.len() - 2);
        stack.push(total);
        self.additions += 1;
        true
    }

    fn list_to_mark(&mut self) -> Outcome<()> {
        let is_mark = |item: &Item| matches!(item, Item::Vector(Vector::Same(value)) if value.is(&Value::mark()));
        let count = self.level.stack.iter().rev().position(is_mark).ok_or(Stop::Unsuited)?;
        let items = self.pop_items(count)?.into_iter().map(|item| self.vector_of(item)).collect::<Outcome<_>>()?;
        self.pop_item()?;
        self.push(Vector::of_tuples(items)?)
    }

    fn record_of_pairs(&mut self) -> Outcome<()> {
        let pairs = self.pop()?;
        require(pairs.as_same().is_none())?;
        let (mut names, mut fields) = (Keys::default(), Vec::new());
        for pair in pairs.places()? {
            let [Vector::Same(name), field] = &pair.places()?[..] else { return Err(Stop::Unsuited) };
            // No language takes any two of these for one key.
            require((name.as_text().is_some() || name.as_bool().is_some()) && names.add(name, Equality::STRICT)?.1)?;
            fields.push(field.clone());
        }
        self.push(Rows::new(self.lanes(), names, fields))
    }
}
