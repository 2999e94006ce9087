//! The machine: its state, and what words may ask of it.

mod console;
mod continuations;
mod faults;
mod frames;
mod interpreter;
mod linking;
mod metering;
pub mod native;
mod registers;
mod stack;
mod states;
mod tiers;
mod watching;

pub use continuations::{Continuation, Fiber, Frames};
pub use linking::Library;
pub use stack::Stack;
pub use tiers::Tiers;
pub use watching::Step;

use crate::limits::{Alarm, Limits};
use crate::{Cause, Code, Fault, Host, Language, Name, Result, Source, Text, Value, Variable, memory};
use faults::Handler;
use frames::Frame;
use std::any::Any;
use std::io;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use tiers::Versions;

/// Hears the name of each word that a program calls.
pub type Observer = fn(&mut Machine, &str);

/// What a word wants done once it has returned. Words never touch the frames themselves.
enum Request {
    Call(Rc<Code>),
    /// A call for which the version has been chosen.
    Enter(Rc<Code>),
    Frames(continuations::FrameWork),
    /// The stamp has changed, so the running code may no longer be valid.
    Recheck,
}

/// Runs code. It stays on its thread; only its [alarm](Machine::alarm) crosses.
pub struct Machine {
    /// The data stack.
    pub stack: Stack,
    /// The world outside.
    pub host: Box<dyn Host>,
    /// Whether words have their original interpreter's meaning where it departs from the manual.
    pub compat: bool,
    /// The program's own arguments.
    pub arguments: Vec<Text>,
    /// The bounds on each [metered](Machine::metered) piece of work.
    pub limits: Limits,
    /// When code moves up a tier.
    pub tiers: Tiers,
    /// The languages that can call each other.
    pub languages: &'static [&'static dyn Language],
    linker: linking::Linker,
    held: Stack,
    variables: Vec<Value>,
    /// The frames that wait. The running one is here only while the interpreter's loop does not have it.
    frames: Vec<Frame>,
    handlers: Vec<Handler>,
    request: Option<Request>,
    /// The variable that is about to get the running word's result.
    destination: Option<Variable>,
    versions: Versions,
    native: native::Runtime,
    observer: Option<Observer>,
    watch: Option<Box<watching::Watch>>,
    steps: u64,
    alarm: Arc<Alarm>,
    bytes_used: isize,
    is_mid_line: bool,
    files: Vec<Rc<Source>>,
    states: states::States,
}

impl Machine {
    /// A machine with an empty stack and no limits.
    pub fn new(host: Box<dyn Host>) -> Machine {
        Machine {
            stack: Stack::default(),
            host,
            compat: false,
            arguments: Vec::new(),
            limits: Limits::default(),
            tiers: Tiers::default(),
            languages: &[],
            linker: linking::Linker::default(),
            held: Stack::default(),
            variables: Vec::new(),
            frames: Vec::new(),
            handlers: Vec::new(),
            request: None,
            destination: None,
            versions: Versions::default(),
            native: native::Runtime::default(),
            observer: None,
            watch: None,
            steps: 0,
            alarm: Arc::default(),
            bytes_used: 0,
            is_mid_line: false,
            files: Vec::new(),
            states: states::States::default(),
        }
    }

    /// This machine's one value of a type, made at first use. Languages and their libraries keep their state here.
    #[inline]
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.state_and_variables().0
    }

    /// The [state](Machine::state), and the values of the variables by [index](Variable::index).
    #[inline]
    pub fn state_and_variables<T: Any + Default>(&mut self) -> (&mut T, &mut [Value]) {
        (self.states.get(), &mut self.variables)
    }

    /// Those, and the stack.
    #[inline]
    pub fn parts<T: Any + Default>(&mut self) -> (&mut T, &mut [Value], &mut Stack) {
        (self.states.get(), &mut self.variables, &mut self.stack)
    }

    /// Lets errors in code strings point into this file.
    pub fn add_file(&mut self, source: Rc<Source>) {
        self.files.retain(|file| file.name != source.name);
        self.files.push(source);
    }

    /// Reads a file that a program names: from the folder of the file `from` if it is there, else as it stands.
    pub fn load_file(&mut self, path: &str, from: &Source) -> Result<Rc<Source>> {
        let beside = from.name.as_deref().and_then(|name| Some(Path::new(name).parent()?.join(path)));
        let path = beside.filter(|beside| self.host.exists(beside).unwrap_or(false)).unwrap_or_else(|| path.into());
        let name = path.display().to_string();
        let bytes = self.host.read_file(&path).map_err(|error| Fault::io(format_args!("read {name}"), &error))?;
        let source = Source::file(&name, &crate::source_file::decode(&name, &bytes)?);
        self.add_file(source.clone());
        Ok(source)
    }

    /// The fault that ends the program with a status, unless the host refuses that.
    pub fn exit(&mut self, status: i32) -> Fault {
        self.host
            .allow_exit()
            .map_or_else(|error| Fault::io("end the process", &error), |()| Fault::of(Cause::Exit(status)))
    }

    /// Whether a file or folder is there. A path that cannot be one is not.
    pub fn file_exists(&mut self, path: &str) -> Result<bool> {
        self.host.exists(Path::new(path)).or_else(|error| match error.kind() {
            io::ErrorKind::PermissionDenied => Err(Fault::io(format_args!("look for {path}"), &error)),
            _ => Ok(false),
        })
    }

    /// The UTF-8 text of a file.
    pub fn read_text(&mut self, path: &Path) -> Result<String> {
        let text = self.host.read_file(path).and_then(|bytes| {
            String::from_utf8(bytes).map_err(|_| io::Error::new(io::ErrorKind::InvalidData, "it is not UTF-8 text"))
        });
        text.map_err(|error| Fault::io(format_args!("read {}", path.display()), &error))
    }

    /// A new variable, which holds null.
    pub fn new_variable(&mut self) -> Variable {
        // A language also keeps a name for it, in a table or two.
        memory::charge(size_of::<Value>() + 200);
        self.variables.push(Value::NULL);
        self.native.variables = self.variables.as_mut_ptr().expose_provenance();
        Variable(self.variables.len() as u32 - 1)
    }

    /// The value of a variable, to read or set.
    #[inline]
    pub fn variable(&mut self, variable: Variable) -> &mut Value {
        &mut self.variables[variable.0 as usize]
    }

    /// Changes a container that a word is about to leave on the stack.
    ///
    /// If the result is going straight back into the variable that still holds the container, the variable
    /// lets go first, so that nothing is copied. `change` must leave the container as it was if it fails.
    #[inline]
    pub fn edit(&mut self, mut container: Value, change: impl FnOnce(&mut Value) -> Result<()>) -> Result<Value> {
        let Some(variable) = self.destination.filter(|variable| self.variable(*variable).is(&container)) else {
            return change(&mut container).map(|()| container);
        };
        *self.variable(variable) = Value::NULL;
        if let Err(fault) = change(&mut container) {
            *self.variable(variable) = container;
            return Err(fault);
        }
        Ok(container)
    }

    /// Has the code called as soon as the running word returns.
    pub fn call(&mut self, code: Rc<Code>) {
        self.request = Some(Request::Call(code));
    }

    /// Says that a name may mean something else from now on. Code that inlined it is given up.
    pub fn redefine(&mut self, name: &Name) {
        if name.change() {
            self.invalidate();
        }
    }

    /// Says that names now have the meanings that go with this number. Code is optimised for each scope apart.
    pub fn set_scope(&mut self, scope: u32) {
        self.versions.set_scope(scope);
        self.request.get_or_insert(Request::Recheck);
    }

    /// Sets who hears of each call. Only plain code runs while anyone does.
    pub fn observe(&mut self, observer: Option<Observer>) {
        self.observer = observer;
        self.invalidate();
    }

    /// Gives up all optimised code. Each running frame goes back to plain code when it is next on top.
    pub fn invalidate(&mut self) {
        self.versions.clear();
        self.request.get_or_insert(Request::Recheck);
    }
}
