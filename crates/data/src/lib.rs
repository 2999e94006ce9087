//! The data formats of catena, read straight into the engine's values.
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

pub mod json;

mod numeral;
mod search;
mod text_cache;
