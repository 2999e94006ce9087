//! Finds code that is a function: it takes a fixed number of values, gives one, and needs no stack in memory.

use super::Guess;
use crate::code::{Access, Build};
use crate::{Code, Machine, Op, Word};
use catena_values::Value;
use std::rc::Rc;

pub(super) const MOST_OPERANDS: usize = 4;
/// Calls of other code are followed only so deep, and only for so many instructions in all.
const MOST_NESTED: usize = 3;
const MOST_WORK: usize = 20_000;
const MOST_VALUES: usize = 24;

/// What a function takes.
#[derive(Clone, Copy)]
pub struct Signature {
    /// How many values.
    pub takes: usize,
    /// It has only been seen to compute with integers.
    pub is_of_integers: bool,
}

/// How many values an instruction takes from the stack, and how many it gives.
#[allow(missing_docs, reason = "the line above says it")]
pub struct Effect {
    pub takes: usize,
    pub gives: usize,
}

/// The stack at one instruction.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    depth: usize,
    /// A bit for each place that an opening bracket has pushed its mark to.
    marks: u32,
}

struct Analysis<'a> {
    machine: &'a mut Machine,
    /// The code that is being checked, and how many operands each is supposed to have.
    assumed: Vec<(*const Code, usize)>,
    work: usize,
    is_of_integers: bool,
}

pub(super) fn of(machine: &mut Machine, plain: &Rc<Code>) -> Option<Signature> {
    let mut analysis = Analysis::new(machine);
    let takes = analysis.operands(plain)?;
    Some(Signature { takes, is_of_integers: analysis.is_of_integers })
}

pub(super) fn has(machine: &mut Machine, code: &Code, operands: usize) -> bool {
    Analysis::new(machine).has(code, operands)
}

impl Analysis<'_> {
    fn new(machine: &mut Machine) -> Analysis<'_> {
        Analysis { machine, assumed: Vec::new(), work: 0, is_of_integers: true }
    }

    fn operands(&mut self, plain: &Rc<Code>) -> Option<usize> {
        let code = self.machine.optimised_version(plain)?;
        let known = self.assumed.iter().find(|(other, _)| *other == Rc::as_ptr(&code)).map(|(_, operands)| *operands);
        known.or_else(|| (0..=MOST_OPERANDS).find(|operands| self.has(&code, *operands)))
    }

    fn has(&mut self, code: &Code, operands: usize) -> bool {
        self.assumed.push((code, operands));
        let holds = self.assumed.len() <= MOST_NESTED && self.follow(code, operands).is_some();
        self.assumed.pop();
        holds
    }

    /// Works out the stack at each instruction, unless paths disagree or one is not known.
    fn follow(&mut self, code: &Code, operands: usize) -> Option<()> {
        let mut shapes = vec![None; code.ops.len()];
        let mut waiting = vec![(0, Shape { depth: operands, marks: 0 })];
        while let Some((pc, shape)) = waiting.pop() {
            match shapes[pc].replace(shape) {
                Some(known) if known == shape => continue,
                None if self.work < MOST_WORK => self.work += 1,
                _ => return None,
            }
            let (op, guess) = (&code.ops[pc], code.compiled.sites[pc].guess.get());
            self.is_of_integers &= guess == Guess::Usual
                && (matches!(op, Op::Call(_) | Op::Return { .. } | Op::Run(_)) || effect(op, guess).is_some());
            let Effect { takes, gives } = match op {
                Op::Return { .. } if shape.depth == 1 && guess != Guess::Anything => continue,
                // It has not been reached, and machine code leaves if it is.
                Op::Run(_)
                    if guess == Guess::Usual
                        && code.ops[..pc].last().is_some_and(|last| matches!(last, Op::Match(..))) =>
                {
                    continue;
                }
                Op::Call(callee) if guess != Guess::Anything => Effect { takes: self.operands(callee)?, gives: 1 },
                Op::OpenChild => Effect { takes: 0, gives: 0 },
                Op::Unbind(..) if guess == Guess::Usual => Effect { takes: 0, gives: 0 },
                Op::Bind(locals, _) if guess == Guess::Usual => Effect { takes: locals.0.len() + 1, gives: 0 },
                _ => effect(op, guess).or_else(|| effect_of_word(op.word()?, guess, shape))?,
            };
            let kept = shape.depth.checked_sub(takes).filter(|kept| kept + gives <= MOST_VALUES)?;
            let is_mark = matches!(op, Op::Push(value) if value.is(&Value::mark()));
            let after =
                Shape { depth: kept + gives, marks: shape.marks & ((1 << kept) - 1) | u32::from(is_mark) << kept };
            if op.skips() == 0
                && !matches!(op, Op::Unbind(..))
                && let Some(target) = op.target()
            {
                let depth = after.depth - usize::from(matches!(op, Op::Match(..) | Op::Next { .. }));
                waiting.push((target, Shape { depth, ..after }));
            }
            if !matches!(op, Op::Jump(_) | Op::Loop(_)) {
                waiting.push((pc + 1, after));
            }
        }
        Some(())
    }
}

fn effect_of_word(word: &'static Word, guess: Guess, shape: Shape) -> Option<Effect> {
    let body = &word.body;
    if let Some(direct) = body.direct {
        return Some(Effect { takes: direct.takes, gives: direct.gives });
    }
    let takes = match (guess, body.builds, guess.case_of(word).or(body.cases.first().filter(|_| guess == Guess::Usual)))
    {
        (Guess::Anything, ..) => return None,
        (_, Some(Build::ListToMark | Build::RecordToMark), _) => shape.depth - shape.marks.checked_ilog2()? as usize,
        (_, _, Some(case)) if !case.keeps && !matches!(case.access, Access::Pop(_) | Access::Spread(_)) => {
            case.access.takes()
        }
        _ => body.quick?.takes,
    };
    Some(Effect { takes, gives: 1 })
}

/// How many values an instruction takes and gives when it does not jump, if native code does it in registers
/// without the help of its word.
pub fn effect(op: &Op, guess: Guess) -> Option<Effect> {
    let (takes, gives) = match op {
        Op::Jump(_) | Op::Loop(_) | Op::Release | Op::Clear(_) | Op::EndTry | Op::CountDown { .. } => (0, 0),
        Op::Push(_)
        | Op::Load(_)
        | Op::Unhold
        | Op::Local { .. }
        | Op::TakeLocal { .. }
        | Op::CountUp { .. }
        | Op::Next { .. } => (0, 1),
        Op::Drop | Op::Store(_) | Op::Hold | Op::SetLocal { .. } | Op::Branch { .. } | Op::Gather { .. } => (1, 0),
        Op::Match(..) => (1, 1),
        Op::Dup => (1, 2),
        Op::Swap => (2, 2),
        Op::Pick(above) => (*above as usize + 1, *above as usize + 2),
        Op::Need { count, pending } => ((count - pending) as usize, (count - pending) as usize),
        Op::Shuffle(shuffle) => (shuffle.takes(), shuffle.order().len()),
        _ if op.skips() > 0 => (0, 0),
        _ if matches!(guess, Guess::Quick | Guess::Anything) => return None,
        Op::Lookup(..) => (0, 1),
        Op::Unary(..) => (1, 1),
        Op::Compare(..) => (2, 1),
        _ if op.as_arithmetic().is_some() => (2, 1),
        _ => return None,
    };
    Some(Effect { takes, gives })
}
