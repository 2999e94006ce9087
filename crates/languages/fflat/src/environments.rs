//! The tree of environments, of which one runs at a time.
//!
//! A lambda's child mostly does nothing but bind a few names to data. So it starts out *light*, as a few entries on the
//! machine's [`Bindings`](catena_engine::Bindings), which machine code keeps by itself. It gets an [`Environment`] only
//! when a word needs one, which is why words reach the [`World`] through [`World::of`].

use crate::assembly::Template;
use crate::dictionary::{Displaced, Entry};
use crate::values::TRUTH;
use crate::{FFlat, queue, tasks};
use catena_engine::Variables;
use catena_engine::{Assembler, Code, Machine, Op, Stack, Word, native, step};
use catena_engine::{Bindings, Bound, Fast};
use catena_values::{List, Record, Result, Text, Value, memory};
use foldhash::HashMap;
use std::mem;
use std::rc::Rc;

pub(crate) type EnvironmentId = u32;

/// How an environment has come about.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Kind {
    /// The main one, or a task. Only these may wait.
    #[default]
    Task,
    /// A child with a stack of its own.
    Fork,
    /// A child that has its parent's stack.
    Lambda,
}

#[derive(Default)]
pub(crate) struct Environment {
    parent: EnvironmentId,
    generation: u32,
    /// Itself until it ends, and each of its children. A task may outlive its parent, and still reads its names.
    holders: u32,
    /// While it is the running one or above it, what its bindings hide. Otherwise, its bindings.
    pub displaced: Vec<Displaced>,
    /// What `use` has copied in.
    pub scope: Option<Record>,
    /// Its stack, while the machine has another's.
    stack: Stack,
    /// The end of its queue, after all that is in frames.
    pub tail: List,
    /// The quote depth at the start of the tail.
    pub depth: usize,
    /// The stretch of queue use in which its frames last gave up their hidden values.
    pub spilled_in: u32,
    pub kind: Kind,
}

impl Environment {
    #[cold]
    fn clear(&mut self) {
        self.displaced.clear();
        self.scope = None;
        self.stack.truncate(0);
    }
}

pub(crate) struct World {
    pub entries: Vec<Entry>,
    pub index: HashMap<Text, usize>,
    /// The entry for each variable that is a name's.
    pub by_variable: Vec<usize>,
    pub environments: Vec<Environment>,
    free: Vec<EnvironmentId>,
    pub current: EnvironmentId,
    pub queue_use: queue::Use,
}

impl Default for World {
    fn default() -> World {
        let (entries, index, by_variable, free, queue_use) = Default::default();
        let main = Environment { holders: 1, ..Environment::default() };
        World { entries, index, by_variable, environments: vec![main], free, current: World::MAIN, queue_use }
    }
}

impl World {
    pub const MAIN: EnvironmentId = 0;

    /// The world, with an environment for each child that was light until now.
    #[inline]
    pub fn of(machine: &mut Machine) -> &mut World {
        if !machine.bindings.is_empty() {
            let Machine { states, bindings, .. } = machine;
            states.get::<World>().take_over(bindings);
        }
        machine.state()
    }

    #[cold]
    fn take_over(&mut self, bindings: &mut Bindings) {
        for bound in bindings.take() {
            match bound {
                Bound::Child => self.current = self.new_child(Kind::Lambda),
                Bound::Variable(variable, old) => self.adopt_binding(variable, old),
            }
        }
    }

    #[inline]
    fn at(&mut self, id: EnvironmentId) -> &mut Environment {
        &mut self.environments[id as usize]
    }

    #[inline]
    pub fn running(&mut self) -> &mut Environment {
        self.at(self.current)
    }

    /// Makes a child of the running environment, which does not run yet.
    #[inline(always)]
    pub fn new_child(&mut self, kind: Kind) -> EnvironmentId {
        let id = self.free.pop().unwrap_or_else(|| self.add_environment());
        let (parent, stretch) = (self.current, self.queue_use.stretch);
        self.running().holders += 1;
        let generation = self.running().generation + 1;
        let child = self.at(id);
        (child.parent, child.generation, child.holders) = (parent, generation, 1);
        (child.kind, child.spilled_in, child.depth) = (kind, stretch, 0);
        id
    }

    #[cold]
    fn add_environment(&mut self) -> EnvironmentId {
        memory::or_stop(memory::ensure(2 * size_of_val(self.environments.as_slice())));
        self.environments.push(Environment::default());
        self.environments.len() as EnvironmentId - 1
    }

    /// Moves to the parent, and tells whether optimised code relied on a name that changes.
    #[inline]
    fn step_out(&mut self, variables: &mut Variables) -> bool {
        let left = &mut self.environments[self.current as usize];
        self.current = left.parent;
        left.displaced.iter_mut().rev().fold(false, |stale, old| self.entries[old.entry].swap(old, variables) | stale)
    }

    /// As `step_out`, when nothing will step in again.
    #[inline(always)]
    fn step_out_for_good(&mut self, variables: &mut Variables) -> bool {
        let (left, mut is_stale) = (&mut self.environments[self.current as usize], false);
        self.current = left.parent;
        for old in left.displaced.iter_mut().rev() {
            let entry = &mut self.entries[old.entry];
            entry.restore(old, variables);
            is_stale |= entry.name.change();
        }
        left.displaced.clear();
        is_stale
    }

    fn step_in(&mut self, child: EnvironmentId, variables: &mut Variables) -> bool {
        self.current = child;
        let own = self.environments[child as usize].displaced.iter_mut();
        own.fold(false, |stale, new| self.entries[new.entry].swap(new, variables) | stale)
    }

    /// Lets go of an environment that has ended and is not running.
    #[inline(always)]
    pub fn release(&mut self, mut id: EnvironmentId) {
        loop {
            let ended = self.at(id);
            ended.holders -= 1;
            if ended.holders > 0 {
                return;
            }
            if !ended.displaced.is_empty() || ended.scope.is_some() || ended.stack.depth() > 0 {
                ended.clear();
            }
            let parent = ended.parent;
            self.free.push(id);
            id = parent;
        }
    }

    /// Pushes onto the parent's stack. The main environment has no parent, and the value is lost.
    pub fn send(&mut self, value: Value) {
        if self.current != World::MAIN {
            let parent = self.running().parent;
            self.at(parent).stack.push(value);
        }
    }
}

/// Makes any other environment the running one, with its names and its stack.
pub(crate) fn switch_to(machine: &mut Machine, target: EnvironmentId) {
    World::of(machine);
    let stack = mem::take(&mut machine.stack);
    let (world, variables) = (machine.states.get::<World>(), &mut machine.variables);
    world.running().stack = stack;
    let (mut descent, mut ancestor, mut is_stale) = (Vec::new(), target, false);
    while world.current != ancestor {
        if world.running().generation >= world.at(ancestor).generation {
            is_stale |= world.step_out(variables);
        } else {
            descent.push(ancestor);
            ancestor = world.at(ancestor).parent;
        }
    }
    for child in descent.into_iter().rev() {
        is_stale |= world.step_in(child, variables);
    }
    machine.stack = mem::take(&mut world.running().stack);
    if is_stale {
        machine.invalidate();
    }
}

/// Starts a child that takes the stack over. Whatever it sends collects in the parent's own.
static ENTER_WITH_STACK: Word =
    Word::step(native!(|machine: &mut Machine| machine.bindings.open()).fast(Fast::OpenChild));

/// Starts a child with an empty stack.
pub(crate) static ENTER: Word = Word::step(native!(|machine: &mut Machine| {
    World::of(machine);
    let Machine { states, stack, .. } = machine;
    let world = states.get::<World>();
    mem::swap(stack, &mut world.running().stack);
    world.current = world.new_child(Kind::Fork);
}));

/// `→ flag` Whether the running environment has nothing more to run.
pub(crate) static IS_DONE: Word = Word::step(native!(is_done));

/// `→ flag` As `IS_DONE`, and if so it ends the child and puts its stack on its parent's.
pub(crate) static LEAVE_IF_DONE: Word = Word::step(native!(leave_if_done));

/// The same, for the child that `ENTER_WITH_STACK` has just started.
static LEAVE_LAMBDA: Word = Word::step(native!(leave_if_done).fast(Fast::CloseChild));

#[inline]
fn is_done(machine: &mut Machine) -> bool {
    !machine.bindings.is_empty() || World::of(machine).running().tail.is_empty()
}

fn leave_if_done(machine: &mut Machine) -> Result<bool> {
    if machine.bindings.close(&mut machine.variables) {
        return Ok(true);
    }
    if is_done(machine) { leave(machine).map(|()| true) } else { Ok(false) }
}

/// `→ list` Ends a child, and gives its stack.
pub(crate) static LEAVE: Word = Word::step(native!(|machine: &mut Machine| {
    let results = machine.stack.pop_list(machine.stack.depth())?;
    leave(machine).map(|()| results)
}));

#[inline(always)]
pub(crate) fn leave(machine: &mut Machine) -> Result<()> {
    World::of(machine);
    let (world, variables) = (machine.states.get::<World>(), &mut machine.variables);
    let (child, shares_stack) = (world.current, world.running().kind == Kind::Lambda);
    let is_stale =
        if world.running().holders == 1 { world.step_out_for_good(variables) } else { world.step_out(variables) };
    world.release(child);
    let (aside, stack) = (&mut world.running().stack, &mut machine.stack);
    // The parent's own stack goes on in either case, as other languages may have floors and checkpoints in it.
    if !shares_stack {
        mem::swap(aside, stack);
        stack.push_copies(aside.as_slice());
    } else if aside.depth() > 0 {
        let own = stack.pop_list(stack.depth())?;
        stack.push_copies(aside.as_slice());
        stack.push_copies(&own);
    }
    aside.truncate(0);
    if is_stale {
        machine.invalidate();
    }
    Ok(())
}

/// Marks the frame beneath all those of an environment. The queue words stop there.
struct Bottom {
    is_in_child: bool,
}

/// Leaves the child that a frame of this code has entered.
pub(crate) fn abandon(machine: &mut Machine, code: &Code) {
    let bottom = code.origin.as_ref().and_then(|origin| origin.downcast_ref::<Bottom>());
    if bottom.is_some() {
        World::of(machine).running().tail = List::new();
    }
    if bottom.is_some_and(|bottom| bottom.is_in_child) && World::of(machine).current != World::MAIN {
        // Only the memory limit can refuse this, and that then stops the run.
        let _ = leave(machine);
    }
}

pub(crate) fn is_bottom(code: &Code) -> bool {
    code.origin.as_ref().is_some_and(|origin| origin.is::<Bottom>())
}

/// Makes this template the bottom of the running environment: it does `body`, and then whatever is in the tail.
pub(crate) fn run_to_end(code: &mut Assembler, is_done: &'static Word, body: impl FnOnce(&mut Assembler)) {
    code.set_origin(Rc::new(Bottom { is_in_child: false }));
    body(code);
    code.repeat(|code, ended| {
        code.word(is_done);
        code.jump_if(&TRUTH, ended);
        code.word(step!(native!(queue::run_tail)));
    });
}

/// `quotation →` Runs it to the end of a child, which `enter` starts.
pub(crate) fn run_in_child(code: &mut Assembler, enter: &'static Word, is_done: &'static Word) {
    code.hold();
    code.word(enter);
    code.unhold();
    run_to_end(code, is_done, |code| code.words("eval"));
    code.set_origin(Rc::new(Bottom { is_in_child: true }));
}

/// `quotation →` Runs it to the end of a child that shares the stack.
pub(crate) fn run_as_lambda(code: &mut Assembler) {
    code.set_origin(Rc::new(Bottom { is_in_child: true }));
    code.word(&ENTER_WITH_STACK);
    code.words("eval");
    code.word(&LEAVE_LAMBDA);
    code.unless(&TRUTH, |code| {
        code.repeat(|code, ended| {
            code.word(step!(native!(queue::run_tail)));
            code.word(&LEAVE_IF_DONE);
            code.jump_if(&TRUTH, ended);
        });
    });
}

/// The code by which another language calls this code, whose queue ends with it.
pub(crate) fn gate(name: &Text, callee: Rc<Code>) -> (Text, Rc<Code>) {
    Assembler::gate(&FFlat, name, |code| {
        code.set_origin(Rc::new(Bottom { is_in_child: false }));
        code.op(Op::Call(callee));
        // Until a program uses a tail, optimised code has none of this.
        code.word(step!(native!(|machine: &mut Machine| machine.state::<World>().queue_use.has_tails).pure()));
        code.when(&TRUTH, |code| run_to_end(code, &IS_DONE, |_| {}));
    })
}

/// The code of a whole program.
pub(crate) fn program(main: Rc<Code>) -> Rc<Code> {
    let mut code = Assembler::template(&FFlat);
    run_to_end(&mut code, &IS_DONE, |code| code.op(Op::Call(main)));
    code.word(step!(native!(return_to_main)));
    code.finish(None)
}

/// Drops all tasks and children, and whatever was still to run.
pub(crate) fn return_to_main(machine: &mut Machine) {
    switch_to(machine, World::MAIN);
    *machine.state() = tasks::Scheduler::default();
    let world = World::of(machine);
    world.environments.truncate(1);
    world.free.clear();
    let main = world.running();
    (main.holders, main.tail, main.depth) = (1, List::new(), 0);
}
