//! How the command ends when it does not succeed, and how it talks on standard error.

use catena::{Diagnostic, ErrorKind};
use std::io::{self, IsTerminal, Write};

pub const INTERRUPTED: i32 = 130;

pub enum Failure {
    /// The command line makes no sense.
    WrongCall(String),
    /// A file cannot be read.
    Io(String),
    Engine(catena::Error),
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
        }
        match self {
            Failure::WrongCall(_) => 2,
            Failure::Engine(error) if error.kind() == ErrorKind::Cancelled => INTERRUPTED,
            Failure::Io(_) | Failure::Engine(_) => 1,
        }
    }
}

pub fn show(diagnostic: &Diagnostic) {
    let wants_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    say(&diagnostic.render(wants_colour));
}

/// Unlike `eprintln!`, it does not panic when nobody listens.
pub fn say(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}
