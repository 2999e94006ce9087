//! What the machine and a native tier agree on.
//!
//! Native code is made from optimised code, instruction by instruction. Wherever it meets a case that it was
//! not compiled for, it writes its registers back and *leaves*: the interpreter goes on with the same frame,
//! at the same instruction. So it has no errors and no way back of its own.

mod arity;
pub mod helpers;
pub mod layout;
mod running;

pub use arity::{Effect, effect};
pub(super) use running::Runtime;

use crate::code::Op;
use crate::{Code, Machine};
use catena_values::{Identity, Value, Variable};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Turns optimised code into machine code.
///
/// # Safety
/// A compiled function must be a [`Function`] that does what the job's instructions do, by the rules of this
/// module, for as long as its owner lives.
#[allow(unsafe_code)]
pub unsafe trait Backend {
    /// The function, or `None` if this system cannot run native code.
    fn compile(&mut self, job: &mut Job<'_>) -> Option<MachineCode>;
}

/// What a backend has made.
pub struct MachineCode {
    /// The address of the [`Function`].
    pub address: usize,
    /// What owns its memory.
    pub owner: Box<dyn Any>,
}

/// Optimised code that native code calls.
pub struct Callee {
    /// Its address, for the helpers.
    pub code: *const Code,
    /// The place that holds the address of its function, or 0 until that is compiled.
    pub function: *const usize,
}

/// Compiled code. It gets and gives the top value in registers if its [`Entry`] says so, and else [`NONE`].
/// If it leaves, it calls [`helpers::leave`] and gives [`LEFT`].
pub type Function = unsafe extern "C" fn(*mut Machine, u64, u64) -> Identity;

/// The head that stands for no value.
pub const NONE: u64 = 0;
/// The head that says that a function has left for the interpreter.
pub const LEFT: u64 = u64::MAX;

/// Where and how a function is entered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    /// At the start of the code or of a loop, with the frame's slots on the held stack.
    At(usize),
    /// At the start, with the top value in registers.
    WithTop,
    /// At the start, with so many plain integers as its only operands after the machine. It gives one, and does
    /// not touch the stack unless it leaves. So its caller keeps the values beneath in registers.
    Integers(usize),
}

impl Entry {
    /// A number for an entry at the start.
    pub fn index(self) -> usize {
        match self {
            Entry::At(_) => 0,
            Entry::WithTop => 1,
            Entry::Integers(count) => 2 + count,
        }
    }
}

/// Why native code leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// The instruction is the interpreter's to do, or a helper has left a request or a fault.
    Asked,
    /// It guessed wrong about the instruction's operands.
    WrongGuess,
}

/// What an instruction's operands have been like.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Guess {
    /// What its fast case is for, and integers where that is a choice.
    #[default]
    Usual,
    /// Floats, or for a call any values.
    Floats,
    /// Anything.
    Anything,
}

/// An instruction that has missed its fast case this often is no longer expected to hit it.
const MISSES: u8 = 8;

/// Code that has been compiled again this often has all its guesses dropped, and then stays as it is.
const REVISIONS: u8 = 10;

/// What has been learnt about one instruction.
#[derive(Clone, Default)]
struct Site {
    guess: Cell<Guess>,
    misses: Cell<u8>,
}

/// A function that is entered at the start of a loop.
struct CompiledLoop {
    start: usize,
    address: usize,
}

/// The native forms of one piece of optimised code, and what has been learnt for them.
#[derive(Default)]
pub(crate) struct Compiled {
    /// The address for each [entry at the start](Entry::index), or 0. Native callers read these.
    starts: [Cell<usize>; 3 + arity::MOST_OPERANDS],
    loops: RefCell<Vec<CompiledLoop>>,
    /// Older functions stay too, as one may be running.
    owners: RefCell<Vec<Box<dyn Any>>>,
    sites: Box<[Site]>,
    revisions: Cell<u8>,
    /// The rounds that the interpreter has made since it last saw a call.
    rounds: Cell<u32>,
}

impl Compiled {
    pub(crate) fn new(instructions: usize) -> Compiled {
        Compiled { sites: vec![Default::default(); instructions].into(), ..Compiled::default() }
    }

    fn start(&self, entry: Entry) -> &Cell<usize> {
        &self.starts[entry.index()]
    }

    #[inline]
    fn address(&self, entry: Entry) -> Option<usize> {
        match entry {
            Entry::At(pc @ 1..) => {
                self.loops.borrow().iter().find(|known| known.start == pc).map(|known| known.address)
            }
            _ => Some(self.start(entry).get()).filter(|address| *address != 0),
        }
    }

    /// Notes that the interpreter took an instruction's slow path.
    #[inline]
    pub(crate) fn note_slow_path(&self, pc: usize) {
        if let Some(Site { guess, misses }) = self.sites.get(pc) {
            misses.set(misses.get().saturating_add(1));
            if misses.get() >= MISSES {
                guess.set(Guess::Anything);
            }
        }
    }

    fn note_wrong_guess(&self, pc: usize, has_floats: bool) {
        let Site { guess, misses } = &self.sites[pc];
        misses.set(misses.get().saturating_add(1));
        if misses.get() < MISSES || self.revisions.get() > REVISIONS {
            return;
        }
        misses.set(0);
        guess.set(if has_floats && guess.get() == Guess::Usual { Guess::Floats } else { Guess::Anything });
        self.revisions.set(self.revisions.get() + 1);
        if self.revisions.get() > REVISIONS {
            for site in &self.sites {
                site.guess.set(Guess::Anything);
            }
        }
        for start in &self.starts {
            start.set(0);
        }
        self.loops.borrow_mut().clear();
    }
}

/// One function to compile.
pub struct Job<'a> {
    machine: &'a mut Machine,
    code: &'a Code,
    /// Where it is entered.
    pub entry: Entry,
}

impl<'a> Job<'a> {
    /// The instructions. They stay where they are for as long as the function may run.
    pub fn ops(&self) -> &'a [Op] {
        &self.code.ops
    }

    /// The code's address, for the helpers.
    pub fn code(&self) -> *const Code {
        self.code
    }

    /// How many slots the frame holds when it is entered.
    pub fn slots(&self) -> usize {
        let Entry::At(start) = self.entry else { return 0 };
        let edge = self.ops().iter().position(|op| matches!(op, Op::Loop(target) if *target as usize == start));
        edge.map_or(0, |pc| self.code.slots_at(pc))
    }

    /// What to expect at an instruction.
    pub fn guess(&self, pc: usize) -> Guess {
        self.code.compiled.sites[pc].guess.get()
    }

    /// Whether a guess about this code has been wrong before.
    pub fn is_revised(&self) -> bool {
        self.code.compiled.revisions.get() > 0
    }

    /// What a variable holds now.
    pub fn variable(&mut self, variable: Variable) -> &Value {
        &self.machine.variables[variable]
    }

    /// Who wants to see the machine code as text, if anyone does.
    pub fn lister(&self) -> Option<fn(&str)> {
        self.machine.watchers.lister
    }

    /// Whether steps must be counted. If not, it is enough to see that the threshold is not 0.
    pub fn counts_steps(&self) -> bool {
        self.machine.native.counts_steps
    }

    /// The address of the threshold for the count of steps.
    pub fn threshold(&self) -> *const u64 {
        self.machine.meter.alarm().threshold_address()
    }

    /// How many operands a callee has, if it can be entered with [`Entry::Integers`].
    pub fn arity(&mut self, callee: &Rc<Code>) -> Option<usize> {
        arity::of(self.machine, callee, &mut Vec::new())
    }

    /// What a call leads to.
    pub fn callee(&mut self, callee: &Rc<Code>, entry: Entry) -> Option<Callee> {
        let version = self.machine.optimised_version(callee)?;
        Some(Callee { code: Rc::as_ptr(&version), function: version.compiled.start(entry).as_ptr().cast_const() })
    }
}
