//! What the machine and a native tier agree on.
//!
//! Native code is made from optimised code, instruction by instruction. Wherever it meets a case that it was
//! not compiled for, it writes its registers back and *leaves*: the interpreter goes on with the same frame,
//! at the same instruction. So it has no errors and no way back of its own.

mod arity;
mod departure;
pub mod helpers;
pub mod layout;
mod profile;
mod running;

pub use arity::{Effect, Signature, effect};
pub use departure::{Departure, Part, Reason};
pub(crate) use profile::Compiled;
pub use profile::Guess;
pub(super) use running::Runtime;

use crate::code::Op;
use crate::{Code, Machine, Word};
use catena_values::{Identity, Value, Variable};
use std::any::Any;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

/// Turns optimised code into machine code.
///
/// # Safety
/// A compiled function must be a [`Function`] that does what the job's instructions do, by the rules of this
/// module, for as long as its owner lives.
#[allow(unsafe_code)]
pub unsafe trait Backend {
    /// Starts on a function. `None` if this system cannot run native code.
    fn compile(&mut self, job: &mut Job<'_>) -> Option<Order>;
}

/// Where a backend puts a function when it is done, perhaps from another thread: `Some(None)` if it could not make it.
pub type Order = Arc<Mutex<Option<Option<MachineCode>>>>;

/// What a backend has made.
pub struct MachineCode {
    /// The address of the [`Function`].
    pub address: usize,
    /// What owns its memory.
    pub owner: Box<dyn Any + Send>,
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
    /// The same with any values, each as its two words.
    Values(usize),
}

impl Entry {
    const COUNT: usize = 2 + 2 * (arity::MOST_OPERANDS + 1);

    /// The entry at the start that has this [number](Entry::index).
    fn with_index(index: usize) -> Entry {
        match index {
            0 => Entry::At(0),
            1 => Entry::WithTop,
            _ if index.is_multiple_of(2) => Entry::Integers(index / 2 - 1),
            _ => Entry::Values(index / 2 - 1),
        }
    }

    /// Whether it leaves the stack in memory alone.
    pub fn is_function(self) -> bool {
        matches!(self, Entry::Integers(_) | Entry::Values(_))
    }

    /// A number for an entry at the start.
    pub fn index(self) -> usize {
        match self {
            Entry::At(_) => 0,
            Entry::WithTop => 1,
            Entry::Integers(count) => 2 + 2 * count,
            Entry::Values(count) => 3 + 2 * count,
        }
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

    /// What a variable holds now, which may be a past.
    pub fn variable(&mut self, variable: Variable) -> &Value {
        self.machine.variables.place(variable)
    }

    /// What a word makes of these values, if it is pure and gives one.
    pub fn fold(&mut self, word: &'static Word, operands: [Value; 2]) -> Option<Value> {
        let [result] = word.body.is_pure().then(|| self.machine.try_pure(word, operands))??.try_into().ok()?;
        Some(result)
    }

    /// Who wants to see the machine code as text, if anyone does.
    pub fn lister(&self) -> Option<fn(&str)> {
        self.machine.watchers.lister
    }

    /// Whether the function is to be made on another thread.
    pub fn is_concurrent(&self) -> bool {
        self.machine.settings.tiers.is_concurrent
    }

    /// Keeps something for as long as the function may run, and gives its address.
    pub fn keep<T: Any>(&self, thing: T) -> *const T {
        let thing = Rc::new(thing);
        let address = Rc::as_ptr(&thing);
        self.code.compiled.kept.borrow_mut().push(Box::new(thing));
        address
    }

    /// Whether steps must be counted. If not, it is enough to see that the threshold is not 0.
    pub fn counts_steps(&self) -> bool {
        self.machine.native.counts_steps
    }

    /// The address of the threshold for the count of steps.
    pub fn threshold(&self) -> *const u64 {
        self.machine.meter.alarm().threshold_address()
    }

    /// What the callee of an instruction takes, if it can be entered as a [function](Entry::is_function).
    pub fn signature(&mut self, pc: usize, callee: &Rc<Code>) -> Option<Signature> {
        self.in_scope_at(pc, |machine| arity::of(machine, callee))
    }

    fn in_scope_at<T>(&mut self, pc: usize, work: impl FnOnce(&mut Machine) -> T) -> T {
        let scope = self.machine.scope();
        self.machine.suppose_scope(self.code.scope_at(pc));
        let result = work(self.machine);
        self.machine.suppose_scope(scope);
        result
    }

    /// What a call leads to.
    pub fn callee(&mut self, pc: usize, callee: &Rc<Code>, entry: Entry) -> Option<Callee> {
        let version = self.in_scope_at(pc, |machine| machine.optimised_version(callee))?;
        Some(Callee { code: Rc::as_ptr(&version), function: version.compiled.start(entry).as_ptr().cast_const() })
    }
}
