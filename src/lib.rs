//! One fast engine for stack languages.
//!
//! ```
//! use catena::{Engine, Input, Language};
//!
//! let orders = "item,cents\ntea,350\ncake,425\n";
//! let mut engine = Engine::new();
//! engine.read(Language::Forthic, &Input::named("orders.csv"), orders.as_bytes())?;
//! engine.run(Language::Forthic, "total", r#" "'cents' REC@" MAP + "#)?;
//! assert_eq!(engine.stack_as_json()?, "[775]");
//! # Ok::<(), catena::Error>(())
//! ```

mod diagnostic;
mod engine;
mod files;
mod format;
mod host;
mod input;
mod language;
mod limits;
mod options;
mod output;
#[cfg(feature = "window")]
mod window;

pub use diagnostic::{Diagnostic, Error, ErrorKind, Place};
pub use engine::{Canceller, Engine, Program};
pub use format::Format;
pub use input::Input;
pub use language::Language;
pub use limits::Limits;
pub use options::Options;
pub use output::Output;
