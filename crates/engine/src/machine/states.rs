//! One value of each type that a language asks for.

#![allow(unsafe_code)]

use std::any::{Any, TypeId};
use std::hash::BuildHasher;
use std::ptr::{self, NonNull};

const LINES: usize = 128;

/// One value of each type. Languages and their libraries keep their state here.
pub struct States {
    all: Vec<Owned>,
    /// By the hash of a type, which the compiler works out, so that hot words do not search.
    recent: Box<[Line; LINES]>,
}

struct Owned {
    of_type: TypeId,
    state: NonNull<dyn Any>,
}

#[derive(Clone, Copy)]
struct Line {
    of_type: TypeId,
    state: *mut (),
}

impl Default for States {
    fn default() -> States {
        struct Nothing;
        let empty = Line { of_type: TypeId::of::<Nothing>(), state: ptr::null_mut() };
        States { all: Vec::new(), recent: Box::new([empty; LINES]) }
    }
}

impl States {
    /// The value of a type, made at first use.
    #[inline(always)]
    pub fn get<T: Any + Default>(&mut self) -> &mut T {
        let line = foldhash::fast::FixedState::default().hash_one(TypeId::of::<T>()) as usize % LINES;
        if self.recent[line].of_type != TypeId::of::<T>() {
            self.recent[line] = Line { of_type: TypeId::of::<T>(), state: self.find::<T>() };
        }
        // SAFETY: each state is filed under its own type, and lives until this is dropped.
        unsafe { &mut *self.recent[line].state.cast() }
    }

    #[cold]
    fn find<T: Any + Default>(&mut self) -> *mut () {
        if let Some(known) = self.all.iter().find(|owned| owned.of_type == TypeId::of::<T>()) {
            return known.state.as_ptr().cast();
        }
        let state = NonNull::from(Box::leak(Box::<T>::default() as Box<dyn Any>));
        self.all.push(Owned { of_type: TypeId::of::<T>(), state });
        state.as_ptr().cast()
    }
}

impl Drop for States {
    fn drop(&mut self) {
        for Owned { state, .. } in self.all.drain(..) {
            // SAFETY: each was leaked from a box, and nothing refers to it any more.
            drop(unsafe { Box::from_raw(state.as_ptr()) });
        }
    }
}
