//! Tasks, which take turns on one thread, and the futures of their results.

use crate::assembly::{Template, composed};
use crate::environments::{self, EnvironmentId, Kind, World};
use crate::values::Builtin;
use crate::{number, quotations};
use catena_engine::{Assembler, Body, Continuation, Fiber, Frames, Machine, native, step, words};
use catena_values::{Fault, List, Object, Result, Value};
use foldhash::HashMap;
use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

words! {
    pub(crate) static TOPIC = "Tasks and futures";

    /// Waits so many milliseconds, while other tasks run.
    "sleep" "ms ->", "1 2 sleep" => "1", native!(sleep);
    /// Waits so many milliseconds, and then runs a quotation.
    "delay" "p ms -> ...", "[ 7 ] 1 delay" => "7", Body::template(delay);
    /// Starts a quotation as a task. Its result will be its stack.
    "spawn" "p -> future", "[ 1 2 ] spawn await" => "[ 1 2 ]", native!(|machine: &mut Machine, task| spawn(machine, task, false));
    /// Starts two tasks.
    "spawn2" "p q -> future future", "[ 1 ] [ 2 ] spawn2 await swap await" => "[ 2 ] [ 1 ]", Body::template(spawn_two);
    /// Starts two tasks, and leaves the values of both.
    "spawnsplit" "p q -> ...", "[ 1 sleep 1 ] [ 2 3 ] spawnsplit" => "1 2 3", composed!("spawn2 eval2");
    /// Waits for a future's result. Anything else is started first.
    "await" "future -> result", "[ 1 sleep 7 ] await" => "[ 7 ]", Body::template(wait_for_one);
    /// Starts each item, and waits for all the results.
    "all" "list -> results", "[ [ 2 sleep 1 ] [ 2 ] ] all" => "[ [ 1 ] [ 2 ] ]", Body::template(wait_for_all);
    /// Starts each item, and waits for the result of the first to end.
    "race" "list -> result", "[ [ 900 sleep 1 ] [ 2 ] ] race" => "[ 2 ]", Body::template(|code| {
        start_each(code);
        wait_for_first(code);
    });
}

#[derive(Default)]
struct Future {
    /// The result, after a number that tells which of two futures had its own first.
    result: OnceCell<(u64, Value)>,
    /// The tickets of the tasks that wait for it.
    waiters: RefCell<Vec<u64>>,
}

impl Object for Future {
    fn kind(&self) -> &'static str {
        "future"
    }
}

pub(crate) fn is_future(value: &Value) -> bool {
    value.as_object::<Future>().is_some()
}

/// A task that is not running.
struct Parked {
    fiber: Fiber,
    environment: EnvironmentId,
    /// What is pushed when it goes on.
    gets: Option<Value>,
}

#[derive(Default)]
pub(crate) struct Scheduler {
    /// Those that have started the running task, or one before it. They go first.
    starters: Vec<Parked>,
    ready: VecDeque<Parked>,
    sleeping: BTreeMap<(Instant, u64), Parked>,
    waiting: HashMap<u64, Parked>,
    tickets: u64,
}

impl Scheduler {
    fn ticket(&mut self) -> u64 {
        self.tickets += 1;
        self.tickets
    }
}

fn park(frames: &mut Frames<'_>) -> Parked {
    let mut parked = Parked { fiber: Fiber::default(), environment: World::of(frames.0).current, gets: None };
    frames.swap(&mut parked.fiber);
    parked
}

fn run_next(frames: &mut Frames<'_>) -> Result<()> {
    let scheduler = frames.0.state::<Scheduler>();
    let ready = scheduler.starters.pop().or_else(|| scheduler.ready.pop_front()).map(|ready| (None, ready));
    let next =
        ready.or_else(|| scheduler.sleeping.pop_first().map(|((deadline, _), sleeper)| (Some(deadline), sleeper)));
    let Some((deadline, mut next)) = next else {
        // The error is shown at the latest wait.
        if let Some(mut stuck) =
            scheduler.waiting.keys().max().copied().and_then(|latest| scheduler.waiting.remove(&latest))
        {
            frames.swap(&mut stuck.fiber);
        }
        return Err(Fault::new("every task is waiting for a result that will never come"));
    };
    frames.swap(&mut next.fiber);
    deadline.map_or(Ok(()), |deadline| frames.0.io.sleep_until(deadline))?;
    environments::switch_to(frames.0, next.environment);
    frames.0.stack.extend(next.gets.into_iter())
}

/// Parks the running task where `keep` puts it, and runs another.
fn wait(machine: &mut Machine, keep: impl FnOnce(&mut Scheduler, Parked) + 'static) -> Result<()> {
    if World::of(machine).running().kind != Kind::Task {
        let fault = Fault::new("a child cannot wait, as its parent wants its result at once");
        return Err(fault.with_hint("start it as a task, with `spawn` or `await`"));
    }
    machine.with_frames(|frames| {
        let parked = park(frames);
        keep(frames.0.state(), parked);
        run_next(frames)
    });
    Ok(())
}

/// Longer than any run, and short enough for any clock.
const LONGEST_SLEEP_MS: f64 = 1e13;

fn sleep(machine: &mut Machine, time: Value) -> Result<()> {
    let milliseconds = number::to_f64(&time).ok_or_else(|| Fault::wanted("a number of milliseconds", &time))?;
    let deadline =
        Instant::now() + Duration::try_from_secs_f64(milliseconds.min(LONGEST_SLEEP_MS) / 1e3).unwrap_or_default();
    let ticket = machine.state::<Scheduler>().ticket();
    wait(machine, move |scheduler, parked| drop(scheduler.sleeping.insert((deadline, ticket), parked)))
}

fn delay(code: &mut Assembler) {
    code.words("swap");
    code.hold();
    code.words("sleep");
    code.unhold();
    code.words("eval");
}

fn spawn_two(code: &mut Assembler) {
    code.hold();
    code.words("spawn");
    code.unhold();
    code.words("spawn");
}

/// Starts a task, and pushes its future when the starter goes on, above whatever the task has sent by then.
/// If `gives_one`, a single value that it leaves is its result as it is.
fn spawn(machine: &mut Machine, quotation: Value, gives_one: bool) -> Result<()> {
    let (future, child) = (Value::object(Future::default()), World::of(machine).new_child(Kind::Task));
    let task =
        quotations::performing(machine, step!(Body::template(task)), [quotation, future.clone(), gives_one.into()]);
    machine.with_frames(move |frames| {
        let starter = park(frames);
        frames.0.state::<Scheduler>().starters.push(Parked { gets: Some(future), ..starter });
        environments::switch_to(frames.0, child);
        frames.0.stack.extend(task.captured.into_iter())?;
        frames.push(Continuation::start(task.code))
    });
    Ok(())
}

/// The future of what some code makes of another future's result.
pub(crate) fn then(machine: &mut Machine, future: Value, operands: &[Value], names: &[&str]) -> Result<()> {
    let builtin = |name: &str| Value::object(Builtin(crate::words::VOCABULARY.known(name)));
    let start = [future, builtin("await"), List::from_slice(operands)?.into(), builtin("unstack")];
    spawn(machine, List::collect(start.into_iter().chain(names.iter().copied().map(builtin)))?.into(), true)
}

fn task(code: &mut Assembler) {
    let _ = (code.hold(), code.hold());
    environments::run_to_end(code, &environments::IS_DONE, |code| code.words("eval"));
    code.unhold();
    code.unhold();
    code.word(step!(native!(finish)));
}

fn finish(machine: &mut Machine, future: Value, gives_one: bool) -> Result<()> {
    let values = machine.stack.pop_list(machine.stack.depth())?;
    let result = if gives_one && values.len() == 1 { values[0].clone() } else { values.into() };
    let scheduler = machine.state::<Scheduler>();
    if let Some(future) = future.as_object::<Future>() {
        future.result.get_or_init(|| (scheduler.ticket(), result));
        let woken = future.waiters.take().into_iter().filter_map(|ticket| scheduler.waiting.remove(&ticket));
        scheduler.ready.extend(woken);
    }
    machine.with_frames(|frames| {
        let ended = park(frames).environment;
        run_next(frames)?;
        World::of(frames.0).release(ended);
        Ok(())
    });
    Ok(())
}

/// `value → future`
fn start(code: &mut Assembler) {
    code.word(step!(native!(|machine: &mut Machine, value: Value| {
        if is_future(&value) { machine.stack.extend([value].into_iter()) } else { spawn(machine, value, false) }
    })));
}

/// `list → futures`
fn start_each(code: &mut Assembler) {
    gather_each(code, start);
}

fn gather_each(code: &mut Assembler, body: fn(&mut Assembler)) {
    code.word(step!(native!(|list: List| list)));
    let (results, items) = (code.hold_list(), code.hold());
    code.for_each(items, |code| {
        body(code);
        code.gather(results);
    });
    code.release(items);
    code.unhold();
}

fn first_result(futures: &List) -> Option<Value> {
    let results = futures.iter().filter_map(|future| future.as_object::<Future>()?.result.get());
    results.min_by_key(|(order, _)| *order).map(|(_, result)| result.clone())
}

/// `futures → result`. They are held meanwhile, since tasks may send to this stack.
fn wait_for_first(code: &mut Assembler) {
    let futures = code.hold();
    code.local(futures);
    code.word(step!(native!(wait_for_any)));
    code.unhold();
    code.word(step!(native!(|futures: List| first_result(&futures))));
}

fn wait_for_any(machine: &mut Machine, futures: List) -> Result<()> {
    if first_result(&futures).is_some() {
        return Ok(());
    }
    let ticket = machine.state::<Scheduler>().ticket();
    futures.iter().filter_map(Value::as_object).for_each(|future: &Future| future.waiters.borrow_mut().push(ticket));
    wait(machine, move |scheduler, parked| drop(scheduler.waiting.insert(ticket, parked)))
}

fn wait_for_one(code: &mut Assembler) {
    start(code);
    code.words("unit");
    wait_for_first(code);
}

fn wait_for_all(code: &mut Assembler) {
    start_each(code);
    gather_each(code, wait_for_one);
}
