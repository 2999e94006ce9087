//! What the `catena` command's tools are made of: reference, checker, test runner, prompt and tracer.
//!
//! Each works alike for all the languages. Texts that are meant for people may change from one release to the next.

mod checking;
mod glimpse;
mod reference;
mod session;
mod testing;
mod watching;

pub use checking::{Checker, Outline, Role, Token};
pub use reference::{Entry, glyphs};
pub use session::Session;
pub use testing::{TestOutcome, run_tests};
pub use watching::Watcher;

/// The text of a program file in UTF-8 or UTF-16, with plain line ends. Errors call it `name`.
pub fn decode_program(name: &str, bytes: &[u8]) -> Result<String, crate::Error> {
    catena_toolbox::source_file::decode(name, bytes).map_err(|fault| crate::Error::from_fault(&fault))
}
