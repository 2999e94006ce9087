//! Lists of any length, and records whose keys are data.

use crate::column::scan;
use crate::grouping::Index;
use crate::store::Charge;
use crate::{Cell, Column, NO_LANE, Outcome, Page, Stop, Store, Vector, require};
use catena_values::limits::Pace;
use catena_values::value::{Deferred, Family};
use catena_values::{Equality, Keys, List, Record, Result, Value};
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;

/// A list for each lane, or with keys a record. The entries of one lane are in order, but may lie among others'.
pub struct Entries {
    /// How many lists or records there are.
    pub lanes: usize,
    /// The lane of each entry.
    pub owners: Column,
    /// The value of each entry.
    pub items: Vector,
    /// The key of each, if they are records.
    pub keys: Option<Vector>,
    /// How often it has been cut shorter since it was last worked on as a whole.
    pub(crate) cuts: usize,
    members: OnceCell<Members>,
    /// The lanes that have been worked on by themselves, so that the next word on one need not pick it again.
    singled_out: RefCell<HashMap<usize, Family<Entries>>>,
    pub(crate) index: Index,
}

/// The entries in the order of their owners.
pub(crate) struct Members {
    /// Where those of each lane start, and where the last end.
    pub starts: Vec<u32>,
    pub entries: Vec<u32>,
    _charge: Charge,
}

impl Members {
    pub fn of(&self, lane: usize) -> &[u32] {
        &self.entries[self.starts[lane] as usize..self.starts[lane + 1] as usize]
    }
}

impl From<Entries> for Vector {
    fn from(entries: Entries) -> Vector {
        Vector::Entries(Family::new(entries))
    }
}

impl Entries {
    /// Real lists become entries only if they have at most so many items on average. Longer ones may well be shared.
    pub const MOST_SPREAD: usize = 64;

    /// Lists for so many lanes.
    pub fn lists(lanes: usize, owners: Column, items: Vector) -> Entries {
        Entries {
            lanes,
            owners,
            items,
            keys: None,
            cuts: 0,
            members: OnceCell::new(),
            singled_out: RefCell::default(),
            index: Index::default(),
        }
    }

    /// One list, of so many items.
    pub fn list(len: usize, items: Vector) -> Entries {
        Entries::lists(1, Column::zeros(len), items)
    }

    /// The same as records with these keys, or as lists.
    pub fn with_keys(self, keys: Option<Vector>) -> Entries {
        Entries { keys, ..self }
    }

    /// Lists as long as these, of other items.
    pub fn lists_of(&self, items: Vector) -> Entries {
        Entries::lists(self.lanes, self.owners.clone(), items)
    }

    /// The same lists or records, with other items.
    pub fn with_items(&self, items: Vector) -> Entries {
        self.lists_of(items).with_keys(self.keys.clone())
    }

    /// The number of all the entries.
    pub fn len(&self) -> usize {
        self.owners.len()
    }

    /// Whether no lane has any.
    pub fn is_empty(&self) -> bool {
        self.owners.is_empty()
    }

    /// Only the entries that a column names, in that order.
    pub fn pick(&self, picks: &Column) -> Outcome<Entries> {
        let owners = if self.lanes == 1 { Column::zeros(picks.len()) } else { self.owners.picked(picks).settled()? };
        self.pick_for(self.lanes, owners, picks)
    }

    pub(crate) fn pick_for(&self, lanes: usize, owners: Column, picks: &Column) -> Outcome<Entries> {
        let keys = self.keys.as_ref().map(|keys| keys.pick(picks)).transpose()?;
        Ok(Entries::lists(lanes, owners, self.items.pick(picks)?).with_keys(keys))
    }

    /// How many entries each lane has.
    pub(crate) fn counts(&self) -> Outcome<Vec<u32>> {
        if self.lanes == 1 {
            return Ok(vec![self.len() as u32]);
        }
        let _charge = Charge::of(self.lanes * size_of::<u32>())?;
        let mut counts = vec![0; self.lanes];
        self.for_each_owner(|_, owner| counts[owner] += 1)?;
        Ok(counts)
    }

    /// Calls `visit` with each entry and its owner, in order.
    pub(crate) fn for_each_owner(&self, mut visit: impl FnMut(u32, usize)) -> Outcome<()> {
        scan(
            [&self.owners],
            |first, [owners]| Ok((first, owners)),
            |(first, owners)| {
                for (entry, owner) in (first as u32..).zip(&*owners.lanes()) {
                    visit(entry, *owner as usize);
                }
                Ok(())
            },
        )
    }

    /// Where the entries of each lane would start if they were in the order of their owners, and where the last end.
    pub(crate) fn starts(&self) -> Outcome<Vec<u32>> {
        let mut starts = self.counts()?;
        starts.push(0);
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        Ok(starts)
    }

    pub(crate) fn members(&self) -> Outcome<&Members> {
        if let Some(members) = self.members.get() {
            return Ok(members);
        }
        let charge = Charge::of((self.len() + 2 * self.lanes) * size_of::<u32>())?;
        let (starts, mut entries) = (self.starts()?, vec![0; self.len()]);
        let mut next = starts.clone();
        self.for_each_owner(|entry, owner| {
            entries[next[owner] as usize] = entry;
            next[owner] += 1;
        })?;
        Ok(self.members.get_or_init(|| Members { starts, entries, _charge: charge }))
    }

    /// The entries of one lane.
    pub fn entries_of(&self, lane: usize) -> Outcome<Column> {
        const FEW_LANES: usize = 4;
        if self.lanes <= FEW_LANES {
            return self.owners.lanes_where(|owner| matches!(owner, Cell::Integer(owner) if owner == lane as i64));
        }
        Column::of_lanes(self.members()?.of(lane).iter().copied())
    }

    /// The last entry of a lane.
    pub fn last_of(&self, lane: usize) -> Outcome<Option<usize>> {
        let (mut end, size) = (self.len(), Store::current().tuning().page_lanes);
        while end > 0 {
            let start = (end - 1) / size * size;
            if let Some(place) = self.owners.read(start..end)?.lanes().iter().rposition(|owner| *owner as usize == lane)
            {
                return Ok(Some(start + place));
            }
            end = start;
        }
        Ok(None)
    }

    /// Whether a value is a deferred list or record that has enough entries for kernels to pay, in itself or in
    /// the groups that it holds.
    pub fn is_large(value: &Value) -> bool {
        let Some((entries, _)) = Family::<Entries>::of(value) else { return false };
        let reach = if entries.lanes == 1 { Vector::Entries(entries).reach() } else { value.size().unwrap_or(0) };
        reach >= Store::current().tuning().least_lanes
    }

    /// The vector of one lane that has just this value.
    pub fn of_value(value: &Value) -> Outcome<Family<Entries>> {
        let (entries, lane) = Family::<Entries>::of(value).ok_or(Stop::Unsuited)?;
        if entries.lanes == 1 {
            return Ok(entries);
        }
        if let Some(known) = entries.singled_out.borrow().get(&lane) {
            return Ok(known.clone());
        }
        let picks = entries.entries_of(lane)?;
        let single = Family::new(entries.pick_for(1, Column::zeros(picks.len()), &picks)?);
        entries.singled_out.borrow_mut().insert(lane, single.clone());
        Ok(single)
    }

    /// The lists or records of some lanes, none of which is picked twice.
    fn of_picked(&self, picks: &Column) -> Outcome<Entries> {
        const FEW_LANES: usize = 64;
        if picks.len() * 2 < self.lanes || self.lanes <= FEW_LANES {
            return self.of_few_picked(picks);
        }
        let _charge = Charge::of(self.lanes * size_of::<u32>())?;
        let mut new_lanes = vec![NO_LANE; self.lanes];
        scan(
            [picks],
            |first, [page]| Ok((first, page)),
            |(first, page)| {
                for (new, old) in (first as u32..).zip(&*page.lanes()) {
                    let place = new_lanes.get_mut(*old as usize).ok_or(Stop::Unsuited)?;
                    require(std::mem::replace(place, new) == NO_LANE)?;
                }
                Ok(())
            },
        )?;
        let owners = Column::of_lanes(new_lanes)?.picked(&self.owners).settled()?;
        let kept = owners.lanes_where(|owner| !matches!(owner, Cell::Null))?;
        self.pick_for(picks.len(), owners.picked(&kept).settled()?, &kept)
    }

    /// The same in a time that does not grow with the lanes that are not picked.
    fn of_few_picked(&self, picks: &Column) -> Outcome<Entries> {
        let (members, _charge) = (self.members()?, Charge::of(picks.len() * size_of::<&[u32]>())?);
        let mut picked = Vec::new();
        scan(
            [picks],
            |_, [page]| Ok(page),
            |page| {
                require(!page.lanes().contains(&NO_LANE))?;
                picked.extend(page.lanes().iter().map(|lane| members.of(*lane as usize)));
                Ok(())
            },
        )?;
        require(picked.iter().map(|entries| entries.len()).sum::<usize>() <= self.len())?;
        let owners = Column::owners_of(picked.iter().map(|entries| entries.len()))?;
        self.pick_for(picks.len(), owners, &Column::of_lanes(picked.into_iter().flatten().copied())?)
    }

    /// The items of real lists.
    fn of_lists(lists: &List) -> Outcome<Entries> {
        let sizes = || lists.iter().map(|list| list.size().unwrap_or(0));
        require(sizes().sum::<usize>() <= Entries::MOST_SPREAD * lists.len())?;
        let mut items = List::new();
        for list in lists {
            items.extend(list.as_list().ok_or(Stop::Unsuited)?.iter().cloned())?;
        }
        Ok(Entries::lists(lists.len(), Column::owners_of(sizes())?, Vector::of_values(items)?))
    }

    /// A value of each entry of one lane.
    fn values_of(&self, vector: &Vector, lane: usize) -> Result<List> {
        if self.lanes == 1 {
            return Ok(vector.values(self.len())?);
        }
        List::try_collect(self.members()?.of(lane).iter().map(|entry| Ok(vector.value(*entry as usize)?)))
    }
}

impl Vector {
    /// The same as entries, if each of so many lanes has a list or a record.
    pub fn entries(&self, lanes: usize) -> Outcome<Family<Entries>> {
        match (self, self.base()) {
            (Vector::Entries(entries), _) => Ok(entries.clone()),
            (Vector::Same(value), _) if lanes == 1 && value.is_deferred() => Entries::of_value(value),
            (Vector::Picked(picked), Vector::Entries(entries)) => Ok(Family::new(entries.of_picked(&picked.picks)?)),
            (_, Vector::Values(_) | Vector::Tuples(_)) => Ok(Family::new(Entries::of_lists(&self.values(lanes)?)?)),
            _ => Err(Stop::Unsuited),
        }
    }
}

impl Deferred for Entries {
    fn has_records(&self) -> bool {
        self.keys.is_some()
    }

    fn size(&self, lane: usize) -> Result<usize> {
        Ok(if self.lanes == 1 { self.len() } else { self.members()?.of(lane).len() })
    }

    fn make(&self, lane: usize) -> Result<Value> {
        let items = self.values_of(&self.items, lane)?;
        let Some(keys) = &self.keys else { return Ok(items.into()) };
        let mut table = Keys::default();
        let mut pace = Pace::default();
        for key in &self.values_of(keys, lane)? {
            pace.tick()?;
            table.add(key, Equality::STRICT)?;
        }
        catena_values::memory::ensure(items.len() * size_of::<Value>())?;
        Ok(Record::from_values(table, items).into())
    }

    fn field(&self, lane: usize, key: &Value) -> Result<Option<Value>> {
        let mut page = Page::default();
        if self.keys.is_none() || self.len() < Store::current().tuning().least_lanes || !page.push_value(key) {
            return Ok(None);
        }
        match self.entry_under(lane, page.cell(0)) {
            Ok(entry) => Ok(Some(entry.map_or(Ok(Value::NULL), |entry| self.items.value(entry))?)),
            Err(Stop::Unsuited) => Ok(None),
            Err(stop) => Err(stop.into()),
        }
    }
}
