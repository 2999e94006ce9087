//! What the words of several languages share. Everything here keeps to the limits of the running machine.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

pub mod files;
pub mod primes;
pub mod regex;
pub mod scanner;
pub mod sorting;
pub mod source_file;
pub mod strings;
