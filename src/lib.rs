//! One fast engine for stack languages.
//!
//! ```
//! use catena::{Engine, Format, Language};
//!
//! let orders = "item,cents\ntea,350\ncake,425\n";
//! let mut engine = Engine::new();
//! engine.push_data(Format::Csv, "orders.csv", orders.as_bytes())?;
//! engine.run(Language::Forthic, "total", r#" "'cents' REC@" MAP + "#)?;
//! assert_eq!(engine.stack_as_json()?, "[775]");
//! # Ok::<(), catena::Error>(())
//! ```

mod diagnostic;
mod engine;
mod files;
mod host;
mod kinds;
mod limits;
#[cfg(feature = "window")]
mod window;

pub use diagnostic::{Diagnostic, Error, ErrorKind, Place};
pub use engine::{Canceller, Engine, Options};
pub use kinds::{Format, Language};
pub use limits::Limits;
