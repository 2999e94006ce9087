//! One fast engine for four stack languages: Cat, F♭, Forthic and yöctọ.
//!
//! An [`Engine`] runs programs on one stack. By default they are in a sandbox: they reach no file, environment
//! variable, login name or window, and cannot end the process. [`Limits`] bound their time, steps and memory.
//!
//! ```
//! use catena::{Engine, ErrorKind, Language, Limits};
//! use std::collections::BTreeMap;
//!
//! let mut engine = Engine::new();
//! engine.set_limits(Limits::default().steps(100_000).memory(10 << 20));
//! engine.define("RATE", |region: String| if region == "north" { 20 } else { 10 })?;
//! engine.use_library(Language::Cat, "tax.cat", "define percent { mul_int 100 div_int }")?;
//!
//! let rule = engine.compile(Language::Forthic, "rule", "RATE SWAP 'cents' REC@ percent")?;
//! for (region, tax) in [("north", 70), ("south", 35)] {
//!     engine.push(BTreeMap::from([("cents", 350)]))?;
//!     engine.push(region)?;
//!     engine.execute(&rule)?;
//!     assert_eq!(engine.pop::<i64>()?, tax);
//! }
//!
//! let error = engine.run(Language::FFlat, "endless", "f: [ f ] ; f").unwrap_err();
//! assert_eq!(error.kind(), ErrorKind::StepLimit);
//! # Ok::<(), catena::Error>(())
//! ```
//!
//! | feature, on by default | brings |
//! | --- | --- |
//! | `jit` | Machine code for hot code, by Cranelift |
//! | `window` | A window for Cat's turtle |
//! | `cli` | The `catena` command |

pub mod tools;

mod captured;
mod convert;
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

pub use captured::Captured;
pub use diagnostic::{Diagnostic, Error, ErrorKind, Place, Severity};
pub use engine::{Canceller, Engine, HostWord, Program};
pub use format::Format;
pub use input::Input;
pub use language::Language;
pub use limits::Limits;
pub use options::Options;
pub use output::Output;
