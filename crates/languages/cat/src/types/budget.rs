//! A bound on the work of inference, since a type can be exponentially larger than its code.
//!
//! A step makes, compares or writes one node. Each piece of code is allowed steps in proportion to its length, and
//! beyond them draws on a reserve that all share. So a whole program takes linear time.

use super::{Failure, Outcome};
use catena_values::limits::Pace;

pub(super) const RESERVE: usize = 2_000_000;
const PER_PIECE: usize = 1024;
const PER_TERM: usize = 128;
/// Bounds the memory of the longest code.
const MOST_ALLOWED: usize = 30_000_000;

pub(super) struct Budget {
    left: usize,
    pace: Pace,
}

impl Budget {
    pub fn new(terms: usize, drawn_from_reserve: usize) -> Budget {
        let allowed = terms.saturating_mul(PER_TERM).min(MOST_ALLOWED) + PER_PIECE;
        Budget { left: allowed + RESERVE - drawn_from_reserve, pace: Pace::default() }
    }

    pub fn drawn_from_reserve(&self) -> usize {
        RESERVE.saturating_sub(self.left)
    }

    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        self.left = self.left.saturating_sub(steps);
        if self.left == 0 { Err(Failure::OverBudget) } else { Ok(self.pace.tick()?) }
    }
}

pub(super) fn exceeded() -> String {
    format!("the type is too large: it takes over {RESERVE} steps, beyond {PER_TERM} for each term, to work out")
}
