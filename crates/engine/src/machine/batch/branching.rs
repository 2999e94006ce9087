//! Code that differs from lane to lane, as when it is picked from a record by a condition.
//!
//! Each piece of code gets a level with just its lanes, and the stacks that they leave are put together again.

use super::{Batch, Item};
use crate::code::Resolver;
use catena_tables::{Entries, Outcome, Stop, Vector, require};

/// What one piece of code leaves. `None` stands for what was at that place before.
type Left = Vec<Option<Vector>>;

impl Batch<'_> {
    pub(super) fn run_each(&mut self, codes: &Vector, resolver: Resolver) -> Outcome<()> {
        let branches = Entries::by_choice(codes, self.lanes())?;
        let before = self.pop_items(self.level.stack.len())?;
        let before = before.into_iter().map(|item| self.vector_of(item)).collect::<Outcome<Vec<_>>>()?;

        // The branch of the lane that would run last also runs last, so that it has the last word on variables.
        let last = self.level.last_lane.map(|lane| branches.owners.lane(lane)).transpose()?.flatten().unwrap_or(0);
        let mut lefts = vec![Left::new(); branches.lanes];
        for branch in (0..branches.lanes).filter(|branch| *branch != last).chain([last]) {
            let lanes = branches.entries_of(branch)?;
            let code = codes.value(lanes.lane(0)?.ok_or(Stop::Unsuited)?)?;
            let operands = before.iter().map(|vector| vector.pick(&lanes)).collect::<Outcome<Vec<_>>>()?;
            let entries = Entries::lists(self.lanes(), lanes, Vector::Same(code.clone()));
            lefts[branch] =
                self.for_each(&entries, operands.clone(), (&code, resolver), |batch| batch.left_of(&operands))?;
        }

        require(lefts.iter().all(|left| left.len() == lefts[0].len()))?;
        for place in 0..lefts[0].len() {
            if lefts.iter().all(|left| left[place].is_none()) {
                self.level.stack.push(Item::Vector(before[place].clone()));
                continue;
            }
            let part = |(branch, left): (usize, &Left)| match &left[place] {
                Some(vector) => Ok(vector.clone()),
                None => before[place].pick(&branches.entries_of(branch)?),
            };
            let parts = lefts.iter().enumerate().map(part).collect::<Outcome<Vec<_>>>()?;
            self.push(branches.merged(&parts)?)?;
        }
        Ok(())
    }

    fn left_of(&mut self, operands: &[Vector]) -> Outcome<Left> {
        let mut left = Left::new();
        for item in self.pop_items(self.level.stack.len())? {
            let vector = self.vector_of(item)?;
            let is_untouched = operands.get(left.len()).is_some_and(|operand| operand.is(&vector));
            left.push(if is_untouched { None } else { Some(vector) });
        }
        Ok(left)
    }
}
