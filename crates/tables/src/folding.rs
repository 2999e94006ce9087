//! Kernels that make one value of the items of each lane.

use crate::column::scan;
use crate::sorting::exact_float;
use crate::store::Charge;
use crate::{Cell, Column, Entries, NO_LANE, Outcome, Page, Stop, Store, Stored, Vector};
use std::cmp::Ordering;
use std::sync::Arc;

#[derive(Clone, Copy)]
enum Sum {
    Integer(i64),
    Float(f64),
}

impl Sum {
    #[inline(always)]
    fn add(&mut self, cell: Cell<'_>) -> Outcome<()> {
        let integer = match (&mut *self, cell) {
            (Sum::Float(sum), Cell::Float(more)) => {
                *sum += more;
                return Ok(());
            }
            (Sum::Integer(sum), Cell::Float(more)) => {
                *self = Sum::Float(*sum as f64 + more);
                return Ok(());
            }
            (_, Cell::Null) => 0,
            (_, Cell::Flag(flag)) => flag.into(),
            (_, Cell::Integer(more)) => more,
            (_, Cell::Text(_) | Cell::Big(_)) => return Err(Stop::Unsuited),
        };
        match self {
            Sum::Integer(sum) => *sum = sum.checked_add(integer).ok_or(Stop::Unsuited)?,
            Sum::Float(sum) => *sum += integer as f64,
        }
        Ok(())
    }
}

/// The best cell so far.
#[derive(Clone, Default)]
enum Best {
    #[default]
    None,
    Integer(i64),
    Float(f64),
    Text(Box<str>),
}

impl Best {
    /// Takes a cell's place if the cell compares with it as `wins` says, and tells whether it has.
    #[inline(always)]
    fn meet(&mut self, cell: Cell<'_>, wins: Ordering) -> Outcome<bool> {
        let order = match (cell, &*self) {
            (Cell::Integer(new), Best::Integer(old)) => Some(new.cmp(old)),
            (Cell::Float(new), Best::Float(old)) => new.partial_cmp(old),
            (Cell::Text(new), Best::Text(old)) => Some(new.cmp(old)),
            (Cell::Integer(new), Best::Float(old)) => exact_float(new)?.partial_cmp(old),
            (Cell::Float(new), Best::Integer(old)) => new.partial_cmp(&exact_float(*old)?),
            (_, Best::None) => Some(wins),
            _ => None,
        };
        if order.ok_or(Stop::Unsuited)? != wins {
            return Ok(false);
        }
        *self = match cell {
            Cell::Integer(number) => Best::Integer(number),
            Cell::Float(number) if !number.is_nan() => Best::Float(number),
            Cell::Text(text) => Best::Text(text.into()),
            _ => return Err(Stop::Unsuited),
        };
        Ok(true)
    }
}

/// The best entry of each lane so far.
struct Contest {
    bests: Vec<Best>,
    winners: Vec<u32>,
    wins: Ordering,
}

impl Contest {
    fn new(lanes: usize, wins: Ordering) -> Contest {
        Contest { bests: vec![Best::None; lanes], winners: vec![NO_LANE; lanes], wins }
    }

    /// Sees the entries at these places of a page, whose first is the entry `first`.
    #[inline(always)]
    fn see(&mut self, first: u32, [cells, owners]: &[Arc<Page>; 2], places: impl Iterator<Item = u32>) -> Outcome<()> {
        let owners = owners.lanes();
        for place in places {
            let owner = owners[place as usize] as usize;
            if self.bests[owner].meet(cells.cell(place as usize), self.wins)? {
                self.winners[owner] = first + place;
            }
        }
        Ok(())
    }
}

impl Entries {
    /// The sum of each lane's items, from a number. Null counts as 0. Floats are added in order, as the words would.
    pub fn sums(&self, start: Cell<'_>) -> Outcome<Column> {
        let start = match start {
            Cell::Integer(number) => Sum::Integer(number),
            Cell::Float(number) => Sum::Float(number),
            _ => return Err(Stop::Unsuited),
        };
        let _charge = Charge::of(self.lanes * size_of::<Sum>())?;
        let mut sums = vec![start; self.lanes];
        scan(
            [&self.items.column(self.len()).ok_or(Stop::Unsuited)?, &self.owners],
            |_, pages| Ok(pages),
            |[cells, owners]| {
                for (index, owner) in owners.lanes().iter().enumerate() {
                    sums[*owner as usize].add(cells.cell(index))?;
                }
                Ok(())
            },
        )?;
        let stored = Stored::new();
        for run in sums.chunks(Store::current().tuning().page_lanes) {
            let mut page = Page::default();
            for sum in run {
                page.push(match sum {
                    Sum::Integer(sum) => Cell::Integer(*sum),
                    Sum::Float(sum) => Cell::Float(*sum),
                });
            }
            stored.push(page)?;
        }
        Ok(stored.into())
    }

    /// The first item of each lane with the greatest key, or the least, or null. Keys are all numbers or all strings.
    pub fn extremes(&self, keys: &Vector, wins: Ordering) -> Outcome<Vector> {
        let keys = keys.column(self.len()).ok_or(Stop::Unsuited)?;
        let _charge = Charge::of(self.lanes * 2 * size_of::<Best>())?;
        let lanes = self.lanes;
        // If the lanes are few, only a page's own winners need to meet the others.
        let heats = |first: usize, pages: [Arc<Page>; 2]| {
            let all = 0..pages[0].len() as u32;
            if lanes * 4 > all.len() {
                return Ok((first as u32, pages, all.collect()));
            }
            let mut heat = Contest::new(lanes, wins);
            heat.see(0, &pages, all)?;
            heat.winners.retain(|winner| *winner != NO_LANE);
            Ok((first as u32, pages, heat.winners))
        };
        let mut contest = Contest::new(lanes, wins);
        scan([&keys, &self.owners], heats, |(first, pages, places)| contest.see(first, &pages, places.into_iter()))?;
        self.items_at(contest.winners)
    }
}
