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
