//! Kinds of value that a language adds: atoms, which need no heap, and objects, which do.

#![allow(unsafe_code)]

use super::raw::{Value, tag};
use crate::memory;
use dashu_base::BitTest;
use dashu_int::IBig;
use std::any::{Any, TypeId};
use std::ptr;

/// How a value of an added kind leaves the engine.
pub enum Export {
    /// It has no outside form.
    Opaque,
    /// As a number with these digits.
    Numeral(String),
    /// As an object of one field, such as `{"$date": "2020-12-20"}`.
    Tagged(&'static str, Value),
}

/// A kind of value on the heap. Objects never change once they are shared.
pub trait Object: Any {
    /// A short noun for messages, such as "lambda".
    fn kind(&self) -> &'static str;

    /// Whether it equals an object other than itself.
    fn equals(&self, _other: &dyn Object) -> bool {
        false
    }

    /// A number that equal objects share. `None` suits an object that equals only itself.
    fn hash(&self) -> Option<u64> {
        None
    }

    /// The items that it consists of, if it equals any other such object with equal items.
    fn contents(&self) -> Option<&super::List> {
        None
    }

    /// All the containers and objects that it keeps alive, or `None` if it cannot tell. A shared list takes an
    /// object without being copied only if this shows that no cycle comes of it.
    fn held_values(&self) -> Option<&[Value]> {
        None
    }

    /// The nearest float, if it is a real number.
    fn nearest_float(&self) -> Option<f64> {
        None
    }

    /// Its outside form.
    fn export(&self) -> Export {
        Export::Opaque
    }

    /// The bytes that it owns outside itself and outside any values.
    fn footprint(&self) -> usize {
        0
    }
}

impl dyn Object {
    /// The object as a `T`, if it is one.
    #[inline]
    pub fn downcast<T: Object>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }
}

/// A kind of value that is a number of 56 bits. Declare it as a `static`: its address tells it from others.
pub struct AtomKind {
    /// A short noun for messages, such as "date".
    pub name: &'static str,
    /// The outside form of the atom with this number.
    pub export: fn(i64) -> Export,
}

#[repr(C)]
struct Header {
    count: usize,
    /// Points into the same block, and so carries the vtable that a thin pointer lacks.
    object: *mut dyn Object,
    /// What the vtable would say, without a call.
    type_id: TypeId,
    footprint: usize,
}

impl Value {
    /// An atom. Only the low 56 bits of the number are kept.
    #[inline]
    pub fn atom(kind: &'static AtomKind, number: i64) -> Value {
        // SAFETY: an atom's payload is the address of its static kind.
        unsafe { Value::from_parts(tag::ATOM, number.cast_unsigned(), ptr::from_ref(kind).expose_provenance() as u64) }
    }

    /// The kind and number of an atom.
    #[inline]
    pub fn as_any_atom(&self) -> Option<(&'static AtomKind, i64)> {
        // SAFETY: an atom's payload is the address of its static kind.
        (self.tag() == tag::ATOM).then(|| (unsafe { &*self.block() }, self.identity().head.cast_signed() >> 8))
    }

    /// The number of an atom of this kind.
    #[inline]
    pub fn as_atom(&self, kind: &'static AtomKind) -> Option<i64> {
        self.as_any_atom().filter(|(own, _)| ptr::eq(*own, kind)).map(|(_, number)| number)
    }

    /// Puts an object on the heap.
    pub fn object<T: Object>(object: T) -> Value {
        Value::boxed(tag::OBJECT, object)
    }

    pub(super) fn boxed<T: Object>(tag: u8, object: T) -> Value {
        const { assert!(align_of::<T>() <= align_of::<Header>()) };
        let footprint = object.footprint();
        memory::charge(footprint);
        let header = memory::allocate(size_of::<Header>() + size_of::<T>()).cast::<Header>();
        // SAFETY: the block has room for the header and then the object, whose alignment was checked.
        unsafe {
            let place = header.add(1).cast::<T>();
            place.write(object);
            header.write(Header { count: 1, object: place, type_id: TypeId::of::<T>(), footprint });
            Value::from_parts(tag, 0, header.expose_provenance() as u64)
        }
    }

    /// # Safety
    /// The value came of [`Value::boxed`] with a `T`.
    #[inline]
    pub(super) unsafe fn unboxed<T: Object>(&self) -> &T {
        // SAFETY: the object follows the header.
        unsafe { &*self.block::<Header>().add(1).cast() }
    }

    /// The object, of whatever kind.
    #[inline]
    pub fn as_any_object(&self) -> Option<&dyn Object> {
        // SAFETY: the header points to the object in its own block, which lives while this value does.
        (self.tag() == tag::OBJECT).then(|| unsafe { &*(*self.block::<Header>()).object })
    }

    /// The object, if it is a `T`.
    #[inline]
    pub fn as_object<T: Object>(&self) -> Option<&T> {
        let header = self.block::<Header>();
        // SAFETY: an object's block is a header and then the object, whose type the header gives.
        unsafe { (self.tag() == tag::OBJECT && (*header).type_id == TypeId::of::<T>()).then(|| self.unboxed()) }
    }

    /// The integer, if it is beyond 64 bits.
    #[inline]
    pub fn as_big(&self) -> Option<&IBig> {
        // SAFETY: only `From<IBig>` uses this tag, and it puts a `Big` after the header.
        (self.tag() == tag::BIG).then(|| unsafe { &self.unboxed::<Big>().0 })
    }
}

struct Big(IBig);

impl Object for Big {
    fn kind(&self) -> &'static str {
        "integer"
    }

    fn footprint(&self) -> usize {
        self.0.bit_len() / 8
    }
}

impl From<IBig> for Value {
    fn from(number: IBig) -> Value {
        i64::try_from(&number).map_or_else(|_| Value::boxed(tag::BIG, Big(number)), Value::int)
    }
}

/// # Safety
/// `block` is an object's block to which nothing refers.
pub(super) unsafe fn free(block: *mut u8) {
    // SAFETY: the block owns the object, and was allocated with this size.
    unsafe {
        let Header { object, footprint, .. } = block.cast::<Header>().read();
        let size = size_of::<Header>() + size_of_val(&*object);
        object.drop_in_place();
        memory::credit(footprint);
        memory::release(block, size);
    }
}
