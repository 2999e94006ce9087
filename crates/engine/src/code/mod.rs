//! The instruction set that all front ends lower to, and the units of code that hold it.

mod access;
mod arithmetic;
mod assembler;
mod cache;
mod handlers;
mod listing;
mod liveness;
mod name;
mod op;
mod shuffle;

pub use access::{Access, Build, Case, KeyRule};
pub use arithmetic::{Arithmetic, Comparison, Division, Divisor, Operands, Operator, Relation, Unary};
pub use assembler::{Assembler, Label, Slot};
pub use cache::TextCache;
pub use catena_values::End;
pub(crate) use handlers::Handler;
pub use name::{Meaning, Name};
pub use op::{Catcher, Locals, Op, Resolver, Truth};
pub use shuffle::Shuffle;

use crate::Language;
use crate::native::Compiled;
use crate::optimiser::WayBack;
use catena_values::{List, Object, Span, Text, Value};
use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

/// A definition, quotation, program or template: plain as a front end wrote it, or optimised.
pub struct Code {
    pub(crate) ops: Box<[Op]>,
    /// The machine's stamp for which this was optimised, or 0 if it is plain and so always valid.
    pub(crate) stamp: u64,
    /// A frame of it may go on without a further check if the machine has this stamp. It is `u64::MAX` if the
    /// code enters scopes, so that each instruction has its own.
    pub(crate) sure_stamp: u64,
    pub(crate) latest: Cell<Latest>,
    /// Calls and loop rounds that count towards its next tier.
    pub(crate) heat: Cell<u32>,
    /// A template is the body of a built-in word. It has no text, and what it does counts as its caller's doing.
    pub(crate) is_template: bool,
    /// The name of the definition.
    pub name: Option<Text>,
    /// The language whose rules it follows.
    pub language: &'static dyn Language,
    /// Whatever the front end made it from, if that needs to know later.
    pub origin: Option<Rc<dyn Any>>,
    pub(crate) form: Form,
    pub(crate) compiled: Compiled,
}

/// Where to find the optimised form of some code that last ran.
#[derive(Clone, Copy, Default)]
pub(crate) struct Latest {
    /// The machine's stamp for which it holds.
    pub(crate) stamp: u64,
    /// Its place among the machine's versions.
    pub(crate) place: u32,
}

pub(crate) enum Form {
    Plain(Plain),
    Optimised(WayBack),
}

/// What the assembler learnt about plain code.
#[derive(Default)]
pub(crate) struct Plain {
    pub(crate) sites: Vec<Site>,
    /// A bit for each held slot that some instruction changes.
    pub(crate) changed_slots: u64,
    /// A bit for each held slot whose value is run.
    pub(crate) run_slots: u64,
    /// It may keep a container alive, as a constant of its own or of what it calls.
    pub(crate) holds_containers: bool,
    pub(crate) has_loop: bool,
    /// The number of its instructions, and of those of all that it calls directly.
    pub(crate) weight: u32,
}

/// What is known about one plain instruction.
pub(crate) struct Site {
    pub(crate) span: Option<Span>,
    /// How many values this code holds when the instruction starts.
    pub(crate) held: u32,
    pub(crate) is_jump_target: bool,
    /// A bit for each slot that may be read again.
    pub(crate) live: u64,
    /// The place of the innermost `Try` that has not ended here.
    pub(crate) within_try: Option<u32>,
}

/// The bit of a slot in a mask. All the deep ones share the last.
pub(crate) fn slot_bit(slot: u32) -> u64 {
    1 << slot.min(63)
}

impl Code {
    /// Code is inlined only while the optimiser has done less work than this, so nothing heavier ever is.
    pub(crate) const HEAVY: usize = 800;

    /// Whether it is the body of a built-in word, or other code that has no text.
    pub fn is_template(&self) -> bool {
        self.is_template
    }

    pub(crate) fn plain(&self) -> Option<&Plain> {
        if let Form::Plain(plain) = &self.form { Some(plain) } else { None }
    }

    /// About how many instructions it would come to with all its calls inlined.
    pub(crate) fn weight(&self) -> usize {
        self.plain().map_or(0, |plain| plain.weight as usize)
    }

    pub(crate) fn holds_containers(&self) -> bool {
        self.plain().is_none_or(|plain| plain.holds_containers)
    }

    /// How many slots a frame holds that would go on at `pc`, after a call or a fault.
    pub(crate) fn slots_before(&self, pc: usize) -> usize {
        match &self.form {
            Form::Plain(plain) => plain.sites[pc.saturating_sub(1)].held as usize,
            Form::Optimised(way_back) => way_back.slots_at(pc.saturating_sub(1)),
        }
    }

    /// The scope that optimised code expects after an instruction.
    pub(crate) fn scope_at(&self, pc: usize) -> u32 {
        if let Form::Optimised(way_back) = &self.form { way_back.scope_at(pc) } else { 0 }
    }

    /// How many slots optimised code holds at an instruction that does not change their number.
    pub(crate) fn slots_at(&self, pc: usize) -> usize {
        if let Form::Optimised(way_back) = &self.form { way_back.slots_at(pc) } else { 0 }
    }

    /// Makes sure that no instruction leads outside the code, which the interpreter relies on.
    pub(crate) fn check(ops: &mut [Op]) {
        let length = ops.len();
        assert!(matches!(ops.last(), Some(Op::Return { .. } | Op::Jump(_) | Op::Loop(_))));
        for (pc, op) in ops.iter_mut().enumerate() {
            assert!(op.target_mut().is_none_or(|target| (*target as usize) < length));
            assert!(op.skips() == 0 || pc + op.skips() + 1 < length);
        }
    }

    /// Whether a frame that would go on at `pc` has nothing left to do, and may make way for a tail call.
    #[inline]
    pub(crate) fn is_finished_at(&self, pc: usize) -> bool {
        matches!(self.ops.get(pc), Some(Op::Return { early: true }))
    }
}

impl Drop for Code {
    /// A chain of definitions, each calling the one before, may be too long to drop by recursion.
    fn drop(&mut self) {
        let mut orphans = vec![std::mem::take(&mut self.ops)];
        while let Some(ops) = orphans.pop() {
            for op in ops {
                if let Op::Call(callee) = op
                    && let Some(mut callee) = Rc::into_inner(callee)
                {
                    orphans.push(std::mem::take(&mut callee.ops));
                }
            }
        }
    }
}

/// Code as a value: it pushes what it captured, and then runs.
#[derive(Clone)]
pub struct Quotation {
    /// The values, deepest first.
    pub captured: List,
    /// What runs on them.
    pub code: Rc<Code>,
}

impl From<Rc<Code>> for Quotation {
    #[inline]
    fn from(code: Rc<Code>) -> Quotation {
        Quotation { captured: List::new(), code }
    }
}

impl Object for Quotation {
    fn kind(&self) -> &'static str {
        "function"
    }

    fn held_values(&self) -> Option<&[Value]> {
        (!self.code.holds_containers()).then(|| std::slice::from_ref(self.captured.as_value()))
    }

    fn hash(&self) -> Option<u64> {
        // Which quotations are equal is for a language to say.
        Some(self.captured.len() as u64)
    }
}
