//! Fuses common runs of instructions.
//!
//! A shortcut is put before its run, which stays. So a shortcut needs no slow path, no error and no way
//! back of its own, and a jump into the middle of the run is still right.

use super::way_back::Origin;
use crate::code::{Arithmetic, Comparison, Divisor, End, Op, Operator, Relation, Shuffle, Unary};
use std::cell::Cell;

/// Instructions with their shortcuts.
pub(super) struct Fused {
    pub ops: Vec<Op>,
    pub origins: Vec<Origin>,
    /// Where each of the old instructions is now.
    pub addresses: Vec<u32>,
}

pub(super) fn insert(ops: &[Op], origins: &[Origin]) -> Fused {
    let (mut fused, mut fused_origins, mut addresses) = (Vec::new(), Vec::new(), Vec::new());
    let mut fused_until = 0;
    for (pc, op) in ops.iter().enumerate() {
        if let [Op::Next { slot, .. }, Op::Loop(start), ..] = ops[pc..]
            && start as usize == pc
            && pc > 0
            && pc >= fused_until
        {
            fused.push(Op::Measure { slot });
            fused_origins.push(origins[pc - 1].clone());
        }
        addresses.push(fused.len() as u32);
        if pc >= fused_until
            && let Some(shortcut) = shortcut(&ops[pc..])
        {
            fused_until = pc + shortcut.skips();
            fused.push(shortcut);
            fused_origins.push(origins[pc].clone());
        }
        fused.push(op.clone());
        fused_origins.push(origins[pc].clone());
    }
    for target in fused.iter_mut().filter_map(Op::target_mut) {
        *target = addresses[*target as usize];
    }
    Fused { ops: fused, origins: fused_origins, addresses }
}

/// The shortcut for the start of `ops`.
fn shortcut(ops: &[Op]) -> Option<Op> {
    match ops {
        [Op::Dup, rest @ ..] if let Some(test) = test_of_int(rest, Tested::Kept) => Some(test),
        _ if let Some(test) = test_of_int(ops, Tested::Taken) => Some(test),
        [Op::Dup, Op::Unary(Unary::True, _), Op::Branch { when: false, .. }, ..] => Some(Op::IfNoObject),
        [Op::Next { slot, from: End::Front, .. }, Op::Unary(Unary::Same, _), ..] => {
            Some(Op::NextNoObject { slot: *slot })
        }
        [Op::Compare(comparison, _), Op::Branch { when, target, .. }, ..] => {
            Some(Op::CompareBranch(jumping(*comparison, *when), *target))
        }

        [Op::Dup, Op::Multiply(operands, _), ..] => Some(Op::Square(*operands)),
        [Op::Pick(above), Op::Add(operands, _), ..] => Some(Op::AddPicked(*operands, *above)),
        [Op::Hold, _, _, Op::Unhold, ..] | [Op::Swap, _, _, Op::Swap, ..]
            if let Some(Op::AddInt(number)) = of_constant(&ops[1..]) =>
        {
            Some(Op::AddIntBeneath(number))
        }
        [Op::Dup, Op::Hold, ..] | [Op::Hold, Op::Local { slot: 0 }, ..] => Some(Op::HoldCopy),
        [Op::Local { slot }, rest @ ..] if let Some(Op::AddInt(number)) = of_constant(rest) => {
            Some(Op::LocalAddInt { slot: *slot, number })
        }
        [Op::Load(variable) | Op::Lookup(variable, _), next, ..] => {
            next.as_arithmetic().map(|(arithmetic, _)| Op::WithVariable(*variable, arithmetic))
        }
        [_, _, rest @ ..]
            if let (Some(Op::MultiplyInt(factor)), Some(Op::AddInt(number))) =
                (of_constant(ops), of_constant(rest)) =>
        {
            Some(Op::MultiplyAddInt(factor, number))
        }
        [Op::Push(value), next, ..] if let Some(number) = value.as_float() => with_float(number, next),
        [Op::Push(_), ..] => of_constant(ops),
        _ => shuffles(ops),
    }
}

fn with_float(number: f64, op: &Op) -> Option<Op> {
    match op {
        Op::Add(operands, _) if operands.has_floats() => Some(Op::AddFloat(number)),
        Op::Subtract(operands, _) if operands.has_floats() => Some(Op::AddFloat(-number)),
        Op::Multiply(operands, _) if operands.has_floats() => Some(Op::MultiplyFloat(number)),
        _ => None,
    }
}

/// The shortcut for a constant that is no float and the instruction after it.
fn of_constant(ops: &[Op]) -> Option<Op> {
    let [Op::Push(value), op, ..] = ops else { return None };
    Some(match (op, value.as_int()) {
        (Op::Add(operands, _), Some(number)) if operands.has_integers() => Op::AddInt(number),
        (Op::Subtract(operands, _), Some(number)) if operands.has_integers() => Op::AddInt(number.checked_neg()?),
        (Op::Multiply(operands, _), Some(number @ 1..)) if operands.has_integers() => Op::MultiplyInt(number),
        (Op::Arithmetic(Arithmetic { operator, operands }, _), Some(number)) if operands.has_integers() => {
            let divisor = Divisor::new(number)?;
            match operator {
                Operator::Modulo | Operator::Remainder => Op::RemainderInt(divisor),
                Operator::DivideFloor | Operator::DivideTruncating => Op::DivideInt { is_exact: false, divisor },
                Operator::DivideExactly => Op::DivideInt { is_exact: true, divisor },
                _ => return None,
            }
        }
        (Op::Compare(comparison, _), Some(number)) if comparison.operands.has_integers() => {
            Op::CompareInt(*comparison, number)
        }
        (Op::Access(word), _) if value.as_text().is_some() && word.body.gets_field(value) => {
            Op::Field(Cell::new(0), value.clone())
        }
        (Op::Store(variable), _) => Op::StoreConstant(*variable, value.clone()),
        _ => return None,
    })
}

/// What becomes of the integer that a branch tests.
#[derive(Clone, Copy, PartialEq)]
enum Tested {
    /// A `Dup` comes before the test.
    Kept,
    Taken,
}

fn test_of_int(ops: &[Op], tested: Tested) -> Option<Op> {
    test_of_remainder(ops, tested).or_else(|| comparison_with_int(ops, tested))
}

fn test_of_remainder(ops: &[Op], tested: Tested) -> Option<Op> {
    let (Op::RemainderInt(divisor), Op::CompareIntBranch { comparison, target, number, .. }) =
        (of_constant(ops)?, comparison_with_int(&ops[2..], Tested::Taken)?)
    else {
        return None;
    };
    let if_equal = comparison.relation == Relation::Equal;
    let remainder = u8::try_from(number).ok().filter(|_| if_equal || comparison.relation == Relation::NotEqual)?;
    Some(Op::RemainderBranch { keeps: tested == Tested::Kept, if_equal, remainder, target, divisor })
}

fn comparison_with_int(ops: &[Op], tested: Tested) -> Option<Op> {
    let [Op::Push(value), Op::Compare(comparison, _), Op::Branch { when, target, .. }, ..] = ops else { return None };
    let number = value.as_int().filter(|_| comparison.operands.has_integers())?;
    let keeps = tested == Tested::Kept;
    Some(Op::CompareIntBranch { comparison: jumping(*comparison, *when), keeps, target: *target, number })
}

/// The comparison that holds when the branch after it jumps.
fn jumping(comparison: Comparison, when: bool) -> Comparison {
    Comparison { relation: if when { comparison.relation } else { comparison.relation.negated() }, ..comparison }
}

fn shuffles(ops: &[Op]) -> Option<Op> {
    let (mut whole, mut count, mut cost) = (Shuffle::NONE, 0, 0);
    for op in ops.iter().take(u8::MAX.into()) {
        let (next, next_cost) = match op {
            Op::Dup => (Shuffle::DUP, 1),
            Op::Swap => (Shuffle::SWAP, 1),
            Op::Drop => (Shuffle::DROP, 1),
            Op::Shuffle(shuffle) => (*shuffle, GENERAL_SHUFFLE_COST),
            _ => break,
        };
        let Some(longer) = whole.then(&next) else { break };
        (whole, count, cost) = (longer, count + 1, cost + next_cost);
    }
    (cost > GENERAL_SHUFFLE_COST).then_some(Op::Shuffles(count, whole))
}

/// A general shuffle takes about as long as this many simple ones.
const GENERAL_SHUFFLE_COST: u32 = 4;
