//! What the optimiser is told about the values that a running loop holds.

use super::{Item, Maker};
use crate::{Code, Quotation, Stack};
use catena_values::Value;
use std::rc::Rc;

/// A quotation that has captured more values, at any depth, is taken as a constant.
const MOST_CAPTURED: usize = 32;

/// A value that a plain frame holds.
pub(crate) enum Held {
    /// It stays in a slot.
    Unknown,
    Constant(Value),
    /// A quotation whose code is compiled in. So the loop also serves those that have captured other values.
    Closure(Vec<Held>, Rc<Code>),
}

impl Held {
    /// For a value that the loop runs. What stays unknown of it goes into slots.
    pub fn of_code(value: Value, slots: &mut Stack) -> Held {
        Held::taking_apart(value, slots, &mut { MOST_CAPTURED })
    }

    fn taking_apart(value: Value, slots: &mut Stack, allowance: &mut usize) -> Held {
        let Some(Quotation { captured, code }) =
            value.as_object().filter(|Quotation { captured, .. }| captured.len() <= *allowance)
        else {
            return Held::Constant(value);
        };
        *allowance -= captured.len();
        let part = |part: &Value| {
            if part.as_object::<Quotation>().is_some() {
                return Held::taking_apart(part.clone(), slots, allowance);
            }
            slots.push(part.clone());
            Held::Unknown
        };
        Held::Closure(captured.iter().map(part).collect(), code.clone())
    }

    /// Whether code that was optimised for the ones will do for the others.
    pub fn are_alike(ones: &[Held], others: &[Held]) -> bool {
        let are_alike = |pair| match pair {
            (&Held::Unknown, &Held::Unknown) => true,
            (Held::Constant(a), Held::Constant(b)) => a.is(b),
            (Held::Closure(a, a_code), Held::Closure(b, b_code)) => Rc::ptr_eq(a_code, b_code) && Held::are_alike(a, b),
            _ => false,
        };
        ones.len() == others.len() && ones.iter().zip(others).all(are_alike)
    }

    /// `slots` counts those that have been used.
    pub(super) fn as_item(&self, slots: &mut u32) -> Item {
        match self {
            Held::Unknown => {
                *slots += 1;
                Item::Slot(*slots - 1)
            }
            Held::Constant(value) => Item::Constant(value.clone()),
            Held::Closure(parts, code) => {
                Item::Closure(parts.iter().map(|part| part.as_item(slots)).collect(), Maker::Close(code.clone()))
            }
        }
    }
}
