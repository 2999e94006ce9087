//! The kernel that sorts the entries of each lane.
//!
//! Each key becomes an integer with the same order. An entry's number settles ties, so any sort is stable.

use crate::column::{derive, scan};
use crate::store::Charge;
use crate::{Cell, Column, Distinct, Entries, Outcome, Page, Sameness, Stop, Store, Texts, Vector, require, workers};
use catena_values::limits::{self, ROUNDS_A_STEP};
use std::cmp::Ordering;

/// An entry and its key, in twelve bytes.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
struct Ranked {
    key: u64,
    entry: u32,
}

impl Ranked {
    #[inline(always)]
    fn whole(&self) -> u128 {
        u128::from(self.key) << 32 | u128::from(self.entry)
    }
}

/// The float that an integer is, unless it would be rounded.
#[inline(always)]
pub(crate) fn exact_float(integer: i64) -> Outcome<f64> {
    require(integer.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS).map(|()| integer as f64)
}

const SIGN: u64 = 1 << 63;

fn key_of_integer(cell: Cell<'_>) -> Outcome<u64> {
    if let Cell::Integer(number) = cell { Ok(number.cast_unsigned() ^ SIGN) } else { Err(Stop::Unsuited) }
}

fn key_of_number(cell: Cell<'_>) -> Outcome<u64> {
    let number = match cell {
        Cell::Flag(flag) => flag.into(),
        Cell::Integer(number) => exact_float(number)?,
        // Adding zero takes the sign off a zero.
        Cell::Float(number) if !number.is_nan() => number + 0.0,
        _ => return Err(Stop::Unsuited),
    };
    Ok(if number < 0.0 { !number.to_bits() } else { number.to_bits() | SIGN })
}

/// Sorts each of some runs, on all cores, in pieces so short that a limit can stop it in between.
fn sort_runs<'a>(
    runs: impl Iterator<Item = &'a mut [Ranked]>,
    order: impl Fn(&Ranked, &Ranked) -> Ordering + Sync,
) -> Outcome<()> {
    let piece = 8 * Store::current().tuning().page_lanes;
    let mut runs = runs.peekable();
    let mut halves: Vec<&mut [Ranked]> = Vec::new();
    // A long run is cut at its median, and the halves wait for the next round.
    let sort_or_halve = |bundle: Vec<&'a mut [Ranked]>| {
        let mut halves = Vec::new();
        for run in bundle {
            if run.len() <= piece {
                run.sort_unstable_by(&order);
            } else {
                let (below, _, above) = run.select_nth_unstable_by(run.len() / 2, &order);
                halves.extend([below, above]);
            }
        }
        Ok(halves)
    };
    while runs.peek().is_some() || !halves.is_empty() {
        let mut waiting = std::mem::take(&mut halves).into_iter().chain(&mut runs);
        let bundles = std::iter::from_fn(|| {
            let (mut bundle, mut size) = (Vec::new(), 0);
            while size < piece / 4
                && let Some(run) = waiting.next()
            {
                size += run.len() + 1;
                bundle.push(run);
            }
            (size > 0).then(|| Ok(limits::spend(size as u64 / ROUNDS_A_STEP).map(|()| bundle)?))
        });
        workers::in_order(bundles, sort_or_halve, |more| {
            halves.extend(more);
            Outcome::Ok(())
        })?;
    }
    Ok(())
}

/// For each string of a column, how many distinct ones are less.
fn ranks(column: &Column) -> Outcome<Column> {
    let Distinct { numbers, firsts, .. } = Distinct::of(column, &Column::zeros(column.len()), Sameness::Exact)?;
    let (mut texts, mut ranked, mut charge) = (Texts::default(), Vec::new(), Charge::default());
    scan(
        [&column.picked(&firsts)],
        |_, [page]| Ok(page),
        |page| {
            for index in 0..page.len() {
                let Cell::Text(text) = page.cell(index) else { return Err(Stop::Unsuited) };
                let start = text.bytes().chain([0; 8]).take(8).fold(0, |start, byte| start << 8 | u64::from(byte));
                ranked.push(Ranked { key: start, entry: texts.len() as u32 });
                texts.push(text);
            }
            charge.set(texts.footprint() + 2 * size_of_val(&*ranked))
        },
    )?;
    require(!texts.is_overfull)?;
    let text = |ranked: &Ranked| texts.get(ranked.entry as usize);
    sort_runs([&mut *ranked].into_iter(), |a, b| { a.key }.cmp(&{ b.key }).then_with(|| text(a).cmp(text(b))))?;
    let mut ranks = vec![0; ranked.len()];
    for (rank, Ranked { entry, .. }) in (0..).zip(ranked) {
        ranks[entry as usize] = rank;
    }
    derive([&numbers], |_, [numbers]| {
        Ok(Page::Lanes(numbers.lanes().iter().map(|number| ranks[*number as usize]).collect()))
    })
}

impl Entries {
    /// The entries in the order of their owners, each with its key.
    fn ranked(
        &self,
        keys: &Column,
        starts: &[u32],
        key_of: impl Fn(Cell<'_>) -> Outcome<u64> + Sync,
    ) -> Outcome<Vec<Ranked>> {
        let (mut ranked, mut next) = (vec![Ranked::default(); self.len()], starts.to_vec());
        let make_keys = |first: usize, [cells, owners]: [std::sync::Arc<Page>; 2]| {
            let mut keys = vec![0; cells.len()];
            for (index, key) in keys.iter_mut().enumerate() {
                *key = key_of(cells.cell(index))?;
            }
            Ok((first as u32, keys, owners))
        };
        scan([keys, &self.owners], make_keys, |(first, keys, owners)| {
            for ((entry, key), owner) in (first..).zip(keys).zip(&*owners.lanes()) {
                ranked[next[*owner as usize] as usize] = Ranked { key, entry };
                next[*owner as usize] += 1;
            }
            Ok(())
        })?;
        Ok(ranked)
    }

    /// The entries of each lane by ascending keys, equal ones as they came. The keys must be all numbers or all strings.
    pub fn sorted(&self, keys: &Vector) -> Outcome<Entries> {
        let mut keys = keys.column(self.len()).filter(|keys| !keys.is_empty()).ok_or(Stop::Unsuited)?;
        if keys.value(0)?.as_text().is_some() {
            keys = ranks(&keys)?;
        }
        let _charge = Charge::of(self.len() * size_of::<Ranked>() + 2 * self.lanes * size_of::<u32>())?;
        let starts = self.starts()?;
        let mut ranked = match self.ranked(&keys, &starts, key_of_integer) {
            Err(Stop::Unsuited) => self.ranked(&keys, &starts, key_of_number),
            other => other,
        }?;
        let sizes = || starts.array_windows().map(|[start, end]| (end - start) as usize);
        let mut rest = ranked.as_mut_slice();
        sort_runs(sizes().filter_map(|size| rest.split_off_mut(..size)), |a, b| a.whole().cmp(&b.whole()))?;
        let picks = Column::of_lanes(ranked.iter().map(|ranked| ranked.entry))?;
        let owners = match self.lanes {
            1 => self.owners.clone(),
            _ => Column::owners_of(sizes())?,
        };
        self.pick_for(self.lanes, owners, &picks)
    }
}
