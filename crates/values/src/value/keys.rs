//! The key table that records with the same keys share.

use super::Identity;
use super::headers::Misses;
use super::{Equality, List, Value, hash};
use crate::Result;
use hashbrown::HashTable;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// Up to this many keys are searched in order, without hashing.
const SCANNED: usize = 8;

/// A table this wide is taken for a dictionary of its own, unless many records share it.
const WIDE: usize = 32;
const MANY_RECORDS: usize = 8;

const REMEMBERED_EXTENSIONS: usize = 512;
const REMEMBERED_TABLES: usize = 512;

#[derive(Clone, Default)]
struct Table {
    keys: List,
    index: OnceCell<HashTable<u32>>,
    /// Set if the keys are the headers of an input.
    misses: OnceCell<Misses>,
}

impl Table {
    fn index(&self) -> &HashTable<u32> {
        self.index.get_or_init(|| {
            let mut index = HashTable::with_capacity(self.keys.len());
            for slot in 0..self.keys.len() {
                enter(&mut index, &self.keys, slot);
            }
            index
        })
    }
}

fn enter(index: &mut HashTable<u32>, keys: &[Value], slot: usize) {
    index.insert_unique(hash(&keys[slot]), slot as u32, |slot| hash(&keys[*slot as usize]));
}

/// Distinct keys in order of insertion. It also serves as an ordered set.
#[derive(Clone, Default)]
pub struct Keys(Rc<Table>);

/// `from` with `key` added is `to`.
struct Extension {
    from: Keys,
    key: Value,
    to: Keys,
}

thread_local! {
    static ROOT: Keys = Keys::default();
    static RECENT: RefCell<Vec<Option<Keys>>> = const { RefCell::new(Vec::new()) };
    static EXTENSIONS: RefCell<Vec<Option<Extension>>> = const { RefCell::new(Vec::new()) };
}

impl Keys {
    /// The empty table from which the same keys, added in the same order, lead to the same table.
    /// `Keys::default()` is an empty table of one's own, which grows in place.
    pub fn shared() -> Keys {
        ROOT.with(Keys::clone)
    }

    /// The shared table of these field names, if they are distinct strings and not many.
    #[inline]
    pub fn of_fields<'a>(names: impl ExactSizeIterator<Item = &'a Value> + Clone) -> Option<Keys> {
        if names.len() >= WIDE {
            return None;
        }
        let mix = |so_far: u64, name: &Value| {
            let Identity { head, payload } = name.identity();
            // The head of a long string has its length, and its payload is only an address.
            (so_far.rotate_left(9) ^ head ^ if name.is_counted() { 0 } else { payload })
                .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let line = (names.clone().fold(0, mix) >> (64 - REMEMBERED_TABLES.ilog2())) as usize;
        let is_it = |keys: &&Keys| {
            keys.list().len() == names.len()
                && keys.list().iter().zip(names.clone()).all(|(own, name)| own.is_same_key(name))
        };
        RECENT.with_borrow(|recent| recent.get(line)?.as_ref().filter(is_it).cloned()).or_else(|| {
            let mut keys = Keys::shared();
            names
                .clone()
                .all(|name| name.as_text().is_some() && matches!(keys.add(name, Equality::STRICT), Ok((_, true))))
                .then_some(())?;
            RECENT.with_borrow_mut(|recent| {
                recent.resize(REMEMBERED_TABLES, None);
                Some(recent[line].insert(keys).clone())
            })
        })
    }

    /// The keys.
    #[inline]
    pub fn list(&self) -> &List {
        &self.0.keys
    }

    /// Whether the two are one table.
    #[inline]
    pub fn is(&self, other: &Keys) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Says that these are the headers of an input, so that a near miss of one gets a warning.
    pub fn mark_as_headers(&self) {
        self.0.misses.get_or_init(Misses::default);
    }

    #[inline]
    pub(super) fn note_miss(&self, key: &Value) {
        if let Some(misses) = self.0.misses.get() {
            misses.note(key, self.list());
        }
    }

    /// The position of a key.
    #[inline]
    pub fn find(&self, key: &Value, equality: Equality) -> Option<usize> {
        let keys = self.list().as_slice();
        if keys.len() > SCANNED {
            let found = self.0.index().find(hash(key), |slot| equality.equal(&keys[*slot as usize], key));
            found.map(|slot| *slot as usize)
        } else if key.is_short_text() {
            keys.iter().position(|other| other.is(key))
        } else if !key.is_counted()
            && key.as_float().is_none()
            && let Some(slot) = keys.iter().position(|other| other.is(key))
        {
            Some(slot)
        } else {
            keys.iter().position(|other| equality.equal(other, key))
        }
    }

    /// The position of a key, which is added if it is new, and whether it was.
    #[inline]
    pub fn add(&mut self, key: &Value, equality: Equality) -> Result<(usize, bool)> {
        if let Some(slot) = self.find(key, equality) {
            return Ok((slot, false));
        }
        self.push(key.clone())?;
        Ok((self.list().len() - 1, true))
    }

    /// Adds a key that is not there. After an error nothing has changed.
    pub(super) fn push(&mut self, key: Value) -> Result<()> {
        let holders = Rc::strong_count(&self.0);
        let is_field = !key.is_counted() || key.as_text().is_some();
        if holders == 1 || !is_field || (self.list().len() >= WIDE && holders < MANY_RECORDS) {
            return self.push_privately(key);
        }
        let line = (hash(&key) as usize ^ Rc::as_ptr(&self.0).addr() >> 4) % REMEMBERED_EXTENSIONS;
        EXTENSIONS.with_borrow_mut(|extensions| {
            if let Some(Some(known)) = extensions.get(line)
                && known.from.is(self)
                && known.key.is_same_key(&key)
            {
                *self = known.to.clone();
                return Ok(());
            }
            let from = self.clone();
            self.push_privately(key.clone())?;
            extensions.resize_with(REMEMBERED_EXTENSIONS, || None);
            extensions[line] = Some(Extension { from, key, to: self.clone() });
            Ok(())
        })
    }

    fn push_privately(&mut self, key: Value) -> Result<()> {
        let table = Rc::make_mut(&mut self.0);
        table.keys.push(key)?;
        if let Some(index) = table.index.get_mut() {
            enter(index, &table.keys, table.keys.len() - 1);
        }
        Ok(())
    }

    pub(super) fn remove(&mut self, slot: usize) -> Result<()> {
        let table = Rc::make_mut(&mut self.0);
        let (key, slot) = (table.keys.remove(slot)?, slot as u32);
        if let Some(index) = table.index.get_mut() {
            if let Ok(entry) = index.find_entry(hash(&key), |other| *other == slot) {
                entry.remove();
            }
            if (slot as usize) < table.keys.len() {
                index.iter_mut().for_each(|other| *other -= u32::from(*other > slot));
            }
        }
        Ok(())
    }
}
