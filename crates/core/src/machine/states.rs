//! One value of each type that a language asks for.

#![allow(unsafe_code)]

use std::any::{Any, TypeId};
use std::hash::BuildHasher;
use std::ptr::{self, NonNull};

const LINES: usize = 128;

pub(super) struct States {
    all: Vec<(TypeId, NonNull<dyn Any>)>,
    /// By the hash of a type, which the compiler works out, so that hot words do not search.
    recent: Box<[(TypeId, *mut ()); LINES]>,
}

impl Default for States {
    fn default() -> States {
        struct Nothing;
        States { all: Vec::new(), recent: Box::new([(TypeId::of::<Nothing>(), ptr::null_mut()); LINES]) }
    }
}

impl States {
    #[inline(always)]
    pub(super) fn get<T: Any + Default>(&mut self) -> &mut T {
        let line = foldhash::fast::FixedState::default().hash_one(TypeId::of::<T>()) as usize % LINES;
        if self.recent[line].0 != TypeId::of::<T>() {
            self.recent[line] = (TypeId::of::<T>(), self.find::<T>());
        }
        // SAFETY: each state is filed under its own type, and lives until this is dropped.
        unsafe { &mut *self.recent[line].1.cast() }
    }

    #[cold]
    fn find<T: Any + Default>(&mut self) -> *mut () {
        let index = self.all.iter().position(|(id, _)| *id == TypeId::of::<T>()).unwrap_or_else(|| {
            self.all.push((TypeId::of::<T>(), NonNull::from(Box::leak(Box::<T>::default() as Box<dyn Any>))));
            self.all.len() - 1
        });
        self.all[index].1.as_ptr().cast()
    }
}

impl Drop for States {
    fn drop(&mut self) {
        // SAFETY: each was leaked from a box, and nothing refers to it any more.
        self.all.drain(..).for_each(|(_, state)| drop(unsafe { Box::from_raw(state.as_ptr()) }));
    }
}
