//! Numbers distinct keys in the order in which they first appear.
//!
//! Any thread can turn cells into [`Key`]s. A short key lies in its slot whole, so a probe touches one cache line.

use crate::store::Charge;
use crate::{Cell, NO_LANE, Outcome, Page, Stop, Texts};
use catena_values::{memory, number};
use foldhash::fast::RandomState;
use std::hash::BuildHasher;
use std::sync::LazyLock;

/// Which cells are one key.
#[derive(Clone, Copy, PartialEq)]
pub enum Sameness {
    /// Those that no word could tell apart.
    Exact,
    /// Also `1`, `1.0` and true. NaN and big integers are left to the words.
    ByValue,
}

/// The top byte of a key. Anything less is the length of a short text.
const LONG_TEXT: u64 = 16;
const NULL: u64 = 17;
const FLAG: u64 = 18;
const INTEGER: u64 = 19;
const FLOAT: u64 = 20;

static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// A cell within one owner. Of a long text it has only a hash.
#[derive(Clone, Copy, Default, PartialEq)]
struct Bits {
    low: u64,
    high: u64,
    owner: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Key {
    bits: Bits,
    hash: u32,
}

impl Bits {
    #[inline(always)]
    fn kind(self) -> u64 {
        self.high >> 56
    }

    #[inline(always)]
    fn hash(self, hasher: &RandomState) -> u32 {
        (hasher.hash_one((self.low, self.high ^ u64::from(self.owner) << 24)) >> 32) as u32
    }
}

/// `bytes` starts with the text, and may go on after it.
#[inline(always)]
fn pack(bytes: &[u8], len: usize) -> [u64; 2] {
    if len >= LONG_TEXT as usize {
        return [HASHER.hash_one(&bytes[..len]), LONG_TEXT << 56];
    }
    let window = bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..len].copy_from_slice(&bytes[..len]);
        padded
    });
    const KEPT: [[u8; 16]; 2] = [[0xff; 16], [0; 16]];
    let kept = KEPT.as_flattened()[16 - len..].first_chunk().copied().unwrap_or_default();
    let packed = u128::from_le_bytes(window) & u128::from_le_bytes(kept);
    [packed as u64, (packed >> 64) as u64 | (len as u64) << 56]
}

impl Key {
    #[inline(always)]
    fn new([low, high]: [u64; 2], owner: u32, hasher: &RandomState) -> Key {
        let bits = Bits { low, high, owner };
        Key { bits, hash: bits.hash(hasher) }
    }

    #[inline(always)]
    pub fn of(cell: Cell<'_>, owner: u32, sameness: Sameness) -> Outcome<Key> {
        let is_by_value = sameness == Sameness::ByValue;
        let words = match cell {
            Cell::Null => [0, NULL << 56],
            Cell::Flag(flag) => [flag.into(), if is_by_value { INTEGER } else { FLAG } << 56],
            Cell::Integer(number) => [number.cast_unsigned(), INTEGER << 56],
            Cell::Float(float) if is_by_value && let Some(whole) = number::float_as_int(float) => {
                [whole.cast_unsigned(), INTEGER << 56]
            }
            Cell::Float(float) if !float.is_nan() => [float.to_bits(), FLOAT << 56],
            Cell::Text(text) => pack(text.as_bytes(), text.len()),
            Cell::Float(_) | Cell::Big(_) => return Err(Stop::Unsuited),
        };
        Ok(Key::new(words, owner, &HASHER))
    }

    /// The key of each cell of a page.
    pub fn of_all(cells: &Page, owners: &[u32], sameness: Sameness) -> Outcome<Vec<Key>> {
        let hasher = &*HASHER;
        if let Page::Texts(texts) = cells {
            let key = |(index, owner): (usize, &u32)| {
                let place = texts.place(index);
                Key::new(pack(&texts.joined().as_bytes()[place.start..], place.len()), *owner, hasher)
            };
            return Ok(owners.iter().enumerate().map(key).collect());
        }
        let mut keys = Vec::with_capacity(owners.len());
        for (index, owner) in owners.iter().enumerate() {
            keys.push(Key::of(cells.cell(index), *owner, sameness)?);
        }
        Ok(keys)
    }
}

#[derive(Clone, Copy, Default)]
struct Slot {
    low: u64,
    high: u64,
    owner: u32,
    /// One more than its key's number, or 0 if it is free.
    successor: u32,
}

impl Slot {
    #[inline(always)]
    fn bits(&self) -> Bits {
        Bits { low: self.low, high: self.high, owner: self.owner }
    }
}

pub(crate) struct Dictionary {
    slots: Vec<Slot>,
    used_slots: usize,
    /// One more than the number of each small integer of the first owner. Ids and the like need no hash.
    direct: Vec<u32>,
    most_direct: u64,
    /// The long texts by their keys' numbers, as far as there are any.
    spellings: Texts,
    count: u32,
    charge: Charge,
}

/// So many slots are fetched together, so that their misses of the cache overlap.
const BATCH: usize = 32;

impl Dictionary {
    /// An empty one, for the keys of so many lanes.
    pub fn new(lanes: usize) -> Dictionary {
        let most_direct = (4 * lanes).min(memory::room().max(0).cast_unsigned() / 16) as u64;
        let (direct, spellings, charge) = Default::default();
        Dictionary { slots: vec![Slot::default(); 64], used_slots: 0, direct, most_direct, spellings, count: 0, charge }
    }

    #[inline(always)]
    fn direct_place(&self, Bits { low, high, owner }: Bits) -> Option<usize> {
        (high == INTEGER << 56 && owner == 0 && low < self.most_direct).then_some(low as usize)
    }

    /// The slot that has a key, or else the free one where it belongs.
    #[inline(always)]
    fn probe<'a>(&self, key: Key, cell: impl Fn() -> Cell<'a>) -> usize {
        let mask = self.slots.len() - 1;
        let mut place = key.hash as usize & mask;
        loop {
            let slot = &self.slots[place];
            let is_spelt_alike =
                || matches!(cell(), Cell::Text(text) if text == self.spellings.get(slot.successor as usize - 1));
            if slot.successor == 0 || (slot.bits() == key.bits && (key.bits.kind() != LONG_TEXT || is_spelt_alike())) {
                return place;
            }
            place = (place + 1) & mask;
        }
    }

    #[inline(always)]
    fn fetch(&self, keys: &[Key]) {
        const ALWAYS_CACHED: usize = 1 << 13;
        if self.slots.len() > ALWAYS_CACHED {
            let slots = keys.iter().map(|key| &self.slots[key.hash as usize & (self.slots.len() - 1)]);
            std::hint::black_box(slots.fold(0, |any, slot| any | slot.low | u64::from(slot.successor)));
        }
    }

    /// The number of a key, or [`NO_LANE`].
    #[inline(always)]
    pub fn find<'a>(&self, key: Key, cell: impl Fn() -> Cell<'a>) -> u32 {
        let successor = match self.direct_place(key.bits) {
            Some(place) => self.direct.get(place).copied().unwrap_or(0),
            None => self.slots[self.probe(key, cell)].successor,
        };
        successor.checked_sub(1).unwrap_or(NO_LANE)
    }

    pub fn find_all(&self, cells: &Page, keys: &[Key]) -> Vec<u32> {
        let mut numbers = Vec::with_capacity(keys.len());
        for batch in keys.chunks(BATCH) {
            self.fetch(batch);
            for key in batch {
                numbers.push(self.find(*key, || cells.cell(numbers.len())));
            }
        }
        numbers
    }

    /// The number of each key. The places of those that are new are added to `firsts`.
    pub fn add_all(&mut self, cells: &Page, keys: &[Key], firsts: &mut Vec<u32>) -> Outcome<Vec<u32>> {
        let mut numbers = Vec::with_capacity(keys.len());
        for batch in keys.chunks(BATCH) {
            self.fetch(batch);
            for key in batch {
                let index = numbers.len();
                let mut number = self.find(*key, || cells.cell(index));
                if number == NO_LANE {
                    number = self.add(*key, cells.cell(index))?;
                    firsts.push(index as u32);
                }
                numbers.push(number);
            }
        }
        self.account_for(0)?;
        Ok(numbers)
    }

    #[inline]
    fn add(&mut self, key: Key, cell: Cell<'_>) -> Outcome<u32> {
        if let Some(place) = self.direct_place(key.bits) {
            if place >= self.direct.len() {
                let len = (place + place / 2 + 64).min(self.most_direct as usize);
                self.account_for(len * size_of::<u32>())?;
                self.direct.reserve_exact(len - self.direct.len());
                self.direct.resize(len, 0);
            }
            self.direct[place] = self.count + 1;
        } else {
            if self.used_slots * 8 >= self.slots.len() * 5 {
                self.grow()?;
            }
            let (Bits { low, high, owner }, place) = (key.bits, self.probe(key, || cell));
            self.slots[place] = Slot { low, high, owner, successor: self.count + 1 };
            self.used_slots += 1;
            if let (Cell::Text(text), LONG_TEXT) = (cell, key.bits.kind()) {
                while self.spellings.len() < self.count as usize {
                    self.spellings.push("");
                }
                self.spellings.push(text);
            }
        }
        self.count += 1;
        Ok(self.count - 1)
    }

    #[cold]
    fn grow(&mut self) -> Outcome<()> {
        let len = 2 * self.slots.len();
        self.account_for(len * size_of::<Slot>())?;
        let hasher = &*HASHER;
        for slot in std::mem::replace(&mut self.slots, vec![Slot::default(); len]) {
            if slot.successor != 0 {
                let mut place = slot.bits().hash(hasher) as usize & (len - 1);
                while self.slots[place].successor != 0 {
                    place = (place + 1) & (len - 1);
                }
                self.slots[place] = slot;
            }
        }
        Ok(())
    }

    /// Enters what it holds in the memory account, and so many bytes that it is about to take.
    fn account_for(&mut self, more: usize) -> Outcome<()> {
        if self.spellings.is_overfull {
            return Err(Stop::Limit(catena_values::limits::Limit::Memory));
        }
        self.charge.set(size_of_val(&*self.slots) + size_of_val(&*self.direct) + self.spellings.footprint() + more)
    }
}
