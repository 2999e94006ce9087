//! How an engine is set up.

use crate::Diagnostic;
use crate::host::WarningHandler;
use std::io::{BufRead, Write};

/// How an [`Engine`](crate::Engine) is set up.
#[derive(Default)]
pub struct Options {
    pub(crate) compat: bool,
    pub(crate) system_access: bool,
    pub(crate) window: bool,
    pub(crate) only_interprets: bool,
    pub(crate) on_warning: Option<WarningHandler>,
    pub(crate) output: Option<Box<dyn Write>>,
    pub(crate) input: Option<Box<dyn BufRead>>,
}

impl Options {
    /// Gives words their original interpreter's meaning where that departs from its manual.
    pub fn compat(mut self, compat: bool) -> Options {
        self.compat = compat;
        self
    }

    /// Whether hot code is compiled to machine code, as it is by default where the `jit` feature is on and the
    /// system allows it. Results are the same either way.
    pub fn jit(mut self, compiles: bool) -> Options {
        self.only_interprets = !compiles;
        self
    }

    /// Lets programs reach files, the environment and the login name, and ask to end the process. By default they cannot.
    pub fn system_access(mut self, allowed: bool) -> Options {
        self.system_access = allowed;
        self
    }

    /// Lets programs that have [system access](Options::system_access) show their drawing in a window, where there
    /// is a display and the `window` feature is on. By default they cannot.
    pub fn window(mut self, allowed: bool) -> Options {
        self.window = allowed;
        self
    }

    /// Sets where programs print. By default what they print is dropped.
    pub fn output(mut self, output: impl Write + 'static) -> Options {
        self.output = Some(Box::new(output));
        self
    }

    /// Sets what programs read from the console. By default there is nothing to read.
    pub fn input(mut self, input: impl BufRead + 'static) -> Options {
        self.input = Some(Box::new(input));
        self
    }

    /// Sets who hears of warnings. By default nobody does.
    pub fn on_warning(mut self, handler: impl FnMut(&Diagnostic) + 'static) -> Options {
        self.on_warning = Some(Box::new(handler));
        self
    }
}
