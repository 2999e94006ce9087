//! The levels of a batch, and its variables.
//!
//! A variable that the code sets before it reads it is a local: each lane has its own. When the batch ends, the real
//! variable gets what the last item would have left in it.

use super::{Batch, Item};
use crate::code::{Code, Resolver};
use catena_tables::{Column, Entries, Outcome, Stop, Vector, require};
use catena_values::{Value, Variable};
use std::mem;
use std::rc::Rc;

struct Binding {
    variable: Variable,
    /// `None` after an inner level has set it.
    item: Option<Item>,
    /// What it was last set to, and the lane of that. `None` if the lane that would have run last is not known.
    last: Option<(Item, usize)>,
    is_memo: bool,
}

pub(super) struct Level {
    pub lanes: usize,
    pub stack: Vec<Item>,
    /// For each lane, the lane of the level around it.
    owners: Column,
    /// The lane that would run last, item by item.
    pub last_lane: Option<usize>,
    bindings: Vec<Binding>,
    /// The variables that it has read from further out. If it set one, the next item would see that.
    inherited: Vec<Variable>,
}

impl Level {
    pub fn first() -> Level {
        Level::new(Column::zeros(1), Some(0))
    }

    fn new(owners: Column, last_lane: Option<usize>) -> Level {
        Level { lanes: owners.len(), stack: Vec::new(), owners, last_lane, bindings: Vec::new(), inherited: Vec::new() }
    }

    fn has_local(&self, variable: Variable) -> bool {
        self.bindings.iter().any(|binding| binding.variable == variable && !binding.is_memo)
    }

    fn bind(&mut self, binding: Binding) {
        self.bindings.retain(|other| other.variable != binding.variable);
        self.bindings.push(binding);
    }
}

/// The origin of code that gives a remembered value. If none is known, it first runs the body and remembers its result.
pub struct Memo {
    /// What makes the value.
    pub body: Rc<Code>,
    /// Where it is kept.
    pub value: Variable,
    /// This is true if it is there.
    pub is_known: Variable,
}

impl Batch<'_> {
    /// Remembers a value for all lanes at once, if it would be the same whichever item came to it first.
    pub(super) fn remember(&mut self, memo: &Memo) -> Outcome<()> {
        let is_bound = self.levels().any(|level| level.bindings.iter().any(|bound| bound.variable == memo.is_known));
        if is_bound || self.machine.variables[memo.is_known].as_bool() == Some(true) {
            return Ok(());
        }
        self.outer.push(mem::replace(&mut self.level, Level::first()));
        let result = self.run(&memo.body).and_then(|()| self.pop_same());
        let inner = mem::replace(&mut self.level, self.outer.pop().ok_or(Stop::Unsuited)?);
        let is_local = |variable: &Variable| self.levels().any(|level| level.has_local(*variable));
        require(inner.stack.is_empty() && inner.bindings.is_empty() && !inner.inherited.iter().any(is_local))?;
        let outermost = self.outer.first_mut().unwrap_or(&mut self.level);
        for (variable, value) in [(memo.value, result?), (memo.is_known, true.into())] {
            let item = Item::Vector(Vector::Same(value));
            outermost.bind(Binding { variable, last: Some((item.clone(), 0)), item: Some(item), is_memo: true });
        }
        Ok(())
    }

    fn levels(&self) -> impl Iterator<Item = &Level> {
        self.outer.iter().chain([&self.level])
    }

    /// Runs code with a lane for each entry, on a stack that has just these operands. `finish` must take all that it leaves.
    pub fn for_each<T>(
        &mut self,
        entries: &Entries,
        operands: Vec<Vector>,
        code: (&Value, Resolver),
        finish: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        self.within(entries, operands.into_iter().map(Item::Vector).collect(), code, finish)
    }

    /// What some code makes of one operand in each lane, if it reaches nothing else.
    pub fn result_of(&mut self, operand: Vector, (code, resolver): (&Value, Resolver)) -> Outcome<Vector> {
        let beneath = mem::replace(&mut self.level.stack, vec![Item::Vector(operand)]);
        let result = self.run_value(code, resolver).and_then(|()| self.pop());
        let left = mem::replace(&mut self.level.stack, beneath);
        result.and_then(|result| require(left.is_empty()).map(|()| result))
    }

    /// What some code adds for each entry to a number that lies beneath the item, if that is all that it does with it.
    pub fn addends(&mut self, entries: &Entries, code: (&Value, Resolver)) -> Outcome<Vector> {
        let outer_additions = mem::take(&mut self.additions);
        let addends =
            self.within(entries, vec![Item::Total(None), Item::Vector(entries.items.clone())], code, |batch| {
                if let Item::Total(Some(addends)) = batch.pop_item()? { Ok(addends) } else { Err(Stop::Unsuited) }
            });
        // Any other sum has been dropped, and might have failed.
        require(mem::replace(&mut self.additions, outer_additions) == 1).and(addends)
    }

    fn within<T>(
        &mut self,
        entries: &Entries,
        stack: Vec<Item>,
        (code, resolver): (&Value, Resolver),
        finish: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<T> {
        require(!entries.is_empty())?;
        self.machine.meter.take_steps(entries.len() as u64)?;
        let last_lane = self.level.last_lane.map(|lane| entries.last_of(lane)).transpose()?.flatten();
        let inner = Level { stack, ..Level::new(entries.owners.clone(), last_lane) };
        self.outer.push(mem::replace(&mut self.level, inner));
        let result = self.run_value(code, resolver).and_then(|()| finish(self));
        let inner = mem::replace(&mut self.level, self.outer.pop().ok_or(Stop::Unsuited)?);
        for binding in inner.bindings {
            self.level.bind(Binding { item: None, ..binding });
        }
        result.and_then(|result| require(inner.stack.is_empty()).map(|()| result))
    }

    pub(super) fn load(&mut self, variable: Variable) -> Outcome<Item> {
        let mut crossed = Vec::new();
        let mut found = None;
        for level in self.outer.iter_mut().chain([&mut self.level]).rev() {
            if let Some(binding) = level.bindings.iter().find(|binding| binding.variable == variable) {
                found = Some(binding.item.clone().ok_or(Stop::Unsuited)?);
                break;
            }
            level.inherited.push(variable);
            crossed.push(level.owners.clone());
        }
        let Some(mut item) = found else {
            return Ok(Item::Vector(Vector::Same(self.machine.variables[variable].clone())));
        };
        for owners in crossed.iter().rev() {
            item = Item::Vector(self.vector_of(item)?.pick(owners)?);
        }
        Ok(item)
    }

    pub(super) fn store(&mut self, variable: Variable, item: Item) -> Outcome<()> {
        require(self.levels().all(|level| !level.inherited.contains(&variable)))?;
        let last = self.level.last_lane.map(|lane| (item.clone(), lane));
        self.level.bind(Binding { variable, item: Some(item), last, is_memo: false });
        Ok(())
    }

    /// This is the one effect of a batch, and so the last thing that it does.
    pub(super) fn set_variables(&mut self) -> Outcome<()> {
        let mut values = Vec::new();
        for Binding { variable, last, .. } in mem::take(&mut self.level.bindings) {
            let value = match last.ok_or(Stop::Unsuited)? {
                (Item::Vector(vector), lane) => vector.value(lane)?,
                (Item::Pending(pending), lane) => pending.value(self.machine, lane)?,
                (Item::Total(_), _) => return Err(Stop::Unsuited),
            };
            values.push((variable, value));
        }
        for (variable, value) in values {
            self.machine.variables.set(variable, value);
        }
        Ok(())
    }
}
