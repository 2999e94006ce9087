//! The engine that a Rust program embeds.

mod data;
mod words;

pub use words::HostWord;

use crate::convert::{from_value, to_value};
use crate::host::SystemHost;
use crate::{Error, Language, Limits, Options};
use catena_data::json;
use catena_engine::{Code, Machine, Stack};
use catena_values::limits::{Alarm, Limit};
use catena_values::{Fault, List, Source, Warning};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::Cell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;

/// A program that an engine has compiled, and that engine alone can run.
pub struct Program {
    code: Rc<Code>,
    pub(crate) source: Rc<Source>,
    language: Language,
    /// Tells the engine.
    alarm: Arc<Alarm>,
    has_run: Cell<bool>,
}

impl Program {
    pub(crate) fn run_on(&self, machine: &mut Machine) -> catena_values::Result<()> {
        if !Arc::ptr_eq(&self.alarm, machine.meter.alarm()) {
            return Err(Fault::new("the program was compiled by another engine"));
        } else if self.has_run.replace(true) {
            self.code.language.rewind(machine);
        }
        machine.linker.set_program(&self.source);
        machine.run(self.code.clone())
    }
}

/// Runs programs, one after another, on one stack and one set of definitions.
///
/// An engine stays on the thread that made it. Only its [`Canceller`] may cross to another.
pub struct Engine {
    pub(crate) machine: Machine,
    /// The language that ran last, in whose way the stack is shown.
    pub(crate) language: Language,
}

impl Default for Engine {
    fn default() -> Engine {
        Engine::new()
    }
}

impl Engine {
    /// An engine with the default [`Options`] and [`Limits`].
    pub fn new() -> Engine {
        Engine::with_options(Options::default())
    }

    /// An engine with these options and the default [`Limits`].
    pub fn with_options(options: Options) -> Engine {
        let output = options.output.unwrap_or_else(|| Box::new(io::sink()));
        let input = options.input.unwrap_or_else(|| Box::new(io::empty()));
        let mut host = SystemHost::new(options.system_access, options.on_warning, output, input);
        host.may_open_window = options.window;
        let mut machine = Machine::new(Box::new(host));
        (machine.settings.compat, machine.linker.languages) = (options.compat, Language::FRONT_ENDS);
        if !options.only_interprets {
            #[cfg(feature = "jit")]
            machine.set_backend(Box::<catena_jit::Cranelift>::default());
        }
        machine.meter.limits = Limits::default().in_force();
        Engine { machine, language: Language::Forthic }
    }

    /// Sets the limits for all that follows.
    pub fn set_limits(&mut self, limits: Limits) {
        self.machine.meter.limits = limits.in_force();
    }

    /// Sets the arguments that programs see. A language that has no way to see them gives a warning.
    pub fn set_arguments(&mut self, arguments: &[impl AsRef<str>]) {
        self.machine.settings.arguments = arguments.iter().map(|argument| argument.as_ref().into()).collect();
    }

    /// A handle by which any thread can stop this engine.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.machine.meter.alarm().clone())
    }

    /// Pushes a value. Structs and maps become records, sequences and tuples lists, and `None` null.
    pub fn push(&mut self, value: impl Serialize) -> Result<(), Error> {
        self.metered(|machine| to_value(&value).map(|value| machine.stack.push(value)))
    }

    /// Takes the top value. If it is not a `T`, it stays.
    pub fn pop<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        self.metered(|machine| {
            let top = machine
                .stack
                .as_slice()
                .last()
                .ok_or_else(|| Fault::new("there is no value to take: the stack is empty"))?;
            from_value(top).inspect(|_| drop(machine.stack.pop()))
        })
    }

    /// How many values are on the stack.
    pub fn depth(&self) -> usize {
        self.machine.stack.depth()
    }

    /// Empties the stack.
    pub fn clear(&mut self) {
        // Emptying cannot fail, but its memory must be credited, and a cancel is for the next thing that can.
        self.machine.accounted(|machine| machine.stack = Stack::default());
    }

    /// Compiles a program and runs it.
    pub fn run(&mut self, language: Language, name: &str, program: &str) -> Result<(), Error> {
        self.compile(language, name, program).and_then(|program| self.execute(&program))
    }

    /// Runs a compiled program, on the stack as it is. Its variables keep their values from one run to the next.
    ///
    /// After an error the engine can run again, with the stack as the program left it.
    pub fn execute(&mut self, program: &Program) -> Result<(), Error> {
        self.language = program.language;
        self.metered(|machine| program.run_on(machine))
    }

    /// Compiles a program. Errors call it `name`. A first line that starts with `#!` is skipped.
    pub fn compile(&mut self, language: Language, name: &str, program: &str) -> Result<Program, Error> {
        let front_end = language.front_end();
        if !(self.machine.settings.arguments.is_empty() || front_end.facts().takes_arguments) {
            let message = format!("{} ignores its arguments", front_end.facts().name);
            self.machine.io.host.warn(Warning {
                message,
                hint: Some("push the values instead, with --push".into()),
                span: None,
            });
        }
        self.metered(|machine| {
            let source = Source::file(name, program);
            machine.linker.add_file(source.clone());
            machine.linker.set_program(&source);
            let code = front_end.compile(machine, &source)?;
            Ok(Program { code, source, language, alarm: machine.meter.alarm().clone(), has_run: Cell::new(false) })
        })
    }

    /// The whole stack as one line of JSON, bottom first. A value that JSON lacks is an object with one
    /// field whose name starts with `$`, such as `{"$date": "2024-02-29"}`.
    pub fn stack_as_json(&mut self) -> Result<String, Error> {
        let has_records = self.language.front_end().facts().exports_records;
        let style = if has_records { json::Style::TAGGED } else { json::Style::TAGGED_WITHOUT_RECORDS };
        self.metered(|machine| {
            let (stack, mut text) = (List::from_slice(machine.stack.as_slice())?, String::new());
            json::write(stack.as_value(), &style, &mut text).map(|()| text)
        })
    }

    /// Prints [the stack as JSON](Engine::stack_as_json) to the [output](Options::output), on a line of its own.
    pub fn print_stack_as_json(&mut self) -> Result<(), Error> {
        let line = self.stack_as_json()? + "\n";
        self.metered(|machine| machine.io.end_line().and_then(|()| machine.io.print(&line)))
    }

    /// Prints the stack to the [output](Options::output), as the language that ran last does at a program's end.
    pub fn print_stack(&mut self) -> Result<(), Error> {
        let front_end = self.language.front_end();
        self.metered(|machine| front_end.print_stack(machine))
    }

    /// Waits until the user closes the [window](Options::window), if a program left one open. Cancelling and the
    /// time limit end the wait with an error. On macOS the window appears only now, and needs the main thread.
    pub fn wait_for_window(&mut self) -> Result<(), Error> {
        self.metered(|machine| {
            machine.io.host.wait_for_viewer();
            Ok(())
        })
    }

    /// The type of a Cat expression, in normal form. It sees the definitions of Cat programs that have run.
    pub fn cat_type(&mut self, expression: &str) -> Result<String, Error> {
        self.metered(|machine| catena_cat::type_of(machine, &Source::file("(expression)", expression)))
    }

    pub(crate) fn metered<T>(
        &mut self,
        work: impl FnOnce(&mut Machine) -> catena_values::Result<T>,
    ) -> Result<T, Error> {
        self.machine
            .metered(|machine| {
                work(machine)
                    .inspect_err(|_| Language::FRONT_ENDS.iter().for_each(|language| language.recover(machine)))
            })
            .map_err(|fault| Error::from_fault(&fault))
    }

    /// For this project's own tests. It is no part of the API, and may change in any release.
    #[doc(hidden)]
    pub fn internals(&mut self) -> &mut Machine {
        &mut self.machine
    }
}

/// Stops an [`Engine`] from any thread.
#[derive(Clone, Debug)]
pub struct Canceller(Arc<Alarm>);

impl Canceller {
    /// Ends what the engine is doing, or else the next thing that it does, with [`ErrorKind::Cancelled`](crate::ErrorKind).
    pub fn cancel(&self) {
        self.0.ring(Limit::Cancelled);
    }
}
