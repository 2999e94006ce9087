//! Tables as columns, and the kernels that work on them.
//!
//! A [`Vector`] has one value for each of a number of *lanes*. The rows of a file are the lanes of one vector, and so
//! are its groups. A vector of lists is the vector of all their items, and for each item the lane that *owns* it:
//!
//! ```text
//! the lists      [5 7]  []  [6]
//! items          5 6 7
//! owners         0 2 0
//! ```
//!
//! So grouping moves no row, and summing each group is one pass. A whole table is a vector of one list, and a kernel
//! that sorts the rows of each group also sorts a table. At the leaves are [`Column`]s, which hold no counted value:
//! any thread may read them, a [`Page`] at a time, and a page may wait on disk.
//!
//! A kernel gives exactly what the words would, or [`Stop::Unsuited`], and then the words run on real values.
//! This crate names no language. It is an internal part of the `catena` package, and makes no promise of stability.

pub mod workers;

mod column;
mod dictionary;
mod entries;
mod folding;
mod grouping;
mod page;
mod rows;
mod selecting;
mod sorting;
mod spill;
mod stop;
mod store;
mod stored;
mod texts;
mod vector;

pub use column::{Column, Conversion, scan};
pub use dictionary::Sameness;
pub use entries::Entries;
pub use grouping::Distinct;
pub use page::{Cell, NO_LANE, Page};
pub use rows::{Rows, Shapes};
pub use selecting::Position;
pub use stop::{Outcome, Stop, require};
pub use store::{Store, Tuning};
pub use stored::Stored;
pub use texts::Texts;
pub use vector::Vector;
