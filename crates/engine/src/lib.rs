//! The engine under catena's languages: bytecode, optimiser and interpreter.
//!
//! This crate names no language. A front end implements [`Language`], declares its words with
//! [`words!`], and lowers source text to [`Code`] with an [`Assembler`]. A [`Machine`] runs it.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

pub mod code;
pub mod host;
pub mod memory_host;
pub mod tooling;
pub mod word;

mod language;
mod machine;
mod optimiser;

pub use code::{Assembler, Code, Label, Meaning, Name, Op, Quotation, Slot};
pub use host::Host;
pub use language::{Facts, Language};
pub use machine::native;
pub use machine::{
    Batch, Bindings, Bound, Continuation, Fiber, Frames, Io, Library, Linker, Machine, Memo, Meter, Settings, Stack,
    States, Step, Tiers, Variables,
};
pub use word::{Body, Context, Fast, Lanewise, Operand, Topic, Word};
