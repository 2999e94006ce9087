//! One value of each type that a language asks for.

#![allow(unsafe_code)]

use std::any::{Any, TypeId};

#[derive(Default)]
pub(super) struct States(Vec<(TypeId, Box<dyn Any>)>);

impl States {
    #[inline]
    pub(super) fn get<T: Any + Default>(&mut self) -> &mut T {
        let index = self.0.iter().position(|(id, _)| *id == TypeId::of::<T>()).unwrap_or_else(|| self.add::<T>());
        // SAFETY: each state is filed under its own type. A checked downcast would add a virtual call to hot words.
        unsafe { &mut *std::ptr::from_mut(&mut *self.0[index].1).cast() }
    }

    #[cold]
    fn add<T: Any + Default>(&mut self) -> usize {
        self.0.push((TypeId::of::<T>(), Box::<T>::default()));
        self.0.len() - 1
    }
}
