//! The sixteen bytes of a value, and its reference count.
//!
//! A value is two words rather than a Rust enum, so that it travels in two registers and a clone or
//! drop is one test of one bit.

#![allow(unsafe_code)]

use super::{list, object, past, record, text};
use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::num::NonZeroU64;

#[cfg(not(all(target_endian = "little", target_pointer_width = "64")))]
compile_error!("catena needs a little-endian 64-bit target");

/// The low byte of a value's head.
pub(crate) mod tag {
    /// Set when the payload points to a block that starts with a reference count.
    pub const COUNTED: u8 = 1;
    pub const NULL: u8 = 2;
    pub const BOOL: u8 = 4;
    pub const INT: u8 = 6;
    pub const BIG: u8 = INT | COUNTED;
    pub const FLOAT: u8 = 8;
    pub const SHORT_TEXT: u8 = 10;
    pub const TEXT: u8 = SHORT_TEXT | COUNTED;
    pub const EMPTY_LIST: u8 = 12;
    pub const LIST: u8 = EMPTY_LIST | COUNTED;
    pub const RECORD: u8 = 14 | COUNTED;
    pub const ATOM: u8 = 16;
    pub const OBJECT: u8 = ATOM | COUNTED;
    pub const DECIMAL: u8 = 18;
    pub const PAST: u8 = 20 | COUNTED;
    pub const DEFERRED_LIST: u8 = 22 | COUNTED;
    pub const DEFERRED_RECORD: u8 = 24 | COUNTED;
}

/// Any value of any language. Cloning is O(1); containers are copied when a shared one is changed.
#[repr(C)]
pub struct Value {
    /// The tag, then 56 bits that the kind may use.
    head: NonZeroU64,
    payload: u64,
    stays_on_its_thread: PhantomData<*const ()>,
}

/// The two words of a value, without its reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Identity {
    /// The tag, and the bits that the kind uses.
    pub head: u64,
    /// A number, more bits, or the address of a block.
    pub payload: u64,
}

impl Value {
    /// The absence of a value.
    pub const NULL: Value = Value::scalar(tag::NULL, 0);

    /// # Safety
    /// The parts must be what the module of that tag expects. A counted value takes over one count.
    #[inline]
    pub(super) const unsafe fn from_parts(tag: u8, extra: u64, payload: u64) -> Value {
        // SAFETY: no tag is zero.
        let head = unsafe { NonZeroU64::new_unchecked(tag as u64 | extra << 8) };
        Value { head, payload, stays_on_its_thread: PhantomData }
    }

    #[inline]
    const fn scalar(tag: u8, payload: u64) -> Value {
        // SAFETY: only called with the tags whose payload is plain bits.
        unsafe { Value::from_parts(tag, 0, payload) }
    }

    /// A boolean.
    #[inline]
    pub const fn bool(flag: bool) -> Value {
        Value::scalar(tag::BOOL, flag as u64)
    }

    /// An integer.
    #[inline]
    pub const fn int(number: i64) -> Value {
        Value::scalar(tag::INT, number.cast_unsigned())
    }

    /// A float.
    #[inline]
    pub const fn float(number: f64) -> Value {
        Value::scalar(tag::FLOAT, number.to_bits())
    }

    #[inline]
    pub(crate) const fn tag(&self) -> u8 {
        self.head.get() as u8
    }

    #[inline]
    pub(super) const fn extra(&self) -> u64 {
        self.head.get() >> 8
    }

    #[inline]
    pub(super) const fn payload(&self) -> u64 {
        self.payload
    }

    /// # Safety
    /// The bits must be what the module of this value's tag expects.
    #[inline]
    pub(super) unsafe fn set_extra(&mut self, extra: u64) {
        // SAFETY: the tag stays, and no tag is zero.
        self.head = unsafe { NonZeroU64::new_unchecked(u64::from(self.tag()) | extra << 8) };
    }

    #[inline]
    pub(super) fn block<T>(&self) -> *mut T {
        std::ptr::with_exposed_provenance_mut(self.payload as usize)
    }

    /// Follows a block that has moved.
    ///
    /// # Safety
    /// `block` is this value's own block.
    #[inline]
    pub(super) unsafe fn set_block<T>(&mut self, block: *mut T) {
        self.payload = block.expose_provenance() as u64;
    }

    /// Changes an integer to another. Any other value stays.
    #[inline(always)]
    pub fn set_int(&mut self, number: i64) {
        if self.tag() == tag::INT {
            self.payload = number.cast_unsigned();
        }
    }

    /// As `mem::replace`, word by word: one wide load would stall on the two stores that wrote the value.
    #[inline(always)]
    pub fn replace(&mut self, new: Value) -> Value {
        // SAFETY: the old value is moved out, and overwritten without being dropped.
        unsafe {
            let (head, payload) = ((&raw const self.head).read_volatile(), (&raw const self.payload).read_volatile());
            std::ptr::write(self, new);
            Value { head, payload, stays_on_its_thread: PhantomData }
        }
    }

    /// Exchanges two values, word by word.
    #[inline(always)]
    pub fn swap(&mut self, other: &mut Value) {
        let own = self.replace(Value::NULL);
        std::mem::forget(self.replace(other.replace(own)));
    }

    /// Whether the value lives on the heap.
    #[inline]
    pub fn is_counted(&self) -> bool {
        self.tag() & tag::COUNTED != 0
    }

    #[inline]
    fn count(&self) -> Option<&Cell<usize>> {
        // SAFETY: every counted block starts with its count, and lives while this value does.
        self.is_counted().then(|| unsafe { &*self.block::<Cell<usize>>() })
    }

    /// Starts to bring its block into the processor's cache, as far as a record of a few fields reaches.
    #[inline(always)]
    pub fn prefetch(&self) {
        #[cfg(target_arch = "x86_64")]
        for line in (0..3).filter(|_| self.is_counted()) {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // SAFETY: a prefetch never faults, and every x86-64 processor has it.
            unsafe { _mm_prefetch(self.block::<i8>().wrapping_add(64 * line), _MM_HINT_T0) };
        }
    }

    /// How many references its block has, or 0 if it has no block.
    #[inline]
    pub(super) fn references(&self) -> usize {
        self.count().map_or(0, Cell::get)
    }

    /// Whether this is the only reference to a block on the heap.
    #[inline]
    pub fn is_unshared(&self) -> bool {
        self.count().is_some_and(|count| count.get() == 1)
    }

    /// The bits of the value: the same for a value and its clones, and for equal values that need no heap.
    #[inline]
    pub fn identity(&self) -> Identity {
        Identity { head: self.head.get(), payload: self.payload }
    }

    /// Whether the two have one [identity](Value::identity).
    #[inline]
    pub fn is(&self, other: &Value) -> bool {
        self.identity() == other.identity()
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        if let Some(count) = self.count() {
            count.set(count.get() + 1);
        }
        Value { ..*self }
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(count) = self.count() {
            count.set(count.get() - 1);
            if count.get() == 0 {
                // SAFETY: that was the last reference.
                unsafe { free(self.tag(), self.block()) }
            }
        }
    }
}

/// How many containers deep a drop recurses before it puts the rest off.
const DROP_DEPTH: u32 = 64;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static ANY_PUT_OFF: Cell<bool> = const { Cell::new(false) };
    static PUT_OFF: RefCell<Vec<(u8, *mut u8)>> = const { RefCell::new(Vec::new()) };
}

/// # Safety
/// `block` is a block of that tag to which nothing refers.
#[inline(never)]
unsafe fn free(tag: u8, block: *mut u8) {
    // SAFETY: passed on from the caller.
    unsafe {
        match tag {
            tag::LIST if list::free_if_flat(block) => {}
            tag::TEXT => text::free(block),
            _ => free_nested(tag, block),
        }
    }
}

/// # Safety
/// As for [`free`], and the block is no text.
#[inline(never)]
unsafe fn free_nested(tag: u8, block: *mut u8) {
    let depth = DEPTH.get();
    if depth == DROP_DEPTH {
        // While the thread ends the list may be gone, and the block is then leaked.
        let _ = PUT_OFF.try_with(|blocks| blocks.borrow_mut().push((tag, block)));
        return ANY_PUT_OFF.set(true);
    }
    DEPTH.set(depth + 1);
    // SAFETY: passed on from the caller.
    unsafe { free_container(tag, block) };
    if depth == 0 && ANY_PUT_OFF.get() {
        free_what_was_put_off();
    }
    DEPTH.set(depth);
}

#[cold]
fn free_what_was_put_off() {
    while let Ok(Some((tag, block))) = PUT_OFF.try_with(|blocks| blocks.borrow_mut().pop()) {
        // SAFETY: `free` lists only blocks to which nothing refers, each once.
        unsafe { free_container(tag, block) }
    }
    ANY_PUT_OFF.set(false);
}

/// # Safety
/// As for [`free`], and the block is no text.
#[inline]
unsafe fn free_container(tag: u8, block: *mut u8) {
    // SAFETY: the tag says which module made the block.
    unsafe {
        match tag {
            tag::LIST => list::free(block),
            tag::RECORD => record::free(block),
            tag::PAST => past::free(block),
            _ => object::free(block),
        }
    }
}

/// Gives a transparent wrapper of `Value` its conversions. `$is` says which values it may hold, and `$deferred` which
/// stand for such a value.
macro_rules! wrapper {
    ($type:ident, $as:ident, $as_mut:ident, $into:ident, $is:pat $(, $as_stored:ident, $deferred:pat)?) => {
        impl Value {
            #[doc = concat!("The value as a [`", stringify!($type), "`], if it is one.")]
            #[inline]
            pub fn $as(&self) -> Option<&$type> {
                let value = match self.tag() {
                    $is => self,
                    $($deferred => self.made(),)?
                    _ => return None,
                };
                // SAFETY: the wrapper is transparent, and the tag is one that it may hold.
                Some(unsafe { &*std::ptr::from_ref(value).cast() })
            }

            $(
                /// The same, unless it is [deferred](Value::is_deferred): for a shortcut that must not make it.
                #[inline]
                pub fn $as_stored(&self) -> Option<&$type> {
                    if matches!(self.tag(), $is) { self.$as() } else { None }
                }
            )?

            #[doc = concat!("The value as a [`", stringify!($type), "`] to change, if it is one.")]
            #[inline]
            pub fn $as_mut(&mut self) -> Option<&mut $type> {
                match self.tag() {
                    $is => {}
                    $($deferred => {
                        std::hint::cold_path();
                        *self = std::mem::take(self).into_made();
                    })?
                    _ => return None,
                }
                // SAFETY: the wrapper is transparent, and the tag is one that it may hold.
                Some(unsafe { &mut *std::ptr::from_mut(self).cast() })
            }

            #[doc = concat!("The value as a [`", stringify!($type), "`], or else the value back.")]
            #[inline]
            pub fn $into(self) -> Result<$type, Value> {
                match self.tag() {
                    $is => Ok($type(self)),
                    $($deferred => {
                        std::hint::cold_path();
                        Ok($type(self.into_made()))
                    })?
                    _ => Err(self),
                }
            }
        }

        impl From<$type> for Value {
            #[inline]
            fn from(wrapper: $type) -> Value {
                wrapper.0
            }
        }

        impl $type {
            /// The same thing as a value.
            #[inline]
            pub fn as_value(&self) -> &Value {
                &self.0
            }
        }
    };
}
pub(super) use wrapper;
