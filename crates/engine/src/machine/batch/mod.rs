//! Runs code for all the items of a table at once.
//!
//! A [`Batch`] steps through plain code as the interpreter does, but each value on its stack is a [`Vector`], with a
//! lane for each item. Words with a kernel work on whole columns, and other words without effects are called for each
//! lane, on all cores. Code that is run for the items of each lane gets a new level, with a lane for each of those:
//!
//! ```text
//!                             lanes       the top of the stack
//! "store" GROUP-BY-FIELD      1           one record of groups
//! "TOTAL" MAP                 100         the rows of each store
//!     "AMOUNT" MAP            1,000,000   each row
//!         "price" REC@        1,000,000   a column
//!     +                       100         a sum for each store
//! ```
//!
//! A batch changes nothing until it has ended. So at a word with an effect, a variable that passes from one item to the
//! next, or any error, it simply gives up, and the words run in the ordinary way and in the ordinary order.

mod branching;
mod formula;
mod lanewise;
mod levels;
mod starting;
mod walking;

pub use levels::Memo;
pub(super) use starting::watch_for_tables;

use super::Machine;
use crate::Word;
use catena_tables::{Entries, Outcome, Stop, Vector, require};
use catena_values::Value;
use catena_values::value::Family;
use lanewise::Pending;
use levels::Level;
use std::rc::Rc;

/// See [`Vector::nesting`].
const MOST_NESTING: usize = 64;

/// What a batch has on its stack.
#[derive(Clone)]
enum Item {
    Vector(Vector),
    /// Results that a column cannot hold, such as matches. They are worked out again with whatever is made of them.
    Pending(Rc<Pending>),
    /// The running result of a fold, and what has been added to it.
    Total(Option<Vector>),
}

/// Code that is running for many lanes. Kernels work on its stack.
pub struct Batch<'a> {
    machine: &'a mut Machine,
    level: Level,
    outer: Vec<Level>,
    /// The word whose kernel is running.
    word: &'static Word,
    /// They must not fail either, even if nothing is made of them.
    pending: Vec<Rc<Pending>>,
    /// An object has been made once for lanes that would each have had their own.
    has_shared_objects: bool,
    /// How often the innermost fold has added to its total.
    additions: usize,
    instructions: usize,
    depth: usize,
}

impl Batch<'_> {
    /// How many lanes the vectors on the stack have.
    pub fn lanes(&self) -> usize {
        self.level.lanes
    }

    /// Whether words have their original interpreter's meaning.
    pub fn compat(&self) -> bool {
        self.machine.settings.compat
    }

    /// Pushes a vector.
    pub fn push(&mut self, vector: impl Into<Vector>) -> Outcome<()> {
        let vector = vector.into();
        require(vector.nesting() <= MOST_NESTING)?;
        self.level.stack.push(Item::Vector(vector));
        Ok(())
    }

    fn pop_item(&mut self) -> Outcome<Item> {
        self.level.stack.pop().ok_or(Stop::Unsuited)
    }

    fn pop_items(&mut self, count: usize) -> Outcome<Vec<Item>> {
        let first = self.level.stack.len().checked_sub(count).ok_or(Stop::Unsuited)?;
        Ok(self.level.stack.split_off(first))
    }

    fn vector_of(&mut self, item: Item) -> Outcome<Vector> {
        match item {
            Item::Vector(vector) => Ok(vector),
            Item::Pending(pending) => pending.vector(self.machine),
            Item::Total(_) => Err(Stop::Unsuited),
        }
    }

    /// Pops a vector.
    pub fn pop(&mut self) -> Outcome<Vector> {
        let item = self.pop_item()?;
        self.vector_of(item)
    }

    /// Pops what code has made of each item. From now on the lanes can be compared with each other.
    pub fn pop_results(&mut self) -> Outcome<Vector> {
        let results = self.pop()?;
        require(!(self.has_shared_objects && results.may_share_values())).map(|()| results)
    }

    /// Pops a value that is the same in all lanes.
    pub fn pop_same(&mut self) -> Outcome<Value> {
        if let Item::Vector(Vector::Same(value)) = self.pop_item()? { Ok(value) } else { Err(Stop::Unsuited) }
    }

    /// The vector beneath so many others, if it has been worked out.
    pub fn peek(&self, above: usize) -> Option<&Vector> {
        if let Item::Vector(vector) = self.level.stack.iter().nth_back(above)? { Some(vector) } else { None }
    }

    /// Pops a list or record for each lane.
    pub fn pop_entries(&mut self) -> Outcome<Family<Entries>> {
        self.pop()?.entries(self.lanes())
    }

    /// Calls the word whose kernel is running in each lane, on the operands that are there now.
    pub fn perform_again(&mut self) -> Outcome<()> {
        self.in_each_lane(self.word)
    }

    /// What the word whose kernel is running makes of these values.
    pub fn result_for(&mut self, operands: impl IntoIterator<Item = Value>) -> Outcome<Value> {
        lanewise::call(self.machine, self.word, operands)
    }
}
