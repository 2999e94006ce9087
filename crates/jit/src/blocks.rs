//! The places where paths meet: the targets of jumps, and the ways out to the interpreter.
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

use crate::memory::VALUE;
use crate::translator::{State, Translator};
use crate::values::{Item, Kind};
use catena_engine::Op;
use catena_engine::native::{Entry, LEFT, Reason, helpers};
use cranelift_codegen::ir::{Block, InstBuilder, StackSlotData, StackSlotKind, Value, types::I64};
use foldhash::{HashMap, HashSet};

/// How many times a place is translated for different types before paths must make do with what there is.
const VERSIONS: usize = 3;

/// Code with more joins than this gets fewer versions, since compiling them would cost more than they save.
const MANY_JOINS: usize = 24;

/// The most values that stay in registers across a jump.
const DEEPEST: usize = 16;

/// The kinds of what is in registers.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shape {
    stack: Vec<Kind>,
    held: Vec<Kind>,
}

impl Shape {
    fn of(state: &State) -> Shape {
        let kinds = |items: &[Item]| items.iter().map(|item| item.kind()).collect();
        Shape { stack: kinds(&state.stack), held: kinds(&state.held) }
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
    exits: HashMap<Shape, Block>,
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
        Blocks { joins, versions: HashMap::default(), waiting: Vec::new(), exits: HashMap::default() }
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
                _ => values.extend(self.owned_words(item)),
            }
        }
        values
    }

    /// Starts on a block, and gives the parameters that are left after those of the shape.
    fn open(&mut self, block: Block, shape: &Shape) -> Vec<Value> {
        self.builder.switch_to_block(block);
        let mut registers = self.builder.block_params(block);
        let mut next = |kind: &Kind| kind.item(registers.split_off(..kind.registers().len()).unwrap_or_default());
        let stack = shape.stack.iter().map(&mut next).collect();
        self.state = State { stack, held: shape.held.iter().map(next).collect(), variables: Vec::new() };
        registers.to_vec()
    }

    /// Ends the block with a jump to an instruction.
    pub fn go_to(&mut self, pc: usize) {
        if !self.blocks.is_join(pc) {
            let block = self.new_block();
            self.blocks.waiting.push(Waiting { block, pc, arrival: Arrival::Alone(self.state.clone()) });
            return self.jump(block, &[]);
        }
        if !matches!(self.job.entry, Entry::Integers(_)) {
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

    /// Ends the block by leaving for the interpreter, which goes on at `pc`.
    pub fn leave(&mut self, pc: usize, reason: Reason) {
        let shape = Shape::of(&self.state);
        let exit = self.blocks.exits.get(&shape).copied().unwrap_or_else(|| {
            let exit = self.block_for(&shape);
            self.builder.append_block_param(exit, I64);
            self.builder.set_cold_block(exit);
            self.blocks.exits.insert(shape.clone(), exit);
            exit
        });
        let mut values = self.pass_as(&shape);
        values.push(self.int(2 * pc as i64 + i64::from(reason == Reason::WrongGuess)));
        self.jump(exit, &values);
    }

    pub fn translate_blocks(&mut self) {
        while let Some(Waiting { block, pc, arrival }) = self.blocks.waiting.pop() {
            match arrival {
                Arrival::Joined(shape) => {
                    self.open(block, &shape);
                }
                Arrival::Alone(state) => {
                    self.builder.switch_to_block(block);
                    self.state = state;
                }
            }
            self.translate_from(pc);
        }
        let exits = std::mem::take(&mut self.blocks.exits);
        let most = exits.keys().map(|shape| shape.kinds().count()).max().unwrap_or(0);
        let room = self.builder.create_sized_stack_slot(StackSlotData::new(
            StackSlotKind::ExplicitSlot,
            (most * VALUE) as u32,
            3,
        ));
        for (shape, exit) in exits {
            let place = self.open(exit, &shape)[0];
            let (State { stack, held, .. }, first) = (self.state.clone(), self.builder.ins().stack_addr(I64, room, 0));
            for (index, item) in stack.iter().chain(&held).enumerate() {
                self.write_value(*item, first, index * VALUE);
            }
            let (code, values, slots) =
                (self.address(self.job.code()), self.int(stack.len() as i64), self.int(held.len() as i64));
            self.call_helper(helpers::leave as *const (), &[self.machine, code, place, first, values, slots], 0);
            let left = self.bits(LEFT);
            self.builder.ins().return_(&[left, left]);
        }
    }
}
