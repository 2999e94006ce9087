//! The optimiser: a partial evaluator of plain code.
//!
//! It runs through the code, and into what that calls, with a model of both stacks. A constant is not pushed but
//! noted as *pending*, until an instruction needs it on the real stack. Whatever can be done with pending values
//! alone is done now, and leaves no instruction. Take this Cat, where `dip` is a template that holds a value while it
//! runs a quotation:
//!
//! ```text
//! [2 3 * +] dip
//!
//! plain instruction     pending afterwards    emitted
//! Push [2 3 * +]        [2 3 * +]
//! Word dip                                    Hold          the template and its quotation are inlined
//!   Push 2, Push 3      2 3
//!   Word *              6                                   both operands are pending, so it is folded
//!   Word +                                    Push 6, Add   the other operand is known only at run time
//!                                             Unhold
//! ```
//!
//! No quotation is made and nothing is called. That one mechanism inlines quotations into every combinator. At a
//! branch the state is copied and both paths are evaluated; where paths meet, what is pending is pushed first.
//! A second pass, in `shortcuts`, fuses common runs of instructions.

mod calls;
mod closures;
mod emitter;
mod evaluator;
mod running_loops;
mod scopes;
mod shortcuts;
mod slots;
mod way_back;
mod words;

pub(crate) use running_loops::Held;
pub(crate) use way_back::WayBack;

use crate::code::{Handler, Op};
use crate::{Code, Machine, Quotation, Word};
use catena_values::memory;
use catena_values::{List, Result, Value, Variable};
use foldhash::HashMap;
use std::rc::Rc;
use way_back::{Inlined, Origin, Position};

/// A value as the optimiser knows it.
#[derive(Clone)]
enum Item {
    Constant(Value),
    /// Whatever is in this slot of the optimised frame, counted from its first.
    Slot(u32),
    /// A quotation that has not been made yet, and need never be if it is only run.
    Closure(Rc<[Item]>, Maker),
}

/// What makes a quotation of its parts.
#[derive(Clone)]
enum Maker {
    /// [`Op::Close`] with this code.
    Close(Rc<Code>),
    /// A word that puts the first part in front of the second, which is a list.
    Curry(&'static Word),
}

impl Maker {
    fn is(&self, other: &Maker) -> bool {
        match (self, other) {
            (Maker::Close(a), Maker::Close(b)) => Rc::ptr_eq(a, b),
            (Maker::Curry(a), Maker::Curry(b)) => std::ptr::eq(*a, *b),
            _ => false,
        }
    }

    fn make(&self, mut parts: impl DoubleEndedIterator<Item = Value>) -> Result<Value> {
        match self {
            Maker::Close(code) => Ok(Value::object(Quotation { captured: List::collect(parts)?, code: code.clone() })),
            Maker::Curry(_) => {
                let mut list = parts.next_back().and_then(|list| list.into_list().ok()).unwrap_or_default();
                for item in parts {
                    list.push_front(item)?;
                }
                Ok(list.into())
            }
        }
    }
}

impl Item {
    fn value(&self, slots: &[Value]) -> Value {
        match self {
            Item::Constant(value) => value.clone(),
            Item::Slot(slot) => slots[*slot as usize].clone(),
            Item::Closure(parts, maker) => memory::or_stop(maker.make(parts.iter().map(|item| item.value(slots)))),
        }
    }

    fn uses(&self, slot: u32) -> bool {
        match self {
            Item::Constant(_) => false,
            Item::Slot(own) => *own == slot,
            Item::Closure(captured, _) => captured.iter().any(|item| item.uses(slot)),
        }
    }

    fn size(&self) -> usize {
        if let Item::Closure(captured, _) = self { 1 + captured.iter().map(Item::size).sum::<usize>() } else { 1 }
    }

    fn is(&self, other: &Item) -> bool {
        match (self, other) {
            (Item::Constant(a), Item::Constant(b)) => a.is(b),
            (Item::Slot(a), Item::Slot(b)) => a == b,
            (Item::Closure(a, a_maker), Item::Closure(b, b_maker)) => a_maker.is(b_maker) && are_same(a, b),
            _ => false,
        }
    }
}

fn are_same(a: &[Item], b: &[Item]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is(b))
}

/// A variable, and the constant that it holds.
#[derive(Clone)]
struct Known {
    variable: Variable,
    value: Value,
}

/// What is known at one point of one path through the code.
#[derive(Clone)]
struct State {
    at: Position,
    /// The top of the data stack, which has not been pushed yet.
    pending: Vec<Item>,
    /// What is pending beneath the operands of the instruction that is being emitted.
    beneath: Vec<Item>,
    /// What the plain frames hold.
    held: Vec<Item>,
    /// How many slots the optimised frame holds. One that no item uses goes when it is on top.
    slots: u32,
    /// A bit for each of the first slots that is known to have been emptied.
    emptied: u64,
    /// The number of the innermost handler.
    handler: Option<u32>,
    /// The scopes that the code has entered and not left.
    scopes: Vec<u32>,
    /// The children that the code has started and not ended.
    children: Vec<Child>,
    /// Variables that were just given a constant.
    known: Vec<Known>,
    /// The last small constant container that was pushed: code that is run next was probably picked from it.
    table: Option<Value>,
    /// The last constant that was pushed and could be code: a loop that comes next probably runs it.
    likely_code: Option<Value>,
}

/// What is known of a child on the machine's bindings.
#[derive(Clone)]
struct Child {
    /// The variables that it has bound first.
    bound: Vec<Variable>,
    /// Nothing has run that could have bound others.
    is_exact: bool,
}

/// A place in the optimised code, and the state in which it is entered.
struct Block {
    state: State,
    address: Option<u32>,
    /// It only lets go of what is dead there, and then joins the other paths to its place.
    is_approach: bool,
    /// A word that is called before anything else.
    first_word: Option<&'static Word>,
}

struct Optimiser<'a> {
    machine: &'a mut Machine,
    state: State,
    inlined: Vec<Inlined>,
    /// Until the end, their targets are indexes of blocks.
    ops: Vec<Op>,
    origins: Vec<Origin>,
    blocks: Vec<Block>,
    /// The blocks at which paths may meet.
    joins: HashMap<Position, Vec<u32>>,
    unfinished: Vec<u32>,
    /// Until the end, each has the index of a block for its place.
    handlers: Vec<Handler>,
    /// The scope in which the code starts.
    scope: u32,
    branches: usize,
    /// Plain instructions evaluated so far, which is what inlining is rationed by.
    work: usize,
}

/// The optimised form of plain code, valid while the machine's stamp stays as it is.
pub(crate) fn optimise(machine: &mut Machine, code: &Rc<Code>) -> Rc<Code> {
    optimise_loop(machine, code, 0, &[])
}

/// The same for a frame that is running at `pc`. It holds these values.
pub(crate) fn optimise_loop(machine: &mut Machine, code: &Rc<Code>, pc: usize, held: &[Held]) -> Rc<Code> {
    let at = Position { frame: 0, pc };
    let mut slots = 0;
    let held = held.iter().map(|value| value.as_item(&mut slots)).collect();
    let mut optimiser = Optimiser {
        scope: machine.scope(),
        handlers: Vec::new(),
        machine,
        state: State {
            at,
            pending: Vec::new(),
            beneath: Vec::new(),
            held,
            slots,
            emptied: 0,
            handler: None,
            scopes: Vec::new(),
            children: Vec::new(),
            known: Vec::new(),
            table: None,
            likely_code: None,
        },
        inlined: vec![Inlined { code: code.clone(), caller: None, depth: 0, ration: 0, branches_before: 0 }],
        ops: Vec::new(),
        origins: Vec::new(),
        blocks: Vec::new(),
        joins: HashMap::default(),
        unfinished: Vec::new(),
        branches: 0,
        work: 0,
    };
    optimiser.evaluate_all();
    optimiser.finish()
}
