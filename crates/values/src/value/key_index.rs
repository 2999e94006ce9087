//! Finds the slot of a key in a large table.

use super::equality::hash_of_bits;
use super::keys::hole;
use super::{Equality, Identity, Value, hash};
use crate::number;
use hashbrown::HashTable;

/// Integers are looked up directly if all lie between 0 and so many times their number.
const SPARSENESS: usize = 8;
const EMPTY: u32 = u32::MAX;

/// The keys of a table, of which the first has the slot `base`.
#[derive(Clone, Copy)]
pub(super) struct Slots<'a> {
    pub keys: &'a [Value],
    pub base: usize,
}

impl<'a> Slots<'a> {
    #[inline(always)]
    fn key(self, slot: u32) -> &'a Value {
        &self.keys[slot as usize - self.base]
    }

    fn entries(self) -> impl Iterator<Item = (u32, &'a Value)> {
        (self.base as u32..).zip(self.keys).filter(|(_, key)| !key.is(&hole()))
    }

    /// Where a key would be in a direct index.
    #[inline]
    fn place(self, key: &Value) -> Option<usize> {
        usize::try_from(key.as_int()?).ok().filter(|place| *place < SPARSENESS * self.keys.len())
    }
}

#[derive(Clone)]
pub(super) enum Index {
    Hashed(HashTable<u32>),
    /// The slot of each integer from 0 on, or `EMPTY`. Numbers of nodes, rows and the like need no hash.
    Direct(Vec<u32>),
}

impl Index {
    /// An index with room for as many keys again.
    #[cold]
    pub fn of(slots: Slots<'_>) -> Index {
        let greatest = slots.entries().try_fold(0, |greatest, (_, key)| Some(slots.place(key)?.max(greatest)));
        if let Some(greatest) = greatest {
            let mut places = vec![EMPTY; greatest + 1];
            for (slot, key) in slots.entries() {
                places[slots.place(key).unwrap_or(0)] = slot;
            }
            return Index::Direct(places);
        }
        let mut table = HashTable::with_capacity(slots.keys.len() * 3 / 2);
        for (slot, key) in slots.entries() {
            table.insert_unique(hash(key), slot, |other| hash(slots.key(*other)));
        }
        Index::Hashed(table)
    }

    /// Enters the last key.
    #[inline(always)]
    pub fn enter_last(&mut self, slots: Slots<'_>) {
        let slot = (slots.base + slots.keys.len() - 1) as u32;
        let key = slots.key(slot);
        match self {
            Index::Hashed(table) if table.len() < table.capacity() => {
                table.insert_unique(hash(key), slot, |other| hash(slots.key(*other)));
            }
            Index::Direct(places) if let Some(place) = slots.place(key) => {
                if place >= places.len() {
                    places.resize(place + 1, EMPTY);
                }
                places[place] = slot;
            }
            _ => *self = Index::of(slots),
        }
    }

    pub fn remove(&mut self, key: &Value, slot: u32) {
        match self {
            Index::Hashed(table) => {
                if let Ok(entry) = table.find_entry(hash(key), |other| *other == slot) {
                    entry.remove();
                }
            }
            Index::Direct(places) => places[key.as_int().unwrap_or(0) as usize] = EMPTY,
        }
    }

    /// The slot of the key that has these bits.
    #[inline(always)]
    pub fn find_bits(&self, slots: Slots<'_>, bits: Identity) -> Option<u32> {
        match self {
            Index::Hashed(table) => table.find(hash_of_bits(bits), |slot| slots.key(*slot).identity() == bits).copied(),
            Index::Direct(places) if bits.head == super::layout::INT => {
                places.get(bits.payload as usize).copied().filter(|slot| *slot != EMPTY)
            }
            Index::Direct(_) => None,
        }
    }

    /// The slot of a key that equals this one.
    pub fn find(&self, slots: Slots<'_>, key: &Value, equality: Equality) -> Option<u32> {
        let is_it = |slot: &u32| equality.equal(slots.key(*slot), key);
        let Index::Hashed(table) = self else {
            let rounded = || number::float_as_int(key.as_float().or_else(|| number::foreign_float(key))?);
            let whole = key.as_int().or(key.as_bool().map(i64::from)).or_else(rounded)?;
            return self.find_bits(slots, Value::int(whole).identity()).filter(is_it);
        };
        table.find(hash(key), is_it).copied()
    }
}
