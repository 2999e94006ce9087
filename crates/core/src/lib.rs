//! The engine under catena's languages: values, bytecode, optimiser and interpreter.
//!
//! This crate names no language. A front end implements [`Language`], declares its words with
//! [`words!`], and lowers source text to [`Code`] with an [`Assembler`]. A [`Machine`] runs it.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

pub mod big;
pub mod code;
pub mod fault;
pub mod host;
pub mod limits;
pub mod memory;
pub mod memory_host;
pub mod number;
pub mod primes;
pub mod regex;
pub mod scanner;
pub mod sorting;
pub mod source_file;
pub mod strings;
pub mod threads;
pub mod tooling;
pub mod value;
pub mod word;

mod language;
mod machine;
mod optimiser;
mod source;

pub use code::{Assembler, Code, Label, Meaning, Name, Op, Quotation, Slot, Variable};
pub use fault::{Cause, Fault, Result};
pub use host::{Host, Warning};
pub use language::{Intake, Language};
pub use machine::native;
pub use machine::{Continuation, Fiber, Frames, Library, Machine, Stack, Step, Tiers};
pub use source::{Source, Span};
pub use value::{AtomKind, Equality, Export, Keys, List, Object, Record, Text, Value, View};
pub use word::{Body, Fast, Operand, Topic, Word};
