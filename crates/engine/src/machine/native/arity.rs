//! Finds code that is a function: it takes a fixed number of values, gives one, and calls no built-in word.

use super::Guess;
use crate::{Code, Machine, Op};
use std::rc::Rc;

pub(super) const MOST_OPERANDS: usize = 4;

/// Calls of other code are followed only so deep, and so many in one piece of code.
const MOST_NESTED: usize = 3;
const MOST_CALLS: usize = 16;

const MOST_VALUES: usize = 24;

/// Code that is being checked, and the arity that it is supposed to have.
pub(super) struct Assumption {
    code: *const Code,
    arity: usize,
}

type Assumptions = Vec<Assumption>;

/// How many values an instruction takes from the stack, and how many it gives.
#[allow(missing_docs, reason = "the line above says it")]
pub struct Effect {
    pub takes: usize,
    pub gives: usize,
}

/// An instruction that is still to be followed, and the depth of the stack there.
struct Path {
    pc: usize,
    depth: usize,
}

pub(super) fn of(machine: &mut Machine, plain: &Rc<Code>, assumed: &mut Assumptions) -> Option<usize> {
    let code = machine.optimised_version(plain)?;
    let known = assumed.iter().find(|other| other.code == Rc::as_ptr(&code)).map(|other| other.arity);
    known.or_else(|| (0..=MOST_OPERANDS).find(|arity| has(machine, &code, *arity, assumed)))
}

pub(super) fn has(machine: &mut Machine, code: &Code, arity: usize, assumed: &mut Assumptions) -> bool {
    assumed.push(Assumption { code, arity });
    let holds = assumed.len() <= MOST_NESTED && follow(machine, code, arity, assumed).is_some();
    assumed.pop();
    holds
}

/// Works out the depth at each instruction, unless paths disagree or one is not known.
fn follow(machine: &mut Machine, code: &Code, arity: usize, assumed: &mut Assumptions) -> Option<()> {
    let mut depths = vec![None; code.ops.len()];
    let mut waiting = vec![Path { pc: 0, depth: arity }];
    let mut calls = 0;
    while let Some(Path { pc, depth }) = waiting.pop() {
        match depths[pc].replace(depth) {
            Some(known) if known == depth => continue,
            Some(_) => return None,
            None => {}
        }
        let (op, guess) = (&code.ops[pc], code.compiled.sites[pc].guess.get());
        let Effect { takes, gives } = match op {
            Op::Return { .. } if depth == 1 && guess == Guess::Usual => continue,
            Op::Call(callee) if guess == Guess::Usual && calls < MOST_CALLS => {
                calls += 1;
                Effect { takes: of(machine, callee, assumed)?, gives: 1 }
            }
            _ => effect(op, guess)?,
        };
        let after = Some(depth.checked_sub(takes)? + gives).filter(|after| *after <= MOST_VALUES)?;
        if op.skips() == 0
            && let Some(target) = op.target()
        {
            let is_taken_off = matches!(op, Op::Match(..));
            waiting.push(Path { pc: target, depth: after - usize::from(is_taken_off) });
        }
        if !matches!(op, Op::Jump(_) | Op::Loop(_)) {
            waiting.push(Path { pc: pc + 1, depth: after });
        }
    }
    Some(())
}

/// How many values an instruction takes and gives when it does not jump, if native code does it in registers.
pub fn effect(op: &Op, guess: Guess) -> Option<Effect> {
    let (takes, gives) = match op {
        Op::Jump(_) | Op::Loop(_) | Op::Release | Op::CountDown { .. } => (0, 0),
        Op::Push(_) | Op::Load(_) | Op::Unhold | Op::Local { .. } | Op::TakeLocal { .. } | Op::CountUp { .. } => (0, 1),
        Op::Drop | Op::Store(_) | Op::Hold | Op::SetLocal { .. } | Op::Branch { .. } => (1, 0),
        Op::Match(..) => (1, 1),
        Op::Dup => (1, 2),
        Op::Swap => (2, 2),
        Op::Pick(above) => (*above as usize + 1, *above as usize + 2),
        Op::Need { count, pending } => ((count - pending) as usize, (count - pending) as usize),
        Op::Shuffle(shuffle) => (shuffle.takes(), shuffle.order().len()),
        _ if op.skips() > 0 => (0, 0),
        _ if guess == Guess::Anything => return None,
        Op::Lookup(..) => (0, 1),
        Op::Unary(..) => (1, 1),
        Op::Compare(..) => (2, 1),
        _ if op.as_arithmetic().is_some() => (2, 1),
        _ => return None,
    };
    Some(Effect { takes, gives })
}
