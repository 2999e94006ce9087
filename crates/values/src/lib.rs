//! The ground floor of catena: values and numbers, the memory account that they are charged to, the limits of a run,
//! and faults. It knows of no code and no machine.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

pub mod big;
pub mod fault;
pub mod limits;
pub mod memory;
pub mod number;
pub mod threads;
pub mod value;

mod intake;
mod source;
mod warning;

pub use fault::{Cause, Fault, Result};
pub use intake::Intake;
pub use source::{Source, Span};
pub use value::{AtomKind, End, Equality, Export, Identity, Keys, List, Object, Record, Text, Value, Variable, View};
pub use warning::Warning;
