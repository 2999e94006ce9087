//! The data formats of catena, read straight into the engine's values.
//!
//! ```
//! use catena_data::{Format, json};
//!
//! let orders = catena_data::read(Format::Csv, "orders.csv", &mut "zip,price\n01234,2.50\n".as_bytes())?;
//! let mut text = String::new();
//! json::write(&orders, &json::Style::SPACED, &mut text)?;
//! assert_eq!(text, r#"[{"zip": "01234", "price": 2.5}]"#);
//! # Ok::<(), catena_core::Fault>(())
//! ```
//!
//! It is an internal part of the `catena` package, and makes no promise of stability.

pub mod json;

mod blocks;
mod csv;
mod format;
mod numeral;
mod search;
mod text_cache;

pub use format::{Format, read};
