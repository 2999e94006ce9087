//! Words without effects, applied to columns on all cores.
//!
//! A formula holds no counted value, so any thread can have it. Each thread makes a machine of its own, and there
//! calls the very words that would have run: a kernel need not say again what `<` does with null.

use super::lanewise::Allowance;
use crate::code::Relation;
use crate::memory_host::MemoryHost;
use crate::{Fast, Machine, Word};
use catena_tables::workers::{self, Worker};
use catena_tables::{Cell, Column, Entries, Outcome, Page, Stop, Stored, Vector, require};
use catena_values::{List, Value, limits};
use std::ops::Range;
use std::sync::Arc;

/// Steps can be repeated, and so double with each word.
const MOST_STEPS: usize = 256;

#[derive(Clone)]
enum Step {
    Cell(Column),
    /// Pushes the page's one cell.
    Constant(Arc<Page>),
    /// Pushes a list of the page's cells.
    ConstantList(Arc<Page>),
    /// Makes a list of so many values.
    List(usize),
    /// Calls a word that must replace so many values by one.
    Call(&'static Word, usize),
}

/// Steps that leave one value.
#[derive(Clone, Default)]
pub(super) struct Formula(Vec<Step>);

/// What a formula gives.
pub(super) enum Results<T> {
    /// Only what cells can hold.
    Cells(T),
    /// The first result that no cell can hold is a list.
    Lists,
    /// It is something else.
    Others,
}

impl Formula {
    /// `None` if the vector holds more than cells and lists of cells.
    pub fn add_vector(&mut self, vector: &Vector, lanes: usize) -> Option<()> {
        let step = match (vector.as_same(), vector.column(lanes)) {
            (Some(value), _) => match value.as_stored_list() {
                Some(items) => Step::ConstantList(Page::of_values(items)?.into()),
                None => Step::Constant(Page::of_values(std::slice::from_ref(value))?.into()),
            },
            (None, Some(column)) => Step::Cell(column),
            (None, None) => {
                let places = vector.places().ok()?;
                for place in &places {
                    self.add_vector(place, lanes)?;
                }
                Step::List(places.len())
            }
        };
        self.0.push(step);
        Some(())
    }

    pub fn add_formula(&mut self, other: &Formula) -> Option<()> {
        (self.0.len() + other.0.len() <= MOST_STEPS).then(|| self.0.extend_from_slice(&other.0))
    }

    pub fn add_call(&mut self, word: &'static Word, takes: usize) {
        self.0.push(Step::Call(word, takes));
    }

    fn columns(&self) -> Vec<&Column> {
        self.0.iter().filter_map(|step| if let Step::Cell(column) = step { Some(column) } else { None }).collect()
    }

    /// Has `finish` make something of each page of lanes, on all cores, and gives that to `take`, in order.
    fn on_all_cores<Done: Send>(
        &self,
        machine: &Machine,
        lanes: usize,
        finish: impl Fn(&mut Evaluator<'_>, Range<usize>) -> Outcome<Done> + Sync,
        mut take: impl FnMut(Done) -> Outcome<()>,
    ) -> Outcome<()> {
        let (columns, compat, finish) = (self.columns(), machine.settings.compat, &finish);
        for column in &columns {
            column.prepare()?;
        }
        let new_worker = || -> Worker<'_, Range<usize>, Done> {
            let mut machine = Machine::new(Box::<MemoryHost>::default());
            machine.settings.compat = compat;
            Box::new(move |lanes| finish(&mut Evaluator::new(self, &mut machine, lanes.clone())?, lanes))
        };
        workers::with_workers(&mut Column::jobs(lanes, &columns)?, &new_worker, &mut take)
    }

    /// The results as a column, or else what they are like.
    pub fn column(&self, machine: &Machine, lanes: usize) -> Outcome<Results<Column>> {
        let (stored, mut unfit) = (Stored::new(), None);
        let take = |results| {
            unfit = Some(match results {
                Results::Cells(page) => return stored.push(page),
                Results::Lists => Results::Lists,
                Results::Others => Results::Others,
            });
            // This ends the work on the other pages.
            Err(Stop::Unsuited)
        };
        let outcome = self.on_all_cores(machine, lanes, |evaluator, lanes| evaluator.page(lanes.len()), take);
        match unfit {
            Some(results) => Ok(results),
            None => outcome.map(|()| Results::Cells(stored.into())),
        }
    }

    /// The results, which must be lists of what cells can hold.
    pub fn lists(&self, machine: &Machine, lanes: usize) -> Outcome<Entries> {
        let spread = |evaluator: &mut Evaluator<'_>, lanes: Range<usize>| {
            let most_items = Entries::MOST_SPREAD * lanes.len();
            let (mut owners, mut items) = (Vec::new(), Page::default());
            for (index, lane) in lanes.enumerate() {
                let list = evaluator.result(index)?.into_list().map_err(|_| Stop::Unsuited)?;
                require(items.len() + list.len() <= most_items)?;
                require(list.iter().all(|item| items.push_value(item) && !items.is_bulky()))?;
                owners.resize(items.len(), lane as u32);
            }
            Ok((owners, items))
        };
        let (all_owners, all_items) = (Stored::new(), Stored::new());
        self.on_all_cores(machine, lanes, spread, |(owners, items)| {
            all_owners.push(Page::Lanes(owners))?;
            all_items.push(items)
        })?;
        Ok(Entries::lists(lanes, all_owners.into(), Vector::Column(all_items.into())))
    }

    /// Fails if it does in any lane.
    pub fn check(&self, machine: &Machine, lanes: usize) -> Outcome<()> {
        let try_all = |evaluator: &mut Evaluator<'_>, lanes: Range<usize>| {
            (0..lanes.len()).try_for_each(|index| evaluator.result(index).map(drop))
        };
        self.on_all_cores(machine, lanes, try_all, Ok)
    }

    /// The results of some lanes as values, which only this thread can make.
    pub fn values(&self, machine: &mut Machine, lanes: Range<usize>) -> Outcome<List> {
        let (mut values, allowance) = (List::with_capacity(lanes.len())?, Allowance::of(lanes.len()));
        for job in Column::jobs(lanes.len(), &self.columns())? {
            let job = job?;
            let mut evaluator = Evaluator::new(self, machine, lanes.start + job.start..lanes.start + job.end)?;
            for index in 0..job.len() {
                allowance.check()?;
                values.push(evaluator.result(index)?)?;
            }
        }
        Ok(values)
    }
}

/// A step, ready for a page of lanes on one thread.
enum Ready {
    Cell(Arc<Page>),
    Constant(Value),
    List(usize),
    Call(&'static Word, usize),
}

impl Ready {
    fn page(&self) -> Option<&Page> {
        if let Ready::Cell(page) = self { Some(page) } else { None }
    }

    #[inline(always)]
    fn cell(&self, index: usize) -> Cell<'_> {
        match self {
            Ready::Cell(page) => page.cell(index),
            Ready::Constant(value) if let Some(number) = value.as_int() => Cell::Integer(number),
            Ready::Constant(value) if let Some(number) = value.as_float() => Cell::Float(number),
            Ready::Constant(value) if let Some(text) = value.as_str() => Cell::Text(text),
            _ => Cell::Null,
        }
    }
}

struct Evaluator<'a> {
    machine: &'a mut Machine,
    steps: Vec<Ready>,
    /// That of the machine's stack before.
    floor: usize,
}

impl<'a> Evaluator<'a> {
    fn new(formula: &Formula, machine: &'a mut Machine, lanes: Range<usize>) -> Outcome<Evaluator<'a>> {
        let ready = |step: &Step| {
            Ok(match step {
                Step::Cell(column) => Ready::Cell(column.read(lanes.clone())?),
                Step::Constant(page) => Ready::Constant(page.cell(0).value()),
                Step::ConstantList(page) => {
                    Ready::Constant(List::collect((0..page.len()).map(|index| page.cell(index).value()))?.into())
                }
                Step::List(count) => Ready::List(*count),
                Step::Call(word, takes) => Ready::Call(word, *takes),
            })
        };
        let steps = formula.0.iter().map(ready).collect::<Outcome<_>>()?;
        Ok(Evaluator { floor: machine.stack.raise_floor(), machine, steps })
    }

    fn result(&mut self, index: usize) -> Outcome<Value> {
        let machine = &mut *self.machine;
        for step in &self.steps {
            match step {
                Ready::Cell(page) => machine.stack.push(page.cell(index).value()),
                Ready::Constant(value) => machine.stack.push(value.clone()),
                Ready::List(count) => {
                    let list = machine.stack.pop_list(*count)?;
                    machine.stack.push(list.into());
                }
                Ready::Call(word, takes) => {
                    let expected = machine.stack.depth() + 1 - takes;
                    let outcome = machine.native(word);
                    if outcome.is_err() || machine.stack.depth() != expected {
                        limits::still_running()?;
                        return Err(Stop::Unsuited);
                    }
                }
            }
        }
        // A word on a long text can take a while, and need not look at the alarm itself.
        if index.is_multiple_of(16) {
            limits::still_running()?;
        }
        Ok(machine.stack.pop()?)
    }

    fn page(&mut self, lanes: usize) -> Outcome<Results<Page>> {
        let (mut page, mut index) = (Page::with_room(lanes), 0);
        while index < lanes {
            if let [a, b, Ready::Call(word, 2)] = &self.steps[..]
                && let Some(fast) = word.body.fast
            {
                index = common_cases(fast, [a, b], index..lanes, &mut page);
            }
            if index < lanes {
                let result = self.result(index)?;
                if !page.push_value(&result) {
                    return Ok(if result.as_list().is_some() { Results::Lists } else { Results::Others });
                }
                require(!page.is_bulky())?;
                index += 1;
            }
        }
        Ok(Results::Cells(page))
    }
}

impl Drop for Evaluator<'_> {
    fn drop(&mut self) {
        self.machine.stack.truncate(0);
        self.machine.stack.set_floor(self.floor);
    }
}

/// Does lanes for as long as they are common cases, and gives the first that is not.
#[inline(never)]
fn common_cases(fast: Fast, operands: [&Ready; 2], lanes: Range<usize>, results: &mut Page) -> usize {
    #[inline(always)]
    fn run<'a>(fast: Fast, lanes: Range<usize>, results: &mut Page, cells: impl Fn(usize) -> [Cell<'a>; 2]) -> usize {
        for lane in lanes.clone() {
            let [a, b] = cells(lane);
            let Some(result) = common_case(fast, a, b) else { return lane };
            results.push(result);
        }
        lanes.end
    }
    // Each pair of forms that is named here gets a loop that need not ask what its cells are.
    let [a, b] = operands;
    match (a.page(), b.page(), b.cell(lanes.start)) {
        (Some(Page::Integers(a)), Some(Page::Integers(b)), _) => {
            run(fast, lanes, results, |lane| [Cell::Integer(a[lane]), Cell::Integer(b[lane])])
        }
        (Some(Page::Integers(a)), Some(Page::Floats(b)), _) => {
            run(fast, lanes, results, |lane| [Cell::Integer(a[lane]), Cell::Float(b[lane])])
        }
        (Some(Page::Floats(a)), Some(Page::Floats(b)), _) => {
            run(fast, lanes, results, |lane| [Cell::Float(a[lane]), Cell::Float(b[lane])])
        }
        (Some(Page::Flags(a)), Some(Page::Flags(b)), _) => {
            run(fast, lanes, results, |lane| [Cell::Flag(a[lane]), Cell::Flag(b[lane])])
        }
        (Some(Page::Integers(a)), None, Cell::Integer(b)) => {
            run(fast, lanes, results, |lane| [Cell::Integer(a[lane]), Cell::Integer(b)])
        }
        (Some(Page::Floats(a)), None, Cell::Integer(b)) => {
            run(fast, lanes, results, |lane| [Cell::Float(a[lane]), Cell::Integer(b)])
        }
        (Some(a), None, b) => run(fast, lanes, results, |lane| [a.cell(lane), b]),
        _ => run(fast, lanes, results, |lane| [a.cell(lane), b.cell(lane)]),
    }
}

/// What an instruction would make of two cells by itself.
#[inline(always)]
fn common_case(fast: Fast, a: Cell<'_>, b: Cell<'_>) -> Option<Cell<'static>> {
    let is_exact = |integer: i64| integer.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS;
    let result = match (a, b, fast) {
        (Cell::Integer(a), Cell::Integer(b), _) => on_values(fast, a.into(), b.into()),
        (Cell::Float(a), Cell::Float(b), _) => on_values(fast, a.into(), b.into()),
        (Cell::Integer(a), Cell::Float(b), _) if is_exact(a) => on_values(fast, (a as f64).into(), b.into()),
        (Cell::Float(a), Cell::Integer(b), _) if is_exact(b) => on_values(fast, a.into(), (b as f64).into()),
        (Cell::Flag(a), Cell::Flag(b), _) => on_values(fast, a.into(), b.into()),
        (Cell::Text(a), Cell::Text(b), Fast::Compare(comparison)) if !comparison.gives_integer => {
            match comparison.relation {
                Relation::Equal => Some((a == b).into()),
                Relation::NotEqual => Some((a != b).into()),
                _ => None,
            }
        }
        _ => None,
    }?;
    result.as_int().map(Cell::Integer).or(result.as_float().map(Cell::Float)).or(result.as_bool().map(Cell::Flag))
}

#[inline(always)]
fn on_values(fast: Fast, a: Value, b: Value) -> Option<Value> {
    match fast {
        Fast::Arithmetic(arithmetic) => arithmetic.apply(&a, &b),
        Fast::Compare(comparison) => Some(comparison.flag(comparison.test(&a, &b)?)),
        _ => None,
    }
}
