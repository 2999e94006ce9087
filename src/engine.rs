//! The engine that a Rust program embeds.

use crate::host::{SystemHost, WarningHandler};
use crate::{Diagnostic, Error, Format, Language, Limits};
use catena_core::limits::{Alarm, Limit};
use catena_core::{List, Machine, Source, Value};
use catena_data::json;
use std::io::Read;
use std::sync::Arc;

/// How an [`Engine`] is set up.
#[derive(Default)]
pub struct Options {
    compat: bool,
    system_access: bool,
    on_warning: Option<WarningHandler>,
}

impl Options {
    /// Gives words their original interpreter's meaning where that departs from its manual.
    pub fn compat(mut self, compat: bool) -> Options {
        self.compat = compat;
        self
    }

    /// Lets programs reach files and the environment. By default they cannot.
    pub fn system_access(mut self, allowed: bool) -> Options {
        self.system_access = allowed;
        self
    }

    /// Sets who hears of warnings. By default nobody does.
    pub fn on_warning(mut self, handler: impl FnMut(&Diagnostic) + 'static) -> Options {
        self.on_warning = Some(Box::new(handler));
        self
    }
}

/// Runs programs, one after another, on one stack and one set of definitions.
///
/// An engine stays on the thread that made it. Only its [`Canceller`] may cross to another.
pub struct Engine {
    machine: Machine,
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
        let mut machine = Machine::new(Box::new(SystemHost::new(options.system_access, options.on_warning)));
        machine.compat = options.compat;
        machine.limits = Limits::default().in_force();
        Engine { machine }
    }

    /// Sets the limits for all that follows.
    pub fn set_limits(&mut self, limits: Limits) {
        self.machine.limits = limits.in_force();
    }

    /// A handle by which any thread can stop this engine.
    pub fn canceller(&self) -> Canceller {
        Canceller(self.machine.alarm().clone())
    }

    /// Pushes a string.
    pub fn push_text(&mut self, text: &str) -> Result<(), Error> {
        self.push(|| Ok(text.into()))
    }

    /// Reads data and pushes it as one value. Errors call the input `name`.
    pub fn push_data(&mut self, format: Format, name: &str, mut input: impl Read) -> Result<(), Error> {
        self.push(|| catena_data::read(format.reader(), name, &mut input))
    }

    fn push(&mut self, make: impl FnOnce() -> catena_core::Result<Value>) -> Result<(), Error> {
        self.metered(|machine| make().map(|value| machine.stack.push(value)))
    }

    /// Runs a program. Errors call it `name`. A first line that starts with `#!` is skipped.
    ///
    /// After an error the engine can run again, with the stack as the program left it.
    pub fn run(&mut self, language: Language, name: &str, program: &str) -> Result<(), Error> {
        let front_end = language.front_end();
        self.metered(|machine| {
            let source = Source::file(name, program.strip_prefix('\u{feff}').unwrap_or(program));
            machine.add_file(source.clone());
            let code = front_end.compile(machine, &source)?;
            machine.run(code).inspect_err(|_| front_end.recover(machine))
        })
    }

    /// The whole stack as one line of JSON, bottom first. A value that JSON lacks is an object with one
    /// field whose name starts with `$`, such as `{"$date": "2024-02-29"}`.
    pub fn stack_as_json(&mut self) -> Result<String, Error> {
        self.metered(|machine| {
            let (stack, mut text) = (List::from_slice(machine.stack.as_slice())?, String::new());
            json::write(stack.as_value(), &json::Style::TAGGED, &mut text).map(|()| text)
        })
    }

    /// The stack as a language shows it when a program has ended.
    pub fn show_stack(&mut self, language: Language) -> Result<String, Error> {
        self.metered(|machine| language.front_end().show_stack(machine))
    }

    fn metered<T>(&mut self, work: impl FnOnce(&mut Machine) -> catena_core::Result<T>) -> Result<T, Error> {
        self.machine.metered(work).map_err(|fault| Error::from_fault(&fault))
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
