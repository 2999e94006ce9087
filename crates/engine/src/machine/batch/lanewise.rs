//! Calls a word that has no effect for each lane: once if its operands are all the same, once for each distinct operand
//! if those are few, and else for each lane, on all cores if only cells go in.

use super::formula::{Formula, Results};
use super::{Batch, Item};
use crate::code::Relation;
use crate::{Fast, Lanewise, Machine, Word};
use catena_tables::{Column, Distinct, Outcome, Sameness, Stop, Store, Vector, require};
use catena_values::limits::{self, Pace};
use catena_values::{List, Value, memory};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// Results that are worked out when it is known what they are for.
pub(super) struct Pending {
    formula: Formula,
    lanes: usize,
    has_lists: bool,
    /// It has been worked out without an error, or is part of something that will be.
    is_covered: Cell<bool>,
    /// The results, once they have been needed as they are. An object may equal only itself, so they are made once.
    made: OnceCell<Vector>,
}

impl Pending {
    pub fn vector(&self, machine: &mut Machine) -> Outcome<Vector> {
        if let Some(vector) = self.made.get() {
            return Ok(vector.clone());
        }
        let lists = if self.has_lists { self.formula.lists(machine, self.lanes) } else { Err(Stop::Unsuited) };
        let vector = match lists {
            Err(Stop::Unsuited) => Vector::Values(self.formula.values(machine, 0..self.lanes)?),
            lists => lists?.into(),
        };
        self.is_covered.set(true);
        Ok(self.made.get_or_init(|| vector).clone())
    }

    pub fn value(&self, machine: &mut Machine, lane: usize) -> Outcome<Value> {
        if let Some(vector) = self.made.get() {
            return vector.value(lane);
        }
        Ok(self.formula.values(machine, lane..lane + 1)?.pop().unwrap_or_default())
    }

    pub fn check(&self, machine: &Machine) -> Outcome<()> {
        if self.is_covered.get() { Ok(()) } else { self.formula.check(machine, self.lanes) }
    }
}

/// The one result of a word.
pub(super) fn call(
    machine: &mut Machine,
    word: &'static Word,
    operands: impl IntoIterator<Item = Value>,
) -> Outcome<Value> {
    let results = machine.try_pure(word, operands).and_then(|results| <[Value; 1]>::try_from(results).ok());
    limits::still_running()?;
    results.map(|[result]| result).ok_or(Stop::Unsuited)
}

/// Whether it is an object that equals only itself.
fn has_identity(value: &Value) -> bool {
    value.as_any_object().is_some_and(|object| object.hash().is_none())
}

/// The memory that the results of some lanes may take together. Item by item, each might be dropped before the next.
pub(super) struct Allowance {
    least_room: isize,
}

impl Allowance {
    pub fn of(lanes: usize) -> Allowance {
        const BYTES_FOR_LANE: usize = 1 << 10;
        Allowance { least_room: memory::room().saturating_sub_unsigned((lanes + 1024) * BYTES_FOR_LANE) }
    }

    /// It also fails well before the account is overdrawn, which would stop the run rather than the batch.
    pub fn check(&self) -> Outcome<()> {
        require(memory::room() >= self.least_room)?;
        Ok(memory::ensure(256 << 10)?)
    }
}

/// Whether a word on such an operand is too quick for it to pay to look for the distinct ones.
fn is_instruction(word: &Word, operand: &Value) -> bool {
    let is_equality = |relation| matches!(relation, Relation::Equal | Relation::NotEqual);
    match word.body.fast {
        Some(Fast::Compare(comparison)) if is_equality(comparison.relation) => true,
        fast => fast.is_some() && operand.as_text().is_none(),
    }
}

/// Whether the first cells of a column mostly repeat.
fn has_repeats(column: &Column) -> Outcome<bool> {
    let sample = column.picked(&Column::counting(0..column.len().min(Store::current().tuning().page_lanes)));
    let distinct = Distinct::of(&sample, &Column::zeros(sample.len()), Sameness::Exact)?;
    Ok(distinct.firsts.len() * 2 <= sample.len())
}

impl Batch<'_> {
    fn operands_of(&self, lanewise: Lanewise) -> usize {
        let is_list = |vector: &Vector| match vector.base() {
            Vector::Same(value) => value.is_container() && value.key_table().is_none(),
            Vector::Values(values) => values.first().is_some_and(|first| first.as_list().is_some()),
            Vector::Entries(entries) => entries.keys.is_none(),
            base => matches!(base, Vector::Tuples(_)),
        };
        // This is only a guess, which each call checks.
        match (lanewise, self.level.stack.last()) {
            (Lanewise::Takes(count) | Lanewise::NeedsMachine(count), _) => count,
            (_, Some(Item::Vector(top))) if is_list(top) => 1,
            (_, Some(Item::Pending(top))) if top.has_lists => 1,
            _ => 2,
        }
    }

    pub(super) fn has_pending_operand(&self, lanewise: Lanewise) -> bool {
        self.level.stack.iter().rev().take(self.operands_of(lanewise)).any(|item| matches!(item, Item::Pending(_)))
    }

    /// Replaces the operands of a word by what it makes of them in each lane.
    pub(super) fn in_each_lane(&mut self, word: &'static Word) -> Outcome<()> {
        let lanewise = word.body.as_lanewise().ok_or(Stop::Unsuited)?;
        let operands = self.pop_items(self.operands_of(lanewise))?;
        let result = self.apply(word, &operands, self.lanes())?;
        self.level.stack.push(result);
        Ok(())
    }

    fn apply(&mut self, word: &'static Word, operands: &[Item], lanes: usize) -> Outcome<Item> {
        let constant =
            |item: &Item| if let Item::Vector(Vector::Same(value)) = item { Some(value.clone()) } else { None };
        let varying: Vec<usize> = (0..operands.len()).filter(|place| constant(&operands[*place]).is_none()).collect();
        if varying.is_empty() {
            let result = call(self.machine, word, operands.iter().filter_map(constant))?;
            self.has_shared_objects |= has_identity(&result);
            return Ok(Item::Vector(Vector::Same(result)));
        }
        let formula = self.formula(word, operands, lanes);
        if let [place] = varying[..]
            && let Item::Vector(operand) = &operands[place]
        {
            let is_cheap = formula.is_some() && is_instruction(word, &operand.value(0)?);
            match few_values(operand, lanes, is_cheap).and_then(|few| self.apply_to_few(word, operands, place, &few)) {
                Err(Stop::Unsuited) => {}
                outcome => return outcome.map(Item::Vector),
            }
        }
        let Some(formula) = formula else { return self.apply_here(word, operands, lanes).map(Item::Vector) };
        let result = match formula.column(self.machine, lanes)? {
            Results::Cells(column) => Item::Vector(column.into()),
            other => {
                let (has_lists, is_covered, made) =
                    (matches!(other, Results::Lists), Cell::new(false), OnceCell::new());
                let pending = Rc::new(Pending { formula, lanes, has_lists, is_covered, made });
                self.pending.push(pending.clone());
                Item::Pending(pending)
            }
        };
        for operand in operands {
            if let Item::Pending(pending) = operand {
                pending.is_covered.set(true);
            }
        }
        Ok(result)
    }

    /// Applies the word to the base of the one operand that varies, and picks the results likewise.
    fn apply_to_few(&mut self, word: &'static Word, operands: &[Item], place: usize, few: &Vector) -> Outcome<Vector> {
        let mut with = |operand: Vector, lanes: usize| {
            let mut operands = operands.to_vec();
            operands[place] = Item::Vector(operand);
            self.apply_here(word, &operands, lanes)
        };
        if few.has_gaps() {
            require(with(Vector::Same(Value::NULL), 1)?.value(0)?.is_null())?;
        }
        let results = with(few.base().clone(), few.base().lanes().unwrap_or(1))?;
        self.has_shared_objects |= matches!(&results, Vector::Values(values) if values.iter().any(has_identity));
        results.pick_like(few)
    }

    fn apply_here(&mut self, word: &'static Word, operands: &[Item], lanes: usize) -> Outcome<Vector> {
        let operands = operands.iter().map(|operand| self.vector_of(operand.clone())).collect::<Outcome<Vec<_>>>()?;
        let (mut results, mut values, mut pace) = (List::with_capacity(lanes)?, Vec::new(), Pace::default());
        let allowance = Allowance::of(lanes);
        for lane in 0..lanes {
            pace.tick()?;
            allowance.check()?;
            for operand in &operands {
                let value = operand.value(lane)?;
                // A row that is made here is not kept by its table.
                values.push(if matches!(operand.base(), Vector::Rows(_)) { value.into_made() } else { value });
            }
            results.push(call(self.machine, word, values.drain(..))?)?;
        }
        Vector::of_values(results)
    }

    fn formula(&self, word: &'static Word, operands: &[Item], lanes: usize) -> Option<Formula> {
        // Two of these could be one object, and a formula would make it twice.
        if operands.iter().filter(|operand| matches!(operand, Item::Pending(pending) if !pending.has_lists)).count() > 1
        {
            return None;
        }
        let mut formula = Formula::default();
        for operand in operands {
            match operand {
                Item::Vector(vector) => formula.add_vector(vector, lanes)?,
                Item::Pending(pending) => formula.add_formula(&pending.formula)?,
                Item::Total(_) => return None,
            }
        }
        formula.add_call(word, operands.len());
        (!matches!(word.body.as_lanewise(), Some(Lanewise::NeedsMachine(_)))).then_some(formula)
    }
}

/// The same vector as picks from far fewer values, if it is worth looking for those. Only this thread can work on them.
fn few_values(vector: &Vector, lanes: usize, is_cheap: bool) -> Outcome<Vector> {
    /// So many times fewer values make up for that, if all cores could do the lanes instead.
    const FEWER: usize = 16;
    /// The same, once the distinct ones have been found anyway.
    const FEWER_WHEN_FOUND: usize = 4;
    let column = vector.column(lanes);
    if let Vector::Picked(picked) = vector
        && picked.base.lanes().unwrap_or(1) * if column.is_some() { FEWER } else { 1 } <= lanes
    {
        return Ok(vector.clone());
    }
    let column = column.ok_or(Stop::Unsuited)?;
    require(!is_cheap && has_repeats(&column)?)?;
    let Distinct { numbers, firsts, .. } = Distinct::of(&column, &Column::zeros(lanes), Sameness::Exact)?;
    require(firsts.len() * FEWER_WHEN_FOUND <= lanes)?;
    Vector::Column(column.picked(&firsts).settled()?).pick(&numbers)
}
