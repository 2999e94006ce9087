//! The machine: its parts, and what words may ask of it.

mod access;
mod batch;
mod bindings;
mod calls;
mod continuations;
mod cursor;
mod dispatch;
mod faults;
mod interpreter;
mod io;
mod linking;
mod meter;
pub mod native;
mod registers;
mod running;
mod sharing;
mod stack;
mod states;
mod tiers;
mod variables;
mod watching;

pub use batch::{Batch, Memo};
pub use bindings::{Bindings, Bound};
pub use continuations::{Continuation, Fiber, Frames};
pub use io::Io;
pub use linking::{Library, Linker};
pub use meter::Meter;
pub use stack::Stack;
pub use states::States;
pub use tiers::Tiers;
pub use variables::Variables;
pub use watching::{Observer, Step};

use crate::{Code, Host, Name};
use calls::{Calls, Frame, Request};
use catena_values::Text;
use std::any::Any;
use std::rc::Rc;
use tiers::Versions;
use watching::Watchers;

/// Runs code. It stays on its thread; only its [alarm](Meter::alarm) crosses.
///
/// Each part has the methods that need nothing else. The machine's own are those that run code.
pub struct Machine {
    /// The data stack.
    pub stack: Stack,
    /// The variables of all languages.
    pub variables: Variables,
    /// What variables held before the running children gave them other values.
    pub bindings: Bindings,
    /// What each language keeps for itself.
    pub states: States,
    /// The console and the host.
    pub io: Io,
    /// What the user has chosen.
    pub settings: Settings,
    /// The limits, and what has been used of them.
    pub meter: Meter,
    /// The files that have been loaded, and the words that languages share.
    pub linker: Linker,
    calls: Calls,
    versions: Versions,
    native: native::Runtime,
    watchers: Watchers,
}

/// What is chosen before anything runs.
#[derive(Default)]
pub struct Settings {
    /// Whether words have their original interpreter's meaning where it departs from the manual.
    pub compat: bool,
    /// The program's own arguments.
    pub arguments: Vec<Text>,
    /// When code moves up a tier.
    pub tiers: Tiers,
}

impl Machine {
    /// A machine with an empty stack and no limits.
    pub fn new(host: Box<dyn Host>) -> Machine {
        Machine {
            stack: Stack::default(),
            variables: Variables::default(),
            bindings: Bindings::default(),
            states: States::default(),
            io: Io::new(host),
            settings: Settings::default(),
            meter: Meter::default(),
            linker: Linker::default(),
            calls: Calls::default(),
            versions: Versions::default(),
            native: native::Runtime::default(),
            watchers: Watchers::default(),
        }
    }

    /// Short for [`States::get`], where no other part is needed at the same time.
    #[inline]
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.states.get()
    }

    /// Has the code called as soon as the running word returns.
    pub fn call(&mut self, code: Rc<Code>) {
        self.calls.request = Some(Request::Call(code));
    }

    /// Says that a name may mean something else from now on. Code that inlined it is given up.
    pub fn redefine(&mut self, name: &Name) {
        if name.change() {
            self.invalidate();
        }
    }

    /// Says that names now have the meanings that go with this number. Code is optimised for each scope apart.
    pub fn set_scope(&mut self, scope: u32) {
        if scope != self.scope() {
            self.versions.set_scope(scope);
            self.calls.request_recheck();
        }
    }

    /// The scope in which names are to be looked up. While code is optimised, it is the one that the code will have.
    #[inline]
    pub fn scope(&self) -> u32 {
        self.versions.stamp as u32
    }

    /// Sets who hears of each call. Only plain code runs while anyone does.
    pub fn observe(&mut self, observer: Option<Observer>) {
        self.watchers.observer = observer;
        self.invalidate();
    }

    /// Gives up all optimised code. Each running frame goes back to plain code when it is next on top.
    pub fn invalidate(&mut self) {
        self.versions.clear();
        self.calls.request_recheck();
    }
}
