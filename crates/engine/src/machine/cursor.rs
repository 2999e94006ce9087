//! The top of a stack, as three pointers, so that a push or pop is one comparison and one addition.

#![allow(unsafe_code)]

use catena_values::Value;

/// Where a stack's top is, and how far that can move without any further work. Each method gives up beyond that.
#[repr(C)]
pub(super) struct Cursor {
    /// Everything from the floor up to here is a value, and from here to the end is room.
    pub top: *mut Value,
    pub floor: *mut Value,
    pub end: *mut Value,
}

#[inline(always)]
pub(super) fn distance(low: *mut Value, high: *mut Value) -> usize {
    (high.addr() - low.addr()) / size_of::<Value>()
}

impl Cursor {
    #[inline(always)]
    pub fn has(&self, count: usize) -> bool {
        if count == 1 {
            self.top != self.floor
        } else {
            self.top.addr() - self.floor.addr() >= count.saturating_mul(size_of::<Value>())
        }
    }

    /// The top `N` values, deepest first.
    #[inline(always)]
    pub fn top<const N: usize>(&mut self) -> Option<&mut [Value; N]> {
        // SAFETY: there are at least `N` values below the top.
        self.has(N).then(|| unsafe { &mut *self.top.sub(N).cast() })
    }

    /// The value that has so many above it.
    #[inline(always)]
    pub fn at(&mut self, above: usize) -> Option<&mut Value> {
        // SAFETY: there are more than `above` values below the top.
        (above < distance(self.floor, self.top)).then(|| unsafe { &mut *self.top.sub(above + 1) })
    }

    /// Pushes a value, or gives it back if there is no room.
    #[inline(always)]
    pub fn push(&mut self, value: Value) -> Result<(), Value> {
        if self.top == self.end {
            return Err(value);
        }
        // SAFETY: there is room at the top.
        unsafe {
            self.top.write(value);
            self.top = self.top.add(1);
        }
        Ok(())
    }

    /// Pops the top `N` values, deepest first, or none.
    #[inline(always)]
    pub fn pop_array<const N: usize>(&mut self) -> Option<[Value; N]> {
        // SAFETY: there are `N` values, and lowering the top gives them up.
        self.has(N).then(|| unsafe {
            self.top = self.top.sub(N);
            // Word by word, as they were written: one wide load would stall on those stores.
            std::array::from_fn(|index| self.top.add(index).read())
        })
    }

    /// Pops values that need no drop, and pushes `result` if there is one. Counted values would be leaked.
    #[inline(always)]
    pub fn replace_scalars<const N: usize>(&mut self, result: Option<Value>) {
        assert!(N > 0 && self.has(N));
        // SAFETY: there are `N` values, so the slot of the deepest is there to be overwritten.
        unsafe {
            self.top = self.top.sub(N);
            if let Some(result) = result {
                self.top.write(result);
                self.top = self.top.add(1);
            }
        }
    }
}
