//! Kernels that bring equal keys together: grouping, filing and joining.

use crate::column::{derive, scan};
use crate::dictionary::{Dictionary, Key, Sameness};
use crate::store::Charge;
use crate::{Cell, Column, Entries, NO_LANE, Outcome, Page, Stop, Stored, Vector, require};
use std::cell::{OnceCell, RefCell};

/// The distinct cells of a column.
pub struct Distinct {
    /// For each lane, the number of its cell among them.
    pub numbers: Column,
    /// For each of them, the first lane that has it. They are in that order.
    pub firsts: Column,
    dictionary: Dictionary,
}

impl Distinct {
    /// Cells with different owners are never the same.
    pub fn of(cells: &Column, owners: &Column, sameness: Sameness) -> Outcome<Distinct> {
        let (numbers, firsts, mut dictionary) = (Stored::new(), Stored::new(), Dictionary::new(cells.len()));
        scan(
            [cells, owners],
            |first, [cells, owners]| Ok((first, Key::of_all(&cells, &owners.lanes(), sameness)?, cells)),
            |(first, keys, cells)| {
                let mut new = Vec::new();
                numbers.push(Page::Lanes(dictionary.add_all(&cells, &keys, &mut new)?))?;
                firsts.push(Page::Lanes(new.iter().map(|place| first as u32 + place).collect()))
            },
        )?;
        Ok(Distinct { numbers: numbers.into(), firsts: firsts.into(), dictionary })
    }
}

/// Finds the entry of a record that is under a key.
#[derive(Default)]
pub(crate) struct Index {
    /// It holds `None` if the keys are not of a kind for that.
    dictionary: OnceCell<Option<Dictionary>>,
    /// Code mostly looks the same keys up again, for each field that it wants.
    latest: RefCell<Option<LookUp>>,
}

struct LookUp {
    lanes: Column,
    keys: Column,
    found: Column,
}

impl Entries {
    fn distinct(&self, likeness: &Vector) -> Outcome<Distinct> {
        Distinct::of(&likeness.column(self.len()).ok_or(Stop::Unsuited)?, &self.owners, Sameness::ByValue)
    }

    /// Records with the first of each of the keys, and these items.
    fn under_keys(&self, keys: &Vector, distinct: &Distinct, items: Vector) -> Outcome<Entries> {
        let first_keys = self.lists_of(keys.clone()).pick(&distinct.firsts)?;
        Ok(first_keys.lists_of(items).with_keys(Some(first_keys.items)))
    }

    /// Records of the list of items under each key. Two keys are one if their likenesses are equal numbers or strings.
    pub fn grouped(&self, keys: &Vector, likeness: &Vector) -> Outcome<Entries> {
        let distinct = self.distinct(likeness)?;
        let groups = Entries::lists(distinct.firsts.len(), distinct.numbers.clone(), self.items.clone());
        self.under_keys(keys, &distinct, groups.into())
    }

    /// Deals so many lanes out by a value of which there are only a few: each of those is a lane, and owns those that have it.
    pub fn by_choice(choices: &Vector, lanes: usize) -> Outcome<Entries> {
        const MOST_CHOICES: usize = 16;
        let likeness = match (choices.column(lanes), choices) {
            (Some(column), _) => column,
            (None, Vector::Picked(picked)) if picked.base.lanes() <= Some(MOST_CHOICES) => picked.picks.clone(),
            (None, _) => return Err(Stop::Unsuited),
        };
        let Distinct { numbers, firsts, .. } = Distinct::of(&likeness, &Column::zeros(lanes), Sameness::Exact)?;
        require(firsts.len() <= MOST_CHOICES)?;
        Ok(Entries::lists(firsts.len(), numbers, choices.clone()))
    }

    /// Records of the last item under each key.
    pub fn filed(&self, keys: &Vector) -> Outcome<Entries> {
        let distinct = self.distinct(keys)?;
        let filed = if distinct.firsts.len() == self.len() {
            self.lists_of(self.items.clone()).with_keys(Some(keys.clone()))
        } else {
            let _charge = Charge::of(distinct.firsts.len() * size_of::<u32>())?;
            let mut lasts = vec![NO_LANE; distinct.firsts.len()];
            let groups = Entries::lists(lasts.len(), distinct.numbers.clone(), self.items.clone());
            groups.for_each_owner(|entry, group| lasts[group] = entry)?;
            self.under_keys(keys, &distinct, self.items.pick(&Column::of_lanes(lasts)?)?)?
        };
        filed.index.dictionary.get_or_init(|| Some(distinct.dictionary));
        Ok(filed)
    }

    /// Only the first of the entries of a lane that are alike.
    pub fn unique(&self, likeness: &Vector) -> Outcome<Entries> {
        self.pick(&self.distinct(likeness)?.firsts)
    }

    fn dictionary(&self) -> Outcome<&Dictionary> {
        if self.index.dictionary.get().is_none() {
            let dictionary = match self.distinct(self.keys.as_ref().ok_or(Stop::Unsuited)?) {
                Ok(distinct) => Some(distinct.dictionary),
                Err(Stop::Unsuited) => None,
                Err(stop) => return Err(stop),
            };
            self.index.dictionary.get_or_init(|| dictionary);
        }
        self.index.dictionary.get().and_then(Option::as_ref).ok_or(Stop::Unsuited)
    }

    pub(crate) fn entry_under(&self, lane: usize, cell: Cell<'_>) -> Outcome<Option<usize>> {
        let entry = self.dictionary()?.find(Key::of(cell, lane as u32, Sameness::ByValue)?, || cell);
        Ok((entry != NO_LANE).then_some(entry as usize))
    }

    /// For each key, the entry under it in the record of the lane beside it, or [`NO_LANE`].
    pub fn look_up(&self, lanes: &Column, keys: &Column) -> Outcome<Column> {
        if let Some(latest) = &*self.index.latest.borrow()
            && latest.lanes.is(lanes)
            && latest.keys.is(keys)
        {
            return Ok(latest.found.clone());
        }
        let dictionary = self.dictionary()?;
        let found = derive([keys, lanes], |_, [cells, lanes]| {
            Ok(Page::Lanes(dictionary.find_all(&cells, &Key::of_all(&cells, &lanes.lanes(), Sameness::ByValue)?)))
        })?;
        self.index.latest.replace(Some(LookUp { lanes: lanes.clone(), keys: keys.clone(), found: found.clone() }));
        Ok(found)
    }
}
