//! The queue: the running environment's frames, and then its tail.
//!
//! Only the words that reach into it turn frames back into items. A value that `dip` hides belongs at the
//! end of the tail, but stays in a slot unless some word has been looking there lately.

use crate::assembly::Template;
use crate::compiler::{self, Plan, Sequence};
use crate::dictionary::{self, Found};
use crate::environments::{World, is_bottom};
use crate::values::{TRUTH, WordValue};
use crate::{quotations, words};
use catena_engine::{Assembler, Body, Continuation, Frames, Machine, Word, native, step};
use catena_values::{Fault, List, Object, Result, Value};
use std::mem;
use std::rc::Rc;

/// Whether hidden values go to the tail for real.
#[derive(Default)]
pub(crate) struct Use {
    /// Counts the stretches of time in which they do.
    pub stretch: u32,
    /// How many more may go there, with no word looking, before the stretch ends. Outside a stretch it is 0.
    patience: u64,
    /// Whether anything has ever gone to a tail. A change must invalidate.
    pub has_tails: bool,
}

impl Use {
    /// Each stretch is twice as patient as the one before, so that a program cannot go back and forth for long.
    fn full_patience(&self) -> u64 {
        1024 << self.stretch.min(40)
    }
}

/// Marks the template of `dip`.
struct Hiding;

/// `value quotation →` Runs the quotation with the value at the end of the queue, and then takes what is there.
pub(crate) fn dip(code: &mut Assembler) {
    code.set_origin(Rc::new(Hiding));
    code.word(step!(native!(|machine: &mut Machine| machine.state::<World>().queue_use.patience == 0).pure()));
    let in_slot = |code: &mut Assembler| {
        let (quotation, _) = (code.hold(), code.hold());
        code.apply(quotation);
        code.unhold();
        code.release(quotation);
    };
    code.either(&TRUTH, in_slot, |code| {
        code.word(step!(native!(hide_in_tail)));
        code.word(&quotations::EVAL);
        code.word(&TAKE_HIDDEN);
    });
}

static TAKE_HIDDEN: Word = Word::step(native!(|machine: &mut Machine| at_end(machine, false, List::pop)));

fn hide_in_tail(machine: &mut Machine, hidden: Value, quotation: Value) -> Result<Value> {
    let world = World::of(machine);
    if world.running().spilled_in != world.queue_use.stretch {
        // What outer frames hide comes first.
        machine.with_frames(|frames| spill(frames).and_then(|()| World::of(frames.0).running().tail.push(hidden)));
        return Ok(quotation);
    }
    world.running().tail.push(hidden)?;
    world.queue_use.patience = world.queue_use.patience.saturating_sub(1);
    if world.queue_use.patience == 0 {
        machine.invalidate();
    }
    Ok(quotation)
}

/// Notes that a word looks at the end of the queue, and tells whether all that belongs there is there.
fn is_tail_whole(machine: &mut Machine) -> bool {
    let world = World::of(machine);
    let starts_stretch = world.queue_use.patience == 0;
    world.queue_use.has_tails = true;
    world.queue_use.stretch += u32::from(starts_stretch);
    world.queue_use.patience = world.queue_use.full_patience();
    let is_whole = world.running().spilled_in == world.queue_use.stretch;
    if starts_stretch {
        machine.invalidate();
    }
    is_whole
}

fn is_at_bottom(frames: &Frames<'_>) -> bool {
    frames.running_code().is_none_or(is_bottom)
}

/// Takes the running environment's frames, innermost first.
fn take_frames(frames: &mut Frames<'_>) -> Result<Vec<Continuation>> {
    let mut taken = Vec::new();
    while !is_at_bottom(frames) {
        taken.extend(frames.pop()?);
    }
    Ok(taken)
}

/// Moves the values that the frames hide to the tail.
fn spill(frames: &mut Frames<'_>) -> Result<()> {
    for mut frame in take_frames(frames)?.into_iter().rev() {
        if frame.code.origin.as_ref().is_some_and(|origin| origin.is::<Hiding>())
            && let Some(hidden) = frame.held.pop()
        {
            World::of(frames.0).running().tail.push(hidden)?;
            frame = Continuation::start(quotations::performing(frames.0, &TAKE_HIDDEN, []).code);
        }
        frames.push(frame)?;
    }
    let world = World::of(frames.0);
    world.running().spilled_in = world.queue_use.stretch;
    Ok(())
}

/// What a library word has still to do, as an item: its frames, innermost first.
struct Resumption(Vec<Continuation>);

impl Object for Resumption {
    fn kind(&self) -> &'static str {
        "action"
    }
}

pub(crate) fn is_resumption(value: &Value) -> bool {
    value.as_object::<Resumption>().is_some()
}

/// `resumption →`
pub(crate) static RESUME: Word = Word::step(native!(|machine: &mut Machine| machine.with_frames(|frames| {
    let item = frames.0.stack.pop()?;
    // The frame may hide a value.
    World::of(frames.0).running().spilled_in = u32::MAX;
    for frame in item.as_object().iter().flat_map(|Resumption(waiting)| waiting.iter().rev()) {
        frames.push(frame.clone())?;
    }
    Ok(())
})));

/// The items that a frame stands for, and their quote depth if it knows that.
fn as_items(frame: Continuation) -> Result<(List, Option<usize>)> {
    Ok(match Sequence::rest(&frame).transpose()? {
        Some((rest, depth)) => (rest, Some(depth)),
        None if frame.is_finished() => (List::new(), None),
        None => (List::from([Value::object(Resumption(vec![frame]))]), None),
    })
}

/// Turns all the frames into items at the start of the tail, which is then the whole queue.
pub(crate) fn flatten<'a>(frames: &'a mut Frames<'_>) -> Result<&'a mut List> {
    let (mut queue, mut depth) = (List::new(), None);
    for frame in take_frames(frames)? {
        let (items, own_depth) = as_items(frame)?;
        (queue, depth) = (queue.concat(items)?, depth.or(own_depth));
    }
    if !mem::replace(&mut frames.0.state::<World>().queue_use.has_tails, true) {
        frames.0.invalidate();
    }
    let running = World::of(frames.0).running();
    running.depth = depth.unwrap_or(running.depth);
    running.tail = queue.concat(mem::take(&mut running.tail))?;
    Ok(&mut running.tail)
}

/// Has all that follows compiled anew, at the quote depth that the running code has reached.
pub(crate) static REQUEUE: Word =
    Word::step(native!(|machine: &mut Machine| machine.with_frames(|frames| flatten(frames).map(drop))));

fn code_at_depth(machine: &mut Machine, items: &List, depth: usize) -> Result<catena_engine::Quotation> {
    match depth {
        0 => quotations::of_list(machine, items),
        _ => Ok(compiler::compile(machine, items, &Plan { depth, ..Plan::default() })?.into()),
    }
}

pub(crate) fn run_tail(machine: &mut Machine) -> Result<()> {
    let running = World::of(machine).running();
    let (items, depth) = (mem::take(&mut running.tail), mem::take(&mut running.depth));
    let quotation = code_at_depth(machine, &items, depth)?;
    machine.call_quotation(quotation);
    Ok(())
}

fn empty_queue() -> Fault {
    Fault::new("the queue is empty")
}

pub(crate) fn append(machine: &mut Machine, item: Value) -> Result<()> {
    if is_tail_whole(machine) {
        return World::of(machine).running().tail.push(item);
    }
    machine.with_frames(|frames| spill(frames).and_then(|()| World::of(frames.0).running().tail.push(item)));
    Ok(())
}

/// Pushes what `take` gets from the end of the queue. `is_asked` tells a program's word from the end of a `dip`.
pub(crate) fn at_end(machine: &mut Machine, is_asked: bool, take: fn(&mut List) -> Option<Value>) {
    let is_whole = !is_asked || is_tail_whole(machine);
    if is_whole && let Some(item) = take(&mut World::of(machine).running().tail) {
        return machine.stack.push(item);
    }
    machine.with_frames(move |frames| {
        spill(frames)?;
        let item = take(&mut World::of(frames.0).running().tail);
        let item = if item.is_some() { item } else { take(flatten(frames)?) };
        frames.0.stack.push(item.ok_or_else(empty_queue)?);
        Ok(())
    });
}

/// Pushes the first item of the queue, and puts the replacement in its place.
pub(crate) fn at_start(machine: &mut Machine, replacement: Option<Value>) {
    machine.with_frames(|frames| {
        let queue = flatten(frames)?;
        let first = queue.pop_front().ok_or_else(empty_queue)?;
        replacement.into_iter().try_for_each(|item| queue.push_front(item))?;
        frames.0.stack.push(first);
        Ok(())
    });
}

/// Makes the items the whole queue.
pub(crate) fn replace(machine: &mut Machine, items: List) {
    machine.with_frames(|frames| flatten(frames).map(|queue| *queue = items));
}

/// The [`Body`] of `suspend`.
pub(crate) const SUSPEND: Body = native!(|machine: &mut Machine| machine.with_frames(suspend));

/// All that waits within a library word becomes one item. So a generator's loop stays optimised from turn to turn.
fn suspend(frames: &mut Frames<'_>) -> Result<()> {
    let mut waiting = Vec::new();
    while !is_at_bottom(frames) {
        let whole = if frames.is_within(is_bottom) { None } else { frames.pop_whole()? };
        let frame = if whole.is_some() { whole } else { frames.pop()? };
        waiting.extend(frame.filter(|frame| !frame.is_finished()));
    }
    let within_words = waiting.iter().rposition(|frame| frame.code.is_template()).map_or(0, |outermost| outermost + 1);
    let written = waiting.split_off(within_words);
    if !waiting.is_empty() {
        frames.0.stack.push(Value::object(Resumption(waiting)));
    }
    for frame in written {
        frames.0.stack.extend(as_items(frame)?.0.into_iter())?;
    }
    let tail = mem::take(&mut World::of(frames.0).running().tail);
    frames.0.stack.extend(tail.into_iter())
}

/// If the word that found too few values is a primitive, makes one list of those values and the word.
pub(crate) fn defer_primitive(frames: &mut Frames<'_>) -> Result<bool> {
    let mut is_innermost = true;
    while let Some(frame) = frames.pop()? {
        // A library word that has been resumed in a child has no word of the program above it there.
        if !mem::take(&mut is_innermost) && is_bottom(&frame.code) {
            break;
        }
        if frame.code.language.facts().name != "fflat" {
            return frames.push(frame).map(|()| false);
        }
        let Some(item) = Sequence::running(&frame) else { continue };
        let Some(word) = item.as_object::<WordValue>() else { break };
        let name = &word.spelling[usize::from(word.is_immediate())..];
        let is_closer = matches!(name, ")" | "]" | "}");
        if !is_closer
            && !matches!(dictionary::find(frames.0, name), Some(Found::Builtin(word)) if words::is_primitive(word))
        {
            break;
        }
        let stack = &mut frames.0.stack;
        stack.push(WordValue::value(name, word.span.clone()));
        let deferred = stack.pop_list(stack.depth())?;
        stack.push(deferred.into());
        return frames.push(frame).map(|()| true);
    }
    Ok(false)
}
