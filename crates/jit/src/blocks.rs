//! The places where paths meet: the targets of jumps.
//!
//! The translator knows the kinds of the values that it has in registers, and would lose that wherever two paths
//! meet. So a place gets a block of its own for each [`Shape`] that reaches it, up to a few. For a loop that counts:
//!
//! ```text
//! loop:  Push 1, Add, Loop
//!
//! block 1 (any)    check that it is an integer, add 1, go to block 2
//! block 2 (int)    add 1, go to block 2
//! ```
//!
//! The first round finds out the kind, and the later ones need no check: no analysis of types is needed. Once a place
//! has used up its versions, a path forgets kinds until one of them fits.

use crate::translator::{State, Translator};
use crate::values::{Item, Kind};
use catena_engine::Op;
use catena_engine::native::layout;
use cranelift_codegen::ir::{Block, Value};
use foldhash::{HashMap, HashSet};

/// How many times a place is translated for different types before paths must make do with what there is.
const VERSIONS: usize = 3;

/// Code with more joins than this gets fewer versions, since compiling them would cost more than they save.
const MANY_JOINS: usize = 24;

/// The most values that stay in registers across a jump.
const DEEPEST: usize = 20;

/// The kinds of what is in registers.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    stack: Vec<Kind>,
    held: Vec<Kind>,
}

impl Shape {
    /// Only the constants stay known that are the same on all paths as a rule: an empty slot, a mark and the keys
    /// above it, a table of code.
    fn of(state: &State) -> Shape {
        let (mark, mut is_above_mark) = (catena_values::Value::mark().identity(), false);
        let mut on_stack = |item: &Item| match *item {
            Item::Constant(constant) if is_above_mark || constant == mark || constant.head == layout::RECORD => {
                is_above_mark |= constant == mark;
                Kind::Constant(constant)
            }
            _ => item.kind(),
        };
        let in_slot = |item: &Item| match *item {
            Item::Constant(constant) if constant.head == layout::NULL => Kind::Constant(constant),
            _ => item.kind(),
        };
        Shape { stack: state.stack.iter().map(&mut on_stack).collect(), held: state.held.iter().map(in_slot).collect() }
    }

    /// Whether a state of the other shape can become one of this, by spilling and by forgetting types.
    fn accepts(&self, other: &Shape) -> bool {
        let pairs = self.stack.iter().rev().zip(other.stack.iter().rev()).chain(self.held.iter().zip(&other.held));
        self.stack.len() <= other.stack.len() && pairs.into_iter().all(|(own, other)| own == other || *own == Kind::Any)
    }

    /// The most exact shape that accepts both.
    fn widened(&self, other: &Shape) -> Shape {
        let common = |(a, b): (&Kind, &Kind)| if a == b { *a } else { Kind::Any };
        let mut stack: Vec<Kind> = self.stack.iter().rev().zip(other.stack.iter().rev()).map(common).collect();
        stack.reverse();
        Shape { stack, held: self.held.iter().zip(&other.held).map(common).collect() }
    }

    fn kinds(&self) -> impl Iterator<Item = Kind> {
        self.stack.iter().chain(&self.held).copied()
    }

    fn precision(&self) -> usize {
        self.kinds().map(|kind| if kind == Kind::Any { 1 } else { 2 }).sum()
    }
}

/// A block for a place that is entered with this shape.
#[derive(Clone)]
struct Version {
    shape: Shape,
    block: Block,
}

/// A block that is still to be translated.
struct Waiting {
    block: Block,
    pc: usize,
    arrival: Arrival,
}

enum Arrival {
    /// Several paths lead there, and pass their values as its parameters.
    Joined(Shape),
    /// One path leads there, whose registers stay in use.
    Alone(State),
}

pub(crate) struct Blocks {
    /// The places that more than one instruction leads to.
    joins: HashSet<usize>,
    versions: HashMap<usize, Vec<Version>>,
    waiting: Vec<Waiting>,
}

impl Blocks {
    pub fn new(ops: &[Op]) -> Blocks {
        let (mut reached, mut joins) = (HashSet::default(), HashSet::default());
        for (pc, op) in ops.iter().enumerate().filter(|(_, op)| op.skips() == 0) {
            if let Some(target) = op.target() {
                let is_fallen_into =
                    target == 0 || !matches!(ops[target - 1], Op::Jump(_) | Op::Loop(_) | Op::Return { .. });
                let was_reached = !reached.insert(target);
                if was_reached || is_fallen_into || target <= pc {
                    joins.insert(target);
                }
            }
        }
        Blocks { joins, versions: HashMap::default(), waiting: Vec::new() }
    }

    pub fn is_join(&self, pc: usize) -> bool {
        self.joins.contains(&pc)
    }
}

impl Translator<'_, '_> {
    fn block_for(&mut self, shape: &Shape) -> Block {
        let block = self.builder.create_block();
        for register in shape.kinds().flat_map(Kind::registers) {
            self.builder.append_block_param(block, *register);
        }
        block
    }

    /// The state as the arguments of a block of a shape that accepts it.
    fn pass_as(&mut self, shape: &Shape) -> Vec<Value> {
        self.spill_all_but(shape.stack.len());
        let (State { stack, held, .. }, mut values) = (self.state.clone(), Vec::new());
        for (item, kind) in stack.into_iter().chain(held).zip(shape.kinds()) {
            match item {
                Item::Int(register, _) | Item::Float(register) | Item::Bool(register) if kind != Kind::Any => {
                    values.push(register)
                }
                Item::Constant(_) if kind != Kind::Any => {}
                _ => values.extend(self.owned_words(item)),
            }
        }
        let mut registers = &values[shape.stack.iter().map(|kind| kind.registers().len()).sum::<usize>()..];
        let held: Vec<Item> = shape.held.iter().map(|kind| kind.next_item(&mut registers)).collect();
        self.store_slots_for_join(&held);
        values
    }

    fn open(&mut self, block: Block, shape: &Shape) {
        self.builder.switch_to_block(block);
        let mut registers = self.builder.block_params(block);
        let mut next = |kind: &Kind| kind.next_item(&mut registers);
        let stack = shape.stack.iter().map(&mut next).collect();
        self.state = State { stack, held: shape.held.iter().map(next).collect(), ..State::default() };
        self.note_slots_stored();
    }

    /// Ends the block with a jump to an instruction.
    pub fn go_to(&mut self, pc: usize) {
        if !self.blocks.is_join(pc) {
            let block = self.new_block();
            self.blocks.waiting.push(Waiting { block, pc, arrival: Arrival::Alone(self.state.clone()) });
            return self.jump(block, &[]);
        }
        if !self.job.entry.is_function() {
            self.spill_all_but(self.state.stack.len().min(DEEPEST));
        }
        let own = Shape::of(&self.state);
        let versions = if self.blocks.joins.len() > MANY_JOINS { 1 } else { VERSIONS };
        let known = self.blocks.versions.entry(pc).or_default();
        // The first rounds of a loop load and check its values, and must not use up the place of the later ones.
        let is_most_exact = known.iter().all(|version| version.shape.precision() < own.precision());
        let has_room = known.len() < if is_most_exact { 2 * versions } else { versions };
        let best =
            known.iter().filter(|version| version.shape.accepts(&own)).max_by_key(|version| version.shape.precision());
        let Version { shape, block } = match best.filter(|version| version.shape == own || !has_room) {
            Some(version) => version.clone(),
            None => {
                let widened =
                    || known.iter().skip(1).fold(own.clone(), |so_far, version| so_far.widened(&version.shape));
                let shape = if has_room { own.clone() } else { widened() };
                let block = self.block_for(&shape);
                self.blocks.versions.entry(pc).or_default().push(Version { shape: shape.clone(), block });
                self.blocks.waiting.push(Waiting { block, pc, arrival: Arrival::Joined(shape.clone()) });
                Version { shape, block }
            }
        };
        let values = self.pass_as(&shape);
        self.jump(block, &values);
    }

    pub fn translate_blocks(&mut self) {
        while let Some(Waiting { block, pc, arrival }) = self.blocks.waiting.pop() {
            match arrival {
                Arrival::Joined(shape) => self.open(block, &shape),
                Arrival::Alone(state) => {
                    self.builder.switch_to_block(block);
                    self.state = state;
                }
            }
            self.translate_from(pc);
        }
    }
}
