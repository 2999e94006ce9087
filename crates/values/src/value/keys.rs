//! The key table that records with the same keys share.

use super::Identity;
use super::headers::Misses;
use super::key_index::{Index, Slots};
use super::{AtomKind, Equality, Export, List, Value, hash};
use crate::Result;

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
    /// A record that has had entries removed may have holes among them, until it is next read as a whole.
    keys: List,
    /// How many slots of its record lie before that of the first key. The index holds slots.
    base: usize,
    index: OnceCell<Index>,
    /// It has had a key that is neither an integer nor a string, and so may equal one with other bits.
    has_odd_keys: bool,
    /// Set if the keys are the headers of an input.
    misses: OnceCell<Misses>,
}

impl Table {
    #[inline(always)]
    fn slots(&self) -> Slots<'_> {
        Slots { keys: self.keys.slots(), base: self.base }
    }

    #[inline(always)]
    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::of(self.slots()))
    }
}

#[inline(always)]
fn is_plain(key: &Value) -> bool {
    key.as_int().is_some() || key.as_text().is_some()
}

/// What stands for a key that has been removed. It equals no key.
pub(super) fn hole() -> Value {
    static HOLE: AtomKind = AtomKind { name: "hole", export: |_| Export::Opaque };
    Value::atom(&HOLE, 0)
}

/// Distinct keys in order of insertion. It also serves as an ordered set.
#[derive(Clone, Default)]
#[repr(transparent)]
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
            // The bits of a long string only say where it is.
            let bits = if name.is_counted() { name.as_str().map_or(0, str::len) as u64 } else { head ^ payload };
            (so_far.rotate_left(9) ^ bits).wrapping_mul(0x9e37_79b9_7f4a_7c15)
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

    /// Says that a record was asked for a key that it lacks.
    #[inline]
    pub fn note_miss(&self, key: &Value) {
        if let Some(misses) = self.0.misses.get() {
            misses.note(key, self.list());
        }
    }

    /// Whether all languages agree on which of these keys equals this one.
    #[inline(always)]
    pub fn is_plain_with(&self, key: &Value) -> bool {
        key.as_text().is_some() || (key.as_int().is_some() && !self.0.has_odd_keys)
    }

    #[inline(always)]
    pub(super) fn compares_by_bits(&self, key: &Value) -> bool {
        key.is_short_text() || (key.as_int().is_some() && !self.0.has_odd_keys)
    }

    /// The slot for each integer from 0 on, or a number beyond all slots, if that is how the keys are found.
    #[inline(always)]
    pub(super) fn direct_slots(&self) -> Option<&[u32]> {
        if let Index::Direct(slots) = self.0.index.get()? { Some(slots) } else { None }
    }

    #[inline(always)]
    pub(super) fn notes_misses(&self) -> bool {
        self.0.misses.get().is_some()
    }

    /// The position of a key.
    #[inline(always)]
    pub fn find(&self, key: &Value, equality: Equality) -> Option<usize> {
        if self.compares_by_bits(key) {
            self.find_by_bits(key.identity())
        } else {
            self.find_by_equality(key, equality)
        }
    }

    #[inline(always)]
    pub(super) fn find_by_bits(&self, bits: Identity) -> Option<usize> {
        if let Some(index) = self.0.index.get() {
            return index.find_bits(self.0.slots(), bits).map(|slot| slot as usize - self.0.base);
        }
        self.find_without_index(bits)
    }

    #[inline(never)]
    fn find_without_index(&self, bits: Identity) -> Option<usize> {
        let (keys, base) = (self.list().slots(), self.0.base);
        if keys.len() <= SCANNED {
            return keys.iter().position(|other| other.identity() == bits);
        }
        self.0.index().find_bits(self.0.slots(), bits).map(|slot| slot as usize - base)
    }

    #[inline(never)]
    fn find_by_equality(&self, key: &Value, equality: Equality) -> Option<usize> {
        let keys = self.list().as_slice();
        if keys.len() > SCANNED {
            self.0.index().find(self.0.slots(), key, equality).map(|slot| slot as usize - self.0.base)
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
    #[inline]
    pub(super) fn push(&mut self, key: Value) -> Result<()> {
        if Rc::strong_count(&self.0) == 1 { self.push_privately(key) } else { self.push_onto_shared(key) }
    }

    #[inline(never)]
    fn push_onto_shared(&mut self, key: Value) -> Result<()> {
        let holders = Rc::strong_count(&self.0);
        let is_field = !key.is_counted() || key.as_text().is_some();
        if !is_field || self.base() > 0 || (self.list().len() >= WIDE && holders < MANY_RECORDS) {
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

    #[inline(always)]
    fn push_privately(&mut self, key: Value) -> Result<()> {
        let table = self.own_table();
        table.has_odd_keys |= !is_plain(&key);
        table.keys.push(key)?;
        if let Some(index) = table.index.get_mut() {
            index.enter_last(Slots { keys: table.keys.slots(), base: table.base });
        }
        Ok(())
    }

    #[inline(always)]
    fn own_table(&mut self) -> &mut Table {
        if Rc::strong_count(&self.0) > 1 {
            Rc::make_mut(&mut self.0);
        }
        Rc::get_mut(&mut self.0).expect("a table has no weak references")
    }

    #[inline]
    pub(super) fn base(&self) -> usize {
        self.0.base
    }

    /// The same keys, for a record whose values start at its first slot.
    #[cold]
    pub(super) fn rebase(&mut self) {
        let table = Rc::make_mut(&mut self.0);
        table.base = 0;
        table.index.take();
    }

    /// Takes a key out, and moves those after it down.
    pub(super) fn remove(&mut self, position: usize) -> Result<()> {
        let table = Rc::make_mut(&mut self.0);
        table.keys.remove(position)?;
        table.index.take();
        Ok(())
    }

    /// Takes a key out, and leaves every other in its slot. Holes at either end are trimmed off.
    pub(super) fn punch(&mut self, position: usize) -> Result<()> {
        let table = Rc::make_mut(&mut self.0);
        let key = table.keys[position].clone();
        let slot = (table.base + position) as u32;
        if position + 1 == table.keys.len() {
            table.keys.pop();
        } else if position == 0 {
            table.keys.pop_front();
            table.base += 1;
        } else {
            table.keys.as_mut_slice()?[position] = hole();
        }
        while table.keys.last().is_some_and(|last| last.is(&hole())) {
            table.keys.pop();
        }
        while table.keys.first().is_some_and(|first| first.is(&hole())) {
            table.keys.pop_front();
            table.base += 1;
        }
        if let Some(index) = table.index.get_mut() {
            index.remove(&key, slot);
        }
        Ok(())
    }

    /// Takes the holes out. A table with holes is never shared, so this needs no memory.
    pub(super) fn close_holes(&mut self) {
        self.rebase();
        let table = Rc::make_mut(&mut self.0);
        let keys = table.keys.as_mut_slice().unwrap_or_default();
        let mut kept = 0;
        for position in 0..keys.len() {
            if !keys[position].is(&hole()) {
                keys.swap(kept, position);
                kept += 1;
            }
        }
        while table.keys.len() > kept {
            table.keys.pop();
        }
    }
}
