//! The instruction set.
//!
//! There are two stacks. Words work on the *data* stack, whose effects are shown as `before → after`.
//! The *held* stack keeps loop state, locals and hidden values. Its depth is known at every instruction,
//! so a slot is named by its distance from the top, and inlining moves nothing.

use super::{Arithmetic, Code, Comparison, Divisor, Name, Operands, Operator, Quotation, Shuffle, Unary};
use crate::{Machine, Word};
use catena_values::Variable;
use catena_values::{End, Fault, Result, Value};
use std::cell::Cell;
use std::rc::Rc;

/// Turns a value into code. It has no effect that a program can see, as the optimiser calls it too.
pub type Resolver = fn(&mut Machine, &Value) -> Result<Quotation>;

/// Turns a fault into the value that a handler gets, or lets it pass.
pub type Catcher = fn(&mut Machine, &mut Fault) -> Option<Value>;

/// What a language takes as a condition. A boolean always counts as itself.
pub struct Truth {
    /// Whether an integer is true unless it is zero.
    pub of_integers: bool,
    /// The rule for any value.
    pub test: fn(&Value) -> Result<bool>,
}

/// The variables that a child gives values of its own, that of the deepest value first.
#[derive(Debug)]
pub struct Locals(pub Box<[Variable]>);

/// One instruction. A `u32` that is not named otherwise is a jump target.
#[derive(Clone, Debug)]
#[repr(u8)]
#[allow(missing_docs, reason = "each variant's line explains its fields")]
pub enum Op {
    /// `→ value`
    Push(Value),
    /// Performs a built-in word, whatever its body.
    Word(&'static Word),
    /// Looks the name up now, and does what it means.
    Name(Rc<Name>),
    /// Calls the code.
    Call(Rc<Code>),
    /// `values → quotation` that pushes so many values and then runs the code.
    Close(u32, Rc<Code>),
    /// Ends the frame. If `early`, a call just before it is a tail call.
    Return { early: bool },
    /// Jumps.
    Jump(u32),
    /// Jumps back to the start of a loop, and counts a step.
    Loop(u32),
    /// `condition →` Jumps if its truth is `when`.
    Branch { when: bool, target: u32, truth: &'static Truth },
    /// Fails unless the stack has `count` values, of which the optimiser has not yet pushed `pending`.
    Need { count: u32, pending: u32 },
    /// `a … → a … a`, where so many values lie above `a`.
    Pick(u32),
    /// `→ value` of the variable.
    Load(Variable),
    /// `value →` into the variable.
    Store(Variable),

    /// `value →` into a new slot.
    Hold,
    /// `→ value` of the top slot, which goes.
    Unhold,
    /// Drops the top slot.
    Release,
    /// `→ value` of the slot.
    Local { slot: u32 },
    /// `→ value` of the slot, which is left null.
    TakeLocal { slot: u32 },
    /// `value →` into the slot.
    SetLocal { slot: u32 },
    /// `→ item` taken from the start, or the end, of the list in the slot. Jumps instead if it is empty.
    Next { slot: u32, from: End, exit: u32 },
    /// Takes 1 from the integer in the slot. Jumps instead if it is not positive.
    CountDown { slot: u32, exit: u32 },
    /// `→ n` from the slot, which goes up by 1.
    CountUp { slot: u32 },
    /// `item →` onto the end of the list in the slot.
    Gather { slot: u32 },

    /// Until `EndTry`, a fault that `catch` accepts unwinds to this frame, is pushed, and goes to `handler`.
    Try { handler: u32, catch: Catcher },
    /// Ends the latest `Try`. Neither does anything as it runs: a fault looks its handler up by the place.
    EndTry,

    // The rest are made by the optimiser. A word in one of them is its slow path.
    /// `→ value` of the variable that holds a name's data. If it is unset, this is `Name`.
    Lookup(Variable, Rc<Name>),
    /// Calls a native word.
    Native(&'static Word),
    /// Does one of the word's [cases](crate::Body::cases), or its [quick form](crate::Body::quick).
    Access(&'static Word),
    /// Calls a word that changes the scope, which is then expected to be this one.
    Rescope(u32, &'static Word),
    /// Empties the slots with these bits, counted from the top one.
    Clear(u64),
    /// Stands before a loop that only pushes the items of the list in the slot, and notes how long that is.
    Measure { slot: u32 },
    /// Starts a child on the machine's [bindings](crate::Bindings).
    OpenChild,
    /// `values names →` Binds the variables in the newest child.
    Bind(Rc<Locals>, &'static Word),
    /// Ends the newest child, which has bound just these variables. Jumps instead if that is not so.
    Unbind(u32, Rc<Locals>),
    /// `code →` Runs it.
    Run(Resolver),
    /// `value →` and jumps, if the top value is this very one.
    Match(u32, Value),
    /// `a → a a`
    Dup,
    /// `a b → b a`
    Swap,
    /// `a →`
    Drop,
    /// Rearranges the top values.
    Shuffle(Shuffle),
    /// `a b → a+b`
    Add(Operands, &'static Word),
    /// `a b → a-b`
    Subtract(Operands, &'static Word),
    /// `a b → a*b`
    Multiply(Operands, &'static Word),
    /// `a b → result` for any other operator.
    Arithmetic(Arithmetic, &'static Word),
    /// `a b → flag`
    Compare(Comparison, &'static Word),
    /// `a → result`
    Unary(Unary, &'static Word),

    // A shortcut stands before the instructions that it fuses. If its operands are the common kind, it does
    // their work and skips them. If not, it does nothing, and they run.
    /// `Push`, and `Add` or `Subtract`.
    AddInt(i64),
    /// Those two between `Hold` and `Unhold`, or between two of `Swap`: a counter beneath the top value.
    AddIntBeneath(i64),
    /// `Push`, and `Add` or `Subtract`.
    AddFloat(f64),
    /// `Push`, `Multiply`.
    MultiplyFloat(f64),
    /// `Dup`, `Multiply`.
    Square(Operands),
    /// `Pick`, `Add`.
    AddPicked(Operands, u32),
    /// `Push` of a positive integer, `Multiply`.
    MultiplyInt(i64),
    /// Those two, and then what `AddInt` stands for.
    MultiplyAddInt(i64, i64),
    /// `Local`, and what `AddInt` stands for.
    LocalAddInt { slot: u32, number: i64 },
    /// `Load` or `Lookup`, and an arithmetic instruction.
    WithVariable(Variable, Arithmetic),
    /// `Push`, and an `Arithmetic` that gives a remainder. Only a dividend that is not negative is common.
    RemainderInt(Divisor),
    /// Likewise for a quotient, which if it `is_exact` must leave no remainder.
    DivideInt { is_exact: bool, divisor: Divisor },
    /// `Push`, `Compare`.
    CompareInt(Comparison, i64),
    /// `Compare`, `Branch`: jumps if the comparison holds.
    CompareBranch(Comparison, u32),
    /// `Push`, `Compare`, `Branch`, after a `Dup` if it `keeps` its operand.
    CompareIntBranch { comparison: Comparison, keeps: bool, target: u32, number: i64 },
    /// A remainder by a constant, and a jump if that is, or is not, a small number. Likewise after a `Dup`.
    RemainderBranch { keeps: bool, if_equal: bool, remainder: u8, target: u32, divisor: Divisor },
    /// `Dup`, `Unary` that is true of a value that is no object, and `Branch` that goes on if it is.
    IfNoObject,
    /// `Next` from the start, and `Unary` that leaves the item as it is.
    NextNoObject { slot: u32 },
    /// `Dup` and `Hold`, or `Hold` and `Local` of that slot.
    HoldCopy,
    /// `Push`, and a word that gets a field. It remembers the position at which it last found the key.
    Field(Cell<u32>, Value),
    /// `Push`, `Store`.
    StoreConstant(Variable, Value),
    /// So many shuffles in a row.
    Shuffles(u8, Shuffle),
}

// One wide variant would widen every instruction.
const _: () = assert!(size_of::<Op>() == 24);

impl Op {
    /// What an arithmetic instruction does, and its slow path.
    #[inline]
    pub fn as_arithmetic(&self) -> Option<(Arithmetic, &'static Word)> {
        match *self {
            Op::Add(operands, word) => Some((Arithmetic::new(Operator::Add, operands), word)),
            Op::Subtract(operands, word) => Some((Arithmetic::new(Operator::Subtract, operands), word)),
            Op::Multiply(operands, word) => Some((Arithmetic::new(Operator::Multiply, operands), word)),
            Op::Arithmetic(arithmetic, word) => Some((arithmetic, word)),
            _ => None,
        }
    }

    /// The native word that an instruction calls, if only for its slow path.
    pub fn word(&self) -> Option<&'static Word> {
        match self {
            Op::Native(word) | Op::Access(word) | Op::Compare(_, word) | Op::Unary(_, word) => Some(word),
            _ => self.as_arithmetic().map(|(_, word)| word),
        }
    }

    /// Where the instruction may jump.
    pub fn target(&self) -> Option<usize> {
        self.clone().target_mut().map(|target| *target as usize)
    }

    pub(crate) fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Op::Jump(target)
            | Op::Loop(target)
            | Op::Branch { target, .. }
            | Op::Next { exit: target, .. }
            | Op::CountDown { exit: target, .. }
            | Op::Try { handler: target, .. }
            | Op::Match(target, _)
            | Op::Unbind(target, _)
            | Op::CompareBranch(_, target)
            | Op::CompareIntBranch { target, .. }
            | Op::RemainderBranch { target, .. } => Some(target),
            _ => None,
        }
    }

    /// How many instructions a shortcut stands for.
    pub fn skips(&self) -> usize {
        match self {
            Op::AddInt(_) | Op::MultiplyInt(_) | Op::RemainderInt(_) | Op::DivideInt { .. } => 2,
            Op::CompareInt(..) | Op::CompareBranch(..) | Op::Field(..) | Op::StoreConstant(..) => 2,
            Op::AddFloat(_) | Op::MultiplyFloat(_) | Op::Square(_) | Op::AddPicked(..) => 2,
            Op::WithVariable(..) | Op::NextNoObject { .. } | Op::HoldCopy => 2,

            Op::LocalAddInt { .. } | Op::IfNoObject => 3,
            Op::AddIntBeneath(_) | Op::MultiplyAddInt(..) => 4,
            Op::RemainderBranch { keeps, .. } => 5 + usize::from(*keeps),
            Op::CompareIntBranch { keeps, .. } => 3 + usize::from(*keeps),
            Op::Shuffles(count, _) => (*count).into(),
            _ => 0,
        }
    }

    /// The slot that the instruction changes or empties.
    pub(crate) fn changed_slot_mut(&mut self) -> Option<&mut u32> {
        match self {
            Op::TakeLocal { slot }
            | Op::SetLocal { slot }
            | Op::Next { slot, .. }
            | Op::CountDown { slot, .. }
            | Op::CountUp { slot }
            | Op::Gather { slot } => Some(slot),
            _ => None,
        }
    }
}
