//! Lists and records that are made only when somebody looks inside.
//!
//! A million rows can be one object, a [`Family`], and each row a value that is just the family's address and a number,
//! its *lane*. Such a value has a tag of its own, which no code outside this crate can see: [`Value::as_record`] and
//! the like make the real container and give that. So a word that has never heard of families is right, only slow.
//! Machine code tests for the tags of real containers, and leaves these to the words.

#![allow(unsafe_code)]

use super::raw::{Value, tag};
use super::{Keys, List, Object, Record};
use crate::limits::{self, Limit};
use crate::{Result, memory};
use foldhash::HashMap;
use std::any::Any;
use std::cell::{OnceCell, RefCell};
use std::marker::PhantomData;

/// What stands for a number of lists, or of records.
pub trait Deferred: Any {
    /// Whether they are records.
    fn has_records(&self) -> bool;

    /// How many items or entries one of them has.
    fn size(&self, lane: usize) -> Result<usize>;

    /// One of them, as a real container. What is in it may be deferred in its turn.
    fn make(&self, lane: usize) -> Result<Value>;

    /// The keys of one, if it is a row: a record so small that it is better made again than kept.
    fn keys_of_row(&self, _lane: usize) -> Option<&Keys> {
        None
    }

    /// What one has under a key, or null, if that can be found without making it. Numbers are equal by value.
    fn field(&self, _lane: usize, _key: &Value) -> Result<Option<Value>> {
        Ok(None)
    }
}

/// The members that have been made are kept on shelves of so many, which never move.
const SHELF: usize = 32;
type Shelf = [OnceCell<Value>; SHELF];

struct Shared {
    source: Box<dyn Deferred>,
    has_records: bool,
    shelves: RefCell<HashMap<usize, Box<Shelf>>>,
    /// What a member is if it cannot be made. The run has then been stopped.
    stand_in: OnceCell<Value>,
}

impl Object for Shared {
    fn kind(&self) -> &'static str {
        "table"
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        memory::credit(self.shelves.get_mut().len() * size_of::<Shelf>());
    }
}

impl Shared {
    fn known(&self, lane: usize) -> Option<&Value> {
        let place: *const OnceCell<Value> = &self.shelves.borrow().get(&(lane / SHELF))?[lane % SHELF];
        // SAFETY: a shelf is neither moved nor dropped before the family is.
        unsafe { &*place }.get()
    }

    fn keep(&self, lane: usize, member: Value) -> &Value {
        let mut shelves = self.shelves.borrow_mut();
        let shelf = shelves.entry(lane / SHELF).or_insert_with(|| {
            memory::charge(size_of::<Shelf>());
            Box::new([const { OnceCell::new() }; SHELF])
        });
        let place: *const OnceCell<Value> = &shelf[lane % SHELF];
        // SAFETY: as in `known`.
        unsafe { &*place }.get_or_init(|| member)
    }

    /// The conversions rely on its being a real container of the family's kind.
    fn make(&self, lane: usize) -> Option<Value> {
        let member = self.source.make(lane).ok()?;
        assert!(if self.has_records { member.as_stored_record().is_some() } else { member.as_stored_list().is_some() });
        Some(member)
    }

    fn member(&self, lane: usize) -> &Value {
        self.known(lane).or_else(|| Some(self.keep(lane, self.make(lane)?))).unwrap_or_else(|| self.give_up())
    }

    /// Only a limit or a lack of room can keep a member from being made.
    #[cold]
    fn give_up(&self) -> &Value {
        limits::ring_current(Limit::Memory);
        self.stand_in.get_or_init(|| if self.has_records { Record::default().into() } else { List::new().into() })
    }
}

/// A counted reference to a `T`, whose lists or records can be values.
pub struct Family<T>(Value, PhantomData<T>);

impl<T> Clone for Family<T> {
    fn clone(&self) -> Family<T> {
        Family(self.0.clone(), PhantomData)
    }
}

impl<T: Deferred> Family<T> {
    /// Puts it on the heap.
    pub fn new(source: T) -> Family<T> {
        let has_records = source.has_records();
        let tag = if has_records { tag::DEFERRED_RECORD } else { tag::DEFERRED_LIST };
        let shared =
            Shared { source: Box::new(source), has_records, shelves: RefCell::default(), stand_in: OnceCell::new() };
        Family(Value::boxed(tag, shared), PhantomData)
    }

    /// The family of a deferred value and its lane, if that family is a `T`.
    pub fn of(value: &Value) -> Option<(Family<T>, usize)> {
        let (shared, lane) = value.deferred()?;
        (&*shared.source as &dyn Any).is::<T>().then(|| (Family(value.clone(), PhantomData), lane))
    }

    /// The list or record of a lane, which needs no allocation.
    #[inline]
    pub fn member(&self, lane: usize) -> Value {
        let mut member = self.0.clone();
        // SAFETY: the bits of a deferred value are any lane.
        unsafe { member.set_extra(lane as u64) };
        member
    }
}

impl<T: Deferred> std::ops::Deref for Family<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        // SAFETY: both ways to get a family make sure that the value is deferred, and that its source is a `T`.
        unsafe { &*std::ptr::from_ref(&*self.0.unboxed::<Shared>().source).cast::<T>() }
    }
}

impl Value {
    /// Whether this is a list or record that is not stored as one.
    #[inline(always)]
    pub fn is_deferred(&self) -> bool {
        self.tag() >= tag::DEFERRED_LIST
    }

    #[inline]
    fn deferred(&self) -> Option<(&Shared, usize)> {
        // SAFETY: only `Family::new` uses these tags.
        self.is_deferred().then(|| (unsafe { self.unboxed::<Shared>() }, self.extra() as usize))
    }

    /// The real container for a deferred one, which is kept as long as its family. Any other value is itself.
    #[cold]
    #[inline(never)]
    pub(super) fn made(&self) -> &Value {
        self.deferred().map_or(self, |(shared, lane)| shared.member(lane))
    }

    /// The real container for a deferred one, and any other value as it is. A row is not kept by its family.
    #[inline(never)]
    pub fn into_made(self) -> Value {
        match self.deferred() {
            Some((shared, lane)) if shared.source.keys_of_row(lane).is_some() => {
                shared.make(lane).unwrap_or_else(|| shared.give_up().clone())
            }
            Some((shared, lane)) => shared.member(lane).clone(),
            None => self,
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn deferred_size(&self) -> Option<usize> {
        self.deferred().map(|(shared, lane)| memory::or_stop(shared.source.size(lane)))
    }

    /// The key table of a record. A row is not made for that.
    pub fn key_table(&self) -> Option<&Keys> {
        let of_row = self.deferred().and_then(|(shared, lane)| shared.source.keys_of_row(lane));
        of_row.or_else(|| Some(self.as_record()?.table()))
    }

    /// Does [`Deferred::field`], if this is a deferred record.
    #[inline]
    pub fn deferred_field(&self, key: &Value) -> Result<Option<Value>> {
        self.deferred().map_or(Ok(None), |(shared, lane)| shared.source.field(lane, key))
    }
}
