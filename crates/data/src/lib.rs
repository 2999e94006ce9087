//! The data formats of catena, read straight into the engine's values and written from them.
//!
//! ```
//! use catena_data::{Request, json};
//!
//! let request = Request::named("orders.csv");
//! let orders = catena_data::read(&request, &mut "zip;price\n01234;2,50\n".as_bytes(), &mut Vec::new())?;
//! let mut text = String::new();
//! json::write(&orders, &json::Style::SPACED, &mut text)?;
//! assert_eq!(text, r#"[{"zip": "01234", "price": 2.5}]"#);
//! # Ok::<(), catena_values::Fault>(())
//! ```
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

pub mod json;
pub mod write;

mod blocks;
mod csv;
mod decoding;
mod intake;
mod numeral;
mod parallel;
mod read;
mod request;
mod search;
mod simd;
mod table;
mod text_cache;
mod workbook;

pub use intake::adopt;
pub use read::{each, read};
pub use request::{Encoding, Event, Format, Mark, Request};
