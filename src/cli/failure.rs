//! How the command ends when it does not succeed, and how it talks on standard error.

use catena::{Diagnostic, ErrorKind};
use std::io::{self, IsTerminal, Write};

pub const INTERRUPTED: i32 = 130;

pub enum Failure {
    /// The command line makes no sense.
    WrongCall(String),
    /// A file cannot be read or written.
    Io(String),
    Engine(catena::Error),
    /// The user knows already, and this is the status.
    Told(i32),
}

impl From<catena::Error> for Failure {
    fn from(error: catena::Error) -> Failure {
        Failure::Engine(error)
    }
}

impl Failure {
    /// Tells the user, and gives the exit status.
    pub fn report(&self) -> i32 {
        match self {
            Failure::WrongCall(message) | Failure::Io(message) => say(&format!("error: {message}")),
            Failure::Engine(error) if let ErrorKind::Exit(status) = error.kind() => return status,
            Failure::Engine(error) => show(error.diagnostic()),
            Failure::Told(status) => return *status,
        }
        match self {
            Failure::WrongCall(_) => 2,
            Failure::Engine(error) if error.kind() == ErrorKind::Cancelled => INTERRUPTED,
            _ => 1,
        }
    }
}

pub fn wants_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn show(diagnostic: &Diagnostic) {
    say(&diagnostic.render(wants_colour()));
}

/// Writes a line of a tool's result.
pub fn print(line: &str) -> Result<(), Failure> {
    written(writeln!(io::stdout(), "{line}"))
}

/// What came of writing to standard output. Nobody may be listening, and that is no fault.
pub fn written(outcome: io::Result<()>) -> Result<(), Failure> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Io(format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Unlike `eprintln!`, it does not panic when nobody listens.
pub fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
