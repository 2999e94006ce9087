//! Deep equality, with each language's own rule for the leaves, and one hash that suits them all.

use super::{Identity, Value, View};
use crate::limits::{self, Pace};
use crate::number;
use foldhash::fast::RandomState;
use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

/// A language's equality. The function decides pairs that the shared rules leave open: any two values
/// that are not both integers, strings, lists or records.
#[derive(Clone, Copy)]
pub struct Equality(pub fn(&Value, &Value) -> bool);

impl Equality {
    /// Values of different kinds differ, and NaN equals NaN.
    pub const STRICT: Equality = Equality(|a, b| match (a.view(), b.view()) {
        (View::Float(a), View::Float(b)) => a == b || (a.is_nan() && b.is_nan()),
        (View::Big(a), View::Big(b)) => a == b,
        (View::Object(x), View::Object(y)) => a.is(b) || x.equals(y),
        _ => a.is(b),
    });

    /// Whether the two are equal at every depth. Records are equal in any order.
    #[inline]
    pub fn equal(self, a: &Value, b: &Value) -> bool {
        if let (Some(a), Some(b)) = (a.as_text(), b.as_text()) {
            a == b
        } else if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
            a == b
        } else if is_nested(a) && is_nested(b) {
            self.equal_containers(a, b)
        } else {
            self.0(a, b)
        }
    }

    fn equal_containers(self, a: &Value, b: &Value) -> bool {
        // A stopped run ends in an error whatever the answer is, and this one ends a search soonest.
        if limits::stop_after(1).is_some() {
            return true;
        }
        let (mut waiting, mut next, mut pace) = (Vec::new(), Some((a, b)), Pace::default());
        while let Some((a, b)) = next {
            let mut compare = |a, b| {
                let are_nested = is_nested(a) && is_nested(b);
                waiting.extend(are_nested.then_some((a, b)));
                pace.tick().is_ok() && (are_nested || self.equal(a, b))
            };
            let is_equal = match (a.view(), b.view()) {
                (View::List(a), View::List(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| compare(a, b)),
                (View::Record(a), View::Record(b)) if a.table().is(b.table()) => {
                    a.values().iter().zip(b.values()).all(|(a, b)| compare(a, b))
                }
                (View::Record(a), View::Record(b)) => {
                    a.len() == b.len() && a.iter().all(|(key, a)| b.get(key, self).is_some_and(|b| compare(a, b)))
                }
                (View::Object(a), View::Object(b)) => {
                    a.contents().zip(b.contents()).is_some_and(|(a, b)| compare(a.as_value(), b.as_value()))
                }
                _ => false,
            };
            if !is_equal {
                return false;
            }
            next = waiting.pop();
        }
        true
    }
}

#[inline]
fn is_nested(value: &Value) -> bool {
    value.is_container() || value.as_any_object().is_some_and(|object| object.contents().is_some())
}

static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// How far a hash may still go into the containers within a value. Beyond that they count by their length alone.
#[derive(Clone, Copy)]
struct Reach {
    depth: u32,
    /// How many containers may be entered. Those side by side get equal shares, so that their order does not matter.
    containers: usize,
}

impl Reach {
    const WHOLE: Reach = Reach { depth: 0, containers: 1 << 12 };

    /// The first levels are entered however wide they are.
    fn is_spent(self) -> bool {
        self.depth >= 3 && (self.containers == 0 || self.depth == 64)
    }

    fn inside(self, items: &[Value]) -> Reach {
        let containers = items.iter().filter(|item| item.is_container()).count();
        Reach { depth: self.depth + 1, containers: self.containers.saturating_sub(1) / containers.max(1) }
    }
}

/// A hash that values equal in any language share: `1`, `1.0` and true hash alike.
#[inline(always)]
pub fn hash(value: &Value) -> u64 {
    if value.is_short_text() || value.as_int().is_some() {
        hash_of_bits(value.identity())
    } else {
        hash_within(value, Reach::WHOLE)
    }
}

/// The hash of an integer or a short string.
#[inline(always)]
pub(super) fn hash_of_bits(Identity { head, payload }: Identity) -> u64 {
    let mut hasher = HASHER.build_hasher();
    hasher.write_u64(head);
    hasher.write_u64(payload);
    hasher.finish()
}

fn hash_within(value: &Value, reach: Reach) -> u64 {
    let float = |number: f64| match number::float_as_int(number) {
        Some(whole) => hash(&Value::int(whole)),
        None => HASHER.hash_one(if number.is_nan() { 0 } else { number.to_bits() }),
    };
    if let Some(size) = value.size().filter(|_| reach.is_spent()) {
        return size as u64;
    }
    let inside = value.items().map_or(reach, |items| reach.inside(items));
    let inner = |value| hash_within(value, inside);
    // Containers that share their parts can have far more of them than memory holds. A stopped run needs no right hash.
    if value.items().is_some_and(|items| items.len() > 16 && limits::stop_after(items.len() as u64).is_some()) {
        return 0;
    }
    // A key that is a container gets no share, so it is entered only on the first levels.
    let key_hash = |key| hash_within(key, Reach { containers: 0, ..inside });
    match value.view() {
        View::Bool(flag) => hash(&Value::int(flag.into())),
        View::Float(number) => float(number),
        _ if let Some(number) = number::foreign_float(value) => float(number),
        View::Big(number) if number.to_f64().value().is_finite() => float(number.to_f64().value()),
        View::Big(number) => HASHER.hash_one(number),
        View::Text(text) if value.is_counted() => HASHER.hash_one(text),

        View::List(list) => list.iter().fold(1, |so_far, item| HASHER.hash_one((so_far, inner(item)))),

        View::Record(record) => {
            record.iter().map(|(key, value)| HASHER.hash_one((key_hash(key), inner(value)))).fold(2, u64::wrapping_add)
        }
        View::Object(object) => HASHER.hash_one(object.hash().unwrap_or(value.identity().payload)),
        _ => hash_of_bits(value.identity()),
    }
}
