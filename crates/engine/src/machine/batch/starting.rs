//! How a word that meets a table becomes a batch.

use super::levels::Level;
use super::{Batch, Item};
use crate::code::Unary;
use crate::machine::{Frame, Machine, Request};
use crate::{Assembler, Fast, Word, native, step};
use catena_tables::{Entries, Outcome, Stop, Vector, require};
use catena_values::limits::{self, Limit};
use catena_values::value::Family;
use catena_values::value::headers::Rehearsal;
use catena_values::{Result, Value};
use std::rc::Rc;

/// The origin of a template that may start a batch.
struct Starter(&'static Word);

/// Has a template look at its first operand before it starts. In machine code that is one comparison.
pub(in crate::machine) fn watch_for_tables(code: &mut Assembler, word: &'static Word) {
    let Some(others) = word.body.table_operands.checked_sub(1) else { return };
    code.set_origin(Rc::new(Starter(word)));
    code.need(word.body.table_operands.into());
    for _ in 0..others {
        code.hold();
    }
    code.word(step!(native!(ask_for_batch).fast(Fast::Unary(Unary::Stored))));
    for _ in 0..others {
        code.unhold();
    }
}

fn ask_for_batch(machine: &mut Machine, operand: Value) -> Value {
    // Those who watch must hear of each word for each item.
    if machine.watchers.observer.is_none() && machine.watchers.watch.is_none() && Entries::is_large(&operand) {
        machine.calls.request = Some(Request::Batch);
    }
    operand
}

impl Machine {
    #[inline]
    pub(in crate::machine) fn has_table_for(&self, word: &Word) -> bool {
        let first = self.stack.as_slice().iter().nth_back(usize::from(word.body.table_operands) - 1);
        first.is_some_and(|first| first.is_deferred() && Entries::is_large(first))
    }

    /// Does a native word by its kernel, and tells whether it could.
    #[inline(never)]
    pub(in crate::machine) fn run_batch(&mut self, word: &'static Word) -> Result<bool> {
        let first = self.stack.depth() - usize::from(word.body.table_operands);
        let Some(results) = self.batch_results(word, self.stack.as_slice()[first..].to_vec())? else {
            return Ok(false);
        };
        self.stack.truncate(first);
        self.stack.push_copies(&results);
        Ok(true)
    }

    /// Does the rest of a template that has just [asked](ask_for_batch) by its kernel, if it can.
    pub(in crate::machine) fn run_template_as_batch(&mut self, frame: Frame) -> Result<Frame> {
        let mut frame = self.calls.go_back(frame);
        let Some(&Starter(word)) = frame.code.origin.as_ref().and_then(|origin| origin.downcast_ref()) else {
            return Ok(frame);
        };
        let first_held = self.calls.held.depth() - usize::from(word.body.table_operands - 1);
        let others = self.calls.held.as_slice()[first_held..].iter().rev();
        match self.batch_results(word, self.stack.as_slice().last().into_iter().chain(others).cloned().collect()) {
            Ok(None) => {}
            Ok(Some(results)) => {
                self.calls.held.truncate(first_held);
                self.stack.truncate(self.stack.depth() - 1);
                self.stack.push_copies(&results);
                frame.pc = frame.code.ops.len() - 1;
            }
            Err(fault) => {
                self.calls.frames.push(frame);
                return Err(fault);
            }
        }
        Ok(frame)
    }

    fn batch_results(&mut self, word: &'static Word, operands: Vec<Value>) -> Result<Option<Vec<Value>>> {
        let steps = self.meter.steps;
        let mut level = Level::first();
        level.stack.extend(operands.into_iter().map(|operand| Item::Vector(Vector::Same(operand))));
        let (outer, pending, has_shared_objects, additions, instructions, depth) = Default::default();
        match (Batch { machine: self, level, outer, word, pending, has_shared_objects, additions, instructions, depth })
            .run_to_end()
        {
            Ok(results) => Ok(Some(results)),
            // One item at a time may need less memory.
            Err(Stop::Unsuited | Stop::Limit(Limit::Memory)) => {
                self.meter.steps = steps;
                limits::still_running().map(|()| None)
            }
            Err(stop) => Err(stop.into()),
        }
    }
}

impl Batch<'_> {
    fn run_to_end(mut self) -> Outcome<Vec<Value>> {
        let rehearsal = Rehearsal::start();
        self.word.body.kernel.ok_or(Stop::Unsuited)?(&mut self)?;
        let mut results = Vec::new();
        for item in std::mem::take(&mut self.level.stack) {
            let result = self.vector_of(item)?.value(0)?;
            let is_small = Family::<Entries>::of(&result).is_some() && !Entries::is_large(&result);
            results.push(if is_small { result.into_made() } else { result });
        }
        for pending in std::mem::take(&mut self.pending) {
            pending.check(self.machine)?;
        }
        // A warning is an effect too.
        require(rehearsal.is_clean())?;
        self.set_variables()?;
        Ok(results)
    }
}
